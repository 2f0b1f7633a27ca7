//! Seeded property tests of the engine against brute force, and its known answers.
//!
//! The long mode, `SUBSUP_CASES=100 cargo test --release -p subsup --test properties`, runs a hundred
//! times as many cases: over a million.

mod claims;
mod distances;
mod edges;
mod functions;
mod greedy;
mod instance;
mod planes;
mod scale;
mod search;
