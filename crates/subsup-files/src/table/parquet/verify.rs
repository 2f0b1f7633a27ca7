//! Checks the sizes that a Parquet file states, before the decoder allocates or recurses by them.

use std::io::{Read, Seek, SeekFrom};

use parquet::basic::{Compression, Encoding};
use parquet::column::page::{Page, PageReader};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::reader::{FileReader, SerializedFileReader};

use super::{damaged, thrift};
use crate::input::{Seekable, Source};
use crate::memory::require_memory;
use crate::{Error, Result, limits};

const ADVICE: &str = "save it with smaller pages or fewer columns";

/// Checks that the footer is whole, and its schema within the limits.
pub(super) fn footer(source: &Source) -> Result<()> {
    const SCHEMA: i64 = 2;
    const CHILDREN: i64 = 5;
    let mut tail = [0; 8];
    let end = source.len().checked_sub(8).ok_or_else(|| damaged("it has no footer"))?;
    source.seek_to(end)?.read_exact(&mut tail)?;
    let [a, b, c, d, b'P', b'A', b'R', b'1'] = tail else { return Err(damaged("it has no footer")) };
    let length = u64::from(u32::from_le_bytes([a, b, c, d]));
    let start =
        end.checked_sub(length).ok_or_else(|| damaged("its footer states more bytes than the file has"))?;
    require_memory(16 * length, "the footer", ADVICE)?;

    // The schema is a tree in preorder: `open` counts the children still to come at each level.
    let (mut open, mut deepest, mut leaves) = (Vec::<i64>::new(), 0, 0usize);
    thrift::walk(&mut source.seek_to(start)?.take(length), &mut |path, value| match path {
        [SCHEMA] => {
            while open.pop_if(|children| *children <= 0).is_some() {}
            if let Some(children) = open.last_mut() {
                *children -= 1;
            }
            leaves += 1;
        }
        [SCHEMA, CHILDREN] if value > 0 => {
            open.push(value);
            (deepest, leaves) = (deepest.max(open.len()), leaves.saturating_sub(1));
        }
        _ => {}
    })?;
    match leaves {
        _ if deepest > limits::NESTING => Err(limits::nested_too_deeply()),
        0 => Err(Error::new("the table has no columns")),
        1..=limits::COLUMNS => Ok(()),
        _ => Err(limits::too_many_columns()),
    }
}

/// Checks the footer's counts against the header of each page, and both against the limits.
pub(super) fn pages(source: &Source, file: &SerializedFileReader<Source>) -> Result<()> {
    let metadata = file.metadata();
    let rows = metadata.row_groups().iter().map(|group| i128::from(group.num_rows()));
    if rows.clone().any(|rows| rows < 0) || rows.sum::<i128>() != metadata.file_metadata().num_rows().into() {
        return Err(damaged("it states another number of rows than its row groups hold"));
    }
    let (mut reader, mut unpacked) = (source.seekable()?, 0u64);
    for (index, group) in metadata.row_groups().iter().enumerate().filter(|(_, group)| group.num_rows() > 0) {
        let mut memory = 0u64;
        for chunk in group.columns() {
            let is_list = chunk.column_descr().max_rep_level() > 0;
            if chunk.num_values() < group.num_rows() || (!is_list && chunk.num_values() != group.num_rows()) {
                return Err(damaged("it states another number of rows than its columns hold"));
            }
            let sizes = Sizes::of(chunk, &mut reader, source.len())?;
            // Runs of one value take no room, so eight values count as a byte at least.
            unpacked = unpacked.saturating_add(sizes.unpacked.max(chunk.num_values() as u64 / 8));
            limits::check_unpacked(source.len(), unpacked)?;
            if (chunk.num_values() / group.num_rows()) as usize > limits::LINE_BYTES / 8 {
                return Err(limits::line_too_long());
            }
            let decoded = if is_list { 16 * sizes.most_values } else { 0 };
            memory = memory.saturating_add(2 * sizes.largest_page + sizes.dictionary + decoded);
        }
        require_memory(memory, "a page of each column", ADVICE)?;
        for (column, chunk) in group.columns().iter().enumerate() {
            if chunk.encodings().any(has_lengths_first) {
                let group = file.get_row_group(index).map_err(damaged)?;
                check_delta_counts(chunk, group.get_column_page_reader(column).map_err(damaged)?)?;
            }
        }
    }
    Ok(())
}

/// What the headers of a column's pages state, in bytes but for `most_values`.
#[derive(Default)]
struct Sizes {
    unpacked: u64,
    largest_page: u64,
    most_values: u64,
    /// The dictionary once it is decoded.
    dictionary: u64,
}

