//! A coordinate system that is spelt out by its method and parameters, put as a PROJ string.

use std::collections::BTreeMap;

use super::System;
use super::system::{Unit, WEB_MERCATOR};
use crate::error::quoted;
use crate::{Error, Result};

/// What WKT and PROJJSON say. Angles are in degrees and lengths in metres.
#[derive(Default)]
pub(super) struct Definition {
    pub(super) name: String,
    pub(super) datum: String,
    /// The semi-major axis, and the inverse flattening or 0.
    pub(super) ellipsoid: [f64; 2],
    /// The parameters of `TOWGS84`, if any.
    pub(super) shift: Vec<f64>,
    /// The prime meridian, east of Greenwich.
    pub(super) meridian: f64,
    /// `None` for longitude and latitude.
    pub(super) method: Option<String>,
    pub(super) parameters: Vec<(String, f64)>,
    /// The unit of the coordinates, in metres or degrees.
    pub(super) unit: f64,
}

/// The names that OGC, ESRI and EPSG give each projection, as [`letters`].
const METHODS: [(&str, &str); 23] = [
    ("tmerc", "transversemercator gausskruger"),
    ("tmerc +axis=wsu", "transversemercatorsouthorientated"),
    ("lcc", "lambertconformalconic lambertconformalconic1sp lambertconformalconic2sp"),
    ("lcc", "lambertconicconformal1sp lambertconicconformal2sp"),
    ("aea", "albers albersconicequalarea albersequalarea"),
    ("merc", "mercator mercator1sp mercator2sp mercatorvarianta mercatorvariantb"),
    ("laea", "lambertazimuthalequalarea"),
    ("sterea", "obliquestereographic doublestereographic"),
    ("stere", "stereographic polarstereographic polarstereographicvarianta polarstereographicvariantb"),
    ("stere", "stereographicnorthpole stereographicsouthpole"),
    ("omerc", "hotineobliquemercatorazimuthcenter hotineobliquemercatorvariantb"),
    ("omerc +no_uoff", "hotineobliquemercator hotineobliquemercatorvarianta"),
    ("omerc +no_uoff", "hotineobliquemercatorazimuthnaturalorigin rectifiedskeworthomorphicnaturalorigin"),
    ("cass", "cassini cassinisoldner"),
    ("poly", "polyconic americanpolyconic"),
    ("eqc", "equidistantcylindrical equirectangular platecarree"),
    ("eqdc", "equidistantconic"),
    ("aeqd", "azimuthalequidistant"),
    ("cea", "cylindricalequalarea lambertcylindricalequalarea behrmann"),
    ("moll", "mollweide"),
    ("robin", "robinson"),
    ("sinu", "sinusoidal"),
    ("eqearth", "equalearth"),
];

const PARAMETERS: [(&str, &str); 12] = [
    ("lat_0", "latitudeoforigin latitudeofcenter latitudeofnaturalorigin latitudeoffalseorigin"),
    ("lat_0", "latitudeofprojectioncentre"),
    ("lon_0", "centralmeridian longitudeofcenter longitudeofnaturalorigin longitudeoffalseorigin"),
    ("lon_0", "longitudeoforigin longitudeofprojectioncentre"),
    ("lat_1", "standardparallel1 latitudeof1ststandardparallel latitudeofstandardparallel"),
    ("lat_2", "standardparallel2 latitudeof2ndstandardparallel"),
    ("k_0", "scalefactor scalefactoratnaturalorigin scalefactoroninitialline scalefactoratprojectioncentre"),
    ("x_0", "falseeasting eastingatfalseorigin eastingatprojectioncentre"),
    ("y_0", "falsenorthing northingatfalseorigin northingatprojectioncentre"),
    ("alpha", "azimuth azimuthofinitialline azimuthatprojectioncentre"),
    ("gamma", "rectifiedgridangle xyplanerotation"),
    ("gamma", "anglefromrectifiedtoskewgrid"),
];

/// A .prj file names a datum without its shift from WGS 84. These are the EPSG codes of common older ones.
const DATUMS: [(u16, &str); 22] = [
    (4149, "ch1903"),
    (4150, "ch1903+"),
    (4202, "australian1966 australiangeodeticdatum1966"),
    (4203, "australian1984 australiangeodeticdatum1984"),
    (4230, "european1950 europeandatum1950"),
    (4237, "hungarian1972 hungariandatum1972"),
    (4121, "ggrs1987 greekgeodeticreferencesystem1987"),
    (4141, "israel israel1993"),
    (4265, "montemario"),
    (4267, "northamerican1927 northamericandatum1927"),
    (4272, "newzealand1949 newzealandgeodeticdatum1949"),
    (4275, "ntf ntfparis nouvelletriangulationfrancaise nouvelletriangulationfrancaiseparis"),
    (4277, "osgb1936 ordnancesurveyofgreatbritain1936"),
    (4284, "pulkovo1942"),
    (4289, "amersfoort"),
    (4299, "tm65"),
    (4300, "tm75 geodeticdatumof1965"),
    (4301, "tokyo"),
    (4312, "mgi militargeographischeinstitut"),
    (4313, "belge1972 reseaunationalbelge1972"),
    (4314, "deutscheshauptdreiecksnetz"),
    (4618, "southamerican1969 southamericandatum1969"),
];

