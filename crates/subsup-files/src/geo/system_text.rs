//! Coordinate systems in WKT (OGC's versions 1 and 2, and ESRI's) and in PROJJSON.
//!
//! A system that gives an EPSG code is looked up. Any other is built from its definition.

use serde_json::Value;

use super::System;
use super::definition::{Definition, unit_of};
use crate::{Error, Result, limits};

pub(super) fn parse(text: &str) -> Result<System> {
    let damaged = || Error::new("its definition is damaged or incomplete");
    let (code, definition) = if text.len() > 1 << 20 {
        return Err(damaged());
    } else if text.starts_with('{') {
        let json: Value = serde_json::from_str(text).map_err(|_| damaged())?;
        let mut json = &json;
        while let Some(inner) = json.get("source_crs").or(json["components"].get(0)) {
            json = inner;
        }
        if json["type"] == "EngineeringCRS" {
            return Ok(System::plane(json_unit(&json["coordinate_system"]["axis"][0]["unit"])));
        }
        let id = json.get("id").unwrap_or(&json["ids"][0]);
        let code = id["code"].to_string().trim_matches('"').parse().ok();
        (code.filter(|_| id["authority"] == "EPSG"), from_json(json))
    } else {
        let root = Node::parse(&mut { text }, 0).ok_or_else(damaged)?;
        let mut node = &root;
        while ["COMPD_CS", "COMPOUNDCRS", "BOUNDCRS", "SOURCECRS"].contains(&&*node.key) {
            node = node.children.first().ok_or_else(damaged)?;
        }
        if ["LOCAL_CS", "ENGCRS"].contains(&&*node.key) {
            return Ok(System::plane(node.unit()));
        }
        let id = node.child(&["AUTHORITY", "ID"]).filter(|id| id.text(0).eq_ignore_ascii_case("EPSG"));
        (id.and_then(|id| id.text(1).parse().ok()), from_wkt(node))
    };
    let defined = || definition.ok_or_else(damaged)?.system(text);
    code.and_then(System::from_code).unwrap_or_else(defined)
}

/// A keyword, with the texts and numbers and the further nodes in its brackets.
struct Node {
    key: String,
    values: Vec<String>,
    children: Vec<Node>,
}

impl Node {
    fn parse(text: &mut &str, depth: usize) -> Option<Self> {
        let (key, rest) = text.split_once(['[', '(']).filter(|_| depth < limits::NESTING)?;
        let mut node =
            Self { key: key.trim().to_ascii_uppercase(), values: Vec::new(), children: Vec::new() };
        *text = rest;
        loop {
            *text = text.trim_start();
            if let Some(rest) = text.strip_prefix('"') {
                // A quote within a name is doubled, so the last of an odd number ends it.
                let mut quotes = 1;
                let end = rest.find(|c| {
                    quotes += usize::from(c == '"');
                    c != '"' && quotes % 2 == 0
                })?;
                node.values.push(rest[..end].trim_end_matches('"').to_owned());
                *text = &rest[end..];
            } else {
                let (word, rest) = text.split_at(text.find(['[', '(', ',', ']', ')'])?);
                if rest.starts_with(['[', '(']) {
                    node.children.push(Self::parse(text, depth + 1)?);
                } else {
                    node.values.push(word.trim().to_owned());
                    *text = rest;
                }
            }
            let rest = text.trim_start();
            *text = rest.strip_prefix([',', ']', ')'])?;
            if !rest.starts_with(',') {
                return Some(node);
            }
        }
    }

    fn text(&self, index: usize) -> &str {
        self.values.get(index).map_or("", String::as_str)
    }

    fn number(&self, index: usize) -> Option<f64> {
        self.text(index).parse().ok().filter(|number: &f64| number.is_finite())
    }

    fn child(&self, keys: &[&str]) -> Option<&Self> {
        self.children.iter().find(|child| keys.contains(&&*child.key))
    }

    /// In metres or radians.
    fn unit(&self) -> Option<f64> {
        let own = self.child(&["UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT"]);
        own.map_or_else(|| self.child(&["AXIS"])?.unit(), |unit| unit.number(1).filter(|&size| size > 0.0))
    }
}

