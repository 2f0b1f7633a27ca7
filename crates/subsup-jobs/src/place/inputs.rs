//! Opens the files of sites, demand and distances, and tells which is which.

use subsup_files::{Error, Input, Reader, Result, Table, geojson};

use super::layout::{self, Layout};
use super::points::{Axes, Demand, PRICE, Sites, WEIGHT, warn_of_unused};
use super::space::Reach;
use super::{PlaceOptions, Positions, distances, osrm, points};

/// What the files say, before it is made into a problem.
pub(super) struct Inputs {
    pub(super) sites: Sites,
    pub(super) demand: Demand,
    /// The table with a row for each site.
    pub(super) table: Option<Table>,
    /// The pairs in a table of distances, the name of its column, and how it was read.
    pub(super) listed: Option<(Reach, (String, String))>,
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
        let mut open = |input| {
            let opened = reader.open(input)?;
            let table = geojson::read(&opened, reader)?
                .map_or_else(|| osrm::read(&opened, reader), |table| Ok(Some(table)))?;
            let table = table.map_or_else(|| reader.table(opened, &expected(options)), Ok)?;
            match table.reopen()?.next_row()? {
                Some(_) => Ok(table),
                None => Err(table.error("there are no rows")),
            }
        };
        let (first, demand) = (open(first)?, demand.map(&mut open).transpose()?);
        let (table, distances) = match distances.map(open).transpose()? {
            None if Layout::is_in(&first, Axes::find(&first, options)?.is_some(), options)? => {
                (None, Some(first))
            }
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
                let beside = |table: &Table| distances::options_beside(table, distances, options);
                let sites = table.as_ref().map(|table| {
                    Ok::<_, Error>((Sites::read(table, true, &beside(table), warnings)?, table.name()))
                });
                let demand = demand
                    .as_ref()
                    .map(|table| Ok::<_, Error>((Demand::read(table, true, &beside(table))?, table.name())));
                let distances::Distances { sites, demand, pairs, column, reading } =
                    distances::read(distances, sites.transpose()?, demand.transpose()?, options, warnings)?;
                Self { sites, demand, table, listed: Some((pairs, (column, reading))) }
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
    let usual = points::USUAL.iter().chain(&layout::USUAL).flat_map(|names| names.iter().copied());
    given.into_iter().flatten().map(String::as_str).chain(usual).collect()
}
