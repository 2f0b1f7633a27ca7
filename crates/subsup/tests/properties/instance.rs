//! Random problems, with their value and cost written out plainly.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use subsup::cost::{self, Coordination, Count, Linear, Pairwise, Power, Product, Sum};
use subsup::objective::{self, Coverage, FacilityLocation, Mixture, Modular};
use subsup::{Cost, Goal, Groups, Matrix, Objective, Problem, Sparse};

pub(crate) type Formula = Arc<dyn Fn(&[usize]) -> f64 + Send + Sync>;

/// Runs `test` on the seeds of `cases` cases, and names the seed that fails.
pub(crate) fn for_seeds(cases: u64, test: impl Fn(&mut Dice)) {
    struct Blame(u64);
    impl Drop for Blame {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("failed at seed {}", self.0);
            }
        }
    }
    let factor = std::env::var("SUBSUP_CASES").map_or(1, |factor| factor.parse().unwrap());
    for seed in 0..cases * factor {
        let _blame = Blame(seed);
        test(&mut Dice { random: Pcg64Mcg::seed_from_u64(seed), style: seed % 4 });
    }
}

pub(crate) fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.abs().max(b.abs())
}

pub(crate) struct Dice {
    pub(crate) random: Pcg64Mcg,
    style: u64,
}

impl Dice {
    pub(crate) fn below(&mut self, limit: usize) -> usize {
        self.random.random_range(0..limit)
    }

    pub(crate) fn chance(&mut self, probability: f64) -> bool {
        self.random.random_bool(probability)
    }

    /// A small whole number, a tenth, a real, or a badly scaled real, by the case's style.
    pub(crate) fn number(&mut self) -> f64 {
        match self.style {
            0 => self.below(4) as f64,
            1 => self.below(12) as f64 / 10.0,
            2 => self.random.random_range(0.2..3.0),
            3 => 10_f64.powf(self.random.random_range(-8.0..8.0)),
            _ => self.random.random_range(1..4) as f64 * 10_f64.powi([-20, -20, 0, 0, 9, 20][self.below(6)]),
        }
    }

    /// In one case of three, spreads the numbers from here on over 40 orders of magnitude.
    pub(crate) fn widen_sometimes(&mut self) {
        self.style = if self.chance(1.0 / 3.0) { 4 } else { self.style };
    }

    pub(crate) fn is_badly_scaled(&self) -> bool {
        self.style >= 3
    }

    pub(crate) fn numbers(&mut self, count: usize) -> Vec<f64> {
        (0..count).map(|_| self.number()).collect()
    }

    pub(crate) fn subset(&mut self, items: usize, probability: f64) -> Vec<usize> {
        (0..items).filter(|_| self.chance(probability)).collect()
    }

