//! Opens the files of sites, demand and distances, and tells which is which.

use subsup_files::geo::{Layer, System, Wanted};
use subsup_files::{Input, Opened, Reader, Result, Table, Warnings};

use super::coordinates::Coordinates;
use super::distances::{self, Distances};
use super::geometry::{self, Axes};
use super::layout::{self, Layout};
use super::points::{Demand, PRICE, Sites, WEIGHT};
use super::unused::{COUNTED, warn_of_unmodelled, warn_of_unused};
use super::{PlaceOptions, osrm, points};

/// What the files say, before it is made into a problem.
pub(super) struct Inputs {
    pub(super) sites: Sites,
    pub(super) demand: Demand,
    /// The table with a row for each site.
    pub(super) table: Option<Table>,
    /// What a table of distances lists, if there is one.
    pub(super) listed: Option<Distances>,
    /// The coordinates of the sites, and of the demand if it has a file of its own.
    pub(super) coordinates: [Option<Coordinates>; 2],
}

impl Inputs {
    pub(super) fn read(
        first: Input,
        demand: Option<Input>,
        distances: Option<Input>,
        reader: &mut Reader<'_>,
        options: &PlaceOptions,
    ) -> Result<Self> {
        let warnings = reader.warnings;
        let as_table = |opened: Opened, reader: &Reader<'_>| {
            osrm::read(&opened, reader)?.map_or_else(|| reader.table(opened, &expected(options)), Ok)
        };
        let mut open = |input, layer: &Option<String>, option| {
            let layer = Layer::open(input, Wanted(layer.as_deref(), option), &as_table, reader)?;
            match layer.table.reopen()?.next_row()? {
                Some(_) => Ok(layer),
                None => Err(layer.table.error("there are no rows")),
            }
        };
        let complete =
            |layer, which: usize| geometry::complete(layer, options.frames[which].as_ref(), options);
        let first = open(first, &options.layer, "layer")?;
        // A table that lists distances even if it has positions needs no geometry.
        let is_listed = distances.is_none() && Layout::is_in(&first.table, true, options)?;
        let first = if is_listed { first } else { complete(first, 0)? };
        let demand = demand
            .map(|input| complete(open(input, &options.demand_layer, "demand_layer")?, 1))
            .transpose()?;
        let distances = distances.map(|input| open(input, &options.distances_layer, "distances_layer"));
        let (layer, distances) = match distances.transpose()? {
            None if is_listed
                || (!has_positions(&first, options)? && Layout::is_in(&first.table, false, options)?) =>
            {
                (None, Some(first.table))
            }
            distances => (Some(first), distances.map(|layer| layer.table)),
        };
        geometry::check_names(&layer.iter().chain(&demand).collect::<Vec<_>>(), options)?;
        let coordinates = locate([layer.as_ref(), demand.as_ref()], distances.is_none(), options, warnings)?;
        let positions = coordinates.each_ref().map(|own| Some(&own.as_ref()?.positions));
        let (mut sites, mut points, listed) = match (&distances, &layer) {
            (Some(distances), layer) => {
                let beside = |layer: &Layer| distances::options_beside(&layer.table, distances, options);
                let sites = layer.as_ref().map(|layer| {
                    Sites::read(layer, true, &beside(layer), warnings)
                        .map(|sites| (sites, layer.table.name()))
                });
                let demand = demand.as_ref().map(|layer| {
                    Demand::read(layer, true, &beside(layer), warnings)
                        .map(|demand| (demand, layer.table.name()))
                });
                let (sites, demand, listed) = distances::read(
                    distances,
                    sites.transpose()?,
                    demand.transpose()?,
                    positions,
                    options,
                    warnings,
                )?;
                (sites, demand, Some(listed))
            }
            (None, Some(layer)) => {
                let sites = Sites::read(layer, false, options, warnings)?;
                let points = match &demand {
                    Some(demand) => Demand::read(demand, false, options, warnings)?,
                    None => Demand::at_sites(&layer.table, &sites, options)?,
                };
                (sites, points, None)
            }
            (None, None) => unreachable!("the first table is one or the other"),
        };
        sites.unit = match &coordinates {
            [Some(own), _] if own.system.is_on_earth() => own.unit(),
            [own, other] => {
                own.iter().chain(other.iter().filter(|_| listed.is_none())).find_map(Coordinates::unit)
            }
        };
        [sites.positions, points.positions] = positions.map(Option::<&_>::cloned);
        if demand.is_none() && listed.is_none() {
            points.positions = sites.positions.clone();
        }
        let (table, demand) = (layer.map(|layer| layer.table), demand.map(|layer| layer.table));
        if sites.prices.is_none() && options.price.is_none() {
            match (&table, &distances) {
                (Some(table), _) => warn_of_unused(table, PRICE, &[], "price", warnings),
                (None, Some(pairs)) => warn_of_unused(pairs, &PRICE[..1], &[], "price", warnings),
                (None, None) => {}
            }
        }
        if points.weights.is_none() && options.weight.is_none() {
            let own = demand.as_ref().or(table.as_ref().filter(|_| distances.is_none()));
            own.into_iter()
                .chain(&distances)
                .for_each(|table| warn_of_unused(table, WEIGHT, &COUNTED, "weight", warnings));
        }
        warn_of_unmodelled(table.as_ref().or(distances.as_ref()), demand.as_ref(), options, warnings);
        Ok(Self { sites, demand: points, table, listed, coordinates })
    }
}

