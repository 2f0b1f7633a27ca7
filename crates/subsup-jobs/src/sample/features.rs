//! Which columns are features, and their scaling.

use foldhash::HashSet;
use subsup::Matrix;
use subsup::objective::Metric;
use subsup_files::names::key;
use subsup_files::{Column, Error, Precision, Result, Table, Warnings, holds_ids, listed, quoted, reserve};

use super::{SampleOptions, Scaling};

/// Rows with more features than this are embeddings, for which single precision is enough.
const WIDE: usize = 32;

/// Columns of numbers that are seldom meant as features.
const SUSPECT: [&str; 7] = ["label", "class", "target", "index", "row", "cost", "price"];

/// The columns of features, and the precision to hold them in. Those that are `taken` serve another purpose.
pub(super) fn choose(
    table: &Table,
    taken: &[Column],
    options: &SampleOptions,
    warnings: &Warnings,
) -> Result<(Vec<Column>, Precision)> {
    let mut again = table.reopen()?;
    let first = again.next_row()?.ok_or_else(|| table.error("there are no rows"))?;
    let numbers = |column| {
        let mut numbers = Vec::new();
        first.numbers(column, &mut numbers).map_or(Vec::new(), |()| numbers)
    };
    let mut passed_over: HashSet<_> = named(table, &options.ignore)?.into_iter().collect();
    let mut columns = named(table, &options.columns)?;
    let mut ids = Vec::new();
    if options.columns.is_empty() {
        columns = table.numeric_columns()?;
        for column in table.columns() {
            if holds_ids(table, column)? && passed_over.insert(column) && columns.contains(&column) {
                ids.push(table.column_name(column));
            }
        }
        passed_over.extend(taken);
    }
    columns.retain(|column| !passed_over.contains(column));
    if options.columns.is_empty() && columns.iter().any(|&column| numbers(column).len() > 1) {
        columns.retain(|&column| numbers(column).len() != 1);
    } else if options.columns.is_empty() && !columns.is_empty() {
        if let Some(&column) =
            columns.iter().find(|&&column| SUSPECT.contains(&&*key(table.column_name(column))))
        {
            let warning = table.error("taken as a feature, since it holds numbers");
            warnings.push(warning.in_column(table.column_name(column)).with_option("ignore"));
        }
        warn_of_ids(table, ids, options, warnings);
        passed_over.extend(&columns);
        let words = table.columns().into_iter().filter(|column| !passed_over.contains(column));
        table.warn_of_text(&words.collect::<Vec<_>>());
    }
    if columns.is_empty() {
        let cause =
            format!("no column of numbers is left to compare rows by; there are {}", listed(table.names()));
        return Err(table.error(cause).with_option("columns"));
    }
    let row: Vec<_> = columns.iter().flat_map(|&column| numbers(column)).collect();
    let was_single = row.iter().all(|&number| f64::from(number as f32) == number);
    let is_embedding = row.len() > WIDE * columns.len() && was_single;
    Ok((columns, if is_embedding { Precision::Single } else { Precision::Double }))
}

/// Warns that these columns of numbers are no features, unless the user or the plain name `id` says so.
fn warn_of_ids(table: &Table, mut ids: Vec<&str>, options: &SampleOptions, warnings: &Warnings) {
    let given = options.id.iter().chain(&options.cost).chain(&options.reserved).map(String::as_str);
    let known: Vec<_> = given.chain(["id"]).map(key).collect();
    ids.retain(|name| !known.contains(&key(name)));
    if !ids.is_empty() {
        let cause = format!("columns of numbers were left out, since they look like ids: {}", listed(&ids));
        warnings.push(table.error(cause).with_option("columns"));
    }
}

