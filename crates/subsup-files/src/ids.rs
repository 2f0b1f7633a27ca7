//! Text ids and their dense indices.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::hint::black_box;

use foldhash::fast::RandomState;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::error::quoted;
use crate::memory::{filled, reserve};
use crate::names::{nearest, trim};
use crate::{Error, Location, Result};

/// Ids in order of first appearance, each with its index from 0.
///
/// Ids match after trimming, and whichever way Unicode composes their accents. Case matters.
#[derive(Clone, Debug, Default)]
pub struct Ids {
    names: Texts,
    /// Open addressing, at most half full. A file of links looks up millions of ids at random, so a slot holds
    /// a short id itself and a look-up costs one cache miss, which a batch overlaps with its others.
    slots: Vec<Slot>,
    hasher: RandomState,
    /// Where each id that came through [`add_unique`](Self::add_unique) stood.
    pub(crate) locations: Vec<(u32, Location)>,
    /// Where the ids are listed, once no more may be added.
    origin: Option<String>,
}

/// An id of up to 11 bytes with its length, or the hash of a longer one. All zero in a vacant slot.
type Key = [u32; 3];

/// The last word of a [`Key`] that is a hash.
const LONG: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(16))]
struct Slot {
    key: Key,
    index: u32,
}

impl Ids {
    /// No ids yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The ids `0`, `1` and so on, for rows that have no others.
    pub fn numbered(count: usize) -> Result<Self> {
        let mut ids = Self::new();
        (0..count).try_for_each(|index| ids.intern(&index.to_string()).map(drop))?;
        Ok(ids)
    }

    /// The number of ids.
    pub fn len(&self) -> usize {
        self.names.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The id with this index.
    ///
    /// # Panics
    /// If `index` is not below [`len`](Self::len).
    pub fn name(&self, index: usize) -> &str {
        self.names.get(index)
    }

    /// The ids in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len()).map(|index| self.name(index))
    }

    /// Takes no more ids. From now on a new one is an error, which says that it is not in `origin`.
    pub fn close(&mut self, origin: impl Into<String>) {
        self.origin = Some(origin.into());
        self.locations = Vec::new();
    }

    /// As [`close`](Self::close), but keeps an earlier origin.
    pub fn close_if_open(&mut self, origin: &str) {
        if !self.is_closed() {
            self.close(origin);
        }
    }

    /// Whether new ids are refused.
    pub fn is_closed(&self) -> bool {
        self.origin.is_some()
    }

    /// The index of an id.
    pub fn get(&self, id: &str) -> Option<u32> {
        let id = canonical(id);
        self.probe(self.key(&id), &id).ok()
    }

    /// The index of an id, or an error that suggests the nearest one.
    pub fn require(&self, id: &str) -> Result<u32> {
        self.get(id).ok_or_else(|| self.unknown(trim(id)))
    }

    /// The index of an id, which is added if it is new and the ids are not [closed](Self::close).
    pub fn intern(&mut self, id: &str) -> Result<u32> {
        let id = canonical(id);
        self.intern_keyed(self.key(&id), &id)
    }

    /// Interns trimmed ids and appends their indices, up to the first that fails.
    pub(crate) fn intern_all(&mut self, ids: &Texts, indices: &mut Vec<u32>) -> Result<()> {
        const GROUP: usize = 64;
        let is_ascii = ids.text.is_ascii();
        let (mut keys, mut homes) = ([Key::default(); GROUP], [0; GROUP]);
        for start in (0..ids.len()).step_by(GROUP) {
            let count = GROUP.min(ids.len() - start);
            for offset in 0..count {
                let id = ids.get(start + offset);
                keys[offset] = if is_ascii { self.key(id) } else { self.key(&canonical(id)) };
                homes[offset] = self.home(keys[offset]);
            }
            // These loads do not depend on each other, so the processor fetches their cache lines together.
            black_box(
                homes.iter().filter_map(|&at| self.slots.get(at)).fold(0, |all, slot| all ^ slot.index),
            );
            for (offset, (&key, &home)) in keys.iter().zip(&homes).take(count).enumerate() {
                indices.push(match self.slots.get(home) {
                    Some(slot) if slot.key == key && key[2] != LONG => slot.index,
                    _ if is_ascii => self.intern_keyed(key, ids.get(start + offset))?,
                    _ => self.intern_keyed(key, &canonical(ids.get(start + offset)))?,
                });
            }
        }
        Ok(())
    }

