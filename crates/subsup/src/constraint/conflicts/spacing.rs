//! Conflicts between points that are too near, found in a grid of cells as wide as the spacing.

use super::Graph;
use crate::constraint::Quotas;
use crate::error::{Error, Place, Result, check_limit};
use crate::{Matrix, Sparse};

/// Points that fall short of the spacing by this share are still far enough apart: the rest is rounding.
const TOLERANCE: f64 = 1e-9;
/// Each of a cell's coordinates has this many bits. Cells are widened until all fit.
const CELL_BITS: u32 = 21;
/// Where an item shares its cell with fewer on average, disjoint cliques are too small to be worth keeping.
const LEAST_CELLMATES: usize = 16;

type Point = [f64; 3];

pub(super) struct Spacing {
    /// One over the spacing.
    scale: f64,
    points: Vec<Point>,
    /// Each item's cell, as its three coordinates side by side.
    cell_of: Vec<u64>,
    /// The cells that hold items, ascending, each with where its items start in `sorted`.
    cells: Vec<(u64, usize)>,
    /// The items with their points, by cell.
    sorted: Vec<(Point, u32)>,
    /// What to add to a cell for each neighbouring line of three cells.
    lines: Vec<i64>,
}

impl Spacing {
    pub(super) fn new(matrix: &Matrix<'_>, spacing: f64) -> Result<Self> {
        let (spacing, axes) = (check_limit("spacing", spacing)?, matrix.columns());
        if !(1..=3).contains(&axes) {
            return Err(Error::invalid("points", format!("they have {axes} coordinates, not 1 to 3")));
        }
        let mut points = vec![[0.0; 3]; matrix.rows()];
        for (row, axis) in (0..points.len()).flat_map(|row| (0..axes).map(move |axis| (row, axis))) {
            points[row][axis] = matrix.get(row, axis);
            if points[row][axis].is_nan() || points[row][axis].abs() > 1e300 {
                let cause = format!("{} is no position", points[row][axis]);
                return Err(Error::invalid_at("points", Place::Cell(row, axis), cause));
            }
        }
        let along = |axis: usize| points.iter().map(move |point| point[axis]);
        let lows = [0, 1, 2].map(|axis| along(axis).fold(f64::INFINITY, f64::min));
        let extent = (0..3).flat_map(|axis| along(axis).map(move |at| at - lows[axis])).fold(0.0, f64::max);
        let width = (1.001 * spacing).max(extent / f64::from(1 << (CELL_BITS - 1))).max(f64::MIN_POSITIVE);
        // Counting from 1 leaves each cell a neighbour on both sides.
        let cell = |point: &Point| {
            (0..3)
                .rfold(0, |cell, axis| cell << CELL_BITS | (((point[axis] - lows[axis]) / width) as u64 + 1))
        };
        let cell_of: Vec<u64> = points.iter().map(cell).collect();
        let mut order: Vec<_> = cell_of.iter().copied().zip(0..points.len() as u32).collect();
        order.sort_unstable();
        let mut cells: Vec<_> = order.iter().enumerate().map(|(at, entry)| (entry.0, at)).collect();
        cells.dedup_by_key(|cell| cell.0);
        cells.push((u64::MAX, order.len()));
        let steps = |axis: usize| if axis < axes { -1..=1 } else { 0..=0 };
        let lines =
            steps(1).flat_map(|y| steps(2).map(move |z: i64| ((z << CELL_BITS) + y) << CELL_BITS)).collect();
        let sorted = order.into_iter().map(|(_, item)| (points[item as usize], item)).collect();
        Ok(Self { scale: spacing.recip(), points, cell_of, cells, sorted, lines })
    }

    /// At most one item from each of some disjoint cliques that hold them all, if those are large.
    pub(super) fn partition(&self) -> Option<Quotas> {
        let cellmates: usize = self.cells.windows(2).map(|cells| (cells[1].1 - cells[0].1).pow(2)).sum();
        if cellmates <= LEAST_CELLMATES * self.items() || !self.scale.is_finite() {
            return None;
        }
        let (mut rows, mut count, mut near) = (vec![u32::MAX; self.items()], 0, Vec::new());
        for &(_, first) in &self.sorted {
            if rows[first as usize] == u32::MAX {
                near.clear();
                self.neighbours(first as usize, &mut near);
                near.retain(|&item| rows[item as usize] == u32::MAX);
                // With its unassigned neighbours in a ball towards the last of them, it forms a clique.
                let ends = [first, near.last().copied().unwrap_or(first)];
                let members = self.take_clique(&ends, &mut near);
                members.into_iter().chain([first]).for_each(|item| rows[item as usize] = count);
                count += 1;
            }
        }
        let (count, starts) = (count as usize, (0..=self.items()).collect());
        Some(Quotas {
            rows: Sparse::owning(count, starts, rows, None),
            least: vec![0; count],
            most: vec![1; count],
        })
    }

    /// The square of their distance, in spacings.
    fn squared_distance(&self, one: &Point, other: &Point) -> f64 {
        (0..3).map(|axis| ((one[axis] - other[axis]) * self.scale).powi(2)).sum()
    }

    fn are_near(&self, one: &Point, other: &Point) -> bool {
        self.squared_distance(one, other) < 1.0 - 2.0 * TOLERANCE
    }
}

impl Graph for Spacing {
    fn items(&self) -> usize {
        self.points.len()
    }

    fn are_adjacent(&self, one: usize, other: usize) -> bool {
        self.are_near(&self.points[one], &self.points[other])
    }

    fn neighbours(&self, item: usize, neighbours: &mut Vec<u32>) -> usize {
        let (point, mut work) = (&self.points[item], 0);
        for &line in &self.lines {
            let middle = self.cell_of[item].wrapping_add_signed(line);
            let from = &self.cells[self.cells.partition_point(|cell| cell.0 < middle - 1)..];
            let end = from.iter().find(|cell| cell.0 > middle + 1).map_or(self.sorted.len(), |cell| cell.1);
            let near = self.sorted[from[0].1..end].iter().filter(|(other, _)| self.are_near(point, other));
            neighbours.extend(near.map(|entry| entry.1).filter(|&other| other as usize != item));
            work += 40 + 2 * (end - from[0].1);
        }
        work
    }

    /// Points within half the spacing of one centre all conflict. The centre is that of the given clique.
    fn take_clique(&self, clique: &[u32], items: &mut Vec<u32>) -> Vec<u32> {
        let middle = [0, 1, 2].map(|axis| {
            let along = || clique.iter().map(|&item| self.points[item as usize][axis]);
            along().fold(f64::INFINITY, f64::min).midpoint(along().fold(f64::NEG_INFINITY, f64::max))
        });
        let is_inside =
            |item: &mut u32| self.squared_distance(&middle, &self.points[*item as usize]) < 0.25 - TOLERANCE;
        items.extract_if(.., is_inside).collect()
    }
}
