/// The candidate that the word most likely misspells, ignoring case.
pub(crate) fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let allowed = (word.len() / 3).clamp(1, 4);
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(word.len()) <= allowed)
        .map(|candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

/// The candidate that differs from the word by case or one slip of the fingers.
pub(crate) fn one_typo_from<'a>(word: &str, candidates: &[&'a str]) -> Option<&'a str> {
    let word = word.to_lowercase();
    candidates.iter().copied().find(|candidate| {
        // Nearly every short word is one letter away from a two-letter one.
        let allowed = usize::from(candidate.len() > 2);
        candidate.len().abs_diff(word.len()) <= allowed && strsim::osa_distance(&word, candidate) <= allowed
    })
}
