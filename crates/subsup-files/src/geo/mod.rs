//! Geodata: a table of attributes, a position for each of its rows, and the system of those positions.

mod cells;
mod dbase;
mod definition;
mod geojson;
mod geopackage;
mod geoparquet;
mod json_stream;
mod shape;
mod shapefile;
mod system;
mod system_text;
mod text;
mod wkb;

pub use shape::Shape;
pub use system::{System, fits_degrees};

use crate::error::{listed, quoted};
use crate::input::Archive;
use crate::{Column, Error, Format, Input, Opened, Reader, Result, Table};

/// A table, with the geometry of its rows if it has any.
pub struct Layer {
    /// The attributes.
    pub table: Table,
    /// The geometry.
    pub shapes: Option<Shapes>,
    /// Whether the column `id` holds only the numbers that a program gave the features.
    pub is_numbered: bool,
}

/// The geometry of a layer.
pub struct Shapes {
    /// One for each row; `None` where it is null or empty.
    pub rows: Vec<Option<Shape>>,
    /// What the file says of their coordinates.
    pub system: Stated,
    /// The columns of the table that hold them.
    pub columns: Vec<Column>,
}

/// What a file says of its coordinate system.
#[derive(Clone, Debug)]
pub enum Stated {
    /// A name or a definition, for [`System::parse`].
    As(String),
    /// Nothing, where the format's standard then means longitude and latitude: GeoJSON and GeoParquet.
    ByDefault,
    /// Nothing, where longitude and latitude are the custom: WKT and WKB in a table.
    ByCustom,
    /// Nothing.
    Not,
}

/// The layer of a file that the user wants, if any, and the option that names it.
#[derive(Clone, Copy)]
pub struct Wanted<'a>(pub Option<&'a str>, pub &'static str);

impl Wanted<'_> {
    /// The position of that layer among `names`, or of the only one.
    fn among(self, names: &[&str]) -> Result<usize> {
        let Self(wanted, option) = self;
        let found = match wanted {
            Some(wanted) => (names.iter().position(|name| *name == wanted))
                .or_else(|| names.iter().position(|name| name.eq_ignore_ascii_case(wanted))),
            None => (names.len() == 1).then_some(0),
        };
        found.ok_or_else(|| match (wanted, listed(names)) {
            _ if names.is_empty() => Error::new("there is no layer of features in this file"),
            (Some(wanted), names) => {
                Error::new(format!("no layer {}; the layers are {names}", quoted(wanted))).with_option(option)
            }
            (None, names) => Error::new(format!("say which layer to read: {names}")).with_option(option),
        })
    }
}

impl Layer {
    /// Reads geodata of any format, or else a table by `as_table`.
    pub fn open(
        input: Input,
        wanted: Wanted<'_>,
        as_table: &dyn Fn(Opened, &Reader<'_>) -> Result<Table>,
        reader: &mut Reader<'_>,
    ) -> Result<Self> {
        let mut source = match reader.open(input)? {
            Opened::File(source) => source,
            other => return as_table(other, reader).map(Self::plain),
        };
        let name = source.name().to_owned();
        let read = || {
            if source.format == Format::Zip {
                if let Some(layer) = shapefile::read_zipped(Archive::new(&source)?, &name, wanted, reader)? {
                    return Ok(layer);
                }
                source = source.unzipped()?;
            }
            match source.format {
                Format::Sqlite => geopackage::read(&source, wanted, reader),
                Format::Shapefile => shapefile::read(&source, reader),
                Format::Text if geojson::is_geojson(&source, reader.options)? => {
                    geojson::read(&source, reader)
                }
                _ => geoparquet::read(as_table(Opened::File(source), reader)?),
            }
        };
        read().map_err(|error| error.in_file(&name))
    }

    fn plain(table: Table) -> Self {
        Self { table, shapes: None, is_numbered: false }
    }

    /// A layer in which no row has a shape is a plain table.
    fn new(table: Table, rows: Vec<Option<Shape>>, system: Stated, columns: Vec<Column>) -> Self {
        let shapes = rows.iter().any(Option::is_some).then_some(Shapes { rows, system, columns });
        Self { shapes, ..Self::plain(table) }
    }
}
