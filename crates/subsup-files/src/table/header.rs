//! Finds the header among title rows.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use super::number::{Parsed, is_missing};
use super::record::{Cell, Record, Records};
use crate::names::key;
use crate::{Error, ReadOptions, Result, limits};

/// Rows looked at: the most title rows, the header, and some data.
pub(super) const SAMPLE_ROWS: usize = limits::TITLE_ROWS + 20;

/// The column names, and where the data starts.
#[derive(Clone, Debug, Default)]
pub(super) struct Header {
    pub(super) names: Vec<String>,
    /// The number of the first line or row after the header.
    pub(super) data_from: u64,
    /// How many cells a row of text has, counting empty ones at its end.
    pub(super) cells: usize,
    /// The names are positions, since the file has none.
    pub(super) absent: bool,
    /// How many of the expected names it has.
    pub(super) matches: usize,
    /// What was assumed, for the user to check.
    pub(super) warning: Option<Error>,
}

impl Header {
    pub(super) fn named(names: Vec<String>) -> Self {
        Self { cells: names.len(), names, ..Self::default() }
    }

    pub(super) fn numbered(width: usize) -> Self {
        Self { absent: true, ..Self::named((0..width).map(|index| index.to_string()).collect()) }
    }
}

/// The names that a caller hopes to find.
pub(super) struct Expected(HashSet<String>);

impl Expected {
    pub(super) fn new(names: &[&str]) -> Self {
        Self(names.iter().map(|name| key(name)).filter(|key| !key.is_empty()).collect())
    }

    fn matches(&self, record: &Record) -> usize {
        if self.0.is_empty() {
            return 0;
        }
        let keys = (0..record.cells.len()).map(|index| key(&record.trimmed(index)));
        keys.filter(|key| self.0.contains(key)).collect::<HashSet<_>>().len()
    }
}

/// The first rows that are not blank, from the stated header row on, and the error that ended them, if any.
pub(super) fn first_rows(records: &mut dyn Records, options: &ReadOptions) -> (Vec<Record>, Option<Error>) {
    const ENOUGH_CELLS: usize = 20_000;
    let (mut rows, mut record, mut cells) = (Vec::new(), Record::default(), 0);
    while rows.len() < SAMPLE_ROWS && (cells < ENOUGH_CELLS || rows.len() < 4) {
        record.clear();
        match records.read(&mut record) {
            Ok(true) if record.width() == 0 || record.number() < options.header_row.unwrap_or(0) => {}
            Ok(true) => {
                cells += record.cells.len();
                rows.push(record.clone());
            }
            Ok(false) => break,
            Err(error) => return (rows, Some(error)),
        }
    }
    (rows, None)
}

/// Finds the header in the [`first_rows`] of a table.
pub(super) fn find_header(rows: &[Record], options: &ReadOptions, expected: &Expected) -> Result<Header> {
    let widest = |rows: &[Record]| rows.iter().map(Record::width).max().unwrap_or(0);
    let (index, guessed) = match (options.header_row, rows.first()) {
        (None | Some(0), None) => return Err(Error::new("the file is empty")),
        (Some(0), _) => return Ok(Header::numbered(widest(rows))),
        (Some(number), Some(first)) if first.number() == number => (0, false),
        (Some(number), _) => {
            let cause = format!("row {number} is empty, so it cannot be the header");
            return Err(Error::new(cause).with_option("header_row"));
        }
        (None, _) => (by_names(rows, expected).unwrap_or_else(|| by_shape(rows)), true),
    };
    let row = &rows[index];
    let matches = expected.matches(row);
    let warning = |cause: &str| Some(Error::new(cause).at(row.location).with_option("header_row"));
    let unsure = guessed && matches == 0 && !counts_columns(row);
    if unsure && numbers(row) == row.width() {
        if index > 0 && !follows_gap(rows, index) && !is_comment(&rows[index - 1]) {
            // One name above "1,5" may head a column of decimal commas, or be the title of two columns.
            let cause =
                "this has fewer cells than the numbers below it; name the delimiter, or the header's row";
            return Err(Error::new(cause).at(rows[index - 1].location).with_option("delimiter"));
        }
        let warning = warning("only numbers here, so read as the first row of a table without a header");
        return Ok(Header { data_from: row.number(), warning, ..Header::numbered(widest(&rows[index..])) });
    }
    let warning = if index > 0 {
        warning("read as the header; what stands above it is left out")
    } else if unsure && numbers(row) > 0 && !row.is_blank(0) {
        warning("read as the header although it holds numbers; give 0 if the table has no header")
    } else if guessed && matches == 0 && numbers(row) == row.width() && !has_fractions(&rows[1..]) {
        warning("read as the header that pandas gives an array; give 0 if it is the first row of data")
    } else {
        None
    };
    // A column without a name counts only where the header has a cell for it, and the data a value.
    let width = widest(&rows[index..]).min(row.cells.len());
    let names = (0..width).map(|index| row.trimmed(index).into_owned()).collect();
    let fewest = rows[index + 1..].iter().map(|row| row.cells.len()).min();
    let cells = row.cells.len().max(fewest.unwrap_or(0));
    Ok(Header { names, cells, data_from: row.number() + 1, absent: false, matches, warning })
}

