//! Splitting a node: fixing by reduced profit, then branching on one item or on a relaxation's domain.

use std::sync::Arc;

use super::Tree;
use super::diving::DiveStart;
use super::node::Node;
use crate::solve::incumbent::Incumbent;
use crate::solve::lagrangian::Subproblem;
use crate::solve::params::tree::{MOST_BYTES, SPATIAL_SHARE};
use crate::solve::params::volume::FIRST_STEP;

impl Tree<'_> {
    /// Fixes the items whose reduced profit rules one choice out, and branches.
    /// With `restart`, what is left is taken up as one node instead.
    pub(super) fn split(&mut self, node: Node, best: &Incumbent, restart: bool) {
        let (mut included, mut free) = (node.subproblem.included().to_vec(), Vec::new());
        for (at, &item) in node.subproblem.free().iter().enumerate() {
            let reduced = self.volume.reduced[at];
            if !self.prune(self.volume.bound - reduced.abs(), best) {
                free.push((item, reduced));
            } else if reduced > 0.0 {
                included.push(item);
            }
        }
        self.work += 20 * node.subproblem.live.len() as u64;
        let (shared, step_size): (Arc<[f64]>, _) =
            (self.volume.multipliers[..].into(), self.volume.step_size);
        let child = |loss: f64, more: &[usize], free: &[(usize, f64)], depth, multipliers| {
            let live = included.iter().chain(more).copied().chain(free.iter().map(|entry| entry.0)).collect();
            let subproblem = Subproblem { live, included: included.len() + more.len() };
            let bound = self.volume.bounder.round(self.volume.bound - loss).min(node.bound);
            Node { bound, number: node.number, depth, is_dive: false, subproblem, multipliers, step_size }
        };
        if node.is_dive {
            let left = child(0.0, &[], &free, 0, shared);
            self.dive = self.continue_dive(&left);
            return;
        }
        if node.is_root() && !restart {
            let root = child(0.0, &[], &free, 0, shared.clone());
            self.dive_start = Some(DiveStart { root, shares: self.volume.shares.clone() });
        }
        let score = |at: &usize| self.volume.branching_score(free[*at].0);
        let choice = (0..free.len()).max_by(|a, b| score(a).total_cmp(&score(b)));
        let Some(choice) = choice.filter(|_| !restart) else {
            let node = child(0.0, &[], &free, node.depth, shared);
            return self.stack.push(node);
        };
        let spatial = self.volume.split(&node.subproblem);
        let children = match spatial
            .filter(|split| split.looseness > SPATIAL_SHARE * (node.bound - best.merit))
        {
            Some(split) => split
                .children
                .map(|own| Node { step_size: FIRST_STEP, ..child(0.0, &[], &free, node.depth, own.into()) }),
            None => {
                let (item, reduced) = free.remove(choice);
                let sides = [(&[][..], reduced.max(0.0)), (&[item][..], (-reduced).max(0.0))];
                sides.map(|(more, loss)| child(loss, more, &free, node.depth + 1, shared.clone()))
            }
        };
        for mut node in children {
            self.nodes += 1;
            node.number = self.nodes;
            if self.bytes < MOST_BYTES {
                self.bytes += node.bytes();
                self.open.push(node);
            } else {
                self.stack.push(node);
            }
        }
    }
}
