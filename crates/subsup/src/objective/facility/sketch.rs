//! Quick upper bounds on the gains of a dense matrix, from a copy with one byte for each entry.
//!
//! Lazy greedy asks for most gains only to learn that they have fallen too far, and waits on memory for
//! each. Entries rounded up and levels rounded down give a bound that tells it so from a quarter of the
//! bytes. A row is copied when it is first asked about.

use std::sync::OnceLock;

use super::dense::Grid;
use crate::Float;
use crate::kernel::{Rounding, byte_surplus, map_chunks, to_bytes};

/// Below this many columns, or this many entries, the matrix itself is as quick.
const LEAST_COLUMNS: usize = 512;
const LEAST_ENTRIES: usize = 1 << 14;

/// The scale is set so that, in `SAMPLE` rows, at most `OUTLIERS` entries a row are too large for a byte.
const SAMPLE: usize = 16;
const OUTLIERS: usize = 4;

/// Rows are copied side by side, this many entries at a time.
const PIECE: usize = 256;

pub(super) struct Sketch {
    /// What a byte's unit is worth.
    unit: f64,
    /// Each target's weight in units.
    factors: Vec<f64>,
    rows: Vec<OnceLock<Row>>,
    levels: Vec<u8>,
}

struct Row {
    bytes: Box<[u8]>,
    /// The (column, entry) that are too large for a byte, such as an item's own. Their bytes are 0.
    outliers: Box<[(usize, f64)]>,
}

impl Sketch {
    /// `None` if it would not pay.
    pub(super) fn new<T: Float>(grid: Grid<'_, T>, levels: &[f64]) -> Option<Self> {
        if grid.columns < LEAST_COLUMNS || grid.rows * grid.columns < LEAST_ENTRIES {
            return None;
        }
        let high = |sample: usize| {
            let row = grid.row(sample * grid.rows / SAMPLE).iter().enumerate();
            let mut worths: Vec<f64> = row.map(|(j, &entry)| grid.weight(j) * entry.into()).collect();
            *worths.select_nth_unstable_by(OUTLIERS, |a, b| b.total_cmp(a)).1
        };
        let unit = (0..SAMPLE).map(high).fold(0.0, f64::max) / 253.0;
        let factors: Vec<f64> = (0..grid.columns).map(|j| grid.weight(j) / unit).collect();
        let is_sound = unit.is_normal() && factors.iter().all(|factor| *factor == 0.0 || factor.is_normal());
        let rows = (0..grid.rows).map(|_| OnceLock::new());
        let mut sketch =
            is_sound.then(|| Self { unit, factors, rows: rows.collect(), levels: vec![0; grid.columns] })?;
        sketch.set_levels(levels);
        Some(sketch)
    }

    pub(super) fn set_levels(&mut self, levels: &[f64]) {
        to_bytes(levels, &self.factors, Rounding::Down, &mut self.levels);
    }

    /// Writes a bound on each item's gain over `levels`, which were last set, and returns the work.
    pub(super) fn bounds<T: Float>(
        &self,
        grid: Grid<'_, T>,
        levels: &[f64],
        items: &[usize],
        bounds: &mut [f64],
    ) -> usize {
        let missing = |item: &usize| self.rows[*item].get().is_none();
        let work = (items.len() + 8 * items.iter().copied().filter(missing).count()) * grid.columns / 12;
        map_chunks(items, bounds, work / items.len().max(1), |items, bounds| {
            let missing: Vec<usize> = items.iter().copied().filter(missing).collect();
            missing.chunks(4).for_each(|items| self.copy(grid, items));
            let rows: Vec<&Row> = items.iter().filter_map(|&item| self.rows[item].get()).collect();
            for (at, (row, bound)) in rows.iter().zip(bounds).enumerate() {
                let units =
                    byte_surplus(&row.bytes, &self.levels, rows.get(at + 1).map_or(&[], |next| &next.bytes));
                let excess = |&(j, entry): &(usize, f64)| grid.weight(j) * (entry - levels[j]).max(0.0);
                let rest: f64 = row.outliers.iter().map(excess).sum();
                // The margins cover the rounding of each product and of the sums.
                *bound = ((units as f64 + 1e-12 * grid.columns as f64) * self.unit + rest) * (1.0 + 1e-6);
            }
        });
        work
    }

    fn copy<T: Float>(&self, grid: Grid<'_, T>, items: &[usize]) {
        let mut copies: Vec<_> = items.iter().map(|_| (vec![0; grid.columns], Vec::new())).collect();
        for (start, factors) in (0..).step_by(PIECE).zip(self.factors.chunks(PIECE)) {
            for (&item, (bytes, outliers)) in items.iter().zip(&mut copies) {
                let bytes = &mut bytes[start..][..factors.len()];
                to_bytes(&grid.row(item)[start..], factors, Rounding::Up, bytes);
                if bytes.iter().fold(0, |most, &byte| byte.max(most)) == u8::MAX {
                    for (j, byte) in (start..).zip(bytes).filter(|(_, byte)| **byte == u8::MAX) {
                        outliers.push((j, grid.row(item)[j].into()));
                        *byte = 0;
                    }
                }
            }
        }
        for (&item, (bytes, outliers)) in items.iter().zip(copies) {
            self.rows[item].get_or_init(|| Row { bytes: bytes.into(), outliers: outliers.into() });
        }
    }
}
