//! Known answers at the edges, and refusals.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use subsup::cost::{self, Coordination, Count, Linear, Pairwise, Power, Sum};
use subsup::objective::{self, Concave, Coverage, FacilityLocation, FeatureBased, Modular};
use subsup::{
    Error, Goal, Groups, Infeasible, Matrix, Method, Monitor, Objective, Options, Overflow, Problem, Sparse,
    StopReason,
};

fn knapsack(values: &[f64], prices: &[f64]) -> Problem<'static> {
    Problem::new(Modular::new(values.to_vec()).unwrap(), Linear::new(prices.to_vec()).unwrap()).unwrap()
}

/// What greedy and the default both pick.
fn picks(problem: &Problem, budget: f64) -> Vec<usize> {
    let greedy = problem.maximize(budget, &Options::new(Method::Greedy)).unwrap();
    assert_eq!(problem.maximize(budget, &Options::default()).unwrap().selected, greedy.selected);
    greedy.selected
}

fn refusal<T>(result: subsup::Result<T>) -> String {
    result.err().expect("it was accepted").to_string()
}

#[test]
fn the_default_is_not_fooled_by_a_cheap_item() {
    let problem = knapsack(&[1.0, 100.0], &[0.05, 10.0]);
    assert_eq!(problem.maximize(10.0, &Options::new(Method::Greedy)).unwrap().value, 1.0);
    assert_eq!(problem.maximize(10.0, &Options::default()).unwrap().value, 100.0);
}

#[test]
fn free_items_come_first_by_gain_even_with_no_budget() {
    let problem = knapsack(&[9.0, 1.0, 2.0, 0.0], &[1.0, 0.0, 0.0, 0.0]);
    assert_eq!(picks(&problem, 1.0), [2, 1, 0]);
    assert_eq!(picks(&problem, 0.0), [2, 1]);
}

#[test]
fn ties_go_to_the_lower_index_and_twins_are_bought_once() {
    assert_eq!(picks(&knapsack(&[2.0, 4.0, 2.0], &[1.0, 2.0, 1.0]), 3.0), [0, 1]);
    assert_eq!(picks(&knapsack(&[0.3, 0.1 + 0.2], &[1.0, 1.0]), 1.0), [0]);
    let twins = Coverage::new(Sparse::from_rows(3, [vec![0, 1], vec![1, 0, 1], vec![2], vec![]]).unwrap());
    assert_eq!(picks(&Problem::new(twins, Count).unwrap(), 1e9), [0, 2]);
}

#[test]
fn rounding_does_not_break_a_budget_or_a_target() {
    assert_eq!(picks(&knapsack(&[1.0, 1.0], &[0.1, 0.2]), 0.3), [0, 1]);
    let problem = knapsack(&[0.1, 0.7, 0.05], &[1.0; 3]);
    assert_eq!(problem.minimize_cost(0.8, &Options::default()).unwrap().selected, [1, 0]);
}

#[test]
fn no_items_is_an_answer() {
    for &method in Method::ALL {
        let goal = if method == Method::Bisection { Goal::Target(0.0) } else { Goal::Budget(5.0) };
        let solution = knapsack(&[], &[]).solve(goal, &Options::new(method)).unwrap();
        assert!(solution.selected.is_empty() && solution.optimal, "{solution:?}");
    }
}

#[test]
fn overflow_stops_at_the_first_set_to_reach_its_mark() {
    let problem = knapsack(&[9.0, 8.0, 7.0, 6.0, 99.0], &[2.0, 2.0, 2.0, 2.0, 5.0]);
    for (budget, overflow, count) in [
        (3.0, Overflow::Never, 1),
        (3.0, Overflow::First, 2),
        (4.0, Overflow::First, 2),
        (3.0, Overflow::Factor(1.5), 3),
    ] {
        let mut options = Options::new(Method::Greedy);
        options.overflow = overflow;
        let solution = problem.maximize(budget, &options).unwrap();
        assert_eq!(solution.selected, (0..count).collect::<Vec<_>>());
        assert_eq!(solution.within_budget, solution.cost <= budget);
    }
}

#[test]
fn stochastic_greedy_ends_when_few_items_are_left() {
    let mut options = Options::new(Method::Stochastic);
    options.sample = Some(3);
    assert_eq!(knapsack(&[1.0; 10], &[1.0; 10]).maximize(50.0, &options).unwrap().value, 10.0);
    options.sample = Some(1000);
    assert_eq!(knapsack(&[1.0, 3.0, 2.0], &[1.0; 3]).maximize(2.0, &options).unwrap().selected, [1, 2]);
}

#[test]
fn what_has_no_answer_says_why() {
    let problem = knapsack(&[1.0, 2.0, 4.0], &[1.0, 2.0, 3.0]);
    let options = Options::default();
    let out_of_reach = Infeasible::TargetOutOfReach { target: 4.0, reachable: 3.0 };
    assert_eq!(problem.clone().exclude([2]).unwrap().minimize_cost(4.0, &options), Err(out_of_reach.into()));
    let too_dear = Infeasible::ForcedOverBudget { cost: 3.0, budget: 2.0 };
    assert_eq!(problem.clone().include([2]).unwrap().maximize(2.0, &options), Err(too_dear.into()));

    let limited = |least, most| {
        let groups = Groups::from_labels(["a", "b", "b"]).limit_each(least, most).unwrap();
        problem.clone().with_groups(groups).unwrap()
    };
    assert!(
        refusal(limited(2, None).maximize(9.0, &options)).contains("group \"a\" cannot be met: at least 2")
    );
    assert!(refusal(limited(1, None).maximize(2.5, &options)).contains("groups \"a\", \"b\""));
    assert!(refusal(limited(0, Some(1)).minimize_cost(6.0, &options)).contains("group \"b\""));
    assert!(matches!(
        limited(1, None).maximize(9.0, &Options::new(Method::Greedy)),
        Err(Error::Unsupported(_))
    ));
    let capped = limited(0, Some(1)).maximize(9.0, &Options::new(Method::Greedy)).unwrap();
    assert_eq!((capped.selected, capped.guarantee), (vec![2, 0], None));
}

