//! A sparse stand-in for facility location on very many vectors.
//!
//! If k items are chosen from a pool of m, a target's best server is likely among its m/k nearest in
//! the pool. So the graph links each target to a few times that many, and assumes that it gets the next
//! nearest similarity in any case. That is one pass of matrix products, in memory linear in the targets.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rand::RngExt;
use rayon::prelude::*;

use super::streamed::Streamed;
use super::{Demand, FacilityLocation, Sampler};
use crate::Sparse;
use crate::kernel::{Real, TopK};
use crate::numeric::random;
use crate::objective::sparse_vectors::serial;
use crate::objective::{Approximable, Objective, Plan};

/// A target links to this many times m/k items.
const REACH: usize = 4;

/// Beyond this many links, only a sample of the targets is kept.
const MOST_LINKS: usize = 20_000_000;

/// How many alternatives are offered for each member of a set.
const ALTERNATIVES: usize = 3;

/// One product compares this many queries with this many candidates.
const QUERY_BLOCK: usize = 256;
const CANDIDATE_BLOCK: usize = 1024;

impl Approximable for FacilityLocation<'_> {
    fn stand_in<'s>(&'s self, plan: &Plan<'_>) -> Arc<dyn Objective + 's> {
        self.source.sampler().expect("only a sampled objective is approximable").stand_in(&self.demand, plan)
    }

    fn alternatives(&self, set: &[usize]) -> Vec<usize> {
        self.source.sampler().map_or_else(Vec::new, |sampler| sampler.alternatives(&self.demand, set))
    }
}

impl<T: Real> Sampler for Streamed<'_, T> {
    fn stand_in(&self, demand: &Demand, plan: &Plan<'_>) -> Arc<dyn Objective> {
        let pool = self.space.embed_items::<T>(&self.items, plan.pool.iter().copied());
        let links = (REACH * plan.pool.len()).div_ceil(plan.picks.max(1)).min(plan.pool.len());
        let sample = sample_targets(demand, MOST_LINKS / links.max(1), plan.seed);
        let (mut servers, mut values) = (vec![0; sample.len() * links], vec![0.0; sample.len() * links]);
        let (done, block) = (AtomicUsize::new(0), QUERY_BLOCK * links.max(1));
        let blocks = sample
            .par_chunks(QUERY_BLOCK)
            .zip(servers.par_chunks_mut(block).zip(values.par_chunks_mut(block)));
        blocks.for_each(|(targets, (servers, values))| {
            if !(plan.proceed)(done.fetch_add(targets.len(), Ordering::Relaxed) as f64 / sample.len() as f64)
            {
                return;
            }
            let embedded =
                self.space.embed_targets::<T>(&self.targets, targets.iter().map(|target| target.0));
            let slots = servers.chunks_mut(links).zip(values.chunks_mut(links));
            let nearest = self.nearest(&embedded, &pool, links + 1);
            for ((&(target, weight), mut nearest), (servers, values)) in
                targets.iter().zip(nearest).zip(slots)
            {
                let (mut similarities, indices): (Vec<T>, Vec<u32>) =
                    nearest.finish().iter().copied().unzip();
                self.space.to_similarities(&mut similarities);
                // The next nearest is the baseline, unless all tie with it: then no item would have a gain.
                let next =
                    similarities.get(links).filter(|&next| similarities.iter().any(|nearer| nearer > next));
                let baseline = next.map_or(0.0, |&next| next.into()).max(demand.floors[target]);
                for at in 0..links {
                    servers[at] = plan.pool[indices[at] as usize] as u32;
                    values[at] = weight * (similarities[at].into() - baseline).max(0.0);
                }
            }
        });
        let starts = (0..=sample.len()).map(|target| target * links).collect();
        Arc::new(FacilityLocation::from_links(
            Sparse::owning(self.items.rows(), starts, servers, Some(values)).transposed(),
        ))
    }

    /// For the targets that each member serves, the items whose scores with them add up highest.
    /// Those are the items nearest the targets' weighted mean, or about so where scores are not linear.
    fn alternatives(&self, demand: &Demand, set: &[usize]) -> Vec<usize> {
        let depth = self.space.depth();
        let members = self.space.embed_items::<T>(&self.items, set.iter().copied());
        let blocks = |rows: usize, size| {
            (0..rows).into_par_iter().step_by(size).map(move |at| at..rows.min(at + size))
        };
        let served = |span| {
            let nearest = self.nearest(&self.space.embed_targets(&self.targets, span), &members, 1);
            nearest.into_iter().map(|mut nearest| nearest.finish().first().copied())
        };
        let servers: Vec<Option<(T, u32)>> =
            blocks(self.targets.rows(), QUERY_BLOCK).flat_map_iter(served).collect();

        let (mut sums, mut weights) = (vec![0.0; set.len() * depth], vec![0.0; set.len()]);
        let mut clusters = vec![Vec::new(); set.len()];
        for (target, server) in servers.into_iter().enumerate() {
            let Some((score, member)) = server else { continue };
            let mut similarity = [score];
            self.space.to_similarities(&mut similarity);
            if similarity[0].into() > demand.floors[target] {
                let (weight, embedded) =
                    (demand.weight(target), self.space.embed_targets::<T>(&self.targets, target..target + 1));
                if self.space.sparse().is_some() {
                    clusters[member as usize].push((serial(&embedded), weight));
                    continue;
                }
                sums[member as usize * depth..]
                    .iter_mut()
                    .zip(embedded)
                    .for_each(|(sum, x)| *sum += weight * x.into());
                weights[member as usize] += weight;
            }
        }
        if let Some(vectors) = self.space.sparse() {
            let items = self.space.embed_items::<T>(&self.items, 0..self.items.rows());
            return vectors.nearest_to_sums(&clusters, &items, ALTERNATIVES);
        }
        let means = sums.chunks(depth).zip(weights).filter(|&(_, weight)| weight > 0.0);
        let centres: Vec<T> =
            means.flat_map(|(sums, weight)| sums.iter().map(move |sum| T::narrow(sum / weight))).collect();

        let fresh = || (0..centres.len() / depth).map(|_| TopK::new(ALTERNATIVES)).collect::<Vec<_>>();
        let offer = |mut top: Vec<TopK<T>>, span: std::ops::Range<usize>| {
            self.offer(&centres, &self.space.embed_items(&self.items, span.clone()), span.start, &mut top);
            top
        };
        let merge = |mut top: Vec<TopK<T>>, others: Vec<TopK<T>>| {
            top.iter_mut().zip(others).for_each(|(top, others)| top.merge(others));
            top
        };
        let mut top = blocks(self.items.rows(), CANDIDATE_BLOCK).fold(fresh, offer).reduce(fresh, merge);
        top.iter_mut().flat_map(|top| top.finish().iter().map(|entry| entry.1 as usize)).collect()
    }
}

