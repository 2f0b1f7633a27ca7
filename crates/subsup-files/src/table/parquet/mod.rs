//! Parquet files and folders of them, read column by column without Arrow.

mod cells;
mod folder;
mod leaf;
mod notes;
mod thrift;
mod verify;

use std::collections::BTreeMap;
use std::io::{Read, Write};
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::{ConvertedType, Repetition, Type as Physical};
use parquet::data_type::{
    BoolType, ByteArrayType, DataType, DoubleType, FixedLenByteArrayType, FloatType, Int32Type, Int64Type,
    Int96Type,
};
use parquet::errors::ParquetError;
use parquet::file::metadata::FileMetaData;
use parquet::file::properties::WriterProperties;
use parquet::file::reader::{ChunkReader, FileReader, Length, SerializedFileReader};
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::types::{SchemaDescriptor, Type, TypePtr};

pub(crate) use folder::is_part;

use super::record::{Cell, Record, Records};
use crate::error::{listed, quoted};
use crate::input::{Seekable, Source, contain};
use crate::{Error, Location, Result, Warnings};
use cells::{Cells, LeafCells, list_levels};
use folder::Partition;
use leaf::Leaf;
use notes::Note;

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

/// A table in one file, or in several with the same columns.
pub(super) struct ParquetFile {
    /// There is at least one.
    parts: Vec<Part>,
    /// The columns that the names of folders give, and whether each holds only whole numbers.
    keys: Vec<(String, bool)>,
    /// One for each leaf of the schema.
    notes: Vec<Note>,
}

/// A file whose stated sizes have been checked.
struct Part {
    name: String,
    reader: SerializedFileReader<Source>,
    partition: Partition,
    /// The keys of its folders that are also among its own columns.
    kept_keys: Partition,
}

impl Part {
    fn open(source: Source, partition: Partition) -> Result<Self> {
        let name = source.name().to_owned();
        let reader = contain("Parquet", || {
            verify::footer(&source)?;
            let reader = SerializedFileReader::new(source.clone()).map_err(damaged)?;
            verify::pages(&source, &reader).map(|()| reader)
        });
        let mut part = Self {
            reader: reader.map_err(|error| error.in_file(&name))?,
            name,
            partition: Vec::new(),
            kept_keys: Vec::new(),
        };
        // Some programs keep these columns in the files too.
        (part.partition, part.kept_keys) =
            partition.into_iter().partition(|(key, _)| part.fields().iter().all(|field| field.name() != key));
        Ok(part)
    }

    fn about(&self) -> &FileMetaData {
        self.reader.metadata().file_metadata()
    }

    fn rows(&self) -> u64 {
        self.about().num_rows() as u64
    }

    fn fields(&self) -> &[TypePtr] {
        self.about().schema().get_fields()
    }

    fn check_like(&self, first: &Self) -> Result<()> {
        fn names(part: &Part) -> Vec<&str> {
            part.fields()
                .iter()
                .map(|field| field.name())
                .chain(part.partition.iter().map(|key| &*key.0))
                .collect()
        }
        let durations = |part: &Self| notes::read(part.about()).into_iter().map(|note| note.duration);
        let cause = match self.fields().iter().zip(first.fields()).find(|(own, other)| own != other) {
            _ if names(self) != names(first) || self.partition.len() != first.partition.len() => {
                format!(
                    "the columns are {}, but {} has {}",
                    listed(&names(self)),
                    first.name,
                    listed(&names(first))
                )
            }
            Some((field, _)) => {
                format!("the column {} has another type in {}", quoted(field.name()), first.name)
            }
            None if durations(self).ne(durations(first)) => {
                format!("durations have another unit in {}", first.name)
            }
            None => return Ok(()),
        };
        Err(Error::new(format!("{cause}; the parts of a folder must have one schema")).in_file(&self.name))
    }
}

impl ParquetFile {
    pub(super) fn open(source: Source, warnings: &Warnings) -> Result<Self> {
        let mut parts = match source.folder() {
            Some(folder) => {
                let found = folder::parts(folder, warnings)?.into_iter();
                found
                    .map(|(path, partition)| Part::open(Source::open(&path)?, partition))
                    .collect::<Result<_>>()?
            }
            None => vec![Part::open(source, Partition::new())?],
        };
        // A part without rows often has no types either.
        if parts.iter().any(|part| part.rows() > 0) {
            parts.retain(|part| part.rows() > 0);
        }
        parts.iter().skip(1).try_for_each(|part| part.check_like(&parts[0]))?;
        let is_whole = |text: &String| text.parse::<i64>().is_ok_and(|number| number.to_string() == *text);
        let keys = parts[0].partition.iter().enumerate().map(|(index, (key, _))| {
            (key.clone(), parts.iter().flat_map(|part| &part.partition[index].1).all(is_whole))
        });
        Ok(Self { keys: keys.collect(), notes: notes::read(parts[0].about()), parts })
    }

    fn schema(&self) -> &SchemaDescriptor {
        self.parts[0].about().schema_descr()
    }

    pub(super) fn is_category(&self, column: usize) -> bool {
        self.notes.get(column).is_some_and(|note| note.is_category)
    }

    pub(super) fn is_key(&self, column: usize) -> bool {
        let is_kept = || {
            self.parts[0].kept_keys.iter().any(|key| key.0 == self.schema().column(column).path().string())
        };
        self.notes.get(column).is_none_or(|note| note.is_index || is_kept())
    }

