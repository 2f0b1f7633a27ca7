//! The tuning constants of the methods, each with its reason. None affects the truth of a bound.
//!
//! Work is counted in the steps of [`State::work`](crate::State::work), about a nanosecond each.

/// How much a search may do.
pub(super) mod effort {
    /// The default work on a small problem: about a second, which nobody minds waiting for.
    pub(crate) const USUAL_WORK: u64 = 900_000_000;
    /// The search goes on beyond that while the later half of its work has closed this share of the gap.
    pub(crate) const USEFUL_RATE: f64 = 0.1;
    /// But not for a gap under this share of the value, or of the value that is missed.
    pub(crate) const SMALL_GAP: f64 = 0.003;
    /// And not beyond this many passes over the data and the items: about what a Lagrangian bound needs.
    pub(crate) const MOST_PASSES: u64 = 2000;
    /// The work of one item in such a pass, for its knapsack and its swaps.
    pub(crate) const PASS_ITEM_WORK: u64 = 60;
    /// On a large problem this gap ends the search at once. It is the usual default of MILP solvers.
    pub(crate) const NEGLIGIBLE_GAP: f64 = 1e-4;
    /// A problem with more items is large: a set is then hardly ever proved optimal.
    pub(crate) const MANY_ITEMS: usize = 20_000;
    /// The range of the limit on passes, as multiples of the usual work. Up to the first, any better set
    /// counts as progress.
    pub(crate) const MOST_FACTOR: (f64, f64) = (1.8, 10.0);
    /// Set-up is sized for no more than this work, so that a long search still starts soon.
    pub(crate) const MOST_PLANNED: u64 = 10_000_000_000;
    /// Without a time limit, a proof that was asked for gets this many times the usual work: a minute.
    pub(crate) const PROOF_FACTOR: u64 = 60;
    /// The work of looking for a first set without regard to its value, where greedy has found none.
    pub(crate) const FIRST_SET_WORK: u64 = USUAL_WORK / 2;
    /// The work of each search for whether a limit takes part in a clash. Most end at once, with a set.
    pub(crate) const CLASH_WORK: u64 = USUAL_WORK / 5;
    /// The first round is short so that easy problems end at once.
    pub(crate) const FIRST_ROUND: u64 = 100_000;
    /// Rounds grow to this, which hides the wait between threads and still trades results often.
    pub(crate) const LONGEST_ROUND: u64 = 20_000_000;
    /// Handling one item in a batch, on top of what its state counts.
    pub(crate) const ITEM_WORK: u64 = 2;
    /// Where no bound applies, `auto` tries every set if they are no more than a search would try.
    pub(crate) const FEW_SETS: u64 = 1 << 12;
    /// At most 2 to this power sets are ever enumerated: their tables take 64 MB.
    pub(crate) const MOST_ENUMERATED: usize = 22;
    /// Of several problems without bounds, only this many of greedy's best are searched by default.
    pub(crate) const FINALISTS: usize = 3;
    /// A better bound alone enters the history once it has closed this share of the gap.
    pub(crate) const NOTABLE_SHARE: f64 = 0.05;
}

/// Greedy, its variants and bisection.
pub(super) mod greedy {
    /// The work of a trip through the priority queue.
    pub(crate) const QUEUE_WORK: usize = 80;
    /// Larger batches of gains are no faster for each item, and waste more on items that lose.
    pub(crate) const LARGEST_BATCH: usize = 2048;
    /// From this size a batch is drawn by whole buckets, which then need no sorting.
    pub(crate) const BULK: usize = 16;
    /// A quick bound is about 0.4% loose. A gain has seldom fallen by more until the set has grown by one
    /// part in this many, so before that the bound is skipped.
    pub(crate) const BOUND_AGE: u32 = 128;
    /// The work of a visit to a node of the cost tree.
    pub(crate) const NODE_WORK: usize = 20;
    /// An item's trip through the cost tree takes as long as this many through the queue. So the tree
    /// pays only where rising costs send items back this many times for each gain that is refreshed.
    pub(crate) const TREE_TRIP: usize = 4;
    /// Items move to the tree after this many wasted trips for each item in the queue.
    pub(crate) const QUEUE_WASTE: f64 = 0.1;
    /// And this many for each item in a class, since classes are quicker unless their waste goes on.
    pub(crate) const CLASS_WASTE: f64 = 4.0;
    /// Twins are looked for after this many tied refreshes for each item, which took as long as the look.
    pub(crate) const TIES_PER_ITEM: f64 = 0.5;
    /// The rows of this many tied items are compared first, since whole-number gains tie without twins.
    pub(crate) const TIE_SAMPLE: usize = 256;
    /// A price this many times another never ties with it: ranks keep 13 digits.
    pub(crate) const CLEARLY_DEARER: f64 = 1.0 + 1e-9;
    /// Stochastic greedy samples (n/k)·ln(1/ε) items with this 1/ε, which costs 1% of its guarantee.
    pub(crate) const SAMPLE_CONFIDENCE: f64 = 100.0;
    /// How much the further budgets weigh beside the problem's own, in the runs of surrogate greedy.
    pub(crate) const SURROGATE_WEIGHTS: [f64; 3] = [0.3, 1.5, 20.0];
    /// Bisection ends when its bracket is this share of the budget, after about twenty solves.
    pub(crate) const BISECTION_PRECISION: f64 = 1e-6;
}

