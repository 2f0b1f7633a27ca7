use std::sync::Arc;

use super::{Approximable, ErrorBound, Objective, Plan};
use crate::error::{Error, Place, Result, check_amounts};
use crate::kernel::add_scaled;
use crate::numeric::{common_divisor, sum};
use crate::relaxation::{Marginals, Relaxation, Scope, Side, Stacked};
use crate::state::{Combined, State};

/// A weighted sum of objectives on the same items. It is submodular if all its parts are.
///
/// ```
/// use std::sync::Arc;
/// use subsup::objective::{Mixture, Modular, Objective};
///
/// let (quality, novelty) = (Modular::new(vec![1.0, 2.0])?, Modular::new(vec![4.0, 0.0])?);
/// let both = Mixture::new(vec![(1.0, Arc::new(quality)), (0.5, Arc::new(novelty))])?;
/// assert_eq!(both.value(&[0]), 3.0);
/// # Ok::<(), subsup::Error>(())
/// ```
#[derive(Clone)]
pub struct Mixture<'a> {
    parts: Vec<(f64, Arc<dyn Objective + 'a>)>,
}

impl<'a> Mixture<'a> {
    /// Takes at least one objective, each with a finite weight that is not negative.
    pub fn new(parts: Vec<(f64, Arc<dyn Objective + 'a>)>) -> Result<Self> {
        check_amounts("mixture weights", &parts.iter().map(|part| part.0).collect::<Vec<_>>())?;
        let items = parts.first().ok_or_else(|| Error::invalid("mixture", "it has no parts"))?.1.items();
        if let Some(odd) = parts.iter().position(|(_, part)| part.items() != items) {
            let cause = format!("this part has {} items, and the first has {items}", parts[odd].1.items());
            return Err(Error::invalid_at("mixture", Place::Row(odd), cause));
        }
        Ok(Self { parts })
    }

    /// `unit` times an objective. It is scaled last, so sums of whole numbers inside it stay exact.
    pub(crate) fn scaled(unit: f64, objective: impl Objective + 'a) -> Self {
        Self { parts: vec![(unit, Arc::new(objective))] }
    }
}

impl Objective for Mixture<'_> {
    fn items(&self) -> usize {
        self.parts[0].1.items()
    }

    fn is_submodular(&self) -> bool {
        self.parts.iter().all(|(_, part)| part.is_submodular())
    }

    fn state(&self) -> Box<dyn State + '_> {
        Box::new(Combined::new(self.parts.iter().map(|(weight, part)| (*weight, part.state()))))
    }

    fn value(&self, set: &[usize]) -> f64 {
        sum(self.parts.iter().map(|(weight, part)| weight * part.value(set)))
    }

    fn gains_in_order(&self, order: &[usize]) -> Vec<f64> {
        self.gains_and_value(order).0
    }

    fn gains_and_value(&self, order: &[usize]) -> (Vec<f64>, f64) {
        let mut gains = vec![0.0; order.len()];
        let value = sum(self.parts.iter().map(|(weight, part)| {
            let (own, value) = part.gains_and_value(order);
            add_scaled(&mut gains, *weight, &own);
            weight * value
        }));
        (gains, value)
    }

    fn total(&self) -> Option<f64> {
        self.parts.iter().map(|(weight, part)| Some(weight * part.total()?)).sum()
    }

    fn curvature(&self) -> f64 {
        self.parts.iter().map(|(_, part)| part.curvature()).fold(0.0, f64::max)
    }

    fn caveat(&self) -> Option<String> {
        let mut caveats: Vec<String> = self.parts.iter().filter_map(|(_, part)| part.caveat()).collect();
        caveats.dedup();
        (!caveats.is_empty()).then(|| caveats.join(" "))
    }

    fn granularity(&self) -> f64 {
        let granularities: Vec<f64> =
            self.parts.iter().map(|(weight, part)| weight * part.granularity()).collect();
        if granularities.contains(&0.0) { 0.0 } else { common_divisor(granularities) }
    }

    fn error_bound(&self, size: usize) -> ErrorBound {
        let errors = || self.parts.iter().map(|(weight, part)| (weight, part.error_bound(size)));
        ErrorBound {
            arithmetic: errors().map(|(weight, error)| weight * error.arithmetic).sum(),
            data: errors().map(|(weight, error)| weight * error.data).sum(),
        }
    }

    fn pass_work(&self) -> u64 {
        self.parts.iter().map(|(_, part)| part.pass_work()).sum()
    }

    fn relaxation(&self, scope: &Scope<'_>) -> Option<Box<dyn Relaxation + '_>> {
        let own: Vec<_> = self.parts.iter().map(|(_, part)| part.relaxation(scope)).collect();
        own.iter().any(Option::is_some).then(|| {
            let parts = self.parts.iter().zip(own);
            Box::new(Stacked::new(parts.map(|((weight, part), own)| {
                (*weight, own.unwrap_or_else(|| Marginals::boxed(Side::Above, || part.state(), scope)))
            }))) as _
        })
    }

    fn approximable(&self) -> Option<&dyn Approximable> {
        self.parts.iter().any(|(_, part)| part.approximable().is_some()).then_some(self)
    }

    fn swapping_state(&self, scope: &Scope<'_>) -> Option<Box<dyn State + '_>> {
        let own: Vec<_> = self.parts.iter().map(|(_, part)| part.swapping_state(scope)).collect();
        own.iter().any(Option::is_some).then(|| {
            let parts = self.parts.iter().zip(own);
            Box::new(Combined::new(
                parts.map(|((weight, part), own)| (*weight, own.unwrap_or_else(|| part.state()))),
            )) as _
        })
    }

    fn scanning_state(&self) -> Box<dyn State + '_> {
        Box::new(Combined::new(self.parts.iter().map(|(weight, part)| (*weight, part.scanning_state()))))
    }
}

impl Approximable for Mixture<'_> {
    fn stand_in<'s>(&'s self, plan: &Plan<'_>) -> Arc<dyn Objective + 's> {
        let parts = self.parts.iter().map(|(weight, part)| {
            (*weight, part.approximable().map_or_else(|| part.clone() as _, |part| part.stand_in(plan)))
        });
        Arc::new(Mixture { parts: parts.collect() })
    }

    fn alternatives(&self, set: &[usize]) -> Vec<usize> {
        self.parts
            .iter()
            .filter_map(|(_, part)| part.approximable())
            .flat_map(|part| part.alternatives(set))
            .collect()
    }
}
