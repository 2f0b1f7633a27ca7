//! Damaged files are read or refused, without a panic, a hang or a large allocation.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use proptest::prelude::*;
use proptest::sample::Index;

use super::*;

thread_local! {
    static LARGEST: Cell<usize> = const { Cell::new(0) };
}

struct Watched;

#[allow(unsafe_code)]
// SAFETY: every call is passed on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        LARGEST.set(LARGEST.get().max(layout.size()));
        // SAFETY: the caller keeps the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Watched = Watched;

/// Reads every cell in every way.
fn survives(bytes: Vec<u8>) {
    LARGEST.set(0);
    let read = || {
        let mut table = table(&bytes, &["site", "price"])?;
        table.numeric_columns()?;
        let columns = table.columns();
        while let Some(row) = table.next_row()? {
            for &column in &columns {
                let _ = (row.id(column), row.boolean(column), row.numbers(column, &mut Vec::new()));
            }
        }
        Result::<()>::Ok(())
    };
    if let Err(error) = read() {
        assert!(error.file().is_some_and(|file| file.starts_with("t.csv")), "{error}");
    }
    assert!(LARGEST.get() < 64 << 20, "{} bytes allocated at once", LARGEST.get());
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn text(edits in edits()) {
        let typed = "sep=;\nTitle\n\n\"site\";price\r\n\"a\"\"\nb\";1.250 €\nc;\"[1, 2]\"\né;3,5\nTotal;1.253,5";
        let json = "{\"site\": \"é\\n\", \"price\": NaN, \"v\": [1, -Infinity]}\n{\"site\": {\"a\": true}}\n";
        let wide = CLEAN.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let (records, lists) = ("[{\"site\": \"é\\\"]\", \"v\": [NaN]},\n {\"price\": 2}]", "[[1, 2], [3, 4]]");
        for sound in [CLEAN.into(), records.into(), lists.into(), typed.into(), json.into(), "# x y\n1  2\n\"3\" 4".into(), wide, gzip(CLEAN)] {
            survives(damaged(sound, &edits));
        }
    }

    #[test]
    fn arrays(edits in edits()) {
        for name in ["fortran.npy", "one.npz", "csr.npz"] {
            survives(damaged(stored(name), &edits));
        }
    }

    #[test]
    fn parquet(edits in edits()) {
        for name in ["types.parquet", "delta.parquet", "gzip.parquet", "polars.parquet", "brotli.parquet", "nested.parquet"] {
            survives(damaged(stored(name), &edits));
        }
    }

    /// The damage is inside a member, since the zip file's checksums would catch it outside.
    #[test]
    fn zip_members(edits in edits(), hit in any::<Index>()) {
        for (file, parts) in [
            ("pandas.xlsx", &["sheet1.xml", "workbook.xml", "styles.xml", "Strings.xml", ".rels"][..]),
            ("pandas.ods", &["content.xml"]),
            ("csr.npz", &["indptr.npy", "indices.npy", "data.npy", "format.npy"]),
            ("coo.npz", &["row.npy", "col.npy"]),
        ] {
            survives(rezipped(file, |name, part| if name.ends_with(hit.get(parts)) { damaged(part, &edits) } else { part }));
        }
    }
}
