//! Writing files and text without harm.

mod escape;
mod file;

pub use escape::{csv_cell, terminal_text};
pub use file::{check_output, write_file};
