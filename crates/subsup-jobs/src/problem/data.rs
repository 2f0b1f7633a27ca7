//! The three forms in which an objective's numbers come: links, a matrix or vectors.

use subsup::objective::Similarity;
use subsup::{Matrix, Sparse};
use subsup_files::{Error, Ids, Result};

use super::grid::{Cells, distinct};
use super::keys::{Data, Section, Tables, VectorKeys};
use super::loader::Loader;
use super::network::{LinkTable, LinkValues};
use crate::matrix::LabelledMatrix;

pub(super) const NEEDS_VECTORS: &str = "goes with `vectors`, which is not given";

/// The shape of an objective's numbers. In a square one, the columns are items too.
#[derive(Clone, Copy)]
pub(super) enum Shape {
    ItemsByTargets,
    /// The same, where a matrix says only yes or no.
    Incidence,
    Square {
        undirected: bool,
    },
}

/// An objective's numbers, with what is needed to say where one of them stands in its file.
pub(super) enum Loaded {
    Links(Box<LinkTable>),
    Matrix(LabelledMatrix),
    Vectors(LabelledMatrix, Similarity),
}

/// An objective's numbers in one of their forms. Links and matrices are shared, not copied.
#[derive(Debug)]
pub enum Numbers {
    /// A sparse matrix with a row for each item.
    Links(Sparse<'static>),
    /// A dense one.
    Matrix(Matrix<'static>),
    /// A vector for each item, and how to compare them.
    Vectors(Matrix<'static>, Similarity),
    /// One number for each item.
    Values(Vec<f64>),
}

impl Loaded {
    pub(super) fn numbers(&self) -> Numbers {
        match self {
            Self::Links(network) => Numbers::Links(network.links.clone()),
            Self::Matrix(grid) => Numbers::Matrix(grid.matrix.clone()),
            Self::Vectors(grid, similarity) => Numbers::Vectors(grid.matrix.clone(), *similarity),
        }
    }

    /// The ids of the targets. In a graph and for vectors, they are those of the `items`.
    pub(super) fn targets(&self, items: &Ids) -> Result<Ids> {
        let mut targets = match self {
            Self::Links(network) => network.targets.as_ref().unwrap_or(items).clone(),
            Self::Matrix(grid) => grid
                .columns
                .as_deref()
                .and_then(distinct)
                .map_or_else(|| Ids::numbered(grid.matrix.columns()), Ok)?,
            Self::Vectors(..) => items.clone(),
        };
        targets.close_if_open("the columns of the matrix");
        Ok(targets)
    }
}

impl Loader<'_> {
    /// Reads whichever of `file`, `matrix` and `vectors` is given. Vectors are allowed only with `vector_keys`.
    pub(super) fn data(
        &mut self,
        data: &Data,
        vector_keys: Option<&VectorKeys>,
        link_values: LinkValues,
        shape: Shape,
        at: &str,
    ) -> Result<Loaded> {
        let (section, features) = (Section { at, tables: &data.tables }, data.features.as_deref());
        let VectorKeys { vectors, similarity, bandwidth } =
            vector_keys.unwrap_or(&VectorKeys { vectors: None, similarity: None, bandwidth: None });
        self.forbid(at, "similarity", similarity.is_some() && vectors.is_none(), NEEDS_VECTORS)?;
        let similarity = similarity.unwrap_or_default().0.with_bandwidth(*bandwidth).map_err(|_| {
            self.document.error(&section.key("bandwidth"), "`bandwidth` goes with similarity = \"gaussian\"")
        })?;
        let reading = &data.tables.reading;
        match (&data.file, &data.matrix, vectors) {
            (Some(file), None, None) => {
                self.forbid(at, "features", features.is_some(), "does not apply to a table of links")?;
                let path = self.path(file, &section.key("file"))?;
                let keys = if vector_keys.is_some() { "`matrix` or `vectors`" } else { "`matrix`" };
                self.refuse_array(&path, at, keys)?;
                Ok(Loaded::Links(Box::new(match shape {
                    Shape::ItemsByTargets | Shape::Incidence => self.network(file, link_values, section)?,
                    Shape::Square { undirected } => self.graph(file, link_values, undirected, section)?,
                })))
            }
            (None, Some(source), None) => {
                let grid = match shape {
                    Shape::ItemsByTargets => {
                        self.by_item(source, features, reading, &section.key("matrix"))?
                    }
                    Shape::Incidence => {
                        let key = section.key("matrix");
                        let grid = self.grid_of(Cells::Truths, source, features, reading, &key)?;
                        self.in_item_order(grid, features, &key)?
                    }
                    Shape::Square { .. } => self.square(source, features, reading, &section.key("matrix"))?,
                };
                self.count("Targets", grid.matrix.columns());
                Ok(Loaded::Matrix(grid))
            }
            (None, None, Some(source)) => {
                let grid = self.by_item(source, features, reading, &section.key("vectors"))?;
                self.count("Dimensions", grid.matrix.columns());
                Ok(Loaded::Vectors(grid, similarity))
            }
            _ if vector_keys.is_some() => {
                Err(self.document.error(at, "give one of `file`, `matrix` and `vectors`"))
            }
            _ => Err(self.document.error(at, "give one of `file` and `matrix`")),
        }
    }

    /// The weight of each target, if the section gives any.
    pub(super) fn weights(&mut self, loaded: &Loaded, section: Section<'_>) -> Result<Option<Vec<f64>>> {
        match (loaded, &section.tables.weights) {
            (Loaded::Links(network), _) => Ok(network.weights.clone()),
            (_, None) => Ok(None),
            (_, Some(source)) => {
                self.per_target(source, "weights", None, &mut loaded.targets(&self.items)?, section).map(Some)
            }
        }
    }

    /// Refuses the key `weights`.
    pub(super) fn unweighted(&self, tables: &Tables, at: &str) -> Result<()> {
        self.forbid(at, "weights", tables.weights.is_some(), "is not for this objective")
    }

    /// Locates an error of the core: at a key of the section if it is about a setting, and else in the data's file.
    pub(super) fn locate(&self, loaded: &Loaded, at: &str, error: subsup::Error) -> Error {
        match (&error, loaded) {
            (
                subsup::Error::Invalid(subsup::Invalid { place: None, .. }) | subsup::Error::Unsupported(_),
                _,
            ) => self.refusal(at, error),
            (_, Loaded::Links(network)) => network.refusal(error, &self.items),
            (_, Loaded::Matrix(grid) | Loaded::Vectors(grid, _)) => grid.refusal(error),
        }
    }
}

/// Applies an optional setting to an objective.
pub fn with<O, T>(
    objective: subsup::Result<O>,
    setting: Option<T>,
    apply: fn(O, T) -> subsup::Result<O>,
) -> subsup::Result<O> {
    setting.into_iter().try_fold(objective?, apply)
}
