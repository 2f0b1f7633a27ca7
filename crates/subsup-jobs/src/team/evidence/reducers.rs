//! Inspect AI's rules for making one score of a question's epochs.

use subsup_files::{Error, Result, quoted};

use super::attempt::{Attempt, mean, most_frequent};
use crate::team::TeamOptions;

pub(super) struct Reducer<'a> {
    name: &'a str,
    /// The two parts of a name such as `pass_at_5`. Without a number, `k` is 1.
    rule: &'a str,
    k: usize,
}

impl<'a> Reducer<'a> {
    pub(super) fn named(name: &'a str) -> Self {
        let parts = name.rsplit_once('_').and_then(|(rule, k)| Some((rule, k.parse().ok()?)));
        let (rule, k) = parts.unwrap_or((name, 1));
        Self { name, rule, k }
    }

    /// One attempt in place of the `epochs`, and the end of a sentence that says how it was made.
    /// `stated` is the score that the log itself gives them.
    pub(super) fn reduce(
        &self,
        epochs: &[Attempt],
        stated: Option<f64>,
        options: &TeamOptions,
    ) -> Result<(Attempt, String)> {
        let scores: Vec<_> = epochs.iter().filter_map(|one| one.score).collect();
        let score = if stated.is_some() || scores.is_empty() { stated } else { self.score(scores)? };
        let mut one = Attempt::typical(epochs, score, options);
        // A score that takes the best of several tries cannot be had for the price of one.
        let (billed, words) = match self.rule {
            "max" | "at_least" => (epochs.len(), "all of them are".to_owned()),
            "pass_at" if self.k > 1 => (self.k, format!("{} of them are", self.k)),
            _ => (1, "one of them is".to_owned()),
        };
        for amount in [&mut one.prompt, &mut one.reply, &mut one.cost].into_iter().flatten() {
            *amount *= billed as f64;
        }
        Ok((one, format!("are scored by the log's reducer {}, and {words} billed", quoted(self.name))))
    }

    fn score(&self, mut scores: Vec<f64>) -> Result<Option<f64>> {
        let commonest = most_frequent(scores.iter().map(|score| score.to_bits())).map(f64::from_bits);
        scores.sort_by(f64::total_cmp);
        let (all, right) = (scores.len(), scores.iter().filter(|&&score| score >= 1.0).count());
        // The chance that k tries, drawn without putting back, all come from a part of this size.
        let all_from = |part: usize| {
            let step = |drawn: usize| part.saturating_sub(drawn) as f64 / (all - drawn) as f64;
            (self.k <= all).then(|| (0..self.k).map(step).product::<f64>())
        };
        Ok(match self.rule {
            "max" => scores.last().copied(),
            "min" => scores.first().copied(),
            "median" => mean([(all - 1) / 2, all / 2].into_iter().map(|at| Some(scores[at]))),
            "mode" => commonest,
            "majority" => {
                commonest.filter(|&one| 2 * scores.iter().filter(|&&score| score == one).count() > all)
            }
            "at_least" => Some(f64::from(right >= self.k)),
            "pass_at" => all_from(all - right).map(|none| 1.0 - none),
            "pass_k" => all_from(right),
            _ => {
                let cause =
                    format!("the reducer {} is not known, and the log lacks its results", quoted(self.name));
                return Err(Error::new(cause));
            }
        })
    }
}
