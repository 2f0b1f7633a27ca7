//! The JSON of OSRM's table service, as a table with a row for each pair.

use serde::Deserialize;
use serde_json::Value;
use subsup_files::{Opened, Reader, Result, Table, Values, require_memory};

#[derive(Default, Deserialize)]
#[serde(default)]
struct Response {
    code: Value,
    durations: Value,
    distances: Value,
    fallback_speed_cells: Value,
}

/// `None` if the input is no such response.
pub(super) fn read(opened: &Opened, reader: &Reader<'_>) -> Result<Option<Table>> {
    // The waypoints, each with a long hint, may come before the numbers.
    let marks = ["\"durations\"", "\"distances\"", "\"hint\""];
    let Some(document) = reader.document(opened, &marks)? else { return Ok(None) };
    let mut values = document.values::<Response>("a router's table");
    let Some((response, _)) = values.next().transpose()? else { return Ok(None) };
    // Other routers answer in the same form, without a code, and in a unit of the caller's choice.
    let lengths = if response.code.is_null() { "distances" } else { "distances (m)" };
    let matrices = [("durations", &response.durations), (lengths, &response.distances)];
    let matrices: Vec<_> =
        matrices.into_iter().filter_map(|(name, rows)| Some((name, rows.as_array()?))).collect();
    let shape = matrices.first().and_then(|(_, rows)| Some((rows.len(), rows.first()?.as_array()?.len())));
    let Some((height, width)) = shape else { return Ok(None) };
    if let Some((_, location)) = values.next().transpose()? {
        return Err(document
            .error("this is a second table, whose places have the same numbers as the first's")
            .at(location));
    }

    let bytes = height.saturating_mul(width).saturating_mul(4 * size_of::<f64>());
    require_memory(bytes as u64, "the table of pairs", "ask the router for fewer")
        .map_err(|error| error.in_file(&document.name))?;
    let mut columns = Vec::new();
    for (name, rows) in matrices {
        if rows.len() != height {
            return Err(document.error(format!("{name} has {} rows, but durations has {height}", rows.len())));
        }
        let mut numbers = Vec::new();
        for (source, row) in rows.iter().enumerate() {
            let refuse = |cause: String| document.error(format!("{name}, source {source} (from 0): {cause}"));
            let row = row.as_array().filter(|row| row.len() == width);
            for (destination, cell) in
                row.ok_or_else(|| refuse(format!("this is no list of {width} numbers")))?.iter().enumerate()
            {
                let number =
                    cell.as_f64().filter(|&number| number >= 0.0).or(cell.is_null().then_some(f64::NAN));
                numbers.push(number.ok_or_else(|| {
                    refuse(format!("destination {destination} has neither null nor a number from 0 up"))
                })?);
            }
        }
        let name = if name == "durations" { "durations (seconds)" } else { name };
        columns.push((name.to_owned(), Values::Numbers(numbers)));
    }
    let pairs = || {
        (0..height as i64).flat_map(|source| (0..width as i64).map(move |destination| [source, destination]))
    };
    for (end, name) in ["source_index", "destination_index"].into_iter().enumerate() {
        columns.push((name.to_owned(), Values::Integers(pairs().map(|pair| pair[end]).collect())));
    }
    if let Some(cells) = response.fallback_speed_cells.as_array().filter(|cells| !cells.is_empty()) {
        let cause = format!("{} pairs have no route, and count with the router's estimate", cells.len());
        reader.warnings.push(document.error(cause));
    }
    Table::from_columns(&document.name, columns, reader.options, reader.warnings)
        .map(|table| Some(table.read_from("OSRM table")))
}
