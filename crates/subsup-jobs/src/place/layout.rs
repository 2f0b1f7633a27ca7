//! How a table of distances is laid out: a row for each pair, or a matrix; and which columns say what.

use std::borrow::Cow;

use subsup_files::names::{key, words};
use subsup_files::{Column, Ids, Result, Row, Table, holds_ids, quoted};

use super::points::{PRICE, WEIGHT};
use super::{PlaceOptions, Unit};

const SITE: &[&str] = &["site", "site_id", "facility", "facility_id", "store"];
const POINT: &[&str] = &["point", "point_id", "demand_id", "demand_point", "incident_id"];
const CUSTOMER: &[&str] = &["customer", "client"];
const NAME: &[&str] = &["item", "name", "id"];
/// The ends of a journey, of which either may be the site. Each may be followed by one of [`ENDINGS`].
const ORIGIN: &[&str] = &["origin", "source", "from", "input", "orig", "src", "start", "in"];
const DESTINATION: &[&str] = &["destination", "target", "to", "dest", "dst", "end", "near"];
const ENDINGS: &[&str] = &["", "id", "name", "oid", "fid", "vid", "index"];
const DISTANCE: &[&str] = &["distance", "dist", "travel_time", "duration", "minutes", "time"];
const ROUTED: &[&str] = &["from_id", "to_id", "origin_id", "destination_id", "input_id", "target_id"];
pub(super) const USUAL: [&[&str]; 6] = [SITE, POINT, CUSTOMER, NAME, DISTANCE, ROUTED];

/// What `id` and `demand_id` may call the first end and the second, in place of a column.
const KEYWORDS: [&[&str]; 2] = [&["rows", "origins", "sources"], &["columns", "destinations", "targets"]];
/// What ArcGIS puts between the names of an origin and a destination.
const DASH: &str = " - ";

/// Where the ids of one end of the pairs stand.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Column(Column),
    /// The first or the second half of a name such as `a - b`.
    Half(Column, usize),
    /// The rows of a matrix, which have no ids.
    Rows,
    /// The header of a matrix.
    Header,
}

pub(super) struct Layout {
    /// The places where each end is named. The first end is the sites, unless their ids say otherwise.
    pub(super) ends: [Vec<End>; 2],
    /// Whether the options or the headers say that it is.
    pub(super) is_settled: bool,
    /// The column of distances, or all those of a matrix.
    pub(super) cells: Vec<Column>,
    /// Other columns that could have been the distances.
    pub(super) rivals: Vec<Column>,
}

impl End {
    /// The id on the row with this `number`. The ids that are `known` tell where a name with several dashes divides.
    pub(super) fn id<'a>(self, row: &Row<'a>, number: usize, known: &[&Ids]) -> Result<Cow<'a, str>> {
        let (column, half) = match self {
            Self::Column(column) => return row.id(column),
            Self::Rows | Self::Header => return Ok(number.to_string().into()),
            Self::Half(column, half) => (column, half),
        };
        let name = row.id(column)?;
        let mut splits: Vec<_> =
            name.match_indices(DASH).map(|(at, _)| [&name[..at], &name[at + DASH.len()..]]).collect();
        let hits = |split: &[&str; 2]| {
            split.iter().filter(|id| known.iter().any(|ids| ids.get(id).is_some())).count()
        };
        if splits.len() > 1 {
            let most = splits.iter().map(hits).max();
            splits.retain(|split| Some(hits(split)) == most);
        }
        match splits[..] {
            [split] => Ok(split[half].to_owned().into()),
            _ => Err(row.error(
                column,
                format_args!(
                    "{} does not divide in just one way into an origin and a destination",
                    quoted(&name)
                ),
            )),
        }
    }

    /// Whether it counts the rows of another table from 0, and does not name them.
    pub(super) fn is_position(self, table: &Table) -> bool {
        match self {
            Self::Column(column) => {
                key(table.column_name(column)).ends_with("index") && is_end(table, column)
            }
            Self::Half(..) => false,
            Self::Rows => true,
            Self::Header => !table.has_header(),
        }
    }

    pub(super) fn describe(self, table: &Table, is_matrix: bool) -> String {
        match self {
            Self::Header => "the columns".to_owned(),
            Self::Column(column) if !is_matrix => quoted(table.column_name(column)),
            Self::Column(_) | Self::Rows => "the rows".to_owned(),
            Self::Half(column, half) => {
                format!("the {} half of {}", ["first", "second"][half], quoted(table.column_name(column)))
            }
        }
    }
}

