use super::Cost;
use crate::data::Rows;
use crate::error::{Error, Invalid, Place, Result, flaw};
use crate::numeric::{CompensatedSum, common_divisor};
use crate::relaxation::{Relaxation, Scope, of_pairs};
use crate::{Matrix, Sparse, State};

/// A charge for certain pairs, paid once when both items are chosen: g(S) = Σ_{i<j} Qᵢⱼ.
///
/// ```
/// use subsup::{Cost, cost::Pairwise};
///
/// let clashes = Pairwise::new(3, [(0, 1, 5.0), (2, 1, 1.0)])?;
/// assert_eq!((clashes.value(&[0, 2]), clashes.value(&[0, 1, 2])), (0.0, 6.0));
/// # Ok::<(), subsup::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Pairwise {
    /// Each pair, once from either side. Transposing the symmetric matrix has sorted its rows.
    charges: Sparse<'static>,
}

impl Pairwise {
    /// Takes pairs of distinct items with a finite charge that is not negative. A pair listed twice,
    /// in either order, counts once and must have the same charge.
    pub fn new(items: usize, pairs: impl IntoIterator<Item = (usize, usize, f64)>) -> Result<Self> {
        let (mut firsts, mut seconds, mut charges) = (Vec::new(), Vec::new(), Vec::new());
        for (a, b, charge) in pairs {
            let outside = (a.max(b) >= items).then(|| format!("there are only {items} items"));
            let own = (a == b).then(|| "an item cannot pair with itself; give it a linear cost".to_owned());
            if let Some(cause) = outside.or(own).or_else(|| flaw(charge)) {
                return Err(Error::invalid_at("pairs", Place::Cell(a, b), cause));
            }
            firsts.extend([a as u32, b as u32]);
            seconds.extend([b as u32, a as u32]);
            charges.extend([charge; 2]);
        }
        match Sparse::from_links(items, items, &firsts, &seconds, Some(&charges)) {
            Ok(charges) => Ok(Self { charges: charges.transposed() }),
            Err(Error::Invalid(invalid)) => Err(Invalid { input: "pairs", ..invalid }.into()),
            Err(error) => Err(error),
        }
    }

    /// Takes the charges from a square matrix with a zero diagonal, either symmetric or filled on one
    /// side of the diagonal alone.
    pub fn from_matrix(matrix: &Matrix<'_>) -> Result<Self> {
        let items = matrix.rows();
        let cells = (0..items).flat_map(|a| (0..matrix.columns()).map(move |b| (a, b, matrix.get(a, b))));
        Self::from_cells(items, matrix.columns(), cells.filter(|cell| cell.2 != 0.0).collect())
    }

    /// Like [`from_matrix`](Self::from_matrix), for a sparse matrix.
    pub fn from_sparse(matrix: &Sparse<'_>) -> Result<Self> {
        let cells = (0..matrix.rows()).flat_map(|a| matrix.row(a).map(move |(b, charge)| (a, b, charge)));
        let mut cells: Vec<_> = cells.filter(|cell| cell.2 != 0.0).collect();
        cells.sort_unstable_by_key(|&(a, b, _)| (a, b));
        Self::from_cells(matrix.rows(), matrix.columns(), cells)
    }

