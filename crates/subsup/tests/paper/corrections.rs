//! A counterexample to each claim that must not be followed to the letter, and what the library does.

use subsup::certificate::{Property, theorems};
use subsup::cost::{Coordination, Linear, Power, Sum};
use subsup::models::{Agent, Debate, Tightness, View};
use subsup::objective::Modular;
use subsup::{Cost, Error, Goal, Infeasible, Method, Options, Overflow, Problem, Result};

use crate::brute::Table;
use crate::{SLACK, assert_near, greedy};

fn knapsack(values: &[f64], prices: &[f64]) -> Result<Problem<'static>> {
    Problem::new(Modular::new(values.to_vec())?, Linear::new(prices.to_vec())?)
}

fn curvature(items: usize, cost: &dyn Cost) -> f64 {
    Table::new(items, |set| cost.value(set)).curvature()
}

#[test]
fn items_that_break_the_budget_alone_must_be_dropped() -> Result<()> {
    let (problem, most) = (knapsack(&[1000.0, 1.0], &[100.0, 1.0])?, theorems::overflow_factor(0.0)?);
    let as_printed = problem.frontier(Some(Goal::Budget(1.0)), &greedy(Overflow::Never))?;
    assert!(as_printed.points[0].step.cost > most);
    assert_eq!(problem.maximize(1.0, &greedy(Overflow::First))?.selected, [1]);
    Ok(())
}

#[test]
fn the_last_set_within_budget_can_be_worth_next_to_nothing() -> Result<()> {
    let problem = knapsack(&[0.02, 1.0], &[0.01, 1.0])?;
    let last = problem.maximize(1.0, &greedy(Overflow::Never))?;
    assert!(last.value < theorems::at_overflow(0.0, 1.0)?);
    assert!(last.guarantee.unwrap().ratio <= last.value);
    assert_eq!(problem.maximize(1.0, &Options::default())?.value, 1.0);
    Ok(())
}

#[test]
fn a_quadratic_cost_has_curvature_two_thirds() -> Result<()> {
    for (exponent, expected) in [(2.0, 2.0 / 3.0), (3.0, 6.0 / 7.0)] {
        assert_near(curvature(6, &Power::new(vec![1.0; 6], exponent)?), expected, SLACK);
    }
    Ok(())
}

#[test]
fn the_sensor_cost_passes_two_thirds_when_pairs_are_dear() -> Result<()> {
    let cost = |per_pair| {
        Ok::<_, Error>(Sum::default().plus(Linear::new(vec![1.0; 8])?).plus(Coordination::new(per_pair)?))
    };
    assert_near(curvature(8, &cost(2.0)?), 2.0 / 3.0, SLACK);
    assert_near(curvature(8, &cost(10.0)?), 10.0 / 11.0, SLACK);
    let many = Problem::new(
        Modular::new(vec![1.0; 50])?,
        Sum::default().plus(subsup::cost::Count).plus(Coordination::new(10.0)?),
    )?;
    assert!(many.curvature(0)?.cost.value + SLACK >= 10.0 / 11.0);
    Ok(())
}

#[test]
fn the_debate_cost_passes_two_thirds_when_agents_differ() -> Result<()> {
    let helpers_curvature = |helpers: [(f64, f64); 2]| -> Result<f64> {
        let agent = |(price, reply): (f64, f64)| Agent::new(vec![true], price, 2.0 * price, reply);
        let problem =
            Debate::new([(0.1, 10.0), helpers[0], helpers[1]].map(agent).into(), 50.0, 1)?.problem(0)?;
        let bill = |set: &[usize]| {
            problem.cost().value(&set.iter().map(|helper| helper + 1).chain([0]).collect::<Vec<_>>())
        };
        let curvature = Table::new(2, |set| bill(set) - bill(&[])).curvature();
        assert_near(problem.curvature(0)?.cost.value, curvature, SLACK);
        Ok(curvature)
    };
    assert!(helpers_curvature([(1.0, 300.0), (1.0, 300.0)])? <= 2.0 / 3.0);
    // One is dear and terse, and must read the other, which is cheap and wordy.
    assert!(helpers_curvature([(10.0, 20.0), (0.1, 4000.0)])? > 0.9);
    Ok(())
}

#[test]
fn the_bound_beyond_overflow_is_a_share_of_the_optimum() -> Result<()> {
    let answer = knapsack(&[0.01; 4], &[1.0; 4])?.maximize(1.0, &greedy(Overflow::Factor(3.0)))?;
    let bound = theorems::beyond_overflow(0.0, 0.0, answer.cost)?;
    assert!(answer.value < bound && answer.value >= bound * 0.01);
    // It falls short by less as the cost grows, which takes the exponent −p′ in its lemma.
    assert!(theorems::beyond_overflow(0.5, 1.0, 3.0)? > theorems::beyond_overflow(0.5, 1.0, 2.0)?);
    Ok(())
}

#[test]
fn the_tightness_instance_is_more_curved_than_it_is_said_to_be() -> Result<()> {
    let tight = Tightness::new(6, 3)?;
    assert_near(tight.nominal_curvature(), 0.40, 0.005);
    assert_near(curvature(9, tight.problem()?.cost()), 0.72, 0.005);
    Ok(())
}

#[test]
fn the_local_view_is_not_submodular_from_two_rounds_on() -> Result<()> {
    let agents: Vec<Agent> = [false, true, false].map(|right| Agent::new(vec![right], 1.0, 1.0, 1.0)).into();
    let in_world = |rounds, seed| {
        Debate::new(agents.clone(), 1.0, rounds)?
            .with_view(View::Local { peers: 1, worlds: 1, seed })?
            .problem(0)
    };
    // Only agent 1 is right. In some world the lead hears only agent 2, who hears agent 1.
    let is_relay = |problem: &Problem<'_>| {
        [&[0, 1][..], &[0, 2], &[0, 1, 2]].map(|team| problem.objective().value(team)) == [0.0, 0.0, 1.0]
    };
    let relay = (0..100).flat_map(|seed| in_world(2, seed)).find(is_relay).unwrap();
    let answer = relay.maximize(1.0, &greedy(Overflow::First))?;
    assert_eq!((answer.guarantee, answer.upper_bound, answer.optimal), (None, None, false));
    assert_eq!(relay.maximize(1.0, &Options::new(Method::Exact))?.value, 1.0);
    let verdicts = relay.check(0)?.verdicts;
    assert!(
        verdicts.iter().any(|it| it.property == Property::SubmodularObjective && it.counterexample.is_some())
    );

    assert!(!(0..100).flat_map(|seed| in_world(1, seed)).any(|problem| is_relay(&problem)));
    Ok(())
}

#[test]
fn the_cases_on_which_the_paper_is_silent() -> Result<()> {
    let problem = knapsack(&[9.0, 1.0, 0.0, 2.0, 9.0, 0.0], &[1.0, 0.0, 0.0, 0.0, 1.0, 1.0])?;
    // Free items come first, by gain; a tie goes to the lower index; what gains nothing is not bought.
    assert_eq!(problem.maximize(10.0, &greedy(Overflow::First))?.selected, [3, 1, 0, 4]);
    let beyond = problem.minimize_cost(100.0, &Options::new(Method::Bisection));
    assert!(matches!(beyond, Err(Error::Infeasible(Infeasible::TargetOutOfReach { .. }))));
    Ok(())
}
