//! Whether the features in a sparse file stay sparse.

use subsup_files::{Error, Links, Opened, Result, SparseMatrix, Warnings};

use super::{ObjectiveKind, SampleOptions, Scaling};

/// The share of entries up to which sparse vectors are compared faster than dense ones.
const MOST_FILLED: f64 = 0.1;

/// The features, if the file is sparse and they are best left so. The core takes no negative entry.
pub(super) fn read(
    opened: &Opened,
    options: &SampleOptions,
    warnings: &Warnings,
) -> Result<Option<subsup::Sparse<'static>>> {
    if !options.is_by_product()
        || options.objective != ObjectiveKind::FacilityLocation
        || options.scaling != Scaling::None
    {
        return Ok(None);
    }
    let Some(SparseMatrix { entries: Links { offsets, targets, values }, columns, .. }) =
        opened.sparse(warnings)?
    else {
        return Ok(None);
    };
    let cells = (offsets.len() - 1) as f64 * columns as f64;
    if values.is_empty()
        || values.len() as f64 > MOST_FILLED * cells
        || values.iter().any(|&value| value < 0.0)
    {
        return Ok(None);
    }
    subsup::Sparse::from_csr_values(columns, offsets, targets, values).map(Some).map_err(Error::new)
}
