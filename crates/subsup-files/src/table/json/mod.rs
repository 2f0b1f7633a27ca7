//! Tables in JSON: an object on each line, or an array of objects or of lists.

mod array;

use std::fmt;
use std::sync::Arc;

use serde::de::{Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::header::Header;
use super::lines::Lines;
use super::record::{Cell, Record, Records};
use crate::error::quoted;
use crate::json::{Text, cause_of, is_blank, non_finite_to_null, preamble};
use crate::names::trim;
use crate::{Error, Ids, Location, ReadOptions, Result, limits};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Lines,
    Objects,
    Lists,
}

/// How a file holds its rows.
pub(super) struct Shape {
    pub(super) kind: Kind,
    /// The keys of all objects, in order of first appearance. Those of a list are its positions.
    keys: Ids,
    /// The first list holds the names of the columns.
    has_header: bool,
}

impl Shape {
    /// `None`, with nothing consumed, unless the text starts as JSON does. Otherwise it is read to its end, since a
    /// key may first appear in the last row.
    pub(super) fn of(lines: &mut Lines, options: &ReadOptions) -> Result<Option<(Self, Header)>> {
        lines.extend()?;
        let start = &lines.rest()[preamble(lines.rest())..];
        let compact_start: String = start.chars().filter(|c| !c.is_whitespace()).take(300).collect();
        let kind = match compact_start.as_bytes() {
            [b'{', b'"' | b'}' | b'\'', ..] => Kind::Lines,
            [b'[', b'{', ..] | b"[]" => Kind::Objects,
            [b'[', b'[', ..] => Kind::Lists,
            _ => return Ok(None),
        };
        let is_one_line = start.lines().next().is_some_and(|line| line.trim_end().ends_with('}'));
        let (mut keys, mut rows, mut has_scalars) = (Ids::new(), 0, false);
        // The first list, for as long as it is all text.
        let mut names = Some(Vec::new());
        let mut cursor = Cursor::new(lines, kind);
        loop {
            let (known, mut width) = (keys.len(), 0);
            let read = cursor.read(lines, &mut |key, value| {
                has_scalars |= !value.get().starts_with(['{', '[']);
                width += 1;
                if rows == 0 {
                    names = names.take().zip(serde_json::from_str(value.get()).ok()).map(
                        |(mut names, Text(name))| {
                            names.push(trim(&name).to_owned());
                            names
                        },
                    );
                }
                match keys.intern(key)? as usize {
                    limits::COLUMNS => Err(limits::too_many_columns()),
                    _ => Ok(()),
                }
            });
            match read {
                Err(error) if kind == Kind::Lines && rows == 0 && !is_one_line => {
                    return Err(table_in_one_object(&compact_start).unwrap_or(error));
                }
                Err(error) => return Err(error),
                Ok(Some(location)) if kind == Kind::Lists && rows > 0 && width != known => {
                    return Err(
                        Error::new(format!("{width} entries, but the first row has {known}")).at(location)
                    );
                }
                Ok(Some(_)) => rows += 1,
                Ok(None) => break,
            }
        }
        let is_one_vector = keys.len() == 1 && compact_start.matches('{').count() == 1;
        if let Some(refusal) =
            table_in_one_object(&compact_start).filter(|_| rows == 1 && !has_scalars && !is_one_vector)
        {
            return Err(refusal);
        }
        let header = match (kind, options.header_row, names) {
            _ if rows == 0 => return Err(Error::new("the JSON array is empty")),
            (Kind::Lines | Kind::Objects, ..) => Header::named(keys.iter().map(str::to_owned).collect()),
            (_, Some(0), _) | (_, None, None) => Header::numbered(keys.len()),
            (_, Some(1), Some(names)) => Header::named(names),
            _ => {
                let cause = "in this JSON array of lists, give 1 if the first list is text that names the columns, or else 0";
                return Err(Error::new(cause).with_option("header_row"));
            }
        };
        Ok(Some((Self { kind, keys, has_header: kind == Kind::Lists && !header.absent }, header)))
    }
}

/// Refuses a whole table in one object, which would pass for a single row.
fn table_in_one_object(compact_start: &str) -> Option<Error> {
    let (key, value) = compact_start.strip_prefix("{\"")?.split_once("\":")?;
    let what = match (key, value.as_bytes()) {
        ("columns" | "index", [b'[', ..]) => "pandas' orient \"split\"".to_owned(),
        ("schema", [b'{', ..]) => "pandas' orient \"table\"".to_owned(),
        (_, [b'{', ..]) => "objects in it, as in pandas' orient \"columns\" or \"index\"".to_owned(),
        (_, [b'[', ..]) => format!("a list under {}", quoted(key)),
        _ => return None,
    };
    Some(Error::new(format!(
        "this is one JSON object, with {what}; save an array of records, as to_json(orient=\"records\") does, or JSON Lines"
    )))
}

pub(super) struct JsonRows {
    lines: Lines,
    cursor: Cursor,
    shape: Arc<Shape>,
}

impl JsonRows {
    pub(super) fn new(mut lines: Lines, shape: &Arc<Shape>) -> Result<Self> {
        lines.extend()?;
        let mut cursor = Cursor::new(&mut lines, shape.kind);
        if shape.has_header {
            cursor.read(&mut lines, &mut |_, _| Ok(()))?;
        }
        Ok(Self { lines, cursor, shape: Arc::clone(shape) })
    }
}

