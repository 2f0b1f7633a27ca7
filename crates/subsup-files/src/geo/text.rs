//! Geometry as text. WKT and GeoJSON nest their coordinates alike, and differ in their brackets.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::shape::{Kind, Part, ShapeBuilder};
use crate::error::quoted;
use crate::{Error, Result, limits};

/// A GeoJSON geometry, with its coordinates still as text.
#[derive(Deserialize)]
pub(super) struct Geometry<'a> {
    #[serde(rename = "type")]
    kind: String,
    #[serde(borrow)]
    coordinates: Option<&'a RawValue>,
    #[serde(borrow)]
    geometries: Option<Vec<Geometry<'a>>>,
    #[serde(borrow)]
    pub(super) crs: Option<&'a RawValue>,
}

impl Geometry<'_> {
    pub(super) fn read(&self, builder: &mut ShapeBuilder) -> Result<()> {
        if self.kind == "GeometryCollection" {
            return self.geometries.iter().flatten().try_for_each(|member| member.read(builder));
        }
        let kind = Kind::named(&self.kind).ok_or_else(|| unknown(&self.kind))?;
        let coordinates = self.coordinates.ok_or_else(|| Error::new("the geometry has no coordinates"))?;
        Cursor { rest: coordinates.get(), is_json: true, builder }.simple(kind)
    }
}

/// Reads WKT without its `SRID=…;`.
pub(super) fn read_wkt(text: &str, builder: &mut ShapeBuilder) -> Result<()> {
    let mut cursor = Cursor { rest: text, is_json: false, builder };
    cursor.tagged(0)?;
    if cursor.rest.trim().is_empty() { Ok(()) } else { Err(cursor.expected("nothing more")) }
}

fn unknown(kind: &str) -> Error {
    Error::new(format!("{} is no point, line or polygon; save curves and surfaces as such", quoted(kind)))
}

struct Cursor<'a> {
    rest: &'a str,
    is_json: bool,
    builder: &'a mut ShapeBuilder,
}

impl<'a> Cursor<'a> {
    fn expected(&self, what: &str) -> Error {
        let found = match self.rest.trim() {
            "" => "ends".to_owned(),
            rest => format!("has {}", quoted(rest)),
        };
        Error::new(format!("the geometry {found} where {what} is expected"))
    }

    fn skip(&mut self, mark: &str) -> bool {
        self.rest = self.rest.trim_ascii_start();
        let is_there = self.rest.get(..mark.len()).is_some_and(|start| start.eq_ignore_ascii_case(mark));
        self.rest = &self.rest[if is_there { mark.len() } else { 0 }..];
        is_there
    }

    fn require(&mut self, mark: &str) -> Result<()> {
        if self.skip(mark) { Ok(()) } else { Err(self.expected(&quoted(mark))) }
    }

    /// The word or number that comes next, and what follows it.
    fn token(&self) -> (&'a str, &'a str) {
        let rest = self.rest.trim_ascii_start();
        let is_end = |byte: u8| !byte.is_ascii_alphanumeric() && !matches!(byte, b'.' | b'-' | b'+');
        rest.split_at(rest.bytes().position(is_end).unwrap_or(rest.len()))
    }

    fn number(&mut self) -> Result<f64> {
        let (token, rest) = self.token();
        let number = token.parse().map_err(|_| self.expected("a coordinate"))?;
        self.rest = rest;
        Ok(number)
    }

    /// Calls `entry` with the index of each entry of a list.
    fn list(&mut self, entry: &mut dyn FnMut(&mut Self, usize) -> Result<()>) -> Result<()> {
        let (open, close) = if self.is_json { ("[", "]") } else { ("(", ")") };
        if self.skip("EMPTY") {
            return Ok(());
        }
        self.require(open)?;
        if self.skip(close) {
            return Ok(());
        }
        for index in 0.. {
            entry(self, index)?;
            if !self.skip(",") {
                break;
            }
        }
        self.require(close)
    }

    /// Heights and measures are passed over.
    fn position(&mut self) -> Result<()> {
        let (mut vertex, mut count) = ([0.0; 2], 0);
        if self.is_json {
            self.list(&mut |cursor, index| {
                count += 1;
                match vertex.get_mut(index) {
                    Some(axis) => *axis = cursor.number()?,
                    None if cursor.skip("null") => {}
                    None => _ = cursor.number()?,
                }
                Ok(())
            })?;
        } else if !self.skip("EMPTY") {
            let is_enclosed = self.skip("(");
            (vertex, count) = ([self.number()?, self.number()?], 2);
            while count < 4 && self.number().is_ok() {
                count += 1;
            }
            if is_enclosed {
                self.require(")")?;
            }
        }
        match count {
            0 => Ok(()),
            1 => Err(Error::new("a position has only one coordinate")),
            _ => self.builder.add_vertex(vertex),
        }
    }

    fn nested(&mut self, kind: Kind, depth: u8, index: usize) -> Result<()> {
        if depth == 0 {
            return self.position();
        }
        self.list(&mut |cursor, index| cursor.nested(kind, depth - 1, index))?;
        if depth == 1 {
            self.builder.end_part(kind.part(index));
        }
        Ok(())
    }

    /// The coordinates of a geometry that is no collection.
    fn simple(&mut self, kind: Kind) -> Result<()> {
        self.nested(kind, kind.depth(), 0)?;
        self.builder.end_part(Part::Points);
        Ok(())
    }

    /// A WKT geometry with the word for its kind, such as `POINT Z (1 2 3)`.
    fn tagged(&mut self, depth: usize) -> Result<()> {
        if depth > limits::NESTING {
            return Err(limits::nested_too_deeply());
        }
        let (word, rest) = self.token();
        self.rest = rest;
        _ = (self.skip("Z"), self.skip("M"));
        let name = word.trim_end_matches(['Z', 'z', 'M', 'm']);
        if name.eq_ignore_ascii_case("GeometryCollection") {
            return self.list(&mut |cursor, _| cursor.tagged(depth + 1));
        }
        self.simple(Kind::named(name).ok_or_else(|| unknown(word))?)
    }
}
