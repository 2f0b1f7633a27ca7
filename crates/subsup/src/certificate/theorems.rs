//! The paper's bounds, as plain functions.
//!
//! Each gives a share of the optimum that ratio greedy is sure to reach, once the items that break
//! the budget alone are dropped. `spent` is β, the cost of greedy's set over the budget. Curvatures
//! lie from 0 to 1 and may be upper bounds; pass 1 for an objective curvature that is not known.
//!
//! ```
//! use subsup::certificate::theorems::{at_overflow, overflow_factor};
//!
//! // A quadratic cost has curvature 2/3.
//! assert!((at_overflow(2.0 / 3.0, 1.0)? - 0.2835).abs() < 1e-4);
//! assert!((overflow_factor(2.0 / 3.0)? - 4.0).abs() < 1e-12);
//! # Ok::<(), subsup::Error>(())
//! ```

use std::ops::RangeInclusive;

use crate::error::{Error, Result};

fn within(input: &'static str, number: f64, range: RangeInclusive<f64>) -> Result<f64> {
    if range.contains(&number) {
        return Ok(number);
    }
    let end = if *range.end() < f64::MAX { format!("to {}", range.end()) } else { "up".to_owned() };
    Err(Error::invalid(input, format!("{number} is not a number from {} {end}", range.start())))
}

/// 1 − γ.
fn flatness(curvature: f64) -> Result<f64> {
    Ok(1.0 - within("curvature", curvature, 0.0..=1.0)?)
}

/// ln B, where B = (1 − (1−c)(1−γ))^(1/(1−c)) is the share that may be missing at the first overflow.
fn log_missing(curvature: f64, objective_curvature: f64) -> Result<f64> {
    let flatness = flatness(curvature)?;
    let linearity = 1.0 - within("objective_curvature", objective_curvature, 0.0..=1.0)?;
    Ok(if linearity == 0.0 { -flatness } else { (-linearity * flatness).ln_1p() / linearity })
}

/// 1 − eˣ for x ≤ 0, exact near 0 and never −0.
fn reached(log_missing: f64) -> f64 {
    log_missing.exp_m1().abs()
}

/// Any prefix within the budget (β ≤ 1): 1 − e^(−β(1−γ)).
pub fn before_overflow(curvature: f64, spent: f64) -> Result<f64> {
    Ok(reached(-within("spent", spent, 0.0..=1.0)? * flatness(curvature)?))
}

/// The first set to reach the budget: 1 − (1 − (1−c)(1−γ))^(1/(1−c)), which is 1 − e^−(1−γ) at c = 1.
pub fn at_overflow(curvature: f64, objective_curvature: f64) -> Result<f64> {
    Ok(reached(log_missing(curvature, objective_curvature)?))
}

/// The first set to reach the budget costs at most this many budgets: (2−γ)/(1−γ).
pub fn overflow_factor(curvature: f64) -> Result<f64> {
    Ok(1.0 + flatness(curvature)?.recip())
}

/// The paper's Theorem 1, for a first overflow to β ≥ 1: either the set before it reaches the first
/// share, 1 − e^−(1−γ), or the overflowing set reaches the second, 1 − e^(−β(1−γ)). Which is not known.
pub fn either_side_of_overflow(curvature: f64, spent: f64) -> Result<(f64, f64)> {
    let (flatness, spent) = (flatness(curvature)?, within("spent", spent, 1.0..=f64::MAX)?);
    Ok((reached(-flatness), reached(-spent * flatness)))
}

/// Any later set (β ≥ 1): 1 − B·((β+q)/(1+q))^−q with q = (1−γ)/γ, which is 1 − B·e^−(β−1) at γ = 0.
pub fn beyond_overflow(curvature: f64, objective_curvature: f64, spent: f64) -> Result<f64> {
    let beyond = within("spent", spent, 1.0..=f64::MAX)? - 1.0;
    // (β+q)/(1+q) = 1 + γ(β−1).
    let growth = curvature * beyond;
    let decay = flatness(curvature)? * beyond * if growth > 0.0 { growth.ln_1p() / growth } else { 1.0 };
    Ok(reached(log_missing(curvature, objective_curvature)? - decay))
}

/// Any prefix at all, by the strict curvature γ′: 1 − e^(−β(1−γ′)).
pub fn with_strict_curvature(strict_curvature: f64, spent: f64) -> Result<f64> {
    Ok(reached(-within("spent", spent, 0.0..=f64::MAX)? * flatness(strict_curvature)?))
}

/// The better of the last prefix within the budget and the best single item: half of [`at_overflow`].
/// This is not in the paper; it follows from f(Sₖ) ≤ f(Sₖ₋₁) + f(vₖ).
pub fn within_budget(curvature: f64, objective_curvature: f64) -> Result<f64> {
    Ok(at_overflow(curvature, objective_curvature)? / 2.0)
}

/// The dual's pair (share of the target reached, multiple of the least cost paid), for bisection over
/// greedy at its first overflow. `precision` is ε/B*, the bisection's step over the least cost.
pub fn dual(curvature: f64, objective_curvature: f64, precision: f64) -> Result<(f64, f64)> {
    let slack = 1.0 + within("precision", precision, 0.0..=f64::MAX)?;
    Ok((at_overflow(curvature, objective_curvature)?, overflow_factor(curvature)? * slack))
}

/// The bound 2a/(1 + 2a) on the curvature of a cost with [interaction](crate::Cost::interaction) a.
pub fn curvature_from_interaction(interaction: f64) -> Result<f64> {
    let twice = 2.0 * within("interaction", interaction, 0.0..=f64::INFINITY)?;
    Ok(if twice.is_finite() { twice / (1.0 + twice) } else { 1.0 })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn close(found: Result<f64>, expected: f64) {
        assert!((found.clone().unwrap() - expected).abs() < 1e-11, "{found:?} is not {expected}");
    }

    #[test]
    fn they_match_the_formulas() {
        let missing = (1.0 - 0.7 * 0.6_f64).powf(1.0 / 0.7);
        close(at_overflow(0.4, 0.3), 1.0 - missing);
        close(within_budget(0.4, 0.3), (1.0 - missing) / 2.0);
        close(beyond_overflow(0.4, 0.3, 3.0), 1.0 - missing * (4.5 / 2.5_f64).powf(-1.5));
        close(before_overflow(0.4, 0.5), 1.0 - (-0.3_f64).exp());
        close(overflow_factor(0.4), 1.6 / 0.6);
        close(curvature_from_interaction(1.0), 2.0 / 3.0);
    }

    #[test]
    fn they_are_stable_at_their_limits() {
        close(at_overflow(0.0, 0.0), 1.0);
        close(at_overflow(1.0, 0.5), 0.0);
        close(at_overflow(0.5, 1.0 - 1e-15), 1.0 - (-0.5_f64).exp());
        close(beyond_overflow(0.0, 1.0, 2.5), 1.0 - (-2.5_f64).exp());
        close(beyond_overflow(1e-300, 1.0, 2.5), 1.0 - (-2.5_f64).exp());
        close(beyond_overflow(0.0, 0.0, 2.0), 1.0);
        close(beyond_overflow(1.0, 1.0, 9.0), 0.0);
        assert_eq!(overflow_factor(1.0), Ok(f64::INFINITY));
    }

    #[test]
    fn they_refuse_arguments_outside_their_proofs() {
        assert!(before_overflow(0.5, 1.1).is_err());
        assert!(beyond_overflow(0.5, 1.0, 0.9).is_err());
        assert!(at_overflow(f64::NAN, 1.0).is_err());
        assert!(at_overflow(0.5, -0.1).is_err());
    }
}
