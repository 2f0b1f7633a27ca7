//! Which sets a problem allows.

use std::sync::Arc;

use super::Problem;
use crate::constraint::{Constraint, Forced, Quotas, Size, tracker_at};
use crate::error::{Error, Result, check_length};
use crate::{Conflicts, Groups, Limit, LimitKind};

/// The places in [`Problem::lists`].
const INCLUDED: usize = 0;
const EXCLUDED: usize = 1;
const EXISTING: usize = 2;

/// `auto` and `exact` honour all conditions. Greedy and the baselines honour upper limits, and refuse lower
/// ones and a start. Any limit, and any existing item, voids the paper's guarantees; bounds and gaps still
/// hold.
impl<'a> Problem<'a> {
    /// Forces `items` into every answer. They count towards its cost, its value and its limits.
    pub fn include(mut self, items: impl IntoIterator<Item = usize>) -> Result<Self> {
        self.forced.included = self.extended(INCLUDED, items)?;
        Ok(self)
    }

    /// Keeps `items` out of every answer.
    pub fn exclude(mut self, items: impl IntoIterator<Item = usize>) -> Result<Self> {
        self.forced.excluded = self.extended(EXCLUDED, items)?;
        Ok(self)
    }

    /// Says that `items` are there already. They give their value, cost nothing and count towards no limit,
    /// but they keep out the items that they conflict with. An answer lists only what is chosen beside them.
    pub fn with_existing(mut self, items: impl IntoIterator<Item = usize>) -> Result<Self> {
        self.existing = self.extended(EXISTING, items)?;
        Ok(self)
    }

    /// Limits the number of items in an answer, in place of any earlier such limit.
    pub fn with_item_count(self, at_least: usize, at_most: Option<usize>) -> Result<Self> {
        let most = at_most.unwrap_or(usize::MAX);
        if at_least > most {
            return Err(Error::invalid(
                "items",
                format!("there are to be at least {at_least} and at most {most}"),
            ));
        }
        let size = Arc::new(Size::new(self.items(), at_least, most));
        Ok(self.replacing(size, at_least > 0 || at_most.is_some()))
    }

    /// Limits how many items come from each group, in place of any grouping with the same
    /// [name](Groups::named).
    pub fn with_groups(self, groups: Groups) -> Result<Self> {
        check_length("groups", groups.quotas.rows.rows(), self.items(), "items")?;
        let has_limits = groups.has_limits();
        Ok(self.replacing(Arc::new(groups), has_limits))
    }

    /// Lifts the limits on all groupings.
    #[must_use]
    pub fn without_groups(mut self) -> Self {
        self.constraints.retain(|constraint| constraint.as_groups().is_none());
        self
    }

    /// Adds a further budget, in place of any with the same name.
    pub fn with_limit(self, limit: Limit<'a>) -> Result<Self> {
        check_length(
            "limit",
            limit.cost.mismatch(self.items()).unwrap_or(self.items()),
            self.items(),
            "items",
        )?;
        Ok(self.replacing(Arc::new(limit), true))
    }

    /// Adds pairs that exclude each other, in place of any with the same [name](Conflicts::named).
    pub fn with_conflicts(self, conflicts: Conflicts) -> Result<Self> {
        check_length("conflicts", conflicts.items(), self.items(), "items")?;
        Ok(self.replacing(Arc::new(conflicts), true))
    }

    /// Gives the search a set to start from, to which the forced items are added. If that meets the goal and
    /// the conditions, no answer is worse. Otherwise as much of it is used as fits, and a note says so. A
    /// frontier makes no use of it.
    pub fn with_start(self, items: impl IntoIterator<Item = usize>) -> Result<Self> {
        Ok(Self { start: Some(self.distinct("start", items.into_iter().collect())?.0.into()), ..self })
    }

    /// Adds all the conditions, and any start, of another problem on the same items.
    pub fn with_conditions_of(self, other: &Problem<'a>) -> Result<Self> {
        check_length("conditions", other.items(), self.items(), "items")?;
        let problem = Self { start: other.start.clone().or(self.start), ..self };
        let problem =
            other.constraints.iter().fold(problem, |problem, more| problem.replacing(more.clone(), true));
        let [included, excluded, existing] = other.lists().map(|list| list.1.to_vec());
        problem.include(included)?.exclude(excluded)?.with_existing(existing)
    }

    /// The forced items.
    pub fn included(&self) -> &[usize] {
        &self.forced.included
    }

    /// The forbidden items.
    pub fn excluded(&self) -> &[usize] {
        &self.forced.excluded
    }

    /// The items that are there already.
    pub fn existing(&self) -> &[usize] {
        &self.existing
    }

    /// The least and the most items in an answer.
    pub fn item_count(&self) -> (usize, Option<usize>) {
        let size = self.constraints().find(|constraint| constraint.kind() == LimitKind::Items);
        let range = |size: &Quotas| (size.least[0], Some(size.most[0]).filter(|&most| most < usize::MAX));
        size.and_then(|size| size.rows().quotas()).map_or((0, None), range)
    }

    /// The limits on groups, if there are any: those of the first grouping.
    pub fn groups(&self) -> Option<&Groups> {
        self.constraints().find_map(Constraint::as_groups)
    }

    /// The kind and the name of each limit, and each in words.
    pub fn limits(&self) -> Vec<(LimitKind, &str, String)> {
        self.constraints()
            .map(|constraint| (constraint.kind(), constraint.key().1, constraint.describe()))
            .collect()
    }