/// Simulated annealing over swaps.
pub(super) mod exchange {
    /// A run's first temperature is about this share of a typical pick's loss.
    pub(crate) const TEMPERATURE: f64 = 0.03;
    /// Or up to this factor more or less: sites on a plane need a lower one, random sets a higher.
    pub(crate) const SPREAD: f64 = 3.0;
    /// Runs lengthen up to this many sweeps. From there, more runs do more than longer ones.
    pub(crate) const MOST_SWEEPS: usize = 1000;
    /// The range of picks in a neighbourhood: enough to shift a chain of sites, few enough to get right.
    pub(crate) const NEIGHBOURHOOD: (usize, usize) = (8, 16);
    /// The sweeps of a run there.
    pub(crate) const LOCAL_SWEEPS: usize = 40;
    /// A run tries this many top-ranked items for each pick. Narrow runs are quick and wide ones thorough.
    pub(crate) const WIDTHS: [usize; 3] = [4, 8, 24];
    /// The logarithm of the rate moves by this much in a sweep: slowly enough that the best item to add or
    /// drop is seen first.
    pub(crate) const RATE_STEP: f64 = 1.0;
    /// At most this many members are tried as the one to swap out, so that large groups cost no more.
    pub(crate) const MOST_PARTNERS: usize = 16;
    /// Until a feasible set is known, a run is up to this many times hotter, so that value matters less.
    pub(crate) const REHEATING: f64 = 1000.0;
    /// Under side constraints, the value of a unit of cost stays within this factor of where a run began.
    pub(crate) const RATE_RANGE: f64 = 300.0;
    /// The logarithm of a limit's weight rises by this much in a sweep while it is broken.
    pub(crate) const WEIGHT_RISE: f64 = 2.0;
    /// It falls by this much while none is. So the set keeps all limits most of the time.
    pub(crate) const WEIGHT_FALL: f64 = 0.5;
    /// The range of the least weight, in typical picks. From the lower end a weight can soon hold the set
    /// back again, and at the upper end no limit is ever broken.
    pub(crate) const LEAST_WEIGHT: (f64, f64) = (0.01, 10.0);
    /// A run is lost once a limit has been broken for this many sweeps.
    pub(crate) const LOST_SWEEPS: usize = 10;
    /// The factor of the least weight after a run that was lost.
    pub(crate) const AFTER_LOST_RUN: f64 = 4.0;
    /// Its factor after any other run.
    pub(crate) const AFTER_OTHER_RUN: f64 = 0.8;
}

/// The dualised limits, and the separation of cliques.
pub(super) mod tolls {
    /// A multiplier of 0 moves as if it were this share of a typical item's merit.
    pub(crate) const LEAST_SCALE: f64 = 0.3;
    /// The weight of the newest step in the running mean of that merit.
    pub(crate) const MEMORY: f64 = 0.1;
    /// The steps between rounds of separation, in which the average solution has moved a little.
    pub(crate) const SEPARATION_PERIOD: usize = 10;
    /// Items with a lower share add too little to a clique to be its seed.
    pub(crate) const LEAST_SHARE: f64 = 0.05;
    /// By how much a clique's shares must pass 1. Less is the noise of the average.
    pub(crate) const VIOLATION: f64 = 0.05;
    /// A violated clique is built from at most this many items with a share, and then lifted.
    pub(crate) const LARGEST_KERNEL: usize = 24;
    /// A round of separation ends after this much work.
    pub(crate) const SEPARATION_WORK: usize = 2_000_000;
    /// It gets this much more for each free item: the work of a few steps.
    pub(crate) const SEPARATION_ITEM_WORK: usize = 300;
    /// Lifting by tests of pairs takes the square of a clique's size, so it stops here.
    pub(crate) const LARGEST_CLIQUE: usize = 500;
    /// The cliques may hold this many items in all, which take about 100 MB.
    pub(crate) const MOST_ENTRIES: usize = 16_000_000;
    /// Each clique counts for this many more, since each step passes over all rows and each node keeps their
    /// multipliers.
    pub(crate) const ROW_SIZE: usize = 200;
}

