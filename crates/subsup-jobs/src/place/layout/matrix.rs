//! A matrix of distances, and how it is told from a list of pairs or a table of sites.

use subsup_files::names::{key, words};
use subsup_files::{Column, Ids, Result, Table, holds_ids};

use super::headers::{
    CUSTOMER, DESTINATION, NAME, ORIGIN, POINT, SITE, given, is_end, journey, measure_rank, named,
};
use super::{End, Layout, stated_side, text_columns};
use crate::place::PlaceOptions;
use crate::place::points::{PRICE, WEIGHT};

impl Layout {
    /// `None` if the table cannot be a matrix.
    pub(super) fn of_matrix(table: &Table, options: &PlaceOptions) -> Result<Option<Self>> {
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
        let chosen = [&options.price, &options.weight, &options.radius_column].into_iter().flatten();
        let names = chosen.map(String::as_str).chain([PRICE[0], "radius"]).chain(WEIGHT.iter().copied());
        let attributes = named(table, &names.collect::<Vec<_>>())?;
        cells.retain(|column| Some(*column) != label && !attributes.contains(column));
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
    pub(super) fn is_surely_matrix(&self, table: &Table) -> Result<bool> {
        const MANY: usize = 8;
        const AXES: &str =
            "x y e n east north easting northing lat latitude lon long lng longitude coord utm";
        let label = self
            .ends
            .iter()
            .find_map(|end| if let End::Column(column) = end[0] { Some(column) } else { None });
        let headers: Vec<_> = self.cells.iter().map(|&column| table.column_name(column)).collect();
        let (mut rows, mut labels_in_header, mut has_names) = (table.peek()?, 0, false);
        let mut are_coordinates = vec![false; headers.len()];
        for _ in 0..MANY {
            let Some(row) = rows.next_row()? else { break };
            labels_in_header += usize::from(label.is_some_and(|label| headers.contains(&&*row.text(label))));
            has_names |= label.is_some_and(|label| row.number(label).is_err());
            // Distances are seldom negative, huge or given to more than two decimals.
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
        let look_like_positions = match (headers.len(), are_coordinates.iter().filter(|&&seen| seen).count())
        {
            (2, coordinates) => coordinates > 0 && (!are_codes || headers.iter().all(is_default)),
            (all, coordinates) => !are_codes && (2..all).contains(&coordinates),
        };
        let Some(label) = label else { return Ok(are_codes && headers.len() > 3) };
        let is_index = !table.columns().contains(&label);
        Ok(match table.column_name(label) {
            _ if is_end(table, label) || (labels_in_header > 1 && !are_codes) => true,
            _ if are_codes && headers.len() >= MANY => true,
            _ if has_axes => false,
            // The header that QGIS gives the first column of a matrix.
            "ID" => are_codes || !look_like_positions,
            _ => !look_like_positions && (are_codes || headers.len() >= MANY || (is_index && has_names)),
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
