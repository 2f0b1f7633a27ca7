//! Simulated annealing over single swaps, among all items (Kirkpatrick, Gelatt and Vecchi, 1983).
//!
//! A move looks at one outside item, and at the members that overlap with it. So its work does not
//! grow with the problem, and a sweep improves all of a large one's neighbourhoods.
//!
//! Moves are judged by value − rate·cost. The rate rises while the set has too much for its goal and
//! falls while it has too little, so the set keeps near the goal and crosses it often.

mod moves;
mod penalised;

use rand::RngExt;

use super::{Heuristic, Hints};
use crate::Sparse;
use crate::numeric::{Random, TOLERANCE, random};
use crate::relaxation::Scope;
use crate::solve::incumbent::Incumbent;
use crate::solve::params::exchange::{
    LOCAL_SWEEPS, MOST_SWEEPS, NEIGHBOURHOOD, RATE_RANGE, REHEATING, SPREAD, TEMPERATURE, WIDTHS,
};
use crate::solve::selection::Selection;
use crate::solve::task::Task;
use crate::state::Overlaps;

pub(super) struct Exchange<'t> {
    selection: Selection<'t>,
    /// The items that a better set may hold, the most promising first if `is_ranked`.
    items: Vec<usize>,
    is_ranked: bool,
    /// A set from the tree to start a run from.
    suggestion: Option<Vec<usize>>,
    /// The highest merit from which a descent has started, and whether the suggestion has just raised it.
    best_start: f64,
    is_preempted: bool,
    /// The items of this run, and how far it has got.
    pool: Vec<usize>,
    run: Run,
    /// Half the moves of all runs that annealed the whole set, and of those that kept to a neighbourhood.
    annealed: usize,
    local: usize,
    /// The value that a unit of cost is taken to be worth, and the range in which that stays.
    rate: f64,
    rates: (f64, f64),
    /// Whether the set may break limits at a price.
    is_penalised: bool,
    /// The mean loss and the mean saving of a pick, which are the unit of that price.
    typical: (f64, f64),
    /// The least weight of a limit in the penalty.
    least_weight: f64,
    /// A set that breaks a condition, to start from while there is nothing better.
    draft: Option<Vec<usize>>,
    blockers: Vec<usize>,
    /// About how much of an item's marginal cost goes with the member that it replaces.
    interaction: f64,
    /// The member with the least value for its cost that has been seen.
    weakest: Option<usize>,
    /// For each constraint with quotas, each item's rows and each row's items.
    quotas: Vec<(&'t Sparse<'static>, Sparse<'static>)>,
    overlaps: Overlaps,
    is_forced: Vec<bool>,
    random: Random,
}

#[derive(Default)]
struct Run {
    moves: usize,
    /// It cools to 0 over this many moves, and then ends after a sweep without a change.
    cooling: usize,
    last_change: usize,
    temperature: f64,
    /// Whether the descent after the cooling takes in all items.
    widens: bool,
    /// The moves since the weights of the limits were last adapted.
    since_weights: usize,
    /// The moves for which a limit has been broken, and whether those are too many.
    broken: usize,
    is_lost: bool,
}

impl<'t> Exchange<'t> {
    /// `None` if the objective cannot score swaps quickly, unless side constraints need this search anyway.
    pub(super) fn new(
        task: &'t Task<'t>,
        candidates: &[usize],
        scope: &Scope<'_>,
        stream: u64,
    ) -> Option<Self> {
        let (problem, mut is_forced) = (task.problem, vec![false; task.problem.items()]);
        problem.included().iter().for_each(|&item| is_forced[item] = true);
        let (objective, is_penalised) = (problem.objective(), problem.has_side_constraints());
        let quotas = problem.quotas().filter(|_| !is_penalised);
        let is_needed = is_penalised && objective.approximable().is_none();
        let state = objective.swapping_state(scope).or_else(|| is_needed.then(|| objective.state()))?;
        Some(Self {
            selection: Selection::new(task, state, problem.included()),
            items: candidates.to_vec(),
            is_ranked: false,
            suggestion: None,
            best_start: f64::NEG_INFINITY,
            is_preempted: false,
            pool: Vec::new(),
            run: Run::default(),
            annealed: 0,
            local: 0,
            rate: 0.0,
            rates: (1e-300, 1e300),
            is_penalised,
            typical: (0.0, 0.0),
            least_weight: 0.0,
            draft: is_penalised.then(|| scope.set.to_vec()),
            blockers: Vec::new(),
            interaction: 0.0,
            weakest: None,
            quotas: quotas.map(|quotas| (&quotas.rows, quotas.rows.transposed())).collect(),
            overlaps: Overlaps::new(problem.items()),
            is_forced,
            random: random(task.options.seed, stream),
        })
    }

