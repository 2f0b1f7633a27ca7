//! The ratio rule with lazy evaluation (Minoux, 1978): it picks exactly what the plain loop picks.
//!
//! Gains only fall and marginal costs only rise, so an item's last known ratio is an upper bound.
//! Only the item with the highest is evaluated again, cheapest test first: its marginal cost, a quick
//! bound on its gain if the objective has one, and then the gain.
//!
//! Two things would send most items through that refresh at every step. A compounding cost lowers every
//! ratio, so items wait outside the queue until they may beat its top: in [`Classes`] after a rise that all
//! share, and in a [`CostTree`] once trips through the queue have wasted about the work of building it. And
//! identical items lose gain together, so once many gains have tied, [`Twins`] wait in chains.

use super::classes::Classes;
use super::cost_tree::CostTree;
use super::picker::{Caps, Pick, Picker, Rank};
use super::queue::Queue;
use super::twins::{Ties, Twins};
use crate::solve::params::greedy::{
    BOUND_AGE, BULK, CLASS_WASTE, LARGEST_BATCH, QUEUE_WASTE, QUEUE_WORK, TREE_TRIP,
};
use crate::solve::selection::Selection;

/// What was last seen of an item, and at which size of the set.
#[derive(Clone, Copy, Default)]
struct Seen {
    gain: f64,
    /// The marginal cost, less the part that all items share.
    own_cost: f64,
    gain_step: u32,
    cost_step: u32,
}

/// Lazy greedy. Each item that is left is in the queue, in a class, in the tree, or behind a twin.
pub(super) struct Lazy {
    seen: Vec<Seen>,
    queue: Queue,
    classes: Classes,
    tree: CostTree,
    /// The trips through the queue that the tree would have saved.
    wasted: usize,
    twins: Twins,
    ties: Ties,
    /// The part of the marginal cost that all items share.
    shared: f64,
    /// If false, items rank by gain alone.
    by_ratio: bool,
    /// How many items have been found not to fit, and the number at which all are next checked.
    misfits: usize,
    next_purge: usize,
    /// Whether marginal costs never change.
    is_linear: bool,
    /// Whether the objective may have quick bounds on gains.
    has_bounds: bool,
    /// The low byte of the step at which each item was last bounded. A false match only costs a gain.
    bound_steps: Vec<u8>,
    /// The new ranks of a batch, before they go back on the queue.
    lowered: Vec<Rank>,
    /// The best rank with a gain from this step.
    best_fresh: Option<Rank>,
    batch: Vec<usize>,
    numbers: Vec<f64>,
}

impl Lazy {
    pub(super) fn new(selection: &mut Selection<'_>, candidates: &[usize], by_ratio: bool) -> Self {
        let step = selection.members().len() as u32;
        let (mut gains, mut costs) = (Vec::new(), Vec::new());
        selection.objective.gains(candidates, &mut gains);
        let shared = selection.cost.own_gains(candidates, &mut costs);
        let mut lazy = Self {
            seen: vec![Seen::default(); selection.task.problem.items()],
            queue: Queue::default(),
            classes: Classes::default(),
            tree: CostTree::default(),
            wasted: 0,
            twins: Twins::default(),
            ties: Ties::new(candidates.len()),
            shared,
            by_ratio,
            misfits: 0,
            next_purge: 64 + candidates.len() / 64,
            is_linear: selection.task.problem.cost().is_linear(),
            has_bounds: true,
            bound_steps: vec![step as u8; selection.task.problem.items()],
            lowered: Vec::new(),
            best_fresh: None,
            batch: Vec::new(),
            numbers: Vec::new(),
        };
        for ((&item, gain), own_cost) in candidates.iter().zip(gains).zip(costs) {
            lazy.seen[item] = Seen { gain, own_cost, gain_step: step, cost_step: step };
        }
        let useful = candidates.iter().filter(|&&item| lazy.seen[item].gain > 0.0);
        lazy.queue = useful.map(|&item| lazy.rank(item, f64::INFINITY)).collect();
        selection.charge(20 * candidates.len());
        lazy
    }

    fn rank(&self, item: usize, most_gain: f64) -> Rank {
        let Seen { gain, own_cost, .. } = self.seen[item];
        Rank::new(item, gain.min(most_gain), if self.by_ratio { own_cost + self.shared } else { 1.0 })
    }

