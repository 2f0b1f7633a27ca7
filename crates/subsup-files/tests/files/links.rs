//! Ids, links and pairs.

use std::collections::HashMap;

use proptest::prelude::*;
use subsup_files::{LinkColumns, Links, read_links, read_pairs};

use super::*;

fn known(names: &[&str]) -> Ids {
    let mut ids = Ids::new();
    for name in names {
        ids.intern(name).unwrap();
    }
    ids.close("items.csv");
    ids
}

fn links(text: &str, items: &mut Ids, targets: Option<&mut Ids>) -> Result<Links> {
    let mut table = table(text, &["item", "target"])?;
    let (item, target, value) = (table.column("item")?, table.column("target")?, table.find(&["value"])?);
    read_links(&mut table, LinkColumns { item, target, value }, items, targets)
}

fn pairs(rows: &str) -> Result<Vec<(u32, u32, f64)>> {
    let mut table = table(format!("a,b,cost\n{rows}"), &["a", "b", "cost"])?;
    let columns = ["a", "b", "cost"].map(|name| table.column(name).unwrap());
    read_pairs(&mut table, columns, &known(&["x", "y", "z"]))
}

#[test]
fn a_repeated_link_counts_once() {
    let read =
        links("item,target\nc,t\na,u\nc,u\nc, t\n", &mut known(&["a", "b", "c"]), Some(&mut Ids::new()));
    let Links { offsets, targets, values, .. } = read.unwrap();
    assert_eq!((offsets, targets, values), (vec![0, 1, 1, 3], vec![1, 0, 1], vec![]));
}

#[test]
fn a_graph_has_one_set_of_ids() {
    let mut nodes = Ids::new();
    let read = links("item,target\na,b\nb,c\n", &mut nodes, None).unwrap();
    assert_eq!(
        (nodes.iter().collect(), read.offsets, read.targets),
        (vec!["a", "b", "c"], vec![0, 1, 2, 2], vec![1, 2])
    );
}

#[test]
fn links_that_are_refused() {
    let read = |text| links(text, &mut known(&["007", "b"]), Some(&mut known(&["t", "u"])));
    assert_refused(
        read("item,target\nb,t\nb,u\n7,t\n"),
        &["line 4, column \"item\"", "items.csv", "mean \"007\""],
    );
    assert_refused(read("item,target\nb,t\nb,w\n"), &["line 3, column \"target\"", "unknown id \"w\""]);
    assert_refused(read("item,target,value\nb,t,1\nb,u,2\nb,t,3\n"), &["line 4", "value 3, but 1 on line 2"]);
}

#[test]
fn a_long_file_is_read_on_two_threads_with_its_lines_right() {
    let rows: String = (0..50_000).map(|link| format!("i{},t{link}\n", link % 3)).collect();
    let read = |last: &str| {
        links(&format!("item,target\n{rows}{last}"), &mut known(&["i0", "i1", "i2"]), Some(&mut Ids::new()))
    };
    let expected: Vec<u32> = (0..3).flat_map(|item| (item..50_000).step_by(3)).collect();
    assert!(read("i0,t0").unwrap().targets == expected);
    assert_refused(read("i0,"), &["line 50002", "empty"]);
    assert_refused(read(&format!("i3,t0\n{rows}{rows}")), &["line 50002", "unknown id"]);
}

#[test]
fn pairs_count_once_either_way_round() {
    assert_eq!(pairs("z,x,2\ny,x,1\nx,z,2\ny,y,0\n").unwrap(), [(0, 1, 1.0), (0, 2, 2.0)]);
    assert_refused(pairs("x,y,1\nx,z,1\ny,x,2\n"), &["line 4, column \"cost\"", "costs 2, but 1 on line 2"]);
    assert_refused(pairs("x,x,1\n"), &["line 2", "itself"]);
    assert_refused(pairs("x,w,1\n"), &["line 2, column \"b\"", "unknown id"]);
}

#[test]
fn ids_that_differ_in_one_byte_are_distinct_at_every_length() {
    let mut ids = Ids::new();
    for length in 1..30 {
        let changed = (0..length).map(|at| format!("{}b{}", "a".repeat(at), "a".repeat(length - at - 1)));
        for name in changed.chain(["a".repeat(length)]) {
            let next = ids.len() as u32;
            assert_eq!((ids.intern(&name).unwrap(), ids.get(&name)), (next, Some(next)), "{name}");
        }
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn links_agree_with_a_hash_map(rows in prop::collection::vec(("[ab]{1,2}", "[xy]{1,2}(-a-long-name)?", 0..12u8), 0..25)) {
        let value = |draw: u8| f64::from(draw / 11);
        let text: String = rows.iter().map(|(item, target, draw)| format!("{item},{target},{}\n", value(*draw))).collect();
        let mut model = HashMap::new();
        let agrees = rows.iter().all(|(i, t, draw)| *model.entry((&i[..], &t[..])).or_insert(value(*draw)) == value(*draw));

        let (mut items, mut targets) = (Ids::new(), Ids::new());
        let read = links(&format!("item,target,value\n{text}"), &mut items, Some(&mut targets));
        prop_assert_eq!(read.is_ok(), agrees);
        if let Ok(read) = read {
            for (item, range) in items.iter().zip(read.offsets.windows(2)) {
                for link in range[0]..range[1] {
                    let key = (item, targets.name(read.targets[link] as usize));
                    prop_assert_eq!(model.remove(&key), Some(read.values[link]));
                }
            }
            prop_assert!(model.is_empty());
        }
    }
}
