//! One user's calendars, and the answers of a well-behaved server. Enter at [`Account::answer`].

use std::collections::BTreeMap;

use super::{Request, Response};

const PRINCIPAL: &str = "/dav/principals/me/";
pub(crate) const HOME: &str = "/dav/calendars/me/";
/// It is there from the start, with the name Personal.
pub(crate) const CALENDAR: &str = "/dav/calendars/me/personal/";

struct Resource {
    /// `None` once it is deleted.
    text: Option<String>,
    /// The account's version when it last changed.
    version: usize,
}

pub(crate) struct Account {
    /// Their names, by their paths.
    pub(crate) calendars: BTreeMap<String, String>,
    pub(crate) components: Vec<&'static str>,
    pub(crate) is_writable: bool,
    resources: BTreeMap<String, Resource>,
    version: usize,
}

impl Account {
    pub(super) fn new() -> Self {
        Self {
            calendars: BTreeMap::from([(CALENDAR.to_owned(), "Personal".to_owned())]),
            components: vec!["VEVENT", "VTODO"],
            is_writable: true,
            resources: BTreeMap::new(),
            version: 0,
        }
    }

    /// Counts the writes.
    pub(crate) fn version(&self) -> usize {
        self.version
    }

    pub(crate) fn text(&self, path: &str) -> Option<&str> {
        self.resources.get(path)?.text.as_deref()
    }

    pub(crate) fn store(&mut self, path: &str, text: &str) {
        self.set(path, Some(text.to_owned()));
    }

    pub(crate) fn delete(&mut self, path: &str) {
        self.set(path, None);
    }

    pub(crate) fn replace(&mut self, path: &str, old: &str, new: &str) {
        let text = self.text(path).unwrap();
        assert!(text.contains(old), "{old:?} is not in {text}");
        self.store(path, &text.replace(old, new));
    }

    pub(super) fn titles(&self) -> Vec<String> {
        let lines = self.resources.values().flat_map(|resource| &resource.text).flat_map(|text| text.lines());
        let mut titles: Vec<_> =
            lines.filter_map(|line| line.strip_prefix("SUMMARY:")).map(str::to_owned).collect();
        titles.sort();
        titles
    }

    pub(crate) fn answer(&mut self, request: &Request) -> Response {
        let path = request.path.as_str();
        match request.method.as_str() {
            _ if path == "/.well-known/caldav" => Response::redirect(301, "/dav/"),
            "OPTIONS" => Response::new(200, "").header("DAV", "1, 3, calendar-access"),
            "PROPFIND" => self.propfind(request),
            "REPORT" if request.body.contains("sync-collection") => self.changes(request),
            "REPORT" => self.multiget(request),
            "GET" => match self.text(path).zip(self.etag(path)) {
                Some((text, etag)) => Response::new(200, text).header("ETag", &etag),
                None => Response::new(404, ""),
            },
            "PUT" | "DELETE" => self.write(request),
            "MKCALENDAR" => {
                self.calendars.insert(path.to_owned(), contents(&request.body, "displayname").concat());
                Response::new(201, "")
            }
            _ => Response::new(405, ""),
        }
    }

    fn set(&mut self, path: &str, text: Option<String>) {
        self.version += 1;
        self.resources.insert(path.to_owned(), Resource { text, version: self.version });
    }

    fn etag(&self, path: &str) -> Option<String> {
        self.text(path).map(|_| format!("\"v{}\"", self.resources[path].version))
    }

    fn write(&mut self, request: &Request) -> Response {
        let (path, etag) = (&request.path, self.etag(&request.path));
        if !self.is_writable {
            return Response::error(403, "<d:need-privileges/>");
        }
        let is_stale = request.header("if-match").is_some_and(|wanted| Some(wanted) != etag.as_deref());
        if is_stale || (request.header("if-none-match").is_some() && etag.is_some()) {
            return Response::new(412, "");
        }
        if request.method == "DELETE" {
            self.delete(path);
            return Response::new(204, "");
        }
        self.store(path, &request.body);
        Response::new(if etag.is_some() { 204 } else { 201 }, "").header("ETag", &self.etag(path).unwrap())
    }

