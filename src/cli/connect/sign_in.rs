//! The address and login that `connect` uses, from its flags or by asking. Enter at [`sign_in`].

use std::io;
use std::path::PathBuf;

use super::arguments::ConnectArguments;
use super::error::ConnectError;
use super::prompt::Terminal;
use crate::caldav::{self, FeedUrl, Login, Secret, Url};
use crate::workspace::{Credentials, ExternalCommand, Prompts, SyncConfig};

/// The settings for the server's address. A typed password is in them as [`Credentials::Given`].
pub(super) fn sign_in(
    arguments: &ConnectArguments,
    terminal: Option<Terminal>,
) -> Result<(SyncConfig, Login), ConnectError> {
    let mut sync = SyncConfig::new(server_url(&arguments.server)?, Credentials::None);
    sync.ca_file.clone_from(&arguments.ca_file);
    sync.allow_http = arguments.allow_http;
    if terminal.is_some() {
        caldav::probe(&sync.url, &sync.options(None))?;
    }
    sync.credentials = credentials(arguments, &sync.url, terminal)?;
    sync.resolve_paths(&std::env::current_dir().unwrap_or_else(|_| PathBuf::from(".")));
    let prompts = if terminal.is_some() { Prompts::Allowed } else { Prompts::Forbidden };
    let login = sync.credentials.login(prompts)?;
    Ok((sync, login))
}

fn server_url(server: &str) -> Result<Url, ConnectError> {
    if server.to_ascii_lowercase().starts_with("webcal") && FeedUrl::is_meant_by(server) {
        return Err(ConnectError::FeedAsServer);
    }
    let scheme = if server.contains("://") { "" } else { "https://" };
    Ok(Url::parse(&format!("{scheme}{}", server.trim()))?)
}

fn credentials(
    arguments: &ConnectArguments,
    url: &Url,
    terminal: Option<Terminal>,
) -> Result<Credentials, ConnectError> {
    if let Some(command) = &arguments.token_command {
        return Ok(Credentials::TokenCommand(ExternalCommand::parse(command)?));
    }
    let has_password =
        arguments.password_command.is_some() || arguments.password_file.is_some() || arguments.password_stdin;
    let user = match (&arguments.user, terminal) {
        (Some(user), _) => user.clone(),
        (None, Some(terminal)) => terminal.ask(&format!("User name at {}:", url.authority()))?,
        (None, None) => String::new(),
    };
    if user.is_empty() {
        return if has_password { Err(ConnectError::NoLogin) } else { Ok(Credentials::None) };
    }
    if let Some(command) = &arguments.password_command {
        return Ok(Credentials::PasswordCommand { user, command: ExternalCommand::parse(command)? });
    }
    if let Some(path) = &arguments.password_file {
        return Ok(Credentials::PasswordFile { user, path: path.clone() });
    }
    let password = match terminal {
        Some(terminal) => terminal.ask_unseen("Password (not shown):")?,
        None if arguments.password_stdin => {
            io::stdin().lines().next().transpose().map_err(ConnectError::Input)?.unwrap_or_default()
        }
        None => return Err(ConnectError::NoLogin),
    };
    if password.is_empty() {
        return Err(ConnectError::EmptyPassword);
    }
    Ok(Credentials::Given(Login::Password { user, password: Secret::new(password) }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_without_a_scheme_means_https() {
        let spelled = ["example.org", "example.org:8443/dav", "http://example.org"];
        let urls = spelled.map(|server| server_url(server).unwrap().to_string());
        assert_eq!(urls, ["https://example.org/", "https://example.org:8443/dav", "http://example.org/"]);
    }
}
