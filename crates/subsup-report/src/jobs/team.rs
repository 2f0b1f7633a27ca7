//! A team beside the best single model, and who rescues how many questions.

use minijinja::context;
use subsup_jobs::team::{Assessment, Member};

use crate::number::{amount, counted, percent};
use crate::{Extras, Section};

/// The team's accuracy and bill, the best single model for the same money, and who rescues what.
pub(super) fn extras(about: &Assessment) -> Extras {
    let role = |member: &Member| if member.agent == about.lead { "lead" } else { "helper" };
    Extras {
        summary: summary(about),
        columns: vec![
            ("rescues", about.members.iter().map(|member| member.rescues.into()).collect()),
            ("role", about.members.iter().map(|member| role(member).into()).collect()),
        ],
        sections: vec![rescues(about)],
    }
}

fn summary(about: &Assessment) -> Vec<(&'static str, String)> {
    let (helpers, rounds) = (counted(about.members.len() - 1, "helper"), counted(about.rounds, "round"));
    let (accuracy, bill) = (percent(about.accuracy), amount(about.bill));
    let single = about.best_single.as_ref().map_or("None costs so little.".to_owned(), |single| {
        let verdict = if single.accuracy >= about.accuracy { " The team does no better." } else { "" };
        let (accuracy, bill) = (percent(single.accuracy), amount(single.bill));
        format!("{}, with no debate: {accuracy} right for {bill} USD.{verdict}", single.agent)
    });
    let mut lines = vec![
        ("Team", format!("{} leads {helpers} through {rounds}.", about.lead)),
        ("Predicted", format!("{accuracy} right, for {bill} USD per 1,000 questions.")),
        ("Best single", single),
        (
            "Lead alone",
            format!(
                "{} right, for {} USD over all rounds. The helpers rescue {} of the {} that it misses.",
                percent(about.lead_accuracy),
                amount(about.lead_bill),
                amount(about.rescued as f64),
                counted(about.missed, "question"),
            ),
        ),
    ];
    lines.extend(about.holdout.as_ref().map(|held| {
        let single = held.best_single_accuracy.map(|single| format!(", the best single {}", percent(single)));
        let (questions, team) = (counted(held.questions, "other question"), percent(held.accuracy));
        let (lead, single) = (percent(held.lead_accuracy), single.unwrap_or_default());
        ("Held out", format!("On {questions}: the team {team}, the lead alone {lead}{single}."))
    }));
    lines
}

fn rescues(about: &Assessment) -> Section {
    let count = |count: usize| amount(count as f64);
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
    Section::new("Who rescues how many questions", include_str!("team.html"), data)
}
