//! What can go wrong, and the checks on numbers that every constructor shares.

use std::fmt;

/// The result of any fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call gave no answer.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input or the options are malformed.
    #[error(transparent)]
    Invalid(#[from] Invalid),
    /// The input is sound, but no set meets its conditions.
    #[error(transparent)]
    Infeasible(#[from] Infeasible),
    /// The method cannot take on this problem. The text says why, and what can.
    #[error("{0}")]
    Unsupported(String),
    /// The search ended before it found a set that meets the conditions, or proved there is none.
    #[error(
        "the search ended before it found a set that meets the conditions; one may exist, so try a longer \
         time limit, the method exact, a start that meets them, or looser limits"
    )]
    NotFound,
    /// The [`Monitor`](crate::Monitor) interrupted the work before there was any answer.
    #[error("interrupted before any answer was found")]
    Interrupted,
}

/// A malformed input: which one, where in it, and why.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{input}{}: {cause}", .place.map(|place| format!(", {place}")).unwrap_or_default())]
#[non_exhaustive]
pub struct Invalid {
    /// The name of the input, such as `prices`.
    pub input: &'static str,
    /// Where in that input the fault lies, if at one place.
    pub place: Option<Place>,
    /// What is wrong.
    pub cause: String,
}

/// A position in an input, counted from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// An entry of a list.
    Row(usize),
    /// A row and a column of a matrix.
    Cell(usize, usize),
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Row(row) => write!(out, "row {row}"),
            Self::Cell(row, column) => write!(out, "row {row}, column {column}"),
        }
    }
}

/// A proof that no set meets the problem's conditions.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Infeasible {
    /// Even all the allowed items together fall short of the target.
    #[error("the target {target} is out of reach: the most that can be reached is {reachable}")]
    TargetOutOfReach {
        /// The value asked for.
        target: f64,
        /// The value of all allowed items.
        reachable: f64,
    },
    /// The forced items alone break the budget.
    #[error("the forced items cost {cost}, which is over the budget of {budget}")]
    ForcedOverBudget {
        /// What they cost.
        cost: f64,
        /// The budget.
        budget: f64,
    },
    /// Limits on groups rule out every set.
    #[error("the limits on {} cannot be met: {cause}", name_groups(.groups))]
    GroupLimits {
        /// The names of the groups whose limits clash.
        groups: Vec<String>,
        /// What they clash with.
        cause: String,
    },
    /// Even all the allowed items together leave a total distance above the target.
    #[error("the target {target} is out of reach: the least distance that can be reached is {least}")]
    DistanceOutOfReach {
        /// The longest distance allowed.
        target: f64,
        /// The distance of all allowed items.
        least: f64,
    },
    /// These limits rule out every set between them.
    #[error("no set meets {}", name_limits(.limits, .cause.as_deref()))]
    #[non_exhaustive]
    Limits {
        /// Each of them in words. The budget or the target is among them if it takes part.
        limits: Vec<String>,
        /// The reason, where counting gives it.
        cause: Option<String>,
    },
}

fn name_limits(limits: &[String], cause: Option<&str>) -> String {
    let these = if limits.len() == 1 { "this limit" } else { "these limits together" };
    format!("{these}: {}{}", limits.join("; "), cause.map(|cause| format!(" ({cause})")).unwrap_or_default())
}

fn name_groups(groups: &[String]) -> String {
    const SHOWN: usize = 8;
    let mut names: Vec<String> = groups.iter().take(SHOWN).map(|name| format!("{name:?}")).collect();
    if groups.len() > SHOWN {
        names.push(format!("and {} more", groups.len() - SHOWN));
    }
    format!("{} {}", if groups.len() == 1 { "group" } else { "groups" }, names.join(", "))
}

impl Error {
    pub(crate) fn invalid(input: &'static str, cause: impl Into<String>) -> Self {
        Invalid { input, place: None, cause: cause.into() }.into()
    }

    pub(crate) fn invalid_at(input: &'static str, place: Place, cause: impl Into<String>) -> Self {
        Invalid { input, place: Some(place), cause: cause.into() }.into()
    }
}

/// What is wrong with `number` as a cost, a weight or a similarity, if anything.
pub(crate) fn flaw(number: f64) -> Option<String> {
    if !number.is_finite() {
        Some(format!("{number} is not a finite number"))
    } else if number < 0.0 {
        Some(format!("{number} is negative; adding an item must never lower the value or the cost"))
    } else {
        None
    }
}

/// Checks that one number is finite and not negative.
pub(crate) fn check_amount(input: &'static str, number: f64) -> Result<f64> {
    flaw(number).map_or(Ok(number), |cause| Err(Error::invalid(input, cause)))
}

/// Checks that a budget, a target or another limit is finite and not negative. It returns 0 for −0.
pub(crate) fn check_limit(input: &'static str, number: f64) -> Result<f64> {
    if number < 0.0 {
        return Err(Error::invalid(input, format!("{number} is negative")));
    }
    check_amount(input, number.abs())
}

/// Checks that all numbers, and their sum, are finite and not negative.
pub(crate) fn check_amounts(input: &'static str, numbers: &[f64]) -> Result<()> {
    for (row, &number) in numbers.iter().enumerate() {
        if let Some(cause) = flaw(number) {
            return Err(Error::invalid_at(input, Place::Row(row), cause));
        }
    }
    check_total(input, numbers.iter().sum())
}

/// Checks that an input's largest possible total is far enough from overflow.
pub(crate) fn check_total(input: &'static str, total: f64) -> Result<()> {
    if total <= 1e300 {
        return Ok(());
    }
    Err(Error::invalid(input, "the total is too large to compute with (over 1e300); use larger units"))
}

/// Checks that a list has one entry for each of `expected` `things`.
pub(crate) fn check_length(input: &'static str, found: usize, expected: usize, things: &str) -> Result<()> {
    if found == expected {
        return Ok(());
    }
    Err(Error::invalid(input, format!("there are {found} entries for {expected} {things}")))
}

/// The error for an objective or a cost that returned NaN or infinity.
pub(crate) fn not_finite(input: &'static str) -> Error {
    Error::invalid(input, "it gave a result that is not a finite number")
}
