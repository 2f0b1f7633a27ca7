//! The members of a zip file, within the limits on unpacked size.

use std::io::{self, Read};
use std::path::Path;

use zip::ZipArchive;

use super::source::Seekable;
use super::{Source, check_whole};
use crate::error::{listed, quoted};
use crate::memory::reserve;
use crate::{Error, Format, Result, limits};

/// A zip file whose members are stored, deflated or compressed with Zstandard.
pub struct Archive {
    name: String,
    zip: ZipArchive<Box<dyn Seekable>>,
    members: Vec<String>,
}

impl Archive {
    /// Opens a zip file, and refuses one whose members together unpack beyond the limit.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::new(&Source::open(path.as_ref())?)
    }

    pub(crate) fn new(source: &Source) -> Result<Self> {
        let open = || {
            let mut zip = ZipArchive::new(source.seekable()?).map_err(damaged)?;
            let (mut members, mut unpacked) = (Vec::new(), 0u64);
            for index in 0..zip.len() {
                let member = zip.by_index_raw(index).map_err(damaged)?;
                unpacked = unpacked.saturating_add(member.size());
                members.push(String::from_utf8_lossy(member.name_raw()).into_owned());
            }
            limits::check_unpacked(source.len(), unpacked)?;
            Ok(Self { name: source.name().to_owned(), zip, members })
        };
        open().map_err(|error: Error| error.in_file(source.name()))
    }

    /// The names of the members, in the order of the file.
    pub fn members(&self) -> &[String] {
        &self.members
    }

    /// The content of the member at this position in [`members`](Self::members).
    pub fn read(&mut self, index: usize) -> Result<Vec<u8>> {
        let mut read = || {
            let member = self.zip.by_index(index).map_err(damaged)?;
            let stated = member.size();
            check_whole(stated)?;
            let mut bytes = Vec::new();
            reserve(&mut bytes, stated as usize + 1, "this member")?;
            member.take(stated + 1).read_to_end(&mut bytes).map_err(damaged)?;
            if bytes.len() as u64 == stated { Ok(bytes) } else { Err(wrong_size()) }
        };
        read().map_err(|error| {
            let member = self.members.get(index).map_or("", String::as_str);
            error.in_file(format_args!("{}, member {}", self.name, quoted(member)))
        })
    }

    pub(crate) fn is_workbook(&self) -> bool {
        self.is_open_document()
            || self.members.iter().any(|member| member.to_ascii_lowercase().ends_with("workbook.xml"))
    }

    pub(crate) fn is_open_document(&self) -> bool {
        self.has("content.xml") && (self.has("mimetype") || self.has("META-INF/manifest.xml"))
    }

    pub(crate) fn is_sparse_matrix(&self) -> bool {
        self.has("format.npy") && self.has("shape.npy")
    }

    fn has(&self, name: &str) -> bool {
        self.members.iter().any(|member| member == name)
    }

    /// Checks that no member unpacks to more than it states, for a library that would not stop there.
    /// Returns the size of the largest.
    pub(crate) fn verify(&mut self) -> Result<u64> {
        let mut largest = 0;
        for index in 0..self.zip.len() {
            let member = self.zip.by_index(index).map_err(damaged)?;
            let stated = member.size();
            check_whole(stated)?;
            if io::copy(&mut member.take(stated + 1), &mut io::sink()).map_err(damaged)? != stated {
                return Err(wrong_size());
            }
            largest = largest.max(stated);
        }
        Ok(largest)
    }
}

impl Source {
    /// The one file in a zip file that is no workbook, such as a zipped CSV or an .npz. Other input as it is.
    pub(crate) fn unzipped(self) -> Result<Self> {
        if self.format != Format::Zip {
            return Ok(self);
        }
        let mut archive = Archive::new(&self)?;
        if archive.is_workbook() {
            return Ok(self);
        }
        let is_file = |name: &&String| !name.ends_with('/') && !name.starts_with("__MACOSX/");
        let files: Vec<_> = archive.members.iter().filter(is_file).collect();
        match archive.members.iter().position(|name| is_file(&name)) {
            Some(index) if files.len() == 1 => Self::from_bytes(self.name(), archive.read(index)?),
            _ => Err(Error::new(format!(
                "this zip file is no workbook, and holds {} files ({}); unpack it or save it as CSV",
                files.len(),
                listed(&files)
            ))
            .in_file(self.name())),
        }
    }
}

fn wrong_size() -> Error {
    damaged("a member does not have the size that it states")
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the zip file is damaged or cut short: {cause}"))
}
