//! Every claim against enumeration, on numbers chosen to break it: ill-conditioned kernels, data 40
//! orders of magnitude apart, and functions of which nothing is declared.
//!
//! The reference is the problem's own scoring of every set. Other tests check that against formulas.

use std::sync::Arc;

use rand::RngExt;
use rand::seq::SliceRandom;
use subsup::cost::{self, Count, Linear, Pairwise, Power, Sum};
use subsup::objective::{
    self, Concave, FacilityLocation, FeatureBased, GraphCut, LogDeterminant, Mixture, Modular,
    ProbabilisticCoverage, SaturatedCoverage, Saturation, Similarity, Vectors,
};
use subsup::{
    Cost, Error, Evaluation, Goal, Groups, Matrix, Method, Objective, Options, Problem, Solution, StopReason,
};

use crate::instance::{Dice, for_seeds};

const ITEMS: usize = 7;

fn members(mask: usize) -> Vec<usize> {
    (0..ITEMS).filter(|item| mask >> item & 1 == 1).collect()
}

/// Vectors in few dimensions, often far from the origin or repeated, so that kernels are nearly singular.
fn vectors(dice: &mut Dice) -> (Matrix<'static>, Similarity) {
    let (depth, centre) = (1 + dice.below(9), [0.0, 0.0, 7.0][dice.below(3)]);
    let mut numbers: Vec<f64> =
        (0..ITEMS * depth).map(|_| centre + dice.random.random_range(-1.0..1.0)).collect();
    if dice.chance(0.3) {
        numbers.copy_within(..depth, depth);
    }
    let similarity =
        [Similarity::Cosine, Similarity::Dot, Similarity::Gaussian { bandwidth: None }][dice.below(3)];
    (Matrix::new(numbers, ITEMS, depth).unwrap(), similarity)
}

pub(crate) fn objective(dice: &mut Dice) -> Arc<dyn Objective> {
    let matrix = |dice: &mut Dice| {
        let numbers: Vec<f64> =
            (0..ITEMS * ITEMS).map(|_| dice.number() * f64::from(dice.chance(0.6))).collect();
        Matrix::new(numbers, ITEMS, ITEMS).unwrap()
    };
    match dice.below(14) {
        0..3 => {
            let ((vectors, similarity), noise) =
                (vectors(dice), 10_f64.powf(dice.random.random_range(-7.0..2.0)));
            Arc::new(LogDeterminant::from_vectors(&vectors, similarity, noise).unwrap())
        }
        3 => {
            let (depth, scales) = (1 + dice.below(8), dice.numbers(ITEMS));
            let rows: Vec<f64> = (0..ITEMS * depth)
                .map(|at| scales[at / depth].sqrt() * dice.random.random_range(-1.0..1.0))
                .collect();
            let dot = |a: usize, b: usize| {
                (0..depth).map(|k| rows[a * depth + k] * rows[b * depth + k]).sum::<f64>()
            };
            let kernel: Vec<f64> = (0..ITEMS * ITEMS).map(|at| dot(at / ITEMS, at % ITEMS)).collect();
            let noise = kernel.iter().copied().fold(1e-30, f64::max)
                * 10_f64.powf(dice.random.random_range(-9.0..1.0));
            Arc::new(LogDeterminant::from_kernel(Matrix::new(kernel, ITEMS, ITEMS).unwrap(), noise).unwrap())
        }
        4 => {
            let half = matrix(dice);
            let symmetric: Vec<f64> = (0..ITEMS * ITEMS)
                .map(|at| half.get(at / ITEMS, at % ITEMS) + half.get(at % ITEMS, at / ITEMS))
                .collect();
            let symmetric = Matrix::new(symmetric, ITEMS, ITEMS).unwrap();
            Arc::new(GraphCut::from_similarity(symmetric, [0.2, 0.5][dice.below(2)]).unwrap())
        }
        5 => Arc::new(
            FeatureBased::new(
                matrix(dice),
                [Concave::Sqrt, Concave::Log1p, Concave::Saturating][dice.below(3)],
            )
            .unwrap(),
        ),
        6 => Arc::new(SaturatedCoverage::from_similarity(matrix(dice), Saturation::Share(0.4)).unwrap()),
        7 => {
            let chances: Vec<f64> = dice.numbers(ITEMS * 5).iter().map(|odds| odds / (1.0 + odds)).collect();
            Arc::new(ProbabilisticCoverage::new(Matrix::new(chances, ITEMS, 5).unwrap()).unwrap())
        }
        8 => {
            let (vectors, similarity) = vectors(dice);
            Arc::new(FacilityLocation::from_vectors(Vectors::new(vectors).similarity(similarity)).unwrap())
        }
        9 | 10 => Arc::new(
            Mixture::new(vec![(dice.number(), objective(dice)), (dice.number(), objective(dice))]).unwrap(),
        ),
        _ => dice.objective(ITEMS, 10).0,
    }
}

