//! JSON Lines: one object on each line, whose keys are the columns.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::delimited::Lines;
use super::record::{Cell, Record, Records};
use crate::error::quoted;
use crate::names::trim;
use crate::{Error, Ids, Location, Result, limits};

/// Whether text starts as JSON Lines does. A JSON array is refused, since it would pass for a broken CSV.
pub(super) fn is_json(start: &str) -> Result<bool> {
    let lines = start.lines().skip_while(|line| is_blank(trim(line)));
    let mut marks = lines.flat_map(str::chars).filter(|c| !c.is_whitespace());
    match (marks.next(), marks.next()) {
        (Some('{'), Some('"' | '}' | '\'')) => Ok(true),
        (Some('['), Some('{' | '[')) => {
            Err(Error::new("this is a JSON array; save it as JSON Lines, with one object on each line"))
        }
        _ => Ok(false),
    }
}

/// Whether a trimmed line is empty, a comment or a Markdown fence.
fn is_blank(line: &str) -> bool {
    line.is_empty() || ["#", "//", "```"].iter().any(|mark| line.starts_with(mark))
}

/// The keys of all objects in a file, in order of first appearance.
pub(super) struct Keys(Ids);

impl Keys {
    /// Reads the whole file, since a key may first appear on its last line.
    pub(super) fn of(mut lines: Lines) -> Result<Self> {
        let mut keys = Ids::new();
        let mut add = |key: &str, _: &RawValue| match keys.intern(key)? as usize {
            limits::COLUMNS => Err(limits::too_many_columns()),
            _ => Ok(()),
        };
        while read_object(&mut lines, &mut add)?.is_some() {}
        Ok(Self(keys))
    }

    pub(super) fn names(&self) -> Vec<String> {
        self.0.iter().map(str::to_owned).collect()
    }
}

pub(super) struct JsonLines {
    pub(super) lines: Lines,
    pub(super) keys: Arc<Keys>,
}

impl Records for JsonLines {
    fn read(&mut self, record: &mut Record) -> Result<bool> {
        let location = read_object(&mut self.lines, &mut |key, value| {
            let cell = match value.get() {
                "null" => Cell::Empty,
                "true" => Cell::Boolean(true),
                "false" => Cell::Boolean(false),
                json if json.starts_with('"') => {
                    let Text(text) = serde_json::from_str(json).map_err(|error| not_json(&error))?;
                    Cell::Text(record.store(&text))
                }
                json => Cell::Json(record.store(json)),
            };
            let index = self.keys.0.require(key)? as usize;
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

/// Passes on the entries of the next object, and returns its line.
fn read_object(lines: &mut Lines, on_entry: &mut OnEntry<'_>) -> Result<Option<Location>> {
    loop {
        let location = Location::Line(lines.line);
        let Some(end) = lines.line_end(0).map_err(|error| error.at(location))? else { return Ok(None) };
        let line = trim(&lines.rest()[..end]);
        let is_blank = is_blank(line);
        if !is_blank {
            parse(line, on_entry).map_err(|error| error.at(location))?;
        }
        lines.advance(end);
        if !is_blank {
            return Ok(Some(location));
        }
    }
}

fn parse(line: &str, on_entry: &mut OnEntry<'_>) -> Result<()> {
    let line = standard_json(line)?;
    let mut parser = serde_json::Deserializer::from_str(&line);
    let mut refusal = None;
    let parsed =
        parser.deserialize_map(Entries { on_entry, refusal: &mut refusal }).and_then(|()| parser.end());
    refusal.map_or_else(|| parsed.map_err(|error| not_json(&error)), Err)
}

/// Checks the nesting, and turns the `NaN` and `Infinity` that Python writes into `null`.
fn standard_json(line: &str) -> Result<Cow<'_, str>> {
    let (mut depth, mut in_string, mut escaped) = (0usize, false, false);
    let (mut repaired, mut copied) = (String::new(), 0);
    for (at, byte) in line.bytes().enumerate() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = in_string,
            b'"' => in_string = !in_string,
            _ if in_string => {}
            b'[' | b'{' if depth == limits::NESTING => return Err(limits::nested_too_deeply()),
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            b'N' | b'I' | b'-' if at >= copied => {
                if let Some(word) =
                    ["NaN", "Infinity", "-Infinity"].iter().find(|&w| line[at..].starts_with(w))
                {
                    repaired.extend([&line[copied..at], "null"]);
                    copied = at + word.len();
                }
            }
            _ => {}
        }
    }
    Ok(if copied == 0 { line.into() } else { (repaired + &line[copied..]).into() })
}

fn not_json(error: &serde_json::Error) -> Error {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |parts| parts.0);
    let cause: String = cause.chars().take(100).collect();
    Error::new(format!("not one whole JSON object, as JSON Lines needs: {cause}, at byte {}", error.column()))
}

/// A string that is borrowed from the line unless it has escapes.
#[derive(Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

struct Entries<'a, 'b> {
    on_entry: &'a mut OnEntry<'b>,
    refusal: &'a mut Option<Error>,
}

impl<'de> Visitor<'de> for Entries<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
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
