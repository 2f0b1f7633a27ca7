//! The fractional knapsack at the heart of every bound, solved through its dual (Dantzig, 1957).
//!
//! Maximise Σ profitₖ·xₖ subject to Σ sizeₖ·xₖ ≤ capacity, 0 ≤ x ≤ 1 and limits on groups. Profits and
//! sizes may have either sign, so the same routine bounds a value from above and a cost from below.
//!
//! For any rate μ ≥ 0 the optimum is at most μ·capacity + max Σ (profitₖ − μ·sizeₖ)·xₖ over the group
//! limits alone. The reported bound is that sum, so it holds however well the search for μ went.

use crate::constraint::Quotas;

/// How many of each group's entries must and may be taken.
#[derive(Debug, Clone)]
pub(super) struct Partition {
    /// The entries of each group, with the least and the most to take.
    pub(super) groups: Vec<(Vec<usize>, usize, usize)>,
}

impl Partition {
    /// The `quotas` for the `free` items, once `included` are in.
    pub(super) fn new(quotas: &Quotas, included: &[usize], free: &[usize]) -> Self {
        let left = |(row, count): (usize, usize)| {
            (Vec::new(), quotas.least[row].saturating_sub(count), quotas.most[row].saturating_sub(count))
        };
        let mut groups: Vec<_> = quotas.count(included).into_iter().enumerate().map(left).collect();
        let (rows, unlimited) = (quotas.rows.view(), groups.len());
        groups.push((Vec::new(), 0, usize::MAX));
        for (entry, &item) in free.iter().enumerate() {
            groups[rows.targets(item).first().map_or(unlimited, |&row| row as usize)].0.push(entry);
        }
        Self { groups }
    }
}

/// A knapsack problem, and the buffers that its solution reuses.
#[derive(Debug, Default)]
pub(super) struct Knapsack {
    pub(super) profits: Vec<f64>,
    pub(super) sizes: Vec<f64>,
    pub(super) capacity: f64,
    pub(super) quotas: Option<Partition>,
    /// The entries, or the groups if there are any, on which the two ends of the bracket still differ.
    open: Vec<usize>,
    /// What each group takes at those ends and at the rate on trial: a hash, the profit and the size.
    ends: Vec<[(u64, f64, f64); 3]>,
    /// The work of the last solve, in the steps of `State::work`.
    pub(super) work: usize,
}

/// A solution and its proof.
#[derive(Debug, Clone, Default)]
pub(super) struct Packing {
    /// No feasible packing earns more; −∞ if there is none.
    pub(super) bound: f64,
    /// μ: what a unit of capacity is worth.
    pub(super) rate: f64,
    /// The share taken of each entry.
    pub(super) shares: Vec<f64>,
    /// The bound falls by at least this much if an entry with a positive number is left out, or one
    /// with a negative number is taken.
    pub(super) reduced: Vec<f64>,
}

/// The ends of the bracket on the rate, which pack over and under the capacity, and the rate on trial.
const OVER: usize = 0;
const UNDER: usize = 1;
const TRIAL: usize = 2;

/// The best integral packing at some rate.
#[derive(Debug, Clone, Copy, Default)]
struct Vertex {
    rate: f64,
    profit: f64,
    size: f64,
}

impl Knapsack {
    pub(super) fn solve(&mut self, packing: &mut Packing) {
        let entries = self.profits.len();
        self.work = 8 * entries;
        packing.shares.clear();
        packing.shares.resize(entries, 0.0);
        packing.reduced.resize(entries, 0.0);
        // Numbers that have overflowed prove nothing.
        if !self.profits.iter().chain(&self.sizes).fold(!self.capacity.is_nan(), |all, x| all & x.is_finite())
        {
            packing.reduced.fill(0.0);
            packing.bound = f64::INFINITY;
            return;
        }
        packing.bound = f64::NEG_INFINITY;
        if self
            .quotas
            .iter()
            .flat_map(|quotas| &quotas.groups)
            .any(|(members, least, _)| members.len() < *least)
        {
            return;
        }
        self.open.clear();
        self.open.extend(0..self.quotas.as_ref().map_or(entries, |quotas| quotas.groups.len()));
        self.ends.resize(self.quotas.as_ref().map_or(0, |quotas| quotas.groups.len()), Default::default());
        let mut closed = Vertex::default();
        let [mut over, mut under] = [(0.0, OVER), (f64::INFINITY, UNDER)].map(|(rate, end)| {
            let vertex = self.vertex(rate, closed);
            self.ends.iter_mut().for_each(|ends| ends[end] = ends[TRIAL]);
            vertex
        });
        if under.size > self.capacity {
            return;
        }
        let mut rate = 0.0;
        if over.size > self.capacity {
            // The last solve's rate brackets this one's, as a rule, and that closes most entries at once.
            let mut guesses = [1.02, 0.98].map(|factor| factor * packing.rate).into_iter();
            // Then Newton's method on a convex, piecewise linear function of the rate.
            for _ in 0..100 {
                let guess = guesses.find(|&guess| over.rate < guess && guess < under.rate);
                let newton = (over.profit - under.profit) / (over.size - under.size);
                rate = guess.unwrap_or(newton.max(over.rate).min(under.rate));
                let vertex = self.vertex(rate, closed);
                let earns = |vertex: Vertex| vertex.profit - rate * vertex.size;
                if guess.is_none()
                    && earns(vertex) - earns(over).max(earns(under)) <= 1e-14 * vertex.profit.abs()
                {
                    break;
                }
                let end = if vertex.size > self.capacity { OVER } else { UNDER };
                *(if end == OVER { &mut over } else { &mut under }) = vertex;
                self.close([over.rate, under.rate], end, &mut closed);
            }
        } else {
            under = over;
        }
        let blend = if over.size > under.size {
            (self.capacity - under.size) / (over.size - under.size)
        } else {
            0.0
        };
        packing.rate = rate;
        self.write_bound(packing);
        self.blend_ends(&mut packing.shares, [over.rate, under.rate], blend);
    }

