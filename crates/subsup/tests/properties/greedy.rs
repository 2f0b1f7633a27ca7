//! Greedy, the baselines and the dual.

use std::sync::Arc;

use subsup::certificate::Rule;
use subsup::cost::Linear;
use subsup::objective::{
    Concave, Coverage, FacilityLocation, FeatureBased, Mixture, Modular, ProbabilisticCoverage,
    SaturatedCoverage, Saturation,
};
use subsup::{
    Error, Goal, Groups, Matrix, Method, Objective, Options, Overflow, Problem, Sparse, State, with_threads,
};

use crate::instance::{Dice, Instance, close, for_seeds};

/// The same objective, not declared submodular, so that greedy runs the plain loop.
struct Undeclared(Problem<'static>);

impl Objective for Undeclared {
    fn items(&self) -> usize {
        self.0.items()
    }

    fn is_submodular(&self) -> bool {
        false
    }

    fn state(&self) -> Box<dyn State + '_> {
        self.0.objective().state()
    }
}

fn with_overflow(method: Method, overflow: Overflow) -> Options {
    let mut options = Options::new(method);
    options.overflow = overflow;
    options
}

#[test]
fn lazy_picks_what_the_plain_loop_picks() {
    for_seeds(300, |dice| {
        // Wide rows are looked at through their sketch first.
        let (items, targets) = [(150, 60), (40, 600)][dice.below(2)];
        let ((objective, value), (cost, _)) = (dice.objective(items, targets), dice.cost(items));
        let lazy = Problem::shared(objective, cost.clone()).unwrap();
        let plain = Problem::shared(Arc::new(Undeclared(lazy.clone())), cost).unwrap();
        for options in [Method::Greedy, Method::GreedyF].map(Options::new) {
            let order = |problem: &Problem| -> Vec<usize> {
                problem.frontier(None, &options).unwrap().points.iter().map(|point| point.step.item).collect()
            };
            assert_eq!(order(&lazy), order(&plain));
            let target = 0.8 * value(&order(&lazy));
            let reach = |problem: &Problem| problem.minimize_cost(target, &options).unwrap().selected;
            assert_eq!(reach(&lazy), reach(&plain));
        }
    });
}

/// An objective whose items draw their rows from a few, or from many.
fn with_repeated_rows(dice: &mut Dice, items: usize) -> Arc<dyn Objective> {
    const COLUMNS: usize = 20;
    let distinct: Vec<_> = (0..[1, 4, 30, items][dice.below(4)]).map(|_| dice.numbers(COLUMNS)).collect();
    let rows: Vec<usize> = (0..items).map(|_| dice.below(distinct.len())).collect();
    let matrix = |map: fn(f64) -> f64| {
        let entries: Vec<f64> =
            rows.iter().flat_map(|&row| &distinct[row]).map(|&entry| map(entry)).collect();
        Matrix::new(entries, items, COLUMNS).unwrap()
    };
    let features = |concave| Arc::new(FeatureBased::new(matrix(|x| x), concave).unwrap());
    let sets = rows.iter().map(|&row| (0..4).map(move |k| (row * 3 + k) as u32));
    let coverage = Arc::new(Coverage::new(Sparse::from_rows(3 * items + 1, sets).unwrap()));
    let facility = Arc::new(FacilityLocation::from_similarity(matrix(|x| x)).unwrap());
    let modular = Arc::new(Modular::new((0..items).map(|_| 1.0 + dice.below(2) as f64).collect()).unwrap());
    match dice.below(8) {
        0 => features(Concave::Sqrt),
        1 => features(Concave::Log1p),
        2 => features(Concave::Saturating),
        3 => Arc::new(ProbabilisticCoverage::new(matrix(|x| 0.1 * x / (1.0 + x))).unwrap()),
        4 => Arc::new(SaturatedCoverage::from_similarity(matrix(|x| x), Saturation::Share(0.3)).unwrap()),
        5 => coverage,
        6 => modular,
        _ => {
            let parts: Vec<(f64, Arc<dyn Objective>)> =
                vec![(1.0, facility), (0.5, coverage), (2.0, modular), (1.0, features(Concave::Sqrt))];
            Arc::new(Mixture::new(parts).unwrap())
        }
    }
}

