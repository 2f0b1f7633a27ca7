//! Seeded property tests of the engine against brute force, and its known answers.
//!
//! The long mode, `SUBSUP_CASES=160 cargo test -p subsup --test properties -- claims:: planes::`, runs 160
//! times as many cases: over a million.

mod claims;
mod distances;
mod edges;
mod functions;
mod greedy;
mod instance;
mod limits;
mod panel;
mod planes;
mod scale;
mod search;
