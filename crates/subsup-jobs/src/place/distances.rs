//! A table of the distances or travel times between sites and points of demand.

use subsup_files::names::key;
use subsup_files::{Column, Error, Ids, Location, Result, Row, Table, Warnings, listed, quoted, reserve};

use super::layout::{End, Layout, is_out_of_reach, keyword};
use super::points::{Demand, PRICE, Sites, WEIGHT, optional, radius, radius_column};
use super::sides::{self, Side};
use super::space::Reach;
use super::{PlaceOptions, Positions, Surface};

/// What a table of distances says of the pairs.
pub(super) struct Distances {
    /// Every pair that has a distance, however long.
    pub(super) pairs: Reach,
    /// The name of the column of distances. It is empty for a matrix.
    pub(super) column: String,
    /// Where the distances, the sites and the demand were found, in words.
    pub(super) reading: String,
}

/// The options for a table of sites or demand, without the names of ids that are meant for the `distances`.
pub(super) fn options_beside(table: &Table, distances: &Table, options: &PlaceOptions) -> PlaceOptions {
    let own = |name: &Option<String>| {
        let is_theirs = |name: &str| keyword(name).is_some() || distances.column(name).is_ok();
        name.clone().filter(|name| table.column(name).is_ok() || !is_theirs(name))
    };
    PlaceOptions { id: own(&options.id), demand_id: own(&options.demand_id), ..options.clone() }
}

