//! Splitting a node: fixing by reduced profit, then branching on one item.

use std::sync::Arc;

use super::Tree;
use super::node::Node;
use crate::solve::incumbent::Incumbent;
use crate::solve::lagrangian::Subproblem;
use crate::solve::params::tree::MOST_BYTES;

impl Tree<'_> {
    /// Fixes the items whose reduced profit rules one choice out, and branches on one of the rest.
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
        let (multipliers, step_size): (Arc<[f64]>, _) =
            (self.volume.multipliers[..].into(), self.volume.step_size);
        let child = |number, bound: f64, more: &[usize], free: &[(usize, f64)]| {
            let live = included.iter().chain(more).copied().chain(free.iter().map(|entry| entry.0)).collect();
            let subproblem = Subproblem { live, included: included.len() + more.len() };
            Node {
                bound: bound.min(node.bound),
                number,
                subproblem,
                multipliers: multipliers.clone(),
                step_size,
            }
        };
        let score = |at: &usize| self.volume.branching_score(free[*at].0);
        let choice = (0..free.len()).max_by(|a, b| score(a).total_cmp(&score(b)));
        let Some(choice) = choice.filter(|_| !restart) else {
            return self.stack.push(child(node.number, node.bound, &[], &free));
        };
        let (item, reduced) = free.remove(choice);
        for (more, loss) in [(&[][..], reduced.max(0.0)), (&[item][..], (-reduced).max(0.0))] {
            self.nodes += 1;
            let node = child(self.nodes, self.volume.bounder.round(self.volume.bound - loss), more, &free);
            if self.bytes < MOST_BYTES {
                self.bytes += node.bytes();
                self.open.push(node);
            } else {
                self.stack.push(node);
            }
        }
    }
}
