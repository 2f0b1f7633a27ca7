//! The protocols of a panel, against their rules written out question by question and every lineup tried.

use subsup::models::{Attempts, Panel, Protocol};
use subsup::{Error, Goal, Groups, Method, Options, Problem};

use crate::instance::{Dice, close, for_seeds};

const PLAIN: [Protocol; 3] = [Protocol::Single, Protocol::Vote, Protocol::Agree];

/// Agents with few different answers, of which 0 is right. With `misgraded`, a verdict may say otherwise.
fn agents(dice: &mut Dice, count: usize, questions: usize, misgraded: f64) -> Vec<Attempts> {
    let choices = 1 + dice.below(4);
    let agent = |_| {
        let (skill, price) = (0.3 + 0.05 * dice.below(10) as f64, dice.below(8) as f64 / 1000.0);
        let mut answer = |_| match dice.chance(skill) {
            true => Some(0),
            false => (!dice.chance(0.15)).then(|| 1 + dice.below(choices) as u32),
        };
        let answers: Vec<_> = (0..questions).map(&mut answer).collect();
        let correct = answers.iter().map(|&answer| (answer == Some(0)) != dice.chance(misgraded)).collect();
        let costs = (0..questions).map(|_| price * (1 + dice.below(3)) as f64).collect();
        Attempts::new(correct, costs).with_answers(answers)
    };
    (0..count).map(agent).collect()
}

/// The accuracy, and the bill for a thousand questions.
fn run(agents: &[Attempts], protocol: Protocol, lineup: &[usize]) -> (f64, f64) {
    let (questions, mut right, mut bill) = (agents[0].correct.len(), 0.0, 0.0);
    for question in 0..questions {
        let answer = |place: usize| agents[lineup[place]].answers.as_ref().unwrap()[question];
        let is_right = |place: usize| agents[lineup[place]].correct[question];
        let votes = |place| {
            (0..lineup.len()).filter(move |&other| answer(place).is_some() && answer(other) == answer(place))
        };
        let first_right = (0..lineup.len()).find(|&place| is_right(place));
        let (asked, decider) = match protocol {
            _ if lineup.len() == 1 => (1, 0),
            Protocol::Vote => {
                (lineup.len(), (0..lineup.len()).rev().max_by_key(|&place| votes(place).count()).unwrap())
            }
            Protocol::Agree if answer(0).is_some() && answer(0) == answer(1) => (2, 0),
            Protocol::Agree => (3, 2),
            Protocol::Verify => (lineup.len(), first_right.unwrap_or(0)),
            _ => (first_right.map_or(lineup.len(), |place| place + 1), first_right.unwrap_or(0)),
        };
        right += f64::from(is_right(decider));
        bill += lineup[..asked].iter().map(|&agent| agents[agent].costs[question]).sum::<f64>();
    }
    (right / questions as f64, 1000.0 * bill / questions as f64)
}

fn lineups(count: usize, protocol: Protocol) -> Vec<Vec<usize>> {
    let (mut all, mut done): (Vec<Vec<usize>>, _) = (vec![vec![]], 0);
    while let Some(start) = all.get(done).cloned() {
        all.extend(
            (0..count).filter(|agent| !start.contains(agent)).map(|agent| [&start[..], &[agent]].concat()),
        );
        done += 1;
    }
    all.retain(|lineup| match protocol {
        Protocol::Single => lineup.len() == 1,
        Protocol::Agree => [1, 3].contains(&lineup.len()),
        _ => !lineup.is_empty(),
    });
    all
}

fn conditions(dice: &mut Dice, panel: &Panel, count: usize) -> Problem<'static> {
    let mut problem = panel.problem(Protocol::Verify, &[]).unwrap();
    if dice.chance(0.4) {
        let forced = dice.below(count);
        problem = problem.include(dice.chance(0.5).then_some(forced)).unwrap();
        problem = problem.exclude(Some(dice.below(count)).filter(|&agent| agent != forced)).unwrap();
    }
    if dice.chance(0.3) {
        let groups = Groups::from_labels((0..count).map(|_| dice.below(2).to_string()));
        problem =
            problem.with_groups(groups.limit_each(dice.below(2), Some(1 + dice.below(3))).unwrap()).unwrap();
    }
    problem
}

