//! Whether one title may be an edit of another. Enter at [`are_similar_titles`].

/// From this share of equal characters on, two titles are taken for spellings of one.
const MIN_SIMILARITY: f64 = 0.75;
/// Comparing titles takes quadratic time in their length.
const MAX_COMPARED_BYTES: usize = 200;

/// Whether one has all the words of the other, or corrects its spelling. Case does not count.
pub(crate) fn are_similar_titles(one: &str, other: &str) -> bool {
    if one.len().max(other.len()) > MAX_COMPARED_BYTES {
        return one == other;
    }
    let (one, other) = (one.to_lowercase(), other.to_lowercase());
    extends(&one, &other) || extends(&other, &one) || is_respelled(&one, &other)
}

fn extends(long: &str, short: &str) -> bool {
    !short.trim().is_empty() && words(short).all(|word| words(long).any(|other| other == word))
}

fn words(title: &str) -> impl Iterator<Item = &str> {
    title.split_whitespace().map(|word| word.trim_end_matches([',', ':', ';', '.', '!', '?']))
}

fn is_respelled(one: &str, other: &str) -> bool {
    // "Chapter 1" is not a misspelling of "Chapter 2".
    let digits = |title: &str| title.chars().filter(char::is_ascii_digit).collect::<String>();
    digits(one) == digits(other) && strsim::normalized_damerau_levenshtein(one, other) >= MIN_SIMILARITY
}

#[cfg(test)]
mod tests {
    use super::are_similar_titles;

    #[test]
    fn more_words_and_typos_are_similar_but_one_shared_word_is_not() {
        for (one, other, is_similar) in [
            ("Dentist", "dentist: Dr Roth", true),
            ("Dentsit", "Dentist", true),
            ("", "", true),
            ("", "Dentist", false),
            ("Call Anna", "Call Bob", false),
            ("Chapter 1", "Chapter 2", false),
        ] {
            assert_eq!(
                [are_similar_titles(one, other), are_similar_titles(other, one)],
                [is_similar; 2],
                "{one}"
            );
        }
    }
}
