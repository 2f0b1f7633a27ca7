use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::check_shape;
use crate::error::{Error, Place, Result, check_length, check_total, flaw};
use crate::float::Buffer;
use crate::kernel;

/// Links from rows (items) to columns (targets), each with a value or all with the value 1.
///
/// A link takes 4 bytes, and 8 more with a value. Values are finite and not negative. A link given
/// twice counts once; given twice with different values, it is an error. Cloning copies nothing.
///
/// ```
/// let links = subsup::Sparse::from_links(2, 3, &[0, 1, 1, 1], &[2, 0, 1, 0], None)?;
/// assert_eq!(links.links(), 3);
/// # Ok::<(), subsup::Error>(())
/// ```
#[derive(Clone)]
pub struct Sparse<'a> {
    starts: Arc<[usize]>,
    targets: Buffer<'a, u32>,
    values: Option<Buffer<'a, f64>>,
    columns: usize,
}

/// The arrays of a [`Sparse`], borrowed once for an inner loop.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Rows<'s> {
    starts: &'s [usize],
    targets: &'s [u32],
    values: Option<&'s [f64]>,
}

impl<'s> Rows<'s> {
    fn span(self, row: usize) -> Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }

    pub(crate) fn targets(self, row: usize) -> &'s [u32] {
        &self.targets[self.span(row)]
    }

    /// The values of a row's links, unless they are all 1.
    pub(crate) fn values(self, row: usize) -> Option<&'s [f64]> {
        self.values.map(|values| &values[self.span(row)])
    }

    /// The links of a row, as (column, value).
    pub(crate) fn links(self, row: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + 's {
        let values = self.values(row);
        let targets = self.targets(row).iter().enumerate();
        targets.map(move |(at, &target)| (target as usize, values.map_or(1.0, |values| values[at])))
    }
}

/// Some consecutive rows, while they are [collected](Sparse::par_collect_rows).
#[derive(Default)]
pub(crate) struct Piece {
    ends: Vec<usize>,
    targets: Vec<u32>,
    values: Vec<f64>,
}

impl Piece {
    #[inline]
    pub(crate) fn push(&mut self, column: usize, value: f64) {
        self.targets.push(column as u32);
        self.values.push(value);
    }
}

impl<'a> Sparse<'a> {
    /// Wraps compressed rows: row `i` links to `targets[starts[i]..starts[i + 1]]`, in any order.
    /// The targets are copied only if a link is repeated.
    pub fn from_csr(
        columns: usize,
        starts: Vec<usize>,
        targets: impl AsRef<[u32]> + Send + Sync + 'a,
    ) -> Result<Self> {
        Self { starts: starts.into(), targets: Arc::new(targets), values: None, columns }.checked()
    }

    /// Like [`from_csr`](Self::from_csr), with a value for each link.
    pub fn from_csr_values(
        columns: usize,
        starts: Vec<usize>,
        targets: impl AsRef<[u32]> + Send + Sync + 'a,
        values: impl AsRef<[f64]> + Send + Sync + 'a,
    ) -> Result<Self> {
        let values: Option<Buffer<'a, f64>> = Some(Arc::new(values));
        Self { starts: starts.into(), targets: Arc::new(targets), values, columns }.checked()
    }

    /// Collects the targets of each row.
    pub fn from_rows<R: IntoIterator<Item = u32>>(
        columns: usize,
        rows: impl IntoIterator<Item = R>,
    ) -> Result<Self> {
        let (mut starts, mut targets) = (vec![0], Vec::new());
        for row in rows {
            targets.extend(row);
            starts.push(targets.len());
        }
        Self::from_csr(columns, starts, targets)
    }

    /// Collects links given in any order: link `k` joins `items[k]` to `targets[k]`.
    pub fn from_links(
        rows: usize,
        columns: usize,
        items: &[u32],
        targets: &[u32],
        values: Option<&[f64]>,
    ) -> Result<Self> {
        check_shape(rows, columns)?;
        check_length("targets", targets.len(), items.len(), "links")?;
        check_length("values", values.map_or(items.len(), <[f64]>::len), items.len(), "links")?;
        if let Some(link) = items.iter().position(|&item| item as usize >= rows) {
            let cause = format!("there is no item {} among {rows}", items[link]);
            return Err(Error::invalid_at("links", Place::Row(link), cause));
        }
        let links = (0..items.len()).map(|k| (items[k], targets[k], values.map_or(1.0, |values| values[k])));
        Self::sort_by_row(rows, columns, items, links, values.is_some()).checked()
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The number of distinct links.
    pub fn links(&self) -> usize {
        self.starts[self.rows()]
    }

    /// The links of one row, as (column, value).
    ///
    /// # Panics
    /// If there is no such row.
    pub fn row(&self, row: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + '_ {
        self.view().links(row)
    }

    pub(crate) fn view(&self) -> Rows<'_> {
        let values = self.values.as_ref().map(|values| (**values).as_ref());
        Rows { starts: &self.starts, targets: (*self.targets).as_ref(), values }
    }

