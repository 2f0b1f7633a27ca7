//! What the coordinates of sites and demand mean, and the positions between which distances are measured.

use subsup_files::geo::{Layer, Shapes, Stated, System, fits_degrees};
use subsup_files::{Error, Location, Result, Warnings, quoted};

use super::geometry::Axes;
use super::{Length, PlaceOptions, Positions, Surface, Unit};

/// The coordinates of one layer, as they were understood.
#[derive(Clone, Debug)]
pub(super) struct Coordinates {
    pub(super) positions: Positions,
    /// The coordinates as the file has them.
    written: Vec<[f64; 2]>,
    pub(super) system: System,
    pub(super) file: String,
    /// The names of the columns x and y, if those hold them.
    columns: Option<[String; 2]>,
    /// Whether anything says what the system is.
    is_known: bool,
    /// Whether the system is the one that the user gave.
    pub(super) is_given: bool,
    /// Whether the file names no system, and its format then means longitude and latitude.
    has_default: bool,
    /// How many shapes are no single points, and so count at their centroids.
    centroids: usize,
}

/// The system that the user gave for a layer, if any, and the option that gives it.
pub(super) type Given<'a> = (Option<&'a System>, &'static str);

impl Coordinates {
    /// `None` if the layer has no positions.
    pub(super) fn read(
        layer: &Layer,
        given: Given<'_>,
        options: &PlaceOptions,
        warnings: &Warnings,
    ) -> Result<Option<Self>> {
        let (table, (given, option)) = (&layer.table, given);
        let read = match (&layer.shapes, Axes::find(table, options)) {
            (Some(shapes), _) if Axes::named(layer, options)?.is_none() => {
                Self::of_shapes(table.name(), shapes, (given, option), warnings)
            }
            (_, axes) => {
                let Some(axes) = axes? else { return Ok(None) };
                let (points, columns) =
                    (axes.points(table)?, axes.1.map(|axis| table.column_name(axis).to_owned()));
                let is_plane = axes.0 == Surface::Plane;
                let unit = match columns.each_ref().map(|name| Unit::of_column(name)) {
                    [Some(x), Some(y)] if is_plane && x != y => {
                        let cause = format!("this is in {y}, and x in {x}; convert one of them");
                        return Err(table.error(cause).in_column(&columns[1]));
                    }
                    [x, y] => x.or(y),
                };
                let given = given.filter(|given| is_plane || given.is_angular());
                let system = match given {
                    Some(given) if given.is_on_earth() || unit.is_none() => given.clone(),
                    _ if is_plane => System::plane(unit.map(Unit::metres)),
                    _ => System::degrees(),
                };
                if let Some(unit) = unit.filter(|&unit| is_plane && Unit::of_system(&system) != Some(unit)) {
                    let cause = format!("this is in {unit}, which is not the unit of {}", system.name);
                    return Err(table.error(cause).in_column(&columns[0]).with_option(option));
                }
                let is_known = !is_plane || given.is_some();
                Self::new(table.name(), points, system)
                    .map(|own| Self { columns: Some(columns), is_known, is_given: given.is_some(), ..own })
                    .map_err(|error| error.with_option(option))
            }
        };
        read.map(Some).map_err(|error| error.in_file(table.name()))
    }

    fn new(file: &str, written: Vec<[f64; 2]>, system: System) -> Result<Self> {
        let surface = if system.is_on_earth() { Surface::Globe } else { Surface::Plane };
        let positions = Positions { surface, points: system.locate(&written)? };
        let written = if system.written.is_none() { positions.points.clone() } else { written };
        let file = file.to_owned();
        Ok(Self {
            positions,
            written,
            system,
            file,
            columns: None,
            is_known: true,
            is_given: false,
            has_default: false,
            centroids: 0,
        })
    }

    /// The file's own system holds. The given one stands in where that is missing, unknown or impossible.
    fn of_shapes(
        file: &str,
        shapes: &Shapes,
        (given, option): Given<'_>,
        warnings: &Warnings,
    ) -> Result<Self> {
        if let Some(row) = shapes.rows.iter().position(Option::is_none) {
            let cause = "this feature has no geometry; remove it from the file, or name columns of coordinates \
                         with --lon and --lat, or --x and --y";
            return Err(Error::new(cause).at(Location::Row(row as u64 + 1)));
        }
        let rows = || shapes.rows.iter().flatten();
        let under = |system: System| {
            Self::new(file, rows().map(|shape| shape.centre(system.is_angular())).collect(), system)
        };
        let own = match &shapes.system {
            Stated::As(text) => Some(System::parse(text).and_then(under)),
            Stated::ByDefault => Some(under(System::degrees())),
            Stated::ByCustom if given.is_none() && rows().all(|shape| fits_degrees(&shape.centre(false))) => {
                let cause =
                    "the geometry states no coordinate system, so it is read as longitude and latitude";
                warnings.push(Error::new(cause).in_file(file).with_option(option));
                Some(under(System::degrees()))
            }
            Stated::ByCustom | Stated::Not => None,
        };
        let coordinates = match (own, given) {
            (Some(Ok(own)), None) => Ok(own),
            (Some(Ok(own)), _) if own.system.is_on_earth() => Ok(own),
            (_, Some(given)) => under(given.clone()).map(|own| Self { is_given: true, ..own }),
            (Some(Err(error)), None) => {
                Err(error.with_advice("give the system as an EPSG code or a PROJ string"))
            }
            (None, None) => under(System::plane(None)).map(|own| Self { is_known: false, ..own }),
        };
        let centroids = rows().filter(|shape| shape.is_centroid).count();
        let has_default = matches!(shapes.system, Stated::ByDefault);
        coordinates
            .map(|own| Self { centroids, has_default, ..own })
            .map_err(|error| error.with_option(option))
    }

