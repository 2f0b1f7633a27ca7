//! A k-d tree (Bentley, 1975) over the loads of items, which bounds the ratios of many items at once.
//!
//! A compounding cost lowers every ratio at every step, so where ratios are close, a heap has all of them
//! refreshed each time. Below a node, no item costs less than one with the node's least loads would, and no
//! item's cost has risen by less. So one look at that cost lowers the bound on them all. Nodes are split only
//! once their bound no longer holds them back.

use std::collections::BinaryHeap;

use super::picker::Rank;
use crate::solve::params::greedy::NODE_WORK;
use crate::solve::selection::Selection;

/// Enough for a price, a power and a product together. Further loads count as 0.
const LOADS: usize = 4;

/// An item as last seen, or the best of several in each respect.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    /// The rank by gain alone.
    best: Rank,
    /// The bits, which order as the numbers do, of the loads and then of the own cost. That is 0 if the
    /// loads account for it.
    point: [u64; LOADS + 1],
}

impl Entry {
    fn merged(self, other: &Self) -> Self {
        let point = std::array::from_fn(|axis| self.point[axis].min(other.point[axis]));
        Self { best: self.best.max(other.best), point }
    }

    /// Compares the points inline, which `==` on arrays of this size does not.
    fn is_at(&self, other: &Self) -> bool {
        self.point.iter().zip(&other.point).all(|(a, b)| a == b)
    }

    fn gain(&self) -> f64 {
        -self.best.score()
    }

    fn key(&self, axis: usize) -> (u64, usize) {
        (self.point[axis], self.best.item())
    }

    /// The least own cost that the loads imply.
    fn cost_of_loads(&self, selection: &mut Selection<'_>) -> f64 {
        selection.cost.least_own_gain(&self.point.map(f64::from_bits)[..LOADS])
    }
}

enum Content {
    Unsorted(Vec<Entry>),
    /// Entries at one point, which rank as their gains do.
    Alike(BinaryHeap<Entry>),
    /// The second half holds the keys from `pivot` up.
    Halves {
        axis: usize,
        pivot: (u64, usize),
        halves: Box<[Node; 2]>,
    },
}

struct Node {
    summary: Entry,
    /// No item below has a higher rank. `None` once there are none.
    bound: Option<Rank>,
    /// The size of the set at which the bound was refreshed, and what the summary's loads then cost.
    refreshed: Option<(usize, f64)>,
    content: Content,
}

impl Node {
    /// There must be an entry.
    fn new(entries: Vec<Entry>) -> Self {
        let summary = entries.iter().fold(entries[0], Entry::merged);
        Self { summary, bound: Some(summary.best), refreshed: None, content: Content::Unsorted(entries) }
    }

    /// Adds an entry below this node, and returns the number of nodes on the way.
    fn insert(&mut self, entry: Entry, rank: Rank) -> usize {
        let is_alike = entry.is_at(&self.summary);
        (self.summary, self.bound) = (self.summary.merged(&entry), self.bound.max(Some(rank)));
        self.refreshed = None;
        match &mut self.content {
            Content::Unsorted(entries) => entries.push(entry),
            Content::Alike(entries) if is_alike => entries.push(entry),
            Content::Alike(entries) => {
                self.content = Content::Unsorted(entries.drain().chain([entry]).collect())
            }
            Content::Halves { axis, pivot, halves } => {
                return 1 + halves[usize::from(entry.key(*axis) >= *pivot)].insert(entry, rank);
            }
        }
        1
    }

    /// Halves `entries` along the load whose largest is the most times its least, or else by own cost.
    fn split(mut entries: Vec<Entry>, least: &Entry) -> Content {
        let widen =
            |most: [u64; LOADS + 1], entry: &Entry| std::array::from_fn(|k| most[k].max(entry.point[k]));
        let most = entries.iter().fold(least.point, widen);
        let axes = (0..=LOADS).filter(|&axis| most[axis] > least.point[axis]);
        let Some(axis) = axes.max_by_key(|&axis| (axis < LOADS, most[axis] - least.point[axis])) else {
            return Content::Alike(entries.into());
        };
        let middle = entries.len() / 2;
        let pivot = entries.select_nth_unstable_by_key(middle, |entry| entry.key(axis)).1.key(axis);
        let upper = entries.split_off(middle);
        entries.shrink_to_fit();
        Content::Halves { axis, pivot, halves: Box::new([entries, upper].map(Self::new)) }
    }

