//! Facility location on distances and on sparse vectors, against brute force.

use rand::RngExt;
use subsup::cost::{Count, Linear};
use subsup::objective::{FacilityLocation, Metric, Scale, Similarity, Vectors};
use subsup::{Error, Goal, Infeasible, Matrix, Method, Objective, Options, Problem, Sparse, with_threads};

use crate::instance::{Dice, close, for_seeds};

type Table = Vec<Vec<f64>>;

fn table(rows: usize, columns: usize, mut entry: impl FnMut(usize) -> f64) -> Table {
    (0..rows).map(|_| (0..columns).map(&mut entry).collect()).collect()
}

fn matrix(rows: &Table, single: bool) -> Matrix<'static> {
    let (numbers, shape) = (rows.concat(), (rows.len(), rows[0].len()));
    match single {
        true => Matrix::new(numbers.iter().map(|&x| x as f32).collect::<Vec<_>>(), shape.0, shape.1),
        false => Matrix::new(numbers, shape.0, shape.1),
    }
    .unwrap()
}

fn distance(metric: Metric, x: &[f64], y: &[f64]) -> f64 {
    let over = |term: &dyn Fn(f64, f64) -> f64| x.iter().zip(y).map(|(&x, &y)| term(x, y)).sum::<f64>();
    match metric {
        Metric::Euclidean => over(&|x, y| (x - y).powi(2)).sqrt(),
        Metric::Manhattan => over(&|x, y| (x - y).abs()),
        Metric::Cosine => match (over(&|x, _| x * x).sqrt(), over(&|_, y| y * y).sqrt()) {
            (0.0, _) | (_, 0.0) => 1.0,
            (a, b) => over(&|x, y| (x / a - y / b).powi(2)) / 2.0,
        },
        // Vincenty's formula for a sphere.
        _ => {
            let [(s1, c1), (s2, c2), (s, c)] = [x[0], y[0], y[1] - x[1]].map(|x| x.to_radians().sin_cos());
            6371.0088 * (c2 * s).hypot(c1 * s2 - s1 * c2 * c).atan2(s1 * s2 + c1 * c2 * c)
        }
    }
}

fn total(distances: &Table, weights: &[f64], held: Option<&[f64]>, set: &[usize]) -> f64 {
    let start = |j: usize| held.map_or(f64::INFINITY, |held| held[j]);
    let nearest = |j: usize| set.iter().map(|&i| distances[i][j]).fold(start(j), f64::min);
    weights.iter().enumerate().map(|(j, weight)| weight * nearest(j)).sum()
}

