mod owners;
mod scores;
mod target;

use std::sync::OnceLock;

use owners::Owners;
use scores::Scores;
use target::Target;

use super::Objective;
use super::levels::{Levels, StoredRows};
use crate::data::Rows;
use crate::error::{Result, check_amounts, check_length};
use crate::kernel::{link_sum, map_items};
use crate::numeric::{common_divisor, sum};
use crate::relaxation::{Relaxation, Scope};
use crate::{Sparse, State};

/// The total weight of the targets that at least one chosen item links to.
///
/// ```
/// use subsup::{Objective, Sparse, objective::Coverage};
///
/// let links = Sparse::from_rows(3, [vec![0, 1], vec![1, 2]])?;
/// let people = Coverage::new(links).with_weights(vec![10.0, 20.0, 5.0])?;
/// assert_eq!(people.value(&[0, 1]), 35.0);
/// # Ok::<(), subsup::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Coverage<'a> {
    links: Sparse<'a>,
    weights: Vec<f64>,
    /// Whether every target weighs 1, so that a gain is a count.
    unweighted: bool,
    /// The weight of each target that some item covers, and 0 for the others.
    coverable: OnceLock<Vec<f64>>,
    /// The items that cover each target.
    coverers: OnceLock<Sparse<'static>>,
}

impl<'a> Coverage<'a> {
    /// Each target weighs 1. Every link covers its target, whatever its value.
    pub fn new(links: Sparse<'a>) -> Self {
        let weights = vec![1.0; links.columns()];
        Self { links, weights, unweighted: true, coverable: OnceLock::new(), coverers: OnceLock::new() }
    }

    /// Gives each target a finite weight that is not negative.
    pub fn with_weights(self, weights: Vec<f64>) -> Result<Self> {
        check_length("weights", weights.len(), self.links.columns(), "targets")?;
        check_amounts("weights", &weights)?;
        let unweighted = weights.iter().all(|&weight| weight == 1.0);
        Ok(Self { weights, unweighted, coverable: OnceLock::new(), ..self })
    }

    fn coverable(&self) -> &[f64] {
        self.coverable.get_or_init(|| {
            let (rows, mut covered) = (self.links.view(), vec![false; self.weights.len()]);
            (0..self.items()).flat_map(|item| rows.targets(item)).for_each(|&j| covered[j as usize] = true);
            self.weights
                .iter()
                .zip(covered)
                .map(|(&weight, covered)| if covered { weight } else { 0.0 })
                .collect()
        })
    }

    fn row_work(&self) -> usize {
        self.links.links() / self.items().max(1) + 4
    }

    fn counts(&self) -> Counts<'_> {
        let targets = self.weights.len();
        let open = vec![1; targets];
        Counts { coverage: self, rows: self.links.view(), counts: vec![0; targets], open, size: 0, work: 0 }
    }
}

impl Objective for Coverage<'_> {
    fn items(&self) -> usize {
        self.links.rows()
    }

    fn is_submodular(&self) -> bool {
        true
    }

    fn state(&self) -> Box<dyn State + '_> {
        Box::new(self.counts())
    }

    fn total(&self) -> Option<f64> {
        Some(sum(self.coverable().iter().copied()))
    }

    fn granularity(&self) -> f64 {
        if self.unweighted { 1.0 } else { common_divisor(self.weights.iter().copied()) }
    }

    fn pass_work(&self) -> u64 {
        self.links.links() as u64
    }

    fn relaxation(&self, _: &Scope<'_>) -> Option<Box<dyn Relaxation + '_>> {
        let peaks = self.coverable();
        let rows = Covers { rows: self.links.view(), peaks, items: self.items(), links: self.links.links() };
        Some(Box::new(Levels::new(rows, vec![0.0; peaks.len()], 0.0, peaks, None)))
    }

    fn swapping_state(&self, _: &Scope<'_>) -> Option<Box<dyn State + '_>> {
        Some(Box::new(Owners::new(self.links.view(), self.items(), &self.weights)))
    }

    fn as_coverage(&self) -> Option<(&Sparse<'_>, &[f64])> {
        Some((&self.links, self.coverable()))
    }

    fn scanning_state(&self) -> Box<dyn State + '_> {
        let mut counts = self.counts();
        let mut scores = vec![0.0; self.items()];
        counts.gains(&(0..self.items()).collect::<Vec<_>>(), &mut scores);
        let coverers = self.coverers.get_or_init(|| self.links.transposed()).view();
        let targets = Target::uncovered(&self.weights);
        Box::new(Scores { rows: counts.rows, coverers, targets, scores, work: counts.work })
    }
}

