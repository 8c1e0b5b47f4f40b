//! The configuration file, which is TOML. Enter at [`Config::parse`].

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use chrono::Weekday;
use serde::de::Error;
use serde::{Deserialize, Deserializer};
use toml::Spanned;

use super::calendar_config::CalendarConfig;
use super::config_values::{OneOrMany, deserialize_duration};
use super::external_command::ExternalCommand;
use super::masking::{mask_addresses, mask_secrets};
use crate::caldav::FeedUrl;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Problem, Source, Span, closest};
use crate::schedule::{Template, WorkingHours};
use crate::syntax::decode;
use crate::time::{CalendarDuration, DateOrder, HourCycle, WEEK, Zone};

/// One of the TUI's main screens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum View {
    #[default]
    Agenda,
    Week,
    Month,
    Todos,
}

/// A calendar's colour. These are the terminal's own colours, so that its theme keeps them readable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Colour {
    Blue,
    Magenta,
    Green,
    Yellow,
    Cyan,
    Red,
}

impl Colour {
    /// In the order in which they are given to calendars that have none.
    pub(crate) const ALL: [Self; 6] =
        [Self::Blue, Self::Magenta, Self::Green, Self::Yellow, Self::Cyan, Self::Red];

    /// The colour that is nearest to the value of a `color` field.
    pub(crate) fn named(name: &str) -> Option<Self> {
        match name.to_ascii_lowercase().as_str() {
            "blue" => Some(Self::Blue),
            "magenta" | "purple" | "violet" | "pink" => Some(Self::Magenta),
            "green" => Some(Self::Green),
            "yellow" | "orange" | "brown" => Some(Self::Yellow),
            "cyan" | "teal" | "turquoise" => Some(Self::Cyan),
            "red" => Some(Self::Red),
            _ => None,
        }
    }
}

/// The keys that the configuration gives one command. Only the TUI knows which commands there are.
#[derive(Clone, Debug)]
pub(crate) struct KeyBinding {
    pub(crate) command: String,
    pub(crate) command_span: Span,
    pub(crate) keys: Vec<String>,
    pub(crate) keys_span: Span,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Config {
    pub(crate) calendars: Vec<CalendarConfig>,
    /// The user's own mail addresses, in lower case and without `mailto:`.
    #[serde(deserialize_with = "deserialize_addresses")]
    pub(crate) addresses: Vec<String>,
    /// Takes a whole mail on standard input, for answers that no server sends.
    pub(crate) sendmail_command: Option<ExternalCommand>,
    #[serde(deserialize_with = "deserialize_zone")]
    pub(crate) tz: Option<Zone>,
    #[serde(deserialize_with = "deserialize_weekday")]
    pub(crate) week_start: Weekday,
    pub(crate) hours: HourCycle,
    pub(crate) date_order: Option<DateOrder>,
    pub(crate) week_numbers: bool,
    #[serde(deserialize_with = "deserialize_duration")]
    pub(crate) default_length: CalendarDuration,
    #[serde(deserialize_with = "deserialize_duration")]
    pub(crate) snooze: CalendarDuration,
    #[serde(deserialize_with = "deserialize_hours")]
    pub(crate) working_hours: WorkingHours,
    #[serde(deserialize_with = "deserialize_weekdays")]
    pub(crate) working_days: Vec<Weekday>,
    pub(crate) view: View,
    /// The program, then its arguments. Empty for a desktop notification.
    #[serde(deserialize_with = "deserialize_command")]
    pub(crate) notify_command: Vec<Template>,
    /// Opens a link, in place of `$BROWSER`.
    pub(crate) open_command: Option<ExternalCommand>,
    /// The `[keys]` table, from a command's name to its keys.
    keys: BTreeMap<Spanned<String>, Spanned<OneOrMany>>,
    /// The file's text without secret addresses, for reporting errors in `keys` later. `None` if there is no file.
    #[serde(skip)]
    pub(crate) source: Option<Arc<Source>>,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            calendars: Vec::new(),
            addresses: Vec::new(),
            sendmail_command: None,
            tz: None,
            week_start: Weekday::Mon,
            hours: HourCycle::default(),
            date_order: None,
            week_numbers: false,
            default_length: CalendarDuration::of_seconds(3600),
            snooze: CalendarDuration::of_seconds(300),
            working_hours: WorkingHours::default(),
            working_days: WEEK.to_vec(),
            view: View::default(),
            notify_command: Vec::new(),
            open_command: None,
            keys: BTreeMap::new(),
            source: None,
        }
    }
}

