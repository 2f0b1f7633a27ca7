//! How much memory is left, asked before each large allocation.

use std::fs;
use std::path::Path;

use crate::{Error, Result};

/// Smaller requests are granted without asking the system.
const SMALL: u64 = 16 << 20;

/// The bytes that this process can still allocate: the least of the machine's available memory and the room
/// under its control group's limit and its own resource limits. `None` where the system does not say.
fn available_memory() -> Option<u64> {
    let machine = field("/proc/meminfo", "MemAvailable:").map(|kib| kib << 10);
    let under = |limit, used| {
        Some(field("/proc/self/limits", limit)?.saturating_sub(field("/proc/self/status", used)? << 10))
    };
    let limits = [under("Max address space", "VmSize:"), under("Max data size", "VmData:")];
    [machine, control_group_room()].into_iter().chain(limits).flatten().min()
}

/// Refuses work that needs more memory than there is, with its size and advice on how to need less.
///
/// The message reads "`what` needs 3.2 GiB of memory, but 900.0 MiB is available; `advice`".
pub fn require_memory(bytes: u64, what: &str, advice: &str) -> Result<()> {
    if bytes < SMALL {
        return Ok(());
    }
    match available_memory() {
        Some(available) if bytes > available.saturating_sub(SMALL) => Err(Error::new(format!(
            "{what} needs {} of memory, but {} is available; {advice}",
            size(bytes),
            size(available.saturating_sub(SMALL)),
        ))),
        _ => Ok(()),
    }
}

/// Makes room for `more` elements, or refuses as [`require_memory`] does.
#[inline]
pub fn reserve<T>(vector: &mut Vec<T>, more: usize, what: &str) -> Result<()> {
    if vector.capacity() - vector.len() >= more { Ok(()) } else { grow(vector, more, what) }
}

/// `vec![value; count]`, or a refusal as from [`require_memory`].
pub(crate) fn filled<T: Clone>(value: T, count: usize, what: &str) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    reserve(&mut vector, count, what)?;
    vector.resize(count, value);
    Ok(vector)
}

#[cold]
fn grow<T>(vector: &mut Vec<T>, more: usize, what: &str) -> Result<()> {
    const ADVICE: &str = "use a smaller file, or a machine with more memory";
    let more = more.max(vector.len() / 2);
    let bytes = (more as u64).saturating_mul(size_of::<T>() as u64);
    let what = if vector.is_empty() { what.to_owned() } else { format!("reading more of {what}") };
    require_memory(bytes, &what, ADVICE)?;
    vector
        .try_reserve_exact(more)
        .map_err(|_| Error::new(format!("{what} needs {} of memory; {ADVICE}", size(bytes))))
}

/// A number of bytes as a person would say it.
pub(crate) fn size(bytes: u64) -> String {
    const UNITS: [&str; 7] = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
    match bytes.max(1).ilog2() as usize / 10 {
        0 => format!("{bytes} bytes"),
        power => format!("{:.1} {}", bytes as f64 / (1u64 << (10 * power)) as f64, UNITS[power]),
    }
}

/// The number that follows `label` at the start of a line.
fn field(path: impl AsRef<Path>, label: &str) -> Option<u64> {
    let text = fs::read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// The least room under the limits of this process's control group and those above it, in version 1 or 2.
fn control_group_room() -> Option<u64> {
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    let room = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, limit, held) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max", "anon "),
            "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss "),
            _ => return None,
        };
        // The kernel evicts cached files when memory is needed, so only anonymous memory is subtracted.
        let folders = Path::new(group).ancestors().map(|group| Path::new(root).join(group));
        folders
            .filter_map(|folder| {
                let held = field(folder.join("memory.stat"), held).unwrap_or(0);
                Some(field(folder.join(limit), "")?.saturating_sub(held))
            })
            .min()
    };
    groups.lines().filter_map(room).min()
}