    /// Puts the given system in place of a format's default, if the coordinates can be in it.
    pub(super) fn override_default(&mut self, layer: &Layer, given: Option<&System>) {
        let Some((shapes, given)) = layer.shapes.as_ref().zip(given).filter(|_| self.has_default) else {
            return;
        };
        let written = shapes.rows.iter().flatten().map(|shape| shape.centre(given.is_angular())).collect();
        if let Ok(own) = Self::new(&self.file, written, given.clone()) {
            *self = Self { is_given: true, has_default: true, centroids: self.centroids, ..own };
        }
    }

    /// The unit of x and y, if they are lengths in a known one.
    pub(super) fn unit(&self) -> Option<Unit> {
        Unit::of_system(&self.system)
    }

    /// The system, its unit and the centroids, in a few words.
    pub(super) fn describe(&self, options: &PlaceOptions) -> String {
        let (name, unit) = (&self.system.name, self.unit());
        let system = match (self.system.is_on_earth(), unit) {
            (true, _) if self.system.is_angular() => format!("longitude and latitude in {name}"),
            (true, Some(unit)) => format!("{name}, in {unit}"),
            (true, None) => name.clone(),
            (false, _) => options
                .unit
                .or(unit)
                .iter()
                .fold("x and y on a plane".to_owned(), |text, unit| format!("{text}, in {unit}")),
        };
        match self.centroids {
            0 => system,
            1 => format!("{system}, with 1 shape at its centroid"),
            count => format!("{system}, with {count} shapes at their centroids"),
        }
    }

    pub(super) fn note(&self) -> Option<String> {
        let (file, count, all) = (&self.file, self.centroids, self.written.len());
        (count > 0).then(|| format!("In {file}, each polygon, line or group of points counts at its centroid ({count} of {all} features)."))
    }

    /// The coordinates as in the file, and their system with any unit that the user gave it.
    pub(super) fn into_written(self, options: &PlaceOptions) -> (Positions, System) {
        let surface = if self.system.is_angular() { Surface::Globe } else { Surface::Plane };
        let unit = options.unit.filter(|_| !self.system.is_on_earth());
        let system = unit.map_or(self.system, |unit| System::plane(Some(unit.metres())));
        (Positions { surface, points: self.written }, system)
    }

    /// Takes the projected system of `other`, if this has none.
    fn adopt_system(&mut self, other: &Self, option: &'static str, warnings: &Warnings) -> Result<()> {
        if !self.is_known
            && other.system.is_on_earth()
            && !other.system.is_angular()
            && self.unit().is_none_or(|unit| Some(unit) == other.unit())
        {
            let cause = format!(
                "this states no coordinate system, so it is read in that of {}, {}",
                other.file, other.system.name
            );
            let own = Self::new(&self.file, std::mem::take(&mut self.written), other.system.clone());
            let own = own.map_err(|error| error.in_file(&self.file).with_option(option))?;
            *self = Self { centroids: self.centroids, ..own };
            warnings.push(Error::new(cause).in_file(&self.file).with_option(option));
        }
        Ok(())
    }

    /// Makes distances between sites and demand meaningful, or says why they are not.
    pub(super) fn reconcile(sites: &mut Self, demand: &mut Self, warnings: &Warnings) -> Result<()> {
        if sites.has_default && demand.has_default && sites.is_given != demand.is_given {
            let (own, other) = if sites.is_given { (&demand, &sites) } else { (&sites, &demand) };
            if !own.system.agrees_with(&other.system) {
                let cause = format!(
                    "this is read as longitude and latitude, unlike {}; to say what each is in, give both --crs and --demand-crs",
                    other.file
                );
                warnings.push(Error::new(cause).in_file(&own.file));
            }
        }
        sites.adopt_system(demand, "crs", warnings)?;
        demand.adopt_system(sites, "demand_crs", warnings)?;
        if sites.positions.surface != demand.positions.surface {
            let (plane, other) = if sites.system.is_on_earth() { (demand, sites) } else { (sites, demand) };
            let cause = format!(
                "one of this and {} has a place on the Earth, the other x and y; give the coordinate system of x and y",
                other.file
            );
            return Err(Error::new(cause).in_file(&plane.file).with_option("crs"));
        }
        if let (false, Some(to), Some(from)) =
            (sites.system.is_on_earth(), sites.system.metres(), demand.system.metres())
        {
            demand.positions.points.iter_mut().flatten().for_each(|number| *number *= from / to);
        }
        if let Some(own) = [&sites, &demand]
            .iter()
            .find(|own| own.system.is_adrift())
            .filter(|_| !sites.system.agrees_with(&demand.system))
        {
            let cause = format!(
                "the datum of {} is not known, so sites and demand may be some hundred metres out of line; save both in one system",
                own.system.name
            );
            warnings.push(Error::new(cause).in_file(&own.file));
        }
        Ok(())
    }