/// The columns with these names, each once, where `name*` stands for all that begin so.
fn named(table: &Table, names: &[String]) -> Result<Vec<Column>> {
    let mut columns = Vec::new();
    for name in names {
        match name.strip_suffix('*') {
            Some(start) if table.find(&[name])?.is_none() => {
                let known = columns.len();
                columns
                    .extend(table.columns().into_iter().filter(|&c| table.column_name(c).starts_with(start)));
                if columns.len() == known {
                    return Err(table.error(format!("no column begins with {}", quoted(start))));
                }
            }
            _ => columns.push(table.column(name)?),
        }
    }
    let mut seen = HashSet::default();
    columns.retain(|&column| seen.insert(column));
    Ok(columns)
}

/// For each column, the number that becomes 0 and the span that becomes 1.
fn spreads(matrix: &Matrix<'_>, scaling: Scaling) -> Vec<(f64, f64)> {
    let (rows, columns) = (matrix.rows(), matrix.columns());
    let cells =
        || (0..rows).flat_map(|row| (0..columns).map(move |column| (column, matrix.get(row, column))));
    let mut about = vec![(f64::INFINITY, f64::NEG_INFINITY, 0.0); columns];
    for (column, number) in cells() {
        let (low, high, mean) = about[column];
        about[column] = (low.min(number), high.max(number), mean + number / rows as f64);
    }
    if scaling != Scaling::Standard {
        return about.into_iter().map(|(low, high, _)| (low, high - low)).collect();
    }
    let mut variances = vec![0.0; columns];
    cells()
        .for_each(|(column, number)| variances[column] += (number - about[column].2).powi(2) / rows as f64);
    let spread =
        |((low, high, mean), variance): (_, f64)| (mean, if low == high { 0.0 } else { variance.sqrt() });
    about.into_iter().zip(variances).map(spread).collect()
}

pub(super) fn rescale(matrix: Matrix<'static>, scaling: Scaling) -> Result<Matrix<'static>> {
    fn copy<T: subsup::Float>(
        matrix: &Matrix<'_>,
        scaling: Scaling,
        cast: fn(f64) -> T,
    ) -> Result<Matrix<'static>> {
        let (spreads, mut numbers) = (spreads(matrix, scaling), Vec::new());
        if spreads.iter().any(|spread| !spread.1.is_finite()) {
            return Err(Error::new("the numbers are too large to be rescaled"));
        }
        reserve(&mut numbers, matrix.rows() * matrix.columns(), "the rescaled features")?;
        for row in 0..matrix.rows() {
            numbers.extend(spreads.iter().enumerate().map(|(column, &(zero, span))| {
                cast(if span > 0.0 { (matrix.get(row, column) - zero) / span } else { 0.0 })
            }));
        }
        Matrix::new(numbers, matrix.rows(), matrix.columns()).map_err(Error::new)
    }
    match scaling {
        Scaling::None => Ok(matrix),
        _ if matrix.columns() > WIDE => copy(&matrix, scaling, |number| number as f32),
        _ => copy(&matrix, scaling, |number| number),
    }
}

/// A warning if one unscaled column varies so much more than the others that it would decide all similarities.
pub(super) fn scaling_warning(
    matrix: &Matrix<'_>,
    names: &[String],
    options: &SampleOptions,
) -> Option<Error> {
    const LOPSIDED: f64 = 100.0;
    let is_degrees = options.metric.is_some_and(|named| named.0 == Metric::Haversine);
    if names.len() != matrix.columns() || options.scaling != Scaling::None || is_degrees {
        return None;
    }
    let spans = spreads(matrix, Scaling::Range).into_iter().map(|spread| spread.1).zip(names);
    let mut spans: Vec<_> = spans.filter(|span| span.0 > 0.0).collect();
    spans.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (typical, widest) = (spans.get(spans.len().checked_sub(1)? / 2)?, spans.last()?);
    let cause =
        format!("{} varies far more than {}, and will outweigh it", quoted(widest.1), quoted(typical.1));
    (widest.0 > LOPSIDED * typical.0).then(|| Error::new(cause).with_option("scaling"))
}
