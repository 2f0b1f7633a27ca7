//! The logs of Inspect AI: one JSON document, or an `.eval` archive with a document for each sample.

use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::{Map, Value};

use super::log::{Attempt, Log};
use crate::error::quoted;
use crate::json::Document;
use crate::{Archive, Error, Result, Warnings};

const FORMAT: &str = "an Inspect AI log";

#[derive(Deserialize)]
struct EvalLog {
    status: Option<String>,
    eval: Spec,
    samples: Option<Vec<Sample>>,
}

#[derive(Deserialize)]
struct Spec {
    model: String,
    #[serde(default)]
    task: String,
}

#[derive(Deserialize)]
struct Sample {
    id: Value,
    #[serde(default)]
    epoch: u64,
    scores: Option<Map<String, Value>>,
    /// The only score, in version 1 of the format.
    score: Option<Value>,
    output: Option<Output>,
    model_usage: Option<foldhash::HashMap<String, Usage>>,
    invalidation: Option<IgnoredAny>,
}

#[derive(Deserialize)]
struct Output {
    usage: Option<Usage>,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(default)]
struct Usage {
    /// Without those that were cached.
    input_tokens: u32,
    input_tokens_cache_read: Option<u32>,
    input_tokens_cache_write: Option<u32>,
    output_tokens: u32,
}

pub(super) fn read_json(document: &Document, warnings: &Warnings) -> Result<Log> {
    document.parse::<EvalLog>(FORMAT)?.into_log(&document.name, warnings)
}

/// `None` if the archive is something else, such as a workbook.
pub(super) fn read_archive(mut archive: Archive, file: &str, warnings: &Warnings) -> Result<Option<Log>> {
    fn member<T: DeserializeOwned>(archive: &mut Archive, file: &str, index: usize) -> Result<T> {
        let name = format!("{file}, member {}", quoted(&archive.members()[index]));
        Document::from_bytes(name, &archive.read(index)?).parse(FORMAT)
    }
    let position = |name| archive.members().iter().rposition(|member| member == name);
    // A run that did not finish has only its journal.
    let Some(header) = position("header.json").or(position("_journal/start.json")) else { return Ok(None) };
    let mut log: EvalLog = member(&mut archive, file, header)?;
    log.status.get_or_insert_with(|| "started".to_owned());
    let is_sample = |name: &str| name.starts_with("samples/") && name.ends_with(".json");
    let samples: Vec<_> =
        (0..archive.members().len()).filter(|&at| is_sample(&archive.members()[at])).collect();
    log.samples = Some(samples.into_iter().map(|at| member(&mut archive, file, at)).collect::<Result<_>>()?);
    log.into_log(file, warnings).map(Some)
}

impl EvalLog {
    fn into_log(self, file: &str, warnings: &Warnings) -> Result<Log> {
        let Self { status, eval: Spec { model, task }, samples } = self;
        let mut samples = samples.filter(|samples| !samples.is_empty()).ok_or_else(|| {
            Error::new("this log holds no samples; was it written with --no-log-samples?").in_file(file)
        })?;
        if let Some(status) = status.filter(|status| status != "success") {
            warnings.push(
                Error::new(format!("the run did not finish: its status is {}", quoted(&status)))
                    .in_file(file),
            );
        }
        // An archive has its samples in the order in which they ended.
        samples.sort_by_cached_key(|sample| (sample.id.as_i64(), sample.id.to_string(), sample.epoch));
        let attempts = samples.into_iter().map(|sample| sample.into_attempt(&model)).collect();
        Ok(Log { file: file.to_owned(), agent: model, task, attempts, counts_characters: false })
    }
}

impl Sample {
    fn into_attempt(self, model: &str) -> Attempt {
        let mut scores = Map::new();
        let all =
            self.scores.into_iter().flatten().chain(self.score.map(|score| ("score".to_owned(), score)));
        for (scorer, score) in all.filter(|_| self.invalidation.is_none()) {
            match &score["value"] {
                Value::Object(parts) => {
                    scores.extend(
                        parts.iter().map(|(part, value)| (format!("{scorer}.{part}"), value.clone())),
                    );
                }
                Value::Null => {}
                value => _ = scores.insert(scorer, value.clone()),
            }
        }
        // The total for the model also holds what it spent on grading, if it was its own grader.
        let usage =
            self.output.and_then(|output| output.usage).or_else(|| self.model_usage?.get(model).copied());
        let prompt = |usage: Usage| {
            let cached = [usage.input_tokens_cache_read, usage.input_tokens_cache_write];
            cached.into_iter().flatten().chain([usage.input_tokens]).map(f64::from).sum()
        };
        Attempt {
            question: self.id,
            epoch: self.epoch,
            scores,
            prompt_tokens: usage.map(prompt),
            reply_tokens: usage.map(|usage| usage.output_tokens.into()),
            location: None,
        }
    }
}
