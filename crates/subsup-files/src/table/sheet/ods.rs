//! The sheets of an OpenDocument spreadsheet.
//!
//! A cell or a row may say that it repeats a million times, so only filled cells are ever expanded.

use std::collections::HashSet;
use std::fmt::Display;

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::{Sheet, Workbook};
use crate::table::record::Cell;
use crate::{Archive, Error, Location, Result, limits};

pub(super) struct Ods {
    content: Vec<u8>,
    packed: u64,
    /// Each sheet's name, whether it is shown, and where its element starts.
    sheets: Vec<(String, bool, usize)>,
}

impl Ods {
    pub(super) fn open(archive: &mut Archive, packed: u64) -> Result<Self> {
        let index = archive.members().iter().position(|name| name == "content.xml");
        let content = archive.read(index.ok_or_else(|| damaged("it has no content"))?)?;
        let (mut xml, mut hidden, mut style, mut sheets) =
            (Xml::new(&content), HashSet::new(), None, Vec::new());
        let mut is_spreadsheet = false;
        loop {
            let start = xml.0.buffer_position() as usize;
            match xml.0.read_event().map_err(damaged)? {
                Event::Start(tag) => match tag.local_name().as_ref() {
                    "spreadsheet" => is_spreadsheet = true,
                    "style" => style = attribute(&tag, "name")?,
                    "table-properties" if attribute(&tag, "display")?.as_deref() == Some("false") => {
                        hidden.extend(style.take());
                    }
                    "table" if is_spreadsheet => {
                        let is_hidden =
                            attribute(&tag, "style-name")?.is_some_and(|style| hidden.contains(&style));
                        sheets.push((attribute(&tag, "name")?.unwrap_or_default(), !is_hidden, start));
                        xml.skip(&tag)?;
                    }
                    _ => {}
                },
                Event::Eof if is_spreadsheet => return Ok(Self { content, packed, sheets }),
                Event::Eof => return Err(damaged("it is another kind of document")),
                _ => {}
            }
        }
    }
}

impl Workbook for Ods {
    fn sheets(&self) -> Vec<(String, bool)> {
        self.sheets.iter().map(|(name, is_shown, _)| (name.clone(), *is_shown)).collect()
    }

    fn fill(&mut self, sheet: &mut Sheet) -> Result<()> {
        let start = self.sheets.iter().find(|(name, ..)| *name == sheet.name).map_or(0, |&(.., start)| start);
        let mut xml = Xml::new(&self.content[start..]);
        let (mut row, mut cells, mut unpacked) = (0u32, Vec::new(), 0u64);
        loop {
            let tag = match xml.next()? {
                Event::End(tag) if tag.local_name().as_ref() == "table" => return Ok(()),
                Event::Start(tag) => tag,
                _ => continue,
            };
            match tag.local_name().as_ref() {
                "table-row" => {}
                "shapes" => {
                    xml.skip(&tag)?;
                    continue;
                }
                _ => continue,
            }
            let location = Location::Row(u64::from(row) + 1);
            let mut read = || {
                let (repeats, stored) = (count(&tag, "number-rows-repeated")?, sheet.texts.text.len());
                xml.row(sheet, &mut cells)?;
                let bytes = (8 * cells.len() as u64).saturating_mul(repeats.into());
                unpacked =
                    unpacked.saturating_add(bytes).saturating_add((sheet.texts.text.len() - stored) as u64);
                limits::check_unpacked(self.packed, unpacked)?;
                row.checked_add(repeats).ok_or_else(|| damaged("it states more rows than a sheet can have"))
            };
            let end = read().map_err(|error| error.at(location))?;
            for row in (row..end).take_while(|_| !cells.is_empty()) {
                for &(column, cell) in &cells {
                    if !sheet.push(row, column, cell)? {
                        return Ok(());
                    }
                }
            }
            row = end;
        }
    }
}

struct Xml<'a>(Reader<&'a [u8]>);

impl<'a> Xml<'a> {
    fn new(text: &'a [u8]) -> Self {
        let mut reader = Reader::from_reader(text);
        reader.config_mut().expand_empty_elements = true;
        Self(reader)
    }

