//! Users' tables and arrays, read as people really save them, and refused clearly otherwise.
//!
//! This crate is internal to the `subsup` command and the Python package: any release may change its interface.
//!
//! One [`Table`] reads every tabular format. Each [`Error`] names the file, the place and the cause.
//!
//! ```
//! use subsup_files::{Ids, ReadOptions, Table, Warnings};
//!
//! let file = "Sites in 2024\n\nSite;Price\n007;1.250,50 €\nharbour;80 €\n";
//! let (options, warnings) = (ReadOptions::default(), Warnings::default());
//! let mut table = Table::from_bytes("sites.csv", file.into(), &options, &["site", "price"], &warnings)?;
//! let (site, price) = (table.column("site")?, table.column("price")?);
//!
//! let (mut sites, mut prices) = (Ids::new(), Vec::new());
//! while let Some(row) = table.next_row()? {
//!     sites.add_unique(&row, site)?;
//!     prices.push(row.non_negative(price)?);
//! }
//! assert_eq!((sites.name(0), prices), ("007", vec![1250.5, 80.0]));
//! # Ok::<(), subsup_files::Error>(())
//! ```

mod error;
mod ids;
mod input;
mod job;
pub mod limits;
mod links;
mod matrix;
mod memory;
mod names;
mod output;
pub mod place;
pub mod problem;
pub mod result;
pub mod sample;
mod table;
pub mod team;

pub use error::{Error, Place, Result, Warnings};
pub use ids::Ids;
pub use input::{Archive, Format, read_text, resolve_path};
pub use job::Input;
pub use links::{LinkColumns, Links, read_links, read_pairs};
pub use matrix::{Floats, Matrix, Precision};
pub use memory::require_memory;
pub use names::nearest;
pub use output::{check_output, csv_cell, terminal_text, write_file};
pub use table::{Column, DecimalMark, ReadOptions, Row, Table, Values};
