//! Finds the delimiter, and the header among title rows.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use super::ReadOptions;
use super::delimited::{Delimited, Lines};
use super::number::Reading;
use super::record::{Cell, Record, Records};
use crate::names::key;
use crate::{Error, Result, limits};

/// Rows looked at: the most title rows, the header, and some data.
const SAMPLE_ROWS: usize = limits::TITLE_ROWS + 20;

/// The column names, and where the data starts.
#[derive(Clone, Debug, Default)]
pub(super) struct Header {
    pub(super) names: Vec<String>,
    /// The number of the first line or row after the header.
    pub(super) data_from: u64,
    /// The names are positions, since the file has none.
    pub(super) absent: bool,
    /// How many of the expected names it has.
    pub(super) matches: usize,
    /// What was assumed, for the user to check.
    pub(super) doubt: Option<Error>,
}

impl Header {
    pub(super) fn named(names: Vec<String>) -> Self {
        Self { names, ..Self::default() }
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

/// Chooses the delimiter under which the expected names appear and most rows are as wide as the header.
pub(super) fn find_delimiter(lines: &mut Lines, options: &ReadOptions, expected: &Expected) -> Result<u8> {
    let mut best = None;
    for delimiter in *b"\t;,| " {
        let sample = lines.sample(3 * SAMPLE_ROWS)?;
        let occurs = sample.rest().contains(char::from(delimiter));
        if !occurs && delimiter != b',' {
            continue;
        }
        let (rows, error) = first_rows(&mut Delimited { lines: sample, delimiter }, options);
        if let Some(error) = error.filter(|error| error.cause() == limits::too_many_columns().cause())
            && delimiter != b' '
        {
            return Err(error);
        }
        let Ok(header) = find_header(&rows, options, expected) else { continue };
        let width = header.names.len();
        // Spaces are common within cells, so they delimit only on strong evidence.
        let all_numbers = || rows.iter().all(|row| numbers(row) == filled(row) || is_comment(row));
        if delimiter == b' ' && header.matches < 2 && !(header.absent && all_numbers()) {
            continue;
        }
        let fits = |row: &&Record| row.width() <= width && width <= row.cells.len();
        let fitting = rows.iter().filter(fits).count();
        // Under a wrong delimiter every row is one cell, and so fits.
        let splits = width > 1 || (occurs && rows.iter().all(|row| row.cells.len() > 1));
        let score = (header.matches, splits, fitting);
        if best.is_none_or(|(best, _)| score > best) {
            best = Some((score, delimiter));
        }
    }
    Ok(best.map_or(b',', |(_, delimiter)| delimiter))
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
            return Err(Error::new(cause).settled_by("header_row"));
        }
        (None, _) => (by_names(rows, expected).unwrap_or_else(|| by_shape(rows)), true),
    };
    let row = &rows[index];
    let matches = expected.matches(row);
    let doubt = |cause: &str| Some(Error::new(cause).at(row.place).settled_by("header_row"));
    let unsure = guessed && matches == 0 && !counts_columns(row);
    if unsure && numbers(row) == row.width() {
        let doubt = doubt("only numbers here, so read as the first row of a table without a header");
        return Ok(Header { data_from: row.number(), doubt, ..Header::numbered(widest(&rows[index..])) });
    }
    let doubt = if index > 0 {
        doubt("read as the header; what stands above it is left out")
    } else if unsure && numbers(row) > 0 && !row.is_blank(0) {
        doubt("read as the header although it holds numbers; give 0 if the table has no header")
    } else {
        None
    };
    // A column without a name counts only where the header has a cell for it, and the data a value.
    let width = widest(&rows[index..]).min(row.cells.len());
    let names = (0..width).map(|index| row.trimmed(index).into_owned()).collect();
    Ok(Header { names, data_from: row.number() + 1, absent: false, matches, doubt })
}

/// The row with the most expected names. Of several the widest, since a title may repeat a name.
fn by_names(rows: &[Record], expected: &Expected) -> Option<usize> {
    let usual = usual_width(rows);
    let scores = rows.iter().take(limits::TITLE_ROWS + 1).map(|row| (expected.matches(row), row.width()));
    let (index, (matches, _)) = scores
        .enumerate()
        .max_by_key(|&(index, (matches, width))| (matches, width.min(usual), Reverse(index)))?;
    // One match may be a value in the data that happens to be an expected name.
    let by_chance = matches == 1 && index > by_shape(rows) && numbers(&rows[index]) > 0;
    (matches > 0 && !by_chance).then_some(index)
}

/// The first row that is as wide as the data, unless it is a note or a row of group names above a header.
fn by_shape(rows: &[Record]) -> usize {
    let usual = usual_width(rows);
    let is_wide = |row: &Record| 2 * filled(row) > usual || (usual == 2 && row.width() == 2);
    let is_names = |row: &Record| row.width() >= usual && filled(row) + 1 >= usual && numbers(row) == 0;
    let first = rows.iter().position(is_wide).unwrap_or(0);
    let Some(data) =
        (first..rows.len()).find(|&at| 2 * numbers(&rows[at]) >= usual && rows[at].width() >= usual)
    else {
        return first;
    };
    let outranks = |&at: &usize| {
        let (above, row) = (&rows[at - 1], &rows[at]);
        is_names(row) && (row.number() > above.number() + 1 || filled(above) < filled(row).min(usual - 1))
    };
    let later = (first + 1..data).find(outranks);
    later
        .filter(|_| {
            !is_names(&rows[first]) || rows[first + 1].number() > rows[first].number() + 1 || first + 2 < data
        })
        .unwrap_or(first)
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

fn is_comment(row: &Record) -> bool {
    row.trimmed(0).starts_with('#')
}

fn filled(row: &Record) -> usize {
    (0..row.cells.len()).filter(|&index| !row.is_blank(index)).count()
}

fn numbers(row: &Record) -> usize {
    let is_number = |cell: &&Cell| match **cell {
        Cell::Text(span) => Reading::of(row.str(span)).is_some(),
        Cell::Integer(_) | Cell::Single(_) | Cell::Double(_) => true,
        _ => false,
    };
    row.cells.iter().filter(is_number).count()
}
