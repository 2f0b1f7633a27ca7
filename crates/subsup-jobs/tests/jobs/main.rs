//! Problem files, the jobs and their results.

mod objectives;
mod place;
mod problem;
mod result;
#[path = "../../../subsup-files/tests/files/support.rs"]
mod support;
mod team;

use std::path::Path;

use proptest::test_runner::Config;
use subsup_files::{Result, Warnings};
use support::*;
use zip::CompressionMethod;