/// The row with the most expected names. Of several the widest, since a title may repeat a name.
fn by_names(rows: &[Record], expected: &Expected) -> Option<usize> {
    let usual = usual_width(rows);
    let scores = rows.iter().take(limits::TITLE_ROWS + 1).map(|row| (expected.matches(row), row.width()));
    let (index, (matches, _)) = scores
        .enumerate()
        .max_by_key(|&(index, (matches, width))| (matches, width.min(usual), Reverse(index)))?;
    // A single match below a plausible header may be a value that happens to be an expected name.
    let plausible = by_shape(rows);
    let below_header = index > plausible && is_names(&rows[plausible], usual) && !follows_gap(rows, index);
    let by_chance = matches == 1 && below_header && !heads_numbers(rows, index, usual);
    (matches > 0 && !by_chance).then_some(index)
}

/// The first row that is about as wide as the data, unless it is a note or names groups of columns.
fn by_shape(rows: &[Record]) -> usize {
    let usual = usual_width(rows);
    let is_wide = |row: &Record| 2 * filled(row) > usual || (usual == 2 && row.width() == 2);
    let first = rows.iter().position(is_wide).unwrap_or(0);
    let after_notes = (first + 1..rows.len()).find(|&index| follows_gap(rows, index));
    let after_groups = (!is_names(&rows[first], usual)).then_some(first + 1);
    let mut later = after_groups.into_iter().chain(after_notes);
    later.find(|&index| heads_numbers(rows, index, usual)).unwrap_or(first)
}

/// Whether every cell is a word, but for an index column without a name.
fn is_names(row: &Record, width: usize) -> bool {
    let mut named = usize::from(row.is_blank(0))..width;
    numbers(row) == 0 && named.all(|index| !is_missing(&row.trimmed(index)))
}

/// Whether this row is all names, and the next has a number.
fn heads_numbers(rows: &[Record], index: usize, width: usize) -> bool {
    rows.get(index + 1).is_some_and(|next| numbers(next) > 0 && is_names(&rows[index], width))
}

/// Whether a blank row comes just before this one.
fn follows_gap(rows: &[Record], index: usize) -> bool {
    rows[index].number() > rows[index - 1].number() + 1
}

fn usual_width(rows: &[Record]) -> usize {
    let mut counts = HashMap::new();
    for row in rows {
        *counts.entry(row.width()).or_insert(0) += 1;
    }
    counts.into_iter().max_by_key(|&(width, count)| (count, width)).map_or(0, |(width, _)| width)
}

/// Whether the row is `0, 1, 2, …`, as pandas names the columns of an array.
fn counts_columns(row: &Record) -> bool {
    let first = usize::from(row.is_blank(0));
    (first..row.width()).all(|index| row.trimmed(index) == (index - first).to_string())
}

fn has_fractions(rows: &[Record]) -> bool {
    rows.iter().any(|row| (0..row.cells.len()).any(|index| row.trimmed(index).contains('.')))
}

fn is_comment(row: &Record) -> bool {
    row.trimmed(0).starts_with("# ")
}

fn filled(row: &Record) -> usize {
    (0..row.cells.len()).filter(|&index| !row.is_blank(index)).count()
}

/// How many cells of the row are numbers.
pub(super) fn numbers(row: &Record) -> usize {
    let is_number = |cell: &&Cell| match **cell {
        Cell::Text(span) => Parsed::of(row.str(span)).is_some(),
        Cell::Integer(_) | Cell::Single(_) | Cell::Double(_) | Cell::Uncalculated => true,
        _ => false,
    };
    row.cells.iter().filter(is_number).count()
}
