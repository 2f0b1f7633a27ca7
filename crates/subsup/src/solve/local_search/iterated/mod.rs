//! Iterated local search (Lourenço, Martin and Stützle, 2003), accepting moves by simulated annealing
//! (Kirkpatrick, Gelatt and Vecchi, 1983).
//!
//! A move perturbs the set by an item or two, which become tabu, and repairs it by the ratio rule. So
//! it swaps any few items for any few others, which budgets with unequal costs need. A run of moves
//! cools down to plain descent. The next starts from the best set, or from the tree's latest rounding.

mod repair;

use rand::RngExt;

use super::{Heuristic, Hints};
use crate::numeric::{Random, random};
use crate::solve::incumbent::{CLOSED_GAP, Incumbent};
use crate::solve::params::local_search::{POOL, RUN, SCANNING_PASSES, TEMPERATURE, TOURNAMENT};
use crate::solve::selection::Selection;
use crate::solve::task::{Aim, Task};

/// Replaces a gain or a loss of 0, so that such items still rank by their cost.
const TINY: f64 = 1e-150;

pub(super) struct Iterated<'t> {
    task: &'t Task<'t>,
    selection: Selection<'t>,
    /// The items to search among, the most promising first, and the most of them that the effort allows.
    pool: Vec<usize>,
    widest: usize,
    /// The items of this run that are not chosen.
    outside: Vec<usize>,
    /// The items flipped in this move, and those of them that must stay as they are.
    flips: Vec<usize>,
    tabu: Vec<usize>,
    /// A set from the tree to start a run from.
    suggestion: Option<Vec<usize>>,
    /// The best merit after its last move. A better one from another search ends the run.
    last_merit: f64,
    moves: u64,
    /// Whether it will change to the state that keeps all gains, when it makes its first move.
    scans: bool,
    run: Run,
    random: Random,
    fitting: Vec<usize>,
    gains: Vec<f64>,
    costs: Vec<f64>,
}

#[derive(Default)]
struct Run {
    length: u64,
    left: u64,
    /// The loss of merit that is readily accepted at first.
    temperature: f64,
}

impl<'t> Iterated<'t> {
    /// `passes` is about how many passes over the data the whole search may take.
    pub(super) fn new(
        task: &'t Task<'t>,
        candidates: &[usize],
        priority: &[f64],
        passes: u64,
        stream: u64,
    ) -> Self {
        let widest = ((candidates.len() as f64 * passes as f64 / 1000.0) as usize).clamp(POOL.0, POOL.1);
        let best_first = |a: &usize, b: &usize| priority[*b].total_cmp(&priority[*a]).then(a.cmp(b));
        let mut pool = candidates.to_vec();
        if pool.len() > widest {
            pool.select_nth_unstable_by(widest, best_first);
            pool.truncate(widest);
        }
        pool.sort_unstable_by(best_first);
        Self {
            task,
            selection: task.start(),
            pool,
            widest,
            outside: Vec::new(),
            flips: Vec::new(),
            tabu: Vec::new(),
            suggestion: None,
            last_merit: f64::NEG_INFINITY,
            moves: 0,
            scans: passes >= SCANNING_PASSES,
            run: Run::default(),
            random: random(task.options.seed, stream),
            fitting: Vec::new(),
            gains: Vec::new(),
            costs: Vec::new(),
        }
    }