    /// Whether something other than a budget bounds a set: a maximum number of items, a further budget, or a
    /// maximum for each group.
    pub fn has_upper_limit(&self) -> bool {
        let bounds = |quotas: &Quotas| quotas.most.iter().all(|&most| most < usize::MAX);
        self.quotas().any(bounds) || self.constraints().any(|limit| limit.kind() == LimitKind::Cost)
    }

    /// The set to start the search from.
    pub fn start(&self) -> Option<&[usize]> {
        self.start.as_deref()
    }

    pub(crate) fn constraints(&self) -> impl Iterator<Item = &dyn Constraint> {
        self.constraints.iter().map(|constraint| constraint.as_ref() as _)
    }

    /// The rows of those constraints that count items.
    pub(crate) fn quotas(&self) -> impl Iterator<Item = &Quotas> {
        self.constraints().filter_map(|constraint| constraint.rows().quotas())
    }

    /// Whether a set of distinct items meets all conditions.
    pub(crate) fn allows(&self, set: &[usize]) -> bool {
        self.forced.allows(set) && self.constraints().all(|constraint| constraint.allows(set))
    }

    /// Whether a set is known to break an upper limit with any further items.
    pub(crate) fn rules_out_supersets(&self, set: &[usize]) -> bool {
        self.has_structured_limits()
            && self.constraints().any(|constraint| tracker_at(constraint, set).is_over())
    }

    /// Whether there are constraints that a method must keep as it goes.
    pub(crate) fn is_constrained(&self) -> bool {
        !self.constraints.is_empty()
    }

    /// Whether the paper's theorems are about such a problem.
    pub(crate) fn is_plain(&self) -> bool {
        !self.is_constrained() && !self.is_folded
    }

    /// Whether some of the forced items are existing ones.
    pub(crate) fn is_folded(&self) -> bool {
        self.is_folded
    }

    /// Whether it has other constraints than one grouping. That alone is a partition matroid: swaps that keep
    /// it lead to every allowed set, and a knapsack keeps it exactly. Any more takes penalties and
    /// multipliers.
    pub(crate) fn has_side_constraints(&self) -> bool {
        self.constraints.len() > usize::from(self.groups().is_some())
    }

    pub(crate) fn has_conflicts(&self) -> bool {
        self.constraints().any(|constraint| constraint.kind() == LimitKind::Conflicts)
    }

    /// The first constraint that rules out sets for being too small.
    pub(crate) fn lower_limit(&self) -> Option<&dyn Constraint> {
        let has_least = |quotas: &Quotas| quotas.least.iter().any(|&least| least > 0);
        self.constraints().find(|constraint| constraint.rows().quotas().is_some_and(has_least))
    }

    /// The same problem without one of its constraints.
    pub(crate) fn without_constraint(mut self, key: (LimitKind, &str)) -> Self {
        self.constraints.retain(|constraint| constraint.key() != key);
        self
    }

    pub(crate) fn without_start(self) -> Self {
        Self { start: None, ..self }
    }

    pub(crate) fn forced(&self) -> &Forced {
        &self.forced
    }

    /// The same problem with other forced and forbidden items.
    pub(crate) fn with_forced(self, forced: Forced) -> Self {
        Self { forced, ..self }
    }

    /// Removes any constraint with the key of this one, and adds this one if it `is_limit`. The number of
    /// items comes last, since lower limits are met in this order and the groups' items count towards it.
    fn replacing(self, constraint: Arc<dyn Constraint + 'a>, is_limit: bool) -> Self {
        let mut problem = self.without_constraint(constraint.key());
        problem.constraints.extend(is_limit.then_some(constraint));
        problem.constraints.sort_by_key(|constraint| constraint.kind() == LimitKind::Items);
        problem
    }

    /// The lists of which an item may be in only one, each with the name of its input and with an adjective.
    fn lists(&self) -> [([&'static str; 2], &[usize]); 3] {
        [
            (["include", "included"], self.included()),
            (["exclude", "excluded"], self.excluded()),
            (["existing", "existing"], self.existing()),
        ]
    }

    /// One of the [`lists`](Self::lists) and `more`, without repeats.
    fn extended(&self, which: usize, more: impl IntoIterator<Item = usize>) -> Result<Vec<usize>> {
        let lists = self.lists();
        let ([input, _], list) = lists[which];
        let (list, marks) = self.distinct(input, list.iter().copied().chain(more).collect())?;
        for other in (0..lists.len()).filter(|&other| other != which) {
            if let Some(item) = lists[other].1.iter().find(|&&item| marks[item]) {
                let [first, second] = [which.min(other), which.max(other)].map(|at| lists[at].0[1]);
                return Err(Error::invalid(input, format!("item {item} is both {first} and {second}")));
            }
        }
        Ok(list)
    }

    /// The `items` without repeats, and whether each item of the problem is among them.
    pub(super) fn distinct(
        &self,
        input: &'static str,
        mut items: Vec<usize>,
    ) -> Result<(Vec<usize>, Vec<bool>)> {
        if let Some(item) = items.iter().find(|&&item| item >= self.items()) {
            return Err(Error::invalid(input, format!("there is no item {item} among {}", self.items())));
        }
        let mut marks = vec![false; self.items()];
        items.retain(|&item| !std::mem::replace(&mut marks[item], true));
        Ok((items, marks))
    }
}
