//! The links in an entry's fields. Enter at [`meeting_link`] or [`EntryLinks::of`].

use rustc_hash::FxHashSet;

use super::link::links_in;
use super::text::alternative_of;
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
    choose_meeting_link(entry, || {
        // A listing may ask this of every entry, and most notes have no link.
        let mut texts = entry.details().description.as_deref().into_iter().chain(alternative_of(entry));
        if !texts.any(|text| text.contains("://") || text.contains("href")) {
            return None;
        }
        first_meeting(&links_in_notes(&Notes::of(entry)))
    })
}

fn first_meeting(links: &[LabelledLink]) -> Option<Link> {
    links.iter().map(|found| &found.link).find(|link| link.is_meeting()).cloned()
}

fn choose_meeting_link(entry: &Entry, from_notes: impl FnOnce() -> Option<Link>) -> Option<Link> {
    let details = entry.details();
    let ways_in = |is_wanted: fn(&Value) -> bool| {
        values(entry, CONFERENCE).filter(move |value| is_wanted(value)).filter_map(link_of)
    };
    let vendors = VENDORS_FIELDS.iter().flat_map(|key| values(entry, key)).filter_map(link_of);
    let mut declared = ways_in(has_video).chain(ways_in(is_for_guests)).chain(vendors);
    let texts = [&details.location, &details.url].into_iter().flatten();
    declared
        .find(|link| !matches!(link.scheme(), "tel" | "mailto"))
        .or_else(|| texts.flat_map(|text| links_in(text)).find(Link::is_meeting))
        .or_else(from_notes)
        .or_else(|| ways_in(|_| true).find(|link| link.scheme() != "mailto"))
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
        links.extend(links_in(line).map(|link| LabelledLink { label: label_in(line, &link), link }));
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
    /// Each link that can be opened, once. The meeting's is first, and those of the notes are last.
    pub(crate) all: Vec<LabelledLink>,
}

impl EntryLinks {
    pub(crate) fn of(entry: &Entry, notes: &Notes) -> Self {
        let in_notes = links_in_notes(notes);
        let meeting = choose_meeting_link(entry, || first_meeting(&in_notes));
        let join = meeting.clone().map(|link| LabelledLink { label: "Join the meeting".to_owned(), link });
        let mut seen = FxHashSet::default();
        let all = join.into_iter().chain(links_in_fields(entry)).chain(in_notes);
        Self { meeting, all: all.filter(|found| seen.insert(found.link.clone())).take(MAX_LINKS).collect() }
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
    for link in links_in(details.location.as_deref().unwrap_or_default()) {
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
