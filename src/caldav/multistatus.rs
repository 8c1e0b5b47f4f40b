//! WebDAV's XML: the rows of a multistatus (RFC 4918, 14.16) and error bodies. Enter at [`parse`].

use roxmltree::{Document, Node, ParsingOptions};

use super::Url;

const DAV: &str = "DAV:";
const CALDAV: &str = "urn:ietf:params:xml:ns:caldav";
const CALENDAR_SERVER: &str = "http://calendarserver.org/ns/";
const GROUPDAV: &str = "http://groupdav.org/";
/// The prefixes that requests use.
pub(super) const NAMESPACES: &str =
    r#"xmlns:d="DAV:" xmlns:c="urn:ietf:params:xml:ns:caldav" xmlns:s="http://calendarserver.org/ns/""#;

/// Bounds the memory that a reply of tiny elements takes.
const MAX_NODES: u32 = 4_000_000;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Flaw {
    #[error("its XML is not well formed")]
    NotXml,
    #[error("its XML has a DTD")]
    HasDtd,
    #[error("it is not a WebDAV multistatus")]
    NotMultistatus,
    #[error("a resource in it has no usable address")]
    BadHref,
}

/// What the server says of one resource.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub(super) url: Url,
    /// The status of the resource as a whole, which a row with properties does not have.
    pub(super) status: Option<u16>,
    pub(super) properties: Properties,
}

/// Those that the server gave with a status of success.
#[derive(Clone, Debug, Default)]
pub(super) struct Properties {
    pub(super) is_collection: bool,
    pub(super) is_calendar: bool,
    pub(super) is_groupdav: bool,
    pub(super) display_name: Option<String>,
    pub(super) etag: Option<String>,
    pub(super) last_modified: Option<String>,
    pub(super) ctag: Option<String>,
    pub(super) sync_token: Option<String>,
    pub(super) calendar_data: Option<String>,
    /// Such as `VEVENT`. Empty if the server does not say.
    pub(super) components: Vec<String>,
    /// Such as `write`. Empty if the server does not say.
    pub(super) privileges: Vec<String>,
    pub(super) principal: Option<String>,
    pub(super) homes: Vec<String>,
    pub(super) addresses: Vec<String>,
}

/// Why a request failed, by the server's account.
pub(super) struct Complaint {
    pub(super) precondition: Option<String>,
    pub(super) description: Option<String>,
}

/// Hrefs count from `base`.
pub(super) fn parse(text: &str, base: &Url) -> Result<Vec<Row>, Flaw> {
    let document = parse_xml(text)?;
    if !document.root_element().has_tag_name((DAV, "multistatus")) {
        return Err(Flaw::NotMultistatus);
    }
    let mut rows = Vec::new();
    for response in children(document.root_element(), "response") {
        let mut properties = Properties::default();
        for propstat in children(response, "propstat") {
            if status_of(propstat).is_none_or(|status| status < 300) {
                let elements = children(propstat, "prop").flat_map(|prop| prop.children());
                elements.for_each(|element| properties.read(element));
            }
        }
        // Several hrefs may share one status (RFC 4918, 14.24).
        let hrefs = hrefs_in(response);
        if hrefs.is_empty() {
            return Err(Flaw::BadHref);
        }
        for href in hrefs {
            // Some servers do not encode a name, so these two are part of it.
            let url = base.join(&href.replace('#', "%23").replace('?', "%3F")).map_err(|_| Flaw::BadHref)?;
            rows.push(Row { url, status: status_of(response), properties: std::mem::take(&mut properties) });
        }
    }
    Ok(rows)
}

/// `None` if the text has no `error` element.
pub(super) fn complaint(text: &str) -> Option<Complaint> {
    let document = parse_xml(text).ok()?;
    let error = document.descendants().find(|node| node.has_tag_name((DAV, "error")))?;
    let is_description =
        |node: &Node<'_, '_>| matches!(node.tag_name().name(), "responsedescription" | "message");
    let is_standard = |node: &Node<'_, '_>| matches!(node.tag_name().namespace(), Some(DAV | CALDAV));
    let precondition = error.children().find(|node| is_standard(node) && !is_description(node));
    Some(Complaint {
        precondition: precondition.map(|node| node.tag_name().name().to_owned()),
        description: document.descendants().find(is_description).and_then(text_of),
    })
}

