//! Matrices whose rows are items: matched by id where the file has ids, and else by position.

use std::collections::HashSet;
use std::path::Path;

use subsup_files::{
    Column, Error, Format, Ids, Matrix, Precision, ReadOptions, Result, Table, quoted, require_memory,
    reserve,
};

use super::keys::Source;
use super::loader::{ID_NAMES, Loader};
use crate::matrix::{LabelledMatrix, into_core};

/// The advice where a matrix for coverage holds more than 0 and 1.
const OTHER_OBJECTIVES: &str = "for amounts use saturated-coverage, and for chances probabilistic-coverage";

/// What the cells of a matrix hold.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cells {
    Numbers,
    /// 0 and 1, or words for them.
    Truths,
}

impl Loader<'_> {
    /// Reads the `features` of a table, by default all columns but the ids, or a whole array.
    pub(super) fn grid(
        &mut self,
        source: &Source,
        features: Option<&[String]>,
        reading: &ReadOptions,
        key: &str,
    ) -> Result<LabelledMatrix> {
        self.grid_of(Cells::Numbers, source, features, reading, key)
    }

    /// The same for either kind of cells.
    pub(super) fn grid_of(
        &mut self,
        cells: Cells,
        source: &Source,
        features: Option<&[String]>,
        reading: &ReadOptions,
        key: &str,
    ) -> Result<LabelledMatrix> {
        let details = source.details();
        let has_column = details.is_some_and(|own| own.column.is_some());
        self.forbid(key, "column", has_column, "does not apply to a matrix")?;
        let path = self.path(source.file(), key)?;
        if Format::is_array(&path)? {
            let matrix = Matrix::open(&path, &source.options(reading), self.warnings)?;
            let name = path.display().to_string();
            let grid = LabelledMatrix::of_array(into_core(matrix, &name)?, &name);
            return if cells == Cells::Truths { grid.checked_as_truths() } else { Ok(grid) };
        }
        let item_table = self.item_table.as_ref();
        if features.is_none() && item_table.is_some_and(|item_table| item_table.path == path) {
            let cause = "this is also the items table, so list the columns to use under `features`";
            return Err(self.document.error(key, cause));
        }
        let named: Vec<_> = features.into_iter().flatten().map(String::as_str).collect();
        let given = details.and_then(|own| own.id.as_deref());
        let usual: Vec<_> =
            item_table.and_then(|item_table| item_table.id.as_deref()).into_iter().chain(ID_NAMES).collect();
        let mut table =
            self.table(&path, source.options(reading), &[given.as_slice(), &usual, &named].concat())?;
        let id = match given {
            Some(name) => Some(table.column(name)?),
            None => id_column(&table, &usual, cells)?,
        };
        let columns: Vec<_> = match features {
            Some(_) => named.iter().map(|name| table.column(name)).collect::<Result<_>>()?,
            None if cells == Cells::Truths => {
                table.columns().into_iter().filter(|&own| Some(own) != id).collect()
            }
            None => self.number_columns(&table, id)?,
        };
        if cells == Cells::Truths {
            return read_truths(&mut table, id, &columns);
        }
        let mut ids = Ids::new();
        let mut grid = LabelledMatrix::read(&mut table, &columns, Precision::Double, &mut |row| {
            id.map_or(Ok(()), |id| ids.add_unique(row, id).map(drop))
        })?;
        (grid.rows, grid.columns) = (id.map(|_| ids), grid.columns.filter(|_| table.has_header()));
        if id.is_none() && features.is_none() && grid.columns.is_some() && starts_like_ids(&grid.matrix) {
            let cause = "read as numbers to compute with; if these are ids, write { file = ..., id = ... }";
            self.warnings.push(table.error(cause).in_column(table.column_name(columns[0])));
        }
        Ok(grid)
    }

    /// All columns but the ids. Those of text are left out with a warning, unless there are no others.
    fn number_columns(&self, table: &Table, id: Option<Column>) -> Result<Vec<Column>> {
        let numeric: HashSet<_> = table.numeric_columns()?.into_iter().collect();
        let columns = table.columns().into_iter().filter(|&column| Some(column) != id);
        let (numbers, words): (Vec<_>, Vec<_>) = columns.partition(|column| numeric.contains(column));
        if numbers.is_empty() {
            return Ok(words);
        }
        table.warn_of_text(&words);
        Ok(numbers)
    }

    /// A grid with a row for each item, in the items' order. If the items are not known yet, its rows define them.
    pub(super) fn by_item(
        &mut self,
        source: &Source,
        features: Option<&[String]>,
        reading: &ReadOptions,
        key: &str,
    ) -> Result<LabelledMatrix> {
        let grid = self.grid(source, features, reading, key)?;
        self.in_item_order(grid, features, key)
    }

    /// Reorders the rows of a grid that has been read; see [`by_item`](Self::by_item).
    pub(super) fn in_item_order(
        &mut self,
        grid: LabelledMatrix,
        features: Option<&[String]>,
        key: &str,
    ) -> Result<LabelledMatrix> {
        if features.is_some() && grid.locations.len() < grid.matrix.rows() {
            return Err(self
                .document
                .error(key, "this is an array, so it has no columns for `features` to name"));
        }
        let rows = self.match_rows(&grid)?;
        let columns: Vec<_> = (0..grid.matrix.columns()).collect();
        grid.arranged(&rows, &columns)
    }

    /// A grid with a row and a column for each item, both in the items' order.
    pub(super) fn square(
        &mut self,
        source: &Source,
        features: Option<&[String]>,
        reading: &ReadOptions,
        key: &str,
    ) -> Result<LabelledMatrix> {
        let mut grid = self.grid(source, features, reading, key)?;
        let (height, width) = (grid.matrix.rows(), grid.matrix.columns());
        if height != width {
            return Err(grid.error(format!("the matrix is {height} x {width}, not square")));
        }
        let is_numbered = |headers: &&Vec<String>| is_counter(headers.iter().map(String::as_str));
        let headers = grid.columns.as_ref().filter(|headers| grid.rows.is_some() || !is_numbered(headers));
        let headers = headers.and_then(|headers| distinct(headers));
        let is_item = |id: &str| !self.items.is_closed() || self.items.get(id).is_some();
        if grid.rows.is_none() {
            grid.rows = headers.clone().filter(|headers| headers.iter().any(is_item));
        }
        let rows = self.match_rows(&grid)?;
        let columns = match headers {
            Some(headers) if self.items.iter().all(|id| headers.get(id).is_some()) => {
                self.items.iter().filter_map(|id| headers.get(id)).map(|column| column as usize).collect()
            }
            Some(headers)
                if !is_counter(headers.iter()) && headers.iter().any(|id| self.items.get(id).is_some()) =>
            {
                let unknown = headers.iter().find_map(|id| self.items.require(id).err());
                return Err(
                    grid.error(unknown.map_or_else(String::new, |error| format!("in the header, {error}")))
                );
            }
            _ => rows.clone(),
        };
        grid.arranged(&rows, &columns)
    }

    /// The row of each item.
    fn match_rows(&mut self, grid: &LabelledMatrix) -> Result<Vec<usize>> {
        let rows = grid.matrix.rows();
        if !self.items.is_closed() {
            self.items = grid.rows.clone().map_or_else(|| Ids::numbered(rows), Ok)?;
            self.items.close(&grid.name);
        }
        let Some(ids) = &grid.rows else {
            let cause = || format!("there are {rows} rows for {} items", self.items.len());
            return if rows == self.items.len() { Ok((0..rows).collect()) } else { Err(grid.error(cause())) };
        };
        self.require_ids()?;
        for (row, id) in ids.iter().enumerate() {
            self.items.require(id).map_err(|error| grid.at_row(error.in_file(&grid.name), row))?;
        }
        let missing = |id| grid.error(format!("there is no row for the item {}", quoted(id)));
        self.items.iter().map(|id| ids.get(id).map(|row| row as usize).ok_or_else(|| missing(id))).collect()
    }

    /// Refuses an array under the key `file`, which takes a list of links or pairs.
    pub(super) fn refuse_array(&self, path: &Path, at: &str, keys: &str) -> Result<()> {
        let is_array = Format::is_array(path)?;
        self.forbid(at, "file", is_array, &format!("takes a table with ids; name an array under {keys}"))
    }
}

