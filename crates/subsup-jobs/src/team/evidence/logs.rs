//! Results from the logs of evaluation frameworks.

use serde_json::Value;
use subsup_files::logs::{self, Log, Score, default_choice, pick};
use subsup_files::{Error, Result, quoted};

use super::attempt::{Answer, Attempt, parse_grade};
use super::grades::Grades;
use super::question_sets::QuestionSets;
use super::reducers::Reducer;
use super::{Context, settings};
use crate::team::TeamOptions;

/// Records the scores in the logs.
pub(super) fn record_all(logs: Vec<Log>, context: Context<'_>, grades: &mut Grades) -> Result<()> {
    let mut logs = without_retried(logs, context);
    let mut sets = QuestionSets::default();
    let set_of: Vec<_> = logs.iter_mut().map(|log| sets.join(log, context.warnings)).collect();
    let names = settings::agent_names(&logs, &set_of);
    // Agents are compared on one metric for each task.
    let mut metrics = foldhash::HashMap::default();
    for ((log, set), name) in logs.iter().zip(set_of).zip(names) {
        let metric = metric(log, metrics.get(&log.task).copied(), context)?;
        metrics.entry(&log.task).or_insert(metric);
        let agent = grades.agent(&name)?;
        if name != log.model {
            grades.results[agent].model = Some(log.model.clone());
            grades.note(format!(
                "{} ran with different settings, and is an agent with each.",
                quoted(&log.model)
            ));
        }
        grades.from_characters |= log.counts_characters;
        grades.has_cached_tokens |= log.has_cached_tokens;
        let reducer = log.reducer.as_deref().map(Reducer::named);
        for epochs in log.attempts.chunk_by(|a, b| a.question == b.question) {
            let question = grades.questions.intern(&sets.name(set, &epochs[0].question))?;
            let read =
                |logged| Ok(Attempt { question, ..attempt(log, logged, metric, &name, context, grades)? });
            let mut tries = epochs.iter().map(read).collect::<Result<Vec<_>>>()?;
            if let Some(reducer) = &reducer {
                let stated = log.reduced.get(&epochs[0].question).and_then(|scores| find(scores, metric));
                let stated = score(log, &epochs[0], stated, context.options)?;
                let (one, note) = reducer
                    .reduce(&tries, stated, context.options)
                    .map_err(|error| error.in_file(&log.file))?;
                grades.note(format!("The epochs of {} {note}.", quoted(&name)));
                tries = vec![one];
            }
            for (one, logged) in tries.into_iter().zip(epochs) {
                let epoch = grades.epochs.intern(&logged.epoch.to_string())?;
                if !grades.record(agent, epoch, one) {
                    let (agent, task) = (quoted(&name), quoted(&log.task));
                    grades.note(format!(
                        "{agent} ran {task} more than once; the runs count as further attempts."
                    ));
                }
            }
        }
    }
    Ok(())
}

/// Leaves out each unfinished run that a retry has finished, since the retry holds its samples too.
fn without_retried(logs: Vec<Log>, context: Context<'_>) -> Vec<Log> {
    let run = |log: &Log| Some((log.run.clone()?, log.model.clone()));
    let finished: foldhash::HashSet<_> =
        logs.iter().filter(|log| !log.is_unfinished).filter_map(run).collect();
    let (retried, kept): (Vec<_>, _) = logs
        .into_iter()
        .partition(|log| log.is_unfinished && run(log).is_some_and(|run| finished.contains(&run)));
    for log in retried {
        context.warnings.push(Error::new("passed over, since a retry finished this run").in_file(log.file));
    }
    kept
}

/// The metric to use. `first` is that of the task's first log.
fn metric<'a>(log: &'a Log, first: Option<&'a str>, context: Context<'_>) -> Result<&'a str> {
    const MOST: usize = 1000;
    let mut present = Vec::new();
    for score in log.attempts.iter().flat_map(|attempt| &attempt.scores) {
        if present.len() < MOST && !present.contains(&score.metric.as_str()) {
            present.push(score.metric.as_str());
        }
    }
    let picked =
        pick("metric", &present, &context.options.metric).map_err(|error| error.in_file(&log.file))?;
    let picked = picked.ok_or_else(|| Error::new("no sample has a score").in_file(&log.file))?;
    let first = first.unwrap_or(picked);
    let metric = if present.contains(&first) { first } else { picked };
    if context.options.metric.is_empty() && (present.len() > 1 || metric != first) {
        present.extend(Some(first).filter(|&first| first != metric));
        context.warnings.push(default_choice("metric", metric, &present, &log.task));
    }
    Ok(metric)
}

fn find<'a>(scores: &'a [Score], metric: &str) -> Option<&'a Score> {
    scores.iter().find(|score| score.metric == metric)
}

fn attempt(
    log: &Log,
    logged: &logs::Attempt,
    metric: &str,
    agent: &str,
    context: Context<'_>,
    grades: &mut Grades,
) -> Result<Attempt> {
    let found = find(&logged.scores, metric);
    let cost = logged.cost.filter(|_| context.takes_costs());
    grades.has_costs |= logged.cost.is_some();
    let mut tokens = [logged.prompt_tokens, logged.reply_tokens];
    let price = |name: &str| context.prices.and_then(|prices| prices.entry(prices.find(name)?).price);
    for (helper, used) in logged.helpers.iter().filter(|_| cost.is_none()) {
        let own = price(agent).or_else(|| price(&log.model)).filter(|own| !own.contains(&0.0));
        let (agent, name) = (quoted(agent), quoted(helper));
        let Some((own, theirs)) = own.zip(price(helper)) else {
            let cause = format!(
                "{agent} also called {name}, which is missing from the bill unless both have a price"
            );
            context.warnings.push(Error::new(cause).in_file(&log.file));
            continue;
        };
        tokens = [0, 1].map(|at| Some(tokens[at]? + used[at] * theirs[at] / own[at]));
        grades.note(format!("{agent} also called {name}, whose bill counts as further tokens of its own."));
    }
    let answer = found.and_then(|found| found.answer.as_deref());
    Ok(Attempt {
        question: 0,
        score: score(log, logged, found, context.options)?,
        answer: answer.map_or(Ok(Answer::Unknown), |answer| grades.answer(answer))?,
        prompt: tokens[0],
        reply: tokens[1],
        cost,
    })
}

fn score(
    log: &Log,
    logged: &logs::Attempt,
    found: Option<&Score>,
    options: &TeamOptions,
) -> Result<Option<f64>> {
    let Some(Score { metric, value, .. }) = found else { return Ok(None) };
    number(value, options).map_err(|error| {
        let cause =
            format!("sample {}, metric {}: {}", quoted(&logged.question), quoted(metric), error.cause());
        let located = Error::new(cause).in_file(&log.file).with_option(error.option().unwrap_or("metric"));
        logged.location.into_iter().fold(located, Error::at)
    })
}

fn number(value: &Value, options: &TeamOptions) -> Result<Option<f64>> {
    let score = match value {
        Value::Null => return Ok(None),
        Value::Bool(right) => Some(f64::from(*right)),
        Value::String(text) => parse_grade(text),
        other => other.as_f64(),
    };
    match score {
        None => Err(Error::new(format!("{} is no score", quoted(&logs::plain_text(value))))),
        Some(score) if options.pass_mark.is_none() && !(0.0..=1.0).contains(&score) => {
            Err(Error::new(format!("the score {score} is not between 0 and 1")).with_option("pass_mark"))
        }
        score => Ok(score),
    }
}
