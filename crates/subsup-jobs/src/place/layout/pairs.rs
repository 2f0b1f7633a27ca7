//! A table of distances with a row for each pair.

use subsup_files::names::key;
use subsup_files::{Column, Result, Table};

use super::headers::{
    CUSTOMER, DESTINATION, NAME, ORIGIN, POINT, Rank, SITE, given, is_time, journey, measure_rank, named,
    usual_distances,
};
use super::{DASH, End, Layout, text_columns};
use crate::place::PlaceOptions;

impl Layout {
    /// `None` unless the table has columns for both ends and for the distance.
    pub(super) fn of_pairs(table: &Table, options: &PlaceOptions) -> Result<Option<Self>> {
        let Some((ends, is_settled)) = ends(table, options)? else { return Ok(None) };
        let mut found = distances(table, options)?;
        found.retain(|&column| !ends.iter().any(|end| end.contains(&End::Column(column))));
        let mut rivals = found.split_off(found.len().min(1));
        rivals.retain(|&column| measure_rank(table.column_name(column)) != Some(Rank::Cost));
        Ok((!found.is_empty()).then_some(Self { ends, is_settled, cells: found, rivals }))
    }
}

/// The two ends of a table with a row for each pair, and whether the first is known to be the sites.
fn ends(table: &Table, options: &PlaceOptions) -> Result<Option<([Vec<End>; 2], bool)>> {
    let (origins, destinations) = (journey(table, ORIGIN)?, journey(table, DESTINATION)?);
    let has_journeys = !origins.is_empty() && !destinations.is_empty();
    let site = given(table, &options.id)?;
    let point = given(table, &options.demand_id)?.filter(|&point| Some(point) != site);
    let usual = |names: &[&str], other| {
        Ok::<_, subsup_files::Error>(named(table, names)?.into_iter().find(|&own| Some(own) != other))
    };
    let site = site.or(usual(SITE, point)?);
    let point = point.or(usual(&[POINT, if has_journeys { &[] } else { CUSTOMER }].concat(), site)?);

    // ArcGIS names both ends in one cell. That counts unless other columns name just one end.
    let mut rows = table.peek()?;
    let name = table.find(&["name"])?.zip(rows.next_row()?);
    let name = name.filter(|(name, row)| row.text(*name).contains(DASH)).map(|found| found.0);
    let is_free = |own: Option<Column>| own.is_none() || own == name;
    let has_no_ends = origins.is_empty() && destinations.is_empty();
    let name = name.filter(|_| is_free(site) && is_free(point) && (has_journeys || has_no_ends));

    // The columns of the first of these kinds that has any, unless it is the kind of the other end.
    let facing = |other: Option<Column>, kinds: &[&[Column]]| {
        let is_open =
            |kind: &&&[Column]| !kind.is_empty() && other.is_none_or(|other| !kind.contains(&other));
        kinds.iter().find(is_open).map_or_else(Vec::new, |kind| kind.to_vec())
    };
    let (names, demand) = (named(table, NAME)?, named(table, &["demand"])?);
    let (sides, is_settled) = match (site, point) {
        _ if name.is_some() && site.or(point).is_some() => ([vec![], vec![]], false),
        (Some(site), Some(point)) => ([vec![site], vec![point]], true),
        (Some(own), None) => ([vec![own], facing(site, &[&destinations, &origins, &demand])], true),
        (None, Some(own)) => ([facing(point, &[&origins, &names, &destinations]), vec![own]], true),
        (None, None) if name.is_some() => ([origins, destinations], false),
        (None, None) => (
            [facing(None, &[&origins, &names]), facing(None, &[&destinations, &demand])],
            destinations.is_empty(),
        ),
    };
    let ends = [0, 1].map(|half| {
        let columns = sides[half].iter().map(|&column| End::Column(column));
        columns.chain(name.map(|name| End::Half(name, half))).collect::<Vec<_>>()
    });
    Ok(ends.iter().all(|end| !end.is_empty()).then_some((ends, is_settled)))
}

/// The columns that may hold the distances, the likeliest first.
fn distances(table: &Table, options: &PlaceOptions) -> Result<Vec<Column>> {
    let name = |column: Column| table.column_name(column);
    if let Some(given) = &options.distance {
        // So `distance` finds OSRM's `distances (m)`.
        let mut longer = table.columns();
        longer.retain(|&column| key(name(column)).starts_with(&key(given)));
        return if longer.len() == 1 { Ok(longer) } else { Ok(vec![table.column(given)?]) };
    }
    let (mut found, texts) = (named(table, &usual_distances())?, text_columns(table)?);
    let mut others = table.columns();
    others.retain(|column| {
        measure_rank(name(*column)).is_some() && !found.contains(column) && !texts.contains(column)
    });
    others.sort_by_key(|&column| (measure_rank(name(column)), !is_time(name(column))));
    found.extend(others);
    if options.radius.is_some_and(|radius| radius.unit.is_some()) {
        found.sort_by_key(|&column| (is_time(name(column)), measure_rank(name(column)) == Some(Rank::Cost)));
    }
    Ok(found)
}
