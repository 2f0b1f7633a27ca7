//! Reads TOML and checks it against the schema, so that each mistake is reported with its line.

use std::collections::HashMap;
use std::fmt::Display;

use serde::de::DeserializeOwned;
use serde_json::{Map, Value};
use subsup_files::{Error, Location, Result, nearest, quoted};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// Where the keys of a problem file stand. A key is a path such as `.cost.0.exponent`.
#[derive(Debug)]
pub(super) struct Document {
    name: String,
    lines: HashMap<String, Location>,
}

impl Document {
    pub(super) fn parse<T: DeserializeOwned>(name: &str, text: &str, schema: &Value) -> Result<(Self, T)> {
        let line_ends = text.match_indices('\n').map(|(at, _)| at).collect();
        let mut validator = Validator { root: schema, line_ends, lines: HashMap::new() };
        let mut read = || {
            let table = DeTable::parse(text).map_err(|error| validator.syntax(&error, text))?;
            if table.get_ref().is_empty() {
                return Err(Error::new("the problem file is empty"));
            }
            serde_json::from_value(validator.table(table.get_ref(), schema, "")?).map_err(Error::new)
        };
        let file = read().map_err(|error| error.in_file(name))?;
        Ok((Self { name: name.to_owned(), lines: validator.lines }, file))
    }

    /// An error at the line of `key`, or of the nearest section that holds it.
    pub(super) fn error(&self, key: &str, cause: impl Display) -> Error {
        located(&self.lines, key, cause).in_file(&self.name)
    }

    /// Locates an error at `key`, unless it already names another file.
    pub(super) fn locate(&self, key: &str, error: Error) -> Error {
        if error.file().is_some() { error } else { self.error(key, error.cause()) }
    }
}

fn located(lines: &HashMap<String, Location>, key: &str, cause: impl Display) -> Error {
    let mut keys = std::iter::successors(Some(key), |key| key.rsplit_once('.').map(|parts| parts.0));
    keys.find_map(|key| lines.get(key)).into_iter().fold(Error::new(cause), |error, &line| error.at(line))
}

/// Turns TOML into JSON while it checks each value against its part of the schema.
struct Validator<'a> {
    root: &'a Value,
    /// The offset of each line's end.
    line_ends: Vec<usize>,
    lines: HashMap<String, Location>,
}

impl<'a> Validator<'a> {
    fn line(&self, offset: usize) -> usize {
        self.line_ends.partition_point(|&end| end < offset)
    }

    fn record_line(&mut self, key: &str, offset: usize) {
        self.lines.insert(key.to_owned(), Location::Line(self.line(offset) as u64 + 1));
    }

    fn error(&self, key: &str, cause: impl Display) -> Error {
        located(&self.lines, key, cause)
    }

    fn syntax(&self, error: &toml::de::Error, text: &str) -> Error {
        let number = self.line(error.span().map_or(0, |span| span.start));
        let line = text.lines().nth(number).unwrap_or_default().trim();
        let hint = match line {
            _ if line.contains('\\') => "; write a Windows path in 'single quotes', or with forward slashes",
            _ if line.contains(['“', '”', '‘', '’']) => "; use straight quotes",
            _ if line.contains('\u{a0}') => "; it has a no-break space, so type its spaces anew",
            _ if line.starts_with("```") => "; remove the fence around the text",
            _ if line.contains('%') && !line.contains('"') => "; write a share in quotes, as \"95%\"",
            "[limits]" => "; start each limit with [[limits]]",
            "[groups]" => "; start each of several groupings with [[groups]]",
            "[cost]" => "; start each part of the cost with [[cost]]",
            _ if number == 0 && !line.contains(['=', '[']) => {
                "; a problem file is TOML that names the tables"
            }
            _ => "",
        };
        let cause = format!("{} is not valid TOML: {}{hint}", quoted(line), error.message());
        Error::new(cause).at(Location::Line(number as u64 + 1))
    }

