//! From any address of a server to the user's calendars (RFC 6764, 6). Enter at [`Account::calendars`].

use super::client::{Client, Depth, HttpMethod, Request};
use super::multistatus::{Row, escape};
use super::{AuthScheme, CalDavError, Login, Options, Url};
use crate::calendar::EntryKind;

const WELL_KNOWN: &str = "/.well-known/caldav";
const LINKS: &str = "<d:current-user-principal/><c:calendar-home-set/>";
const DESCRIPTION: &str =
    "<d:resourcetype/><d:displayname/><c:supported-calendar-component-set/><d:current-user-privilege-set/>";
const MAX_MOVES: usize = 6;

#[derive(Clone, Debug)]
pub(crate) struct ServerCalendar {
    pub(crate) url: Url,
    /// As the server has it, which may not be fit for a terminal.
    pub(crate) name: String,
    pub(crate) kinds: Vec<EntryKind>,
    pub(crate) is_writable: bool,
}

/// A login at one provider. Unlike a [`Collection`](super::Collection), it moves between the provider's hosts.
pub(crate) struct Account<'a> {
    start: Url,
    login: Login,
    options: Options,
    client: Client,
    /// Hears of each further site before the login goes there.
    on_move: &'a dyn Fn(&Url),
}

/// Fails if the server cannot be reached safely, so that nobody types a password in vain.
pub(crate) fn probe(url: &Url, options: &Options) -> Result<(), CalDavError> {
    if !url.is_private() && !options.allow_http {
        return Err(CalDavError::PlainHttp { host: url.authority() });
    }
    match Client::new(url, Login::Anonymous, options)?.send(Request::new(HttpMethod::Options, url)) {
        Err(error) if !is_dead_end(&error) && !matches!(error, CalDavError::LoginNeeded { .. }) => Err(error),
        _ => Ok(()),
    }
}

impl<'a> Account<'a> {
    /// Makes no request.
    pub(crate) fn new(
        url: &Url,
        login: Login,
        options: Options,
        on_move: &'a dyn Fn(&Url),
    ) -> Result<Self, CalDavError> {
        let client = Client::new(url, login.clone(), &options)?;
        Ok(Self { start: url.clone(), login, options, client, on_move })
    }

