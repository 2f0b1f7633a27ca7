//! Amounts as people write them, in a problem file or on a command line.

use subsup::Goal;
use subsup_files::{Error, Result, quoted};

/// Reads a finite number that is not negative.
fn parse_amount(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0).map(f64::abs)
}

/// Parses the value of a flag as a finite number that is not negative.
pub fn amount(text: &str) -> Result<f64, &'static str> {
    parse_amount(text).ok_or("give a finite number from 0 up, without a unit")
}

/// Checks an amount that came as a number, as those from Python do.
pub(crate) fn check_amount(option: &'static str, number: Option<f64>) -> Result<()> {
    match number.filter(|number| !(number.is_finite() && *number >= 0.0)) {
        Some(number) => {
            Err(Error::new(format!("{number} is not a finite number from 0 up")).with_option(option))
        }
        None => Ok(()),
    }
}

/// Reads a share from 0 to 1, written as `0.02` or `2%`.
pub fn parse_share(text: &str) -> Result<f64> {
    let share = match text.trim().strip_suffix('%') {
        Some(percent) => parse_amount(percent).map(|percent| percent / 100.0),
        None => parse_amount(text),
    };
    share.filter(|&share| share <= 1.0).ok_or_else(|| {
        Error::new(format!("{} is not a share; write it as 2% or 0.02, and at most 100%", quoted(text)))
    })
}

/// Reads a target: a value such as `5000`, or a share of the value of all items such as `95%`.
pub fn parse_target(text: &str) -> Result<Goal> {
    let goal = match text.trim().strip_suffix('%') {
        Some(percent) => parse_amount(percent).map(|percent| Goal::TargetShare(percent / 100.0)),
        None => parse_amount(text).map(Goal::Target),
    };
    goal.ok_or_else(|| {
        Error::new(format!(
            "{} is not a target; write a value from 0 up, or a share such as 95%",
            quoted(text)
        ))
    })
}

/// Reads a size such as `500 MB` or `2GiB`. A bare number counts bytes.
///
/// ```
/// assert_eq!(subsup_jobs::amounts::parse_bytes("1.5 kiB")?, 1536);
/// # Ok::<(), subsup_files::Error>(())
/// ```
pub fn parse_bytes(text: &str) -> Result<usize> {
    let lower = text.trim().to_ascii_lowercase();
    let number = lower.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let unit = &lower[number.len()..];
    let unit = unit.strip_suffix('b').unwrap_or(unit);
    let (prefix, base) = unit.strip_suffix('i').map_or((unit, 1000.0), |prefix| (prefix, 1024.0));
    let power = ["", "k", "m", "g", "t"].iter().position(|known| *known == prefix);
    let bytes = parse_amount(number).zip(power).map(|(number, power)| number * f64::powi(base, power as i32));
    let refusal = || Error::new(format!("{} is not a size; write it as 500 MB or 2 GiB", quoted(text)));
    bytes.map(|bytes| bytes as usize).ok_or_else(refusal)
}
