//! Seeded property tests of the engine against brute force, and its known answers.
//!
//! `SUBSUP_CASES=100 cargo test --test properties` runs a hundred times as many cases.

mod edges;
mod functions;
mod greedy;
mod instance;
mod scale;
mod search;