#[test]
fn bad_numbers_are_refused_with_their_place() {
    assert!(refusal(Linear::new(vec![1.0, -2.0])).starts_with("prices, row 1: -2 is negative"));
    assert!(refusal(Power::new(vec![1.0], 0.5)).contains("below 1"));
    assert!(refusal(Power::new(vec![1e9], 40.0)).contains("too large"));
    assert!(refusal(Coordination::new(f64::NAN)).contains("not a finite number"));
    assert!(
        refusal(Pairwise::new(2, [(0, 1, 1.0), (1, 0, 2.0)]))
            .starts_with("pairs, row 0, column 1: it is given twice")
    );
    assert!(
        refusal(Pairwise::from_matrix(&Matrix::new([0.0, 1.0, 2.0, 0.0], 2, 2).unwrap()))
            .contains("across the diagonal")
    );
    let matrix = Matrix::new([0.0_f32, 1.0, f32::INFINITY, 1.0], 2, 2).unwrap();
    assert!(refusal(FacilityLocation::from_similarity(matrix)).starts_with("similarity, row 1, column 0"));
    assert!(refusal(Sparse::from_rows(2, [[0, 2]])).contains("only 2 columns"));

    let uneven =
        Sum::default().plus(Linear::new(vec![1.0]).unwrap()).plus(Linear::new(vec![1.0; 2]).unwrap());
    assert!(
        refusal(Problem::new(Modular::new(vec![1.0]).unwrap(), uneven)).contains("2 entries for 1 items")
    );
    assert!(refusal(knapsack(&[1.0], &[1.0]).maximize(-1.0, &Options::default())).contains("negative"));
    assert!(refusal(knapsack(&[1.0], &[1.0]).include([0]).unwrap().exclude([0])).contains("both"));
}

#[test]
fn a_function_that_gives_nan_ends_the_solve() {
    let broken = |set: &[usize]| if set.len() > 1 { f64::NAN } else { 1.0 };
    for &method in Method::ALL.iter().filter(|&&method| method != Method::Bisection) {
        let objective = Problem::new(objective::FromFn::new(4, broken).submodular(), Count).unwrap();
        assert!(refusal(objective.maximize(3.0, &Options::new(method))).starts_with("objective: "));
        let cost = Problem::new(Modular::new(vec![1.0; 4]).unwrap(), cost::FromFn::new(broken)).unwrap();
        assert!(refusal(cost.maximize(3.0, &Options::new(method))).starts_with("cost: "));
    }
}

#[test]
fn long_rows_do_not_drift_from_the_total() {
    const TARGETS: usize = 800_000;
    let links = Sparse::from_rows(TARGETS, std::iter::once(0..TARGETS as u32)).unwrap();
    let ones = Matrix::new(vec![1.0_f32; TARGETS], 1, TARGETS).unwrap();
    let weights = || vec![0.7; TARGETS];
    let objectives: [Arc<dyn Objective>; 5] = [
        Arc::new(Coverage::new(links.clone()).with_weights(weights()).unwrap()),
        Arc::new(FacilityLocation::from_links(links.clone()).with_weights(weights()).unwrap()),
        Arc::new(FacilityLocation::from_similarity(ones.clone()).unwrap().with_weights(weights()).unwrap()),
        Arc::new(FeatureBased::from_links(links, Concave::Sqrt).with_weights(weights()).unwrap()),
        Arc::new(FeatureBased::new(ones, Concave::Sqrt).unwrap().with_weights(weights()).unwrap()),
    ];
    for objective in objectives {
        let problem = Problem::shared(objective, Arc::new(Count)).unwrap();
        let all = problem.solve(Goal::TargetShare(1.0), &Options::new(Method::Greedy)).unwrap();
        assert!((all.value / 560_000.0 - 1.0).abs() < 1e-13, "{}", all.value);
    }
}

#[test]
fn an_interruption_that_is_said_once_is_not_taken_for_the_end() {
    struct Once(AtomicUsize);
    impl Monitor for Once {
        fn interrupted(&self) -> bool {
            self.0.fetch_add(1, Ordering::Relaxed) == 1
        }
    }
    let solve = |goal| {
        let mut options = Options::new(Method::Greedy);
        options.monitor = Some(Arc::new(Once(AtomicUsize::new(0))));
        knapsack(&[1.0; 10], &[1.0; 10]).solve(goal, &options)
    };
    let stopped = solve(Goal::Budget(8.0)).unwrap();
    assert!(
        stopped.stop_reason == StopReason::Interrupted
            && stopped.guarantee.unwrap().ratio <= stopped.value / 8.0
    );
    assert_eq!(solve(Goal::Target(8.0)), Err(Error::Interrupted));
}

#[test]
fn ratios_that_a_float_cannot_hold_get_no_guarantee() {
    for scale in [1e170, 1e-170] {
        let problem = knapsack(&[1.0, 1.0, 7.0].map(|value| value * scale), &[5.0 / scale; 3]);
        assert_eq!(problem.maximize(5.0 / scale, &Options::new(Method::Greedy)).unwrap().guarantee, None);
    }
}
