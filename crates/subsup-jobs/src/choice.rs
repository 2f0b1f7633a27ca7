//! The core's enums, read by name from a flag, a problem file or Python.

use std::borrow::Cow;
use std::str::FromStr;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer};
use subsup::objective::{Concave, Metric, Scale, Similarity};
use subsup_files::{Error, Result, quoted};

/// An enum of the core that lists its variants with their names.
pub trait Choice: Copy + 'static {
    /// That list.
    const NAMES: &[(&str, Self)];
}

impl Choice for Concave {
    const NAMES: &[(&str, Self)] = Self::NAMES;
}

impl Choice for Metric {
    const NAMES: &[(&str, Self)] = Self::NAMES;
}

impl Choice for Scale {
    const NAMES: &[(&str, Self)] = Self::NAMES;
}

impl Choice for Similarity {
    const NAMES: &[(&str, Self)] = Self::NAMES;
}

/// A variant that is written as its name. The wrapper keeps serde and schemars out of the core.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Named<T>(pub T);

fn names<T: Choice>() -> Vec<&'static str> {
    T::NAMES.iter().map(|choice| choice.0).collect()
}

impl<T: Choice> FromStr for Named<T> {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = T::NAMES.iter().find(|choice| choice.0 == name).map(|choice| Self(choice.1));
        found.ok_or_else(|| Error::new(format!("{} is none of {}", quoted(name), names::<T>().join(", "))))
    }
}

impl<'de, T: Choice> Deserialize<'de> for Named<T> {
    fn deserialize<D: Deserializer<'de>>(text: D) -> Result<Self, D::Error> {
        String::deserialize(text)?.parse().map_err(serde::de::Error::custom)
    }
}

impl<T: Choice> JsonSchema for Named<T> {
    fn schema_name() -> Cow<'static, str> {
        std::any::type_name::<T>().rsplit("::").next().unwrap_or_default().into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "type": "string", "enum": names::<T>() })
    }
}
