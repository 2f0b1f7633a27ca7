//! A further budget, on a cost of its own.

use std::cell::RefCell;
use std::sync::Arc;

use super::{Choices, Constraint, Existing, LimitKind, Rows, Tracker, Usage};
use crate::cost::Waived;
use crate::error::{Infeasible, Result, check_limit};
use crate::numeric::{CompensatedSum, ceiling};
use crate::state::{UNCOUNTED_CALL, sorted};
use crate::{Cost, State};

/// What being over the limit at all adds to the penalty, in items. Without it a slight excess would linger.
const LEAST_EXCESS: f64 = 0.1;

/// An upper limit on any cost, beside the problem's own. Bounds need it to be supermodular too.
///
/// ```
/// use subsup::cost::{Count, Linear};
/// use subsup::{Limit, Options, Problem, objective::Modular};
///
/// let latency = Limit::new("latency", Linear::new(vec![9.0, 2.0, 3.0])?, 6.0)?;
/// let problem = Problem::new(Modular::new(vec![5.0, 1.0, 2.0])?, Count)?.with_limit(latency)?;
/// let best = problem.maximize(2.0, &Options::default())?;
/// assert_eq!((best.value, best.limits[0].used), (3.0, 5.0));
/// # Ok::<(), subsup::Error>(())
/// ```
#[derive(Clone)]
pub struct Limit<'a> {
    name: String,
    pub(crate) cost: Arc<dyn Cost + 'a>,
    at_most: f64,
}

impl<'a> Limit<'a> {
    /// Results and messages call it by its `name`.
    pub fn new(name: impl Into<String>, cost: impl Cost + 'a, at_most: f64) -> Result<Self> {
        Self::shared(name, Arc::new(cost), at_most)
    }

    /// Like [`new`](Self::new), for a cost that is shared or chosen at run time.
    pub fn shared(name: impl Into<String>, cost: Arc<dyn Cost + 'a>, at_most: f64) -> Result<Self> {
        Ok(Self { name: name.into(), cost, at_most: check_limit("limit", at_most)? })
    }
}

impl Constraint for Limit<'_> {
    fn key(&self) -> (LimitKind, &str) {
        (LimitKind::Cost, &self.name)
    }

    fn describe(&self) -> String {
        format!("{} at most {}", self.name, self.at_most)
    }

    fn rows(&self) -> Rows<'_> {
        Rows::Budget(self.cost.as_ref(), self.at_most)
    }

    fn tracker(&self) -> Box<dyn Tracker + '_> {
        Box::new(BudgetTracker {
            cost: self.cost.as_ref(),
            state: RefCell::new((self.cost.state(), 0)),
            ceiling: ceiling(self.at_most),
            spent: CompensatedSum::default(),
            size: 0,
            weight: 1.0,
        })
    }

    fn allows(&self, set: &[usize]) -> bool {
        !is_above(self.cost.value(&sorted(set)), ceiling(self.at_most))
    }

    fn usage(&self, set: &[usize]) -> Vec<Usage> {
        let (used, most) = (self.cost.value(&sorted(set)), ceiling(self.at_most));
        let paid = set.iter().filter(|&&item| !self.cost.is_waived(item)).count();
        let binds = used + used / paid.max(1) as f64 > most || self.at_most == 0.0;
        vec![Usage::of_amount(self.key(), [used, self.at_most], used <= most, binds)]
    }

    fn waiving<'s>(&'s self, existing: &Existing) -> Arc<dyn Constraint + 's> {
        let cost = Arc::new(Waived::new(self.cost.clone(), existing.clone()));
        Arc::new(Limit { name: self.name.clone(), cost, at_most: self.at_most })
    }

    fn refute(&self, items: &Choices<'_>) -> Option<Infeasible> {
        let forced = self.cost.value(&sorted(items.forced));
        (self.cost.is_supermodular() && forced > ceiling(self.at_most)).then(|| Infeasible::Limits {
            limits: vec![self.describe()],
            cause: Some(format!("the forced items come to {forced}")),
        })
    }
}

/// False for a NaN, so that no proof rests on one. Scoring such a set gives an error.
fn is_above(cost: f64, ceiling: f64) -> bool {
    cost > ceiling
}

struct BudgetTracker<'c> {
    cost: &'c dyn Cost,
    /// The cost's state, and the number of calls to it. Gains need `&mut`, but leave the set as it is.
    state: RefCell<(Box<dyn State + 'c>, u64)>,
    ceiling: f64,
    spent: CompensatedSum,
    size: usize,
    weight: f64,
}

impl BudgetTracker<'_> {
    fn ask(&self, question: impl FnOnce(&mut dyn State) -> f64) -> f64 {
        let (state, calls) = &mut *self.state.borrow_mut();
        *calls += 1;
        question(state.as_mut())
    }

    /// By how much `spent` is over the limit, in items of the mean cost.
    fn excess(&self, spent: f64) -> f64 {
        let mean = self.ceiling.max(self.spent.get()) / self.size.max(1) as f64;
        if spent > self.ceiling { LEAST_EXCESS + ((spent - self.ceiling) / mean).min(1e6) } else { 0.0 }
    }
}

impl Tracker for BudgetTracker<'_> {
    fn shift(&mut self, item: usize, adding: bool) {
        self.spent.add(self.ask(|state| if adding { state.add(item) } else { -state.remove(item) }));
        self.size = if adding { self.size + 1 } else { self.size - 1 };
    }

    fn is_over(&self) -> bool {
        self.spent.get() > self.ceiling
    }

    fn has_room(&self, item: usize) -> bool {
        !is_above(self.spent.get() + self.ask(|state| state.gain(item)), self.ceiling)
    }

    fn is_in_excess(&self, item: usize) -> bool {
        self.is_over() && self.ask(|state| state.loss(item)) > 0.0
    }

    fn can_replace(&self, item: usize, other: usize) -> bool {
        self.cost.is_never_dearer(item, other)
    }

    fn penalty(&self, joining: Option<usize>, leaving: Option<usize>) -> f64 {
        let spent = self.spent.get();
        let after = spent + joining.map_or(0.0, |item| self.ask(|state| state.gain(item)));
        // A set that is within the limit with the newcomer has no excess, whichever member leaves.
        let saving =
            leaving.filter(|_| after > self.ceiling).map_or(0.0, |item| self.ask(|state| state.loss(item)));
        self.weight * (self.excess(after - saving) - self.excess(spent))
    }

    fn update_weights(&mut self, update: &dyn Fn(f64, bool) -> f64) -> usize {
        self.weight = update(self.weight, self.is_over());
        1
    }

    fn work(&self) -> u64 {
        let (state, calls) = &*self.state.borrow();
        state.work().map_or(calls * UNCOUNTED_CALL, |work| work + 8 * calls)
    }
}
