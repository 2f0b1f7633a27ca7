//! From sites and demand to a problem.

use subsup::Sparse;
use subsup::cost::Linear;
use subsup_files::geo::System;
use subsup_files::{Error, Ids, Input, Reader, Result, Warnings, quoted};

use super::coordinates::Coordinates;
use super::distances::Distances;
use super::inputs::Inputs;
use super::measure::{UnitConverter, between_sites, interference};
use super::points::{Demand, Sites};
use super::service::{DistanceSource, Service};
use super::space::Reach;
use super::{Fade, PlaceObjective, PlaceOptions, Positions, Surface, Unit, median};
use crate::problem::{CostPart, NamedProblem};

/// Candidate sites, the demand around them, and the problem of covering it.
#[derive(Clone, Debug)]
pub struct Region {
    /// Its items are the sites, and its objective the weight of the demand that is covered, or the total distance.
    pub problem: NamedProblem,
    /// Where the sites are, if that is known.
    pub sites: Option<Positions>,
    /// Where the points of demand are, if that is known.
    pub demand: Option<Positions>,
    /// The names of those points, if they have any.
    pub demand_ids: Option<Ids>,
    /// The weight of each.
    pub weights: Vec<f64>,
    /// The radius of each site on its [`Surface`]; `None` if a table gave the distances, or sites have none.
    pub radii: Option<Vec<f64>>,
    /// What the sites are chosen for.
    pub objective: PlaceObjective,
    /// For the least distance by a table: the distance that a pair counts for if it is not listed.
    pub penalty: Option<f64>,
    /// How the files were understood, in a line.
    pub description: String,
    /// The sites' coordinates as their file has them, which are x and y for a projected system.
    pub written: Option<Positions>,
    /// The coordinate system of `written`.
    pub(super) system: Option<System>,
    /// What a result should say of the input.
    pub(crate) notes: Vec<String>,
    /// What each site reaches; `None` if each reaches all.
    pub(super) links: Option<Sparse<'static>>,
    /// The distances, if a table gave them.
    pub(super) pairs: Option<Reach>,
    /// The unit of distances, if it is known.
    pub(super) unit: Option<Unit>,
}

impl Region {
    /// Reads `sites` and `demand` as tables or geodata. Without `demand`, the sites are also the demand.
    ///
    /// A table of `distances` takes the place of positions. It may also stand alone, as `sites`.
    pub fn load(
        sites: Input,
        demand: Option<Input>,
        distances: Option<Input>,
        options: &PlaceOptions,
        warnings: &Warnings,
    ) -> Result<Self> {
        let mut reader = Reader::new(&options.reading, warnings);
        let Inputs { sites, demand, table, listed, coordinates } =
            Inputs::read(sites, demand, distances, &mut reader, options)?;
        check_known(&coordinates, &sites, listed.is_none(), options, warnings)?;
        let column = listed.as_ref().map(|listed| listed.column.as_str());
        let converter = UnitConverter::new(&sites, column, options, warnings);
        let description = describe(&sites, &demand, listed.as_ref(), &converter, options);
        let length_unit = converter.stated.or(converter.is_globe.then_some(Unit::METRE));
        let (name, weights) = demand.weights.clone().unzip();
        let weights = weights.unwrap_or_else(|| vec![1.0; demand.count]);
        let source = match (&listed, &sites.positions, &demand.positions) {
            (Some(listed), ..) => DistanceSource::Table(&listed.pairs),
            (None, Some(sites), Some(demand)) => DistanceSource::Positions(sites, demand),
            _ => unreachable!("without distances, both tables were read for their positions"),
        };
        let (service, unit, title) = match options.objective {
            PlaceObjective::Coverage => {
                let service = Service::coverage(
                    source,
                    converter.radii(&sites, options)?,
                    &weights,
                    options.fade,
                    warnings,
                )?;
                (service, name.or(Some("points".to_owned())), "Which sites cover the most")
            }
            PlaceObjective::Distance => {
                median::check(options)?;
                let length = converter.times.map(str::to_owned).or(length_unit.map(|unit| unit.to_string()));
                let service = Service::distance(source, &weights, length_unit.unwrap_or(Unit::METRE))?;
                let unit = length
                    .map(|length| name.iter().fold(length, |length, name| format!("{name} × {length}")));
                (service, unit, "Which sites are nearest to the demand")
            }
        };
        let Service { objective, links, radii, penalty } = service;

        let price = sites
            .prices
            .clone()
            .map(|(name, prices)| Linear::new(prices).map(|cost| CostPart::new(name, cost)));
        let mut parts =
            CostPart::with_coordination(price.transpose().map_err(Error::new)?, options.per_pair)?;
        parts.extend(interference(&sites, options, warnings)?);
        let spacing =
            options.spacing.map(|length| between_sites(&sites, "spacing", length, options, warnings));
        let spacing = spacing.transpose()?.map(|(positions, length)| positions.nearer_than(length));
        let mut problem = NamedProblem::new(sites.ids, objective, parts)?;
        if let Some(conflicts) = spacing {
            problem.change(|problem| problem.with_conflicts(conflicts?))?;
        }
        problem.set_sources(table, reader.files, &options.reading, warnings);
        problem.context.blanks = sites.blanks;
        problem.title = Some(title.to_owned());
        (problem.units.value, problem.units.item) = (unit, Some("site"));
        let (sites, demand_ids, demand) = (sites.positions, demand.ids, demand.positions);
        let notes = coordinates.iter().flatten().filter_map(Coordinates::note).collect();
        for own in coordinates.iter().flatten() {
            problem.accounts.note(&own.file, own.describe(options));
        }
        let [own, _] = coordinates;
        let (written, system) = own.map(|own| own.into_written(options)).unzip();
        Ok(Self {
            problem,
            written,
            system,
            notes,
            sites,
            demand,
            demand_ids,
            weights,
            radii,
            objective: options.objective,
            penalty,
            description,
            links,
            pairs: listed.map(|listed| listed.pairs),
            unit: length_unit,
        })
    }

