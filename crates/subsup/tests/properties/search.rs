//! `auto` and `exact` against brute force.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use subsup::cost::{self, Linear};
use subsup::objective::{self, Coverage};
use subsup::{
    Error, Goal, Improvement, Method, Monitor, Options, Phase, Problem, Solution, Sparse, Stats, StopReason,
    with_threads,
};

use crate::instance::{Dice, Instance, close, for_seeds};

/// Asserts all that a solution claims. Sets within a rounding error of the limit may go either way.
fn assert_true(instance: &Instance, goal: Goal, solution: &Solution) {
    let (value, cost) = ((instance.value)(&solution.selected), (instance.cost)(&solution.selected));
    assert!(
        instance.allows(&solution.selected) && close(solution.value, value) && close(solution.cost, cost)
    );
    let optimum = instance.optimum(goal, 1e-13);
    if let Goal::Budget(budget) = goal {
        assert!(cost <= budget * (1.0 + 2e-12));
        let optimum = optimum.unwrap_or(0.0);
        assert!(solution.upper_bound.unwrap() >= optimum * (1.0 - 1e-14), "{solution:?} {optimum}");
        assert!(!solution.optimal || value >= optimum * (1.0 - 1.1e-9), "{solution:?} {optimum}");
    } else {
        assert!(value >= solution.target.unwrap() * (1.0 - 2e-12));
        let optimum = optimum.unwrap_or(f64::INFINITY);
        assert!(solution.lower_bound.unwrap() <= optimum * (1.0 + 1e-14), "{solution:?} {optimum}");
        assert!(!solution.optimal || cost <= optimum * (1.0 + 1.1e-9), "{solution:?} {optimum}");
    }
}

fn draw(dice: &mut Dice) -> (Instance, Goal) {
    let mut instance = Instance::new(dice, 11, 16);
    if dice.chance(0.5) {
        instance = instance.with_groups(dice);
    }
    let goal = instance.goal(dice);
    (instance, goal)
}

#[test]
fn exact_is_exact() {
    for_seeds(1000, |dice| {
        let (instance, goal) = draw(dice);
        match instance.problem.solve(goal, &Options::new(Method::Exact)) {
            Err(Error::Infeasible(_)) => assert_eq!(instance.optimum(goal, 1e-13), None),
            solution => {
                let solution = solution.unwrap();
                assert!(solution.optimal && solution.gap == Some(0.0), "{solution:?}");
                assert_true(&instance, goal, &solution);
            }
        }
    });
}

/// Interrupts at the given question.
struct Fuse(AtomicUsize);

impl Monitor for Fuse {
    fn interrupted(&self) -> bool {
        self.0.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(1)).is_err()
    }
}

#[test]
fn stopped_at_any_moment_it_still_tells_the_truth() {
    let open_gaps = AtomicUsize::new(0);
    for_seeds(1000, |dice| {
        let (instance, goal) = draw(dice);
        let mut options = Options::new(Method::Exact);
        options.monitor = Some(Arc::new(Fuse(AtomicUsize::new(dice.below(12).pow(2)))));
        match with_threads(1, || instance.problem.solve(goal, &options)).unwrap() {
            Err(Error::Interrupted) => {}
            Err(Error::Infeasible(_)) => assert_eq!(instance.optimum(goal, 1e-13), None),
            solution => {
                let solution = solution.unwrap();
                assert_true(&instance, goal, &solution);
                let promised = solution.guarantee.map_or(0.0, |guarantee| guarantee.ratio);
                assert!(
                    solution.value >= promised * instance.optimum(goal, 1e-13).unwrap_or(0.0) * (1.0 - 1e-14)
                );
                open_gaps.fetch_add(usize::from(!solution.optimal), Ordering::Relaxed);
            }
        }
    });
    assert!(open_gaps.into_inner() > 50);
}

#[test]
fn what_is_not_declared_gets_no_bound_but_can_be_enumerated() {
    for_seeds(100, |dice| {
        let plain = Instance::new(dice, 7, 10);
        // Squared coverage is not submodular, and the root of a cost is not supermodular.
        let (value, cost) = (plain.value.clone(), plain.cost.clone());
        let mut instance = plain;
        instance.value = Arc::new(move |set| value(set).powi(2));
        instance.cost = Arc::new(move |set| cost(set).sqrt());
        let (value, cost) = (instance.value.clone(), instance.cost.clone());
        let functions =
            (objective::FromFn::new(7, move |set| value(set)), cost::FromFn::new(move |set| cost(set)));
        instance.problem = Problem::new(functions.0, functions.1).unwrap();
        let goal = Goal::Budget(instance.budget(dice));

        let greedy = instance.problem.solve(goal, &Options::new(Method::Greedy)).unwrap();
        assert!(greedy.upper_bound.is_none() && greedy.guarantee.is_none() && !greedy.optimal);
        let exact = instance.problem.solve(goal, &Options::new(Method::Exact)).unwrap();
        assert!(exact.optimal && exact.guarantee.is_none());
        assert_true(&instance, goal, &exact);
    });
}