impl Layout {
    /// The layout of a table that is known to hold distances, if it can be told.
    pub(super) fn find(table: &Table, options: &PlaceOptions) -> Result<Option<Self>> {
        let layout = match Self::long(table, options)? {
            None if options.distance.is_none() => Self::matrix(table, options)?,
            long => long,
        };
        Ok(layout.map(|mut layout| {
            if let Some(sites) = stated_side(table, options).filter(|_| !layout.is_settled) {
                layout.ends.swap(0, sites);
                layout.is_settled = true;
            }
            layout
        }))
    }

    pub(super) fn is_matrix(&self) -> bool {
        self.ends.iter().any(|end| end[..] == [End::Header])
    }

    /// Whether the table lists distances, and not sites, which it may do if it `has_positions`.
    pub(super) fn is_in(table: &Table, has_positions: bool, options: &PlaceOptions) -> Result<bool> {
        if options.distance.is_some() || stated_side(table, options).is_some() {
            return Ok(true);
        }
        let has_usual = !named(table, &usual_distances())?.is_empty();
        if has_positions {
            const SECOND: &[&str] =
                &["destination", "destination_id", "destination_name", "target", "target_id", "to"];
            let has_points = !named(table, &[POINT, CUSTOMER, SECOND].concat())?.is_empty();
            // Tools leave columns such as ORIG_FID and NEAR_FID in layers of sites too.
            let has = |stems| {
                let is_own = |&column: &Column| !key(table.column_name(column)).ends_with("fid");
                journey(table, stems).map(|columns| columns.iter().any(is_own))
            };
            let has_journeys = has(ORIGIN)? && has(DESTINATION)? && Self::long(table, options)?.is_some();
            return Ok(has_journeys || (has_usual && has_points));
        }
        Ok(has_usual
            || match Self::find(table, options)? {
                Some(layout) if layout.is_matrix() => layout.is_surely_matrix(table)?,
                layout => layout.is_some(),
            })
    }

    fn long(table: &Table, options: &PlaceOptions) -> Result<Option<Self>> {
        let Some((ends, is_settled)) = ends(table, options)? else { return Ok(None) };
        let mut found = distances(table, options)?;
        found.retain(|&column| !ends.iter().any(|end| end.contains(&End::Column(column))));
        let mut rivals = found.split_off(found.len().min(1));
        rivals.retain(|&column| measure_rank(table.column_name(column)) != Some(COST));
        Ok((!found.is_empty()).then_some(Self { ends, is_settled, cells: found, rivals }))
    }

    fn matrix(table: &Table, options: &PlaceOptions) -> Result<Option<Self>> {
        // What a GIS adds to a layer.
        const ADDED: [&str; 5] = ["fid", "WKT", "geometry", "longitude", "latitude"];
        let mut cells = table.columns();
        cells.retain(|&column| !ADDED.contains(&table.column_name(column)));
        let Some(&first) = cells.first() else { return Ok(None) };
        let [site, point] = [&options.id, &options.demand_id].map(|name| given(table, name));
        let (site, point, texts) = (site?, point?, text_columns(table)?);
        let is_called = |names: &[&str]| names.iter().any(|name| key(name) == key(table.column_name(first)));
        let is_label = texts.contains(&first)
            || is_end(table, first)
            || is_called(&[SITE, POINT, CUSTOMER, NAME].concat())
            || holds_ids(table, first)?;
        let index = table.column_at(0).filter(|column| !table.columns().contains(column));
        let label = site.or(point).or(is_label.then_some(first)).or(index);
        let own = [&options.price, &options.weight, &options.radius_column].into_iter().flatten();
        let own = named(
            table,
            &own.map(String::as_str)
                .chain([PRICE[0], "radius"])
                .chain(WEIGHT.iter().copied())
                .collect::<Vec<_>>(),
        )?;
        cells.retain(|column| Some(*column) != label && !own.contains(column));
        if stated_side(table, options).is_none()
            && (cells.iter().any(|column| texts.contains(column)) || !may_be_matrix(table, label, &cells)?)
        {
            return Ok(None);
        }
        let mut ends = [vec![label.map_or(End::Rows, End::Column)], vec![End::Header]];
        // A column that both options name is that of the other files' ids.
        let is_stated = site != point;
        let is_demand = if is_stated { site.is_none() } else { is_called(&[POINT, CUSTOMER].concat()) };
        let is_settled = stated_side(table, options).is_none() && (is_stated || is_demand || is_called(SITE));
        ends.swap(0, usize::from(is_settled && is_demand));
        Ok((!cells.is_empty()).then_some(Self { ends, is_settled, cells, rivals: Vec::new() }))
    }

