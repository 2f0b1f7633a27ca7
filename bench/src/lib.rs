//! What the benchmarks share: synthetic data, timing, and the line that compares a figure with its target.

use std::time::Instant;

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;

/// A seeded generator.
pub fn random(seed: u64) -> Pcg64Mcg {
    Pcg64Mcg::seed_from_u64(seed)
}

/// `rows` vectors around `clusters` standard Gaussian centres, with Gaussian noise of size `spread`.
/// With no clusters they are noise alone.
pub fn gaussian_vectors(rows: usize, columns: usize, clusters: usize, spread: f32) -> Vec<f32> {
    let mut random = random(1);
    let centres: Vec<f32> = (0..clusters * columns).map(|_| random.sample(StandardNormal)).collect();
    let mut vectors = Vec::with_capacity(rows * columns);
    for _ in 0..rows {
        let centre = random.random_range(0..clusters.max(1)) * columns;
        for column in 0..columns {
            let noise: f32 = random.sample(StandardNormal);
            vectors.push(centres.get(centre + column).unwrap_or(&0.0) + spread * noise);
        }
    }
    vectors
}

/// The shortest of `runs` runs of `work`, in seconds, and its last result.
pub fn fastest<T>(runs: usize, mut work: impl FnMut() -> T) -> (f64, T) {
    let mut timed = || {
        let start = Instant::now();
        let result = std::hint::black_box(work());
        (start.elapsed().as_secs_f64(), result)
    };
    let earlier = (1..runs).map(|_| timed().0).fold(f64::INFINITY, f64::min);
    let (seconds, result) = timed();
    (seconds.min(earlier), result)
}

/// Prints a figure that should not be above its target.
pub fn at_most(what: &str, figure: f64, target: f64) {
    println!("{what}: {figure:.2} (target: at most {target}; {})", verdict(figure <= target));
}

/// Prints a figure that should not be below its target.
pub fn at_least(what: &str, figure: f64, target: f64) {
    println!("{what}: {figure:.2} (target: at least {target}; {})", verdict(figure >= target));
}

fn verdict(met: bool) -> &'static str {
    if met { "met" } else { "MISSED" }
}
