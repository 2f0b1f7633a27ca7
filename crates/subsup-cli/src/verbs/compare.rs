//! `subsup compare`.

use std::time::Instant;

use clap::Args;
use serde::Serialize;
use subsup::{Error, Goal, Method, Overflow};
use subsup_files::problem::NamedProblem;
use subsup_files::result::{Answer, FORMAT, to_json};

use crate::chart::{Chart, Series};
use crate::failure::Result;
use crate::flags::{Conditions, Effort, GoalFlags, ProblemFile, methods, required};
use crate::output::{Format, OutputFlags};
use crate::render::layout::{Grid, csv, facts, page, plain};
use crate::render::number::{amount, amount_down, amount_up, percent_down, percent_up};
use crate::render::{goal_rule, staircase, value_against_cost};
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  subsup compare problem.toml
  subsup compare problem.toml --methods greedy,exact --budget 200
  subsup compare problem.toml --output methods.svg";

/// Run several methods side by side
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Compare {
    /// The methods, with commas between them
    #[arg(long, alias = "method", value_name = "M,M", value_parser = methods(), value_delimiter = ',')]
    #[arg(default_value = "auto,greedy,ratio-fg,greedy-f,greedy-g,random")]
    methods: Vec<Method>,

    #[command(flatten)]
    goal: GoalFlags,

    #[command(flatten)]
    conditions: Conditions,

    #[command(flatten)]
    effort: Effort,

    #[command(flatten)]
    output: OutputFlags,

    #[command(flatten)]
    file: ProblemFile,
}

#[derive(Debug, Serialize)]
struct Comparison {
    format: u32,
    /// The tightest bound that any of the methods proved.
    upper_bound: Option<f64>,
    lower_bound: Option<f64>,
    /// Each has its `seconds` as an extra field.
    results: Vec<Answer>,
    refusals: Vec<Refusal>,
}

#[derive(Debug, Serialize)]
struct Refusal {
    method: &'static str,
    reason: String,
}

impl Compare {
    pub(super) fn run(&self, session: &Session) -> Result<()> {
        let output = self.output.open(Format::USUAL, &[])?;
        self.effort.warn_of_unused(&self.methods, session);
        let named = self.conditions.apply(self.file.load(session)?)?;
        output.spare(&named.inputs)?;
        let goal = required(self.goal.get().or(named.goal))?;
        let comparison = session.searching(|| self.compare(&named, goal, session))?;
        output.write(&match output.format {
            Format::Json => to_json(&comparison),
            Format::Csv => comparison.csv(),
            Format::Svg => comparison.chart(&named).to_svg(),
            _ => comparison.table(named.title.as_deref()),
        })
    }

    /// Fails if the input is bad, if no answer exists, or if every method refuses.
    fn compare(&self, named: &NamedProblem, goal: Goal, session: &Session) -> subsup::Result<Comparison> {
        let (mut results, mut refusals) = (Vec::new(), Vec::new());
        for &method in &self.methods {
            let mut options = self.effort.options(method, session);
            if matches!(method, Method::Auto | Method::Exact | Method::Stochastic) {
                options.overflow = Overflow::Never;
            }
            let start = Instant::now();
            match if session.interrupted() {
                Err(Error::Interrupted)
            } else {
                named.problem.solve(goal, &options)
            } {
                Ok(solution) => {
                    let seconds = start.elapsed().as_secs_f64();
                    let mut answer = Answer::new(named, &solution);
                    answer.extra.insert("seconds".into(), seconds.into());
                    results.push(answer);
                }
                Err(error @ (Error::Invalid(_) | Error::Infeasible(_))) => return Err(error),
                Err(error) => refusals.push((method.name(), error)),
            }
        }
        if let (None, Some((_, error))) = (results.first(), refusals.first()) {
            return Err(error.clone());
        }
        let refusals =
            refusals.into_iter().map(|(method, error)| Refusal { method, reason: error.to_string() });
        Ok(Comparison {
            format: FORMAT,
            upper_bound: results.iter().filter_map(|answer| answer.upper_bound).reduce(f64::min),
            lower_bound: results.iter().filter_map(|answer| answer.lower_bound).reduce(f64::max),
            results,
            refusals: refusals.collect(),
        })
    }
}

