//! Objectives and costs against their formulas.

use subsup::certificate::Property;
use subsup::{Problem, State, cost, objective};

use crate::instance::{Dice, Formula, Instance, close, for_seeds};

/// Adds and removes items at random, and compares every answer of `state` with `formula`.
fn wander(dice: &mut Dice, items: usize, mut state: Box<dyn State + '_>, formula: &Formula) {
    let mut set: Vec<usize> = Vec::new();
    let tolerance = 1e-12 * formula(&(0..items).collect::<Vec<_>>());
    for _ in 0..30 {
        let (item, before) = (dice.below(items), formula(&set));
        let change = if set.contains(&item) {
            set.retain(|&member| member != item);
            let loss = state.loss(item);
            assert!((loss - (before - formula(&set))).abs() <= tolerance);
            -state.remove(item)
        } else {
            set.push(item);
            state.add(item)
        };
        assert!((before + change - formula(&set)).abs() <= tolerance);

        let outside: Vec<usize> = (0..items).filter(|item| !set.contains(item)).collect();
        let mut gains = vec![0.0; outside.len()];
        state.gains(&outside, &mut gains);
        for (&item, gain) in outside.iter().zip(gains) {
            assert!((formula(&set) + gain - formula(&[&set[..], &[item]].concat())).abs() <= tolerance);
        }
    }
}

#[test]
fn incremental_gains_equal_fresh_evaluation() {
    for_seeds(200, |dice| {
        let Instance { problem, value, cost, .. } = Instance::new(dice, 9, 40);
        wander(dice, 9, problem.objective().state(), &value);
        wander(dice, 9, problem.objective().scanning_state(), &value);
        wander(dice, 9, problem.cost().state(), &cost);
        let scored = problem.evaluate(&dice.subset(9, 0.5)).unwrap();
        assert!(close(scored.value, value(&scored.selected)) && close(scored.cost, cost(&scored.selected)));
        assert!(close(problem.objective().total().unwrap(), value(&(0..9).collect::<Vec<_>>())));
    });
}

#[test]
fn objectives_are_submodular_and_costs_supermodular() {
    for_seeds(200, |dice| {
        let check = Instance::new(dice, 6, 8).problem.check(0).unwrap();
        assert!(
            check.exhaustive && check.verdicts.iter().all(|verdict| verdict.counterexample.is_none()),
            "{check:?}"
        );
    });
}

#[test]
fn the_check_finds_true_counterexamples() {
    let value = |set: &[usize]| (set.len() * set.len()) as f64;
    let cost = |set: &[usize]| 1.0 / set.len() as f64;
    for items in [5, 50] {
        let problem = Problem::new(objective::FromFn::new(items, value), cost::FromFn::new(cost)).unwrap();
        let verdicts = problem.check(0).unwrap().verdicts;
        let failed = verdicts
            .iter()
            .filter(|verdict| verdict.counterexample.is_some())
            .map(|verdict| verdict.property);
        assert!(failed.eq([
            Property::SubmodularObjective,
            Property::MonotoneCost,
            Property::SupermodularCost
        ]));
        let example = verdicts[1].counterexample.clone().unwrap();
        assert_eq!((example.marginal, example.other.unwrap().1), (1.0, 3.0));
    }
}

#[test]
fn the_sampled_curvature_is_a_lower_bound_and_no_guarantee_uses_it() {
    let square = cost::FromFn::new(|set| (set.len() * set.len()) as f64).supermodular();
    let problem = Problem::new(objective::Modular::new(vec![1.0; 40]).unwrap(), square).unwrap();
    let curvature = problem.curvature(0).unwrap();
    assert!(close(curvature.sampled_lower_bound.unwrap(), 2.0 / 3.0));
    assert!(close(curvature.cost.value, 1.0 - 1.0 / 79.0));
    let guarantee = problem.maximize(30.0, &Default::default()).unwrap().guarantee.unwrap();
    assert_eq!(guarantee.curvature, curvature.cost.value);
}
