//! Radii and the lengths between sites, in the unit that distances are measured in.

use subsup::cost::Pairwise;
use subsup_files::{Error, Result, Warnings, quoted};

use super::points::Sites;
use super::space::RADIUS_TOLERANCE;
use super::{Length, PlaceOptions, Positions, Surface, Unit, layout};
use crate::amounts::check_amount;
use crate::problem::CostPart;

/// Brings lengths into the unit that distances are measured in.
pub(super) struct UnitConverter<'a> {
    /// The unit of bare numbers, if anything says what it is.
    pub(super) stated: Option<Unit>,
    /// The unit of the sites' projected system, which bare numbers are otherwise in.
    projected: Option<Unit>,
    pub(super) is_globe: bool,
    /// The column of distances, if they are times.
    pub(super) times: Option<&'a str>,
    warnings: &'a Warnings,
}

impl<'a> UnitConverter<'a> {
    pub(super) fn new(
        sites: &Sites,
        column: Option<&'a str>,
        options: &PlaceOptions,
        warnings: &'a Warnings,
    ) -> Self {
        let is_globe =
            column.is_none() && sites.positions.as_ref().is_some_and(|own| own.surface == Surface::Globe);
        let times = column.filter(|column| layout::is_time(column));
        Self {
            stated: options.unit.or(column.map_or(sites.unit.filter(|_| !is_globe), Unit::of_column)),
            projected: sites.unit.filter(|_| is_globe),
            is_globe,
            times,
            warnings,
        }
    }

    /// The length with the unit that it is taken to be in, if that is known.
    pub(super) fn explicit(&self, length: Length) -> Length {
        let bare = self.stated.or(self.projected).or(self.is_globe.then_some(Unit::METRE));
        Length { unit: length.unit.or(bare.filter(|_| self.times.is_none())), ..length }
    }

    fn measure(&self, length: Length) -> f64 {
        let bare = self.stated.or(self.projected).unwrap_or(Unit::METRE);
        length.convert(bare, if self.is_globe { Unit::METRE } else { bare })
    }

    /// Warns if a unit has to be assumed to convert one of these lengths.
    fn warn_of_assumed_unit(&self, mut lengths: impl Iterator<Item = Length>) {
        if self.stated.is_none() && lengths.any(|length| length.unit.is_none() == self.is_globe) {
            let guess = match (self.projected, self.is_globe) {
                (Some(Unit::METRE), _) => return,
                (Some(unit), _) => &format!(
                    "a length without a unit is taken to be in {unit}, as the sites' coordinates are"
                ),
                (None, true) => "a length without a unit is taken to be in metres",
                (None, false) => "the distances in the file are taken to be in metres",
            };
            self.warnings.push(Error::new(guess).with_option("unit"));
        }
    }

    pub(super) fn radii(&self, sites: &Sites, options: &PlaceOptions) -> Result<Vec<f64>> {
        let radius = |site| sites.own_radius(site).or(options.radius);
        let radii: Vec<_> = (0..sites.ids.len()).map(radius).collect::<Option<_>>().ok_or_else(|| {
            Error::new("say how far a site reaches, such as 5km, or give the sites a column \"radius\"")
                .with_option("radius")
        })?;
        if let Some((column, length)) = self.times.zip(radii.iter().find(|radius| radius.unit.is_some())) {
            let column = quoted(column);
            let cause = format!(
                "{length} is a length, but the column {column} holds times; give a bare number in its unit"
            );
            return Err(Error::new(cause).with_option("radius"));
        }
        self.warn_of_assumed_unit(radii.iter().copied());
        Ok(radii.into_iter().map(|radius| self.measure(radius)).collect())
    }
}

/// The sites' positions, which `option` needs, and its `length` in their unit.
pub(super) fn between_sites<'a>(
    sites: &'a Sites,
    option: &str,
    length: Length,
    options: &PlaceOptions,
    warnings: &Warnings,
) -> Result<(&'a Positions, f64)> {
    let positions = sites.positions.as_ref().ok_or_else(|| {
        Error::new(format!(
            "{option} needs the sites' positions; give a table of sites, and the distances beside it"
        ))
        .with_option("distances")
    })?;
    let converter = UnitConverter::new(sites, None, options, warnings);
    converter.warn_of_assumed_unit([length].into_iter());
    Ok((positions, converter.measure(length)))
}

/// The charge for each pair of chosen sites that are closer than `--within`, if the options ask for one.
pub(super) fn interference(
    sites: &Sites,
    options: &PlaceOptions,
    warnings: &Warnings,
) -> Result<Option<CostPart>> {
    check_amount("interference", options.interference)?;
    let (charge, within) = match (options.interference, options.within) {
        (None, None) => return Ok(None),
        (Some(charge), Some(within)) => (charge, within),
        (None, _) => {
            return Err(Error::new("say what two close sites are charged").with_option("interference"));
        }
        (_, None) => {
            return Err(Error::new("say how close two sites must be to interfere").with_option("within"));
        }
    };
    let (positions, limit) = between_sites(sites, "interference", within, options, warnings)?;
    let near = positions.reach(&vec![limit; sites.ids.len()], positions)?;
    let pairs = near.iter().enumerate().flat_map(|(site, near)| {
        let closer = near
            .iter()
            .filter(move |other| other.0 as usize > site && other.1 < limit * (1.0 - RADIUS_TOLERANCE));
        closer.map(move |other| (site, other.0 as usize, charge))
    });
    Ok(Some(CostPart::new("interference", Pairwise::new(sites.ids.len(), pairs).map_err(Error::new)?)))
}
