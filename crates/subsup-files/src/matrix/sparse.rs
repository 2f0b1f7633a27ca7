//! The .npz files that `scipy.sparse.save_npz` writes.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{Matrix, Precision, Storage, not_finite, npy};
use crate::error::quoted;
use crate::input::Source;
use crate::memory::{filled, require_memory, reserve};
use crate::{Archive, Error, Links, Result, limits};

const WHAT: &str = "the sparse matrix";

/// A sparse matrix of finite numbers.
#[derive(Debug)]
pub struct SparseMatrix {
    /// The entries of each row, by ascending column. Those that a file repeats are summed, as SciPy does.
    pub entries: Links,
    /// The number of columns.
    pub columns: usize,
    pub(crate) precision: Precision,
}

impl SparseMatrix {
    pub(crate) fn read(source: &Source) -> Result<Self> {
        Self::from_archive(&mut Archive::new(source)?, source.len())
            .map_err(|error| error.in_file(source.name()))
    }

    fn from_archive(archive: &mut Archive, packed: u64) -> Result<Self> {
        let has_coordinates = archive.members().iter().any(|member| member == "coords.npy");
        let mut member = |name: &str| {
            let index = archive.members().iter().position(|member| member.strip_suffix(".npy") == Some(name));
            archive.read(index.ok_or_else(|| damaged(&format!("{name}.npy is missing")))?)
        };
        // The name follows the header's line, as bytes or as UTF-32.
        let format = member("format")?;
        let format = format.rsplit(|&byte| byte == b'\n').next().unwrap_or_default().iter();
        let format: String =
            format.filter(|&&byte| byte != 0).take(20).map(|&byte| char::from(byte)).collect();
        if !["csr", "csc", "coo"].contains(&format.as_str()) {
            return Err(Error::new(format!(
                "the sparse format {} is not read; save it with .tocsr()",
                quoted(&format)
            )));
        }
        let mut array = |name: &str| {
            let source = Source::from_bytes(name, member(name)?)?;
            npy::read(&source).map_err(|error| Error::new(format!("in {name}.npy, {}", error.cause())))
        };
        let data = array("data")?;
        let (precision, values) = (data.precision(), data.into_f64()?);
        let mut indices = |name: &str| whole_numbers(array(name)?, name);
        let (rows, columns) = match indices("shape")?[..] {
            [_, 0] => return Err(Error::new("the array has no columns")),
            [rows, columns] => (rows as usize, columns as usize),
            _ => {
                return Err(Error::new(
                    "the array does not have 2 dimensions; reshape it to rows and columns",
                ));
            }
        };
        // In csc and coo an empty row takes no room, but here it needs an offset.
        limits::check_unpacked(packed, 8 * rows as u64)?;
        let (in_row, in_column) = match format.as_str() {
            "csr" => (expanded(&indices("indptr")?, rows, values.len())?, indices("indices")?),
            "csc" => (indices("indices")?, expanded(&indices("indptr")?, columns, values.len())?),
            _ if has_coordinates => {
                let mut both = indices("coords")?;
                let second = both.split_off(both.len() / 2);
                (both, second)
            }
            _ => (indices("row")?, indices("col")?),
        };
        if in_row.len() != values.len() || in_column.len() != values.len() {
            return Err(damaged("it has another number of values than of positions"));
        }
        if in_row.iter().any(|&row| row as usize >= rows)
            || in_column.iter().any(|&at| at as usize >= columns)
        {
            return Err(damaged(&format!("an entry lies outside its {rows} x {columns} cells")));
        }
        Ok(Self { entries: by_row(&in_row, &in_column, &values, rows)?, columns, precision })
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.entries.offsets.len() - 1
    }

    /// The columns and values that a row stores.
    pub(crate) fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> {
        let Links { offsets, targets, values } = &self.entries;
        (offsets[row]..offsets[row + 1]).map(|at| (targets[at] as usize, values[at]))
    }

    /// The same matrix with its zeros written out.
    pub(crate) fn dense(&self) -> Result<Matrix> {
        fn fill<T: Copy>(sparse: &SparseMatrix, convert: impl Fn(f64) -> T) -> Result<Vec<T>> {
            let (rows, columns) = (sparse.rows(), sparse.columns);
            let what = format!("the {rows} x {columns} matrix with its zeros");
            let mut values = filled(convert(0.0), rows.saturating_mul(columns), &what)?;
            for row in 0..rows {
                sparse.row(row).for_each(|(column, value)| values[row * columns + column] = convert(value));
            }
            Ok(values)
        }
        let storage = match self.precision {
            Precision::Single => Storage::Single(fill(self, |number| number as f32)?),
            Precision::Double => Storage::Double(fill(self, |number| number)?),
        };
        let matrix = Matrix { rows: self.rows(), columns: self.columns, storage };
        matrix.check_finite().map(|()| matrix)
    }

