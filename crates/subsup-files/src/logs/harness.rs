//! A run of lm-evaluation-harness: `samples_TASK_DATE.jsonl`, beside a summary `NAME_DATE.json`.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Map, Value};

use super::harness_sample::Sample;
use super::log::{Log, default_choice, pick};
use crate::error::quoted;
use crate::json::Document;
use crate::{Reader, Result};

/// The arguments that may name the model, in the order in which the harness tries them.
const MODEL_ARGUMENTS: [&str; 6] = ["peft", "delta", "pretrained", "model", "path", "engine"];

pub(super) fn read(document: &Document, reader: &mut Reader<'_>, wanted: &[String]) -> Result<Log> {
    let (path, named) = (Path::new(&document.name), task_and_date(&document.name));
    let (task, date) = named.unwrap_or_default();
    let (summary_file, summary) = read_summary(path, date, reader)?.unzip();
    let summary = summary.unwrap_or_default();
    let settings = settings(&summary, task);
    let given = [&summary["model_name"]]
        .into_iter()
        .chain(MODEL_ARGUMENTS.iter().filter_map(|&key| settings.get(key)));
    let model = match given.filter_map(Value::as_str).find(|name| !name.is_empty()) {
        Some(name) => name.to_owned(),
        None => {
            // The harness names the folder after the model, with `__` for `/`.
            let whole = std::path::absolute(path).ok().filter(|_| named.is_some());
            let folder = whole.as_deref().and_then(Path::parent).and_then(Path::file_name);
            let name = folder.map_or(stem(&document.name).to_owned(), |folder| {
                folder.to_string_lossy().replace("__", "/")
            });
            let cause =
                format!("no results_*.json of this run names the model, so it is called {}", quoted(&name));
            reader.warnings.push(document.error(cause));
            name
        }
    };
    let thinks = |key: &&str| settings.get(*key).is_some_and(|value| *value != false && *value != "none");
    if let Some(key) = ["think_end_token", "enable_thinking", "reasoning_effort"].into_iter().find(thinks) {
        let cause = format!(
            "the run sets {key}, and reasoning that the samples do not show is missing from the bill"
        );
        reader.warnings.push(document.error(cause).with_option("reply_tokens"));
    }

    // A question has a line for each filter.
    let (mut filters, mut attempts) = (crate::Ids::new(), Vec::new());
    for line in document.values::<Sample>("samples of lm-evaluation-harness") {
        let (sample, location) = line?;
        let attempt =
            sample.attempt(location).ok_or_else(|| document.error("there is no doc_id").at(location))?;
        if let (billed, all @ 2..) = sample.repeats() {
            let filter = quoted(sample.filter());
            let cause = format!(
                "each question has {all} replies, of which the filter {filter} is billed for {billed}"
            );
            reader.warnings.push(document.error(cause));
        }
        attempts.push((filters.intern(sample.filter())?, attempt));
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
    if let Some(again) = attempts.iter().find(|attempt| !seen.insert(&attempt.question)) {
        let cause =
            format!("the doc_id {} is repeated, and no \"filter\" tells the lines apart", again.question);
        return Err(again.location.into_iter().fold(document.error(cause), crate::Error::at));
    }
    let (file, task) = (document.name.clone(), task.to_owned());
    Ok(Log {
        file,
        summary: summary_file,
        model,
        settings,
        task,
        attempts,
        counts_characters: true,
        ..Log::default()
    })
}

/// The parts of a name `samples_TASK_DATE.jsonl`. The date may be empty.
pub(super) fn task_and_date(file: &str) -> Option<(&str, &str)> {
    let rest = stem(file).strip_prefix("samples_")?;
    Some(
        rest.rsplit_once('_')
            .filter(|(_, date)| date.starts_with("20") && date.contains('-'))
            .unwrap_or((rest, "")),
    )
}

fn stem(file: &str) -> &str {
    Path::new(file.trim_end_matches(".gz")).file_stem().and_then(|stem| stem.to_str()).unwrap_or_default()
}

/// The summary with the same date as the samples, and the name of its file. `--output_path` may give it any name.
fn read_summary(samples: &Path, date: &str, reader: &mut Reader<'_>) -> Result<Option<(String, Value)>> {
    let folder = samples.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let ending = format!("_{date}.json");
    let names = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(|entry| entry.file_name().into_string().ok());
    let fits = |name: &String| name.trim_end_matches(".gz").ends_with(&ending) && !name.starts_with('.');
    let mut files: Vec<PathBuf> = names.filter(fits).map(|name| samples.with_file_name(name)).collect();
    files.sort();
    for file in files.into_iter().filter(|file| file != samples && file.is_file()) {
        let opened = reader.open(file.into())?;
        if let Some(document) = reader.document(&opened, &["\"results\"", "\"model_name\""])? {
            let summary = document.parse("results of lm-evaluation-harness")?;
            return Ok(Some((document.name, summary)));
        }
    }
    Ok(None)
}

/// How the model was set up, and how the task prompted it.
fn settings(summary: &Value, task: &str) -> Map<String, Value> {
    let (config, mut settings) = (&summary["config"], Map::new());
    for group in
        [&config["model_args"], &summary["configs"][task]["generation_kwargs"], &config["gen_kwargs"]]
    {
        // Arguments are an object, or text such as `pretrained=gpt2,dtype=float16`.
        let pairs = group
            .as_str()
            .into_iter()
            .flat_map(|text| text.split(','))
            .filter_map(|pair| pair.split_once('='));
        let typed =
            |text: &str| serde_json::from_str(&text.to_lowercase()).unwrap_or_else(|_| Value::from(text));
        settings.extend(pairs.map(|(key, text)| (key.trim().to_owned(), typed(text.trim()))));
        settings.extend(group.as_object().cloned().unwrap_or_default());
    }
    let prompting = [
        ("num_fewshot", &summary["n-shot"][task]),
        ("system_instruction", &summary["system_instruction"]),
        ("chat_template", &summary["chat_template_sha"]),
    ];
    settings.extend(prompting.map(|(key, value)| (key.to_owned(), value.clone())));
    settings.retain(|_, value| !value.is_null());
    settings
}
