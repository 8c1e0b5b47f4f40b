//! The web addresses of meeting services. Enter at [`is_meeting_page`]. docs/details.md names the services.

/// Any path but the front page's.
const ANY: &[&str] = &["/"];
const ZOOM: &[&str] = &["/j/", "/my/", "/s/", "/w/", "/wc/"];
const TEAMS: &[&str] = &["/l/meetup-join/", "/meet/"];

/// Each domain, with the starts of the paths that join a call. Its other pages are help, downloads and options.
const SERVICES: &[(&str, &[&str])] = &[
    ("meet.google.com", ANY),
    ("teams.microsoft.com", TEAMS),
    ("teams.microsoft.us", TEAMS),
    ("teams.cloud.microsoft", TEAMS),
    ("teams.live.com", TEAMS),
    ("meet.lync.com", ANY),
    ("zoom.us", ZOOM),
    ("zoom.com", ZOOM),
    ("zoomgov.com", ZOOM),
    ("webex.com", &["/meet/", "/join/", "/wbxmjs/joinservice/"]),
    ("meet.jit.si", ANY),
    ("8x8.vc", ANY),
    ("whereby.com", ANY),
    ("meet.goto.com", ANY),
    ("gotomeet.me", ANY),
    ("gotomeeting.com", &["/join/"]),
    ("app.slack.com", &["/huddle/"]),
    ("facetime.apple.com", &["/join"]),
    ("v.ringcentral.com", &["/join/"]),
    ("kmeet.infomaniak.com", ANY),
];

/// Whether the host is the domain or lies under it.
pub(super) fn is_within(host: &str, domain: &str) -> bool {
    host.strip_suffix(domain).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
}

pub(super) fn is_meeting_page(host: &str, path: &str) -> bool {
    // Webex puts the name of the customer's site first.
    if is_within(host, "webex.com") && path.ends_with("/j.php") {
        return true;
    }
    // Jitsi lists its telephone numbers on such a page.
    if path == "/" || path.starts_with("/static/") {
        return false;
    }
    let joins = |starts: &[&str]| starts.iter().any(|start| path.starts_with(start));
    SERVICES.iter().any(|(domain, starts)| is_within(host, domain) && joins(starts))
}
