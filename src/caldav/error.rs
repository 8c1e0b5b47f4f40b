//! What can go wrong with a server, and what the user can do about it. Enter at [`CalDavError`].

use std::path::PathBuf;
use std::time::Duration;

use super::Url;
use crate::sync::RemoteError;

/// Every text in it is fit for a terminal, and holds no secret.
#[derive(Debug, thiserror::Error)]
pub(crate) enum CalDavError {
    #[error("cannot find the host {host}; check its spelling, and that you are online")]
    NoSuchHost { host: String },
    #[error("cannot connect to {host} ({reason}); check the address, and that the server is running")]
    Unreachable { host: String, reason: String },
    #[error("{host} did not answer in time; try again later, or raise `timeout` if it is always slow")]
    Stalled { host: String },
    #[error("the connection to {host} was cut before its reply was complete; try again")]
    Truncated { host: String },
    #[error(
        "the certificate of {host} is not signed by an authority that this system trusts; if the server is \
         your own, name its certificate with `ca_file` (`--ca-file` for `connect`)"
    )]
    UnknownIssuer { host: String },
    #[error(
        "the certificate of {host} is not valid ({reason}); check the address and this machine's clock, and \
         whether this network wants you to sign in first"
    )]
    BadCertificate { host: String, reason: String },
    #[error("no secure connection to {host} ({reason}); check that it speaks HTTPS on this port")]
    Tls { host: String, reason: String },
    #[error("cannot read a certificate from {} ({reason}); `ca_file` must name a PEM file", path.display())]
    CaFile { path: PathBuf, reason: String },
    #[error(
        "plain HTTP would show your password or token to the network, so nothing was sent to {host}; use \
         https://, or set `allow_http = true` (`--allow-http` for `connect`)"
    )]
    PlainHttp { host: String },

    #[error("{host} wants a login; set `user` and `password_command`, or `token_command`")]
    LoginNeeded { host: String },
    #[error(
        "{host} refused the password for {user}; check both, and note that many providers want an app \
         password here"
    )]
    PasswordRefused { host: String, user: String },
    #[error("{host} refused the token; check that `token_command` prints one that has not expired")]
    TokenRefused { host: String },
    #[error("{host} takes no password, only a login by {schemes}; for Bearer, give a `token_command`")]
    UnknownScheme { host: String, schemes: String },
    #[error("access to {url} is forbidden ({reply}); check the address, the user and the password or token")]
    Forbidden { url: String, reply: String },

    #[error(
        "{host} redirects to {}, which is not given your login; if the calendar has moved there, \
         `connect` to that address, and if this network wants you to sign in, do so in a browser",
        target.site()
    )]
    OtherSite { host: String, target: Box<Url>, is_permanent: bool },
    #[error("{host} sends redirects that lead to no calendar; check the address")]
    BadRedirect { host: String },
    #[error(
        "{host} answered with a web page (HTML), not with CalDAV; if this network wants you to sign in, do so \
         in a browser, and otherwise check the address"
    )]
    WebPage { host: String },
    #[error("{url} does not speak CalDAV ({reply}); look up the CalDAV address in your provider's help")]
    NotCalDav { url: String, reply: String },
    #[error("{url} is not a calendar; `connect` finds the calendars of a server")]
    NotACalendar { url: String },
    #[error(
        "there is no calendar at {url}; check the address, or give `connect` just the server's to see what it has"
    )]
    NoSuchCalendar { url: String },

    #[error("the calendar is read-only for you ({reply}); ask its owner for the right to write")]
    ReadOnly { reply: String },
    #[error("your quota on the server is used up ({reply}); free some space there, and sync again")]
    Quota { reply: String },
    #[error(
        "{host} did not make the calendar ({reply}); make it on the provider's web page, and connect again"
    )]
    CannotCreate { host: String, reply: String },
    #[error("the server refused it ({reply})")]
    ObjectRefused { reply: String },
    #[error("the server gave no usable copy of it ({reason})")]
    ObjectUnavailable { reason: String },
    #[error("it has just been changed on the server")]
    PreconditionFailed,

    #[error("{host} is busy or down for now ({reply}); try again {}", when(*.wait))]
    Busy { host: String, reply: String, wait: Option<Duration> },
    #[error("{host} failed ({reply}); try again later, and tell its administrator if it goes on")]
    ServerFailed { host: String, reply: String },
    #[error(
        "the reply of {host} is too large (over {megabytes} MB); check the address, or split the calendar"
    )]
    TooLarge { host: String, megabytes: u64 },
    #[error("the reply of {host} is cut short or malformed ({reason}), so it was not used; try again")]
    Malformed { host: String, reason: String },
    #[error(
        "{host} listed only a part of the calendar, so the list was not used; try again, or split the calendar"
    )]
    PartialListing { host: String },
}

pub(super) fn when(wait: Option<Duration>) -> String {
    match wait.map(|wait| wait.as_secs()) {
        None | Some(0) => "later".to_owned(),
        Some(seconds @ ..120) => format!("in {seconds} s"),
        Some(seconds @ ..7200) => format!("in {} minutes", seconds.div_ceil(60)),
        Some(seconds) => format!("in {} hours", seconds.div_ceil(3600)),
    }
}

impl CalDavError {
    /// Whether it is likely to pass without the user's doing anything to the configuration.
    pub(super) fn is_transient(&self) -> bool {
        matches!(
            self,
            Self::NoSuchHost { .. }
                | Self::Unreachable { .. }
                | Self::Stalled { .. }
                | Self::Truncated { .. }
                | Self::WebPage { .. }
                | Self::Busy { .. }
                | Self::OtherSite { is_permanent: false, .. }
        )
    }
}

impl From<CalDavError> for RemoteError {
    fn from(error: CalDavError) -> Self {
        match error {
            CalDavError::PreconditionFailed => Self::PreconditionFailed,
            CalDavError::ObjectRefused { .. } => Self::ObjectRefused(error.into()),
            CalDavError::ReadOnly { .. } | CalDavError::Quota { .. } => Self::WritesRefused(error.into()),
            _ if error.is_transient() => Self::Offline(error.into()),
            _ => Self::Failed(error.into()),
        }
    }
}
