//! Similarities between vectors, a block at a time.

use rayon::prelude::*;

use crate::Matrix;
use crate::data::Entries;
use crate::error::{Error, Place, Result};
use crate::kernel::{Real, zeros};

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

/// Turns vectors into rows whose dot product, the *score*, decides their similarity.
///
/// Cosine scales each vector to length 1. Gaussian centres and scales it, and appends two numbers so
/// that the score is −‖x − y‖²/2. So one matrix product serves all kinds, and a higher score always
/// means more alike.
#[derive(Debug, Clone)]
pub(crate) struct Space {
    similarity: Similarity,
    centre: Vec<f64>,
    scale: f64,
    /// The largest squared length of a scaled vector: scores are wrong by a rounding of that size.
    max_square: f64,
}

/// How similarities that were computed from vectors are held. The default is for given ones.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Precision {
    /// In `f32`, and not `f64`.
    pub(crate) is_single: bool,
    /// In `f32`, although the vectors are `f64`.
    is_narrowed: bool,
    /// No similarity is further than this from its exact value.
    pub(crate) error: f64,
}

impl Precision {
    pub(crate) fn caveat(self) -> Option<String> {
        self.is_narrowed.then(|| {
            "The similarities are held in single precision, so values are good to about six digits. Bounds \
             allow for that."
                .to_owned()
        })
    }
}

/// Rows in one task of a pass over the vectors.
const BLOCK: usize = 256;

fn read_row(vectors: &Matrix<'_>, row: usize, out: &mut [f64]) {
    let span = row * out.len()..(row + 1) * out.len();
    match vectors.entries() {
        Entries::Single(numbers) => out.iter_mut().zip(&numbers[span]).for_each(|(x, &y)| *x = y.into()),
        Entries::Double(numbers) => out.copy_from_slice(&numbers[span]),
    }
}

fn squared_length(vector: &[f64]) -> f64 {
    let (chunks, rest) = vector.as_chunks::<4>();
    let mut lanes = [0.0; 4];
    chunks.iter().for_each(|chunk| (0..4).for_each(|k| lanes[k] += chunk[k] * chunk[k]));
    lanes.iter().sum::<f64>() + rest.iter().map(|x| x * x).sum::<f64>()
}

/// Checks the entries, and returns the sum and the largest of the squared distances from `centre`.
fn spread(input: &'static str, vectors: &Matrix<'_>, centre: &[f64]) -> Result<(f64, f64)> {
    let squares: Vec<f64> = (0..vectors.rows())
        .into_par_iter()
        .with_min_len(BLOCK)
        .map_init(
            || vec![0.0; centre.len()],
            |vector, row| {
                read_row(vectors, row, vector);
                vector.iter_mut().zip(centre).for_each(|(x, centre)| *x -= centre);
                squared_length(vector)
            },
        )
        .collect();
    if let Some(row) = squares.iter().position(|square| square.is_nan() || *square > 1e280) {
        return Err(match (0..vectors.columns()).find(|&column| !vectors.get(row, column).is_finite()) {
            Some(column) => {
                let cause = format!("{} is not a finite number", vectors.get(row, column));
                Error::invalid_at(input, Place::Cell(row, column), cause)
            }
            None => Error::invalid_at(input, Place::Row(row), "the vector is too long; use larger units"),
        });
    }
    Ok((squares.iter().sum(), squares.iter().copied().fold(0.0, f64::max)))
}

impl Space {
    /// Checks `targets`, and fits the centre and the bandwidth to them.
    pub(crate) fn new(similarity: Similarity, input: &'static str, targets: &Matrix<'_>) -> Result<Self> {
        if targets.columns() == 0 {
            return Err(Error::invalid(input, "the vectors have no columns"));
        }
        let mut space =
            Self { similarity, centre: vec![0.0; targets.columns()], scale: 1.0, max_square: 0.0 };
        (_, space.max_square) = spread(input, targets, &space.centre)?;
        if let Similarity::Gaussian { bandwidth } = similarity {
            let count = targets.rows().max(1) as f64;
            let mut vector = vec![0.0; targets.columns()];
            for row in 0..targets.rows() {
                read_row(targets, row, &mut vector);
                space.centre.iter_mut().zip(&vector).for_each(|(centre, x)| *centre += x / count);
            }
            let (total, largest) = spread(input, targets, &space.centre)?;
            let fitted = if total > 0.0 { (total / count / 2.0).sqrt() } else { 1.0 };
            let bandwidth = bandwidth.unwrap_or(fitted);
            if !(bandwidth > 0.0 && bandwidth.is_finite()) {
                return Err(Error::invalid("bandwidth", format!("{bandwidth} is not a positive number")));
            }
            space.scale = bandwidth.recip();
            space.max_square = largest * space.scale * space.scale;
            if space.max_square.is_nan() || space.max_square > 1e10 {
                let cause = format!("{bandwidth} is under 1/100,000 of the spread of the vectors");
                return Err(Error::invalid("bandwidth", cause));
            }
        }
        Ok(space)
    }

    /// Checks more vectors that are to be compared with the targets.
    pub(crate) fn admit(&mut self, input: &'static str, vectors: &Matrix<'_>) -> Result<()> {
        let (found, expected) = (vectors.columns(), self.centre.len());
        if found != expected {
            let cause = format!("these vectors have {found} columns, and the targets have {expected}");
            return Err(Error::invalid(input, cause));
        }
        self.max_square =
            self.max_square.max(spread(input, vectors, &self.centre)?.1 * self.scale * self.scale);
        Ok(())
    }

