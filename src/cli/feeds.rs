//! What a command does about feeds: the first fetch, and saying that a copy is stale. Enter at [`run_with_feeds`].

use std::path::Path;
use std::time::{Duration, Instant};

use clap::Parser;
use clap::error::ErrorKind;

use super::arguments::{Arguments, CliCommand};
use super::failure::Failure;
use super::output;
use super::session::Session;
use crate::caldav::FeedUrl;
use crate::workspace::{Feed, OpenCalendar, Settings, mask_addresses};

/// How long a server may be silent while a listing waits for its first copy.
const FIRST_FETCH_TIMEOUT: Duration = Duration::from_secs(10);
/// How many times as long the whole of that fetch may take.
const FIRST_FETCH_TIMEOUTS: u32 = 2;
const USAGE_STATUS: i32 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FeedUse {
    /// The command reads them beside the other calendars. One without a copy fails it only in the end.
    Listed,
    /// The command passes calendars on. It takes a feed only if that is named, and then must have it.
    Exported,
    /// The command is not about them, or fetches them itself.
    AsTheyAre,
}

impl FeedUse {
    pub(super) fn of(command: &CliCommand) -> Self {
        match command {
            CliCommand::Agenda(_)
            | CliCommand::Free(_)
            | CliCommand::Todos { .. }
            | CliCommand::Search { .. }
            | CliCommand::Check(_) => Self::Listed,
            CliCommand::Export(_) | CliCommand::Compile(_) => Self::Exported,
            _ => Self::AsTheyAre,
        }
    }
}

pub(super) fn run_with_feeds(
    session: &mut Session,
    feed_use: FeedUse,
    command: &dyn Fn(&mut Session) -> Result<(), Failure>,
) -> Result<(), Failure> {
    if feed_use == FeedUse::AsTheyAre {
        return command(session);
    }
    let errors = fetch_new_feeds(session);
    let is_blocked = feed_use == FeedUse::Exported && !errors.is_empty();
    let result = if is_blocked { Ok(()) } else { command(session) };
    for member in session.workspace.members.iter().filter(|member| !member.store.is_unfetched_feed()) {
        if let Some(doubt) = doubt_about(member, &session.settings) {
            output::warning(&format!("{}: {doubt}", member.title()));
        }
    }
    for error in &errors {
        output::error(error);
    }
    match result {
        // A closed pipe must not hide that a calendar is missing.
        Ok(()) | Err(Failure::Output(_)) if !errors.is_empty() => Err(Failure::Reported),
        result => result,
    }
}

/// Fetches those without a copy, all at once. Returns a message for each that still has none.
fn fetch_new_feeds(session: &mut Session) -> Vec<String> {
    let settings = &session.settings;
    std::thread::scope(|scope| {
        let new = session.workspace.members.iter_mut().filter(|member| member.store.is_unfetched_feed());
        let fetches: Vec<_> = new.map(|member| scope.spawn(move || fetch_first(member, settings))).collect();
        fetches.into_iter().filter_map(|fetch| fetch.join().ok().flatten()).collect()
    })
}

/// Returns why the feed is not shown, if it is not.
fn fetch_first(member: &mut OpenCalendar, settings: &Settings) -> Option<String> {
    let (mut feed, now) = (member.feed.clone()?, settings.clock.now());
    let title = member.title();
    if feed.is_likely_to_stall(now) {
        let (cause, advice) = (feed.failure()?.message, refresh_command(member, settings));
        return Some(format!("the feed {title} is not shown until {advice} gets it; a moment ago, {cause}"));
    }
    feed.config.timeout = feed.config.timeout.min(FIRST_FETCH_TIMEOUT);
    feed.deadline = Some(Instant::now() + feed.config.timeout * FIRST_FETCH_TIMEOUTS);
    let report = feed.refresh(&mut member.store, now, false);
    for note in &report.notes {
        output::remark(&format!("note: {}: {note}; `sundial-tui check` says more", member.title()));
    }
    let error = report.error?;
    if feed.is_likely_to_stall(now) {
        let advice = refresh_command(member, settings);
        return Some(format!("the feed {title} is not shown until {advice} gets it: {error}"));
    }
    Some(format!("the feed {title} is not shown: {error}"))
}

/// Why a feed's entries may be out of date, and what helps. A copy is also in doubt as soon as its server refuses
/// the feed.
pub(super) fn doubt_about(member: &OpenCalendar, settings: &Settings) -> Option<String> {
    let feed = member.feed.as_ref()?;
    let sync = refresh_command(member, settings);
    if member.store.is_unfetched_feed() {
        return Some(format!("it is not fetched yet; {sync} gets it"));
    }
    let is_stale = feed.config.is_stale(feed.fetched_at(), settings.clock.now());
    let copy = describe_copy(feed, settings);
    let Some(failure) = feed.failure() else {
        return is_stale.then(|| format!("{copy} is stale; {sync} refreshes it"));
    };
    let (cause, own_advice) = failure.message.split_once("; ").unwrap_or((&failure.message, ""));
    if !failure.is_transient && !own_advice.is_empty() {
        return Some(format!("{copy} is stale, because {cause}; {own_advice}"));
    }
    (is_stale || !failure.is_transient)
        .then(|| format!("{copy} is stale, because {cause}; {sync} tries again"))
}

/// Fails if the word is no path here but reads as an address without its scheme. The error about a missing calendar
/// would print all of it.
pub(super) fn refuse_bare_address(word: &Path) -> Result<(), Failure> {
    let text = word.to_string_lossy();
    let Some((first, _)) = text.split_once(['/', '?']).filter(|(_, rest)| !rest.is_empty()) else {
        return Ok(());
    };
    let is_host =
        (first.trim_matches('.').contains('.') && !first.starts_with('.')) || first.starts_with("localhost");
    match FeedUrl::parse(&format!("https://{text}")) {
        Ok(url) if is_host && !Path::new(first).exists() && !word.exists() => Err(Failure::Message(format!(
            "there is no folder {} here; if this is a feed's address, put https:// before it",
            url.host()
        ))),
        _ => Ok(()),
    }
}

/// Such as `the copy of 2026-03-11 10:00`.
pub(super) fn describe_copy(feed: &Feed, settings: &Settings) -> String {
    let Some(time) = feed.fetched_at() else { return "the copy of unknown age".to_owned() };
    let wall = settings.viewer.wall(time);
    format!("the copy of {} {}", wall.date(), settings.config.hours.spell(wall.time()))
}

fn refresh_command(member: &OpenCalendar, settings: &Settings) -> &'static str {
    match member.feed.as_ref().and_then(|feed| settings.config.position_of_feed(&feed.config.url)) {
        Some(_) => "`sundial-tui sync`",
        None => "`sundial-tui sync -c URL`",
    }
}

/// Exits if an address stands where no argument may. clap's own error would print all of it.
pub(super) fn refuse_misplaced_address() {
    if !std::env::args_os().any(|word| FeedUrl::find_in(&word.to_string_lossy()).is_some()) {
        return;
    }
    let Err(error) = Arguments::try_parse() else { return };
    let text = error.to_string();
    let is_misplaced = matches!(
        error.kind(),
        ErrorKind::UnknownArgument | ErrorKind::InvalidSubcommand | ErrorKind::ValueValidation
    );
    if let Some(line) = text.lines().next().filter(|line| is_misplaced && FeedUrl::find_in(line).is_some()) {
        let message =
            mask_addresses(line.trim_start_matches("error: ").split(" for '").next().unwrap_or_default());
        output::error(&format!("{message}; to read a feed, put -c before its address"));
        std::process::exit(USAGE_STATUS);
    }
}
