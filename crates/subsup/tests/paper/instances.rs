//! The tightness instance, the independent-set reduction and the sensors.

use subsup::certificate::theorems::at_overflow;
use subsup::cost::Pairwise;
use subsup::models::{Tightness, synthetic_sensors};
use subsup::objective::Modular;
use subsup::{Method, Options, Overflow, Problem, Result};

use crate::brute::Table;
use crate::{SLACK, assert_near, greedy};

#[test]
fn greedy_meets_the_nominal_bound_on_the_tightness_instance() -> Result<()> {
    for (lures, curvature) in [(90, 0.25), (60, 0.5), (30, 0.75)] {
        let tight = Tightness::new(121, lures)?;
        assert_near(tight.nominal_curvature(), curvature, 1e-3);
        let (problem, budget) = (tight.problem()?, tight.budget());
        let answer = problem.maximize(budget, &greedy(Overflow::Never))?;
        assert_eq!(answer.selected, (0..lures).collect::<Vec<_>>());
        let best = problem.evaluate(&(lures..problem.items()).collect::<Vec<_>>())?;
        assert!(best.is_within(budget));
        assert_near(best.value, tight.optimum(), SLACK);
        assert_near(answer.value / best.value, at_overflow(curvature, 1.0)?, 0.01);
        assert!(answer.upper_bound.unwrap() >= best.value);
    }
    Ok(())
}

#[test]
fn small_tightness_instances_agree_with_brute_force() -> Result<()> {
    for (size, lures) in (3..=6).flat_map(|size| (1..size.min(5)).map(move |lures| (size, lures))) {
        let tight = Tightness::new(size, lures)?;
        let problem = tight.problem()?;
        let costs = Table::new(size + lures, |set| problem.cost().value(set));
        assert!(costs.is_supermodular());
        assert_near(tight.curvature(), costs.curvature(), SLACK);
        let best = problem.maximize(tight.budget(), &Options::new(Method::Exact))?;
        assert_near(best.value, tight.optimum(), SLACK);
    }
    Ok(())
}

/// Each edge between chosen nodes costs 1, so a budget below 1 buys the independent sets.
#[test]
fn nothing_is_guaranteed_for_independent_sets() -> Result<()> {
    for nodes in [6, 20] {
        let star = Pairwise::new(nodes, (1..nodes).map(|leaf| (0, leaf, 1.0)))?;
        let problem = Problem::new(Modular::new(vec![1.0; nodes])?, star)?;
        assert_eq!(problem.curvature(0)?.cost.value, 1.0);
        let hub = problem.maximize(0.5, &greedy(Overflow::Never))?;
        assert_eq!((hub.selected, hub.optimal), (vec![0], false));
        for options in [greedy(Overflow::Never), greedy(Overflow::First), Options::default()] {
            let answer = problem.maximize(0.5, &options)?;
            assert_eq!(answer.guarantee, None);
            assert!(answer.upper_bound.unwrap() >= (nodes - 1) as f64);
        }
        assert_eq!(problem.maximize(0.5, &Options::new(Method::Exact))?.value, (nodes - 1) as f64);
    }
    Ok(())
}

#[test]
fn sensors_follow_their_seed_and_keep_the_papers_curvature() -> Result<()> {
    let scored = |seed| synthetic_sensors(40, 500, seed)?.evaluate(&[0, 1, 2, 3]);
    assert_eq!(scored(1)?, scored(1)?);
    assert_ne!(scored(1)?, scored(2)?);
    assert!(synthetic_sensors(40, 500, 1)?.curvature(0)?.cost.value <= 2.0 / 3.0 + SLACK);
    Ok(())
}
