//! Escapes users' text, so that neither a spreadsheet nor a terminal takes it as a command.

use std::borrow::Cow;

/// Text as a cell of a comma-separated file.
///
/// What a spreadsheet would run as a formula gets a leading `'`. Numbers such as `-3` stay as they are.
///
/// ```
/// # use subsup_files::csv_cell;
/// assert_eq!(csv_cell("=1+1"), "'=1+1");
/// assert_eq!(csv_cell("Paris, TX"), "\"Paris, TX\"");
/// ```
pub fn csv_cell(text: &str) -> Cow<'_, str> {
    quoted_cell(escape_formula(text), ',')
}

/// Puts a `'` before text that a spreadsheet would run as a formula.
pub(crate) fn escape_formula(text: &str) -> Cow<'_, str> {
    let is_number = |text: &str| {
        let digits = text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.,eE".contains(&byte));
        digits && text.replace(',', "").parse::<f64>().is_ok()
    };
    let start = text.trim_start();
    let is_formula =
        start.starts_with(['=', '@']) || (start.starts_with(['+', '-']) && !is_number(start.trim()));
    if is_formula { format!("'{text}").into() } else { text.into() }
}

pub(crate) fn quoted_cell(text: Cow<'_, str>, delimiter: char) -> Cow<'_, str> {
    // A spreadsheet in another locale splits at semicolons and tabs, which would start a new cell.
    if text.contains([delimiter, '"', '\n', '\r', ';', '\t']) {
        format!("\"{}\"", text.replace('"', "\"\"")).into()
    } else {
        text
    }
}

/// Text that is safe to print: control characters, and those that reorder text, are shown as escapes.
///
/// ```
/// assert_eq!(subsup_files::terminal_text("a\x1b[2J\n"), "a\\u{1b}[2J\\n");
/// ```
pub fn terminal_text(text: &str) -> Cow<'_, str> {
    if !text.contains(is_control_or_bidi) {
        return text.into();
    }
    let mut shown = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if is_control_or_bidi(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown.into()
}

/// Whether a character controls a terminal, breaks a line, or changes the direction of text.
pub(crate) fn is_control_or_bidi(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
