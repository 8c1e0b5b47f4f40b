//! iCalendar's text form: content lines and components, with no meaning attached.

mod component;
mod decode;
mod line;
mod sniff;
mod writer;

pub(super) use component::{Component, parse_components};
pub(super) use decode::{Charset, Unfolded};
pub(super) use line::Property;
pub(super) use sniff::seems_to_be;
pub(super) use writer::{Writer, escape, uri};
