//! What each agent charges: from a table, or from LiteLLM's price list.

use serde_json::{Map, Value};
use subsup_files::json::Document;
use subsup_files::{Ids, Input, Reader, Result, Table, Values, quoted};

use super::hosts;

pub(super) const AGENT: &[&str] = &["agent", "model", "model_name", "model_id", "llm", "system"];
const INPUT: &[&str] = &["input_price", "prompt_price", "price_in", "input_cost", "input"];
const OUTPUT: &[&str] = &["output_price", "completion_price", "price_out", "output_cost", "output"];
const PER_TOKEN: [&str; 2] = ["input_cost_per_token", "output_cost_per_token"];
const MILLION: f64 = 1e6;

pub(super) struct Prices {
    pub(super) file: String,
    pub(super) names: Ids,
    /// One for each name.
    entries: Vec<Entry>,
    /// The names of each entry's `cells`.
    headers: Vec<String>,
}

#[derive(Clone, Default)]
pub(super) struct Entry {
    /// In USD per million tokens: input, then output.
    pub(super) price: Option<[f64; 2]>,
    pub(super) openness: Option<f64>,
    /// The length of prompt above which LiteLLM lists a higher price.
    pub(super) dearer_above: Option<f64>,
    /// Whether LiteLLM lists a higher price for reasoning than for other output.
    pub(super) dearer_reasoning: bool,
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
            reader.warnings.accounts().add(&document.name, "LiteLLM's prices");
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
                ..Entry::default()
            });
        }
        // The other columns count as used only once a group or a limit names them.
        let mut again = table.peek()?;
        for entry in &mut entries {
            let Some(row) = again.next_row()? else { break };
            entry.cells = columns.iter().map(|&column| row.text(column).into_owned()).collect();
        }
        let headers = columns.iter().map(|&column| table.column_name(column).to_owned()).collect();
        Ok(Self { file: table.name().to_owned(), names, entries, headers })
    }

    fn from_litellm(document: &Document, models: &Map<String, Value>) -> Result<Self> {
        let (mut names, mut entries) = (Ids::new(), Vec::new());
        let own = models.iter().map(|(name, model)| (name.as_str(), model));
        let aliases = models.values().flat_map(|model| {
            let names = model["aliases"].as_array().into_iter().flatten().filter_map(Value::as_str);
            names.map(move |name| (name, model))
        });
        for (name, model) in own.chain(aliases).filter(|model| model.0 != "sample_spec") {
            // An alias may point to another alias, and in a damaged file they may form a cycle.
            const MOST_STEPS: usize = 8;
            let steps = std::iter::successors(Some(model), |model| models.get(model["alias_of"].as_str()?));
            let entry =
                Entry::from_litellm(steps.take(MOST_STEPS).last().unwrap_or(model)).map_err(|key| {
                    document.error(format!("{}: {key} is not a number from 0 up", quoted(name)))
                })?;
            if names.intern(name)? as usize == entries.len() {
                entries.push(entry);
            }
        }
        Ok(Self { file: document.name.clone(), names, entries, headers: vec!["provider".to_owned()] })
    }

    pub(super) fn entry(&self, index: usize) -> &Entry {
        &self.entries[index]
    }

    /// The [row](Self::row) of a model, if it has a price.
    pub(super) fn find(&self, model: &str) -> Option<usize> {
        self.row(model).filter(|&index| self.entries[index].price.is_some())
    }

    /// The entry of a model: under its own name, or the only one that differs from it in case or in how the
    /// host is written. A price at another host is never taken.
    pub(super) fn row(&self, model: &str) -> Option<usize> {
        let only = |fits: &dyn Fn(&str, &Entry) -> bool| {
            let mut found =
                (0..self.entries.len()).filter(|&at| fits(self.names.name(at), &self.entries[at]));
            found.next().filter(|_| found.next().is_none())
        };
        let named = |wanted: &str| {
            let exact = self.names.get(wanted).map(|index| index as usize);
            exact.or_else(|| only(&|name, _| name.eq_ignore_ascii_case(wanted)))
        };
        let at_host = |(host, model): (&str, &str)| {
            let is_there =
                |&at: &usize| self.entries[at].provider.as_ref().is_none_or(|own| hosts::is_at(own, host));
            named(&format!("{host}/{model}")).or_else(|| named(model).filter(is_there))
        };
        named(model).or_else(|| match model.contains('/') {
            true => hosts::readings(model).into_iter().find_map(at_host),
            false => only(&|name, _| name.split_once('/').is_some_and(|name| name.1 == model)),
        })
    }

    /// These rows, whose columns may name groups. An agent that has none gets empty cells.
    pub(super) fn table(&self, rows: &[Option<usize>], reader: &Reader<'_>) -> Result<Table> {
        let columns = self.headers.iter().enumerate().map(|(at, header)| {
            let cell =
                |row: &Option<usize>| row.map(|row| self.entries[row].cells[at].clone()).unwrap_or_default();
            (header.clone(), Values::Text(rows.iter().map(cell).collect()))
        });
        Table::from_columns(&self.file, columns.collect(), reader.options, reader.warnings)
    }
}

impl Entry {
    /// The error is the key whose value is no price.
    fn from_litellm(model: &Value) -> Result<Self, &'static str> {
        let tier = &model["tiered_pricing"][0];
        let [input, output] = PER_TOKEN.map(|key| match model.get(key).or(tier.get(key)) {
            None | Some(Value::Null) => Ok(None),
            Some(cost) => cost.as_f64().filter(|cost| *cost >= 0.0).map(Some).ok_or(key),
        });
        let (input, output) = (input?, output?);
        let thresholds = model.as_object().into_iter().flat_map(Map::keys).filter_map(|key| {
            let thousands = key.strip_prefix("input_cost_per_token_above_")?.strip_suffix("k_tokens")?;
            thousands.parse().ok().map(|thousands: f64| 1000.0 * thousands)
        });
        let provider = model["litellm_provider"].as_str().map(str::to_owned);
        Ok(Self {
            price: input.zip(output).map(|(input, output)| [MILLION * input, MILLION * output]),
            openness: None,
            dearer_above: thresholds.chain(model["tiered_pricing"][1]["range"][0].as_f64()).reduce(f64::min),
            dearer_reasoning: model["output_cost_per_reasoning_token"].as_f64() > output,
            cells: vec![provider.clone().unwrap_or_default()],
            provider,
        })
    }
}
