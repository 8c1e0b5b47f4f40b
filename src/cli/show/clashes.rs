//! What a shown event clashes with. Enter at [`lines`].

use crate::calendar::EntryRef;
use crate::cli::feeds::doubt_about;
use crate::cli::session::Session;
use crate::details::{Line, Reader, Tone};
use crate::schedule::{Occurrence, clashes};

const MAX_LISTED: usize = 10;

/// There are none for what cannot clash, or if no calendar is open. `copies` stand for the event itself.
pub(super) fn lines(
    session: &Session,
    occurrences: &[Occurrence<'_>],
    copies: &[EntryRef<'_>],
    reader: Reader,
) -> Vec<Line> {
    let members = &session.workspace.members;
    let shown = || members.iter().filter(|member| member.is_shown).map(|member| member.store.calendar());
    let takes_time =
        |own: &&Occurrence<'_>| own.time.start_time().is_some() && !own.is_todo() && own.entry.is_open();
    let checked: Vec<&Occurrence<'_>> = occurrences.iter().filter(takes_time).collect();
    let Some(last_day) =
        checked.last().filter(|_| shown().next().is_some()).map(|last| last.time.first_day())
    else {
        return Vec::new();
    };
    let mut found = Vec::new();
    for own in &checked {
        let others = clashes(shown(), own.time, reader.zone).into_iter();
        found.extend(
            others.filter(|other| !copies.contains(&other.entry_ref) && !is_unnamed_copy(own, other)),
        );
    }
    // A long event may overlap several occurrences.
    found.dedup_by(|one, other| one.is_same(other));
    let scope = match last_day {
        Some(day) if checked.len() > 1 => format!(" up to {}", day.format("%-d %b %Y")),
        _ => String::new(),
    };
    let mut lines = vec![if found.is_empty() {
        Line::new(format!("No clashes{scope}."), Tone::Plain)
    } else {
        Line::new(format!("Clashes{scope}:"), Tone::Warning)
    }];
    for other in found.iter().take(MAX_LISTED) {
        let mut text = format!("• {} {}", reader.time_in_words(other.time), other.entry.title);
        if members.len() > 1 {
            text += &format!(" ({})", members[session.workspace.index_of(other.entry_ref.calendar)].title());
        }
        lines.push(Line::new(text, Tone::Plain));
    }
    if found.len() > MAX_LISTED {
        lines.push(Line::new(format!("and {} more", found.len() - MAX_LISTED), Tone::Plain));
    }
    // It is part of the page, because a mail program may not show standard error.
    for member in members.iter().filter(|member| member.is_shown) {
        if let Some(doubt) = doubt_about(member, &session.settings) {
            lines.push(Line::new(
                format!("A clash with the feed {} may be missing: {doubt}.", member.title()),
                Tone::Warning,
            ));
        }
    }
    lines
}

/// An event without a UID is known by its title and time, as in an import.
fn is_unnamed_copy(own: &Occurrence<'_>, other: &Occurrence<'_>) -> bool {
    own.entry_ref.origin().is_none()
        && !std::ptr::eq(own.entry_ref.calendar, other.entry_ref.calendar)
        && (own.time, &own.entry.title) == (other.time, &other.entry.title)
}
