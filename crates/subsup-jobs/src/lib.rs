//! From files to a problem, and from its solution to a result with all its fields.
//!
//! This crate is internal to the `subsup` command and the Python package: any release may change its interface.
//!
//! A [`Job`] is a [problem file](problem), or the inputs of [`team`], [`place`] or [`sample`]. Each has one struct of
//! options, from which both the command's flags and the parser of Python's arguments are derived.

pub mod amounts;
mod assignments;
pub mod check;
mod choice;
pub mod compare;
pub mod conditions;
mod job;
mod matrix;
pub mod place;
pub mod problem;
pub mod result;
pub mod sample;
pub mod team;
pub mod usage;

pub use assignments::Assignments;
pub use choice::{Choice, Named};
pub use job::{Backdrop, Details, Job, Solved};
