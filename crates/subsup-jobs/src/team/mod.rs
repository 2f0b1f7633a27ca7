//! Which language models should debate: from evaluation results and prices to a team.
//!
//! ```no_run
//! use subsup_files::Warnings;
//! use subsup_jobs::team::{Pool, TeamOptions};
//!
//! let (results, prices) = (vec!["results.csv".into()], "prices.csv".into());
//! let pool = Pool::load(results, prices, &TeamOptions::default(), &Warnings::default())?;
//! let team = pool.choose(pool.roster(), subsup::Goal::Budget(20.0), &Default::default())?;
//! println!("{:?}", team.problem.ids(&team.solution.selected));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assessment;
mod choice;
mod evidence;
mod options;
mod pool;

pub use assessment::{Assessment, HeldOut, Member, Single};
pub use choice::Team;
pub use options::{TeamOptions, Unanswered, View};
pub use pool::Pool;
