//! From each kind of `[objective]` to the core's objective.

use std::sync::Arc;

use subsup::objective::{
    Activation, Coverage, FeatureBased, GraphCut, Influence, LogDeterminant, Mixture, Modular,
    ProbabilisticCoverage, SaturatedCoverage, Saturation,
};
use subsup_files::Result;

use super::data::{Across, Loaded, Numbers, Section, with};
use super::loader::Loader;
use super::network::Valued;
use super::spec::{Amount, Cascade, Objective, Tables};

type Shared = Arc<dyn subsup::Objective>;

/// The default of saturated coverage.
pub(crate) const SHARE: f64 = 0.1;
/// The default of graph cut.
pub(crate) const REDUNDANCY: f64 = 0.5;
/// The default of the log-determinant.
pub(crate) const NOISE: f64 = 1.0;

const VALUES: Valued = Valued::Usually(&["value"]);
const CHANCES: Valued = Valued::Yes(&["probability", "value"]);

impl Loader<'_> {
    pub(super) fn objective(&mut self, objective: &Objective, at: &str) -> Result<Shared> {
        match objective {
            Objective::Coverage { file, tables } => {
                let network = self.network(file, Valued::No, Section { at, tables })?;
                let objective =
                    with(Ok(Coverage::new(network.links)), network.weights, Coverage::with_weights);
                Ok(Arc::new(objective.map_err(|error| self.refusal(at, error))?))
            }
            Objective::FacilityLocation { facility } => Ok(Arc::new(self.facility(facility, at)?)),
            Objective::FeatureBased { concave, data } => {
                let concave = concave.unwrap_or_default().0;
                let loaded = self.data(data, None, VALUES, Across::Targets, at)?;
                let objective = match loaded.numbers() {
                    Numbers::Links(links) => Ok(FeatureBased::from_links(links, concave)),
                    Numbers::Matrix(matrix) | Numbers::Vectors(matrix, _) => {
                        FeatureBased::new(matrix, concave)
                    }
                };
                let weights = self.weights(&loaded, Section { at, tables: &data.tables })?;
                self.built(with(objective, weights, FeatureBased::with_weights), &loaded, at)
            }
            Objective::ProbabilisticCoverage { data } => {
                let loaded = self.data(data, None, CHANCES, Across::Targets, at)?;
                let objective = match loaded.numbers() {
                    Numbers::Links(links) => ProbabilisticCoverage::from_links(links),
                    Numbers::Matrix(matrix) | Numbers::Vectors(matrix, _) => {
                        ProbabilisticCoverage::new(matrix)
                    }
                };
                let weights = self.weights(&loaded, Section { at, tables: &data.tables })?;
                self.built(with(objective, weights, ProbabilisticCoverage::with_weights), &loaded, at)
            }
            Objective::SaturatedCoverage { share, cap, data, compared } => {
                self.forbid(
                    at,
                    &[("cap", cap.is_some() && share.is_some())],
                    "and `share` cannot both be given",
                )?;
                let saturation = cap.map_or(Saturation::Share(share.unwrap_or(SHARE)), Saturation::Cap);
                let loaded = self.data(data, Some(compared), VALUES, Across::Targets, at)?;
                let weights = self.weights(&loaded, Section { at, tables: &data.tables })?;
                let objective = match loaded.numbers() {
                    Numbers::Links(links) => SaturatedCoverage::from_links(links, saturation),
                    Numbers::Matrix(matrix) => SaturatedCoverage::from_similarity(matrix, saturation),
                    Numbers::Vectors(vectors, similarity) => {
                        SaturatedCoverage::from_vectors(&vectors, similarity, saturation)
                    }
                };
                self.built(with(objective, weights, SaturatedCoverage::with_weights), &loaded, at)
            }
            Objective::GraphCut { redundancy, undirected, data, compared } => {
                self.unweighted(&data.tables, at)?;
                self.forbid(
                    at,
                    &[("undirected", undirected.is_some() && data.file.is_none())],
                    "goes with `file`",
                )?;
                let (across, redundancy) = (
                    Across::Items { undirected: *undirected == Some(true) },
                    redundancy.unwrap_or(REDUNDANCY),
                );
                let loaded = self.data(data, Some(compared), VALUES, across, at)?;
                let objective = match loaded.numbers() {
                    Numbers::Links(links) => GraphCut::from_links(links, redundancy),
                    Numbers::Matrix(matrix) => GraphCut::from_similarity(matrix, redundancy),
                    Numbers::Vectors(vectors, similarity) => {
                        GraphCut::from_vectors(&vectors, similarity, redundancy)
                    }
                };
                self.built(objective, &loaded, at)
            }
            Objective::LogDeterminant { noise, data, compared } => {
                self.unweighted(&data.tables, at)?;
                self.forbid(
                    at,
                    &[("file", data.file.is_some())],
                    "is not for this objective; give `matrix` or `vectors`",
                )?;
                let loaded =
                    self.data(data, Some(compared), VALUES, Across::Items { undirected: false }, at)?;
                let noise = noise.unwrap_or(NOISE);
                let objective = match loaded.numbers() {
                    Numbers::Links(_) => unreachable!("`file` has been refused"),
                    Numbers::Matrix(kernel) => LogDeterminant::from_kernel(kernel, noise),
                    Numbers::Vectors(vectors, similarity) => {
                        LogDeterminant::from_vectors(&vectors, similarity, noise)
                    }
                };
                self.built(objective, &loaded, at)
            }
            Objective::Influence { cascade } => self.influence(cascade, at),
            Objective::Modular { column } => {
                let values = self.column(column, &format!("{at}.column"))?;
                Ok(Arc::new(Modular::new(values).map_err(|error| self.refusal(at, error))?))
            }
            Objective::Mixture { parts } => {
                let parts = parts.iter().enumerate().map(|(index, part)| {
                    Ok((
                        part.weight.unwrap_or(1.0),
                        self.objective(&part.objective, &format!("{at}.parts.{index}"))?,
                    ))
                });
                let mixture = Mixture::new(parts.collect::<Result<_>>()?);
                Ok(Arc::new(mixture.map_err(|error| self.refusal(at, error))?))
            }
        }
    }

    fn influence(&mut self, cascade: &Cascade, at: &str) -> Result<Shared> {
        self.unweighted(&cascade.tables, at)?;
        let section = Section { at, tables: &cascade.tables };
        let choices = "`probability` must be a number from 0 to 1, or \"in-degree\"";
        let (activation, valued) = match &cascade.probability {
            Some(Amount::Number(chance)) => (Activation::Uniform(*chance), Valued::No),
            Some(Amount::Text(text)) if text == "in-degree" => (Activation::InDegree, Valued::No),
            Some(Amount::Text(_)) => return Err(self.document.error(&section.key("probability"), choices)),
            None => (Activation::EdgeValues, Valued::Usually(&["probability", "value"])),
        };
        let graph = self.graph(&cascade.file, valued, cascade.undirected == Some(true), section)?;
        if cascade.probability.is_none() && !graph.has_values() {
            return Err(self
                .document
                .error(at, format!("the edges have no column of probabilities, so {choices}")));
        }
        let samples = cascade.samples.unwrap_or(Influence::DEFAULT_SAMPLES);
        let objective = Influence::new(&graph.links, activation, samples, cascade.seed.unwrap_or(0));
        self.built(objective, &Loaded::Links(Box::new(graph)), at)
    }

    fn unweighted(&self, tables: &Tables, at: &str) -> Result<()> {
        self.forbid(at, &[("weights", tables.weights.is_some())], "is not for this objective")
    }

    fn built(
        &self,
        objective: subsup::Result<impl subsup::Objective + 'static>,
        loaded: &Loaded,
        at: &str,
    ) -> Result<Shared> {
        Ok(Arc::new(objective.map_err(|error| self.blame(loaded, at, error))?))
    }
}