    /// Writes the given rows, which exist, in the format csr.
    pub(crate) fn copy_rows(&self, rows: &[usize], output: &mut dyn Write) -> std::io::Result<()> {
        let (mut ends, mut columns, mut data) = (vec![0], Vec::new(), Vec::new());
        for &row in rows {
            for (column, value) in self.row(row) {
                columns.push(column);
                match self.precision {
                    Precision::Single => data.extend((value as f32).to_le_bytes()),
                    Precision::Double => data.extend(value.to_le_bytes()),
                }
            }
            ends.push(columns.len());
        }
        let integers = |numbers: &[usize]| {
            (
                "<i8",
                format!("({},)", numbers.len()),
                numbers.iter().flat_map(|&it| (it as u64).to_le_bytes()).collect(),
            )
        };
        let floats = if self.precision == Precision::Single { "<f4" } else { "<f8" };
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, (element, shape, bytes)) in [
            ("format.npy", ("|S3", "()".to_owned(), b"csr".to_vec())),
            ("shape.npy", integers(&[rows.len(), self.columns])),
            ("indptr.npy", integers(&ends)),
            ("indices.npy", integers(&columns)),
            ("data.npy", (floats, format!("({},)", columns.len()), data)),
        ] {
            zip.start_file(name, SimpleFileOptions::default())?;
            npy::write_header(element, &shape, &mut zip)?;
            zip.write_all(&bytes)?;
        }
        output.write_all(zip.finish()?.get_ref())
    }
}

fn whole_numbers(array: Matrix, name: &str) -> Result<Vec<u32>> {
    let (numbers, mut whole) = (array.into_f64()?, Vec::new());
    if let Some(number) = numbers.iter().find(|&&number| f64::from(number as u32) != number) {
        return Err(damaged(&format!(
            "{name}.npy holds {number}, which is no whole number from 0 to {}",
            u32::MAX
        )));
    }
    reserve(&mut whole, numbers.len(), WHAT)?;
    whole.extend(numbers.iter().map(|&number| number as u32));
    Ok(whole)
}

/// The row (csr) or column (csc) of each entry, from the offsets at which each of these `lines` starts.
fn expanded(starts: &[u32], lines: usize, entries: usize) -> Result<Vec<u32>> {
    if starts.len() != lines + 1 || starts[0] != 0 || !starts.is_sorted() || starts[lines] as usize != entries
    {
        return Err(damaged("indptr.npy does not agree with its shape and its values"));
    }
    let mut positions = Vec::new();
    reserve(&mut positions, entries, WHAT)?;
    (0..lines).for_each(|line| positions.resize(starts[line + 1] as usize, line as u32));
    Ok(positions)
}

/// Sorts entries by row and column, and sums those in one cell.
fn by_row(in_row: &[u32], in_column: &[u32], values: &[f64], rows: usize) -> Result<Links> {
    require_memory(20 * values.len() as u64 + 16 * rows as u64, WHAT, "use a smaller file")?;
    let mut next = vec![0; rows + 1];
    in_row.iter().for_each(|&row| next[row as usize + 1] += 1);
    (0..rows).for_each(|row| next[row + 1] += next[row]);
    let mut order = vec![0; values.len()];
    for (entry, &row) in in_row.iter().enumerate() {
        order[next[row as usize]] = entry;
        next[row as usize] += 1;
    }
    let (targets, sums) = (Vec::with_capacity(values.len()), Vec::with_capacity(values.len()));
    let (mut links, mut start) = (Links { offsets: Vec::with_capacity(rows + 1), targets, values: sums }, 0);
    links.offsets.push(0);
    for &end in &next[..rows] {
        order[start..end].sort_by_key(|&entry| in_column[entry]);
        for same in order[start..end].chunk_by(|&a, &b| in_column[a] == in_column[b]) {
            links.targets.push(in_column[same[0]]);
            let sum: f64 = same.iter().map(|&entry| values[entry]).sum();
            if !sum.is_finite() {
                return Err(not_finite(in_row[same[0]] as usize, in_column[same[0]] as usize, sum));
            }
            links.values.push(sum);
        }
        links.offsets.push(links.targets.len());
        start = end;
    }
    Ok(links)
}

fn damaged(cause: &str) -> Error {
    Error::new(format!("the sparse matrix is damaged: {cause}"))
}
