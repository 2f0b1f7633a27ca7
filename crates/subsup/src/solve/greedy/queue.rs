//! A bucket queue (Dial, 1969) for ranks, which come back a little lower each time they are taken out.
//!
//! In a binary heap of many items each such trip misses the cache at every level. Here ranks wait,
//! unsorted, in buckets that span 0.4% each, and a bucket is sorted only if it is taken one by one.

use std::collections::BinaryHeap;

use super::picker::Rank;

/// The last bucket takes all that is lower still, and is dealt out afresh when its turn comes.
const BUCKETS: usize = 2048;

/// Up to this many ranks, a plain heap is quicker.
const FEW: usize = 1024;

#[derive(Default)]
pub(super) struct Queue {
    /// The bucket whose turn it is, with its best rank last. The rest is sorted once that is taken.
    current: Vec<Rank>,
    is_sorted: bool,
    /// Ranks that came later, and belong in that bucket or above.
    late: BinaryHeap<Rank>,
    /// Bucket `k` holds the ranks in band `top - k`. Those before `next` have had their turn.
    buckets: Vec<Vec<Rank>>,
    top: u64,
    next: usize,
    len: usize,
}

impl Queue {
    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn peek(&self) -> Option<&Rank> {
        self.current.last().max(self.late.peek())
    }

    pub(super) fn push(&mut self, rank: Rank) {
        let bucket = self.bucket(rank);
        match self.buckets.get_mut(bucket).filter(|_| bucket >= self.next) {
            Some(bucket) => bucket.push(rank),
            None => self.late.push(rank),
        }
        self.len += 1;
    }

    pub(super) fn pop(&mut self) -> Option<Rank> {
        if !std::mem::replace(&mut self.is_sorted, true) {
            self.current.sort_unstable();
        }
        let rank = if self.current.last() > self.late.peek() { self.current.pop() } else { self.late.pop() }?;
        self.len -= 1;
        self.refill();
        Some(rank)
    }

    /// Moves the items of whole buckets from the top to `items`, in no order, while they all rank above
    /// `floor` and `items` stays within `most`.
    pub(super) fn pop_buckets(&mut self, floor: Option<Rank>, most: usize, items: &mut Vec<usize>) {
        while self.len > 0 && items.len() + self.current.len() + self.late.len() <= most {
            let is_above = |rank: &Rank| Some(*rank) > floor;
            if !self.current.iter().chain(&self.late).all(is_above) {
                return;
            }
            self.len -= self.current.len() + self.late.len();
            items.extend(self.current.drain(..).chain(self.late.drain()).map(Rank::item));
            self.refill();
        }
    }

    /// Empties the queue, and returns its ranks in no order.
    pub(super) fn drain(&mut self) -> impl Iterator<Item = Rank> + use<> {
        let Self { current, late, buckets, .. } = std::mem::take(self);
        current.into_iter().chain(late).chain(buckets.into_iter().flatten())
    }

    fn bucket(&self, rank: Rank) -> usize {
        self.top.saturating_sub(rank.band()).min(BUCKETS as u64 - 1) as usize
    }

    /// Makes sure that the best rank is not waiting in a bucket.
    fn refill(&mut self) {
        if self.len == 0 {
            *self = Self::default();
        }
        while self.len > 0 && self.peek().is_none() {
            if self.next == BUCKETS - 1 {
                *self = self.drain().collect();
            } else {
                self.current = std::mem::take(&mut self.buckets[self.next]);
                self.is_sorted = false;
                if let Some((best, _)) = self.current.iter().enumerate().max_by_key(|entry| entry.1) {
                    let last = self.current.len() - 1;
                    self.current.swap(best, last);
                }
                self.next += 1;
            }
        }
    }
}

impl FromIterator<Rank> for Queue {
    fn from_iter<I: IntoIterator<Item = Rank>>(ranks: I) -> Self {
        let ranks: Vec<Rank> = ranks.into_iter().collect();
        let mut queue = Self { len: ranks.len(), ..Self::default() };
        if ranks.len() <= FEW {
            return Self { late: ranks.into(), ..queue };
        }
        queue.top = ranks.iter().map(|rank| rank.band()).max().unwrap_or(0);
        queue.buckets = vec![Vec::new(); BUCKETS];
        for rank in ranks {
            let bucket = queue.bucket(rank);
            queue.buckets[bucket].push(rank);
        }
        queue.refill();
        queue
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::numeric::random;

    #[test]
    fn it_agrees_with_a_binary_heap() {
        let mut random = random(1, 0);
        for (size, spread) in [(10, 1.0_f64), (3000, 0.001), (3000, 1.0), (3000, 50.0)] {
            let mut draw = |item| {
                let cost = f64::from(random.random_bool(0.99));
                Rank::new(item, random.random_range(-spread..spread).exp(), cost)
            };
            let mut heap: BinaryHeap<Rank> = (0..size).map(&mut draw).collect();
            let mut queue: Queue = heap.iter().copied().collect();
            for step in 0..6 * size {
                if step % 3 == 0 {
                    let rank = draw(step);
                    heap.push(rank);
                    queue.push(rank);
                } else if step % 100 == 1 {
                    let mut items = Vec::new();
                    queue.pop_buckets(None, 40, &mut items);
                    let mut best: Vec<usize> =
                        items.iter().filter_map(|_| heap.pop()).map(Rank::item).collect();
                    items.sort_unstable();
                    best.sort_unstable();
                    assert_eq!(items, best);
                } else {
                    assert_eq!(queue.pop(), heap.pop());
                }
                assert_eq!((queue.peek(), queue.len()), (heap.peek(), heap.len()));
            }
        }
    }
}