    /// An entry's profit less `rate` times its size; at an infinite rate only its size counts.
    fn net_profit(&self, entry: usize, rate: f64) -> f64 {
        if rate.is_finite() { self.profits[entry] - rate * self.sizes[entry] } else { -self.sizes[entry] }
    }

    /// Gives the open entries the `blend` of their shares at the two `rates`.
    fn blend_ends(&mut self, shares: &mut [f64], rates: [f64; 2], blend: f64) {
        let parts = rates.into_iter().zip([blend, 1.0 - blend]);
        let Some(mut quotas) = self.quotas.take() else {
            for &entry in &self.open {
                shares[entry] = parts
                    .clone()
                    .map(|(rate, part)| part * f64::from(self.net_profit(entry, rate) > 0.0))
                    .sum();
            }
            return;
        };
        for &group in &self.open {
            let (members, least, most) = &mut quotas.groups[group];
            members.iter().for_each(|&entry| shares[entry] = 0.0);
            for (rate, part) in parts.clone() {
                let taken = self.rank(members, *least, *most, rate);
                members[..taken].iter().for_each(|&entry| shares[entry] += part);
            }
        }
        self.quotas = Some(quotas);
    }

    /// Moves the members to take at `rate` to the front, and returns how many they are.
    fn rank(&self, members: &mut [usize], least: usize, most: usize, rate: f64) -> usize {
        let taken =
            members.iter().filter(|&&entry| self.net_profit(entry, rate) > 0.0).count().clamp(least, most);
        if taken < members.len() {
            let best_first = |a: &usize, b: &usize| {
                self.net_profit(*b, rate).total_cmp(&self.net_profit(*a, rate)).then(a.cmp(b))
            };
            members.select_nth_unstable_by(taken, best_first);
        }
        taken
    }

