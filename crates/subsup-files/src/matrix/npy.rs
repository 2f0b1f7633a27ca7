//! NumPy's .npy format, versions 1 to 3, as described in `numpy.lib.format`.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};

use memmap2::Mmap;

use super::{Matrix, Precision, Storage};
use crate::error::quoted;
use crate::input::Source;
use crate::memory::{filled, size};
use crate::{Error, Result};

const LONGEST_HEADER: usize = 1 << 16;

/// Smaller arrays are copied: a map has no advantage there.
const MAPPED_FROM: u64 = 4 << 20;

/// A header that agrees with the size of its file.
#[derive(Clone, Debug)]
struct Header {
    rows: usize,
    columns: usize,
    is_vector: bool,
    fortran_order: bool,
    element: Element,
    /// Where the numbers start.
    offset: u64,
}

/// The type of the numbers, such as `<f4`.
#[derive(Clone, Copy, Debug)]
struct Element {
    big_endian: bool,
    kind: u8,
    size: usize,
}

impl Element {
    fn parse(descr: &str) -> Result<Self> {
        if let &[order @ (b'<' | b'>' | b'|' | b'='), kind, size] = descr.as_bytes()
            && matches!(
                (kind, size),
                (b'f', b'2' | b'4' | b'8') | (b'i' | b'u', b'1' | b'2' | b'4' | b'8') | (b'b', b'1')
            )
        {
            let big_endian = order == b'>' || (order == b'=' && cfg!(target_endian = "big"));
            return Ok(Self { big_endian, kind, size: usize::from(size - b'0') });
        }
        let what = match descr.as_bytes().get(1) {
            Some(b'O') => "Python objects".to_owned(),
            Some(b'U' | b'S') => "text".to_owned(),
            Some(b'c') => "complex numbers".to_owned(),
            _ => format!("values of type {}", quoted(descr)),
        };
        Err(Error::new(format!("the array holds {what}; save it with .astype(float)")))
    }

    fn precision(self) -> Precision {
        if self.size <= 2 || (self.kind, self.size) == (b'f', 4) {
            Precision::Single
        } else {
            Precision::Double
        }
    }

    #[inline]
    fn decode(self, bytes: &[u8]) -> f64 {
        let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = if self.big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rfold(0, push) };
        let unused = 64 - 8 * self.size;
        match (self.kind, self.size) {
            (b'f', 2) => half::f16::from_bits(bits as u16).into(),
            (b'f', 4) => f32::from_bits(bits as u32).into(),
            (b'f', _) => f64::from_bits(bits),
            (b'i', _) => ((bits << unused) as i64 >> unused) as f64,
            _ => bits as f64,
        }
    }
}

impl Header {
    fn read(source: &Source) -> Result<Self> {
        let damaged = || Error::new("the .npy header is damaged");
        let mut start = Vec::new();
        source.seekable()?.take(LONGEST_HEADER as u64 + 12).read_to_end(&mut start)?;
        let (from, length) = match *start.get(6..12).ok_or_else(damaged)? {
            [1, _, a, b, ..] => (10, usize::from(u16::from_le_bytes([a, b]))),
            [2 | 3, _, a, b, c, d] => (12, u32::from_le_bytes([a, b, c, d]) as usize),
            _ => return Err(damaged()),
        };
        let text =
            String::from_utf8_lossy(start[from..].get(..length).ok_or_else(damaged)?).replace('"', "'");
        let value = |key: &str| {
            let (_, rest) = text.split_once(&format!("'{key}'"))?;
            Some(rest.trim_start().strip_prefix(':')?.trim_start())
        };
        let between = |key, open, close| Some(value(key)?.strip_prefix(open)?.split_once(close)?.0);

        if value("descr").is_some_and(|descr| descr.starts_with('[')) {
            return Err(Error::new("the array has named fields; save a plain array of numbers, or a table"));
        }
        let element = Element::parse(between("descr", '\'', '\'').ok_or_else(damaged)?)?;
        let fortran_order = match value("fortran_order") {
            Some(rest) if rest.starts_with("True") => true,
            Some(rest) if rest.starts_with("False") => false,
            _ => return Err(damaged()),
        };
        let shape = between("shape", '(', ')').ok_or_else(damaged)?;
        let extents = shape.split(',').map(str::trim).filter(|extent| !extent.is_empty());
        let extents: Result<Vec<usize>, _> =
            extents.map(|extent| extent.trim_end_matches('L').parse()).collect();
        let extents = extents.map_err(|_| damaged())?;
        let (rows, columns) = match extents[..] {
            [rows] => (rows, 1),
            [_, 0] => return Err(Error::new("the array has no columns")),
            [rows, columns] => (rows, columns),
            ref extents => {
                let count = extents.len();
                return Err(Error::new(format!(
                    "the array has {count} dimensions; reshape it to rows and columns"
                )));
            }
        };

        let offset = (from + length) as u64;
        let stated = (rows as u64).saturating_mul(columns as u64).saturating_mul(element.size as u64);
        let present = source.len().saturating_sub(offset);
        if stated != present {
            return Err(Error::new(format!(
                "the header states {rows} x {columns} numbers, which take {}, but the file holds {}; \
                 it is cut short or damaged",
                size(stated),
                size(present),
            )));
        }
        Ok(Self { rows, columns, is_vector: extents.len() == 1, fortran_order, element, offset })
    }
}

