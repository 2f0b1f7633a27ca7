//! Drawing questions at random, to choose on some and score on others.

use rand::seq::SliceRandom;

use crate::error::{Error, Result};
use crate::numeric::random;

/// The numbers below `count`, in the random order of one `stream` of a seed.
pub(super) fn shuffled(count: usize, seed: u64, stream: u64) -> Vec<usize> {
    let mut questions: Vec<usize> = (0..count).collect();
    questions.shuffle(&mut random(seed, stream));
    questions
}

/// Of `count` questions: those to choose on, and the share `held_out` to score on.
pub(super) fn split(count: usize, held_out: f64, seed: u64) -> Result<(Vec<usize>, Vec<usize>)> {
    let size = (held_out * count as f64).round() as usize;
    if !(1..count).contains(&size) {
        let cause = format!("a share of {held_out} of {count} questions leaves one side empty");
        return Err(Error::invalid("holdout", cause));
    }
    let mut held_out = shuffled(count, seed, 0);
    Ok((held_out.split_off(size), held_out))
}
