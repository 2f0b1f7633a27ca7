//! Bounds by Lagrangian relaxation (Geoffrion, "Lagrangean Relaxation for Integer Programming", 1974).
//!
//! Multipliers pick a [`Plane`] above the objective and one below the cost. On those planes the
//! problem is a fractional knapsack, which the [`Bounder`] solves. Limits that it cannot keep are
//! dualised, as *tolls*. The [`Volume`] algorithm moves the multipliers to tighten that bound.

mod bounder;
mod cliques;
mod core;
mod knapsack;
mod plane;
mod subproblem;
mod tolls;
mod volume;

pub(super) use bounder::Bounder;
pub(super) use plane::Plane;
pub(super) use subproblem::Subproblem;
pub(super) use volume::Volume;
