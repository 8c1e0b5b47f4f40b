//! Answers to invitations (RFC 5546, 3.2.3), both the user's own and those of the user's guests.
//!
//! Enter at [`Rsvp`] for the user's: [`Rsvp::plan`] records it, and [`Rsvp::mail`] is the message that tells the
//! organiser. An import hands the answers that it has read to [`record_replies`].

mod invitation;
mod mail;
mod meeting_ref;
mod received;
mod recording;

pub(crate) use invitation::{Invitation, Rsvp, RsvpError};
pub(crate) use meeting_ref::MeetingRef;
pub(super) use received::{ReceivedReply, record_replies};
