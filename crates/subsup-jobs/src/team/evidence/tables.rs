//! Results in a table with a row for each answer.

use std::borrow::Cow;
use std::path::Path;

use subsup_files::logs::{CHARACTERS_PER_TOKEN, Usage};
use subsup_files::{Column, Result, Row, Table, quoted};

use super::attempt::{Answer, Attempt, parse_grade};
use super::grades::Grades;
use super::prices::AGENT;
use super::{Context, grid};
use crate::team::TeamOptions;

const QUESTION: &[&str] = &[
    "question_id",
    "question",
    "sample_id",
    "doc_id",
    "qid",
    "problem_id",
    "task_id",
    "item",
    "id",
    "problem",
];
const CORRECT: &[&str] = &["correct", "is_correct", "right", "passed", "pass", "score", "acc", "exact_match"];
pub(super) const TASK: &[&str] = &["task", "benchmark", "dataset"];
const EPOCH: &[&str] = &["epoch", "attempt", "trial", "run"];
const PROMPT: [&[&str]; 2] = [&["input_tokens", "prompt_tokens"], &["input_chars", "prompt_chars"]];
const REPLY: [&[&str]; 2] =
    [&["output_tokens", "reply_tokens", "completion_tokens"], &["output_chars", "reply_chars"]];

/// Beside one of the others, a column `answer` holds the gold answer, so it comes last.
const ANSWER: &[&str] =
    &["model_answer", "extracted_answer", "predicted_answer", "prediction", "pred", "answer"];
const COST: &[&str] = &["cost", "cost_usd", "total_cost", "total_cost_usd", "usd"];
const REASONING: &[&str] = &["reasoning_tokens", "thinking_tokens"];
const CACHE_READ: &[&str] = &["input_tokens_cache_read", "cache_read_input_tokens", "cached_tokens"];
const CACHE_WRITE: &[&str] = &["input_tokens_cache_write", "cache_creation_input_tokens"];

/// The names that may stand in the header.
pub(super) fn expected(context: Context<'_>) -> Vec<&str> {
    let usual = [AGENT, QUESTION, CORRECT].concat();
    let priced = context.prices.into_iter().flat_map(|prices| prices.names.iter());
    context.options.metric.iter().map(String::as_str).chain(usual).chain(priced).collect()
}

/// Reads a table of any shape.
pub(super) fn read(table: Table, context: Context<'_>, grades: &mut Grades) -> Result<()> {
    let metrics: Vec<_> = context.options.metric.iter().map(String::as_str).collect();
    let (agent, question) = (table.find(AGENT)?, table.find(QUESTION)?);
    let correct = table.find(if metrics.is_empty() { CORRECT } else { &metrics })?;
    match (agent, question, correct) {
        (Some(agent), None, Some(correct)) if grid::sums_up(&table, agent, correct)? => {
            grid::read_by_agent(table, agent, context, grades)
        }
        (.., Some(correct)) => read_long(table, agent, correct, context, grades),
        (Some(_), Some(_), None) => {
            let wanted = if metrics.is_empty() { &CORRECT[..1] } else { &metrics };
            table.column_among(wanted).map(drop).map_err(|error| error.with_option("metric"))
        }
        (Some(agent), None, None) => grid::read_by_agent(table, agent, context, grades),
        (None, ..) => grid::read_by_question(table, question, context, grades),
    }
}

/// With no column of agents, the file is one agent's and has its name.
fn read_long(
    mut table: Table,
    agent: Option<Column>,
    correct: Column,
    context: Context<'_>,
    grades: &mut Grades,
) -> Result<()> {
    let (question, task, epoch) = (table.column_among(QUESTION)?, table.find(TASK)?, table.find(EPOCH)?);
    let answer = table.find(ANSWER)?.filter(|&answer| answer != correct);
    let (lengths, cost) = (Lengths::find(&table, context)?, table.find(COST)?);
    grades.from_characters |= lengths.prompt.iter().chain(&lengths.reply).any(|length| length.1 != 1.0);
    grades.has_cached_tokens |= table.find(CACHE_READ)?.is_some();
    grades.has_costs |= cost.is_some();
    let cost = cost.filter(|_| context.takes_costs());
    let file = Path::new(table.name().split(", sheet ").next().unwrap_or_default().trim_end_matches(".gz"));
    let owner = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let (mut buffer, only_epoch) = (String::new(), grades.epochs.intern("")?);
    while let Some(row) = table.next_row()? {
        let name = agent.map_or(Ok(Cow::from(&owner)), |agent| row.id(agent))?;
        let id = row.id(question)?;
        let asked = question_name(task, &row, &id, &mut buffer);
        let epoch = epoch.map_or(Ok(only_epoch), |epoch| grades.epochs.intern(&row.text(epoch)))?;
        let (score, (prompt, reply)) = (Some(score(&row, correct, context.options)?), lengths.of(&row)?);
        let (question_code, cost) = (grades.questions.intern(asked)?, amount(&row, cost)?);
        let mut attempt =
            Attempt { question: question_code, score, answer: Answer::Unknown, prompt, reply, cost };
        if let Some(answer) = answer {
            // `None` and `NA` mark a missing answer, but may also be the right one.
            let is_missing = !attempt.is_right(context.options) && row.is_missing(answer);
            attempt.answer = if is_missing { Answer::Empty } else { grades.answer(&row.text(answer))? };
        }
        let agent = grades.agent(&name)?;
        if !grades.record(agent, epoch, attempt) {
            let hint = "; a column \"epoch\" tells attempts apart, and a column \"task\" questions";
            return Err(row.error(question, repeated_answer(&name, asked) + hint));
        }
    }
    Ok(())
}

