//! Best-first branch and bound (Land and Doig, 1960) on the Lagrangian bound. It can pause after any
//! step with a true bound.

mod branching;
mod diving;
mod dominance;
mod node;

use std::collections::BinaryHeap;
use std::time::Instant;

use diving::DiveStart;
pub(super) use dominance::undominated;
use node::Node;

use super::Phase;
use super::incumbent::Incumbent;
use super::lagrangian::{Subproblem, Volume};
use super::local_search::Hints;
use super::params::tree::{
    DIVE_REVIEW, DIVE_WORK, LEADING_DIVE_WORK, LEAST_STEP, MOST_GAIN_WORK, NODE_REVIEW, ROOT_REVIEW,
    ROOT_STEP_SIZE, ROOT_STEPS,
};
use super::task::Task;
use crate::numeric::{Random, random};
use crate::relaxation::Scope;

/// The search tree. Every set that may beat the incumbent is in an open, stacked or active node.
pub(super) struct Tree<'t> {
    task: &'t Task<'t>,
    volume: Volume<'t>,
    open: BinaryHeap<Node>,
    /// Nodes to take before any in `open`, last first.
    stack: Vec<Node>,
    /// The memory that `open` takes.
    bytes: usize,
    /// The node whose bound is being tightened.
    active: Option<Node>,
    /// The highest bound of all that has been pruned.
    pruned: f64,
    nodes: u64,
    work: u64,
    hints: Hints,
    /// The bound at the last review of the node's progress.
    reviewed_bound: f64,
    /// The set that the relaxation was made for.
    anchor: Vec<usize>,
    dive_start: Option<DiveStart>,
    /// The next node of the dive under way, and the work of all dives.
    dive: Option<Node>,
    dive_work: u64,
    /// Positive while dives have had less than their share of the work.
    dive_credit: f64,
    /// The merit of the best set that the tree itself has found.
    own_merit: f64,
    roundings: u64,
    random: Random,
}

impl<'t> Tree<'t> {
    /// The scope's items are the forced ones, and then the candidates.
    pub(super) fn new(task: &'t Task<'t>, scope: &Scope<'_>, bound: f64) -> Self {
        let subproblem = Subproblem { live: scope.items.to_vec(), included: task.problem.included().len() };
        let volume = Volume::new(task, scope);
        let (multipliers, step_size) = (volume.multipliers[..].into(), volume.step_size);
        Self {
            task,
            volume,
            open: BinaryHeap::new(),
            stack: vec![Node {
                bound,
                number: 0,
                depth: 0,
                is_dive: false,
                subproblem,
                multipliers,
                step_size,
            }],
            bytes: 0,
            active: None,
            pruned: f64::NEG_INFINITY,
            nodes: 0,
            work: 0,
            hints: Hints::default(),
            reviewed_bound: f64::INFINITY,
            anchor: scope.set.to_vec(),
            dive_start: None,
            dive: None,
            dive_work: 0,
            dive_credit: 0.0,
            own_merit: f64::NEG_INFINITY,
            roundings: 0,
            random: random(task.options.seed, 5),
        }
    }

    /// No set has more merit than this, or than the best that the tree was shown.
    pub(super) fn bound(&self) -> f64 {
        let waiting = self
            .open
            .peek()
            .into_iter()
            .chain(&self.stack)
            .chain(self.active.iter().filter(|node| !node.is_dive));
        waiting.map(|node| node.bound).fold(self.pruned, f64::max)
    }

    /// Whether every node has been pruned.
    pub(super) fn is_finished(&self) -> bool {
        self.open.is_empty() && self.stack.is_empty() && self.active.as_ref().is_none_or(|node| node.is_dive)
    }

    pub(super) fn take_hints(&mut self) -> Hints {
        std::mem::take(&mut self.hints)
    }