    /// Whether this cannot just as well be a table of sites, whose coordinates have unusual headers.
    fn is_surely_matrix(&self, table: &Table) -> Result<bool> {
        const MANY: usize = 8;
        const AXES: &str =
            "x y e n east north easting northing lat latitude lon long lng longitude coord utm";
        let label = self
            .ends
            .iter()
            .find_map(|end| if let End::Column(column) = end[0] { Some(column) } else { None });
        let headers: Vec<_> = self.cells.iter().map(|&column| table.column_name(column)).collect();
        let (mut rows, mut shared, mut has_names) = (table.peek()?, 0, false);
        let mut are_coordinates = vec![false; headers.len()];
        for _ in 0..MANY {
            let Some(row) = rows.next_row()? else { break };
            shared += usize::from(label.is_some_and(|label| headers.contains(&&*row.text(label))));
            has_names |= label.is_some_and(|label| row.number(label).is_err());
            let is_coordinate =
                |x: f64| !(0.0..1e5).contains(&x) || (x * 100.0 - (x * 100.0).round()).abs() > 1e-6;
            for (&column, seen) in self.cells.iter().zip(&mut are_coordinates) {
                *seen |= row.number(column).is_ok_and(is_coordinate);
            }
        }
        let are_codes =
            headers.iter().all(|name| name.len() == 1 || name.contains(|c: char| c.is_ascii_digit()));
        let is_axis = |name: &&&str| words(name).iter().any(|word| AXES.split(' ').any(|axis| axis == word));
        let has_axes = headers.iter().filter(is_axis).count() > 1;
        // The numbers look like coordinates, under headers that an array gets, or beside numbers that do not.
        let is_default =
            |name: &&str| ["0", "1", "2"].contains(&name.trim_start_matches(['X', 'V', 'x', 'c']));
        let are_placed = match (headers.len(), are_coordinates.iter().filter(|&&seen| seen).count()) {
            (2, coordinates) => coordinates > 0 && (!are_codes || headers.iter().all(is_default)),
            (all, coordinates) => !are_codes && (2..all).contains(&coordinates),
        };
        let Some(label) = label else { return Ok(are_codes && headers.len() > 3) };
        let is_index = !table.columns().contains(&label);
        Ok(match table.column_name(label) {
            _ if is_end(table, label) || (shared > 1 && !are_codes) => true,
            _ if are_codes && headers.len() >= MANY => true,
            _ if has_axes => false,
            // QGIS heads the first column so.
            "ID" => are_codes || !are_placed,
            _ => !are_placed && (are_codes || headers.len() >= MANY || (is_index && has_names)),
        })
    }
}

