//! Best-first branch and bound (Land and Doig, 1960) on the Lagrangian bound. It can pause after any
//! step with a true bound.

mod branching;
mod dominance;
mod node;

use std::collections::BinaryHeap;
use std::time::Instant;

pub(super) use dominance::undominated;
use node::Node;

use super::Phase;
use super::greedy::complete;
use super::incumbent::Incumbent;
use super::lagrangian::{Subproblem, Volume};
use super::params::tree::{LEAST_STEP, NODE_REVIEW, ROOT_REVIEW, ROUND_UP};
use super::task::Task;
use crate::relaxation::Scope;

/// What the tree has learnt that local search can use.
#[derive(Debug, Default)]
pub(super) struct Hints {
    /// The items that a better set may hold, the most promising first.
    pub(super) items: Option<Vec<usize>>,
    /// The best set from rounding a relaxation, since hints were last taken.
    pub(super) rounded: Incumbent,
}

pub(super) struct Tree<'t> {
    task: &'t Task<'t>,
    volume: Volume<'t>,
    open: BinaryHeap<Node>,
    /// Nodes to take before any in `open`, last first.
    stack: Vec<Node>,
    bytes: usize,
    /// The node whose bound is being tightened.
    active: Option<Node>,
    /// The highest bound of all that has been pruned.
    pruned: f64,
    nodes: u64,
    work: u64,
    hints: Hints,
    /// The bound at the last review of the node's progress.
    mark: f64,
}

impl<'t> Tree<'t> {
    pub(super) fn new(task: &'t Task<'t>, candidates: &[usize], best: &Incumbent, work: u64) -> Self {
        let forced = task.problem.included();
        let subproblem = Subproblem { live: [forced, candidates].concat(), included: forced.len() };
        let set = best.set.as_deref().unwrap_or(forced);
        let volume = Volume::new(task, &Scope { items: &subproblem.live, set, work });
        let root = Node {
            bound: best.bound,
            number: 0,
            depth: 0,
            subproblem,
            multipliers: volume.multipliers[..].into(),
            step_size: volume.step_size,
        };
        Self {
            task,
            volume,
            open: BinaryHeap::new(),
            stack: vec![root],
            bytes: 0,
            active: None,
            pruned: f64::NEG_INFINITY,
            nodes: 0,
            work: 0,
            hints: Hints::default(),
            mark: f64::INFINITY,
        }
    }

    /// No set has more merit than this, or than the best that the tree was shown.
    pub(super) fn bound(&self) -> f64 {
        let waiting = self.open.peek().into_iter().chain(&self.stack).chain(&self.active);
        waiting.map(|node| node.bound).fold(self.pruned, f64::max)
    }

    /// Whether every node has been pruned.
    pub(super) fn is_finished(&self) -> bool {
        self.open.is_empty() && self.stack.is_empty() && self.active.is_none()
    }

    pub(super) fn take_hints(&mut self) -> Hints {
        std::mem::take(&mut self.hints)
    }

    /// Searches until its work in all has reached `work`, or nothing is left.
    pub(super) fn run(&mut self, work: u64, best: &mut Incumbent) {
        let (phase, since, before) = (self.phase(), Instant::now(), self.work);
        while self.work < work && self.task.cut_short().is_none() {
            if let Some(node) = self.active.take() {
                self.descend(node, best);
            } else if let Some(node) = self.stack.pop() {
                self.enter(node, best);
            } else if let Some(node) = self.open.pop() {
                self.bytes -= node.bytes();
                self.enter(node, best);
            } else {
                break;
            }
        }
        self.task.recorder.spend(phase, since, self.work - before);
    }

    /// Whether it is still at the root, or has branched.
    pub(super) fn phase(&self) -> Phase {
        if self.nodes == 0 { Phase::Lagrangian } else { Phase::BranchAndBound }
    }

    /// Whether a subproblem with this bound holds nothing better than `best`. If so, its bound is kept.
    fn prune(&mut self, bound: f64, best: &Incumbent) -> bool {
        let bound = self.volume.bounder.round(bound);
        if best.prunes(bound) {
            self.pruned = self.pruned.max(bound);
        }
        best.prunes(bound)
    }

