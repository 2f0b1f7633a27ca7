//! A problem whose items have names, and the TOML file that describes one.
//!
//! ```no_run
//! use subsup_files::Warnings;
//! use subsup_jobs::problem::{LoadOptions, NamedProblem};
//! use subsup_jobs::result::Answer;
//!
//! let named = NamedProblem::load("problem.toml", &LoadOptions::default(), &Warnings::default())?;
//! let solution = named.problem.solve(named.goal.expect("the file has a budget"), &Default::default())?;
//! println!("{}", Answer::new(&named, &solution).to_json());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod conditions;
mod cost;
mod data;
mod document;
mod facility;
mod file;
mod grid;
mod influence;
mod keys;
mod loader;
mod named;
mod network;
mod objective;
mod options;
mod shortfall;
mod weights;

pub use data::{Numbers, with};
pub use file::schema;
pub use named::{CostPart, NamedProblem, Units};
pub use objective::{DEFAULT_SHARE, ObjectiveKeys};
pub use options::{LoadOptions, SizeOptions};