/// The columns that count tokens or characters.
struct Lengths {
    prompt: Option<(Column, f64)>,
    reply: Option<(Column, f64)>,
    /// Further counts of tokens, if there are any: reasoning, read from a cache, written to it, and the total.
    details: Option<[Option<Column>; 4]>,
}

impl Lengths {
    fn find(table: &Table, context: Context<'_>) -> Result<Self> {
        let (prompt, reply) = (length(table, PROMPT)?, length(table, REPLY)?);
        let parts = [table.find(REASONING)?, table.find(CACHE_READ)?, table.find(CACHE_WRITE)?];
        let (total, has_parts) = (table.find(&["total_tokens"])?, parts.iter().any(Option::is_some));
        if has_parts && total.is_none() {
            context.warnings.push(table.error(
                "no column \"total_tokens\" shows whether the input and output tokens include the cached and \
                 reasoning tokens; these are added only where they are too many to be included",
            ));
        }
        Ok(Self { prompt, reply, details: has_parts.then_some([parts[0], parts[1], parts[2], total]) })
    }

    /// The tokens of the prompt and of the reply.
    fn of(&self, row: &Row<'_>) -> Result<(Option<f64>, Option<f64>)> {
        let tokens = |length: Option<(Column, f64)>| match length {
            Some((column, per_token)) => amount(row, Some(column)).map(|count| Some(count? / per_token)),
            None => Ok(None),
        };
        let (prompt, reply) = (tokens(self.prompt)?, tokens(self.reply)?);
        let (Some(details), Some(input), Some(output)) = (self.details, prompt, reply) else {
            return Ok((prompt, reply));
        };
        let [reasoning, read, written, total] =
            details.map(|column| amount(row, column).map(Option::unwrap_or_default));
        let cached = read? + written?;
        let usage = Usage { input, output, cached, reasoning: reasoning?, total: total? };
        let [prompt, reply] = usage.billed(true);
        Ok((Some(prompt), Some(reply)))
    }
}

/// The number in a cell that may be empty, or in a column that may be absent.
fn amount(row: &Row<'_>, column: Option<Column>) -> Result<Option<f64>> {
    let Some(column) = column else { return Ok(None) };
    row.non_negative(column)
        .map(Some)
        .or_else(|error| if row.is_missing(column) { Ok(None) } else { Err(error) })
}

pub(super) fn repeated_answer(agent: &str, question: &str) -> String {
    format!("the answer of {} to {} is repeated", quoted(agent), quoted(question))
}

/// The name of a question, with that of its task if there is one.
pub(super) fn question_name<'a>(
    task: Option<Column>,
    row: &Row<'_>,
    id: &'a str,
    buffer: &'a mut String,
) -> &'a str {
    let Some(task) = task else { return id };
    buffer.clear();
    buffer.extend([&row.text(task), "/", id]);
    buffer
}

pub(super) fn score(row: &Row<'_>, column: Column, options: &TeamOptions) -> Result<f64> {
    row.boolean(column).map(f64::from).or_else(|error| match row.number(column) {
        Ok(score) if options.pass_mark.is_some() => Ok(score),
        Ok(_) => Err(error.with_option("pass_mark")),
        Err(_) => Some(row.text(column))
            .filter(|text| text.len() == 1)
            .and_then(|text| parse_grade(&text))
            .ok_or(error),
    })
}

/// A column of lengths, and how many of its units make a token.
fn length(table: &Table, [tokens, characters]: [&[&str]; 2]) -> Result<Option<(Column, f64)>> {
    let characters = table.find(characters)?.map(|column| (column, CHARACTERS_PER_TOKEN));
    Ok(table.find(tokens)?.map(|column| (column, 1.0)).or(characters))
}
