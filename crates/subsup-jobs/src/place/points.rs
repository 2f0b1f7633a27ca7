//! Tables with a row for each site, or for each point of demand.

use subsup_files::geojson::{LATITUDE, LONGITUDE};
use subsup_files::names::words;
use subsup_files::{Column, Ids, Result, Row, RowIds, Table, Warnings, leading_names, listed};

use super::{Length, PlaceOptions, Positions, Surface, Unit};
use crate::conditions::Blanks;

const X: &[&str] = &["x", "easting", "x_coord", "point_x", "x_m", "x_km"];
const Y: &[&str] = &["y", "northing", "y_coord", "point_y", "y_m", "y_km"];
const SITE_ID: &[&str] = &["site", "site_id", "id", "item", "facility_id", "facility"];
const DEMAND_ID: &[&str] = &["point", "point_id", "demand_id", "target", "id"];
const LABEL: &[&str] = &["name", "site_name", "label", "city", "town", "place"];
pub(super) const WEIGHT: &[&str] = &["weight", "demand", "population", "pop", "people", "residents"];
pub(super) const PRICE: &[&str] = &["price", "cost"];
pub(super) const USUAL: [&[&str]; 9] = [LATITUDE, LONGITUDE, X, Y, SITE_ID, DEMAND_ID, LABEL, WEIGHT, PRICE];

/// No x or y is larger, so that squares stay finite.
const FAR: f64 = 1e100;

/// A number for each site or point, and the name of its column.
pub(super) type Amounts = (String, Vec<f64>);

#[derive(Default)]
pub(super) struct Sites {
    pub(super) ids: Ids,
    pub(super) positions: Option<Positions>,
    /// The unit that the names of the columns give x and y.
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

/// The columns that hold positions.
#[derive(Clone, Copy)]
pub(super) struct Axes(Surface, [Column; 2]);

impl Axes {
    /// Tries the names that the user gave, then the usual ones, since sites and demand may have different headers.
    pub(super) fn find(table: &Table, options: &PlaceOptions) -> Result<Option<Self>> {
        let globe = (Surface::Globe, [(&options.lon, LONGITUDE), (&options.lat, LATITUDE)]);
        let plane = (Surface::Plane, [(&options.x, X), (&options.y, Y)]);
        let is_plane = options.x.is_some() || options.y.is_some();
        for (surface, axes) in if is_plane { [plane, globe] } else { [globe, plane] } {
            let [first, second] =
                axes.map(|(given, usual)| table.find(&[given.as_deref().as_slice(), usual].concat()));
            if let Some(columns) = first?.zip(second?) {
                return Ok(Some(Self(surface, columns.into())));
            }
        }
        Ok(None)
    }

    pub(super) fn require(table: &Table, options: &PlaceOptions) -> Result<Self> {
        Self::find(table, options)?.ok_or_else(|| {
            table.error(format!(
                "no latitude and longitude, and no x and y, among the columns {}; name them with --lat and --lon, \
                 or --x and --y, for a table of distances with --id, --demand-id and --distance, or for a \
                 matrix of them say --id rows or --id columns",
                listed(table.names())
            ))
        })
    }

    fn start(self) -> Positions {
        Positions { surface: self.0, points: Vec::new() }
    }

