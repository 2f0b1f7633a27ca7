//! From a path to bytes or text: standard input, gzip, zip and encodings.

mod archive;
mod catch_panic;
mod decode;
mod source;

use std::io::Read;
use std::path::{Path, PathBuf};

pub use archive::Archive;
pub(crate) use catch_panic::catch_panic;
pub(crate) use decode::{Decoder, encoding_named};
pub use source::Format;
pub(crate) use source::{Seekable, Source};

use crate::memory::{reserve, size};
use crate::{Error, ReadOptions, Result, Warnings, limits};

/// Reads a whole document, such as JSON or TOML, from a path or from standard input (`-`).
///
/// It may be gzipped, and in any encoding that a table may be in; of the options, only `encoding` applies.
/// The text comes without a byte-order mark, and with `\n` for every line end.
pub fn read_text(path: impl AsRef<Path>, options: &ReadOptions, warnings: &Warnings) -> Result<String> {
    text_of(&Source::open(path.as_ref())?, options, warnings)
}

/// As [`read_text`], for input that is open already.
pub(crate) fn text_of(source: &Source, options: &ReadOptions, warnings: &Warnings) -> Result<String> {
    let read = || {
        let mut decoder = Decoder::new(source, options, warnings)?;
        let (mut whole, mut block) = (Vec::new(), String::new());
        check_whole(source.len())?;
        reserve(&mut whole, source.len() as usize, "the text")?;
        while decoder.read(&mut block)? {
            check_whole((whole.len() + block.len()) as u64)?;
            reserve(&mut whole, block.len(), "the text")?;
            whole.extend_from_slice(block.as_bytes());
            block.clear();
        }
        String::from_utf8(whole).map_err(Error::new)
    };
    read().map_err(|error| error.in_file(source.name()))
}

/// Enough of the text to tell what kind of JSON it is. Warnings are left for the main reading.
pub(crate) fn start_of(source: &Source, options: &ReadOptions) -> Result<String> {
    const ENOUGH_BYTES: usize = 1 << 18;
    let read = || {
        let (mut decoder, mut start) = (Decoder::new(source, options, &Warnings::default())?, String::new());
        while start.len() < ENOUGH_BYTES && decoder.read(&mut start)? {}
        Ok(start)
    };
    read().map_err(|error: Error| error.in_file(source.name()))
}

/// The text of a problem file or a result, to which the options for tables do not apply.
pub fn read_document(path: &Path, warnings: &Warnings) -> Result<String> {
    read_text(path, &ReadOptions::default(), warnings).map_err(|error| match (error.option(), error.file()) {
        (Some("encoding"), Some(file)) => {
            let advice = Error::new("the encoding of the text is unclear; save it as UTF-8").in_file(file);
            error.location().into_iter().fold(advice, Error::at)
        }
        _ => error,
    })
}

/// The file that a document in `folder` means by `written`, which may be spelt as on Windows.
pub fn resolve_path(folder: &Path, written: &str) -> PathBuf {
    if written == "-" {
        return written.into();
    }
    let literal = folder.join(written);
    if literal.exists() { literal } else { folder.join(written.replace('\\', "/")) }
}

fn check_whole(bytes: u64) -> Result<()> {
    if bytes <= limits::WHOLE_BYTES {
        return Ok(());
    }
    let limit = size(limits::WHOLE_BYTES);
    Err(Error::new(format!("larger than the limit of {limit} on what is read whole")))
}

/// Reads to the end, within the limit on size and the memory that is left.
fn read_whole(mut reader: impl Read) -> Result<Vec<u8>> {
    const STEP: usize = 1 << 20;
    let mut bytes = Vec::new();
    loop {
        reserve(&mut bytes, STEP, "the input")?;
        if reader.by_ref().take(STEP as u64).read_to_end(&mut bytes)? == 0 {
            return Ok(bytes);
        }
        check_whole(bytes.len() as u64)?;
    }
}
