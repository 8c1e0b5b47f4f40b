//! Which of the server's calendars to connect. Enter at [`choose`].

use super::arguments::ConnectArguments;
use super::error::ConnectError;
use super::prompt::Terminal;
use crate::caldav::{Account, ServerCalendar, Url};
use crate::calendar::EntryKind;
use crate::cli::output;

pub(super) struct Choice {
    pub(super) calendar: ServerCalendar,
    /// It is yet to be made on the server.
    pub(super) is_new: bool,
}

pub(super) fn choose(
    account: &mut Account<'_>,
    arguments: &ConnectArguments,
    terminal: Option<Terminal>,
) -> Result<Choice, ConnectError> {
    if let Some(calendar) = account.addressed_calendar()?
        && arguments.create.is_none()
        && arguments.name.as_ref().is_none_or(|name| is_named(&calendar, name))
    {
        return Ok(Choice { calendar, is_new: false });
    }
    let homes = account.homes()?;
    let offer = Offer { calendars: account.calendars(&homes)?, homes };
    match (&arguments.create, &arguments.name, &offer.calendars[..], terminal) {
        (Some(name), ..) => offer.new_calendar(name),
        (_, Some(name), ..) => offer.named(name).inspect_err(|_| offer.show()),
        (_, _, [only], _) if arguments.yes || terminal.is_none() => {
            Ok(Choice { calendar: only.clone(), is_new: false })
        }
        (.., Some(terminal)) => offer.ask(terminal),
        (_, _, [], None) => Err(ConnectError::NoCalendars),
        (.., None) => {
            offer.show();
            Err(ConnectError::NoChoice)
        }
    }
}

/// What the server has.
struct Offer {
    homes: Vec<Url>,
    calendars: Vec<ServerCalendar>,
}

impl Offer {
    fn named(&self, name: &str) -> Result<Choice, ConnectError> {
        let mut matches: Vec<_> = self.calendars.iter().filter(|calendar| is_named(calendar, name)).collect();
        if matches.is_empty() {
            matches = self.calendars.iter().filter(|calendar| calendar.url.name() == name).collect();
        }
        match matches[..] {
            [calendar] => Ok(Choice { calendar: calendar.clone(), is_new: false }),
            [] if self.calendars.is_empty() => Err(ConnectError::NoCalendars),
            [] => Err(ConnectError::UnknownName(name.to_owned())),
            _ => Err(ConnectError::AmbiguousName(name.to_owned())),
        }
    }

    fn new_calendar(&self, name: &str) -> Result<Choice, ConnectError> {
        if self.calendars.iter().any(|calendar| is_named(calendar, name)) {
            return Err(ConnectError::NameTaken(name.to_owned()));
        }
        let home = self.homes.first().ok_or(ConnectError::NoCalendars)?;
        Ok(Choice { calendar: ServerCalendar::planned(home, name), is_new: true })
    }

    fn ask(&self, terminal: Terminal) -> Result<Choice, ConnectError> {
        if self.calendars.is_empty() {
            output::remark("You have no calendar on this server yet.");
            return self.ask_for_new(terminal);
        }
        self.show();
        loop {
            let answer = terminal.ask("Which one? Its number, or n to make a new one:")?;
            let index = answer.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
            if let Some(calendar) = index.and_then(|index| self.calendars.get(index)) {
                return Ok(Choice { calendar: calendar.clone(), is_new: false });
            }
            if answer.eq_ignore_ascii_case("n") {
                return self.ask_for_new(terminal);
            }
            if let Ok(choice) = self.named(&answer) {
                return Ok(choice);
            }
        }
    }

    fn ask_for_new(&self, terminal: Terminal) -> Result<Choice, ConnectError> {
        loop {
            match self.new_calendar(&terminal.ask_until_answered("Name of the new calendar:")?) {
                Err(ConnectError::NameTaken(_)) => output::remark("The server has one of that name already."),
                outcome => return outcome,
            }
        }
    }

    fn show(&self) {
        if !self.calendars.is_empty() {
            output::remark("Calendars on the server:");
        }
        for (index, calendar) in self.calendars.iter().enumerate() {
            let has_namesake =
                self.calendars.iter().filter(|other| is_named(other, &calendar.name)).count() > 1;
            let address = if has_namesake { format!("  {}", calendar.url) } else { String::new() };
            output::remark(&format!("{:3}  {}{}{address}", index + 1, calendar.name, limits(calendar)));
        }
    }
}

fn is_named(calendar: &ServerCalendar, name: &str) -> bool {
    calendar.name.to_lowercase() == name.trim().to_lowercase()
}

/// What the calendar does not take, to follow its name.
pub(super) fn limits(calendar: &ServerCalendar) -> &'static str {
    match calendar.kinds[..] {
        _ if !calendar.is_writable => " (read-only)",
        [EntryKind::Event] => " (events only)",
        [EntryKind::Todo] => " (todos only)",
        _ => "",
    }
}
