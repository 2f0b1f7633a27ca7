//! The samples of lm-evaluation-harness: `samples_TASK_DATE.jsonl`, beside `results_DATE.json`.

use std::path::Path;

use serde::Deserialize;
use serde_json::{Map, Value};

use super::log::{Attempt, CHARACTERS_PER_TOKEN, Log, default_choice, pick};
use crate::error::quoted;
use crate::json::Document;
use crate::{Location, Reader, Result};

/// Where a sample does not list its metrics, they are all keys but these and the hashes.
const NOT_METRICS: [&str; 7] = ["doc_id", "doc", "target", "arguments", "resps", "filtered_resps", "filter"];

#[derive(Deserialize)]
struct Summary {
    model_name: Option<String>,
}

pub(super) fn read(document: &Document, reader: &mut Reader<'_>, wanted: &[String]) -> Result<Log> {
    let path = Path::new(&document.name);
    let stem =
        Path::new(document.name.trim_end_matches(".gz")).file_stem().unwrap_or_default().to_string_lossy();
    let named = stem.strip_prefix("samples_").map(|rest| {
        let dated = rest.rsplit_once('_').filter(|(_, date)| date.starts_with("20") && date.contains('-'));
        dated.unwrap_or((rest, ""))
    });
    let (task, date) = named.unwrap_or_default();
    let agent = match model_name(&path.with_file_name(format!("results_{date}.json")), reader)? {
        Some(name) => name,
        None => {
            // The harness names the folder after the model, with `__` for `/`.
            let whole = std::path::absolute(path).ok().filter(|_| named.is_some());
            let folder = whole.as_deref().and_then(Path::parent).and_then(Path::file_name);
            let name = folder.map_or(stem.to_string(), |folder| folder.to_string_lossy().replace("__", "/"));
            let cause =
                format!("no results_*.json of this run names the model, so it is called {}", quoted(&name));
            reader.warnings.push(document.error(cause));
            name
        }
    };

    // A question has a line for each filter.
    let (mut filters, mut attempts) = (crate::Ids::new(), Vec::new());
    for line in document.values::<Map<String, Value>>("samples of lm-evaluation-harness") {
        let (sample, location) = line?;
        let filter = filters.intern(sample.get("filter").and_then(Value::as_str).unwrap_or("none"))?;
        let attempt =
            attempt(&sample, location).ok_or_else(|| document.error("there is no doc_id").at(location))?;
        attempts.push((filter, attempt));
    }
    if filters.len() > 1 {
        let present: Vec<_> = filters.iter().collect();
        let chosen = pick("filter", &present, wanted).map_err(|error| error.in_file(&document.name))?;
        if let Some(chosen) = chosen.filter(|_| wanted.is_empty()) {
            reader.warnings.push(default_choice("filter", chosen, &present, task));
        }
        let chosen = chosen.and_then(|chosen| filters.get(chosen));
        attempts.retain(|attempt| Some(attempt.0) == chosen);
    }
    let attempts: Vec<_> = attempts.into_iter().map(|attempt| attempt.1).collect();
    let mut seen = foldhash::HashSet::default();
    if let Some(again) = attempts.iter().find(|attempt| !seen.insert(attempt.question.to_string())) {
        let cause =
            format!("the doc_id {} is repeated, and no \"filter\" tells the lines apart", again.question);
        return Err(again.location.into_iter().fold(document.error(cause), crate::Error::at));
    }
    Ok(Log { file: document.name.clone(), agent, task: task.to_owned(), attempts, counts_characters: true })
}

fn model_name(summary: &Path, reader: &mut Reader<'_>) -> Result<Option<String>> {
    if !summary.is_file() {
        return Ok(None);
    }
    let opened = reader.open(summary.into())?;
    let Some(document) = reader.document(&opened, &["{"])? else { return Ok(None) };
    Ok(document
        .parse::<Summary>("results of lm-evaluation-harness")?
        .model_name
        .filter(|name| !name.is_empty()))
}

fn attempt(sample: &Map<String, Value>, location: Location) -> Option<Attempt> {
    let is_metric = |key: &str| match sample.get("metrics").and_then(Value::as_array) {
        Some(metrics) => metrics.iter().any(|metric| metric == key),
        None => !NOT_METRICS.contains(&key) && !key.ends_with("_hash"),
    };
    let scores = sample.iter().filter(|entry| is_metric(entry.0));
    let tokens = |key: &str, pointer: &str| {
        Some(sample.get(key)?.pointer(pointer)?.as_str()?.chars().count() as f64 / CHARACTERS_PER_TOKEN)
    };
    Some(Attempt {
        question: sample.get("doc_id")?.clone(),
        epoch: 1,
        scores: scores.map(|(metric, score)| (metric.clone(), score.clone())).collect(),
        prompt_tokens: tokens("arguments", "/gen_args_0/arg_0").or_else(|| tokens("arguments", "/0/0")),
        // A task that compares likelihoods has pairs here, and no reply.
        reply_tokens: tokens("resps", "/0/0"),
        location: Some(location),
    })
}
