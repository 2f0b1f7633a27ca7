//! A table with a row for each pair of a site and a point of demand, and the distance between them.

use subsup_files::names::words;
use subsup_files::{Column, Error, Ids, Result, Row, Table, Warnings, listed, quoted, reserve};

use super::points::{Axes, Demand, PRICE, Sites, WEIGHT, optional, radius, radius_column};
use super::space::Reach;
use super::{PlaceOptions, Unit};

const SITE: &[&str] = &[
    "site",
    "site_id",
    "facility",
    "facility_id",
    "store",
    "origin",
    "origin_id",
    "origin_name",
    "source",
    "from",
    "item",
    "name",
    "id",
];
const POINT: &[&str] = &[
    "point",
    "point_id",
    "demand_id",
    "demand_point",
    "destination",
    "destination_id",
    "destination_name",
    "target",
    "target_id",
    "customer",
    "client",
    "to",
    "demand",
];
const DISTANCE: &[&str] = &["distance", "dist", "travel_time", "duration", "minutes", "time"];
pub(super) const USUAL: [&[&str]; 3] = [SITE, POINT, DISTANCE];

/// What a table of distances says.
pub(super) struct Distances {
    pub(super) sites: Sites,
    pub(super) demand: Demand,
    /// Every pair that is listed, however far apart.
    pub(super) pairs: Reach,
    pub(super) column: String,
}

fn distance_column(table: &Table, options: &PlaceOptions) -> Result<Option<Column>> {
    let lengths = ["distance", "dist"].map(Unit::column_names).concat();
    let usual: Vec<_> = lengths.iter().map(String::as_str).chain(DISTANCE.iter().copied()).collect();
    table.given_or_usual(options.distance.as_deref(), &usual)
}

/// Whether the name of a column of distances says that they are times.
pub(super) fn is_time(column: &str) -> bool {
    const TIME: [&str; 12] = [
        "time", "duration", "seconds", "second", "secs", "sec", "minutes", "minute", "mins", "hours", "hour",
        "hrs",
    ];
    Unit::of_column(column).is_none() && words(column).iter().any(|word| TIME.contains(&&**word))
}

/// Whether a table lists distances, and not sites.
pub(super) fn is_listed_in(table: &Table, options: &PlaceOptions) -> Result<bool> {
    let has_pairs = table.find(&POINT[..POINT.len() - 1])?.is_some() || options.distance.is_some();
    Ok(distance_column(table, options)?.is_some() && (has_pairs || Axes::find(table, options)?.is_none()))
}

