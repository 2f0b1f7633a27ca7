//! An accuracy is stored from 0 to 1, and shown to people as a percentage.

use std::borrow::Cow;

use subsup::Goal;
use subsup_jobs::problem::Units;
use subsup_jobs::result::{Answer, Curve, Step};

const PERCENT: f64 = 100.0;
const UNIT: &str = "% right";

fn is_accuracy(units: &Units) -> bool {
    units.value.as_deref() == Some(Units::ACCURACY)
}

fn rescale<'a>(steps: impl Iterator<Item = &'a mut Step>) {
    steps.flat_map(|step| [&mut step.gain, &mut step.value]).for_each(|value| *value *= PERCENT);
}

pub(crate) fn answer(answer: &Answer) -> Cow<'_, Answer> {
    let mut shown = Cow::Borrowed(answer);
    if is_accuracy(&answer.units) {
        let Answer { value, target, upper_bound, total_value, steps, units, .. } = shown.to_mut();
        [target, upper_bound, total_value]
            .into_iter()
            .flatten()
            .chain([value])
            .for_each(|value| *value *= PERCENT);
        rescale(steps.iter_mut());
        units.value = Some(UNIT.to_owned());
    }
    shown
}

pub(crate) fn curve(curve: &Curve) -> Cow<'_, Curve> {
    let mut shown = Cow::Borrowed(curve);
    if is_accuracy(&curve.units) {
        let Curve { points, total_value, units, .. } = shown.to_mut();
        points
            .iter_mut()
            .flat_map(|point| &mut point.upper_bound)
            .chain(total_value)
            .for_each(|value| *value *= PERCENT);
        rescale(points.iter_mut().map(|point| &mut point.step));
        units.value = Some(UNIT.to_owned());
    }
    shown
}

pub(crate) fn goal(goal: Option<Goal>, units: &Units) -> Option<Goal> {
    match goal {
        Some(Goal::Target(target)) if is_accuracy(units) => Some(Goal::Target(PERCENT * target)),
        goal => goal,
    }
}
