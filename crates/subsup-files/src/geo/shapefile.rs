//! Shapefiles, with their .dbf, .prj and .cpg beside them or in one zip file.

use std::io::Read;
use std::path::Path;

use super::dbase::Dbase;
use super::shape::{Part, ShapeBuilder};
use super::{Layer, Shape, Stated, Wanted};
use crate::input::{Archive, Seekable, Source, text_of};
use crate::table::Packer;
use crate::{Error, Location, ReadOptions, Reader, Result, Warnings, reserve};

pub(super) fn read(source: &Source, reader: &mut Reader<'_>) -> Result<Layer> {
    let path = source
        .path()
        .ok_or_else(|| Error::new("a shapefile needs its other files; give its path, or a zip file"))?;
    let mut beside = |extension: &str| {
        let spellings = [extension.to_owned(), extension.to_uppercase()].map(|end| path.with_extension(end));
        let Some(path) = spellings.into_iter().find(|path| path.is_file()) else { return Ok(None) };
        let source = Source::open(&path);
        reader.files.push(path);
        source.map(Some)
    };
    // A .shx file has the same header as a .shp file, so it may have been taken for one.
    let is_index = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("shx"));
    let shapes = if is_index { beside("shp")? } else { None };
    let others = [beside("shx")?, beside("dbf")?, beside("prj")?, beside("cpg")?];
    assemble(shapes.as_ref().unwrap_or(source), others, source.name(), reader)
}

/// `None` if the zip file holds no shapefile.
pub(super) fn read_zipped(
    mut zip: Archive,
    name: &str,
    wanted: Wanted<'_>,
    reader: &Reader<'_>,
) -> Result<Option<Layer>> {
    let members = zip.members().to_vec();
    let is_shapes =
        |member: &&String| member.to_ascii_lowercase().ends_with(".shp") && !member.starts_with("__MACOSX/");
    let stems: Vec<_> = members.iter().filter(is_shapes).map(|member| &member[..member.len() - 4]).collect();
    if stems.is_empty() {
        return Ok(None);
    }
    let short: Vec<_> = stems.iter().filter_map(|stem| Path::new(stem).file_name()?.to_str()).collect();
    let is_short =
        short.len() == stems.len() && short.iter().filter(|&&name| Some(name) == wanted.0).count() == 1;
    let stem = stems[wanted.among(if is_short { &short } else { &stems })?];
    let mut member = |extension: &str| {
        let member = format!("{stem}.{extension}");
        let index = members.iter().position(|other| other.eq_ignore_ascii_case(&member));
        index.map(|index| Source::from_bytes(&format!("{name}, {member}"), zip.read(index)?)).transpose()
    };
    let others = [member("shx")?, member("dbf")?, member("prj")?, member("cpg")?];
    member("shp")?.map(|shapes| assemble(&shapes, others, name, reader)).transpose()
}

fn assemble(shapes: &Source, others: [Option<Source>; 4], name: &str, reader: &Reader<'_>) -> Result<Layer> {
    let [index, attributes, system, encoding] = others;
    let text = |source: Option<Source>| {
        let Some(source) = source else { return Ok(None) };
        if source.len() > 1 << 20 {
            return Err(Error::new("too large for a part of a shapefile of this kind").in_file(source.name()));
        }
        let text = text_of(&source, &ReadOptions::default(), &Warnings::default())?;
        Ok(Some(text.trim().to_owned()).filter(|text| !text.is_empty()))
    };
    let mut rows = read_shapes(shapes, index.as_ref()).map_err(|error| error.in_file(shapes.name()))?;
    let mut packer = Packer::default();
    if let Some(source) = attributes {
        let encoding = text(encoding)?;
        let read = Dbase::open(&source, encoding.as_deref(), reader)
            .and_then(|dbase| dbase.pack(rows.len(), &mut packer));
        let mut is_live = read.map_err(|error| error.in_file(source.name()))?.into_iter();
        rows.retain(|_| is_live.next() == Some(true));
    } else {
        reader
            .warnings
            .push(Error::new("there is no .dbf beside it, so the shapes have no attributes").in_file(name));
        rows.iter().try_for_each(|_| packer.end_row())?;
    }
    Ok(Layer::new(
        packer.finish(name, "shapefile", reader)?,
        rows,
        text(system)?.map_or(Stated::Not, Stated::As),
        Vec::new(),
    ))
}

