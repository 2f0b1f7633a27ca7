//! What the logs of evaluation frameworks have in common, and how they are found.

use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::{Map, Value};

use super::grades::{Grades, graded};
use super::{TeamOptions, harness, inspect};
use crate::error::{listed, quoted};
use crate::job::{Opened, Reader};
use crate::{Archive, Error, Format, Place, Result};

/// One model's run on one task.
pub(super) struct Log {
    pub(super) file: String,
    pub(super) agent: String,
    pub(super) task: String,
    pub(super) attempts: Vec<Attempt>,
    pub(super) counts_characters: bool,
}

/// One try at one question.
pub(super) struct Attempt {
    pub(super) question: Value,
    pub(super) epoch: u64,
    /// By scorer or metric. There are none if the attempt failed.
    pub(super) scores: Map<String, Value>,
    pub(super) prompt_tokens: Option<f64>,
    pub(super) reply_tokens: Option<f64>,
    pub(super) place: Option<Place>,
}

/// What a file of results turned out to be.
pub(super) enum Found {
    Log(Log),
    /// The summary that lm-evaluation-harness writes beside its samples.
    Summary,
    Other,
}

/// The keys by which the first object of a file shows its format.
#[derive(Deserialize)]
struct Telltale {
    eval: Option<IgnoredAny>,
    doc_id: Option<IgnoredAny>,
    agent: Option<IgnoredAny>,
    model: Option<IgnoredAny>,
    results: Option<IgnoredAny>,
}

pub(super) fn read(opened: &Opened, reader: &mut Reader<'_>, options: &TeamOptions) -> Result<Found> {
    if let Opened::File(source) = opened
        && source.format == Format::Zip
    {
        let log = inspect::read_archive(Archive::new(source)?, source.name(), reader.warnings)?;
        return Ok(log.map_or(Found::Other, Found::Log));
    }
    let marks = ["\"eval\"", "\"doc_id\"", "\"results\""];
    let Some(document) = reader.document(opened, &marks)? else { return Ok(Found::Other) };
    let first = document.values::<Telltale>("JSON").next().transpose()?;
    Ok(match first.map(|first| first.0) {
        Some(Telltale { agent: Some(_), .. } | Telltale { model: Some(_), .. }) => Found::Other,
        Some(Telltale { eval: Some(_), .. }) => Found::Log(inspect::read_json(&document, reader.warnings)?),
        Some(Telltale { doc_id: Some(_), .. }) => Found::Log(harness::read(&document, reader, options)?),
        Some(Telltale { results: Some(_), .. }) => Found::Summary,
        _ => Found::Other,
    })
}

/// The files in and below a folder that may be logs, in the order of their names.
pub(super) fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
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

/// The first of the `wanted` names that is `present`, or with none wanted the first that is present.
pub(super) fn pick<'a>(
    what: &'static str,
    present: &[&'a str],
    wanted: &[String],
) -> Result<Option<&'a str>> {
    if wanted.is_empty() || present.is_empty() {
        return Ok(present.first().copied());
    }
    let found = wanted.iter().find_map(|wanted| present.iter().copied().find(|name| name == wanted));
    let refusal = || format!("no {what} {}; there are {}", listed(wanted), listed(present));
    found.map(Some).ok_or_else(|| Error::new(refusal()).settled_by(what))
}

/// Says that `chosen` was taken from among several without being asked for.
pub(super) fn doubt(what: &'static str, chosen: &str, present: &[&str], task: &str) -> Error {
    let cause = format!("{} has the {what}s {}; {} is used", quoted(task), listed(present), quoted(chosen));
    Error::new(cause).settled_by(what)
}

/// Enters the logs. Questions of different tasks are different questions, whatever their ids.
pub(super) fn enter(
    logs: &[Log],
    reader: &Reader<'_>,
    options: &TeamOptions,
    grades: &mut Grades,
) -> Result<()> {
    let has_tasks = logs.iter().any(|log| log.task != logs[0].task);
    // Agents are compared on one metric for each task.
    let mut metrics = foldhash::HashMap::default();
    for log in logs {
        let mut present = Vec::new();
        for name in log.attempts.iter().flat_map(|attempt| attempt.scores.keys()) {
            const MOST: usize = 1000;
            if present.len() < MOST && !present.contains(&name.as_str()) {
                present.push(name.as_str());
            }
        }
        let in_file = |error: Error| error.in_file(&log.file);
        let picked = pick("metric", &present, &options.metric).map_err(in_file)?;
        let picked = picked.ok_or_else(|| in_file(Error::new("no sample has a score")))?;
        let first: &str = metrics.entry(&log.task).or_insert(picked);
        let metric = if present.contains(&first) { first } else { picked };
        if options.metric.is_empty() && (present.len() > 1 || metric != first) {
            present.extend(Some(first).filter(|&first| first != metric));
            reader.warnings.push(doubt("metric", metric, &present, &log.task));
        }
        grades.from_characters |= log.counts_characters;
        for attempt in &log.attempts {
            let id = attempt.question.as_str().map_or_else(|| attempt.question.to_string(), str::to_owned);
            let score = score(attempt.scores.get(metric), options).map_err(|error| {
                let cause = format!("sample {}, metric {}: {}", quoted(&id), quoted(metric), error.cause());
                let located = in_file(Error::new(cause)).settled_by(error.option().unwrap_or("metric"));
                attempt.place.into_iter().fold(located, Error::at)
            })?;
            let question = if has_tasks { format!("{}/{id}", log.task) } else { id };
            if !grades.record(&log.agent, &question, &attempt.epoch.to_string(), score)? {
                let (agent, task) = (quoted(&log.agent), quoted(&log.task));
                grades
                    .note(format!("{agent} ran {task} more than once; the runs count as further attempts."));
            }
            let sheet = grades.sheet(&log.agent)?;
            sheet.prompt.add(attempt.prompt_tokens.filter(|_| score.is_some()));
            sheet.reply.add(attempt.reply_tokens.filter(|_| score.is_some()));
        }
    }
    Ok(())
}

fn score(value: Option<&Value>, options: &TeamOptions) -> Result<Option<f64>> {
    let score = match value {
        None | Some(Value::Null) => return Ok(None),
        Some(Value::Bool(right)) => Some(f64::from(*right)),
        Some(Value::String(text)) => graded(text),
        Some(other) => other.as_f64(),
    };
    match score {
        None => Err(Error::new(format!("{} is no score", quoted(&value.unwrap_or_default().to_string())))),
        Some(score) if options.pass_mark.is_none() && !(0.0..=1.0).contains(&score) => {
            Err(Error::new(format!("the score {score} is not between 0 and 1")).settled_by("pass_mark"))
        }
        score => Ok(score),
    }
}
