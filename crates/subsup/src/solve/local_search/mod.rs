//! Heuristics that improve a set. They take turns, and the one that last succeeded gets most of the work.

mod exchange;
mod iterated;
mod weighting;

use std::time::Instant;

use exchange::Exchange;
use iterated::Iterated;
use weighting::Weighting;

use super::Phase;
use super::incumbent::Incumbent;
use super::params::local_search::{FAVOUR, MOST_PICKS, SET_UP_PASSES};
use super::task::Task;
use crate::relaxation::Scope;

/// What the tree has learnt that local search can use.
#[derive(Debug, Default)]
pub(super) struct Hints {
    /// The items that a better set may hold, the most promising first.
    pub(super) items: Option<Vec<usize>>,
    /// The best set from rounding a relaxation, since hints were last taken.
    pub(super) rounded: Incumbent,
    /// The last such set that broke a side constraint.
    pub(super) draft: Option<Vec<usize>>,
}

trait Heuristic: Send {
    fn take_hints(&mut self, hints: &Hints);

    /// Its work so far.
    fn work(&self) -> u64;

    /// Makes a move or a few. It gives `best` the sets that its running totals rate higher.
    fn advance(&mut self, best: &mut Incumbent);
}

struct Scheduled<'t> {
    heuristic: Box<dyn Heuristic + 't>,
    /// Its work, discounted while it is the favourite. The heuristic with the least goes next.
    charged: u64,
}

pub(super) struct LocalSearch<'t> {
    task: &'t Task<'t>,
    heuristics: Vec<Scheduled<'t>>,
    /// Whether the first of them can work before any feasible set is known.
    finds_first: bool,
    /// The heuristic that last found a better set.
    favourite: usize,
    work: u64,
}

impl<'t> LocalSearch<'t> {
    /// `pass` is the work of a pass over the data. Searches with another `number` draw other moves.
    pub(super) fn new(
        task: &'t Task<'t>,
        scope: &Scope<'_>,
        priority: &[f64],
        pass: u64,
        number: u64,
    ) -> Self {
        let candidates = &scope.items[task.problem.included().len()..];
        let stream = 8 * number + 4;
        let weighting = Weighting::new(task, candidates, priority, stream);
        let exchanges = weighting.is_none() || task.problem.has_side_constraints();
        let exchange = exchanges.then(|| Exchange::new(task, candidates, scope, stream)).flatten();
        let finds_first = exchange.is_some() && task.problem.has_side_constraints();
        let first = [
            exchange.map(|own| Box::new(own) as Box<dyn Heuristic>),
            weighting.map(|own| Box::new(own) as _),
        ];
        let mut heuristics: Vec<_> =
            first.into_iter().flatten().map(|heuristic| Scheduled { heuristic, charged: 0 }).collect();
        let is_small = scope.set.len() <= MOST_PICKS && scope.work >= 4 * SET_UP_PASSES * pass;
        if (heuristics.is_empty() || is_small) && task.problem.objective().approximable().is_none() {
            let iterated =
                Iterated::new(task, candidates, priority, scope.work / pass.max(1), 8 * number + 1);
            heuristics.push(Scheduled { heuristic: Box::new(iterated), charged: SET_UP_PASSES * pass });
        }
        Self { task, heuristics, finds_first, favourite: 0, work: 0 }
    }

    pub(super) fn take_hints(&mut self, hints: &Hints) {
        self.heuristics.iter_mut().for_each(|scheduled| scheduled.heuristic.take_hints(hints));
    }

    /// Searches until its work in all has reached `work`.
    pub(super) fn run(&mut self, work: u64, best: &mut Incumbent) {
        let (since, before) = (Instant::now(), self.work);
        let usable = if best.set.is_some() { self.heuristics.len() } else { usize::from(self.finds_first) };
        let Some((at, scheduled)) =
            self.heuristics[..usable].iter_mut().enumerate().min_by_key(|(_, scheduled)| scheduled.charged)
        else {
            return;
        };
        // Running totals drift, so what looks best is scored afresh before anyone relies on it.
        let (mut unverified, start) = (best.clone(), scheduled.heuristic.work());
        while self.work < work && self.task.cut_short().is_none() {
            scheduled.heuristic.advance(&mut unverified);
            self.work = before + scheduled.heuristic.work() - start;
        }
        scheduled.charged += (self.work - before) / if at == self.favourite { FAVOUR } else { 1 };
        let merit = best.merit;
        if let Some(set) = unverified.set.filter(|_| unverified.merit > merit) {
            self.work += best.rescore(self.task, &set) as u64;
        }
        if best.merit > merit {
            self.favourite = at;
        }
        self.task.recorder.spend(Phase::LocalSearch, since, self.work - before);
    }
}
