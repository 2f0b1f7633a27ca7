//! Weighted concave functions of sums: f(S) = Σⱼ weightⱼ · φ(Σ_{i∈S} xᵢⱼ). Three objectives are of
//! this form and share one engine.

mod sums;
mod tangents;
mod totals;

use sums::Sums;

use super::Similarity;
use super::forward::forward_objective;
use super::grid::Grid;
use crate::error::{Error, Result, check_amounts, check_length};
use crate::kernel::Curve;
use crate::{Matrix, Sparse};

/// How the worth of a feature grows with its total t.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Concave {
    /// √t.
    #[default]
    Sqrt,
    /// ln(1 + t).
    Log1p,
    /// t / (1 + t). For a hard limit, see [`SaturatedCoverage`].
    Saturating,
}

impl Concave {
    /// Each variant, with the name by which the command, problem files and Python know it.
    pub const NAMES: &[(&str, Self)] =
        &[("sqrt", Self::Sqrt), ("log1p", Self::Log1p), ("saturating", Self::Saturating)];

    fn curve(self) -> Curve {
        match self {
            Self::Sqrt => Curve::Sqrt,
            Self::Log1p => Curve::Log,
            Self::Saturating => Curve::Ratio,
        }
    }
}

/// Much of every feature, with diminishing returns on each: f(S) = Σⱼ weightⱼ · φ(Σ_{i∈S} xᵢⱼ).
///
/// ```
/// use subsup::objective::{Concave, FeatureBased, Objective};
///
/// let counts = subsup::Matrix::new(vec![9.0, 0.0, 16.0, 4.0], 2, 2)?;
/// assert_eq!(FeatureBased::new(counts, Concave::Sqrt)?.value(&[0, 1]), 7.0);
/// # Ok::<(), subsup::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct FeatureBased<'a>(Sums<'a>);

impl<'a> FeatureBased<'a> {
    /// Takes a row of features for each item, without copying it. They must be finite and not negative.
    pub fn new(features: Matrix<'a>, concave: Concave) -> Result<Self> {
        Ok(Self(Sums::new(Grid::dense("features", features)?.0, concave.curve(), Vec::new())))
    }

    /// Takes the features as links; a missing link is 0.
    pub fn from_links(features: Sparse<'a>, concave: Concave) -> Self {
        Self(Sums::new(Grid::Sparse(features), concave.curve(), Vec::new()))
    }

    /// Gives each feature a finite weight that is not negative, in place of 1.
    pub fn with_weights(self, weights: Vec<f64>) -> Result<Self> {
        self.0.with_weights(weights, "features").map(Self)
    }
}

forward_objective!(FeatureBased<'_>, 0);

/// The expected weight of the targets that are hit, if item i hits target j with probability pᵢⱼ and
/// independently of the others: f(S) = Σⱼ weightⱼ · (1 − Π_{i∈S} (1 − pᵢⱼ)).
///
/// ```
/// use subsup::objective::{Objective, ProbabilisticCoverage};
///
/// let chances = subsup::Matrix::new(vec![0.5, 1.0, 0.5, 0.2], 2, 2)?;
/// assert!((ProbabilisticCoverage::new(chances)?.value(&[0, 1]) - 1.75).abs() < 1e-15);
/// # Ok::<(), subsup::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct ProbabilisticCoverage<'a>(Sums<'a>);

impl<'a> ProbabilisticCoverage<'a> {
    /// Takes a row of probabilities for each item, without copying it.
    pub fn new(probabilities: Matrix<'a>) -> Result<Self> {
        Self::checked(Grid::dense("probabilities", probabilities)?.0)
    }

    /// Takes the probabilities as links; a missing link is 0.
    pub fn from_links(probabilities: Sparse<'a>) -> Result<Self> {
        Self::checked(Grid::Sparse(probabilities))
    }

    /// Gives each target a finite weight that is not negative, in place of 1.
    pub fn with_weights(self, weights: Vec<f64>) -> Result<Self> {
        self.0.with_weights(weights, "targets").map(Self)
    }

    fn checked(grid: Grid<'a>) -> Result<Self> {
        grid.check_probabilities("probabilities")?;
        Ok(Self(Sums::new(grid, Curve::Hit, Vec::new())))
    }
}

forward_objective!(ProbabilisticCoverage<'_>, 0);

/// Where the targets of a [`SaturatedCoverage`] have had enough.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Saturation {
    /// At this share, from 0 to 1, of what all items together give the target.
    Share(f64),
    /// At this amount, the same for all targets.
    Cap(f64),
    /// At an amount of each target's own.
    Caps(Vec<f64>),
}

/// Each target counts what the chosen items give it, up to a cap:
/// f(S) = Σⱼ weightⱼ · min(capⱼ, Σ_{i∈S} sᵢⱼ).
///
/// ```
/// use subsup::objective::{Objective, SaturatedCoverage, Saturation};
///
/// let links = subsup::Sparse::from_rows(2, [vec![0], vec![0, 1], vec![0]])?;
/// let twice = SaturatedCoverage::from_links(links, Saturation::Cap(2.0))?;
/// assert_eq!(twice.value(&[0, 1, 2]), 3.0);
/// # Ok::<(), subsup::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct SaturatedCoverage<'a>(Sums<'a>);

impl<'a> SaturatedCoverage<'a> {
    /// Takes a row of similarities for each item, square or not, without copying it. They must be
    /// finite and not negative.
    pub fn from_similarity(similarity: Matrix<'a>, saturation: Saturation) -> Result<Self> {
        Self::capped(Grid::dense("similarity", similarity)?.0, saturation)
    }

    /// Takes the similarities as links; a missing link is 0.
    pub fn from_links(links: Sparse<'a>, saturation: Saturation) -> Result<Self> {
        Self::capped(Grid::Sparse(links), saturation)
    }

    /// Computes and holds the similarities of all pairs of `vectors`, which may take up to 2 GiB.
    pub fn from_vectors(
        vectors: &Matrix<'_>,
        similarity: Similarity,
        saturation: Saturation,
    ) -> Result<Self> {
        let (matrix, precision) = Grid::similarities(vectors, similarity)?;
        let share = if let Saturation::Share(share) = saturation { share } else { 0.0 };
        let mut objective = Self::from_similarity(matrix, saturation)?;
        (objective.0.precision, objective.0.share) = (precision, share);
        Ok(objective)
    }

    /// Gives each target a finite weight that is not negative, in place of 1.
    pub fn with_weights(self, weights: Vec<f64>) -> Result<Self> {
        self.0.with_weights(weights, "targets").map(Self)
    }

    fn capped(grid: Grid<'a>, saturation: Saturation) -> Result<Self> {
        let caps = match saturation {
            Saturation::Share(share) if (0.0..=1.0).contains(&share) => {
                grid.column_sums().iter().map(|sum| share * sum).collect()
            }
            Saturation::Share(share) => {
                return Err(Error::invalid("share", format!("{share} is not between 0 and 1")));
            }
            Saturation::Cap(cap) => vec![crate::error::check_amount("cap", cap)?; grid.columns()],
            Saturation::Caps(caps) => caps,
        };
        check_length("caps", caps.len(), grid.columns(), "targets")?;
        check_amounts("caps", &caps)?;
        Ok(Self(Sums::new(grid, Curve::Cap, caps)))
    }
}

forward_objective!(
    SaturatedCoverage<'_>,
    0,
    fn caveat(&self) -> Option<String> {
        self.0.precision.caveat()
    }
);