    /// Descends from the first set and from each of the tree's, and anneals the best set in between.
    fn start_run(&mut self, best: Option<&[usize]>) {
        let is_first = self.pool.is_empty();
        if is_first && best.is_some() {
            self.draft = None;
        }
        let takes_suggestion =
            std::mem::take(&mut self.is_preempted) || self.run.cooling > 0 || is_first && best.is_none();
        let suggestion =
            if takes_suggestion { self.suggestion.take().or_else(|| self.draft.take()) } else { None };
        // Until there is a best set, it goes on from where it is.
        if let Some(set) = suggestion.as_deref().or(best) {
            self.selection.become_set(set);
        }
        if is_first && best.is_some() {
            self.best_start = self.selection.merit();
        }
        let picks = self.selection.picks();
        let width = (picks.len() + 8) * WIDTHS[self.random.random_range(0..WIDTHS.len())];
        let leading = if self.is_ranked && best.is_some() { width } else { usize::MAX };
        self.pool = [&self.items[..leading.min(self.items.len())], picks].concat();
        self.pool.sort_unstable();
        self.pool.dedup();
        self.selection.charge(20 * self.pool.len());

        let typical = self.calibrate();
        (self.weakest, self.run) = (None, Run::default());
        if !is_first && suggestion.is_none() {
            self.plan_annealing(width, typical, best.is_some());
        }
    }

    /// Sets the pool, the temperature and the length of a run among about `width` items. `typical` is the
    /// mean loss of a pick.
    fn plan_annealing(&mut self, width: usize, typical: f64, has_best: bool) {
        // Until the items are ranked, a sample of them perturbs the set as well as any.
        if !self.is_ranked && has_best {
            let share = (width as f64 / self.pool.len() as f64).min(1.0);
            self.pool.retain(|&item| self.selection.contains(item) || self.random.random_bool(share));
            self.run.widens = share < 1.0;
        }
        self.run.cooling = self.annealed.clamp(8 * self.pool.len(), MOST_SWEEPS * self.pool.len());
        self.run.temperature = typical * TEMPERATURE * SPREAD.powf(self.random.random_range(-1.0..1.0));
        if !has_best {
            self.run.temperature *= REHEATING.powf(self.random.random());
        }
        // A neighbourhood takes a sweep to find, so it pays only if it is a fair part of the set.
        let is_local = has_best
            && (2 * NEIGHBOURHOOD.0..=50 * NEIGHBOURHOOD.0).contains(&self.selection.picks().len())
            && self.local < 2 * self.annealed;
        if is_local {
            self.narrow_to_neighbourhood();
            self.run.cooling = LOCAL_SWEEPS * self.pool.len();
            self.local += self.run.cooling / 2;
        } else {
            self.annealed += self.run.cooling / 2;
        }
    }

    /// Cuts the pool down to the items around a few picks that lie together. There a run succeeds far
    /// more often, since it need not get every part of the set right at once.
    fn narrow_to_neighbourhood(&mut self) {
        // Each outside item, with the two members that it overlaps most.
        let mut between = Vec::new();
        for &item in &self.pool {
            if !self.selection.contains(item) {
                self.overlaps.clear();
                self.selection.objective.gain_with_overlaps(item, &mut self.overlaps);
                let mut members: Vec<_> = (0..self.overlaps.len()).map(|at| self.overlaps.get(at)).collect();
                members.retain(|member| member.1 > 0.0);
                members.sort_unstable_by(|a, b| b.1.total_cmp(&a.1));
                between.push((item, [0, 1].map(|rank| members.get(rank).map(|member| member.0))));
            }
        }
        let (picks, size) =
            (self.selection.picks(), self.random.random_range(NEIGHBOURHOOD.0..=NEIGHBOURHOOD.1));
        let mut region = vec![picks[self.random.random_range(0..picks.len())]];
        for next in 0..size {
            let Some(&member) = region.get(next) else { break };
            for (_, pair) in between.iter().filter(|(_, pair)| pair.contains(&Some(member))) {
                for &other in pair.iter().flatten() {
                    region.extend((region.len() < size && !region.contains(&other)).then_some(other));
                }
            }
        }
        self.selection.charge((100 + 2 * size) * between.len());
        between.retain(|(_, [nearest, _])| nearest.is_none_or(|member| region.contains(&member)));
        self.pool = between.into_iter().map(|entry| entry.0).chain(region).collect();
    }

