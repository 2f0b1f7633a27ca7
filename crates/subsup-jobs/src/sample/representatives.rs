//! The chosen row that is most like each row, by the objective's own measure.
//!
//! This is one pass over the data, as blocks of a matrix product, and needs no memory for all pairs.

use std::collections::HashMap;
use std::ops::Range;

use nalgebra::DMatrix;
use rayon::prelude::*;
use subsup::objective::{Metric, Similarity};
use subsup::{Matrix, Sparse};

use super::{ObjectiveKind, SampleOptions};
use crate::assignments::Served;
use crate::place::Surface;

/// The rows in one task.
const BLOCK: usize = 256;

const DIAMETER_KM: f64 = Surface::EARTH_RADIUS / 500.0;

/// The features as the objective has them.
#[derive(Debug)]
pub(super) enum Rows {
    Dense(Matrix<'static>),
    Sparse(Sparse<'static>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Measure {
    Similarity(Similarity),
    Distance(Metric),
}

/// Rows, and how they are compared.
#[derive(Debug)]
pub(crate) struct RowComparison {
    rows: Rows,
    measure: Measure,
}

impl RowComparison {
    /// `None` under an objective that compares no rows.
    pub(super) fn new(rows: Rows, similarity: Similarity, options: &SampleOptions) -> Option<Self> {
        let measure =
            options.metric.map_or(Measure::Similarity(similarity), |metric| Measure::Distance(metric.0));
        (options.objective != ObjectiveKind::FeatureBased).then_some(Self { rows, measure })
    }

    pub(crate) fn header(&self) -> &'static str {
        if matches!(self.measure, Measure::Similarity(_)) { "similarity" } else { "distance" }
    }

    /// The representative of each row among the `chosen`. A row whose similarity to all of them is 0 has none.
    pub(crate) fn representatives(&self, chosen: &[usize]) -> Vec<Served> {
        match &self.rows {
            Rows::Dense(rows) => self.dense(rows, chosen),
            Rows::Sparse(rows) => self.sparse(rows, chosen),
        }
    }

    fn is_angular(&self) -> bool {
        matches!(self.measure, Measure::Similarity(Similarity::Cosine) | Measure::Distance(Metric::Cosine))
    }

    fn is_by_product(&self) -> bool {
        self.is_angular() || self.measure == Measure::Similarity(Similarity::Dot)
    }

    /// The position in `chosen` with the best score. A chosen row stands for itself, even if it has duplicates.
    fn best(&self, scores: &[f64], own: Option<&usize>) -> Option<usize> {
        let better = |best: usize, at: usize| if scores[at] > scores[best] { at } else { best };
        let own = own.copied().filter(|_| self.measure != Measure::Similarity(Similarity::Dot));
        own.or_else(|| (0..scores.len()).reduce(better))
    }

    /// The similarity or distance for the dot product of two rows, which for a cosine have length 1.
    fn of_product(&self, product: f64, is_own: bool) -> Option<f64> {
        let cosine = if is_own && product > 0.0 { 1.0 } else { product.clamp(-1.0, 1.0) };
        match self.measure {
            Measure::Distance(_) => Some(1.0 - cosine),
            _ => (product > 0.0).then_some(if self.is_angular() { cosine } else { product }),
        }
    }

    fn sparse(&self, rows: &Sparse<'_>, chosen: &[usize]) -> Vec<Served> {
        let entries = |row| {
            let length = if self.is_angular() { length(rows.row(row).map(|entry| entry.1)) } else { 1.0 };
            rows.row(row).map(move |(feature, x)| (feature, x / length))
        };
        let mut by_feature = foldhash::HashMap::<usize, Vec<(usize, f64)>>::default();
        for (at, &row) in chosen.iter().enumerate() {
            entries(row).for_each(|(feature, x)| by_feature.entry(feature).or_default().push((at, x)));
        }
        let positions: HashMap<_, _> = chosen.iter().copied().zip(0..).collect();
        let serve = |products: &mut Vec<f64>, row| {
            products.fill(0.0);
            for (feature, x) in entries(row) {
                by_feature.get(&feature).into_iter().flatten().for_each(|&(at, y)| products[at] += x * y);
            }
            let at = self.best(products, positions.get(&row))?;
            Some((chosen[at], self.of_product(products[at], chosen[at] == row)?))
        };
        (0..rows.rows())
            .into_par_iter()
            .with_min_len(BLOCK)
            .map_init(|| vec![0.0; chosen.len()], serve)
            .collect()
    }

    fn dense(&self, rows: &Matrix<'_>, chosen: &[usize]) -> Vec<Served> {
        let Some(&first) = chosen.first() else { return vec![None; rows.rows()] };
        let is_manhattan = self.measure == Measure::Distance(Metric::Manhattan);
        // The nearest y to x has the largest x·y − |y|²/2. Far from the origin that loses its digits to cancellation,
        // so the rows are centred on a chosen one.
        let mut centre = self.embed(rows, first..first + 1, &[]).as_slice().to_vec();
        centre.truncate(if self.is_by_product() { 0 } else { centre.len() });
        let picks: Vec<_> = chosen.iter().map(|&row| self.embed(rows, row..row + 1, &centre)).collect();
        let left = DMatrix::from_fn(picks.len(), picks[0].len(), |at, feature| picks[at][feature]);
        let half_norms: Vec<_> = picks
            .iter()
            .map(|pick| if self.is_by_product() { 0.0 } else { pick.norm_squared() / 2.0 })
            .collect();
        let bandwidth = match self.measure {
            Measure::Similarity(Similarity::Gaussian { bandwidth }) => {
                bandwidth.unwrap_or_else(|| usual_bandwidth(rows))
            }
            _ => 1.0,
        };
        let positions: HashMap<_, _> = chosen.iter().copied().zip(0..).collect();
        let block = |start: usize| {
            let block = self.embed(rows, start..rows.rows().min(start + BLOCK), &centre);
            let mut scores =
                if is_manhattan { DMatrix::zeros(picks.len(), block.ncols()) } else { &left * &block };
            let vectors = block.as_slice().chunks(block.nrows());
            let served = (start..).zip(vectors).zip(scores.as_mut_slice().chunks_mut(picks.len())).map(
                |((row, x), scores)| {
                    if is_manhattan {
                        for (x, column) in x.iter().zip(left.as_slice().chunks(picks.len())) {
                            scores.iter_mut().zip(column).for_each(|(score, y)| *score -= (x - y).abs());
                        }
                    } else {
                        scores.iter_mut().zip(&half_norms).for_each(|(score, half)| *score -= half);
                    }
                    let at = self.best(scores, positions.get(&row))?;
                    let euclidean = || {
                        x.iter().zip(picks[at].as_slice()).map(|(x, y)| (x - y).powi(2)).sum::<f64>().sqrt()
                    };
                    let number = match self.measure {
                        _ if self.is_by_product() => self.of_product(scores[at], chosen[at] == row)?,
                        Measure::Similarity(_) => (-0.5 * (euclidean() / bandwidth).powi(2)).exp(),
                        Measure::Distance(Metric::Manhattan) => scores[at].abs(),
                        Measure::Distance(Metric::Haversine) => {
                            DIAMETER_KM * (euclidean() / 2.0).min(1.0).asin()
                        }
                        Measure::Distance(_) => euclidean(),
                    };
                    Some((chosen[at], number))
                },
            );
            served.collect::<Vec<_>>()
        };
        (0..rows.rows()).into_par_iter().step_by(BLOCK).flat_map_iter(block).collect()
    }

    /// These rows as columns: of length 1 for a cosine, on the unit sphere for haversine, and less the `centre`.
    fn embed(&self, rows: &Matrix<'_>, some: Range<usize>, centre: &[f64]) -> DMatrix<f64> {
        let is_on_sphere = self.measure == Measure::Distance(Metric::Haversine);
        let depth = if is_on_sphere { 3 } else { rows.columns() };
        let mut block = DMatrix::zeros(depth, some.len());
        for (row, vector) in some.zip(block.as_mut_slice().chunks_mut(depth)) {
            if is_on_sphere {
                let [(sin_lat, cos_lat), (sin_lon, cos_lon)] =
                    [0, 1].map(|axis| rows.get(row, axis).to_radians().sin_cos());
                vector.copy_from_slice(&[cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]);
            } else {
                vector.iter_mut().enumerate().for_each(|(column, x)| *x = rows.get(row, column));
            }
            if self.is_angular() {
                let length = length(vector.iter().copied());
                vector.iter_mut().for_each(|x| *x /= length);
            }
            vector.iter_mut().zip(centre).for_each(|(x, centre)| *x -= centre);
        }
        block
    }
}

/// The length of a vector, but never 0, so that it can be divided by.
fn length(vector: impl Iterator<Item = f64>) -> f64 {
    let length = vector.map(|x| x * x).sum::<f64>().sqrt();
    if length > 0.0 { length } else { 1.0 }
}

/// The default bandwidth of [`Similarity::Gaussian`]: half the root mean square distance between two rows.
fn usual_bandwidth(rows: &Matrix<'_>) -> f64 {
    let (mut means, mut total) = (vec![0.0; rows.columns()], 0.0);
    for row in 0..rows.rows() {
        for (column, mean) in means.iter_mut().enumerate() {
            let (x, before) = (rows.get(row, column), *mean);
            *mean += (x - before) / (row + 1) as f64;
            total += (x - before) * (x - *mean);
        }
    }
    if total > 0.0 { (total / rows.rows() as f64 / 2.0).sqrt() } else { 1.0 }
}
