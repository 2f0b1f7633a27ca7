use super::grid::Grid;
use super::precision::Precision;
use super::{ErrorBound, Objective, Similarity};
use crate::error::{Error, Result, check_amount};
use crate::numeric::CompensatedSum;
use crate::relaxation::{Flat, Relaxation, Scope, Stacked, of_pairs};
use crate::{Matrix, Sparse, State};

/// Items that are like all the items and unlike each other:
/// f(S) = Σ_{i∈S} Σⱼ sᵢⱼ − redundancy · Σ_{i∈S} Σ_{j∈S} sᵢⱼ.
///
/// The last sum counts each pair in both orders, and each item with itself. The redundancy is
/// submodlib's λ, and 1/α for apricot. It is refused if some item could lower the value; up to ½ is
/// always fine for a symmetric matrix.
///
/// ```
/// use subsup::objective::{GraphCut, Objective};
///
/// let similarity = subsup::Matrix::new(vec![1.0, 0.5, 0.5, 1.0], 2, 2)?;
/// assert_eq!(GraphCut::from_similarity(similarity.clone(), 0.5)?.value(&[0]), 1.0);
/// assert!(GraphCut::from_similarity(similarity, 1.0).is_err());
/// # Ok::<(), subsup::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct GraphCut<'a> {
    grid: Grid<'a>,
    /// The columns of a sparse grid, as rows.
    transposed: Option<Sparse<'static>>,
    redundancy: f64,
    /// The value of each item alone.
    singles: Vec<f64>,
    total: f64,
    curvature: f64,
    precision: Precision,
    /// The largest row sum of an item whose value alone suffers from cancellation, or 0.
    cancelled: f64,
}

impl<'a> GraphCut<'a> {
    /// Takes a square matrix without copying it. Its entries must be finite and not negative.
    pub fn from_similarity(similarity: Matrix<'a>, redundancy: f64) -> Result<Self> {
        let (grid, row_sums) = Grid::dense("similarity", similarity)?;
        Self::build(grid, None, row_sums, redundancy)
    }

    /// Takes the similarities as links from items to items; a missing link is 0.
    pub fn from_links(links: Sparse<'a>, redundancy: f64) -> Result<Self> {
        let (transposed, grid) = (links.transposed(), Grid::Sparse(links));
        let row_sums = grid.row_sums();
        Self::build(grid, Some(transposed), row_sums, redundancy)
    }

    /// Computes and holds the similarities of all pairs of `vectors`, which may take up to 2 GiB.
    pub fn from_vectors(vectors: &Matrix<'_>, similarity: Similarity, redundancy: f64) -> Result<Self> {
        let (matrix, precision) = Grid::similarities(vectors, similarity)?;
        Ok(Self { precision, ..Self::from_similarity(matrix, redundancy)? })
    }

    fn build(
        grid: Grid<'a>,
        transposed: Option<Sparse<'static>>,
        row_sums: Vec<f64>,
        redundancy: f64,
    ) -> Result<Self> {
        let items = grid.rows();
        if grid.columns() != items {
            let cause =
                format!("a graph cut needs a square matrix, and this is {items} x {}", grid.columns());
            return Err(Error::invalid("similarity", cause));
        }
        check_amount("redundancy", redundancy)?;
        let diagonal = |item: usize| match &grid {
            Grid::Dense(matrix) => matrix.get(item, item),
            Grid::Sparse(links) => links.row(item).find(|link| link.0 == item).map_or(0.0, |link| link.1),
        };
        let rounding = (items + 16) as f64 * f64::EPSILON;
        let (mut singles, mut curvature, mut most) = (Vec::with_capacity(items), 0.0_f64, f64::INFINITY);
        for (item, (row_sum, column_sum)) in row_sums.iter().zip(grid.column_sums()).enumerate() {
            // Beside all the others, an item gains `row_sum - redundancy * overlap`.
            let own = diagonal(item);
            let (single, overlap) = (row_sum - redundancy * own, row_sum + column_sum - own);
            most = most.min(row_sum / overlap);
            if single > 0.0 {
                curvature = curvature.max(redundancy * (overlap * (1.0 + rounding) - own) / single);
            }
            singles.push(single.max(0.0));
        }
        if redundancy > most * (1.0 + rounding) {
            let cause = format!(
                "with {redundancy}, adding an item can lower the value; these similarities allow at most {}",
                (most * (1.0 + rounding) * 1e4).floor() / 1e4
            );
            return Err(Error::invalid("redundancy", cause));
        }
        let cancelled = row_sums.iter().zip(&singles).filter(|&(sum, single)| *single < sum / 16.0);
        let cancelled = cancelled.map(|(sum, _)| *sum).fold(0.0, f64::max);
        let total = (1.0 - redundancy).max(0.0) * crate::numeric::sum(row_sums);
        Ok(Self {
            grid,
            transposed,
            redundancy,
            singles,
            total,
            curvature: curvature.min(1.0),
            precision: Precision::default(),
            cancelled,
        })
    }
}

