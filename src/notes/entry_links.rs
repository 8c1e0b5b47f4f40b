//! The links in an entry's fields. Enter at [`meeting_link`] or [`EntryLinks::of`].

use rustc_hash::FxHashSet;

use super::link::{bare_meetings_in, links_in, numbers_in};
use super::{Link, Notes};
use crate::calendar::Entry;
use crate::syntax::Value;

/// The fields that an import makes of these properties (RFC 7986, 5.11; RFC 5545, 3.8.1.1).
pub(crate) const CONFERENCE: &str = "conference";
pub(crate) const ATTACH: &str = "attach";
/// Where Google and Microsoft put the link of a call.
const VENDORS_FIELDS: [&str; 3] =
    ["x-google-conference", "x-microsoft-skypeteamsmeetingurl", "x-microsoft-onlinemeetingexternallink"];
const MAX_LINKS: usize = 200;

#[derive(Clone, Debug)]
pub(crate) struct LabelledLink {
    /// What the link is, if anything says so. Otherwise it is empty.
    pub(crate) label: String,
    pub(crate) link: Link,
}

/// The text of an imported property, which stands alone or beside its parameters.
pub(crate) fn property_text(value: &Value) -> Option<&str> {
    value.as_str().or_else(|| parameter(value, "value"))
}

fn parameter<'a>(value: &'a Value, name: &str) -> Option<&'a str> {
    value.as_record()?.get(name)?.as_str()
}

pub(crate) fn attachment_name(attachment: &Value) -> Option<&str> {
    ["filename", "x-filename", "x-apple-filename", "label"]
        .iter()
        .find_map(|name| parameter(attachment, name))
}

fn values<'a>(entry: &'a Entry, key: &str) -> impl Iterator<Item = &'a Value> {
    entry.details().unchecked_fields.get(key).into_iter().flat_map(Value::items)
}

fn link_of(value: &Value) -> Option<Link> {
    Link::parse(property_text(value)?)
}

/// The link that joins the entry's call: what a property declares, or else a known service's in the place, the
/// `url` or the notes. A number to dial is the last resort.
pub(crate) fn meeting_link(entry: &Entry) -> Option<Link> {
    let in_notes = || {
        // A listing may ask this of every entry, and most notes have no link.
        let text = entry.details().description.as_deref().unwrap_or_default();
        let may_have_link = text.contains("://") || text.contains("href");
        if may_have_link { meetings_among(&links_in_notes(&Notes::of(entry))) } else { Vec::new() }
    };
    meeting_links(entry, in_notes).into_iter().next()
}

fn meetings_among(links: &[LabelledLink]) -> Vec<Link> {
    links.iter().map(|found| &found.link).filter(|link| link.is_meeting()).cloned().collect()
}

fn links_in_place(entry: &Entry) -> impl Iterator<Item = Link> {
    let place = entry.details().location.as_deref().unwrap_or_default();
    links_in(place).chain(bare_meetings_in(place))
}

/// The meeting's links in the first field that has any. Only free text gives several, and may repeat one.
fn meeting_links(entry: &Entry, in_notes: impl FnOnce() -> Vec<Link>) -> Vec<Link> {
    let details = entry.details();
    let ways_in = |is_wanted: fn(&Value) -> bool| {
        values(entry, CONFERENCE).filter(move |value| is_wanted(value)).filter_map(link_of)
    };
    let vendors = VENDORS_FIELDS.iter().flat_map(|key| values(entry, key)).filter_map(link_of);
    let mut declared = ways_in(has_video).chain(ways_in(is_for_guests)).chain(vendors);
    if let Some(link) = declared.find(|link| !matches!(link.scheme(), "tel" | "mailto")) {
        return vec![link];
    }
    let mut found: Vec<Link> = links_in_place(entry).filter(Link::is_meeting).collect();
    if found.is_empty() {
        found.extend(links_in(details.url.as_deref().unwrap_or_default()).find(Link::is_meeting));
    }
    if found.is_empty() {
        found = in_notes();
    }
    if found.is_empty() {
        found.extend(ways_in(|_| true).find(|link| link.scheme() != "mailto"));
    }
    found
}