/// The column with a usual name, or else a first column of text or of labels without a header.
fn id_column(table: &Table, usual: &[&str], cells: Cells) -> Result<Option<Column>> {
    if let Some(column) = table.find(usual)? {
        return Ok(Some(column));
    }
    let (named, numeric) = (table.columns(), table.numeric_columns()?);
    if let Some(index) = table.column_at(0).filter(|first| !named.contains(first)) {
        let (mut again, mut labels) = (table.peek()?, Vec::new());
        while let Some(row) = again.next_row()? {
            labels.push(row.text(index).into_owned());
        }
        if !is_counter(labels.iter().map(String::as_str)) {
            return Ok(Some(index));
        }
    }
    let Some(first) = named.first().copied().filter(|first| !numeric.contains(first)) else {
        return Ok(None);
    };
    let mut rows = table.peek()?;
    while let Some(row) = rows.next_row()? {
        if cells == Cells::Numbers || row.boolean(first).is_err() {
            return Ok(Some(first));
        }
    }
    Ok(None)
}

fn read_truths(table: &mut Table, id: Option<Column>, columns: &[Column]) -> Result<LabelledMatrix> {
    let (mut ids, mut truths, mut locations) = (Ids::new(), Vec::new(), Vec::new());
    while let Some(row) = table.next_row()? {
        id.map(|id| ids.add_unique(&row, id)).transpose()?;
        locations.push(row.location());
        reserve(&mut truths, columns.len(), "the matrix")?;
        for &column in columns {
            let advice = match id {
                None if column == columns[0] => "if these are ids, write { file = ..., id = ... }",
                _ => OTHER_OBJECTIVES,
            };
            let truth = row
                .boolean(column)
                .map_err(|error| row.error(column, format!("{}; {advice}", error.cause())))?;
            truths.push(f32::from(truth));
        }
    }
    let matrix =
        subsup::Matrix::new(truths, locations.len(), columns.len()).map_err(|error| table.error(error))?;
    let headers = columns.iter().map(|&column| table.column_name(column).to_owned());
    let (rows, columns) = (id.map(|_| ids), table.has_header().then(|| headers.collect()));
    Ok(LabelledMatrix { rows, columns, locations, ..LabelledMatrix::of_array(matrix, table.name()) })
}

