//! What each agent charges: from a table, or from LiteLLM's price list.

use serde_json::{Map, Value};
use subsup_files::json::Document;
use subsup_files::{Ids, Input, Reader, Result, Table, Values, quoted};

pub(super) const AGENT: &[&str] = &["agent", "model", "model_name", "model_id", "llm", "system"];
const INPUT: &[&str] = &["input_price", "prompt_price", "price_in", "input_cost", "input"];
const OUTPUT: &[&str] = &["output_price", "completion_price", "price_out", "output_cost", "output"];
const PER_TOKEN: [&str; 2] = ["input_cost_per_token", "output_cost_per_token"];
const MILLION: f64 = 1e6;

/// Providers that Inspect AI and LiteLLM spell differently.
const PROVIDERS: [(&str, &str); 4] =
    [("google", "gemini"), ("together", "together_ai"), ("grok", "xai"), ("fireworks", "fireworks_ai")];

pub(super) struct Prices {
    pub(super) file: String,
    pub(super) names: Ids,
    /// One for each name.
    entries: Vec<Entry>,
    /// The names of each entry's `cells`.
    headers: Vec<String>,
}

pub(super) struct Entry {
    /// In USD per million tokens: input, then output.
    pub(super) price: Option<[f64; 2]>,
    pub(super) openness: Option<f64>,
    /// The host that LiteLLM says this price is for.
    provider: Option<String>,
    cells: Vec<String>,
}

impl Prices {
    pub(super) fn read(input: Input, reader: &mut Reader<'_>) -> Result<Self> {
        let opened = reader.open(input)?;
        if let Some(document) = reader.document(&opened, &["_cost_per_token\"", "\"litellm_provider\""])?
            && let Some((models, _)) = document.values::<Map<_, _>>("LiteLLM's prices").next().transpose()?
            && models.values().any(Value::is_object)
        {
            return Self::from_litellm(&document, &models);
        }
        Self::from_table(reader.table(opened, &[AGENT, INPUT, OUTPUT, &PER_TOKEN].concat())?)
    }

    fn from_table(mut table: Table) -> Result<Self> {
        let agent = table.column_among(&[AGENT, &["name", "id"]].concat())?;
        let (input, output, scale) = match (table.find(&INPUT[..1])?, table.find(&PER_TOKEN[..1])?) {
            (None, Some(input)) => (input, table.column(PER_TOKEN[1])?, MILLION),
            _ => (table.column_among(INPUT)?, table.column_among(OUTPUT)?, 1.0),
        };
        let (openness, columns) = (table.find(&["openness"])?, table.columns());
        let (mut names, mut entries) = (Ids::new(), Vec::new());
        while let Some(row) = table.next_row()? {
            names.add_unique(&row, agent)?;
            let price = match row.is_missing(input) && row.is_missing(output) {
                true => None,
                false => Some([scale * row.non_negative(input)?, scale * row.non_negative(output)?]),
            };
            let openness = openness.filter(|&column| !row.is_missing(column));
            entries.push(Entry {
                price,
                openness: openness.map(|column| row.bounded(column, 0.0..=1.0)).transpose()?,
                provider: None,
                cells: columns.iter().map(|&column| row.text(column).into_owned()).collect(),
            });
        }
        let headers = columns.iter().map(|&column| table.column_name(column).to_owned()).collect();
        Ok(Self { file: table.name().to_owned(), names, entries, headers })
    }

    fn from_litellm(document: &Document, models: &Map<String, Value>) -> Result<Self> {
        let (mut names, mut entries) = (Ids::new(), Vec::new());
        for (name, model) in models.iter().filter(|model| model.0 != "sample_spec") {
            let [input, output] = PER_TOKEN.map(|key| match &model[key] {
                Value::Null => Ok(None),
                cost => cost.as_f64().filter(|cost| *cost >= 0.0).map(Some).ok_or_else(|| {
                    document.error(format!("{}: {key} is not a number from 0 up", quoted(name)))
                }),
            });
            if names.intern(name)? as usize == entries.len() {
                let provider = model["litellm_provider"].as_str().map(str::to_owned);
                let price = input?.zip(output?).map(|(input, output)| [MILLION * input, MILLION * output]);
                let cells = vec![provider.clone().unwrap_or_default()];
                entries.push(Entry { price, openness: None, provider, cells });
            }
        }
        Ok(Self { file: document.name.clone(), names, entries, headers: vec!["provider".to_owned()] })
    }

    pub(super) fn entry(&self, index: usize) -> &Entry {
        &self.entries[index]
    }

    /// The entry with an agent's price: under its own name, or the only one that differs from it in case
    /// or in the provider before the `/`. A price at another host is never taken.
    pub(super) fn find(&self, agent: &str) -> Option<usize> {
        let only = |fits: &dyn Fn(&str, &Entry) -> bool| {
            let mut found =
                (0..self.entries.len()).filter(|&at| fits(self.names.name(at), &self.entries[at]));
            found.next().filter(|_| found.next().is_none())
        };
        let by_provider = || match agent.split_once('/') {
            Some((provider, model)) => {
                let provider =
                    PROVIDERS.iter().find(|names| names.0 == provider).map_or(provider, |names| names.1);
                only(&|name, _| name.split_once('/') == Some((provider, model))).or_else(|| {
                    only(&|name, entry| {
                        name == model && entry.provider.as_ref().is_none_or(|own| own == provider)
                    })
                })
            }
            None => only(&|name, _| name.split_once('/').is_some_and(|name| name.1 == agent)),
        };
        let exact = self.names.get(agent).map(|index| index as usize);
        let found = exact.or_else(|| only(&|name, _| name.eq_ignore_ascii_case(agent))).or_else(by_provider);
        found.filter(|&index| self.entries[index].price.is_some())
    }

    /// The rows of these entries, whose columns may name groups.
    pub(super) fn table(&self, entries: &[usize], reader: &Reader<'_>) -> Result<Table> {
        let columns = self.headers.iter().enumerate().map(|(at, header)| {
            (
                header.clone(),
                Values::Text(entries.iter().map(|&entry| self.entries[entry].cells[at].clone()).collect()),
            )
        });
        Table::from_columns(&self.file, columns.collect(), reader.options, reader.warnings)
    }
}
