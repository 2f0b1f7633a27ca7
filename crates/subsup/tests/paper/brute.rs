//! Random problems on a few items, with every set's value and cost worked out from the formulas, and
//! the curvatures from their definitions. Nothing here asks the library for a number.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use subsup::cost::{Coordination, Linear, Pairwise, Power, Product, Sum};
use subsup::objective::Coverage;
use subsup::{Cost, Problem, Sparse};

pub(crate) const ITEMS: usize = 7;
pub(crate) const COST_KINDS: u64 = 5;

/// A set function, indexed by bit mask.
pub(crate) struct Table(pub(crate) Vec<f64>);

impl Table {
    pub(crate) fn new(items: usize, function: impl Fn(&[usize]) -> f64) -> Self {
        let members = |mask: usize| (0..items).filter(|item| mask >> item & 1 == 1).collect::<Vec<_>>();
        Self((0..1 << items).map(|mask| function(&members(mask))).collect())
    }

    pub(crate) fn of(&self, set: &[usize]) -> f64 {
        self.0[set.iter().map(|item| 1 << item).sum::<usize>()]
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.0.len()).flat_map(|added| (0..self.0.len()).map(move |base| (added, base)))
    }

    fn marginal(&self, added: usize, base: usize) -> f64 {
        self.0[added | base] - self.0[base]
    }

    /// γ = 1 − min g(T)/g(T|S) over g(T) ≥ g(S).
    pub(crate) fn curvature(&self) -> f64 {
        let pairs = self.pairs().filter(|&(added, base)| self.0[added] >= self.0[base]);
        shortfall(pairs.map(|(added, base)| (self.0[added], self.marginal(added, base))))
    }

    /// Each item alone, and on top of each set without it.
    fn singles(&self) -> impl Iterator<Item = (f64, f64)> {
        let pairs = self.pairs().filter(|(added, base)| added.is_power_of_two() && added & base == 0);
        pairs.map(|(added, base)| (self.0[added], self.marginal(added, base)))
    }

    /// γ′ = 1 − min g(v)/g(v|S).
    pub(crate) fn strict_curvature(&self) -> f64 {
        shortfall(self.singles())
    }

    /// c = 1 − min f(v|S)/f(v).
    pub(crate) fn objective_curvature(&self) -> f64 {
        shortfall(self.singles().map(|(alone, on_top)| (on_top, alone)))
    }

    /// The least a with g(T∪S) − g(T) − g(S) ≤ a·(g(T) + g(S)) for disjoint sets.
    pub(crate) fn interaction(&self) -> f64 {
        let disjoint = self.pairs().filter(|(a, b)| a & b == 0);
        disjoint.map(|(a, b)| self.0[a | b] / (self.0[a] + self.0[b]) - 1.0).fold(0.0, f64::max)
    }

    pub(crate) fn is_supermodular(&self) -> bool {
        self.pairs().all(|(a, b)| self.0[a | b] + self.0[a & b] >= (self.0[a] + self.0[b]) * (1.0 - 1e-12))
    }
}

fn shortfall(ratios: impl Iterator<Item = (f64, f64)>) -> f64 {
    1.0 - ratios.filter(|ratio| ratio.1 > 0.0).map(|(low, high)| (low / high).max(0.0)).fold(1.0, f64::min)
}

fn total(numbers: &[f64], set: &[usize]) -> f64 {
    set.iter().map(|&item| numbers[item]).sum()
}

/// A cost, its table, and the interaction that its formula promises.
pub(crate) struct Priced {
    pub(crate) cost: Arc<dyn Cost>,
    pub(crate) table: Table,
    pub(crate) interaction: f64,
}

pub(crate) fn random(seed: u64) -> Pcg64Mcg {
    Pcg64Mcg::seed_from_u64(seed)
}

