//! Numbers for people. Bounds, gaps and guarantees are rounded in the direction that keeps them true.

/// Rounding in the last place of a computation must not tip 25% over to 25.1%.
const NOISE: f64 = 1e-13;
/// Significant digits where numbers are to be told apart, as in a log.
const DIGITS: i32 = 6;
/// Those of a result's bound.
const BOUND_DIGITS: i32 = 4;
/// Those that a person would say.
const SPOKEN_DIGITS: i32 = 3;

fn up(number: f64) -> f64 {
    (number - (NOISE * number.abs()).min(1e-3)).ceil()
}

fn down(number: f64) -> f64 {
    -up(-number)
}

fn magnitude(number: f64) -> i32 {
    if number == 0.0 { 0 } else { number.abs().log10().floor() as i32 }
}

/// With thousands separated, and without zeros at the end of its fraction.
fn fixed(number: f64, decimals: i32, round: fn(f64) -> f64) -> String {
    let scale = 10f64.powi(decimals);
    let rounded = round(number * scale) / scale;
    let text = format!("{:.*}", decimals as usize, rounded.abs());
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let mut shown = String::from(if rounded < 0.0 { "-" } else { "" });
    for (index, digit) in whole.chars().enumerate() {
        if index > 0 && (whole.len() - index) % 3 == 0 {
            shown.push(',');
        }
        shown.push(digit);
    }
    match fraction.trim_end_matches('0') {
        "" => shown,
        fraction => format!("{shown}.{fraction}"),
    }
}

/// To this many significant digits, but with all of its whole part.
fn significant(number: f64, digits: i32, round: fn(f64) -> f64) -> String {
    match magnitude(number) {
        _ if !number.is_finite() => number.to_string(),
        power @ -5..15 => fixed(number, (digits - 1 - power).max(0), round),
        // In two steps, since the power of ten itself may be out of range.
        power => {
            let mantissa = number / 10f64.powi(power / 2) / 10f64.powi(power - power / 2);
            format!("{}e{power}", fixed(mantissa, digits - 1, round))
        }
    }
}

/// To six significant digits, with thousands separated.
pub fn amount(number: f64) -> String {
    significant(number, DIGITS, f64::round)
}

/// As a person would say it: to three significant digits, but with all of its whole part.
pub(crate) fn rounded(number: f64) -> String {
    significant(number, SPOKEN_DIGITS, f64::round)
}

/// For a number that was probably typed, such as a budget. A computed one is [`rounded`].
pub(crate) fn given(number: f64) -> String {
    if amount(number) == significant(number, 2 * DIGITS, f64::round) {
        amount(number)
    } else {
        rounded(number)
    }
}

/// For the upper bound of a result.
pub(crate) fn rounded_up(number: f64) -> String {
    significant(number, BOUND_DIGITS, up)
}

/// For its lower bound.
pub(crate) fn rounded_down(number: f64) -> String {
    significant(number, BOUND_DIGITS, down)
}

/// For an upper bound that is to be told apart from other numbers.
pub(crate) fn amount_up(number: f64) -> String {
    significant(number, DIGITS, up)
}

/// For such a lower bound.
pub(crate) fn amount_down(number: f64) -> String {
    significant(number, DIGITS, down)
}

/// Formats a `limit` that cannot be met and the nearest `possible` amount, with enough digits to tell them apart.
pub fn apart(limit: f64, possible: f64) -> (String, String) {
    const TYPED_DIGITS: i32 = 10;
    let rounded = if possible > limit { amount_up(possible) } else { amount_down(possible) };
    match significant(limit, TYPED_DIGITS, f64::round) {
        typed if typed == rounded => (limit.to_string(), possible.to_string()),
        typed => (typed, rounded),
    }
}

/// A column of amounts with aligned decimal points. The largest amount decides the number of decimals.
pub(crate) fn column(numbers: &[f64]) -> Vec<String> {
    column_with(numbers, SPOKEN_DIGITS)
}

/// The same for numbers that are to be told apart, such as coordinates.
pub(crate) fn precise_column(numbers: &[f64]) -> Vec<String> {
    column_with(numbers, DIGITS)
}