    fn start_run(&mut self, set: &[usize]) {
        if std::mem::take(&mut self.scans) {
            self.selection = Selection::new(self.task, self.task.problem.objective().scanning_state(), set);
        }
        self.selection.become_set(set);
        // Narrow runs are quick and wide ones thorough; which pays differs from problem to problem.
        let narrowest = (POOL.0 + 3 * set.len()).min(self.pool.len());
        let width = if self.random.random_bool(0.5) {
            self.pool.len()
        } else {
            self.random.random_range(narrowest..=narrowest.max(self.pool.len() / 2))
        };
        self.outside.clear();
        self.outside.extend(self.pool[..width].iter().filter(|&&item| !self.selection.contains(item)));
        self.selection.charge(10 * (set.len() + width));

        let length = (self.moves / 2).clamp(RUN.0, RUN.1);
        let mut temperature = 0.0;
        // A run that is short for the size of the set could not repair what bad moves break.
        if length >= 10 * set.len() as u64 {
            let picks = self.selection.picks().to_vec();
            let is_budget = self.task.aim.is_budget();
            let side = if is_budget { &mut self.selection.objective } else { &mut self.selection.cost };
            let typical = picks.iter().map(|&item| side.loss(item)).sum::<f64>() / picks.len().max(1) as f64;
            temperature = TEMPERATURE * typical * 4_f64.powf(self.random.random_range(-1.0..1.0));
        }
        self.run = Run { length, left: length, temperature };
    }

    fn make_move(&mut self, best: &mut Incumbent) {
        let (before, totals) = (self.selection.merit(), self.selection.totals());
        self.flips.clear();
        self.tabu.clear();
        self.perturb();
        match self.task.aim {
            Aim::Budget(_) => self.repair_budget(self.task.aim.ceiling()),
            Aim::Target(target) => self.repair_target(target),
        }
        if self.selection.is_feasible() {
            best.take(self.selection.members(), self.selection.merit());
        }
        let temperature = self.run.temperature * self.run.left as f64 / self.run.length as f64;
        let threshold = before + temperature * (1.0 - self.random.random::<f64>()).ln();
        if !self.selection.is_feasible() || self.selection.merit() < threshold {
            for at in (0..self.flips.len()).rev() {
                self.flip(self.flips[at]);
            }
            self.selection.restore(totals);
        }
        self.moves += 1;
        self.run.left -= 1;
        self.selection.charge(200);
    }

    fn flip(&mut self, item: usize) {
        if self.selection.contains(item) {
            self.selection.remove(item);
            self.outside.push(item);
        } else {
            self.selection.add(item);
            if let Some(at) = self.outside.iter().rposition(|&other| other == item) {
                self.selection.charge((self.outside.len() - at) / 3);
                self.outside.swap_remove(at);
            }
        }
        self.flips.push(item);
    }

    fn flip_tabu(&mut self, item: usize) {
        self.flip(item);
        self.tabu.push(item);
    }

    fn perturb(&mut self) {
        let adding = self.random.random_bool(0.5);
        for _ in 0..self.random.random_range(1..=2) {
            let picks = self.selection.picks();
            if adding && !self.outside.is_empty() {
                let draw = |_| {
                    let item = self.outside[self.random.random_range(0..self.outside.len())];
                    (self.selection.objective.gain(item) / self.selection.cost.gain(item).max(TINY), item)
                };
                let winner = (0..TOURNAMENT).map(draw).max_by(|a, b| a.0.total_cmp(&b.0));
                if let Some((_, item)) = winner {
                    self.flip_tabu(item);
                }
            } else if !picks.is_empty() {
                let item = picks[self.random.random_range(0..picks.len())];
                self.flip_tabu(item);
            }
        }
    }
}

impl Heuristic for Iterated<'_> {
    fn take_hints(&mut self, hints: &Hints) {
        if let Some(items) = &hints.items {
            self.pool = items[..items.len().min(self.widest)].to_vec();
        }
        self.suggestion = hints.rounded.set.clone().or(self.suggestion.take());
    }

    fn work(&self) -> u64 {
        if self.scans { 0 } else { self.selection.work() }
    }

    fn advance(&mut self, best: &mut Incumbent) {
        if best.merit - CLOSED_GAP * best.merit.abs() > self.last_merit {
            (self.run.left, self.suggestion) = (0, None);
        }
        if self.run.left == 0 {
            let suggestion = self.suggestion.take().filter(|_| self.random.random_bool(0.5));
            let Some(start) = suggestion.as_ref().or(best.set.as_ref()) else { return };
            self.start_run(start);
        }
        self.make_move(best);
        self.last_merit = best.merit;
    }
}
