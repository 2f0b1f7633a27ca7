//! What the caller says about loading, beside the problem file.

use clap::Args;
use serde::Deserialize;
use subsup::objective::Scale;
use subsup_files::ReadOptions;

use crate::Named;
use crate::amounts::parse_bytes;

/// Options that override those of a problem file.
#[derive(Clone, Debug, Default, Args)]
pub struct LoadOptions {
    /// It overrides the top of the problem file, but not a section's own options.
    #[command(flatten)]
    pub reading: ReadOptions,
    /// It overrides `scale` and `memory_limit`.
    #[command(flatten)]
    pub size: SizeOptions,
    /// Whether existing items will be named, whose cells may be empty. The conditions then refuse any others.
    #[arg(skip)]
    pub has_existing: bool,
}

/// What facility location does with more vectors than their matrix of similarities has room for.
#[derive(Clone, Copy, Debug, Default, Args, Deserialize)]
#[command(next_help_heading = "Facility location from vectors")]
pub struct SizeOptions {
    /// Choose on all similarities or on a sample; the reported value is the true one either way
    #[arg(long, value_name = "auto|exact|sampled")]
    pub scale: Option<Named<Scale>>,
    /// The most memory for the matrix of similarities, such as 4GiB [default: 1GiB]
    #[arg(long, value_name = "SIZE", value_parser = parse_bytes)]
    pub memory_limit: Option<usize>,
}