    /// Moves items from the queue to the classes or the cost tree, where rising costs make that pay.
    fn set_aside(&mut self, selection: &mut Selection<'_>, shared_has_risen: bool) {
        let with_seen = |rank: Rank| (rank, self.seen[rank.item()].gain, self.seen[rank.item()].own_cost);
        if self.wasted as f64
            > QUEUE_WASTE * self.queue.len() as f64 + CLASS_WASTE * self.classes.len() as f64
        {
            let (ranked, classified) = (self.queue.drain(), self.classes.drain());
            let mut tree = std::mem::take(&mut self.tree);
            tree.extend(
                selection,
                ranked.chain(classified.map(|item| self.rank(item, f64::INFINITY))).map(with_seen),
            );
            (self.tree, self.wasted) = (tree, 0);
        } else if shared_has_risen && self.by_ratio && self.tree.is_empty() {
            let moved = self.queue.len();
            let classes = self.classes.extend(self.queue.drain().map(with_seen), self.shared);
            selection.charge(QUEUE_WORK * (moved / 2 + classes));
        }
    }

    /// Takes back waiting items until none of them can beat the top of the queue, and returns that.
    #[inline]
    fn top(&mut self, selection: &mut Selection<'_>) -> Option<Rank> {
        while let Some(item) = self.classes.take(self.queue.peek(), self.shared) {
            self.queue.push(self.rank(item, f64::INFINITY));
            self.wasted += 1;
        }
        while let Some(item) = self.tree.take(self.queue.peek(), selection, self.shared) {
            self.refresh_cost(selection, item);
            self.queue.push(self.rank(item, f64::INFINITY));
        }
        self.queue.peek().copied()
    }

    /// Takes out all items that are ranked or set aside.
    fn drain(&mut self) -> Vec<usize> {
        let mut items = self.queue.drain().map(Rank::item).chain(self.classes.drain()).collect();
        self.tree.drain(&mut items);
        items
    }

    /// Puts all but the first of identical items into chains.
    fn chain_twins(&mut self, selection: &mut Selection<'_>) {
        let mut items = self.drain();
        self.twins = Twins::find(selection, &mut items, self.by_ratio);
        self.queue = items.iter().map(|&item| self.rank(item, f64::INFINITY)).collect();
    }

    /// Ranks the next twin of an item that is gone for good.
    fn retire(&mut self, item: usize) {
        if let Some(twin) = self.twins.advance(item) {
            self.seen[twin].gain = self.seen[twin].gain.min(self.seen[item].gain);
            self.queue.push(self.rank(twin, f64::INFINITY));
        }
    }

    /// Drops all items that no longer fit, in one pass instead of one trip through the queue each.
    fn purge(&mut self, selection: &mut Selection<'_>, ceiling: f64) {
        let items = self.drain();
        selection.cost.gains(&items, &mut self.numbers);
        let (spent, mut misfits) = (selection.cost.total(), Vec::new());
        let fitting = items.iter().zip(&self.numbers).filter(|&(&item, cost)| {
            let fits = spent + cost <= ceiling && selection.has_room(item);
            misfits.extend((!fits).then_some(item));
            fits
        });
        self.queue = fitting.map(|(&item, _)| self.rank(item, f64::INFINITY)).collect();
        misfits.into_iter().for_each(|item| self.retire(item));
        // Under group limits items fall out a few at a time, and frequent passes would not pay.
        self.next_purge *= 3;
        selection.charge(10 * items.len());
    }

    fn refresh_cost(&mut self, selection: &mut Selection<'_>, item: usize) {
        let (seen, step) = (&mut self.seen[item], selection.members().len() as u32);
        if !self.is_linear && seen.cost_step != step {
            selection.cost.own_gains(&[item], &mut self.numbers);
            (seen.own_cost, seen.cost_step) = (self.numbers[0], step);
        }
    }

