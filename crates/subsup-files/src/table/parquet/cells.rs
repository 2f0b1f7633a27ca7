//! From Parquet's physical values and logical types to cells.

use std::fmt::Write;

use chrono::DateTime;
use parquet::basic::{ConvertedType, LogicalType, Repetition, TimeUnit};
use parquet::data_type::{ByteArray, DataType, FixedLenByteArray, Int96};
use parquet::schema::types::{ColumnDescriptor, Type};

use super::leaf::{Entry, Leaf};
use crate::table::record::{Cell, Record};
use crate::{Result, limits};

/// A column that gives one cell for each row.
pub(super) trait Cells: Send {
    fn push_next(&mut self, record: &mut Record) -> Result<()>;
}

/// What a column's physical values stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    Plain,
    Unsigned,
    Half,
    Uuid,
    Date,
    /// With this many digits after the point.
    Decimal(i32),
    /// With this many units in a second.
    Time(i64),
    Timestamp(i64),
    UtcTimestamp(i64),
    Duration(i64),
}

impl Meaning {
    fn of(column: &ColumnDescriptor, duration: Option<i64>) -> Self {
        use ConvertedType as Old;
        let in_second = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => 1_000,
            TimeUnit::MICROS => 1_000_000,
            TimeUnit::NANOS => 1_000_000_000,
        };
        match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Float16), _) => Self::Half,
            (Some(LogicalType::Uuid), _) => Self::Uuid,
            (Some(LogicalType::Time(time)), _) => Self::Time(in_second(&time.unit)),
            (Some(LogicalType::Timestamp(time)), _) if time.is_adjusted_to_u_t_c => {
                Self::UtcTimestamp(in_second(&time.unit))
            }
            (Some(LogicalType::Timestamp(time)), _) => Self::Timestamp(in_second(&time.unit)),
            (_, Old::TIMESTAMP_MILLIS) => Self::UtcTimestamp(1_000),
            (_, Old::TIMESTAMP_MICROS) => Self::UtcTimestamp(1_000_000),
            (_, Old::DATE) => Self::Date,
            (_, Old::DECIMAL) => Self::Decimal(column.type_scale().clamp(0, 100)),
            (_, Old::UINT_32 | Old::UINT_64) => Self::Unsigned,
            _ => duration.map_or(Self::Plain, Self::Duration),
        }
    }
}

/// Adds the [`lists`](LeafCells::lists) of each leaf below `field`, whose parent has this level and these lists.
pub(super) fn list_levels(field: &Type, level: i16, lists: &[i16], leaves: &mut Vec<Vec<i16>>) {
    let repetition = field.get_basic_info().repetition();
    let level = level + i16::from(repetition != Repetition::REQUIRED);
    let lists: Vec<_> =
        lists.iter().copied().chain((repetition == Repetition::REPEATED).then_some(level)).collect();
    match field.is_group() {
        true => field.get_fields().iter().for_each(|child| list_levels(child, level, &lists, leaves)),
        false => leaves.push(lists),
    }
}

pub(super) struct LeafCells<T: DataType> {
    leaf: Leaf<T>,
    meaning: Meaning,
    present: i16,
    /// For each list that a value lies within, from the outermost: the definition level from which it has an entry,
    /// if only a missing one. One level lower the list is empty, and below that it is missing.
    lists: Vec<i16>,
    scratch: Record,
}

impl<T: DataType> LeafCells<T> {
    pub(super) fn new(
        leaf: Leaf<T>,
        column: &ColumnDescriptor,
        duration: Option<i64>,
        lists: Vec<i16>,
    ) -> Self {
        Self {
            leaf,
            meaning: Meaning::of(column, duration),
            present: column.max_def_level(),
            lists,
            scratch: Record::default(),
        }
    }
}

impl<T: DataType<T: Value>> Cells for LeafCells<T> {
    fn push_next(&mut self, record: &mut Record) -> Result<()> {
        let Entry { values, definitions, repetitions } = self.leaf.next()?;
        let (meaning, scratch) = (self.meaning, &mut self.scratch);
        if self.lists.is_empty() {
            let cell = values.first().map_or(Cell::Empty, |value| value.cell(meaning, record));
            record.cells.push(cell);
            return Ok(());
        }
        if matches!(*definitions, [level] if level < self.lists[0] - 1) {
            record.cells.push(Cell::Empty);
            return Ok(());
        }
        if self.lists.len() == 1 && values.len() == definitions.len() && values[0].float(meaning).is_some() {
            record.push_list(values.iter().map(|value| value.float(meaning).unwrap_or(f64::NAN)));
            return Ok(());
        }

        let (mut json, mut values, mut open) = (String::new(), values.iter(), 0usize);
        for (index, (&definition, &repetition)) in definitions.iter().zip(repetitions).enumerate() {
            let continued = open.min(repetition as usize);
            json.extend(std::iter::repeat_n(']', open - continued).chain((index > 0).then_some(',')));
            open = self.lists.iter().filter(|&&level| definition >= level - 1).count().max(continued);
            json.extend(std::iter::repeat_n('[', open - continued));
            scratch.clear();
            let value = if definition == self.present { values.next() } else { None };
            let cell = value.map_or(Cell::Empty, |value| value.cell(meaning, scratch));
            scratch.cells.push(cell);
            if self.lists[..open].last().is_none_or(|&level| definition >= level) {
                json.push_str(&scratch.json(0));
            }
            if json.len() > limits::LINE_BYTES {
                return Err(limits::line_too_long());
            }
        }
        json.extend(std::iter::repeat_n(']', open));
        record.push_json(&json);
        Ok(())
    }
}

