//! The logs of evaluation frameworks: Inspect AI and lm-evaluation-harness.

mod harness;
mod harness_sample;
mod inspect;
mod inspect_sample;
mod log;
mod usage;

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Map, Value};

use crate::{Archive, Error, Format, Location, Opened, Reader, Result};

pub use crate::json::plain_text;
pub use log::{Attempt, CHARACTERS_PER_TOKEN, Log, Score, default_choice, pick};
pub use usage::Usage;

/// What a file of results turned out to be.
pub enum Found {
    /// The log of one run.
    Log(Box<Log>),
    /// The summary that lm-evaluation-harness writes beside its samples, by the name of its file.
    Summary(String),
    /// A JSON document of another kind, with the error for a caller that cannot do without it.
    Foreign(Error),
    /// Something else, which may be a table.
    Other,
}

/// The first object of a file, without what lies inside its values.
type TopLevel = foldhash::HashMap<String, Box<serde_json::value::RawValue>>;

/// Reads the input if it is a log. Of several filters in one, the first of `filters` that it has is kept.
pub fn read_log(opened: &Opened, reader: &mut Reader<'_>, filters: &[String]) -> Result<Found> {
    if let Opened::File(source) = opened
        && source.format == Format::Zip
    {
        let log = inspect::read_archive(Archive::new(source)?, source.name(), reader.warnings)?;
        return Ok(log.map_or(Found::Other, |log| Found::Log(log.into())));
    }
    let marks = ["\"eval\"", "\"doc_id\"", "\"results\""];
    let Some(document) = reader.document(opened, &marks)? else { return Ok(Found::Other) };
    let mut values = document.values::<TopLevel>("JSON");
    let Some((first, end)) = values.next().transpose()? else { return Ok(Found::Other) };
    // A table may have a column of any of these names, so one key alone shows nothing.
    let has_any = |keys: &[&str]| keys.iter().any(|&key| first.contains_key(key));
    let object = |key: &str| serde_json::from_str::<Map<String, Value>>(first.get(key)?.get()).ok();
    let is_row = has_any(&["agent", "model"]);
    let is_sample =
        has_any(&["resps", "filtered_resps", "doc_hash"]) || harness::task_and_date(&document.name).is_some();
    let is_nested = first.get("results").is_some_and(|results| results.get().starts_with(['{', '[']));
    Ok(if !is_row && object("eval").is_some_and(|spec| spec.contains_key("model")) {
        Found::Log(inspect::read_json(&document, reader.warnings)?.into())
    } else if !is_row && has_any(&["doc_id"]) && is_sample {
        Found::Log(harness::read(&document, reader, filters)?.into())
    } else if values.next().is_some() {
        Found::Other
    } else if object("results").is_some() && has_any(&["configs", "versions", "n-shot", "model_name"]) {
        Found::Summary(document.name.clone())
    } else if end != Location::Line(1) && is_nested {
        Found::Foreign(document.error(
            "this JSON is no log of Inspect AI or lm-evaluation-harness; \
             save its results as a table with the columns agent, question and correct",
        ))
    } else {
        Found::Other
    })
}

/// Whether a file is named as logs are.
pub fn may_be_log(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let has_ending =
        [".eval", ".json", ".jsonl"].iter().any(|end| name.trim_end_matches(".gz").ends_with(end));
    has_ending && !name.starts_with('.') && !file.is_dir()
}

/// The files in and below a folder, in the order of their names. A hidden or linked folder counts as one file.
pub fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let list = || fs::read_dir(folder)?.collect::<std::io::Result<Vec<_>>>();
    let mut entries = list().map_err(|error| Error::from(error).in_file(folder.display()))?;
    entries.sort_by_key(fs::DirEntry::file_name);
    let mut files = Vec::new();
    for entry in entries {
        let is_hidden = entry.file_name().to_string_lossy().starts_with('.');
        match !is_hidden && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            true => files.extend(files_in(&entry.path())?),
            false => files.push(entry.path()),
        }
    }
    Ok(files)
}