    /// Takes the nonzero cells of a matrix, sorted by row and column.
    fn from_cells(rows: usize, columns: usize, cells: Vec<(usize, usize, f64)>) -> Result<Self> {
        if rows != columns {
            return Err(Error::invalid("pairs", format!("the matrix is {rows} x {columns}, not square")));
        }
        let two_sided = cells.iter().any(|cell| cell.0 < cell.1) && cells.iter().any(|cell| cell.0 > cell.1);
        for &(a, b, charge) in cells.iter().filter(|_| two_sided) {
            let mirror =
                cells.binary_search_by_key(&(b, a), |cell| (cell.0, cell.1)).map_or(0.0, |at| cells[at].2);
            // A computed matrix is often symmetric only up to the rounding of an `f32`.
            let differs = (charge - mirror).abs() > 1e-6 * charge;
            let asymmetric = differs.then(|| format!("{charge} is not the {mirror} across the diagonal"));
            if let Some(cause) = flaw(charge).or(asymmetric) {
                return Err(Error::invalid_at("pairs", Place::Cell(a, b), cause));
            }
        }
        Self::new(rows, cells.into_iter().filter(|cell| !two_sided || cell.0 <= cell.1))
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        let rows = self.charges.view();
        let cells =
            (0..self.charges.rows()).flat_map(move |a| rows.links(a).map(move |(b, charge)| (a, b, charge)));
        cells.filter(|&(a, b, charge)| a < b && charge > 0.0)
    }
}

impl Cost for Pairwise {
    fn items(&self) -> Option<usize> {
        Some(self.charges.rows())
    }

    fn is_supermodular(&self) -> bool {
        true
    }

    fn state(&self) -> Box<dyn State + '_> {
        let marginals = vec![CompensatedSum::default(); self.charges.rows()];
        Box::new(Marginals { charges: self.charges.view(), marginals, work: 0 })
    }

    fn interaction(&self, items: &[usize], credit: &[f64]) -> f64 {
        let mut present = vec![false; self.charges.rows()];
        items.iter().for_each(|&item| present[item] = true);
        let burden = |item| self.charges.row(item).filter(|&(other, _)| present[other]).map(|link| link.1);
        // 0/0, an item with neither charges nor a price, is NaN, which `max` passes over.
        let shares =
            items.iter().zip(credit).map(|(&item, price)| burden(item).sum::<f64>() / (2.0 * price.abs()));
        shares.fold(0.0, f64::max)
    }

    fn is_linear(&self) -> bool {
        self.pairs().next().is_none()
    }

    fn granularity(&self) -> f64 {
        common_divisor(self.pairs().map(|pair| pair.2))
    }

    fn is_never_dearer(&self, item: usize, other: usize) -> bool {
        let mut theirs = self.charges.row(other);
        self.charges.row(item).filter(|&(third, charge)| third != other && charge > 0.0).all(
            |(third, charge)| {
                theirs.find(|link| link.0 >= third).is_some_and(|link| link.0 == third && link.1 >= charge)
            },
        )
    }

    fn relaxation(&self, scope: &Scope<'_>) -> Option<Box<dyn Relaxation + '_>> {
        let charges = |a: usize, visit: &mut dyn FnMut(usize, f64)| {
            self.charges.row(a).filter(|link| link.0 > a).for_each(|(b, charge)| visit(b, charge));
        };
        of_pairs(self.charges.rows(), self.charges.links() / 2, &charges, scope)
    }
}

/// Each item's total charge with the chosen items.
struct Marginals<'p> {
    charges: Rows<'p>,
    marginals: Vec<CompensatedSum>,
    work: u64,
}

impl Marginals<'_> {
    fn flip(&mut self, item: usize, sign: f64) -> f64 {
        self.charges.links(item).for_each(|(other, charge)| self.marginals[other].add(sign * charge));
        self.work += 2 * self.charges.targets(item).len() as u64;
        self.loss(item)
    }
}

impl State for Marginals<'_> {
    fn gains(&mut self, items: &[usize], gains: &mut [f64]) {
        items.iter().zip(gains).for_each(|(&item, gain)| *gain = self.loss(item));
    }

    fn add(&mut self, item: usize) -> f64 {
        self.flip(item, 1.0)
    }

    fn remove(&mut self, item: usize) -> f64 {
        self.flip(item, -1.0)
    }

    fn loss(&mut self, item: usize) -> f64 {
        self.marginals[item].get().max(0.0)
    }

    fn work(&self) -> Option<u64> {
        Some(self.work)
    }
}
