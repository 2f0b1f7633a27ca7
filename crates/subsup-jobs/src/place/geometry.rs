//! Where in a layer its positions are: in its shapes, or in two columns.

use subsup_files::geo::{Layer, Stated};
use subsup_files::{Column, Error, Result, Row, Table, listed, reserve};

use super::{PlaceOptions, Surface};

pub(super) const LATITUDE: &[&str] = &["latitude", "lat", "lat_deg", "latitude_deg", "decimal_latitude"];
pub(super) const LONGITUDE: &[&str] =
    &["longitude", "lon", "lng", "long", "lon_deg", "longitude_deg", "decimal_longitude"];
pub(super) const X: &[&str] = &["x", "easting", "x_coord", "point_x", "x_m", "x_km"];
pub(super) const Y: &[&str] = &["y", "northing", "y_coord", "point_y", "y_m", "y_km"];

/// No x or y is larger, so that squares stay finite.
const FAR: f64 = 1e100;

/// The columns that hold positions.
#[derive(Clone, Copy)]
pub(super) struct Axes(pub(super) Surface, pub(super) [Column; 2]);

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

    /// The columns, if the user named one that the layer has. They then go before its shapes, unless those are named too.
    pub(super) fn named(layer: &Layer, options: &PlaceOptions) -> Result<Option<Self>> {
        let table = &layer.table;
        let column = |name: &Option<String>| table.column(name.as_deref()?).ok();
        let names = [&options.lon, &options.lat, &options.x, &options.y];
        let named: Vec<_> =
            names.into_iter().filter_map(column).filter(|&own| !is_geometry(layer, own)).collect();
        let Some(&first) = named.first().filter(|_| column(&options.geometry).is_none()) else {
            return Ok(None);
        };
        match Self::find(table, options)? {
            Some(axes) if axes.1.iter().any(|axis| named.contains(axis)) => Ok(Some(axes)),
            _ => Err(table
                .error("this is only one of two coordinates; name both, with --lon and --lat, or --x and --y")
                .in_column(table.column_name(first))),
        }
    }

    pub(super) fn points(self, table: &Table) -> Result<Vec<[f64; 2]>> {
        let (mut rows, mut points) = (table.reopen()?, Vec::new());
        while let Some(row) = rows.next_row()? {
            reserve(&mut points, 1, "the positions").map_err(|error| error.in_file(table.name()))?;
            points.push(self.read(&row)?);
        }
        Ok(points)
    }

    fn read(self, row: &Row<'_>) -> Result<[f64; 2]> {
        let Self(surface, [first, second]) = self;
        if surface == Surface::Plane {
            return Ok([row.bounded(first, -FAR..=FAR)?, row.bounded(second, -FAR..=FAR)?]);
        }
        let (latitude, longitude) = (row.bounded(second, -90.0..=90.0)?, row.bounded(first, -180.0..=360.0)?);
        Ok([longitude, latitude])
    }
}

/// The active geometry of a GeoDataFrame, which the Python package passes as a column of WKB.
#[derive(Clone, Debug, serde::Deserialize)]
pub struct FrameGeometry {
    /// The name of that column.
    pub column: String,
    /// The frame's coordinate system, if it has one.
    pub crs: Option<String>,
}

/// Whether the layer's shapes were read from this column.
pub(super) fn is_geometry(layer: &Layer, column: Column) -> bool {
    layer.shapes.as_ref().is_some_and(|shapes| shapes.columns.contains(&column))
}

/// Gives a plain table the shapes in a column: one that is named, or else one that is found if it is needed.
pub(super) fn complete(layer: Layer, frame: Option<&FrameGeometry>, options: &PlaceOptions) -> Result<Layer> {
    let named = options.geometry.as_deref().map(|name| layer.table.find(&[name])).transpose()?.flatten();
    let active = frame.map(|frame| layer.table.column(&frame.column)).transpose()?;
    match (named, active) {
        (Some(named), _) if is_geometry(&layer, named) => Ok(layer),
        (_, Some(active)) if named.is_none_or(|named| named == active) => {
            let mut layer = layer.with_column(Some(active))?;
            if let Some(shapes) = &mut layer.shapes {
                shapes.system = frame.and_then(|frame| frame.crs.clone()).map_or(Stated::Not, Stated::As);
            }
            Ok(layer)
        }
        (None, _) if options.geometry.as_deref() == Some("none") => Ok(layer),
        (None, _) if layer.shapes.is_some() || !needs_shapes(&layer, options)? => Ok(layer),
        (None, _) => layer.with_column(None).map_err(|error| match error.column() {
            Some(_) => error.with_advice("to do without this column, say --geometry none"),
            None => error,
        }),
        (named, _) => layer.with_column(named),
    }
}

/// Whether a table has no axes, or only an x and a y that were guessed at, beside a geometry that states its system.
fn needs_shapes(layer: &Layer, options: &PlaceOptions) -> Result<bool> {
    Ok(match Axes::find(&layer.table, options)? {
        Some(Axes(Surface::Plane, _)) => layer.has_stated_column()? && Axes::named(layer, options)?.is_none(),
        axes => axes.is_none(),
    })
}

/// Refuses a column of positions that the user named and no layer has. Shapes answer to the usual names.
pub(super) fn check_names(layers: &[&Layer], options: &PlaceOptions) -> Result<()> {
    let has_shapes = layers.iter().any(|layer| layer.shapes.is_some());
    let PlaceOptions { lat, lon, x, y, geometry, .. } = options;
    for (name, usual) in [(lat, "latitude"), (lon, "longitude"), (x, "x"), (y, "y"), (geometry, "geometry")] {
        let Some(name) = name.as_deref().filter(|&name| name != "none" && !(has_shapes && name == usual))
        else {
            continue;
        };
        let mut found = layers.iter().map(|layer| layer.table.column(name));
        if let Some(Err(error)) = found.next().filter(|_| found.all(|other| other.is_err())) {
            return Err(error);
        }
    }
    Ok(())
}

pub(super) fn none_in(table: &Table) -> Error {
    table.error(format!(
        "no latitude and longitude, no x and y and no geometry among the columns {}; name them with --lat and \
         --lon, or --x and --y, for a table of distances with --id, --demand-id and --distance, or for a \
         matrix of them say --id rows or --id columns",
        listed(table.names())
    ))
}
