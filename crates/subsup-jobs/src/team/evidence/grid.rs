//! Results in a grid of agents and questions, either way round. An empty cell is no answer.

use subsup_files::names::{key, words};
use subsup_files::{Column, Result, Row, Table, listed};

use super::Context;
use super::attempt::{Attempt, parse_grade};
use super::grades::Grades;
use super::prices::Prices;
use super::tables::{TASK, question_name, repeated_answer, score};

/// Words for what a leaderboard shows beside the questions.
const SUMMARIES: [&str; 22] = [
    "average", "avg", "mean", "median", "overall", "total", "sum", "accuracy", "acc", "rank", "std",
    "stderr", "count", "percent", "pct", "rate", "elo", "cost", "price", "tokens", "params", "latency",
];

/// A row for each question and a column for each agent.
pub(super) fn read_by_question(
    mut table: Table,
    question: Option<Column>,
    context: Context<'_>,
    grades: &mut Grades,
) -> Result<()> {
    let refusal = |table: &Table| {
        table.error(format!(
            "results need the columns agent, question and correct, or one for each agent that has a price; \
             the columns are {}",
            listed(table.names())
        ))
    };
    let prices = context.prices.ok_or_else(|| refusal(&table).with_option("prices"))?;
    let (task, question) = (table.find(TASK)?, question.or(leading_labels(&table, prices)?));
    let mut agents = Vec::new();
    for column in table.columns().into_iter().filter(|&column| ![question, task].contains(&Some(column))) {
        let name = table.column_name(column);
        let agent = grades.agent(name)?;
        // A column without a price takes no part, and may well hold the text of the question.
        agents.extend(prices.find(name).map(|_| (column, agent)));
    }
    if agents.is_empty() {
        return Err(refusal(&table));
    }
    let (mut lines, mut again) = (Vec::new(), table.reopen()?);
    while let Some(row) = again.next_row()? {
        let name = question.map(|question| row.text(question).into_owned()).unwrap_or_default();
        lines.push(Line { name, numbers: agents.iter().map(|agent| number(&row, agent.0)).collect() });
    }
    let summaries = find_summaries(&lines, &table, context);
    let (mut buffer, epoch) = (String::new(), grades.epochs.intern("")?);
    for (position, is_summary) in summaries.into_iter().enumerate() {
        let Some(row) = table.next_row()?.filter(|_| !is_summary) else { continue };
        let id = question.map_or(Ok(position.to_string().into()), |question| row.id(question))?;
        let asked = grades.questions.intern(question_name(task, &row, &id, &mut buffer))?;
        for &(column, agent) in &agents {
            record(&row, column, (agent, asked, epoch), context, grades)?;
        }
    }
    Ok(())
}

/// The first column, if it has no name or begins with text that is no score.
fn leading_labels(table: &Table, prices: &Prices) -> Result<Option<Column>> {
    let (first, mut again) = (table.column_at(0), table.reopen()?);
    let Some((column, row)) = first.zip(again.next_row()?) else { return Ok(None) };
    let is_text =
        row.boolean(column).is_err() && parse_grade(&row.text(column)).is_none() && !row.is_missing(column);
    let is_free = prices.find(table.column_name(column)).is_none() && first != table.find(TASK)?;
    Ok(first.filter(|_| is_free && (is_text || !table.columns().contains(&column))))
}

/// A row for each agent and a column for each question.
pub(super) fn read_by_agent(
    mut table: Table,
    agent: Column,
    context: Context<'_>,
    grades: &mut Grades,
) -> Result<()> {
    let (columns, lines) = columns_beside(&table, agent)?;
    let (mut questions, mut texts, epoch) = (Vec::new(), Vec::new(), grades.epochs.intern("")?);
    let is_text = text_columns(&table)?;
    for (column, _) in columns.into_iter().zip(find_summaries(&lines, &table, context)).filter(|pair| !pair.1)
    {
        match is_text[column.index()] {
            true => texts.push(column),
            false => questions.push((column, grades.questions.intern(table.column_name(column))?)),
        }
    }
    if questions.is_empty() {
        return Err(table.error(format!(
            "results need the columns agent, question and correct, or a column of scores for each question; \
             the columns are {}",
            listed(table.names())
        )));
    }
    table.warn_of_text(&texts);
    while let Some(row) = table.next_row()? {
        let agent = grades.agent(&row.id(agent)?)?;
        for &(column, asked) in &questions {
            record(&row, column, (agent, asked, epoch), context, grades)?;
        }
    }
    Ok(())
}

/// For each column, whether it holds text and not one score, as a column of remarks does.
fn text_columns(table: &Table) -> Result<Vec<bool>> {
    let (mut found, mut again, columns) = (vec![None; table.names().len()], table.peek()?, table.columns());
    while let Some(row) = again.next_row()? {
        for &column in columns.iter().filter(|&&column| !row.is_missing(column)) {
            *found[column.index()].get_or_insert(true) &= number(&row, column).is_none();
        }
    }
    Ok(found.into_iter().map(|is_text| is_text == Some(true)).collect())
}

