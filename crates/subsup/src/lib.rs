//! Pick the subset worth most when costs compound, and say how far from the best it can be.
//!
//! A [`Problem`] joins an [`Objective`] with diminishing returns (monotone submodular) to a [`Cost`]
//! that compounds (monotone supermodular). Solving it for a budget or a target gives a [`Solution`]
//! with a proven bound on the optimum.
//!
//! ```
//! use subsup::cost::{Coordination, Linear, Sum};
//! use subsup::objective::Coverage;
//! use subsup::{Options, Problem, Sparse};
//!
//! let reach = Sparse::from_rows(6, [vec![0, 1, 2], vec![2, 3], vec![3, 4, 5]])?;
//! let cost = Sum::default().plus(Linear::new(vec![2.0, 1.0, 2.0])?).plus(Coordination::new(1.0)?);
//! let problem = Problem::new(Coverage::new(reach), cost)?;
//!
//! let best = problem.maximize(5.0, &Options::default())?;
//! assert_eq!((best.value, best.cost, best.optimal), (6.0, 5.0, true));
//! # Ok::<(), subsup::Error>(())
//! ```
//!
//! The greedy rule and its guarantees are those of Srivastava and Teng, "Submodular Maximization
//! under Supermodular Constraint: Greedy Guarantees"; see [`certificate`].

pub mod certificate;
pub mod cost;
pub mod models;
pub mod objective;

mod constraint;
mod data;
mod error;
mod float;
mod kernel;
mod named;
mod numeric;
mod problem;
mod relaxation;
mod solve;
mod state;

pub use constraint::{Conflicts, Groups, Limit, LimitKind, Usage};
pub use cost::Cost;
pub use data::{Matrix, Sparse};
pub use error::{Error, Infeasible, Invalid, Place, Result};
pub use float::Float;
pub use objective::Objective;
pub use problem::{Evaluation, Problem, Step};
#[doc(hidden)]
pub use relaxation::Scope;
pub use solve::{
    Frontier, FrontierPoint, Goal, Improvement, Method, Monitor, Options, Overflow, Phase, PhaseStats,
    Progress, Solution, Stage, Stats, StopReason, gap, with_threads,
};
pub use state::State;