fn column_with(numbers: &[f64], digits: i32) -> Vec<String> {
    let decimals =
        (digits - 1 - magnitude(numbers.iter().fold(0.0, |most, number| number.abs().max(most)))).max(0);
    let hides = |&number: &f64| {
        number != 0.0 && (magnitude(number) < -decimals || !(-5..15).contains(&magnitude(number)))
    };
    if numbers.iter().any(hides) {
        return numbers.iter().map(|&number| significant(number, digits, f64::round)).collect();
    }
    let texts: Vec<_> = numbers.iter().map(|&number| fixed(number, decimals, f64::round)).collect();
    let places = |text: &str| text.split_once('.').map_or(0, |parts| parts.1.len());
    let most = texts.iter().map(|text| places(text)).max().unwrap_or(0);
    let pad = |text: String| {
        let point = if most > 0 && places(&text) == 0 { "." } else { "" };
        format!("{text}{point}{}", "0".repeat(most - places(&text)))
    };
    texts.into_iter().map(pad).collect()
}

/// For an upper bound on a curvature or a factor.
pub(crate) fn fraction_up(number: f64) -> String {
    significant(number, 3, up)
}

pub(crate) fn fraction_down(number: f64) -> String {
    significant(number, 3, down)
}

fn percent_by(share: f64, round: fn(f64) -> f64) -> String {
    significant(100.0 * share, if share < 0.1 { 2 } else { 3 }, round) + "%"
}

pub(crate) fn percent(share: f64) -> String {
    // Only all is 100%.
    percent_by(share, if (0.999..1.0 - NOISE).contains(&share) { down } else { f64::round })
}

/// For a gap.
pub fn percent_up(share: f64) -> String {
    percent_by(share, up)
}

/// For a guarantee, or a share that is reached.
pub(crate) fn percent_down(share: f64) -> String {
    percent_by(share, down)
}

pub(crate) fn with_unit(number: String, unit: &Option<String>) -> String {
    match unit {
        Some(unit) if unit.starts_with('%') => number + unit,
        Some(unit) => format!("{number} {unit}"),
        None => number,
    }
}

/// Such as "1 item" or "1,200 items".
pub fn counted(count: usize, thing: &str) -> String {
    format!("{} {thing}{}", amount(count as f64), if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_are_short_and_grouped() {
        let numbers =
            [0.0, -0.0, 0.1 + 0.2, 875247.0, 125623991.4, 38470.525, -1234.5, 0.000123, 3e-9, 2.5e200];
        let shown = [
            "0",
            "0",
            "0.3",
            "875,247",
            "125,623,991",
            "38,470.5",
            "-1,234.5",
            "0.000123",
            "3e-9",
            "2.5e200",
        ];
        assert_eq!(numbers.map(amount), shown);
    }

    #[test]
    fn results_are_rounded_as_a_person_would() {
        assert_eq!([6.86373, 96.6667, 38470.525, 0.371976].map(rounded), ["6.86", "96.7", "38,471", "0.372"]);
        assert_eq!([10.25, 0.1 + 0.2, 2.0 / 3.0].map(given), ["10.25", "0.3", "0.667"]);
        assert_eq!(
            [rounded_up(96.6612), rounded_down(96.6688), percent(0.9999)],
            ["96.67", "96.66", "99.9%"]
        );
    }

    #[test]
    fn claims_stay_true_when_rounded() {
        assert_eq!([0.00401, 0.25, 0.07, 1e-8].map(percent_up), ["0.41%", "25%", "7%", "1e-6%"]);
        assert_eq!([0.63212, 0.99999999, 1.0, 0.29].map(percent_down), ["63.2%", "99.9%", "100%", "29%"]);
        assert_eq!([amount_up(1000.0001), amount_down(999.99999)], ["1,000.01", "999.999"]);
        assert_eq!([amount_up(1e14), amount_down(1e14)], ["100,000,000,000,000"; 2]);
        assert_eq!(fraction_up(2.0 / 3.0), "0.667");
    }

    #[test]
    fn a_limit_and_what_misses_it_never_look_equal() {
        assert_eq!(apart(0.3, 0.3000001), ("0.3".into(), "0.300001".into()));
        assert_eq!(apart(1.00000000001, 1.0), ("1.00000000001".into(), "1".into()));
    }

    #[test]
    fn a_column_lines_up_its_points_and_hides_no_number() {
        assert_eq!(column(&[6.86373, 0.31795, 2.0]), ["6.86", "0.32", "2.00"]);
        assert_eq!(precise_column(&[12.5, 3.0, 1000.25]), ["12.50", "3.00", "1,000.25"]);
        assert_eq!(column(&[1e6, 0.001]), ["1,000,000", "0.001"]);
    }
}
