//! Items in classes of nearly equal *own cost*: the marginal cost less the part that all items share.
//!
//! Each class is ordered by gain, which a rise in the shared cost does not change. A trip through a class
//! takes a third of the time of one through the cost tree, but a class cannot tell its own items apart by
//! cost.

use std::collections::{BTreeMap, BinaryHeap};

use super::picker::Rank;

struct Class {
    least_cost: f64,
    /// Ranked by gain alone.
    items: BinaryHeap<Rank>,
}

impl Class {
    /// A rank that none of its items beats.
    fn front(&self, shared: f64) -> Option<Rank> {
        self.items.peek().map(|best| Rank::new(best.item(), -best.score(), self.least_cost + shared))
    }
}

#[derive(Default)]
pub(super) struct Classes {
    /// Keyed by the leading bits of the own cost, so that a class spans under 2% of cost.
    classes: BTreeMap<u32, Class>,
    fronts: BinaryHeap<(Rank, u32)>,
    len: usize,
}

impl Classes {
    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// Adds items, each with its rank, gain and own cost, after the `shared` cost has risen. Returns the
    /// number of classes.
    pub(super) fn extend(&mut self, items: impl Iterator<Item = (Rank, f64, f64)>, shared: f64) -> usize {
        for (rank, gain, own_cost) in items {
            let empty = || Class { least_cost: own_cost, items: BinaryHeap::new() };
            let class = self.classes.entry((own_cost.to_bits() >> 46) as u32).or_insert_with(empty);
            class.least_cost = class.least_cost.min(own_cost);
            class.items.push(Rank::new(rank.item(), gain, 0.0));
            self.len += 1;
        }
        self.fronts =
            self.classes.iter().filter_map(|(&key, class)| Some((class.front(shared)?, key))).collect();
        self.classes.len()
    }

    /// Takes out an item that may rank above `top`, if there is one.
    #[inline]
    pub(super) fn take(&mut self, top: Option<&Rank>, shared: f64) -> Option<usize> {
        let &(front, key) = self.fronts.peek().filter(|front| Some(&front.0) > top)?;
        let class = self.classes.get_mut(&key)?;
        self.fronts.pop();
        class.items.pop();
        self.fronts.extend(class.front(shared).map(|front| (front, key)));
        self.len -= 1;
        Some(front.item())
    }

    /// Empties the classes, and returns their items in no order.
    pub(super) fn drain(&mut self) -> impl Iterator<Item = usize> + use<> {
        std::mem::take(self).classes.into_values().flat_map(|class| class.items).map(Rank::item)
    }
}