fn seconds(answer: &Answer) -> f64 {
    answer.extra["seconds"].as_f64().unwrap_or_default()
}

impl Comparison {
    /// The gap against the tightest bound of any method, for an answer that meets the conditions.
    fn gap(&self, answer: &Answer) -> Option<f64> {
        let (low, high) = match (self.upper_bound, self.lower_bound) {
            _ if !answer.feasible => return None,
            (Some(bound), _) => (answer.value, bound),
            (_, bound) => (bound?, answer.cost),
        };
        Some(if answer.optimal || high - low <= 1e-9 * high { 0.0 } else { (high - low) / high })
    }

    fn table(&self, title: Option<&str>) -> String {
        let mut grid = Grid::new(
            ["method", "items", "value", "cost", "gap", "guarantee", "evaluations", "seconds"],
            &[0],
        );
        for answer in &self.results {
            let gap = match self.gap(answer) {
                Some(0.0) => "optimal".to_owned(),
                Some(gap) => percent_up(gap),
                None if !answer.within_budget => "over budget".to_owned(),
                None if !answer.feasible => "short of target".to_owned(),
                None => "-".to_owned(),
            };
            grid.push([
                answer.method.clone(),
                amount(answer.selected.len() as f64),
                amount(answer.value),
                amount(answer.cost),
                gap,
                answer.guarantee.as_ref().map_or("-".to_owned(), |guarantee| percent_down(guarantee.ratio)),
                amount(answer.evaluations as f64),
                format!("{:.3}", seconds(answer)),
            ]);
        }
        let first = &self.results[0];
        let mut lines = Vec::new();
        lines.extend(first.budget.map(|budget| ("Budget", amount(budget))));
        lines.extend(first.target.map(|target| ("Target", amount(target))));
        let upper = self
            .upper_bound
            .map(|bound| format!("within the budget is worth more than {}", amount_up(bound)));
        let lower = self
            .lower_bound
            .map(|bound| format!("that reaches the target costs less than {}", amount_down(bound)));
        lines.extend(
            upper
                .or(lower)
                .map(|bound| ("Bound", format!("No set {bound}. The gaps are measured against that."))),
        );
        lines.extend(
            self.refusals.iter().map(|refusal| (refusal.method, format!("No answer: {}.", refusal.reason))),
        );
        for note in self.results.iter().flat_map(|answer| &answer.notes) {
            if !lines.iter().any(|line| line.1 == *note) {
                lines.push(("Note", note.clone()));
            }
        }
        page(title, [grid.text(), facts(&lines)])
    }

    fn csv(&self) -> String {
        let header =
            ["method", "items", "value", "cost", "feasible", "gap", "guarantee", "evaluations", "seconds"];
        let rows = self.results.iter().map(|answer| {
            vec![
                answer.method.clone(),
                answer.selected.len().to_string(),
                plain(answer.value),
                plain(answer.cost),
                answer.feasible.to_string(),
                plain(self.gap(answer)),
                plain(answer.guarantee.as_ref().map(|guarantee| guarantee.ratio)),
                answer.evaluations.to_string(),
                plain(seconds(answer)),
            ]
        });
        let refused = self.refusals.iter().map(|refusal| {
            let mut row = vec![String::new(); header.len()];
            row[0] = refusal.method.to_owned();
            row
        });
        csv(&header, rows.chain(refused))
    }

    fn chart(&self, named: &NamedProblem) -> Chart {
        let chart =
            value_against_cost(named.title.as_deref().unwrap_or("Methods side by side"), &named.units);
        let series =
            self.results.iter().map(|answer| Series::steps(&answer.method, staircase(&answer.steps)));
        let first = &self.results[0];
        series.chain(goal_rule(first.budget, first.target)).fold(chart, Chart::with)
    }
}
