//! The agents' answers, and whether a vote can be held on them.

use subsup_files::{Ids, Result, Warnings, listed, quoted};

use super::attempt::{Answer, Attempt};
use super::{Context, Record};

/// One agent's answers, unless the results lack some.
pub(super) fn of_agent(outcomes: &[Attempt], name: &str, context: Context<'_>) -> Option<Vec<Option<u32>>> {
    let code = |outcome: &Attempt| if let Answer::Given(code) = outcome.answer { Some(code) } else { None };
    let codes: Vec<_> = outcomes.iter().map(code).collect();
    let unknown = outcomes.iter().filter(|one| one.score.is_some() && one.answer == Answer::Unknown).count();
    let empty_but_right =
        outcomes.iter().filter(|one| one.answer == Answer::Empty && one.is_right(context.options)).count();
    if codes.iter().all(Option::is_none) {
        // An agent that is always wrong may truly have given no answer.
        return (unknown + empty_but_right == 0).then_some(codes);
    }
    let (name, all) = (quoted(name), outcomes.len());
    if unknown > 0 {
        let cause = format!(
            "the results lack the answers of {name} to {unknown} of {all} questions, so it cannot vote"
        );
        context.warnings.push(cause);
    } else if empty_but_right > 0 {
        context.warnings.push(format!(
            "{name} has empty answers that are graded right ({empty_but_right}); in a vote they abstain"
        ));
    }
    (unknown == 0).then_some(codes)
}

/// Checks the answers against the grades: takes away those that are the gold answers, joins those that differ
/// only in form, and warns of what would mislead a vote. Returns a note if any were joined.
pub(super) fn compare(
    records: &mut [Record],
    agents: &Ids,
    texts: &Ids,
    warnings: &Warnings,
) -> Result<Option<String>> {
    let as_written: Vec<_> = (0..texts.len() as u32).collect();
    let mut consistency = Consistency::of(records, &as_written);
    // Where only some agents look so, a few cases may be chance.
    const ENOUGH: usize = 5;
    let all_gold = consistency.clashes.iter().copied().fold(Share::default(), Share::plus).is_above(0.9);
    let mut gold = Vec::new();
    for ((record, clashes), name) in records.iter_mut().zip(&consistency.clashes).zip(agents.iter()) {
        if all_gold || (clashes.all >= ENOUGH && clashes.is_above(0.9)) {
            gold.extend(record.answers.take().map(|_| name));
        }
    }
    if !gold.is_empty() {
        warnings.push(format!(
            "the answers of {} are the same whether right or wrong, so they are taken for the gold answers \
             and not used; a vote needs each agent's own",
            listed(&gold)
        ));
        consistency = Consistency::of(records, &as_written);
    }

    let mut forms = Ids::new();
    let plain: Vec<_> = texts.iter().map(|text| forms.intern(&plain_form(text))).collect::<Result<_>>()?;
    let mut note = None;
    if forms.len() < texts.len() {
        let joined = Consistency::of(records, &plain);
        // Only if the grader, too, took no notice of the form.
        if joined.clashing() == consistency.clashing() && joined.distinct < consistency.distinct {
            let codes = records.iter_mut().flat_map(|record| record.answers.iter_mut().flatten().flatten());
            codes.for_each(|code| *code = plain[*code as usize]);
            note = Some(
                "Answers that differ only in case, a final stop or the form of a number count as equal.",
            );
            consistency = joined;
        }
    }
    if consistency.disputed.is_above(0.02) {
        let Share { some, all } = consistency.disputed;
        warnings.push(format!(
            "on {some} of {all} questions, equal answers are graded both right and wrong, so the score of a vote is in doubt"
        ));
    }
    if consistency.scattered.is_above(0.5) {
        let Share { some, all } = consistency.scattered;
        warnings.push(format!(
            "on {some} of {all} questions that several agents got right, no two right answers are equal; \
             a vote needs the final answer alone, not the whole reply"
        ));
    }
    Ok(note.map(str::to_owned))
}

/// An answer without what graders mostly overlook: `$1,000.0` is `1000`, and `Yes.` is `yes`.
fn plain_form(text: &str) -> String {
    let text = text.strip_suffix('.').filter(|rest| !rest.is_empty()).unwrap_or(text);
    let number = text.strip_prefix('$').unwrap_or(text);
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = whole.strip_prefix('-').unwrap_or(whole).split(',');
    let is_number = groups.next().is_some_and(|first| !first.is_empty() && is_digits(first))
        && groups.all(|group| group.len() == 3 && is_digits(group))
        && is_digits(fraction);
    match is_number {
        true => format!("{}.{}", whole.replace(',', ""), fraction.trim_end_matches('0')),
        false => text.to_lowercase(),
    }
}

/// `some` cases out of `all`.
#[derive(Clone, Copy, Default)]
struct Share {
    some: usize,
    all: usize,
}

impl Share {
    fn plus(self, other: Self) -> Self {
        Self { some: self.some + other.some, all: self.all + other.all }
    }

    fn count(&mut self, holds: bool) {
        *self = self.plus(Self { some: holds.into(), all: 1 });
    }

    fn is_above(self, share: f64) -> bool {
        self.some as f64 > share * self.all as f64
    }
}

/// How well the answers fit the grades.
#[derive(Default)]
struct Consistency {
    /// For each agent: of its wrong answers where another agent is right, those that equal a right one.
    clashes: Vec<Share>,
    /// The questions that have such an answer.
    disputed: Share,
    /// Of the questions with several right answers, those where no two are equal.
    scattered: Share,
    /// The different answers to each question, summed.
    distinct: usize,
}

impl Consistency {
    /// Answers are equal if `forms` has the same code for them.
    fn of(records: &[Record], forms: &[u32]) -> Self {
        let mut consistency = Self { clashes: vec![Share::default(); records.len()], ..Self::default() };
        // For each form, the last question at which it was given, and at which it was right.
        let (mut given_at, mut right_at) = (vec![usize::MAX; forms.len()], vec![usize::MAX; forms.len()]);
        let mut wrong = Vec::new();
        for question in 0..records.first().map_or(0, |record| record.correct.len()) {
            let (mut right, mut two_agree, mut is_disputed) = (0, false, false);
            for (agent, record) in records.iter().enumerate() {
                let Some(code) = record.answers.as_ref().and_then(|answers| answers[question]) else {
                    continue;
                };
                let form = forms[code as usize] as usize;
                consistency.distinct +=
                    usize::from(std::mem::replace(&mut given_at[form], question) != question);
                if record.correct[question] {
                    right += 1;
                    two_agree |= std::mem::replace(&mut right_at[form], question) == question;
                } else {
                    wrong.push((agent, form));
                }
            }
            for (agent, form) in wrong.drain(..).filter(|_| right > 0) {
                consistency.clashes[agent].count(right_at[form] == question);
                is_disputed |= right_at[form] == question;
            }
            consistency.disputed.count(is_disputed);
            if right > 1 {
                consistency.scattered.count(!two_agree);
            }
        }
        consistency
    }

    fn clashing(&self) -> usize {
        self.clashes.iter().map(|share| share.some).sum()
    }
}
