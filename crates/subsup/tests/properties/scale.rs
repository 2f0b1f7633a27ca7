//! Facility location from vectors, on its three paths.

use std::sync::Arc;

use rand::RngExt;
use subsup::cost::{Count, Linear};
use subsup::objective::{FacilityLocation, Mixture, Modular, Scale, Similarity, Vectors};
use subsup::{Error, Goal, Groups, Matrix, Method, Objective, Options, Problem, with_threads};

use crate::instance::{Dice, close, for_seeds};

const COLUMNS: usize = 12;

fn points(dice: &mut Dice, rows: usize) -> Matrix<'static> {
    let numbers: Vec<f64> = (0..rows * COLUMNS).map(|_| dice.random.random_range(-1.0..1.5)).collect();
    Matrix::new(numbers, rows, COLUMNS).unwrap()
}

fn similarity(kind: Similarity, (a, i): (&Matrix, usize), (b, j): (&Matrix, usize)) -> f64 {
    let over =
        |term: &dyn Fn(f64, f64) -> f64| (0..COLUMNS).map(|k| term(a.get(i, k), b.get(j, k))).sum::<f64>();
    match kind {
        Similarity::Cosine => {
            (over(&|x, y| x * y) / (over(&|x, _| x * x) * over(&|_, y| y * y)).sqrt()).max(0.0)
        }
        Similarity::Dot => over(&|x, y| x * y).max(0.0),
        _ => (-over(&|x, y| (x - y) * (x - y)) / 8.0).exp(),
    }
}

const KINDS: [Similarity; 3] =
    [Similarity::Cosine, Similarity::Dot, Similarity::Gaussian { bandwidth: Some(2.0) }];

#[test]
fn the_held_and_the_streamed_matrix_follow_the_formula() {
    for_seeds(12, |dice| {
        let (items, queries, held) = (points(dice, 40), points(dice, 530), points(dice, 2));
        let (kind, weights) = (KINDS[dice.below(3)], (0..530).map(|j| (j % 3) as f64).collect::<Vec<_>>());
        let vectors =
            Vectors::new(items.clone()).similarity(kind).towards(queries.clone()).holding(held.clone());
        let solve = |vectors: Vectors<'static>| {
            let objective =
                FacilityLocation::from_vectors(vectors).unwrap().with_weights(weights.clone()).unwrap();
            let problem = Problem::new(objective, Count).unwrap();
            let greedy = problem.maximize(6.0, &Options::new(Method::Greedy)).unwrap();
            let mut state = problem.objective().state();
            greedy.selected.iter().for_each(|&item| _ = state.add(item));
            let loss = state.remove(greedy.selected[0]);
            assert!(close(greedy.value - loss, problem.objective().value(&greedy.selected[1..])));
            greedy
        };
        let (whole, streamed) = (solve(vectors.clone()), solve(vectors.scale(Scale::Exact).memory_limit(0)));
        assert_eq!(whole.selected, streamed.selected);
        assert!(streamed.guarantee.is_some() && streamed.notes.is_empty());

        let best = |rows: &Matrix, set: &[usize], j| {
            set.iter().map(|&i| similarity(kind, (rows, i), (&queries, j))).fold(0.0, f64::max)
        };
        let added = |j| (best(&items, &whole.selected, j) - best(&held, &[0, 1], j)).max(0.0);
        let value: f64 = (0..530).map(|j| weights[j] * added(j)).sum();
        assert!(close(whole.value, value) && close(streamed.value, value));
    });
}

#[test]
fn the_sampled_path_reports_true_values_and_claims_no_guarantee() {
    for_seeds(3, |dice| {
        let vectors = Vectors::new(points(dice, 3000)).similarity(KINDS[dice.below(3)]);
        let prices: Vec<f64> = (0..3000).map(|_| dice.random.random_range(1.0..2.0)).collect();
        let problem = |vectors| {
            let problem = Problem::new(
                FacilityLocation::from_vectors(vectors).unwrap(),
                Linear::new(prices.clone()).unwrap(),
            );
            problem.unwrap().include([7]).unwrap().exclude(100..2000).unwrap()
        };
        let (whole, sampled) = (problem(vectors.clone()), problem(vectors.memory_limit(1000)));
        let options = Options::new(Method::Greedy);
        let (exact, found) =
            (whole.maximize(60.0, &options).unwrap(), sampled.maximize(60.0, &options).unwrap());
        let scored = whole.evaluate(&found.selected).unwrap();
        assert!(scored.admissible && scored.is_within(60.0) && close(scored.value, found.value));
        assert!(found.value >= 0.98 * exact.value, "{} {}", found.value, exact.value);
        assert!(found.guarantee.is_none() && !found.optimal && found.notes.len() == 1);
        assert!(found.upper_bound.is_none_or(|bound| bound >= whole.objective().total().unwrap()));
        assert_eq!(with_threads(1, || sampled.maximize(60.0, &options)).unwrap().unwrap(), found);

        let cheapest = sampled.solve(Goal::Target(exact.value), &options).unwrap();
        assert!(
            whole.evaluate(&cheapest.selected).unwrap().reaches(exact.value)
                && cheapest.lower_bound.is_none()
        );
        assert!(matches!(sampled.maximize(60.0, &Options::new(Method::Exact)), Err(Error::Unsupported(_))));
    });
}

