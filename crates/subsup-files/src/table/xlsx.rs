//! A sheet of an .xlsx workbook.

use std::collections::HashMap;
use std::sync::Arc;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};

use super::header::{Expected, Header, find_header, first_rows};
use super::record::{Cell, Record, Records};
use crate::error::{listed, quoted};
use crate::input::{Seekable, Source, contain};
use crate::memory::{require_memory, reserve};
use crate::names::key;
use crate::{Archive, Error, Location, ReadOptions, Result, Warnings, limits};

type Workbook = Xlsx<Box<dyn Seekable>>;

/// The filled cells only: the grid between two far cells could take terabytes.
pub(super) struct Sheet {
    pub(super) name: String,
    /// Row, column and content, in order.
    cells: Vec<(u32, u32, Cell)>,
    /// Holds the text of the cells.
    texts: Record,
}

/// Reads the stated sheet, or else the only one with a table, or else the one with the most expected names.
pub(super) fn open(
    source: &Source,
    options: &ReadOptions,
    expected: &Expected,
    warnings: &Warnings,
) -> Result<(Arc<Sheet>, Header)> {
    let unpacked = Archive::new(source)?.verify()?;
    require_memory(2 * unpacked, "the workbook", "save the sheet as CSV")?;
    contain(".xlsx", || {
        let mut workbook = Xlsx::new(source.seekable()?).map_err(damaged)?;
        let name = match &options.sheet {
            Some(wanted) => stated_sheet(&workbook, &wanted.text())?,
            None => likely_sheet(&mut workbook, options, expected, source.name(), warnings)?,
        };
        let sheet = Arc::new(Sheet::read(&mut workbook, name, usize::MAX)?);
        let mut header = header_of(&sheet, options, expected)?;
        // Cells cannot slip in a sheet, so one beyond the last name is in a column without a name.
        let width = sheet.cells.iter().map(|cell| cell.1 as usize + 1).fold(header.names.len(), usize::max);
        header.names.resize(width, String::new());
        Ok((sheet, header))
    })
}

fn stated_sheet(workbook: &Workbook, wanted: &str) -> Result<String> {
    let names = workbook.sheet_names();
    let by_name = names.iter().find(|name| key(name) == key(wanted));
    let by_number = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    names.iter().find(|&name| name == wanted).or(by_name).or_else(by_number).cloned().ok_or_else(|| {
        Error::new(format!("no sheet {}; the sheets are {}", quoted(wanted), listed(&names)))
            .with_option("sheet")
    })
}

fn likely_sheet(
    workbook: &mut Workbook,
    options: &ReadOptions,
    expected: &Expected,
    file: &str,
    warnings: &Warnings,
) -> Result<String> {
    let mut tables = Vec::new();
    for about in workbook.sheets_metadata().to_vec() {
        if about.typ == SheetType::WorkSheet && about.visible == SheetVisible::Visible {
            let start = Arc::new(Sheet::read(workbook, about.name.clone(), 2 * limits::TITLE_ROWS)?);
            if !start.cells.is_empty() {
                let matches = header_of(&start, options, expected).map_or(0, |header| header.matches);
                tables.push((about.name, matches));
            }
        }
    }
    let most = tables.iter().map(|table| table.1).max();
    let best: Vec<_> = tables.iter().filter(|table| Some(table.1) == most).map(|table| &table.0).collect();
    match best[..] {
        [] => Err(Error::new("the workbook is empty")),
        [name] => {
            if tables.len() > 1 {
                let cause =
                    format!("of {} sheets, {} is read, for its column names", tables.len(), quoted(name));
                warnings.push(Error::new(cause).in_file(file).with_option("sheet"));
            }
            Ok(name.clone())
        }
        _ => Err(Error::new(format!("name one of the sheets {}", listed(&best))).with_option("sheet")),
    }
}

fn header_of(sheet: &Arc<Sheet>, options: &ReadOptions, expected: &Expected) -> Result<Header> {
    find_header(&first_rows(&mut SheetRows::new(sheet), options).0, options, expected)
}

impl Sheet {
    /// Reads up to `most_rows` filled rows.
    fn read(workbook: &mut Workbook, name: String, most_rows: usize) -> Result<Self> {
        let mut reader = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        let (mut cells, mut texts, mut shared) =
            (Vec::<(u32, u32, Cell)>::new(), Record::default(), HashMap::new());
        let mut rows = 0;
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            let content = match cell.get_value() {
                DataRef::Empty => continue,
                &DataRef::Int(number) => Cell::Integer(number),
                &DataRef::Float(number) => Cell::Double(number),
                &DataRef::Bool(truth) => Cell::Boolean(truth),
                DataRef::SharedString(text) => Cell::Text(
                    *shared.entry((text.as_ptr(), text.len())).or_insert_with(|| texts.store(text)),
                ),
                DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                    Cell::Text(texts.store(text))
                }
                DataRef::DateTime(moment) => Cell::Text(texts.store(&written(moment))),
                DataRef::Error(error) => Cell::Text(texts.store(&error.to_string())),
            };
            let (row, column) = cell.get_position();
            if column as usize >= limits::COLUMNS {
                return Err(limits::too_many_columns());
            }
            rows += usize::from(cells.last().is_none_or(|last| last.0 != row));
            if rows > most_rows {
                break;
            }
            reserve(&mut cells, 1, "the sheet")?;
            cells.push((row, column, content));
        }
        cells.sort_unstable_by_key(|&(row, column, _)| (row, column));
        Ok(Self { name, cells, texts })
    }
}

/// A date or a duration as text, so that it never passes for the number of days that stands behind it.
fn written(moment: &ExcelDateTime) -> String {
    if moment.is_duration() || moment.as_f64() < 1.0 {
        let seconds = (moment.as_f64() * 86_400.0).round() as i64;
        return format!("{}:{:02}:{:02}", seconds / 3600, seconds.abs() / 60 % 60, seconds.abs() % 60);
    }
    match moment.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
        (year, month, day, h, m, s, _) => format!("{year}-{month:02}-{day:02} {h:02}:{m:02}:{s:02}"),
    }
}

fn damaged(cause: calamine::XlsxError) -> Error {
    Error::new(format!("not a sound .xlsx workbook: {cause}"))
}

pub(super) struct SheetRows {
    sheet: Arc<Sheet>,
    next: usize,
}

impl SheetRows {
    pub(super) fn new(sheet: &Arc<Sheet>) -> Self {
        Self { sheet: Arc::clone(sheet), next: 0 }
    }
}

impl Records for SheetRows {
    fn read(&mut self, record: &mut Record) -> Result<bool> {
        let rest = &self.sheet.cells[self.next..];
        let Some(&(row, ..)) = rest.first() else { return Ok(false) };
        record.location = Location::Row(u64::from(row) + 1);
        for &(_, column, cell) in rest.iter().take_while(|cell| cell.0 == row) {
            record.cells.resize(column as usize, Cell::Empty);
            match cell {
                Cell::Text(span) => record.push_text(self.sheet.texts.str(span)),
                cell => record.cells.push(cell),
            }
            if record.text.len() > limits::LINE_BYTES {
                return Err(limits::line_too_long().at(record.location));
            }
            self.next += 1;
        }
        Ok(true)
    }
}
