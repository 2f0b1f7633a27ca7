//! File formats: tables, arrays, geodata and evaluation logs. This crate knows no problem and no solver.
//!
//! This crate is internal to the `subsup` command and the Python package: any release may change its interface.
//!
//! One [`Table`] reads every tabular format. Each [`Error`] names the file, the line and the cause.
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

mod account;
mod error;
mod escape;
pub mod geo;
mod ids;
mod input;
pub mod json;
pub mod limits;
mod links;
pub mod logs;
mod matrix;
mod memory;
pub mod names;
mod options;
mod output;
mod pairs;
mod reader;
mod row_ids;
mod table;
mod warnings;

pub use account::{Account, Accounts};
pub use error::{Error, Location, Result, listed, quoted};
pub use escape::{csv_cell, terminal_text};
pub use ids::{Ids, canonical};
pub use input::{Archive, Format, read_document, read_text, resolve_path};
pub use links::{LinkColumns, Links, read_links, read_links_where};
pub use matrix::{Floats, Matrix, Precision, SparseMatrix};
pub use memory::{require_memory, reserve};
pub use names::nearest;
pub use options::{DecimalMark, ReadOptions, TextOrInteger};
pub use output::{check_output, write_file};
pub use pairs::read_pairs;
pub use reader::{Input, Opened, Reader};
pub use row_ids::{RowIds, holds_ids, leading_names};
pub use table::{Column, Field, Row, Table, Values, check_table_format, write_table};
pub use warnings::Warnings;
