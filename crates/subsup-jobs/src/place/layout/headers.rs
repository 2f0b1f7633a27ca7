//! What the headers of a table of distances mean, as routers and GIS tools write them.

use subsup_files::names::{key, words};
use subsup_files::{Column, Result, Table};

use crate::place::Unit;

pub(super) const SITE: &[&str] = &["site", "site_id", "facility", "facility_id", "store"];
pub(super) const POINT: &[&str] = &["point", "point_id", "demand_id", "demand_point", "incident_id"];
pub(super) const CUSTOMER: &[&str] = &["customer", "client"];
pub(super) const NAME: &[&str] = &["item", "name", "id"];
/// The ends of a journey, of which either may be the site. Each may be followed by one of [`ENDINGS`].
pub(super) const ORIGIN: &[&str] = &["origin", "source", "from", "input", "orig", "src", "start", "in"];
pub(super) const DESTINATION: &[&str] = &["destination", "target", "to", "dest", "dst", "end", "near"];
const ENDINGS: &[&str] = &["", "id", "name", "oid", "fid", "vid", "index"];
/// Two words for a length, which a unit may follow, and then those for a time.
pub(super) const DISTANCE: &[&str] = &["distance", "dist", "travel_time", "duration", "minutes", "time"];
pub(super) const ROUTED: &[&str] =
    &["from_id", "to_id", "origin_id", "destination_id", "input_id", "target_id"];

/// The column that an option names, which may be in another file and not here.
pub(super) fn given(table: &Table, name: &Option<String>) -> Result<Option<Column>> {
    table.find(name.as_deref().as_slice())
}

/// The columns that the table has of these `names`, in the order of the names.
pub(super) fn named(table: &Table, names: &[impl AsRef<str>]) -> Result<Vec<Column>> {
    let keys: Vec<_> = table.names().iter().map(|name| key(name)).collect();
    let present = names.iter().filter(|name| keys.contains(&key(name.as_ref())));
    present.map(|name| table.column(name.as_ref())).collect()
}

/// The columns for one end of a journey. Short words such as `in` and `end` count only with an ending.
pub(super) fn journey(table: &Table, stems: &[&str]) -> Result<Vec<Column>> {
    let names = stems.iter().flat_map(|stem| ENDINGS.iter().map(move |ending| format!("{stem}{ending}")));
    named(
        table,
        &names.filter(|name| !["in", "near", "input", "start", "end"].contains(&&**name)).collect::<Vec<_>>(),
    )
}

/// Whether the header begins with a word for an origin or a destination.
pub(super) fn is_end(table: &Table, column: Column) -> bool {
    let words = words(table.column_name(column));
    words.first().is_some_and(|word| ORIGIN.contains(&&**word) || DESTINATION.contains(&&**word))
}

pub(super) fn usual_distances() -> Vec<String> {
    let (lengths, times) = DISTANCE.split_at(2);
    let lengths = lengths.iter().flat_map(|stem| Unit::column_names(stem));
    lengths.chain(times.iter().map(|&name| name.to_owned())).collect()
}

/// Whether the name of a column of distances says that they are times.
pub(in crate::place) fn is_time(column: &str) -> bool {
    const TIME: [&str; 14] = [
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
        "hrs",
        "traveltime",
    ];
    Unit::of_column(column).is_none() && words(column).iter().any(|word| TIME.contains(&&**word))
}

/// How likely a column is to hold the distances, the likeliest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// A total over the legs, or the median over the times of departure.
    WholeJourney,
    Other,
    /// It may be a fare.
    Cost,
}

/// `None` unless the header speaks of a distance or a time.
pub(super) fn measure_rank(name: &str) -> Option<Rank> {
    const LENGTH: [&str; 6] = ["distance", "distances", "dist", "length", "cost", "impedance"];
    const OTHER: [&str; 7] = ["shape", "weighted", "departure", "arrival", "start", "end", "radius"];
    let words = words(name);
    let has = |some: &[&str]| words.iter().any(|word| some.contains(&&**word));
    let is_total = words.first().is_some_and(|word| word == "total");
    let has_unit = Unit::of_column(name).is_some()
        && (is_total || name.len() > 1 && name.chars().all(char::is_alphabetic));
    let is_measure = is_time(name) || has(&LENGTH) || has_unit || (is_total && has(&["other"]));
    (is_measure && !has(&OTHER)).then(|| match name {
        _ if is_total || name.ends_with("p50") || name.ends_with("p050") => Rank::WholeJourney,
        _ if has(&["cost"]) => Rank::Cost,
        _ => Rank::Other,
    })
}
