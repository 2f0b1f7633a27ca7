//! What pandas and Arrow note about columns in a file's metadata, since Parquet has no types for it.

use foldhash::HashSet;
use parquet::file::metadata::FileMetaData;
use serde_json::Value;

/// What is noted about one leaf of the schema.
#[derive(Clone, Copy, Default)]
pub(super) struct Note {
    pub(super) is_index: bool,
    pub(super) is_category: bool,
    /// For a duration, the units in a second.
    pub(super) duration: Option<i64>,
}

/// One for each leaf. Metadata that is unreadable, or is about another schema, says nothing.
pub(super) fn read(metadata: &FileMetaData) -> Vec<Note> {
    let entry = |key| metadata.key_value_metadata()?.iter().find(|entry| entry.key == key)?.value.as_deref();
    let leaves = metadata.schema_descr().columns();
    let arrow = entry("ARROW:schema").and_then(|text| arrow(&base64(text)?, leaves.len()));
    let mut notes = arrow.unwrap_or_else(|| vec![Note::default(); leaves.len()]);
    let pandas: Value = entry("pandas").and_then(|text| serde_json::from_str(text).ok()).unwrap_or_default();
    let list = |key: &str| pandas[key].as_array().into_iter().flatten();
    let index: HashSet<_> = list("index_columns").filter_map(Value::as_str).collect();
    let categories: HashSet<_> = list("columns")
        .filter(|column| column["pandas_type"] == "categorical")
        .filter_map(|column| column["field_name"].as_str().or(column["name"].as_str()))
        .collect();
    for (note, leaf) in notes.iter_mut().zip(leaves) {
        let Some(field) = leaf.path().parts().first().map(String::as_str) else { continue };
        note.is_index = index.contains(field);
        note.is_category = leaf.max_rep_level() == 0 && (note.is_category || categories.contains(field));
    }
    notes
}

fn base64(text: &str) -> Option<Vec<u8>> {
    const DIGITS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let (mut bytes, mut bits, mut count) = (Vec::new(), 0u32, 0);
    for digit in text.trim_end_matches('=').bytes() {
        (bits, count) = (bits << 6 | memchr::memchr(digit, DIGITS)? as u32, count + 6);
        if count >= 8 {
            count -= 8;
            bytes.push((bits >> count) as u8);
        }
    }
    Some(bytes)
}

/// The notes in an Arrow schema message, if it has this many leaves.
fn arrow(message: &[u8], leaves: usize) -> Option<Vec<Note>> {
    // The slots of the tables Message, Schema, Field and Duration, and the code of the last among the types.
    const HEADER: usize = 2;
    const FIELDS: usize = 1;
    const TYPE_CODE: usize = 2;
    const TYPE: usize = 3;
    const DICTIONARY: usize = 4;
    const CHILDREN: usize = 5;
    const UNIT: usize = 0;
    const DURATION: u8 = 18;

    let flat = FlatBuffer(message.strip_prefix(&[0xff; 4]).unwrap_or(message).get(4..)?);
    let schema = flat.follow(flat.slot(flat.follow(0)?, HEADER)?)?;
    let (mut open, mut notes) = (flat.tables(flat.slot(schema, FIELDS)?)?, Vec::new());
    // A sound message has fewer fields than bytes. A damaged one may lead to the same field without end.
    let mut room = message.len();
    while let Some(field) = open.pop() {
        let children = flat.slot(field, CHILDREN).map_or(Some(Vec::new()), |at| flat.tables(at))?;
        room = room.checked_sub(1 + children.len())?;
        if children.is_empty() {
            let mut note = Note { is_category: flat.slot(field, DICTIONARY).is_some(), ..Note::default() };
            if flat.bytes(flat.slot(field, TYPE_CODE)?)? == [DURATION] {
                let unit = flat.slot(flat.follow(flat.slot(field, TYPE)?)?, UNIT);
                let unit = unit.map_or(Some(1), |at| flat.short(at))?;
                note.duration = Some(*[1, 1_000, 1_000_000, 1_000_000_000].get(unit)?);
            }
            notes.push(note);
        }
        open.extend(children);
    }
    // The last leaf was visited first.
    notes.reverse();
    (notes.len() == leaves).then_some(notes)
}

/// A FlatBuffer, whose parts are known by their positions.
struct FlatBuffer<'a>(&'a [u8]);

impl FlatBuffer<'_> {
    fn bytes<const N: usize>(&self, at: usize) -> Option<[u8; N]> {
        self.0.get(at..)?.first_chunk().copied()
    }

    fn short(&self, at: usize) -> Option<usize> {
        self.bytes(at).map(|bytes| u16::from_le_bytes(bytes).into())
    }

    fn follow(&self, at: usize) -> Option<usize> {
        at.checked_add(u32::from_le_bytes(self.bytes(at)?) as usize)
    }

    /// Where a table keeps a value, unless it has the default.
    fn slot(&self, table: usize, slot: usize) -> Option<usize> {
        let back = i32::from_le_bytes(self.bytes(table)?) as isize;
        let (offsets, entry) = (table.checked_add_signed(back.checked_neg()?)?, 4 + 2 * slot);
        let offset = if entry < self.short(offsets)? { self.short(offsets + entry)? } else { 0 };
        (offset > 0).then_some(table + offset)
    }

    fn tables(&self, at: usize) -> Option<Vec<usize>> {
        let start = self.follow(at)?;
        (1..=u32::from_le_bytes(self.bytes(start)?) as usize).map(|n| self.follow(start + 4 * n)).collect()
    }
}
