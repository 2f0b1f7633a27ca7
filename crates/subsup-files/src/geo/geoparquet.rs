//! GeoParquet: geometry as WKB or in GeoArrow's columns, which the file's metadata or schema describes.

use parquet::basic::LogicalType;
use serde_json::Value;

use super::shape::{Kind, Part, ShapeBuilder};
use super::{Layer, Stated, cells};
use crate::error::quoted;
use crate::{Column, Error, Result, Row, Table};

/// Adds the geometry, if any, that a Parquet file describes.
pub(super) fn read(table: Table) -> Result<Layer> {
    let Some(metadata) = table.parquet_metadata() else { return Ok(Layer::plain(table)) };
    let entry =
        |key: &str| metadata.key_value_metadata()?.iter().find(|entry| entry.key == key)?.value.as_deref();
    let (name, encoding, system) = if let Some(geo) = entry("geo") {
        described(geo).ok_or_else(|| Error::new("the GeoParquet metadata is damaged"))?
    } else {
        let typed =
            metadata.schema_descr().columns().iter().find_map(|column| match column.logical_type_ref()? {
                LogicalType::Geometry(kind) => Some((column.name(), kind.crs.as_deref())),
                LogicalType::Geography(kind) => Some((column.name(), kind.crs.as_deref())),
                _ => None,
            });
        let Some((name, crs)) = typed else { return Ok(Layer::plain(table)) };
        let crs = crs.map(|crs| crs.strip_prefix("projjson:").and_then(entry).unwrap_or(crs).to_owned());
        (name.to_owned(), "WKB".to_owned(), crs.map_or(Stated::ByDefault, Stated::As))
    };
    if encoding.eq_ignore_ascii_case("WKB") {
        let column = table.column(&name)?;
        let mut layer = cells::read(table, column)?;
        layer.shapes.iter_mut().for_each(|shapes| shapes.system = system.clone());
        return Ok(layer);
    }
    let kind = Kind::named(&encoding)
        .ok_or_else(|| Error::new(format!("{} is no encoding of GeoParquet", quoted(&encoding))))?;
    let axes = [table.column(&format!("{name}.x"))?, table.column(&format!("{name}.y"))?];
    let (mut rows, mut builder, mut shapes) = (table.reopen()?, ShapeBuilder::default(), Vec::new());
    while let Some(row) = rows.next_row()? {
        read_row(&row, axes, kind, &mut builder).map_err(|error| row.error(axes[0], error.cause()))?;
        builder.finish(&mut shapes)?;
    }
    Ok(Layer::new(table, shapes, system, axes.into()))
}

/// The primary column, its encoding and its system.
fn described(geo: &str) -> Option<(String, String, Stated)> {
    let geo: Value = serde_json::from_str(geo).ok()?;
    let name = geo["primary_column"].as_str()?;
    let column = &geo["columns"][name];
    let system = match column.get("crs") {
        None => Stated::ByDefault,
        Some(Value::Null) => Stated::Not,
        Some(Value::String(text)) => Stated::As(text.clone()),
        Some(json) => Stated::As(json.to_string()),
    };
    Some((name.to_owned(), column["encoding"].as_str()?.to_owned(), system))
}

fn read_row(row: &Row<'_>, axes: [Column; 2], kind: Kind, builder: &mut ShapeBuilder) -> Result<()> {
    if axes.iter().all(|&axis| row.is_missing(axis)) {
        return Ok(());
    }
    let [x, y] = axes.map(|axis| match kind.depth() {
        0 => row.number(axis).map(Value::from),
        _ => serde_json::from_str(&row.text(axis)).map_err(|_| uneven()),
    });
    nested([&x?, &y?], kind, kind.depth(), 0, builder)?;
    builder.end_part(Part::Points);
    Ok(())
}

/// Walks the lists of x and of y side by side.
fn nested(pair: [&Value; 2], kind: Kind, depth: u8, index: usize, builder: &mut ShapeBuilder) -> Result<()> {
    match pair {
        [Value::Null, Value::Null] => Ok(()),
        [Value::Array(x), Value::Array(y)] if depth > 0 && x.len() == y.len() => {
            for (index, pair) in x.iter().zip(y).enumerate() {
                nested(pair.into(), kind, depth - 1, index, builder)?;
            }
            if depth == 1 {
                builder.end_part(kind.part(index));
            }
            Ok(())
        }
        [x, y] if depth == 0 => builder.add_vertex(x.as_f64().zip(y.as_f64()).ok_or_else(uneven)?.into()),
        _ => Err(uneven()),
    }
}

fn uneven() -> Error {
    Error::new("the coordinates do not fit the encoding that the file states")
}
