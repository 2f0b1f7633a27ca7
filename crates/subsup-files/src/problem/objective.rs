//! The objective of a problem file.

use std::sync::Arc;

use subsup::objective::{Coverage, FacilityLocation, Mixture, Modular, Scale, Similarity, Vectors};

use super::grid::{Grid, distinct};
use super::loader::Loader;
use super::parse_bytes;
use super::spec::{self, Facility, Linked, Objective, Source};
use super::targets::{Network, Section};
use crate::{Ids, Result, require_memory};

type Shared = Arc<dyn subsup::Objective>;

fn shared(objective: subsup::Result<impl subsup::Objective + 'static>) -> subsup::Result<Shared> {
    Ok(Arc::new(objective?))
}

/// Applies an optional setting.
fn with<O, T>(objective: O, setting: Option<T>, apply: fn(O, T) -> subsup::Result<O>) -> subsup::Result<O> {
    match setting {
        Some(setting) => apply(objective, setting),
        None => Ok(objective),
    }
}

impl Loader<'_> {
    pub(super) fn objective(&mut self, objective: &Objective, at: &str) -> Result<Shared> {
        let objective = match objective {
            Objective::Coverage { links } => {
                let Network { links, weights, .. } = self.linked(links, &[], at)?;
                shared(with(Coverage::new(links), weights, Coverage::with_weights))
            }
            Objective::FacilityLocation { facility } => shared(Ok(self.facility(facility, at)?)),
            Objective::Modular { column } => {
                shared(Modular::new(self.column(column, &format!("{at}.column"))?))
            }
            Objective::Mixture { parts } => {
                let parts = parts.iter().enumerate().map(|(index, part)| {
                    Ok((
                        part.weight.unwrap_or(1.0),
                        self.objective(&part.objective, &format!("{at}.parts.{index}"))?,
                    ))
                });
                shared(Mixture::new(parts.collect::<Result<_>>()?))
            }
        };
        objective.map_err(|error| self.refusal(at, error))
    }

    fn linked(&mut self, links: &Linked, values: &[&str], at: &str) -> Result<Network> {
        let section = Section { at, columns: links.columns.as_ref(), reading: &links.reading };
        self.network(&links.file, values, links.weights.as_ref(), section)
    }

    fn facility(&mut self, spec: &Facility, at: &str) -> Result<FacilityLocation<'static>> {
        let section = Section { at, columns: spec.columns.as_ref(), reading: &spec.reading };
        if spec.vectors.is_none() {
            let keys = [
                ("similarity", spec.similarity.is_some()),
                ("bandwidth", spec.bandwidth.is_some()),
                ("queries", spec.queries.is_some()),
                ("scale", spec.scale.is_some()),
                ("memory_limit", spec.memory_limit.is_some()),
                ("features", spec.features.is_some() && spec.matrix.is_none()),
            ];
            self.forbid(at, &keys, "goes with `vectors`, which is not given")?;
        }
        let (objective, mut targets, mut weights) = match (&spec.file, &spec.matrix, &spec.vectors) {
            (Some(file), None, None) => {
                let path = self.path(file, &section.key("file"))?;
                self.refuse_array(&path, at, "`matrix` if it holds similarities, or under `vectors`")?;
                let network = self.network(file, &["value"], spec.weights.as_ref(), section)?;
                (FacilityLocation::from_links(network.links), Some(network.targets), network.weights)
            }
            (None, Some(source), None) => {
                let grid =
                    self.by_item(source, spec.features.as_deref(), &spec.reading, &section.key("matrix"))?;
                self.count("Targets", grid.matrix.columns());
                let objective = FacilityLocation::from_similarity(grid.matrix.clone());
                let targets = grid.columns.as_deref().and_then(distinct);
                let targets = targets.map_or_else(|| Ids::numbered(grid.matrix.columns()), Ok)?;
                (objective.map_err(|error| grid.refusal(error))?, Some(targets), None)
            }
            (None, None, Some(source)) => {
                let (objective, targets) = self.compare_vectors(source, spec, section)?;
                (objective, targets, None)
            }
            _ => return Err(self.document.error(at, "give one of `file`, `matrix` and `vectors`")),
        };
        if let Some(targets) = targets.as_mut().filter(|targets| !targets.is_closed()) {
            targets.close("the objective's targets");
        }
        if let (Some(source), None) = (&spec.weights, &weights) {
            let targets = targets.get_or_insert_with(|| self.items.clone());
            weights = Some(self.per_target(source, "weights", None, targets, section)?);
        }
        let held = match (&spec.held, &spec.vectors, &mut targets) {
            (Some(source), None, Some(targets)) => {
                Some(self.per_target(source, "held", Some(0.0), targets, section)?)
            }
            _ => None,
        };
        with(objective, weights, FacilityLocation::with_weights)
            .and_then(|objective| with(objective, held, FacilityLocation::with_held))
            .map_err(|error| self.refusal(at, error))
    }

    /// Facility location from vectors, and the ids of its targets unless they are the items.
    fn compare_vectors(
        &mut self,
        source: &Source,
        spec: &Facility,
        section: Section<'_>,
    ) -> Result<(FacilityLocation<'static>, Option<Ids>)> {
        let features = spec.features.as_deref();
        let similarity = self.similarity(spec.similarity, spec.bandwidth, section.at)?;
        let items = self.by_item(source, features, &spec.reading, &section.key("vectors"))?;
        let mut more = |source: &Option<Source>, key: &str| -> Result<Option<Grid>> {
            let read =
                |source| self.grid(source, features, &spec.reading, &section.key(key))?.aligned_with(&items);
            source.as_ref().map(read).transpose()
        };
        let (queries, held) = (more(&spec.queries, "queries")?, more(&spec.held, "held")?);

        self.count("Targets", queries.as_ref().unwrap_or(&items).matrix.rows());
        self.count("Dimensions", items.matrix.columns());

        let scale = self.options.scale.unwrap_or(match spec.scale {
            None | Some(spec::Scale::Auto) => Scale::Auto,
            Some(spec::Scale::Exact) => Scale::Exact,
            Some(spec::Scale::Sampled) => Scale::Sampled,
        });
        let mut vectors = Vectors::new(items.matrix.clone()).similarity(similarity).scale(scale);
        let written = spec.memory_limit.as_ref().map(|limit| parse_bytes(&limit.text())).transpose();
        let written = written.map_err(|error| self.document.blame(&section.key("memory_limit"), error))?;
        let limit = self.options.memory_limit.or(written);
        let pairs = items.matrix.rows().saturating_mul(queries.as_ref().unwrap_or(&items).matrix.rows());
        let bytes = pairs.saturating_mul(size_of::<f32>());
        let room = require_memory(
            bytes as u64,
            "the matrix of similarities",
            "lower `memory_limit` (--memory-limit)",
        );
        vectors = match (limit, room) {
            (Some(limit), Err(error)) if bytes <= limit => {
                return Err(self.document.blame(&section.key("memory_limit"), error));
            }
            (Some(limit), _) => vectors.memory_limit(limit),
            (None, Err(_)) => vectors.memory_limit(0),
            (None, Ok(())) => vectors,
        };
        vectors = queries.iter().fold(vectors, |vectors, queries| vectors.towards(queries.matrix.clone()));
        vectors = held.iter().fold(vectors, |vectors, held| vectors.holding(held.matrix.clone()));

        let objective = FacilityLocation::from_vectors(vectors).map_err(|error| {
            let input = if let subsup::Error::Invalid(invalid) = &error { invalid.input } else { "" };
            match (input, &queries, &held) {
                ("queries", Some(grid), _) | ("held", _, Some(grid)) => grid.refusal(error),
                ("vectors", ..) => items.refusal(error),
                _ => self.refusal(section.at, error),
            }
        })?;
        let targets = queries.map(|grid| grid.rows.map_or_else(|| Ids::numbered(grid.matrix.rows()), Ok));
        Ok((objective, targets.transpose()?))
    }

    fn similarity(
        &self,
        kind: Option<spec::Similarity>,
        bandwidth: Option<f64>,
        at: &str,
    ) -> Result<Similarity> {
        let similarity = match kind {
            Some(spec::Similarity::Gaussian) => return Ok(Similarity::Gaussian { bandwidth }),
            Some(spec::Similarity::Dot) => Similarity::Dot,
            Some(spec::Similarity::Cosine) | None => Similarity::Cosine,
        };
        self.forbid(at, &[("bandwidth", bandwidth.is_some())], "goes with similarity = \"gaussian\"")?;
        Ok(similarity)
    }
}
