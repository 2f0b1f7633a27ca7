//! The debate model against a simulation, its bill against a count of tokens, and the best lead.

use rand::RngExt;
use subsup::models::{Agent, Debate, View, synthetic_debate};
use subsup::{Error, Goal, Infeasible, Method, Options, Result};

use crate::brute::{Table, random};
use crate::{SLACK, assert_near};

/// The mean accuracy of the first of `team`, over debates played out one by one.
fn simulate(debate: &Debate, rounds: usize, team: &[usize], plays: usize) -> f64 {
    let (mut random, mut wins) = (random(0), 0);
    let team: Vec<&Agent> = team.iter().map(|&agent| &debate.agents()[agent]).collect();
    for question in (0..plays).flat_map(|_| 0..debate.questions()) {
        let mut right: Vec<bool> = team.iter().map(|agent| agent.correct[question]).collect();
        for _ in 0..rounds {
            let heard = right.contains(&true);
            right
                .iter_mut()
                .zip(&team)
                .for_each(|(right, agent)| *right |= heard && random.random_bool(agent.openness));
        }
        wins += u32::from(right[0]);
    }
    f64::from(wins) / (plays * debate.questions()) as f64
}

#[test]
fn both_views_agree_with_a_simulation_when_everyone_hears_everyone() -> Result<()> {
    for rounds in 1..=3 {
        let global = synthetic_debate(6, 200, rounds, rounds as u64)?;
        let local = global.clone().with_view(View::Local { peers: 5, worlds: 400, seed: 1 })?;
        for team in [&[2][..], &[2, 0], &[4, 5, 1, 3]] {
            let simulated = simulate(&global, rounds, team, 400);
            for debate in [&global, &local] {
                assert_near(debate.problem(team[0])?.evaluate(team)?.value, simulated, 0.006);
            }
        }
    }
    Ok(())
}

#[test]
fn one_local_round_is_submodular_as_declared() -> Result<()> {
    let debate = synthetic_debate(7, 80, 1, 3)?.with_view(View::Local { peers: 2, worlds: 8, seed: 0 })?;
    let problem = debate.problem(1)?;
    assert!(problem.objective().is_submodular());
    assert!(Table::new(7, |set| 1.0 - problem.objective().value(set)).is_supermodular());
    Ok(())
}

#[test]
fn the_bill_counts_every_token() -> Result<()> {
    let (debate, team) = (synthetic_debate(6, 10, 3, 0)?, [4, 0, 3]);
    let members = team.map(|agent| &debate.agents()[agent]);
    let mut bill = 0.0;
    for (round, agent) in (0..=3).flat_map(|round| members.map(|agent| (round, agent))) {
        let replies: f64 = members.iter().filter(|_| round > 0).map(|other| other.reply_tokens).sum();
        bill += ((200.0 + replies) * agent.input_price + agent.reply_tokens * agent.output_price) / 1e6;
    }
    assert_near(debate.problem(4)?.evaluate(&team)?.cost, 1000.0 * bill, SLACK);
    Ok(())
}

#[test]
fn synthetic_agents_are_as_the_paper_describes() -> Result<()> {
    let debate = synthetic_debate(400, 100, 1, 0)?;
    assert_eq!(debate, synthetic_debate(400, 100, 1, 0)?);
    assert!(debate.agents().iter().all(|agent| agent.output_price > agent.input_price));
    let (good, poor): (Vec<&Agent>, _) = debate.agents().iter().partition(|agent| agent.accuracy() > 0.4);
    let prices = |agents: &[&Agent]| agents.iter().map(|agent| agent.input_price).collect::<Vec<_>>();
    let (good, poor) = (prices(&good), prices(&poor));
    let mean = |prices: &[f64]| prices.iter().sum::<f64>() / prices.len() as f64;
    assert!(mean(&good) > 2.0 * mean(&poor));
    assert!(good.iter().any(|&price| price < mean(&poor)));
    Ok(())
}

fn agents(answers: &[&str]) -> Vec<Agent> {
    answers
        .iter()
        .map(|row| Agent::new(row.chars().map(|mark| mark == '+').collect(), 1.0, 1.0, 1.0))
        .collect()
}

#[test]
fn rescues_are_counted_for_each_helper() -> Result<()> {
    let debate = Debate::new(agents(&["+++--", "+----", "+-++-"]), 1.0, 1)?;
    let counts: Vec<_> =
        debate.rescues(1, &[1, 2, 0])?.iter().map(|it| (it.agent, it.all, it.first, it.only)).collect();
    assert_eq!(counts, [(2, 2, 2, 1), (0, 2, 1, 1)]);
    Ok(())
}

