//! Lays out text for a terminal, and rows as CSV. Users' text is escaped here.

use serde::Serialize;
use subsup_files::{csv_cell, terminal_text};
use unicode_width::UnicodeWidthStr;

const WIDTH: usize = 100;
/// A longer cell sticks out, so that it does not push all rows apart.
const WIDEST_COLUMN: usize = 60;

/// A table with a header.
#[derive(Clone, Debug, Serialize)]
pub struct TextTable {
    header: Vec<String>,
    rows: Vec<Vec<String>>,
    /// The columns of words, which stand to the left. Numbers stand to the right.
    words: Vec<usize>,
}

impl TextTable {
    /// A table with no rows yet. `words` lists the columns that are aligned to the left.
    pub fn new(header: impl IntoIterator<Item = impl Into<String>>, words: &[usize]) -> Self {
        Self { header: header.into_iter().map(Into::into).collect(), rows: Vec::new(), words: words.to_vec() }
    }

    /// Adds a row.
    pub fn push(&mut self, row: impl IntoIterator<Item = String>) {
        self.rows.push(row.into_iter().collect());
    }

    /// Adds a column on the right, and rows if it is the longest.
    pub(crate) fn push_column(&mut self, header: &str, cells: Vec<String>, is_words: bool) {
        let before = self.header.len();
        self.rows.resize(self.rows.len().max(cells.len()), vec![String::new(); before]);
        let mut cells = cells.into_iter();
        self.rows.iter_mut().for_each(|row| row.push(cells.next().unwrap_or_default()));
        self.words.extend(is_words.then_some(before));
        self.header.push(header.to_owned());
    }

    /// Empty if there are no rows.
    pub fn text(&self) -> String {
        let lines = || std::iter::once(&self.header).chain(&self.rows).filter(|_| !self.rows.is_empty());
        let widest =
            |index: usize| lines().map(|line| terminal_text(&line[index]).width()).max().unwrap_or(0);
        let widths: Vec<_> = (0..self.header.len()).map(|index| widest(index).min(WIDEST_COLUMN)).collect();
        let lay_out = |line: &Vec<String>| {
            let cells = line.iter().enumerate().map(|(index, cell)| {
                let cell = terminal_text(cell);
                let padding = " ".repeat(widths[index].saturating_sub(cell.width()));
                if self.words.contains(&index) {
                    format!("{cell}{padding}")
                } else {
                    format!("{padding}{cell}")
                }
            });
            cells.collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
        };
        lines().map(lay_out).collect()
    }
}

/// Labels, each with its text wrapped beside it.
pub fn facts(lines: &[(&str, String)]) -> String {
    let indent = lines.iter().map(|line| terminal_text(line.0).width()).max().unwrap_or(0) + 2;
    let margin = " ".repeat(indent);
    let lay_out = |(label, text): &(&str, String)| {
        let label = terminal_text(label);
        let label = format!("{label}{}", &margin[label.width()..]);
        let options = textwrap::Options::new(WIDTH).initial_indent(&label).subsequent_indent(&margin);
        let options = options.break_words(false).word_splitter(textwrap::WordSplitter::NoHyphenation);
        textwrap::fill(&terminal_text(text), options) + "\n"
    };
    lines.iter().map(lay_out).collect()
}

/// A title and blocks of text, with an empty line between them.
pub fn page(title: Option<&str>, blocks: impl IntoIterator<Item = String>) -> String {
    let title = title.map(|title| format!("{}\n", terminal_text(title)));
    title.into_iter().chain(blocks).filter(|block| !block.is_empty()).collect::<Vec<_>>().join("\n")
}

/// A number with all its digits, or an empty cell.
pub fn plain(number: impl Into<Option<f64>>) -> String {
    match number.into() {
        Some(number) if number == 0.0 || (1e-9..1e18).contains(&number.abs()) => (number + 0.0).to_string(),
        Some(number) => format!("{number:e}"),
        None => String::new(),
    }
}

/// A header and rows as CSV.
pub fn csv(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let header = header.iter().map(|&name| name.to_owned()).collect();
    let line = |row: Vec<String>| {
        let cells = row.iter().map(|cell| csv_cell(&terminal_text(cell)).into_owned());
        cells.collect::<Vec<_>>().join(",") + "\n"
    };
    std::iter::once(header).chain(rows).map(line).collect()
}
