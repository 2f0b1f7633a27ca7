//! Quick upper bounds on the gains of a dense matrix, from a copy with one byte for each entry.
//!
//! Most gains that lazy greedy asks for have fallen too far to matter, and each is limited by memory
//! bandwidth. Entries rounded up and levels rounded down give a bound that shows this from a quarter of
//! the bytes. A row is copied when it is first asked about.

use rayon::prelude::*;

use super::rows::DenseRows;
use crate::Float;
use crate::kernel::{Rounding, byte_surplus, map_chunks, to_bytes, zeros};

/// Below this many columns, or this many entries, the matrix itself is as quick.
const LEAST_COLUMNS: usize = 512;
const LEAST_ENTRIES: usize = 1 << 14;

/// Above this many entries the copy would take more memory than its speed is worth.
const MOST_ENTRIES: usize = 1 << 30;

/// The unit is set so that, in `SAMPLE` rows, at most `OUTLIERS` entries a row are too large for a byte.
const SAMPLE: usize = 16;
const OUTLIERS: usize = 4;

/// Rows are copied side by side, this many entries at a time.
const PIECE: usize = 256;

pub(super) struct Quantized {
    /// What a byte's unit is worth.
    unit: f64,
    /// Each target's weight in units.
    factors: Vec<f64>,
    levels: Vec<u8>,
    /// Where each item's row stands in `bytes` and `outliers`, once it has been copied.
    slots: Vec<Option<u32>>,
    bytes: Vec<u8>,
    outliers: Vec<Outliers>,
}

/// The (column, entry) of a row that are too large for a byte, such as the diagonal. Their bytes are 0.
type Outliers = Vec<(usize, f64)>;

impl Quantized {
    /// `None` if it would save no time.
    pub(super) fn new<T: Float>(rows: DenseRows<'_, T>, levels: &[f64]) -> Option<Self> {
        if rows.columns < LEAST_COLUMNS
            || !(LEAST_ENTRIES..=MOST_ENTRIES).contains(&(rows.items * rows.columns))
        {
            return None;
        }
        let high = |sample: usize| {
            let row = rows.row(sample * rows.items / SAMPLE).iter().enumerate();
            let mut worths: Vec<f64> = row.map(|(j, &entry)| rows.weight(j) * entry.into()).collect();
            *worths.select_nth_unstable_by(OUTLIERS, |a, b| b.total_cmp(a)).1
        };
        let unit = (0..SAMPLE).map(high).fold(0.0, f64::max) / 253.0;
        let factors: Vec<f64> = (0..rows.columns).map(|j| rows.weight(j) / unit).collect();
        let is_sound = unit.is_normal() && factors.iter().all(|factor| *factor == 0.0 || factor.is_normal());
        let mut quantized = is_sound.then(|| Self {
            unit,
            factors,
            levels: vec![0; rows.columns],
            slots: vec![None; rows.items],
            bytes: zeros(rows.items * rows.columns),
            outliers: Vec::new(),
        })?;
        quantized.set_levels(levels);
        Some(quantized)
    }

    pub(super) fn set_levels(&mut self, levels: &[f64]) {
        to_bytes(levels, &self.factors, Rounding::Down, &mut self.levels);
    }

    /// Writes a bound on each item's gain over `levels`, which were last set, and returns the work.
    pub(super) fn bounds<T: Float>(
        &mut self,
        rows: DenseRows<'_, T>,
        levels: &[f64],
        items: &[usize],
        bounds: &mut [f64],
    ) -> usize {
        let missing: Vec<usize> = items.iter().copied().filter(|&item| self.slots[item].is_none()).collect();
        self.copy(rows, &missing);
        let slot = |item: &usize| self.slots[*item].unwrap_or_default() as usize;
        let bytes = |item: &usize| &self.bytes[slot(item) * rows.columns..][..rows.columns];
        map_chunks(items, bounds, rows.columns / 12, |items, bounds| {
            for (at, (item, bound)) in items.iter().zip(bounds).enumerate() {
                let units = byte_surplus(bytes(item), &self.levels, items.get(at + 1).map_or(&[], bytes));
                let excess = |&(j, entry): &(usize, f64)| rows.weight(j) * (entry - levels[j]).max(0.0);
                let rest: f64 = self.outliers[slot(item)].iter().map(excess).sum();
                // The margins cover the rounding of each product and of the sums.
                *bound = ((units as f64 + 1e-12 * rows.columns as f64) * self.unit + rest) * (1.0 + 1e-6);
            }
        });
        (items.len() + 8 * missing.len()) * rows.columns / 12
    }

    /// Gives `items` the next free slots, and fills those.
    fn copy<T: Float>(&mut self, rows: DenseRows<'_, T>, items: &[usize]) {
        let first = self.outliers.len();
        items.iter().zip(first as u32..).for_each(|(&item, slot)| self.slots[item] = Some(slot));
        self.outliers.resize(first + items.len(), Vec::new());
        let bytes = self.bytes[first * rows.columns..].par_chunks_mut(4 * rows.columns);
        let fours = items.par_chunks(4).zip(bytes).zip(self.outliers[first..].par_chunks_mut(4));
        fours.for_each(|((items, bytes), outliers)| {
            for (start, factors) in (0..).step_by(PIECE).zip(self.factors.chunks(PIECE)) {
                for ((&item, bytes), outliers) in
                    items.iter().zip(bytes.chunks_mut(rows.columns)).zip(&mut *outliers)
                {
                    copy_piece(
                        rows.row(item),
                        start,
                        factors,
                        &mut bytes[start..][..factors.len()],
                        outliers,
                    );
                }
            }
        });
    }
}

fn copy_piece<T: Float>(row: &[T], start: usize, factors: &[f64], bytes: &mut [u8], outliers: &mut Outliers) {
    to_bytes(&row[start..], factors, Rounding::Up, bytes);
    if bytes.iter().fold(0, |most, &byte| byte.max(most)) == u8::MAX {
        for (j, byte) in (start..).zip(bytes).filter(|(_, byte)| **byte == u8::MAX) {
            outliers.push((j, row[j].into()));
            *byte = 0;
        }
    }
}
