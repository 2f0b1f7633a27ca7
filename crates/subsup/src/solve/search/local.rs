//! Local search: kick the set, repair it by the ratio rule, and keep or undo the result by annealing.
//!
//! A kick adds or drops an item or two, and the repair may not take that back. So one move is a swap
//! of any few items for any few others, which budgets with unequal costs need. Runs of moves cool down
//! to plain descent, and start again from the best set or from the tree's latest rounding.

use rand::RngExt;

use super::Best;
use super::tree::Advice;
use crate::numeric::{Random, floor, random};
use crate::solve::selection::Selection;
use crate::solve::task::{Aim, Task};

/// With fewer passes over the data to spend, an objective's scanning state does not repay its set-up.
const SCANNING_PASSES: u64 = 200;

/// The fewest and the most items to search among.
const POOL: (usize, usize) = (32, 2000);

/// The fewest and the most moves in a run.
const RUN: (u64, u64) = (100, 20_000);

/// A run starts with a heat from a quarter to four times this share of what a typical pick is worth.
const HEAT: f64 = 0.06;

/// The pick to drop is the worst of at most this many.
const STRETCH: usize = 128;

/// A kick adds the best of this many random items.
const TOURNAMENT: usize = 4;

/// Stands in for a gain or a loss of 0, so that such items still rank by their cost.
const TRACE: f64 = 1e-150;

pub(super) struct Local<'t> {
    task: &'t Task<'t>,
    selection: Selection<'t>,
    /// The items to search among, the most promising first, and how many of them are affordable.
    pool: Vec<usize>,
    widest: usize,
    /// The items of this run that are not chosen.
    outside: Vec<usize>,
    /// The items flipped in this move, and those of them that must stay as they are.
    flips: Vec<usize>,
    held: Vec<usize>,
    /// A set from the tree to start a run from.
    suggestion: Option<Vec<usize>>,
    /// The best merit that this search has heard of.
    record: f64,
    moves: u64,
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
    heat: f64,
}

impl<'t> Local<'t> {
    /// `passes` is about how many passes over the data the whole search may take.
    pub(super) fn new(task: &'t Task<'t>, candidates: &[usize], promise: &[f64], passes: u64) -> Self {
        let objective = task.problem.objective();
        let state = if passes >= SCANNING_PASSES { objective.scanning_state() } else { objective.state() };
        let widest = ((candidates.len() as f64 * passes as f64 / 1000.0) as usize).clamp(POOL.0, POOL.1);
        let best_first = |a: &usize, b: &usize| promise[*b].total_cmp(&promise[*a]).then(a.cmp(b));
        let mut pool = candidates.to_vec();
        if pool.len() > widest {
            pool.select_nth_unstable_by(widest, best_first);
            pool.truncate(widest);
        }
        pool.sort_unstable_by(best_first);
        Self {
            task,
            selection: Selection::new(task, state, task.problem.included()),
            pool,
            widest,
            outside: Vec::new(),
            flips: Vec::new(),
            held: Vec::new(),
            suggestion: None,
            record: f64::NEG_INFINITY,
            moves: 0,
            run: Run::default(),
            random: random(task.options.seed, 1),
            fitting: Vec::new(),
            gains: Vec::new(),
            costs: Vec::new(),
        }
    }

    pub(super) fn heed(&mut self, advice: Advice) {
        if let Some(mut items) = advice.items {
            items.truncate(self.widest);
            self.pool = items;
        }
        if let Some(set) = advice.rounded.set {
            self.suggestion = Some(set);
        }
    }

    /// Searches until its work in all has reached `work`.
    pub(super) fn run(&mut self, work: u64, best: &mut Best) {
        if best.merit - 1e-9 * best.merit.abs() > self.record {
            (self.run.left, self.suggestion) = (0, None);
        }
        // Running totals drift, so what looks best is scored afresh before anyone relies on it.
        let mut seeming = best.clone();
        while self.selection.work() < work && !self.task.is_halted() && !self.task.is_out_of_time() {
            if self.run.left == 0 {
                let suggestion = self.suggestion.take().filter(|_| self.random.random_bool(0.5));
                let Some(start) = suggestion.as_ref().or(seeming.set.as_ref()) else { return };
                self.start_run(start);
            }
            self.make_move(&mut seeming);
        }
        if let Some(set) = seeming.set.filter(|_| seeming.merit > best.merit) {
            let fresh = self.task.select(&set);
            best.offer(&fresh);
            self.selection.charge(fresh.work() as usize);
        }
        self.record = best.merit;
    }

    fn start_run(&mut self, set: &[usize]) {
        let mut wanted = set.to_vec();
        wanted.sort_unstable();
        let picks = self.selection.picks().to_vec();
        picks
            .iter()
            .filter(|item| wanted.binary_search(item).is_err())
            .for_each(|&item| self.selection.remove(item));
        for &item in set {
            if !self.selection.contains(item) {
                self.selection.add(item);
            }
        }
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
        let mut heat = 0.0;
        // A run that is short for the size of the set could not repair what the heat breaks.
        if length >= 10 * set.len() as u64 {
            let picks = self.selection.picks().to_vec();
            let is_budget = matches!(self.task.aim, Aim::Budget(_));
            let side = if is_budget { &mut self.selection.objective } else { &mut self.selection.cost };
            let typical = picks.iter().map(|&item| side.loss(item)).sum::<f64>() / picks.len().max(1) as f64;
            heat = HEAT * typical * 4_f64.powf(self.random.random_range(-1.0..1.0));
        }
        self.run = Run { length, left: length, heat };
    }

