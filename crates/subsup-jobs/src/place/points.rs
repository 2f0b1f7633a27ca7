//! Tables with a row for each site, or for each point of demand.

use subsup_files::geo::Layer;
use subsup_files::names::key;
use subsup_files::{Column, Error, Ids, Result, Row, RowIds, Table, Warnings, leading_names};

use super::geometry::{LATITUDE, LONGITUDE, X, Y, is_geometry};
use super::{Length, PlaceObjective, PlaceOptions, Positions, Unit};
use crate::conditions::Blanks;

const SITE_ID: &[&str] = &["site", "site_id", "id", "item", "facility_id", "facility"];
const DEMAND_ID: &[&str] = &["point", "point_id", "demand_id", "target", "id"];
const LABEL: &[&str] = &["name", "site_name", "label", "city", "town", "place"];
pub(super) const WEIGHT: &[&str] = &["weight", "demand", "population", "pop", "people", "residents"];
pub(super) const PRICE: &[&str] = &["price", "cost"];
pub(super) const USUAL: [&[&str]; 9] = [LATITUDE, LONGITUDE, X, Y, SITE_ID, DEMAND_ID, LABEL, WEIGHT, PRICE];

/// A number for each site or point, and the name of its column.
pub(super) type Amounts = (String, Vec<f64>);

#[derive(Default)]
pub(super) struct Sites {
    pub(super) ids: Ids,
    pub(super) positions: Option<Positions>,
    /// The unit of x and y, by their system or the names of their columns.
    pub(super) unit: Option<Unit>,
    pub(super) prices: Option<Amounts>,
    pub(super) blanks: Blanks,
    /// The name of the column, and the radius of each site that has its own.
    pub(super) radii: Option<(String, Vec<Option<Length>>)>,
}

#[derive(Default)]
pub(super) struct Demand {
    pub(super) count: usize,
    pub(super) ids: Option<Ids>,
    pub(super) positions: Option<Positions>,
    pub(super) weights: Option<Amounts>,
}

/// As [`Table::given_or_usual`], where the name `none` asks for no column.
pub(super) fn optional(table: &Table, given: Option<&str>, usual: &[&str]) -> Result<Option<Column>> {
    if given == Some("none") { Ok(None) } else { table.given_or_usual(given, usual) }
}

/// Whether the table is an earlier answer, and this one of the columns that came with it.
pub(super) fn is_answer_column(table: &Table, name: &str) -> bool {
    const STEPS: [&str; 4] = ["rank", "gain", "marginal_cost", "cost"];
    (STEPS.contains(&name) || ["radius", "existing"].contains(&name))
        && STEPS.iter().all(|step| table.names().iter().any(|own| own == step))
}

/// The column with each site's radius. One that was not asked for is ignored if `radius` is given.
pub(super) fn radius_column(
    table: &Table,
    options: &PlaceOptions,
    warnings: &Warnings,
) -> Result<Option<Column>> {
    let usual = ["radius", "range", "reach"].map(Unit::column_names).concat();
    let usual: Vec<_> = usual.iter().map(String::as_str).collect();
    match optional(table, options.radius_column.as_deref(), &usual)? {
        Some(_) if options.radius_column.is_none() && options.objective == PlaceObjective::Distance => {
            Ok(None)
        }
        Some(column) if options.radius_column.is_none() && options.radius.is_some() => {
            let name = table.column_name(column);
            if !is_answer_column(table, name) {
                let warning = table.error("not used, since one radius is given for all sites");
                warnings.push(warning.in_column(name).with_option("radius_column"));
            }
            Ok(None)
        }
        column => Ok(column),
    }
}

/// A site's own radius, which it may lack if there is one for all.
pub(super) fn radius(row: &Row<'_>, column: Column, options: &PlaceOptions) -> Result<Option<Length>> {
    let text = row.text(column);
    match row.is_missing(column) {
        true if options.radius.is_some() => Ok(None),
        false if text.ends_with(char::is_alphabetic) => {
            text.parse().map(Some).map_err(|error: Error| row.error(column, error.cause()))
        }
        _ => Ok(Some(Length { amount: row.non_negative(column)?, unit: None })),
    }
}

