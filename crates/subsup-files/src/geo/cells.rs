//! A column of a table that holds geometry: WKT, WKB in hexadecimal, or GeoJSON.

use super::shape::ShapeBuilder;
use super::text::{Geometry, read_wkt};
use super::{Layer, Stated, geojson, wkb};
use crate::error::listed;
use crate::names::key;
use crate::table::JUDGED_ROWS;
use crate::{Column, Error, Result, Row, Table};

/// The usual headers, in the form of [`key`].
const USUAL: [&str; 9] =
    ["geometry", "geom", "thegeom", "wkt", "wkb", "wkbgeometry", "geog", "geography", "shape"];

impl Layer {
    /// Takes the shapes from the column that is `given`, or else from the one that holds geometry, if any.
    pub fn with_column(self, given: Option<Column>) -> Result<Self> {
        match given.map_or_else(|| find(&self.table), |column| Ok(Some(column)))? {
            Some(column) => read(self.table, column),
            None => Ok(self),
        }
    }

    /// Whether the first filled cell of some column is a geometry that states its coordinate system.
    pub fn has_stated_column(&self) -> Result<bool> {
        let (mut rows, mut undecided) = (self.table.peek()?, self.table.columns());
        for _ in 0..JUDGED_ROWS {
            let Some(row) = rows.next_row()? else { break };
            let states = |&column: &Column| {
                matches!(read_cell(&row, column, &mut ShapeBuilder::default()), Ok(Some(_)))
            };
            if undecided.iter().any(states) {
                return Ok(true);
            }
            undecided.retain(|&column| row.is_missing(column));
        }
        Ok(false)
    }
}

/// Judges each column by its first filled cell, and one with a usual name by any of its first cells.
fn find(table: &Table) -> Result<Option<Column>> {
    let (mut rows, mut undecided, mut found) = (table.peek()?, table.columns(), Vec::new());
    for _ in 0..JUDGED_ROWS {
        let Some(row) = rows.next_row()? else { break };
        undecided.retain(|&column| {
            let is_filled = !row.is_missing(column);
            let is_geometry = is_filled && read_cell(&row, column, &mut ShapeBuilder::default()).is_ok();
            found.extend(is_geometry.then_some(column));
            !is_geometry && (!is_filled || is_usual(table, column))
        });
    }
    if found.iter().any(|&column| is_usual(table, column)) {
        found.retain(|&column| is_usual(table, column));
    }
    if found.len() > 1 {
        let names: Vec<_> = found.iter().map(|&column| table.column_name(column)).collect();
        return Err(table
            .error(format!("say which geometry to use: {}", listed(&names)))
            .with_option("geometry"));
    }
    Ok(found.pop())
}

fn is_usual(table: &Table, column: Column) -> bool {
    USUAL.contains(&&*key(table.column_name(column)))
}

pub(super) fn read(table: Table, column: Column) -> Result<Layer> {
    let (mut rows, mut builder, mut shapes, mut system) =
        (table.reopen()?, ShapeBuilder::default(), Vec::new(), None);
    while let Some(row) = rows.next_row()? {
        if !row.is_missing(column) {
            let own =
                read_cell(&row, column, &mut builder).map_err(|error| row.error(column, error.cause()))?;
            if *system.get_or_insert_with(|| own.clone()) != own {
                return Err(row.error(column, "the coordinate system is not that of the rows above"));
            }
        }
        builder.finish(&mut shapes).map_err(|error| error.in_file(table.name()))?;
    }
    Ok(Layer::new(table, shapes, system.flatten().map_or(Stated::ByCustom, Stated::As), vec![column]))
}

/// Reads a cell, and returns the system that it states.
fn read_cell(row: &Row<'_>, column: Column, builder: &mut ShapeBuilder) -> Result<Option<String>> {
    let by_code = |srid: Option<u32>| srid.filter(|&srid| srid > 0).map(|srid| format!("EPSG:{srid}"));
    // Binary cells of Parquet come in hexadecimal, unless they happen to be valid text.
    let (written, text) = (row.untrimmed(column), row.text(column));
    if written.starts_with(['\0', '\x01']) {
        return wkb::read(written.as_bytes(), builder).map(by_code);
    }
    if text.starts_with(['0', '\\']) {
        let digits = text.strip_prefix("0x").or(text.strip_prefix("\\x")).unwrap_or(&text);
        let digit = |byte: &u8| char::from(*byte).to_digit(16);
        let byte = |pair: &[u8]| Some((digit(&pair[0])? << 4 | digit(pair.get(1)?)?) as u8);
        let bytes: Vec<_> =
            digits.as_bytes().chunks(2).map(byte).collect::<Option<_>>().ok_or_else(wkb::damaged)?;
        return wkb::read(&bytes, builder).map(by_code);
    }
    if text.starts_with('{') {
        let geometry: Geometry<'_> = serde_json::from_str(&text)
            .map_err(|error| Error::new(format!("no GeoJSON geometry: {error}")))?;
        geometry.read(builder)?;
        return Ok(geometry.crs.map(geojson::system_named));
    }
    match text.split_once(';').and_then(|(start, wkt)| Some((start.split_once('=')?, wkt))) {
        Some(((word, srid), wkt)) if word.trim().eq_ignore_ascii_case("SRID") => {
            let srid: i32 = srid.trim().parse().map_err(|_| Error::new("the SRID is not a number"))?;
            read_wkt(wkt, builder).map(|()| by_code(srid.try_into().ok()))
        }
        _ => read_wkt(&text, builder).map(|()| None),
    }
}
