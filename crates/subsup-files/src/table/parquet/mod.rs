//! Parquet files and folders of them, read column by column without Arrow.

mod cells;
mod copy;
mod folder;
mod leaf;
mod notes;
mod thrift;
mod verify;

use std::io::Read;
use std::sync::Arc;

use bytes::Bytes;
use parquet::errors::ParquetError;
use parquet::file::metadata::FileMetaData;
use parquet::file::reader::{ChunkReader, FileReader, Length, SerializedFileReader};
use parquet::schema::types::{SchemaDescriptor, TypePtr};

pub(crate) use folder::is_part;

use super::record::{Cell, Record, Records};
use crate::error::{listed, quoted};
use crate::input::{Seekable, Source, catch_panic};
use crate::{Error, Location, Result, Warnings};
use cells::{Cells, LeafCells, list_levels};
use folder::Partition;
use leaf::{Leaf, with_type};
use notes::Note;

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
        let reader = catch_panic("Parquet", || {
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

    fn metadata(&self) -> &FileMetaData {
        self.reader.metadata().file_metadata()
    }

    fn rows(&self) -> u64 {
        self.metadata().num_rows() as u64
    }

    fn fields(&self) -> &[TypePtr] {
        self.metadata().schema().get_fields()
    }

    fn check_like(&self, first: &Self) -> Result<()> {
        fn names(part: &Part) -> Vec<&str> {
            part.fields()
                .iter()
                .map(|field| field.name())
                .chain(part.partition.iter().map(|key| &*key.0))
                .collect()
        }
        let durations = |part: &Self| notes::read(part.metadata()).into_iter().map(|note| note.duration);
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
        Ok(Self { keys: keys.collect(), notes: notes::read(parts[0].metadata()), parts })
    }

    fn schema(&self) -> &SchemaDescriptor {
        self.parts[0].metadata().schema_descr()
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
        self.parts[0].metadata()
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
        let columns = lists.into_iter().enumerate().map(|(index, lists)| -> Box<dyn Cells> {
            let (column, duration) = (file.schema().column(index), file.notes[index].duration);
            with_type!(column.physical_type(), T => {
                Box::new(LeafCells::new(Leaf::<T>::new(file, index), &column, duration, lists))
            })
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
        catch_panic("Parquet", || self.columns.iter_mut().try_for_each(|column| column.push_next(record)))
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
