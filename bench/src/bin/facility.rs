//! Greedy facility location on a dense matrix, against one single-threaded pass over that matrix.

use subsup::cost::Count;
use subsup::objective::FacilityLocation;
use subsup::{Matrix, Method, Options, Problem, Result};
use subsup_bench::{at_most, fastest, gaussian_vectors};

const ROWS: usize = 10_000;
const COLUMNS: usize = 64;
const PICKS: f64 = 500.0;

fn cosines(mut vectors: Vec<f32>) -> Vec<f32> {
    for vector in vectors.chunks_mut(COLUMNS) {
        let length = dot(vector, vector).sqrt();
        vector.iter_mut().for_each(|x| *x /= length);
    }
    let rows = || vectors.chunks(COLUMNS);
    rows().flat_map(|a| rows().map(|b| dot(a, b).max(0.0))).collect()
}

fn dot(a: &[f32], b: &[f32]) -> f32 {
    let mut lanes = [0.0; 16];
    for (a, b) in a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0) {
        (0..16).for_each(|lane| lanes[lane] += a[lane] * b[lane]);
    }
    lanes.iter().sum()
}

/// The yardstick: a vectorised `f32` sum, which runs at the speed of memory.
fn pass(matrix: &[f32]) -> f32 {
    let mut lanes = [0.0; 32];
    matrix.as_chunks::<32>().0.iter().for_each(|chunk| (0..32).for_each(|lane| lanes[lane] += chunk[lane]));
    lanes.iter().sum()
}

fn main() -> Result<()> {
    let matrix = cosines(gaussian_vectors(ROWS, COLUMNS, 50, 1.0));
    let solve = |method| {
        let objective = FacilityLocation::from_similarity(Matrix::new(&matrix[..], ROWS, ROWS)?)?;
        Problem::new(objective, Count)?.maximize(PICKS, &Options::new(method))
    };
    let (one_pass, _) = fastest(7, || pass(&matrix));
    println!("one pass: {one_pass:.4} s");
    let mut seconds = Vec::new();
    for method in [Method::Greedy, Method::Auto] {
        let (time, solution) = fastest(7, || solve(method));
        let solution = solution?;
        println!(
            "{method}: {time:.4} s, value {:.2}, gap {:.2}%",
            solution.value,
            100.0 * solution.gap.unwrap_or(1.0)
        );
        seconds.push(time);
    }
    at_most("greedy, input checks included, in passes", seconds[0] / one_pass, 7.0);
    at_most("auto over greedy", seconds[1] / seconds[0], 5.0);
    Ok(())
}