impl Records for JsonRows {
    fn read(&mut self, record: &mut Record) -> Result<bool> {
        let location = self.cursor.read(&mut self.lines, &mut |key, value| {
            let cell = match value.get() {
                "null" => Cell::Empty,
                "true" => Cell::Boolean(true),
                "false" => Cell::Boolean(false),
                json if json.starts_with('"') => {
                    let Text(text) =
                        serde_json::from_str(json).map_err(|error| not_json(&error, self.shape.kind))?;
                    Cell::Text(record.store(&text))
                }
                json => Cell::Json(record.store(json)),
            };
            let index = self.shape.keys.require(key)? as usize;
            record.cells.resize(record.cells.len().max(index + 1), Cell::Empty);
            match std::mem::replace(&mut record.cells[index], cell) {
                Cell::Empty => Ok(()),
                _ => Err(Error::new(format!("the key {} is repeated", quoted(key)))),
            }
        })?;
        record.location = location.unwrap_or(record.location);
        Ok(location.is_some())
    }
}

type OnEntry<'a> = dyn FnMut(&str, &RawValue) -> Result<()> + 'a;

/// How far the rows have been read.
struct Cursor {
    kind: Kind,
    rows: u64,
    finished: bool,
}

impl Cursor {
    /// The window of `lines` must hold the first block.
    fn new(lines: &mut Lines, kind: Kind) -> Self {
        if kind != Kind::Lines {
            lines.consume(lines.rest().len() - lines.rest()[preamble(lines.rest())..].trim_start().len());
        }
        Self { kind, rows: 0, finished: false }
    }

    /// Passes on the entries of the next row, and returns where it is.
    fn read(&mut self, lines: &mut Lines, on_entry: &mut OnEntry<'_>) -> Result<Option<Location>> {
        if self.kind == Kind::Lines {
            return read_line(lines, on_entry);
        }
        if self.finished {
            return Ok(None);
        }
        self.rows += 1;
        let location = Location::Row(self.rows);
        let length = array::next_entry(lines, self.rows == 1).map_err(|error| error.at(location))?;
        self.finished = length.is_none();
        let Some(length) = length else { return Ok(None) };
        parse(&lines.rest()[..length], self.kind, on_entry).map_err(|error| error.at(location))?;
        lines.consume(length);
        Ok(Some(location))
    }
}

fn read_line(lines: &mut Lines, on_entry: &mut OnEntry<'_>) -> Result<Option<Location>> {
    loop {
        let location = Location::Line(lines.line);
        let Some(end) = lines.line_end(0).map_err(|error| error.at(location))? else { return Ok(None) };
        let line = trim(&lines.rest()[..end]);
        let is_blank = is_blank(line);
        if !is_blank {
            parse(line, Kind::Lines, on_entry).map_err(|error| error.at(location))?;
        }
        lines.advance(end);
        if !is_blank {
            return Ok(Some(location));
        }
    }
}

fn parse(row: &str, kind: Kind, on_entry: &mut OnEntry<'_>) -> Result<()> {
    check_nesting(row)?;
    let row = non_finite_to_null(row);
    let mut parser = serde_json::Deserializer::from_str(&row);
    let mut refusal = None;
    let entries = Entries { on_entry, refusal: &mut refusal };
    let parsed =
        if kind == Kind::Lists { parser.deserialize_seq(entries) } else { parser.deserialize_map(entries) };
    let parsed = parsed.and_then(|()| parser.end());
    refusal.map_or_else(|| parsed.map_err(|error| not_json(&error, kind)), Err)
}

/// Follows brackets and strings, byte by byte.
#[derive(Default)]
struct Nesting {
    depth: usize,
    in_string: bool,
    escaped: bool,
}

impl Nesting {
    #[inline]
    fn step(&mut self, byte: u8) -> Result<()> {
        match byte {
            _ if self.escaped => self.escaped = false,
            b'\\' => self.escaped = self.in_string,
            b'"' => self.in_string = !self.in_string,
            _ if self.in_string => {}
            b'[' | b'{' if self.depth == limits::NESTING => return Err(limits::nested_too_deeply()),
            b'[' | b'{' => self.depth += 1,
            b']' | b'}' => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        Ok(())
    }
}

fn check_nesting(row: &str) -> Result<()> {
    // Few rows have enough brackets to reach the limit, and counting those is quicker than following them.
    if memchr::memchr2_iter(b'[', b'{', row.as_bytes()).nth(limits::NESTING).is_none() {
        return Ok(());
    }
    let mut nesting = Nesting::default();
    row.bytes().try_for_each(|byte| nesting.step(byte))
}

fn not_json(error: &serde_json::Error, kind: Kind) -> Error {
    let cause = cause_of(error, 100);
    Error::new(match kind {
        Kind::Lines => {
            format!("not one whole JSON object, as JSON Lines needs: {cause}, at byte {}", error.column())
        }
        _ => format!("this entry of the JSON array is not sound, or not like the first: {cause}"),
    })
}

/// Passes on the entries of a row. An error of `on_entry` is kept in `refusal`, since serde would reword it.
struct Entries<'a, 'b> {
    on_entry: &'a mut OnEntry<'b>,
    refusal: &'a mut Option<Error>,
}

impl<'de> Visitor<'de> for Entries<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a row")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        for position in 0usize.. {
            let Some(value) = list.next_element()? else { break };
            if let Err(error) = (self.on_entry)(&position.to_string(), value) {
                *self.refusal = Some(error);
                break;
            }
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some((Text(key), value)) = map.next_entry()? {
            if let Err(error) = (self.on_entry)(&key, value) {
                *self.refusal = Some(error);
                break;
            }
        }
        Ok(())
    }
}
