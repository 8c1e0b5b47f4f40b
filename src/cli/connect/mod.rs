//! `connect`: from a server's address to a synced calendar. Enter at [`run`].
//!
//! It signs in, chooses a calendar on each side and shows the plan. Only after a yes is anything written.
//! [`subscribe`] adds a feed to the configuration in the same way.

mod arguments;
mod choice;
mod config_edit;
mod error;
mod place;
mod prompt;
mod sign_in;
mod staging;
pub(super) mod subscribe;

use std::io;
use std::path::{Path, PathBuf};

pub(super) use self::arguments::{ConnectArguments, EXAMPLES};
use self::choice::Choice;
use self::error::ConnectError;
use self::place::{Place, abbreviated};
use self::prompt::Terminal;
use self::staging::{Access, Staging};
use super::failure::Failure;
use super::global_options::GlobalOptions;
use super::output;
use super::session::{self, Session};
use super::sync::sync_one;
use crate::caldav::{Account, Login, Secret, Url};
use crate::diagnostic::counted;
use crate::store::create;
use crate::workspace::{Config, Credentials, Location, Settings, SyncConfig};

struct Plan {
    choice: Choice,
    place: Place,
    config_file: PathBuf,
    /// As it will be written.
    sync: SyncConfig,
    /// A password that was typed, and the file that will hold it.
    typed: Option<(Secret, PathBuf)>,
}

pub(super) fn run(arguments: &ConnectArguments, global: &GlobalOptions) -> Result<(), Failure> {
    let config_file =
        global.config.clone().or_else(Settings::usual_config_file).ok_or(ConnectError::NoHome)?;
    let settings = session::settings_with(read_config(&config_file)?.1, global)?;
    let named = named_directory(arguments, global)?.map(Place::at).transpose()?;
    let terminal = Terminal::if_present();

    let explained = |error: ConnectError| error.about(&arguments.server);
    let (sync, login) = sign_in::sign_in(arguments, terminal).map_err(explained)?;
    let on_move = |url: &Url| output::remark(&format!("Going on to {}, of the same provider.", url.site()));
    let mut account = Account::new(&sync.url, login.clone(), sync.options(None), &on_move)
        .map_err(|error| explained(error.into()))?;
    let choice = choice::choose(&mut account, arguments, terminal).map_err(explained)?;
    let place = Place::find(named, &choice.calendar, &settings.config)?;
    let plan = Plan::new(choice, place, config_file, sync)?;
    // A password manager is asked only once.
    let signed_in = SyncConfig { credentials: Credentials::Given(login), ..plan.sync.clone() };

    plan.show(&settings.config);
    plan.preview(&signed_in, &settings)?;
    if arguments.dry_run {
        return Ok(());
    }
    if !arguments.yes && !terminal.ok_or(ConnectError::Unconfirmed)?.confirm("Connect and sync?")? {
        return Err(ConnectError::Cancelled.into());
    }
    let config = plan.carry_out(&mut account, &settings)?;
    first_sync(&plan.place, &signed_in, Settings { config, ..settings })
}

fn first_sync(place: &Place, sync: &SyncConfig, settings: Settings) -> Result<(), Failure> {
    let report = sync_one(&place.directory, sync, &settings, false)?;
    let is_published = place.listed_in(&settings.config).is_some_and(|(_, own)| own.publish.is_some());
    if is_published && !report.changes.is_empty() {
        Session::with_calendars(vec![Location::Path(place.directory.clone())], settings)?.publish(0);
    }
    if report.error.is_some() {
        output::remark("The calendar stays connected; `sundial-tui sync` goes on from here.");
    }
    if report.is_settled() { Ok(()) } else { Err(Failure::Reported) }
}

fn named_directory<'a>(
    arguments: &'a ConnectArguments,
    global: &'a GlobalOptions,
) -> Result<Option<&'a Path>, ConnectError> {
    let mut named = arguments.directory.iter().chain(&global.calendar);
    match (named.next(), named.next()) {
        (first, None) if !global.demo => Ok(first.map(PathBuf::as_path)),
        _ => Err(ConnectError::NotOneCalendar),
    }
}

/// A file that is not there yet is empty.
fn read_config(path: &Path) -> Result<(String, Config), Failure> {
    let bytes = match std::fs::read(path) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Vec::new(),
        read => read.map_err(ConnectError::file("read", path))?,
    };
    Ok((String::from_utf8_lossy(&bytes).into_owned(), Config::parse(path, bytes)?))
}