    pub(super) fn parts(&self) -> usize {
        self.parts.len()
    }

    pub(super) fn metadata(&self) -> &FileMetaData {
        self.parts[0].about()
    }

    pub(super) fn rows(&self) -> u64 {
        self.parts.iter().map(Part::rows).sum()
    }

    /// One name for each leaf of the schema; the fields of a struct are named `struct.field`. Then the keys.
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
        names.chain(self.keys.iter().map(|key| key.0.clone())).collect()
    }

    /// Writes the given rows, which exist, with the same schema and values.
    pub(super) fn copy_rows(self: &Arc<Self>, rows: &[usize], output: &mut (dyn Write + Send)) -> Result<()> {
        let mut metadata = self.parts[0].about().key_value_metadata().cloned();
        if let Some(metadata) = metadata.as_mut().filter(|_| !self.keys.is_empty()) {
            // Arrow's copy of the schema lacks the columns of the keys.
            metadata.retain(|entry| entry.key != "ARROW:schema");
        }
        let properties = WriterProperties::builder()
            .set_compression(parquet::basic::Compression::SNAPPY)
            .set_key_value_metadata(metadata);
        contain("Parquet", || {
            let schema = self.schema_with_keys().map_err(Error::new)?;
            let mut writer = SerializedFileWriter::new(output, schema, Arc::new(properties.build()))
                .map_err(Error::new)?;
            let mut group = writer.next_row_group().map_err(Error::new)?;
            for (index, about) in self.schema().columns().iter().enumerate() {
                let Some(mut column) = group.next_column().map_err(Error::new)? else { break };
                with_type!(about.physical_type(), T => copy_column(Leaf::<T>::new(self, index), rows, &mut column))?;
                column.close().map_err(Error::new)?;
            }
            let ends = self.parts.iter().scan(0, |end, part| {
                *end += part.rows() as usize;
                Some(*end)
            });
            let ends: Vec<_> = ends.collect();
            for (index, &(_, is_whole)) in self.keys.iter().enumerate() {
                let Some(mut column) = group.next_column().map_err(Error::new)? else { break };
                for &row in rows {
                    let text =
                        self.parts[ends.partition_point(|&end| end <= row)].partition[index].1.as_deref();
                    let level = [i16::from(text.is_some())];
                    match is_whole {
                        true => column.typed::<Int64Type>().write_batch(
                            text.and_then(|it| it.parse().ok()).as_slice(),
                            Some(&level),
                            None,
                        ),
                        false => column.typed::<ByteArrayType>().write_batch(
                            text.map(Into::into).as_slice(),
                            Some(&level),
                            None,
                        ),
                    }
                    .map_err(Error::new)?;
                }
                column.close().map_err(Error::new)?;
            }
            group.close().map_err(Error::new)?;
            writer.close().map(drop).map_err(Error::new)
        })
    }

    fn schema_with_keys(&self) -> Result<TypePtr, ParquetError> {
        let mut fields = self.parts[0].fields().to_vec();
        for (key, is_whole) in &self.keys {
            let field = match is_whole {
                true => Type::primitive_type_builder(key, Physical::INT64),
                false => Type::primitive_type_builder(key, Physical::BYTE_ARRAY)
                    .with_converted_type(ConvertedType::UTF8),
            };
            fields.push(field.with_repetition(Repetition::OPTIONAL).build()?.into());
        }
        Ok(Type::group_type_builder(self.schema().name()).with_fields(fields).build()?.into())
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
    file: Arc<ParquetFile>,
    columns: Vec<Box<dyn Cells>>,
    part: usize,
    /// The rows that have been read, of this part and of all.
    in_part: u64,
    row: u64,
}

impl ParquetRows {
    pub(super) fn new(file: &Arc<ParquetFile>) -> Self {
        let mut lists = Vec::new();
        file.parts[0].fields().iter().for_each(|field| list_levels(field, 0, &[], &mut lists));
        let columns = file.schema().columns().iter().zip(lists).enumerate().map(|(index, (about, lists))| -> Box<dyn Cells> {
            with_type!(about.physical_type(), T => Box::new(LeafCells::new(Leaf::<T>::new(file, index), about, file.notes[index].duration, lists)))
        });
        Self { file: Arc::clone(file), columns: columns.collect(), part: 0, in_part: 0, row: 0 }
    }
}

impl Records for ParquetRows {
    fn read(&mut self, record: &mut Record) -> Result<bool> {
        while self.file.parts.get(self.part).is_some_and(|part| part.rows() == self.in_part) {
            (self.part, self.in_part) = (self.part + 1, 0);
        }
        let Some(part) = self.file.parts.get(self.part) else { return Ok(false) };
        (self.row, self.in_part) = (self.row + 1, self.in_part + 1);
        record.location = Location::Row(self.row);
        contain("Parquet", || self.columns.iter_mut().try_for_each(|column| column.push_next(record)))
            .map_err(|error| error.in_file(&part.name).at(Location::Row(self.in_part)))?;
        for ((_, text), &(_, is_whole)) in part.partition.iter().zip(&self.file.keys) {
            match text {
                Some(text) if is_whole => record.push_json(text),
                Some(text) => record.push_text(text),
                None => record.cells.push(Cell::Empty),
            }
        }
        Ok(true)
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
