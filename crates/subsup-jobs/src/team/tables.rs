//! Results in a table: a row for each answer, or a grid of agents and questions.

use std::path::Path;

use subsup_files::logs::CHARACTERS_PER_TOKEN;
use subsup_files::{Column, Result, Row, Table, listed, quoted};

use super::TeamOptions;
use super::grades::{Grades, graded};
use super::prices::{AGENT, Prices};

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
const TASK: &[&str] = &["task", "benchmark", "dataset"];
const EPOCH: &[&str] = &["epoch", "attempt", "trial", "run"];
const PROMPT: [&[&str]; 2] = [&["input_tokens", "prompt_tokens"], &["input_chars", "prompt_chars"]];
const REPLY: [&[&str]; 2] =
    [&["output_tokens", "reply_tokens", "completion_tokens"], &["output_chars", "reply_chars"]];

pub(super) fn expected<'a>(options: &'a TeamOptions, prices: &'a Prices) -> Vec<&'a str> {
    let usual = [AGENT, QUESTION, CORRECT].concat();
    options.metric.iter().map(String::as_str).chain(usual).chain(prices.names.iter()).collect()
}

pub(super) fn read(table: Table, prices: &Prices, options: &TeamOptions, grades: &mut Grades) -> Result<()> {
    let metrics: Vec<_> = options.metric.iter().map(String::as_str).collect();
    let (agent, question) = (table.find(AGENT)?, table.find(QUESTION)?);
    let correct = table.find(if metrics.is_empty() { CORRECT } else { &metrics })?;
    match (agent, question, correct) {
        (.., Some(correct)) => read_long(table, agent, correct, options, grades),
        (Some(_), Some(_), None) => {
            let wanted = if metrics.is_empty() { &CORRECT[..1] } else { &metrics };
            table.column_among(wanted).map(drop).map_err(|error| error.with_option("metric"))
        }
        (Some(agent), None, None) => read_by_agent(table, agent, options, grades),
        (None, ..) => read_by_question(table, question, prices, options, grades),
    }
}

/// A row for each answer. With no column of agents, the file is one agent's and has its name.
fn read_long(
    mut table: Table,
    agent: Option<Column>,
    correct: Column,
    options: &TeamOptions,
    grades: &mut Grades,
) -> Result<()> {
    let (question, task, epoch) = (table.column_among(QUESTION)?, table.find(TASK)?, table.find(EPOCH)?);
    let (prompt, reply) = (length(&table, PROMPT)?, length(&table, REPLY)?);
    grades.from_characters |= prompt.iter().chain(&reply).any(|length| length.1 != 1.0);
    let file = Path::new(table.name().split(", sheet ").next().unwrap_or_default().trim_end_matches(".gz"));
    let owner = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    while let Some(row) = table.next_row()? {
        let name = agent.map_or(Ok(owner.as_str().into()), |agent| row.id(agent))?;
        let epoch = epoch.map(|epoch| row.text(epoch)).unwrap_or_default();
        let asked = within(task, &row, &row.id(question)?);
        if !grades.record(&name, &asked, &epoch, Some(score(&row, correct, options)?))? {
            return Err(
                row.error(question, twice(&name, &asked) + "; a column \"epoch\" tells attempts apart")
            );
        }
        let tokens = |length: Option<(Column, f64)>| {
            let filled = length.filter(|length| !row.is_missing(length.0));
            filled
                .map(|(column, per_token)| row.non_negative(column).map(|count| count / per_token))
                .transpose()
        };
        let results_of = grades.results_of(&name)?;
        results_of.prompt.add(tokens(prompt)?);
        results_of.reply.add(tokens(reply)?);
    }
    Ok(())
}

/// A row for each question and a column for each agent. An empty cell is no answer.
fn read_by_question(
    mut table: Table,
    question: Option<Column>,
    prices: &Prices,
    options: &TeamOptions,
    grades: &mut Grades,
) -> Result<()> {
    let (task, question) = (table.find(TASK)?, question.or(leading_labels(&table, prices)?));
    let mut agents = Vec::new();
    for column in table.columns().into_iter().filter(|&column| ![question, task].contains(&Some(column))) {
        let name = table.column_name(column).to_owned();
        grades.results_of(&name)?;
        // A column without a price takes no part, and may well hold the text of the question.
        agents.extend(prices.find(&name).map(|_| (column, name)));
    }
    if agents.is_empty() {
        return Err(table.error(format!(
            "results need the columns agent, question and correct, or one for each agent that has a price; \
             the columns are {}",
            listed(table.names())
        )));
    }
    let mut rows = 0..;
    while let Some(row) = table.next_row()? {
        let number = rows.next().unwrap_or(0usize).to_string();
        let asked = within(task, &row, &question.map_or(Ok(number.into()), |question| row.id(question))?);
        for (column, name) in &agents {
            record_cell(&row, *column, name, &asked, options, grades)?;
        }
    }
    Ok(())
}

/// The first column, if it has no name or begins with text that is no score.
fn leading_labels(table: &Table, prices: &Prices) -> Result<Option<Column>> {
    let (first, mut again) = (table.column_at(0), table.reopen()?);
    let Some((column, row)) = first.zip(again.next_row()?) else { return Ok(None) };
    let is_text =
        row.boolean(column).is_err() && graded(&row.text(column)).is_none() && !row.is_missing(column);
    let is_free = prices.find(table.column_name(column)).is_none() && first != table.find(TASK)?;
    Ok(first.filter(|_| is_free && (is_text || !table.columns().contains(&column))))
}

/// A row for each agent and a column for each question.
fn read_by_agent(mut table: Table, agent: Column, options: &TeamOptions, grades: &mut Grades) -> Result<()> {
    let columns = table.columns().into_iter().filter(|&column| column != agent);
    let questions: Vec<_> = columns.map(|column| (column, table.column_name(column).to_owned())).collect();
    while let Some(row) = table.next_row()? {
        for (column, asked) in &questions {
            record_cell(&row, *column, &row.id(agent)?, asked, options, grades)?;
        }
    }
    Ok(())
}

fn record_cell(
    row: &Row<'_>,
    column: Column,
    agent: &str,
    question: &str,
    options: &TeamOptions,
    grades: &mut Grades,
) -> Result<()> {
    let score = (!row.is_missing(column)).then(|| score(row, column, options)).transpose()?;
    match grades.record(agent, question, "", score)? {
        true => Ok(()),
        false => Err(row.error(column, twice(agent, question))),
    }
}

fn twice(agent: &str, question: &str) -> String {
    format!("the answer of {} to {} is repeated", quoted(agent), quoted(question))
}

fn within(task: Option<Column>, row: &Row<'_>, question: &str) -> String {
    task.map_or_else(|| question.to_owned(), |task| format!("{}/{question}", row.text(task)))
}

fn score(row: &Row<'_>, column: Column, options: &TeamOptions) -> Result<f64> {
    row.boolean(column).map(f64::from).or_else(|error| match row.number(column) {
        Ok(score) if options.pass_mark.is_some() => Ok(score),
        Ok(_) => Err(error.with_option("pass_mark")),
        Err(_) => {
            Some(row.text(column)).filter(|text| text.len() == 1).and_then(|text| graded(&text)).ok_or(error)
        }
    })
}

/// A column of lengths, and how many of its units make a token.
fn length(table: &Table, [tokens, characters]: [&[&str]; 2]) -> Result<Option<(Column, f64)>> {
    let characters = table.find(characters)?.map(|column| (column, CHARACTERS_PER_TOKEN));
    Ok(table.find(tokens)?.map(|column| (column, 1.0)).or(characters))
}
