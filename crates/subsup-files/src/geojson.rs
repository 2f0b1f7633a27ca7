//! GeoJSON points as a table, with a row for each feature and a column for each property.

use serde::Deserialize;
use serde_json::{Map, Value};

use crate::error::quoted;
use crate::json::Document;
use crate::names::key;
use crate::{Ids, Location, Opened, Reader, Result, Table, Values, limits, require_memory};

/// The usual headers of a column of latitudes.
pub const LATITUDE: &[&str] = &["latitude", "lat", "lat_deg", "latitude_deg", "decimal_latitude"];
/// The usual headers of a column of longitudes.
pub const LONGITUDE: &[&str] =
    &["longitude", "lon", "lng", "long", "lon_deg", "longitude_deg", "decimal_longitude"];

/// A collection or a single feature; a file may hold one of the latter on each line.
#[derive(Deserialize)]
struct Object {
    features: Option<Vec<Object>>,
    crs: Option<Value>,
    id: Option<Value>,
    geometry: Option<Geometry>,
    properties: Option<Map<String, Value>>,
}

#[derive(Deserialize)]
struct Geometry {
    #[serde(rename = "type")]
    kind: String,
    #[serde(default)]
    coordinates: Value,
}

/// `None` if the input is not GeoJSON.
pub fn read(opened: &Opened, reader: &Reader<'_>) -> Result<Option<Table>> {
    let marks = ["\"FeatureCollection\"", "\"features\"", "\"geometry\""];
    let Some(document) = reader.document(opened, &marks)? else { return Ok(None) };
    let (mut features, mut is_projected) = (Vec::new(), false);
    for object in document.values::<Object>("GeoJSON") {
        let (mut object, _) = object?;
        // Older files may name a system of coordinates other than longitude and latitude.
        let system = object.crs.as_ref().and_then(|crs| crs["properties"]["name"].as_str());
        let in_degrees = ["CRS84", ":4326", ":4269", ":4258", ":4283"];
        is_projected |= system.is_some_and(|name| !in_degrees.iter().any(|end| name.ends_with(end)));
        features.extend(object.features.take().unwrap_or_else(|| vec![object]));
    }
    let points = (1..).zip(&features).map(|(row, feature)| {
        position(feature).map_err(|cause| document.error(cause).at(Location::Row(row)))
    });
    let points = points.collect::<Result<Vec<_>>>()?;
    let axes = if is_projected { ["x", "y"] } else { ["longitude", "latitude"] };
    let mut columns = properties(&document, &features)?;
    // The geometry overrules properties that claim to be the position.
    let taken: Vec<_> = [LATITUDE, LONGITUDE, &axes].concat().into_iter().map(key).collect();
    columns.retain(|column| !taken.contains(&key(&column.0)));
    for (axis, name) in axes.into_iter().enumerate() {
        columns.push((name.to_owned(), Values::Numbers(points.iter().map(|point| point[axis]).collect())));
    }
    Table::from_columns(&document.name, columns, reader.options, reader.warnings).map(Some)
}

fn position(feature: &Object) -> Result<[f64; 2], String> {
    let Geometry { kind, coordinates } = feature.geometry.as_ref().ok_or("this feature has no geometry")?;
    let point = match (kind.as_str(), coordinates.as_array().map(Vec::as_slice)) {
        ("Point", _) => coordinates,
        ("MultiPoint", Some([only])) => only,
        _ => return Err(format!("this feature is a {}, not one point; use its centroid", quoted(kind))),
    };
    let pair = point[0].as_f64().zip(point[1].as_f64());
    pair.map(Into::into).ok_or_else(|| "the coordinates of this feature are not two numbers".to_owned())
}

fn properties(document: &Document, features: &[Object]) -> Result<Vec<(String, Values)>> {
    let mut names = Ids::new();
    let mut spellings = Vec::new();
    for name in features.iter().flat_map(|feature| feature.properties.iter().flat_map(Map::keys)) {
        if names.intern(name)? as usize == spellings.len() {
            spellings.push(name);
        }
    }
    if names.len() > limits::COLUMNS {
        return Err(limits::too_many_columns().in_file(&document.name));
    }
    let bytes = names.len() * features.len() * size_of::<String>();
    require_memory(bytes as u64, "the table of properties", "save it with fewer")
        .map_err(|error| error.in_file(&document.name))?;
    let mut columns = Vec::new();
    for name in spellings {
        columns.push((
            name.clone(),
            column(features.iter().map(|feature| feature.properties.as_ref()?.get(name))),
        ));
    }
    if features.iter().all(|feature| feature.id.is_some()) && !names.iter().any(|name| key(name) == "id") {
        columns.push(("id".to_owned(), column(features.iter().map(|feature| feature.id.as_ref()))));
    }
    Ok(columns)
}

fn column<'a>(cells: impl Iterator<Item = Option<&'a Value>>) -> Values {
    let cells: Vec<_> = cells.map(Option::unwrap_or_default).collect();
    let integers = cells.iter().map(|cell| cell.as_i64()).collect::<Option<_>>().map(Values::Integers);
    let numbers = || {
        cells.iter().map(|cell| cell.as_f64().or(cell.is_null().then_some(f64::NAN))).collect::<Option<_>>()
    };
    let text = |cell: &&Value| match cell {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    integers
        .or_else(|| numbers().map(Values::Numbers))
        .unwrap_or_else(|| Values::Text(cells.iter().map(text).collect()))
}
