//! GeoJSON, read a feature at a time: collections, features, arrays of them, and sequences of any of these.

use std::collections::HashMap;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, IgnoredAny, MapAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;

use super::json_stream::JsonStream;
use super::shape::ShapeBuilder;
use super::text::Geometry;
use super::{Layer, Shape, Stated};
use crate::error::quoted;
use crate::input::{Decoder, Source, start_of};
use crate::json::{Text, cause_of, non_finite_to_null, plain_text};
use crate::names::key;
use crate::table::{Packer, Stored};
use crate::{Error, Location, ReadOptions, Reader, Result, limits};

/// Whether the text starts as GeoJSON does.
pub(super) fn is_geojson(source: &Source, options: &ReadOptions) -> Result<bool> {
    let start = start_of(source, options)?;
    let has = |word: &str| start.contains(&format!("\"{word}\""));
    let is_json = start.trim_start_matches([' ', '\t', '\n', '\x1e', '[']).starts_with('{');
    let has_features = has("geometry") && ["Feature", "features", "properties"].into_iter().any(has);
    Ok(is_json && (has_features || has("FeatureCollection")))
}

pub(super) fn read(source: &Source, reader: &Reader<'_>) -> Result<Layer> {
    let mut stream = JsonStream::new(Decoder::new(source, reader.options, reader.warnings)?);
    let mut features = Features::default();
    while let Some(mark) = stream.peek()? {
        if mark == b'[' { features.array(&mut stream)? } else { features.object(&mut stream)? }
    }
    let Features { mut packer, shapes, system, id_column, ids, plain_ids, columns, .. } = features;
    let is_id = ids == shapes.len() && !columns.keys().any(|name| key(name) == "id");
    if let Some(column) = id_column.filter(|_| is_id) {
        packer.names[column] = "id".to_owned();
    }
    let table = packer.finish(source.name(), "GeoJSON", reader)?;
    let layer = Layer::new(table, shapes, system.map_or(Stated::ByDefault, Stated::As), Vec::new());
    Ok(Layer { is_numbered: is_id && plain_ids == ids, ..layer })
}

/// What a `crs` member names, in any of the spellings of 2008 and before.
pub(super) fn system_named(crs: &RawValue) -> String {
    let json: Value = serde_json::from_str(crs.get()).unwrap_or_default();
    let named = ["name", "code", "urn", "href"].iter().find_map(|key| json["properties"].get(key));
    plain_text(named.unwrap_or(&json))
}

#[derive(Deserialize)]
#[serde(expecting = "a feature")]
struct Feature<'a> {
    #[serde(borrow)]
    id: Option<&'a RawValue>,
    #[serde(borrow)]
    geometry: Option<Geometry<'a>>,
    #[serde(borrow)]
    properties: Option<Properties<'a>>,
    #[serde(borrow)]
    crs: Option<&'a RawValue>,
}

/// The members of an object in their order, up to just beyond the limit on columns.
#[derive(Default)]
struct Properties<'a>(Vec<(Text<'a>, &'a RawValue)>);

impl<'de: 'a, 'a> Deserialize<'de> for Properties<'a> {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_any(Self::default())
    }
}

impl<'de: 'a, 'a> Visitor<'de> for Properties<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object of properties")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.extend((self.0.len() <= limits::COLUMNS).then_some(entry));
        }
        Ok(self)
    }
}

#[derive(Default)]
struct Features {
    packer: Packer,
    builder: ShapeBuilder,
    shapes: Vec<Option<Shape>>,
    system: Option<String>,
    /// Each property's column, and the last feature that had it.
    columns: HashMap<String, (usize, usize)>,
    id_column: Option<usize>,
    /// How many features have an id, and how many of those are plain whole numbers.
    ids: usize,
    plain_ids: usize,
}

impl Features {
    fn array(&mut self, stream: &mut JsonStream) -> Result<()> {
        stream.require(b'[')?;
        let before = self.shapes.len();
        while stream.has_entry(b']', self.shapes.len() == before)? {
            let (text, line) = stream.value()?;
            self.add(text, line)?;
        }
        Ok(())
    }