/// The text as an element's content.
pub(super) fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// Without a DTD there are no entities to expand.
fn parse_xml(text: &str) -> Result<Document<'_>, Flaw> {
    let options = ParsingOptions { allow_dtd: false, nodes_limit: MAX_NODES, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).map_err(|error| match error {
        roxmltree::Error::DtdDetected => Flaw::HasDtd,
        _ => Flaw::NotXml,
    })
}

impl Properties {
    fn read(&mut self, element: Node<'_, '_>) {
        let has_child = |name| element.children().any(|child| child.has_tag_name(name));
        match (element.tag_name().namespace().unwrap_or_default(), element.tag_name().name()) {
            (DAV, "resourcetype") => {
                self.is_collection = has_child((DAV, "collection"));
                self.is_calendar = has_child((CALDAV, "calendar"));
                self.is_groupdav =
                    element.children().any(|child| child.tag_name().namespace() == Some(GROUPDAV));
            }
            (DAV, "displayname") => self.display_name = text_of(element),
            (DAV, "getetag") => self.etag = text_of(element),
            (DAV, "getlastmodified") => self.last_modified = text_of(element),
            (DAV, "sync-token") => self.sync_token = text_of(element),
            (DAV, "current-user-principal") => self.principal = hrefs_in(element).into_iter().next(),
            (DAV, "current-user-privilege-set") => {
                let privileges = children(element, "privilege").flat_map(|privilege| privilege.children());
                self.privileges = privileges
                    .filter(Node::is_element)
                    .map(|node| node.tag_name().name().to_owned())
                    .collect();
            }
            (CALENDAR_SERVER, "getctag") => self.ctag = text_of(element),
            (CALDAV, "calendar-data") => self.calendar_data = text_of(element).map(|text| text + "\n"),
            (CALDAV, "calendar-home-set") => self.homes = hrefs_in(element),
            (CALDAV, "calendar-user-address-set") => self.addresses = hrefs_in(element),
            (CALDAV, "supported-calendar-component-set") => {
                let names = element.children().filter_map(|component| component.attribute("name"));
                self.components = names.map(str::to_ascii_uppercase).collect();
            }
            _ => {}
        }
    }
}

fn children<'a, 'input>(
    node: Node<'a, 'input>,
    name: &'static str,
) -> impl Iterator<Item = Node<'a, 'input>> {
    node.children().filter(move |child| child.has_tag_name((DAV, name)))
}

fn hrefs_in(node: Node<'_, '_>) -> Vec<String> {
    children(node, "href").filter_map(text_of).collect()
}

/// Trimmed, and `None` if that leaves nothing.
fn text_of(node: Node<'_, '_>) -> Option<String> {
    let text: String = node.children().filter(Node::is_text).filter_map(|child| child.text()).collect();
    Some(text.trim().to_owned()).filter(|text| !text.is_empty())
}

/// The code in a line such as `HTTP/1.1 404 Not Found`.
fn status_of(node: Node<'_, '_>) -> Option<u16> {
    children(node, "status").next()?.text()?.split_whitespace().nth(1)?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(text: &str) -> Result<Vec<Row>, Flaw> {
        parse(text, &Url::parse("https://example.org/cal/").unwrap())
    }

    #[test]
    fn a_property_that_failed_is_not_read() {
        let rows = parsed(
            "<multistatus xmlns='DAV:'><response><href> a#1.ics </href>
             <propstat><prop><getetag>&quot;1&quot;</getetag></prop><status>HTTP/1.1 200 OK</status></propstat>
             <propstat><prop><sync-token>x</sync-token></prop><status>HTTP/1.1 404 No</status></propstat>
             </response></multistatus>",
        )
        .unwrap();
        assert_eq!(rows[0].url.path(), "/cal/a%231.ics");
        assert_eq!(
            (rows[0].properties.etag.as_deref(), &rows[0].properties.sync_token),
            (Some("\"1\""), &None)
        );
    }

    #[test]
    fn no_prefix_of_a_listing_is_a_listing() {
        let text = "<multistatus xmlns='DAV:'><response><href>a</href></response></multistatus>";
        assert!(parsed(text).is_ok());
        assert!((0..text.len()).all(|length| parsed(&text[..length]).is_err()));
    }

    #[test]
    fn entities_and_endless_nesting_are_refused() {
        let entity = "<!DOCTYPE m [<!ENTITY a 'b'>]><multistatus xmlns='DAV:'>&a;</multistatus>";
        assert_eq!(parsed(entity).unwrap_err(), Flaw::HasDtd);
        assert_eq!(parsed(&"<a>".repeat(200_000)).unwrap_err(), Flaw::NotXml);
    }
}
