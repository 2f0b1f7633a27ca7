//! From a problem file to a [`NamedProblem`]: the items first, then the objective and the costs.

use std::collections::BTreeMap;
use std::path::Path;

use schemars::JsonSchema;
use serde::Deserialize;
use subsup::Goal;
use subsup_files::{Ids, ReadOptions, Result, Warnings, read_document};

use super::conditions::ConditionKeys;
use super::cost::Cost;
use super::document::Document;
use super::keys::Amount;
use super::loader::{ID_NAMES, ItemTable, Loader};
use super::objective::Objective;
use super::{LoadOptions, NamedProblem, Units};
use crate::amounts::parse_target;

/// A subsup problem, written in TOML. Paths are relative to the problem file.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields, title = "subsup problem file")]
struct ProblemFile {
    /// The version of this format.
    #[schemars(range(min = 1, max = 1))]
    #[expect(dead_code, reason = "the schema checks it")]
    format: Option<u32>,
    /// A heading for charts and reports.
    title: Option<String>,
    /// Find the most valuable set that costs at most this much.
    #[schemars(range(min = 0))]
    budget: Option<f64>,
    /// Find the cheapest set that is worth this much, or a share of the value of all items, such as "95%".
    target: Option<Amount>,
    units: Option<Units>,
    items: Option<Items>,
    objective: Objective,
    /// The parts of the cost, which add up. With none, each item costs 1.
    cost: Option<Vec<Cost>>,
    #[serde(flatten)]
    conditions: ConditionKeys,
    #[serde(flatten)]
    reading: ReadOptions,
}

/// A table with one row for each item. Without it, the objective's file names the items.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
struct Items {
    /// The table.
    file: String,
    /// The column of ids. Default: item, id or name.
    id: Option<String>,
    #[serde(flatten)]
    reading: ReadOptions,
}

/// The JSON Schema of a problem file.
pub fn schema() -> serde_json::Value {
    schemars::schema_for!(ProblemFile).to_value()
}

impl NamedProblem {
    /// Reads a problem file, or standard input for `-`, and the files that it names.
    pub fn load(path: impl AsRef<Path>, options: &LoadOptions, warnings: &Warnings) -> Result<Self> {
        let path = path.as_ref();
        let text = read_document(path, warnings)?;
        let name = if path == Path::new("-") { "standard input".into() } else { path.to_string_lossy() };
        let (document, file) = Document::parse::<ProblemFile>(&name, &text, &schema())?;
        let reading = options.reading.clone().or(&file.reading);
        let loader = Loader {
            document: &document,
            folder: path.parent().unwrap_or(Path::new("")),
            options: LoadOptions { reading, ..options.clone() },
            warnings,
            inputs: vec![path.to_owned()],
            items: Ids::new(),
            item_table: None,
            sizes: BTreeMap::new(),
            blanks: Default::default(),
            shortfall: Default::default(),
        };
        loader.load(file)
    }
}

impl Loader<'_> {
    fn load(mut self, file: ProblemFile) -> Result<NamedProblem> {
        let document = self.document;
        let goal = match (file.budget, &file.target) {
            (Some(_), Some(_)) => {
                return Err(document.error(".target", "give a budget or a target, not both"));
            }
            (Some(budget), None) => Some(Goal::Budget(budget)),
            (None, Some(target)) => {
                Some(parse_target(&target.text()).map_err(|error| document.locate(".target", error))?)
            }
            (None, None) => None,
        };
        let costs = file.cost.unwrap_or_default();
        if let Some(items) = &file.items {
            let used: Vec<_> =
                costs.iter().flat_map(|cost| cost.kind.columns()).chain(file.conditions.columns()).collect();
            self.list_items(items, &used)?;
        }
        let objective = self.objective(&file.objective, ".objective")?;
        let parts = self.costs(&costs)?;
        let conditions = self.conditions(&file.conditions)?;

        let mut named =
            NamedProblem::new(self.items, objective, parts).map_err(|error| document.locate("", error))?;
        let table = self.item_table.map(|item_table| item_table.table);
        named.set_sources(table, self.inputs, &self.options.reading, self.warnings);
        named.goal = goal;
        named.title = file.title;
        named.units = file.units.unwrap_or_default();
        named.sizes = self.sizes;
        named.shortfall = self.shortfall;
        named.context.blanks = self.blanks.into_inner();
        named.add_conditions(
            &conditions,
            &|key, error| document.locate(&format!(".{key}"), error),
            self.warnings,
        )?;
        if !self.options.has_existing {
            named.check_blanks(named.problem.existing())?;
        }
        Ok(named)
    }

    fn list_items(&mut self, items: &Items, used: &[&str]) -> Result<()> {
        let names = items.id.as_deref().map_or(ID_NAMES.to_vec(), |id| vec![id]);
        let path = self.path(&items.file, ".items.file")?;
        let mut table = self.table(&path, items.reading.clone(), &[&names, used].concat())?;
        let id = if items.id.is_some() { Some(table.column_among(&names)?) } else { table.find(&names)? };
        while let Some(row) = table.next_row()? {
            match id {
                Some(id) => self.items.add_unique(&row, id)?,
                None => self.items.intern(&self.items.len().to_string())?,
            };
        }
        self.items.close(table.name());
        self.item_table = Some(ItemTable { path, id: id.map(|id| table.column_name(id).to_owned()), table });
        Ok(())
    }
}