impl Sizes {
    fn of(chunk: &ColumnChunkMetaData, reader: &mut Box<dyn Seekable>, file_size: u64) -> Result<Self> {
        // The numbers of the fields of a page's header, and of the structs within it.
        const UNPACKED_SIZE: i64 = 2;
        const PACKED_SIZE: i64 = 3;
        const DATA_PAGE: i64 = 5;
        const DICTIONARY_PAGE: i64 = 7;
        const DATA_PAGE_V2: i64 = 8;
        const VALUES: i64 = 1;
        const DEFINITION_BYTES: i64 = 5;
        const REPETITION_BYTES: i64 = 6;
        if chunk.compression() == Compression::LZO {
            return Err(Error::new("LZO compression is not read; save it with snappy or zstd"));
        }
        let mut at = chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset()) as u64;
        let end = at.checked_add(chunk.compressed_size() as u64).filter(|&end| end <= file_size);
        let end = end.ok_or_else(|| damaged("a column lies beyond the end of the file"))?;
        let (mut sizes, mut values) = (Self::default(), 0u64);
        while at < end {
            reader.seek(SeekFrom::Start(at))?;
            let mut rest = reader.take(end - at);
            let (mut unpacked, mut packed, mut count, mut entries, mut levels) = (0, 0, 0, 0, 0u64);
            thrift::walk(&mut rest, &mut |path, value| match path {
                [UNPACKED_SIZE] => unpacked = value as u64,
                [PACKED_SIZE] => packed = value as u64,
                [DATA_PAGE | DATA_PAGE_V2, VALUES] => count = value as u64,
                [DICTIONARY_PAGE, VALUES] => entries = value as u64,
                [DATA_PAGE_V2, DEFINITION_BYTES | REPETITION_BYTES] => {
                    levels = levels.saturating_add(value as u64)
                }
                _ => {}
            })?;
            if packed > rest.limit() || entries > unpacked || unpacked.max(count) > i32::MAX as u64 {
                return Err(damaged("a page states a size that it cannot have"));
            }
            at = end - rest.limit() + packed;
            if matches!(chunk.compression(), Compression::BROTLI(_)) {
                limits::check_unpacked(file_size, sizes.unpacked + unpacked)?;
                reader.seek(SeekFrom::Start(at - packed + levels.min(packed)))?;
                check_brotli(&mut reader.take(packed.saturating_sub(levels)), unpacked)?;
            }
            values += count;
            sizes.unpacked += unpacked;
            sizes.largest_page = sizes.largest_page.max(unpacked);
            sizes.most_values = sizes.most_values.max(count);
            sizes.dictionary += 32 * entries;
        }
        match values == chunk.num_values() as u64 {
            true => Ok(sizes),
            false => Err(damaged("it states another number of values than its pages hold")),
        }
    }
}

/// A few bytes of Brotli can unpack to gigabytes, and the decoder does not stop at the size that the page states.
fn check_brotli(packed: &mut dyn Read, stated: u64) -> Result<()> {
    let mut unpacked = brotli::Decompressor::new(packed, 4096).take(stated + 1);
    // The decoder reports any other damage, and a page may also be stored as it is.
    let _ = std::io::copy(&mut unpacked, &mut std::io::sink());
    if unpacked.limit() == 0 { Err(damaged("a page unpacks to more than it states")) } else { Ok(()) }
}

fn has_lengths_first(encoding: Encoding) -> bool {
    matches!(encoding, Encoding::DELTA_LENGTH_BYTE_ARRAY | Encoding::DELTA_BYTE_ARRAY)
}

/// The delta encodings of text state a count inside the page, by which the decoder allocates.
fn check_delta_counts(chunk: &ColumnChunkMetaData, pages: Box<dyn PageReader>) -> Result<()> {
    let column = chunk.column_descr();
    for page in pages {
        let page = page.map_err(damaged)?;
        let start = match page {
            _ if !has_lengths_first(page.encoding()) => continue,
            Page::DataPageV2 { def_levels_byte_len, rep_levels_byte_len, .. } => {
                Some(def_levels_byte_len as usize + rep_levels_byte_len as usize)
            }
            _ => [column.max_rep_level(), column.max_def_level()]
                .iter()
                .filter(|&&most| most > 0)
                .try_fold(0, |at, _| {
                    Some(at + 4 + u32::from_le_bytes(*page.buffer().get(at..)?.first_chunk()?) as usize)
                }),
        };
        let data = start.and_then(|start| page.buffer().get(start..));
        // This encoding has the lengths of prefixes, and then those of suffixes.
        let lists = if page.encoding() == Encoding::DELTA_BYTE_ARRAY { 2 } else { 1 };
        data.and_then(|data| {
            (0..lists).try_fold(data, |data, _| after_deltas(data, page.num_values().into()))
        })
        .ok_or_else(|| damaged("a page states more values than it has"))?;
    }
    Ok(())
}

/// What follows a list of delta-encoded integers. `None` if it is cut short, or has more than `most`.
fn after_deltas(mut data: &[u8], most: u64) -> Option<&[u8]> {
    if data.is_empty() {
        return Some(data);
    }
    let [block, miniblocks, count, first] = [(); 4].map(|()| thrift::unsigned(&mut data).ok());
    let (miniblocks, count) = (miniblocks?, first.and(count).filter(|&count| count <= most)?);
    let miniblock = block?.checked_div(miniblocks)?;
    let mut left = count.saturating_sub(1);
    while left > 0 {
        let _least_delta = thrift::unsigned(&mut data).ok()?;
        for &width in data.split_off(..miniblocks as usize)? {
            if left > 0 {
                data = data.get((miniblock.checked_mul(width.into())? / 8) as usize..)?;
                left = left.saturating_sub(miniblock);
            }
        }
    }
    Some(data)
}
