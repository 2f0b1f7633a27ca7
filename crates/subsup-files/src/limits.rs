//! The limits on input. Each is far above real files, and well below what would exhaust memory.

use crate::memory::size;
use crate::{Error, Result};

/// The most bytes in one row of a text table.
pub const LINE_BYTES: usize = 16 << 20;

/// The most columns in a table.
pub const COLUMNS: usize = 100_000;

/// The most files in a folder that is read as one table.
pub(crate) const PARTS: usize = 100_000;

/// The most levels of nesting in JSON and in a Parquet schema.
pub const NESTING: usize = 100;

/// The most bytes in what is held in memory whole: a document, a member of a zip file, standard input.
pub(crate) const WHOLE_BYTES: u64 = 4 << 30;

/// Compressed data may always unpack to this many bytes.
pub const UNPACKED_BYTES: u64 = 32 << 20;

/// Beyond [`UNPACKED_BYTES`], compressed data may unpack to this multiple of its packed size.
pub(crate) const UNPACKED_RATIO: u64 = 200;

/// The most rows above the header that are searched without the option `header_row`.
pub(crate) const TITLE_ROWS: usize = 100;

pub(crate) fn check_unpacked(packed: u64, unpacked: u64) -> Result<()> {
    if unpacked <= UNPACKED_BYTES.max(packed.saturating_mul(UNPACKED_RATIO)) {
        return Ok(());
    }
    Err(Error::new(format!(
        "{} of compressed data unpack to {}, beyond the limit of {UNPACKED_RATIO} times the packed size; \
         if the file is sound, unpack it or save it without compression",
        size(packed),
        size(unpacked),
    )))
}

pub(crate) fn too_many_columns() -> Error {
    Error::new(format!("more columns than the limit of {COLUMNS}; save a wide matrix as .npy"))
}

pub(crate) fn line_too_long() -> Error {
    Error::new(format!("the line is longer than the limit of {}", size(LINE_BYTES as u64)))
}

pub(crate) fn nested_too_deeply() -> Error {
    Error::new(format!("nested more deeply than the limit of {NESTING} levels"))
}
