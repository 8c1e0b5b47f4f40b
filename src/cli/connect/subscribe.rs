//! `subscribe`: from a feed's address to an entry in the configuration. Enter at [`run`].

use std::io;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::config_edit::{self, Fields, path_value};
use super::error::ConnectError;
use super::place::abbreviated;
use super::read_config;
use super::staging::{Access, Staging};
use crate::caldav::FeedUrl;
use crate::cli::failure::Failure;
use crate::cli::global_options::GlobalOptions;
use crate::cli::{output, session};
use crate::diagnostic::counted;
use crate::store::Store;
use crate::syntax::{Value, parse_literal};
use crate::workspace::{Config, Feed, FeedConfig, Settings};

pub(in crate::cli) const EXAMPLES: &str = "\
Examples:
  sundial-tui subscribe webcal://example.org/holidays.ics
  sundial-tui subscribe https://example.org/rota.ics --title Rota --interval 15m
  pass show google-ical | sundial-tui subscribe - --alarms";

/// Scripts depend on these names.
#[derive(Debug, Args)]
pub(in crate::cli) struct SubscribeArguments {
    /// The feed's https, http or webcal address, or - to read it from standard input
    #[arg(value_hint = ValueHint::Url)]
    url: String,
    /// What to call it [default: its own name, then its host]
    #[arg(long)]
    title: Option<String>,
    /// The colour of its entries
    #[arg(long, value_name = "COLOR", value_parser = ["blue", "magenta", "green", "yellow", "cyan", "red"])]
    feed_color: Option<String>,
    /// How often the views and `notify` fetch it [default: 1h]
    #[arg(long, value_name = "LENGTH", value_parser = parse_interval)]
    interval: Option<String>,
    /// Let its alarms ring
    #[arg(long)]
    alarms: bool,
    /// Trust the certificates in this PEM file, in place of the system's
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    ca_file: Option<PathBuf>,
    /// Fetch it and say what it holds, but change nothing
    #[arg(long)]
    dry_run: bool,
}

#[derive(Debug, thiserror::Error)]
#[error("expected a length above zero, such as 15m or 1d")]
struct InvalidInterval;

fn parse_interval(text: &str) -> Result<String, InvalidInterval> {
    match parse_literal(text) {
        Some(Value::Duration(length)) if !length.is_zero() => Ok(text.to_owned()),
        _ => Err(InvalidInterval),
    }
}

pub(in crate::cli) fn run(arguments: &SubscribeArguments, global: &GlobalOptions) -> Result<(), Failure> {
    if global.demo || !global.calendar.is_empty() {
        return Err(ConnectError::FeedIntoCalendar.into());
    }
    let file = global.config.clone().or_else(Settings::usual_config_file).ok_or(ConnectError::NoHome)?;
    let url = feed_url(&arguments.url)?;
    let settings = session::settings_with(Subscription::plan(&file, &url, arguments)?.config, global)?;
    let listed = settings
        .config
        .position_of_feed(&url)
        .and_then(|index| settings.config.calendars[index].location.feed());
    let feed =
        Feed::new(listed.ok_or_else(|| ConnectError::FeedUneditable(file.clone()))?.clone(), &settings)?;

    let mut store = feed.open();
    // It is planned again after the fetch, for the file may have been edited meanwhile.
    let report = feed.refresh(&mut store, settings.clock.now(), arguments.dry_run);
    let subscription = Subscription::plan(&file, &url, arguments)?;
    if let Some(error) = report.error {
        if subscription.is_new && !arguments.dry_run {
            feed.forget_failure();
        }
        return Err(Failure::Message(format!("nothing is changed, because {error}")));
    }
    if subscription.is_changed && !arguments.dry_run {
        let mut staging = Staging::default();
        staging.write(&file, &subscription.text, Access::AsBefore)?;
        staging.commit()?;
    }
    subscription.report(&file, &store, &url, arguments.dry_run)?;
    if subscription.is_new {
        warn_of_namesakes(&feed, &store, &settings);
    }
    if !arguments.dry_run && is_readable_by_others(&file) {
        let file = abbreviated(&file);
        output::warning(&format!(
            "other users can read {0}, and so the address; if that is a secret, run: chmod 600 {0}",
            file.display()
        ));
    }
    Ok(())
}

