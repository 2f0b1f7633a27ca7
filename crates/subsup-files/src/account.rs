//! How each input was read, which a result reports.

use std::fmt::{self, Display};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// How one input was read.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct Account {
    /// The file as it was named, or the name of a table in memory.
    pub file: String,
    /// What it was read as, such as "Parquet" or "text with semicolons".
    pub form: String,
    /// The number of rows of data, if it is a table or an array.
    pub rows: Option<u64>,
    /// The number of its columns.
    pub columns: Option<usize>,
    /// The columns that were used. It is empty if they have no names and all were used.
    pub used: Vec<String>,
    /// The columns that were not used.
    pub left_out: Vec<String>,
    /// What else was found or assumed, such as the sheet, the encoding, the decimal mark or the units.
    pub notes: Vec<String>,
}

impl Display for Account {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counted = |count: u64, what| format!("{count} {what}{}", if count == 1 { "" } else { "s" });
        let mut parts = vec![self.form.clone()];
        parts.extend(self.rows.map(|rows| counted(rows, "row")));
        if self.used.is_empty() && self.left_out.is_empty() {
            parts.extend(self.columns.map(|columns| counted(columns as u64, "column")));
        }
        parts.extend(self.notes.iter().cloned());
        write!(f, "{}: {}", self.file, parts.join(", "))?;
        for (verb, names) in [("used", &self.used), ("left out", &self.left_out)] {
            const SHOWN: usize = 6;
            let short = |name: &String| name.chars().take(40).collect::<String>();
            let shown: Vec<_> = names.iter().take(SHOWN).map(short).collect();
            match names.len() - shown.len() {
                _ if shown.is_empty() => {}
                0 => write!(f, "; {verb} {}", shown.join(", "))?,
                rest => write!(f, "; {verb} {} and {rest} more", shown.join(", "))?,
            }
        }
        Ok(())
    }
}

/// The accounts of one job's inputs. Clones share one list.
///
/// A table is recorded each time that it has been read to its end, with the columns whose cells were asked for.
#[derive(Clone, Debug, Default)]
pub struct Accounts(Arc<Mutex<Vec<(String, Account)>>>);

impl Accounts {
    /// All so far, in the order in which the inputs were opened or first read.
    pub fn all(&self) -> Vec<Account> {
        self.lock().iter().filter(|entry| !entry.1.form.is_empty()).map(|entry| entry.1.clone()).collect()
    }

    /// Records an input that is no table, such as a log.
    pub fn add(&self, file: &str, form: &str) {
        self.change(file, |account| account.form = form.to_owned());
    }

    /// Adds a few words, such as the units, to the account of the input that messages call `name`.
    pub fn note(&self, name: &str, note: impl Display) {
        let note = note.to_string();
        self.change(name, |account| {
            if !account.notes.contains(&note) {
                account.notes.push(note);
            }
        });
    }

    /// Records one reading of an input. A column is left out only if every reading leaves it out.
    pub(crate) fn merge(&self, name: &str, reading: Account) {
        self.change(name, |account| {
            if account.form.is_empty() {
                let notes = [reading.notes, std::mem::take(&mut account.notes)].concat();
                *account = Account { notes, ..reading };
            } else if reading.used.is_empty() && reading.left_out.is_empty() {
                (account.used, account.left_out) = (Vec::new(), Vec::new());
            } else {
                let used: foldhash::HashSet<_> = reading.used.iter().collect();
                account.used.extend(account.left_out.extract_if(.., |name| used.contains(name)));
            }
        });
    }

    fn change(&self, name: &str, change: impl FnOnce(&mut Account)) {
        let mut all = self.lock();
        let index = all.iter().position(|entry| entry.0 == name).unwrap_or_else(|| {
            all.push((name.to_owned(), Account { file: name.to_owned(), ..Account::default() }));
            all.len() - 1
        });
        change(&mut all[index].1);
    }

    fn lock(&self) -> MutexGuard<'_, Vec<(String, Account)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