fn damaged() -> Error {
    Error::new("the shapefile is damaged or cut short")
}

/// Checks the header, and gives what follows it and the file's length.
fn body(source: &Source) -> Result<(Box<dyn Seekable>, u64)> {
    let (mut stream, mut header) = (source.seekable()?, [0; 100]);
    stream.read_exact(&mut header).map_err(|_| damaged())?;
    let length = words(&header[24..28]);
    if header.starts_with(b"\0\0\x27\x0a") && (100..=source.len()).contains(&length) {
        Ok((stream, length))
    } else {
        Err(damaged())
    }
}

/// Offsets and lengths count pairs of bytes.
fn words(big_endian: &[u8]) -> u64 {
    2 * big_endian.iter().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// An edited file may have gaps and moved records, so records are found by the index if there is one.
fn read_shapes(source: &Source, index: Option<&Source>) -> Result<Vec<Option<Shape>>> {
    let (mut stream, length) = body(source)?;
    let mut index =
        index.map(|index| body(index).map_err(|error| error.in_file(index.name()))).transpose()?;
    let (mut shapes, mut builder, mut record) = (Vec::new(), ShapeBuilder::default(), Vec::new());
    let (mut at, mut total, mut head) = (100, 100, [0; 8]);
    while index.as_ref().map_or(at < length, |index| 100 + 8 * (shapes.len() as u64) < index.1) {
        let mut next = || {
            if let Some((index, _)) = &mut index {
                index.read_exact(&mut head).map_err(|_| damaged())?;
                if words(&head[..4]) != at {
                    at = words(&head[..4]);
                    stream = source.seek_to(at)?;
                }
            }
            stream.read_exact(&mut head).map_err(|_| damaged())?;
            let size = words(&head[4..]);
            (at, total) = (at + 8 + size, total + 8 + size);
            if at.max(total) > length {
                return Err(damaged());
            }
            record.clear();
            reserve(&mut record, size as usize, "this shape")?;
            record.resize(size as usize, 0);
            stream.read_exact(&mut record).map_err(|_| damaged())?;
            read_record(&record, &mut builder)
        };
        next().map_err(|error| error.at(Location::Row(shapes.len() as u64 + 1)))?;
        builder.finish(&mut shapes)?;
    }
    Ok(shapes)
}

fn read_record(record: &[u8], builder: &mut ShapeBuilder) -> Result<()> {
    fn bytes<const N: usize>(record: &[u8], at: usize) -> Result<[u8; N]> {
        record.get(at..).and_then(<[u8]>::first_chunk).copied().ok_or_else(damaged)
    }
    let count = |at| bytes(record, at).map(|bytes| u32::from_le_bytes(bytes) as usize);
    let mut run = |start: usize, vertices: std::ops::Range<usize>, part| {
        for at in vertices.map(|vertex| start + 16 * vertex) {
            builder.add_vertex([bytes(record, at)?, bytes(record, at + 8)?].map(f64::from_le_bytes))?;
        }
        builder.end_part(part);
        Ok(())
    };
    // The tens say whether heights or measures follow. All but points start with a bounding box.
    let part = match count(0)? {
        0 => return Ok(()),
        1 | 11 | 21 => return run(4, 0..1, Part::Points),
        8 | 18 | 28 => return run(40, 0..count(36)?, Part::Points),
        3 | 13 | 23 => Part::Line,
        5 | 15 | 25 => Part::Ring,
        31 => return Err(Error::new("the shape is a multipatch; save its footprint as a polygon")),
        _ => return Err(damaged()),
    };
    let (parts, vertices) = (count(36)?, count(40)?);
    for index in 0..parts {
        let (from, to) =
            (count(44 + 4 * index)?, if index + 1 < parts { count(48 + 4 * index)? } else { vertices });
        if from > to || to > vertices {
            return Err(damaged());
        }
        run(44 + 4 * parts, from..to, part)?;
    }
    Ok(())
}