/// A secret address that has been reset is a new feed, and the old one's copy would show every entry again.
fn warn_of_namesakes(feed: &Feed, store: &Store, settings: &Settings) {
    // The user may have given either of them a title.
    let titles_of = |config: &FeedConfig| {
        let untitled = Feed::new(FeedConfig { title: None, ..config.clone() }, settings).ok();
        let own = untitled.map(|untitled| untitled.open().calendar().header.title.to_string());
        Vec::from_iter(config.title.iter().cloned().chain(own))
    };
    let url = &feed.config.url;
    for (index, calendar) in settings.config.calendars.iter().enumerate() {
        let is_sibling = |other: &&FeedConfig| other.url.host() == url.host() && other.url.id() != url.id();
        let Some(other) = calendar.location.feed().filter(is_sibling) else { continue };
        let (titles, new_titles) = (titles_of(other), titles_of(&feed.config));
        if titles.iter().any(|title| *title == *store.calendar().header.title || new_titles.contains(title)) {
            output::warning(&format!(
                "you already follow {} from {}; if this address replaces that one, delete `[[calendars]]` table \
                 number {} from the configuration, or its entries are shown twice",
                titles[0],
                url.host(),
                index + 1
            ));
        }
    }
}

#[cfg(unix)]
fn is_readable_by_others(file: &Path) -> bool {
    use std::os::unix::fs::PermissionsExt;
    file.metadata().is_ok_and(|metadata| metadata.permissions().mode() & 0o044 != 0)
}

#[cfg(not(unix))]
fn is_readable_by_others(_: &Path) -> bool {
    false
}

/// Like `connect`, it takes an address without a scheme for HTTPS.
fn feed_url(word: &str) -> Result<FeedUrl, ConnectError> {
    let mut text = word.to_owned();
    if word == "-" {
        text.clear();
        io::stdin().read_line(&mut text).map_err(ConnectError::Input)?;
    } else if Path::new(word).exists() {
        return Err(ConnectError::FileAsFeed(word.into()));
    }
    let scheme = if text.contains("://") { "" } else { "https://" };
    Ok(FeedUrl::parse(&format!("{scheme}{}", text.trim()))?)
}

/// The configuration as it will be.
struct Subscription {
    text: String,
    config: Config,
    is_new: bool,
    is_changed: bool,
}

impl Subscription {
    fn plan(file: &Path, url: &FeedUrl, arguments: &SubscribeArguments) -> Result<Self, Failure> {
        let (old_text, old) = read_config(file)?;
        let position = old.position_of_feed(url);
        let uneditable = || ConnectError::FeedUneditable(file.to_owned());
        let text =
            config_edit::with_feed(&old_text, position, fields(url, arguments)?).ok_or_else(uneditable)?;
        let config = Config::parse(file, text.clone().into_bytes()).map_err(|_| uneditable())?;
        Ok(Self { is_changed: text != old_text, is_new: position.is_none(), text, config })
    }

    fn report(&self, file: &Path, store: &Store, url: &FeedUrl, is_dry_run: bool) -> Result<(), Failure> {
        let (title, host) = (&store.calendar().header.title, url.host());
        let count = counted(store.calendar().entries().count(), "item");
        let dry_run = if is_dry_run { " (dry run)" } else { "" };
        output::line(&format!("{title}{dry_run}: {count}, from {host}"))?;
        if let Some(omissions) = store.omissions() {
            let advice = if is_dry_run { "" } else { "; `sundial-tui check` says more" };
            output::remark(&format!("note: {omissions}{advice}"));
        }
        if is_dry_run {
            return Ok(());
        }
        let file = abbreviated(file);
        let file = file.display();
        output::remark(&match (self.is_new, self.is_changed) {
            (true, _) => {
                format!("Subscribed, in {file}. If the address is a secret, keep that file private.")
            }
            (false, true) => format!("You were subscribed already; the settings in {file} are updated."),
            (false, false) => format!("You are subscribed already, in {file}."),
        });
        if std::env::var_os("SUNDIAL_CALENDAR").is_some_and(|paths| !paths.is_empty()) {
            output::warning(
                "SUNDIAL_CALENDAR decides what is shown; unset it to see the configured calendars",
            );
        }
        Ok(())
    }
}

fn fields(url: &FeedUrl, arguments: &SubscribeArguments) -> Result<Fields, ConnectError> {
    let mut fields = vec![("url", url.expose().into())];
    let texts =
        [("title", &arguments.title), ("color", &arguments.feed_color), ("interval", &arguments.interval)];
    fields.extend(texts.into_iter().filter_map(|(key, text)| Some((key, text.as_ref()?.into()))));
    if arguments.alarms {
        fields.push(("alarms", true.into()));
    }
    if let Some(path) = &arguments.ca_file {
        let path = std::path::absolute(path).map_err(ConnectError::file("find", path))?;
        fields.push(("ca_file", path_value(&path)?));
    }
    Ok(fields)
}
