//! Items that are there already. To the methods they are forced items that cost and count nothing.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Problem, Step};
use crate::constraint::Forced;
use crate::cost::Existing;
use crate::cost::Waived;

impl Problem<'_> {
    /// The problem that the methods solve: with the existing items forced, first of all, and waived by the
    /// cost and by each constraint.
    pub(crate) fn folded(&self) -> Cow<'_, Problem<'_>> {
        if self.existing.is_empty() {
            return Cow::Borrowed(self);
        }
        let mut marks = vec![false; self.items()];
        self.existing.iter().for_each(|&item| marks[item] = true);
        let existing: Existing = marks.into();
        let included = [self.existing(), self.included()].concat();
        Cow::Owned(Problem {
            objective: self.objective.clone(),
            constraints: self.constraints.iter().map(|constraint| constraint.waiving(&existing)).collect(),
            cost: Arc::new(Waived::new(self.cost.clone(), existing)),
            forced: Forced { included, excluded: self.excluded().to_vec() },
            existing: Vec::new(),
            is_folded: true,
            start: self.start.clone(),
        })
    }

    /// Takes the existing items off the front of a set of the [folded](Self::folded) problem, and returns
    /// them. The running values of the other steps still hold what they give.
    pub(crate) fn unfold(&self, selected: &mut Vec<usize>, steps: &mut Vec<Step>) -> Vec<usize> {
        steps.drain(..self.existing.len());
        selected.drain(..self.existing.len()).collect()
    }
}