    fn propfind(&self, request: &Request) -> Response {
        let Some(mut rows) = self.describe(&request.path) else { return Response::new(404, "") };
        if request.is_listing() {
            let members: Vec<_> = if request.path == HOME {
                self.calendars.keys().collect()
            } else {
                self.resources.keys().collect()
            };
            let inside = members.into_iter().filter(|member| member.starts_with(&request.path));
            rows.extend(inside.filter_map(|member| self.describe(member)));
        }
        multistatus(&rows)
    }

    /// A row with all of the properties, whichever were asked for.
    fn describe(&self, path: &str) -> Option<String> {
        let properties = match (path, self.calendars.get(path)) {
            ("/dav/" | HOME, _) => {
                format!("<d:current-user-principal><d:href>{PRINCIPAL}</d:href></d:current-user-principal>")
            }
            (PRINCIPAL, _) => format!("<c:calendar-home-set><d:href>{HOME}</d:href></c:calendar-home-set>"),
            (_, Some(name)) => self.calendar_properties(name),
            (_, None) => format!("<d:getetag>{}</d:getetag>", self.etag(path)?),
        };
        Some(row(path, &properties))
    }

    fn calendar_properties(&self, name: &str) -> String {
        let components: String =
            self.components.iter().map(|name| format!("<c:comp name='{name}'/>")).collect();
        let (privilege, version) = (if self.is_writable { "all" } else { "read" }, self.version);
        format!(
            "<d:resourcetype><d:collection/><c:calendar/></d:resourcetype><d:displayname><![CDATA[{name}]]></d:displayname>\
             <s:getctag>tag{version}</s:getctag><d:sync-token>{version}</d:sync-token>\
             <c:supported-calendar-component-set>{components}</c:supported-calendar-component-set>\
             <d:current-user-privilege-set><d:privilege><d:{privilege}/></d:privilege></d:current-user-privilege-set>"
        )
    }

    fn multiget(&self, request: &Request) -> Response {
        let answer = |path: &String| match self.text(path).zip(self.etag(path)) {
            Some((text, etag)) => row(
                path,
                &format!(
                    "<d:getetag>{etag}</d:getetag><c:calendar-data><![CDATA[{text}]]></c:calendar-data>"
                ),
            ),
            None => status_row(path, 404),
        };
        multistatus(&contents(&request.body, "href").iter().map(answer).collect::<String>())
    }

    fn changes(&self, request: &Request) -> Response {
        let since: usize = contents(&request.body, "sync-token").concat().parse().unwrap();
        let changed = self.resources.iter().filter(|(_, resource)| resource.version > since);
        let rows = changed.map(|(path, _)| self.describe(path).unwrap_or_else(|| status_row(path, 404)));
        multistatus(&rows.collect::<String>())
    }
}

/// Each row has a line of its own, so that a test can leave one out.
pub(crate) fn multistatus(rows: &str) -> Response {
    let namespaces =
        "xmlns:d='DAV:' xmlns:c='urn:ietf:params:xml:ns:caldav' xmlns:s='http://calendarserver.org/ns/'";
    Response::new(207, format!("<d:multistatus {namespaces}>\n{rows}</d:multistatus>"))
}

fn row(path: &str, properties: &str) -> String {
    let propstat = format!("<d:prop>{properties}</d:prop><d:status>HTTP/1.1 200 OK</d:status>");
    format!("<d:response><d:href>{path}</d:href><d:propstat>{propstat}</d:propstat></d:response>\n")
}

pub(crate) fn status_row(path: &str, status: u16) -> String {
    format!("<d:response><d:href>{path}</d:href><d:status>HTTP/1.1 {status} Mock</d:status></d:response>\n")
}

/// The texts of the elements with this name.
fn contents(xml: &str, name: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(xml).unwrap();
    let elements = document.descendants().filter(|node| node.has_tag_name(("DAV:", name)));
    elements.map(|node| node.text().unwrap_or_default().to_owned()).collect()
}