    /// An object is a collection if it turns out to have features, so its other members are kept until its end.
    fn object(&mut self, stream: &mut JsonStream) -> Result<()> {
        stream.require(b'{')?;
        let (mut members, mut is_collection, mut first_line) = (String::from("{"), false, None);
        let mut kept = Vec::new();
        while stream.has_entry(b'}', first_line.is_none())? {
            let (name, line) = stream.value()?;
            let name = name.to_owned();
            first_line.get_or_insert(line);
            stream.require(b':')?;
            if name == "\"features\"" {
                is_collection = true;
                self.array(stream)?;
                continue;
            }
            let (value, line) = stream.value()?;
            if ["\"id\"", "\"geometry\"", "\"properties\"", "\"crs\""].contains(&&*name) {
                if kept.contains(&name) {
                    return Err(stream.error(format_args!("the member {name} is repeated")));
                }
                members.extend([if members.len() > 1 { "," } else { "" }, &name, ":", value]);
                kept.push(name);
            } else {
                serde_json::from_str::<IgnoredAny>(&non_finite_to_null(value))
                    .map_err(|error| invalid(&error, line))?;
            }
        }
        members.push('}');
        let line = first_line.unwrap_or(1);
        if !is_collection {
            return self.add(&members, line);
        }
        let collection: HashMap<&str, Option<&RawValue>> =
            serde_json::from_str(&members).map_err(|error| invalid(&error, line))?;
        self.set_system(collection.get("crs").copied().flatten())
            .map_err(|error| error.at(Location::Line(line)))
    }

    fn set_system(&mut self, crs: Option<&RawValue>) -> Result<()> {
        let Some(own) = crs else { return Ok(()) };
        if own.get().len() > 1 << 20 {
            return Err(Error::new("the member \"crs\" is too long for a coordinate system"));
        }
        let own = system_named(own);
        match self.system.get_or_insert_with(|| own.clone()) {
            first if *first == own => Ok(()),
            first => {
                Err(Error::new(format!("two coordinate systems: {} and {}", quoted(first), quoted(&own))))
            }
        }
    }

    fn add(&mut self, text: &str, line: u64) -> Result<()> {
        let mended;
        let feature = match serde_json::from_str(text) {
            Ok(feature) => feature,
            Err(_) => {
                mended = non_finite_to_null(text);
                serde_json::from_str(&mended).map_err(|error| invalid(&error, line))?
            }
        };
        let row = self.shapes.len() + 1;
        self.keep(feature, row).map_err(|error| error.at(Location::Row(row as u64)))
    }

    fn keep(&mut self, feature: Feature<'_>, row: usize) -> Result<()> {
        self.set_system(feature.crs)?;
        if let Some(geometry) = &feature.geometry {
            self.set_system(geometry.crs)?;
            geometry.read(&mut self.builder)?;
        }
        self.builder.finish(&mut self.shapes)?;
        for (Text(name), value) in feature.properties.unwrap_or_default().0 {
            let (column, last) = match self.columns.get_mut(&*name) {
                Some(known) => known,
                None => self.columns.entry(name.to_string()).or_insert((self.packer.column(&name)?, 0)),
            };
            if std::mem::replace(last, row) == row {
                return Err(Error::new(format!("the property {} is repeated", quoted(&name))));
            }
            pack(&mut self.packer, *column, value.get())?;
        }
        if let Some(id) = feature.id {
            let column = self.id_column.map_or_else(|| self.packer.column("feature_id"), Ok)?;
            let digits = id.get().trim_matches('"');
            self.plain_ids += usize::from(digits.parse::<u64>().is_ok_and(|id| id.to_string() == digits));
            (self.id_column, self.ids) = (Some(column), self.ids + 1);
            pack(&mut self.packer, column, id.get())?;
        }
        self.packer.end_row()
    }
}

fn pack(packer: &mut Packer, column: usize, json: &str) -> Result<()> {
    let field = match json {
        "null" => return Ok(()),
        "true" | "false" => Stored::Text(json),
        _ if json.starts_with('"') => {
            let Text(text) = serde_json::from_str(json).map_err(Error::new)?;
            return packer.push(column, Stored::Text(&text));
        }
        _ => Stored::digits(json),
    };
    packer.push(column, field)
}

/// An error in a value that starts on this `line` of the file.
fn invalid(error: &serde_json::Error, line: u64) -> Error {
    Error::new(format!("cannot be read as GeoJSON: {}", cause_of(error, 200)))
        .at(Location::Line(line + error.line().max(1) as u64 - 1))
}
