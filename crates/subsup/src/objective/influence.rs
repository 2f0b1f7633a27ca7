use std::sync::atomic::{AtomicUsize, Ordering};

use rand::RngExt;
use rayon::prelude::*;

use super::forward::forward_objective;
use super::grid::Grid;
use super::{Coverage, Mixture};
use crate::Sparse;
use crate::data::Rows;
use crate::error::{Error, Result};
use crate::numeric::random;

/// Samples drawn from one stream of the seed, whichever thread draws them.
const BATCH: usize = 1024;

/// The most nodes in all samples together. Each takes 12 bytes while the objective is built.
const MOST_LINKS: usize = 1 << 27;

/// The probability that an active node activates a neighbour.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Activation {
    /// The same on every edge.
    Uniform(f64),
    /// The value of the edge; 1 in a graph without values.
    EdgeValues,
    /// One over the number of edges into the neighbour: the weighted cascade.
    InDegree,
}

/// The expected number of nodes that an independent cascade from the chosen nodes reaches, themselves
/// included, as estimated from a sample of reverse reachable sets (Borgs and others, 2014).
///
/// Each sample is the set of nodes whose cascade would reach one root, in one draw of the edges.
/// Values and bounds hold for the sample. The value of a set chosen on it runs high, so
/// score that set again with another seed.
///
/// ```
/// use subsup::objective::{Activation, Influence, Objective};
///
/// let chain = subsup::Sparse::from_rows(3, [vec![1], vec![2], vec![]])?;
/// let spread = Influence::new(&chain, Activation::Uniform(0.5), 30_000, 0)?;
/// assert!((spread.value(&[0]) - 1.75).abs() < 0.03);
/// # Ok::<(), subsup::Error>(())
/// ```
#[derive(Clone)]
pub struct Influence {
    coverage: Mixture<'static>,
    samples: usize,
}

impl Influence {
    /// A number of samples that suits graphs of up to some ten thousand nodes.
    pub const DEFAULT_SAMPLES: usize = 200_000;

    /// Draws the samples. Row i of `graph` holds the edges out of node i; for an undirected graph, give
    /// each edge both ways.
    pub fn new(graph: &Sparse<'_>, activation: Activation, samples: usize, seed: u64) -> Result<Self> {
        let nodes = graph.rows();
        if graph.columns() != nodes {
            let cause = format!(
                "it must have a row and a column for each node, and is {nodes} x {}",
                graph.columns()
            );
            return Err(Error::invalid("graph", cause));
        }
        match activation {
            Activation::Uniform(chance) if !(0.0..=1.0).contains(&chance) => {
                return Err(Error::invalid("probability", format!("{chance} is not between 0 and 1")));
            }
            Activation::EdgeValues => Grid::Sparse(graph.clone()).check_probabilities("graph")?,
            _ => {}
        }
        if !(1..=MOST_LINKS).contains(&samples) {
            return Err(Error::invalid("samples", format!("{samples} is not between 1 and {MOST_LINKS}")));
        }
        let (incoming, drawn) = (graph.transposed(), if nodes == 0 { 0 } else { samples });
        let sampler =
            Sampler { incoming: incoming.view(), nodes, activation, samples, seed, links: 0.into() };
        let batches = (0..drawn.div_ceil(BATCH)).into_par_iter();
        let batches: Option<Vec<_>> =
            batches.map_init(|| vec![false; nodes], |marks, batch| sampler.draw(batch, marks)).collect();
        let batches = batches.ok_or_else(|| {
            Error::Unsupported(format!(
                "cascades in this graph reach so far that {samples} samples do not fit in memory; ask for \
                 fewer, or lower the probabilities"
            ))
        })?;

        let (mut starts, mut members) = (vec![0], Vec::with_capacity(sampler.links.into_inner()));
        for (ends, reached) in batches {
            starts.extend(ends.iter().map(|end| members.len() + end));
            members.extend(reached);
        }
        let links = Sparse::owning(nodes, starts, members, None).transposed();
        let coverage = Mixture::scaled(nodes as f64 / samples as f64, Coverage::new(links));
        Ok(Self { coverage, samples })
    }
}

struct Sampler<'g> {
    incoming: Rows<'g>,
    nodes: usize,
    activation: Activation,
    samples: usize,
    seed: u64,
    /// The nodes in all samples so far.
    links: AtomicUsize,
}

impl Sampler<'_> {
    /// Where each sample of a batch ends, and their nodes; `None` once memory is used up.
    /// `marks` is all false, and is left so.
    fn draw(&self, batch: usize, marks: &mut [bool]) -> Option<(Vec<usize>, Vec<u32>)> {
        let mut random = random(self.seed, batch as u64);
        let (mut ends, mut reached) = (Vec::with_capacity(BATCH), Vec::new());
        // Nodes take turns as the root, which removes that part of the variance. Only the samples
        // after the last full round draw theirs.
        let in_turn = self.samples / self.nodes * self.nodes;
        for sample in batch * BATCH..self.samples.min((batch + 1) * BATCH) {
            let root =
                if sample < in_turn { sample % self.nodes } else { random.random_range(0..self.nodes) };
            let start = reached.len();
            reached.push(root as u32);
            marks[root] = true;
            let mut next = start;
            while let Some(&node) = reached.get(next) {
                next += 1;
                let edges = self.incoming.links(node as usize);
                let shared = match self.activation {
                    Activation::Uniform(chance) => Some(chance),
                    Activation::InDegree => Some((edges.len() as f64).recip()),
                    Activation::EdgeValues => None,
                };
                for (source, value) in edges {
                    if !marks[source] && random.random::<f64>() < shared.unwrap_or(value) {
                        marks[source] = true;
                        reached.push(source as u32);
                    }
                }
            }
            reached[start..].iter().for_each(|&node| marks[node as usize] = false);
            ends.push(reached.len());
            let size = reached.len() - start;
            if self.links.fetch_add(size, Ordering::Relaxed) + size > MOST_LINKS {
                return None;
            }
        }
        Some((ends, reached))
    }
}

forward_objective!(
    Influence,
    coverage,
    fn caveat(&self) -> Option<String> {
        Some(format!(
            "Values and bounds hold for a sample of {} cascades, not for the true expected spread; the chosen \
             set's value runs high.",
            self.samples
        ))
    }
);