/// Checks all claims for a budget and for a target, and returns whether the first answer is proved optimal.
fn check(dice: &mut Dice, objective: FacilityLocation<'_>, distances: &Table, held: Option<&[f64]>) -> bool {
    let (items, unit) = (distances.len(), [1.0, 0.1, 0.0][dice.below(3)]);
    let weights: Vec<f64> = distances[0].iter().map(|_| 1.0 + unit * dice.below(5) as f64).collect();
    let prices: Vec<f64> = (0..items).map(|_| 1.0 + dice.below(2) as f64).collect();
    let is_sampled = objective.approximable().is_some();
    let problem =
        Problem::new(objective.with_weights(weights.clone()).unwrap(), Linear::new(prices.clone()).unwrap())
            .unwrap();
    let sets = (usize::from(held.is_none())..1 << items).map(|bits| {
        let set: Vec<usize> = (0..items).filter(|item| bits >> item & 1 == 1).collect();
        (set.iter().map(|&item| prices[item]).sum::<f64>(), total(distances, &weights, held, &set))
    });
    let sets: Vec<(f64, f64)> = sets.collect();
    let budget = 2.0 + dice.below(6) as f64;
    let least = sets.iter().filter(|set| set.0 <= budget).map(|set| set.1).fold(f64::INFINITY, f64::min);
    let same = |a: f64, b: f64| (a - b).abs() <= 1e-10 * a.max(b);

    let mut is_proved = false;
    for method in [Method::Greedy, Method::Auto] {
        let found = problem.maximize(budget, &Options::new(method)).unwrap();
        let own = found.distance.unwrap();
        assert!(same(own, total(distances, &weights, held, &found.selected)), "{found:?}");
        assert_eq!(problem.evaluate(&found.selected).unwrap().distance, Some(own));
        assert!(!found.optimal || own <= least * (1.0 + 2e-9), "{least} {found:?}");
        if let Some(bound) = found.distance_bound {
            assert!((0.0..=least * (1.0 + 1e-10)).contains(&bound), "{least} {found:?}");
            assert_eq!(found.gap, Some(subsup::gap(bound, own)));
            assert!(close(found.stats.history.last().unwrap().best.unwrap(), own));
        }
        assert!(is_sampled || found.distance_bound.is_some());
        is_proved = found.optimal;
    }

    let most = least * [1.0 + 1e-9, 1.0 - 1e-9, 1.3, 1e9][dice.below(4)];
    let cheapest = sets.iter().filter(|set| set.1 <= most).map(|set| set.0).fold(f64::INFINITY, f64::min);
    match problem.minimize_cost(most, &Options::default()) {
        Ok(found) => {
            assert!(found.distance.unwrap() <= most * (1.0 + 1e-12), "{most} {found:?}");
            assert!(found.lower_bound.is_none_or(|bound| bound <= cheapest), "{cheapest} {found:?}");
            assert!(!found.optimal || found.cost == cheapest);
            assert_eq!((found.distance_target, found.distance_bound), (Some(most), None));
        }
        Err(Error::Infeasible(Infeasible::DistanceOutOfReach { .. })) => assert_eq!(cheapest, f64::INFINITY),
        Err(error) => {
            let objective = problem.objective();
            let rounding =
                objective.error_bound(items).data + 1e-12 * objective.total_distance().unwrap().offset();
            assert!(most < least + 4.0 * rounding, "{error}");
        }
    }
    is_proved
}

#[test]
fn claims_on_a_matrix_of_distances_hold() {
    for_seeds(200, |dice| {
        let (items, targets, kind) = (1 + dice.below(10), 1 + dice.below(25), dice.below(5));
        let mut distances = table(items + 1, targets, |_| match kind {
            0 => dice.below(20) as f64,
            1 => dice.random.random_range(0.0..1e-3),
            2 => 3e9 + dice.below(1000) as f64,
            // A stand-in for infinity, beside which the others round away.
            _ if dice.below(4) == 0 => [1e18, 1e7][kind - 3],
            _ => dice.random.random_range(0.0..10.0),
        });
        let held = distances.pop().filter(|_| dice.below(3) == 0);
        let mut objective = FacilityLocation::from_distances(matrix(&distances, false)).unwrap();
        if let Some(held) = &held {
            objective = objective.with_held(held.clone()).unwrap();
        }
        let is_proved = check(dice, objective, &distances, held.as_deref());
        assert!(is_proved || kind > 2);
    });
}

#[test]
fn a_target_is_met_where_what_is_held_is_farther_than_every_item() {
    let objective = FacilityLocation::from_distances(Matrix::new(vec![1.0, 2.0], 2, 1).unwrap()).unwrap();
    let problem = Problem::new(objective.with_held(vec![100.0]).unwrap(), Count).unwrap();
    for (most, cost) in [(2.0, 1.0), (10.0, 1.0), (100.0, 0.0)] {
        let found = problem.minimize_cost(most, &Options::default()).unwrap();
        assert_eq!((found.cost, found.optimal), (cost, true), "{most}");
        assert!(found.distance.unwrap() <= most);
    }
}

/// Points of which some nearly coincide, far from the origin or all over the globe. `f32` holds them exactly.
fn points(dice: &mut Dice, metric: Metric, rows: usize, columns: usize, kind: usize) -> Table {
    let columns = if metric == Metric::Haversine { 2 } else { columns };
    table(rows, columns, |column| {
        let (coarse, fine) = (dice.below(5) as f64 - 2.0, dice.random.random_range(0.0..1.0));
        let number = match (metric, kind) {
            (Metric::Haversine, 0) => coarse * [45.0, 90.0][column],
            (Metric::Haversine, 1) => coarse * [44.0, 90.0][column] + 1e-3 * fine,
            (_, 0) => coarse,
            (_, 1) => 1e3 * coarse + 0.1 * fine,
            _ => 50.0 + fine,
        };
        f64::from(number as f32)
    })
}

