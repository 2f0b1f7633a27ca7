//! Input that can be read more than once, and what kind of file it is.

use std::fs::File;
use std::io::{self, BufReader, Cursor, IsTerminal, Read, Seek};
use std::path::{Path, PathBuf};

use bytes::Bytes;
use flate2::read::MultiGzDecoder;

use super::{Archive, read_whole};
use crate::{Error, Result, limits};

const GZIP: &[u8] = b"\x1f\x8b";

/// The kind of a file, told by its content and not by its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Text, gzipped or not: a delimited table, JSON or a document.
    Text,
    /// A zip file, which a workbook is too.
    Zip,
    /// A Parquet file, or a folder of them.
    Parquet,
    /// An SQLite database, which a GeoPackage is.
    Sqlite,
    /// The .shp part of a shapefile.
    Shapefile,
    /// A NumPy array.
    Npy,
    /// A sparse matrix of SciPy's, in an .npz file.
    Sparse,
}

impl Format {
    /// The format of a file. `None` for standard input and pipes, which looking would use up.
    pub fn of(path: impl AsRef<Path>) -> Result<Option<Self>> {
        let path = path.as_ref();
        if path == Path::new("-")
            || path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
        {
            return Ok(None);
        }
        Source::open(path).map(|source| Some(source.format))
    }

    /// Whether a file holds bare numbers, dense or sparse, with no names for its rows and columns.
    pub fn is_array(path: impl AsRef<Path>) -> Result<bool> {
        Ok(matches!(Self::of(path)?, Some(Self::Npy | Self::Sparse)))
    }

    fn of_start(start: &[u8]) -> Result<Self> {
        const FOREIGN: [(&[u8], &str); 8] = [
            (b"\xd0\xcf\x11\xe0", "an .xls workbook, or one with a password"),
            (b"%PDF-", "a PDF document"),
            (b"ARROW1\0", "an Arrow or Feather file"),
            (b"\x89HDF", "an HDF5 file"),
            (b"\x80\x04\x95", "a Python pickle"),
            (b"\x80\x05\x95", "a Python pickle"),
            (b"\x28\xb5\x2f\xfd", "compressed with Zstandard"),
            (b"\xfd7zXZ", "compressed with xz"),
        ];
        if let Some((_, what)) = FOREIGN.iter().find(|(magic, _)| start.starts_with(magic)) {
            return Err(Error::new(format!("this is {what}; save it as CSV, .xlsx, Parquet or .npy")));
        }
        Ok(match start {
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Self::Zip,
            [b'P', b'A', b'R', b'1', next, ..] if *next < b' ' && !b"\t\r\n".contains(next) => Self::Parquet,
            [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => Self::Npy,
            [0, 0, 0x27, 0x0a, ..] => Self::Shapefile,
            _ if start.starts_with(b"SQLite format") => Self::Sqlite,
            _ => Self::Text,
        })
    }
}

/// A file or a buffer, behind one type.
pub trait Seekable: Read + Seek + Send {}
impl<T: Read + Seek + Send> Seekable for T {}

/// A file or a folder on disk, or the bytes that came through a pipe.
#[derive(Clone)]
pub struct Source {
    name: String,
    content: Content,
    len: u64,
    gzipped: bool,
    pub(crate) format: Format,
}

#[derive(Clone)]
enum Content {
    File(PathBuf),
    Folder(PathBuf),
    Memory(Bytes),
}

impl Source {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let piped = path == Path::new("-");
        let name = if piped { "standard input".to_owned() } else { path.display().to_string() };
        let open = || {
            if piped {
                if io::stdin().is_terminal() {
                    return Err(Error::new("nothing is piped in"));
                }
                return Self::from_bytes(&name, read_whole(io::stdin().lock())?);
            }
            let metadata = path.metadata()?;
            if metadata.is_dir() {
                let content = Content::Folder(path.to_owned());
                Ok(Self { name: name.clone(), content, len: 0, gzipped: false, format: Format::Parquet })
            } else if metadata.is_file() {
                Self::new(&name, Content::File(path.to_owned()), metadata.len())
            } else {
                Self::from_bytes(&name, read_whole(File::open(path)?)?)
            }
        };
        open().map_err(|error| error.in_file(&name))
    }

    pub(crate) fn from_bytes(name: &str, bytes: Vec<u8>) -> Result<Self> {
        let len = bytes.len() as u64;
        Self::new(name, Content::Memory(bytes.into()), len).map_err(|error| error.in_file(name))
    }

