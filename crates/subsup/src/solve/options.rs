//! What to solve for, by which method, and with how much effort.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use super::Monitor;
use crate::error::{Error, Result};
use crate::named::named_enum;

/// What to ask of a [`Problem`](crate::Problem).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Goal {
    /// The most valuable set that costs at most this much.
    Budget(f64),
    /// The cheapest set that is worth at least this much; on distances, whose distance is at most this.
    Target(f64),
    /// The cheapest set that is worth at least this share of the value of all items, such as 0.95.
    TargetShare(f64),
    /// The most valuable set that the problem's limits allow, whatever it costs.
    Unlimited,
}

named_enum! {
    /// A way to choose a set.
    #[derive(Default)]
    pub enum Method {
        /// Our best: greedy, then local search, bounds, and branch and bound. Never over budget,
        /// never worse than [`Greedy`](Self::Greedy).
        #[default]
        Auto = "auto",
        /// The paper's Algorithm 1 alone: add the item with the most gain for its marginal cost.
        Greedy = "greedy",
        /// Like [`Auto`](Self::Auto), but it goes on until the answer is proved optimal. Without a time
        /// limit it gives up after about a minute's work, with its best set and a true gap.
        Exact = "exact",
        /// The paper's Algorithm 2, for a target: bisect on the budget of [`Options::primal`]. Like the
        /// paper, it reaches only the guaranteed share of the target.
        Bisection = "bisection",
        /// The greedy rule on a fresh random sample of the items at each step. It has no guarantee.
        Stochastic = "stochastic",
        /// A baseline: add the item that gives the best ratio of total value to total cost.
        RatioFg = "ratio-fg",
        /// A baseline: add the item with the most gain, whatever it costs.
        GreedyF = "greedy-f",
        /// A baseline: add the cheapest item, whatever it gains.
        GreedyG = "greedy-g",
        /// A baseline: add items in random order.
        Random = "random",
    }
}

impl Method {
    /// Whether it goes on from greedy's set with local search and branch and bound.
    pub(crate) fn searches(self) -> bool {
        matches!(self, Self::Auto | Self::Exact)
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|method| method.name() == name).ok_or_else(|| {
            let known: Vec<_> = Self::ALL.iter().map(|method| method.name()).collect();
            Error::invalid("method", format!("{name:?} is none of {}", known.join(", ")))
        })
    }
}

/// Where greedy and the baselines stop.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub enum Overflow {
    /// At the last set within the budget.
    #[default]
    Never,
    /// At the first set that reaches the budget, as the paper's Algorithm 1 does.
    First,
    /// At the first set that reaches this multiple of the budget, which is at least 1.
    Factor(f64),
}

/// Settings of a solve. The defaults do a fixed amount of work, so the same problem and seed give
/// the same selection on any number of threads.
///
/// ```
/// use subsup::{Method, Options};
///
/// let mut options = Options::new(Method::Exact);
/// options.time_limit = Some(std::time::Duration::from_secs(10));
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// Default: [`Method::Auto`].
    pub method: Method,
    /// Default: [`Overflow::Never`]. Anything else needs greedy, a baseline or bisection.
    pub overflow: Overflow,
    /// Lets `auto` and `exact` search this long, in place of their usual effort. The first greedy pass
    /// always runs to its end.
    pub time_limit: Option<Duration>,
    /// Lets `auto` and `exact` search until the proven gap is at most this share, such as 0.01, or the
    /// time limit is up.
    pub gap: Option<f64>,
    /// Seeds every random choice. Default: 0.
    pub seed: u64,
    /// The method inside [`Method::Bisection`]. Default: [`Method::Greedy`], which there runs to its
    /// first overflow, as in the paper.
    pub primal: Method,
    /// How many items [`Method::Stochastic`] looks at in a step. Default: (n/k)·ln(100) for n items of
    /// which about k fit.
    pub sample: Option<usize>,
    /// Hears of progress, and can interrupt.
    pub monitor: Option<Arc<dyn Monitor>>,
}

impl Options {
    /// The defaults, with another method.
    pub fn new(method: Method) -> Self {
        Self {
            method,
            overflow: Overflow::Never,
            time_limit: None,
            gap: None,
            seed: 0,
            primal: Method::Greedy,
            sample: None,
            monitor: None,
        }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let method = if self.method == Method::Bisection { self.primal } else { self.method };
        if method == Method::Bisection {
            return Err(Error::invalid("primal", "bisection cannot run inside itself"));
        }
        if self.overflow != Overflow::Never
            && matches!(method, Method::Auto | Method::Exact | Method::Stochastic)
        {
            let cause = format!("the method {method} never goes over budget; use greedy or a baseline");
            return Err(Error::invalid("overflow", cause));
        }
        if let Overflow::Factor(factor) = self.overflow
            && !(factor >= 1.0 && factor.is_finite())
        {
            return Err(Error::invalid("overflow", format!("the factor {factor} is not a number from 1 up")));
        }
        if let Some(gap) = self.gap.filter(|gap| !(0.0..=1.0).contains(gap)) {
            return Err(Error::invalid("gap", format!("{gap} is not a share from 0 to 1")));
        }
        if self.sample == Some(0) {
            return Err(Error::invalid("sample", "it must hold at least one item"));
        }
        Ok(())
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new(Method::Auto)
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Options")
            .field("method", &self.method)
            .field("overflow", &self.overflow)
            .field("time_limit", &self.time_limit)
            .field("gap", &self.gap)
            .field("seed", &self.seed)
            .field("primal", &self.primal)
            .field("sample", &self.sample)
            .finish_non_exhaustive()
    }
}
