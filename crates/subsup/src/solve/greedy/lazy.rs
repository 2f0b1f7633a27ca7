//! The ratio rule with lazy evaluation (Minoux, 1978): it picks exactly what the plain loop picks.
//!
//! Gains only fall and marginal costs only rise, so an item's last known ratio is an upper bound.
//! Only the item with the highest is evaluated again, cheapest test first: its marginal cost, a quick
//! bound on its gain if the objective has one, and then the gain.
//!
//! A coordination cost lowers every ratio at every step, which would send the whole heap through that
//! refresh each time. So after such a rise, items wait in *classes* of nearly equal own cost, each
//! ordered by gain, which the rise does not change. An item returns to the heap only once its class's
//! best gain over its least cost beats the top of the heap.

use std::collections::{BTreeMap, BinaryHeap};

use super::picker::{Caps, Pick, Picker, Rank};
use super::queue::Queue;
use crate::solve::params::greedy::{BULK, LARGEST_BATCH, QUEUE_WORK};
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

struct CostClass {
    least_cost: f64,
    /// Ranked by gain alone.
    items: BinaryHeap<Rank>,
}

pub(super) struct Lazy {
    seen: Vec<Seen>,
    heap: Queue,
    /// Keyed by the leading bits of the own cost, so that a class spans under 2% of cost.
    classes: BTreeMap<u32, CostClass>,
    /// For each class, a rank that none of its items beats.
    fronts: BinaryHeap<(Rank, u32)>,
    /// The part of the marginal cost that all items share.
    shared: f64,
    /// If false, items rank by gain alone.
    by_ratio: bool,
    /// How many items have been found not to fit since all were last checked.
    misfits: usize,
    /// Whether marginal costs never change.
    is_linear: bool,
    /// Whether the objective may have quick bounds on gains.
    has_bounds: bool,
    /// The low byte of the step at which each item was last bounded. A false match only costs a gain.
    bound_steps: Vec<u8>,
    /// The new ranks of a batch, before they go back on the heap.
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
            heap: Queue::default(),
            classes: BTreeMap::new(),
            fronts: BinaryHeap::new(),
            shared,
            by_ratio,
            misfits: 0,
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
        lazy.heap = useful.map(|&item| lazy.rank(item, f64::INFINITY)).collect();
        selection.charge(20 * candidates.len());
        lazy
    }

    fn rank(&self, item: usize, most_gain: f64) -> Rank {
        let Seen { gain, own_cost, .. } = self.seen[item];
        Rank::new(item, gain.min(most_gain), if self.by_ratio { own_cost + self.shared } else { 1.0 })
    }

    fn front(&self, key: u32) -> Option<(Rank, u32)> {
        let class = self.classes.get(&key)?;
        let item = class.items.peek()?.item();
        Some((Rank::new(item, self.seen[item].gain, class.least_cost + self.shared), key))
    }

    /// Moves all items to their classes, after a rise in the shared cost.
    fn classify(&mut self) {
        for item in self.heap.drain().map(Rank::item) {
            let Seen { gain, own_cost, .. } = self.seen[item];
            let empty = || CostClass { least_cost: own_cost, items: BinaryHeap::new() };
            let class = self.classes.entry((own_cost.to_bits() >> 46) as u32).or_insert_with(empty);
            class.least_cost = class.least_cost.min(own_cost);
            class.items.push(Rank::new(item, gain, 0.0));
        }
        self.fronts = self.classes.keys().filter_map(|&key| self.front(key)).collect();
    }

    /// Takes items out of the classes until none there can beat the top of the heap, and returns that.
    fn top(&mut self) -> Option<Rank> {
        while let Some(&(front, key)) = self.fronts.peek().filter(|front| Some(&front.0) > self.heap.peek()) {
            self.fronts.pop();
            self.classes.get_mut(&key)?.items.pop();
            self.heap.push(self.rank(front.item(), f64::INFINITY));
            self.fronts.extend(self.front(key));
        }
        self.heap.peek().copied()
    }

    /// Drops all items that no longer fit, in one pass instead of one trip through the heap each.
    fn purge(&mut self, selection: &mut Selection<'_>, ceiling: f64) {
        let waiting = std::mem::take(&mut self.classes).into_values().flat_map(|class| class.items);
        let items: Vec<usize> = self.heap.drain().chain(waiting).map(Rank::item).collect();
        self.fronts.clear();
        selection.cost.gains(&items, &mut self.numbers);
        let spent = selection.cost.total();
        let fitting = items
            .iter()
            .zip(&self.numbers)
            .filter(|&(&item, cost)| spent + cost <= ceiling && selection.has_room(item));
        self.heap = fitting.map(|(&item, _)| self.rank(item, f64::INFINITY)).collect();
        self.misfits = 0;
        selection.charge(10 * items.len());
    }

    fn refresh_batch(&mut self, selection: &mut Selection<'_>, step: u32, most_gain: f64) {
        if self.has_bounds {
            let mut unbounded = std::mem::take(&mut self.batch);
            unbounded.retain(|&item| {
                let is_bounded = std::mem::replace(&mut self.bound_steps[item], step as u8) == step as u8;
                self.batch.extend(is_bounded.then_some(item));
                !is_bounded
            });
            self.has_bounds = selection.objective.gain_bounds(&unbounded, &mut self.numbers);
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
            self.lowered.iter().for_each(|&rank| self.heap.push(rank));
        }
        selection.objective.gains(&self.batch, &mut self.numbers);
        for (&item, &gain) in self.batch.iter().zip(&self.numbers) {
            (self.seen[item].gain, self.seen[item].gain_step) = (gain, step);
            if gain > 0.0 {
                let rank = self.rank(item, most_gain);
                self.heap.push(rank);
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
        if std::mem::replace(&mut self.shared, shared) != shared && self.by_ratio {
            selection.charge(QUEUE_WORK * (self.heap.len() / 2 + self.classes.len()));
            self.classify();
        }
        // Where only gains change, an item above the best fresh one needs a new gain and no other check.
        let is_plain = self.is_linear && caps == Caps::NONE && !selection.is_constrained();
        self.best_fresh = None;
        let (mut refreshed, least_batch) = (0, selection.objective.least_batch());
        loop {
            // Batches grow with the work already done in this step, so that little of it is wasted.
            let full = (refreshed / 4).clamp(least_batch, LARGEST_BATCH);
            if is_plain && self.batch.is_empty() && full >= BULK {
                self.heap.pop_buckets(self.best_fresh, 2 * full, &mut self.batch);
                if !self.batch.is_empty() && !selection.task.is_halted() {
                    selection.charge(QUEUE_WORK / 2 * self.batch.len());
                    refreshed += self.batch.len();
                    self.refresh_batch(selection, step, caps.most_gain);
                    continue;
                }
            }
            let top =
                self.top().filter(|top| self.batch.is_empty() || self.seen[top.item()].gain_step != step);
            let Some(top) = top.filter(|_| self.batch.len() < full) else {
                if self.batch.is_empty() || selection.task.is_halted() {
                    return None;
                }
                refreshed += self.batch.len();
                self.refresh_batch(selection, step, caps.most_gain);
                continue;
            };
            self.heap.pop();
            selection.charge(QUEUE_WORK);
            let item = top.item();
            if !self.is_linear && self.seen[item].cost_step != step {
                selection.cost.own_gains(&[item], &mut self.numbers);
                (self.seen[item].own_cost, self.seen[item].cost_step) = (self.numbers[0], step);
            }
            let has_fallen = !self.is_linear || caps.most_gain < f64::INFINITY;
            let rank = if has_fallen { self.rank(item, caps.most_gain) } else { top };
            let cost = self.seen[item].own_cost + self.shared;
            if selection.cost.total() + cost > caps.ceiling || !selection.has_room(item) {
                self.misfits += 1;
                if self.misfits > 64 + self.seen.len() / 64 {
                    self.purge(selection, caps.ceiling);
                }
            } else if rank < top && Some(rank) < self.top() {
                self.heap.push(rank);
            } else if self.seen[item].gain_step != step {
                self.batch.push(item);
            } else {
                return Some(Pick { item, cost });
            }
        }
    }

    fn known_gain(&self, item: usize) -> Option<f64> {
        Some(self.seen[item].gain)
    }
}
