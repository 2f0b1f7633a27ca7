//! The models of Srivastava and Teng, "Submodular Maximization under Supermodular Constraint: Greedy
//! Guarantees": debating agents, sensors, and the instance that shows greedy's bound to be tight.
//! Each gives a [`Problem`](crate::Problem). A [`Panel`] has the other ways to run a team of agents.

mod debate;
mod holdout;
mod panel;
mod synthetic;
mod tightness;

pub use debate::{Agent, Debate, Rescue, View};
pub use panel::{Advice, Attempts, Estimate, Panel, Performance, Protocol};
pub use synthetic::{synthetic_debate, synthetic_sensors};
pub use tightness::Tightness;
