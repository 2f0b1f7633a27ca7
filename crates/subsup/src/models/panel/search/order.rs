//! The order in which a set of agents lines up.
//!
//! In a cascade and in a vote alike, each member *closes* some of the questions that those before it have
//! left open: those that it gets right, or those on which its answer leads. A cascade pays for each open
//! question, and a vote gains those that a member closes with a right answer.

use super::super::questions::Questions;
use super::super::tally::Tally;
use super::{Protocol, Search};

impl Search<'_> {
    /// A good order, found quickly: by accuracy, or in a cascade by open questions solved for the money. That
    /// is the greedy rule for pipelined set cover (Munagala and others, 2005).
    pub(super) fn line_up(&mut self, mut set: Vec<usize>) -> Vec<usize> {
        set.sort_unstable_by_key(|&agent| self.places[agent]);
        if self.protocol == Protocol::Cascade {
            let (panel, mut open) = (self.panel, self.panel.graded.clone());
            for place in 0..set.len() {
                let price = |at: usize| match panel.correct(set[at]).among(&open) {
                    0 => f64::INFINITY,
                    solved => panel.bills[set[at]] / solved as f64,
                };
                let prices = (place..set.len()).map(|at| (price(at), at));
                let next = prices.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(place, |best| best.1);
                set[place..=next].rotate_right(1);
                open.remove(panel.correct(set[place]));
            }
            self.charge_passes(set.len() * set.len());
        }
        set
    }

    /// Offers a set in its best order, unless no order could make it the best team. `None` if finding that
    /// order is too much work.
    pub(super) fn offer_in_best_order(&mut self, set: &[usize]) -> Option<()> {
        let (panel, size, least_bill) = (self.panel, set.len(), self.least_bill(set));
        self.charge_passes(size);
        let known = panel.share(&panel.right(Protocol::Verify, set));
        if !self.is_beaten_by(self.rank(set, known, least_bill)) || !self.brief.conditions.allows(set) {
            return Some(());
        }
        let lineup = self.line_up(set.to_vec());
        let team = self.offer(lineup.clone());
        let order = match self.protocol {
            Protocol::Cascade => {
                self.afford_ordering(size, 16)?;
                let closes: Vec<_> = lineup.iter().map(|&member| panel.correct(member).clone()).collect();
                self.best_order(&closes, |at, open| -panel.graded_charge(lineup[at], open))?
            }
            // Under shrinkage, the order of breaking ties is not fitted to the questions.
            Protocol::Vote if !self.shrinks() => {
                let leads = Tally::new(panel, &lineup).leads;
                self.charge_passes(Self::tally_passes(size));
                let wins: Vec<_> =
                    lineup.iter().zip(&leads).map(|(&at, own)| own & panel.correct(at)).collect();
                let most = panel.share(&wins.iter().fold(panel.nothing.clone(), |all, own| &all | own));
                let may_gain = team.is_some_and(|team| team.accuracy < most);
                if !may_gain || !self.is_beaten_by(self.rank(set, most, least_bill)) {
                    return Some(());
                }
                self.afford_ordering(size, 2)?;
                self.best_order(&leads, |at, open| wins[at].among(open) as f64)?
            }
            _ => return Some(()),
        };
        self.offer(order.into_iter().map(|at| lineup[at]).collect());
        Some(())
    }

    /// Charges the work of [`best_order`](Self::best_order), with this many `passes` for each member of each
    /// subset, if it fits.
    fn afford_ordering(&mut self, size: usize, passes: usize) -> Option<()> {
        /// Its table then takes 64 MB.
        const MOST_ORDERED: usize = 22;
        let before = self.work;
        self.charge_passes((size <= MOST_ORDERED).then(|| (size * passes) << size)?);
        if self.work > self.limit {
            self.work = before;
            return None;
        }
        Some(())
    }

    /// The order of the members with the most `worth(member, open questions)` in all; of equals, the given
    /// one. What is open depends only on who came before, so dynamic programming over subsets finds it (Held
    /// and Karp, 1962).
    fn best_order(
        &self,
        closes: &[Questions],
        worth: impl Fn(usize, &Questions) -> f64,
    ) -> Option<Vec<usize>> {
        let members = 0..closes.len();
        // For each subset, its most worth and who then comes last.
        let mut best = vec![(f64::NEG_INFINITY, 0); 1 << closes.len()];
        best[0].0 = 0.0;
        for before in 0..best.len() {
            if before % 256 == 255 && self.is_cut_short() {
                return None;
            }
            let (mut open, is_before) =
                (self.panel.graded.clone(), |member: &usize| before >> member & 1 == 1);
            members.clone().filter(is_before).for_each(|member| open.remove(&closes[member]));
            for next in members.clone().filter(|member| !is_before(member)) {
                let total = best[before].0 + worth(next, &open);
                if total > best[before | 1 << next].0 {
                    best[before | 1 << next] = (total, next);
                }
            }
        }
        let (mut order, mut left) = (vec![0; closes.len()], best.len() - 1);
        for member in order.iter_mut().rev() {
            *member = best[left].1;
            left ^= 1 << *member;
        }
        Some(order)
    }
}
