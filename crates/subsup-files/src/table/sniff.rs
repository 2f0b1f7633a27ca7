//! Finds the delimiter of a text table by reading its first rows with each candidate.

use super::delimited::Delimited;
use super::header::{Expected, SAMPLE_ROWS, find_header, first_rows, numbers};
use super::lines::Lines;
use super::record::Record;
use crate::{ReadOptions, Result, limits};

/// Each delimiter in order of preference, and whether it is tried on text in which it does not occur.
///
/// Such text is one column. The last entry keeps a single column of decimal commas whole.
const CANDIDATES: [(u8, bool); 6] =
    [(b'\t', false), (b';', false), (b',', true), (b'|', false), (b' ', false), (b';', true)];

/// How well a delimiter fits. Earlier fields count first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    expected_names: usize,
    /// Whether it gives several cells. Under a wrong delimiter every row is one cell, and so fits the header.
    splits: bool,
    fitting_rows: usize,
}

/// Chooses the delimiter under which the expected names appear and most rows are as wide as the header.
pub(super) fn find_delimiter(lines: &mut Lines, options: &ReadOptions, expected: &Expected) -> Result<u8> {
    let (mut best, mut ambiguity) = (None::<(Score, u8)>, None);
    for (delimiter, may_be_absent) in CANDIDATES {
        let sample = lines.sample(3 * SAMPLE_ROWS)?;
        let occurs = sample.rest().contains(char::from(delimiter));
        if !occurs && !may_be_absent {
            continue;
        }
        let is_commented = sample.rest().starts_with("# ");
        let (rows, error) = first_rows(&mut Delimited { lines: sample, delimiter }, options);
        if let Some(error) = error.filter(|error| error.cause() == limits::too_many_columns().cause())
            && delimiter != b' '
        {
            return Err(error);
        }
        let header = match find_header(&rows, options, expected) {
            Err(error) if error.option() == Some("delimiter") && delimiter != b' ' => {
                ambiguity = Some(error);
                continue;
            }
            Err(_) => continue,
            Ok(header) => header,
        };
        if delimiter == b';' && !occurs && header.matches == 0 {
            continue;
        }
        let width = header.names.len();
        // Spaces are common within cells, so they delimit only on strong evidence.
        let mut data = rows.iter().filter(|row| row.number() >= header.data_from);
        let all_numbers =
            width > 1 && numbers(&rows[rows.len() - 1]) == width && data.all(|row| numbers(row) == width);
        if delimiter == b' ' && header.matches < 2 && !(all_numbers && (header.absent || is_commented)) {
            continue;
        }
        let fits = |row: &&Record| row.width() <= width && width <= row.cells.len();
        let fitting_rows = rows.iter().filter(fits).count();
        // Expected names are also words of prose, in a cell that another delimiter keeps whole.
        if delimiter == b' ' && best.is_some_and(|(best, _)| best.splits && best.fitting_rows > fitting_rows)
        {
            continue;
        }
        let splits = width > 1 || (occurs && rows.iter().all(|row| row.cells.len() > 1));
        let score = Score { expected_names: header.matches, splits, fitting_rows };
        if best.is_none_or(|(best, _)| score > best) {
            best = Some((score, delimiter));
        }
    }
    let has_evidence = best.is_some_and(|(score, _)| score.expected_names > 0 || score.splits);
    match ambiguity {
        Some(error) if !has_evidence => Err(error),
        _ => Ok(best.map_or(b',', |(_, delimiter)| delimiter)),
    }
}
