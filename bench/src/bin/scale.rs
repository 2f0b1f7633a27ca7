//! The sampled path for facility location: its value against exact greedy's, and how it scales.
//!
//! `scale quality` and `scale growth` run one half alone.

use peak_alloc::PeakAlloc;
use subsup::cost::Count;
use subsup::objective::{FacilityLocation, Scale, Vectors};
use subsup::{Matrix, Method, Options, Problem, Result};
use subsup_bench::{at_least, at_most, fastest, gaussian_vectors};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const COLUMNS: usize = 64;

/// The seconds from vectors to selection, and the value reached.
fn select(vectors: &[f32], picks: usize, scale: Scale, method: Method) -> Result<(f64, f64)> {
    let (seconds, solution) = fastest(1, || {
        let vectors = Vectors::new(Matrix::new(vectors, vectors.len() / COLUMNS, COLUMNS)?).scale(scale);
        Problem::new(FacilityLocation::from_vectors(vectors)?, Count)?
            .maximize(picks as f64, &Options::new(method))
    });
    Ok((seconds, solution?.value))
}

fn quality() -> Result<()> {
    for (name, clusters) in [("50 clusters", 50), ("no clusters", 0)] {
        let vectors = gaussian_vectors(50_000, COLUMNS, clusters, 1.0);
        for picks in [100, 1000] {
            let exact = select(&vectors, picks, Scale::Exact, Method::Greedy)?;
            let sampled = select(&vectors, picks, Scale::Auto, Method::Greedy)?;
            println!(
                "50,000 rows, {name}, {picks} picks: exact {:.1} s, sampled {:.1} s",
                exact.0, sampled.0
            );
            at_least("per cent of exact greedy's value", 100.0 * sampled.1 / exact.1, 98.0);
        }
    }
    Ok(())
}

fn growth() -> Result<()> {
    let mut seconds = Vec::new();
    for rows in [100_000, 1_000_000] {
        let vectors = gaussian_vectors(rows, COLUMNS, 50, 1.0);
        HEAP.reset_peak_usage();
        seconds.push(select(&vectors, 1000, Scale::Auto, Method::Auto)?.0);
        println!("{rows} rows, 1000 picks: {:.1} s", seconds[seconds.len() - 1]);
        at_most("peak GB, the vectors included", HEAP.peak_usage() as f64 / 1e9, 2.0);
    }
    at_most("time of ten times the rows", seconds[1] / seconds[0], 15.0);
    Ok(())
}

fn main() -> Result<()> {
    match std::env::args().nth(1).as_deref() {
        Some("quality") => quality(),
        Some("growth") => growth(),
        _ => quality().and_then(|()| growth()),
    }
}
