//! Sorting the files and folders of results into tables and logs. Each that is skipped gets a warning.

use std::path::Path;

use subsup_files::logs::{Found, Log, files_in, may_be_log, read_log};
use subsup_files::{Error, Input, Reader, Result, listed};

use super::grades::Grades;
use super::{Context, logs, tables};

pub(super) fn read(inputs: Vec<Input>, reader: &mut Reader<'_>, context: Context<'_>) -> Result<Grades> {
    let (mut grades, mut found) = (Grades::default(), Runs::default());
    for input in inputs {
        if let Input::File(folder) = &input
            && folder.is_dir()
            && !is_table(folder)?
        {
            let known = found.logs.len();
            found.read_folder(folder, reader, context)?;
            let form = format!("folder of logs, {} read", found.logs.len() - known);
            reader.warnings.accounts().add(&folder.display().to_string(), &form);
            continue;
        }
        let opened = reader.open(input)?;
        let log = read_log(&opened, reader, &context.options.filter)?;
        if let Found::Log(_) = log {
            reader.warnings.accounts().add(opened.name(), "evaluation log");
        }
        if let Some(other) = found.keep(log) {
            if let Found::Foreign(refusal) = other {
                return Err(refusal);
            }
            let table = reader.table(opened, &tables::expected(context))?;
            let count = |grades: &Grades| grades.results.iter().map(|own| own.attempts.len()).sum::<usize>();
            let (before, if_empty) = (count(&grades), table.error("this table holds no results"));
            tables::read(table, context, &mut grades)?;
            if count(&grades) == before {
                context.warnings.push(if_empty);
            }
        }
    }
    for summary in &found.summaries {
        if !found.logs.iter().filter_map(|log| log.summary.as_ref()).any(|used| is_same(used, summary)) {
            let cause =
                "passed over: this summary comes without the samples of its run, which --log_samples writes";
            context.warnings.push(Error::new(cause).in_file(summary));
        }
    }
    logs::record_all(found.logs, context, &mut grades)?;
    if grades.results.iter().all(|own| own.attempts.is_empty()) {
        return Err(Error::new(
            "the results hold no answers; from lm-evaluation-harness, give the files that --log_samples writes",
        ));
    }
    Ok(grades)
}

#[derive(Default)]
struct Runs {
    logs: Vec<Log>,
    /// The files in which lm-evaluation-harness sums up a run.
    summaries: Vec<String>,
}

impl Runs {
    /// Keeps a log or a summary, and returns anything else.
    fn keep(&mut self, found: Found) -> Option<Found> {
        match found {
            Found::Log(log) => self.logs.push(*log),
            Found::Summary(file) => self.summaries.push(file),
            other => return Some(other),
        }
        None
    }

    fn read_folder(&mut self, folder: &Path, reader: &mut Reader<'_>, context: Context<'_>) -> Result<()> {
        let (known, mut others) = (self.logs.len(), Vec::new());
        for file in files_in(folder)? {
            let is_prices = context.prices.is_some_and(|prices| is_same(&prices.file, &file));
            let is_read = is_prices
                || (may_be_log(&file)
                    && self
                        .keep(read_log(&reader.open(Input::from(&file))?, reader, &context.options.filter)?)
                        .is_none());
            if !is_read {
                others.push(file.strip_prefix(folder).unwrap_or(&file).display().to_string());
            }
        }
        let about = |cause: &str| Error::new(cause).in_file(folder.display());
        if self.logs.len() == known {
            return Err(about(
                "this folder holds no logs of Inspect AI, and no samples that lm-evaluation-harness writes with \
                 --log_samples; name tables one by one",
            ));
        }
        if !others.is_empty() {
            context.warnings.push(about(&format!(
                "passed over, as no logs of Inspect AI or lm-evaluation-harness: {}; name tables one by one",
                listed(&others)
            )));
        }
        Ok(())
    }
}

fn is_same(one: impl AsRef<Path>, other: impl AsRef<Path>) -> bool {
    let (one, other) = (one.as_ref(), other.as_ref());
    one.file_name() == other.file_name() && one.canonicalize().ok() == other.canonicalize().ok()
}

/// Whether a folder holds the parts of a table, and no logs.
fn is_table(folder: &Path) -> Result<bool> {
    let files = files_in(folder)?;
    Ok(!files.iter().any(|file| may_be_log(file))
        && files.iter().any(|file| file.extension() == Some("parquet".as_ref())))
}
