//! Parquet files, read column by column without Arrow.

mod cells;
mod leaf;
mod thrift;
mod verify;

use std::collections::BTreeMap;
use std::io::{Read, Write};
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::Type as Physical;
use parquet::data_type::{
    BoolType, ByteArrayType, DataType, DoubleType, FixedLenByteArrayType, FloatType, Int32Type, Int64Type,
    Int96Type,
};
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use parquet::file::reader::{ChunkReader, FileReader, Length, SerializedFileReader};
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::types::SchemaDescriptor;

use super::record::{Record, Records};
use crate::input::{Seekable, Source, contain};
use crate::{Error, Location, Result};
use cells::{Cells, LeafCells};
use leaf::Leaf;

/// Evaluates `$body` with `$T` as the type that reads the physical type.
macro_rules! with_type {
    ($physical:expr, $T:ident => $body:expr) => {
        with_type!($physical, $T => $body, BOOLEAN BoolType, INT32 Int32Type, INT64 Int64Type, INT96 Int96Type,
            FLOAT FloatType, DOUBLE DoubleType, BYTE_ARRAY ByteArrayType, FIXED_LEN_BYTE_ARRAY FixedLenByteArrayType)
    };
    ($physical:expr, $T:ident => $body:expr, $($variant:ident $type:ty),*) => {
        match $physical {
            $(Physical::$variant => {
                type $T = $type;
                $body
            })*
        }
    };
}

/// A file whose stated sizes have been checked.
pub(super) struct ParquetFile {
    reader: SerializedFileReader<Source>,
}

impl ParquetFile {
    pub(super) fn open(source: Source) -> Result<Self> {
        contain("Parquet", || {
            verify::footer(&source)?;
            let reader = SerializedFileReader::new(source.clone()).map_err(damaged)?;
            verify::pages(&source, &reader)?;
            Ok(Self { reader })
        })
    }

    fn schema(&self) -> &SchemaDescriptor {
        self.reader.metadata().file_metadata().schema_descr()
    }

    pub(super) fn rows(&self) -> u64 {
        self.reader.metadata().file_metadata().num_rows() as u64
    }

    /// One name for each leaf of the schema; the fields of a struct are named `struct.field`.
    pub(super) fn names(&self) -> Vec<String> {
        let wrappers = ["list", "element", "item", "array", "bag", "array_element", "key_value"];
        let names = self.schema().columns().iter().map(|column| {
            let parts = column.path().parts().iter().map(|part| part.trim()).enumerate();
            let is_wrapper =
                |depth, part| depth > 0 && column.max_rep_level() > 0 && wrappers.contains(&part);
            parts
                .filter(|&(depth, part)| !is_wrapper(depth, part))
                .map(|part| part.1)
                .collect::<Vec<_>>()
                .join(".")
        });
        names.collect()
    }

    /// Writes the given rows, which exist, with the same schema and values.
    pub(super) fn copy_rows(self: &Arc<Self>, rows: &[usize], output: &mut (dyn Write + Send)) -> Result<()> {
        let metadata = self.reader.metadata().file_metadata().key_value_metadata().cloned();
        let properties = WriterProperties::builder()
            .set_compression(parquet::basic::Compression::SNAPPY)
            .set_key_value_metadata(metadata);
        contain("Parquet", || {
            let schema = self.schema().root_schema_ptr();
            let mut writer = SerializedFileWriter::new(output, schema, Arc::new(properties.build()))
                .map_err(Error::new)?;
            let mut group = writer.next_row_group().map_err(Error::new)?;
            for (index, about) in self.schema().columns().iter().enumerate() {
                let Some(mut column) = group.next_column().map_err(Error::new)? else { break };
                with_type!(about.physical_type(), T => copy_column(Leaf::<T>::new(self, index), rows, &mut column))?;
                column.close().map_err(Error::new)?;
            }
            group.close().map_err(Error::new)?;
            writer.close().map(drop).map_err(Error::new)
        })
    }
}

fn copy_column<T: DataType>(
    mut leaf: Leaf<T>,
    rows: &[usize],
    column: &mut SerializedColumnWriter<'_>,
) -> Result<()> {
    let mut kept = BTreeMap::from_iter(rows.iter().map(|&row| (row, Default::default())));
    for row in 0..kept.last_key_value().map_or(0, |(last, _)| last + 1) {
        let entry = leaf.next()?;
        if let Some(copy) = kept.get_mut(&row) {
            *copy = (entry.values.to_vec(), entry.definitions.to_vec(), entry.repetitions.to_vec());
        }
    }
    for row in rows {
        let (values, definitions, repetitions) = &kept[row];
        let [definitions, repetitions] =
            [definitions, repetitions].map(|l| (!l.is_empty()).then_some(&l[..]));
        column.typed::<T>().write_batch(values, definitions, repetitions).map_err(Error::new)?;
    }
    Ok(())
}

pub(super) struct ParquetRows {
    columns: Vec<Box<dyn Cells>>,
    row: u64,
    rows: u64,
}

impl ParquetRows {
    pub(super) fn new(file: &Arc<ParquetFile>) -> Self {
        let columns = file.schema().columns().iter().enumerate().map(|(index, about)| -> Box<dyn Cells> {
            with_type!(about.physical_type(), T => Box::new(LeafCells::new(Leaf::<T>::new(file, index), about)))
        });
        Self { columns: columns.collect(), row: 0, rows: file.rows() }
    }
}

impl Records for ParquetRows {
    fn read(&mut self, record: &mut Record) -> Result<bool> {
        if self.row == self.rows {
            return Ok(false);
        }
        self.row += 1;
        record.location = Location::Row(self.row);
        let read =
            contain("Parquet", || self.columns.iter_mut().try_for_each(|column| column.push_next(record)));
        read.map(|()| true).map_err(|error| error.at(record.location))
    }
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    let cause = cause.to_string();
    Error::new(format!(
        "the Parquet file is damaged or cut short: {}",
        cause.trim_start_matches("Parquet error: ")
    ))
}

impl Length for Source {
    fn len(&self) -> u64 {
        Source::len(self)
    }
}

impl ChunkReader for Source {
    type T = Box<dyn Seekable>;

    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        self.seek_to(start).map_err(|error| ParquetError::External(error.into()))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        if start.saturating_add(length as u64) > Source::len(self) {
            return Err(ParquetError::General("a part lies beyond the end of the file".into()));
        }
        let mut bytes = vec![0; length];
        self.get_read(start)?.read_exact(&mut bytes)?;
        Ok(bytes.into())
    }
}
