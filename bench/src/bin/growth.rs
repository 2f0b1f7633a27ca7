//! How the time grows with ten times the items, on input that is hard for lazy greedy. The picks grow
//! tenfold too. An argument runs only the cases whose names contain it.

use rand::RngExt;
use rand::seq::index::sample;
use subsup::cost::{Coordination, Count, Linear, Power, Product, Sum};
use subsup::objective::{Concave, Coverage, FacilityLocation, FeatureBased};
use subsup::{Cost, Goal, Groups, Matrix, Method, Objective, Options, Problem, Result, Solution, Sparse};
use subsup_bench::{at_most, fastest, random};

const ITEMS: [usize; 2] = [3_000, 30_000];

/// A problem, with its goal and the method to time.
type Case = Result<(Problem<'static>, Goal, Method)>;

/// Makes a case with this many items.
type Maker = fn(usize) -> Case;

fn uniform(seed: u64, count: usize, low: f64, high: f64) -> Vec<f64> {
    let mut random = random(seed);
    (0..count).map(|_| random.random_range(low..high)).collect()
}

/// The numbers 1, 2 and 3, at random.
fn few(seed: u64, count: usize) -> Vec<f64> {
    uniform(seed, count, 1.0, 4.0).into_iter().map(f64::floor).collect()
}

/// Random sets of eight, which repeat after `distinct` rows.
fn sets(items: usize, distinct: usize, targets: usize) -> Result<Coverage<'static>> {
    let row = |item: usize| sample(&mut random((item % distinct) as u64), targets, 8).into_iter();
    Ok(Coverage::new(Sparse::from_rows(targets, (0..items).map(|item| row(item).map(|j| j as u32)))?))
}

/// Uniform numbers, which repeat after `distinct` rows.
fn rows(items: usize, distinct: usize, columns: usize) -> Result<Matrix<'static>> {
    let entries = uniform(1, distinct * columns, 0.0, 1.0).into_iter().cycle().take(items * columns);
    Matrix::new(entries.collect::<Vec<_>>(), items, columns)
}

fn features(items: usize, distinct: usize) -> Result<FeatureBased<'static>> {
    FeatureBased::new(rows(items, distinct, 32)?, Concave::Sqrt)
}

fn prices(items: usize) -> Result<Linear> {
    Linear::new(uniform(2, items, 1.0, 10.0))
}

fn one_of_five(items: usize, targets: usize, cost: impl Cost + 'static) -> Case {
    let groups = Groups::from_labels((0..items).map(|item| (item / 5).to_string())).limit_each(1, Some(1))?;
    let problem = Problem::new(sets(items, items, targets)?, cost)?.with_groups(groups)?;
    Ok((problem, Goal::TargetShare(0.8), Method::Auto))
}

fn nearly_all(objective: impl Objective + 'static, cost: impl Cost + 'static) -> Case {
    Ok((Problem::new(objective, cost)?, Goal::TargetShare(0.98), Method::Greedy))
}

/// The budget is the cost of the first tenth of the items.
fn a_tenth(objective: impl Objective + 'static, cost: impl Cost + 'static) -> Case {
    let budget = cost.value(&(0..objective.items() / 10).collect::<Vec<_>>());
    Ok((Problem::new(objective, cost)?, Goal::Budget(budget), Method::Greedy))
}

/// Nearly all gains stay at 8.
fn tied(items: usize, cost: impl Cost + 'static) -> Case {
    a_tenth(sets(items, items, 20 * items)?, cost)
}

fn measure((problem, goal, method): (Problem<'_>, Goal, Method)) -> Result<(f64, Solution)> {
    let runs = if method == Method::Auto { 2 } else { 5 };
    let (seconds, solution) = fastest(runs, || problem.solve(goal, &Options::new(method)));
    Ok((seconds, solution?))
}

/// Prints the growth of the whole time, and of greedy's own where a search follows it.
fn report(name: &str, (small, few): (f64, Solution), (large, many): (f64, Solution)) {
    let times = format!("{:.1} and {:.1} ms", 1e3 * small, 1e3 * large);
    let picks = format!("{} and {} picks", few.selected.len(), many.selected.len());
    at_most(&format!("{name} ({times}; {picks})"), large / small, 15.0);
    if many.stats.phases.len() > 1 {
        let [small, large] = [few, many].map(|solution| solution.stats.phases[0].time.as_secs_f64());
        at_most("  before the search", large / small, 15.0);
    }
}

fn main() -> Result<()> {
    let cases: [(&str, Maker); 16] = [
        ("one of five, by count", |n| one_of_five(n, n, Count)),
        ("one of five, priced", |n| one_of_five(n, n, prices(n)?)),
        ("one of five, priced and tight", |n| one_of_five(n, 13 * n / 10, prices(n)?)),
        ("98% of features, by count", |n| nearly_all(features(n, n)?, Count)),
        ("98% of features, priced", |n| nearly_all(features(n, n)?, prices(n)?)),
        ("identical rows, facility location", |n| {
            a_tenth(FacilityLocation::from_similarity(rows(n, 100, 500)?)?, Count)
        }),
        ("identical rows, coverage", |n| a_tenth(sets(n, 100, 300)?, Count)),
        ("identical rows, coverage, per pair", |n| {
            a_tenth(sets(n, n / 10, n)?, Sum::default().plus(Count).plus(Coordination::new(0.1)?))
        }),
        ("identical rows, features", |n| a_tenth(features(n, 20)?, Count)),
        ("identical rows, features, all alike", |n| a_tenth(features(n, 1)?, Count)),
        ("identical rows, features, priced", |n| a_tenth(features(n, 20)?, prices(n)?)),
        ("tied gains, power of three loads", |n| tied(n, Power::new(few(2, n), 1.5)?)),
        ("tied gains, power of near loads", |n| tied(n, Power::new(uniform(2, n, 1.0, 1.1), 1.5)?)),
        ("tied gains, product of three rates", |n| tied(n, Product::new(few(2, n), few(3, n))?)),
        ("tied gains, product of near rates", |n| {
            tied(n, Product::new(uniform(2, n, 1.0, 1.1), uniform(3, n, 1.0, 1.1))?)
        }),
        ("tied gains, product of spread rates", |n| {
            tied(n, Product::new(uniform(2, n, 1.0, 10.0), uniform(3, n, 1.0, 10.0))?)
        }),
    ];
    let filter = std::env::args().nth(1).unwrap_or_default();
    for (name, case) in cases.into_iter().filter(|(name, _)| name.contains(&filter)) {
        report(name, measure(case(ITEMS[0])?)?, measure(case(ITEMS[1])?)?);
    }
    if "curves".contains(&filter) {
        let matrix = rows(100_000, 100_000, 100)?;
        let time = |concave| -> Result<f64> {
            let problem = Problem::new(FeatureBased::new(matrix.clone(), concave)?, Count)?;
            Ok(measure((problem, Goal::Budget(500.0), Method::Greedy))?.0)
        };
        let roots = time(Concave::Sqrt)?;
        for concave in [Concave::Log1p, Concave::Saturating] {
            println!("{concave:?} over square roots ({roots:.2} s): {:.2}", time(concave)? / roots);
        }
    }
    Ok(())
}
