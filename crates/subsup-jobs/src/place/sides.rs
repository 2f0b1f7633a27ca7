//! Which end of the pairs in a table of distances is the sites, and which the demand.

use subsup_files::names::key;
use subsup_files::{Ids, Result, Table, Warnings};

use super::layout::{End, Layout};

/// The ids that a table of sites or of demand has, and its name.
pub(super) type Known<'a> = Option<(&'a Ids, &'a str)>;

/// How the sites or the demand are named in the table.
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub(super) end: End,
    /// If they are numbered in the order of their own table: the first number.
    first: Option<u32>,
}

impl Side {
    pub(super) fn index(self, id: &str, ids: &mut Ids) -> Result<u32> {
        let position = self.first.and_then(|first| id.parse::<u32>().ok()?.checked_sub(first));
        position.filter(|&at| (at as usize) < ids.len()).map_or_else(|| ids.intern(id), Ok)
    }

    pub(super) fn is_numbered(self) -> bool {
        self.first.is_some()
    }
}

/// How well one end goes with a table of sites or of demand.
#[derive(Clone, Copy)]
struct Fit {
    side: Side,
    /// How many different ids the end has, and how many of them that table has.
    ids: usize,
    found: usize,
    /// Whether the end names every row of that table.
    is_complete: bool,
}

impl Fit {
    fn new(table: &Table, is_matrix: bool, end: End, ids: Option<&Ids>, known: &Ids) -> Self {
        let side = Side { end, first: None };
        let Some(ids) = ids else { return Self { side, ids: 1, found: 0, is_complete: false } };
        let found = ids.iter().filter(|id| known.get(id).is_some()).count();
        let counts_from = |first: &u32| {
            ids.len() == known.len()
                && (*first..).take(ids.len()).all(|number| ids.get(&number.to_string()).is_some())
        };
        let (first, found) = match end.is_position(table) {
            true => (Some(0).filter(counts_from), 0),
            false => ((0..2).find(counts_from).filter(|_| is_matrix && found < ids.len()), found),
        };
        let found = first.map_or(found, |_| ids.len());
        Self { side: Side { end, first }, ids: ids.len(), found, is_complete: found == known.len() }
    }

    /// Whether that table has every id of the end.
    fn holds(&self) -> bool {
        self.found == self.ids
    }
}

/// How the sites and the demand are named, and whether anything shows which is which. If not, the sites are taken
/// to be the first end.
pub(super) fn choose(
    table: &Table,
    layout: &Layout,
    known: [Known<'_>; 2],
    warnings: &Warnings,
) -> Result<([Side; 2], bool)> {
    let usual = |end: usize| Side { end: layout.ends[end][0], first: None };
    if known.iter().all(Option::is_none) {
        return Ok(([usual(0), usual(1)], layout.is_settled));
    }
    let listed = all_ids(table, layout, &known.iter().flatten().map(|own| own.0).collect::<Vec<_>>())?;
    // A GIS numbers its features itself, so where names fit as well as those numbers, the names are meant.
    let is_name = |end| match end {
        End::Column(column) => key(table.column_name(column)).ends_with("name"),
        _ => true,
    };
    let fit = |end: usize, side: usize| {
        let (known, _) = known[side]?;
        let fits = listed[end]
            .iter()
            .map(|(end, ids)| Fit::new(table, layout.is_matrix(), *end, ids.as_ref(), known));
        fits.rev().max_by_key(|fit| (fit.holds(), fit.holds() && is_name(fit.side.end), fit.found))
    };
    // The sites at the first end, or at the second. Each way ranks by whether all ids are known, then by whether no
    // row is left over, and failing both by how many ids are known.
    let ways = [[fit(0, 0), fit(1, 1)], [fit(1, 0), fit(0, 1)]];
    let [straight, turned] = ways.map(|way| {
        let fits = || way.iter().flatten();
        let holds = fits().all(Fit::holds);
        let found: usize = fits().map(|fit| fit.found).sum();
        (holds, holds && fits().all(|fit| fit.is_complete), if holds { 0 } else { found })
    });
    let way = usize::from(!layout.is_settled && turned > straight);
    for (fit, (ids, file)) in ways[way].iter().zip(known).filter_map(|(fit, known)| fit.zip(known)) {
        let end = fit.side.end.describe(table, layout.is_matrix());
        if fit.side.end.is_position(table) && !fit.holds() {
            let cause = format!(
                "{end} can be matched only by order, but there are {} of them and {file} has {} rows",
                fit.ids,
                ids.len()
            );
            return Err(table.error(cause));
        } else if fit.side.is_numbered() && !fit.side.end.is_position(table) {
            warnings.push(
                table.error(format!("{end} are only numbered, so they are taken in the order of {file}")),
            );
        }
    }
    // Where names of both ends in one cell fit, the end without a table goes by its name too.
    let by_halves = ways[way].iter().flatten().any(|fit| matches!(fit.side.end, End::Half(..)));
    let alone = |end: usize| {
        let half = layout.ends[end].iter().find(|place| by_halves && matches!(place, End::Half(..)));
        half.map_or(usual(end), |&end| Side { end, first: None })
    };
    let sides = [0, 1].map(|side| ways[way][side].map_or(alone(side ^ way), |fit| fit.side));
    Ok((sides, layout.is_settled || straight.0 != turned.0))
}

/// A column or header that may name an end, and its distinct ids; `None` if some row has no id there.
type Listed = (End, Option<Ids>);

fn all_ids(table: &Table, layout: &Layout, known: &[&Ids]) -> Result<[Vec<Listed>; 2]> {
    let mut listed =
        [0, 1].map(|end| layout.ends[end].iter().map(|&end| (end, Some(Ids::new()))).collect::<Vec<_>>());
    let (mut rows, mut number) = (table.peek()?, 0);
    while let Some(row) = rows.next_row()? {
        for (end, place) in listed.iter_mut().flatten() {
            match (*end, place.as_mut()) {
                (End::Header, Some(ids)) if number == 0 => {
                    layout
                        .cells
                        .iter()
                        .try_for_each(|&column| ids.intern(table.column_name(column)).map(drop))?;
                }
                (End::Header, _) | (_, None) => {}
                (end, Some(ids)) => match end.id(&row, number, known) {
                    Ok(id) => _ = ids.intern(&id)?,
                    Err(_) => *place = None,
                },
            }
        }
        number += 1;
    }
    Ok(listed)
}
