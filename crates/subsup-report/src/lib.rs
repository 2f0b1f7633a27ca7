//! A result as a table for a terminal, as CSV, as a chart and as a report in HTML. Nothing here solves anything.
//!
//! This crate is internal to the `subsup` command and the Python package: any release may change its interface.

mod answer;
pub mod chart;
mod check;
mod compare;
mod convergence;
mod curve;
mod extras;
mod html;
mod jobs;
pub mod layout;
mod limits;
pub mod log;
mod noun;
pub mod number;
mod percentages;
mod steps;
mod summary;
mod survey;

pub use answer::{answer_chart, answer_csv, answer_table};
pub use check::diagnosis_table;
pub use compare::{comparison_chart, comparison_csv, comparison_table};
pub use curve::{curve_chart, curve_csv, curve_table};
pub use extras::{Extras, Section};
pub use html::report;
pub use noun::calling;
pub use survey::{survey_chart, survey_csv, survey_table};