#[test]
fn a_split_keeps_each_question_on_one_side() -> Result<()> {
    let debate = synthetic_debate(3, 50, 1, 0)?;
    let (chosen_on, scored_on) = debate.split(0.3, 1)?;
    assert_eq!((chosen_on.questions(), scored_on.questions()), (35, 15));
    let answers = |debate: &Debate| {
        let of = |question: usize| debate.agents().iter().map(|agent| agent.correct[question]).collect();
        (0..debate.questions()).map(of).collect::<Vec<Vec<bool>>>()
    };
    let (mut whole, mut parts) = (answers(&debate), [answers(&chosen_on), answers(&scored_on)].concat());
    whole.sort();
    parts.sort();
    assert_eq!(whole, parts);
    assert!([0.001, 1.0, -1.0, f64::NAN].iter().all(|&share| debate.split(share, 1).is_err()));
    Ok(())
}

#[test]
fn the_bound_of_the_best_lead_holds_over_all_leads() -> Result<()> {
    let leads = [0, 1, 2, 3, 4, 5];
    for seed in 0..40 {
        let view = if seed % 4 == 3 { View::Local { peers: 2, worlds: 8, seed } } else { View::Global };
        let debate = synthetic_debate(6, 40, 2, seed)?.with_view(view)?;
        let mut teams = Vec::new();
        for lead in leads {
            teams.extend(debate.problem(lead)?.exact_frontier()?);
        }
        let aim = &teams[random(seed).random_range(0..teams.len())];
        let (budget, target) = (1.1 * aim.cost, 0.99 * aim.value);
        let most = teams.iter().filter(|team| team.cost <= budget).map(|team| team.value).fold(0.0, f64::max);
        let least =
            teams.iter().filter(|team| team.value >= target).map(|team| team.cost).fold(f64::MAX, f64::min);

        for method in [Method::Greedy, Method::Auto, Method::Exact] {
            let best = |goal| debate.best_lead(&leads, goal, &Options::new(method), Ok);
            let (lead, team) = best(Goal::Budget(budget))?;
            assert_eq!(
                (team.selected[0], team.value),
                (lead, debate.problem(lead)?.evaluate(&team.selected)?.value)
            );
            assert!(team.upper_bound.map_or(view != View::Global, |bound| bound + SLACK >= most));
            assert!(team.guarantee.is_none_or(|guarantee| team.value + SLACK >= guarantee.ratio * most));
            assert!(if team.optimal { team.value + SLACK >= most } else { method != Method::Exact });

            let (_, team) = best(Goal::Target(target))?;
            assert!(team.lower_bound.map_or(view != View::Global, |bound| bound <= least + SLACK));
            assert!(if team.optimal { team.cost <= least + SLACK } else { method != Method::Exact });
        }
    }
    Ok(())
}

#[test]
fn with_no_team_for_any_lead_the_nearest_miss_is_reported() -> Result<()> {
    let debate = synthetic_debate(5, 30, 1, 0)?;
    let bills = (0..5).map(|lead| debate.problem(lead).unwrap().cost().value(&[lead]));
    let expected = Infeasible::ForcedOverBudget { cost: bills.fold(f64::MAX, f64::min), budget: 1e-6 };
    let found = debate.best_lead(&[0, 1, 2, 3, 4], Goal::Budget(1e-6), &Options::default(), Ok);
    assert_eq!(found, Err(Error::Infeasible(expected)));
    Ok(())
}

#[test]
fn bad_input_is_refused() {
    let message = |agents, rounds| Debate::new(agents, 1.0, rounds).unwrap_err().to_string();
    let with = |change: fn(&mut Agent)| {
        let mut agents = agents(&["+-", "-+"]);
        change(&mut agents[1]);
        agents
    };
    assert_eq!(message(Vec::new(), 1), "agents: there are none");
    assert_eq!(message(agents(&[""]), 1), "questions: there are none");
    assert!(message(with(|_| ()), 0).starts_with("rounds"));
    assert!(message(with(|agent| agent.correct.push(true)), 1).starts_with("agents, row 1"));
    assert!(message(with(|agent| agent.openness = f64::NAN), 1).starts_with("openness, row 1"));
    assert!(message(with(|agent| agent.output_price = -1.0), 1).starts_with("output price, row 1"));
    assert!(Debate::new(with(|_| ()), 1.0, 1).unwrap().problem(2).is_err());
}
