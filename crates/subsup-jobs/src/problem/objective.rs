//! Each kind of objective: its keys, the files that it reads, and how it is built from their numbers.
//!
//! Problem files, `sample` and Python all build objectives here. A new kind is a variant of [`Objective`], with one
//! arm in [`Loader::objective`] and one in [`Objective::build`].

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Deserialize;
use subsup::objective::{
    Concave, Coverage, FeatureBased, GraphCut, LogDeterminant, Mixture, Modular, ProbabilisticCoverage,
    SaturatedCoverage, Saturation,
};
use subsup_files::Result;

use super::data::{Numbers, Shape, with};
use super::facility::Facility;
use super::influence::Cascade;
use super::keys::{Data, Section, VectorKeys};
use super::loader::Loader;
use super::network::LinkValues;
use crate::Named;

type Shared = Arc<dyn subsup::Objective>;

/// The cap of saturated coverage, as a share of what all items give a target, unless one is given.
pub const DEFAULT_SHARE: f64 = 0.1;

/// What a set is worth.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[schemars(deny_unknown_fields)]
pub(super) enum Objective {
    /// The total weight of the targets that at least one chosen item covers. Give one of file, a table of item and
    /// target, and matrix, which holds 0 and 1 or truth values.
    Coverage {
        #[serde(flatten)]
        data: Data,
    },
    /// The sum over targets of the best similarity to a chosen item, or of the distance to the nearest. Give one
    /// of file, matrix, vectors and distances.
    FacilityLocation {
        #[serde(flatten)]
        facility: Facility,
    },
    /// The sum over features of a concave function of their total. Give one of file and matrix.
    FeatureBased {
        /// The square root, ln(1 + t) or t / (1 + t). Default: sqrt.
        concave: Option<Named<Concave>>,
        #[serde(flatten)]
        data: Data,
    },
    /// The expected weight of the targets that are hit. Give one of file and matrix.
    ProbabilisticCoverage {
        #[serde(flatten)]
        data: Data,
    },
    /// The sum over targets of what the chosen items give, up to a cap. Give one of file, matrix and vectors.
    SaturatedCoverage {
        /// The cap, as a share of what all items give the target. Default: 0.1.
        share: Option<f64>,
        /// The cap, as an amount.
        cap: Option<f64>,
        #[serde(flatten)]
        data: Data,
        #[serde(flatten)]
        vector_keys: VectorKeys,
    },
    /// Similarity to all items, less that among the chosen. Give one of file, matrix and vectors.
    GraphCut {
        /// The weight of the similarity among the chosen. Default: 0.5.
        redundancy: Option<f64>,
        /// Whether each row of the file stands for a link both ways. Default: false.
        undirected: Option<bool>,
        #[serde(flatten)]
        data: Data,
        #[serde(flatten)]
        vector_keys: VectorKeys,
    },
    /// log det(I + K / noise) on the chosen items. Give one of matrix and vectors.
    LogDeterminant {
        /// The variance of a reading. Default: 1.
        noise: Option<f64>,
        #[serde(flatten)]
        data: Data,
        #[serde(flatten)]
        vector_keys: VectorKeys,
    },
    /// The expected number of nodes that an independent cascade reaches, estimated from samples.
    Influence {
        #[serde(flatten)]
        cascade: Cascade,
    },
    /// The sum of the chosen items' own values.
    Modular {
        /// A column of the items table.
        column: String,
    },
    /// A weighted sum of objectives.
    Mixture {
        /// The objectives.
        parts: Vec<Part>,
    },
}

/// An objective in a mixture.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub(super) struct Part {
    /// What its value is multiplied by. Default: 1.
    #[schemars(range(min = 0))]
    weight: Option<f64>,
    #[serde(flatten)]
    objective: Objective,
}

/// The `kind` of an objective and its settings, as in a problem file, for numbers that are in memory already.
#[derive(Debug, Deserialize)]
pub struct ObjectiveKeys(Objective);

