//! The text that a UID is derived from.

use std::hash::BuildHasher;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};
use rustc_hash::FxBuildHasher;
use uuid::Uuid;

use super::{Alarm, Entry, InstanceSelector, Trigger};
use crate::syntax::Value;

/// What identifies an entry within its calendar, across reloads: its alias, name or signature.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Identity(pub(super) String);

impl Identity {
    /// `twin` counts entries with one signature, from 1.
    pub(super) fn of(entry: &Entry, twin: usize) -> Self {
        let details = entry.details();
        Self(
            details
                .alias
                .as_ref()
                .or(details.name.as_ref())
                .map_or_else(|| numbered(signature(entry), twin), |name| name.to_string()),
        )
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    pub(crate) fn uid(&self, root: Uuid) -> Uuid {
        Uuid::new_v5(&root, self.0.as_bytes())
    }
}

fn signature(entry: &Entry) -> String {
    let spell = |value: Option<Value>| value.map(|value| value.to_string()).unwrap_or_default();
    let (date, time) = (spell(entry.timing.date.map(Value::Date)), spell(entry.timing.time.map(Value::Time)));
    format!("{}|{date}|{time}|{}", entry.kind.as_str(), entry.title)
}

/// Equal for entries whose identities might be, so that only those need their signatures spelled out.
pub(super) fn signature_hash(date: Option<NaiveDate>, time: Option<NaiveTime>, title: &str) -> u64 {
    // The title `A|2` could meet the second of two entries titled `A`.
    let title = &title.as_bytes()[..memchr::memchr(b'|', title.as_bytes()).unwrap_or(title.len())];
    FxBuildHasher.hash_one((date, time, title))
}

fn numbered(text: String, twin: usize) -> String {
    if twin > 1 { format!("{text}|{twin}") } else { text }
}

impl Alarm {
    pub(crate) fn uid(&self, parent: Uuid) -> Uuid {
        let text = match self.trigger {
            Trigger::Before(lead) => format!("alarm|{lead}|before"),
            Trigger::After(lag) => format!("alarm|{lag}|after"),
            Trigger::At(at) => format!("alarm|{}|at", Value::DateTime(at)),
        };
        Uuid::new_v5(&parent, numbered(text, self.duplicate_number).as_bytes())
    }
}

impl Entry {
    /// The id of a changed occurrence of this entry.
    pub(crate) fn override_id(&self, parent: Uuid, instance: NaiveDateTime) -> Uuid {
        let pick = self
            .series
            .as_ref()
            .map_or(InstanceSelector::Date(instance.date()), |series| series.selector_for(instance));
        Uuid::new_v5(&parent, Value::from(pick).to_string().as_bytes())
    }
}