    /// The plain schemas of which a value must match one.
    fn choices(&self, schema: &'a Value) -> Vec<&'a Value> {
        if let Some(target) = schema["$ref"].as_str().and_then(|link| self.root.pointer(&link[1..])) {
            return self.choices(target);
        }
        match schema["anyOf"].as_array() {
            Some(choices) => choices.iter().flat_map(|choice| self.choices(choice)).collect(),
            None => vec![schema],
        }
    }

    fn value(&mut self, value: &Spanned<DeValue<'_>>, schema: &'a Value, key: &str) -> Result<Value> {
        let name = key.rsplit('.').find(|part| part.parse::<usize>().is_err()).unwrap_or(key);
        let found = match value.get_ref() {
            DeValue::Float(_) => "number",
            DeValue::Table(_) => "object",
            other => other.type_str(),
        };
        let choices = self.choices(schema);
        let admits = |wanted: &str| wanted == found || (wanted, found) == ("number", "integer");
        // Of several forms of a table, the one with kinds is meant if the table has a `kind`.
        let has_kind = value.get_ref().as_table().map(|table| table.get("kind").is_some());
        let fitting = choices.iter().filter(|choice| types(choice).into_iter().any(admits));
        let Some(schema) = fitting.min_by_key(|choice| has_kind == Some(choice["oneOf"].is_null())) else {
            let wanted: Vec<_> = choices.iter().flat_map(|choice| types(choice)).map(in_words).collect();
            let hint = match (wanted[0], found) {
                ("a list", "object") => format!("; start each with [[{}]]", &key[1..]),
                ("a list", _) => "; put it in [square brackets]".to_owned(),
                ("text", "integer" | "number") => "; put it in quotes".to_owned(),
                _ => String::new(),
            };
            let (wanted, found) = (wanted.join(" or "), in_words(found));
            return Err(self.error(key, format!("`{name}` must be {wanted}, not {found}{hint}")));
        };
        let number = match value.get_ref() {
            DeValue::Table(table) => return self.table(table, schema, key),
            DeValue::Array(entries) => {
                let entries = entries.iter().enumerate().map(|(index, entry)| {
                    let key = format!("{key}.{index}");
                    self.record_line(&key, entry.span().start);
                    self.value(entry, &schema["items"], &key)
                });
                return entries.collect();
            }
            DeValue::String(text) => {
                let known: Vec<_> = texts(&schema["enum"]).collect();
                return match known.is_empty() || known.contains(&&**text) {
                    true => Ok(Value::from(&**text)),
                    false => Err(self.error(key, unknown(name, text, &known))),
                };
            }
            DeValue::Integer(whole) => {
                i64::from_str_radix(whole.as_str(), whole.radix()).ok().map(Value::from)
            }
            DeValue::Float(number) => number.as_str().parse::<f64>().ok().map(Value::from),
            other => return Ok(Value::from(other.as_bool())),
        };
        let (least, most) = (schema["minimum"].as_f64(), schema["maximum"].as_f64());
        let cause = match number.as_ref().and_then(Value::as_f64) {
            None => format!("`{name}` must be a finite number within range"),
            Some(number)
                if least.is_some_and(|least| number < least) || most.is_some_and(|most| number > most) =>
            {
                match (key, most) {
                    (".format", _) => format!("this version of subsup reads format 1, not {number}"),
                    (_, Some(_)) => format!(
                        "`{name}` must be from {} to {}, not {number}",
                        schema["minimum"], schema["maximum"]
                    ),
                    (_, None) if number < 0.0 => format!("`{name}` must not be negative, but is {number}"),
                    (_, None) => format!("`{name}` must be at least {}, not {number}", schema["minimum"]),
                }
            }
            Some(_) => return Ok(number.into()),
        };
        Err(self.error(key, cause))
    }

    fn table(&mut self, table: &DeTable<'_>, schema: &'a Value, key: &str) -> Result<Value> {
        let mut entries: Vec<_> = table.iter().collect();
        entries.sort_by_key(|(name, _)| (name.get_ref() != "format", name.span().start));
        for (name, _) in &entries {
            self.record_line(&format!("{key}.{}", name.get_ref()), name.span().start);
        }
        let shapes = [schema, self.kind(table, schema, key)?];
        let properties = || shapes.iter().filter_map(|shape| shape["properties"].as_object()).flatten();
        let mut object = Map::new();
        for (name, value) in entries {
            let (name, inner) = (&**name.get_ref(), format!("{key}.{}", name.get_ref()));
            let any_name = Some(&schema["additionalProperties"]).filter(|schema| schema.is_object());
            let Some(schema) = properties().find(|known| known.0 == name).map(|known| known.1).or(any_name)
            else {
                let known: Vec<_> = properties().map(|known| known.0.as_str()).collect();
                let cause = match self.root["properties"].get(name) {
                    Some(_) => format!("`{name}` belongs at the top of the file, above the first [section]"),
                    None => unknown("key", name, &known),
                };
                return Err(self.error(&inner, cause));
            };
            object.insert(name.to_owned(), self.value(value, schema, &inner)?);
        }
        match shapes
            .iter()
            .flat_map(|shape| texts(&shape["required"]))
            .find(|name| !object.contains_key(*name))
        {
            Some(name) if key.is_empty() => Err(Error::new(format!("the section [{name}] is missing"))),
            Some(name) => Err(self.error(key, format!("the key `{name}` is missing"))),
            None => Ok(object.into()),
        }
    }

    /// The part of the schema that the table's `kind` selects, or null where there are no kinds.
    fn kind(&self, table: &DeTable<'_>, schema: &'a Value, key: &str) -> Result<&'a Value> {
        let Some(kinds) = schema["oneOf"].as_array() else { return Ok(&Value::Null) };
        let names: Vec<_> =
            kinds.iter().filter_map(|kind| kind["properties"]["kind"]["const"].as_str()).collect();
        let cause = match table.get("kind").and_then(|kind| kind.get_ref().as_str()) {
            Some(given) => match names.iter().position(|&name| name == given) {
                Some(index) => return Ok(&kinds[index]),
                None => unknown("kind", given, &names),
            },
            None => match nearest("kind", table.keys().map(|name| &**name.get_ref()))
                .filter(|&name| name != "kind")
            {
                Some(name) => {
                    return Err(self.error(&format!("{key}.{name}"), unknown("key", name, &["kind"])));
                }
                None => format!("the key `kind` must be one of {}", names.join(", ")),
            },
        };
        Err(self.error(&format!("{key}.kind"), cause))
    }
}

/// The strings in a list, or a single one.
fn texts(value: &Value) -> impl Iterator<Item = &str> {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice).iter().filter_map(Value::as_str)
}

/// The JSON types that a schema allows, apart from null.
fn types(schema: &Value) -> Vec<&str> {
    let schema = schema["oneOf"].get(0).unwrap_or(schema);
    texts(&schema["type"]).filter(|&name| name != "null").collect()
}

fn in_words(name: &str) -> &'static str {
    match name {
        "string" => "text",
        "integer" => "a whole number",
        "number" => "a number",
        "boolean" => "true or false",
        "array" => "a list",
        "object" => "a table",
        _ => "a date",
    }
}

fn unknown(what: &str, given: &str, known: &[&str]) -> String {
    match nearest(given, known.iter().copied()) {
        Some(name) => format!("unknown {what} {} (did you mean {}?)", quoted(given), quoted(name)),
        None => format!("unknown {what} {}; the choices here are {}", quoted(given), known.join(", ")),
    }
}
