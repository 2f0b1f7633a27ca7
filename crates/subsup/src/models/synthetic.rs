//! Seeded instances for the paper's experiments. The paper gives no parameters; these are ours.

use rand::RngExt;
use rand::seq::index::sample;

use super::{Agent, Debate};
use crate::cost::{Coordination, Linear, Sum};
use crate::numeric::{Random, random};
use crate::objective::Coverage;
use crate::{Problem, Result, Sparse};

/// A place in the range of prices, from 0 to 1: three fifths quality, and two fifths chance.
fn dearness(quality: f64, random: &mut Random) -> f64 {
    0.6 * quality + 0.4 * random.random::<f64>()
}

/// A debate among synthetic agents, in the global view, on prompts of 200 tokens.
///
/// An agent's accuracy p is uniform from 0.1 to 0.7, and it is right on ⌊p·questions⌋ questions drawn
/// at random. Its input price runs from 0.1 to 5 on a log scale, higher for better agents, and its
/// output price is 2 to 5 times that. Replies take 100 to 500 tokens; openness is 0.3 to 0.9.
pub fn synthetic_debate(agents: usize, questions: usize, rounds: usize, seed: u64) -> Result<Debate> {
    let mut random = random(seed, 0);
    let agent = |_| {
        let quality: f64 = random.random();
        let input_price = 0.1 * 50_f64.powf(dearness(quality, &mut random));
        let output_price = input_price * random.random_range(2.0..5.0);
        let (reply_tokens, openness) = (random.random_range(100.0..500.0), random.random_range(0.3..0.9));
        let mut correct = vec![false; questions];
        let right = ((0.1 + 0.6 * quality) * questions as f64) as usize;
        sample(&mut random, questions, right).into_iter().for_each(|question| correct[question] = true);
        Agent { openness, ..Agent::new(correct, input_price, output_price, reply_tokens) }
    };
    Debate::new((0..agents).map(agent).collect(), 200.0, rounds)
}

/// Synthetic sensors and targets, scattered over the unit square. The value is the number of targets
/// within reach of a chosen sensor.
///
/// A sensor's radius runs from 0.05 to 0.25 with its quality. Its price runs from 1 to 10, higher for
/// better sensors, and each pair of sensors costs 0.5 to coordinate.
pub fn synthetic_sensors(sensors: usize, targets: usize, seed: u64) -> Result<Problem<'static>> {
    let mut random = random(seed, 0);
    let spots: Vec<[f64; 2]> = (0..targets).map(|_| random.random()).collect();
    let (mut reached, mut prices) = (Vec::new(), Vec::new());
    for _ in 0..sensors {
        let [x, y, quality]: [f64; 3] = random.random();
        let radius = 0.05 + 0.2 * quality;
        let is_near = move |[u, v]: [f64; 2]| (u - x) * (u - x) + (v - y) * (v - y) <= radius * radius;
        reached.push((0..).zip(&spots).filter(move |spot| is_near(*spot.1)).map(|spot| spot.0));
        prices.push(1.0 + 9.0 * dearness(quality, &mut random));
    }
    let cost = Sum::default().plus(Linear::new(prices)?).plus(Coordination::new(0.5)?);
    Problem::new(Coverage::new(Sparse::from_rows(targets, reached)?), cost)
}
