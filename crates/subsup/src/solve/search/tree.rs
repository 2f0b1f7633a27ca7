//! Best-first branch and bound, which can pause after any step with a true bound.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::Best;
use super::descent::{Descent, Region};
use crate::numeric::CLOSED_GAP;
use crate::solve::greedy::complete;
use crate::solve::task::Task;

/// Past this many bytes of open nodes, the search goes depth first, which opens no more.
const MOST_BYTES: usize = 400 << 20;

/// A descent is reviewed after so many steps, and goes on if they closed this share of its gap.
const ROOT_REVIEW: (usize, f64) = (60, 0.01);
const NODE_REVIEW: (usize, f64) = (24, 0.1);

/// A child's descent starts with at least this stride, however short its parent's had become.
const LEAST_STRIDE: f64 = 0.02;

/// A region that is yet to be searched.
struct Node {
    /// No set in the region has more merit.
    bound: f64,
    /// The order of creation, which settles ties in favour of the newest.
    number: u64,
    region: Region,
    /// Where the parent's descent ended.
    multipliers: Arc<[f64]>,
    stride: f64,
}

impl Node {
    fn is_root(&self) -> bool {
        self.number == 0
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.region.live[..]) + size_of_val(&self.multipliers[..]) / 2
    }
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bound.total_cmp(&other.bound).then(self.number.cmp(&other.number))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}

/// What the tree has learnt that local search can use.
#[derive(Debug, Default)]
pub(super) struct Advice {
    /// The items that a better set may hold, the most promising first.
    pub(super) items: Option<Vec<usize>>,
    /// The best set from rounding a relaxation, since advice was last taken.
    pub(super) rounded: Best,
}

pub(super) struct Tree<'t> {
    task: &'t Task<'t>,
    descent: Descent<'t>,
    open: BinaryHeap<Node>,
    /// Nodes to take before any in `open`, last first.
    stack: Vec<Node>,
    bytes: usize,
    /// The node whose descent is under way.
    active: Option<Node>,
    /// The highest bound of all that has been discarded.
    discarded: f64,
    nodes: u64,
    work: u64,
    advice: Advice,
    /// The bound at the last look at the descent's progress.
    mark: f64,
}

impl<'t> Tree<'t> {
    pub(super) fn new(task: &'t Task<'t>, candidates: &[usize], best: &Best, bound: f64) -> Self {
        let forced = task.problem.included();
        let descent = Descent::new(task, best.set.as_deref().unwrap_or(forced));
        let region = Region { live: [forced, candidates].concat(), included: forced.len() };
        let root = Node {
            bound,
            number: 0,
            region,
            multipliers: descent.multipliers[..].into(),
            stride: descent.stride,
        };
        Self {
            task,
            descent,
            open: BinaryHeap::new(),
            stack: vec![root],
            bytes: 0,
            active: None,
            discarded: f64::NEG_INFINITY,
            nodes: 0,
            work: 0,
            advice: Advice::default(),
            mark: f64::INFINITY,
        }
    }

    /// No set has more merit than this, or than the best that the tree was shown.
    pub(super) fn bound(&self) -> f64 {
        let waiting = self.open.peek().into_iter().chain(&self.stack).chain(&self.active);
        waiting.map(|node| node.bound).fold(self.discarded, f64::max)
    }

    pub(super) fn advice(&mut self) -> Advice {
        std::mem::take(&mut self.advice)
    }

    /// Searches until its work in all has reached `work`, or nothing is left.
    pub(super) fn run(&mut self, work: u64, best: &mut Best) {
        while self.work < work && !self.task.is_halted() && !self.task.is_out_of_time() {
            if let Some(node) = self.active.take() {
                self.descend(node, best);
            } else if let Some(node) = self.stack.pop() {
                self.enter(node, best);
            } else if let Some(node) = self.open.pop() {
                self.bytes -= node.bytes();
                self.enter(node, best);
            } else {
                return;
            }
        }
    }

    /// Whether a region with this bound holds nothing better than `best`. If so it is given up.
    fn discards(&mut self, bound: f64, best: &Best) -> bool {
        let bound = self.descent.bounder.round(bound);
        let hopeless =
            bound <= best.merit || bound - best.merit <= 0.5 * CLOSED_GAP * bound.abs().min(best.merit.abs());
        if hopeless && bound < f64::INFINITY {
            self.discarded = self.discarded.max(bound);
        }
        hopeless && bound < f64::INFINITY
    }