pub(crate) fn cost(dice: &mut Dice) -> Arc<dyn Cost> {
    let cost = dice.cost(ITEMS).0;
    if dice.chance(0.7) {
        return cost;
    }
    let pairs: Vec<_> =
        (0..ITEMS).flat_map(|a| (0..a).map(move |b| (a, b))).map(|(a, b)| (a, b, dice.number())).collect();
    let dense = Arc::new(Pairwise::new(ITEMS, pairs).unwrap());
    if dice.chance(0.5) { dense } else { Arc::new(Sum::new(vec![cost, dense])) }
}

/// A problem, and the scores of all the sets that it allows.
struct Case {
    problem: Problem<'static>,
    sets: Vec<Evaluation>,
}

impl Case {
    fn new(problem: Problem<'static>) -> Self {
        let sets = (0..1 << ITEMS).map(|mask| problem.evaluate(&members(mask)).unwrap());
        Self { sets: sets.filter(|set| set.admissible).collect(), problem }
    }

    fn draw(dice: &mut Dice) -> Self {
        dice.widen_sometimes();
        let mut problem = Problem::shared(objective(dice), cost(dice)).unwrap();
        if dice.chance(0.25) {
            problem = problem.include([dice.below(3)]).unwrap().exclude([3 + dice.below(3)]).unwrap();
        }
        if dice.chance(0.25) {
            let groups = Groups::from_labels((0..ITEMS).map(|item| ["even", "odd"][item % 2]));
            problem = problem
                .with_groups(groups.limit_each(dice.below(2), Some(1 + dice.below(3))).unwrap())
                .unwrap();
        }
        Self::new(problem)
    }

    /// Asserts all that a solution claims, given that `witness` meets the goal.
    fn assert_true(&self, goal: Goal, witness: &Evaluation, solution: &Solution) {
        let scored = self.problem.evaluate(&solution.selected).unwrap();
        assert!(scored.admissible && (scored.value, scored.cost) == (solution.value, solution.cost));
        let is_proved = matches!(solution.stop_reason, StopReason::Optimal | StopReason::Precision);
        assert!(solution.method != Method::Exact || is_proved, "{solution:?}");
        if let Goal::Budget(budget) = goal {
            let best =
                self.sets.iter().filter(|set| set.cost <= budget).map(|set| set.value).fold(0.0, f64::max);
            assert!(
                scored.is_within(budget) && solution.upper_bound.unwrap() >= best * (1.0 - 1e-14),
                "{solution:?} {best}"
            );
            assert!(!solution.optimal || solution.value >= best * (1.0 - 1.1e-9), "{solution:?} {best}");
            let promised = solution.guarantee.map_or(0.0, |guarantee| guarantee.ratio);
            assert!(solution.value >= promised * best * (1.0 - 2e-12), "{solution:?} {best}");
        } else {
            let least = self
                .sets
                .iter()
                .filter(|set| set.value >= witness.value)
                .map(|set| set.cost)
                .fold(f64::MAX, f64::min);
            assert!(solution.lower_bound.unwrap() <= least * (1.0 + 1e-14), "{solution:?} {least}");
            assert!(solution.method == Method::Bisection || scored.reaches(witness.value), "{solution:?}");
            assert!(
                !(is_proved || solution.optimal) || solution.cost <= least * (1.0 + 1.1e-9),
                "{solution:?} {least}"
            );
        }
    }
}

#[test]
fn a_sets_own_value_and_cost_are_matched_and_every_bound_holds() {
    for_seeds(2500, |dice| {
        let case = Case::draw(dice);
        let witness = &case.sets[dice.below(case.sets.len())];
        let goal = if dice.chance(0.5) { Goal::Budget(witness.cost) } else { Goal::Target(witness.value) };
        for method in [Method::Exact, Method::ALL[dice.below(Method::ALL.len())]] {
            match case.problem.solve(goal, &Options::new(method)) {
                Ok(solution) => case.assert_true(goal, witness, &solution),
                // Greedy may refuse limits on groups, or be led into a corner by them.
                Err(Error::Unsupported(_) | Error::NotFound)
                    if method != Method::Exact && case.problem.groups().is_some() => {}
                Err(Error::Invalid(_)) if method == Method::Bisection && matches!(goal, Goal::Budget(_)) => {}
                Err(error) => panic!("{method}: {error}"),
            }
        }
    });
}

