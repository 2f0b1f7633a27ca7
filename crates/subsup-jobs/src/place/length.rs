//! Lengths with their units.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer};
use subsup_files::geo::System;
use subsup_files::{Error, Result, quoted};

/// Each unit in metres, and its spellings.
const UNITS: [(f64, &[&str]); 6] = [
    (1.0, &["m", "metre", "metres", "meter", "meters"]),
    (1000.0, &["km", "kilometre", "kilometres", "kilometer", "kilometers"]),
    (1609.344, &["mi", "mile", "miles"]),
    (0.3048, &["ft", "foot", "feet"]),
    (0.9144, &["yd", "yard", "yards"]),
    (1852.0, &["nmi"]),
];

/// Each unit of time in seconds, and its spellings.
const TIMES: [(f64, &[&str]); 3] = [
    (1.0, &["s", "sec", "secs", "second", "seconds"]),
    (60.0, &["min", "mins", "minute", "minutes"]),
    (3600.0, &["h", "hr", "hrs", "hour", "hours"]),
];

/// A unit of length: `m`, `km`, `mi`, `ft`, `yd` or `nmi`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unit(usize);

impl Unit {
    pub(super) const METRE: Self = Self(0);

    /// The unit at the end of a column's name, as in `radius_km` or `Distance (m)`.
    pub(super) fn of_column(name: &str) -> Option<Self> {
        name.split(|c: char| !c.is_alphabetic()).rfind(|word| !word.is_empty())?.parse().ok()
    }

    /// The unit of a system's x and y. The survey foot, two millionths longer, counts as the foot.
    pub(super) fn of_system(system: &System) -> Option<Self> {
        let metres = system.metres()?;
        UNITS.iter().position(|unit| (unit.0 / metres - 1.0).abs() < 1e-5).map(Self)
    }

    pub(super) fn metres(self) -> f64 {
        UNITS[self.0].0
    }

    /// `stem` alone, and with each unit after it.
    pub(super) fn column_names(stem: &str) -> Vec<String> {
        let units = UNITS.iter().flat_map(|unit| unit.1);
        let with_units = units.flat_map(|unit| [format!("{stem}_{unit}"), format!("{stem} ({unit})")]);
        [stem.to_owned()].into_iter().chain(with_units).collect()
    }
}

/// A length such as `5km`. A bare number is in the unit of the file that it is used with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Length {
    pub(super) amount: f64,
    pub(super) unit: Option<Unit>,
}

impl Length {
    /// The length in the unit `to`, taking a bare number to be in the unit `bare`.
    pub(super) fn convert(self, bare: Unit, to: Unit) -> f64 {
        match self.unit.unwrap_or(bare) {
            from if from == to => self.amount,
            from => self.amount * UNITS[from.0].0 / UNITS[to.0].0,
        }
    }
}

impl FromStr for Unit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let found =
            UNITS.iter().position(|unit| unit.1.iter().any(|name| name.eq_ignore_ascii_case(text.trim())));
        found
            .map(Self)
            .ok_or_else(|| Error::new(format!("{} is none of m, km, mi, ft, yd and nmi", quoted(text))))
    }
}

impl FromStr for Length {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
        let amount = number.trim().parse().ok().filter(|amount: &f64| (0.0..1e100).contains(amount));
        let refusal =
            || Error::new(format!("{} is not a length from 0 up, such as 5km or 800m", quoted(text)));
        let amount = amount.ok_or_else(refusal)?.abs();
        if let Some((seconds, _)) = TIMES.iter().find(|time| time.1.contains(&&*unit.to_lowercase())) {
            return Err(Error::new(format!(
                "{} is a time; with a table of travel times, give a bare number in its unit: {} for seconds, \
                 as from OSRM, or {} for minutes",
                quoted(text),
                amount * seconds,
                amount * seconds / 60.0
            )));
        }
        Ok(Self { amount, unit: (!unit.is_empty()).then(|| unit.parse()).transpose()? })
    }
}

impl<'de> Deserialize<'de> for Unit {
    fn deserialize<D: Deserializer<'de>>(text: D) -> Result<Self, D::Error> {
        String::deserialize(text)?.parse().map_err(serde::de::Error::custom)
    }
}

impl<'de> Deserialize<'de> for Length {
    fn deserialize<D: Deserializer<'de>>(text: D) -> Result<Self, D::Error> {
        String::deserialize(text)?.parse().map_err(serde::de::Error::custom)
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(UNITS[self.0].1[0])
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.amount)?;
        self.unit.map_or(Ok(()), |unit| write!(f, " {unit}"))
    }
}
