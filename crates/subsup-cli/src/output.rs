//! Where a result goes, and in which format.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use subsup_files::{check_output, write_file};

use crate::failure::{Failure, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Table,
    Json,
    Csv,
    Svg,
    /// Only for items with a position.
    #[value(hide = true)]
    Geojson,
}

impl Format {
    /// What most verbs write.
    pub(crate) const USUAL: &[Self] = &[Self::Table, Self::Json, Self::Csv, Self::Svg];

    fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputFlags {
    /// [default: by the extension of --output, or else table]
    #[arg(long, ignore_case = true, hide_possible_values = true, value_name = "table|json|csv|svg")]
    format: Option<Format>,

    /// Write to this file, not to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// An output whose format is known and whose files can be written.
#[derive(Debug)]
pub(crate) struct Output {
    pub(crate) format: Format,
    path: Option<PathBuf>,
    /// Every file that the verb will write.
    files: Vec<PathBuf>,
}

impl OutputFlags {
    /// Chooses one of `formats`, and checks this output and the verb's `others` before any work.
    pub(crate) fn open(&self, formats: &[Format], others: &[&Path]) -> Result<Output> {
        let path = self.output.clone().filter(|path| path != Path::new("-"));
        let extension = path.as_deref().and_then(Path::extension).unwrap_or_default();
        let extension = extension.to_string_lossy().to_lowercase();
        let choices = formats.iter().map(|format| format.name()).collect::<Vec<_>>().join(", ");
        let refuse = |name: &str| {
            let hint = if name.starts_with("htm") { "; a report in HTML comes from --report" } else { "" };
            Failure::usage(format!("cannot write {name} here; the formats are {choices}{hint}"))
        };
        let format = match (self.format, &*extension) {
            (Some(format), _) => format,
            (
                None,
                "html" | "htm" | "xlsx" | "xls" | "parquet" | "png" | "pdf" | "tsv" | "jsonl" | "gz" | "npy",
            ) => {
                return Err(refuse(&extension));
            }
            (None, extension) => Format::from_str(extension, true).unwrap_or(Format::Table),
        };
        if !formats.contains(&format) {
            return Err(refuse(&format.name()));
        }
        let files = path.iter().cloned().chain(others.iter().map(PathBuf::from)).collect();
        let output = Output { format, path, files };
        output.spare(&[])?;
        Ok(output)
    }
}

impl Output {
    /// Checks that no file of the verb would overwrite one of `inputs`, or another of its own.
    pub(crate) fn spare(&self, inputs: &[PathBuf]) -> Result<()> {
        for (index, file) in self.files.iter().enumerate() {
            check_output(file, inputs.iter().chain(&self.files[..index]))?;
        }
        Ok(())
    }

    /// Checks the same for the result that a search starts from. A new JSON result may replace it, since it is read
    /// before the search and written whole or not at all.
    pub(crate) fn spare_start(&self, start: &Path) -> Result<()> {
        let replaces = self.format == Format::Json && self.path.is_some();
        Ok(self.files.iter().skip(replaces.into()).try_for_each(|file| check_output(file, [start]))?)
    }

    pub(crate) fn write(&self, text: &str) -> Result<()> {
        self.path.as_ref().map_or_else(|| print(text), |path| save(path, text))
    }
}

/// Writes to standard output. A broken pipe is not an error.
pub(crate) fn print(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::usage(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a file whole or not at all. A broken pipe is not an error.
pub(crate) fn save(path: &Path, text: &str) -> Result<()> {
    match write_file(path, |file| file.write_all(text.as_bytes())) {
        Err(error) if error.io_kind() != Some(io::ErrorKind::BrokenPipe) => Err(error.into()),
        _ => Ok(()),
    }
}
