//! Results from the logs of evaluation frameworks.

use serde_json::Value;
use subsup_files::logs::{Log, default_choice, pick};
use subsup_files::{Error, Reader, Result, quoted};

use super::TeamOptions;
use super::grades::{Grades, graded};

/// Records the scores in the logs. Questions of different tasks are different questions, whatever their ids.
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
            reader.warnings.push(default_choice("metric", metric, &present, &log.task));
        }
        grades.from_characters |= log.counts_characters;
        for attempt in &log.attempts {
            let id = attempt.question.as_str().map_or_else(|| attempt.question.to_string(), str::to_owned);
            let score = score(attempt.scores.get(metric), options).map_err(|error| {
                let cause = format!("sample {}, metric {}: {}", quoted(&id), quoted(metric), error.cause());
                let located = in_file(Error::new(cause)).with_option(error.option().unwrap_or("metric"));
                attempt.location.into_iter().fold(located, Error::at)
            })?;
            let question = if has_tasks { format!("{}/{id}", log.task) } else { id };
            if !grades.record(&log.agent, &question, &attempt.epoch.to_string(), score)? {
                let (agent, task) = (quoted(&log.agent), quoted(&log.task));
                grades
                    .note(format!("{agent} ran {task} more than once; the runs count as further attempts."));
            }
            let results_of = grades.results_of(&log.agent)?;
            results_of.prompt.add(attempt.prompt_tokens.filter(|_| score.is_some()));
            results_of.reply.add(attempt.reply_tokens.filter(|_| score.is_some()));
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
            Err(Error::new(format!("the score {score} is not between 0 and 1")).with_option("pass_mark"))
        }
        score => Ok(score),
    }
}
