//! A search for counterexamples to monotonicity, submodularity and supermodularity.

use rand::RngExt;
use rand::seq::SliceRandom;

use crate::Problem;
use crate::error::{Result, not_finite};
use crate::named::named_enum;
use crate::numeric::random;

/// Every set is tried for at most this many items.
const MOST_ENUMERATED: usize = 12;
const SAMPLES: usize = 2000;
const LARGEST_SAMPLE: usize = 64;

/// What [`Problem::check`] found.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// Whether every set was tried. If not, a property without a counterexample may still fail.
    pub exhaustive: bool,
    /// How many cases each property was tried on.
    pub cases: usize,
    /// One verdict for each [`Property`].
    pub verdicts: Vec<Verdict>,
}

/// Whether a property held.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// The property.
    pub property: Property,
    /// A case in which it fails by more than rounding, if one was found.
    pub counterexample: Option<Counterexample>,
}

named_enum! {
    /// What the guarantees and bounds rest on.
    pub enum Property {
        /// No item lowers the value.
        MonotoneObjective = "the objective is monotone",
        /// No item gains more on top of a larger set.
        SubmodularObjective = "the objective is submodular",
        /// No item lowers the cost.
        MonotoneCost = "the cost is monotone",
        /// No item costs less on top of a larger set.
        SupermodularCost = "the cost is supermodular",
    }
}

/// An item whose marginal is negative, or moves the wrong way when the set grows by `other`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Counterexample {
    /// The item.
    pub item: usize,
    /// The set that it is added to.
    pub set: Vec<usize>,
    /// What it adds to `set`.
    pub marginal: f64,
    /// One more item, and what `item` adds once that is in the set too. `None` for monotonicity.
    pub other: Option<(usize, f64)>,
}

/// A set, an item outside it, and another (or the same, where there is no other).
type Case = (Vec<usize>, usize, usize);

impl Problem<'_> {
    /// Tests the objective and the cost, whatever they declare: on every set for up to 12 items, and
    /// otherwise on sets of up to 64 items drawn with `seed`.
    pub fn check(&self, seed: u64) -> Result<Check> {
        let exhaustive = self.items() <= MOST_ENUMERATED;
        let samples = if self.is_cheap_to_probe() { SAMPLES } else { SAMPLES / 100 };
        let cases =
            if exhaustive { every_case(self.items()) } else { sampled_cases(self.items(), samples, seed) };
        let test = |input, function: &dyn Fn(&[usize]) -> f64, sign| {
            if !exhaustive {
                return counterexamples(&cases, function, sign).ok_or_else(|| not_finite(input));
            }
            let table: Vec<f64> = (0..1 << self.items()).map(|mask| function(&members(mask))).collect();
            let look_up = |set: &[usize]| table[set.iter().map(|item| 1 << item).sum::<usize>()];
            counterexamples(&cases, &look_up, sign).ok_or_else(|| not_finite(input))
        };
        let [falls, gains_rise] = test("objective", &|set| self.objective().value(set), 1.0)?;
        let [cheapens, costs_fall] = test("cost", &|set| self.cost().value(set), -1.0)?;
        let verdicts = [
            (Property::MonotoneObjective, falls),
            (Property::SubmodularObjective, gains_rise),
            (Property::MonotoneCost, cheapens),
            (Property::SupermodularCost, costs_fall),
        ];
        let verdicts = verdicts.map(|(property, counterexample)| Verdict { property, counterexample }).into();
        Ok(Check { exhaustive, cases: cases.len(), verdicts })
    }
}

fn members(mask: usize) -> Vec<usize> {
    (0..MOST_ENUMERATED).filter(|item| mask >> item & 1 == 1).collect()
}

fn every_case(items: usize) -> Vec<Case> {
    let mut cases = Vec::new();
    for mask in 0..1 << items {
        let outside = members(!mask & ((1 << items) - 1));
        for (at, &item) in outside.iter().enumerate() {
            cases.extend(outside[at..].iter().map(|&other| (members(mask), item, other)));
        }
    }
    cases.sort_by_key(|case| case.0.len());
    cases
}

fn sampled_cases(items: usize, samples: usize, seed: u64) -> Vec<Case> {
    let (mut random, mut all) = (random(seed, 0), (0..items).collect::<Vec<_>>());
    let mut draw = || {
        let size = ((items.min(LARGEST_SAMPLE) - 1) as f64).powf(random.random()).round() as usize + 1;
        let (drawn, _) = all.partial_shuffle(&mut random, size);
        (drawn[2..].to_vec(), drawn[0], drawn[1])
    };
    let mut cases: Vec<Case> = (0..samples).map(|_| draw()).collect();
    cases.sort_by_key(|case| case.0.len());
    cases
}

/// The first case with a negative marginal, and the first whose marginal moves in the direction of
/// `sign` as the set grows. `None` if the function is not finite.
fn counterexamples(
    cases: &[Case],
    function: &dyn Fn(&[usize]) -> f64,
    sign: f64,
) -> Option<[Option<Counterexample>; 2]> {
    let (mut negative, mut wrong_way) = (None, None);
    for (set, item, other) in cases {
        let with = |more: &[usize]| Some(function(&[set, more].concat())).filter(|value| value.is_finite());
        let (bare, with_item) = (with(&[])?, with(&[*item])?);
        let marginal = with_item - bare;
        let example = |other| Some(Counterexample { item: *item, set: set.clone(), marginal, other });
        if negative.is_none() && marginal < -1e-9 * bare.abs() {
            negative = example(None);
        }
        if wrong_way.is_none() && item != other {
            let with_both = with(&[*other, *item])?;
            let later = with_both - with(&[*other])?;
            if sign * (later - marginal) > 1e-9 * with_both.abs().max(with_item.abs()) {
                wrong_way = example(Some((*other, later)));
            }
        }
    }
    Some([negative, wrong_way])
}
