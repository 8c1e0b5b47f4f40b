//! One occurrence as a person reads it, for the views and for `show`.
//!
//! [`Details::of`] puts it into words, and [`Details::rows`] lays those out for a width. The fronts add the
//! title above and the calendar below, and give each [`Tone`] a style.

mod conflict;
mod fields;
mod layout;
mod line;
mod model;
mod people;
mod short_link;
#[cfg(test)]
mod tests;
mod when;

pub(crate) use layout::{LongLinks, Row, Wrapping};
pub(crate) use line::{Line, Tone};
pub(crate) use model::{Details, Disclosure, Reader};
pub(crate) use people::{name_and_address, short_name};
pub(crate) use short_link::shortened_link;