fn letters(name: &str) -> String {
    name.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '+').map(|c| c.to_ascii_lowercase()).collect()
}

fn look_up<T: Copy>(table: &[(T, &str)], name: &str) -> Option<T> {
    let name = letters(name);
    table.iter().find(|entry| entry.1.split(' ').any(|known| known == name)).map(|entry| entry.0)
}

/// The unit of a parameter: `angle`, `length`, or 1 for a scale.
pub(super) fn unit_of(parameter: &str, angle: f64, length: f64) -> f64 {
    match look_up(&PARAMETERS, parameter) {
        Some("x_0" | "y_0") => length,
        Some("k_0") | None => 1.0,
        Some(_) => angle,
    }
}

impl Definition {
    pub(super) fn system(&self, written: &str) -> Result<System> {
        let name = quoted(&self.name);
        let Some(method) = &self.method else {
            let system = System::from_proj(name, written, &format!("+proj=longlat {}", self.datum_terms()))?;
            return Ok(match (self.unit - 1.0).abs() < 1e-9 {
                true if ["wgs1984", "dwgs1984"].contains(&&*letters(&self.datum)) && self.meridian == 0.0 => {
                    System::degrees()
                }
                true => system,
                false => System { unit: Unit::Degrees(self.unit), ..system },
            });
        };
        let both = letters(&format!("{} {method}", self.name));
        let is_web =
            ["pseudomercator", "webmercator", "auxiliarysphere"].iter().any(|mark| both.contains(mark));
        let proj = if is_web {
            format!("{WEB_MERCATOR} {}", self.terms("webmerc")?)
        } else if both.contains("usnationalatlas") {
            // It projects from a sphere, though its definition names only an ellipsoid.
            format!("+proj=laea {} +R=6370997", self.terms("laea")?)
        } else {
            let unknown = || Error::new(format!("the projection {} is not supported", quoted(method)));
            let kind = look_up(&METHODS, method).ok_or_else(unknown)?;
            format!("+proj={kind} {} {}", self.terms(kind)?, self.datum_terms())
        };
        System::from_proj(name, written, &format!("{proj} +to_meter={}", self.unit))
    }

    /// The parameters as terms of a PROJ string, for the projection that PROJ calls `kind`.
    fn terms(&self, kind: &str) -> Result<String> {
        let mut terms = BTreeMap::new();
        for (name, value) in &self.parameters {
            match look_up(&PARAMETERS, name) {
                Some(term) => _ = terms.insert(term, *value),
                None if *value == 0.0 => {}
                None => return Err(Error::new(format!("the parameter {} is not supported", quoted(name)))),
            }
        }
        let method = letters(self.method.as_deref().unwrap_or_default());
        let is_polar = method.contains("pol");
        match (kind, terms.get("lat_0").copied(), terms.get("lat_1").copied()) {
            ("lcc", Some(origin), None) => terms.extend([("lat_1", origin)]),
            ("merc" | "eqc" | "cea", _, Some(parallel)) => terms.extend([("lat_ts", parallel)]),
            ("cea", _, None) if method == "behrmann" => terms.extend([("lat_ts", 30.0)]),
            ("stere", _, Some(parallel)) | ("stere", Some(parallel), _)
                if is_polar && parallel.abs() < 90.0 =>
            {
                terms.extend([("lat_ts", parallel), ("lat_0", 90f64.copysign(parallel))]);
            }
            ("omerc" | "omerc +no_uoff", ..) => {
                let centre = terms.remove("lon_0");
                terms.extend(centre.map(|centre| ("lonc", centre)));
            }
            _ => {}
        }
        Ok(terms.iter().map(|(term, value)| format!("+{term}={value} ")).collect())
    }

    /// The ellipsoid, the datum shift and the prime meridian as terms of a PROJ string.
    fn datum_terms(&self) -> String {
        let mut terms = match self.ellipsoid {
            [radius, 0.0] => format!("+R={radius}"),
            [axis, flattening] => format!("+a={axis} +rf={flattening}"),
        };
        let listed = || {
            let code = look_up(&DATUMS, self.datum.strip_prefix("D_").unwrap_or(&self.datum))?;
            let proj = System::from_code(code.into())?.ok()?.proj?;
            let shift =
                proj.split(' ').find(|term| term.starts_with("+towgs84") || term.starts_with("+datum"));
            shift.map(str::to_owned)
        };
        let shift: Vec<_> = self.shift.iter().map(f64::to_string).collect();
        if let Some(shift) =
            if shift.is_empty() { listed() } else { Some(format!("+towgs84={}", shift.join(","))) }
        {
            terms += &format!(" {shift}");
        }
        if self.meridian != 0.0 {
            terms += &format!(" +pm={}", self.meridian);
        }
        terms
    }
}