    fn next(&mut self) -> Result<Event<'a>> {
        match self.0.read_event().map_err(damaged)? {
            Event::Eof => Err(damaged("it is cut short")),
            event => Ok(event),
        }
    }

    fn skip(&mut self, tag: &BytesStart<'_>) -> Result<()> {
        self.0.read_to_end(tag.name()).map(drop).map_err(damaged)
    }

    /// Replaces `cells` by the filled cells of the row that has just begun, each with its column.
    fn row(&mut self, sheet: &mut Sheet, cells: &mut Vec<(u32, Cell)>) -> Result<()> {
        let (mut column, start) = (0u32, sheet.texts.text.len());
        cells.clear();
        loop {
            let tag = match self.next()? {
                Event::Start(tag) => tag,
                Event::End(_) => return Ok(()),
                _ => continue,
            };
            if !matches!(tag.local_name().as_ref(), "table-cell" | "covered-table-cell") {
                self.skip(&tag)?;
                continue;
            }
            let end = column.saturating_add(count(&tag, "number-columns-repeated")?);
            match cell(&tag, self.shown_text()?, sheet)? {
                Cell::Empty => {}
                _ if end as usize > limits::COLUMNS => return Err(limits::too_many_columns()),
                _ if sheet.texts.text.len() - start > limits::LINE_BYTES => {
                    return Err(limits::line_too_long());
                }
                cell => cells.extend((column..end).map(|column| (column, cell))),
            }
            column = end;
        }
    }

    /// The paragraphs of the cell that has just begun, if it has any, without comments and drawings.
    fn shown_text(&mut self) -> Result<Option<String>> {
        let (mut text, mut paragraphs, mut depth) = (String::new(), 0, 0usize);
        loop {
            match self.next()? {
                Event::Start(tag) => {
                    match (tag.local_name().as_ref(), depth) {
                        ("p" | "h", 0) => {
                            text.extend((paragraphs > 0).then_some('\n'));
                            paragraphs += 1;
                        }
                        ("annotation", _) | (_, 0) => {
                            self.skip(&tag)?;
                            continue;
                        }
                        ("s", _) => text
                            .push_str(&" ".repeat((count(&tag, "c")? as usize).min(limits::LINE_BYTES + 1))),
                        ("tab", _) => text.push('\t'),
                        ("line-break", _) => text.push('\n'),
                        _ => {}
                    }
                    depth += 1;
                }
                Event::End(_) if depth == 0 => return Ok((paragraphs > 0).then_some(text)),
                Event::End(_) => depth -= 1,
                Event::Text(part) if depth > 0 => text.push_str(&part),
                Event::CData(part) if depth > 0 => text.push_str(&part),
                Event::GeneralRef(name) if depth > 0 => match name.resolve_char_ref().map_err(damaged)? {
                    Some(character) => text.push(character),
                    None => text
                        .push_str(resolve_xml_entity(&name).ok_or_else(|| damaged("an entity is unknown"))?),
                },
                _ => {}
            }
            if text.len() > limits::LINE_BYTES {
                return Err(limits::line_too_long());
            }
        }
    }
}

fn cell(tag: &BytesStart<'_>, shown: Option<String>, sheet: &mut Sheet) -> Result<Cell> {
    let (mut typed, mut text, mut is_formula) = (None, None, false);
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(damaged)?;
        let value = || attribute.normalized_value(XmlVersion::Implicit1_0).map_err(damaged);
        match attribute.key.local_name().as_ref() {
            "formula" => is_formula = true,
            "value" if !attribute.value.is_empty() => {
                typed = Some(Cell::Double(
                    value()?.trim().parse().map_err(|_| damaged("a value is not a number"))?,
                ));
            }
            "boolean-value" => {
                let truth = value()?.to_ascii_lowercase().parse();
                typed = Some(Cell::Boolean(truth.map_err(|_| damaged("a value is neither true nor false"))?));
            }
            "date-value" => text = Some(value()?.trim_end_matches("T00:00:00").replace('T', " ")),
            "time-value" => {
                text = Some(value()?.replacen("PT", "", 1).replace(['H', 'M'], ":").replace('S', ""));
            }
            "string-value" if !attribute.value.is_empty() && shown.is_none() => {
                text = Some(value()?.into_owned())
            }
            _ => {}
        }
    }
    // A formula that has failed shows its error, but may store 0.
    let has_failed = shown
        .as_ref()
        .is_some_and(|shown| shown.starts_with("Err:") || shown.starts_with('#') && !shown.starts_with("##"));
    Ok(match (typed, text.or(shown)) {
        (None | Some(Cell::Double(0.0)), None) if is_formula => Cell::Uncalculated,
        (Some(cell), _) if !(is_formula && has_failed) => cell,
        (_, Some(text)) if !text.is_empty() => Cell::Text(sheet.texts.store(&text)),
        _ => Cell::Empty,
    })
}

fn attribute(tag: &BytesStart<'_>, name: &str) -> Result<Option<String>> {
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(damaged)?;
        if attribute.key.local_name().as_ref() == name {
            return Ok(Some(
                attribute.normalized_value(XmlVersion::Implicit1_0).map_err(damaged)?.into_owned(),
            ));
        }
    }
    Ok(None)
}

/// How often something repeats, which is once unless the attribute says otherwise.
fn count(tag: &BytesStart<'_>, name: &str) -> Result<u32> {
    let count = attribute(tag, name)?.map_or(Some(1), |text| text.parse().ok());
    count.ok_or_else(|| damaged("a number of repeats is out of range"))
}

fn damaged(cause: impl Display) -> Error {
    Error::new(format!("not a sound .ods spreadsheet, or one with a password: {cause}"))
}
