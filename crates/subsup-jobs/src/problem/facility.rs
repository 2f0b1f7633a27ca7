//! Facility location in a problem file, with its queries, what is held, and its use of memory.

use schemars::JsonSchema;
use serde::Deserialize;
use subsup::objective::{FacilityLocation, Metric, Scale, Similarity, Vectors};
use subsup_files::{Ids, Result, require_memory};

use super::data::{Loaded, NEEDS_VECTORS, Shape, with};
use super::keys::{Amount, Data, Section, Source, VectorKeys};
use super::loader::Loader;
use super::network::LinkValues;
use crate::Named;
use crate::amounts::parse_bytes;
use crate::matrix::LabelledMatrix;

#[derive(Debug, Deserialize, JsonSchema)]
pub(super) struct Facility {
    #[serde(flatten)]
    data: Data,
    #[serde(flatten)]
    vector_keys: VectorKeys,
    /// A .npy file or table of distances, with a row for each item and a column for each target.
    distances: Option<Source>,
    /// The distance between vectors, in place of a similarity. Haversine takes latitude and longitude, and gives km.
    metric: Option<Named<Metric>>,
    /// What is already held: more vectors, or else a table of target and value.
    held: Option<Source>,
    /// Vectors to serve in place of the items themselves.
    queries: Option<Source>,
    /// Whether to choose on all similarities or on a sample. Default: auto, by size.
    scale: Option<Named<Scale>>,
    /// The most memory for the matrix of similarities, such as "2 GiB". Default: 1 GiB.
    memory_limit: Option<Amount>,
}

impl Loader<'_> {
    pub(super) fn facility(&mut self, spec: &Facility, at: &str) -> Result<FacilityLocation<'static>> {
        let section = Section { at, tables: &spec.data.tables };
        for (key, is_given) in [
            ("queries", spec.queries.is_some()),
            ("metric", spec.metric.is_some()),
            ("scale", spec.scale.is_some()),
            ("memory_limit", spec.memory_limit.is_some()),
        ] {
            self.forbid(at, key, is_given && spec.vector_keys.vectors.is_none(), NEEDS_VECTORS)?;
        }
        let on_distances = spec.distances.is_some();
        for (key, is_given) in [
            ("similarity", spec.vector_keys.similarity.is_some()),
            ("bandwidth", spec.vector_keys.bandwidth.is_some()),
        ] {
            self.forbid(
                at,
                key,
                is_given && (on_distances || spec.metric.is_some()),
                "is not for distances",
            )?;
        }
        let has_other =
            spec.data.file.is_some() || spec.data.matrix.is_some() || spec.vector_keys.vectors.is_some();
        self.forbid(
            at,
            "distances",
            on_distances && has_other,
            "takes the place of `file`, `matrix` and `vectors`",
        )?;
        let loaded = match &spec.distances {
            Some(source) => {
                let (features, reading) = (spec.data.features.as_deref(), &section.tables.reading);
                let path = self.resolve(source.file(), &section.key("distances"))?;
                let is_sparse = subsup_files::Format::of(path)? == Some(subsup_files::Format::Sparse);
                self.forbid(
                    at,
                    "distances",
                    is_sparse,
                    "takes no sparse matrix, whose gaps would be distances of 0",
                )?;
                let grid = self.by_item(source, features, reading, &section.key("distances"))?;
                self.count("Targets", grid.matrix.columns());
                Loaded::Matrix(grid)
            }
            None => self.data(
                &spec.data,
                Some(&spec.vector_keys),
                LinkValues::Required(&["value"]),
                Shape::ItemsByTargets,
                at,
            )?,
        };
        let objective = match &loaded {
            Loaded::Links(network) => Ok(FacilityLocation::from_links(network.links.clone())),
            Loaded::Matrix(grid) if on_distances => FacilityLocation::from_distances(grid.matrix.clone()),
            Loaded::Matrix(grid) => FacilityLocation::from_similarity(grid.matrix.clone()),
            Loaded::Vectors(grid, similarity) => {
                return self.facility_of_vectors(grid, *similarity, spec, section);
            }
        };
        let held = spec.held.as_ref().map(|source| {
            self.per_target(
                source,
                "held",
                (!on_distances).then_some(0.0),
                &mut loaded.targets(&self.items)?,
                section,
            )
        });
        let objective = with(objective, held.transpose()?, FacilityLocation::with_held);
        with(objective, self.weights(&loaded, section)?, FacilityLocation::with_weights)
            .map_err(|error| self.locate(&loaded, at, error))
    }

    fn facility_of_vectors(
        &mut self,
        items: &LabelledMatrix,
        similarity: Similarity,
        spec: &Facility,
        section: Section<'_>,
    ) -> Result<FacilityLocation<'static>> {
        let mut read_vectors = |source: &Option<Source>, key: &str| {
            let (features, reading) = (spec.data.features.as_deref(), &section.tables.reading);
            let read = |source| self.grid(source, features, reading, &section.key(key))?.aligned_with(items);
            source.as_ref().map(read).transpose()
        };
        let (queries, held) = (read_vectors(&spec.queries, "queries")?, read_vectors(&spec.held, "held")?);
        let targets = queries.as_ref().unwrap_or(items).matrix.rows();
        self.count("Targets", targets);
        let weights = section.tables.weights.as_ref().map(|source| {
            let mut ids = match &queries {
                Some(queries) => queries.rows.clone().map_or_else(|| Ids::numbered(targets), Ok)?,
                None => self.items.clone(),
            };
            ids.close_if_open("the queries");
            self.per_target(source, "weights", None, &mut ids, section)
        });
        let weights = weights.transpose()?;

        let scale = self.options.size.scale.or(spec.scale).unwrap_or_default().0;
        let limit = self.memory_limit(items.matrix.rows().saturating_mul(targets), spec, section)?;
        let mut vectors = Vectors::new(items.matrix.clone()).similarity(similarity).scale(scale);
        vectors = spec.metric.iter().map(|named| named.0).fold(vectors, Vectors::metric);
        vectors = limit.into_iter().fold(vectors, Vectors::memory_limit);
        vectors = queries.iter().map(|grid| grid.matrix.clone()).fold(vectors, Vectors::towards);
        vectors = held.iter().map(|grid| grid.matrix.clone()).fold(vectors, Vectors::holding);
        with(FacilityLocation::from_vectors(vectors), weights, FacilityLocation::with_weights).map_err(
            |error| {
                let input = if let subsup::Error::Invalid(invalid) = &error { invalid.input } else { "" };
                match (input, &queries, &held) {
                    ("queries", Some(grid), _) | ("held", _, Some(grid)) => grid.refusal(error),
                    ("vectors", ..) => items.refusal(error),
                    _ => self.refusal(section.at, error),
                }
            },
        )
    }

    /// The user's limit on the matrix of similarities, or 0 if there is no room for that matrix.
    fn memory_limit(&self, pairs: usize, spec: &Facility, section: Section<'_>) -> Result<Option<usize>> {
        let locate = |error| self.document.locate(&section.key("memory_limit"), error);
        let written =
            spec.memory_limit.as_ref().map(|limit| parse_bytes(&limit.text())).transpose().map_err(locate)?;
        let bytes = pairs.saturating_mul(size_of::<f32>());
        let room = require_memory(
            bytes as u64,
            "the matrix of similarities",
            "lower `memory_limit` (--memory-limit)",
        );
        match (self.options.size.memory_limit.or(written), room) {
            (Some(limit), Err(error)) if bytes <= limit => Err(locate(error)),
            (None, Err(_)) => Ok(Some(0)),
            (limit, _) => Ok(limit),
        }
    }
}