    #[inline]
    fn intern_keyed(&mut self, key: Key, id: &str) -> Result<u32> {
        self.probe(key, id).or_else(|vacant| self.insert(vacant, key, id))
    }

    fn insert(&mut self, mut vacant: usize, key: Key, id: &str) -> Result<u32> {
        if self.origin.is_some() {
            return Err(self.unknown(id));
        }
        let index = u32::try_from(self.len()).ok().filter(|&index| index < u32::MAX);
        let index = index.ok_or_else(|| Error::new(format!("more ids than the limit of {}", u32::MAX)))?;
        if 2 * self.len() >= self.slots.len() {
            self.grow()?;
            vacant = self.vacancy(key);
        }
        self.names.push(id)?;
        self.slots[vacant] = Slot { key, index };
        Ok(index)
    }

    fn grow(&mut self) -> Result<()> {
        let slots = filled(Slot::default(), (2 * self.slots.len()).max(16), "the index of ids")?;
        for slot in std::mem::replace(&mut self.slots, slots).into_iter().filter(|slot| slot.key[2] != 0) {
            let vacant = self.vacancy(slot.key);
            self.slots[vacant] = slot;
        }
        Ok(())
    }

    fn vacancy(&self, key: Key) -> usize {
        let mut at = self.home(key);
        while self.slots[at].key[2] != 0 {
            at = (at + 1) & (self.slots.len() - 1);
        }
        at
    }

    /// The index of an id, or else the vacant slot where it belongs.
    #[inline]
    fn probe(&self, key: Key, id: &str) -> Result<u32, usize> {
        let mut at = self.home(key);
        while let Some(slot) = self.slots.get(at).filter(|slot| slot.key[2] != 0) {
            if slot.key == key && (key[2] != LONG || self.name(slot.index as usize) == id) {
                return Ok(slot.index);
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
        Err(at)
    }

    /// The slot at which probing starts.
    #[inline]
    fn home(&self, [low, high, last]: Key) -> usize {
        let hash = self.hasher.hash_one((u64::from(low) | u64::from(high) << 32, last));
        hash as usize & self.slots.len().wrapping_sub(1)
    }

    #[inline(always)]
    fn key(&self, id: &str) -> Key {
        let (bytes, len) = (id.as_bytes(), id.len());
        let word = |at: usize| u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]]);
        // Words that overlap cover every byte, and with the length they tell any two ids apart.
        let length = len as u32 + 1;
        match len {
            0 => [0, 0, length],
            1..4 => [u32::from_le_bytes([bytes[0], bytes[len / 2], bytes[len - 1], 0]), 0, length],
            4..=8 => [word(0), word(len - 4), length],
            9..12 => [word(0), word(4), word(len - 4) & !0xff | length],
            _ => {
                let hash = self.hasher.hash_one(bytes);
                [hash as u32, (hash >> 32) as u32, LONG]
            }
        }
    }

    #[cold]
    fn unknown(&self, id: &str) -> Error {
        const COMPARED: usize = 20_000;
        // A spreadsheet turns 007 into 7, and pandas 7 into 7.0.
        let same_number = id.parse::<f64>().ok().and_then(|n| self.iter().find(|name| name.parse() == Ok(n)));
        let similar = same_number.or_else(|| nearest(id, self.iter().take(COMPARED)));
        let similar = similar.map(|name| format!(" (did you mean {}?)", quoted(name))).unwrap_or_default();
        let origin =
            self.origin.as_ref().map(|origin| format!(": it is not in {origin}")).unwrap_or_default();
        Error::new(format!("unknown id {}{origin}{similar}", quoted(id)))
    }
}

/// An id as it is stored and compared.
#[inline]
pub fn canonical(id: &str) -> Cow<'_, str> {
    let id = trim(id);
    if id.is_ascii() || is_nfc(id) { id.into() } else { id.nfc().collect::<String>().into() }
}

/// Many short texts in one allocation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Texts {
    text: String,
    ends: Vec<usize>,
}

impl Texts {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &str {
        &self.text[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    #[inline]
    pub(crate) fn push(&mut self, text: &str) -> Result<()> {
        reserve(&mut self.ends, 1, "the ids")?;
        self.text
            .try_reserve(text.len())
            .map_err(|_| Error::new("the ids need more memory than there is"))?;
        self.text.push_str(text);
        self.ends.push(self.text.len());
        Ok(())
    }

    pub(crate) fn bytes(&self) -> usize {
        self.text.len()
    }

    pub(crate) fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
    }
}