/// Whether the first of several columns holds whole numbers that all differ.
fn starts_like_ids(matrix: &subsup::Matrix<'_>) -> bool {
    let mut seen = HashSet::new();
    let mut first = (0..matrix.rows()).map(|row| matrix.get(row, 0));
    matrix.rows() > 3
        && matrix.columns() > 1
        && first.all(|number| number.fract() == 0.0 && seen.insert(number.to_bits()))
}

/// Whether the labels are just row numbers, from 0 as pandas does or from 1 as R does.
fn is_counter<'a>(labels: impl Iterator<Item = &'a str>) -> bool {
    let numbers: Vec<_> = labels.map(|label| label.parse::<usize>().ok()).collect();
    (0..2).any(|first| numbers.iter().zip(first..).all(|(&number, count)| number == Some(count)))
}

/// The names as ids, unless one is repeated.
pub(super) fn distinct(names: &[String]) -> Option<Ids> {
    let mut ids = Ids::new();
    names.iter().try_for_each(|name| ids.intern(name).map(drop)).ok()?;
    (ids.len() == names.len()).then_some(ids)
}

impl LabelledMatrix {
    fn checked_as_truths(self) -> Result<Self> {
        let mut cells = (0..self.matrix.rows())
            .flat_map(|row| (0..self.matrix.columns()).map(move |column| (row, column)));
        let Some((row, column)) =
            cells.find(|&(row, column)| ![0.0, 1.0].contains(&self.matrix.get(row, column)))
        else {
            return Ok(self);
        };
        let number = self.matrix.get(row, column);
        Err(self.error(format!(
            "row {row}, column {column} (from 0): {number} is neither 0 nor 1; {OTHER_OBJECTIVES}"
        )))
    }

    /// Puts the columns in the order of `other`'s, where both have the same headers.
    pub(super) fn aligned_with(self, other: &Self) -> Result<Self> {
        let (Some(own), Some(theirs)) = (&self.columns, &other.columns) else { return Ok(self) };
        let position = |name| own.iter().position(|own| own == name);
        match theirs.iter().map(position).collect::<Option<Vec<_>>>() {
            Some(columns) if own.len() == theirs.len() && distinct(own).is_some() => {
                let rows: Vec<_> = (0..self.matrix.rows()).collect();
                self.arranged(&rows, &columns)
            }
            _ => Ok(self),
        }
    }

    /// The same grid with its rows and columns in another order.
    fn arranged(self, rows: &[usize], columns: &[usize]) -> Result<Self> {
        if rows.is_sorted() && columns.is_sorted() {
            return Ok(self);
        }
        let bytes = (rows.len() * columns.len() * size_of::<f64>()) as u64;
        require_memory(bytes, "reordering the matrix", "list its rows in the order of the items")?;
        let cells = rows.iter().flat_map(|&row| columns.iter().map(move |&column| (row, column)));
        let numbers: Vec<_> = cells.map(|(row, column)| self.matrix.get(row, column)).collect();
        Ok(Self {
            matrix: subsup::Matrix::new(numbers, rows.len(), columns.len()).map_err(Error::new)?,
            rows: self.rows.filter(|_| rows.is_sorted()),
            columns: self.columns.map(|names| columns.iter().map(|&column| names[column].clone()).collect()),
            locations: rows.iter().filter_map(|&row| self.locations.get(row).copied()).collect(),
            name: self.name,
        })
    }
}
