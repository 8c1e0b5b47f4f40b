//! Finding what is answered, in which calendar. Enter at [`plan_for_file`] or [`plan_for_target`].

use std::path::Path;

use super::arguments::{AnswerArgument, ReplyArguments};
use super::failures::{not_answered, not_answered_because, unfit_file};
use super::steps::{import, sync};
use crate::calendar::{Attendance, Calendar};
use crate::cli::failure::Failure;
use crate::cli::session::{DEFAULT_MEMBER, Session};
use crate::cli::{output, target};
use crate::interchange::{Charset, Document, InvitationFile, Ledger, MeetingRef, Rsvp, RsvpError};
use crate::store::{ImportOutcome, read_import_files};

/// An answer of which nothing is written or sent yet.
pub(super) struct PlannedReply {
    pub(super) member: usize,
    /// The member's calendar, and its ledger, as they are once the documents are imported.
    pub(super) calendar: Calendar,
    pub(super) ledger: Ledger,
    pub(super) documents: Vec<Document>,
    pub(super) rsvp: Rsvp,
}

pub(super) fn plan_for_target(
    session: &mut Session,
    target: &str,
    arguments: &ReplyArguments,
) -> Result<PlannedReply, Failure> {
    let seen = meeting_on(
        session,
        MeetingRef::new(target::find_entry(&session.workspace, target)?, None),
        target,
        arguments,
    )?;
    let member = session.workspace.index_of(seen.entry_ref.calendar);
    let (rsvp, seen_timing) = (rsvp_for(seen, arguments), seen.entry().timing);
    session.workspace.members[member].store.require_writable()?;
    if !arguments.print {
        catch_up(session, member)?;
    }
    let calendar = session.workspace.members[member].store.calendar().clone();
    match rsvp.invitation(&calendar) {
        Ok(invitation) if invitation.meeting.entry().timing == seen_timing => {}
        Ok(_) | Err(RsvpError::Refused(_)) => {
            return Err(not_answered_because(
                "it has just been moved or changed on the server; look at it, and answer again",
            ));
        }
        Err(error) => return Err(not_answered(error)),
    }
    let ledger = session.workspace.members[member].store.ledger(session.settings.state_directory.as_deref());
    Ok(PlannedReply { member, calendar, ledger, documents: Vec::new(), rsvp })
}

pub(super) fn plan_for_file(
    session: &mut Session,
    path: &Path,
    arguments: &ReplyArguments,
) -> Result<PlannedReply, Failure> {
    let files = read_import_files(&[path.to_owned()], Charset::Unknown)?;
    let documents: Vec<Document> =
        files.into_iter().flat_map(|(_, contents)| contents.into_documents()).collect();
    let file = InvitationFile::read(&documents).map_err(unfit_file)?;
    if file.needs_choice && arguments.on.is_none() {
        return Err(not_answered_because("it is about several occurrences; choose one with --on DAY"));
    }
    let holder = |session: &Session| {
        session
            .workspace
            .stores()
            .position(|store| !store.is_read_only() && file.is_known_to(store.calendar()))
    };
    if !arguments.print {
        // A server that has seen the mail may have put the meeting into any of its calendars.
        for member in holder(session).map_or(0..session.workspace.members.len(), |member| member..member + 1)
        {
            catch_up(session, member)?;
        }
    }
    let member = holder(session).unwrap_or(DEFAULT_MEMBER);
    let ImportOutcome { outcome, report, planned_ledger, .. } =
        import(session, member, documents.clone(), true)?;
    let mut meeting = file.meeting_in(&outcome.calendar).map_err(|error| {
        report
            .condensed_remarks()
            .iter()
            .filter(|remark| remark.is_skip)
            .for_each(|skip| output::remark(&skip.to_string()));
        unfit_file(error)
    })?;
    meeting = meeting_on(session, meeting, &meeting.entry().title, arguments)?;
    Ok(PlannedReply {
        member,
        rsvp: rsvp_for(meeting, arguments),
        calendar: outcome.calendar.clone(),
        ledger: planned_ledger.unwrap_or_default(),
        documents,
    })
}

/// Narrows the meeting to the occurrence that `--on` names.
fn meeting_on<'c>(
    session: &Session,
    meeting: MeetingRef<'c>,
    label: &str,
    arguments: &ReplyArguments,
) -> Result<MeetingRef<'c>, Failure> {
    let Some(day) = &arguments.on else { return Ok(meeting) };
    Ok(MeetingRef::new(meeting.entry_ref, Some(target::instance_on(session, meeting.entry_ref, day, label)?)))
}

fn rsvp_for(meeting: MeetingRef<'_>, arguments: &ReplyArguments) -> Rsvp {
    let attendance = match arguments.answer {
        AnswerArgument::Yes => Attendance::Accepted,
        AnswerArgument::No => Attendance::Declined,
        AnswerArgument::Maybe => Attendance::Tentative,
    };
    let mut rsvp = Rsvp::new(meeting, attendance, arguments.comment.as_deref().unwrap_or_default());
    rsvp.address.clone_from(&arguments.address);
    rsvp
}

/// Syncs a calendar whose server may send the answer, because the route depends on what that has.
fn catch_up(session: &mut Session, member: usize) -> Result<(), Failure> {
    let scheduling = session.workspace.members[member].scheduling(&session.settings);
    if scheduling.is_some_and(|scheduling| !scheduling.is_automatic) {
        return Ok(());
    }
    match sync(session, member).error {
        Some(error) => Err(not_answered_because(&error.to_string())),
        None => Ok(()),
    }
}
