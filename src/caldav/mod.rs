//! The client's side of CalDAV (RFC 4791). Enter at [`Collection`], or at [`Account`] to find one.
//! Feeds share its HTTP; enter at [`fetch_feed`].
//!
//! It decides nothing about what to sync. Every request goes through `client`, which keeps the login on its site.

mod auth;
mod client;
mod collection;
mod discovery;
mod error;
mod feed;
mod feed_url;
mod fetch;
mod listing;
mod multistatus;
mod reply;
mod scheduling;
mod transport;
mod url;
mod version;
mod write;

pub(crate) use auth::{AuthScheme, Login, Secret};
pub(crate) use collection::Collection;
pub(crate) use discovery::{Account, ServerCalendar, probe};
pub(crate) use error::CalDavError;
pub(crate) use feed::{FeedDownload, FeedError, Validators, fetch_feed};
pub(crate) use feed_url::{FeedUrl, FeedUrlError};
pub(crate) use transport::Options;
pub(crate) use url::{Url, UrlError};