    /// The calendar that the address itself names, if it names one.
    pub(crate) fn addressed_calendar(&mut self) -> Result<Option<ServerCalendar>, CalDavError> {
        if self.start.path() == "/" || self.start.path().starts_with(WELL_KNOWN) {
            return Ok(None);
        }
        let mut rows = self.propfind(&self.start.clone(), Depth::Itself, DESCRIPTION);
        let is_shut_out = match &rows {
            Ok(rows) => rows.iter().any(|row| !row.properties.is_writable()),
            Err(error) => matches!(error, CalDavError::Forbidden { .. } | CalDavError::NoSuchCalendar { .. }),
        };
        if is_shut_out && self.client.volunteer_login() {
            rows = self.propfind(&self.start.clone(), Depth::Itself, DESCRIPTION);
        }
        match rows {
            Ok(rows) => Ok(rows.into_iter().next().and_then(ServerCalendar::of)),
            // A mistyped calendar must not lead to some other one.
            Err(error @ CalDavError::NoSuchCalendar { .. }) => Err(error),
            Err(error) if is_dead_end(&error) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// The collections that hold the user's calendars (RFC 4791, 6.2.1). There is at least one.
    pub(crate) fn homes(&mut self) -> Result<Vec<Url>, CalDavError> {
        let given = Some(self.start.clone()).filter(|url| url.path() != "/");
        // Nextcloud, which may be in a folder, and SOGo are often set up without the well-known address.
        let nextcloud = format!("{}/remote.php/dav/", self.start.path().trim_end_matches('/'));
        let usual = [WELL_KNOWN, "/", "/SOGo/dav/", &nextcloud].map(|path| self.start.with_path(path));
        let mut telling = None;
        for entrance in given.into_iter().chain(usual) {
            match self.homes_from(&entrance) {
                Ok(homes) if homes.is_empty() => {}
                Ok(homes) => return Ok(homes),
                Err(CalDavError::NotCalDav { .. } | CalDavError::NoSuchCalendar { .. }) => {}
                Err(error) if is_dead_end(&error) => telling = telling.or(Some(error)),
                Err(error) => return Err(error),
            }
        }
        let url = self.start.with_path(self.start.path()).to_string();
        Err(telling.unwrap_or(CalDavError::NotCalDav { url, reply: "it names no calendars".to_owned() }))
    }

    /// Those that take events or todos, by name.
    pub(crate) fn calendars(&mut self, homes: &[Url]) -> Result<Vec<ServerCalendar>, CalDavError> {
        let mut calendars = Vec::new();
        for home in homes {
            let rows = self.propfind(home, Depth::Members, DESCRIPTION)?;
            calendars.extend(rows.into_iter().filter_map(ServerCalendar::of));
        }
        calendars.sort_by_cached_key(|calendar| (calendar.name.to_lowercase(), calendar.url.name()));
        Ok(calendars)
    }

    /// By MKCALENDAR (RFC 4791, 5.3.1).
    pub(crate) fn create(&mut self, calendar: &ServerCalendar) -> Result<(), CalDavError> {
        self.move_to(&calendar.url)?;
        let name = format!(
            "<d:set><d:prop><d:displayname>{}</d:displayname></d:prop></d:set>",
            escape(&calendar.name)
        );
        let reply = self
            .client
            .send(Request::new(HttpMethod::Mkcalendar, &calendar.url).xml("c:mkcalendar", &name))?;
        match reply.status() {
            201 => Ok(()),
            507 => Err(CalDavError::Quota { reply: reply.summary() }),
            _ => Err(CalDavError::CannotCreate { host: calendar.url.authority(), reply: reply.summary() }),
        }
    }

    fn homes_from(&mut self, entrance: &Url) -> Result<Vec<Url>, CalDavError> {
        let mut links = self.propfind(entrance, Depth::Itself, LINKS)?.into_iter().next();
        // A server may answer a guest, and then it names no principal (RFC 5397, 3).
        if links.as_ref().is_none_or(|row| row.properties.principal.is_none())
            && self.client.volunteer_login()
        {
            links = self.propfind(entrance, Depth::Itself, LINKS)?.into_iter().next();
        }
        if let Some(row) = &links
            && row.properties.homes.is_empty()
            && let Some(principal) =
                row.properties.principal.as_ref().and_then(|href| row.url.join(href).ok())
        {
            links = self.propfind(&principal, Depth::Itself, LINKS)?.into_iter().next();
        }
        let Some(Row { url, properties, .. }) = links else { return Ok(Vec::new()) };
        Ok(properties.homes.iter().filter_map(|href| url.join(href).ok()).map(Url::into_collection).collect())
    }

    /// The rows are all on the site that answered.
    fn propfind(&mut self, url: &Url, depth: Depth, properties: &str) -> Result<Vec<Row>, CalDavError> {
        let mut url = url.clone();
        for _ in 0..MAX_MOVES {
            self.move_to(&url)?;
            match self.client.query(Request::propfind(&url, depth, properties)) {
                Err(CalDavError::OtherSite { target, .. }) => url = *target,
                Err(error) => return Err(error),
                Ok(rows) => {
                    return Ok(rows
                        .into_iter()
                        .map(|row| Row { url: url.with_path(row.url.path()), ..row })
                        .collect());
                }
            }
        }
        Err(CalDavError::BadRedirect { host: self.start.authority() })
    }

    fn move_to(&mut self, url: &Url) -> Result<(), CalDavError> {
        if url.is_same_site(self.client.site()) {
            return Ok(());
        }
        if !url.is_same_site(&self.start) {
            if !self.start.shares_provider_with(url) {
                let (host, target) = (self.client.site().authority(), Box::new(url.clone()));
                return Err(CalDavError::OtherSite { host, target, is_permanent: true });
            }
            (self.on_move)(url);
        }
        let auth_scheme = self.client.auth_scheme().filter(|scheme| *scheme == AuthScheme::Basic);
        self.client = Client::new(url, self.login.clone(), &Options { auth_scheme, ..self.options.clone() })?;
        Ok(())
    }
}

impl ServerCalendar {
    fn of(Row { url, properties, .. }: Row) -> Option<Self> {
        let kinds = properties.kinds();
        if !properties.is_calendar || kinds.is_empty() {
            return None;
        }
        let is_writable = properties.is_writable();
        let name = properties.display_name.unwrap_or_else(|| url.name());
        Some(Self { url: url.into_collection(), name, kinds, is_writable })
    }

    /// One that [`Account::create`] can make. Its address is new, because a deleted calendar may still block its own.
    pub(crate) fn planned(home: &Url, name: &str) -> Self {
        let url = home.with_path(&format!("{}{}/", home.path(), uuid::Uuid::new_v4()));
        Self { url, name: name.to_owned(), kinds: vec![EntryKind::Event, EntryKind::Todo], is_writable: true }
    }
}

/// Whether another path on the same server may do better.
fn is_dead_end(error: &CalDavError) -> bool {
    matches!(
        error,
        CalDavError::NotCalDav { .. }
            | CalDavError::NoSuchCalendar { .. }
            | CalDavError::Forbidden { .. }
            | CalDavError::WebPage { .. }
            | CalDavError::OtherSite { .. }
            | CalDavError::BadRedirect { .. }
            | CalDavError::ServerFailed { .. }
            | CalDavError::Malformed { .. }
    )
}