#[test]
fn all_of_the_value_can_always_be_reached() {
    for_seeds(1000, |dice| {
        dice.widen_sometimes();
        let problem = Problem::shared(objective(dice), cost(dice)).unwrap();
        let method = Method::ALL[dice.below(Method::ALL.len())];
        let solution = problem.solve(Goal::TargetShare(1.0), &Options::new(method)).unwrap();
        let reaches = problem.evaluate(&solution.selected).unwrap().reaches(solution.target.unwrap());
        assert!(reaches || method == Method::Bisection, "{solution:?}");
    });
}

#[test]
fn a_set_has_one_value_and_one_cost() {
    for_seeds(500, |dice| {
        dice.widen_sometimes();
        let (problem, mut set) =
            (Problem::shared(objective(dice), cost(dice)).unwrap(), dice.subset(ITEMS, 0.7));
        let ascending = problem.evaluate(&set).unwrap();
        set.shuffle(&mut dice.random);
        let shuffled = problem.evaluate(&set).unwrap();
        assert_eq!((shuffled.value, shuffled.cost), (ascending.value, ascending.cost));
        assert_eq!(
            (problem.objective().value(&set), problem.cost().value(&set)),
            (ascending.value, ascending.cost)
        );
    });
}

#[test]
fn the_frontiers_miss_no_better_set() {
    for_seeds(500, |dice| {
        let Case { problem, sets } = Case::draw(dice);
        let (frontier, error) =
            (problem.exact_frontier().unwrap(), problem.objective().error_bound(ITEMS).arithmetic);
        for set in &sets {
            let matches = |best: &Evaluation| {
                best.cost <= set.cost * (1.0 + 1e-10) && best.value + error >= set.value * (1.0 - 1e-10)
            };
            assert!(frontier.iter().any(matches), "{set:?}");
        }
        let greedy =
            problem.frontier(None, &Options::default()).map_or(Vec::new(), |frontier| frontier.points);
        for point in greedy.iter().skip(problem.included().len()) {
            let best = sets
                .iter()
                .filter(|set| set.cost <= point.step.cost)
                .map(|set| set.value)
                .fold(0.0, f64::max);
            assert!(point.upper_bound.unwrap() >= best * (1.0 - 1e-14), "{point:?} {best}");
        }
    });
}

#[test]
fn nothing_is_assumed_of_undeclared_functions() {
    for_seeds(500, |dice| {
        // Any numbers at all: adding an item may lower the value and the cost.
        let [values, costs] = [(); 2].map(|()| {
            (0..1 << ITEMS)
                .map(|_| [dice.below(50) as f64, 1e20][usize::from(dice.chance(0.1))])
                .collect::<Vec<_>>()
        });
        let look_up =
            |table: Vec<f64>| move |set: &[usize]| table[set.iter().map(|item| 1 << item).sum::<usize>()];
        let problem =
            Problem::new(objective::FromFn::new(ITEMS, look_up(values)), cost::FromFn::new(look_up(costs)))
                .unwrap();
        let case = Case::new(problem.include(dice.subset(ITEMS, 0.1)).unwrap());
        let witness = &case.sets[dice.below(case.sets.len())];
        let goal = if dice.chance(0.5) { Goal::Budget(witness.cost) } else { Goal::Target(witness.value) };
        let exact = case.problem.solve(goal, &Options::new(Method::Exact)).unwrap();
        assert!(exact.optimal);
        case.assert_true(goal, witness, &exact);
        let frontier = case.problem.exact_frontier().unwrap();
        assert!(frontier.iter().any(|best| best.cost <= witness.cost && best.value >= witness.value));
        match case.problem.solve(goal, &Options::new(Method::Greedy)) {
            Ok(greedy) => assert_eq!((greedy.gap, greedy.guarantee), (None, None)),
            Err(error) => assert_eq!(error, Error::NotFound),
        }
    });
}

#[test]
fn an_answer_that_beats_its_bound_withdraws_it() {
    let squares = objective::FromFn::new(20, |set| (set.len() * set.len()) as f64).submodular();
    let solution = Problem::new(squares, Count).unwrap().maximize(5.0, &Options::default()).unwrap();
    assert_eq!((solution.upper_bound, solution.guarantee, solution.optimal), (None, None, false));
    assert!(solution.notes[0].contains("not submodular"));
}

#[test]
fn a_huge_item_does_not_hide_that_the_target_needs_it() {
    for (values, target) in [([1e6, 1.0 - 1e-11], 1.0), ([1e16, 1.5], 2.0)] {
        let problem =
            Problem::new(Modular::new(values.into()).unwrap(), Linear::new(vec![10.0, 1.0]).unwrap())
                .unwrap();
        assert_eq!(problem.minimize_cost(target, &Options::new(Method::Greedy)).unwrap().selected, [0]);
    }
}

