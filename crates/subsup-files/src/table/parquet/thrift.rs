//! Walks Thrift's compact encoding, in which Parquet states its sizes, without allocating for any of them.

use std::io::{self, Read};

use super::damaged;
use crate::Result;

/// Deeper than any structure of the format.
const DEEPEST: usize = 16;

// The codes of the types.
const TRUE: u8 = 1;
const FALSE: u8 = 2;
const BYTE: u8 = 3;
const I16: u8 = 4;
const I32: u8 = 5;
const I64: u8 = 6;
const DOUBLE: u8 = 7;
const BINARY: u8 = 8;
const LIST: u8 = 9;
const SET: u8 = 10;
const STRUCT: u8 = 12;

/// Calls `visit` with the path of field numbers and the value of each integer in a struct. The start of a
/// struct in a list is visited too, with the value 0.
pub(super) fn walk(reader: &mut impl Read, visit: &mut dyn FnMut(&[i64], i64)) -> Result<()> {
    value(reader, STRUCT, &mut Vec::new(), 0, visit).map_err(|_| damaged("a header cannot be read"))
}

fn value(
    reader: &mut impl Read,
    kind: u8,
    path: &mut Vec<i64>,
    depth: usize,
    visit: &mut dyn FnMut(&[i64], i64),
) -> io::Result<()> {
    match kind {
        _ if depth > DEEPEST => return Err(io::ErrorKind::InvalidData.into()),
        TRUE | FALSE | BYTE => skip(reader, 1)?,
        I16 | I32 | I64 => visit(path, signed(reader)?),
        DOUBLE => skip(reader, 8)?,
        BINARY => {
            let length = unsigned(reader)?;
            skip(reader, length)?;
        }
        LIST | SET => {
            // The head has the type in its low half, and in its high half a count below 15.
            let head = byte(reader)?;
            let count = if head >> 4 == 15 { unsigned(reader)? } else { u64::from(head >> 4) };
            for _ in 0..count {
                if head & 15 == STRUCT {
                    visit(path, 0);
                }
                value(reader, head & 15, path, depth + 1, visit)?;
            }
        }
        STRUCT => {
            // Each head has the type in its low half, and in its high half any step from the last field's number.
            let mut field = 0i64;
            while let head @ 1.. = byte(reader)? {
                field =
                    if head >> 4 == 0 { signed(reader)? } else { field.saturating_add((head >> 4).into()) };
                // A truth value in a struct is all in its head.
                if !matches!(head & 15, TRUE | FALSE) {
                    path.push(field);
                    value(reader, head & 15, path, depth + 1, visit)?;
                    path.pop();
                }
            }
        }
        _ => return Err(io::ErrorKind::InvalidData.into()),
    }
    Ok(())
}

fn byte(reader: &mut impl Read) -> io::Result<u8> {
    let mut byte = [0];
    reader.read_exact(&mut byte).map(|()| byte[0])
}

fn skip(reader: &mut impl Read, count: u64) -> io::Result<()> {
    let skipped = io::copy(&mut reader.take(count), &mut io::sink())?;
    if skipped == count { Ok(()) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
}

pub(super) fn unsigned(reader: &mut impl Read) -> io::Result<u64> {
    let mut number = 0;
    for shift in (0..64).step_by(7) {
        let byte = byte(reader)?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok(number);
        }
    }
    Err(io::ErrorKind::InvalidData.into())
}

fn signed(reader: &mut impl Read) -> io::Result<i64> {
    unsigned(reader).map(|zigzag| (zigzag >> 1) as i64 ^ -((zigzag & 1) as i64))
}
