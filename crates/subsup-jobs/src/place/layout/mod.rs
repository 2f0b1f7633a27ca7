//! How a table of distances is laid out: a row for each pair, or a matrix; and which columns say what.

mod headers;
mod matrix;
mod pairs;

use std::borrow::Cow;

use subsup_files::names::key;
use subsup_files::{Column, Ids, Result, Row, Table, quoted};

use super::PlaceOptions;
pub(super) use headers::is_time;
use headers::{
    CUSTOMER, DESTINATION, DISTANCE, NAME, ORIGIN, POINT, ROUTED, SITE, is_end, journey, named,
    usual_distances,
};

/// The headers that tell a table's header from a title above it.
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
    /// For each end, the columns or headers that may name it. The first end is the sites, unless their ids say otherwise.
    pub(super) ends: [Vec<End>; 2],
    /// Whether the options or the headers say that the first end is the sites, so that ids cannot turn it round.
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
        let layout = match Self::of_pairs(table, options)? {
            None if options.distance.is_none() => Self::of_matrix(table, options)?,
            pairs => pairs,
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

    /// Whether the table lists distances, and not sites. It takes more to show that if it `has_positions`.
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
            let has_journeys = has(ORIGIN)? && has(DESTINATION)? && Self::of_pairs(table, options)?.is_some();
            return Ok(has_journeys || (has_usual && has_points));
        }
        Ok(has_usual
            || match Self::find(table, options)? {
                Some(layout) if layout.is_matrix() => layout.is_surely_matrix(table)?,
                layout => layout.is_some(),
            })
    }
}

/// The end of the pairs, 0 or 1, that an option's value names by one of the [`KEYWORDS`].
pub(super) fn keyword(given: &str) -> Option<usize> {
    KEYWORDS.iter().position(|words| words.contains(&&*key(given)))
}

/// Which end the options make the sites, by a keyword that is no column.
fn stated_side(table: &Table, options: &PlaceOptions) -> Option<usize> {
    let side = |name: &Option<String>| keyword(name.as_deref().filter(|name| table.column(name).is_err())?);
    side(&options.id).or(side(&options.demand_id).map(|side| 1 - side))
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
