//! Sets of questions, as one bit each.

use std::ops::{BitAnd, BitOr, Not, Sub};

use crate::numeric::sum;

const BITS: usize = u64::BITS as usize;

/// A set of questions. After a complement the spare bits of the last word are set, so count a set only
/// [`among`](Self::among) real questions.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Questions(Vec<u64>);

impl Questions {
    /// Those of `count` questions for which `holds` is true.
    pub(super) fn such_that(count: usize, holds: impl Fn(usize) -> bool) -> Self {
        let word = |first: usize| {
            (first..count.min(first + BITS)).rfold(0, |word, question| word << 1 | u64::from(holds(question)))
        };
        Self((0..count).step_by(BITS).map(word).collect())
    }

    /// The empty set, out of as many questions.
    pub(super) fn none(&self) -> Self {
        Self(vec![0; self.0.len()])
    }

    pub(super) fn words(&self) -> &[u64] {
        &self.0
    }

    pub(super) fn words_mut(&mut self) -> &mut [u64] {
        &mut self.0
    }

    pub(super) fn len(&self) -> usize {
        self.among(self)
    }

    /// How many of them are in `others` too.
    pub(super) fn among(&self, others: &Self) -> usize {
        self.0.iter().zip(&others.0).map(|(own, other)| (own & other).count_ones() as usize).sum()
    }

    /// The numbers of the questions, ascending.
    pub(super) fn into_members(self) -> impl Iterator<Item = u32> {
        (0..self.0.len() * BITS)
            .filter(move |at| self.0[at / BITS] >> (at % BITS) & 1 == 1)
            .map(|at| at as u32)
    }

    /// The sum of their `weights`.
    pub(super) fn weigh(&self, weights: &[f64]) -> f64 {
        sum(self.0.iter().zip(weights.chunks(BITS)).map(|(&word, weights)| {
            let (mut left, mut total) = (word, 0.0);
            while left != 0 {
                total += weights[left.trailing_zeros() as usize];
                left &= left - 1;
            }
            total
        }))
    }

    /// Adds the questions that are in both `one` and `other`.
    pub(super) fn add_common(&mut self, one: &Self, other: &Self) {
        self.0.iter_mut().zip(one.0.iter().zip(&other.0)).for_each(|(own, (one, other))| *own |= one & other);
    }

    /// Takes out the questions of `others`.
    pub(super) fn remove(&mut self, others: &Self) {
        self.0.iter_mut().zip(&others.0).for_each(|(own, other)| *own &= !other);
    }

    /// The questions that are in one of the two sets only.
    pub(super) fn differing(&self, others: &Self) -> Self {
        self.combine(others, |own, other| own ^ other)
    }

    fn combine(&self, others: &Self, word: impl Fn(u64, u64) -> u64) -> Self {
        Self(self.0.iter().zip(&others.0).map(|(&own, &other)| word(own, other)).collect())
    }
}

impl BitAnd for &Questions {
    type Output = Questions;

    fn bitand(self, others: Self) -> Questions {
        self.combine(others, |own, other| own & other)
    }
}

impl BitOr for &Questions {
    type Output = Questions;

    fn bitor(self, others: Self) -> Questions {
        self.combine(others, |own, other| own | other)
    }
}

impl Sub for &Questions {
    type Output = Questions;

    fn sub(self, others: Self) -> Questions {
        self.combine(others, |own, other| own & !other)
    }
}

impl Not for &Questions {
    type Output = Questions;

    fn not(self) -> Questions {
        self.combine(self, |own, _| !own)
    }
}
