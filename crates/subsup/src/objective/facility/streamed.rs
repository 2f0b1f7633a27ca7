//! Facility location on similarities that are computed a block at a time and never all held.

use std::ops::Range;
use std::sync::OnceLock;

use rayon::prelude::*;

use super::{Demand, Sampler, Source};
use crate::kernel::{self, Real};
use crate::numeric::CompensatedSum;
use crate::objective::levels::BatchedRows;
use crate::objective::space::Space;
use crate::relaxation::{Point, Relaxation};
use crate::{Matrix, Sparse, State};

/// A block of this many items by this many targets stays in the cache.
const ITEM_BLOCK: usize = 256;
const TARGET_BLOCK: usize = 512;

/// The targets of one task. It is fixed, so that sums do not depend on the number of threads.
const STRIPE: usize = 8 * TARGET_BLOCK;

pub(super) struct Streamed<'a, T> {
    pub(super) space: Space,
    pub(super) items: Matrix<'a>,
    pub(super) targets: Matrix<'a>,
    /// The diagonal, if each target is its own best item. Rounding can put a near duplicate a little higher,
    /// so each column is capped at it, which makes its sum exactly the value of all items.
    diagonal: Option<Vec<T>>,
    sampled: bool,
    /// All targets, embedded. Only a search on the exact path asks for this copy.
    embedded: OnceLock<Vec<T>>,
}

impl<'a, T: Real> Streamed<'a, T> {
    pub(super) fn new(space: Space, items: Matrix<'a>, targets: Option<Matrix<'a>>) -> Self {
        const SIDE: usize = 16;
        let (square, targets) = (targets.is_none(), targets.unwrap_or_else(|| items.clone()));
        let source =
            Self { space, items, targets, diagonal: None, sampled: false, embedded: OnceLock::new() };
        let piece = |rows: Vec<usize>| source.block(&rows, &rows).into_iter().step_by(rows.len() + 1);
        let diagonal =
            || (0..source.items.rows()).into_par_iter().chunks(SIDE).flat_map_iter(piece).collect();
        Self { diagonal: (square && source.space.peaks_at_self()).then(diagonal), ..source }
    }

    /// Caps each row of a block at its targets' similarities to themselves.
    fn cap(&self, block: &mut [T], targets: impl ExactSizeIterator<Item = usize>) {
        let Some(diagonal) = &self.diagonal else { return };
        let caps: Vec<T> = targets.map(|target| diagonal[target]).collect();
        for row in block.chunks_mut(caps.len()) {
            row.iter_mut().zip(&caps).for_each(|(x, &cap)| *x = if *x < cap { *x } else { cap });
        }
    }

    pub(super) fn sampled(self, sampled: bool) -> Self {
        Self { sampled, ..self }
    }

    /// Calls `visit(position, row, levels, span)` with each item's similarities to each block of targets, the
    /// items in order, and returns the sum of its results for each item.
    fn sweep(
        &self,
        items: &[usize],
        levels: &mut [f64],
        visit: impl Fn(usize, &[T], &mut [f64], Range<usize>) -> f64 + Sync,
    ) -> Vec<f64> {
        let depth = self.space.depth();
        let embedded = self.space.embed_items::<T>(&self.items, items.iter().copied());
        let stripe = |(stripe, levels): (usize, &mut [f64])| {
            let mut sums = vec![0.0; items.len()];
            let mut block = vec![T::default(); items.len().min(ITEM_BLOCK) * TARGET_BLOCK];
            for (start, levels) in
                (stripe * STRIPE..).step_by(TARGET_BLOCK).zip(levels.chunks_mut(TARGET_BLOCK))
            {
                let span = start..start + levels.len();
                let fresh;
                let targets = if let Some(all) = self.embedded.get() {
                    &all[span.start * depth..span.end * depth]
                } else {
                    fresh = self.space.embed_targets(&self.targets, span.clone());
                    &fresh
                };
                let batches = embedded.chunks(ITEM_BLOCK * depth).zip(sums.chunks_mut(ITEM_BLOCK));
                for (first, (items, sums)) in (0..).step_by(ITEM_BLOCK).zip(batches) {
                    let block = &mut block[..sums.len() * span.len()];
                    self.space.compare(items, targets, block);
                    self.cap(block, span.clone());
                    for ((at, row), sum) in (first..).zip(block.chunks(span.len())).zip(sums) {
                        *sum += visit(at, row, levels, span.clone());
                    }
                }
            }
            sums
        };
        let mut totals = vec![CompensatedSum::default(); items.len()];
        // A few stripes at a time, so that their partial sums take little memory.
        const WAVE: usize = 64;
        for (wave, levels) in levels.chunks_mut(WAVE * STRIPE).enumerate() {
            let stripes = (wave * WAVE..(wave + 1) * WAVE).into_par_iter().zip(levels.par_chunks_mut(STRIPE));
            for sums in stripes.map(stripe).collect::<Vec<_>>() {
                totals.iter_mut().zip(sums).for_each(|(total, sum)| total.add(sum));
            }
        }
        totals.into_iter().map(CompensatedSum::get).collect()
    }