/// Reads the table. It may also hold prices, radii and weights, where `sites` and `demand` give none.
pub(super) fn read(
    table: &Table,
    sites: Option<(Sites, &str)>,
    demand: Option<(Demand, &str)>,
    options: &PlaceOptions,
    warnings: &Warnings,
) -> Result<Distances> {
    let missing = |what: &str, option| {
        table.error(format!("no column of {what} among {}", listed(table.names()))).with_option(option)
    };
    // With a separate file of sites or demand, a column that the user named may be in that file and not here.
    let end = |given: &Option<String>, usual: &[&str], has_file: bool| match has_file {
        true => table.find(&[given.as_deref().as_slice(), usual].concat()),
        false => table.given_or_usual(given.as_deref(), usual),
    };
    let distance = distance_column(table, options)?.ok_or_else(|| missing("distances", "distance"))?;
    let site = end(&options.id, SITE, sites.is_some())?.ok_or_else(|| missing("sites", "id"))?;
    let point = match end(&options.demand_id, POINT, demand.is_some())? {
        Some(point) if point == site => table.find(POINT)?,
        point => point,
    };
    let point =
        point.filter(|&point| point != site).ok_or_else(|| missing("points of demand", "demand_id"))?;
    let (mut price, mut own_radius, mut weight) = (None, None, None);
    if sites.is_none() {
        // In such a table, "cost" is more likely that of the journey.
        price = optional(table, options.price.as_deref(), &PRICE[..1])?;
        own_radius = radius_column(table, options, warnings)?;
    }
    if demand.as_ref().is_none_or(|demand| demand.0.weights.is_none()) {
        weight = optional(table, options.weight.as_deref(), WEIGHT)?.filter(|&weight| weight != point);
    }
    let mut sites = sites.map_or_else(Sites::default, |(mut sites, file)| {
        sites.ids.close(format!("{file} (--id names its column)"));
        sites
    });
    let (mut demand, file) = demand.map_or((Demand::default(), None), |(demand, file)| (demand, Some(file)));
    let mut points = demand.ids.take().unwrap_or_default();
    file.inspect(|file| points.close(format!("{file} (--demand-id names its column)")));

    let (mut prices, mut radii, mut weights) =
        (Repeated::new(price), Repeated::new(own_radius), Repeated::new(weight));
    let (mut rows, mut links) = (table.reopen()?, Vec::new());
    while let Some(row) = rows.next_row()? {
        let (from, to) = (sites.ids.resolve(&row, site)?, points.resolve(&row, point)?);
        prices.read(&row, from, &sites.ids, |column| row.non_negative(column))?;
        radii.read(&row, from, &sites.ids, |column| radius(&row, column, options))?;
        weights.read(&row, to, &points, |column| row.non_negative(column))?;
        reserve(&mut links, 1, "the distances")?;
        links.push((from, to, row.non_negative(distance)?, row.location()));
    }

    let column = table.column_name(distance).to_owned();
    links.sort_by_key(|link| (link.0, link.1));
    let mut pairs = vec![Vec::new(); sites.ids.len()];
    for same in links.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
        let (from, to, length, location) = same[0];
        if let Some(other) = same.iter().find(|other| other.2 != length) {
            let (from, to) = (quoted(sites.ids.name(from as usize)), quoted(points.name(to as usize)));
            let cause = format!("{from} and {to} are {} apart here, but {length} on {location}", other.2);
            return Err(table.error(cause).at(other.3).in_column(&column));
        }
        pairs[from as usize].push((to, length));
    }
    sites.prices = prices.finish(table, &sites.ids)?.or(sites.prices);
    sites.radii = radii.finish(table, &sites.ids)?.or(sites.radii);
    demand.weights = weights.finish(table, &points)?.or(demand.weights);
    (demand.count, demand.ids) = (points.len(), Some(points));
    Ok(Distances { sites, demand, pairs, column })
}

/// A column with a property of a site or a point, such as a price, which must be the same on each of its rows.
struct Repeated<T> {
    column: Option<Column>,
    values: Vec<Option<(T, subsup_files::Location)>>,
}

impl<T: Copy + PartialEq> Repeated<T> {
    fn new(column: Option<Column>) -> Self {
        Self { column, values: Vec::new() }
    }

    fn read(
        &mut self,
        row: &Row<'_>,
        owner: u32,
        ids: &Ids,
        read: impl Fn(Column) -> Result<T>,
    ) -> Result<()> {
        let Some(column) = self.column else { return Ok(()) };
        let value = read(column)?;
        self.values.resize(ids.len(), None);
        match *self.values[owner as usize].get_or_insert((value, row.location())) {
            (first, _) if first == value => Ok(()),
            (_, location) => Err(row.error(
                column,
                format_args!("{} has another value on {location}", quoted(ids.name(owner as usize))),
            )),
        }
    }

    fn finish(self, table: &Table, ids: &Ids) -> Result<Option<(String, Vec<T>)>> {
        let Some(name) = self.column.map(|column| table.column_name(column)) else { return Ok(None) };
        let value = |(at, id)| {
            let value = self.values.get(at).copied().flatten().map(|value: (T, _)| value.0);
            value.ok_or_else(|| table.error(format!("there is no row for {}", quoted(id))).in_column(name))
        };
        Ok(Some((name.to_owned(), ids.iter().enumerate().map(value).collect::<Result<_, Error>>()?)))
    }
}