pub(crate) fn read(source: &Source) -> Result<Matrix> {
    let header = Header::read(source)?;
    let storage = match (map(source, &header), header.element.precision()) {
        (Some(map), precision) => Storage::Mapped(map, header.offset as usize, precision),
        (None, Precision::Single) => Storage::Single(copy(source, &header, |number| number as f32)?),
        (None, Precision::Double) => Storage::Double(copy(source, &header, |number| number)?),
    };
    Ok(Matrix { rows: header.rows, columns: header.columns, storage })
}

/// Writes the given rows, which exist, as a .npy file of the same type.
pub(crate) fn copy_rows(source: &Source, rows: &[usize], output: &mut dyn Write) -> Result<()> {
    let header = Header::read(source)?;
    let Element { big_endian, kind, size } = header.element;
    let (order, kind) = (if big_endian { '>' } else { '<' }, char::from(kind));
    let columns = if header.is_vector { String::new() } else { format!(" {}", header.columns) };
    write_header(&format!("{order}{kind}{size}"), &format!("({},{columns})", rows.len()), output)?;

    let (pieces, numbers) = if header.fortran_order { (header.columns, 1) } else { (1, header.columns) };
    let (mut reader, mut bytes) = (source.seekable()?, vec![0; numbers * size]);
    for &row in rows {
        for piece in 0..pieces {
            reader
                .seek(SeekFrom::Start(header.offset + ((piece * header.rows + row) * bytes.len()) as u64))?;
            reader.read_exact(&mut bytes)?;
            output.write_all(&bytes)?;
        }
    }
    Ok(())
}

/// The padding makes the numbers start at byte 128.
pub(super) fn write_header(element: &str, shape: &str, output: &mut dyn Write) -> std::io::Result<()> {
    let text = format!("{{'descr': '{element}', 'fortran_order': False, 'shape': {shape}, }}");
    output.write_all(b"\x93NUMPY\x01\x00\x76\x00")?;
    writeln!(output, "{text:117}")
}

/// Maps the file if it is large and its numbers can be used as they lie.
#[allow(unsafe_code)]
fn map(source: &Source, header: &Header) -> Option<Mmap> {
    let Element { big_endian, kind, size } = header.element;
    let native = kind == b'f' && size >= 4 && big_endian == cfg!(target_endian = "big");
    let aligned = header.offset.is_multiple_of(size as u64);
    if !native || !aligned || header.fortran_order || source.len() < MAPPED_FROM {
        return None;
    }
    let file = File::open(source.path()?).ok()?;
    // SAFETY: the map is only read, and any bits are a valid float. That no other process changes the file
    // meanwhile cannot be enforced; it is the documented condition of `Matrix::open`, as of NumPy's own maps.
    let map = unsafe { Mmap::map(&file) }.ok()?;
    (map.len() as u64 == source.len()).then_some(map)
}

fn copy<T: Copy + Default>(source: &Source, header: &Header, convert: impl Fn(f64) -> T) -> Result<Vec<T>> {
    const BLOCK: usize = 1 << 14;
    let &Header { rows, columns, element, .. } = header;
    let count = rows * columns;
    let mut values = filled(T::default(), count, &format!("the {rows} x {columns} matrix"))?;

    let mut reader = source.seek_to(header.offset)?;
    let mut buffer = vec![0; BLOCK * element.size];
    for start in (0..count).step_by(BLOCK) {
        let bytes = &mut buffer[..BLOCK.min(count - start) * element.size];
        reader.read_exact(bytes)?;
        for (at, bytes) in (start..).zip(bytes.chunks_exact(element.size)) {
            let at = if header.fortran_order { at % rows * columns + at / rows } else { at };
            values[at] = convert(element.decode(bytes));
        }
    }
    Ok(values)
}
