//! The range of an axis, its ticks and their labels.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

use super::Axis;
use crate::number::amount;

/// On a logarithmic scale, the ends are powers of ten.
pub(super) struct Scale {
    low: f64,
    high: f64,
    is_percent: bool,
    is_logarithmic: bool,
}

impl Scale {
    /// Spans `data` with a little room to spare, at the ends that the axis leaves open.
    pub(super) fn new(axis: &Axis, data: impl Iterator<Item = f64>) -> Self {
        const ROOM: f64 = 0.04;
        let finite = |number: &f64| number.is_finite();
        let scaled = |number: f64| if axis.is_logarithmic { number.log10() } else { number };
        let [fixed_low, fixed_high] = [axis.low, axis.high].map(|end| end.map(scaled).filter(finite));
        let ends = data.map(scaled).filter(finite).map(|number| (number, number));
        let (least, most) = ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 0.0));
        let (low, high) = (fixed_low.unwrap_or(least), fixed_high.unwrap_or(most));
        let is_flat = high - low <= (1e-9 * low.abs()).max(1e-300);
        let high = if is_flat { low + (0.1 * low.abs()).max(1.0) } else { high };
        let room = |fixed: Option<f64>| if fixed.is_some() { 0.0 } else { ROOM * (high - low) };
        let Axis { is_percent, is_logarithmic, .. } = *axis;
        Self { low: low - room(fixed_low), high: high + room(fixed_high), is_percent, is_logarithmic }
    }

    /// Where a number lies, from 0 at the low end to 1 at the high end.
    pub(super) fn position(&self, number: f64) -> f64 {
        let number = if self.is_logarithmic { number.log10().max(self.low) } else { number };
        (number - self.low) / (self.high - self.low)
    }

    /// The position and the label of up to `most` round numbers.
    pub(super) fn ticks(&self, most: usize) -> Vec<(f64, String)> {
        if self.is_logarithmic {
            return self.logarithmic_ticks(most);
        }
        // The plotting library finds round numbers only at ordinary sizes, and may miss one at an end.
        let unit = 10f64.powi((self.high - self.low).log10().floor() as i32);
        let range = RangedCoordf64::from(self.low / unit - 1e-9..self.high / unit + 1e-9);
        let size = self.low.abs().max(self.high.abs());
        let large =
            [(1e12, "T"), (1e9, "B"), (1e6, "M")].into_iter().find(|large| (large.0..1e15).contains(&size));
        let (divisor, suffix) = if self.is_percent { (0.01, "%") } else { large.unwrap_or((1.0, "")) };
        let tick = |number: f64| match number.abs() < 1e-6 {
            true => (self.position(0.0), if self.is_percent { "0%" } else { "0" }.to_owned()),
            false => (self.position(number * unit), amount(number * unit / divisor) + suffix),
        };
        range.key_points(most).into_iter().map(tick).collect()
    }

    /// The finest round multiples of the powers of ten that are few enough, or else some of the powers.
    fn logarithmic_ticks(&self, most: usize) -> Vec<(f64, String)> {
        let within = |multiples: &[f64]| -> Vec<f64> {
            let powers = (self.low.floor() as i32..=self.high.ceil() as i32).map(|power| 10f64.powi(power));
            let numbers = powers.flat_map(|power| multiples.iter().map(move |multiple| multiple * power));
            numbers.filter(|number| (self.low..=self.high).contains(&number.log10())).collect()
        };
        let choices: [&[f64]; 3] = [&[1.0, 1.5, 2.0, 3.0, 5.0, 7.0], &[1.0, 2.0, 5.0], &[1.0, 3.0]];
        let numbers = choices.map(within).into_iter().find(|numbers| numbers.len() <= most);
        let numbers = numbers.unwrap_or_else(|| within(&[1.0]));
        let some = numbers.iter().step_by(numbers.len().div_ceil(most).max(1));
        some.map(|&number| (self.position(number), amount(number))).collect()
    }
}
