//! iCalendar's text form: content lines and components, with no meaning attached (RFC 5545 §3.1 to §3.4).
//!
//! To read a file, enter at [`Unfolded::new`], which turns bytes into logical lines, and pass those to
//! [`parse_components`]. To write one, enter at [`Writer`].
//!
//! A *physical line* is a line of the file. A *logical line* is a whole content line, which the file may
//! have folded into several physical ones. Reading is lenient, because real files break every rule.

mod charset;
mod component;
mod content_lines;
mod decode;
mod dialect;
mod encoded_values;
mod guess;
mod property;
mod sniff;
mod transfer_encoding;
mod unfold;
mod unfolded;
mod vcalendar;
mod writer;

pub(crate) use charset::Charset;
pub(super) use component::{Component, ComponentLimitError, parse_components};
pub(super) use content_lines::{ComponentChild, ContentLines};
pub(super) use property::Property;
pub(super) use sniff::describe_file_type;
pub(super) use transfer_encoding::TransferEncoding;
pub(super) use unfolded::Unfolded;
pub(super) use writer::{Writer, escape, uri};
