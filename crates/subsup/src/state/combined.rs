use std::slice::Iter;

use super::{Overlaps, State};
use crate::numeric::{CompensatedSum, sum};

/// The state of a weighted sum of functions.
pub(crate) struct Combined<'a> {
    parts: Vec<(f64, Box<dyn State + 'a>)>,
    scratch: Vec<f64>,
}

impl<'a> Combined<'a> {
    pub(crate) fn new(parts: impl IntoIterator<Item = (f64, Box<dyn State + 'a>)>) -> Self {
        Self { parts: parts.into_iter().collect(), scratch: Vec::new() }
    }

    fn total(&mut self, mut change: impl FnMut(&mut dyn State) -> f64) -> f64 {
        sum(self.parts.iter_mut().map(|(weight, part)| *weight * change(part.as_mut())))
    }
}

impl State for Combined<'_> {
    fn gains(&mut self, items: &[usize], gains: &mut [f64]) {
        let shared = self.own_gains(items, gains);
        gains.iter_mut().for_each(|gain| *gain += shared);
    }

    fn own_gains(&mut self, items: &[usize], gains: &mut [f64]) -> f64 {
        gains.fill(0.0);
        self.scratch.resize(items.len(), 0.0);
        let mut shared = CompensatedSum::default();
        for (weight, part) in &mut self.parts {
            shared.add(*weight * part.own_gains(items, &mut self.scratch));
            gains.iter_mut().zip(&self.scratch).for_each(|(gain, own)| *gain += *weight * own);
        }
        shared.get()
    }

    fn loads(&self, item: usize, loads: &mut Vec<f64>) {
        self.parts.iter().for_each(|(_, part)| part.loads(item, loads));
    }

    /// Added up as in `own_gains`, so that equal loads give equal bits.
    fn least_own_gain(&mut self, loads: &mut Iter<'_, f64>) -> f64 {
        self.parts.iter_mut().fold(0.0, |gain, (weight, part)| gain + *weight * part.least_own_gain(loads))
    }

    fn signature(&self, item: usize, words: &mut Vec<u64>) -> bool {
        self.parts.iter().all(|(_, part)| {
            let (start, is_known) = (words.len(), part.signature(item, words));
            // Marks where the part's key began, so that keys of different lengths cannot run together.
            words.push(start as u64);
            is_known
        })
    }

    fn add(&mut self, item: usize) -> f64 {
        self.total(|part| part.add(item))
    }

    fn gain_with_overlaps(&mut self, item: usize, overlaps: &mut Overlaps) -> f64 {
        let outer = overlaps.weight;
        let gain = sum(self.parts.iter_mut().map(|(weight, part)| {
            overlaps.weight = outer * *weight;
            *weight * part.gain_with_overlaps(item, overlaps)
        }));
        overlaps.weight = outer;
        gain
    }

    fn add_in_bulk(&mut self, items: &[usize]) -> f64 {
        self.total(|part| part.add_in_bulk(items))
    }

    fn remove(&mut self, item: usize) -> f64 {
        self.total(|part| part.remove(item))
    }

    fn loss(&mut self, item: usize) -> f64 {
        self.total(|part| part.loss(item))
    }

    fn work(&self) -> Option<u64> {
        self.parts.iter().map(|(_, part)| part.work()).sum()
    }

    fn least_batch(&self) -> usize {
        self.parts.iter().map(|(_, part)| part.least_batch()).fold(1, usize::max)
    }
}
