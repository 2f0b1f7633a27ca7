//! How a team's answers become one, and whom that takes asking.

use std::sync::Arc;

use super::Panel;
use super::questions::Questions;
use super::tally::Tally;
use crate::error::Result;
use crate::named::named_enum;
use crate::numeric::sum;
use crate::objective::{Coverage, FromFn, Mixture};
use crate::{Cost, Objective, Problem, Sparse, State, cost};

named_enum! {
    /// A way to run a *lineup*: a team in its order of asking, or of breaking ties. With one member they
    /// are all the same.
    pub enum Protocol {
        /// One agent answers.
        Single = "single",
        /// All answer, and the answer with the most votes wins. An empty answer abstains, and a tie goes to
        /// the member listed first.
        Vote = "vote",
        /// Two answer. If they differ, or the first answer is empty, a third is asked and decides.
        Agree = "agree",
        /// All answer, and a checker finds a right answer if there is one.
        Verify = "verify",
        /// The members are asked in order, until a checker passes an answer.
        Cascade = "cascade",
    }
}

impl Protocol {
    /// Whether it compares answers, and so must know them.
    pub fn compares_answers(self) -> bool {
        matches!(self, Self::Vote | Self::Agree)
    }

    /// Whether it needs a checker that tells right answers from wrong ones.
    pub fn needs_checker(self) -> bool {
        matches!(self, Self::Verify | Self::Cascade)
    }

    /// Whether each member answers each question, so that their bills add up.
    pub(super) fn asks_all(self) -> bool {
        matches!(self, Self::Vote | Self::Verify)
    }
}

impl Panel {
    /// Where the lineup's final answer is right. Members for whom the protocol has no part are ignored.
    pub(super) fn right(&self, protocol: Protocol, lineup: &[usize]) -> Questions {
        match (protocol, lineup) {
            (Protocol::Vote, _) => Tally::new(self, lineup).right(),
            (Protocol::Agree, &[first, second, third, ..]) => {
                let same = self.same(first, second);
                &(self.correct(first) & same) | &(self.correct(third) - same)
            }
            (Protocol::Single | Protocol::Agree, &[first, ..]) => self.correct(first).clone(),
            _ => lineup.iter().fold(self.nothing.clone(), |right, &member| &right | self.correct(member)),
        }
    }

    /// The questions that each member is asked.
    pub(super) fn asked(&self, protocol: Protocol, lineup: &[usize]) -> Vec<Questions> {
        let mut open = if protocol == Protocol::Cascade { &self.graded } else { &self.billed }.clone();
        let ask = |(place, &member): (usize, &usize)| {
            let asked = open.clone();
            match (protocol, place) {
                (Protocol::Cascade, _) => open.remove(self.correct(member)),
                (Protocol::Agree, 1) => open.remove(self.same(lineup[0], member)),
                (Protocol::Agree, 2) | (Protocol::Single, _) => open = open.none(),
                _ => {}
            }
            asked
        };
        lineup.iter().enumerate().map(ask).collect()
    }

    /// The lineup's bill for a thousand questions.
    pub(super) fn lineup_bill(&self, protocol: Protocol, lineup: &[usize]) -> f64 {
        if protocol.asks_all() {
            return sum(lineup.iter().map(|&member| self.bills[member]));
        }
        let asked = self.asked(protocol, lineup);
        let charge = if protocol == Protocol::Cascade { Self::graded_charge } else { Self::charge };
        sum(lineup.iter().zip(&asked).map(|(&member, asked)| charge(self, member, asked)))
    }

    /// The protocol as an objective and a cost: a set's accuracy, and its bill for a thousand questions.
    /// The members of a set line up as in `order`, and after those the most accurate first.
    ///
    /// With a checker the accuracy is a coverage. A vote's is neither monotone nor submodular.
    pub fn problem(&self, protocol: Protocol, order: &[usize]) -> Result<Problem<'static>> {
        self.check(protocol, order)?;
        let mut places = vec![0; self.len()];
        let all: Vec<_> = order.iter().copied().chain(self.ranking()).collect();
        all.iter().enumerate().rev().for_each(|(place, &agent)| places[agent] = place);
        let line_up = move |set: &[usize]| {
            let mut lineup = set.to_vec();
            lineup.sort_unstable_by_key(|&agent| places[agent]);
            lineup
        };
        let objective: Arc<dyn Objective> = if protocol.needs_checker() {
            Arc::new(self.coverage()?)
        } else {
            let (panel, line_up) = (self.clone(), line_up.clone());
            let accuracy = move |set: &[usize]| panel.share(&panel.right(protocol, &line_up(set)));
            Arc::new(Accuracy(FromFn::new(self.len(), accuracy)))
        };
        let cost: Arc<dyn Cost> = if protocol.asks_all() {
            Arc::new(cost::Linear::new(self.bills.clone())?)
        } else {
            let panel = self.clone();
            Arc::new(cost::FromFn::new(move |set| panel.lineup_bill(protocol, &line_up(set))))
        };
        Problem::shared(objective, cost)
    }

    /// The share of the questions that some member gets right.
    fn coverage(&self) -> Result<Mixture<'static>> {
        let known = (0..self.len()).map(|agent| (self.correct(agent) & &self.graded).into_members());
        let links = Sparse::from_rows(self.agents[0].costs.len(), known)?;
        Ok(Mixture::scaled((self.questions() as f64).recip(), Coverage::new(links)))
    }
}

/// An accuracy that may fall as the set grows, so that the value of all agents is no total.
struct Accuracy<F>(FromFn<F>);

impl<F: Fn(&[usize]) -> f64 + Send + Sync> Objective for Accuracy<F> {
    fn items(&self) -> usize {
        self.0.items()
    }

    fn is_submodular(&self) -> bool {
        false
    }

    fn state(&self) -> Box<dyn State + '_> {
        self.0.state()
    }

    fn value(&self, set: &[usize]) -> f64 {
        self.0.value(set)
    }

    fn total(&self) -> Option<f64> {
        None
    }
}