/// Whether a column of a table with a row for each agent sums up the others.
pub(super) fn sums_up(table: &Table, agent: Column, column: Column) -> Result<bool> {
    let (columns, lines) = columns_beside(table, agent)?;
    let Some(at) = columns.iter().position(|&own| own == column) else { return Ok(false) };
    let is_named = lines[at].is_named_as_summary() && !lines[at].is_right_or_wrong();
    Ok(aggregates(&lines)[at]
        || (is_named && lines.iter().any(|line| line.is_right_or_wrong() && line.numbers[0].is_some())))
}

fn record(
    row: &Row<'_>,
    column: Column,
    (agent, question, epoch): (usize, u32, u32),
    context: Context<'_>,
    grades: &mut Grades,
) -> Result<()> {
    let score = (!row.is_missing(column)).then(|| score(row, column, context.options)).transpose()?;
    match grades.record(agent, epoch, Attempt { question, score, ..Attempt::default() }) {
        true => Ok(()),
        false => Err(row.error(
            column,
            repeated_answer(grades.agents.name(agent), grades.questions.name(question as usize)),
        )),
    }
}

/// A row or a column that stands where a question would, with a number for each agent.
struct Line {
    name: String,
    numbers: Vec<Option<f64>>,
}

impl Line {
    fn is_right_or_wrong(&self) -> bool {
        self.numbers.iter().flatten().all(|&number| number == 0.0 || number == 1.0)
    }

    /// `total` is a summary whatever it holds, and `total_3` only if it holds more than right and wrong.
    fn is_named_as_summary(&self) -> bool {
        let is_summary = |word: &String| SUMMARIES.contains(&word.as_str());
        is_summary(&key(&self.name))
            || (!self.is_right_or_wrong() && words(&self.name).iter().any(is_summary))
    }
}

fn number(row: &Row<'_>, column: Column) -> Option<f64> {
    let percent = || row.text(column).strip_suffix('%')?.trim().parse().ok();
    row.boolean(column)
        .map(f64::from)
        .or_else(|_| row.number(column))
        .ok()
        .or_else(percent)
        .or_else(|| parse_grade(&row.text(column)))
}

fn columns_beside(table: &Table, agent: Column) -> Result<(Vec<Column>, Vec<Line>)> {
    let columns: Vec<_> = table.columns().into_iter().filter(|&column| column != agent).collect();
    let line = |&column: &Column| Line { name: table.column_name(column).to_owned(), numbers: Vec::new() };
    let (mut lines, mut again): (Vec<_>, _) = (columns.iter().map(line).collect(), table.peek()?);
    while let Some(row) = again.next_row()? {
        lines.iter_mut().zip(&columns).for_each(|(line, &column)| line.numbers.push(number(&row, column)));
    }
    Ok((columns, lines))
}

/// Which lines are no questions, by their name or by their numbers. A warning names them.
fn find_summaries(lines: &[Line], table: &Table, context: Context<'_>) -> Vec<bool> {
    let found: Vec<_> = lines
        .iter()
        .zip(aggregates(lines))
        .map(|(line, is_aggregate)| is_aggregate || line.is_named_as_summary())
        .collect();
    let names: Vec<_> = lines.iter().zip(&found).filter(|pair| *pair.1).map(|pair| &pair.0.name).collect();
    if !names.is_empty() {
        context
            .warnings
            .push(table.error(format!("left out as summaries, not questions: {}", listed(&names))));
    }
    found
}

/// Which lines hold, for every agent, the mean or the sum of the others. Only the first and the last are tried:
/// among thousands of fractional scores, some would fit by chance.
fn aggregates(lines: &[Line]) -> Vec<bool> {
    let candidates: Vec<_> = (0..lines.len()).filter(|&at| !lines[at].is_named_as_summary()).collect();
    let mut found = vec![false; lines.len()];
    for (&at, others) in candidates.split_first().into_iter().chain(candidates.split_last()) {
        let fits = |(agent, own): (usize, &Option<f64>)| {
            let scores = || others.iter().filter_map(|&other| lines[other].numbers[agent]);
            let (sum, count) = (scores().sum::<f64>(), scores().count() as f64);
            // A mean is shown with two decimals or more, and a percentage with none or more.
            let forms = [(sum, 1e-9), (sum / count, 0.0051), (100.0 * sum / count, 0.51)];
            own.is_some_and(|own| forms.iter().any(|(value, slack)| (own - value).abs() <= *slack))
        };
        let line = &lines[at];
        let is_telling = others.len() > 1 && line.numbers.len() > 1 && !line.is_right_or_wrong();
        let varies = others.iter().any(|&other| lines[other].numbers != line.numbers);
        found[at] = is_telling && varies && line.numbers.iter().enumerate().all(fits);
    }
    found
}
