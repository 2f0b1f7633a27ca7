//! Heuristics that improve a set. They take turns, and the one that last succeeded gets most of the work.

mod exchange;
mod iterated;
mod weighting;

use std::time::Instant;

use exchange::Exchange;
use iterated::Iterated;
use weighting::Weighting;

use super::Phase;
use super::incumbent::{Hints, Incumbent};
use super::params::local_search::{FAVOUR, MOST_PICKS, SET_UP_PASSES};
use super::task::Task;
use crate::relaxation::Scope;

trait Heuristic: Send {
    fn take_hints(&mut self, hints: &Hints);

    /// Its work so far.
    fn work(&self) -> u64;

    /// Makes a move or a few. It gives `best` the sets that its running totals rate higher.
    fn advance(&mut self, best: &mut Incumbent);
}

struct Turns<'t> {
    heuristic: Box<dyn Heuristic + 't>,
    /// The work that counts against it. The heuristic with the least goes next.
    debt: u64,
}

pub(super) struct LocalSearch<'t> {
    task: &'t Task<'t>,
    heuristics: Vec<Turns<'t>>,
    /// Whether the first of them can work before any feasible set is known.
    finds_first: bool,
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
            first.into_iter().flatten().map(|heuristic| Turns { heuristic, debt: 0 }).collect();
        let is_small = scope.set.len() <= MOST_PICKS && scope.work >= 4 * SET_UP_PASSES * pass;
        if (heuristics.is_empty() || is_small) && task.problem.objective().approximable().is_none() {
            let iterated =
                Iterated::new(task, candidates, priority, scope.work / pass.max(1), 8 * number + 1);
            heuristics.push(Turns { heuristic: Box::new(iterated), debt: SET_UP_PASSES * pass });
        }
        Self { task, heuristics, finds_first, favourite: 0, work: 0 }
    }

    pub(super) fn take_hints(&mut self, hints: &Hints) {
        self.heuristics.iter_mut().for_each(|turns| turns.heuristic.take_hints(hints));
    }

    /// Searches until its work in all has reached `work`.
    pub(super) fn run(&mut self, work: u64, best: &mut Incumbent) {
        let (since, before) = (Instant::now(), self.work);
        let able = if best.set.is_some() { self.heuristics.len() } else { usize::from(self.finds_first) };
        let Some((at, turns)) =
            self.heuristics[..able].iter_mut().enumerate().min_by_key(|(_, turns)| turns.debt)
        else {
            return;
        };
        // Running totals drift, so what looks best is scored afresh before anyone relies on it.
        let (mut unverified, start) = (best.clone(), turns.heuristic.work());
        while self.work < work && self.task.cut_short().is_none() {
            turns.heuristic.advance(&mut unverified);
            self.work = before + turns.heuristic.work() - start;
        }
        turns.debt += (self.work - before) / if at == self.favourite { FAVOUR } else { 1 };
        let merit = best.merit;
        if let Some(set) = unverified.set.filter(|_| unverified.merit > merit) {
            self.work += best.rescore(self.task, &set) as u64;
        }
        self.favourite = if best.merit > merit { at } else { self.favourite };
        self.task.recorder.spend(Phase::LocalSearch, since, self.work - before);
    }
}