/// A physical value.
pub(super) trait Value {
    /// As a cell, whose text goes into `record`.
    fn cell(&self, meaning: Meaning, record: &mut Record) -> Cell;

    /// As an entry of an embedding, if the column holds floating-point numbers.
    fn float(&self, _: Meaning) -> Option<f64> {
        None
    }
}

impl Value for bool {
    fn cell(&self, _: Meaning, _: &mut Record) -> Cell {
        Cell::Boolean(*self)
    }
}

impl Value for f32 {
    fn cell(&self, _: Meaning, _: &mut Record) -> Cell {
        Cell::Single(*self)
    }

    fn float(&self, _: Meaning) -> Option<f64> {
        Some((*self).into())
    }
}

impl Value for f64 {
    fn cell(&self, _: Meaning, _: &mut Record) -> Cell {
        Cell::Double(*self)
    }

    fn float(&self, _: Meaning) -> Option<f64> {
        Some(*self)
    }
}

impl Value for i32 {
    fn cell(&self, meaning: Meaning, record: &mut Record) -> Cell {
        let wide = if meaning == Meaning::Unsigned { i64::from(*self as u32) } else { i64::from(*self) };
        wide.cell(meaning, record)
    }
}

impl Value for i64 {
    fn cell(&self, meaning: Meaning, record: &mut Record) -> Cell {
        let moment = |in_second: i64| {
            let nanoseconds = self.rem_euclid(in_second) * (1_000_000_000 / in_second);
            DateTime::from_timestamp(self.div_euclid(in_second), nanoseconds as u32)
                .map(|utc| utc.naive_utc())
        };
        let text = match meaning {
            Meaning::Decimal(scale) => return decimal((*self).into(), scale, record),
            Meaning::Unsigned if *self < 0 => return decimal((*self as u64).into(), 0, record),
            Meaning::Date => DateTime::from_timestamp(self.saturating_mul(86_400), 0)
                .map(|utc| utc.date_naive().to_string()),
            Meaning::Time(in_second) => moment(in_second).map(|moment| moment.time().to_string()),
            Meaning::Timestamp(in_second) => moment(in_second).map(|moment| moment.to_string()),
            Meaning::UtcTimestamp(in_second) => moment(in_second).map(|moment| format!("{moment}Z")),
            Meaning::Duration(in_second) => Some(duration(*self, in_second)),
            _ => None,
        };
        text.map_or(Cell::Integer(*self), |text| Cell::Text(record.store(&text)))
    }
}

impl Value for Int96 {
    fn cell(&self, _: Meaning, record: &mut Record) -> Cell {
        self.to_micros().cell(Meaning::Timestamp(1_000_000), record)
    }
}

impl Value for ByteArray {
    fn cell(&self, meaning: Meaning, record: &mut Record) -> Cell {
        let bytes = self.data();
        if let Some(number) = self.float(meaning) {
            return Cell::Single(number as f32);
        }
        match (meaning, str::from_utf8(bytes)) {
            (Meaning::Decimal(scale), _) if (1..=16).contains(&bytes.len()) => {
                let sign = i128::from(bytes[0] as i8 >> 7);
                decimal(bytes.iter().fold(sign, |whole, &byte| whole << 8 | i128::from(byte)), scale, record)
            }
            (Meaning::Plain, Ok(text)) => Cell::Text(record.store(text)),
            _ => {
                let mut hex = String::from(if meaning == Meaning::Uuid { "" } else { "0x" });
                for (index, byte) in bytes.iter().enumerate() {
                    let dash =
                        if meaning == Meaning::Uuid && [4, 6, 8, 10].contains(&index) { "-" } else { "" };
                    let _ = write!(hex, "{dash}{byte:02x}");
                }
                Cell::Text(record.store(&hex))
            }
        }
    }

    fn float(&self, meaning: Meaning) -> Option<f64> {
        let bytes = self.data().try_into().ok().filter(|_| meaning == Meaning::Half)?;
        Some(half::f16::from_le_bytes(bytes).into())
    }
}

impl Value for FixedLenByteArray {
    fn cell(&self, meaning: Meaning, record: &mut Record) -> Cell {
        ByteArray::cell(self, meaning, record)
    }

    fn float(&self, meaning: Meaning) -> Option<f64> {
        ByteArray::float(self, meaning)
    }
}

/// A duration as pandas' `isoformat` writes it, such as `P1DT2H0M0.5S`. Only the days can be negative.
fn duration(units: i64, in_second: i64) -> String {
    let (seconds, nanoseconds) =
        (units.div_euclid(in_second), units.rem_euclid(in_second) * (1_000_000_000 / in_second));
    let (days, rest) = (seconds.div_euclid(86_400), seconds.rem_euclid(86_400));
    let fraction = format!(".{nanoseconds:09}");
    let fraction = fraction.trim_end_matches(['0', '.']);
    format!("P{days}DT{}H{}M{}{fraction}S", rest / 3600, rest / 60 % 60, rest % 60)
}

/// A decimal with all its digits.
fn decimal(unscaled: i128, scale: i32, record: &mut Record) -> Cell {
    let scale = scale as usize;
    let digits = format!("{:0width$}", unscaled.unsigned_abs(), width = scale + 1);
    let (whole, fraction) = digits.split_at(digits.len() - scale);
    let (sign, point) = (if unscaled < 0 { "-" } else { "" }, if scale > 0 { "." } else { "" });
    Cell::Json(record.store(&format!("{sign}{whole}{point}{fraction}")))
}
