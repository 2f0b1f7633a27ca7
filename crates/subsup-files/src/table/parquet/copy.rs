//! Writes chosen rows of a Parquet table as one Parquet file.

use std::collections::BTreeMap;
use std::io::Write;
use std::sync::Arc;

use parquet::basic::{Compression, ConvertedType, Repetition, Type as Physical};
use parquet::data_type::{ByteArrayType, DataType, Int64Type};
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::types::{Type, TypePtr};

use super::ParquetFile;
use super::leaf::{Leaf, with_type};
use crate::input::catch_panic;
use crate::{Error, Result};

impl ParquetFile {
    /// Writes the given rows, which exist, with the same schema and values.
    pub(in crate::table) fn copy_rows(
        self: &Arc<Self>,
        rows: &[usize],
        output: &mut (dyn Write + Send),
    ) -> Result<()> {
        let mut metadata = self.parts[0].metadata().key_value_metadata().cloned();
        if let Some(metadata) = metadata.as_mut().filter(|_| !self.keys.is_empty()) {
            // Arrow's copy of the schema lacks the columns of the keys.
            metadata.retain(|entry| entry.key != "ARROW:schema");
        }
        let properties =
            WriterProperties::builder().set_compression(Compression::SNAPPY).set_key_value_metadata(metadata);
        catch_panic("Parquet", || {
            let schema = self.schema_with_keys().map_err(Error::new)?;
            let mut writer = SerializedFileWriter::new(output, schema, Arc::new(properties.build()))
                .map_err(Error::new)?;
            let mut group = writer.next_row_group().map_err(Error::new)?;
            for (index, descriptor) in self.schema().columns().iter().enumerate() {
                let Some(mut column) = group.next_column().map_err(Error::new)? else { break };
                with_type!(descriptor.physical_type(), T => copy_column(Leaf::<T>::new(self, index), rows, &mut column))?;
                column.close().map_err(Error::new)?;
            }
            for index in 0..self.keys.len() {
                let Some(mut column) = group.next_column().map_err(Error::new)? else { break };
                self.write_key(index, rows, &mut column).map_err(Error::new)?;
                column.close().map_err(Error::new)?;
            }
            group.close().map_err(Error::new)?;
            writer.close().map(drop).map_err(Error::new)
        })
    }

    /// Writes one of the [`keys`](Self::keys) as a column: each row gets the value of the folder that it came from.
    fn write_key(
        &self,
        key: usize,
        rows: &[usize],
        column: &mut SerializedColumnWriter<'_>,
    ) -> Result<(), ParquetError> {
        let ends = self.parts.iter().scan(0, |end, part| {
            *end += part.rows() as usize;
            Some(*end)
        });
        let (ends, (_, is_whole)) = (ends.collect::<Vec<_>>(), &self.keys[key]);
        for &row in rows {
            let text = self.parts[ends.partition_point(|&end| end <= row)].partition[key].1.as_deref();
            let level = [i16::from(text.is_some())];
            if *is_whole {
                let number = text.and_then(|digits| digits.parse().ok());
                column.typed::<Int64Type>().write_batch(number.as_slice(), Some(&level), None)?;
            } else {
                let bytes = text.map(Into::into);
                column.typed::<ByteArrayType>().write_batch(bytes.as_slice(), Some(&level), None)?;
            }
        }
        Ok(())
    }

    fn schema_with_keys(&self) -> Result<TypePtr, ParquetError> {
        let mut fields = self.parts[0].fields().to_vec();
        for (key, is_whole) in &self.keys {
            let field = match is_whole {
                true => Type::primitive_type_builder(key, Physical::INT64),
                false => Type::primitive_type_builder(key, Physical::BYTE_ARRAY)
                    .with_converted_type(ConvertedType::UTF8),
            };
            fields.push(field.with_repetition(Repetition::OPTIONAL).build()?.into());
        }
        Ok(Type::group_type_builder(self.schema().name()).with_fields(fields).build()?.into())
    }
}

fn copy_column<T: DataType>(
    mut leaf: Leaf<T>,
    rows: &[usize],
    column: &mut SerializedColumnWriter<'_>,
) -> Result<()> {
    let mut kept = BTreeMap::from_iter(rows.iter().map(|&row| (row, Default::default())));
    for row in 0..kept.last_key_value().map_or(0, |(last, _)| last + 1) {
        let entry = leaf.next()?;
        if let Some(copy) = kept.get_mut(&row) {
            *copy = (entry.values.to_vec(), entry.definitions.to_vec(), entry.repetitions.to_vec());
        }
    }
    for row in rows {
        let (values, definitions, repetitions) = &kept[row];
        let [definitions, repetitions] =
            [definitions, repetitions].map(|l| (!l.is_empty()).then_some(&l[..]));
        column.typed::<T>().write_batch(values, definitions, repetitions).map_err(Error::new)?;
    }
    Ok(())
}