/// Whether nothing shows these numbers to be a list of pairs, or QGIS's summary of distances.
fn may_be_matrix(table: &Table, label: Option<Column>, cells: &[Column]) -> Result<bool> {
    const JUDGED_ROWS: usize = 200;
    let others = named(table, &[SITE, POINT, CUSTOMER, &["stddev"]].concat())?;
    let others = [others, journey(table, ORIGIN)?, journey(table, DESTINATION)?].concat();
    if cells
        .iter()
        .any(|&column| others.contains(&column) || measure_rank(table.column_name(column)).is_some())
    {
        return Ok(false);
    }
    let (mut rows, mut ids) = (table.peek()?, Ids::new());
    for count in 0..JUDGED_ROWS {
        let Some((label, row)) = label.zip(rows.next_row()?) else { break };
        if (ids.intern(&row.text(label))? as usize) < count {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether the name of a column of distances says that they are times.
pub(super) fn is_time(column: &str) -> bool {
    const TIME: [&str; 12] = [
        "time",
        "duration",
        "durations",
        "seconds",
        "second",
        "secs",
        "sec",
        "minutes",
        "minute",
        "mins",
        "hours",
        "hour",
    ];
    let is_time = |word: &String| TIME.contains(&&**word) || word == "hrs" || word == "traveltime";
    Unit::of_column(column).is_none() && words(column).iter().any(is_time)
}

/// Whether an option holds a word for one end of the pairs, and which.
pub(super) fn keyword(given: &str) -> Option<usize> {
    KEYWORDS.iter().position(|words| words.contains(&&*key(given)))
}

/// Which end the options make the sites, by a keyword that is no column.
fn stated_side(table: &Table, options: &PlaceOptions) -> Option<usize> {
    let side = |name: &Option<String>| keyword(name.as_deref().filter(|name| table.column(name).is_err())?);
    side(&options.id).or(side(&options.demand_id).map(|side| 1 - side))
}

/// The column that an option names, which may be in another file and not here.
fn given(table: &Table, name: &Option<String>) -> Result<Option<Column>> {
    table.find(name.as_deref().as_slice())
}

fn named(table: &Table, names: &[impl AsRef<str>]) -> Result<Vec<Column>> {
    let keys: Vec<_> = table.names().iter().map(|name| key(name)).collect();
    let present = names.iter().filter(|name| keys.contains(&key(name.as_ref())));
    present.map(|name| table.column(name.as_ref())).collect()
}

/// The columns for one end of a journey. Short words such as `in` and `end` count only with an ending.
fn journey(table: &Table, stems: &[&str]) -> Result<Vec<Column>> {
    let names = stems.iter().flat_map(|stem| ENDINGS.iter().map(move |ending| format!("{stem}{ending}")));
    named(
        table,
        &names.filter(|name| !["in", "near", "input", "start", "end"].contains(&&**name)).collect::<Vec<_>>(),
    )
}

fn is_end(table: &Table, column: Column) -> bool {
    let words = words(table.column_name(column));
    words.first().is_some_and(|word| ORIGIN.contains(&&**word) || DESTINATION.contains(&&**word))
}

/// The columns whose first filled cells are mostly not numbers. One that is empty is out of everybody's reach.
fn text_columns(table: &Table) -> Result<Vec<Column>> {
    let (numeric, mut rows) = (table.numeric_columns()?, table.peek()?);
    let Some(row) = rows.next_row()? else { return Ok(Vec::new()) };
    let is_text = |column: &Column| {
        numeric.binary_search_by_key(&column.index(), |own| own.index()).is_err()
            && !is_out_of_reach(&row, *column)
    };
    Ok(table.columns().into_iter().filter(is_text).collect())
}

/// Whether a cell of distances says that there is no route.
pub(super) fn is_out_of_reach(row: &Row<'_>, column: Column) -> bool {
    let text = row.text(column);
    row.is_missing(column)
        || ["inf", "infinity", "<null>", "<na>"].iter().any(|word| text.eq_ignore_ascii_case(word))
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

    let mut rows = table.peek()?;
    let name = table.find(&["name"])?.zip(rows.next_row()?);
    let name = name.filter(|(name, row)| row.text(*name).contains(DASH)).map(|found| found.0);
    let is_free = |own: Option<Column>| own.is_none() || own == name;
    let is_alone = origins.is_empty() && destinations.is_empty();
    let name = name.filter(|_| is_free(site) && is_free(point) && (has_journeys || is_alone));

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

fn usual_distances() -> Vec<String> {
    let lengths = ["distance", "dist"].map(Unit::column_names).concat();
    lengths.into_iter().chain(DISTANCE[2..].iter().map(|&name| name.to_owned())).collect()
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
        found.sort_by_key(|&column| (is_time(name(column)), measure_rank(name(column)) == Some(COST)));
    }
    Ok(found)
}

/// The rank of a cost, which may be a fare.
const COST: u8 = 2;

/// Whether a header speaks of a distance or a time: 0 for a whole journey's, and more for what is less likely.
fn measure_rank(name: &str) -> Option<u8> {
    const LENGTH: [&str; 6] = ["distance", "distances", "dist", "length", "cost", "impedance"];
    const OTHER: [&str; 7] = ["shape", "weighted", "departure", "arrival", "start", "end", "radius"];
    let words = words(name);
    let has = |some: &[&str]| words.iter().any(|word| some.contains(&&**word));
    let is_total = words.first().is_some_and(|word| word == "total");
    let has_unit = Unit::of_column(name).is_some()
        && (is_total || name.len() > 1 && name.chars().all(char::is_alphabetic));
    let is_measure = is_time(name) || has(&LENGTH) || has_unit || (is_total && has(&["other"]));
    (is_measure && !has(&OTHER)).then(|| match name {
        _ if is_total || name.ends_with("p50") || name.ends_with("p050") => 0,
        _ if has(&["cost"]) => COST,
        _ => 1,
    })
}
