//! The `reply` command. Enter at [`run`].
//!
//! All that can fail without a trace comes first: the sync, the import as a dry run, and the choice of a route.

mod arguments;
mod failures;
mod plan;
mod steps;

pub(super) use arguments::{EXAMPLES, ReplyArguments};
use failures::{not_answered, not_answered_because, not_uploaded};
use plan::{PlannedReply, plan_for_file, plan_for_target};
use steps::{import, sync};

use super::failure::Failure;
use super::output;
use super::session::Session;
use super::target::FileOrTarget;
use crate::diagnostic::excerpt;
use crate::interchange::{Document, Invitation, Rsvp};
use crate::schedule::Occurrence;
use crate::workspace::{Prompts, Route, Settings};

pub(super) fn run(session: &mut Session, arguments: &ReplyArguments) -> Result<(), Failure> {
    let PlannedReply { member, calendar, ledger, documents, rsvp } =
        match FileOrTarget::of(&arguments.invitation) {
            FileOrTarget::File(path) => plan_for_file(session, path, arguments)?,
            FileOrTarget::Target(target) => plan_for_target(session, target, arguments)?,
        };
    let invitation = rsvp.invitation(&calendar).map_err(not_answered)?;
    let (settings, open) = (&session.settings, &session.workspace.members[member]);
    let (answer, organizer) = (answer_in_words(&rsvp, &invitation, settings), invitation.organizer_label());
    let mail = || rsvp.mail(&calendar, &ledger, settings.clock.now()).map_err(not_answered);

    if arguments.print {
        output::document(&String::from_utf8_lossy(&mail()?))
            .map_err(|cause| not_answered_because(&format!("cannot print the mail: {cause}")))?;
        import_and_record(session, member, documents, &rsvp)?;
        output::remark(&format!("{answer}; the mail to {organizer} is printed, not sent"));
    } else if let Route::Mail(command) = open.route_for(&invitation, settings).map_err(not_answered)? {
        open.send_answer(&mail()?, &command, Prompts::Allowed).map_err(not_answered)?;
        let recorded = import_and_record(session, member, documents, &rsvp);
        if recorded.is_err() {
            output::warning(&format!(
                "the answer is mailed to {organizer}, but the calendar does not have it"
            ));
        }
        recorded?;
        output::line(&format!("{answer}; mailed to {organizer}"))?;
    } else {
        import(session, member, documents, false)?;
        let is_uploaded = upload(session, member, &rsvp, &invitation)?;
        let ending = if is_uploaded {
            format!("the server tells {organizer}")
        } else {
            "the server has that already".to_owned()
        };
        output::line(&format!("{answer}; {ending}"))?;
        if rsvp.comment.is_some() {
            output::warning(&format!(
                "the server's message has no room for your comment; write to {organizer} yourself"
            ));
        }
    }
    if let Ok(answered) = rsvp.invitation(session.workspace.members[member].store.calendar()) {
        for (day, attendance) in answered.exceptions() {
            output::remark(&format!(
                "note: your answer for {day} stays {} (`--on {day}` changes it)",
                attendance.in_a_word()
            ));
        }
    }
    Ok(())
}

/// Returns whether the server lacked the answer.
fn upload(
    session: &mut Session,
    member: usize,
    rsvp: &Rsvp,
    invitation: &Invitation<'_>,
) -> Result<bool, Failure> {
    let recorded =
        session.workspace.members[member].queue_answer(rsvp, &session.settings).map_err(not_answered)?;
    let (report, uid) = (sync(session, member), invitation.meeting.uid());
    let result = if report.has_got_through(uid.as_str()) {
        Ok(report.transfers.iter().any(|transfer| transfer.object.uid == uid.as_str()))
    } else if let Some(error) = &report.error {
        // The upload may have landed, so the answer cannot be taken back.
        Err(Failure::Message(format!(
            "your answer is recorded, but the server does not have it yet; the next sync sends it: {error}"
        )))
    } else {
        session.workspace.members[member]
            .store
            .commit(|calendar| recorded.change.inverse().replay(calendar))?;
        Err(not_uploaded(&report, uid.as_str()))
    };
    session.publish(member);
    result
}

fn import_and_record(
    session: &mut Session,
    member: usize,
    documents: Vec<Document>,
    rsvp: &Rsvp,
) -> Result<(), Failure> {
    import(session, member, documents, false)?;
    session.workspace.members[member].record_answer(rsvp)?;
    session.publish(member);
    Ok(())
}

/// Such as `yes to "Review", Mon 9 Mar 09:00–10:00`.
fn answer_in_words(rsvp: &Rsvp, invitation: &Invitation<'_>, settings: &Settings) -> String {
    let meeting = invitation.meeting;
    let when = if meeting.is_whole_series() {
        "the whole series".to_owned()
    } else {
        let occurrence = Occurrence::new(meeting.entry_ref, meeting.instance, settings.viewer);
        occurrence.time.in_words(settings.now().date(), settings.config.hours)
    };
    format!("{} to \"{}\", {when}", rsvp.attendance.in_a_word(), excerpt(&meeting.entry().title))
}
