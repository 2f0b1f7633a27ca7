//! The choice of a protocol and a team. This is the procedure that is cross-validated.

use rayon::prelude::*;

use super::brief::Brief;
use super::search::{Search, Team};
use super::{Panel, Protocol};

/// The work of each phase of a search, in steps of about a nanosecond. It is done eleven times, with the
/// folds, and more finds little that carries over to new questions.
const WORK: u64 = 40_000_000;
/// Among many teams, one of weak members that does well has often been lucky. So a choice among protocols
/// draws a team's accuracy towards its members' mean, with this weight over the root of the number of
/// questions: luck falls at that rate. On real results anything from 3 to 6 does about as well.
const SHRINKAGE: f64 = 4.0;

impl Panel {
    /// The protocol and the lineup to take. It may fall short of a target.
    pub(super) fn choose(&self, protocols: &[Protocol], brief: &Brief<'_>) -> Option<(Protocol, Vec<usize>)> {
        let searches = self.search(protocols, brief);
        self.winner(&searches, brief).map(|(protocol, team)| (protocol, team.lineup.clone()))
    }

    /// One search for each protocol.
    pub(super) fn search<'s>(&'s self, protocols: &[Protocol], brief: &'s Brief<'s>) -> Vec<Search<'s>> {
        let may_shrink = protocols.len() > 1 && brief.aim.is_budget();
        let search = |&protocol: &Protocol| {
            // With a checker a weak member does no harm, so its strength says nothing about luck.
            let weight = if may_shrink && protocol.compares_answers() { SHRINKAGE } else { 0.0 };
            let mut search =
                Search::new(self, brief, protocol, weight / (self.questions().max(1) as f64).sqrt());
            search.improve(WORK);
            search.prove(WORK);
            search
        };
        let mut searches: Vec<_> = protocols.par_iter().map(search).collect();
        // If a vote's first member only settles the other two's disputes, it does nearly as well for less.
        let vote = searches.iter().find(|search| search.protocol == Protocol::Vote);
        if let Some(&[first, second, third]) = vote.and_then(|vote| Some(&vote.best.as_ref()?.lineup[..]))
            && let Some(agree) = searches.iter_mut().find(|search| search.protocol == Protocol::Agree)
        {
            agree.runner_up = agree.offer(vec![second, third, first]);
        }
        searches
    }

    /// The choice among the finalists, by the one-standard-error rule (Breiman and others, 1984).
    pub(super) fn winner<'s>(
        &self,
        searches: &'s [Search<'_>],
        brief: &Brief<'_>,
    ) -> Option<(Protocol, &'s Team)> {
        let teams = |search: &'s Search<'_>| {
            search.best.iter().chain(&search.runner_up).map(|team| (search.protocol, team))
        };
        let mut finalists: Vec<_> = searches.iter().flat_map(teams).collect();
        finalists
            .sort_by(|(_, a), (_, b)| a.lineup.len().cmp(&b.lineup.len()).then(a.bill.total_cmp(&b.bill)));
        let leader = finalists.iter().copied().reduce(|a, b| if b.1.rank > a.1.rank { b } else { a })?;
        let right = |(protocol, team): (Protocol, &Team)| self.right(protocol, &team.lineup);
        let is_good_enough = |&rival: &(Protocol, &Team)| {
            (rival.1.lineup.len() == 1 || rival.1.bill <= leader.1.bill)
                && !self.is_ahead(&right(leader), &right(rival))
        };
        if brief.aim.is_budget() { finalists.into_iter().find(is_good_enough) } else { Some(leader) }
    }
}
