//! What the questions at hand say about new ones.

use rayon::prelude::*;

use super::questions::Questions;
use super::{Panel, Performance, Protocol};
use crate::models::holdout::shuffled;

/// The usual number: each choice sees nine tenths of the questions, so it is nearly as good as the real one.
const FOLDS: usize = 10;
/// The normal quantile of a two-sided 95% interval.
const Z_95: f64 = 1.96;

/// The accuracy to expect on new questions of the same kind.
///
/// It is cross-validated: the whole choice is made again without each tenth of the questions, and scored on
/// that tenth. So it does not share in the luck that makes a chosen team look good on its own questions.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The share of the questions that were answered rightly while they were left out.
    pub accuracy: f64,
    /// An approximate 95% interval around it: Wilson's, widened where the folds differ by more than chance.
    pub interval: (f64, f64),
}

impl Estimate {
    /// From how many questions each fold got right, and of how many.
    fn new(folds: &[(usize, usize)]) -> Self {
        let (right, count) =
            folds.iter().fold((0.0, 0.0), |sums, fold| (sums.0 + fold.0 as f64, sums.1 + fold.1 as f64));
        let accuracy = right / f64::max(count, 1.0);
        let chance = accuracy * (1.0 - accuracy);
        // Pearson's dispersion, as in a quasi-binomial model. Teams that differ from fold to fold raise it.
        let misfit = |&(right, count): &(usize, usize)| {
            (right as f64 - accuracy * count as f64).powi(2) / count as f64
        };
        let dispersion = folds.iter().map(misfit).sum::<f64>() / chance / (folds.len() as f64 - 1.0);
        let (count, square) =
            (count / if dispersion.is_finite() { dispersion.max(1.0) } else { 1.0 }, Z_95 * Z_95);
        let (middle, reach) =
            (accuracy * count + square / 2.0, Z_95 * (chance * count + square / 4.0).sqrt());
        let [low, high] = [middle - reach, middle + reach].map(|end| end / (count + square));
        Self { accuracy, interval: (low.clamp(0.0, accuracy), high.clamp(accuracy, 1.0)) }
    }
}

impl Panel {
    /// Cross-validates `choose`. A fold for which it finds no team does not count.
    pub(super) fn cross_validate(
        &self,
        seed: u64,
        choose: impl Fn(&Panel) -> Option<(Protocol, Vec<usize>)> + Sync,
    ) -> Estimate {
        let order = shuffled(self.questions(), seed, 1);
        let score = |fold: usize| {
            let left_out = self.subset(&order.iter().copied().skip(fold).step_by(FOLDS).collect::<Vec<_>>());
            let (protocol, lineup) = choose(&self.ungraded(&left_out))?;
            Some((self.right(protocol, &lineup).among(&left_out), left_out.len()))
        };
        let folds = (0..FOLDS.min(order.len())).into_par_iter().with_max_len(1).filter_map(score);
        Estimate::new(&folds.collect::<Vec<_>>())
    }

    /// Whether the questions show `team` to be more accurate than `rival`, both of this panel: it is ahead by
    /// more than one standard error of their paired difference. Only questions that one of them gets right
    /// and the other wrong count, as in McNemar's test.
    pub fn is_clearly_better(&self, team: &Performance, rival: &Performance) -> bool {
        let right = |of: &Performance| {
            self.check(of.protocol, &of.lineup).ok().map(|()| self.right(of.protocol, &of.lineup))
        };
        right(team).zip(right(rival)).is_some_and(|(team, rival)| self.is_ahead(&team, &rival))
    }

    /// The same, for where the two are right.
    pub(super) fn is_ahead(&self, team: &Questions, rival: &Questions) -> bool {
        let [won, lost] = [team - rival, rival - team].map(|only| only.among(&self.graded) as f64);
        won - lost > (won + lost).sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_is_wilsons() {
        let (low, high) = Estimate::new(&[(81, 263)]).interval;
        assert!((low - 0.2553).abs() < 1e-4 && (high - 0.3662).abs() < 1e-4);
        assert_eq!(Estimate::new(&[(0, 20)]).interval.0, 0.0);
        assert_eq!(Estimate::new(&[(20, 20)]).interval.1, 1.0);
        let low = |folds| Estimate::new(folds).interval.0;
        assert!(low(&[(5, 20), (15, 20)]) < low(&[(10, 20), (10, 20)]) - 0.1);
    }
}
