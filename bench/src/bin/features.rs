//! Lazy greedy on the feature-based objective, against a plain pass over all rows at every pick.

use rand::RngExt;
use subsup::cost::Count;
use subsup::objective::{Concave, FeatureBased};
use subsup::{Matrix, Method, Objective, Options, Problem, Result};
use subsup_bench::{fastest, random};

const ITEMS: usize = 100_000;
const FEATURES: usize = 100;
const PICKS: usize = 500;

fn measure(name: &str, features: &Matrix<'_>, concave: Concave) -> Result<()> {
    let objective = FeatureBased::new(features.clone(), concave)?;
    let (items, mut gains): (Vec<usize>, _) = ((0..ITEMS).collect(), vec![0.0; ITEMS]);
    let (pass, ()) = fastest(5, || objective.state().gains(&items, &mut gains));
    let (seconds, solution) = fastest(3, || {
        let problem = Problem::new(FeatureBased::new(features.clone(), concave)?, Count)?;
        problem.maximize(PICKS as f64, &Options::new(Method::Greedy))
    });
    let solution = solution?;
    println!(
        "{name}, {concave:?}: {seconds:.3} s, or {:.0} passes of {:.1} ms; {} gains; value {:.4}",
        seconds / pass,
        1e3 * pass,
        solution.evaluations,
        solution.value
    );
    Ok(())
}

fn main() -> Result<()> {
    let mut random = random(1);
    let uniform: Vec<f64> = (0..ITEMS * FEATURES).map(|_| random.random()).collect();
    let single: Vec<f32> = uniform.iter().map(|&entry| entry as f32).collect();
    let exponential: Vec<f64> = uniform.iter().map(|entry| -(1.0 - entry).ln()).collect();
    measure("uniform f32", &Matrix::new(single, ITEMS, FEATURES)?, Concave::Sqrt)?;
    measure("exponential f64", &Matrix::new(exponential, ITEMS, FEATURES)?, Concave::Sqrt)?;
    let uniform = Matrix::new(uniform, ITEMS, FEATURES)?;
    [Concave::Sqrt, Concave::Log1p, Concave::Saturating]
        .into_iter()
        .try_for_each(|concave| measure("uniform f64", &uniform, concave))
}