/// The best merit of any allowed lineup that meets the goal: its accuracy, or minus its bill.
fn optimum(agents: &[Attempts], protocols: &[Protocol], conditions: &Problem<'_>, goal: Goal) -> Option<f64> {
    let all = protocols.iter().flat_map(|&protocol| {
        lineups(agents.len(), protocol).into_iter().map(move |lineup| (protocol, lineup))
    });
    let allowed = all.filter(|(_, lineup)| conditions.evaluate(lineup).unwrap().admissible);
    let merits = allowed.filter_map(|(protocol, lineup)| match (goal, run(agents, protocol, &lineup)) {
        (Goal::Budget(budget), (accuracy, bill)) => (bill <= budget + 1e-11).then_some(accuracy),
        (Goal::Target(target), (accuracy, bill)) => (accuracy >= target - 1e-13).then_some(-bill),
        _ => unreachable!(),
    });
    merits.reduce(f64::max)
}

fn goal(dice: &mut Dice) -> Goal {
    if dice.chance(0.6) {
        Goal::Budget(dice.below(40) as f64)
    } else {
        Goal::Target(0.4 + 0.05 * dice.below(12) as f64)
    }
}

#[test]
fn each_protocol_follows_its_rule() {
    for_seeds(150, |dice| {
        let (count, questions) = (3 + dice.below(18), 1 + dice.below(150));
        let agents = agents(dice, count, questions, 0.05);
        let panel = Panel::new(agents.clone()).unwrap();
        let mut order: Vec<_> = (0..count).collect();
        (0..count).for_each(|at| order.swap(at, dice.below(count)));
        for &protocol in Protocol::ALL {
            let size = match protocol {
                Protocol::Single => 1,
                Protocol::Agree => 3,
                _ => 1 + dice.below(count),
            };
            let (accuracy, bill) = run(&agents, protocol, &order[..size]);
            let team = panel.performance(protocol, &order[..size]).unwrap();
            let scored = panel.problem(protocol, &order).unwrap().evaluate(&order[..size]).unwrap();
            assert!(close(team.accuracy, accuracy) && close(team.bill, bill), "{team:?}: {accuracy}, {bill}");
            assert!(close(scored.value, accuracy) && close(scored.cost, bill), "{protocol}");
        }
    });
}

#[test]
fn one_protocol_equals_enumeration_and_proves_it() {
    for_seeds(120, |dice| {
        let (count, questions, misgraded) =
            (1 + dice.below(5), 1 + dice.below(80), 0.1 * dice.below(2) as f64);
        let agents = agents(dice, count, questions, misgraded);
        let panel = Panel::new(agents.clone()).unwrap();
        let (conditions, goal) = (conditions(dice, &panel, count), goal(dice));
        for &protocol in Protocol::ALL {
            let advice = panel.advise(&[protocol], &conditions, goal, &Options::default());
            match (advice, optimum(&agents, &[protocol], &conditions, goal)) {
                (Ok(advice), Some(best)) => {
                    let solution = advice.solution;
                    let (accuracy, bill) = run(&agents, protocol, &solution.selected);
                    assert!(close(solution.value, accuracy) && close(solution.cost, bill), "{protocol}");
                    assert!(
                        close(if solution.budget.is_some() { accuracy } else { -bill }, best),
                        "{protocol}"
                    );
                    assert!(solution.optimal && conditions.evaluate(&solution.selected).unwrap().admissible);
                }
                (Err(Error::Infeasible(_) | Error::Unsupported(_) | Error::Invalid(_)), None) => {}
                (advice, best) => {
                    panic!("{protocol}: {:?} against {best:?}", advice.map(|advice| advice.team))
                }
            }
        }
    });
}

#[test]
fn a_choice_among_protocols_bounds_them_all() {
    for_seeds(150, |dice| {
        let (count, questions) = (3 + dice.below(3), 20 + dice.below(60));
        let agents = agents(dice, count, questions, 0.0);
        let panel = Panel::new(agents.clone()).unwrap();
        let (conditions, goal) = (conditions(dice, &panel, count), goal(dice));
        let protocols = if dice.chance(0.7) { &PLAIN[..] } else { Protocol::ALL };
        let (advice, best) = (
            panel.advise(protocols, &conditions, goal, &Options::default()),
            optimum(&agents, protocols, &conditions, goal),
        );
        assert_eq!(advice.is_ok(), best.is_some());
        if let Some((advice, best)) = advice.ok().zip(best) {
            let (solution, (accuracy, bill)) =
                (advice.solution, run(&agents, advice.team.protocol, &advice.team.lineup));
            assert!(close(solution.value, accuracy) && close(solution.cost, bill) && solution.meets_goal());
            assert!(close(solution.upper_bound.or(solution.lower_bound.map(|bill| -bill)).unwrap(), best));
            assert_eq!(
                solution.optimal,
                close(if solution.budget.is_some() { accuracy } else { -bill }, best)
            );
        }
    });
}

