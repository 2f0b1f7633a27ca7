//! Errors that say where and why.

use std::fmt::{self, Display};
use std::io;

use crate::escape::terminal_text;

/// The result of reading or writing a file.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A line or a row of a file, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    /// A line of a text file.
    Line(u64),
    /// A row of a sheet, a Parquet file or a table in memory.
    Row(u64),
}

impl Location {
    pub(crate) fn number(self) -> u64 {
        let (Self::Line(number) | Self::Row(number)) = self;
        number
    }
}

impl Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(number) => write!(f, "line {number}"),
            Self::Row(number) => write!(f, "row {number}"),
        }
    }
}

/// Why input or output was refused: the file, the line or row, the cause, and the option that fixes it.
///
/// It displays as `sites.csv, line 7, column "price": -3 is negative`, free of control characters.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, Default)]
struct Details {
    cause: String,
    file: Option<String>,
    location: Option<Location>,
    column: Option<String>,
    option: Option<&'static str>,
    io: Option<io::ErrorKind>,
}

impl Error {
    /// An error with this cause, and no location yet.
    #[cold]
    pub fn new(cause: impl Display) -> Self {
        Self(Box::new(Details { cause: cause.to_string(), ..Details::default() }))
    }

    /// Names the file, unless one is named already.
    #[must_use]
    pub fn in_file(mut self, file: impl Display) -> Self {
        self.0.file.get_or_insert_with(|| file.to_string());
        self
    }

    /// Names the line or row, unless one is named already.
    #[must_use]
    pub fn at(mut self, location: Location) -> Self {
        self.0.location.get_or_insert(location);
        self
    }

    /// Names the column.
    #[must_use]
    pub fn in_column(mut self, column: impl Display) -> Self {
        self.0.column = Some(column.to_string());
        self
    }

    /// Names the option that the user can set to fix this, spelt as its key in a problem file.
    #[must_use]
    pub fn with_option(mut self, option: &'static str) -> Self {
        self.0.option = Some(option);
        self
    }

    /// Adds to the cause what the user can do about it.
    #[must_use]
    pub fn with_advice(mut self, advice: &str) -> Self {
        self.0.cause = format!("{}; {advice}", self.0.cause);
        self
    }

    /// What is wrong, without the location.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// The file, as the user named it.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line or row.
    pub fn location(&self) -> Option<Location> {
        self.0.location
    }

    /// The name of the column.
    pub fn column(&self) -> Option<&str> {
        self.0.column.as_deref()
    }

    /// The option that the user can set to fix this.
    pub fn option(&self) -> Option<&'static str> {
        self.0.option
    }

    /// The kind of the system's error, where the system failed and not the content.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.0.io
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { cause, file, location, column, option, .. } = &*self.0;
        let location = location.map(|location| location.to_string());
        let column = column.as_deref().map(|name| format!("column {}", quoted(name)));
        let location: Vec<_> = [file.clone(), location, column].into_iter().flatten().collect();
        if !location.is_empty() {
            write!(f, "{}: ", terminal_text(&location.join(", ")))?;
        }
        f.write_str(&terminal_text(cause))?;
        match option {
            Some(key) => write!(f, " (option `{key}`, or --{})", key.replace('_', "-")),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        error.downcast::<Self>().unwrap_or_else(|error| {
            let mut converted = match error.kind() {
                io::ErrorKind::NotFound => Self::new("no such file or folder"),
                _ => Self::new(&error),
            };
            converted.0.io = Some(error.kind());
            converted
        })
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        Self::other(error)
    }
}

/// A user's text in quotes, cut to a length that suits a message.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}

/// The first few names, in quotes.
pub fn listed<S: AsRef<str>>(names: &[S]) -> String {
    const SHOWN: usize = 12;
    let shown: Vec<_> = names.iter().take(SHOWN).map(|name| quoted(name.as_ref())).collect();
    match names.len().saturating_sub(SHOWN) {
        0 => shown.join(", "),
        rest => format!("{} and {rest} more", shown.join(", ")),
    }
}
