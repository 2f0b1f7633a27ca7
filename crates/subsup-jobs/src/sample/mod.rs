//! Which rows represent a table: from features or embeddings to a problem.
//!
//! ```no_run
//! use subsup_files::Warnings;
//! use subsup_jobs::sample::{Dataset, SampleOptions};
//!
//! let data = Dataset::load("texts.parquet".into(), None, &SampleOptions::default(), &Warnings::default())?;
//! let best = data.problem.problem.maximize(100.0, &Default::default())?;
//! data.write_rows(&best.selected, "chosen.parquet")?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod columns;
mod dataset;
mod encoding;
mod features;
mod missing;
mod objective;
mod options;
mod padded;
mod profile;
mod representatives;
mod row_columns;
mod scaling;
mod sparse;

pub use dataset::Dataset;
pub use options::{Missing, ObjectiveKind, SampleOptions, Scaling};
