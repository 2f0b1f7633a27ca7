//! What the results and the prices say of each agent.

mod answers;
mod attempt;
mod bills;
mod grades;
mod grid;
mod hosts;
mod inputs;
mod logs;
mod prices;
mod question_sets;
mod reducers;
mod settings;
mod tables;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

use subsup_files::{Ids, Input, Reader, Result, Table, Warnings};

use super::TeamOptions;
use bills::Bills;
use prices::Prices;

/// What the results and the prices say of the agents that can be billed.
pub(super) struct Evidence {
    /// Closed, with one for each record.
    pub(super) ids: Ids,
    pub(super) records: Vec<Record>,
    /// The agents' rows of the prices, whose columns may name groups.
    pub(super) table: Option<Table>,
    /// How many questions were not answered by every agent.
    pub(super) incomplete: usize,
    /// The agents that are left out, since they cannot be billed.
    pub(super) unpriced: Vec<String>,
    pub(super) notes: Vec<String>,
    pub(super) files: Vec<PathBuf>,
}

/// One agent on the questions that count, which are in the same order for all.
pub(super) struct Record {
    pub(super) correct: Vec<bool>,
    /// Equal codes are equal answers to that question, and `None` is an empty answer.
    /// `None` as a whole if the results give no answers for this agent.
    pub(super) answers: Option<Vec<Option<u32>>>,
    /// What asking it each question once costs, in USD.
    pub(super) costs: Vec<f64>,
    /// Always there under [`Billing::Tokens`].
    pub(super) tariff: Option<Tariff>,
}

/// An agent's prices in USD per million tokens, and its mean lengths.
#[derive(Clone, Copy)]
pub(super) struct Tariff {
    pub(super) input_price: f64,
    pub(super) output_price: f64,
    /// `None` only if this agent has no count while others have.
    pub(super) prompt_tokens: Option<f64>,
    pub(super) reply_tokens: f64,
    pub(super) openness: Option<f64>,
}

/// What a protocol must know to make its bill.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Billing {
    /// Prices and lengths, since the agents of a debate read each other's replies.
    Tokens,
    /// Only what each attempt costs.
    Attempts,
}

impl Evidence {
    pub(super) fn read(
        results: Vec<Input>,
        prices: Option<Input>,
        billing: Billing,
        options: &TeamOptions,
        warnings: &Warnings,
    ) -> Result<Self> {
        let mut reader = Reader::new(&options.reading, warnings);
        let prices = prices.map(|prices| Prices::read(prices, &mut reader)).transpose()?;
        let context = Context { prices: prices.as_ref(), billing, options, warnings };
        let mut grades = inputs::read(results, &mut reader, context)?;
        let bills = Bills::new(&mut grades, context)?;
        let (questions, incomplete) = grades.questions_that_count(&bills.agents(), options)?;

        let (mut ids, mut records) = (Ids::new(), Vec::new());
        for own in &bills.billed {
            ids.intern(grades.agents.name(own.agent))?;
            let outcomes = grades.outcomes(own.agent, &questions, options);
            records.push(Record {
                correct: outcomes.iter().map(|outcome| outcome.is_right(options)).collect(),
                answers: answers::of_agent(&outcomes, grades.agents.name(own.agent), context),
                costs: bills.costs(own, &outcomes, &grades),
                tariff: own.tariff,
            });
        }
        ids.close("the agents that have results and a price");
        let mut notes = grades.notes;
        notes.extend(answers::compare(&mut records, &ids, &grades.answers, warnings)?);
        let rows: Vec<_> = bills.billed.iter().map(|own| own.row).collect();
        let table = prices.as_ref().map(|prices| prices.table(&rows, &reader)).transpose()?;
        Ok(Self { ids, records, table, incomplete, unpriced: bills.unpriced, notes, files: reader.files })
    }
}

/// What every step of the reading may consult.
#[derive(Clone, Copy)]
struct Context<'a> {
    prices: Option<&'a Prices>,
    billing: Billing,
    options: &'a TeamOptions,
    warnings: &'a Warnings,
}

impl Context<'_> {
    /// Whether the costs that the results state go into the bill.
    fn takes_costs(self) -> bool {
        self.billing == Billing::Attempts
            && self.options.prompt_tokens.or(self.options.reply_tokens).is_none()
    }
}
