//! From sites and demand to a problem.

use std::sync::Arc;

use subsup::cost::{Linear, Pairwise};
use subsup::objective::{Coverage, FacilityLocation};
use subsup::{Objective, Sparse};
use subsup_files::{Error, Ids, Input, Reader, Result, Table, Warnings, geojson, quoted};

use super::points::{Demand, PRICE, Sites, WEIGHT, warn_of_unused};
use super::space::{RADIUS_TOLERANCE, Reach};
use super::{
    Fade, Length, PlaceObjective, PlaceOptions, Positions, Surface, Unit, distances, median, points,
};
use crate::amounts::check_amount;
use crate::problem::{CostPart, NamedProblem};

/// Candidate sites, the demand around them, and the problem of covering it.
#[derive(Clone, Debug)]
pub struct Region {
    /// Its items are the sites, and its value is the weight of the demand that is covered, or stands for a distance.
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
    /// What each site reaches; `None` if each reaches all.
    links: Option<Sparse<'static>>,
}

/// What says how far the demand is from the sites.
enum Ends<'a> {
    Listed(Reach),
    Placed(&'a Positions, &'a Positions),
}

/// The objective, and the parts of a [`Region`] that depend on its kind.
struct Service {
    objective: Arc<dyn Objective>,
    links: Option<Sparse<'static>>,
    radii: Option<Vec<f64>>,
    penalty: Option<f64>,
}

impl Service {
    fn coverage(
        ends: Ends<'_>,
        radii: Vec<f64>,
        weights: &[f64],
        fade: Fade,
        warnings: &Warnings,
    ) -> Result<Self> {
        let (reach, is_listed) = match ends {
            Ends::Listed(pairs) => (pairs, true),
            Ends::Placed(sites, demand) => (sites.reach(&radii, demand)?, false),
        };
        let links = links(reach, &radii, is_listed, weights.len(), fade).map_err(Error::new)?;
        if links.links() == 0 {
            warnings.push("no site reaches any demand; are the radius and its unit right?");
        }
        let objective = objective(links.clone(), weights.to_vec(), fade).map_err(Error::new)?;
        Ok(Self { objective, links: Some(links), radii: (!is_listed).then_some(radii), penalty: None })
    }

    fn distance(ends: Ends<'_>, weights: &[f64], unit: Unit) -> Result<Self> {
        let (objective, links, penalty) = match ends {
            Ends::Placed(sites, demand) => {
                (median::between(sites, demand, weights, unit).map_err(Error::new)?, None, None)
            }
            Ends::Listed(pairs) => {
                let (objective, penalty) = median::listed(&pairs, weights)?;
                let rows = pairs.iter().map(|near| near.iter().map(|pair| pair.0));
                (objective, Some(Sparse::from_rows(weights.len(), rows).map_err(Error::new)?), Some(penalty))
            }
        };
        Ok(Self { objective: Arc::new(objective), links, radii: None, penalty })
    }
}

/// What the files say, before it is made into a problem.
struct Inputs {
    sites: Sites,
    demand: Demand,
    /// The table with a row for each site.
    table: Option<Table>,
    /// The pairs in a table of distances, and the name of its column.
    listed: Option<(Reach, String)>,
}