/// How often each target is covered. A gain is a walk along the item's links.
struct Counts<'c> {
    coverage: &'c Coverage<'c>,
    rows: Rows<'c>,
    counts: Vec<u32>,
    /// 1 where the count is 0: small enough to stay in the cache.
    open: Vec<u8>,
    size: usize,
    work: usize,
}

impl Counts<'_> {
    fn open_weight(&self, item: usize) -> f64 {
        let (targets, weights) = (self.rows.targets(item), &self.coverage.weights);
        if !self.coverage.unweighted {
            link_sum(targets, |j| weights[j] * f64::from(self.open[j]))
        } else if self.size == 0 {
            targets.len() as f64
        } else {
            targets.iter().map(|&j| u32::from(self.open[j as usize])).sum::<u32>().into()
        }
    }

    fn change(&mut self, item: usize, by: i32) {
        for &target in self.rows.targets(item) {
            let count = &mut self.counts[target as usize];
            *count = count.wrapping_add_signed(by);
            self.open[target as usize] = u8::from(*count == 0);
        }
        self.size = self.size.wrapping_add_signed(by as isize);
        self.work += 3 * self.rows.targets(item).len();
    }
}

impl State for Counts<'_> {
    fn gains(&mut self, items: &[usize], gains: &mut [f64]) {
        let row_work = self.coverage.row_work();
        map_items(items, gains, row_work, |item| self.open_weight(item));
        self.work += items.len() * if self.size == 0 && self.coverage.unweighted { 1 } else { row_work };
    }

    fn signature(&self, item: usize, words: &mut Vec<u64>) -> bool {
        words.extend(self.rows.targets(item).iter().map(|&target| u64::from(target)));
        true
    }

    fn add(&mut self, item: usize) -> f64 {
        let gain = self.open_weight(item);
        self.change(item, 1);
        gain
    }

    fn remove(&mut self, item: usize) -> f64 {
        self.change(item, -1);
        self.open_weight(item)
    }

    fn loss(&mut self, item: usize) -> f64 {
        let targets = self.rows.targets(item);
        self.work += 3 * targets.len();
        link_sum(targets, |j| self.coverage.weights[j] * f64::from(self.counts[j] == 1))
    }

    fn work(&self) -> Option<u64> {
        Some(self.work as u64)
    }
}

/// Coverage as facility location: each link serves its target's whole weight.
struct Covers<'c> {
    rows: Rows<'c>,
    peaks: &'c [f64],
    items: usize,
    links: usize,
}

impl StoredRows for Covers<'_> {
    fn items(&self) -> usize {
        self.items
    }

    fn pass_work(&self) -> usize {
        self.links
    }

    fn surplus(&self, item: usize, levels: &[f64]) -> f64 {
        link_sum(self.rows.targets(item), |j| self.peaks[j] - levels[j])
    }

    fn raise(&self, item: usize, levels: &mut [f64]) {
        self.rows.targets(item).iter().for_each(|&j| levels[j as usize] = self.peaks[j as usize]);
    }

    fn count(&self, item: usize, _: &[f64], share: f64, counts: &mut [f64]) {
        self.rows.targets(item).iter().for_each(|&j| counts[j as usize] += share);
    }
}
