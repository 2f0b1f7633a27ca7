//! Writing files and text without harm.

mod escape;
mod file;
pub(crate) mod xlsx;

pub(crate) use escape::steers;
pub use escape::{csv_cell, terminal_text};
pub(crate) use escape::{defused, quoted_cell};
pub use file::{check_output, write_file};
