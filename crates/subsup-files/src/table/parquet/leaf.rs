//! One column of a Parquet file, row by row across its parts and row groups.

use std::sync::Arc;

use parquet::column::reader::{ColumnReaderImpl, get_typed_column_reader};
use parquet::data_type::DataType;
use parquet::file::reader::FileReader;

use super::{ParquetFile, damaged};
use crate::Result;

/// Evaluates `$body` with `$T` as the [`DataType`] that reads the physical type.
macro_rules! with_type {
    ($physical:expr, $T:ident => $body:expr) => {
        with_type!($physical, $T => $body, BOOLEAN BoolType, INT32 Int32Type, INT64 Int64Type, INT96 Int96Type,
            FLOAT FloatType, DOUBLE DoubleType, BYTE_ARRAY ByteArrayType, FIXED_LEN_BYTE_ARRAY FixedLenByteArrayType)
    };
    ($physical:expr, $T:ident => $body:expr, $($variant:ident $type:ident),*) => {
        match $physical {
            $(parquet::basic::Type::$variant => {
                type $T = parquet::data_type::$type;
                $body
            })*
        }
    };
}
pub(super) use with_type;

/// One row's part of a column, in Parquet's terms. Levels that the column does not have are empty.
pub(super) struct Entry<'a, T> {
    pub(super) values: &'a [T],
    pub(super) definitions: &'a [i16],
    pub(super) repetitions: &'a [i16],
}

pub(super) struct Leaf<T: DataType> {
    file: Arc<ParquetFile>,
    index: usize,
    /// The definition level at which a value is present.
    present: i16,
    part: usize,
    next_group: usize,
    reader: Option<ColumnReaderImpl<T>>,
    rows_in_group: usize,
    rows_in_batch: usize,
    values: Vec<T::T>,
    definitions: Vec<i16>,
    repetitions: Vec<i16>,
    value: usize,
    level: usize,
}

impl<T: DataType> Leaf<T> {
    pub(super) fn new(file: &Arc<ParquetFile>, index: usize) -> Self {
        Self {
            file: Arc::clone(file),
            index,
            present: file.schema().column(index).max_def_level(),
            part: 0,
            next_group: 0,
            reader: None,
            rows_in_group: 0,
            rows_in_batch: 0,
            values: Vec::new(),
            definitions: Vec::new(),
            repetitions: Vec::new(),
            value: 0,
            level: 0,
        }
    }

    pub(super) fn next(&mut self) -> Result<Entry<'_, T::T>> {
        if self.rows_in_batch == 0 {
            self.read_batch().map_err(|error| error.in_file(&self.file.parts[self.part].name))?;
        }
        self.rows_in_batch -= 1;
        let continued = self.repetitions.iter().skip(self.level + 1).take_while(|&&level| level != 0).count();
        let levels = self.level..self.level + 1 + continued;
        let definitions = self.definitions.get(levels.clone()).unwrap_or_default();
        let count = match self.present {
            0 => 1,
            present => definitions.iter().filter(|&&level| level == present).count(),
        };
        let values =
            self.values.get(self.value..self.value + count).ok_or_else(|| damaged("values are missing"))?;
        (self.level, self.value) = (levels.end, self.value + count);
        Ok(Entry { values, definitions, repetitions: self.repetitions.get(levels).unwrap_or_default() })
    }

    fn read_batch(&mut self) -> Result<()> {
        const BATCH_ROWS: usize = 128;
        while self.rows_in_group == 0 {
            let part = &self.file.parts[self.part].reader;
            if self.next_group == part.num_row_groups() && self.part + 1 < self.file.parts.len() {
                (self.part, self.next_group) = (self.part + 1, 0);
                continue;
            }
            let group = part.get_row_group(self.next_group).map_err(damaged)?;
            self.reader =
                Some(get_typed_column_reader(group.get_column_reader(self.index).map_err(damaged)?));
            self.rows_in_group = group.metadata().num_rows() as usize;
            self.next_group += 1;
        }
        self.values.clear();
        self.definitions.clear();
        self.repetitions.clear();
        (self.value, self.level) = (0, 0);
        let wanted = self.rows_in_group.min(BATCH_ROWS);
        let read = self.reader.as_mut().map(|reader| {
            reader.read_records(
                wanted,
                Some(&mut self.definitions),
                Some(&mut self.repetitions),
                &mut self.values,
            )
        });
        match read.transpose().map_err(damaged)? {
            Some((rows, ..)) if rows == wanted => {
                (self.rows_in_batch, self.rows_in_group) = (rows, self.rows_in_group - rows);
                Ok(())
            }
            _ => Err(damaged("a column has fewer rows than the file states")),
        }
    }
}
