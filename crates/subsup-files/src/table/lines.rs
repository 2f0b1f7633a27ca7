//! Text that is read line by line, for delimited tables and JSON.

use memchr::memchr;

use crate::input::Decoder;
use crate::{Location, Result, limits};

/// A window on decoded text that holds at least the current line.
pub(super) struct Lines {
    /// `None` once the text is all in the window.
    decoder: Option<Decoder>,
    text: String,
    start: usize,
    /// The number of the line at `start`.
    pub(super) line: u64,
}

impl Lines {
    pub(super) fn new(decoder: Decoder) -> Self {
        Self { decoder: Some(decoder), text: String::new(), start: 0, line: 1 }
    }

    /// The next lines on their own, to try a delimiter on: at most `count`, and fewer if they are long.
    pub(super) fn sample(&mut self, count: usize) -> Result<Self> {
        const ENOUGH_BYTES: usize = 1 << 20;
        let mut end = 0;
        for line in 0..count {
            match self.line_end(end).map_err(|error| error.at(Location::Line(self.line + line as u64)))? {
                Some(at) if end < ENOUGH_BYTES || (line < 3 && at < limits::LINE_BYTES) => end = at + 1,
                _ => break,
            }
        }
        Ok(Self { decoder: None, text: self.rest()[..end].to_owned(), start: 0, line: self.line })
    }

    #[inline]
    pub(super) fn rest(&self) -> &str {
        &self.text[self.start..]
    }

    /// The offset in [`rest`](Self::rest) of the first line end from `from` on. The last line has one too.
    #[inline]
    pub(super) fn line_end(&mut self, mut from: usize) -> Result<Option<usize>> {
        loop {
            let rest = &self.text.as_bytes()[self.start..];
            let found = memchr(b'\n', &rest[from..]).map(|at| from + at);
            if found.unwrap_or(rest.len()) > limits::LINE_BYTES {
                return Err(limits::line_too_long());
            }
            from = rest.len();
            if found.is_some() || !self.extend()? {
                return Ok(found);
            }
        }
    }

    /// Moves past the line that ends at this offset.
    #[inline]
    pub(super) fn advance(&mut self, end: usize) {
        self.start += end + 1;
        self.line += 1;
    }

    /// Moves past this many bytes, without counting lines.
    pub(super) fn consume(&mut self, bytes: usize) {
        self.start += bytes;
    }

    pub(super) fn skip(&mut self, count: u64) -> Result<()> {
        for _ in 0..count {
            let Some(end) = self.line_end(0)? else { break };
            self.advance(end);
        }
        Ok(())
    }

    /// Adds the next block to the window. False if there is none.
    #[cold]
    pub(super) fn extend(&mut self) -> Result<bool> {
        let Some(decoder) = &mut self.decoder else { return Ok(false) };
        self.text.drain(..std::mem::take(&mut self.start));
        if !decoder.read(&mut self.text)? {
            self.decoder = None;
            if !self.text.is_empty() && !self.text.ends_with('\n') {
                self.text.push('\n');
            }
        }
        Ok(true)
    }
}
