//! The Cholesky factor L of I + K_S / noise, grown a row at a time (Chen, Zhang and Zhou, "Fast
//! Greedy MAP Inference for Determinantal Point Process", 2018).
//!
//! The row that an outside item would add is kept, and extended only when its gain is asked for.
//! Every number is computed by the same operations as in a fresh state with the same members in the
//! same order, so nothing drifts.

use libm::log1p;
use rayon::prelude::*;

use super::LogDeterminant;
use crate::State;
use crate::kernel::dot;

/// The most numbers kept in the rows of outside items: 1 GiB. Rows beyond that are computed anew.
const KEPT_NUMBERS: usize = 1 << 27;

/// The work of a row that is worth a thread of its own.
const THREAD_WORK: usize = 20_000;

/// An item's row of L, left of the diagonal.
#[derive(Clone, Default)]
struct Row {
    entries: Vec<f64>,
    /// The sum of their squares: the part of the item's signal that the members explain.
    explained: f64,
    /// The time of the last extension. Entries hold for the members that joined no later.
    time: u64,
}

struct Member {
    item: usize,
    row: Row,
    pivot: f64,
    gain: f64,
    joined: u64,
}

pub(super) struct Factor<'o> {
    objective: &'o LogDeterminant<'o>,
    members: Vec<Member>,
    rows: Vec<Row>,
    kept: usize,
    time: u64,
    work: usize,
}

impl<'o> Factor<'o> {
    pub(super) fn new(objective: &'o LogDeterminant<'o>) -> Self {
        let items = objective.signals.len();
        Self {
            objective,
            members: Vec::new(),
            rows: vec![Row::default(); items],
            kept: 0,
            time: 0,
            work: 4 * items,
        }
    }

    /// Takes out the item's row, cut to the entries that still hold, and counts the work to extend it.
    fn take(&mut self, item: usize) -> Row {
        let mut row = std::mem::take(&mut self.rows[item]);
        self.kept -= row.entries.capacity();
        let valid = self.members.partition_point(|member| member.joined <= row.time);
        if valid < row.entries.len() {
            row.entries.truncate(valid);
            row.explained = row.entries.iter().fold(0.0, |sum, entry| sum + entry * entry);
        }
        let (known, size) = (row.entries.len(), self.members.len());
        self.work += 30 + (size - known) * (self.objective.kernel.work() + 10 + (size + known) / 12);
        row
    }

    fn keep(&mut self, item: usize, row: Row) {
        if self.kept + row.entries.capacity() <= KEPT_NUMBERS {
            self.kept += row.entries.capacity();
            self.kept -= std::mem::replace(&mut self.rows[item], row).entries.capacity();
        }
    }

    /// Extends the row to all members, and returns the signal that they leave unexplained.
    fn extend(&self, item: usize, row: &mut Row) -> f64 {
        let LogDeterminant { kernel, noise, signals, .. } = self.objective;
        let missing = &self.members[row.entries.len()..];
        if row.entries.capacity() < self.members.len() {
            row.entries.reserve_exact(missing.len() + self.members.len() / 4);
        }
        for member in missing {
            let covariance = kernel.get(item, member.item) / noise - dot(&row.entries, &member.row.entries);
            let entry = covariance / member.pivot;
            row.entries.push(entry);
            row.explained += entry * entry;
        }
        row.time = self.time;
        (signals[item] - row.explained).max(0.0)
    }

    fn position(&self, item: usize) -> usize {
        self.members.iter().rposition(|member| member.item == item).expect("only members are removed")
    }
}

impl State for Factor<'_> {
    fn gains(&mut self, items: &[usize], gains: &mut [f64]) {
        for (items, gains) in items.chunks(1024).zip(gains.chunks_mut(1024)) {
            let before = self.work;
            let mut rows: Vec<Row> = items.iter().map(|&item| self.take(item)).collect();
            let update = |((&item, row), gain): ((&usize, &mut Row), &mut f64)| {
                *gain = log1p(self.extend(item, row));
            };
            if self.work - before < 2 * THREAD_WORK {
                items.iter().zip(&mut rows).zip(gains).for_each(update);
            } else {
                items.par_iter().zip(&mut rows).zip(gains).for_each(update);
            }
            items.iter().zip(rows).for_each(|(&item, row)| self.keep(item, row));
        }
    }

    fn add(&mut self, item: usize) -> f64 {
        let mut row = self.take(item);
        let left = self.extend(item, &mut row);
        self.time += 1;
        let (pivot, gain) = ((1.0 + left).sqrt(), log1p(left));
        self.members.push(Member { item, row, pivot, gain, joined: self.time });
        gain
    }

    fn remove(&mut self, item: usize) -> f64 {
        let later = self.members.split_off(self.position(item));
        for member in later {
            self.keep(member.item, member.row);
            if member.item != item {
                self.add(member.item);
            }
        }
        self.gain(item)
    }

    /// The loss is −ln of the item's entry on the diagonal of (L·Lᵀ)⁻¹, which one column of L⁻¹ gives.
    fn loss(&mut self, item: usize) -> f64 {
        let at = self.position(item);
        let mut column = vec![1.0];
        for member in &self.members[at + 1..] {
            column.push(-dot(&member.row.entries[at..], &column) / member.pivot);
        }
        self.work += self.members.len() + column.len() * (15 + column.len() / 12);
        (self.members[at].gain - log1p(dot(&column[1..], &column[1..]))).max(0.0)
    }

    fn work(&self) -> Option<u64> {
        Some(self.work as u64)
    }
}