#[test]
fn a_mixture_with_groups_takes_the_sampled_path_too() {
    for_seeds(1, |dice| {
        let similarity =
            FacilityLocation::from_vectors(Vectors::new(points(dice, 5000)).scale(Scale::Sampled)).unwrap();
        let parts: Vec<(f64, Arc<dyn Objective>)> =
            vec![(1.0, Arc::new(similarity)), (0.1, Arc::new(Modular::new(dice.numbers(5000)).unwrap()))];
        let labels = (0..5000).map(|item| if item < 2 { "rare" } else { "common" });
        let groups = Groups::from_labels(labels).limit("rare", 2, None).unwrap();
        let problem = Problem::new(Mixture::new(parts).unwrap(), Count).unwrap().with_groups(groups).unwrap();
        let mut options = Options::default();
        options.gap = Some(1.0);
        let found = problem.maximize(20.0, &options).unwrap();
        assert!(found.selected.len() == 20 && found.selected.contains(&0) && found.selected.contains(&1));
        assert!(found.notes.len() == 2 && found.notes[0].contains("single precision"));
        assert!(found.notes[1].contains("a sample"));
    });
}

#[test]
fn the_streamed_total_is_the_value_of_all_items_even_with_near_twins() {
    for_seeds(20, |dice| {
        let few = points(dice, 10);
        let twins: Vec<f32> = (0..41 * COLUMNS)
            .map(|k| (few.get(k / COLUMNS % 10, k % COLUMNS) * (1 + k / COLUMNS) as f64) as f32)
            .collect();
        let vectors = Vectors::new(Matrix::new(twins, 41, COLUMNS).unwrap()).memory_limit(0);
        let objective = FacilityLocation::from_vectors(vectors).unwrap();
        assert!((objective.total().unwrap() - objective.value(&(0..41).collect::<Vec<_>>())).abs() < 1e-12);
    });
}

#[test]
fn the_sampled_path_proves_a_gap_where_a_pass_is_affordable() {
    for_seeds(2, |dice| {
        let vectors = Vectors::new(points(dice, 600)).similarity(KINDS[dice.below(3)]);
        let mut options = Options::default();
        options.gap = Some(0.01);
        let [whole, sampled] = [vectors.clone(), vectors.memory_limit(0)].map(|vectors| {
            let problem = Problem::new(FacilityLocation::from_vectors(vectors).unwrap(), Count).unwrap();
            problem.maximize(40.0, &options).unwrap()
        });
        assert!(sampled.gap.unwrap() <= 0.01 && sampled.notes.len() == 1, "{sampled:?}");
        assert!(sampled.upper_bound.unwrap() >= whole.value && whole.upper_bound.unwrap() >= sampled.value);
    });
}

/// Points on a line, whose best picks a dynamic programme finds. They are enough for cores and for lists
/// of nearest items, which the small cases of the other properties never reach.
#[test]
fn bounds_on_cores_and_nearest_items_hold_against_the_optimum_on_a_line() {
    for_seeds(6, |dice| {
        let (count, picks) = (700, 8 + dice.below(80));
        let mut spots: Vec<f64> =
            (0..count).map(|_| dice.below(60).pow(2) as f64 + dice.below(200) as f64).collect();
        spots.sort_by(f64::total_cmp);
        let before: Vec<f64> = (0..=count).map(|end| spots[..end].iter().sum()).collect();
        let to_median = |from: usize, to: usize| {
            let half = (to - from) / 2;
            (before[to] - before[to - half]) - (before[from + half] - before[from])
        };
        let mut least: Vec<f64> = (0..=count).map(|to| to_median(0, to)).collect();
        for _ in 1..picks {
            least = (0..=count)
                .map(|to| (0..=to).map(|from| least[from] + to_median(from, to)).fold(f64::MAX, f64::min))
                .collect();
        }
        let optimum = 4000.0 * count as f64 - least[count];

        let nearness: Vec<f64> =
            spots.iter().flat_map(|a| spots.iter().map(move |b| 4000.0 - (a - b).abs())).collect();
        let objective =
            FacilityLocation::from_similarity(Matrix::new(nearness, count, count).unwrap()).unwrap();
        let best =
            Problem::new(objective, Count).unwrap().maximize(picks as f64, &Options::default()).unwrap();
        assert!(best.stats.history.iter().all(|entry| entry.bound.unwrap() >= optimum));
        assert_eq!((best.value, best.optimal), (optimum, true));
    });
}

#[test]
fn identical_rows_are_served_on_the_sampled_path() {
    let vectors = Vectors::new(Matrix::new(vec![1.0; 6000], 3000, 2).unwrap()).scale(Scale::Sampled);
    let problem = Problem::new(FacilityLocation::from_vectors(vectors).unwrap(), Count).unwrap();
    assert!(close(problem.maximize(20.0, &Options::new(Method::Greedy)).unwrap().value, 3000.0));
}

#[test]
fn copies_of_one_row_do_not_get_lists_of_each_other() {
    for_seeds(1, |dice| {
        // Lists would link 9,000 copies to each other: 81 million links, where 4 million are expected.
        let entry = |at: usize| if at < 9000 * 3 { 1.0 } else { dice.random.random_range(-1.0..1.0) };
        let vectors = Matrix::new((0..10_000 * 3).map(entry).collect::<Vec<f64>>(), 10_000, 3).unwrap();
        let objective = FacilityLocation::from_vectors(Vectors::new(vectors).memory_limit(0)).unwrap();
        let has_lists =
            |set: &[usize]| objective.swapping_state(&subsup::Scope { items: &[], set, work: 0 }).is_some();
        assert!(!has_lists(&(8999..9100).collect::<Vec<_>>()));
    });
}
