//! What can be proved: curvatures, the paper's guarantees, and bounds for the instance at hand.
//!
//! The paper is Srivastava and Teng, "Submodular Maximization under Supermodular Constraint: Greedy
//! Guarantees". With h(v|S) = h(S ∪ v) − h(S), objective f, cost g and all items V:
//!
//! - γ = 1 − min g(T)/g(T|S) over g(T) ≥ g(S) is the *curvature* of the cost;
//! - γ′ = 1 − min g(v)/g(v|V − v) is its *strict curvature*, and γ ≤ γ′;
//! - c = 1 − min f(v|V − v)/f(v) is the *objective curvature*.

pub mod theorems;

mod check;
mod curvature;
mod guarantee;

pub use check::{Check, Counterexample, Property, Verdict};
pub(crate) use curvature::CurvatureBounds;
pub use curvature::{Basis, Curvature, Estimate};
pub(crate) use guarantee::Stop;
pub use guarantee::{Guarantee, Rule};
