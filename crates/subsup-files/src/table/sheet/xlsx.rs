//! The sheets of an .xlsx workbook.

use std::collections::{HashMap, HashSet};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible};

use super::{Sheet, Workbook};
use crate::input::{Seekable, Source};
use crate::table::record::Cell;
use crate::{Archive, Error, Result};

pub(super) struct Xlsx {
    book: calamine::Xlsx<Box<dyn Seekable>>,
    /// The program that wrote it calculates nothing, and asks the one that opens it to do so.
    awaits_calculation: bool,
}

impl Xlsx {
    pub(super) fn open(source: &Source, archive: &mut Archive) -> Result<Self> {
        let index =
            archive.members().iter().position(|name| name.to_ascii_lowercase().ends_with("workbook.xml"));
        let settings = index.map(|index| archive.read(index)).transpose()?.unwrap_or_default();
        let asks = |mark: &&str| memchr::memmem::find(&settings, mark.as_bytes()).is_some();
        Ok(Self {
            book: calamine::Xlsx::new(source.seekable()?).map_err(damaged)?,
            awaits_calculation: ["fullCalcOnLoad=\"1\"", "fullCalcOnLoad=\"true\"", "calcOnSave=\"0\""]
                .iter()
                .any(asks),
        })
    }
}

impl Workbook for Xlsx {
    fn sheets(&self) -> Vec<(String, bool)> {
        let sheets = self.book.sheets_metadata().iter();
        sheets
            .map(|it| {
                (it.name.clone(), it.typ == SheetType::WorkSheet && it.visible == SheetVisible::Visible)
            })
            .collect()
    }

    fn fill(&mut self, sheet: &mut Sheet) -> Result<()> {
        let mut reader = self.book.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        let mut shared = HashMap::new();
        // XlsxWriter stores 0 for a formula unless it is given the result.
        // A 0 counts only in a column with other results.
        let (mut has_results, mut zeros) = (HashSet::new(), Vec::new());
        loop {
            // Reading the formulas is slower, but their metadata does not mark every cell of an array formula.
            let next = match self.awaits_calculation {
                true => reader
                    .next_cell_with_formula()
                    .map(|it| it.map(|it| (it.pos, it.value, it.formula.is_some()))),
                false => reader
                    .next_cell_with_formula_metadata()
                    .map(|it| it.map(|it| (it.pos, it.value, it.formula.is_some()))),
            };
            let Some(((row, column), value, is_formula)) = next.map_err(damaged)? else { break };
            let is_zero = match &value {
                DataRef::Float(number) => *number == 0.0,
                DataRef::DateTime(moment) => moment.as_f64() == 0.0,
                _ => false,
            };
            let is_doubtful = is_formula && is_zero && self.awaits_calculation;
            let texts = &mut sheet.texts;
            let content = match &value {
                DataRef::Empty if is_formula => Cell::Uncalculated,
                DataRef::Empty => continue,
                _ if is_doubtful => Cell::Uncalculated,
                &DataRef::Int(number) => Cell::Integer(number),
                &DataRef::Float(number) => Cell::Double(number),
                &DataRef::Bool(truth) => Cell::Boolean(truth),
                DataRef::SharedString(text) => Cell::Text(
                    *shared.entry((text.as_ptr(), text.len())).or_insert_with(|| texts.store(text)),
                ),
                DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                    Cell::Text(texts.store(text))
                }
                DataRef::DateTime(moment) => Cell::Text(texts.store(&time_text(moment))),
                DataRef::Error(error) => Cell::Text(texts.store(&error.to_string())),
            };
            if !sheet.push(row, column, content)? {
                break;
            }
            if is_doubtful {
                zeros.push(sheet.cells.len() - 1);
            } else if is_formula && matches!(content, Cell::Double(_)) {
                has_results.insert(column);
            }
        }
        for index in zeros {
            let (row, column, cell) = &mut sheet.cells[index];
            if has_results.contains(column) {
                *cell = Cell::Double(0.0);
                sheet.doubtful_zero.get_or_insert(*row);
            }
        }
        Ok(())
    }
}

/// A date or a duration as text, so that it never passes for the number of days that stands behind it.
fn time_text(moment: &ExcelDateTime) -> String {
    if moment.is_duration() || moment.as_f64() < 1.0 {
        let seconds = (moment.as_f64() * 86_400.0).round() as i64;
        let (sign, seconds) = (if seconds < 0 { "-" } else { "" }, seconds.unsigned_abs());
        return format!("{sign}{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    }
    match moment.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
        (year, month, day, h, m, s, _) => format!("{year}-{month:02}-{day:02} {h:02}:{m:02}:{s:02}"),
    }
}

fn damaged(cause: calamine::XlsxError) -> Error {
    Error::new(format!("not a sound .xlsx workbook: {cause}"))
}
