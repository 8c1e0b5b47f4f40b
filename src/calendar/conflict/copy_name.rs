//! The names that file syncers give to the version of a file that has lost. Enter at [`original_of`].

use crate::diagnostic::FileName;

/// What Dropbox and Nextcloud put between parentheses, beside a name and a date. Dropbox translates it.
const PHRASES: [&str; 11] = [
    "conflicted copy",
    "case conflict",
    "case clash from",
    "selective sync conflict",
    "in konflikt stehende kopie",
    "copie en conflit",
    "copia en conflicto",
    "copia in conflitto",
    "cópia em conflito",
    "conflicterende kopie",
    "競合コピー",
];

/// What Syncthing and ownCloud put before a date and a time.
const INFIXES: [&str; 2] = [".sync-conflict-", "_conflict-"];

/// The file of which this is a conflict copy, if it is one. A copy of a copy has the same original.
pub(crate) fn original_of(name: &FileName) -> Option<FileName> {
    let (stem, extension) = name.as_str().rsplit_once('.')?;
    let infixes = INFIXES.iter().filter_map(|infix| {
        stem.find(infix).filter(|offset| starts_with_timestamp(&stem[offset + infix.len()..]))
    });
    let remarks = stem.match_indices('(').map(|(offset, _)| offset).filter(|&offset| {
        let remark = parenthesis(&stem[offset..]).to_lowercase();
        PHRASES.iter().any(|phrase| remark.contains(phrase))
    });
    let end = infixes.chain(remarks).min()?;
    Some(FileName::new(format!("{}.{extension}", stem[..end].trim_end())))
}

/// Such as `20260310-080000`.
fn starts_with_timestamp(text: &str) -> bool {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    text.split_once('-').is_some_and(|(date, time)| (date.len(), digits(date), digits(time)) == (8, 8, 6))
}

/// The text up to the parenthesis that closes its first. A computer's name may have a pair of its own.
fn parenthesis(text: &str) -> &str {
    let mut depth = 0;
    let end = text.find(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    });
    &text[..end.unwrap_or(text.len())]
}

#[cfg(test)]
mod tests {
    use super::original_of;
    use crate::diagnostic::FileName;

    #[test]
    fn each_syncers_copies_are_known_and_other_names_are_not() {
        for suffix in [
            ".sync-conflict-20260310-080000-ABCDEFG",
            ".sync-conflict-20260310-080000.sync-conflict-20260311-090000-ABCDEFG",
            " (Noor's conflicted copy 2026-03-10)",
            " (Laptop (2)'s conflicted copy 2026-03-10 (1))",
            " (Conflicted Copy) (1)",
            " (In Konflikt stehende Kopie von Jörg 2026-03-10)",
            " (conflicted copy 2026-03-10 080000)",
            "_conflict-20260310-080000",
        ] {
            let original = original_of(&FileName::new(format!("a (old){suffix}.cal")));
            assert_eq!(original, Some(FileName::new("a (old).cal")), "{suffix}");
        }
        for name in ["conflicts.cal", "work_conflict-notes.cal", "a (copy).cal", "course (conflict).cal"] {
            assert_eq!(original_of(&FileName::new(name)), None, "{name}");
        }
    }
}