    fn read(self, row: &Row<'_>) -> Result<[f64; 2]> {
        let Self(surface, [first, second]) = self;
        if surface == Surface::Plane {
            return Ok([row.bounded(first, -FAR..=FAR)?, row.bounded(second, -FAR..=FAR)?]);
        }
        let (latitude, longitude) = (row.bounded(second, -90.0..=90.0)?, row.bounded(first, -180.0..=360.0)?);
        Ok([if longitude > 180.0 { longitude - 360.0 } else { longitude }, latitude])
    }
}

/// As [`Table::given_or_usual`], where the name `none` asks for no column.
pub(super) fn optional(table: &Table, given: Option<&str>, usual: &[&str]) -> Result<Option<Column>> {
    if given == Some("none") { Ok(None) } else { table.given_or_usual(given, usual) }
}

/// Warns of a column that was passed over for `option`, although its header holds one of the `usual` words.
pub(super) fn warn_of_unused(table: &Table, usual: &[&str], option: &'static str, warnings: &Warnings) {
    const OTHER: [&str; 7] = ["id", "name", "point", "lat", "lon", "x", "y"];
    let is_usual = |word: &String| usual.contains(&&**word) || usual.contains(&word.trim_end_matches('s'));
    let is_likely = |name: &&String| {
        let words = words(name);
        words.iter().any(is_usual) && !words.iter().any(|word| OTHER.contains(&&**word))
    };
    // A column with exactly a usual name was considered already, and is in use for something else.
    let is_new = |name: &&String| !usual.iter().any(|usual| name.eq_ignore_ascii_case(usual));
    if let Some(name) = table.names().iter().filter(is_new).find(is_likely) {
        let cause = format!("not used, so every {option} is 1; name this column to use it, or say none");
        warnings.push(table.error(cause).in_column(name).with_option(option));
    }
}

/// The column with each site's radius. One that was not asked for is ignored if `radius` is given.
pub(super) fn radius_column(
    table: &Table,
    options: &PlaceOptions,
    warnings: &Warnings,
) -> Result<Option<Column>> {
    let usual = ["radius", "range", "reach"].map(Unit::column_names).concat();
    let usual: Vec<_> = usual.iter().map(String::as_str).collect();
    match table.given_or_usual(options.radius_column.as_deref(), &usual)? {
        Some(column) if options.radius_column.is_none() && options.radius.is_some() => {
            let warning = table.error("not used, since one radius is given for all sites");
            warnings.push(warning.in_column(table.column_name(column)).with_option("radius_column"));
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
            text.parse().map(Some).map_err(|error: subsup_files::Error| row.error(column, error.cause()))
        }
        _ => Ok(Some(Length { amount: row.non_negative(column)?, unit: None })),
    }
}

impl Sites {
    /// With `by_name`, another table refers to the sites, so that no name may repeat.
    pub(super) fn read(
        table: &Table,
        by_name: bool,
        options: &PlaceOptions,
        warnings: &Warnings,
    ) -> Result<Self> {
        let axes = if by_name { Axes::find(table, options)? } else { Some(Axes::require(table, options)?) };
        let price = optional(table, options.price.as_deref(), PRICE)?;
        let own_radius = radius_column(table, options, warnings)?;
        let id = table.given_or_usual(options.id.as_deref(), SITE_ID)?;
        let label = if id.is_some() { None } else { label(table, own_radius)? };
        let mut names = if by_name { RowIds::new(id.or(label), None) } else { RowIds::new(id, label) };

        let (mut rows, mut positions) = (table.reopen()?, axes.map(Axes::start));
        let (mut prices, mut radii, mut blanks) = (Vec::new(), Vec::new(), Blanks::default());
        while let Some(row) = rows.next_row()? {
            names.add(&row)?;
            if let Some((axes, positions)) = axes.zip(positions.as_mut()) {
                positions.points.push(axes.read(&row)?);
            }
            let site = prices.len();
            prices.extend(price.map(|price| blanks.amount(site, &row, price)).transpose()?);
            radii.extend(own_radius.map(|column| radius(&row, column, options)).transpose()?);
        }
        if !options.has_existing {
            blanks.check(&[])?;
        }
        let name = |column| table.column_name(column).to_owned();
        Ok(Self {
            ids: names.finish(table, warnings)?,
            positions,
            blanks,
            unit: axes.and_then(|axes| Unit::of_column(&name(axes.1[0]))),
            prices: price.map(|column| (name(column), prices)),
            radii: own_radius.map(|column| (name(column), radii)),
        })
    }
}

impl Demand {
    /// With `by_name`, another table refers to the points, which then need names but no positions.
    pub(super) fn read(table: &Table, by_name: bool, options: &PlaceOptions) -> Result<Self> {
        let axes = if by_name { Axes::find(table, options)? } else { Some(Axes::require(table, options)?) };
        let weight = optional(table, options.weight.as_deref(), WEIGHT)?;
        let id = match table.given_or_usual(options.demand_id.as_deref(), DEMAND_ID)? {
            None if by_name => label(table, None)?.or(table.columns().first().copied()),
            id => id,
        };
        let (mut rows, mut positions) = (table.reopen()?, axes.map(Axes::start));
        let (mut count, mut ids, mut weights) = (0, Ids::new(), Vec::new());
        while let Some(row) = rows.next_row()? {
            count += 1;
            id.map(|id| ids.add_unique(&row, id)).transpose()?;
            if let Some((axes, positions)) = axes.zip(positions.as_mut()) {
                positions.points.push(axes.read(&row)?);
            }
            weights.extend(weight.map(|weight| row.non_negative(weight)).transpose()?);
        }
        let weights = weight.map(|column| (table.column_name(column).to_owned(), weights));
        Ok(Self { count, ids: id.map(|_| ids), positions, weights })
    }
}

/// A column of names: one that is called so, or else the first if it looks like one.
fn label(table: &Table, other: Option<Column>) -> Result<Option<Column>> {
    let numeric = table.numeric_columns()?;
    let first =
        table.columns().first().copied().filter(|first| !numeric.contains(first) && Some(*first) != other);
    Ok(table.find(LABEL)?.or(leading_names(table)?).or(first))
}
