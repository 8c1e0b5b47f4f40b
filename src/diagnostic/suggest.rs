//! Finding the known word that a misspelled one was meant to be.

/// The candidate that the word most likely misspells, ignoring case.
pub(crate) fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let max_edits = (word.len() / 3).clamp(1, 4);
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(word.len()) <= max_edits)
        .map(|candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= max_edits)
        .min()
        .map(|(_, candidate)| candidate)
}

/// The first candidate that differs from the word only by case and at most one edit: a character added,
/// dropped, changed, or swapped with its neighbour. The candidates must be in lower case.
pub(crate) fn one_typo_from<'a>(word: &str, candidates: &[&'a str]) -> Option<&'a str> {
    let word = word.to_lowercase();
    candidates.iter().copied().find(|candidate| {
        // Nearly every short word is one letter away from a two-letter one.
        let max_edits = if candidate.len() > 2 { 1 } else { 0 };
        candidate.len().abs_diff(word.len()) <= max_edits
            && strsim::osa_distance(&word, candidate) <= max_edits
    })
}