/// Reads the table. It may also hold prices, radii and weights, where `sites` and `demand` give none.
pub(super) fn read(
    table: &Table,
    sites: Option<(Sites, &str)>,
    mut demand: Option<(Demand, &str)>,
    positions: [Option<&Positions>; 2],
    options: &PlaceOptions,
    warnings: &Warnings,
) -> Result<(Sites, Demand, Distances)> {
    // With a separate file of sites or demand, a column that the user named may be in that file and not here.
    for (name, has_file) in [(&options.id, sites.is_some()), (&options.demand_id, demand.is_some())] {
        name.iter()
            .filter(|name| !has_file && keyword(name).is_none())
            .try_for_each(|name| table.column(name).map(drop))?;
    }
    let layout = Layout::find(table, options)?.ok_or_else(|| {
        table.error(format!(
            "cannot tell the sites, the demand and the distances among the columns {}; name them with --id, \
             --demand-id and --distance, or for a matrix say --id rows or --id columns",
            listed(table.names())
        ))
    })?;
    let mut numbered_file = None;
    if let Some((demand, file)) = demand.as_mut().filter(|(demand, _)| demand.ids.is_none()) {
        demand.ids = Some(Ids::numbered(demand.count)?);
        numbered_file = Some(*file);
    }
    let known = [
        sites.as_ref().map(|(sites, file)| (&sites.ids, *file)),
        demand.as_ref().and_then(|(demand, file)| Some((demand.ids.as_ref()?, *file))),
    ];
    let ([site, point], is_sure) = sides::choose(table, &layout, known, warnings)?;
    if let Some(file) = numbered_file.filter(|_| !point.is_numbered()) {
        let cause = "the points have no ids, so the table of distances is matched with their rows, from 0";
        warnings.push(Error::new(cause).in_file(file).with_option("demand_id"));
    }
    let has_files = known.iter().any(Option::is_some);
    let known: Vec<_> = known.into_iter().flatten().map(|own| own.0.clone()).collect();
    let known: Vec<_> = known.iter().collect();

    let (mut price, mut own_radius, mut weight) = (None, None, None);
    if sites.is_none() {
        // In such a table, "cost" is more likely that of the journey.
        price = optional(table, options.price.as_deref(), &PRICE[..1])?;
        own_radius = radius_column(table, options, warnings)?;
    }
    if demand.as_ref().is_none_or(|demand| demand.0.weights.is_none()) {
        weight =
            optional(table, options.weight.as_deref(), WEIGHT)?.filter(|&own| End::Column(own) != point.end);
    }
    for (column, side, owners) in [(price.or(own_radius), site, "sites"), (weight, point, "points of demand")]
    {
        if let Some(column) = column.filter(|_| side.end == End::Header) {
            let cause =
                format!("this has a number for each row, but the {owners} are taken to be the columns");
            return Err(table.error(cause).in_column(table.column_name(column)).with_option("id"));
        }
    }
    let mut sites = sites.map_or_else(Sites::default, |(mut sites, file)| {
        sites.ids.close(format!("{file} (--id names its column)"));
        sites
    });
    let (mut demand, file) = demand.map_or((Demand::default(), None), |(demand, file)| (demand, Some(file)));
    let mut points = demand.ids.take().unwrap_or_default();
    if let Some(file) = file {
        points.close(format!("{file} (--demand-id names its column)"));
    }

    let header_indices =
        [header(table, &layout, site, &mut sites.ids)?, header(table, &layout, point, &mut points)?];
    let (mut prices, mut radii, mut weights) =
        (Repeated::new(price), Repeated::new(own_radius), Repeated::new(weight));
    let (mut rows, mut number, mut links) = (table.reopen()?, 0, Vec::new());
    while let Some(row) = rows.next_row()? {
        let index = |side: Side, ids: &mut Ids| {
            let locate = |error: Error| match side.end {
                End::Column(column) | End::Half(column, _) => row.error(column, error.cause()),
                _ => error.in_file(table.name()).at(row.location()),
            };
            if side.end == End::Header {
                Ok(0)
            } else {
                side.index(&side.end.id(&row, number, &known)?, ids).map_err(locate)
            }
        };
        let (from, to) = (index(site, &mut sites.ids)?, index(point, &mut points)?);
        prices.read(&row, from, &sites.ids, |column| row.non_negative(column))?;
        radii.read(&row, from, &sites.ids, |column| radius(&row, column, options))?;
        weights.read(&row, to, &points, |column| row.non_negative(column))?;
        reserve(&mut links, layout.cells.len(), "the distances")
            .map_err(|error| error.in_file(table.name()))?;
        for (at, &column) in layout.cells.iter().enumerate() {
            let no_route = |error| if is_out_of_reach(&row, column) { Ok(f64::INFINITY) } else { Err(error) };
            let [from, to] =
                [(0, from), (1, to)].map(|(side, own)| header_indices[side].get(at).copied().unwrap_or(own));
            links.push((from, to, row.non_negative(column).or_else(no_route)?, row.location()));
        }
        number += 1;
    }

    let is_matrix = layout.is_matrix();
    let column = if is_matrix { "" } else { table.column_name(layout.cells[0]) };
    let is_same =
        |(point, id)| sites.ids.get(id).is_some_and(|site| !are_apart(positions, site as usize, point));
    let is_one_set = points.iter().enumerate().all(is_same);
    if is_one_set {
        check_own_pairs(table, &mut links, &sites.ids, &points, warnings);
    }
    let pairs = pairs(links, &sites.ids, &points).map_err(|error| {
        if is_matrix { error.in_file(table.name()) } else { error.in_file(table.name()).in_column(column) }
    })?;

    let [from, to] = [site, point].map(|side| {
        let order = if side.is_numbered() { " by order" } else { "" };
        side.end.describe(table, is_matrix) + order
    });
    // If the sites are the demand too, a swap changes only the direction of travel, and needs no warning. But ids
    // that are numbers may agree by chance.
    let are_names = points.iter().any(|id| id.parse::<f64>().is_err());
    if !is_sure && (has_files || !is_one_set || !are_names || points.len() != sites.ids.len()) {
        let is_first = layout.ends[0].contains(&site.end);
        let other =
            [["origins", "destinations"], ["rows", "columns"]][usize::from(is_matrix)][usize::from(is_first)];
        let (sites, points) = (sites.ids.len(), points.len());
        let cause = format!(
            "{from} is taken for the sites ({sites}) and {to} for the demand ({points}); to turn that round, say {other}"
        );
        let cause = if is_matrix {
            format!("read as a matrix: {}", cause.replacen(" is ", " are ", 1))
        } else {
            cause
        };
        warnings.push(table.error(cause).with_option("id"));
    }
    if !layout.rivals.is_empty() {
        let rivals: Vec<_> = layout.rivals.iter().map(|&column| table.column_name(column)).collect();
        let cause = format!("taken for the distances, and not {}", listed(&rivals));
        warnings.push(table.error(cause).in_column(column).with_option("distance"));
    }
    let measure = if is_matrix { "the matrix".to_owned() } else { format!("the column {}", quoted(column)) };
    let reading = format!("by {measure}, with the sites in {from} and the demand in {to}");

    sites.prices = prices.finish(table, &sites.ids)?.or(sites.prices);
    sites.radii = radii.finish(table, &sites.ids)?.or(sites.radii);
    demand.weights = weights.finish(table, &points)?.or(demand.weights);
    (demand.count, demand.ids) = (points.len(), Some(points));
    Ok((sites, demand, Distances { pairs, column: column.to_owned(), reading }))
}