    /// The precision in which to hold the similarities of `vectors`, for this many `pairs`.
    ///
    /// That is `f64` where they are few, so that an answer can be proved optimal, or where `f32` would
    /// keep fewer than about five digits.
    pub(crate) fn precision(&self, vectors: &Matrix<'_>, pairs: usize, memory_limit: usize) -> Precision {
        let is_double = matches!(vectors.entries(), Entries::Double(_));
        let suits_single = match self.similarity {
            Similarity::Cosine => true,
            Similarity::Dot => (1e-20..1e30).contains(&self.max_square),
            Similarity::Gaussian { .. } => self.max_square < 200.0,
        };
        let few = if is_double { 1 << 24 } else { (1 << 22).min(memory_limit / 8) };
        let is_single = suits_single && pairs > few;
        // A sum of n products is off by at most n roundings of the sum of their sizes. In `f64`, scaling
        // the vectors adds as much again.
        let rounding = if is_single { 0.505 * f64::from(f32::EPSILON) } else { f64::EPSILON };
        let size = match self.similarity {
            Similarity::Gaussian { .. } => 2.0 * self.max_square + 1.0,
            _ => self.ceiling(),
        };
        Precision {
            is_single,
            is_narrowed: is_single && is_double,
            error: (self.depth() + 4) as f64 * rounding * size,
        }
    }

    /// For the Gaussian, the largest distance from the centre, in bandwidths; else 0.
    pub(crate) fn longest(&self) -> f64 {
        if matches!(self.similarity, Similarity::Gaussian { .. }) { self.max_square.sqrt() } else { 0.0 }
    }

    /// Whether no vector is more like x than x itself.
    pub(crate) fn peaks_at_self(&self) -> bool {
        self.similarity != Similarity::Dot
    }

    /// A number that no similarity exceeds by more than rounding.
    pub(crate) fn ceiling(&self) -> f64 {
        if self.similarity == Similarity::Dot { self.max_square } else { 1.0 }
    }

    /// The length of an embedded row.
    pub(crate) fn depth(&self) -> usize {
        self.centre.len() + if matches!(self.similarity, Similarity::Gaussian { .. }) { 2 } else { 0 }
    }

    /// Embeds `rows` of `vectors` as the left factor of the product.
    pub(crate) fn items<T: Real>(&self, vectors: &Matrix<'_>, rows: impl Iterator<Item = usize>) -> Vec<T> {
        self.embed(vectors, rows, |half_square| [-half_square, 1.0])
    }

    /// Embeds `rows` of `vectors` as the right factor of the product.
    pub(crate) fn targets<T: Real>(&self, vectors: &Matrix<'_>, rows: impl Iterator<Item = usize>) -> Vec<T> {
        self.embed(vectors, rows, |half_square| [1.0, -half_square])
    }

    fn embed<T: Real>(
        &self,
        vectors: &Matrix<'_>,
        rows: impl Iterator<Item = usize>,
        tail: impl Fn(f64) -> [f64; 2],
    ) -> Vec<T> {
        let mut embedded = Vec::with_capacity(rows.size_hint().0 * self.depth());
        let mut vector = vec![0.0; self.centre.len()];
        for row in rows {
            read_row(vectors, row, &mut vector);
            match self.similarity {
                Similarity::Dot => embedded.extend(vector.iter().map(|&x| T::narrow(x))),
                Similarity::Cosine => {
                    // The squares of tiny entries would underflow.
                    while squared_length(&vector) < 1e-200 && vector.iter().any(|&x| x != 0.0) {
                        vector.iter_mut().for_each(|x| *x *= 2_f64.powi(300));
                    }
                    let length = squared_length(&vector).sqrt();
                    let scale = if length > 0.0 { length.recip() } else { 0.0 };
                    embedded.extend(vector.iter().map(|x| T::narrow(x * scale)));
                }
                Similarity::Gaussian { .. } => {
                    vector
                        .iter_mut()
                        .zip(&self.centre)
                        .for_each(|(x, centre)| *x = (*x - centre) * self.scale);
                    embedded.extend(
                        vector.iter().chain(&tail(squared_length(&vector) / 2.0)).map(|&x| T::narrow(x)),
                    );
                }
            }
        }
        embedded
    }

    /// Turns scores into similarities.
    pub(crate) fn finish<T: Real>(&self, scores: &mut [T]) {
        let (zero, one) = (T::default(), T::narrow(1.0));
        let at_least = |x: T, floor: T| if x > floor { x } else { floor };
        let at_most = |x: T, ceiling: T| if x < ceiling { x } else { ceiling };
        match self.similarity {
            Similarity::Dot => scores.iter_mut().for_each(|x| *x = at_least(*x, zero)),
            Similarity::Cosine => scores.iter_mut().for_each(|x| *x = at_most(at_least(*x, zero), one)),
            Similarity::Gaussian { .. } => scores.iter_mut().for_each(|x| *x = at_most(*x, zero).exp()),
        }
    }

    /// Writes the similarity of each embedded item (a row of `out`) to each embedded target.
    pub(crate) fn compare<T: Real>(&self, items: &[T], targets: &[T], out: &mut [T]) {
        T::dot_products(items, targets, self.depth(), out);
        self.finish(out);
    }

    /// The whole matrix of similarities, with a row for each item.
    pub(crate) fn matrix<T: Real>(&self, items: &Matrix<'_>, targets: &Matrix<'_>) -> Vec<T> {
        let columns = targets.rows();
        let targets = self.targets::<T>(targets, 0..columns);
        let mut matrix = zeros(items.rows() * columns);
        matrix.par_chunks_mut(BLOCK * columns.max(1)).enumerate().for_each(|(block, out)| {
            let rows = block * BLOCK..block * BLOCK + out.len() / columns;
            self.compare(&self.items(items, rows), &targets, out);
        });
        matrix
    }
}