fn from_wkt(node: &Node) -> Option<Definition> {
    let is_projected = ["PROJCS", "PROJCRS", "PROJECTEDCRS"].contains(&&*node.key);
    let base = match &*node.key {
        _ if is_projected => node.child(&["GEOGCS", "BASEGEOGCRS", "BASEGEODCRS"])?,
        "GEOGCS" | "GEOGCRS" | "GEOGRAPHICCRS" => node,
        "GEODCRS" if node.child(&["CS"])?.text(0) == "ellipsoidal" => node,
        _ => return None,
    };
    let datum = base.child(&["DATUM", "ENSEMBLE"])?;
    let ellipsoid = datum.child(&["SPHEROID", "ELLIPSOID"])?;
    let angle = base.unit().map_or(1.0, f64::to_degrees);
    let unit = if is_projected { node.unit()? } else { base.unit()?.to_degrees() };
    let conversion = node.child(&["CONVERSION"]).unwrap_or(node);
    let parameter = |parameter: &Node| {
        let (name, value) = (parameter.text(0), parameter.number(1)?);
        let own = parameter.unit().map(|own| unit_of(name, own.to_degrees(), own));
        Some((name.to_owned(), value * own.unwrap_or_else(|| unit_of(name, angle, unit))))
    };
    let meridian = |node: &Node| Some(node.number(1)? * node.unit().map_or(1.0, f64::to_degrees));
    let shift = |node: &Node| (0..node.values.len()).map(|index| node.number(index)).collect();
    let method = conversion.child(&["PROJECTION", "METHOD"]).map(|method| method.text(0).to_owned());
    Some(Definition {
        name: node.text(0).to_owned(),
        datum: datum.text(0).to_owned(),
        ellipsoid: [ellipsoid.number(1)? * ellipsoid.unit().unwrap_or(1.0), ellipsoid.number(2)?],
        shift: datum.child(&["TOWGS84"]).map_or(Some(Vec::new()), shift)?,
        meridian: base.child(&["PRIMEM"]).map_or(Some(0.0), meridian)?,
        method: if is_projected { Some(method?) } else { None },
        parameters: conversion
            .children
            .iter()
            .filter(|child| child.key == "PARAMETER")
            .map(parameter)
            .collect::<Option<_>>()?,
        unit,
    })
}

/// In metres or degrees.
fn json_unit(unit: &Value) -> Option<f64> {
    match unit["conversion_factor"].as_f64() {
        Some(radians) if unit["type"] == "AngularUnit" => Some(radians.to_degrees()),
        None => ["metre", "degree", "unity"].contains(&unit.as_str()?).then_some(1.0),
        factor => factor,
    }
}

fn from_json(json: &Value) -> Option<Definition> {
    let amount =
        |json: &Value| json.as_f64().or_else(|| Some(json["value"].as_f64()? * json_unit(&json["unit"])?));
    let name = |json: &Value| json["name"].as_str().map(str::to_owned);
    let is_projected = json["type"] == "ProjectedCRS";
    let base = if is_projected {
        &json["base_crs"]
    } else {
        Some(json).filter(|json| json["type"] == "GeographicCRS")?
    };
    let datum = base.get("datum").unwrap_or(&base["datum_ensemble"]);
    let size = |key: &str| amount(&datum["ellipsoid"][key]);
    let axis = size("semi_major_axis").or(size("radius"))?;
    let by_minor = size("semi_minor_axis").filter(|&minor| minor != axis).map(|minor| axis / (axis - minor));
    let parameters = json["conversion"]["parameters"].as_array().into_iter().flatten();
    Some(Definition {
        name: name(json)?,
        datum: name(datum)?,
        ellipsoid: [axis, size("inverse_flattening").or(by_minor).unwrap_or(0.0)],
        shift: Vec::new(),
        meridian: datum.get("prime_meridian").map_or(Some(0.0), |meridian| amount(&meridian["longitude"]))?,
        method: if is_projected { Some(name(&json["conversion"]["method"])?) } else { None },
        parameters: parameters
            .map(|parameter| name(parameter).zip(amount(parameter)))
            .collect::<Option<_>>()?,
        unit: json_unit(&json["coordinate_system"]["axis"][0]["unit"])?,
    })
}
