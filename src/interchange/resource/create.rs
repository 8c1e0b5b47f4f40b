//! An entry as a resource in our own spelling. Enter at [`ResourceCodec::create`].

use std::sync::Arc;

use super::{Resource, ResourceCodec};
use crate::calendar::{Calendar, HEADER_FILE, Uid};
use crate::diagnostic::Source;
use crate::interchange::export::{Export, Origins};
use crate::interchange::ical::{ContentLines, escape};
use crate::interchange::merge::ObjectEntry;
use crate::syntax::{Record, Value, key};

impl ResourceCodec {
    /// `None` for a series that never occurs, which iCalendar cannot say.
    pub(crate) fn create(&mut self, entry: &ObjectEntry, uid: &Uid) -> Option<Resource> {
        let calendar = self.calendar_of(entry, uid);
        let now = self.now;
        let export = Export {
            calendars: &[&calendar],
            modification_time: &|_| now,
            viewer: self.viewer,
            origins: &Origins::default(),
        };
        let (_, text) = export.vdir().next()?;
        let Resource { frame, object } = self.parse(&text).ok()?;
        let mut object = object
            .map_lines(|own| without_empty_properties(&own.lines).with_property("UID", escape(uid.as_str())));
        object.uid = Some(uid.clone());
        Some(Resource { frame, object })
    }

    /// A calendar of this entry alone, since an export works on entries that are in one.
    fn calendar_of(&self, entry: &ObjectEntry, uid: &Uid) -> Calendar {
        let mut settings = Record::EMPTY.with(key::TZ, Value::zone(self.home));
        settings.set(key::ID, Value::text(&self.calendar_id.to_string()));
        settings.set_some(key::EMAIL, self.email.as_deref().map(Value::text));
        let mut entry = entry.clone();
        // The UIDs of alarms derive from the alias, so they are the same in each upload.
        entry.fields = entry
            .fields
            .without(&[key::ORIGIN, key::ORIGIN_PART])
            .with(key::ALIAS, Value::text(uid.as_str()));
        let text = format!("calendar \"\" {settings}\n{}", entry.into_declarations(Some("entry")));
        Calendar::compile("".as_ref(), vec![Arc::new(Source::new(HEADER_FILE, text))])
    }
}

/// Some servers refuse a property without a value.
fn without_empty_properties(lines: &ContentLines) -> ContentLines {
    let mut children = lines.children();
    children.retain(|child| child.property().is_none_or(|property| !property.value.trim().is_empty()));
    lines.with_children(children)
}
