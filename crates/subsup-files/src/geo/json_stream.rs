//! Steps through JSON of any size, holding one value at a time.

use crate::input::Decoder;
use crate::{Error, Location, Result, require_memory};

pub(super) struct JsonStream {
    decoder: Decoder,
    text: String,
    at: usize,
    /// The line on which `at` lies.
    line: u64,
}

impl JsonStream {
    pub(super) fn new(decoder: Decoder) -> Self {
        Self { decoder, text: String::new(), at: 0, line: 1 }
    }

    pub(super) fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(format!("cannot be read as GeoJSON: {cause}")).at(Location::Line(self.line))
    }

    /// Drops what was passed, and reads on. False at the end.
    fn more(&mut self) -> Result<bool> {
        // Room for the next block of text.
        const ROOM: usize = 1 << 20;
        self.text.drain(..std::mem::take(&mut self.at));
        if self.text.capacity() < self.text.len() + ROOM {
            // The value may be copied and parsed, which takes several times its size.
            require_memory(6 * self.text.len() as u64, "one feature", "simplify it, or close its brackets")
                .map_err(|error| error.at(Location::Line(self.line)))?;
            self.text.reserve_exact(self.text.len() / 4 + ROOM);
        }
        self.decoder.read(&mut self.text)
    }

    /// The next byte that is neither white space nor the separator of RFC 8142.
    pub(super) fn peek(&mut self) -> Result<Option<u8>> {
        loop {
            match self.text.as_bytes().get(self.at).copied() {
                Some(byte @ (b' ' | b'\t' | b'\n' | 0x1e | 0x1a | 0)) => {
                    (self.at, self.line) = (self.at + 1, self.line + u64::from(byte == b'\n'));
                }
                None if self.more()? => {}
                byte => return Ok(byte),
            }
        }
    }

    pub(super) fn skip(&mut self, mark: u8) -> Result<bool> {
        let is_there = self.peek()? == Some(mark);
        self.at += usize::from(is_there);
        Ok(is_there)
    }

    pub(super) fn require(&mut self, mark: u8) -> Result<()> {
        match (self.skip(mark)?, self.at == self.text.len()) {
            (true, _) => Ok(()),
            (false, true) => Err(self.error("the file is cut short")),
            (false, false) => Err(self.error(format_args!("`{}` is expected", char::from(mark)))),
        }
    }

    /// Whether the array or object that ends in `close` has another entry.
    pub(super) fn has_entry(&mut self, close: u8, is_first: bool) -> Result<bool> {
        if self.skip(close)? {
            return Ok(false);
        }
        if !is_first {
            self.require(b',')?;
        }
        Ok(true)
    }

    /// The text of the next value, which is not checked beyond its brackets, and the line on which it starts.
    pub(super) fn value(&mut self) -> Result<(&str, u64)> {
        self.peek()?;
        let (mut length, mut depth, mut in_string, mut lines) = (0, 0usize, false, 0);
        loop {
            let Some(&byte) = self.text.as_bytes().get(self.at + length) else {
                if self.more()? {
                    continue;
                }
                return Err(self.error("the file is cut short"));
            };
            match byte {
                b'"' => in_string = !in_string,
                b'\\' if in_string => length += 1,
                b'\n' => lines += 1,
                _ if in_string => {}
                b'}' | b']' | b',' | b':' if depth == 0 => break,
                b'{' | b'[' => depth += 1,
                b'}' | b']' => depth -= 1,
                _ => {}
            }
            length += 1;
            if depth == 0 && !in_string && matches!(byte, b'}' | b']' | b'"') {
                break;
            }
        }
        (self.at, self.line) = (self.at + length, self.line + lines);
        Ok((&self.text[self.at - length..self.at], self.line - lines))
    }
}