/// Where the sites are the demand too, warns if no place is paired with itself.
///
/// QGIS leaves those pairs out, so in its tables they are added at a distance of 0.
fn check_own_pairs(table: &Table, links: &mut Vec<Link>, sites: &Ids, points: &Ids, warnings: &Warnings) {
    if links.iter().any(|link| sites.name(link.0 as usize) == points.name(link.1 as usize)) {
        return;
    }
    let cause = if table.names().iter().any(|name| key(name) == "inputid") {
        let own = points.iter().zip(0..).filter_map(|(id, point)| Some((sites.get(id)?, point)));
        links.extend(own.map(|(site, point)| (site, point, 0.0, Location::Row(0))));
        "the sites and the demand have the same ids, so each is taken to be 0 from itself"
    } else {
        "no row pairs a place with itself, so no site serves its own place"
    };
    warnings.push(table.error(cause));
}

/// Whether the positions of a site and a point are both known, and differ by more than rounding.
fn are_apart(positions: [Option<&Positions>; 2], site: usize, point: usize) -> bool {
    let [Some(sites), Some(demand)] = positions else { return false };
    let Some((from, to)) = sites.points.get(site).zip(demand.points.get(point)) else { return false };
    let rounding = if sites.surface == Surface::Globe { 1e-4 } else { 1e-6 * from[0].hypot(from[1]) };
    sites.surface == demand.surface && (from[0] - to[0]).hypot(from[1] - to[1]) > rounding
}

/// A site, a point, their distance, which is infinite if there is no route, and where that stands.
type Link = (u32, u32, f64, Location);

/// The index of each column of a matrix, if its header is this side.
fn header(table: &Table, layout: &Layout, side: Side, ids: &mut Ids) -> Result<Vec<u32>> {
    let (mut seen, mut indices) = (Ids::new(), Vec::new());
    for &column in layout.cells.iter().filter(|_| side.end == End::Header) {
        let name = table.column_name(column);
        if (seen.intern(name)? as usize) < indices.len() {
            return Err(table.error(format!("the header has {} twice", quoted(name))));
        }
        indices.push(
            side.index(name, ids)
                .map_err(|error| table.error(format!("in the header, {}", error.cause())))?,
        );
    }
    Ok(indices)
}

/// The points that each site has a route to. A pair may be repeated with the same distance.
fn pairs(mut links: Vec<Link>, sites: &Ids, points: &Ids) -> Result<Reach> {
    links.sort_by_key(|link| (link.0, link.1));
    let mut pairs = vec![Vec::new(); sites.len()];
    for same in links.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
        let (from, to, length, location) = same[0];
        if let Some(other) = same.iter().find(|other| other.2 != length) {
            let (from, to) = (quoted(sites.name(from as usize)), quoted(points.name(to as usize)));
            let cause = format!("{from} and {to} are {} apart here, but {length} on {location}", other.2);
            return Err(Error::new(cause).at(other.3));
        }
        pairs[from as usize].extend(length.is_finite().then_some((to, length)));
    }
    Ok(pairs)
}

/// A column with a property of a site or a point, such as a price, which must be the same on each of its rows.
struct Repeated<T> {
    column: Option<Column>,
    values: Vec<Option<(T, Location)>>,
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
