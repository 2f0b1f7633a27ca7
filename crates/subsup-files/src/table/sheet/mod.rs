//! A sheet of a workbook.

mod ods;
mod xlsx;

use std::sync::Arc;

use super::header::{Expected, Header, find_header, first_rows};
use super::record::{Cell, Record, Records, UNCALCULATED};
use crate::error::{listed, quoted};
use crate::input::{Source, catch_panic};
use crate::memory::{require_memory, reserve};
use crate::names::key;
use crate::{Archive, Error, Location, ReadOptions, Result, Warnings, limits};

trait Workbook {
    /// The name of each sheet, and whether it is a visible one with cells.
    fn sheets(&self) -> Vec<(String, bool)>;

    /// [Pushes](Sheet::push) the cells of the sheet with that name, until it is full.
    fn fill(&mut self, sheet: &mut Sheet) -> Result<()>;
}

/// The filled cells only: the grid between two far cells could take terabytes.
#[derive(Default)]
pub(super) struct Sheet {
    pub(super) name: String,
    /// Row, column and content, in order.
    cells: Vec<(u32, u32, Cell)>,
    /// Holds the text of the cells.
    texts: Record,
    /// How many more filled rows are wanted.
    room: usize,
    /// The first row with a formula whose stored 0 may be a placeholder and not its result.
    doubtful_zero: Option<u32>,
}

/// Reads the stated sheet, or else the only one with a table, or else the one with the most expected names.
pub(super) fn open(
    source: &Source,
    options: &ReadOptions,
    expected: &Expected,
    warnings: &Warnings,
) -> Result<(Arc<Sheet>, Header)> {
    let mut archive = Archive::new(source)?;
    require_memory(2 * archive.verify()?, "the workbook", "save the sheet as CSV")?;
    catch_panic("workbook", || {
        let workbook: &mut dyn Workbook = match archive.is_open_document() {
            true => &mut ods::Ods::open(&mut archive, source.len())?,
            false => &mut xlsx::Xlsx::open(source, &mut archive)?,
        };
        let name = match &options.sheet {
            Some(wanted) => stated_sheet(workbook, &wanted.text())?,
            None => likely_sheet(workbook, options, expected, source.name(), warnings)?,
        };
        let sheet = Arc::new(Sheet::read(workbook, name, usize::MAX)?);
        let uncalculated = sheet
            .cells
            .iter()
            .find(|cell| matches!(cell.2, Cell::Uncalculated))
            .map(|cell| (cell.0, UNCALCULATED));
        let doubt = "a formula's stored result of 0 is used, but may never have been calculated";
        for (row, cause) in uncalculated.into_iter().chain(sheet.doubtful_zero.map(|row| (row, doubt))) {
            warnings.push(Error::new(cause).in_file(source.name()).at(Location::Row(u64::from(row) + 1)));
        }
        let mut header = header_of(&sheet, options, expected)?;
        // Cells cannot slip in a sheet, so one beyond the last name is in a column without a name.
        let width = sheet.cells.iter().map(|cell| cell.1 as usize + 1).fold(header.names.len(), usize::max);
        header.names.resize(width, String::new());
        Ok((sheet, header))
    })
}

fn stated_sheet(workbook: &dyn Workbook, wanted: &str) -> Result<String> {
    let names: Vec<_> = workbook.sheets().into_iter().map(|sheet| sheet.0).collect();
    let by_name = names.iter().find(|name| key(name) == key(wanted));
    let by_number = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    names.iter().find(|&name| name == wanted).or(by_name).or_else(by_number).cloned().ok_or_else(|| {
        Error::new(format!("no sheet {}; the sheets are {}", quoted(wanted), listed(&names)))
            .with_option("sheet")
    })
}

fn likely_sheet(
    workbook: &mut dyn Workbook,
    options: &ReadOptions,
    expected: &Expected,
    file: &str,
    warnings: &Warnings,
) -> Result<String> {
    let mut tables = Vec::new();
    for (name, _) in workbook.sheets().into_iter().filter(|sheet| sheet.1) {
        let start = Arc::new(Sheet::read(workbook, name.clone(), 2 * limits::TITLE_ROWS)?);
        if !start.cells.is_empty() {
            tables.push((name, header_of(&start, options, expected).map_or(0, |header| header.matches)));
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
    fn read(workbook: &mut dyn Workbook, name: String, most_rows: usize) -> Result<Self> {
        let mut sheet = Self { name, room: most_rows, ..Self::default() };
        workbook.fill(&mut sheet)?;
        sheet.cells.sort_unstable_by_key(|&(row, column, _)| (row, column));
        Ok(sheet)
    }

    /// Adds a cell. False if it starts a row for which there is no room.
    fn push(&mut self, row: u32, column: u32, cell: Cell) -> Result<bool> {
        if column as usize >= limits::COLUMNS {
            return Err(limits::too_many_columns());
        }
        if self.cells.last().is_none_or(|last| last.0 != row) {
            let Some(room) = self.room.checked_sub(1) else { return Ok(false) };
            self.room = room;
        }
        reserve(&mut self.cells, 1, "the sheet")?;
        self.cells.push((row, column, cell));
        Ok(true)
    }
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
