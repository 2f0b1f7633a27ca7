//! Bytes to text, block by block.
//!
//! ASCII means the same in UTF-8 and in every code page, so the choice between them waits for the first block
//! with another byte in it, and no file is read twice.

use std::collections::BTreeMap;
use std::io::Read;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::{Format, Source};
use crate::error::quoted;
use crate::{Error, Location, ReadOptions, Result, Warnings};

const BLOCK: u64 = 128 << 10;

/// Gives text without a byte-order mark, and with `\n` for every line end.
pub(crate) struct Decoder {
    stream: Box<dyn Read + Send>,
    bytes: Vec<u8>,
    decoded: String,
    stated: Option<&'static Encoding>,
    decoder: Option<encoding_rs::Decoder>,
    started: bool,
    finished: bool,
    /// The last block ended in `\r`, so a `\n` that starts the next is part of that line end.
    after_return: bool,
    lines: u64,
    name: String,
    warnings: Warnings,
}

impl Decoder {
    pub(crate) fn new(source: &Source, options: &ReadOptions, warnings: &Warnings) -> Result<Self> {
        let stream = source.stream()?;
        if source.format != Format::Text {
            return Err(Error::new("this is a binary file, where text is expected"));
        }
        Ok(Self {
            stream,
            bytes: Vec::new(),
            decoded: String::new(),
            stated: options.encoding.as_deref().map(encoding_named).transpose()?,
            decoder: None,
            started: false,
            finished: false,
            after_return: false,
            lines: 0,
            name: source.name().to_owned(),
            warnings: warnings.clone(),
        })
    }

    /// Appends the next block to `text`. False once there is no more.
    pub(crate) fn read(&mut self, text: &mut String) -> Result<bool> {
        if self.finished {
            return Ok(false);
        }
        self.bytes.clear();
        self.fill()?;
        if !std::mem::replace(&mut self.started, true) {
            self.decoder = self.marked_encoding()?.map(Encoding::new_decoder_with_bom_removal);
        }
        if self.decoder.is_none() && !self.bytes.is_ascii() {
            self.fill()?;
            self.decoder = Some(self.guess_encoding().new_decoder_without_bom_handling());
        }

        let mut ascii = UTF_8.new_decoder_without_bom_handling();
        let decoder = self.decoder.as_mut().unwrap_or(&mut ascii);
        self.decoded.clear();
        self.decoded.reserve(3 * self.bytes.len() + 16);
        let (outcome, _) =
            decoder.decode_to_string_without_replacement(&self.bytes, &mut self.decoded, self.finished);
        let encoding = decoder.encoding().name();
        if decoder.encoding() != UTF_8 && self.finished {
            self.warnings.accounts().note(&self.name, encoding);
        }
        self.append_with_plain_line_ends(text);
        if outcome != DecoderResult::InputEmpty {
            let cause = format!("the text is not valid {encoding}; save it as UTF-8, or name its encoding");
            return Err(Error::new(cause).at(Location::Line(self.lines + 1)).with_option("encoding"));
        }
        Ok(true)
    }

    /// Fills in how the lines with these numbers end in the file, where that is not with `\n`.
    pub(crate) fn find_line_ends(mut self, ends: &mut BTreeMap<u64, &'static str>) -> Result<()> {
        let (mut line, mut after_return) = (0, false);
        while ends.range(line..).next().is_some() && self.read(&mut String::new())? {
            for byte in self.decoded.bytes() {
                let end = match (byte, std::mem::replace(&mut after_return, byte == b'\r')) {
                    (b'\n', true) => "\r\n",
                    (b'\n', false) => "\n",
                    (b'\r', _) => "\r",
                    _ => continue,
                };
                line += u64::from(end.len() == 1);
                ends.entry(line).and_modify(|known| *known = end);
            }
        }
        Ok(())
    }

    fn fill(&mut self) -> Result<()> {
        let count = self.stream.by_ref().take(BLOCK).read_to_end(&mut self.bytes)?;
        self.finished = (count as u64) < BLOCK;
        Ok(())
    }

    fn append_with_plain_line_ends(&mut self, text: &mut String) {
        let start = text.len();
        let mut rest = self.decoded.as_str();
        while !rest.is_empty() {
            if std::mem::take(&mut self.after_return) {
                rest = rest.strip_prefix('\n').unwrap_or(rest);
            }
            let Some(end) = memchr::memchr(b'\r', rest.as_bytes()) else { break };
            text.push_str(&rest[..end]);
            text.push('\n');
            (rest, self.after_return) = (&rest[end + 1..], true);
        }
        text.push_str(rest);
        self.lines += memchr::memchr_iter(b'\n', &text.as_bytes()[start..]).count() as u64;
    }

    /// The encoding that the start of the file or the user states.
    fn marked_encoding(&self) -> Result<Option<&'static Encoding>> {
        if self.bytes.starts_with(b"\xff\xfe\0\0") || self.bytes.starts_with(b"\0\0\xfe\xff") {
            return Err(Error::new("the text is in UTF-32; save it as UTF-8"));
        }
        if let Some(encoding) = Encoding::for_bom(&self.bytes).map(|found| found.0).or(self.stated) {
            return Ok(Some(encoding));
        }
        // Without its mark, UTF-16 shows in the zero half of each ASCII character.
        let start = &self.bytes[..self.bytes.len().min(4096)];
        let zeros = |offset| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
        let (even, odd) = (zeros(0), zeros(1));
        if even.max(odd) > start.len() / 6 && even.min(odd) <= even.max(odd) / 8 {
            return Ok(Some(if odd > even { UTF_16LE } else { UTF_16BE }));
        }
        let controls = start.iter().filter(|&&byte| byte < 9).count();
        if controls > 4 + start.len() / 4 || (controls > 8 && !is_mostly_utf8(start)) {
            return Err(Error::new("this is a binary file of an unknown kind, not text"));
        }
        Ok(None)
    }

    fn guess_encoding(&self) -> &'static Encoding {
        if is_mostly_utf8(&self.bytes) {
            return UTF_8;
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&self.bytes, self.finished);
        let encoding = detector.guess(None, Utf8Detection::Deny);

        let first = Encoding::ascii_valid_up_to(&self.bytes);
        let is_break = |byte: &u8| b"\r\n\t,;\"".contains(byte);
        let start = self.bytes[..first].iter().rposition(is_break).map_or(0, |at| at + 1);
        let cell = self.bytes[start..].split(is_break).next().unwrap_or_default();
        let example = quoted(&encoding.decode_without_bom_handling(cell).0);
        let cause = format!(
            "not UTF-8, so read as {}, which gives {example}; if that is wrong, name the encoding",
            encoding.name()
        );
        self.warnings.push(Error::new(cause).in_file(&self.name).with_option("encoding"));
        encoding
    }
}

/// Whether the bytes are UTF-8, perhaps damaged. Text in a code page has valid UTF-8 sequences only by chance.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().bytes().filter(|byte| !byte.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    valid >= 2 * invalid
}

pub(crate) fn encoding_named(name: &str) -> Result<&'static Encoding> {
    let label = name.trim().to_ascii_lowercase();
    let label = match label.replace(['-', '_'], "").as_str() {
        "utf8sig" => "utf-8",
        "utf16" | "utf16le" => "utf-16le",
        "latin1" => "latin1",
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "macroman" => "macintosh",
        _ => &label,
    };
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        let cause = format!("unknown encoding {}; try utf-8, utf-16, windows-1252 or gbk", quoted(name));
        Error::new(cause).with_option("encoding")
    })
}