    /// The gain of each item over `levels`; if `adding`, each also raises them for the next.
    fn surpluses(&self, demand: &Demand, items: &[usize], levels: &mut [f64], adding: bool) -> Vec<f64> {
        self.sweep(items, levels, |_, row, levels, span| {
            let gain = kernel::surplus(row, levels, demand.weights.as_ref().map(|weights| &weights[span]));
            if adding {
                kernel::raise(levels, row);
            }
            gain
        })
    }

    /// The highest similarity of any item to each target.
    pub(super) fn peaks(&self) -> Vec<f64> {
        let mut peaks = vec![0.0; self.targets.rows()];
        self.sweep(&(0..self.items.rows()).collect::<Vec<_>>(), &mut peaks, |_, row, peaks, _| {
            kernel::raise(peaks, row);
            0.0
        });
        peaks
    }

    /// The similarities of some items to some targets.
    fn block(&self, items: &[usize], targets: &[usize]) -> Vec<T> {
        let mut block = vec![T::default(); items.len() * targets.len()];
        let items = self.space.embed_items(&self.items, items.iter().copied());
        self.space.compare(
            &items,
            &self.space.embed_targets(&self.targets, targets.iter().copied()),
            &mut block,
        );
        self.cap(&mut block, targets.iter().copied());
        block
    }
}

impl<T: Real> Source for Streamed<'_, T> {
    fn items(&self) -> usize {
        self.items.rows()
    }

    fn pass_work(&self) -> usize {
        self.items.rows().saturating_mul(self.targets.rows() * self.space.pair_work())
    }

    fn ceiling(&self) -> f64 {
        self.space.ceiling()
    }

    fn state<'s>(&'s self, demand: &'s Demand) -> Box<dyn State + 's> {
        Box::new(Served { source: self, demand, levels: demand.floors.clone(), members: Vec::new(), work: 0 })
    }

    fn serve(&self, demand: &Demand, order: &[usize], levels: &mut [f64]) -> Vec<f64> {
        self.surpluses(demand, order, levels, true)
    }

    fn total(&self, demand: &Demand) -> Option<f64> {
        let mut peaks = demand.floors.clone();
        kernel::raise(&mut peaks, self.diagonal.as_ref()?);
        Some(demand.value(&peaks))
    }

    fn relaxation<'s>(&'s self, demand: &'s Demand) -> Box<dyn Relaxation + 's> {
        let peaks = crate::objective::cached::<Vec<f64>>(&demand.peaks, || {
            let mut peaks = demand.floors.clone();
            match &self.diagonal {
                Some(diagonal) => kernel::raise(&mut peaks, diagonal),
                None => kernel::raise(&mut peaks, &self.peaks()),
            }
            peaks
        });
        demand.relaxation(Blocks { source: self, demand }, peaks)
    }

    fn swapping_state<'s>(&'s self, _: &'s Demand) -> Option<Box<dyn State + 's>> {
        None
    }

    fn above(&self, items: &[usize], levels: &[f64]) -> Sparse<'static> {
        let targets: Vec<usize> = (0..levels.len()).collect();
        let rows = |items: &[usize]| {
            let mut rows = vec![Vec::new(); items.len()];
            for (targets, levels) in targets.chunks(STRIPE).zip(levels.chunks(STRIPE)) {
                for (row, links) in self.block(items, targets).chunks(targets.len()).zip(&mut rows) {
                    kernel::for_each_above(row, levels, |at| links.push((targets[at], row[at].into())));
                }
            }
            rows
        };
        let rows: Vec<_> = items.par_chunks(4 * ITEM_BLOCK).flat_map_iter(rows).collect();
        Sparse::collect_rows(levels.len(), rows.into_iter().map(Vec::into_iter))
    }

    fn sampler(&self) -> Option<&dyn Sampler> {
        self.sampled.then_some(self)
    }
}