    fn vertex(&mut self, rate: f64, closed: Vertex) -> Vertex {
        let mut vertex = Vertex { rate, ..closed };
        let Some(mut quotas) = self.quotas.take() else {
            for &entry in &self.open {
                let share = f64::from(self.net_profit(entry, rate) > 0.0);
                vertex.profit += share * self.profits[entry];
                vertex.size += share * self.sizes[entry];
            }
            self.work += 3 * self.open.len();
            return vertex;
        };
        for &group in &self.open {
            let (members, least, most) = &mut quotas.groups[group];
            let taken = self.rank(members, *least, *most, rate);
            let mut own = (0, 0.0, 0.0);
            for &entry in &members[..taken] {
                // A sum of hashes tells whether two rates take the same entries.
                let hash = (entry as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
                own = (
                    u64::wrapping_add(own.0, hash ^ hash >> 29),
                    own.1 + self.profits[entry],
                    own.2 + self.sizes[entry],
                );
            }
            (vertex.profit, vertex.size) = (vertex.profit + own.1, vertex.size + own.2);
            self.ends[group][TRIAL] = own;
            self.work += 8 * members.len() + 20;
        }
        self.quotas = Some(quotas);
        vertex
    }

    /// Closes the entries, or the groups, on which both rates agree, after the last vertex became an `end`.
    fn close(&mut self, [low, high]: [f64; 2], end: usize, closed: &mut Vertex) {
        if self.quotas.is_some() {
            return self.open.retain(|&group| {
                let ends = &mut self.ends[group];
                ends[end] = ends[TRIAL];
                let is_open = ends[OVER].0 != ends[UNDER].0;
                closed.profit += f64::from(!is_open) * ends[end].1;
                closed.size += f64::from(!is_open) * ends[end].2;
                is_open
            });
        }
        let mut kept = 0;
        for at in 0..self.open.len() {
            let entry = self.open[at];
            let (at_low, at_high) = (self.net_profit(entry, low) > 0.0, self.net_profit(entry, high) > 0.0);
            closed.profit += f64::from(at_low & at_high) * self.profits[entry];
            closed.size += f64::from(at_low & at_high) * self.sizes[entry];
            self.open[kept] = entry;
            kept += usize::from(at_low != at_high);
        }
        self.open.truncate(kept);
    }

    /// Writes the bound and the reduced profits at the packing's rate, and the integral packing there.
    fn write_bound(&mut self, packing: &mut Packing) {
        let rate = packing.rate;
        (0..self.profits.len()).for_each(|entry| packing.reduced[entry] = self.net_profit(entry, rate));
        let mut earned = 0.0;
        if let Some(mut quotas) = self.quotas.take() {
            for (members, least, most) in &mut quotas.groups {
                let count = self.rank(members, *least, *most, rate);
                let (taken, left) = members.split_at(count);
                earned += taken.iter().map(|&entry| packing.reduced[entry]).sum::<f64>();
                taken.iter().for_each(|&entry| packing.shares[entry] = 1.0);
                self.work += 12 * members.len();
                // What stands in for an entry that is left out, and what gives way to one that is taken.
                let best_left = left.iter().map(|&entry| packing.reduced[entry]).fold(f64::MIN, f64::max);
                let worst_taken = taken.iter().map(|&entry| packing.reduced[entry]).fold(f64::MAX, f64::min);
                let stand_in = if count > *least { best_left.max(0.0) } else { best_left };
                let gives_way = if count < *most { worst_taken.min(0.0) } else { worst_taken };
                taken.iter().for_each(|&entry| packing.reduced[entry] -= stand_in);
                left.iter().for_each(|&entry| packing.reduced[entry] -= gives_way);
            }
            self.quotas = Some(quotas);
        } else {
            earned = packing.reduced.iter().map(|reduced| reduced.max(0.0)).sum();
            packing
                .shares
                .iter_mut()
                .zip(&packing.reduced)
                .for_each(|(share, &reduced)| *share = f64::from(reduced > 0.0));
        }
        packing.bound = earned + rate * self.capacity;
        if !packing.bound.is_finite() {
            // The numbers overflowed, and prove nothing.
            packing.bound = f64::INFINITY;
            packing.reduced.fill(0.0);
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn no_packing_beats_the_bound_less_its_reduced_profits() {
        const ENTRIES: usize = 8;
        let mut random = crate::numeric::random(1, 0);
        for case in 0..2000 {
            let sign = if case % 2 == 0 { 1.0 } else { -1.0 };
            let mut numbers = || (0..ENTRIES).map(|_| sign * f64::from(random.random_range(0..6))).collect();
            let (profits, sizes): (Vec<f64>, Vec<f64>) = (numbers(), numbers());
            let groups = [0..3, 3..ENTRIES].map(|members| {
                let least = random.random_range(0..3);
                (members.collect(), least, least + random.random_range(0..3))
            });
            let quotas = (case % 4 < 2).then(|| Partition { groups: groups.into() });
            let capacity = sign * f64::from(random.random_range(0..15));
            let (mut knapsack, mut packing) =
                (Knapsack { profits, sizes, capacity, quotas, ..Knapsack::default() }, Packing::default());
            knapsack.solve(&mut packing);

            let total = |numbers: &[f64], share: &dyn Fn(usize) -> f64| {
                (0..ENTRIES).map(|k| numbers[k] * share(k)).sum::<f64>()
            };
            if packing.bound.is_finite() {
                // The shares are feasible and earn the bound, so it is the LP's optimum.
                assert!((total(&knapsack.profits, &|k| packing.shares[k]) - packing.bound).abs() < 1e-9);
                assert!(total(&knapsack.sizes, &|k| packing.shares[k]) <= capacity + 1e-9);
            }
            for mask in 0..1 << ENTRIES {
                let taken = |k: usize| mask >> k & 1 == 1;
                let mut groups = knapsack.quotas.iter().flat_map(|quotas| &quotas.groups);
                if total(&knapsack.sizes, &|k| taken(k).into()) <= capacity
                    && groups.all(|(members, least, most)| {
                        (*least..=*most).contains(&members.iter().filter(|&&k| taken(k)).count())
                    })
                {
                    let against = (0..ENTRIES).filter(|&k| taken(k) != (packing.reduced[k] > 0.0));
                    let loss = against.map(|k| packing.reduced[k].abs()).fold(0.0, f64::max);
                    assert!(
                        total(&knapsack.profits, &|k| taken(k).into()) <= packing.bound - loss + 1e-9,
                        "case {case}"
                    );
                }
            }
        }
    }
}