#[test]
fn the_log_determinant_is_within_its_stated_error() {
    for_seeds(500, |dice| {
        // By Sylvester's identity the determinant is one of order 3, which whole numbers give exactly.
        let rows: Vec<i128> = (0..3 * 40).map(|_| 5 + dice.below(3) as i128).collect();
        let (power, set) = (dice.below(26), dice.subset(40, 0.5));
        let entry = |a: usize, b: usize| {
            i128::from(a == b)
                + (set.iter().map(|i| rows[3 * i + a] * rows[3 * i + b]).sum::<i128>() << power)
        };
        let term = |a: usize| {
            entry(0, a)
                * (entry(1, (a + 1) % 3) * entry(2, (a + 2) % 3)
                    - entry(1, (a + 2) % 3) * entry(2, (a + 1) % 3))
        };
        let exact = ((0..3).map(term).sum::<i128>() as f64).ln();
        let vectors = Matrix::new(rows.iter().map(|&x| x as f64).collect::<Vec<_>>(), 40, 3).unwrap();
        let objective =
            LogDeterminant::from_vectors(&vectors, Similarity::Dot, 0.5_f64.powi(power as i32)).unwrap();
        assert!((objective.value(&set) - exact).abs() <= objective.error_bound(set.len()).arithmetic / 3.0);
    });
}

#[test]
fn bounds_allow_for_similarities_in_single_precision() {
    for_seeds(4, |dice| {
        let numbers: Vec<f32> = (0..2100 * 8).map(|_| dice.random.random_range(-1.0..1.0)).collect();
        let dot = |a: usize, b: usize| {
            (0..8).map(|k| f64::from(numbers[8 * a + k]) * f64::from(numbers[8 * b + k])).sum::<f64>()
        };
        let objective =
            FacilityLocation::from_vectors(Vectors::new(Matrix::new(&numbers[..], 2100, 8).unwrap()))
                .unwrap();
        let best = Problem::new(objective, Count).unwrap().maximize(1.0, &Options::default()).unwrap();
        let item = best.selected[0];
        let exact: f64 =
            (0..2100).map(|j| (dot(item, j) / (dot(item, item) * dot(j, j)).sqrt()).max(0.0)).sum();
        assert!((exact..exact * (1.0 + 1e-5)).contains(&best.upper_bound.unwrap()));
        assert_eq!(best.stop_reason, StopReason::Precision);
    });
}

#[test]
fn numbers_at_the_ends_of_the_range_prove_nothing_false() {
    let values = |values: &[f64]| Modular::new(values.to_vec()).unwrap();
    // Every ratio of value to cost overflows.
    let problem =
        Problem::new(values(&[1e197, 1e197, 1e197, 1e200]), Linear::new(vec![1e-200; 4]).unwrap()).unwrap();
    assert_eq!(problem.minimize_cost(1e200, &Options::new(Method::Bisection)).unwrap().guarantee, None);

    // The slope of the cost's tangent does.
    let cost = Power::new(vec![1e-154, 2e-154, 3e-154], 2.0).unwrap().with_scale(1e308).unwrap();
    let best =
        Problem::new(values(&[1.0, 3.0, 4.0]), cost).unwrap().maximize(16.5, &Options::default()).unwrap();
    assert_eq!((best.value, best.optimal), (5.0, true));

    let tiny = Vectors::new(Matrix::new(vec![1e-170, 0.0, 0.0, 1e-170], 2, 2).unwrap());
    assert!((FacilityLocation::from_vectors(tiny).unwrap().value(&[0, 1]) - 2.0).abs() < 1e-12);

    let cut = GraphCut::from_similarity(Matrix::new(vec![0.7], 1, 1).unwrap(), 0.999_999).unwrap();
    assert!(Problem::new(cut, Count).unwrap().solve(Goal::TargetShare(1.0), &Options::default()).is_ok());
}

#[test]
fn a_set_at_the_very_edge_of_the_target_is_judged_as_the_last_check_judges_it() {
    for_seeds(2000, |dice| {
        // Without the last item, the value is within a few roundings of the lowest that reaches 100%.
        let mut part = || {
            let values = vec![dice.random.random_range(1.0..2.0), dice.random.random_range(1.0..2.0)];
            let edge = 1e-12 * (values[0] + values[1]);
            (0.3, Arc::new(Modular::new([values, vec![edge]].concat()).unwrap()) as Arc<dyn Objective>)
        };
        let problem = Problem::new(Mixture::new(vec![part(), part()]).unwrap(), Count).unwrap();
        for method in [Method::Greedy, Method::Exact] {
            problem.solve(Goal::TargetShare(1.0), &Options::new(method)).unwrap();
        }
    });
}
