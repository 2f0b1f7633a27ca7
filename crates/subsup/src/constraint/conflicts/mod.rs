//! Pairs of items that exclude each other.

mod spacing;

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use spacing::Spacing;

use super::{Choices, Constraint, Existing, LimitKind, Members, Quotas, Rows, Tracker, Usage};
use crate::error::{Error, Infeasible, Place, Result};
use crate::{Matrix, Sparse};

/// The work of asking whether two items conflict.
const PAIR_WORK: usize = 4;

/// Pairs of items of which a set may hold only one. An existing item keeps out those that it conflicts with,
/// but two existing items may conflict. Cloning shares the data.
///
/// ```
/// use subsup::{Conflicts, Options, Problem, cost::Count, objective::Modular};
///
/// let problem = Problem::new(Modular::new(vec![3.0, 4.0, 3.0])?, Count)?;
/// let problem = problem.with_conflicts(Conflicts::from_pairs(3, [(0, 1), (1, 2)])?)?;
/// assert_eq!(problem.maximize(2.0, &Options::default())?.selected, [0, 2]);
/// # Ok::<(), subsup::Error>(())
/// ```
#[derive(Clone)]
pub struct Conflicts {
    name: String,
    graph: Arc<dyn Graph>,
    /// Disjoint cliques that hold all items, where they are large enough to tighten a bound much.
    partition: Option<Arc<Quotas>>,
    /// The existing items, and how many of them each other item conflicts with.
    existing: Option<(Existing, Arc<[u32]>)>,
}

/// The conflict graph.
trait Graph: Send + Sync {
    fn items(&self) -> usize;

    /// Whether two different items conflict.
    fn are_adjacent(&self, one: usize, other: usize) -> bool;

    /// Appends those that conflict with `item`, and returns the work.
    fn neighbours(&self, item: usize, neighbours: &mut Vec<u32>) -> usize;

    /// Removes from `items`, and returns, a clique near the given one that is known without testing pairs.
    fn take_clique(&self, _clique: &[u32], _items: &mut Vec<u32>) -> Vec<u32> {
        Vec::new()
    }
}

/// Each item's neighbours, ascending.
impl Graph for Sparse<'static> {
    fn items(&self) -> usize {
        self.rows()
    }

    fn are_adjacent(&self, one: usize, other: usize) -> bool {
        self.view().targets(one).binary_search(&(other as u32)).is_ok()
    }

    fn neighbours(&self, item: usize, neighbours: &mut Vec<u32>) -> usize {
        neighbours.extend(self.view().targets(item));
        10 + self.view().targets(item).len()
    }
}

impl Conflicts {
    /// Takes the pairs among `items` items, in any order and with any repeats.
    pub fn from_pairs(items: usize, pairs: impl IntoIterator<Item = (usize, usize)>) -> Result<Self> {
        let (mut from, mut to) = (Vec::new(), Vec::new());
        for (row, (one, other)) in pairs.into_iter().enumerate() {
            let refuse = |cause| Err(Error::invalid_at("conflicts", Place::Row(row), cause));
            if one.max(other) >= items {
                return refuse(format!("there is no item {} among {items}", one.max(other)));
            } else if one == other {
                return refuse(format!("item {one} cannot conflict with itself; exclude it"));
            }
            from.extend([one as u32, other as u32]);
            to.extend([other as u32, one as u32]);
        }
        // The links go both ways, so transposing them only sorts each row.
        Ok(Self::new("conflicts", Sparse::from_links(items, items, &from, &to, None)?.transposed()))
    }

    /// Takes a point with up to three coordinates for each item. Two conflict if they are less than `spacing`
    /// apart, by more than rounding. The pairs are never listed, so memory does not grow with their number.
    pub fn from_spacing(points: &Matrix<'_>, spacing: f64) -> Result<Self> {
        let spacing = Spacing::new(points, spacing)?;
        Ok(Self { partition: spacing.partition().map(Arc::new), ..Self::new("spacing", spacing) })
    }

    /// Gives them the name that results and messages use, in place of "conflicts" or "spacing".
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    fn new(name: &str, graph: impl Graph + 'static) -> Self {
        Self { name: name.to_owned(), graph: Arc::new(graph), partition: None, existing: None }
    }

    pub(crate) fn items(&self) -> usize {
        self.graph.items()
    }

    pub(crate) fn is_existing(&self, item: usize) -> bool {
        self.existing.as_ref().is_some_and(|existing| existing.0[item])
    }

    pub(super) fn partition(&self) -> Option<&Quotas> {
        self.partition.as_deref()
    }

    /// Whether two different items conflict.
    pub(crate) fn are_adjacent(&self, one: usize, other: usize) -> bool {
        self.graph.are_adjacent(one, other)
    }

    /// Writes the items that conflict with `item`, and returns the work.
    pub(crate) fn neighbours(&self, item: usize, neighbours: &mut Vec<u32>) -> usize {
        neighbours.clear();
        self.graph.neighbours(item, neighbours)
    }

    /// See [`Graph::take_clique`].
    pub(crate) fn take_clique(&self, clique: &[u32], items: &mut Vec<u32>) -> Vec<u32> {
        self.graph.take_clique(clique, items)
    }

