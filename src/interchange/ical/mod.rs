//! iCalendar's text form: content lines and components, with no meaning attached.

mod charset;
mod component;
mod decode;
mod guess;
mod line;
mod lines;
mod sniff;
mod transfer;
mod unfold;
mod vcalendar;
mod writer;

pub(crate) use charset::Charset;
pub(super) use component::{Component, parse_components};
pub(super) use decode::Unfolded;
pub(super) use line::Property;
pub(super) use lines::{ContentLines, Member};
pub(super) use sniff::seems_to_be;
pub(super) use transfer::TransferEncoding;
pub(super) use writer::{Writer, escape, uri};