    fn refresh_batch(&mut self, selection: &mut Selection<'_>, step: u32, most_gain: f64) {
        self.wasted = self.wasted.saturating_sub(TREE_TRIP * self.batch.len());
        if self.has_bounds {
            let mut unbounded = std::mem::take(&mut self.batch);
            unbounded.retain(|&item| {
                let is_bounded = std::mem::replace(&mut self.bound_steps[item], step as u8) == step as u8;
                let needs_gain = is_bounded || step - self.seen[item].gain_step < step / BOUND_AGE;
                self.batch.extend(needs_gain.then_some(item));
                !needs_gain
            });
            self.numbers.clear();
            self.has_bounds =
                unbounded.is_empty() || selection.objective.gain_bounds(&unbounded, &mut self.numbers);
            if self.has_bounds {
                self.ties.note(&unbounded, &self.numbers);
            }
            // The ranks come first, in a loop short enough for its cache misses to overlap.
            self.lowered.clear();
            for (&item, &bound) in unbounded.iter().zip(&self.numbers) {
                let seen = &mut self.seen[item];
                if self.has_bounds && bound < seen.gain {
                    seen.gain = bound;
                    self.lowered.push(self.rank(item, most_gain));
                } else {
                    self.batch.push(item);
                }
            }
            self.lowered.iter().for_each(|&rank| self.queue.push(rank));
        }
        selection.objective.gains(&self.batch, &mut self.numbers);
        self.ties.note(&self.batch, &self.numbers);
        for (&item, &gain) in self.batch.iter().zip(&self.numbers) {
            (self.seen[item].gain, self.seen[item].gain_step) = (gain, step);
            if gain > 0.0 {
                let rank = self.rank(item, most_gain);
                self.queue.push(rank);
                self.best_fresh = self.best_fresh.max(Some(rank));
            }
        }
        self.batch.clear();
    }
}

impl Picker for Lazy {
    fn next(&mut self, selection: &mut Selection<'_>, caps: Caps) -> Option<Pick> {
        let step = selection.members().len() as u32;
        let shared = selection.cost.own_gains(&[], &mut self.numbers);
        let shared_has_risen = std::mem::replace(&mut self.shared, shared) != shared;
        if self.ties.indicate_twins(selection) {
            self.chain_twins(selection);
        }
        self.set_aside(selection, shared_has_risen);
        // Where only gains change, an item above the best fresh one needs a new gain and no other check.
        let is_plain = self.is_linear && caps.ceiling == f64::INFINITY && !selection.is_constrained();
        self.best_fresh = None;
        let (mut refreshed, least_batch) = (0, selection.objective.least_batch());
        loop {
            // Batches grow with the work already done in this step, so that little of it is wasted.
            let full = (refreshed / 4).clamp(least_batch, LARGEST_BATCH);
            let is_capped = |best: Rank| self.seen[best.item()].gain >= caps.most_gain;
            if is_plain && self.batch.is_empty() && full >= BULK && !self.best_fresh.is_some_and(is_capped) {
                self.queue.pop_buckets(self.best_fresh, 2 * full, &mut self.batch);
                if !self.batch.is_empty() && !selection.task.is_halted() {
                    selection.charge(QUEUE_WORK / 2 * self.batch.len());
                    refreshed += self.batch.len();
                    self.refresh_batch(selection, step, caps.most_gain);
                    continue;
                }
            }
            let top = self
                .top(selection)
                .filter(|top| self.batch.is_empty() || self.seen[top.item()].gain_step != step);
            let Some(top) = top.filter(|_| self.batch.len() < full) else {
                if self.batch.is_empty() || selection.task.is_halted() {
                    return None;
                }
                refreshed += self.batch.len();
                self.refresh_batch(selection, step, caps.most_gain);
                continue;
            };
            self.queue.pop();
            selection.charge(QUEUE_WORK);
            let item = top.item();
            self.refresh_cost(selection, item);
            let has_fallen = !self.is_linear || caps.most_gain < f64::INFINITY;
            let rank = if has_fallen { self.rank(item, caps.most_gain) } else { top };
            let cost = self.seen[item].own_cost + self.shared;
            if selection.cost.total() + cost > caps.ceiling || !selection.has_room(item) {
                self.retire(item);
                self.misfits += 1;
                if self.misfits > self.next_purge {
                    self.purge(selection, caps.ceiling);
                }
            } else if rank < top && Some(rank) < self.top(selection) {
                self.wasted += usize::from(self.by_ratio && !self.is_linear);
                self.queue.push(rank);
            } else if self.seen[item].gain_step != step {
                self.batch.push(item);
            } else {
                self.retire(item);
                return Some(Pick { item, cost });
            }
        }
    }

    fn known_gain(&self, item: usize) -> Option<f64> {
        Some(self.seen[item].gain.min(self.seen[self.twins.leader(item)].gain))
    }
}