/// A column that is used if the user names it or it has a usual name.
#[derive(Clone, Copy)]
struct Optional {
    column: Column,
    option: ColumnOption,
}

/// An option that names a column.
#[derive(Clone, Copy)]
struct ColumnOption {
    name: &'static str,
    /// Whether it was not given, so that the column is found by its usual names.
    is_guessed: bool,
}

impl ColumnOption {
    fn new(name: &'static str, given: &Option<String>) -> Self {
        Self { name, is_guessed: given.is_none() }
    }

    /// Adds to an error about a guessed column how to do without it.
    fn advise(self, error: Error) -> Error {
        if !self.is_guessed || error.option().is_some() {
            return error;
        }
        let flag = self.name.replace('_', "-");
        error.with_advice(&format!("to do without this column, name another or say --{flag} none"))
    }
}

impl Optional {
    fn find(
        table: &Table,
        option: &'static str,
        given: &Option<String>,
        usual: &[&str],
    ) -> Result<Option<Self>> {
        let option = ColumnOption::new(option, given);
        let found = optional(table, given.as_deref(), usual).map_err(|error| option.advise(error))?;
        Ok(found.map(|column| Self { column, option }))
    }

    fn amount(self, row: &Row<'_>) -> Result<f64> {
        row.non_negative(self.column).map_err(|error| self.option.advise(error))
    }

    fn named<T>(self, table: &Table, values: T) -> (String, T) {
        (table.column_name(self.column).to_owned(), values)
    }
}

impl Sites {
    /// The radius in a site's own row, in the unit of its cell or else of its column.
    pub(super) fn own_radius(&self, site: usize) -> Option<Length> {
        let (column, radii) = self.radii.as_ref()?;
        radii[site].map(|own| Length { unit: own.unit.or_else(|| Unit::of_column(column)), ..own })
    }

    /// With `by_name`, another table refers to the sites, so that no name may repeat.
    pub(super) fn read(
        layer: &Layer,
        by_name: bool,
        options: &PlaceOptions,
        warnings: &Warnings,
    ) -> Result<Self> {
        let table = &layer.table;
        // An answer's cost is a running total.
        let usual = if is_answer_column(table, "cost") { &PRICE[..1] } else { PRICE };
        let price = Optional::find(table, "price", &options.price, usual)?;
        let own_radius = radius_column(table, options, warnings)?;
        let option = ColumnOption::new("id", &options.id);
        let id = Optional::find(table, "id", &options.id, SITE_ID)?.map(|id| id.column);
        let id = id.filter(|&id| by_name || !option.is_guessed || !yields_to_names(layer, id));
        let label = if id.is_none() && option.is_guessed { label(layer, own_radius)? } else { None };
        let mut names = if by_name { RowIds::new(id.or(label), None) } else { RowIds::new(id, label) };

        let (mut rows, mut count) = (table.reopen()?, 0);
        let (mut prices, mut radii, mut blanks) = (Vec::new(), Vec::new(), Blanks::default());
        while let Some(row) = rows.next_row()? {
            count += 1;
            match &mut names {
                // A site without a name goes by its row.
                RowIds::Labels(column, names, rows) if row.id(*column).is_err() => {
                    rows.push(names.intern(&format!("#{count}"))?)
                }
                names => names.add(&row).map_err(|error| option.advise(error))?,
            }
            if let Some(price) = price {
                prices.push(
                    blanks.allow_empty(count - 1, &row, price.column, price.amount(&row))?.unwrap_or(0.0),
                );
            }
            radii.extend(own_radius.map(|column| radius(&row, column, options)).transpose()?);
        }
        if !options.has_existing {
            blanks.check(&[])?;
        }
        Ok(Self {
            ids: names.finish(table, warnings)?,
            blanks,
            prices: price.map(|price| price.named(table, prices)),
            radii: own_radius.map(|column| (table.column_name(column).to_owned(), radii)),
            ..Self::default()
        })
    }
}

