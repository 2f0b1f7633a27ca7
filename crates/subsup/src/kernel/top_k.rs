//! The highest few of a stream of scores.

use multiversion::multiversion;

use super::Real;
use super::lanes::{FLAGS, for_each_flag};

/// Keeps the `keep` highest scores it is offered; of equal ones, those with the lowest index.
pub(crate) struct TopK<T> {
    keep: usize,
    /// Scores up to this can no longer get in.
    threshold: T,
    entries: Vec<(T, u32)>,
}

impl<T: Real> TopK<T> {
    pub(crate) fn new(keep: usize) -> Self {
        Self { keep, threshold: T::narrow(f64::NEG_INFINITY), entries: Vec::new() }
    }

    /// Offers `scores[k]` with the index `first + k`. Indices must rise from one call to the next.
    pub(crate) fn offer(&mut self, scores: &[T], first: usize) {
        // Short pieces, so that the threshold rises before many scores have got in.
        for (start, piece) in (first..).step_by(FLAGS).zip(scores.chunks(FLAGS)) {
            push_over(piece, self.threshold, start as u32, &mut self.entries);
            if self.entries.len() >= 2 * self.keep {
                self.trim();
            }
        }
    }

    /// Takes in the best of another part of the stream.
    pub(crate) fn merge(&mut self, other: Self) {
        self.entries.extend(other.entries);
        self.trim();
    }

    /// The best scores with their indices: the lowest of them last, the rest in no order.
    pub(crate) fn finish(&mut self) -> &[(T, u32)] {
        self.trim();
        &self.entries
    }

    fn trim(&mut self) {
        let Some(last) = self.keep.min(self.entries.len()).checked_sub(1) else { return };
        let best_first = |a: &(T, u32), b: &(T, u32)| b.0.into().total_cmp(&a.0.into()).then(a.1.cmp(&b.1));
        self.entries.select_nth_unstable_by(last, best_first);
        self.entries.truncate(self.keep);
        if self.entries.len() == self.keep {
            self.threshold = self.entries[last].0;
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
fn push_over<T: Real>(scores: &[T], threshold: T, first: u32, entries: &mut Vec<(T, u32)>) {
    let mut flags = [0; FLAGS];
    flags.iter_mut().zip(scores).for_each(|(flag, &score)| *flag = u8::from(score > threshold));
    for_each_flag(&flags, |k| entries.push((scores[k], first + k as u32)));
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn it_keeps_what_a_stable_sort_puts_first() {
        let mut random = crate::numeric::random(1, 0);
        for (length, keep) in [(0, 1), (3, 5), (1000, 1), (1001, 40), (700, 700)] {
            let scores: Vec<f32> = (0..length).map(|_| random.random_range(-20..20) as f32).collect();
            let (mut front, mut back) = (TopK::new(keep), TopK::new(keep));
            front.offer(&scores[..length / 3], 0);
            back.offer(&scores[length / 3..], length / 3);
            front.merge(back);
            let mut kept: Vec<usize> = front.finish().iter().map(|entry| entry.1 as usize).collect();
            let mut expected: Vec<usize> = (0..length).collect();
            expected.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
            expected.truncate(keep);
            assert_eq!(kept.last(), expected.last());
            kept.sort_unstable();
            expected.sort_unstable();
            assert_eq!(kept, expected);
        }
    }
}