fn has_feature(conference: &Value, wanted: &str) -> bool {
    let features = parameter(conference, "feature").unwrap_or_default();
    features.split(',').any(|feature| feature.trim().eq_ignore_ascii_case(wanted))
}

fn has_video(conference: &Value) -> bool {
    has_feature(conference, "video") && is_for_guests(conference)
}

/// Whether it is the call itself, and neither the moderator's door nor a chat or a feed beside it (RFC 7986, 6.3).
fn is_for_guests(conference: &Value) -> bool {
    let is_call = parameter(conference, "feature").is_none()
        || ["video", "audio", "screen"].iter().any(|feature| has_feature(conference, feature));
    is_call && !has_feature(conference, "moderator")
}

fn links_in_notes(notes: &Notes) -> Vec<LabelledLink> {
    let mut links = notes.anchors.clone();
    for line in &notes.lines {
        let found = links_in(line).chain(numbers_in(line));
        links.extend(found.map(|link| LabelledLink { label: label_in(line, &link), link }));
    }
    links
}

/// The words of a line such as `Slides: https://…` or `Slides<https://…>`.
fn label_in(line: &str, link: &Link) -> String {
    const MAX_BYTES: usize = 60;
    let start = &line[..line.floor_char_boundary(MAX_BYTES + link.as_str().len())];
    let before = start.find(link.as_str()).map_or("", |at| &line[..at]);
    let words = before.trim_matches([' ', ':', '<', '(', '-', '*', '•']);
    if words.contains("://") { String::new() } else { words.to_owned() }
}

#[derive(Debug)]
pub(crate) struct EntryLinks {
    /// The same as [`meeting_link`] gives.
    pub(crate) meeting: Option<Link>,
    /// Whether the text that has it also has another meeting's link, so that only the user can choose.
    pub(crate) has_rival_meetings: bool,
    /// Each link that can be opened, once. Those of meetings are first, and those of the notes are last.
    pub(crate) all: Vec<LabelledLink>,
}

impl EntryLinks {
    pub(crate) fn of(entry: &Entry, notes: &Notes) -> Self {
        let in_notes = links_in_notes(notes);
        let meetings = meeting_links(entry, || meetings_among(&in_notes));
        let meeting = meetings.first().cloned();
        let has_rival_meetings = meetings.iter().any(|link| Some(link) != meeting.as_ref());
        let mut all = links_in_fields(entry);
        all.extend(in_notes);
        if has_rival_meetings {
            // They keep their own labels, which may tell them apart.
            let meetings: FxHashSet<&Link> = meetings.iter().collect();
            all.sort_by_key(|found| !meetings.contains(&found.link));
        } else if let Some(link) = meeting.clone() {
            all.insert(0, LabelledLink { label: "Join the meeting".to_owned(), link });
        }
        let mut seen = FxHashSet::default();
        all.retain(|found| seen.insert(found.link.clone()));
        all.truncate(MAX_LINKS);
        Self { meeting, has_rival_meetings, all }
    }
}

fn links_in_fields(entry: &Entry) -> Vec<LabelledLink> {
    let details = entry.details();
    let mut links = Vec::new();
    let mut add = |label: &str, link: Option<Link>| {
        links.extend(link.map(|link| LabelledLink { label: label.to_owned(), link }));
    };
    for conference in values(entry, CONFERENCE) {
        add(parameter(conference, "label").unwrap_or("Another way to join"), link_of(conference));
    }
    add("Web page", details.url.as_deref().and_then(Link::parse));
    for link in links_in_place(entry) {
        add("Place", Some(link));
    }
    for attachment in values(entry, ATTACH) {
        add(attachment_name(attachment).unwrap_or("Attachment"), link_of(attachment));
    }
    // The rest are a user's own fields, unless another program has made them.
    let is_foreign = |key: &str| details.origin.is_some() && key.starts_with("x-");
    for field in details.unchecked_fields.fields.iter().filter(|field| !is_foreign(&field.key)) {
        for text in field.value().items().filter_map(Value::as_str).filter(|text| text.contains("://")) {
            add(&field.key, links_in(text).next());
        }
    }
    links
}