    /// Sets the rate to that of the weakest pick, and returns the mean loss of a pick.
    fn calibrate(&mut self) -> f64 {
        let picks = self.selection.picks().to_vec();
        let mut margins: Vec<_> = picks.iter().map(|&item| self.margins(item)).collect();
        let typical = margins.iter().map(|margin| margin.0).sum::<f64>() / picks.len().max(1) as f64;
        let saving = margins.iter().map(|margin| margin.1).sum::<f64>() / picks.len().max(1) as f64;
        margins.retain(|&(loss, saving)| loss > 0.0 && saving > 0.0);
        self.rate = margins.iter().map(|(loss, saving)| loss / saving).reduce(f64::min).unwrap_or(1.0);
        if !self.is_penalised {
            return typical;
        }
        self.typical = (if typical > 0.0 || saving > 0.0 { typical } else { 1.0 }, saving);
        // Another limit may bind in place of the goal. The rate must then be able to come back soon.
        self.rates =
            [self.rate / RATE_RANGE, self.rate * RATE_RANGE].map(|end| end.clamp(1e-300, 1e300)).into();
        if self.selection.task.aim.is_budget() && self.wants(saving) {
            self.rate = self.rates.0;
        }
        typical.max(self.rate * saving)
    }

    fn offer(&mut self, best: &mut Incumbent) {
        if self.selection.is_feasible() && best.is_beaten_by(self.selection.merit()) {
            best.take(self.selection.members(), self.selection.merit());
            self.selection.charge(self.selection.members().len() / 4);
        }
    }
}

impl Heuristic for Exchange<'_> {
    fn take_hints(&mut self, hints: &Hints) {
        if let Some(items) = &hints.items {
            (self.items, self.is_ranked) = (items.clone(), true);
        }
        self.suggestion = hints.rounded.set.clone().or(self.suggestion.take());
        self.draft = hints.draft.clone().or(self.draft.take());
        // A better start than any so far is worth more than the rest of a run.
        self.is_preempted |= !self.pool.is_empty() && hints.rounded.merit > self.best_start;
        self.best_start = self.best_start.max(hints.rounded.merit);
    }

    fn work(&self) -> u64 {
        self.selection.work()
    }

    fn advance(&mut self, best: &mut Incumbent) {
        if self.is_preempted && self.run.cooling > 0
            || self.run.is_lost
            || self.run.moves >= self.run.cooling.max(self.run.last_change) + self.pool.len()
            || self.run.moves >= self.run.cooling + 20 * self.pool.len()
        {
            self.review_run();
            self.start_run(best.set.as_deref());
        }
        if self.run.moves >= self.run.cooling && std::mem::take(&mut self.run.widens) {
            self.pool.clone_from(&self.items);
        }
        let batch = 64.min(self.pool.len());
        let temperature = self.run.temperature * self.run.cooling.saturating_sub(self.run.moves) as f64
            / self.run.cooling.max(1) as f64;
        let least = 10.0 * TOLERANCE * self.selection.objective.total().abs();
        for _ in 0..batch {
            let item = self.pool[self.run.moves % self.pool.len()];
            let threshold = if temperature > 0.0 {
                temperature * (1.0 - self.random.random::<f64>()).ln()
            } else {
                least
            };
            let has_changed = if self.is_penalised {
                self.try_drop_penalised(threshold)
                    | (!self.selection.contains(item) && self.try_add_penalised(item, threshold))
            } else {
                self.try_drop(threshold) | (!self.selection.contains(item) && self.try_add(item, threshold))
            };
            self.run.moves += 1;
            if has_changed {
                self.run.last_change = self.run.moves;
                self.offer(best);
            }
        }
        self.selection.charge(60 * batch + 100);
        if self.is_penalised {
            self.run.since_weights += batch;
            if 16 * self.run.since_weights >= self.pool.len() {
                let moves = std::mem::take(&mut self.run.since_weights);
                self.update_weights(moves, best.set.is_some());
            }
            // A run does not end on a set that is not feasible, while the prices can still mend it.
            if !self.selection.is_feasible() {
                self.run.last_change = self.run.moves;
            }
        }
    }
}