    pub(crate) fn objective(&mut self, items: usize, targets: usize) -> (Arc<dyn Objective>, Formula) {
        let density = self.random.random_range(0.1..0.5);
        let (weights, kind) = (self.numbers(targets), self.below(9));
        let rows: Vec<Vec<usize>> = (0..items).map(|_| self.subset(targets, density)).collect();
        let mut matrix = vec![0.0; items * targets];
        for (item, row) in rows.iter().enumerate() {
            row.iter().for_each(|j| {
                matrix[item * targets + j] = if kind < 3 { 1.0 } else { f64::from(self.number() as f32) }
            });
        }
        let weights = if kind == 0 || kind == 3 { vec![1.0; targets] } else { weights };
        let held = if kind == 4 || kind == 5 { self.numbers(targets) } else { vec![0.0; targets] };
        let formula: Formula = {
            let (matrix, weights, held) = (matrix.clone(), weights.clone(), held.clone());
            let best = move |set: &[usize], j: usize| {
                set.iter().map(|i| matrix[i * targets + j] - held[j]).fold(0.0, f64::max)
            };
            Arc::new(move |set| (0..targets).map(|j| weights[j] * best(set, j)).sum())
        };
        let links = || {
            let cells = rows.iter().enumerate().flat_map(|(i, row)| row.iter().map(move |&j| (i, j)));
            let (from, to): (Vec<u32>, Vec<u32>) = cells.clone().map(|(i, j)| (i as u32, j as u32)).unzip();
            let values: Vec<f64> = cells.map(|(i, j)| matrix[i * targets + j]).collect();
            Sparse::from_links(items, targets, &from, &to, Some(&values)).unwrap()
        };
        let dress = |bare: FacilityLocation<'static>| {
            bare.with_weights(weights.clone()).unwrap().with_held(held.clone()).unwrap()
        };
        let singles: Vec<f32> = matrix.iter().map(|&x| x as f32).collect();
        let objective: Arc<dyn Objective> = match kind {
            0..3 => Arc::new(Coverage::new(links()).with_weights(weights.clone()).unwrap()),
            3 => Arc::new(
                FacilityLocation::from_similarity(Matrix::new(singles, items, targets).unwrap()).unwrap(),
            ),
            4 => Arc::new(dress(
                FacilityLocation::from_similarity(Matrix::new(matrix.clone(), items, targets).unwrap())
                    .unwrap(),
            )),
            5 => Arc::new(dress(FacilityLocation::from_links(links()))),
            6 if items <= 12 && !self.is_badly_scaled() => {
                let formula = formula.clone();
                Arc::new(objective::FromFn::new(items, move |set| formula(set)).submodular())
            }
            7 => {
                let (values, share) = (self.numbers(items), self.number());
                let parts: Vec<(f64, Arc<dyn Objective>)> = vec![
                    (share, Arc::new(dress(FacilityLocation::from_links(links())))),
                    (1.0, Arc::new(Modular::new(values.clone()).unwrap())),
                ];
                return (
                    Arc::new(Mixture::new(parts).unwrap()),
                    Arc::new(move |set| share * formula(set) + total(&values, set)),
                );
            }
            _ => {
                let values = self.numbers(items);
                return (
                    Arc::new(Modular::new(values.clone()).unwrap()),
                    Arc::new(move |set| total(&values, set)),
                );
            }
        };
        (objective, formula)
    }

    fn cost_part(&mut self, items: usize, kind: usize) -> (Arc<dyn Cost>, Formula) {
        let (prices, scale) = (self.numbers(items), self.number());
        match kind {
            0 => (Arc::new(Count), Arc::new(|set| set.len() as f64)),
            1 => (Arc::new(Linear::new(prices.clone()).unwrap()), Arc::new(move |set| total(&prices, set))),
            2 => {
                let pairs = |set: &[usize]| (set.len() * set.len().saturating_sub(1) / 2) as f64;
                (Arc::new(Coordination::new(scale).unwrap()), Arc::new(move |set| scale * pairs(set)))
            }
            3 => {
                let mut all: Vec<_> = (0..items).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
                all.retain(|_| self.chance(4.0 / (items + 8) as f64));
                let pairs: Vec<_> = all.into_iter().map(|(a, b)| (a, b, self.number())).collect();
                let cost = Arc::new(Pairwise::new(items, pairs.clone()).unwrap());
                (
                    cost,
                    Arc::new(move |set| {
                        pairs.iter().filter(|p| set.contains(&p.0) && set.contains(&p.1)).map(|p| p.2).sum()
                    }),
                )
            }
            4 => {
                let prices = if self.chance(0.3) { vec![scale; items] } else { prices };
                let exponent = [1.0, 1.5, 2.0, 3.0][self.below(4)];
                let cost = Power::new(prices.clone(), exponent).unwrap().with_scale(scale).unwrap();
                (Arc::new(cost), Arc::new(move |set| scale * total(&prices, set).powf(exponent)))
            }
            5 => {
                let amounts = self.numbers(items);
                let cost = Product::new(prices.clone(), amounts.clone()).unwrap();
                (Arc::new(cost), Arc::new(move |set| total(&prices, set) * total(&amounts, set)))
            }
            _ => {
                let square = |set: &[usize]| (set.len() * set.len()) as f64;
                (Arc::new(cost::FromFn::new(square).supermodular()), Arc::new(square))
            }
        }
    }

    pub(crate) fn cost(&mut self, items: usize) -> (Arc<dyn Cost>, Formula) {
        let mut kinds: Vec<usize> =
            (0..=self.below(2)).map(|_| self.below(if items <= 12 { 7 } else { 6 })).collect();
        kinds.extend(self.chance(0.6).then_some(1));
        let (parts, formulas): (Vec<_>, Vec<_>) =
            kinds.into_iter().map(|kind| self.cost_part(items, kind)).unzip();
        (Arc::new(Sum::new(parts)), Arc::new(move |set| formulas.iter().map(|part| part(set)).sum()))
    }
}

