//! Warnings of columns that are not used, although their names say that they bear on the problem.

use subsup_files::names::{key, words};
use subsup_files::{Table, Warnings};

use super::PlaceOptions;
use super::points::is_answer_column;

/// Things that are commonly counted, and so may be weights.
pub(super) const COUNTED: [&str; 11] = [
    "orders",
    "customers",
    "households",
    "inhabitants",
    "patients",
    "students",
    "visits",
    "trips",
    "calls",
    "sales",
    "count",
];

/// Warns of a column that was passed over for `option`, although its header holds one of the `usual` words, or
/// one of the `hints`, which are never taken unasked.
pub(super) fn warn_of_unused(
    table: &Table,
    usual: &[&str],
    hints: &[&str],
    option: &'static str,
    warnings: &Warnings,
) {
    const OTHER: [&str; 7] = ["id", "name", "point", "lat", "lon", "x", "y"];
    let is_usual = |word: &String| {
        usual.contains(&&**word) || usual.contains(&word.trim_end_matches('s')) || hints.contains(&&**word)
    };
    let is_likely = |name: &&String| {
        let words = words(name);
        words.iter().any(is_usual) && !words.iter().any(|word| OTHER.contains(&&**word))
    };
    // A column with exactly a usual name was considered already, and is in use for something else.
    let is_new = |name: &&String| !usual.iter().any(|usual| name.eq_ignore_ascii_case(usual));
    if let Some(name) =
        table.names().iter().filter(is_new).filter(|name| !is_answer_column(table, name)).find(is_likely)
    {
        let cause = format!("not used, so every {option} is 1; name this column to use it, or say none");
        warnings.push(table.error(cause).in_column(name).with_option(option));
    }
}

/// Warns of the columns of sites and of demand that ask for something that the problem leaves out.
pub(super) fn warn_of_unmodelled(
    sites: Option<&Table>,
    demand: Option<&Table>,
    options: &PlaceOptions,
    warnings: &Warnings,
) {
    const CAPACITY: [&str; 9] = [
        "capacity",
        "capacities",
        "cap",
        "supply",
        "maxload",
        "maxdemand",
        "maxserved",
        "maxcustomers",
        "throughput",
    ];
    const FORCED: [&str; 8] = [
        "existing",
        "isexisting",
        "required",
        "isrequired",
        "mandatory",
        "mustopen",
        "predefined",
        "predefinedloc",
    ];
    const OWN_REACH: [&str; 6] = ["radius", "maxdistance", "maxdist", "maxtime", "cutoff", "threshold"];
    const REPEATS: [&str; 5] = ["requiredcoverage", "mincoverage", "mincover", "coverneeded", "backup"];
    let PlaceOptions { weight, price, radius_column, id, demand_id, .. } = options;
    let used: Vec<_> =
        [weight, price, radius_column, id, demand_id].into_iter().flatten().map(|name| key(name)).collect();
    let warn = |table: Option<&Table>, usual: &[&str], keywords: &[&str], cause: &str| {
        let Some(table) = table else { return };
        let is_meant = |name: &&String| {
            let (key, words) = (key(name), words(name));
            !used.contains(&key)
                && !is_answer_column(table, name)
                && (usual.contains(&&*key) || words.iter().any(|word| keywords.contains(&&**word)))
        };
        if let Some(name) = table.names().iter().find(is_meant) {
            warnings.push(table.error(cause).in_column(name));
        }
    };
    let cause = "capacities are not modelled, so a site serves all the demand that falls to it";
    warn(sites, &CAPACITY, &CAPACITY[..2], cause);
    if !options.has_existing {
        warn(
            sites,
            &FORCED,
            &[],
            "this column forces no site into the answer; for that, name it with --existing",
        );
    }
    warn(demand, &OWN_REACH, &["cutoff"], "not used, since only sites have a radius");
    warn(demand.or(sites), &REPEATS, &[], "not used, so one site is enough to cover a point");
}
