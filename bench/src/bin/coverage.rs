//! How greedy coverage under a coordination cost scales from 100,000 items to 1,000,000.

use peak_alloc::PeakAlloc;
use rand::RngExt;
use rand::seq::index::sample;
use subsup::cost::{Coordination, Linear, Sum};
use subsup::objective::Coverage;
use subsup::{Goal, Method, Options, Problem, Result, Sparse};
use subsup_bench::{at_most, fastest, random};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const LINKS: usize = 50;
const PICKS: usize = 1000;

/// Returns greedy's seconds, and the most bytes a link that the process held, the input included.
fn measure(items: usize) -> Result<(f64, f64)> {
    let mut random = random(1);
    let mut targets = Vec::with_capacity(items * LINKS);
    for _ in 0..items {
        targets.extend(sample(&mut random, 2 * items, LINKS).into_iter().map(|target| target as u32));
    }
    let prices: Vec<f64> = (0..items).map(|_| random.random_range(1.0..10.0)).collect();
    let problem = || {
        let links =
            Sparse::from_csr(2 * items, (0..=items).map(|item| item * LINKS).collect(), &targets[..])?;
        let cost = Sum::default().plus(Linear::new(prices.clone())?).plus(Coordination::new(0.1)?);
        Problem::new(Coverage::new(links), cost)
    };
    // The budget that buys exactly the wanted number of picks.
    let enough = Goal::Budget(10.0 * PICKS as f64 + 0.05 * (PICKS * PICKS) as f64);
    let budget = problem()?.frontier(Some(enough), &Options::default())?.points[PICKS - 1].step.cost;

    let timed = |method| -> Result<(f64, f64)> {
        HEAP.reset_peak_usage();
        let (seconds, solution) = fastest(5, || problem()?.maximize(budget, &Options::new(method)));
        let (solution, bytes) = (solution?, HEAP.peak_usage() as f64 / targets.len() as f64);
        let (picks, gap) = (solution.selected.len(), 100.0 * solution.gap.unwrap_or(1.0));
        println!(
            "{items} items, {method}: {seconds:.3} s, {picks} picks, gap {gap:.2}%, {bytes:.1} bytes a link"
        );
        Ok((seconds, bytes))
    };
    let (greedy, auto) = (timed(Method::Greedy)?, timed(Method::Auto)?);
    at_most("auto over greedy", auto.0 / greedy.0, 5.0);
    Ok((greedy.0, greedy.1.max(auto.1)))
}

fn main() -> Result<()> {
    let (small, large) = (measure(100_000)?, measure(1_000_000)?);
    at_most("time of ten times the items", large.0 / small.0, 15.0);
    at_most("bytes a link", large.1, 12.0);
    Ok(())
}
