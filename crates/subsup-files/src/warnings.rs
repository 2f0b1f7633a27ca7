//! What the user is told about input that was not refused.

use std::fmt::Display;
use std::sync::{Arc, Mutex, PoisonError};

use crate::Accounts;
use crate::escape::terminal_text;

/// Collects warnings about input that was read all the same, and an account of each input. Clones share both.
#[derive(Clone, Debug, Default)]
pub struct Warnings {
    messages: Arc<Mutex<Vec<String>>>,
    accounts: Accounts,
}

impl Warnings {
    /// How the inputs were read that were opened with these warnings.
    pub fn accounts(&self) -> &Accounts {
        &self.accounts
    }

    /// Adds a warning, unless it is there already. An [`Error`](crate::Error) serves as a warning with a location.
    pub fn push(&self, warning: impl Display) {
        let warning = terminal_text(&warning.to_string()).into_owned();
        let mut all = self.messages.lock().unwrap_or_else(PoisonError::into_inner);
        if !all.contains(&warning) {
            all.push(warning);
        }
    }

    /// Removes and returns the warnings so far.
    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.messages.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
