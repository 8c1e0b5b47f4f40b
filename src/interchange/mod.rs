//! iCalendar in and out, JSCalendar out.

mod container;
mod entry_writer;
mod export;
mod export_conventions;
mod ical;
mod import;
mod merge;
mod message;
mod object;
mod read;
mod resource;
mod rsvp;

pub(crate) use container::{Contents, Document, PackedCalendar, unpack};
pub(crate) use entry_writer::EntryWriter;
pub(crate) use export::{Export, Origins};
pub(crate) use ical::Charset;
pub(crate) use import::{
    Batch, ImportPolicy, ImportReport, InvitationFile, InvitationFileError, Ledger, Remark, Verdict,
};
pub(crate) use merge::{
    ASKED_ANEW, Aspect, Base, LENGTH_FIELDS, LOCAL_FIELDS, Merged, MergedList, ObjectEntry, SCHEDULE_FIELDS,
    Situation, Snapshot, Subject, merge,
};
pub(crate) use message::{Message, MessageKind};
pub(crate) use resource::{
    Resource, ResourceCodec, ResourceEntries, ResourceError, UpdateError, uid_and_title,
};
pub(crate) use rsvp::{Invitation, MeetingRef, Rsvp, RsvpError};
