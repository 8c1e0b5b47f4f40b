//! What an entry's free text holds for a reader: its notes as plain text, and its links.
//!
//! Enter at [`Notes::of`] for the text, [`meeting_link`] for the link that joins a call, and [`EntryLinks::of`]
//! for all links. The text may be a stranger's, so the work is linear in its size, and only a [`Link`] is opened.

mod entry_links;
mod html;
mod link;
mod markup;
mod services;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use entry_links::{
    ATTACH, CONFERENCE, EntryLinks, LabelledLink, attachment_name, meeting_link, property_text,
};
pub(crate) use link::{Link, url_ranges};
pub(crate) use text::{ALTERNATIVE, Notes};
