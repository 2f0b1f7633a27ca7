//! The logs of evaluation frameworks: Inspect AI and lm-evaluation-harness.

mod harness;
mod inspect;
mod log;

use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::{Archive, Error, Format, Opened, Reader, Result};

pub use log::{Attempt, CHARACTERS_PER_TOKEN, Log, default_choice, pick};

/// What a file of results turned out to be.
pub enum Found {
    /// The log of one run.
    Log(Log),
    /// The summary that lm-evaluation-harness writes beside its samples.
    Summary,
    /// Something else, which may be a table.
    Other,
}

/// The keys by which the first object of a file shows its format.
#[derive(Deserialize)]
struct Signature {
    eval: Option<IgnoredAny>,
    doc_id: Option<IgnoredAny>,
    agent: Option<IgnoredAny>,
    model: Option<IgnoredAny>,
    results: Option<IgnoredAny>,
}

/// Reads the input if it is a log. Of several filters in one, the first of `filters` that it has is kept.
pub fn read_log(opened: &Opened, reader: &mut Reader<'_>, filters: &[String]) -> Result<Found> {
    if let Opened::File(source) = opened
        && source.format == Format::Zip
    {
        let log = inspect::read_archive(Archive::new(source)?, source.name(), reader.warnings)?;
        return Ok(log.map_or(Found::Other, Found::Log));
    }
    let marks = ["\"eval\"", "\"doc_id\"", "\"results\""];
    let Some(document) = reader.document(opened, &marks)? else { return Ok(Found::Other) };
    let first = document.values::<Signature>("JSON").next().transpose()?;
    Ok(match first.map(|first| first.0) {
        Some(Signature { agent: Some(_), .. } | Signature { model: Some(_), .. }) => Found::Other,
        Some(Signature { eval: Some(_), .. }) => Found::Log(inspect::read_json(&document, reader.warnings)?),
        Some(Signature { doc_id: Some(_), .. }) => Found::Log(harness::read(&document, reader, filters)?),
        Some(Signature { results: Some(_), .. }) => Found::Summary,
        _ => Found::Other,
    })
}

/// The files in and below a folder that may be logs, in the order of their names.
pub fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let list = || fs::read_dir(folder)?.collect::<std::io::Result<Vec<_>>>();
    let mut entries = list().map_err(|error| Error::from(error).in_file(folder.display()))?;
    entries.retain(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    entries.sort_by_key(fs::DirEntry::file_name);
    let mut files = Vec::new();
    for entry in entries {
        let name = entry.file_name().to_string_lossy().to_lowercase();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            files.extend(files_in(&entry.path())?);
        } else if [".eval", ".json", ".jsonl"].iter().any(|end| name.trim_end_matches(".gz").ends_with(end)) {
            files.push(entry.path());
        }
    }
    Ok(files)
}
