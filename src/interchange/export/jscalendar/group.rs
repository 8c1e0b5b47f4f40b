//! All calendars as one Group (RFC 8984 §2.3). Enter at [`Export::jscalendar`].

use serde_json::Value as Json;

use super::entry::entry_object;
use super::json::{JsonObject, put, put_color, put_vendor_fields, utc_date_time};
use crate::interchange::export::calendars::Export;
use crate::interchange::export::envelope::PRODUCT_ID;
use crate::syntax::key;
use crate::time::UnixTime;

impl Export<'_> {
    /// Each entry is printed as soon as it is made, so that a large calendar is never one tree of JSON
    /// in memory. The Group is therefore printed without its closing brace, and `entries` is appended.
    pub(crate) fn jscalendar(&self) -> String {
        let group = format!("{:#}", Json::from(group_properties(self)));
        let mut text = format!("{},\n  \"entries\": [", group.trim_end_matches(['}', '\n']));
        for (index, entry) in self.entries().enumerate() {
            if index > 0 {
                text.push(',');
            }
            let object = format!("\n{:#}", Json::from(entry_object(self, entry)));
            text.push_str(&object.replace('\n', "\n    "));
        }
        text + "\n  ]\n}\n"
    }
}

/// The Group is described by the first calendar's header.
fn group_properties(export: &Export<'_>) -> JsonObject {
    let sources = export.calendars.iter().flat_map(|calendar| calendar.sources());
    let updated =
        sources.map(|source| (export.modification_time)(source)).max().unwrap_or(UnixTime::from_unix(0));
    let mut group = JsonObject::new();
    put(&mut group, "@type", "Group");
    put(&mut group, "prodId", PRODUCT_ID);
    put(&mut group, "updated", utc_date_time(updated.utc()));
    let Some(calendar) = export.calendars.first() else { return group };
    let header = &calendar.header;
    put(&mut group, "uid", header.id.to_string());
    put(&mut group, "title", header.title.as_str());
    if let Some(description) = header.record.get(key::DESCRIPTION) {
        put(&mut group, "description", description.display_text());
    }
    if let Some(color) = header.record.get(key::COLOR) {
        put_color(&mut group, &color.display_text());
    }
    put_vendor_fields(&mut group, &header.record.clone().without(&key::OF_CALENDAR));
    group
}
