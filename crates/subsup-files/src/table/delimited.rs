//! Splits delimited text into cells.
//!
//! Lenient parsers read a quote that is never closed as one cell to the end of the file, and lose the rows in
//! it. This one refuses that, counts lines exactly, and allows spaces around a quoted cell.

use memchr::{memchr, memchr_iter};

use super::lines::Lines;
use super::record::{Cell, Record, Records, Span};
use crate::{Error, Location, Result, limits};

pub(super) struct Delimited {
    pub(super) lines: Lines,
    pub(super) delimiter: u8,
}

impl Records for Delimited {
    fn read(&mut self, record: &mut Record) -> Result<bool> {
        record.location = Location::Line(self.lines.line);
        self.split(record).map_err(|error| error.at(record.location))
    }
}

impl Delimited {
    #[inline]
    fn split(&mut self, record: &mut Record) -> Result<bool> {
        if self.delimiter != b' ' && self.split_plain(record) {
            return Ok(true);
        }
        record.clear();
        let Some(end) = self.lines.line_end(0)? else { return Ok(false) };
        self.split_quoted(end, record).map(|()| true)
    }

    /// The common case, eight bytes at a time. False, with nothing consumed, if the line has a quote in it, is
    /// not wholly in the window, or is past a limit.
    #[inline]
    fn split_plain(&mut self, record: &mut Record) -> bool {
        let (rest, mut start) = (self.lines.rest(), 0);
        let (words, _) = rest.as_bytes().as_chunks::<8>();
        for (index, &word) in words.iter().take(limits::LINE_BYTES / 8).enumerate() {
            let word = u64::from_le_bytes(word);
            let (ends, quotes) = (bytes_equal(word, b'\n'), bytes_equal(word, b'"'));
            let mut marks = ends | quotes | bytes_equal(word, self.delimiter);
            while marks != 0 {
                let mark = marks & marks.wrapping_neg();
                if quotes & mark != 0 || record.cells.len() == limits::COLUMNS {
                    return false;
                }
                let at = 8 * index + mark.trailing_zeros() as usize / 8;
                record.cells.push(Cell::Text(Span(start, at)));
                if ends & mark != 0 {
                    record.text.push_str(&rest[..at]);
                    self.lines.advance(at);
                    return true;
                }
                (start, marks) = (at + 1, marks ^ mark);
            }
        }
        false
    }

    #[inline(never)]
    fn split_quoted(&mut self, mut end: usize, record: &mut Record) -> Result<()> {
        let delimiter = self.delimiter;
        let after_spaces = |text: &str, at: usize| at + text[at..].bytes().take_while(|&b| b == b' ').count();
        // `numpy.savetxt` puts this mark before its header and its footer.
        record.is_commented = delimiter == b' ' && self.lines.rest().starts_with("# ");
        let mut at = if record.is_commented { 2 } else { 0 };
        loop {
            let (rest, start) = (self.lines.rest(), record.text.len());
            let first = after_spaces(rest, at);
            if rest.as_bytes()[first] == b'"' {
                at = self.unquote(first + 1, &mut end, &mut record.text)?;
                let rest = self.lines.rest();
                at = if delimiter == b' ' { at } else { after_spaces(rest, at) };
                if at != end && rest.as_bytes()[at] != delimiter {
                    return Err(Error::new(
                        "text follows a closing quote; a quote inside a quoted cell is written twice",
                    ));
                }
            } else {
                let from = if delimiter == b' ' { first } else { at };
                at = memchr(delimiter, &rest.as_bytes()[from..end]).map_or(end, |found| from + found);
                record.text.push_str(&rest[from..at]);
            }
            if record.cells.len() == limits::COLUMNS {
                return Err(limits::too_many_columns());
            }
            record.cells.push(Cell::Text(Span(start, record.text.len())));
            if at == end {
                self.lines.line += memchr_iter(b'\n', record.text.as_bytes()).count() as u64;
                self.lines.advance(end);
                return Ok(());
            }
            at += 1;
        }
    }

    /// Copies a quoted cell from `at`, moving `end` on if it spans lines. Returns the offset after its quote.
    fn unquote(&mut self, mut at: usize, end: &mut usize, text: &mut String) -> Result<usize> {
        const OPEN: &str = "a quote opens here and is not closed";
        loop {
            let rest = self.lines.rest();
            if let Some(quote) = memchr(b'"', &rest.as_bytes()[at..*end]).map(|found| at + found) {
                text.push_str(&rest[at..quote]);
                if rest.as_bytes()[quote + 1] != b'"' {
                    return Ok(quote + 1);
                }
                text.push('"');
                at = quote + 2;
            } else {
                text.push_str(&rest[at..=*end]);
                at = *end + 1;
                *end = match self.lines.line_end(at) {
                    Ok(Some(end)) => end,
                    Ok(None) => return Err(Error::new(OPEN)),
                    Err(error) if error.location().is_some() => return Err(error),
                    Err(error) => return Err(Error::new(format!("{OPEN}: {}", error.cause()))),
                };
            }
        }
    }
}

/// The high bit of each byte of `word` that equals `byte`.
#[inline]
fn bytes_equal(word: u64, byte: u8) -> u64 {
    const LOW_BITS: u64 = u64::from_ne_bytes([0x7f; 8]);
    let difference = word ^ u64::from_ne_bytes([byte; 8]);
    !(((difference & LOW_BITS) + LOW_BITS) | difference | LOW_BITS)
}
