//! The `show` command, which prints an invitation or an entry for a person to read. Enter at [`run`].
//!
//! It writes nothing, so that a mail program can run it on every message.

mod clashes;
mod copies;
mod differences;
mod heading;
mod message;
mod page;

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use self::copies::StoredCopies;
use self::page::Page;
use super::failure::Failure;
use super::feeds::FeedUse;
use super::global_options::GlobalOptions;
use super::output;
use super::session::{self, Session};
use super::target::{self, FileOrTarget};
use crate::caldav::FeedUrl;
use crate::calendar::EntryRef;
use crate::details::{Details, Disclosure, Line, Tone};
use crate::schedule::{Occurrence, upcoming};
use crate::store::Store;
use crate::workspace::Settings;

pub(super) const EXAMPLES: &str = "\
Examples:
  sundial-tui show invitation.ics
  sundial-tui show - < message.eml
  sundial-tui show @standup --on friday --guests";

#[derive(Debug, Args)]
pub(super) struct ShowArguments {
    /// An .ics file or an email, - for standard input, or an entry's @name or the start of its uid
    #[arg(value_name = "FILE|-|TARGET", value_hint = ValueHint::FilePath)]
    subject: PathBuf,
    /// The occurrence that was originally on this day [default: the next one]
    #[arg(long, value_name = "DAY", allow_hyphen_values = true)]
    on: Option<String>,
    /// List the guests, with their answers
    #[arg(long)]
    guests: bool,
    /// Also show the fields that only programs need
    #[arg(long)]
    bookkeeping: bool,
}

pub(super) fn run(
    arguments: &ShowArguments,
    global: &GlobalOptions,
    paths: &[PathBuf],
) -> Result<(), Failure> {
    // The address may be private, and the error about a missing file would print it.
    if FeedUrl::find_in(&arguments.subject.to_string_lossy()).is_some() && !arguments.subject.exists() {
        let advice = "`show` takes a file, not an address; `sundial-tui agenda -c URL` lists a feed";
        return Err(Failure::Message(advice.to_owned()));
    }
    let subject = FileOrTarget::of(&arguments.subject);
    let session = open_session(global, paths, matches!(subject, FileOrTarget::File(_)))?;
    let mut page = Page::new(
        &session.settings,
        Disclosure { guests: arguments.guests, bookkeeping: arguments.bookkeeping },
    );
    let on = arguments.on.as_deref();
    match subject {
        FileOrTarget::File(path) => message::show_file(&mut page, &session, path, on)?,
        FileOrTarget::Target(target) => show_entry(&mut page, &session, target, on)?,
    }
    if !session.errors().is_empty() {
        output::warning("a calendar has errors, so a clash may be missing; `sundial-tui check` shows them");
    }
    session.close();
    Ok(page.print()?)
}

/// Unlike other commands, this neither creates the default calendar nor fetches a feed. A file is shown even if
/// no calendar opens.
fn open_session(global: &GlobalOptions, paths: &[PathBuf], is_for_file: bool) -> Result<Session, Failure> {
    let settings = session::load_settings(global)?;
    if global.demo {
        return Session::demo(settings);
    }
    let is_any_named = !global.calendar.is_empty()
        || !paths.is_empty()
        || std::env::var_os("SUNDIAL_CALENDAR").is_some_and(|list| !list.is_empty())
        || settings.config.paths().next().is_some();
    let exists = |path: &Path| path.exists() && !Store::is_vacant_directory(path);
    if !is_any_named && !Settings::default_calendar().as_deref().is_some_and(exists) {
        let feeds = settings.config.calendars.iter().map(|calendar| calendar.location.clone()).collect();
        return Session::with_calendars(feeds, settings);
    }
    match Session::open_for(FeedUse::AsTheyAre, global, paths) {
        Err(Failure::Message(reason)) if is_for_file => {
            output::warning(&format!("no clashes are looked for: {reason}"));
            Session::with_calendars(Vec::new(), settings)
        }
        opened => opened,
    }
}

/// The occurrence that `--on` names, or else the upcoming ones. The first is the one to describe.
fn occurrences_of<'a>(
    session: &Session,
    entry_ref: EntryRef<'a>,
    on: Option<&str>,
    called: &str,
) -> Result<Vec<Occurrence<'a>>, Failure> {
    let settings = &session.settings;
    let Some(day) = on else { return Ok(upcoming(entry_ref, settings.clock.now(), settings.viewer)) };
    let instance = target::instance_on(session, entry_ref, day, called)?;
    Ok(vec![Occurrence::new(entry_ref, Some(instance), settings.viewer)])
}

fn show_entry(page: &mut Page, session: &Session, target: &str, on: Option<&str>) -> Result<(), Failure> {
    let workspace = &session.workspace;
    let entry_ref = target::find_entry(workspace, target)?;
    let occurrences = occurrences_of(session, entry_ref, on, target)?;
    let Some(first) = occurrences.first() else { return Ok(()) };
    let copies = StoredCopies::find(workspace, [entry_ref]);
    page.details(first, &Details::of(first, page.reader));
    let attended: Vec<_> = occurrences.iter().copied().filter(Occurrence::is_attended).collect();
    page.paragraph(&clashes::lines(session, &attended, copies.of(entry_ref), page.reader));

    let member = &workspace.members[workspace.index_of(entry_ref.calendar)];
    let place = format!("{} · {}:{}", member.title(), entry_ref.source().name, entry_ref.line());
    page.paragraph(&[Line::new(place, Tone::Faint)]);
    if first.can_be_answered() && !member.store.is_read_only() {
        let mut words = vec!["reply", target, "yes"];
        words.extend(on.into_iter().flat_map(|day| ["--on", day]));
        page.command("To answer yes, no or maybe:", &words);
    }
    Ok(())
}