/// Enough items, and enough ties, for chains of twins, the cost tree and the quick bounds to come in.
#[test]
fn lazy_picks_the_same_among_twins_and_tied_gains() {
    const ITEMS: usize = 400;
    for_seeds(240, |dice| {
        let (objective, (cost, _)) = (with_repeated_rows(dice, ITEMS), dice.cost(ITEMS));
        let lazy = Problem::shared(objective, cost.clone()).unwrap();
        let plain = Problem::shared(Arc::new(Undeclared(lazy.clone())), cost.clone()).unwrap();
        let labels: Vec<String> = (0..ITEMS).map(|_| dice.below(40).to_string()).collect();
        let groups = Groups::from_labels(labels).limit_each(0, dice.chance(0.4).then_some(3)).unwrap();
        let [lazy, plain] = [lazy, plain].map(|problem| problem.with_groups(groups.clone()).unwrap());
        let options = Options::new(if dice.chance(0.8) { Method::Greedy } else { Method::GreedyF });
        let budget = cost.value(&dice.subset(ITEMS, 0.6));
        let [spent, expected] = [&lazy, &plain].map(|problem| problem.maximize(budget, &options).unwrap());
        assert_eq!(spent.selected, expected.selected);
        let other = lazy.maximize(budget, &Options::new(Method::RatioFg)).unwrap();
        assert!(spent.upper_bound.unwrap() >= other.value * (1.0 - 1e-14));
        let reach = |problem: &Problem| problem.minimize_cost(0.9 * spent.value, &options).unwrap().selected;
        assert_eq!(reach(&lazy), reach(&plain));
    });
}

#[test]
fn the_opening_reaches_a_target_that_the_cheap_items_of_each_group_miss() {
    // Each group has a cheap item that covers one target, and a dear one that covers two.
    let sets = (0..200_u32).map(|item| item / 2 * 2..=item);
    let prices = Linear::new((0..200).map(|item| [1.0, 5.0][item % 2]).collect()).unwrap();
    let groups = Groups::from_labels((0..200).map(|item| (item / 2).to_string())).limit_each(1, Some(1));
    let problem = Problem::new(Coverage::new(Sparse::from_rows(200, sets).unwrap()), prices).unwrap();
    let problem = problem.with_groups(groups.unwrap()).unwrap();
    let first = problem.minimize_cost(180.0, &Options::default()).unwrap().stats.history[0];
    assert!(first.phase == subsup::Phase::Greedy && first.best.is_some());
}

#[test]
fn one_thread_equals_two() {
    for_seeds(8, |dice| {
        let instance = Instance::new(dice, 400, 3000);
        let budget =
            (instance.cost)(&(0..10).collect::<Vec<_>>()) + (instance.cost)(instance.problem.included());
        for options in [Method::Greedy, Method::Stochastic, Method::RatioFg].map(Options::new) {
            let on = |threads| with_threads(threads, || instance.problem.maximize(budget, &options)).unwrap();
            assert_eq!(on(1), on(2));
        }
    });
}