    /// Searches until its work in all has reached `work`, or nothing is left.
    pub(super) fn run(&mut self, work: u64, best: &mut Incumbent) {
        let (phase, since, before) = (self.phase(), Instant::now(), self.work);
        while self.work < work && !self.is_finished() && self.task.cut_short().is_none() {
            let (start, merit) = (self.work, best.merit);
            let is_dive = if let Some(node) = self.active.take() {
                let is_dive = node.is_dive;
                self.tighten(node, best);
                is_dive
            } else {
                let Some(node) = self.next_node(best) else { break };
                let is_dive = node.is_dive;
                self.enter(node, best);
                is_dive
            };
            if best.merit > merit {
                self.own_merit = best.merit;
            }
            // Dives get most of the work while the best set is the tree's own.
            let share = if self.own_merit >= best.merit { LEADING_DIVE_WORK } else { DIVE_WORK };
            self.dive_credit += (self.work - start) as f64 * (share - f64::from(is_dive));
            self.dive_work += (self.work - start) * u64::from(is_dive);
        }
        self.task.recorder.spend(phase, since, self.work - before);
    }

    fn next_node(&mut self, best: &Incumbent) -> Option<Node> {
        let dive = self.dive.take().or_else(|| (self.dive_credit > 0.0).then(|| self.start_dive(best))?);
        dive.or_else(|| self.stack.pop())
            .or_else(|| self.open.pop().inspect(|node| self.bytes -= node.bytes()))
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
        self.work += 100;
        if self.prune(node.bound, best) {
            return;
        }
        if !node.is_root() && !node.is_dive {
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
        // On large data the marginals take longer than many steps, and prove less.
        let gain_work = task.problem.objective().pass_work() / task.problem.items() as u64
            * subproblem.free().len() as u64;
        if gain_work > MOST_GAIN_WORK && self.volume.relaxes_objective() {
            gains.resize(subproblem.free().len(), f64::INFINITY);
        } else {
            selection.objective.gains(subproblem.free(), &mut gains);
        }
        selection.cost.gains(subproblem.free(), &mut costs);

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
        self.work += selection.work() + 4 * self.volume.multipliers.len() as u64 + 20 * gains.len() as u64;
        subproblem.live.truncate(subproblem.included + kept);
        if kept == 0 || selection.is_over() {
            return;
        }
        self.volume.resume(&node.multipliers);
        self.volume.step_size = node.step_size.max(LEAST_STEP);
        let bound = self.volume.enter(subproblem, &selection, &gains, &costs);
        node.bound = node.bound.min(self.volume.bounder.round(bound));
        if !self.prune(node.bound, best) {
            self.active = Some(node);
        }
    }

    /// Takes one step of the volume algorithm, and reviews the node when that is due.
    fn tighten(&mut self, mut node: Node, best: &mut Incumbent) {
        let (period, least_progress) = match node.depth {
            _ if node.is_dive => DIVE_REVIEW,
            0 => ROOT_REVIEW,
            _ => NODE_REVIEW,
        };
        let is_review = !self.volume.can_move() || (self.volume.steps + 1).is_multiple_of(period);
        self.work += self.volume.step(&node.subproblem, is_review);
        node.bound = node.bound.min(self.volume.bounder.round(self.volume.bound));
        if self.volume.steps == 1 {
            self.reviewed_bound = self.volume.bound;
        }
        if self.prune(node.bound, best) {
            return;
        } else if !is_review {
            self.active = Some(node);
            return;
        }

        let Volume { bound, reduced, bounder, .. } = &self.volume;
        let progress = std::mem::replace(&mut self.reviewed_bound, *bound) - bound;
        let is_unsettled = self.volume.step_size > ROOT_STEP_SIZE && self.volume.steps < ROOT_STEPS;
        let pays = node.is_root() && is_unsettled && self.volume.can_move()
            || progress > least_progress * (bound - best.merit).min(bound.abs());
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

    /// Gives local search the items in the order of their reduced profits.
    fn rank_items(&mut self, subproblem: &Subproblem) {
        let mut ranked: Vec<(f64, usize)> =
            self.volume.reduced.iter().copied().zip(subproblem.free().iter().copied()).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.work += 50 * ranked.len() as u64;
        let included = subproblem.included()[self.task.problem.included().len()..].iter().copied();
        self.hints.items = Some(included.chain(ranked.into_iter().map(|(_, item)| item)).collect());
    }
}
