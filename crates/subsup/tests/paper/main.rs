//! The claims of Srivastava and Teng, "Submodular Maximization under Supermodular Constraint: Greedy
//! Guarantees", against brute force: those that hold, those that do not, and the paper's models.

mod brute;
mod corrections;
mod debate;
mod instances;
mod theorems;

use subsup::{Method, Options, Overflow};

/// Room for rounding in a comparison.
const SLACK: f64 = 1e-9;

fn greedy(overflow: Overflow) -> Options {
    let mut options = Options::new(Method::Greedy);
    options.overflow = overflow;
    options
}

#[track_caller]
fn assert_near(found: f64, expected: f64, distance: f64) {
    assert!((found - expected).abs() <= distance, "{found} is not within {distance} of {expected}");
}
