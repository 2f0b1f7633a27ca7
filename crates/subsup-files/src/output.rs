//! Files that are written whole or not at all, and never over an input.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use same_file::{Handle, is_same_file};
use tempfile::NamedTempFile;

use crate::table::is_part;
use crate::{Error, Result};

/// Checks, before long work, that [`write_file`] can write `path`, and that it is none of `inputs` under any
/// name or link. Nothing is left behind.
///
/// A file in `inputs` need not exist, so other outputs can be listed there too.
pub fn check_output<P: AsRef<Path>>(
    path: impl AsRef<Path>,
    inputs: impl IntoIterator<Item = P>,
) -> Result<()> {
    let path = path.as_ref();
    let check = || {
        let Some(target) = target(path)? else { return Ok(()) };
        for input in inputs {
            if is_same(&target, input.as_ref()) {
                let input = input.as_ref().display();
                let cause = format!("this would overwrite {input}, which is an input or another output");
                return Err(Error::new(cause));
            }
        }
        draft(&target).map(drop)
    };
    check().map_err(|error| error.in_file(path.display()))
}

/// Writes a file whole or not at all: the content goes to a draft beside it, which then takes its place.
///
/// A symbolic link is followed, and an existing file keeps its permissions. A device or pipe is written directly.
pub fn write_file(
    path: impl AsRef<Path>,
    content: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
) -> Result<()> {
    let path = path.as_ref();
    let fill = |file: &File| {
        let mut writer = BufWriter::new(file);
        content(&mut writer)?;
        writer.flush()
    };
    let write = || {
        let Some(target) = target(path)? else {
            return Ok(fill(&OpenOptions::new().append(true).open(path)?)?);
        };
        let draft = draft(&target)?;
        fill(draft.as_file())?;
        draft.as_file().sync_all()?;
        draft.persist(&target).map_err(|error| error.error)?;
        Ok(())
    };
    write().map_err(|error: Error| error.in_file(path.display()))
}

/// The regular file that `path` leads to, which need not exist yet; `None` for a device or pipe.
fn target(path: &Path) -> Result<Option<PathBuf>> {
    const MOST_LINKS: usize = 40;
    let ends_in_separator = path.to_string_lossy().ends_with(std::path::is_separator);
    match path.metadata() {
        Ok(metadata) if metadata.is_dir() => return Err(Error::new("this is a folder; name a file in it")),
        Ok(metadata) if !metadata.is_file() || path == Path::new("/dev/stdout") => return Ok(None),
        Ok(metadata) if metadata.permissions().readonly() => return Err(Error::new("the file is read-only")),
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error.into()),
        _ if ends_in_separator => return Err(Error::new("this names a folder; name a file")),
        _ => {}
    }
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(next) = fs::read_link(&path) else { break };
        path = folder(&path).join(next);
    }
    let name = path.file_name().ok_or_else(|| Error::new("this is not the name of a file"))?;
    let missing = |_| Error::new(format!("the folder {} does not exist", folder(&path).display()));
    Ok(Some(folder(&path).canonicalize().map_err(missing)?.join(name)))
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn is_same(output: &Path, input: &Path) -> bool {
    if input == Path::new("-") {
        return Handle::stdin().is_ok_and(|stdin| Handle::from_path(output).is_ok_and(|file| file == stdin));
    }
    if input.is_dir() {
        return input.canonicalize().is_ok_and(|folder| output.starts_with(folder)) && is_part(output);
    }
    // Opening a named pipe to compare it would wait for a writer.
    match input.is_file() {
        true => is_same_file(output, input).unwrap_or(false),
        false => target(input).is_ok_and(|input| input.as_deref() == Some(output)),
    }
}

fn draft(target: &Path) -> Result<NamedTempFile> {
    // Opened as any new file is, so that it has the usual permissions and not a temporary file's.
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let draft = tempfile::Builder::new()
        .prefix(".subsup-")
        .make_in(folder(target), create)
        .map_err(|error| Error::new(format!("cannot write in this folder: {}", error.kind())))?;
    if let Ok(existing) = target.metadata() {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    Ok(draft)
}