#[test]
fn claims_on_vectors_hold_for_each_metric_and_path() {
    for_seeds(200, |dice| {
        let (metric, columns, kind) = (Metric::NAMES[dice.below(4)].1, 1 + dice.below(6), dice.below(3));
        let [items, queries, held] = [9, 20, 2].map(|rows| points(dice, metric, rows, columns, kind));
        let (single, has_queries, has_held) = (dice.below(2) == 0, dice.below(2) == 0, dice.below(3) == 0);
        let mut vectors = Vectors::new(matrix(&items, single)).metric(metric);
        let targets = if has_queries { &queries } else { &items };
        let row = |x: &Vec<f64>| targets.iter().map(|y| distance(metric, x, y)).collect::<Vec<_>>();
        let nearest: Vec<f64> = row(&held[0]).iter().zip(row(&held[1])).map(|(a, b)| a.min(b)).collect();
        if has_queries {
            vectors = vectors.towards(matrix(&queries, single));
        }
        if has_held {
            vectors = vectors.holding(matrix(&held, single));
        }
        // With no memory, vectors of f32 are compared in f32.
        let vectors = match dice.below(3) {
            0 => vectors,
            1 => vectors.memory_limit(0).scale(Scale::Exact),
            _ => vectors.memory_limit(0),
        };
        let objective = FacilityLocation::from_vectors(vectors).unwrap();
        let distances: Table = items.iter().map(row).collect();
        // The formulas differ in their rounding, which matters where the true distance is 0.
        let is_blurred = matches!(metric, Metric::Haversine | Metric::Cosine) && (kind == 0 || columns == 1);
        let offset = objective.total_distance().unwrap().offset();
        for item in 0..items.len() {
            let ones = vec![1.0; targets.len()];
            let own = total(&distances, &ones, has_held.then_some(&nearest), &[item]);
            let allowed = objective.error_bound(1).data + if is_blurred { 1e-10 } else { 0.0 };
            assert!((offset - objective.value(&[item]) - own).abs() <= allowed, "{metric:?} {kind}");
        }
        if !is_blurred {
            check(dice, objective, &distances, has_held.then_some(&nearest));
        }
    });
}

#[test]
fn the_whole_matrix_is_the_streamed_one_on_any_number_of_threads() {
    for_seeds(8, |dice| {
        let metric = Metric::NAMES[dice.below(4)].1;
        let vectors = Vectors::new(matrix(&points(dice, metric, 530, 70, 2), false)).metric(metric);
        let gains = |vectors: &Vectors<'static>| {
            let (objective, mut gains) =
                (FacilityLocation::from_vectors(vectors.clone()).unwrap(), vec![0.0; 530]);
            objective.state().gains(&(0..530).collect::<Vec<_>>(), &mut gains);
            gains
        };
        let whole = gains(&vectors);
        assert_eq!(with_threads(1, || gains(&vectors)).unwrap(), whole);
        assert!(gains(&vectors.memory_limit(0)).iter().zip(whole).all(|(a, b)| close(*a, b)));
    });
}

#[test]
fn a_sampled_frontier_ends_at_its_target_distance() {
    let line: Table = (0..200).map(|at| vec![f64::from(at)]).collect();
    let vectors = Vectors::new(matrix(&line, false)).metric(Metric::Euclidean).scale(Scale::Sampled);
    let problem = Problem::new(FacilityLocation::from_vectors(vectors).unwrap(), Count).unwrap();
    assert!(problem.objective().approximable().is_some());
    let frontier = problem.frontier(Some(Goal::Target(2000.0)), &Options::default()).unwrap();
    let items: Vec<_> = frontier.points.iter().map(|point| point.step.item).collect();
    assert!(problem.evaluate(&items).unwrap().is_as_near_as(2000.0), "{items:?}");
}

