//! Showing the entries of a file or a mail. Enter at [`show_file`].

use std::path::Path;
use std::sync::Arc;

use super::copies::{StoredCopies, counterpart};
use super::heading::{Heading, Stored};
use super::page::Page;
use super::{clashes, occurrences_of};
use crate::calendar::{Calendar, EntryRef, MailAddress};
use crate::cli::failure::Failure;
use crate::cli::output;
use crate::cli::session::Session;
use crate::details::{Details, Line, Tone};
use crate::interchange::{Charset, Message, MessageKind};
use crate::notes::property_text;
use crate::schedule::Occurrence;
use crate::store::read_import_files;

/// What the user can do about a message. Of several, the last in this order is offered.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum NextStep {
    Nothing,
    Import,
    NameOwnAddress,
    Answer,
}

pub(super) fn show_file(
    page: &mut Page,
    session: &Session,
    path: &Path,
    on: Option<&str>,
) -> Result<(), Failure> {
    let messages = read_messages(session, path)?;
    let copies =
        StoredCopies::find(&session.workspace, messages.iter().flat_map(|own| own.calendar.entries()));
    let mut next_step = NextStep::Nothing;
    let mut first_miss = None;
    for message in &messages {
        let mut entries = Vec::new();
        for entry_ref in message.calendar.entries() {
            match occurrences_of(session, entry_ref, on, &entry_ref.title) {
                Ok(occurrences) => entries.push(occurrences),
                Err(miss) => first_miss = first_miss.or(Some(miss)),
            }
        }
        entries.sort_by_key(|occurrences| occurrences.first().map(|first| first.time.order()));
        for occurrences in &entries {
            let step = show_occurrences(page, session, message, occurrences, &copies);
            // A whole calendar is not there to be answered.
            if message.kind != MessageKind::Publication || entries.len() == 1 {
                next_step = next_step.max(step);
            }
        }
    }
    if page.is_empty() {
        let nothing =
            || Failure::Message(format!("{} has no event or todo that can be shown", path.display()));
        return Err(first_miss.unwrap_or_else(nothing));
    }
    offer(page, next_step, path, on);
    Ok(())
}

/// Also tells of all that could not be read as it was written.
fn read_messages(session: &Session, path: &Path) -> Result<Vec<Message>, Failure> {
    let configured =
        session.settings.config.addresses.iter().filter_map(|address| MailAddress::parse(address));
    let own_addresses: Arc<[MailAddress]> =
        session.workspace.calendars().flat_map(Calendar::own_addresses).chain(configured).collect();
    let mut messages = Vec::new();
    for (_, contents) in read_import_files(&[path.to_owned()], Charset::Unknown)? {
        for document in contents.into_documents() {
            let read = Message::all_in(&document, session.settings.viewer);
            messages.extend(
                read.map_err(|error| Failure::Message(format!("{}: {error}", document.path.display())))?,
            );
        }
    }
    for message in &mut messages {
        message.calendar.set_own_addresses(Arc::clone(&own_addresses));
        for remark in &message.remarks {
            output::remark(&remark.to_string());
        }
    }
    Ok(messages)
}