#[test]
fn budgets_guarantees_and_bounds_hold() {
    let rules = std::cell::RefCell::new(Vec::new());
    for_seeds(1200, |dice| {
        let instance = Instance::new(dice, 8, 10);
        let budget = instance.budget(dice);
        let optimum = instance.optimum(Goal::Budget(budget), 1e-13).unwrap();
        let mut runs: Vec<Options> =
            Method::ALL.iter().filter(|&&m| m != Method::Bisection).map(|&m| Options::new(m)).collect();
        runs.extend(
            [Overflow::First, Overflow::Factor(2.5)].map(|overflow| with_overflow(Method::Greedy, overflow)),
        );
        for options in runs {
            let solution = instance.problem.maximize(budget, &options).unwrap();
            let (value, cost) = ((instance.value)(&solution.selected), (instance.cost)(&solution.selected));
            assert!(
                instance.allows(&solution.selected)
                    && close(solution.value, value)
                    && close(solution.cost, cost)
            );
            assert!(
                options.overflow != Overflow::Never
                    || (solution.within_budget && cost <= budget * (1.0 + 2e-12))
            );
            assert!(solution.upper_bound.unwrap() >= optimum * (1.0 - 1e-14), "{solution:?} {optimum}");
            assert!(!solution.optimal || value >= optimum * (1.0 - 1e-9));
            let Some(guarantee) = solution.guarantee else { continue };
            assert!(matches!(options.method, Method::Greedy | Method::Auto | Method::Exact));
            assert!(value >= guarantee.ratio * optimum * (1.0 - 1e-14), "{solution:?} {optimum}");
            assert!(
                guarantee.cost_factor.is_none_or(|factor| cost <= factor * budget * (1.0 + 1e-9)),
                "{solution:?}"
            );
            rules.borrow_mut().push(guarantee.rule);
        }
    });
    for rule in [
        Rule::BeforeOverflow,
        Rule::AtOverflow,
        Rule::BeyondOverflow,
        Rule::Strict,
        Rule::WithinBudget,
        Rule::Exhausted,
    ] {
        assert!(rules.borrow().contains(&rule), "{rule} was never tried");
    }
}

#[test]
fn the_frontier_is_true_at_every_step() {
    for_seeds(200, |dice| {
        let instance = Instance::new(dice, 7, 10);
        let best_sets = instance.problem.exact_frontier().unwrap();
        let points = instance.problem.frontier(None, &Options::default()).unwrap().points;
        for point in &points[instance.problem.included().len()..] {
            let optimum = instance.optimum(Goal::Budget(point.step.cost), 1e-13).unwrap();
            assert!(point.upper_bound.unwrap() >= optimum * (1.0 - 1e-14));
            assert!(point.guarantee.is_none_or(|guarantee| point.step.value >= guarantee.ratio * optimum));
            let listed = best_sets.iter().rfind(|set| set.is_within(point.step.cost)).unwrap();
            assert!(listed.value >= optimum * (1.0 - 1e-9) && instance.allows(&listed.selected));
        }
    });
}

#[test]
fn the_dual_reaches_its_target_with_nothing_to_spare() {
    for_seeds(600, |dice| {
        let instance = Instance::new(dice, 8, 10);
        let target = (instance.value)(&dice.subset(8, 0.6));
        let least = instance.optimum(Goal::Target(target), 1e-13);
        let solution = match instance.problem.minimize_cost(target, &Options::new(Method::Greedy)) {
            Err(Error::Infeasible(_)) => return assert_eq!(least, None),
            solution => solution.unwrap(),
        };
        assert!((instance.value)(&solution.selected) >= target * (1.0 - 2e-12));
        assert!(least.is_none_or(|least| solution.lower_bound.unwrap() <= least * (1.0 + 1e-14)));
        for pick in &solution.selected[instance.problem.included().len()..] {
            let rest: Vec<usize> = solution.selected.iter().copied().filter(|item| item != pick).collect();
            assert!((instance.value)(&rest) < target, "{pick} is not needed");
        }
    });
}

#[test]
fn bisection_keeps_its_pair_over_any_primal_method() {
    for_seeds(100, |dice| {
        let instance = Instance::new(dice, 6, 8);
        let target = (instance.value)(&dice.subset(6, 0.6));
        let Some(least) = instance.optimum(Goal::Target(target), 1e-13) else { return };
        for primal in [Method::Greedy, Method::Auto, Method::Exact, Method::GreedyF] {
            let mut options = Options::new(Method::Bisection);
            options.primal = primal;
            let solution = instance.problem.minimize_cost(target, &options).unwrap();
            let share = solution.guarantee.map_or(1.0, |guarantee| guarantee.ratio);
            assert!(solution.value >= share * target * (1.0 - 1e-9));
            let factor = solution.guarantee.and_then(|guarantee| guarantee.cost_factor);
            assert!(
                factor.is_none_or(|factor| solution.cost <= factor * least * (1.0 + 1e-9)),
                "{solution:?} {least}"
            );
            assert!(primal != Method::GreedyF || solution.guarantee.is_none());
        }
    });
}
