//! Tables of costs between pairs of items.

use crate::error::quoted;
use crate::memory::reserve;
use crate::{Column, Ids, Result, Table};

/// Reads costs between pairs of known items, as `(a, b, cost)` with `a < b`, in order.
///
/// A pair that is repeated, either way round, counts once; with another cost it is an error. So is an item
/// paired with itself, unless at no cost, as on the diagonal of a matrix.
pub fn read_pairs(table: &mut Table, [a, b, cost]: [Column; 3], items: &Ids) -> Result<Vec<(u32, u32, f64)>> {
    let mut pairs = Vec::new();
    while let Some(row) = table.next_row()? {
        let (first, second, amount) =
            (items.lookup(&row, a)?, items.lookup(&row, b)?, row.non_negative(cost)?);
        if first != second {
            reserve(&mut pairs, 1, "the pairs").map_err(|error| row.error(cost, error.cause()))?;
            pairs.push(((first.min(second), first.max(second)), amount, row.location()));
        } else if amount != 0.0 {
            let id = quoted(items.name(first as usize));
            return Err(
                row.error(b, format!("{id} is paired with itself; give its own cost as a linear cost"))
            );
        }
    }
    pairs.sort_unstable_by_key(|&(pair, _, location)| (pair, location.number()));
    if let Some([(pair, other, first), (_, amount, location)]) =
        pairs.windows(2).find(|two| two[0].0 == two[1].0 && two[0].1 != two[1].1)
    {
        let [a, b] = [pair.0, pair.1].map(|item| quoted(items.name(item as usize)));
        let cause = format!("the pair {a} and {b} costs {amount}, but {other} on {first}");
        return Err(table.error(cause).at(*location).in_column(table.column_name(cost)));
    }
    pairs.dedup_by_key(|entry| entry.0);
    Ok(pairs.into_iter().map(|((a, b), amount, _)| (a, b, amount)).collect())
}
