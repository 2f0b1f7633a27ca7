//! How alike two vectors are.

use crate::error::{Error, Result};

/// How alike two vectors x and y are. No similarity is negative.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub enum Similarity {
    /// max(0, cos(x, y)). A zero vector is like nothing, not even itself.
    #[default]
    Cosine,
    /// max(0, x · y).
    Dot,
    /// exp(−‖x − y‖² / (2 · bandwidth²)).
    Gaussian {
        /// The distance at which similarity has fallen to 0.61. `None` takes half the root mean
        /// square distance between two targets.
        bandwidth: Option<f64>,
    },
}

impl Similarity {
    /// Each variant, with the name by which the command, problem files and Python know it.
    pub const NAMES: &[(&str, Self)] =
        &[("cosine", Self::Cosine), ("dot", Self::Dot), ("gaussian", Self::Gaussian { bandwidth: None })];

    /// Sets the bandwidth. Only [`Gaussian`](Self::Gaussian) takes one; the others accept `None`.
    pub fn with_bandwidth(self, bandwidth: Option<f64>) -> Result<Self> {
        match (self, bandwidth) {
            (Self::Gaussian { .. }, _) => Ok(Self::Gaussian { bandwidth }),
            (_, None) => Ok(self),
            _ => Err(Error::invalid("bandwidth", "only the similarity \"gaussian\" has one")),
        }
    }
}
