//! What can be proved about a choice once it is made, and why there is none.

use super::brief::Brief;
use super::search::Search;
use super::{Panel, Protocol};
use crate::error::{Error, Infeasible, Result};
use crate::solve::{Aim, name_all};
use crate::{Goal, Options, StopReason};

/// The default work of trying every team: a fifth of a second.
const USUAL_WORK: u64 = 200_000_000;
/// The work where the options ask for more: about a minute.
const PROOF_WORK: u64 = 60_000_000_000;

impl Panel {
    /// Goes on with a search as far as the options ask, and returns a bound on the merit under its protocol.
    pub(super) fn bound(&self, search: &mut Search<'_>, brief: &Brief<'_>) -> f64 {
        let work = if brief.wants_more_effort() { PROOF_WORK } else { USUAL_WORK };
        search.is_timed = true;
        search.prove(work);
        if brief.wants_more_effort() {
            search.improve(work);
        }
        if !(search.shrinks() && search.is_complete) {
            return search.bound();
        }
        let mut plain = Search::new(self, brief, search.protocol, 0.0);
        plain.is_timed = true;
        plain.prove(work);
        plain.bound()
    }

    /// Like [`bound`](Self::bound), for [`Protocol::Verify`]: a coverage under a linear cost, on which the
    /// general methods prove far more. It also gives their reason to stop.
    pub(super) fn bound_coverage(
        &self,
        search: &mut Search<'_>,
        brief: &Brief<'_>,
    ) -> Result<(f64, StopReason)> {
        let options = Options { time_limit: brief.time_left(), ..brief.options.clone() };
        let problem = self.problem(Protocol::Verify, &[])?.with_conditions_of(brief.conditions)?;
        match problem.solve(brief.aim.goal(), &options) {
            Ok(solution) => {
                let proof = (solution.merit_bound().min(search.bound()), solution.stop_reason);
                search.offer_set(solution.selected);
                Ok(proof)
            }
            Err(Error::NotFound) => Ok((search.bound(), StopReason::Effort)),
            Err(Error::Interrupted) => Ok((search.bound(), StopReason::Interrupted)),
            Err(error) => Err(error),
        }
    }

    /// Why there is no team, once that is proved. No team's accuracy is over `reachable`.
    pub(super) fn refusal(
        &self,
        protocols: &[Protocol],
        mut brief: Brief<'_>,
        goal: Goal,
        reachable: f64,
    ) -> Error {
        if brief.conditions.is_constrained() {
            return name_all(brief.conditions, if brief.aim.is_target() { brief.aim.goal() } else { goal });
        }
        let aim = std::mem::replace(&mut brief.aim, Aim::Target(0.0));
        let searches = self.search(protocols, &brief);
        let cheapest = searches.iter().filter_map(|search| Some(search.best.as_ref()?.bill)).reduce(f64::min);
        let is_proved = searches
            .iter()
            .all(|search| search.is_complete || cheapest.is_some_and(|bill| bill <= search.cheapest_bill()));
        match (aim, cheapest) {
            (Aim::Target(target), Some(_)) => Infeasible::TargetOutOfReach { target, reachable }.into(),
            _ if !is_proved => Error::NotFound,
            (Aim::Budget(budget), Some(cost)) => Infeasible::ForcedOverBudget { cost, budget }.into(),
            _ if brief.conditions.excluded().len() == self.len() => Error::invalid("exclude", "no agent is left"),
            _ => Error::Unsupported(
                "no lineup has the members that the conditions ask for: single takes one, agree one or three, and \
                 vote and agree only those whose answers are known"
                    .into(),
            ),
        }
    }
}