pub(crate) fn priced(kind: u64, random: &mut Pcg64Mcg) -> Priced {
    let mut draw = || (0..ITEMS).map(|_| 8_f64.powf(random.random())).collect::<Vec<_>>();
    let (prices, amounts) = (draw(), draw());
    let strength: f64 = random.random::<f64>().powi(2);
    let linear = Sum::default().plus(Linear::new(prices.clone()).unwrap());
    let least = |numbers: &[f64]| numbers.iter().copied().fold(f64::INFINITY, f64::min);
    let priced = |cost: Arc<dyn Cost>, interaction, formula: &dyn Fn(&[usize]) -> f64| Priced {
        cost,
        table: Table::new(ITEMS, formula),
        interaction,
    };
    match kind {
        0 => priced(Arc::new(linear), 0.0, &|set| total(&prices, set)),
        1 => {
            let (exponent, interaction) = (1.0 + 2.0 * strength, (2.0 * strength).exp2() - 1.0);
            let power = Power::new(prices.clone(), exponent).unwrap();
            priced(Arc::new(power), interaction, &|set| total(&prices, set).powf(exponent))
        }
        2 => {
            let (per_pair, pairs) = (10.0 * strength, |size: usize| (size * size - size) as f64 / 2.0);
            let cost = linear.plus(Coordination::new(per_pair).unwrap());
            let interaction = (per_pair / (2.0 * least(&prices))).max(1.0);
            priced(Arc::new(cost), interaction, &|set| total(&prices, set) + per_pair * pairs(set.len()))
        }
        3 => {
            let pairs = (0..ITEMS).flat_map(|a| (0..a).map(move |b| (a, b)));
            let pairs: Vec<_> =
                pairs.map(|(a, b)| (a, b, strength * random.random_range(-4.0..4.0_f64).max(0.0))).collect();
            let charged = |is_in: &dyn Fn(usize, usize) -> bool| {
                pairs.iter().filter(|pair| is_in(pair.0, pair.1)).map(|pair| pair.2).sum::<f64>()
            };
            let own = |item: usize| charged(&|a, b| a == item || b == item) / (2.0 * prices[item]);
            let cost = linear.plus(Pairwise::new(ITEMS, pairs.iter().copied()).unwrap());
            priced(Arc::new(cost), (0..ITEMS).map(own).fold(0.0, f64::max), &|set| {
                total(&prices, set) + charged(&|a, b| set.contains(&a) && set.contains(&b))
            })
        }
        _ => {
            let ratios: Vec<f64> = prices.iter().zip(&amounts).map(|(rate, amount)| rate / amount).collect();
            let spread = ratios.iter().copied().fold(0.0, f64::max) / least(&ratios);
            let product = Product::new(prices.clone(), amounts.clone()).unwrap();
            let interaction = (1.0 + spread) / (2.0 * spread.sqrt());
            priced(Arc::new(product), interaction, &|set| total(&prices, set) * total(&amounts, set))
        }
    }
}

pub(crate) struct Case {
    pub(crate) problem: Problem<'static>,
    pub(crate) values: Table,
    pub(crate) costs: Table,
    pub(crate) budget: f64,
    pub(crate) optimum: f64,
    /// γ, γ′ and c.
    pub(crate) curvatures: [f64; 3],
}

/// Weighted coverage of shared targets and of one that each item has to itself, so that c takes all
/// values from 0 to 1, under each kind of cost.
pub(crate) fn cases() -> impl Iterator<Item = Case> {
    (0..1000).map(|seed| {
        let mut random = random(seed);
        let (density, own_weight) =
            (random.random_range(-0.1..0.6), random.random_range(-2.0..6.0_f64).max(0.0));
        let shared = ITEMS as u32..ITEMS as u32 + 8;
        let mut links =
            |item| shared.clone().filter(|_| random.random::<f64>() < density).chain([item]).collect();
        let covers: Vec<Vec<u32>> = (0..ITEMS as u32).map(&mut links).collect();
        let weight =
            |target| random.random::<f64>() * if shared.contains(&target) { 3.0 } else { own_weight };
        let weights: Vec<f64> = (0..shared.end).map(weight).collect();
        let values = Table::new(ITEMS, |set| {
            let covered =
                (0..shared.end).filter(|target| set.iter().any(|&item| covers[item].contains(target)));
            covered.map(|target| weights[target as usize]).sum()
        });
        let coverage = Coverage::new(Sparse::from_rows(weights.len(), covers).unwrap()).with_weights(weights);
        let Priced { cost, table: costs, .. } = priced(seed % COST_KINDS, &mut random);
        let budget = costs.0[costs.0.len() - 1] * 0.03_f64.powf(random.random());
        let affordable = values.0.iter().zip(&costs.0).filter(|set| *set.1 <= budget);
        Case {
            problem: Problem::shared(Arc::new(coverage.unwrap()), cost).unwrap(),
            optimum: affordable.map(|set| *set.0).fold(0.0, f64::max),
            curvatures: [costs.curvature(), costs.strict_curvature(), values.objective_curvature()],
            values,
            costs,
            budget,
        }
    })
}