    /// The same links, from columns to rows.
    pub(crate) fn transposed(&self) -> Sparse<'static> {
        let view = self.view();
        let links = (0..self.rows())
            .flat_map(|row| view.links(row).map(move |(column, value)| (column as u32, row as u32, value)));
        Sparse::sort_by_row(self.columns, self.rows(), view.targets, links, view.values.is_some())
    }

    /// A counting sort of `links` (row, column, value); `owners` lists the row of each.
    fn sort_by_row(
        rows: usize,
        columns: usize,
        owners: &[u32],
        links: impl Iterator<Item = (u32, u32, f64)>,
        valued: bool,
    ) -> Self {
        let mut starts = vec![0; rows + 1];
        owners.iter().for_each(|&row| starts[row as usize + 1] += 1);
        (0..rows).for_each(|row| starts[row + 1] += starts[row]);
        let mut next = starts.clone();
        let mut targets = vec![0; owners.len()];
        let mut values = vec![0.0; if valued { owners.len() } else { 0 }];
        links.for_each(|(row, column, value)| {
            let at = &mut next[row as usize];
            targets[*at] = column;
            if valued {
                values[*at] = value;
            }
            *at += 1;
        });
        Self::owning(columns, starts, targets, valued.then_some(values))
    }

    /// Collects rows of (column, value), without checking them.
    pub(crate) fn collect_rows<R: Iterator<Item = (usize, f64)>>(
        columns: usize,
        rows: impl Iterator<Item = R>,
    ) -> Self {
        let (mut starts, mut targets, mut values) = (vec![0], Vec::new(), Vec::new());
        for row in rows {
            for (target, value) in row {
                targets.push(target as u32);
                values.push(value);
            }
            starts.push(targets.len());
        }
        Self::owning(columns, starts, targets, Some(values))
    }

    /// Collects, on all threads, the row that `fill` makes for each of `sources`, without checking it.
    pub(crate) fn par_collect_rows(
        columns: usize,
        sources: &[usize],
        fill: impl Fn(usize, &mut Piece) + Sync,
    ) -> Self {
        let piece = |sources: &[usize]| {
            let mut piece = Piece::default();
            for &source in sources {
                fill(source, &mut piece);
                piece.ends.push(piece.targets.len());
            }
            piece
        };
        let pieces: Vec<Piece> = sources.par_chunks(sources.len() / 256 + 8).map(piece).collect();
        let links = pieces.iter().map(|piece| piece.targets.len()).sum();
        let (mut starts, mut targets, mut values) =
            (vec![0], Vec::with_capacity(links), Vec::with_capacity(links));
        for piece in pieces {
            starts.extend(piece.ends.iter().map(|end| targets.len() + end));
            targets.extend(piece.targets);
            values.extend(piece.values);
        }
        Self::owning(columns, starts, targets, Some(values))
    }

    /// Takes compressed rows, without checking them.
    pub(crate) fn owning(
        columns: usize,
        starts: Vec<usize>,
        targets: Vec<u32>,
        values: Option<Vec<f64>>,
    ) -> Self {
        let values = values.map(|values| Arc::new(values) as Buffer<'a, f64>);
        Self { starts: starts.into(), targets: Arc::new(targets), values, columns }
    }

    fn checked(self) -> Result<Self> {
        let view = self.view();
        let ends = (view.starts.first(), view.starts.last());
        if ends != (Some(&0), Some(&view.targets.len())) || !view.starts.is_sorted() {
            return Err(Error::invalid("links", "row starts must rise from 0 to the number of links"));
        }
        check_shape(self.rows(), self.columns)?;
        let rows = || (0..self.rows()).into_par_iter().with_min_len(4096);
        if let Some(values) = view.values {
            check_length("values", values.len(), view.targets.len(), "links")?;
            let total = kernel::checked_sum(values);
            if !total.is_finite() {
                (0..self.rows()).try_for_each(|row| self.check_row(row))?;
            }
            check_total("links", total)?;
        }
        if rows().all(|row| kernel::ascends_below(view.targets(row), self.columns as u32)) {
            return Ok(self);
        }
        let marks = || vec![0_u64; self.columns.div_ceil(64)];
        if rows().map_init(marks, |marks, row| self.is_valid_row(view.targets(row), marks)).all(|valid| valid)
        {
            return Ok(self);
        }
        self.without_repeats()
    }

    /// Whether `targets` are all in range and distinct. `marks` is a clear bit set, and is left so.
    fn is_valid_row(&self, targets: &[u32], marks: &mut [u64]) -> bool {
        if targets.iter().any(|&target| target as usize >= self.columns) {
            return false;
        }
        let mut repeats = 0;
        for &target in targets {
            let (word, bit) = (&mut marks[target as usize / 64], 1 << (target % 64));
            repeats |= *word & bit;
            *word |= bit;
        }
        targets.iter().for_each(|&target| marks[target as usize / 64] = 0);
        repeats == 0
    }

    fn check_row(&self, row: usize) -> Result<()> {
        for (column, value) in self.row(row) {
            let outside =
                (column >= self.columns).then(|| format!("there are only {} columns", self.columns));
            if let Some(cause) = outside.or_else(|| flaw(value)) {
                return Err(Error::invalid_at("links", Place::Cell(row, column), cause));
            }
        }
        Ok(())
    }

    fn without_repeats(&self) -> Result<Self> {
        let valued = self.values.is_some();
        let (mut starts, mut targets, mut values) = (vec![0], Vec::with_capacity(self.links()), Vec::new());
        let mut links = Vec::new();
        for row in 0..self.rows() {
            self.check_row(row)?;
            links.clear();
            links.extend(self.row(row));
            links.sort_unstable_by_key(|link| link.0);
            links.dedup();
            if let Some(pair) = links.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                let cause = format!("it is given twice, as {} and as {}", pair[0].1, pair[1].1);
                return Err(Error::invalid_at("links", Place::Cell(row, pair[0].0), cause));
            }
            targets.extend(links.iter().map(|link| link.0 as u32));
            values.extend(links.iter().filter(|_| valued).map(|link| link.1));
            starts.push(targets.len());
        }
        Ok(Self::owning(self.columns, starts, targets, valued.then_some(values)))
    }
}

impl fmt::Debug for Sparse<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Sparse({} x {}, {} links)", self.rows(), self.columns, self.links())
    }
}