    /// Scores the node's included items, drops the free ones that cannot help, and starts to bound it.
    fn enter(&mut self, mut node: Node, best: &mut Incumbent) {
        if self.prune(node.bound, best) {
            return;
        }
        if !node.is_root() {
            self.task.recorder.count_node();
        }
        let (task, subproblem) = (self.task, &mut node.subproblem);
        let mut selection = task.select(subproblem.included());
        best.offer(&mut selection);
        let error = task.error.total();
        if selection.is_feasible_within(error) {
            self.pruned =
                self.pruned.max(task.aim.merit(selection.objective.total() + error, selection.cost.total()));
        }
        let (mut gains, mut costs) = (Vec::new(), Vec::new());
        selection.objective.gains(subproblem.free(), &mut gains);
        selection.cost.gains(subproblem.free(), &mut costs);
        self.work += selection.work() + 4 * self.volume.multipliers.len() as u64 + 20 * gains.len() as u64;

        let spent = selection.cost.total();
        let ceiling = best.cost_cutoff(task.aim);
        let mut kept = 0;
        for at in 0..gains.len() {
            let item = subproblem.free()[at];
            // An item without gain can be left out of any set, unless a lower limit needs it.
            if spent + costs[at] <= ceiling
                && selection.has_room(item)
                && (gains[at] > 0.0 || task.error.arithmetic > 0.0 || selection.needs(item))
            {
                (subproblem.live[subproblem.included + kept], gains[kept], costs[kept]) =
                    (item, gains[at], costs[at]);
                kept += 1;
            }
        }
        subproblem.live.truncate(subproblem.included + kept);
        if kept == 0 || selection.is_over() {
            return;
        }
        self.volume.multipliers.copy_from_slice(&node.multipliers);
        self.volume.step_size = node.step_size.max(LEAST_STEP);
        let bound = self.volume.enter(subproblem, &selection, &gains, &costs);
        node.bound = node.bound.min(self.volume.bounder.round(bound));
        if !self.prune(node.bound, best) {
            self.active = Some(node);
        }
    }

    /// Takes one step of the volume algorithm, and reviews the node when that is due.
    fn descend(&mut self, mut node: Node, best: &mut Incumbent) {
        self.work += self.volume.step(&node.subproblem);
        node.bound = node.bound.min(self.volume.bounder.round(self.volume.bound));
        if self.volume.steps == 1 {
            self.mark = self.volume.bound;
        }
        let (period, least_progress) = if node.depth == 0 { ROOT_REVIEW } else { NODE_REVIEW };
        if self.prune(node.bound, best) {
            return;
        } else if self.volume.can_move() && !self.volume.steps.is_multiple_of(period) {
            self.active = Some(node);
            return;
        }

        let Volume { bound, reduced, bounder, .. } = &self.volume;
        let progress = std::mem::replace(&mut self.mark, *bound) - bound;
        let pays = progress > least_progress * (bound - best.merit).min(bound.abs());
        // Once a good part of the root can be fixed, the steps are cheaper without it.
        let fixable =
            reduced.iter().filter(|reduced| bounder.round(bound - reduced.abs()) <= best.merit).count();
        let shrinks = node.is_root() && 3 * fixable > reduced.len();
        if node.is_root() {
            self.rank_items(&node.subproblem);
        }
        if node.is_root() || !pays {
            self.round(&node.subproblem, best);
        }
        if pays && !shrinks {
            self.active = Some(node);
        } else {
            self.split(node, best, shrinks);
        }
    }

    /// Builds a set from the items that the relaxation favours.
    fn round(&mut self, subproblem: &Subproblem, best: &mut Incumbent) {
        let shares = &self.volume.shares;
        let mut favoured: Vec<usize> =
            subproblem.free().iter().copied().filter(|&item| shares[item] >= ROUND_UP).collect();
        favoured.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
        let mut selection = complete(self.task.select(subproblem.included()), &favoured, subproblem.free());
        if selection.is_feasible() {
            self.hints.rounded.take(selection.members(), selection.merit());
        }
        best.offer(&mut selection);
        self.work += selection.work();
    }

    fn rank_items(&mut self, subproblem: &Subproblem) {
        let mut ranked: Vec<(f64, usize)> =
            self.volume.reduced.iter().copied().zip(subproblem.free().iter().copied()).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.work += 50 * ranked.len() as u64;
        let included = subproblem.included()[self.task.problem.included().len()..].iter().copied();
        self.hints.items = Some(included.chain(ranked.into_iter().map(|(_, item)| item)).collect());
    }
}
