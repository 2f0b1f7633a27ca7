//! The parts of a table that Spark, Dask, DuckDB or pyarrow has written as a folder.

use std::collections::HashSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::error::listed;
use crate::{Error, Result, Warnings, limits};

/// A folder's name such as `year=2024` gives a column its value. It is `None` for Hive's mark of a missing one.
pub(super) type Partition = Vec<(String, Option<String>)>;

/// The Parquet files in a folder and below it, in natural order: `part-2` comes before `part-10`.
pub(super) fn parts(folder: &Path, warnings: &Warnings) -> Result<Vec<(PathBuf, Partition)>> {
    let (mut parts, mut others, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    let mut open = vec![(folder.to_owned(), Partition::new())];
    while let Some((path, mut partition)) = open.pop() {
        let within = path.strip_prefix(folder).unwrap_or(&path).display().to_string();
        let with_path = |error: std::io::Error| Error::from(error).in_file(path.display());
        if !path.is_dir() {
            if is_part(&path) {
                parts.push((path, partition))
            } else {
                others.push(within)
            }
            continue;
        }
        if !seen.insert(path.canonicalize().map_err(with_path)?) {
            return Err(
                Error::new("a link leads to a folder that has been read already").in_file(path.display())
            );
        }
        if let Some((key, value)) = name_of(&path).split_once('=').filter(|_| path != folder) {
            partition
                .push((unescaped(key), (value != "__HIVE_DEFAULT_PARTITION__").then(|| unescaped(value))));
        }
        let mut entries = Vec::new();
        for entry in path.read_dir().map_err(with_path)? {
            let entry = entry.map_err(with_path)?.path();
            if is_data(&entry)? {
                entries.push(entry);
            }
            if seen.len() + parts.len() + others.len() + open.len() + entries.len() > limits::PARTS {
                return Err(Error::new(format!(
                    "this folder holds more files than the limit of {}",
                    limits::PARTS
                )));
            }
        }
        entries.sort_by_cached_key(|entry| (natural(&name_of(entry)), entry.clone()));
        open.extend(entries.into_iter().rev().map(|entry| (entry, partition.clone())));
    }
    if parts.is_empty() {
        return Err(Error::new("this folder holds no Parquet files; name a file in it"));
    }
    if !others.is_empty() {
        let cause = format!("only Parquet files are read from a folder, and not {}", listed(&others));
        warnings.push(Error::new(cause).in_file(folder.display()));
    }
    Ok(parts)
}

/// Whether a file counts as a part of the folder that it is in. One that is only named as Parquet counts too,
/// so that it is refused and not passed over.
pub(crate) fn is_part(path: &Path) -> bool {
    let mut start = [0; 4];
    ["parquet", "parq", "pq"]
        .iter()
        .any(|known| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(known)))
        || (path.is_file()
            && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && start == *b"PAR1")
}

/// False for markers such as `_SUCCESS` and for checksums. Fails at a sign that the parts are not the table.
fn is_data(entry: &Path) -> Result<bool> {
    let name = name_of(entry);
    let kind = match name.as_str() {
        "_delta_log" => "a Delta Lake",
        ".hoodie" => "a Hudi",
        _ if name.ends_with(".metadata.json") => "an Iceberg",
        "_temporary" if entry.read_dir().is_ok_and(|mut inside| inside.next().is_some()) => {
            return Err(Error::new("the job that writes this folder has not finished, as _temporary shows"));
        }
        _ => return Ok(!name.starts_with(['_', '.']) || (name.contains('=') && entry.is_dir())),
    };
    Err(Error::new(format!(
        "this is {kind} table, whose files may hold deleted rows; export it as plain Parquet"
    )))
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// A key by which runs of digits sort as numbers.
fn natural(name: &str) -> Vec<u8> {
    const DIGITS: usize = 24;
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
    let zeros = |run: &[u8]| if run[0].is_ascii_digit() { DIGITS.saturating_sub(run.len()) } else { 0 };
    runs.flat_map(|run| std::iter::repeat_n(b'0', zeros(run)).chain(run.iter().copied())).collect()
}

/// Undoes escapes such as `%2F`.
fn unescaped(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece
            .split_at_checked(2)
            .and_then(|(hex, rest)| Some((u8::from_str_radix(hex, 16).ok()?, rest)))
        {
            Some((byte, rest)) => bytes.extend([byte].into_iter().chain(rest.bytes())),
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8(bytes).unwrap_or_else(|_| text.to_owned())
}
