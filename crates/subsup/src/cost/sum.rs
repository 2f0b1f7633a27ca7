use std::sync::Arc;

use super::Cost;
use crate::numeric::{common_divisor, sum};
use crate::relaxation::{Marginals, Relaxation, Scope, Side, Stacked};
use crate::state::{Combined, State};

/// The sum of several costs. With no parts, everything is free.
///
/// ```
/// use subsup::cost::{Coordination, Cost, Linear, Sum};
///
/// let cost = Sum::default().plus(Linear::new(vec![3.0, 4.0])?).plus(Coordination::new(0.5)?);
/// assert_eq!(cost.value(&[0, 1]), 7.5);
/// # Ok::<(), subsup::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Sum<'a> {
    parts: Vec<Arc<dyn Cost + 'a>>,
}

impl<'a> Sum<'a> {
    /// Joins parts that the caller may keep, say to ask each what a set costs.
    pub fn new(parts: Vec<Arc<dyn Cost + 'a>>) -> Self {
        Self { parts }
    }

    /// Adds one more part.
    pub fn plus(mut self, part: impl Cost + 'a) -> Self {
        self.parts.push(Arc::new(part));
        self
    }
}

impl Cost for Sum<'_> {
    fn items(&self) -> Option<usize> {
        self.parts.iter().filter_map(|part| part.items()).min()
    }

    fn mismatch(&self, items: usize) -> Option<usize> {
        self.parts.iter().find_map(|part| part.mismatch(items))
    }

    fn is_supermodular(&self) -> bool {
        self.parts.iter().all(|part| part.is_supermodular())
    }

    fn state(&self) -> Box<dyn State + '_> {
        match self.parts.as_slice() {
            [only] => only.state(),
            parts => Box::new(Combined::new(parts.iter().map(|part| (1.0, part.state())))),
        }
    }

    fn value(&self, set: &[usize]) -> f64 {
        sum(self.parts.iter().map(|part| part.value(set)))
    }

    /// The largest interaction of the parts. The linear parts are credited to whichever one other part
    /// gains most from them, or shared out equally: to credit them in full twice has no proof.
    fn interaction(&self, items: &[usize], credit: &[f64]) -> f64 {
        let (linear, others): (Vec<_>, Vec<_>) = self.parts.iter().partition(|part| part.is_linear());
        let (mut credit, mut prices) = (credit.to_vec(), vec![0.0; items.len()]);
        for part in linear {
            part.state().gains(items, &mut prices);
            credit.iter_mut().zip(&prices).for_each(|(credit, price)| *credit += price);
        }
        let with_share = |share: f64| -> Vec<f64> {
            let credit: Vec<f64> = credit.iter().map(|credit| credit * share).collect();
            others.iter().map(|part| part.interaction(items, &credit)).collect()
        };
        let credited = with_share(1.0);
        if others.len() <= 1 {
            return credited.first().copied().unwrap_or(0.0);
        }
        let bare = with_share(0.0);
        let favouring = |one: usize| {
            (0..others.len())
                .map(|part| if part == one { credited[part] } else { bare[part] })
                .fold(0.0, f64::max)
        };
        let shared = with_share(1.0 / others.len() as f64).into_iter().fold(0.0, f64::max);
        (0..others.len()).map(favouring).fold(shared, f64::min)
    }

    fn is_linear(&self) -> bool {
        self.parts.iter().all(|part| part.is_linear())
    }

    fn granularity(&self) -> f64 {
        let granularities: Vec<f64> = self.parts.iter().map(|part| part.granularity()).collect();
        if granularities.contains(&0.0) { 0.0 } else { common_divisor(granularities) }
    }

    fn is_never_dearer(&self, item: usize, other: usize) -> bool {
        self.parts.iter().all(|part| part.is_never_dearer(item, other))
    }

    fn relaxation(&self, scope: &Scope<'_>) -> Option<Box<dyn Relaxation + '_>> {
        let own: Vec<_> = self.parts.iter().map(|part| part.relaxation(scope)).collect();
        own.iter().any(Option::is_some).then(|| {
            let parts = self.parts.iter().zip(own);
            Box::new(Stacked::new(parts.map(|(part, own)| {
                (1.0, own.unwrap_or_else(|| Marginals::boxed(Side::Below, || part.state(), scope)))
            }))) as _
        })
    }
}