impl<T: Real> Streamed<'_, T> {
    /// For each embedded row of `queries`, the `keep` of `candidates` with the highest scores.
    fn nearest(&self, queries: &[T], candidates: &[T], keep: usize) -> Vec<TopK<T>> {
        let mut top: Vec<_> = (0..queries.len() / self.space.depth()).map(|_| TopK::new(keep)).collect();
        self.offer(queries, candidates, 0, &mut top);
        top
    }

    /// Offers each query's scores with `candidates`, whose indices start at `first`, to its entry of `top`.
    fn offer(&self, queries: &[T], candidates: &[T], first: usize, top: &mut [TopK<T>]) {
        let depth = self.space.depth();
        let mut scores =
            vec![T::default(); top.len().min(QUERY_BLOCK) * (candidates.len() / depth).min(CANDIDATE_BLOCK)];
        for (start, candidates) in
            (first..).step_by(CANDIDATE_BLOCK).zip(candidates.chunks(CANDIDATE_BLOCK * depth))
        {
            for (queries, top) in queries.chunks(QUERY_BLOCK * depth).zip(top.chunks_mut(QUERY_BLOCK)) {
                let scores = &mut scores[..top.len() * (candidates.len() / depth)];
                self.space.scores(queries, candidates, scores);
                top.iter_mut()
                    .zip(scores.chunks(candidates.len() / depth))
                    .for_each(|(top, row)| top.offer(row, start));
            }
        }
    }
}

/// At most `size` targets, with weights that leave every sum over targets unbiased: priority sampling
/// (Duffield, Lund and Thorup, 2007), which always keeps the heavy ones.
fn sample_targets(demand: &Demand, size: usize, seed: u64) -> Vec<(usize, f64)> {
    let mut random = random(seed, 3);
    let weighty = (0..demand.floors.len()).filter(|&target| demand.weight(target) > 0.0);
    let mut drawn: Vec<_> =
        weighty.map(|target| (target, demand.weight(target) / (1.0 - random.random::<f64>()))).collect();
    let mut threshold = 0.0;
    if drawn.len() > size {
        threshold = drawn.select_nth_unstable_by(size, |a, b| b.1.total_cmp(&a.1)).1.1;
        drawn.truncate(size);
        drawn.sort_unstable_by_key(|entry| entry.0);
    }
    drawn.into_iter().map(|(target, _)| (target, demand.weight(target).max(threshold))).collect()
}