#[test]
fn sparse_vectors_give_what_dense_ones_do() {
    for_seeds(40, |dice| {
        let (rows, columns) = ([12, 300][dice.below(2)], [8, 500][dice.below(2)]);
        let [items, queries, held] = [rows, 30, 2].map(|rows| {
            table(rows, columns, |_| {
                if dice.below(columns) < 3 { dice.random.random_range(0.1..2.0) } else { 0.0 }
            })
        });
        let sparse = |rows: &Table| {
            let cells = rows.concat().into_iter().zip(0..).filter(|cell: &(f64, u32)| cell.0 > 0.0);
            let (values, (from, to)): (Vec<_>, (Vec<_>, Vec<_>)) =
                cells.map(|(value, at)| (value, (at / columns as u32, at % columns as u32))).unzip();
            Sparse::from_links(rows.len(), columns, &from, &to, Some(&values)).unwrap()
        };
        let mut both = [Vectors::new(matrix(&items, false)), Vectors::sparse(sparse(&items))];
        if dice.below(2) == 0 {
            let [a, b] = both;
            both = [
                a.towards(matrix(&queries, false)).holding(matrix(&held, false)),
                b.towards_sparse(sparse(&queries)).holding_sparse(sparse(&held)),
            ];
        }
        let (kind, limit) = (dice.below(3), [0, 1 << 30][dice.below(2)]);
        let [dense, sparse] = both.map(|vectors| {
            let vectors = match kind {
                0 => vectors,
                1 => vectors.similarity(Similarity::Dot),
                _ => vectors.metric(Metric::Cosine),
            };
            Problem::new(FacilityLocation::from_vectors(vectors.memory_limit(limit)).unwrap(), Count).unwrap()
        });
        let found = sparse.maximize(4.0, &Options::new(Method::Greedy)).unwrap();
        let set: Vec<usize> = (0..4).collect();
        if let [Some(dense), Some(sparse)] =
            [&dense, &sparse].map(|problem| problem.objective().approximable())
        {
            assert_eq!(dense.alternatives(&set).len(), sparse.alternatives(&set).len());
        }
        let scored = dense.evaluate(&found.selected).unwrap();
        assert!(close(found.value, scored.value));
        assert!(close(found.distance.unwrap_or(0.0), scored.distance.unwrap_or(0.0)));
    });
}

#[test]
fn edges_and_bad_input() {
    let of = |rows: Table| FacilityLocation::from_distances(matrix(&rows, false));
    let problem = Problem::new(of(vec![vec![0.0, 0.0]; 2]).unwrap(), Count).unwrap();
    let found = problem.maximize(2.0, &Options::default()).unwrap();
    assert_eq!((found.selected.len(), found.distance, found.optimal), (1, Some(0.0), true));
    assert_eq!(problem.maximize(0.0, &Options::default()).unwrap().distance, None);
    assert_eq!(problem.minimize_cost(1e6, &Options::default()).unwrap().selected.len(), 1);
    assert!(matches!(problem.solve(Goal::TargetShare(0.9), &Options::default()), Err(Error::Invalid(_))));

    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        let error = of(vec![vec![1.0, 2.0], vec![bad, 3.0]]).err().unwrap().to_string();
        assert!(error.starts_with("distances, row 1, column 0"), "{error}");
    }
    let on_globe = |point: Vec<f64>| {
        let vectors = Vectors::new(matrix(&vec![point], false)).metric(Metric::Haversine);
        FacilityLocation::from_vectors(vectors).err().unwrap().to_string()
    };
    assert!(on_globe(vec![120.0, 30.0]).contains("row 0, column 0: 120 is not a latitude"));
    assert!(on_globe(vec![1.0, f64::NAN]).contains("row 0, column 1"));
    assert!(on_globe(vec![1.0]).contains("2 columns"));
    let words = Vectors::sparse(Sparse::from_rows(2, [[0], [1]]).unwrap());
    assert!(FacilityLocation::from_vectors(words.clone().metric(Metric::Euclidean)).is_err());
    assert!(FacilityLocation::from_vectors(words.towards(matrix(&vec![vec![1.0, 0.0]], false))).is_err());
}