#[test]
fn local_search_comes_near_the_optimum_and_its_bound_holds() {
    let unproved = std::cell::Cell::new(0);
    for_seeds(2, |dice| {
        let agents = agents(dice, 18, 200, 0.0);
        let panel = Panel::new(agents).unwrap();
        let all = panel.problem(Protocol::Verify, &[]).unwrap();
        let solve = |method| panel.advise(&[Protocol::Vote], &all, Goal::Budget(50.0), &Options::new(method));
        let [usual, exact] = [Method::Auto, Method::Exact].map(|method| solve(method).unwrap().solution);
        assert!(
            exact.optimal && usual.value >= exact.value - 0.015 && usual.upper_bound >= Some(exact.value)
        );
        unproved.set(unproved.get() + usize::from(!usual.optimal));
    });
    assert!(unproved.get() > 0);
}

#[test]
fn the_estimate_does_not_share_the_luck_of_the_chosen_team() {
    let (own, expected) = (std::cell::Cell::new(0.0), std::cell::Cell::new(0.0));
    let runs = std::cell::Cell::new(0.0);
    for_seeds(12, |dice| {
        // Agents that toss a coin: every team is right half the time.
        let agent = |_| {
            let answers: Vec<_> = (0..200).map(|_| Some(dice.below(2) as u32)).collect();
            Attempts::new(answers.iter().map(|&answer| answer == Some(0)).collect(), vec![0.001; 200])
                .with_answers(answers)
        };
        let panel = Panel::new((0..20).map(agent).collect()).unwrap();
        let all = panel.problem(Protocol::Verify, &[]).unwrap();
        let advice = panel.advise(&[Protocol::Agree], &all, Goal::Budget(9.0), &Options::default()).unwrap();
        own.set(own.get() + advice.solution.value);
        expected.set(expected.get() + advice.expected.accuracy);
        runs.set(runs.get() + 1.0);
    });
    let (own, expected) = (own.get() / runs.get(), expected.get() / runs.get());
    assert!(own > 0.58 && (expected - 0.5).abs() < 0.04, "{own}, {expected}");
}

#[test]
fn a_team_must_be_clearly_better_than_a_single_agent() {
    // Two agents rescue the `missed` questions of the first, and outvote it where both are `fooled`.
    let choose = |missed: usize, fooled: usize| {
        let agent = |wrong: &dyn Fn(usize) -> bool| {
            let answers = (0..400).map(|question| Some(u32::from(wrong(question)))).collect();
            Attempts::new((0..400).map(|question| !wrong(question)).collect(), vec![0.001; 400])
                .with_answers(answers)
        };
        let other = |own: usize| {
            move |at: usize| at >= 400 - fooled || (100 + 50 * own..150 + 50 * own).contains(&at)
        };
        let panel = Panel::new(vec![agent(&|at| at < missed), agent(&other(0)), agent(&other(1))]).unwrap();
        let all = panel.problem(Protocol::Verify, &[]).unwrap();
        panel.advise(&PLAIN, &all, Goal::Budget(9.0), &Options::default()).unwrap().team.protocol
    };
    assert_eq!([choose(50, 46), choose(50, 20)], [Protocol::Single, Protocol::Agree]);
}

#[test]
fn the_answer_is_the_same_on_any_number_of_threads() {
    for_seeds(1, |dice| {
        let panel = Panel::new(agents(dice, 24, 300, 0.0)).unwrap();
        let all = panel.problem(Protocol::Verify, &[]).unwrap();
        let advise = || panel.advise(&PLAIN, &all, Goal::Budget(60.0), &Options::default()).unwrap();
        let [one, three] = [1, 3].map(|threads| subsup::with_threads(threads, advise).unwrap());
        assert_eq!((one.solution, one.expected), (three.solution, three.expected));
    });
}

#[test]
fn the_bill_of_a_cascade_gives_no_question_away() {
    // Each agent knows one question alone, so no team is right on a question that it has not seen.
    let agent = |known| Attempts::new((0..6).map(|question| question == known).collect(), vec![0.001; 6]);
    let panel = Panel::new((0..6).map(agent).collect()).unwrap();
    let all = panel.problem(Protocol::Verify, &[]).unwrap();
    let advice = panel.advise(&[Protocol::Cascade], &all, Goal::Budget(9.0), &Options::default()).unwrap();
    assert_eq!((advice.solution.value, advice.expected.accuracy), (1.0, 0.0));
}
