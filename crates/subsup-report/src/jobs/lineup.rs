//! How to run a team, and what to expect of it.

use minijinja::context;
use subsup::models::Protocol;
use subsup_jobs::team::{Lineup, Plan, Role, Single};

use crate::number::{counted, percent, rounded};
use crate::{Extras, Section};

pub(super) fn extras(plan: &Plan) -> Extras {
    let roles = (0..plan.members.len()).map(|place| role(plan, place).into());
    let among = if plan.considered == ["single"] { "among single models, " } else { "" };
    Extras {
        headline: Some(headline(plan)),
        scope: Some(format!("{among}on these {}", counted(plan.questions, "question"))),
        summary: summary(plan),
        columns: vec![("role", roles.collect())],
        sections: vec![members(plan)],
        ..Extras::default()
    }
}

/// The first line, where a single model would do.
pub(super) fn as_good(single: &Single, than: &str) -> String {
    format!("A single model is as good for less: {}, {than}.", alone(single))
}

pub(super) fn alone(single: &Single) -> String {
    format!("{} gets {} right for {} USD", single.agent, percent(single.accuracy), rounded(single.bill))
}

fn headline(plan: &Plan) -> String {
    let (expected, bill) = (percent(plan.expected_accuracy), rounded(plan.bill));
    let outlook = format!("expect {expected} right, for {bill} USD per 1,000 questions");
    match (&plan.members[..], &plan.single_as_good) {
        ([only], _) if plan.considered == ["single"] => format!("Ask {} alone: {outlook}.", only.agent),
        ([only], _) if plan.has_target => format!("A single model is enough: ask {} alone.", only.agent),
        ([only], _) => {
            format!("A single model is as good as any team that was found: ask {} alone.", only.agent)
        }
        (_, Some(single)) => as_good(single, "and this team is not clearly better"),
        (members, None) => {
            format!(
                "Ask {} by the protocol \"{}\": {outlook}.",
                counted(members.len(), "model"),
                plan.protocol
            )
        }
    }
}

fn summary(plan: &Plan) -> Vec<(&'static str, String)> {
    let (low, high) = plan.expected_accuracy_interval;
    let [expected, low, high, own] = [plan.expected_accuracy, low, high, plan.accuracy].map(percent);
    let mut lines = vec![
        ("How to run", instructions(plan)),
        (
            "Expected",
            format!(
                "{expected} right on new questions (95% interval {low} to {high}), by cross-validation. \
                 On those that it was chosen on, it gets {own}."
            ),
        ),
        ("Best single", plan.best_single.as_ref().map_or("None costs so little".to_owned(), alone) + "."),
    ];
    let is_chosen = |rival: &&Lineup| {
        rival.protocol == plan.protocol
            && rival.selected.iter().eq(plan.members.iter().map(|member| &member.agent))
    };
    let rivals =
        plan.finalists.iter().filter(|rival| !is_chosen(rival) && rival.protocol != Protocol::Single);
    let rivals: Vec<_> = rivals
        .map(|Lineup { protocol, selected, accuracy, bill }| {
            format!(
                "{protocol} with {} gets {} for {} USD",
                selected.len(),
                percent(*accuracy),
                rounded(*bill)
            )
        })
        .collect();
    lines.extend((!rivals.is_empty()).then(|| ("Passed over", rivals.join("; ") + ".")));
    lines.extend(plan.holdout.as_ref().map(super::debate::held_out));
    lines
}

fn instructions(plan: &Plan) -> String {
    let names = plan.members.iter().map(|member| member.agent.as_str()).collect::<Vec<_>>().join(", ");
    match (plan.protocol, &plan.members[..]) {
        (_, [only]) => format!("Ask {} each question once, and take its answer.", only.agent),
        (Protocol::Agree, [first, second, third]) => format!(
            "Ask {} and {}, and take their answer if it is the same. If they differ or give none, as on {} of \
             the questions, ask {} and take its answer.",
            first.agent,
            second.agent,
            percent(third.asked),
            third.agent
        ),
        (Protocol::Vote, _) => format!(
            "Ask each of {names}, and take the answer with the most votes. An empty answer abstains, and a tie \
             goes to the model named first."
        ),
        (Protocol::Verify, _) => {
            format!("Ask each of {names}, and take any answer that your checker passes.")
        }
        (_, members) => format!(
            "Ask in this order, and stop at the first answer that your checker passes: {names}. A question \
             takes {:.2} calls on average.",
            members.iter().map(|member| member.asked).sum::<f64>()
        ),
    }
}

fn role(plan: &Plan, place: usize) -> &'static str {
    match (plan.protocol, place) {
        _ if plan.members.len() == 1 => "alone",
        (Protocol::Vote, _) => "voter",
        (Protocol::Agree, 2) => "decider",
        (Protocol::Cascade, 1..) => "fallback",
        _ => "always asked",
    }
}

fn members(plan: &Plan) -> Section {
    let row = |Role { agent, accuracy, asked }: &Role| {
        let width = format!("{:.1}", 100.0 * asked);
        context! { name => agent, accuracy => percent(*accuracy), asked => percent(*asked), width }
    };
    let members: Vec<_> = plan.members.iter().map(row).collect();
    Section::new("Who is asked how often", include_str!("lineup.html"), context! { members })
}
