//! From the cells of a table to numbers. A missing value becomes NaN.

use foldhash::HashMap;
use subsup_files::names::key;
use subsup_files::{Column, Matrix, Precision, Result, Row, Table, quoted};

use super::SampleOptions;
use super::features::{WIDE, fits_single};
use super::missing::ADVICE;
use crate::matrix::{LabelledMatrix, into_core};

const MOST_CATEGORIES: usize = 1000;

/// Up to this many values may be categories even if few of them repeat.
const FEW_CATEGORIES: usize = 20;

/// A column that rows are compared by.
pub(super) struct Feature {
    pub(super) column: Column,
    pub(super) encoding: Encoding,
}

pub(super) enum Encoding {
    /// `is_single` says that single precision holds its first list exactly.
    Numbers { width: usize, is_single: bool },
    /// 0 or 1.
    Truth,
    /// A 0 for each category, but a 1 for the row's own.
    Categories(Categories),
}

/// The values of a column, numbered in the order in which they come.
#[derive(Clone, Default)]
pub(super) struct Categories {
    numbers: HashMap<String, usize>,
    filled: usize,
}

impl Categories {
    pub(super) fn read(table: &Table, columns: &[Column]) -> Result<Vec<Self>> {
        let (mut all, mut again) = (vec![Self::default(); columns.len()], table.peek()?);
        while !columns.is_empty()
            && let Some(row) = again.next_row()?
        {
            for (own, &column) in all.iter_mut().zip(columns).filter(|pair| !row.is_missing(*pair.1)) {
                let (text, count) = (row.text(column), own.numbers.len());
                own.filled += 1;
                if count <= MOST_CATEGORIES && !own.numbers.contains_key(&*text) {
                    own.numbers.insert(text.into_owned(), count);
                }
            }
        }
        Ok(all)
    }

    /// Why the column cannot be read as categories, if it cannot.
    pub(super) fn objection(&self) -> Option<&'static str> {
        let count = self.numbers.len();
        if self.mostly(|text| text.starts_with(['[', '{'])) {
            Some("it holds lists or records of something other than numbers")
        } else if count > MOST_CATEGORIES || (count > FEW_CATEGORIES && 2 * count > self.filled) {
            Some("it has too many different values for categories, as ids and free text do")
        } else {
            None
        }
    }

    /// Why reading it as categories may be a mistake.
    pub(super) fn doubt(&self) -> Option<String> {
        let mut keyed: Vec<_> = self.numbers.keys().map(|text| (key(text), text)).collect();
        keyed.sort();
        if let Some([(_, one), (_, other)]) = keyed.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(format!("{} and {} may be one, spelt in two ways", quoted(one), quoted(other)))
        } else if self.numbers.len() > 2 && 2 * self.numbers.len() > self.filled {
            Some("few of its values repeat, as with ids and free text".to_owned())
        } else if self.mostly(|text| text.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit()))
            || self.mostly(|text| text.starts_with('P') && text.contains("DT"))
        {
            Some("its values look like numbers or dates; their order and size do not count".to_owned())
        } else {
            None
        }
    }

    fn mostly(&self, is: impl Fn(&str) -> bool) -> bool {
        2 * self.numbers.keys().filter(|text| is(text)).count() > self.numbers.len()
    }
}

impl Feature {
    /// How many numbers it gives each row.
    pub(super) fn width(&self) -> usize {
        match &self.encoding {
            Encoding::Numbers { width, .. } => *width,
            Encoding::Truth => 1,
            Encoding::Categories(categories) => categories.numbers.len().max(1),
        }
    }

    pub(super) fn is_category(&self) -> bool {
        matches!(self.encoding, Encoding::Categories(_))
    }

    fn read(&self, row: &Row<'_>, numbers: &mut Vec<f64>, options: &SampleOptions) -> Result<()> {
        let (column, start) = (self.column, numbers.len());
        let read = match &self.encoding {
            Encoding::Numbers { .. } => row.numbers(column, numbers),
            Encoding::Truth => row.boolean(column).map(|truth| numbers.push(u8::from(truth).into())),
            Encoding::Categories(categories) => {
                let own = categories.numbers.get(&*row.text(column));
                own.map(|&own| numbers.extend((0..self.width()).map(|at| f64::from(u8::from(at == own)))))
                    .ok_or_else(|| row.error(column, "the category is missing"))
            }
        };
        let error = match read {
            Ok(()) if numbers.len() > start => return Ok(()),
            Ok(()) => row.error(column, "the list is empty"),
            Err(error) => error,
        };
        numbers.truncate(start);
        let is_list = matches!(row.list(column, numbers), Some(Ok(())));
        let entries = &numbers[start..];
        if row.is_missing(column) || (is_list && entries.iter().all(|entry| entry.is_nan())) {
            numbers.truncate(start);
            numbers.resize(start + self.width(), f64::NAN);
        } else if !is_list || entries.iter().any(|entry| entry.is_infinite()) {
            // A column that was taken as a feature without being named can be ignored.
            let is_guessed = options.columns.is_empty() && error.option().is_none();
            return Err(if is_guessed { error.with_option("ignore") } else { error });
        }
        match options.missing {
            Some(_) => Ok(()),
            None => Err(error.with_advice(ADVICE)),
        }
    }
}

/// Reads the features of all rows. `each_row` sees every row too.
pub(super) fn read(
    table: &Table,
    features: &[Feature],
    options: &SampleOptions,
    mut each_row: impl FnMut(&Row<'_>) -> Result<()>,
) -> Result<LabelledMatrix> {
    let columns: Vec<_> = features.iter().map(|feature| feature.column).collect();
    let mut locations = Vec::new();
    let matrix = Matrix::from_cells(
        &mut table.reopen()?,
        &columns,
        precision(table, features)?,
        &mut |row| {
            locations.push(row.location());
            each_row(row)
        },
        |row, position, numbers| features[position].read(row, numbers, options),
    )?;
    let headers = features.iter().flat_map(|own| vec![table.column_name(own.column).to_owned(); own.width()]);
    let columns = Some(headers.collect::<Vec<_>>()).filter(|headers| headers.len() == matrix.columns());
    let grid = LabelledMatrix::of_array(into_core(matrix, table.name())?, table.name());
    Ok(LabelledMatrix { columns, locations, ..grid })
}

/// Single precision for an embedding that was stored in it, and otherwise double.
fn precision(table: &Table, features: &[Feature]) -> Result<Precision> {
    let mut again = table.reopen()?;
    let first = again.next_row()?;
    let was_single = |feature: &Feature| match feature.encoding {
        Encoding::Numbers { width: 1, .. } => {
            first.and_then(|row| row.number(feature.column).ok()).is_none_or(fits_single)
        }
        Encoding::Numbers { is_single, .. } => is_single,
        Encoding::Truth | Encoding::Categories(_) => true,
    };
    let listed: usize = features.iter().map(|own| if own.is_category() { 1 } else { own.width() }).sum();
    let is_embedding = listed > WIDE * features.len() && features.iter().all(was_single);
    Ok(if is_embedding { Precision::Single } else { Precision::Double })
}