    /// Scores the node's included items, drops the free ones that cannot help, and starts its descent.
    fn enter(&mut self, mut node: Node, best: &mut Best) {
        if self.discards(node.bound, best) {
            return;
        }
        let (task, region) = (self.task, &mut node.region);
        let mut selection = task.select(region.included());
        best.offer(&selection);
        if selection.is_feasible() {
            self.discarded = self.discarded.max(selection.merit());
        }
        let (mut gains, mut costs) = (Vec::new(), Vec::new());
        selection.objective.gains(region.free(), &mut gains);
        selection.cost.gains(region.free(), &mut costs);
        self.work += selection.work() + 4 * self.descent.multipliers.len() as u64 + 20 * gains.len() as u64;

        let spent = selection.cost.total();
        let ceiling = best.ceiling(task);
        let mut kept = 0;
        for at in 0..gains.len() {
            let item = region.free()[at];
            // An item without gain can be left out of any set, unless its group needs it.
            if spent + costs[at] <= ceiling
                && selection.has_room(item)
                && (gains[at] > 0.0 || selection.needs(item))
            {
                (region.live[region.included + kept], gains[kept], costs[kept]) =
                    (item, gains[at], costs[at]);
                kept += 1;
            }
        }
        region.live.truncate(region.included + kept);
        if kept == 0 || selection.overfills_a_group() {
            return;
        }
        self.descent.multipliers.copy_from_slice(&node.multipliers);
        self.descent.stride = node.stride.max(LEAST_STRIDE);
        let bound = self.descent.enter(region, &selection, &gains, &costs);
        node.bound = node.bound.min(self.descent.bounder.round(bound));
        if !self.discards(node.bound, best) {
            self.active = Some(node);
        }
    }

    /// Takes one step of the node's descent, and reviews it when that is due.
    fn descend(&mut self, mut node: Node, best: &mut Best) {
        self.work += self.descent.step(&node.region);
        node.bound = node.bound.min(self.descent.bounder.round(self.descent.bound));
        if self.descent.steps == 1 {
            self.mark = self.descent.bound;
        }
        let (period, least_progress) = if node.is_root() { ROOT_REVIEW } else { NODE_REVIEW };
        if self.discards(node.bound, best) {
            return;
        } else if self.descent.can_move() && !self.descent.steps.is_multiple_of(period) {
            self.active = Some(node);
            return;
        }

        let Descent { bound, reduced, bounder, .. } = &self.descent;
        let progress = std::mem::replace(&mut self.mark, *bound) - bound;
        let pays = progress > least_progress * (bound - best.merit).min(bound.abs());
        // Once a good part of the root can be fixed, its descent goes on faster without it.
        let fixable =
            reduced.iter().filter(|reduced| bounder.round(bound - reduced.abs()) <= best.merit).count();
        let shrinks = node.is_root() && 3 * fixable > reduced.len();
        if node.is_root() {
            self.advise(&node.region);
        }
        if node.is_root() || !pays {
            self.round(&node.region, best);
        }
        if pays && !shrinks {
            self.active = Some(node);
        } else {
            self.split(node, best, shrinks);
        }
    }

    /// Builds a set from the items that the relaxation favours.
    fn round(&mut self, region: &Region, best: &mut Best) {
        let shares = &self.descent.shares;
        let mut favoured: Vec<usize> =
            region.free().iter().copied().filter(|&item| shares[item] >= 0.4).collect();
        favoured.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
        let mut selection = complete(self.task.select(region.included()), &favoured, region.free());
        self.advice.rounded.offer(&selection);
        best.verify(&mut selection);
        self.work += selection.work();
    }

    fn advise(&mut self, region: &Region) {
        let mut ranked: Vec<(f64, usize)> =
            self.descent.reduced.iter().copied().zip(region.free().iter().copied()).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.work += 50 * ranked.len() as u64;
        let included = region.included()[self.task.problem.included().len()..].iter().copied();
        self.advice.items = Some(included.chain(ranked.into_iter().map(|(_, item)| item)).collect());
    }

    /// Fixes the items whose reduced profit rules one choice out, and branches on one of the rest, or
    /// takes up what is left `again`.
    fn split(&mut self, node: Node, best: &Best, again: bool) {
        let (mut included, mut free) = (node.region.included().to_vec(), Vec::new());
        for (at, &item) in node.region.free().iter().enumerate() {
            let reduced = self.descent.reduced[at];
            if !self.discards(self.descent.bound - reduced.abs(), best) {
                free.push((item, reduced));
            } else if reduced > 0.0 {
                included.push(item);
            }
        }
        self.work += 20 * node.region.live.len() as u64;
        let (multipliers, stride): (Arc<[f64]>, _) =
            (self.descent.multipliers[..].into(), self.descent.stride);
        let child = |number, bound: f64, more: &[usize], free: &[(usize, f64)]| {
            let live = included.iter().chain(more).copied().chain(free.iter().map(|entry| entry.0)).collect();
            let region = Region { live, included: included.len() + more.len() };
            Node { bound: bound.min(node.bound), number, region, multipliers: multipliers.clone(), stride }
        };
        let doubt = |at: &usize| self.descent.doubt(free[*at].0);
        let choice = (0..free.len()).max_by(|a, b| doubt(a).total_cmp(&doubt(b)));
        let Some(choice) = choice.filter(|_| !again) else {
            return self.stack.push(child(node.number, node.bound, &[], &free));
        };
        let (item, reduced) = free.remove(choice);
        for (more, loss) in [(&[][..], reduced.max(0.0)), (&[item][..], (-reduced).max(0.0))] {
            self.nodes += 1;
            let node = child(self.nodes, self.descent.bounder.round(self.descent.bound - loss), more, &free);
            if self.bytes < MOST_BYTES {
                self.bytes += node.bytes();
                self.open.push(node);
            } else {
                self.stack.push(node);
            }
        }
    }
}
