//! GeoPackage: layers of features in an SQLite database.

use std::io;
use std::path::Path;

use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags, OptionalExtension};

use super::shape::ShapeBuilder;
use super::{Layer, Stated, Wanted, wkb};
use crate::error::quoted;
use crate::input::Source;
use crate::table::{Packer, Stored};
use crate::{Error, Location, Reader, Result};

pub(super) fn read(source: &Source, wanted: Wanted<'_>, reader: &Reader<'_>) -> Result<Layer> {
    let mut copy;
    let path = match source.path() {
        Some(path) => path,
        None => {
            copy = tempfile::NamedTempFile::new()?;
            io::copy(&mut source.seekable()?, &mut copy)?;
            copy.path()
        }
    };
    let database = open(path)?;
    if !is_stored(&database, "gpkg_geometry_columns")? || !is_stored(&database, "gpkg_spatial_ref_sys")? {
        return Err(Error::new(
            "this SQLite database is no GeoPackage of features; save it as one, or as CSV",
        ));
    }
    let list = || {
        let mut query = database
            .prepare("SELECT table_name, column_name, srs_id FROM gpkg_geometry_columns LIMIT 10000")?;
        query.query_map([], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?)))?.collect()
    };
    let layers: rusqlite::Result<Vec<(String, String, i64)>> = list();
    let layers = layers.map_err(damaged)?;
    let (layer, geometry, system) =
        &layers[wanted.among(&layers.iter().map(|layer| &*layer.0).collect::<Vec<_>>())?];
    let name = if layers.len() > 1 {
        format!("{}, layer {}", source.name(), quoted(layer))
    } else {
        source.name().to_owned()
    };
    let system = stated(&database, *system)?;
    features(&database, layer, geometry, source.len(), system, &name, reader)
        .map_err(|error| error.in_file(&name))
}

fn damaged(cause: rusqlite::Error) -> Error {
    let cause: String = cause.to_string().chars().take(200).collect();
    Error::new(format!("the GeoPackage is damaged or cut short: {cause}"))
}

fn open(path: &Path) -> Result<Connection> {
    let path = path.canonicalize()?;
    // Unless another program has changes in a log beside the file, reading needs no lock and leaves no trace.
    let has_log = ["-wal", "-journal"].iter().any(|end| {
        let mut log = path.clone().into_os_string();
        log.push(end);
        Path::new(&log).metadata().is_ok_and(|metadata| metadata.len() > 0)
    });
    let escaped: String =
        path.as_os_str().as_encoded_bytes().iter().map(|byte| format!("%{byte:02x}")).collect();
    let address = format!("file:{escaped}?immutable={}", u8::from(!has_log));
    let database =
        Connection::open_with_flags(address, OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI)
            .map_err(damaged)?;
    database.set_limit(Limit::SQLITE_LIMIT_LENGTH, 128 << 20).map_err(damaged)?;
    database.execute_batch("PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON").map_err(damaged)?;
    Ok(database)
}

/// Whether this is a table whose cells are all in the file. A view or a computed column is a program, and is not run.
fn is_stored(database: &Connection, table: &str) -> Result<bool> {
    let ask = |query| database.query_row(query, [table], |row| row.get::<_, bool>(0)).map_err(damaged);
    Ok(ask(
        "SELECT count(*) > 0 FROM sqlite_master WHERE type = 'table' AND rootpage > 0 AND name = ?1 COLLATE NOCASE",
    )? && ask("SELECT count(*) = 0 FROM pragma_table_xinfo(?1) WHERE hidden = 2")?)
}

fn stated(database: &Connection, id: i64) -> Result<Stated> {
    const QUERY: &str = "SELECT organization, organization_coordsys_id, definition FROM gpkg_spatial_ref_sys WHERE srs_id = ?1";
    let found: Option<(String, i64, String)> = database
        .query_row(QUERY, [id], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?)))
        .optional()
        .map_err(damaged)?;
    Ok(match found {
        // These mark a system as undefined, the last in GDAL's files.
        _ if id <= 0 => Stated::Not,
        Some((_, _, definition)) if definition.contains("Undefined SRS") => Stated::Not,
        Some((_, _, definition)) if definition.contains('[') => Stated::As(definition),
        Some((authority, code, _)) => Stated::As(format!("{authority}:{code}")),
        None => Stated::As(format!("srs_id {id}")),
    })
}

fn features(
    database: &Connection,
    layer: &str,
    geometry: &str,
    file_bytes: u64,
    system: Stated,
    name: &str,
    reader: &Reader<'_>,
) -> Result<Layer> {
    if !is_stored(database, layer)? {
        return Err(Error::new(format!(
            "the layer {} is missing, or a view; save it as a table",
            quoted(layer)
        )));
    }
    let mut query =
        database.prepare(&format!("SELECT * FROM \"{}\"", layer.replace('"', "\"\""))).map_err(damaged)?;
    // The library panics at a name that is not UTF-8.
    let names: Vec<String> =
        crate::input::catch_panic("GeoPackage", || Ok(query.column_names().map(str::to_owned).collect()))?;
    let geometry = (names.iter().position(|name| name.eq_ignore_ascii_case(geometry)))
        .ok_or_else(|| Error::new(format!("the layer lacks its column {}", quoted(geometry))))?;
    // The key that every layer starts with goes last, so that a first column of names is still the first.
    let mut order: Vec<_> = (0..names.len()).filter(|&index| index != geometry).collect();
    if names[0] == "fid" && geometry != 0 {
        order.rotate_left(1);
    }
    let (mut packer, mut builder, mut shapes) = (Packer::default(), ShapeBuilder::default(), Vec::new());
    order.iter().try_for_each(|&index| packer.column(&names[index]).map(drop))?;
    let mut rows = query.query([]).map_err(damaged)?;
    while let Some(row) = rows.next().map_err(damaged)? {
        let location = Location::Row(shapes.len() as u64 + 1);
        let mut read = || {
            match row.get_ref(geometry).map_err(damaged)? {
                // Pages that point to each other give more rows than the file and any log could hold.
                _ if shapes.len() as u64 > file_bytes + (1 << 20) => {
                    return Err(Error::new("the GeoPackage is damaged"));
                }
                ValueRef::Null => {}
                ValueRef::Blob(blob) => {
                    _ = wkb::read(after_header(blob).ok_or_else(wkb::damaged)?, &mut builder)?
                }
                _ => return Err(wkb::damaged()),
            }
            builder.finish(&mut shapes)?;
            for (column, &index) in order.iter().enumerate() {
                match row.get_ref(index).map_err(damaged)? {
                    ValueRef::Null | ValueRef::Blob(_) => {}
                    ValueRef::Integer(number) => packer.push(column, Stored::Integer(number))?,
                    ValueRef::Real(number) => packer.push(column, Stored::Double(number))?,
                    ValueRef::Text(text) => {
                        packer.push(column, Stored::Text(&String::from_utf8_lossy(text)))?
                    }
                }
            }
            packer.end_row()
        };
        read().map_err(|error| error.at(location))?;
    }
    Ok(Layer::new(packer.finish(name, "GeoPackage", reader)?, shapes, system, Vec::new()))
}

/// The WKB in a cell, after flags that give the size of a bounding box.
fn after_header(blob: &[u8]) -> Option<&[u8]> {
    let [b'G', b'P', _, flags, ..] = blob else { return None };
    blob.get(8 + [0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7))?..)
}