/// Row weighting for set cover.
pub(super) mod weighting {
    /// A run's core has, at random within this range, so many items for each target and for each pick.
    pub(crate) const COVERERS: (usize, usize) = (4, 12);
    /// This share of the runs has a wider core, since with equal costs reduced costs say little.
    pub(crate) const WIDE_SHARE: f64 = 0.25;
    /// By this factor.
    pub(crate) const WIDE_FACTOR: usize = 8;
    /// The fewest and the most moves in a run, for each pick. Weights take a while to settle.
    pub(crate) const RUN: (u64, u64) = (50, 5000);
    /// The pick to drop is the worst of at most this many, so that a move's work does not grow with the set.
    pub(crate) const DROP_SAMPLE: usize = 256;
    /// The range of moves for which a dropped item is tabu. It is drawn at random, which breaks cycles.
    pub(crate) const TENURE: (u64, u64) = (2, 4);
}

/// The core on which the volume algorithm takes most steps.
pub(super) mod core {
    /// The core holds this many items for each one in the knapsack.
    pub(crate) const FACTOR: usize = 4;
    /// A smaller core would save nothing worth having.
    pub(crate) const LEAST: usize = 300;
    /// An item stays in it until its rank is this many times the size, so that the core does not flicker.
    pub(crate) const HYSTERESIS: usize = 2;
    /// Where a pass takes more work than this, even the first steps are taken on a core.
    pub(crate) const SLOW_PASS: u64 = 200_000_000;
    /// It has misled if a pricing undoes this share of the progress since the last one.
    pub(crate) const UNDONE: f64 = 0.5;
    /// The share by which it then grows.
    pub(crate) const GROWTH: f64 = 0.1;
    /// The steps between pricings: few enough that the multipliers do not run away from the items outside.
    pub(crate) const PERIOD: usize = 15;
}

/// Sharing work among the heuristics, and iterated local search.
pub(super) mod local_search {
    /// The heuristic that last found a better set gets this many times the work of another.
    pub(crate) const FAVOUR: u64 = 6;
    /// A repair scans a pool of bounded size, which is too small a part of a set with more picks.
    pub(crate) const MOST_PICKS: usize = 500;
    /// Setting up the state that keeps all gains takes about this many passes, so swaps go first.
    pub(crate) const SET_UP_PASSES: u64 = 100;
    /// With fewer passes over the data to spend, a state that keeps all gains does not repay its set-up.
    pub(crate) const SCANNING_PASSES: u64 = 200;
    /// The fewest and the most items to search among. Each repair scans them all.
    pub(crate) const POOL: (usize, usize) = (32, 2000);
    /// The fewest and the most moves in a run. Runs lengthen as the search goes on.
    pub(crate) const RUN: (u64, u64) = (100, 20_000);
    /// A run starts at a quarter to four times this share of a typical pick's worth, since no one
    /// temperature suits all problems.
    pub(crate) const TEMPERATURE: f64 = 0.06;
    /// The pick to drop is the worst of at most this many, so that a move's work does not grow with the set.
    pub(crate) const DROP_SAMPLE: usize = 128;
    /// A perturbation adds the best of this many random items: most single ones are hopeless.
    pub(crate) const TOURNAMENT: usize = 4;
}

