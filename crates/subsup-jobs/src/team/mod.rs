//! Which language models to ask, and how: from evaluation results and prices to a team.
//!
//! ```no_run
//! use subsup_files::Warnings;
//! use subsup_jobs::team::{Pool, Protocol, TeamOptions};
//!
//! let (results, prices) = (vec!["results.csv".into()], Some("prices.csv".into()));
//! let options = TeamOptions { protocol: Protocol::Best, ..TeamOptions::default() };
//! let pool = Pool::load(results, prices, &options, &Warnings::default())?;
//! let team = pool.choose(pool.roster(), subsup::Goal::Budget(20.0), &Default::default())?;
//! println!("{:?}", team.problem.ids(&team.solution.selected));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assessment;
mod debate;
mod evidence;
mod options;
mod plan;
mod pool;
mod single;
mod survey;

pub use assessment::{Assessment, HeldOut, Member};
pub use options::{Protocol, TeamOptions, Unanswered, View};
pub use plan::{Lineup, Plan, Role};
pub use pool::{Omissions, Pool};
pub use single::Single;
pub(crate) use survey::Candidates;
pub use survey::{Frontier, Survey};