    fn new(name: &str, content: Content, len: u64) -> Result<Self> {
        let mut source = Self { name: name.to_owned(), content, len, gzipped: false, format: Format::Text };
        source.gzipped = source.start()?.starts_with(GZIP);
        if source.gzipped {
            Gunzip::new(source.seekable()?).refuse_bomb()?;
        }
        source.format = Format::of_start(&source.start()?)?;
        if source.gzipped && source.format != Format::Text {
            // The binary formats are read out of order, which gzip does not allow.
            let bytes = read_whole(source.stream()?)?;
            (source.len, source.gzipped) = (bytes.len() as u64, false);
            source.content = Content::Memory(bytes.into());
        }
        if source.format == Format::Zip
            && Archive::new(&source).is_ok_and(|archive| archive.is_sparse_matrix())
        {
            source.format = Format::Sparse;
        }
        Ok(source)
    }

    fn start(&self) -> Result<Vec<u8>> {
        let mut start = Vec::new();
        self.stream()?.take(16).read_to_end(&mut start)?;
        Ok(start)
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The size as stored.
    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    /// The path, if the content is the file there.
    pub(crate) fn path(&self) -> Option<&Path> {
        match &self.content {
            Content::File(path) => Some(path),
            Content::Folder(_) | Content::Memory(_) => None,
        }
    }

    /// The path, if this is a folder.
    pub(crate) fn folder(&self) -> Option<&Path> {
        if let Content::Folder(path) = &self.content { Some(path) } else { None }
    }

    /// The bytes as stored, from an offset on.
    pub(crate) fn seek_to(&self, offset: u64) -> Result<Box<dyn Seekable>> {
        let mut reader = self.seekable()?;
        reader.seek(io::SeekFrom::Start(offset))?;
        Ok(reader)
    }

    /// The bytes as stored.
    pub(crate) fn seekable(&self) -> Result<Box<dyn Seekable>> {
        Ok(match &self.content {
            Content::File(path) => Box::new(BufReader::new(File::open(path)?)),
            Content::Folder(_) => return Err(Error::new("this is a folder, not a file")),
            Content::Memory(bytes) => Box::new(Cursor::new(bytes.clone())),
        })
    }

    /// The bytes, unpacked.
    pub(crate) fn stream(&self) -> Result<Box<dyn Read + Send>> {
        let stored = self.seekable()?;
        if !self.gzipped {
            return Ok(stored);
        }
        Ok(Box::new(Gunzip::new(stored)))
    }
}

/// Unpacks gzip within the limit on unpacked size.
struct Gunzip {
    decoder: MultiGzDecoder<io::Take<Box<dyn Seekable>>>,
    unpacked: u64,
}

impl Gunzip {
    fn new(packed: Box<dyn Seekable>) -> Self {
        Self { decoder: MultiGzDecoder::new(packed.take(u64::MAX)), unpacked: 0 }
    }

    fn packed(&self) -> u64 {
        u64::MAX - self.decoder.get_ref().limit()
    }

    /// Unpacks ahead for as long as the ratio is beyond the limit, so that a gzip bomb is refused before it is parsed.
    fn refuse_bomb(mut self) -> Result<()> {
        const STEP: u64 = 8 << 20;
        while io::copy(&mut self.by_ref().take(STEP), &mut io::sink())? == STEP
            && self.unpacked > limits::UNPACKED_RATIO * self.packed()
        {}
        Ok(())
    }
}

impl Read for Gunzip {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let damaged = |error| Error::new(format!("the gzip data is damaged or cut short: {error}"));
        let count = self.decoder.read(buffer).map_err(damaged)?;
        self.unpacked += count as u64;
        limits::check_unpacked(self.packed(), self.unpacked)?;
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use flate2::Compression;
    use flate2::write::GzEncoder;

    use super::*;

    /// The count starts near the limit, since a build without optimisation takes many seconds to get there.
    #[test]
    fn gzip_unpacks_up_to_the_limit_over_all_its_members() {
        const MEMBER: usize = 1 << 16;
        let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(&[b'\n'; MEMBER]).unwrap();
        let member = encoder.finish().unwrap();
        let with_room_for_two = |members| Gunzip {
            unpacked: limits::UNPACKED_BYTES - 2 * MEMBER as u64,
            ..Gunzip::new(Box::new(Cursor::new(member.repeat(members))))
        };
        with_room_for_two(2).refuse_bomb().unwrap();
        let error = with_room_for_two(3).refuse_bomb().unwrap_err();
        assert!(error.cause().contains("limit of 200 times"), "{error}");
    }
}
