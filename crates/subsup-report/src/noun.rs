//! Calls items what a job's user calls them.

/// The `text` with the words "item" and "items" as this `noun`, which starts with a consonant. Quoted text stays,
/// and so do flags and keys such as `--max-items`.
pub fn calling(text: &str, noun: &str) -> String {
    if noun == "item" {
        return text.to_owned();
    }
    let mut is_quoted = false;
    let mut words: Vec<String> = Vec::new();
    for word in text.split(' ') {
        let bare = word.trim_end_matches([',', ';', ':', '.', ')']);
        if is_quoted || !["item", "item's", "items", "Items"].contains(&bare) {
            words.push(word.to_owned());
        } else {
            if let Some(article) = words.last_mut().filter(|before| *before == "an") {
                article.pop();
            }
            let capital = noun[..1].to_uppercase() + &noun[1..];
            words.push(word.replace("item", noun).replace("Item", &capital));
        }
        is_quoted ^= word.matches('"').count() % 2 == 1;
    }
    words.join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_word_itself_is_replaced() {
        assert_eq!(
            calling(r#"Items: an item of "my items here" breaks --max-items (at most 2 items)"#, "site"),
            r#"Sites: a site of "my items here" breaks --max-items (at most 2 sites)"#
        );
    }
}