/// The volume algorithm.
pub(super) mod volume {
    /// The weight of the newest step in the running averages is the step size, within this range. Short
    /// steps need a long memory, since they show the fine structure only in sum.
    pub(crate) const MEMORY: (f64, f64) = (0.02, 0.1);
    /// The step size at the root.
    pub(crate) const FIRST_STEP: f64 = 0.1;
    /// Longer steps often succeed by luck, and drive prices to 0, from where they are slow to return.
    pub(crate) const LONG_STEP: f64 = 0.05;
    /// The factor of the step size after a step that improves the bound: for a short step and a long one.
    pub(crate) const LENGTHEN: (f64, f64) = (1.1, 1.01);
    /// Its factor after a run of steps that do not; Barahona and Anbil's value.
    pub(crate) const SHORTEN: f64 = 0.66;
    /// The length of such a run, for a short step and for a long one.
    pub(crate) const PATIENCE: (usize, usize) = (10, 4);
    /// Slow tangents are refitted once the steps since have taken as much work, or are this many.
    pub(crate) const REFIT_PERIOD: usize = 12;
}

/// Branch and bound, with its presolve, dives and rounding.
pub(super) mod tree {
    /// With fewer passes over the data to spend, the bound would not get below greedy's.
    pub(crate) const LEAST_PASSES: u64 = 6;
    /// Finding dominated items takes a pass for each, so it is cut off after this work.
    pub(crate) const DOMINANCE_WORK: u64 = 30_000_000;
    /// Past this many bytes of open nodes the search goes depth first, which opens no more.
    pub(crate) const MOST_BYTES: usize = 400 << 20;
    /// After so many steps, the root goes on if they closed this share of its gap. All nodes gain from it.
    pub(crate) const ROOT_REVIEW: (usize, f64) = (60, 0.01);
    /// Until its step size is this small, the root goes on even without progress.
    pub(crate) const ROOT_STEP_SIZE: f64 = 0.01;
    /// But for no more than this many steps.
    pub(crate) const ROOT_STEPS: usize = 600;
    /// The same review for other nodes, where branching soon does more than further steps.
    pub(crate) const NODE_REVIEW: (usize, f64) = (24, 0.1);
    /// A child's least step size. Its parent's may have shrunk too far to follow the branching.
    pub(crate) const LEAST_STEP: f64 = 0.02;
    /// A relaxation's domain is split where its looseness makes up this share of the gap. Branching on
    /// items would hardly reduce that part.
    pub(crate) const SPATIAL_SHARE: f64 = 0.2;
    /// A dive needs only a rough solution at each node.
    pub(crate) const DIVE_REVIEW: (usize, f64) = (40, 0.2);
    /// The share of the work for dives.
    pub(crate) const DIVE_WORK: f64 = 0.2;
    /// Their share while the best set is the tree's own.
    pub(crate) const LEADING_DIVE_WORK: f64 = 0.6;
    /// A dive fixes all items with this share at once.
    pub(crate) const NEARLY_WHOLE: f64 = 0.95;
    /// A dive starts by fixing up to this share of the best set. More would leave nothing to improve.
    pub(crate) const MOST_KEPT: f64 = 0.8;
    /// Each node of a dive fixes at least this part of what is left, so that it takes only dozens of nodes.
    pub(crate) const DIVE_SHARE: f64 = 0.1;
    /// A node skips the objective's marginals if they take more work than this.
    pub(crate) const MOST_GAIN_WORK: u64 = 2_000_000;
    /// Items with a lower share are left over from the first steps.
    pub(crate) const SUPPORT: f64 = 0.03;
    /// Rounding takes items with this share: under a half, so that one of two equal rivals is taken.
    pub(crate) const ROUND_UP: f64 = 0.4;
}

/// Choosing on stand-ins.
pub(super) mod sampled {
    /// The first pool holds this many items for each pick. Refinement makes up for its gaps.
    pub(crate) const POOL_FACTOR: usize = 4;
    /// A smaller pool would save no time worth having.
    pub(crate) const LEAST_POOL: usize = 2048;
    /// The work of a search on a stand-in, where limits call for one: about that of building it.
    pub(crate) const STAND_IN_WORK: u64 = 100_000_000;
    /// The most rounds after the first. Each takes a few passes over the vectors.
    pub(crate) const REFINEMENTS: usize = 3;
    /// The most work of a pass over all similarities by default: a few seconds'.
    pub(crate) const MOST_PASS: u64 = 10_000_000_000;
    /// The most where a `gap` is asked for: a minute's.
    pub(crate) const MOST_PASS_FOR_GAP: u64 = 200_000_000_000;
    /// Matrix products do at least this many steps of work in a nanosecond, on all threads.
    pub(crate) const PASS_SPEED: u64 = 2;
    /// The least relative gain that earns another round.
    pub(crate) const WORTHWHILE: f64 = 0.005;
}