    fn make_move(&mut self, best: &mut Best) {
        let (before, totals) = (self.selection.merit(), self.selection.totals());
        self.flips.clear();
        self.held.clear();
        self.kick();
        match self.task.aim {
            Aim::Budget(_) => self.repair_budget(self.task.aim.ceiling()),
            Aim::Target(target) => self.repair_target(target),
        }
        best.offer(&self.selection);
        let heat = self.run.heat * self.run.left as f64 / self.run.length as f64;
        let threshold = before + heat * (1.0 - self.random.random::<f64>()).ln();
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

    fn flip_and_hold(&mut self, item: usize) {
        self.flip(item);
        self.held.push(item);
    }

    fn kick(&mut self) {
        let adding = self.random.random_bool(0.5);
        for _ in 0..self.random.random_range(1..=2) {
            let picks = self.selection.picks();
            if adding && !self.outside.is_empty() {
                let entrant = |_| {
                    let item = self.outside[self.random.random_range(0..self.outside.len())];
                    (self.selection.objective.gain(item) / self.selection.cost.gain(item).max(TRACE), item)
                };
                let winner = (0..TOURNAMENT).map(entrant).max_by(|a, b| a.0.total_cmp(&b.0));
                winner.into_iter().for_each(|(_, item)| self.flip_and_hold(item));
            } else if !picks.is_empty() {
                let item = picks[self.random.random_range(0..picks.len())];
                self.flip_and_hold(item);
            }
        }
    }

    fn repair_budget(&mut self, ceiling: f64) {
        while self.selection.cost.total() > ceiling || self.selection.overfills_a_group() {
            let Some(item) = self.next_to_drop(f64::INFINITY) else { return };
            self.flip_and_hold(item);
        }
        while let Some(item) = self.next_to_add(ceiling - self.selection.cost.total(), f64::INFINITY) {
            self.flip(item);
        }
    }

    fn repair_target(&mut self, target: f64) {
        while self.selection.overfills_a_group() {
            let Some(item) = self.next_to_drop(f64::INFINITY) else { return };
            self.flip_and_hold(item);
        }
        if self.selection.is_feasible() {
            self.drop_spare(target);
            if self.random.random_bool(0.5)
                && let Some(item) = self.next_to_drop(f64::INFINITY)
            {
                self.flip_and_hold(item);
            }
        }
        while !self.selection.is_feasible() {
            let Some(item) = self.next_to_add(f64::INFINITY, target - self.selection.objective.total())
            else {
                return;
            };
            self.flip(item);
        }
        self.drop_spare(target);
    }

    fn drop_spare(&mut self, target: f64) {
        while let Some(item) = self.next_to_drop(self.selection.objective.total() - floor(target)) {
            self.flip_and_hold(item);
        }
    }

    /// The pick that loses the least for what it saves, among those that lose at most `most_loss`.
    fn next_to_drop(&mut self, most_loss: f64) -> Option<usize> {
        let selection = &mut self.selection;
        let (crowded, count) = (selection.overfills_a_group(), selection.picks().len());
        // In a large set, a stretch of the picks stands for them all.
        let first = if count > STRETCH { self.random.random_range(0..count) } else { 0 };
        let (mut worst, mut looked): (Option<(f64, f64, usize)>, _) = (None, 0);
        for at in (first..count).chain(0..first) {
            let item = selection.picks()[at];
            if self.held.contains(&item) || !selection.can_spare(item) || (crowded && !selection.crowds(item))
            {
                continue;
            }
            let loss = selection.objective.loss(item);
            if loss <= most_loss {
                let (loss, saving) = (loss.max(TRACE), selection.cost.loss(item));
                if worst.is_none_or(|(least, for_saving, _)| loss * for_saving < least * saving) {
                    worst = Some((loss, saving, item));
                }
            }
            looked += 1;
            if looked >= STRETCH {
                break;
            }
        }
        selection.charge(10 * looked);
        worst.map(|worst| worst.2)
    }

    /// The item with the best ratio among those that cost at most `room`; or, if that would leave no
    /// room for another, the one with the most gain. Groups short of their least come first.
    fn next_to_add(&mut self, room: f64, most_gain: f64) -> Option<usize> {
        let Self { selection, outside, fitting, gains, costs, held, .. } = self;
        let short = selection.underfills_a_group();
        selection.cost.gains(outside, costs);
        fitting.clear();
        for (at, &item) in outside.iter().enumerate() {
            if costs[at] <= room && if short { selection.needs(item) } else { selection.has_room(item) } {
                costs[fitting.len()] = costs[at];
                fitting.push(item);
            }
        }
        selection.objective.gains(fitting, gains);
        selection.charge(outside.len() + 2 * fitting.len());
        let (mut thriftiest, mut richest, mut cheapest) = ((0.0, 1.0, None), (0.0, None), f64::INFINITY);
        for ((&item, &gain), &cost) in fitting.iter().zip(gains.iter()).zip(costs.iter()) {
            let gain = if short { gain.min(most_gain).max(TRACE) } else { gain.min(most_gain) };
            if gain * thriftiest.1 > thriftiest.0 * cost && !held.contains(&item) {
                thriftiest = (gain, cost, Some(item));
            }
            if gain > richest.0 && !held.contains(&item) {
                richest = (gain, Some(item));
            }
            cheapest = cheapest.min(cost);
        }
        if thriftiest.1 + cheapest > room { richest.1 } else { thriftiest.2 }
    }
}
