//! A caller's program, written against release 0.1.0. It must compile and pass unchanged in every later one.
//!
//! It asserts only what has one right answer, so that a better search cannot fail it.

// A later release may deprecate what it goes on supporting.
#![allow(deprecated)]

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use subsup::certificate::{Basis, Property, Rule, theorems};
use subsup::cost::{self, Coordination, Count, Linear, Pairwise, Power, Product, Sum};
use subsup::models::{Agent, Debate, Tightness, View, synthetic_debate, synthetic_sensors};
use subsup::objective::{
    self, Activation, Concave, Coverage, FacilityLocation, FeatureBased, GraphCut, Influence, LogDeterminant,
    Mixture, Modular, ProbabilisticCoverage, SaturatedCoverage, Saturation, Scale, Similarity, Vectors,
};
use subsup::{
    Cost, Error, Goal, Groups, Infeasible, Matrix, Method, Monitor, Objective, Options, Overflow, Place,
    Problem, Progress, Result, Sparse, State, StopReason, with_threads,
};

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-6, "{found} is not {expected}");
}

fn sorted(items: &[usize]) -> Vec<usize> {
    let mut items = items.to_vec();
    items.sort_unstable();
    items
}

/// Items 0 and 2 cover all six targets, and cost 5 together.
fn sites() -> Result<Problem<'static>> {
    let reach = Sparse::from_rows(6, [vec![0, 1, 2], vec![2, 3], vec![3, 4, 5]])?;
    let cost = Sum::default().plus(Linear::new(vec![2.0, 1.0, 2.0])?).plus(Coordination::new(1.0)?);
    Problem::new(Coverage::new(reach), cost)
}

#[test]
fn objectives_keep_their_formulas() -> Result<()> {
    let numbers = [1.0, 0.5, 0.5, 1.0];
    let dense = || Matrix::new(&numbers[..], 2, 2);
    let links = || Sparse::from_csr_values(2, vec![0, 2, 4], [0, 1, 0, 1], numbers);
    let axes = || Matrix::new(vec![1.0f32, 0.0, 0.0, 1.0], 2, 2);
    let weights = || vec![1.0, 2.0];
    let first = |objective: &dyn Objective| objective.value(&[0]);

    assert_near(first(&Coverage::new(Sparse::from_csr(2, vec![0, 1], [1])?).with_weights(weights())?), 2.0);
    assert_near(first(&FacilityLocation::from_similarity(dense()?)?.with_weights(weights())?), 2.0);
    assert_near(first(&FacilityLocation::from_links(links()?).with_held(vec![0.25, 1.0])?), 0.75);
    let vectors = Vectors::new(axes()?).similarity(Similarity::Dot).scale(Scale::Exact).memory_limit(1 << 20);
    let vectors = vectors.towards(dense()?).holding(Matrix::new([0.0, 0.5], 1, 2)?);
    assert_near(first(&FacilityLocation::from_vectors(vectors)?), 0.75);
    let gaussian = Vectors::new(axes()?).similarity(Similarity::Gaussian { bandwidth: Some(1.0) });
    assert_near(first(&FacilityLocation::from_vectors(gaussian)?), 1.0 + (-1f64).exp());
    assert_near(first(&FeatureBased::new(dense()?, Concave::Sqrt)?), 1.0 + 0.5f64.sqrt());
    assert_near(first(&FeatureBased::from_links(links()?, Concave::Log1p)), 3f64.ln());
    assert_near(ProbabilisticCoverage::new(dense()?)?.with_weights(weights())?.value(&[0, 1]), 3.0);
    assert_near(first(&ProbabilisticCoverage::from_links(links()?)?), 1.5);
    assert_near(first(&SaturatedCoverage::from_similarity(dense()?, Saturation::Share(0.5))?), 1.25);
    assert_near(first(&SaturatedCoverage::from_links(links()?, Saturation::Caps(vec![0.25, 1.0]))?), 0.75);
    assert_near(first(&GraphCut::from_similarity(dense()?, 0.5)?), 1.0);
    assert_near(first(&GraphCut::from_vectors(&axes()?, Similarity::Cosine, 0.25)?), 0.75);
    assert_near(LogDeterminant::from_kernel(dense()?, 1.0)?.value(&[0, 1]), 3.75f64.ln());
    assert_near(first(&LogDeterminant::from_vectors(&axes()?, Similarity::Dot, 0.5)?), 3f64.ln());
    let edge = Sparse::from_links(2, 2, &[0], &[1], None)?;
    assert_near(first(&Influence::new(&edge, Activation::Uniform(1.0), 100, 0)?), 2.0);
    let size = objective::FromFn::new(2, |set: &[usize]| set.len() as f64).submodular();
    let mixture = Mixture::new(vec![(2.0, Arc::new(Modular::new(weights())?)), (1.0, Arc::new(size))])?;
    assert_eq!((mixture.gains_in_order(&[1, 0]), mixture.total()), (vec![5.0, 3.0], Some(8.0)));
    Ok(())
}