fn total(numbers: &[f64], set: &[usize]) -> f64 {
    set.iter().map(|&item| numbers[item]).sum()
}

pub(crate) struct Instance {
    pub(crate) problem: Problem<'static>,
    pub(crate) value: Formula,
    pub(crate) cost: Formula,
    /// Each group's items, least and most.
    limits: Vec<(Vec<usize>, usize, usize)>,
}

impl Instance {
    /// A problem that may have forced and forbidden items.
    pub(crate) fn new(dice: &mut Dice, items: usize, targets: usize) -> Self {
        let ((objective, value), (costs, cost)) = (dice.objective(items, targets), dice.cost(items));
        let mut problem = Problem::shared(objective, costs).unwrap();
        if dice.chance(0.4) {
            let marked = dice.subset(items, 3.0 / (items + 4) as f64);
            let (forced, forbidden): (Vec<_>, Vec<_>) = marked.into_iter().partition(|_| dice.chance(0.6));
            problem = problem.include(forced).unwrap().exclude(forbidden).unwrap();
        }
        Self { problem, value, cost, limits: Vec::new() }
    }

    pub(crate) fn with_groups(mut self, dice: &mut Dice) -> Self {
        let labels: Vec<String> = (0..self.problem.items()).map(|_| dice.below(3).to_string()).collect();
        let mut groups = Groups::from_labels(&labels);
        for name in groups.names().to_vec() {
            let least = if dice.chance(0.5) { dice.below(3) } else { 0 };
            let most = dice.chance(0.6).then(|| least + dice.below(3));
            groups = groups.limit(&name, least, most).unwrap();
            let members = (0..labels.len()).filter(|&item| labels[item] == name).collect();
            self.limits.push((members, least, most.unwrap_or(usize::MAX)));
        }
        Self { problem: self.problem.with_groups(groups).unwrap(), ..self }
    }

    /// A budget that some set spends exactly, or a little more.
    pub(crate) fn budget(&self, dice: &mut Dice) -> f64 {
        let mut set = dice.subset(self.problem.items(), 0.4);
        set.retain(|item| !self.problem.included().contains(item));
        set.extend(self.problem.included());
        (self.cost)(&set) * [1.0, 1.13][dice.below(2)]
    }

    pub(crate) fn goal(&self, dice: &mut Dice) -> Goal {
        if dice.chance(0.6) {
            return Goal::Budget(self.budget(dice));
        }
        let share = [0.4, 0.7, 1.0][dice.below(3)];
        Goal::Target((self.value)(&dice.subset(self.problem.items(), share)))
    }

    pub(crate) fn allows(&self, set: &[usize]) -> bool {
        let count = |items: &[usize]| items.iter().filter(|item| set.contains(item)).count();
        count(self.problem.included()) == self.problem.included().len()
            && count(self.problem.excluded()) == 0
            && self.limits.iter().all(|(members, least, most)| (*least..=*most).contains(&count(members)))
    }

    /// The best value, or the least cost, of all sets that meet `goal` to within `slack`.
    pub(crate) fn optimum(&self, goal: Goal, slack: f64) -> Option<f64> {
        let items = self.problem.items();
        let sets = (0..1 << items)
            .map(|mask: usize| (0..items).filter(|item| mask >> item & 1 == 1).collect::<Vec<_>>());
        let sets = sets.filter(|set| self.allows(set));
        match goal {
            Goal::Budget(budget) => sets
                .filter(|set| (self.cost)(set) <= budget * (1.0 + slack))
                .map(|set| (self.value)(&set))
                .reduce(f64::max),
            Goal::Target(target) => sets
                .filter(|set| (self.value)(set) >= target * (1.0 - slack))
                .map(|set| (self.cost)(&set))
                .reduce(f64::min),
            _ => unreachable!(),
        }
    }
}