impl Config {
    /// Relative paths in the file are resolved against the file's own directory.
    pub(crate) fn parse(path: &Path, bytes: Vec<u8>) -> Result<Self, Problem> {
        let source = Arc::new(decode(path.to_owned(), bytes));
        if let Some(read_problem) = &source.read_problem {
            return Err(read_problem.clone().within(&masked(&source)));
        }
        let mut config: Self = toml::from_str(source.text()).map_err(|error| as_problem(&error, &source))?;
        let directory = path.parent().unwrap_or(Path::new(""));
        for calendar in &mut config.calendars {
            calendar.resolve_paths(directory);
        }
        for command in [&mut config.sendmail_command, &mut config.open_command].into_iter().flatten() {
            command.resolve_path(directory);
        }
        let source = Source::new(path, mask_addresses(source.text()));
        Ok(Self { source: Some(Arc::new(source)), ..config })
    }

    /// The calendars that are not feeds.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.calendars.iter().filter_map(|calendar| calendar.location.path())
    }

    /// Its index in `calendars`.
    pub(crate) fn position_of_feed(&self, url: &FeedUrl) -> Option<usize> {
        let id = url.id();
        self.calendars
            .iter()
            .position(|calendar| calendar.location.feed().is_some_and(|feed| feed.url.id() == id))
    }

    pub(crate) fn key_bindings(&self) -> impl Iterator<Item = KeyBinding> {
        self.keys.iter().map(|(command, keys)| KeyBinding {
            command: command.get_ref().clone(),
            command_span: command.span().into(),
            keys_span: keys.span().into(),
            keys: match keys.get_ref().clone() {
                OneOrMany::One(key) => vec![key],
                OneOrMany::Many(keys) => keys,
            },
        })
    }
}

fn as_problem(error: &toml::de::Error, source: &Arc<Source>) -> Problem {
    let span = error.span().map_or(Span::NONE, Span::from);
    let written = span.text(source.text()).trim_matches('"');
    let suggestion = closest(written, expected_names(error.message()));
    let message = mask_addresses(error.message().trim()).replace('\n', "; ");
    Diagnostic::error(DiagnosticKind::Configuration, span, message)
        .did_you_mean(suggestion)
        .within(&masked(source))
}

fn masked(source: &Source) -> Arc<Source> {
    Arc::new(Source::new(&source.path, mask_secrets(source.text())))
}

/// The names that serde offers in a message such as "unknown field `x`, expected `a` or `b`".
fn expected_names(message: &str) -> Vec<&str> {
    if !message.starts_with("unknown") {
        return Vec::new();
    }
    let quoted_names = message.split('`').skip(1).step_by(2);
    // The first is the unknown name itself.
    quoted_names.skip(1).collect()
}

fn deserialize_zone<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Zone>, D::Error> {
    Zone::parse(&String::deserialize(input)?).map(Some).map_err(D::Error::custom)
}

fn deserialize_addresses<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<String>, D::Error> {
    let mut addresses = Vec::new();
    for written in Vec::<String>::deserialize(input)? {
        let address = written.trim().to_lowercase().trim_start_matches("mailto:").to_owned();
        if !address.contains('@') || address.contains([' ', '<']) {
            return Err(D::Error::custom("expected mail addresses, such as [\"me@example.org\"]"));
        }
        addresses.push(address);
    }
    Ok(addresses)
}

fn deserialize_weekday<'de, D: Deserializer<'de>>(input: D) -> Result<Weekday, D::Error> {
    String::deserialize(input)?
        .parse()
        .map_err(|_| D::Error::custom("expected a weekday, such as \"monday\""))
}

fn deserialize_weekdays<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<Weekday>, D::Error> {
    let days: Result<_, _> = Vec::<String>::deserialize(input)?.iter().map(|day| day.parse()).collect();
    days.map_err(|_| D::Error::custom("expected weekdays, such as [\"mon\", \"tue\"]"))
}

fn deserialize_hours<'de, D: Deserializer<'de>>(input: D) -> Result<WorkingHours, D::Error> {
    String::deserialize(input)?.parse().map_err(D::Error::custom)
}

/// A string is split into words as a shell would, but no shell ever runs it.
fn deserialize_command<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<Template>, D::Error> {
    let words = match OneOrMany::deserialize(input)? {
        OneOrMany::One(line) => shell_words::split(&line).map_err(D::Error::custom)?,
        OneOrMany::Many(words) => words,
    };
    let parse = |word: &String| Template::parse(word).map_err(|problem| D::Error::custom(problem.summary()));
    let templates: Vec<Template> = words.iter().map(parse).collect::<Result<_, _>>()?;
    match templates.first() {
        Some(program) if !program.has_fields() => Ok(templates),
        _ => Err(D::Error::custom("the command starts with a program, and an entry's text cannot choose it")),
    }
}