#[test]
fn local_search_alone_finds_what_greedy_misses() {
    // Greedy takes the wide middle item, and then cannot cover both ends.
    let rows = [vec![0, 1, 2], vec![3, 4, 5], vec![1, 2, 3, 4]];
    let covered = move |set: &[usize]| {
        (0..6).filter(|j| set.iter().any(|&item| rows.get(item).is_some_and(|row| row.contains(j)))).count()
            as f64
    };
    let problem = Problem::new(objective::FromFn::new(100, covered), cost::Count).unwrap();
    assert_eq!(problem.maximize(2.0, &Options::new(Method::Greedy)).unwrap().value, 5.0);
    let found = problem.maximize(2.0, &Options::default()).unwrap();
    assert_eq!((found.value, found.upper_bound, found.stop_reason), (6.0, None, StopReason::Effort));
    assert_eq!(problem.minimize_cost(6.0, &Options::default()).unwrap().cost, 2.0);
    assert!(matches!(problem.maximize(20.0, &Options::new(Method::Exact)), Err(Error::Unsupported(_))));
}

#[test]
fn a_search_that_runs_out_of_effort_beats_greedy_and_repeats_exactly() {
    for_seeds(1, |dice| {
        let rows: Vec<Vec<u32>> =
            (0..300).map(|_| (0..15).map(|_| dice.below(300) as u32).collect()).collect();
        let prices = (0..300).map(|_| 10.0 + dice.below(10) as f64).collect();
        let problem =
            Problem::new(Coverage::new(Sparse::from_rows(300, rows).unwrap()), Linear::new(prices).unwrap())
                .unwrap();
        let on = |threads| {
            with_threads(threads, || problem.maximize(250.0, &Options::default())).unwrap().unwrap()
        };
        let (found, greedy) = (on(1), problem.maximize(250.0, &Options::new(Method::Greedy)).unwrap());
        assert_eq!(found.stop_reason, StopReason::Effort);
        assert!(found.value > greedy.value && found.upper_bound < greedy.upper_bound);
        assert_eq!(found, on(2));
    });
}

/// Keeps what it hears of improvements.
#[derive(Default)]
struct Log(Mutex<Vec<Improvement>>);

impl Monitor for Log {
    fn improved(&self, improvement: &Improvement) {
        self.0.lock().unwrap().push(*improvement);
    }
}

#[test]
fn the_history_closes_in_on_the_result() {
    let branched = AtomicUsize::new(0);
    for_seeds(300, |dice| {
        let (instance, goal) = draw(dice);
        let (mut options, log) = (Options::default(), Arc::new(Log::default()));
        options.monitor = Some(log.clone());
        let Ok(solution) = instance.problem.solve(goal, &options) else { return };
        let Stats { history, phases, nodes, time, .. } = &solution.stats;
        assert_eq!(*history, *log.0.lock().unwrap());
        assert!(phases[0].phase == Phase::Greedy && phases[0].work > 0 && phases[0].time <= *time);
        for pair in history.windows(2) {
            assert!(
                pair[0].time <= pair[1].time && pair[0].gap.is_none_or(|gap| pair[1].gap.unwrap() <= gap)
            );
        }
        let last = history.last().unwrap();
        let (best, bound) = match goal {
            Goal::Budget(_) => (solution.value, solution.upper_bound),
            _ => (solution.cost, solution.lower_bound),
        };
        assert!(close(last.best.unwrap(), best) && close(last.bound.unwrap(), bound.unwrap()));
        branched.fetch_add(usize::from(*nodes > 0), Ordering::Relaxed);
    });
    assert!(branched.into_inner() > 5);
}

#[test]
fn the_search_closes_most_of_greedys_way_to_a_planted_cover() {
    for_seeds(1, |dice| {
        // No set has more than 5 of the 200 targets, and the last 40 divide them up.
        let mut rows: Vec<Vec<u32>> =
            (0..600).map(|_| (0..5).map(|_| dice.below(200) as u32).collect()).collect();
        rows.extend((0..40).map(|set| (0..5).map(|k| set + 40 * k).collect()));
        let problem =
            Problem::new(Coverage::new(Sparse::from_rows(200, rows).unwrap()), cost::Count).unwrap();
        let greedy = problem.solve(Goal::TargetShare(1.0), &Options::new(Method::Greedy)).unwrap();
        let best = problem.solve(Goal::TargetShare(1.0), &Options::default()).unwrap();
        assert_eq!(best.lower_bound, Some(40.0));
        assert!(greedy.cost >= 48.0 && best.cost <= 45.0, "{} {}", greedy.cost, best.cost);
    });
}
