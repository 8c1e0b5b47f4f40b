//! Why `connect` or `subscribe` stops. Enter at [`ConnectError`].

use std::io;
use std::path::{Path, PathBuf};

use crate::caldav::{CalDavError, FeedUrlError, UrlError};
use crate::cli::failure::Failure;
use crate::store::StoreError;
use crate::workspace::{LoginError, NoProgram};

#[derive(Debug, thiserror::Error)]
pub(super) enum ConnectError {
    #[error(transparent)]
    Url(#[from] UrlError),
    #[error(transparent)]
    Command(#[from] NoProgram),
    #[error(transparent)]
    Login(#[from] LoginError),
    #[error(transparent)]
    Server(CalDavError),
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error(
        "a login is needed; give --user with --password-command, --password-file or --password-stdin, or give \
         --token-command"
    )]
    NoLogin,
    #[error("the password is empty")]
    EmptyPassword,
    #[error("choose a calendar with --name NAME, or make one with --create NAME")]
    NoChoice,
    #[error("you have no calendar on this server yet; make one with --create NAME")]
    NoCalendars,
    #[error("the server has no calendar named \"{0}\"; give --name one of the above, or use --create")]
    UnknownName(String),
    #[error("several calendars are named \"{0}\"; give the address of one in place of the server's")]
    AmbiguousName(String),
    #[error(
        "the server has a calendar named \"{0}\" already; to sync with it, use --name in place of --create"
    )]
    NameTaken(String),
    #[error("that calendar is synced with {} already; name that folder, or none, to renew the login", .0.display())]
    ConnectedElsewhere(PathBuf),
    #[error("{} is iCalendar, which is only shown; name a folder of .cal files, or a new one", .0.display())]
    NotSundial(PathBuf),
    #[error("{} has errors; `sundial-tui check -c` with that folder shows them", .0.display())]
    HasErrors(PathBuf),
    #[error("`connect` takes one calendar, and not the demo; name its folder after the server")]
    NotOneCalendar,
    #[error("there is no home directory; name the calendar's folder, --config and --password-file")]
    NoHome,
    #[error("{} cannot be named in the configuration, because it is not UTF-8", .0.display())]
    NotUnicode(PathBuf),
    #[error("cannot add to {}; add a `[calendars.sync]` table by hand", .0.display())]
    Uneditable(PathBuf),
    #[error(transparent)]
    FeedUrl(#[from] FeedUrlError),
    #[error("a webcal address is a read-only feed, which `sundial-tui subscribe` follows")]
    FeedAsServer,
    #[error(
        "{0}; an address that ends in .ics is usually a read-only feed, which `sundial-tui subscribe` follows"
    )]
    LikelyFeed(String),
    #[error("a feed is a calendar of its own, so `subscribe` takes neither -c nor --demo")]
    FeedIntoCalendar,
    #[error("{} is on this machine, and no address; `-c` shows it, as does a `path` in the configuration", .0.display())]
    FileAsFeed(PathBuf),
    #[error("cannot add to {}; add a `[[calendars]]` table with a `url` by hand", .0.display())]
    FeedUneditable(PathBuf),
    #[error("cannot {verb} {}: {cause}", path.display())]
    File { verb: &'static str, path: PathBuf, cause: io::Error },
    #[error("cannot read the answer: {0}")]
    Input(io::Error),
    #[error("nothing is changed; add --yes to go ahead")]
    Unconfirmed,
    #[error("cancelled; nothing is changed")]
    Cancelled,
}

impl ConnectError {
    pub(super) fn file(verb: &'static str, path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::File { verb, path: path.to_owned(), cause }
    }

    /// Some CalDAV calendars end in `.ics` too, so such an address is tried. If it fails, its path may be a feed's
    /// secret, and neither that nor the server's words are repeated.
    pub(super) fn about(self, server: &str) -> Self {
        use CalDavError::{
            Busy, Forbidden, Malformed, NoSuchCalendar, NotACalendar, NotCalDav, ServerFailed,
        };
        let path = server.trim().split(['?', '#']).next().unwrap_or_default();
        if !path.to_ascii_lowercase().ends_with(".ics") {
            return self;
        }
        match self {
            Self::Server(
                Busy { .. }
                | Forbidden { .. }
                | Malformed { .. }
                | NoSuchCalendar { .. }
                | NotACalendar { .. }
                | NotCalDav { .. }
                | ServerFailed { .. },
            ) => Self::LikelyFeed("the server gives no CalDAV calendar there".to_owned()),
            Self::Server(_) | Self::NoLogin | Self::Url(_) => Self::LikelyFeed(self.to_string()),
            other => other,
        }
    }
}

impl From<CalDavError> for ConnectError {
    fn from(error: CalDavError) -> Self {
        match error {
            // Its own advice names settings, and here there are flags for them.
            CalDavError::LoginNeeded { .. } => Self::NoLogin,
            other => Self::Server(other),
        }
    }
}

impl From<ConnectError> for Failure {
    fn from(error: ConnectError) -> Self {
        match error {
            ConnectError::Store(error) => error.into(),
            other => Self::Message(other.to_string()),
        }
    }
}
