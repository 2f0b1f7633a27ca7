//! The dBASE table that holds the attributes of a shapefile.

use std::io::Read;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};

use crate::input::{Source, encoding_named};
use crate::table::{Packer, Stored};
use crate::{Error, Location, Reader, Result};

pub(super) struct Dbase<'a> {
    source: &'a Source,
    header: Vec<u8>,
    records: usize,
    record_bytes: usize,
    encoding: &'static Encoding,
}

fn damaged() -> Error {
    Error::new("the .dbf file is damaged or cut short")
}

impl<'a> Dbase<'a> {
    /// `stated` is the text of the .cpg file.
    pub(super) fn open(source: &'a Source, stated: Option<&str>, reader: &Reader<'_>) -> Result<Self> {
        let (mut stream, mut start) = (source.seekable()?, [0; 32]);
        stream.read_exact(&mut start).map_err(|_| damaged())?;
        let number =
            |bytes: &[u8]| bytes.iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte));
        let (records, header_bytes, record_bytes) =
            (number(&start[4..8]), number(&start[8..10]), number(&start[10..12]));
        if record_bytes == 0 || header_bytes as u64 + records as u64 * record_bytes as u64 > source.len() {
            return Err(damaged());
        }
        let mut header = vec![0; header_bytes.checked_sub(32).ok_or_else(damaged)?];
        stream.read_exact(&mut header).map_err(|_| damaged())?;
        let mut dbase = Self { source, header, records, record_bytes, encoding: UTF_8 };
        dbase.encoding = match (&reader.options.encoding, stated.and_then(code_page)) {
            (Some(given), _) => encoding_named(given)?,
            (None, Some(stated)) => stated,
            (None, None) => dbase.guess_encoding(reader)?,
        };
        Ok(dbase)
    }

    fn each_record(&self, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let (mut stream, mut record) =
            (self.source.seek_to(32 + self.header.len() as u64)?, vec![0; self.record_bytes]);
        (1..=self.records as u64).try_for_each(|row| {
            stream.read_exact(&mut record).map_err(|_| damaged())?;
            visit(&record).map_err(|error| error.at(Location::Row(row)))
        })
    }

    /// The language byte of the header is too often a default to be believed.
    fn guess_encoding(&self, reader: &Reader<'_>) -> Result<&'static Encoding> {
        let (mut detector, mut examples) = (EncodingDetector::new(Iso2022JpDetection::Deny), 0);
        self.each_record(|record| {
            if examples < 200 && str::from_utf8(record).is_err() {
                examples += 1;
                detector.feed(record, false);
            }
            Ok(())
        })?;
        if examples == 0 {
            return Ok(UTF_8);
        }
        let encoding = detector.guess(None, Utf8Detection::Deny);
        let cause = format!("not UTF-8, so read as {}; if that is wrong, name the encoding", encoding.name());
        reader.warnings.push(Error::new(cause).in_file(self.source.name()).with_option("encoding"));
        Ok(encoding)
    }

    /// Packs the records that are not deleted, and tells which those are.
    pub(super) fn pack(&self, shapes: usize, packer: &mut Packer) -> Result<Vec<bool>> {
        if self.records != shapes {
            return Err(Error::new(format!(
                "{} records, but the .shp file has {shapes} shapes",
                self.records
            )));
        }
        let decode = |bytes: &[u8]| self.encoding.decode_without_bom_handling(bytes).0.into_owned();
        let (mut fields, mut end) = (Vec::new(), 1);
        for field in self.header.chunks_exact(32).take_while(|field| field[0] != b'\r') {
            let name = decode(field[..11].split(|&byte| byte == 0).next().unwrap_or_default());
            fields.push((packer.column(&name)?, field[11], end..end + usize::from(field[16])));
            end += usize::from(field[16]);
        }
        if end > self.record_bytes || end + 1 < self.record_bytes && !fields.is_empty() {
            return Err(damaged());
        }
        let mut is_live = Vec::new();
        self.each_record(|record| {
            is_live.push(record[0] != b'*');
            if record[0] == b'*' {
                return Ok(());
            }
            for (column, kind, range) in &fields {
                let text = decode(&record[range.clone()]);
                match (kind, text.trim_matches([' ', '\0'])) {
                    (_, "") | (b'L', "?") => {}
                    // Stars stand for a number that is missing.
                    (b'N' | b'F', text) if text.starts_with('*') => {}
                    (b'N' | b'F', text) => packer.push(*column, Stored::digits(text))?,
                    (_, text) => packer.push(*column, Stored::Text(text))?,
                }
            }
            packer.end_row()
        })?;
        Ok(is_live)
    }
}

/// A .cpg file has a name, or a number such as `1252`, `ANSI 1251` or `88591`.
fn code_page(stated: &str) -> Option<&'static Encoding> {
    let name = match stated.rsplit(' ').next()? {
        "65001" => "utf-8".to_owned(),
        number if number.starts_with("8859") => format!("iso-8859-{}", number[4..].trim_start_matches('-')),
        "874" => "windows-874".to_owned(),
        number if number.parse::<u16>().is_ok() => format!("cp{number}"),
        name => name.to_owned(),
    };
    encoding_named(&name).ok()
}