impl Region {
    /// Reads `sites` and `demand` as tables or GeoJSON. Without `demand`, the sites are also the demand.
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
        let Inputs { sites, demand, table, listed } =
            Inputs::read(sites, demand, distances, &mut reader, options)?;
        let (pairs, column) = listed.unzip();
        let converter = UnitConverter::new(&sites, column.as_deref(), options, warnings);
        let description = describe(&sites, &demand, column.as_deref(), options);
        let (name, weights) = demand.weights.clone().unzip();
        let weights = weights.unwrap_or_else(|| vec![1.0; demand.count]);
        let ends = match (pairs, &sites.positions, &demand.positions) {
            (Some(pairs), ..) => Ends::Listed(pairs),
            (None, Some(sites), Some(demand)) => Ends::Placed(sites, demand),
            _ => unreachable!("without distances, both tables were read for their positions"),
        };
        let (service, unit, title) = match options.objective {
            PlaceObjective::Coverage => {
                let service = Service::coverage(
                    ends,
                    converter.radii(&sites, options)?,
                    &weights,
                    options.fade,
                    warnings,
                )?;
                (service, name.or(Some("points".to_owned())), "Which sites cover the most")
            }
            PlaceObjective::Distance => {
                median::check(options)?;
                let unit = converter.stated.or(converter.is_globe.then_some(Unit::METRE));
                let length = converter.times.map(str::to_owned).or(unit.map(|unit| unit.to_string()));
                let service = Service::distance(ends, &weights, unit.unwrap_or(Unit::METRE))?;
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
        (problem.context.blanks, problem.context.reading) = (sites.blanks, options.reading.clone());
        problem = table.into_iter().fold(problem, NamedProblem::with_table);
        problem.title = Some(title.to_owned());
        (problem.units.value, problem.inputs) = (unit, reader.files);
        let (sites, demand_ids, demand) = (sites.positions, demand.ids, demand.positions);
        Ok(Self {
            problem,
            sites,
            demand,
            demand_ids,
            weights,
            radii,
            objective: options.objective,
            penalty,
            description,
            links,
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

impl Inputs {
    fn read(
        first: Input,
        demand: Option<Input>,
        distances: Option<Input>,
        reader: &mut Reader<'_>,
        options: &PlaceOptions,
    ) -> Result<Self> {
        let warnings = reader.warnings;
        let mut open = |input| {
            let opened = reader.open(input)?;
            let table = geojson::read(&opened, reader)?
                .map_or_else(|| reader.table(opened, &expected(options)), Ok)?;
            match table.reopen()?.next_row()? {
                Some(_) => Ok(table),
                None => Err(table.error("there are no rows")),
            }
        };
        let (first, demand) = (open(first)?, demand.map(&mut open).transpose()?);
        let (table, distances) = match distances.map(open).transpose()? {
            None if distances::is_listed_in(&first, options)? => (None, Some(first)),
            distances => (Some(first), distances),
        };
        for name in [&options.lat, &options.lon, &options.x, &options.y].into_iter().flatten() {
            let mut found = table.iter().chain(&demand).map(|table| table.column(name));
            if let Some(Err(error)) = found.next().filter(|_| found.all(|other| other.is_err())) {
                return Err(error);
            }
        }
        let inputs = match (&distances, table) {
            (Some(distances), table) => {
                let sites = table.as_ref().map(|table| {
                    Ok::<_, Error>((Sites::read(table, true, options, warnings)?, table.name()))
                });
                let demand = demand
                    .as_ref()
                    .map(|table| Ok::<_, Error>((Demand::read(table, true, options)?, table.name())));
                let distances::Distances { sites, demand, pairs, column } =
                    distances::read(distances, sites.transpose()?, demand.transpose()?, options, warnings)?;
                Self { sites, demand, table, listed: Some((pairs, column)) }
            }
            (None, Some(table)) => {
                let (sites, source) =
                    (Sites::read(&table, false, options, warnings)?, demand.as_ref().unwrap_or(&table));
                let mut points = Demand::read(source, false, options)?;
                if demand.is_none() {
                    points.ids = Some(sites.ids.clone());
                }
                let surface = |positions: &Option<Positions>| positions.as_ref().map(|own| own.surface);
                if surface(&sites.positions) != surface(&points.positions) {
                    let cause = format!(
                        "one of this and {} has latitude and longitude, the other x and y",
                        table.name()
                    );
                    return Err(source.error(cause));
                }
                Self { sites, demand: points, table: Some(table), listed: None }
            }
            (None, None) => unreachable!("the first table is one or the other"),
        };
        if inputs.sites.prices.is_none() && options.price.is_none() {
            match (&inputs.table, &distances) {
                (Some(table), _) => warn_of_unused(table, PRICE, "price", warnings),
                (None, Some(pairs)) => warn_of_unused(pairs, &PRICE[..1], "price", warnings),
                (None, None) => {}
            }
        }
        if inputs.demand.weights.is_none() && options.weight.is_none() {
            let own = demand.as_ref().or(inputs.table.as_ref().filter(|_| distances.is_none()));
            own.into_iter()
                .chain(&distances)
                .for_each(|table| warn_of_unused(table, WEIGHT, "weight", warnings));
        }
        Ok(inputs)
    }
}

/// The column names that may tell a header from a title.
fn expected(options: &PlaceOptions) -> Vec<&str> {
    let PlaceOptions { radius_column, weight, price, id, demand_id, lat, lon, x, y, distance, .. } = options;
    let given = [radius_column, weight, price, id, demand_id, lat, lon, x, y, distance];
    let usual = points::USUAL.iter().chain(&distances::USUAL).flat_map(|names| names.iter().copied());
    given.into_iter().flatten().map(String::as_str).chain(usual).collect()
}

/// Brings lengths into the unit that distances are measured in.
struct UnitConverter<'a> {
    /// The unit of bare numbers, if anything says what it is.
    stated: Option<Unit>,
    is_globe: bool,
    /// The column of distances, if they are times.
    times: Option<&'a str>,
    warnings: &'a Warnings,
}

impl<'a> UnitConverter<'a> {
    fn new(sites: &Sites, column: Option<&'a str>, options: &PlaceOptions, warnings: &'a Warnings) -> Self {
        let is_globe =
            column.is_none() && sites.positions.as_ref().is_some_and(|own| own.surface == Surface::Globe);
        let times = column.filter(|column| distances::is_time(column));
        Self {
            stated: options.unit.or(column.map_or(sites.unit, Unit::of_column)),
            is_globe,
            times,
            warnings,
        }
    }

    fn measure(&self, length: Length) -> f64 {
        let bare = self.stated.unwrap_or(Unit::METRE);
        length.convert(bare, if self.is_globe { Unit::METRE } else { bare })
    }

    /// Warns if a unit has to be assumed to convert one of these lengths.
    fn check(&self, mut lengths: impl Iterator<Item = Length>) {
        if self.stated.is_none() && lengths.any(|length| length.unit.is_none() == self.is_globe) {
            let guess = match self.is_globe {
                true => "a length without a unit is taken to be in metres",
                false => "the distances in the file are taken to be in metres",
            };
            self.warnings.push(Error::new(guess).with_option("unit"));
        }
    }

    fn radii(&self, sites: &Sites, options: &PlaceOptions) -> Result<Vec<f64>> {
        let radius = |site: usize| {
            let own = sites.radii.as_ref().and_then(|(column, radii)| {
                radii[site].map(|own| Length { unit: own.unit.or_else(|| Unit::of_column(column)), ..own })
            });
            own.or(options.radius)
        };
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
        self.check(radii.iter().copied());
        Ok(radii.into_iter().map(|radius| self.measure(radius)).collect())
    }
}

/// What share of each point each site covers. Pairs from a table of distances are filtered by radius here.
fn links(
    reach: Reach,
    radii: &[f64],
    is_listed: bool,
    points: usize,
    fade: Fade,
) -> subsup::Result<Sparse<'static>> {
    let (mut starts, mut targets, mut shares) = (vec![0], Vec::new(), Vec::new());
    for (near, &radius) in reach.into_iter().zip(radii) {
        for (point, distance) in
            near.into_iter().filter(|pair| !is_listed || pair.1 <= radius * (1.0 + RADIUS_TOLERANCE))
        {
            targets.push(point);
            shares.extend((fade != Fade::None).then(|| fade.share(distance, radius)));
        }
        starts.push(targets.len());
    }
    match fade {
        Fade::None => Sparse::from_csr(points, starts, targets),
        _ => Sparse::from_csr_values(points, starts, targets, shares),
    }
}

fn objective(links: Sparse<'static>, weights: Vec<f64>, fade: Fade) -> subsup::Result<Arc<dyn Objective>> {
    Ok(match fade {
        Fade::None => Arc::new(Coverage::new(links).with_weights(weights)?),
        _ => Arc::new(FacilityLocation::from_links(links).with_weights(weights)?),
    })
}

/// The sites' positions, which `option` needs, and its `length` in their unit.
fn between_sites<'a>(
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
    converter.check([length].into_iter());
    Ok((positions, converter.measure(length)))
}

fn interference(sites: &Sites, options: &PlaceOptions, warnings: &Warnings) -> Result<Option<CostPart>> {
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

fn describe(sites: &Sites, demand: &Demand, distances: Option<&str>, options: &PlaceOptions) -> String {
    let radius = match (&sites.radii, options.radius) {
        (Some((column, _)), _) => format!("each site's {}", quoted(column)),
        (None, radius) => radius.map(|radius| radius.to_string()).unwrap_or_default(),
    };
    let measure = match (distances, sites.positions.as_ref().map(|own| own.surface)) {
        (Some(column), _) => format!("by the column {}", quoted(column)),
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
