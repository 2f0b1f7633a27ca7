//! The three forms in which an objective's numbers come: links, a matrix or vectors.

use subsup::objective::Similarity;
use subsup::{Matrix, Sparse};
use subsup_files::{Error, Ids, Result};

use super::grid::{Grid, distinct};
use super::loader::Loader;
use super::network::{Network, Valued};
use super::spec::{Columns, Compared, Data, Tables};

/// Where an objective's section stands, and how its tables are to be read.
#[derive(Clone, Copy)]
pub(super) struct Section<'a> {
    pub(super) at: &'a str,
    pub(super) tables: &'a Tables,
}

impl<'a> Section<'a> {
    pub(super) fn key(&self, name: &str) -> String {
        format!("{}.{name}", self.at)
    }

    pub(super) fn column(&self, pick: fn(&Columns) -> &Option<String>) -> Option<&'a str> {
        pick(self.tables.columns.as_ref()?).as_deref()
    }
}

/// What the columns of an objective's numbers stand for.
#[derive(Clone, Copy)]
pub(super) enum Across {
    Targets,
    Items { undirected: bool },
}

/// An objective's numbers, with what is needed to say where one of them stands in its file.
pub(super) enum Loaded {
    Links(Box<Network>),
    Matrix(Grid),
    Vectors(Grid, Similarity),
}

/// The numbers alone. They are shared, not copied.
pub(super) enum Numbers {
    Links(Sparse<'static>),
    Matrix(Matrix<'static>),
    Vectors(Matrix<'static>, Similarity),
}

impl Loaded {
    pub(super) fn numbers(&self) -> Numbers {
        match self {
            Self::Links(network) => Numbers::Links(network.links.clone()),
            Self::Matrix(grid) => Numbers::Matrix(grid.matrix.clone()),
            Self::Vectors(grid, similarity) => Numbers::Vectors(grid.matrix.clone(), *similarity),
        }
    }

    /// The ids of the targets, where the items are these.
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
    /// Reads whichever of `file`, `matrix` and `vectors` is given. Only an objective that is `compared` has vectors.
    pub(super) fn data(
        &mut self,
        data: &Data,
        compared: Option<&Compared>,
        valued: Valued,
        across: Across,
        at: &str,
    ) -> Result<Loaded> {
        let (section, features) = (Section { at, tables: &data.tables }, data.features.as_deref());
        let Compared { vectors, similarity, bandwidth } =
            compared.unwrap_or(&Compared { vectors: None, similarity: None, bandwidth: None });
        self.forbid(
            at,
            &[("similarity", similarity.is_some() && vectors.is_none())],
            "goes with `vectors`, which is not given",
        )?;
        let similarity = similarity.unwrap_or_default().0.with_bandwidth(*bandwidth).map_err(|_| {
            self.document.error(&section.key("bandwidth"), "`bandwidth` goes with similarity = \"gaussian\"")
        })?;
        let reading = &data.tables.reading;
        match (&data.file, &data.matrix, vectors) {
            (Some(file), None, None) => {
                self.forbid(at, &[("features", features.is_some())], "does not apply to a table of links")?;
                let path = self.path(file, &section.key("file"))?;
                self.refuse_array(
                    &path,
                    at,
                    if compared.is_some() { "`matrix` or `vectors`" } else { "`matrix`" },
                )?;
                Ok(Loaded::Links(Box::new(match across {
                    Across::Targets => self.network(file, valued, section)?,
                    Across::Items { undirected } => self.graph(file, valued, undirected, section)?,
                })))
            }
            (None, Some(source), None) => {
                let grid = match across {
                    Across::Targets => self.by_item(source, features, reading, &section.key("matrix"))?,
                    Across::Items { .. } => self.square(source, features, reading, &section.key("matrix"))?,
                };
                self.count("Targets", grid.matrix.columns());
                Ok(Loaded::Matrix(grid))
            }
            (None, None, Some(source)) => {
                let grid = self.by_item(source, features, reading, &section.key("vectors"))?;
                self.count("Dimensions", grid.matrix.columns());
                Ok(Loaded::Vectors(grid, similarity))
            }
            _ if compared.is_some() => {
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

    /// Places what the core refuses: at its key in the section if it has one, and else in the data's file.
    pub(super) fn blame(&self, loaded: &Loaded, at: &str, error: subsup::Error) -> Error {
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
pub(super) fn with<O, T>(
    objective: subsup::Result<O>,
    setting: Option<T>,
    apply: fn(O, T) -> subsup::Result<O>,
) -> subsup::Result<O> {
    setting.into_iter().try_fold(objective?, apply)
}