    /// Warns if the user gave a system that none of the layers it was meant for is in.
    pub(super) fn warn_of_unused(layers: &[&Self], (given, option): Given<'_>, warnings: &Warnings) {
        let is_used = |own: &&Self| own.is_given || given.is_none_or(|given| given.agrees_with(&own.system));
        if let Some(own) = layers.first().filter(|_| !layers.iter().any(is_used)) {
            let cause = format!("this is in {}, so the system that was given is not used", own.system.name);
            warnings.push(Error::new(cause).in_file(&own.file).with_option(option));
        }
    }

    /// Refuses, or warns of, coordinates of no known system that look like degrees or that `lengths` with a unit
    /// are to be measured on.
    pub(super) fn check_known(
        layers: &[&Self],
        lengths: &[Length],
        options: &PlaceOptions,
        warnings: &Warnings,
    ) -> Result<()> {
        let has_unit = options.unit.is_some() || layers.iter().any(|own| own.unit().is_some());
        let Some(own) = layers.iter().find(|own| !own.is_known).filter(|_| !has_unit) else { return Ok(()) };
        let like_degrees = look_like_degrees(layers.iter().flat_map(|own| &own.written), lengths);
        let cause = match (&own.columns, like_degrees) {
            (Some(columns), Some(DegreeSigns { is_swapped, .. })) => {
                let [lon, lat] = [is_swapped, !is_swapped].map(|is_second| &columns[usize::from(is_second)]);
                format!(
                    "{} and {} look like degrees; if they are, say --lon {lon} --lat {lat}, and if they are lengths \
                     on a plane, give their unit with --unit",
                    quoted(&columns[0]),
                    quoted(&columns[1])
                )
            }
            (None, Some(_)) => {
                "no coordinate system is stated, and the coordinates look like degrees; if they are, \
                say --crs 4326, and if they are lengths on a plane, give their unit with --unit"
                    .to_owned()
            }
            (None, None) if lengths.iter().any(|length| length.unit.is_some()) => {
                "no coordinate system is stated; give \
                its EPSG code with --crs, or for a plane the unit with --unit"
                    .to_owned()
            }
            _ => return Ok(()),
        };
        let doubt = Error::new(cause).in_file(&own.file);
        if like_degrees.is_none_or(|signs| signs.is_strong) {
            return Err(doubt);
        }
        warnings.push(doubt);
        Ok(())
    }
}

/// How coordinates of no known system look like degrees.
#[derive(Clone, Copy)]
struct DegreeSigns {
    /// Whether latitude comes first.
    is_swapped: bool,
    /// Whether it is enough to refuse them, and not only to warn.
    is_strong: bool,
}

/// `None` if nothing suggests degrees. Small numbers alone are no sign, since synthetic points have those too.
fn look_like_degrees<'a>(
    points: impl Iterator<Item = &'a [f64; 2]>,
    lengths: &[Length],
) -> Option<DegreeSigns> {
    let (mut low, mut high, mut has_fractions) = ([f64::MAX; 2], [f64::MIN; 2], false);
    for (axis, &number) in points.flat_map(|point| point.iter().enumerate()) {
        (low[axis], high[axis]) = (low[axis].min(number), high[axis].max(number));
        has_fractions |= number.fract() != 0.0;
    }
    let fits = |[x, y]: [usize; 2]| fits_degrees(&[low[x], low[y]]) && fits_degrees(&[high[x], high[y]]);
    let is_swapped =
        [false, true].into_iter().find(|&is_swapped| fits(if is_swapped { [1, 0] } else { [0, 1] }))?;
    let extent = (high[0] - low[0]).hypot(high[1] - low[1]);
    let from_origin = low[0].max(-high[0]).max(0.0).hypot(low[1].max(-high[1]).max(0.0));
    // On a plane, such a length would reach every point from every other.
    let is_too_long = |length: &Length| length.convert(Unit::METRE, Unit::METRE) > extent;
    let is_telling = |length: &Length| match length.unit {
        Some(_) => has_fractions || is_too_long(length),
        None => has_fractions && is_too_long(length) && length.amount >= 100.0,
    };
    // Places on the Earth mostly lie in a small region far from 0, 0.
    let is_regional = has_fractions && from_origin > (extent / 2.0).max(5.0);
    // Synthetic points mostly have x and y in the same range, as only a few countries do.
    let is_diagonal = low[0] <= high[1] && low[1] <= high[0];
    let is_strong = (is_regional && !is_diagonal) || lengths.iter().any(is_telling);
    (is_regional || is_strong).then_some(DegreeSigns { is_swapped, is_strong })
}
