//! Matching the names that people type.

use unicode_normalization::UnicodeNormalization;

/// Longer texts are prose or damage, and too slow to compare.
const LONGEST_NAME: usize = 200;

/// Removes white space and invisible marks from both ends.
#[inline]
pub(crate) fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~'] => text,
        _ => trim_unicode(text),
    }
}

#[inline(never)]
fn trim_unicode(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\x1a' | '\u{feff}' | '\u{200b}'))
}

/// The form in which names are compared: lower case, without spaces, `_`, `-` and `.`.
pub fn key(name: &str) -> String {
    let name = trim(name);
    if name.len() > LONGEST_NAME {
        return name.to_owned();
    }
    let kept = |c: &char| !c.is_whitespace() && !matches!(c, '_' | '-' | '.');
    name.trim_start_matches('#').nfkc().filter(kept).flat_map(char::to_lowercase).collect()
}

/// The words of a header in lower case: `TotalCost ($, 2020)` has `total` and `cost`.
pub fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut after_lower) = (String::new(), false);
    for c in name.chars() {
        spaced.extend((after_lower && c.is_uppercase()).then_some(' '));
        spaced.push(if c.is_alphabetic() { c } else { ' ' });
        after_lower = c.is_lowercase();
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

/// The candidate that `name` most likely misspells, if any is close.
///
/// ```
/// assert_eq!(subsup_files::nearest("prise", ["site", "price"]), Some("price"));
/// assert_eq!(subsup_files::nearest("weight", ["site", "price"]), None);
/// assert_eq!(subsup_files::nearest("a", ["b"]), None);
/// ```
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = key(name);
    if name.len() > LONGEST_NAME {
        return None;
    }
    let allowed = (name.chars().count() / 3).min(3);
    let distance = |candidate: &str| {
        let candidate = key(candidate);
        let distance = match candidate.len().abs_diff(name.len()) <= 4 * allowed {
            true => strsim::osa_distance(&name, &candidate),
            false => usize::MAX,
        };
        let extends = name.len() >= 3 && candidate.starts_with(&name);
        if extends { distance.min(allowed) } else { distance }
    };
    let scored = candidates.into_iter().map(|candidate| (distance(candidate), candidate));
    scored.filter(|&(distance, _)| distance <= allowed).min_by_key(|pair| pair.0).map(|pair| pair.1)
}
