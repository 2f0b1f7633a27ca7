//! Cuts a JSON array into its entries while it streams by, whatever its lines are.

use super::Nesting;
use crate::table::lines::Lines;
use crate::{Error, Result, limits};

/// The length of the next entry, which then starts [`Lines::rest`]. `None` after the last.
pub(super) fn next_entry(lines: &mut Lines, is_first: bool) -> Result<Option<usize>> {
    let cut_short = || Error::new("the JSON array is cut short");
    let mut mark = next_mark(lines)?.ok_or_else(cut_short)?;
    if mark == b',' || is_first {
        lines.consume(1);
        mark = next_mark(lines)?.ok_or_else(cut_short)?;
    } else if mark != b']' {
        return Err(Error::new("a comma is missing before this entry of the JSON array"));
    }
    if mark == b']' {
        lines.consume(1);
        return match next_mark(lines)? {
            Some(_) if lines.rest().trim_end() != "```" => {
                Err(Error::new("text follows the end of the JSON array"))
            }
            _ => Ok(None),
        };
    }
    if !matches!(mark, b'{' | b'[') {
        return Err(Error::new("this entry of the JSON array is neither an object nor a list"));
    }
    let (mut nesting, mut length) = (Nesting::default(), 0);
    loop {
        for &byte in &lines.rest().as_bytes()[length..] {
            length += 1;
            nesting.step(byte)?;
            if nesting.depth == 0 {
                return Ok(Some(length));
            }
        }
        if length > limits::LINE_BYTES {
            return Err(limits::line_too_long());
        }
        if !lines.extend()? {
            return Err(cut_short());
        }
    }
}

/// Moves on to the next byte that is no white space, and returns it.
fn next_mark(lines: &mut Lines) -> Result<Option<u8>> {
    loop {
        lines.consume(lines.rest().len() - lines.rest().trim_ascii_start().len());
        let mark = lines.rest().bytes().next();
        if mark.is_some() || !lines.extend()? {
            return Ok(mark);
        }
    }
}