    /// Lowers the bound by what costs have risen. `shared` is the part of them that all items have.
    fn refresh(&mut self, selection: &mut Selection<'_>, shared: f64) {
        let (gain, step) = (self.summary.gain(), selection.members().len());
        let known = self.refreshed.filter(|refreshed| refreshed.0 == step);
        let now = known.map_or_else(|| self.summary.cost_of_loads(selection) + shared, |known| known.1);
        let mut cost = now.max(f64::from_bits(self.summary.point[LOADS]) + shared);
        let ratio = self.bound.map(Rank::score).filter(|&ratio| ratio >= f64::MIN_POSITIVE);
        if let Some(((_, then), ratio)) =
            self.refreshed.zip(ratio).filter(|_| known.is_none() && gain.is_normal())
        {
            // An item with the bound's ratio loses least if it has the best gain. The margin is for rounding.
            cost = cost.max((gain / ratio + (now - then)).min(f64::MAX) * (1.0 - 1e-12));
        }
        self.bound = self.bound.min(Some(Rank::new(self.summary.best.item(), gain, cost)));
        self.refreshed = Some((step, now));
    }

    /// Takes out an item whose bound is the highest and reaches `floor`, or lowers all bounds below that.
    fn take(&mut self, floor: Option<Rank>, selection: &mut Selection<'_>, shared: f64) -> Option<usize> {
        while self.bound.is_some() && self.bound >= floor {
            selection.charge(NODE_WORK);
            if self.refreshed.is_none_or(|(step, _)| step != selection.members().len()) {
                self.refresh(selection, shared);
                continue;
            }
            let (item, rest) = match &mut self.content {
                Content::Unsorted(entries) => {
                    selection.charge(NODE_WORK * entries.len() / 2);
                    self.content = Self::split(std::mem::take(entries), &self.summary);
                    continue;
                }
                Content::Alike(entries) => (entries.pop()?.best.item(), entries.peek().copied()),
                Content::Halves { halves, .. } => {
                    let [low, high] = &mut **halves;
                    let (lead, other) = if low.bound > high.bound { (low, high) } else { (high, low) };
                    let item = lead.take(floor.max(other.bound), selection, shared);
                    if lead.bound.is_none() {
                        let content = std::mem::replace(&mut other.content, Content::Unsorted(Vec::new()));
                        *self = Self { content, ..*other };
                        return item;
                    }
                    self.bound = self.bound.min(lead.bound.max(other.bound));
                    let Some(item) = item else { continue };
                    (item, Some(lead.summary.merged(&other.summary)))
                }
            };
            match rest {
                None => self.bound = None,
                Some(rest) if rest.best == self.summary.best && rest.is_at(&self.summary) => {}
                Some(rest) => {
                    // A rise in cost is measured at one point.
                    self.refreshed = self.refreshed.filter(|_| rest.is_at(&self.summary));
                    self.summary = rest;
                    self.refresh(selection, shared);
                }
            }
            return Some(item);
        }
        None
    }

    fn collect(self, items: &mut Vec<usize>) {
        let item = |entry: &Entry| entry.best.item();
        match self.content {
            Content::Unsorted(entries) => items.extend(entries.iter().map(item)),
            Content::Alike(entries) => items.extend(entries.iter().map(item)),
            Content::Halves { halves, .. } => halves.into_iter().for_each(|half| half.collect(items)),
        }
    }
}

#[derive(Default)]
pub(super) struct CostTree(Option<Node>);

impl CostTree {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// Adds items, each with the rank, the gain and the own cost that it last had.
    pub(super) fn extend(
        &mut self,
        selection: &mut Selection<'_>,
        items: impl Iterator<Item = (Rank, f64, f64)>,
    ) {
        let (mut loads, mut entries) = (Vec::new(), Vec::new());
        for (rank, gain, own_cost) in items {
            selection.cost.loads(rank.item(), &mut loads);
            let point = std::array::from_fn(|axis| loads.get(axis).map_or(0, |load| load.abs().to_bits()));
            let mut entry = Entry { best: Rank::new(rank.item(), gain, 0.0), point };
            entry.point[LOADS] =
                if own_cost > entry.cost_of_loads(selection) { own_cost.to_bits() } else { 0 };
            entries.extend(self.0.is_none().then_some(entry));
            let nodes = self.0.as_mut().map_or(1, |root| root.insert(entry, rank));
            selection.charge(NODE_WORK / 2 * nodes);
        }
        if !entries.is_empty() {
            self.0 = Some(Node::new(entries));
        }
    }

    /// Takes out an item that may rank above `top`, if there is one.
    #[inline]
    pub(super) fn take(
        &mut self,
        top: Option<&Rank>,
        selection: &mut Selection<'_>,
        shared: f64,
    ) -> Option<usize> {
        let item = self.0.as_mut()?.take(top.copied(), selection, shared);
        self.0.take_if(|root| root.bound.is_none());
        item
    }

    /// Moves all items to `items`.
    pub(super) fn drain(&mut self, items: &mut Vec<usize>) {
        if let Some(root) = self.0.take() {
            root.collect(items);
        }
    }
}