impl Objective for GraphCut<'_> {
    fn items(&self) -> usize {
        self.singles.len()
    }

    fn is_submodular(&self) -> bool {
        true
    }

    fn state(&self) -> Box<dyn State + '_> {
        Box::new(Redundancies {
            cut: self,
            overlaps: vec![CompensatedSum::default(); self.items()],
            work: self.items(),
        })
    }

    fn total(&self) -> Option<f64> {
        Some(if self.cancelled > 0.0 {
            self.value(&(0..self.items()).collect::<Vec<_>>())
        } else {
            self.total
        })
    }

    fn curvature(&self) -> f64 {
        self.curvature
    }

    fn caveat(&self) -> Option<String> {
        self.precision.caveat()
    }

    fn error_bound(&self, size: usize) -> ErrorBound {
        let entries = size as f64 * (self.items() as f64 + self.redundancy * size as f64);
        let rounding = (size * (self.items() + 16)) as f64 * f64::EPSILON;
        ErrorBound { arithmetic: rounding * self.cancelled, data: entries * self.precision.error }
    }

    /// The values of single items, less planes below the charges on pairs.
    fn relaxation(&self, scope: &Scope<'_>) -> Option<Box<dyn Relaxation + '_>> {
        let charges = |item: usize, visit: &mut dyn FnMut(usize, f64)| self.grid.for_each(item, visit);
        let pairs = of_pairs(self.items(), self.items() * self.grid.row_length(), &charges, scope)?;
        Some(Box::new(Stacked::new([
            (1.0, Box::new(Flat(&self.singles)) as _),
            (-self.redundancy, pairs as _),
        ])))
    }
}

/// Each item's similarity to the other members, in both directions. Gains and losses are look-ups.
struct Redundancies<'c> {
    cut: &'c GraphCut<'c>,
    overlaps: Vec<CompensatedSum>,
    work: usize,
}

impl Redundancies<'_> {
    fn marginal(&self, item: usize) -> f64 {
        let single = self.cut.singles[item];
        let marginal = single - self.cut.redundancy * self.overlaps[item].get();
        // What is left may be nothing but the rounding of the two sums.
        if marginal > 16.0 * f64::EPSILON * single { marginal } else { 0.0 }
    }

    fn flip(&mut self, item: usize, sign: f64) -> f64 {
        let (cut, own) = (self.cut, self.overlaps[item]);
        let mut add = |other: usize, similarity: f64| self.overlaps[other].add(sign * similarity);
        cut.grid.for_each(item, &mut add);
        if let Some(transposed) = &cut.transposed {
            transposed.row(item).for_each(|(other, similarity)| add(other, similarity));
        } else if let Grid::Dense(matrix) = &cut.grid {
            (0..matrix.rows()).for_each(|other| add(other, matrix.get(other, item)));
        }
        self.overlaps[item] = own;
        self.work += 8 * cut.grid.row_length();
        self.marginal(item)
    }
}

impl State for Redundancies<'_> {
    fn gains(&mut self, items: &[usize], gains: &mut [f64]) {
        items.iter().zip(gains).for_each(|(&item, gain)| *gain = self.marginal(item));
        self.work += items.len();
    }

    fn add(&mut self, item: usize) -> f64 {
        self.flip(item, 1.0)
    }

    fn remove(&mut self, item: usize) -> f64 {
        self.flip(item, -1.0)
    }

    fn loss(&mut self, item: usize) -> f64 {
        self.marginal(item)
    }

    fn work(&self) -> Option<u64> {
        Some(self.work as u64)
    }
}
