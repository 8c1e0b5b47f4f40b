//! Logging in by Basic (RFC 7617), Digest (RFC 7616) or Bearer (RFC 6750). Enter at [`Authenticator`].

use std::fmt;

use http_auth::basic::encode_credentials;
use http_auth::{ChallengeParser, DigestClient, PasswordParams};
use serde::{Deserialize, Serialize};

use super::{CalDavError, Url};
use crate::diagnostic::printable;

/// A password or token. It has no `Display`, and its `Debug` shows nothing.
#[derive(Clone)]
pub(crate) struct Secret(String);

impl Secret {
    pub(crate) fn new(text: impl Into<String>) -> Self {
        Self(text.into())
    }

    pub(crate) fn expose(&self) -> &str {
        &self.0
    }
}

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Secret")
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Login {
    Anonymous,
    Password { user: String, password: Secret },
    Token(Secret),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum AuthScheme {
    Basic,
    Digest,
    Bearer,
}

/// How the server wants a password.
enum Challenge {
    Unknown,
    Basic,
    /// It keeps the nonce and counts its uses, so that only the first request is sent twice.
    Digest(Box<DigestClient>),
}

pub(super) struct Authenticator {
    login: Login,
    challenge: Challenge,
}

impl Authenticator {
    pub(super) fn new(login: Login, known: Option<AuthScheme>) -> Self {
        let challenge = if known == Some(AuthScheme::Basic) { Challenge::Basic } else { Challenge::Unknown };
        Self { login, challenge }
    }

    pub(super) fn scheme(&self) -> Option<AuthScheme> {
        match (&self.login, &self.challenge) {
            (Login::Token(_), _) => Some(AuthScheme::Bearer),
            (Login::Anonymous, _) | (_, Challenge::Unknown) => None,
            (_, Challenge::Basic) => Some(AuthScheme::Basic),
            (_, Challenge::Digest(_)) => Some(AuthScheme::Digest),
        }
    }

    /// The `Authorization` header for a request.
    pub(super) fn header(&mut self, method: &str, url: &Url, body: &str) -> Option<String> {
        match (&self.login, &mut self.challenge) {
            (Login::Token(token), _) => Some(format!("Bearer {}", token.expose())),
            (Login::Anonymous, _) | (_, Challenge::Unknown) => None,
            (Login::Password { user, password }, Challenge::Basic) => {
                Some(encode_credentials(user, password.expose()))
            }
            (Login::Password { user, password }, Challenge::Digest(digest)) => {
                let request = PasswordParams {
                    username: user,
                    password: password.expose(),
                    uri: &url.target(),
                    method,
                    body: Some(body.as_bytes()),
                };
                digest.respond(&request).ok()
            }
        }
    }

    /// Takes the `WWW-Authenticate` headers of a 401. It fails if sending the request again cannot help.
    pub(super) fn answer(&mut self, headers: &[&str], url: &Url) -> Result<(), CalDavError> {
        if !matches!(self.login, Login::Password { .. }) {
            return Err(self.refusal(url));
        }
        let offers: Vec<_> =
            headers.iter().flat_map(|header| ChallengeParser::new(header).map_while(Result::ok)).collect();
        let digest = offers.iter().find_map(|offer| DigestClient::try_from(offer).ok());
        // Some servers send no challenge, or one that is not well formed. They mean Basic.
        let takes_basic =
            offers.is_empty() || offers.iter().any(|offer| offer.scheme.eq_ignore_ascii_case("basic"));
        // Basic saves a request in every later run, but only Digest hides the password from the network.
        let prefers_basic = takes_basic && url.is_private();
        self.challenge = match digest {
            Some(digest) if !prefers_basic => Challenge::Digest(Box::new(digest)),
            _ if matches!(self.challenge, Challenge::Basic) => return Err(self.refusal(url)),
            _ if takes_basic => Challenge::Basic,
            _ => {
                let schemes: Vec<_> = offers.iter().map(|offer| printable(offer.scheme)).collect();
                return Err(CalDavError::UnknownScheme {
                    host: url.authority(),
                    schemes: schemes.join(", "),
                });
            }
        };
        Ok(())
    }

    /// Sends the password from now on, though no challenge has come. Returns whether that is a change.
    pub(super) fn volunteer(&mut self) -> bool {
        let is_withheld =
            matches!((&self.login, &self.challenge), (Login::Password { .. }, Challenge::Unknown));
        if is_withheld {
            self.challenge = Challenge::Basic;
        }
        is_withheld
    }

    pub(super) fn refusal(&self, url: &Url) -> CalDavError {
        let host = url.authority();
        match &self.login {
            Login::Anonymous => CalDavError::LoginNeeded { host },
            Login::Password { user, .. } => {
                CalDavError::PasswordRefused { host, user: printable(user).into_owned() }
            }
            Login::Token(_) => CalDavError::TokenRefused { host },
        }
    }

    /// The text without the secret, for a server's error page may quote the request.
    pub(super) fn redact(&self, text: &str) -> String {
        let secrets = match &self.login {
            Login::Anonymous => Vec::new(),
            Login::Token(token) => vec![token.expose().to_owned()],
            Login::Password { user, password } => {
                let header = encode_credentials(user, password.expose());
                vec![header.trim_start_matches("Basic ").to_owned(), password.expose().to_owned()]
            }
        };
        let secrets = secrets.iter().filter(|secret| !secret.is_empty());
        secrets.fold(text.to_owned(), |text, secret| text.replace(secret, "***"))
    }
}