impl Plan {
    fn new(
        choice: Choice,
        place: Place,
        config_file: PathBuf,
        mut sync: SyncConfig,
    ) -> Result<Self, ConnectError> {
        sync.url = choice.calendar.url.clone();
        let mut typed = None;
        if let Credentials::Given(Login::Password { user, password }) = sync.credentials.clone() {
            let path = place::password_file(&user, &sync.url)?;
            typed = Some((password, path.clone()));
            sync.credentials = Credentials::PasswordFile { user, path };
        }
        Ok(Self { choice, place, config_file, sync, typed })
    }

    fn show(&self, config: &Config) {
        let Choice { calendar, is_new } = &self.choice;
        let remote = if *is_new {
            format!("a new calendar at {}", calendar.url.site())
        } else {
            format!("at {}", calendar.url)
        };
        let local = self
            .place
            .entries
            .map_or("a new calendar".to_owned(), |count| format!("with {}", counted(count, "item")));
        output::remark(&format!("On the server:  {}{}, {remote}", calendar.name, choice::limits(calendar)));
        output::remark(&format!("Here:           {}, {local}", abbreviated(&self.place.directory).display()));
        if let Some(old) = self.place.listed_in(config).and_then(|(_, own)| own.sync.as_ref())
            && !old.url.is_same_resource(&calendar.url)
        {
            output::warning(&format!("it will no longer be synced with {}", old.url.site() + old.url.path()));
        }
    }

    /// Shows what the first sync would do. A scratch calendar stands in for one that is yet to be made.
    fn preview(&self, sync: &SyncConfig, settings: &Settings) -> Result<(), Failure> {
        if self.choice.is_new {
            if let Some(count @ 1..) = self.place.entries {
                output::remark(&format!("A first sync would upload {}.", counted(count, "item")));
            }
            return Ok(());
        }
        let report = if self.place.entries.is_some() {
            sync_one(&self.place.directory, sync, settings, true)?
        } else {
            let scratch =
                tempfile::tempdir().map_err(ConnectError::file("write in", &std::env::temp_dir()))?;
            let directory = scratch.path().join("calendar");
            create(&directory, Some(&self.choice.calendar.name), settings.viewer)?;
            let settings =
                Settings { state_directory: Some(scratch.path().join("state")), ..settings.clone() };
            sync_one(&directory, sync, &settings, true)?
        };
        // Conflicts and held writes are no obstacle, for only a connected calendar can settle them.
        if report.error.is_some() { Err(Failure::Reported) } else { Ok(()) }
    }

    /// The server's calendar is made only when all else is ready, because that alone cannot be taken back.
    fn carry_out(&self, account: &mut Account<'_>, settings: &Settings) -> Result<Config, Failure> {
        // It is read again, for it may have been edited while a question waited.
        let (text, config) = read_config(&self.config_file)?;
        let default = place::unlisted_default(&config);
        let slot = self.place.slot(&config, default.as_deref());
        let text = config_edit::with_connection(&self.config_file, &text, &slot, &self.sync)?;
        let config = Config::parse(&self.config_file, text.clone().into_bytes())
            .map_err(|_| ConnectError::Uneditable(self.config_file.clone()))?;

        let mut staging = Staging::default();
        if let Some((password, path)) = &self.typed {
            staging.write(path, &format!("{}\n", password.expose()), Access::OwnerOnly)?;
        }
        staging.write(&self.config_file, &text, Access::AsBefore)?;
        if self.place.entries.is_none() {
            staging.create_calendar(&self.place.directory, &self.choice.calendar.name, settings.viewer)?;
        }
        if self.choice.is_new {
            account.create(&self.choice.calendar).map_err(ConnectError::from)?;
        }
        staging.commit()?;
        self.report(&config);
        Ok(config)
    }

    fn report(&self, config: &Config) {
        output::remark(&format!("Connected, in {}.", abbreviated(&self.config_file).display()));
        if let Some((_, path)) = &self.typed {
            output::remark(&format!(
                "The password is in {}, unencrypted, and only you can read it (mode 0600).",
                abbreviated(path).display()
            ));
        }
        let directory = abbreviated(&self.place.directory);
        if std::env::var_os("SUNDIAL_CALENDAR").is_some_and(|paths| !paths.is_empty()) {
            output::warning(&format!(
                "SUNDIAL_CALENDAR decides what is shown; see that it names {}",
                directory.display()
            ));
        } else if let Some(first) = config.paths().next().filter(|first| !self.place.is_at(first)) {
            output::remark(&format!(
                "`add` still writes to {}; for this calendar, give it -c {}.",
                abbreviated(first).display(),
                directory.display()
            ));
        }
    }
}
