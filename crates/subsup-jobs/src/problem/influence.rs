//! Influence in a problem file: a graph, and the probabilities on its edges.

use schemars::JsonSchema;
use serde::Deserialize;
use subsup::objective::{Activation, Influence};
use subsup_files::Result;

use super::data::Loaded;
use super::keys::{Amount, Section, Tables};
use super::loader::Loader;
use super::network::LinkValues;

#[derive(Debug, Deserialize, JsonSchema)]
pub(super) struct Cascade {
    /// A table of edges, each from an item to a target that is an item too.
    file: String,
    /// The chance that an edge passes influence on: a number, or "in-degree" for one over the number of
    /// edges into its target. Default: the table's column probability or value.
    probability: Option<Amount>,
    /// Whether each row stands for an edge both ways. Default: false.
    undirected: Option<bool>,
    /// How many reverse reachable sets to draw. Default: 200,000.
    samples: Option<usize>,
    /// Seeds that draw. Default: 0.
    seed: Option<u64>,
    #[serde(flatten)]
    tables: Tables,
}

impl Loader<'_> {
    pub(super) fn influence(&mut self, cascade: &Cascade, at: &str) -> Result<Influence> {
        self.unweighted(&cascade.tables, at)?;
        let section = Section { at, tables: &cascade.tables };
        let choices = "`probability` must be a number from 0 to 1, or \"in-degree\"";
        let (activation, link_values) = match &cascade.probability {
            Some(Amount::Number(chance)) => (Activation::Uniform(*chance), LinkValues::Absent),
            Some(Amount::Text(text)) if text == "in-degree" => (Activation::InDegree, LinkValues::Absent),
            Some(Amount::Text(_)) => return Err(self.document.error(&section.key("probability"), choices)),
            None => (Activation::EdgeValues, LinkValues::Optional(&["probability", "value"])),
        };
        let graph = self.graph(&cascade.file, link_values, cascade.undirected == Some(true), section)?;
        if cascade.probability.is_none() && !graph.has_values() {
            return Err(self
                .document
                .error(at, format!("the edges have no column of probabilities, so {choices}")));
        }
        let samples = cascade.samples.unwrap_or(Influence::DEFAULT_SAMPLES);
        let objective = Influence::new(&graph.links, activation, samples, cascade.seed.unwrap_or(0));
        objective.map_err(|error| self.locate(&Loaded::Links(Box::new(graph)), at, error))
    }
}
