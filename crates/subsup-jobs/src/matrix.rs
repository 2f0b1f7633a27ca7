//! A matrix from a file as the core's matrix, with the labels that say where a number stands in that file.

use subsup_files::{Column, Error, Floats, Ids, Location, Matrix, Precision, Result, Row, Table};

/// Lends the numbers in the precision that they have. The other precision is never asked for.
struct Owner(Matrix);

impl AsRef<[f32]> for Owner {
    fn as_ref(&self) -> &[f32] {
        if let Floats::F32(numbers) = self.0.values() { numbers } else { &[] }
    }
}

impl AsRef<[f64]> for Owner {
    fn as_ref(&self) -> &[f64] {
        if let Floats::F64(numbers) = self.0.values() { numbers } else { &[] }
    }
}

/// Hands the numbers to the core without a copy; a mapped file stays mapped.
pub(crate) fn into_core(matrix: Matrix, file: &str) -> Result<subsup::Matrix<'static>> {
    let (rows, columns) = (matrix.rows(), matrix.columns());
    match matrix.values() {
        Floats::F32(_) => subsup::Matrix::new::<f32>(Owner(matrix), rows, columns),
        Floats::F64(_) => subsup::Matrix::new::<f64>(Owner(matrix), rows, columns),
    }
    .map_err(|error| Error::new(error).in_file(file))
}

/// A matrix, and what its rows and columns are called in its file.
pub(crate) struct LabelledMatrix {
    pub(crate) matrix: subsup::Matrix<'static>,
    /// What messages call the file.
    pub(crate) name: String,
    /// The id of each row, if the file has ids.
    pub(crate) rows: Option<Ids>,
    /// The header of each column, if each has its own.
    pub(crate) columns: Option<Vec<String>>,
    /// Where each row stands in a table.
    pub(crate) locations: Vec<Location>,
}

impl LabelledMatrix {
    /// An array, whose rows and columns have no names.
    pub(crate) fn of_array(matrix: subsup::Matrix<'static>, name: &str) -> Self {
        Self { matrix, name: name.to_owned(), rows: None, columns: None, locations: Vec::new() }
    }

    /// Reads these columns of a table; see [`Matrix::from_table`].
    pub(crate) fn read(
        table: &mut Table,
        columns: &[Column],
        precision: Precision,
        each_row: &mut dyn FnMut(&Row<'_>) -> Result<()>,
    ) -> Result<Self> {
        let mut locations = Vec::new();
        let matrix = Matrix::from_table(table, columns, precision, &mut |row| {
            locations.push(row.location());
            each_row(row)
        })?;
        let headers = columns.iter().map(|&column| table.column_name(column).to_owned());
        let columns = (matrix.columns() == columns.len()).then(|| headers.collect());
        Ok(Self { columns, locations, ..Self::of_array(into_core(matrix, table.name())?, table.name()) })
    }

    pub(crate) fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(cause).in_file(&self.name)
    }

    pub(crate) fn at_row(&self, error: Error, row: usize) -> Error {
        self.locations.get(row).into_iter().fold(error, |error, &location| error.at(location))
    }

    /// Adds to an error of the core about this matrix its line and column in the file.
    pub(crate) fn refusal(&self, error: subsup::Error) -> Error {
        let subsup::Error::Invalid(subsup::Invalid { place, cause, .. }) = error else {
            return self.error(error);
        };
        self.at_place(place, &cause)
    }

    /// An error at the line and column in the file of a place in this matrix.
    pub(crate) fn at_place(&self, place: Option<subsup::Place>, cause: &str) -> Error {
        match (place, &self.columns) {
            (Some(place), _) if self.locations.is_empty() => self.error(format!("{place} (from 0): {cause}")),
            (Some(subsup::Place::Cell(row, column)), Some(names)) => {
                self.at_row(self.error(cause), row).in_column(&names[column])
            }
            (Some(subsup::Place::Cell(row, _) | subsup::Place::Row(row)), _) => {
                self.at_row(self.error(cause), row)
            }
            _ => self.error(cause),
        }
    }
}