impl ObjectiveKeys {
    /// The objective on these numbers, with a weight for each target.
    pub fn build(&self, numbers: Numbers, weights: Option<Vec<f64>>) -> subsup::Result<Shared> {
        self.0.build(numbers, weights)
    }
}

impl Loader<'_> {
    /// Reads the files of the section `at`, and builds its objective.
    pub(super) fn objective(&mut self, objective: &Objective, at: &str) -> Result<Shared> {
        const VALUES: LinkValues = LinkValues::Optional(&["value"]);
        let (loaded, tables) = match objective {
            Objective::Coverage { data } => {
                (self.data(data, None, LinkValues::Absent, Shape::Incidence, at)?, &data.tables)
            }
            Objective::FeatureBased { data, .. } => {
                (self.data(data, None, VALUES, Shape::ItemsByTargets, at)?, &data.tables)
            }
            Objective::ProbabilisticCoverage { data } => {
                let values = LinkValues::Required(&["probability", "value"]);
                (self.data(data, None, values, Shape::ItemsByTargets, at)?, &data.tables)
            }
            Objective::SaturatedCoverage { share, cap, data, vector_keys } => {
                self.forbid(at, "cap", cap.is_some() && share.is_some(), "and `share` cannot both be given")?;
                (self.data(data, Some(vector_keys), VALUES, Shape::ItemsByTargets, at)?, &data.tables)
            }
            Objective::GraphCut { undirected, data, vector_keys, .. } => {
                self.unweighted(&data.tables, at)?;
                self.forbid(
                    at,
                    "undirected",
                    undirected.is_some() && data.file.is_none(),
                    "goes with `file`",
                )?;
                let shape = Shape::Square { undirected: *undirected == Some(true) };
                (self.data(data, Some(vector_keys), VALUES, shape, at)?, &data.tables)
            }
            Objective::LogDeterminant { data, vector_keys, .. } => {
                self.unweighted(&data.tables, at)?;
                let reason = "is not for this objective; give `matrix` or `vectors`";
                self.forbid(at, "file", data.file.is_some(), reason)?;
                let shape = Shape::Square { undirected: false };
                (self.data(data, Some(vector_keys), VALUES, shape, at)?, &data.tables)
            }
            Objective::Modular { column } => {
                let values = Numbers::Values(self.column(column, &format!("{at}.column"))?);
                return objective.build(values, None).map_err(|error| self.refusal(at, error));
            }
            Objective::FacilityLocation { facility } => return Ok(Arc::new(self.facility(facility, at)?)),
            Objective::Influence { cascade } => return Ok(Arc::new(self.influence(cascade, at)?)),
            Objective::Mixture { parts } => {
                let parts = parts.iter().enumerate().map(|(index, part)| {
                    let objective = self.objective(&part.objective, &format!("{at}.parts.{index}"))?;
                    Ok((part.weight.unwrap_or(1.0), objective))
                });
                let mixture = Mixture::new(parts.collect::<Result<_>>()?);
                return Ok(Arc::new(mixture.map_err(|error| self.refusal(at, error))?));
            }
        };
        let weights = self.weights(&loaded, Section { at, tables })?;
        let built = objective
            .build(loaded.numbers(), weights.clone())
            .map_err(|error| self.locate(&loaded, at, error))?;
        let cap = match objective {
            Objective::Coverage { .. } => Some(1.0),
            Objective::SaturatedCoverage { cap, .. } => *cap,
            _ => None,
        };
        cap.map(|cap| self.note_shortfall(&loaded, cap, weights.as_deref(), at)).transpose()?;
        Ok(built)
    }
}

