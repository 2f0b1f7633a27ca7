//! `place` on 100,000 sites and 1,000,000 points of demand, against a tenth of each at the same density.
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
const REPEATS: usize = 3;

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

/// The seconds for loading alone, and with each method.
fn seconds(count: usize) -> Result<[f64; 3]> {
    let side = (count as f64 / SITES_PER_SQUARE_DEGREE).sqrt();
    let sites = write_points("site,latitude,longitude,floors", count, side)?;
    let demand = write_points("point,latitude,longitude,weight", POINTS_PER_SITE * count, side)?;
    let options = PlaceOptions { radius: Some("5km".parse()?), ..Default::default() };
    let time = |method: Option<Method>| {
        let (seconds, outcome) = fastest(REPEATS, || -> Result<_> {
            let (sites, demand) = (sites.path().into(), Some(demand.path().into()));
            let problem = Region::load(sites, demand, None, &options, &Warnings::default())?.problem.problem;
            Ok(method
                .map(|method| problem.maximize((count / 20) as f64, &Options::new(method)))
                .transpose()?)
        });
        outcome.map(|_| seconds)
    };
    let all @ [load, greedy, auto] = [time(None)?, time(Some(Method::Greedy))?, time(Some(Method::Auto))?];
    println!("{count} sites: loading {load:.3} s, with greedy {greedy:.3} s, with auto {auto:.3} s");
    Ok(all)
}

fn main() -> Result<()> {
    let (tenth, whole) = (seconds(SITES / 10)?, seconds(SITES)?);
    for (at, what) in ["loading", "place by greedy", "place by auto"].into_iter().enumerate() {
        at_most(&format!("{what} over that of a tenth"), whole[at] / tenth[at], 15.0);
    }
    Ok(())
}