/// The similarities as the relaxation reads them. Its steps are affordable only on few items.
struct Blocks<'s, T> {
    source: &'s Streamed<'s, T>,
    demand: &'s Demand,
}

impl<T: Real> BatchedRows for Blocks<'_, T> {
    fn work(&self, items: usize) -> usize {
        self.source.pass_work() / self.source.items().max(1) * (items + 32)
    }

    fn surpluses(&self, items: &[usize], levels: &[f64]) -> Vec<f64> {
        let batches = items.chunks(16 * ITEM_BLOCK);
        batches
            .flat_map(|items| self.source.surpluses(self.demand, items, &mut levels.to_vec(), false))
            .collect()
    }

    fn raise_all(&self, items: &[usize], levels: &mut [f64]) {
        self.source.surpluses(self.demand, items, levels, true);
    }

    fn count_all(&self, point: &Point, levels: &[f64], counts: &mut [f64]) {
        let items: Vec<usize> = point.iter().map(|entry| entry.0).collect();
        self.source.sweep(&items, counts, |at, row, counts, span| {
            kernel::count_reached(row, &levels[span], point[at].1, counts);
            0.0
        });
    }
}

struct Served<'s, T> {
    source: &'s Streamed<'s, T>,
    demand: &'s Demand,
    levels: Vec<f64>,
    members: Vec<usize>,
    work: usize,
}

impl<T: Real> Served<'_, T> {
    fn surpluses(&mut self, items: &[usize], adding: bool) -> Vec<f64> {
        let Streamed { space, targets, embedded, .. } = self.source;
        embedded.get_or_init(|| space.embed_targets(targets, 0..targets.rows()));
        self.work += (items.len() + 32) * targets.rows() * space.pair_work();
        self.source.surpluses(self.demand, items, &mut self.levels, adding)
    }
}

impl<T: Real> State for Served<'_, T> {
    fn gains(&mut self, items: &[usize], gains: &mut [f64]) {
        for (items, gains) in items.chunks(16 * ITEM_BLOCK).zip(gains.chunks_mut(16 * ITEM_BLOCK)) {
            gains.copy_from_slice(&self.surpluses(items, false));
        }
    }

    fn least_batch(&self) -> usize {
        32
    }

    fn add(&mut self, item: usize) -> f64 {
        self.members.push(item);
        self.surpluses(&[item], true)[0]
    }

    fn add_in_bulk(&mut self, items: &[usize]) -> f64 {
        self.members.extend(items);
        crate::numeric::sum(self.surpluses(items, true))
    }

    fn remove(&mut self, item: usize) -> f64 {
        self.members.retain(|&member| member != item);
        // Marks the targets that the item served, then serves them afresh from the rest.
        self.source.sweep(&[item], &mut self.levels, |_, row, levels, _| {
            let served =
                levels.iter_mut().zip(row).filter(|(level, x)| **level > 0.0 && (**x).into() >= **level);
            served.for_each(|(level, _)| *level = f64::NAN);
            0.0
        });
        let orphans: Vec<usize> = (0..self.levels.len()).filter(|&j| self.levels[j].is_nan()).collect();
        for targets in orphans.chunks(TARGET_BLOCK) {
            let mut levels: Vec<f64> = targets.iter().map(|&j| self.demand.floors[j]).collect();
            for members in self.members.chunks(ITEM_BLOCK) {
                self.source
                    .block(members, targets)
                    .chunks(targets.len())
                    .for_each(|row| kernel::raise(&mut levels, row));
            }
            targets.iter().zip(levels).for_each(|(&j, level)| self.levels[j] = level);
        }
        self.surpluses(&[item], false)[0]
    }

    fn work(&self) -> Option<u64> {
        Some(self.work as u64)
    }
}
