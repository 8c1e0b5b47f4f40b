//! What a message says otherwise than the calendar's copy, apart from the time. Enter at [`in_copy`].

use super::copies::lone_instance;
use crate::notes::meeting_link;
use crate::schedule::Occurrence;

/// Names what the copy has in each case, because the message's own version is shown below.
pub(super) fn in_copy(own: &Occurrence<'_>, held: &Occurrence<'_>) -> Vec<String> {
    let mut found = Vec::new();
    let mut compare = |what: &str, value_of: fn(&Occurrence<'_>) -> Option<String>| match value_of(held) {
        value if value == value_of(own) => {}
        Some(value) => found.push(format!("the {what} {value}")),
        None => found.push(format!("no {what}")),
    };
    compare("title", |one| quoted(Some(&one.entry.title)));
    // One occurrence says nothing about its series.
    if lone_instance(own.entry_ref).is_none() {
        compare("recurrence", |one| one.entry_ref.series.as_ref().map(|series| series.in_words(true)));
    }
    compare("place", |one| quoted(one.entry.details().location.as_deref()));
    compare("meeting link", |one| meeting_link(one.entry).map(|link| link.to_string()));
    match [own, held].map(|one| quoted(one.entry.details().description.as_deref())) {
        [own, held] if own == held => {}
        [_, Some(_)] => found.push("other notes".to_owned()),
        [_, None] => found.push("no notes".to_owned()),
    }
    found
}

/// Spaces and line breaks make no difference.
fn quoted(text: Option<&str>) -> Option<String> {
    let words: Vec<&str> = text?.split_whitespace().collect();
    (!words.is_empty()).then(|| format!("“{}”", words.join(" ")))
}