/// Describes the first of one entry's occurrences, and lists the clashes of all.
fn show_occurrences(
    page: &mut Page,
    session: &Session,
    message: &Message,
    occurrences: &[Occurrence<'_>],
    copies: &StoredCopies<'_>,
) -> NextStep {
    let Some(&occurrence) = occurrences.first() else { return NextStep::Nothing };
    let copies = copies.of(occurrence.entry_ref);
    let stored = stored_version(session, &occurrence, copies);
    page.rule();
    page.paragraph(&Heading { message, occurrence, stored: stored.as_ref() }.lines(page.reader));
    let held = stored.map(|stored| stored.occurrence);
    if !message.kind.describes_event() {
        show_remark_on_event(page, message, occurrence, held);
        if message.kind == MessageKind::CounterProposal && message.has_times_of(occurrence.entry_ref.entry())
        {
            page.paragraph(&clashes::lines(session, occurrences, copies, page.reader));
        }
        let changes_copy = matches!(message.kind, MessageKind::Cancellation | MessageKind::Reply)
            && held.is_some_and(|held| held.entry.is_open());
        return if changes_copy { NextStep::Import } else { NextStep::Nothing };
    }

    let mut details = Details::of(&occurrence, page.reader);
    details.answer = answered_version(occurrence, held).own_attendance();
    page.details(&occurrence, &details);
    let is_attended = |own: &Occurrence<'_>| {
        answered_version(*own, counterpart(own, copies, &session.settings)).is_attended()
    };
    let attended: Vec<_> = occurrences.iter().copied().filter(is_attended).collect();
    page.paragraph(&clashes::lines(session, &attended, copies, page.reader));
    let is_user_unknown = message.calendar.own_addresses().is_empty() && details.has_guests();
    if occurrence.can_be_answered() {
        NextStep::Answer
    } else if message.kind == MessageKind::Invitation && is_user_unknown {
        NextStep::NameOwnAddress
    } else {
        NextStep::Nothing
    }
}

/// The mail still says what it did before the user answered. A newer version asks again.
fn answered_version<'a>(own: Occurrence<'a>, held: Option<Occurrence<'a>>) -> Occurrence<'a> {
    held.filter(|held| held.entry.sequence() >= own.entry.sequence() && held.own_attendance().is_some())
        .unwrap_or(own)
}

fn stored_version<'a>(
    session: &Session,
    occurrence: &Occurrence<'_>,
    copies: &[EntryRef<'a>],
) -> Option<Stored<'a>> {
    let occurrence = counterpart(occurrence, copies, &session.settings)?;
    let member = &session.workspace.members[session.workspace.index_of(occurrence.entry_ref.calendar)];
    Some(Stored { occurrence, calendar_title: member.title() })
}

/// A cancellation or an answer need not say what its event is. Then the calendar's copy does.
fn show_remark_on_event(
    page: &mut Page,
    message: &Message,
    own: Occurrence<'_>,
    held: Option<Occurrence<'_>>,
) {
    let has_times = message.has_times_of(own.entry_ref.entry());
    let is_complete =
        has_times && (!own.entry.title.is_empty() || message.kind == MessageKind::CounterProposal);
    let described = held.filter(|_| !is_complete).or(has_times.then_some(own));
    if !described.is_some_and(|described| described.is_same(&own)) {
        let comments =
            own.entry.details().unchecked_fields.get("comment").into_iter().flat_map(|all| all.items());
        let quoted = comments
            .filter_map(property_text)
            .map(|text| Line::new(format!("“{}”", text.trim()), Tone::Plain));
        page.paragraph(&quoted.collect::<Vec<_>>());
    }
    let Some(described) = described else {
        page.title(&own.entry.title);
        return page.paragraph(&[Line::new(
            "The message does not say when it is, and no calendar has it.",
            Tone::Plain,
        )]);
    };
    let mut details = Details::of(&described, page.reader);
    details.forget_guests();
    if message.kind == MessageKind::Cancellation {
        details.meeting_link = None;
    }
    page.details(&described, &details);
}

fn offer(page: &mut Page, step: NextStep, path: &Path, on: Option<&str>) {
    let file = path.to_string_lossy();
    let how = if file == "-" { ", pipe it to:" } else { ":" };
    match step {
        NextStep::Nothing => {}
        NextStep::Import => page.command(&format!("To record it{how}"), &["import", &file]),
        NextStep::NameOwnAddress => page.paragraph(&[Line::new(
            "To answer it, first say who you are: put addresses = [\"you@example.org\"] in the configuration.",
            Tone::Plain,
        )]),
        NextStep::Answer => {
            let mut words = vec!["reply", &file, "yes"];
            words.extend(on.into_iter().flat_map(|day| ["--on", day]));
            page.command(&format!("To answer yes, no or maybe{how}"), &words);
        }
    }
}