/// Whether the rows are places. Lines may as well be the journeys of a table of distances.
fn has_positions(layer: &Layer, options: &PlaceOptions) -> Result<bool> {
    Ok(match &layer.shapes {
        Some(shapes) => {
            shapes.rows.iter().flatten().any(|shape| shape.dimension != 1)
                || Axes::named(layer, options)?.is_some()
        }
        None => Axes::find(&layer.table, options)?.is_some(),
    })
}

/// The coordinates of the sites and the demand, which they must have if distances are to be `measured`.
fn locate(
    layers: [Option<&Layer>; 2],
    measured: bool,
    options: &PlaceOptions,
    warnings: &Warnings,
) -> Result<[Option<Coordinates>; 2]> {
    let parse = |text: &Option<String>, option| {
        let system = text.as_deref().map(System::parse).transpose();
        system.map_err(|error| {
            error.with_advice("give it as an EPSG code or a PROJ string").with_option(option)
        })
    };
    let (crs, demand_crs) = (parse(&options.crs, "crs")?, parse(&options.demand_crs, "demand_crs")?);
    let for_all = (crs.as_ref(), "crs");
    let for_demand = if demand_crs.is_some() { (demand_crs.as_ref(), "demand_crs") } else { for_all };
    let read = |layer: Option<&Layer>, given| {
        let Some(layer) = layer else { return Ok(None) };
        match Coordinates::read(layer, given, options, warnings)? {
            None if measured => Err(geometry::none_in(&layer.table)),
            coordinates => Ok(coordinates),
        }
    };
    let (mut sites, mut demand) = (read(layers[0], for_all)?, read(layers[1], for_demand)?);
    // `--crs` overrides the default system of a format, such as GeoJSON's, only if no other file has a use for it.
    let is_for_demand = demand_crs.is_none() && demand.as_ref().is_some_and(|own| own.is_given);
    let meant = [crs.as_ref().filter(|_| !is_for_demand), demand_crs.as_ref()];
    for ((own, layer), given) in [&mut sites, &mut demand].into_iter().zip(layers).zip(meant) {
        if let Some((own, layer)) = own.as_mut().zip(layer) {
            own.override_default(layer, given);
        }
    }
    if let (true, Some(sites), Some(demand)) = (measured, &mut sites, &mut demand) {
        Coordinates::reconcile(sites, demand, warnings)?;
    }
    let under_crs: Vec<_> = sites.iter().chain(demand.iter().filter(|_| demand_crs.is_none())).collect();
    Coordinates::warn_of_unused(&under_crs, for_all, warnings);
    Coordinates::warn_of_unused(demand.as_ref().as_slice(), (demand_crs.as_ref(), "demand_crs"), warnings);
    Ok([sites, demand])
}

/// The column names that may tell a header from a title.
fn expected(options: &PlaceOptions) -> Vec<&str> {
    let PlaceOptions {
        radius_column, weight, price, id, demand_id, lat, lon, x, y, geometry, distance, ..
    } = options;
    let given = [radius_column, weight, price, id, demand_id, lat, lon, x, y, geometry, distance];
    let usual = points::USUAL.iter().chain(&layout::USUAL).flat_map(|names| names.iter().copied());
    given.into_iter().flatten().map(String::as_str).chain(usual).collect()
}