#[test]
fn costs_keep_their_formulas() -> Result<()> {
    let both = |cost: &dyn Cost| cost.value(&[0, 1]);
    assert_near(both(&Power::new(vec![1.0, 2.0], 2.0)?.with_scale(0.5)?), 4.5);
    assert_near(both(&Product::new(vec![1.0, 2.0], vec![3.0, 4.0])?), 21.0);
    assert_near(both(&Pairwise::new(2, [(0, 1, 2.5)])?), 2.5);
    assert_near(both(&Pairwise::from_matrix(&Matrix::new([0.0, 3.0, 3.0, 0.0], 2, 2)?)?), 3.0);
    let square = cost::FromFn::new(|set: &[usize]| set.len().pow(2) as f64).supermodular();
    assert_near(both(&Sum::new(vec![Arc::new(Count), Arc::new(square)])), 6.0);
    Ok(())
}

#[test]
fn budgets_and_targets_are_solved() -> Result<()> {
    let problem = sites()?;
    let mut options = Options::new(Method::Exact);
    (options.time_limit, options.gap, options.seed) = (Some(Duration::from_secs(60)), Some(0.0), 7);
    let best = with_threads(2, || problem.maximize(5.0, &options))??;
    assert_eq!((sorted(&best.selected), best.value, best.cost), (vec![0, 2], 6.0, 5.0));
    assert_eq!((best.budget, best.upper_bound, best.gap), (Some(5.0), Some(6.0), Some(0.0)));
    assert!(best.optimal && best.within_budget && best.stop_reason == StopReason::Optimal);
    assert_eq!(best.steps.iter().map(|step| step.marginal_cost).collect::<Vec<_>>(), [2.0, 3.0]);

    let cheapest = problem.solve(Goal::TargetShare(0.5), &Options::default())?;
    assert_eq!((cheapest.target, cheapest.cost, cheapest.lower_bound), (Some(3.0), 2.0, Some(2.0)));
    let exact: Vec<_> = problem.exact_frontier()?.iter().map(|best| (best.cost, best.value)).collect();
    assert!(exact.ends_with(&[(1.0, 2.0), (2.0, 3.0), (4.0, 4.0), (5.0, 6.0)]));
    Ok(())
}

#[test]
fn methods_keep_their_names_and_rules() -> Result<()> {
    let problem = sites()?;
    for name in ["auto", "greedy", "exact", "stochastic", "ratio-fg", "greedy-f", "greedy-g", "random"] {
        let method: Method = name.parse()?;
        assert!(Method::ALL.contains(&method) && method.name() == name && method.to_string() == name);
        assert!(problem.maximize(4.0, &Options::new(method))?.cost <= 4.0);
    }
    let dual = problem.minimize_cost(4.0, &Options::new(Method::Bisection))?;
    assert_eq!(dual.guarantee.map(|guarantee| guarantee.rule), Some(Rule::Dual));

    let mut greedy = Options::new(Method::Greedy);
    let frontier = problem.frontier(None, &greedy)?;
    assert_eq!(frontier.points.iter().map(|point| point.step.item).collect::<Vec<_>>(), [1, 0, 2]);
    greedy.overflow = Overflow::First;
    let over = problem.maximize(3.0, &greedy)?;
    assert_eq!((over.selected, over.within_budget), (vec![1, 0], false));
    Ok(())
}

#[test]
fn conditions_are_kept() -> Result<()> {
    let forced = sites()?.include([1])?.exclude([0])?;
    assert_eq!((forced.included(), forced.excluded()), (&[1][..], &[0][..]));
    assert_eq!(forced.maximize(9.0, &Options::default())?.selected, [1, 2]);

    let groups = Groups::from_labels(["n", "s", "n"]).limit_each(0, Some(1))?.limit("s", 1, None)?;
    let grouped = sites()?.with_groups(groups)?;
    assert_eq!(grouped.groups().map(Groups::names), Some(&["n".to_owned(), "s".to_owned()][..]));
    assert_eq!(grouped.maximize(9.0, &Options::default())?.value, 4.0);
    let both = grouped.evaluate(&[0, 2])?;
    assert!(!both.admissible && both.is_within(5.0) && both.reaches(6.0));
    Ok(())
}

#[test]
fn errors_can_be_told_apart() -> Result<()> {
    let options = Options::default();
    assert!(matches!(
        sites()?.minimize_cost(7.0, &options),
        Err(Error::Infeasible(Infeasible::TargetOutOfReach { target: 7.0, reachable: 6.0 }))
    ));
    assert!(matches!(
        sites()?.include([0])?.maximize(1.0, &options),
        Err(Error::Infeasible(Infeasible::ForcedOverBudget { cost: 2.0, budget: 1.0 }))
    ));
    let Err(Error::Invalid(invalid)) = Linear::new(vec![1.0, -1.0]) else { panic!("a negative price") };
    assert_eq!(invalid.place, Some(Place::Row(1)));
    let _: Box<dyn std::error::Error + Send + Sync> = Error::from(invalid).into();
    Ok(())
}