    fn tracker_of(&self, set: &[usize]) -> ConflictTracker<'_> {
        let counts =
            self.existing.as_ref().map_or_else(|| vec![0; self.items()], |existing| existing.1.to_vec());
        let (neighbours, work) = (RefCell::default(), Cell::new(self.items() / 4));
        let mut tracker =
            ConflictTracker { conflicts: self, counts, clashes: 0, neighbours, last_work: 0, work };
        set.iter().for_each(|&item| tracker.shift(item, true));
        tracker
    }
}

impl Constraint for Conflicts {
    fn key(&self) -> (LimitKind, &str) {
        (LimitKind::Conflicts, &self.name)
    }

    fn describe(&self) -> String {
        format!("the {}", self.name)
    }

    fn rows(&self) -> Rows<'_> {
        Rows::Cliques(self)
    }

    fn tracker(&self) -> Box<dyn Tracker + '_> {
        Box::new(self.tracker_of(&[]))
    }

    fn usage(&self, set: &[usize]) -> Vec<Usage> {
        let ConflictTracker { counts, clashes, .. } = self.tracker_of(set);
        let binds = counts.iter().any(|&count| count > 0);
        vec![Usage::of_amount(self.key(), [clashes as f64, 0.0], clashes == 0, binds)]
    }

    fn waiving<'s>(&'s self, existing: &Existing) -> Arc<dyn Constraint + 's> {
        let members: Vec<_> = (0..self.items()).filter(|&item| existing[item]).collect();
        let mut counts = self.tracker_of(&members).counts;
        members.iter().for_each(|&item| counts[item] = 0);
        let partition = self.partition.as_ref().map(|partition| Arc::new(partition.waiving(existing)));
        Arc::new(Self { partition, existing: Some((existing.clone(), counts.into())), ..self.clone() })
    }

    fn refute(&self, items: &Choices<'_>) -> Option<Infeasible> {
        let other = if self.existing.is_some() { "a forced or existing one" } else { "another" };
        self.tracker_of(items.forced).is_over().then(|| Infeasible::Limits {
            limits: vec![self.describe()],
            cause: Some(format!("a forced item conflicts with {other}")),
        })
    }
}

/// Counts the members that each item conflicts with.
struct ConflictTracker<'c> {
    conflicts: &'c Conflicts,
    counts: Vec<u32>,
    /// The number of pairs of members that conflict.
    clashes: usize,
    /// A cache: the last item whose neighbours were needed, and its neighbours.
    neighbours: RefCell<(Option<usize>, Vec<u32>)>,
    /// The work of finding them for the last item that came or went.
    last_work: usize,
    work: Cell<usize>,
}

impl ConflictTracker<'_> {
    fn with_neighbours<T>(&self, item: usize, read: impl FnOnce(&[u32]) -> T) -> T {
        let (known, neighbours) = &mut *self.neighbours.borrow_mut();
        if known.replace(item) != Some(item) {
            self.work.set(self.work.get() + self.conflicts.neighbours(item, neighbours));
        }
        read(neighbours)
    }
}

impl Tracker for ConflictTracker<'_> {
    fn shift(&mut self, item: usize, adding: bool) {
        // The existing items are counted from the start.
        if self.conflicts.is_existing(item) {
            return;
        }
        let by = if adding { 1 } else { -1 };
        let (mut counts, before) = (std::mem::take(&mut self.counts), self.work.get());
        self.clashes = self.clashes.wrapping_add_signed(by as isize * counts[item] as isize);
        self.with_neighbours(item, |neighbours| {
            for &other in neighbours {
                counts[other as usize] = counts[other as usize].wrapping_add_signed(by);
            }
            self.work.set(self.work.get() + neighbours.len());
        });
        (self.counts, self.last_work) = (counts, self.work.get() - before);
    }

    fn is_over(&self) -> bool {
        self.clashes > 0
    }

    fn has_room(&self, item: usize) -> bool {
        self.counts[item] == 0
    }

    fn is_in_excess(&self, item: usize) -> bool {
        self.counts[item] > 0
    }

    fn can_replace(&self, item: usize, other: usize) -> bool {
        let is_shared = |&third: &u32| {
            self.work.set(self.work.get() + 2 * PAIR_WORK);
            third as usize == other || self.conflicts.are_adjacent(other, third as usize)
        };
        self.with_neighbours(item, |neighbours| neighbours.iter().all(is_shared))
    }

    fn blockers(&self, item: usize, members: &Members<'_>, blockers: &mut Vec<usize>) {
        let count = self.counts[item] as usize;
        // Where items have many neighbours an allowed set has few members, so one of the two lists is short.
        if count > 0 && PAIR_WORK * members.list.len() < self.last_work {
            self.work.set(self.work.get() + PAIR_WORK * members.list.len());
            blockers.extend(
                members.list.iter().filter(|&&member| self.conflicts.are_adjacent(item, member)).take(count),
            );
        } else if count > 0 {
            self.with_neighbours(item, |neighbours| {
                blockers.extend(
                    neighbours.iter().map(|&other| other as usize).filter(|&other| (members.contains)(other)),
                );
            });
        }
    }

    fn work(&self) -> u64 {
        self.work.get() as u64
    }
}
