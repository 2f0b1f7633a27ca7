//! JSON documents, and what all readers of JSON share.

use std::borrow::Cow;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::escape::is_control_or_bidi;
use crate::input::{start_of, text_of};
use crate::names::trim;
use crate::{Error, Format, Location, Opened, Reader, Result};

/// The text of a file that begins with a JSON object.
pub struct Document {
    /// What messages call the file.
    pub name: String,
    text: String,
}

impl Reader<'_> {
    /// The input as JSON, if it begins with an object and one of the texts in `marks` occurs near its start.
    ///
    /// Comment lines are passed over, as in a table of JSON Lines.
    pub fn document(&self, opened: &Opened, marks: &[&str]) -> Result<Option<Document>> {
        let source = match opened {
            Opened::File(source) if source.format == Format::Text => source,
            _ => return Ok(None),
        };
        let start = start_of(source, self.options)?;
        let start = &start[preamble(&start)..];
        if !start.trim_start().starts_with('{') || !marks.iter().any(|mark| start.contains(mark)) {
            return Ok(None);
        }
        let text = without_comments(text_of(source, self.options, self.warnings)?);
        let text = if let Cow::Owned(mended) = non_finite_to_null(&text) { mended } else { text };
        Ok(Some(Document { name: source.name().to_owned(), text }))
    }
}

impl Document {
    /// Each value at the top level, with the line on which it ends. `what` is the name of the format.
    pub fn values<'a, T: DeserializeOwned + 'a>(
        &'a self,
        what: &'a str,
    ) -> impl Iterator<Item = Result<(T, Location)>> + 'a {
        let mut stream = serde_json::Deserializer::from_str(&self.text).into_iter();
        let mut line = 1;
        std::iter::from_fn(move || {
            let start = stream.byte_offset();
            Some(match stream.next()? {
                Ok(value) => {
                    line += memchr::memchr_iter(b'\n', &self.text.as_bytes()[start..stream.byte_offset()])
                        .count();
                    Ok((value, Location::Line(line as u64)))
                }
                Err(error) => Err(self.refusal(what, &error)),
            })
        })
    }

    /// The one value that the document holds.
    pub(crate) fn parse<T: DeserializeOwned>(&self, what: &str) -> Result<T> {
        serde_json::from_str(&self.text).map_err(|error| self.refusal(what, &error))
    }

    /// A document from the bytes of a member of an archive.
    pub(crate) fn from_bytes(name: String, bytes: &[u8]) -> Self {
        Self { name, text: non_finite_to_null(&String::from_utf8_lossy(bytes)).into_owned() }
    }

    /// An error in this document.
    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(cause).in_file(&self.name)
    }

    fn refusal(&self, what: &str, error: &serde_json::Error) -> Error {
        let cause =
            error.to_string().replace(&format!(" at line {} column ", error.line()), " at character ");
        self.error(format!("cannot be read as {what}: {cause}"))
            .at(Location::Line(error.line().max(1) as u64))
    }
}

/// Indented JSON that is safe to show: control characters, and those that reorder text, are written as escapes.
///
/// # Panics
/// If `value` has a map whose keys are not text.
pub fn to_json(value: &impl Serialize) -> String {
    let json = serde_json::to_string_pretty(value).expect("the keys are text");
    let mut safe = String::with_capacity(json.len() + 1);
    for c in json.chars() {
        match c != '\n' && is_control_or_bidi(c) {
            true => safe.push_str(&format!("\\u{:04x}", u32::from(c))),
            false => safe.push(c),
        }
    }
    safe + "\n"
}

/// A value as text: a string without its quotes, and anything else as JSON.
pub fn plain_text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// A string that is borrowed from the JSON unless it has escapes.
#[derive(Deserialize)]
pub(crate) struct Text<'a>(#[serde(borrow)] pub(crate) Cow<'a, str>);

/// The parser's message without its position, cut to the `longest` number of characters.
pub(crate) fn cause_of(error: &serde_json::Error, longest: usize) -> String {
    let message = error.to_string();
    message.rsplit_once(" at line ").map_or(&*message, |parts| parts.0).chars().take(longest).collect()
}

/// Whether a trimmed line is empty, a comment or a Markdown fence. No line of JSON starts as these do.
pub(crate) fn is_blank(line: &str) -> bool {
    line.is_empty() || ["#", "//", "```"].iter().any(|mark| line.starts_with(mark))
}

/// The length of the [blank](is_blank) lines at the start.
pub(crate) fn preamble(text: &str) -> usize {
    text.split_inclusive('\n').take_while(|line| is_blank(trim(line))).map(str::len).sum()
}

/// Empties the lines that are comments or fences, so that the others keep their numbers.
fn without_comments(text: String) -> String {
    let is_comment = |line: &str| !line.is_empty() && is_blank(trim(line));
    if !text.split('\n').any(is_comment) {
        return text;
    }
    text.split('\n').map(|line| if is_comment(line) { "" } else { line }).collect::<Vec<_>>().join("\n")
}

/// Replaces the bare `NaN` and `Infinity`, which Python writes and JSON does not allow, by `null`.
pub(crate) fn non_finite_to_null(text: &str) -> Cow<'_, str> {
    const WORDS: [&str; 3] = ["NaN", "Infinity", "-Infinity"];
    let (bytes, mut mended) = (text.as_bytes(), String::new());
    let (mut at, mut copied, mut in_string) = (0, 0, false);
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' if in_string => at += 1,
            b'N' | b'I' | b'-' if !in_string => {
                if let Some(word) = WORDS.iter().find(|word| bytes[at..].starts_with(word.as_bytes())) {
                    mended.extend([&text[copied..at], "null"]);
                    copied = at + word.len();
                    at = copied - 1;
                }
            }
            _ => {}
        }
        at += 1;
    }
    if copied == 0 { text.into() } else { (mended + &text[copied..]).into() }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_bare_words_become_null() {
        assert_eq!(
            super::non_finite_to_null(r#"[NaN,"\" NaN \\",-Infinity,-1]"#),
            r#"[null,"\" NaN \\",null,-1]"#
        );
    }
}