/// A power of the number of items. It has only the methods that the traits require.
struct SizeTo(f64);

struct Size {
    size: f64,
    exponent: f64,
}

impl State for Size {
    fn gains(&mut self, _: &[usize], gains: &mut [f64]) {
        gains.fill((self.size + 1.0).powf(self.exponent) - self.size.powf(self.exponent));
    }

    fn add(&mut self, item: usize) -> f64 {
        let gain = self.gain(item);
        self.size += 1.0;
        gain
    }

    fn remove(&mut self, item: usize) -> f64 {
        self.size -= 1.0;
        self.gain(item)
    }
}

impl Objective for SizeTo {
    fn items(&self) -> usize {
        6
    }

    fn is_submodular(&self) -> bool {
        self.0 <= 1.0
    }

    fn state(&self) -> Box<dyn State + '_> {
        Box::new(Size { size: 0.0, exponent: self.0 })
    }
}

impl Cost for SizeTo {
    fn items(&self) -> Option<usize> {
        None
    }

    fn is_supermodular(&self) -> bool {
        self.0 >= 1.0
    }

    fn state(&self) -> Box<dyn State + '_> {
        Objective::state(self)
    }
}

struct Silent;

impl Monitor for Silent {}

struct Watcher(AtomicBool);

impl Monitor for Watcher {
    fn progress(&self, progress: &Progress) {
        assert!(progress.done.is_none_or(|done| (0.0..=1.0).contains(&done)), "{}", progress.stage);
        self.0.store(true, Ordering::Relaxed);
    }

    fn interrupted(&self) -> bool {
        false
    }
}

#[test]
fn a_caller_implements_the_traits() -> Result<()> {
    let problem = Problem::shared(Arc::new(SizeTo(0.5)), Arc::new(SizeTo(2.0)))?;
    let watcher = Arc::new(Watcher(AtomicBool::new(false)));
    for monitor in [Arc::new(Silent) as Arc<dyn Monitor>, watcher.clone()] {
        let mut options = Options::default();
        options.monitor = Some(monitor);
        let best = problem.maximize(16.0, &options)?;
        assert_near(best.value, 2.0);
        assert_near(problem.cost().value(&best.selected), 16.0);
    }
    assert!(watcher.0.load(Ordering::Relaxed));

    let check = Problem::new(SizeTo(2.0), Count)?.check(0)?;
    let failed = check.verdicts.iter().filter(|verdict| verdict.counterexample.is_some());
    assert_eq!(failed.map(|verdict| verdict.property).collect::<Vec<_>>(), [Property::SubmodularObjective]);
    Ok(())
}

#[test]
fn theorems_and_models_keep_their_numbers() -> Result<()> {
    assert_near(theorems::within_budget(0.25, 0.5)?, 0.3046875);
    assert_near(theorems::before_overflow(0.25, 0.5)?, 0.3127107);
    assert_near(theorems::at_overflow(0.25, 0.5)?, 0.609375);
    assert_near(theorems::with_strict_curvature(0.25, 0.5)?, 0.3127107);
    assert_near(theorems::dual(0.25, 0.5, 0.125)?.1, 2.625);
    assert_near(theorems::beyond_overflow(0.25, 0.5, 1.5)?, 0.7256516);
    assert_near(theorems::either_side_of_overflow(0.25, 1.5)?.1, 0.6753475);
    assert_near(theorems::overflow_factor(0.5)?, 3.0);
    assert_near(theorems::curvature_from_interaction(0.5)?, 0.5);
    let linear = Problem::new(SizeTo(0.5), Count)?.curvature(0)?.cost;
    assert_eq!((linear.value, linear.basis), (0.0, Basis::Exact));

    let agent = |correct: [bool; 2]| Agent::new(correct.to_vec(), 1.0, 2.0, 100.0);
    let debate = Debate::new(vec![agent([true, false]), agent([false, true])], 200.0, 2)?;
    assert_near(debate.problem(0)?.evaluate(&[0, 1])?.value, 1.0);
    let (_, team) = debate.best_lead(&[0, 1], Goal::Budget(100.0), &Options::default(), Ok)?;
    assert_near(team.value, 1.0);
    let local = View::Local { peers: 2, worlds: 4, seed: 0 };
    assert_eq!(synthetic_debate(4, 10, 1, 0)?.with_view(local)?.agents().len(), 4);
    assert_eq!(synthetic_sensors(5, 10, 0)?.items(), 5);
    let tight = Tightness::new(4, 2)?;
    assert_near(
        tight.problem()?.maximize(tight.budget(), &Options::new(Method::Exact))?.value,
        tight.optimum(),
    );
    Ok(())
}