impl Objective {
    /// Builds the kinds that need one table of numbers, and perhaps weights. The others need more than that.
    fn build(&self, numbers: Numbers, weights: Option<Vec<f64>>) -> subsup::Result<Shared> {
        use Numbers::{Links, Matrix, Values, Vectors};
        Ok(match (self, numbers) {
            (Self::Coverage { .. }, Links(links)) => {
                Arc::new(with(Ok(Coverage::new(links)), weights, Coverage::with_weights)?)
            }
            (Self::Coverage { .. }, Matrix(matrix)) => {
                let (matrix, targets) = (&matrix, matrix.columns());
                let covered = |item| {
                    (0..targets as u32).filter(move |&target| matrix.get(item, target as usize) != 0.0)
                };
                return self.build(
                    Links(subsup::Sparse::from_rows(targets, (0..matrix.rows()).map(covered))?),
                    weights,
                );
            }
            (Self::FeatureBased { concave, .. }, Links(links)) => {
                let objective = FeatureBased::from_links(links, concave.unwrap_or_default().0);
                Arc::new(with(Ok(objective), weights, FeatureBased::with_weights)?)
            }
            (Self::FeatureBased { concave, .. }, Matrix(matrix) | Vectors(matrix, _)) => {
                let objective = FeatureBased::new(matrix, concave.unwrap_or_default().0);
                Arc::new(with(objective, weights, FeatureBased::with_weights)?)
            }
            (Self::ProbabilisticCoverage { .. }, Links(links)) => {
                let objective = ProbabilisticCoverage::from_links(links);
                Arc::new(with(objective, weights, ProbabilisticCoverage::with_weights)?)
            }
            (Self::ProbabilisticCoverage { .. }, Matrix(matrix)) => {
                let objective = ProbabilisticCoverage::new(matrix);
                Arc::new(with(objective, weights, ProbabilisticCoverage::with_weights)?)
            }
            (Self::SaturatedCoverage { share, cap, .. }, numbers) => {
                let saturation =
                    cap.map_or(Saturation::Share(share.unwrap_or(DEFAULT_SHARE)), Saturation::Cap);
                Arc::new(numbers.saturated_coverage(saturation, weights)?)
            }
            (Self::GraphCut { redundancy, .. }, numbers) => {
                let redundancy = redundancy.unwrap_or(0.5);
                Arc::new(match numbers {
                    Links(links) => GraphCut::from_links(links, redundancy),
                    Matrix(matrix) => GraphCut::from_similarity(matrix, redundancy),
                    Vectors(vectors, similarity) => GraphCut::from_vectors(&vectors, similarity, redundancy),
                    Values(_) => Err(wrong_form()),
                }?)
            }
            (Self::LogDeterminant { noise, .. }, numbers) => {
                let noise = noise.unwrap_or(1.0);
                Arc::new(match numbers {
                    Matrix(kernel) => LogDeterminant::from_kernel(kernel, noise),
                    Vectors(vectors, similarity) => LogDeterminant::from_vectors(&vectors, similarity, noise),
                    Links(_) | Values(_) => Err(wrong_form()),
                }?)
            }
            (Self::Modular { .. }, Values(values)) => Arc::new(Modular::new(values)?),
            _ => return Err(wrong_form()),
        })
    }
}

impl Numbers {
    /// Saturated coverage of these numbers. Python may give a cap for each target, which no key can hold.
    pub fn saturated_coverage(
        self,
        cap: Saturation,
        weights: Option<Vec<f64>>,
    ) -> subsup::Result<SaturatedCoverage<'static>> {
        let objective = match self {
            Self::Links(links) => SaturatedCoverage::from_links(links, cap),
            Self::Matrix(matrix) => SaturatedCoverage::from_similarity(matrix, cap),
            Self::Vectors(vectors, similarity) => SaturatedCoverage::from_vectors(&vectors, similarity, cap),
            Self::Values(_) => Err(wrong_form()),
        };
        with(objective, weights, SaturatedCoverage::with_weights)
    }
}

fn wrong_form() -> subsup::Error {
    subsup::Error::Unsupported("this kind of objective is not built from numbers in this form".into())
}
