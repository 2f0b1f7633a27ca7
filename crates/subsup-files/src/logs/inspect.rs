//! The logs of Inspect AI: one JSON document, or an `.eval` archive with a document for each sample.

use foldhash::{HashMap, HashSet};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::inspect_sample::{Sample, parts_of};
use super::log::{Log, Score};
use crate::error::quoted;
use crate::json::{Document, plain_text};
use crate::{Archive, Error, Result, Warnings};

const FORMAT: &str = "an Inspect AI log";

#[derive(Deserialize)]
struct EvalLog {
    status: Option<String>,
    eval: Spec,
    #[serde(default)]
    plan: Value,
    samples: Option<Vec<Sample>>,
    reductions: Option<Vec<Reduction>>,
}

#[derive(Deserialize)]
struct Spec {
    model: String,
    #[serde(default)]
    task: String,
    task_id: Option<String>,
    task_args: Option<Map<String, Value>>,
    model_args: Option<Map<String, Value>>,
    model_generate_config: Option<Map<String, Value>>,
    #[serde(default)]
    config: Value,
}

/// One scorer's score for each question, over all epochs.
#[derive(Deserialize)]
struct Reduction {
    scorer: String,
    reducer: Option<String>,
    samples: Vec<Value>,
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
    let reductions = position("reductions.json");
    let mut log: EvalLog = member(&mut archive, file, header)?;
    if let Some(reductions) = reductions.filter(|_| log.eval.reducer().is_some()) {
        log.reductions = member(&mut archive, file, reductions)?;
    }
    log.status.get_or_insert_with(|| "started".to_owned());
    let is_sample = |name: &str| name.starts_with("samples/") && name.ends_with(".json");
    let samples: Vec<_> =
        (0..archive.members().len()).filter(|&at| is_sample(&archive.members()[at])).collect();
    log.samples = Some(samples.into_iter().map(|at| member(&mut archive, file, at)).collect::<Result<_>>()?);
    log.into_log(file, warnings).map(Some)
}

impl EvalLog {
    fn into_log(self, file: &str, warnings: &Warnings) -> Result<Log> {
        let Self { status, eval, plan, samples, reductions } = self;
        let mut samples = samples.filter(|samples| !samples.is_empty()).ok_or_else(|| {
            Error::new("this log holds no samples; was it written with --no-log-samples?").in_file(file)
        })?;
        let warn = |cause: String| warnings.push(Error::new(cause).in_file(file));
        let unfinished = status.filter(|status| status != "success");
        if let Some(status) = &unfinished {
            warn(format!("the run did not finish: its status is {}", quoted(status)));
        }
        // An archive has its samples in the order in which they ended. Of a sample written twice, the last counts.
        samples.reverse();
        samples.sort_by_cached_key(|sample| (sample.id.as_i64(), sample.id.to_string(), sample.epoch));
        samples.dedup_by(|a, b| (&a.id, a.epoch) == (&b.id, b.epoch));
        let answering: HashSet<_> = samples.iter().flat_map(Sample::scorers_with_answer).collect();
        let attempts = samples.iter().map(|sample| sample.attempt(&eval.model, &answering, &warn)).collect();

        let (reducer, mut reduced) = (eval.reducer(), HashMap::<_, Vec<Score>>::default());
        for reduction in reductions.iter().flatten().filter(|one| reducer.is_some() && one.reducer == reducer)
        {
            for score in &reduction.samples {
                let parts = parts_of(&reduction.scorer, &score["value"], None);
                reduced.entry(plain_text(&score["sample_id"])).or_default().extend(parts);
            }
        }
        Ok(Log {
            file: file.to_owned(),
            settings: eval.settings(&plan),
            model: eval.model,
            task: eval.task,
            arguments: eval.task_args.unwrap_or_default(),
            run: eval.task_id.filter(|id| !id.is_empty()),
            is_unfinished: unfinished.is_some(),
            attempts,
            reducer,
            reduced,
            has_cached_tokens: samples.iter().any(Sample::has_cached_tokens),
            ..Log::default()
        })
    }
}

impl Spec {
    /// The first reducer, which gives the log's headline figure, unless it is the mean.
    fn reducer(&self) -> Option<String> {
        let name = self.config["epochs_reducer"][0].as_str()?;
        (name != "mean" && self.config["epochs"] != 1).then(|| name.to_owned())
    }

    /// The model's arguments, its options of generation, the limits on a sample, and the solvers.
    fn settings(&self, plan: &Value) -> Map<String, Value> {
        let groups =
            [self.model_args.as_ref(), self.model_generate_config.as_ref(), plan["config"].as_object()];
        let limits =
            self.config.as_object().into_iter().flatten().filter(|entry| entry.0.ends_with("_limit"));
        let given = groups.into_iter().flatten().flatten().chain(limits).filter(|entry| !entry.1.is_null());
        let mut settings: Map<_, _> = given.map(|(key, value)| (key.clone(), value.clone())).collect();
        let mut solvers = Vec::new();
        for step in plan["steps"].as_array().into_iter().flatten() {
            let solver = plain_text(&step["solver"]);
            // Newer logs also list the defaults under `params`.
            let params = step["params_passed"].as_object().or(step["params"].as_object());
            settings.extend(
                params.into_iter().flatten().map(|(key, value)| (format!("{solver}.{key}"), value.clone())),
            );
            solvers.push(solver);
        }
        settings.extend((!solvers.is_empty()).then(|| ("solver".to_owned(), solvers.join("+").into())));
        settings.extend(self.reducer().map(|reducer| ("reducer".to_owned(), reducer.into())));
        settings
    }
}
