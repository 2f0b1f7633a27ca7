//! Inputs that may be a table, an array or a JSON document, in a file or in memory.

use std::path::{Path, PathBuf};

use crate::input::Source;
use crate::matrix::record_account;
use crate::{Error, Format, Matrix, ReadOptions, Result, SparseMatrix, Table, Values, Warnings};

/// A file, or a table in memory.
#[derive(Clone, Debug)]
pub enum Input {
    /// A path, or `-` for standard input.
    File(PathBuf),
    /// What messages call the table, and its named columns.
    Columns(String, Vec<(String, Values)>),
}

impl<P: AsRef<Path>> From<P> for Input {
    fn from(path: P) -> Self {
        Self::File(path.as_ref().to_owned())
    }
}

/// Opens the inputs of one job, and remembers its files.
pub struct Reader<'a> {
    /// How to read tables.
    pub options: &'a ReadOptions,
    /// Where warnings go.
    pub warnings: &'a Warnings,
    /// Every file that was opened.
    pub files: Vec<PathBuf>,
}

/// An input that is open, but not yet read as a table, an array or a document.
pub enum Opened {
    /// A file or standard input.
    File(Source),
    /// Columns in memory.
    Table(Box<Table>),
}

impl Opened {
    /// What messages call it.
    pub fn name(&self) -> &str {
        match self {
            Self::File(source) => source.name(),
            Self::Table(table) => table.name(),
        }
    }

    /// The only member of a zip file, such as an .npz. Other input stays as it is.
    pub fn unzipped(self) -> Result<Self> {
        if let Self::File(source) = self { source.unzipped().map(Self::File) } else { Ok(self) }
    }

    /// The matrix, if this is a .npy file, or a sparse one whose zeros are then written out.
    /// Its numbers need not be finite.
    pub fn array(&self, warnings: &Warnings) -> Result<Option<Matrix>> {
        if let Self::File(source) = self { Matrix::of_array(source, warnings) } else { Ok(None) }
    }

    /// The matrix, if this is a sparse .npz file.
    pub fn sparse(&self, warnings: &Warnings) -> Result<Option<SparseMatrix>> {
        match self {
            Self::File(source) if source.format == Format::Sparse => {
                let matrix = SparseMatrix::read(source)?;
                record_account(source, matrix.rows(), matrix.columns, warnings);
                Ok(Some(matrix))
            }
            _ => Ok(None),
        }
    }
}

impl<'a> Reader<'a> {
    /// A reader that has opened nothing yet.
    pub fn new(options: &'a ReadOptions, warnings: &'a Warnings) -> Self {
        Self { options, warnings, files: Vec::new() }
    }

    /// Opens an input, and adds it to [`files`](Self::files) if it is one.
    pub fn open(&mut self, input: Input) -> Result<Opened> {
        match input {
            Input::File(path) if path == Path::new("-") && self.files.contains(&path) => {
                Err(Error::new("standard input can be read only once"))
            }
            Input::File(path) => {
                let source = Source::open(&path)?;
                self.files.push(path);
                Ok(Opened::File(source))
            }
            Input::Columns(name, columns) => {
                Ok(Opened::Table(Box::new(Table::from_columns(&name, columns, self.options, self.warnings)?)))
            }
        }
    }

    /// Reads it as a table; see [`Table::open`] for `expected`.
    pub fn table(&self, opened: Opened, expected: &[&str]) -> Result<Table> {
        match opened {
            Opened::File(source) => Table::from_source(source, self.options, expected, self.warnings),
            Opened::Table(table) => Ok(*table),
        }
    }
}