    /// The share of each point's weight that these sites cover: 0 or 1, or between them if coverage fades.
    ///
    /// # Panics
    /// If one of them is no site.
    pub fn coverage(&self, sites: &[usize]) -> Vec<f64> {
        let Some(links) = &self.links else { return vec![f64::from(!sites.is_empty()); self.weights.len()] };
        let mut shares = vec![0.0f64; self.weights.len()];
        for (point, share) in sites.iter().flat_map(|&site| links.row(site)) {
            shares[point] = shares[point].max(share);
        }
        shares
    }
}

/// Refuses unknown coordinates, if the radii (where distances are `measured`) or lengths between sites need them.
fn check_known(
    coordinates: &[Option<Coordinates>; 2],
    sites: &Sites,
    measured: bool,
    options: &PlaceOptions,
    warnings: &Warnings,
) -> Result<()> {
    let own = (0..sites.ids.len()).filter_map(|site| sites.own_radius(site));
    let radii = own.chain(options.radius).filter(|_| measured);
    let lengths: Vec<_> = radii.chain(options.spacing).chain(options.within).collect();
    let layers = if measured { 2 } else { usize::from(!lengths.is_empty()) };
    Coordinates::check_known(
        &coordinates[..layers].iter().flatten().collect::<Vec<_>>(),
        &lengths,
        options,
        warnings,
    )
}

fn describe(
    sites: &Sites,
    demand: &Demand,
    distances: Option<&Distances>,
    converter: &UnitConverter<'_>,
    options: &PlaceOptions,
) -> String {
    let radius = match (&sites.radii, options.radius) {
        (Some((column, _)), _) => format!("each site's {}", quoted(column)),
        (None, radius) => radius.map(|radius| converter.explicit(radius).to_string()).unwrap_or_default(),
    };
    let measure = match (distances, sites.positions.as_ref().map(|own| own.surface)) {
        (Some(listed), _) => listed.reading.clone(),
        (None, Some(Surface::Globe)) => "on a great circle".to_owned(),
        _ => "in a straight line".to_owned(),
    };
    let each = |amounts: &Option<(String, _)>| {
        amounts.as_ref().map_or("1".to_owned(), |own| format!("its {}", quoted(&own.0)))
    };
    let fading = if options.fade == Fade::None { "" } else { ", fading with distance" };
    let (weight, price) = (each(&demand.weights), each(&sites.prices));
    let service = match options.objective {
        PlaceObjective::Coverage => format!("A site reaches {radius} {measure}{fading}"),
        PlaceObjective::Distance => format!("A point goes to its nearest site {measure}"),
    };
    format!("{service}. A point weighs {weight}, and a site costs {price}.")
}
