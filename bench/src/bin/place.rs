//! `place` on 100,000 sites and 1,000,000 points of demand, against a tenth of each at the same density,
//! and with a spacing against none.
//!
//! The files are synthetic: uniform points in no order, in a band on the equator that crosses the date line.
//! A site reaches about 80 points, and the budget buys one site in twenty. The time runs from opening the
//! files to the answer, by greedy and by the default method.

use std::error::Error;
use std::io::{BufWriter, Write};

use rand::RngExt;
use subsup::{Method, Options};
use subsup_bench::{at_most, fastest, random};
use subsup_files::Warnings;
use subsup_jobs::place::{PlaceOptions, Region};
use tempfile::NamedTempFile;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const SITES: usize = 100_000;
const POINTS_PER_SITE: usize = 10;
const SITES_PER_SQUARE_DEGREE: f64 = 1250.0;
const REPEATS: usize = 2;
/// One that hardly binds, one that does, and one under which each site conflicts with thousands.
const SPACINGS: [&str; 3] = ["5km", "11km", "100km"];

/// `count` rows in a square of `side` degrees, each with a number from 1 to 9 in the last column.
fn write_points(header: &str, count: usize, side: f64) -> Result<NamedTempFile> {
    let (file, mut random) = (NamedTempFile::new()?, random(count as u64));
    let mut output = BufWriter::new(file.reopen()?);
    writeln!(output, "{header}")?;
    for id in 0..count {
        let [latitude, east] = [(); 2].map(|()| side * random.random_range(-0.5..0.5));
        let longitude = east - 180f64.copysign(east);
        writeln!(output, "p{id},{latitude:.6},{longitude:.6},{}", random.random_range(1..10))?;
    }
    output.flush()?;
    Ok(file)
}

/// The tables of `count` sites and of their demand.
fn files(count: usize) -> Result<[NamedTempFile; 2]> {
    let side = (count as f64 / SITES_PER_SQUARE_DEGREE).sqrt();
    let sites = write_points("site,latitude,longitude,floors", count, side)?;
    Ok([sites, write_points("point,latitude,longitude,weight", POINTS_PER_SITE * count, side)?])
}

/// The seconds for loading alone, and with each method.
fn seconds([sites, demand]: &[NamedTempFile; 2], spacing: Option<&str>, repeats: usize) -> Result<[f64; 3]> {
    let (radius, length) = (Some("5km".parse()?), spacing.map(str::parse).transpose()?);
    let options = PlaceOptions { radius, spacing: length, ..Default::default() };
    let time = |method: Option<Method>| {
        let (seconds, outcome) = fastest(repeats, || -> Result<_> {
            let (sites, demand) = (sites.path().into(), Some(demand.path().into()));
            let problem = Region::load(sites, demand, None, &options, &Warnings::default())?.problem.problem;
            let budget = (problem.items() / 20) as f64;
            Ok(method.map(|method| problem.maximize(budget, &Options::new(method))).transpose()?)
        });
        outcome.map(|solution| (seconds, solution.and_then(|solution| solution.gap).unwrap_or(f64::NAN)))
    };
    let [(load, _), (greedy, _), (auto, gap)] =
        [time(None)?, time(Some(Method::Greedy))?, time(Some(Method::Auto))?];
    println!(
        "loading {load:.3} s, with greedy {greedy:.3} s, with auto {auto:.3} s and a gap of {:.1}%",
        100.0 * gap
    );
    Ok([load, greedy, auto])
}

fn main() -> Result<()> {
    let (few, all) = (files(SITES / 10)?, files(SITES)?);
    let (tenth, whole) = (seconds(&few, None, REPEATS)?, seconds(&all, None, REPEATS)?);
    let runs = ["loading", "place by greedy", "place by auto"];
    for (at, what) in runs.into_iter().enumerate() {
        at_most(&format!("{what} over that of a tenth"), whole[at] / tenth[at], 15.0);
    }
    for spacing in SPACINGS {
        let spaced = seconds(&all, Some(spacing), 1)?;
        for (at, what) in runs.into_iter().enumerate().skip(1) {
            at_most(&format!("{what} with a spacing of {spacing}, over none"), spaced[at] / whole[at], 3.0);
        }
    }
    Ok(())
}
