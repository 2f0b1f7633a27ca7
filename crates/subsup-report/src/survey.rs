//! Accuracy against the bill, for single models and for teams: as a table, as CSV and as a chart.

use subsup_jobs::result::Answer;
use subsup_jobs::team::{Lineup, Survey};

use crate::chart::{Axis, Chart, Series};
use crate::layout::{TextTable, csv, facts, page, plain};
use crate::number::{percent, rounded_up};

pub(crate) const TITLE: &str = "Accuracy against the bill";
const SCOPE: &str = "On the questions that the teams were chosen on";
const READING: &str = "Each row is the team for one of several budgets, in its order of asking. Bills are in USD per 1,000 questions. \
    Accuracies are on the questions that the teams were chosen on, and nothing is proved: ask with --budget for \
    a closer search, and for what to expect on new questions.";

fn teams(survey: &Survey) -> impl Iterator<Item = &Lineup> {
    survey.frontiers.iter().flat_map(|frontier| &frontier.teams)
}

/// One line for each team.
pub fn survey_table(survey: &Survey) -> String {
    let mut table = TextTable::new(["right"], &[]);
    teams(survey).for_each(|team| table.push([percent(team.accuracy)]));
    // Rounded up, so that a bill that is typed back as a budget buys its team.
    table.push_column("bill", teams(survey).map(|team| rounded_up(team.bill)).collect(), false);
    table.push_column("protocol", teams(survey).map(|team| team.protocol.to_string()).collect(), true);
    table.push_column("team", teams(survey).map(|team| team.selected.join(", ")).collect(), true);
    let reading = if teams(survey).next().is_some() { READING } else { "No team was found." };
    page(Some(TITLE), [table.text(), facts(&[("Reading", reading.to_owned())])])
}

/// One row for each member of each team.
pub fn survey_csv(survey: &Survey) -> String {
    let rows = teams(survey).zip(1_usize..).flat_map(|(team, number)| {
        team.selected.iter().zip(1_usize..).map(move |(agent, rank)| {
            let whole =
                [number.to_string(), team.protocol.to_string(), plain(team.accuracy), plain(team.bill)];
            [&whole[..], &[rank.to_string(), agent.clone()]].concat()
        })
    });
    csv(&["team", "protocol", "accuracy", "bill", "rank", "item"], rows)
}

/// A point for each single model and a staircase for each protocol, with any `answer` and its goal. Its value
/// runs from 0 to 1.
pub fn survey_chart(survey: &Survey, answer: Option<&Answer>, title: Option<&str>) -> Chart {
    let bills = Axis::new("USD per 1,000 questions").logarithmic();
    let chart = Chart::new(title.unwrap_or(TITLE), bills, Axis::new("Right").percent()).subtitle(SCOPE);
    let chosen = answer.map(|answer| {
        let is_debate = answer.extra.get("protocol").is_some_and(|protocol| protocol == "debate");
        let name = if is_debate { "This debate's ceiling" } else { "This answer" };
        Series::points(name, [(answer.cost, answer.value)]).style(1).emphasised()
    });
    let singles = survey.singles.iter().map(|single| (single.bill, single.accuracy));
    let frontiers = survey.frontiers.iter().zip([0, 3, 4, 5].into_iter().cycle()).map(|(frontier, style)| {
        let name = format!("{}{}", frontier.protocol, if frontier.checker { ", with a checker" } else { "" });
        Series::steps(name, frontier.teams.iter().map(|team| (team.bill, team.accuracy))).style(style)
    });
    let goal = answer.and_then(|answer| crate::steps::goal_line(answer.budget, answer.target));
    let series = chosen.into_iter().chain([Series::points("Single models", singles).style(2)]);
    series.chain(frontiers).chain(goal).fold(chart, Chart::with)
}
