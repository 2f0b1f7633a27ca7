//! A debate beside the best single model, and who rescues how many questions.

use minijinja::context;
use subsup_jobs::team::{Assessment, HeldOut, Member};

use super::lineup::as_good;
use crate::number::{counted, percent, rounded};
use crate::{Extras, Section};

/// The team's accuracy and bill, the best single model for the same money, and who rescues what.
pub(super) fn extras(about: &Assessment) -> Extras {
    let role = |member: &Member| if member.agent == about.lead { "lead" } else { "helper" };
    let than = match about.vote_accuracy {
        Some(vote) if about.single_as_good.iter().all(|single| single.accuracy < about.accuracy) => {
            format!("and this team's vote, at {}, is not clearly better", percent(vote))
        }
        _ => format!("and this debate at most {}", percent(about.accuracy)),
    };
    Extras {
        headline: about.single_as_good.as_ref().map(|single| as_good(single, &than)),
        scope: Some("for the ceiling".to_owned()),
        summary: summary(about),
        columns: vec![
            ("rescues", about.members.iter().map(|member| member.rescues.into()).collect()),
            ("role", about.members.iter().map(|member| role(member).into()).collect()),
        ],
        sections: vec![rescues(about)],
        ..Extras::default()
    }
}

fn summary(about: &Assessment) -> Vec<(&'static str, String)> {
    let (helpers, rounds) = (counted(about.members.len() - 1, "helper"), counted(about.rounds, "round"));
    let (accuracy, bill) = (percent(about.accuracy), rounded(about.bill));
    let single = about.best_single.as_ref().map_or("None costs so little.".to_owned(), |single| {
        let verdict = if single.accuracy >= about.accuracy { " The team does no better." } else { "" };
        let (accuracy, bill) = (percent(single.accuracy), rounded(single.bill));
        format!("{}, with no debate: {accuracy} right for {bill} USD.{verdict}", single.agent)
    });
    let vote = about
        .vote_accuracy
        .map_or("Not known, since the results lack a member's answers.".to_owned(), |vote| {
            format!("{} right, and real debates end near that.", percent(vote))
        });
    let mut lines = vec![
        ("Team", format!("{} leads {helpers} through {rounds}.", about.lead)),
        ("Ceiling", format!("{accuracy} right, for {bill} USD per 1,000 questions.")),
        ("Its vote", vote + " For advice that holds on new questions, use --protocol best."),
        ("Best single", single),
        (
            "Lead alone",
            format!(
                "{} right, for {} USD over all rounds. The helpers rescue {} of the {} that it misses.",
                percent(about.lead_accuracy),
                rounded(about.lead_bill),
                rounded(about.rescued as f64),
                counted(about.missed, "question"),
            ),
        ),
    ];
    lines.extend(about.holdout.as_ref().map(held_out));
    lines
}

pub(super) fn held_out(held: &HeldOut) -> (&'static str, String) {
    let scores = [
        (if held.lead_accuracy.is_some() { "the ceiling" } else { "the team" }, Some(held.accuracy)),
        ("the team's vote", held.vote_accuracy),
        ("the lead alone", held.lead_accuracy),
        ("the best single", held.best_single_accuracy),
    ];
    let scores =
        scores.into_iter().filter_map(|(who, accuracy)| Some(format!("{who} {}", percent(accuracy?))));
    let questions = counted(held.questions, "other question");
    ("Held out", format!("On {questions}: {}.", scores.collect::<Vec<_>>().join(", ")))
}

fn rescues(about: &Assessment) -> Section {
    let count = |count: usize| rounded(count as f64);
    let width = |count: usize| format!("{:.1}", 100.0 * count as f64 / about.missed.max(1) as f64);
    let helpers = about.members.iter().filter(|member| member.agent != about.lead).map(|member| {
        context! {
            name => member.agent,
            accuracy => percent(member.accuracy),
            knows => count(member.knows),
            only => count(member.only),
            rescues => count(member.rescues),
            width => width(member.rescues),
        }
    });
    let left = about.missed - about.rescued;
    let data = context! {
        lead => about.lead,
        missed => count(about.missed),
        questions => counted(about.questions, "question"),
        helpers => helpers.collect::<Vec<_>>(),
        left => count(left),
        left_width => width(left),
    };
    Section::new("Who rescues how many questions", include_str!("debate.html"), data)
}