impl Demand {
    /// With `by_name`, another table refers to the points, so that no name may repeat.
    pub(super) fn read(
        layer: &Layer,
        by_name: bool,
        options: &PlaceOptions,
        warnings: &Warnings,
    ) -> Result<Self> {
        let (table, option) = (&layer.table, ColumnOption::new("demand_id", &options.demand_id));
        let id = Optional::find(table, option.name, &options.demand_id, DEMAND_ID)?.map(|id| id.column);
        let id = id.filter(|&id| by_name || !option.is_guessed || !yields_to_names(layer, id));
        let demand = Self::unnamed(table, options)?;
        let column = match id {
            None if by_name && option.is_guessed => {
                label(layer, None)?.or_else(|| demand.codes(layer, options))
            }
            None if option.is_guessed => table.find(LABEL).ok().flatten().or(leading_names(table)?),
            id => id,
        };
        let read = |column| {
            let (mut rows, mut ids) = (table.reopen()?, Ids::new());
            while let Some(row) = rows.next_row()? {
                ids.add_unique(&row, column)?;
            }
            Ok::<_, Error>(ids)
        };
        let ids = match column.map(read).transpose() {
            // Nothing depends on these names, so the points are numbered instead.
            Err(error) if option.is_guessed && !by_name => {
                if id.is_some() {
                    warnings.push(format!("{error}; the points go by their rows instead"));
                }
                None
            }
            ids => ids.map_err(|error| option.advise(error))?,
        };
        Ok(Self { ids, ..demand })
    }

    /// The first column, which may name the points by numbers such as postcodes, unless it holds positions or weights.
    fn codes(&self, layer: &Layer, options: &PlaceOptions) -> Option<Column> {
        let first = *layer.table.columns().first()?;
        let given = [&options.lat, &options.lon, &options.x, &options.y].into_iter().flatten();
        let weight = self.weights.iter().map(|(name, _)| name);
        let mut taken = given.chain(weight).map(String::as_str).chain([LATITUDE, LONGITUDE, X, Y].concat());
        let is_taken = taken.any(|name| key(name) == key(layer.table.column_name(first)));
        (!is_taken && !is_geometry(layer, first)).then_some(first)
    }

    /// The demand, where the sites are its points too.
    pub(super) fn at_sites(table: &Table, sites: &Sites, options: &PlaceOptions) -> Result<Self> {
        Ok(Self { ids: Some(sites.ids.clone()), ..Self::unnamed(table, options)? })
    }

    /// The number of points and their weights, without ids.
    fn unnamed(table: &Table, options: &PlaceOptions) -> Result<Self> {
        let weight = Optional::find(table, "weight", &options.weight, WEIGHT)?;
        let (mut rows, mut count, mut weights) = (table.reopen()?, 0, Vec::new());
        while let Some(row) = rows.next_row()? {
            count += 1;
            weights.extend(weight.map(|weight| weight.amount(&row)).transpose()?);
        }
        Ok(Self { count, weights: weight.map(|weight| weight.named(table, weights)), ..Self::default() })
    }
}

/// Whether `id` holds only the numbers of the features, and another column their names.
fn yields_to_names(layer: &Layer, id: Column) -> bool {
    let table = &layer.table;
    let has_names =
        || table.find(LABEL).ok().flatten().or(leading_names(table).ok().flatten().filter(|&own| own != id));
    layer.is_numbered && table.column_name(id) == "id" && has_names().is_some()
}

/// A column of names: one that is called so, or else the first if it looks like one.
fn label(layer: &Layer, other: Option<Column>) -> Result<Option<Column>> {
    let (table, numeric) = (&layer.table, layer.table.numeric_columns()?);
    let first = table.columns().into_iter().find(|&column| !is_geometry(layer, column));
    let first = first.filter(|first| !numeric.contains(first) && Some(*first) != other);
    Ok(table.find(LABEL).ok().flatten().or(leading_names(table)?).or(first))
}
