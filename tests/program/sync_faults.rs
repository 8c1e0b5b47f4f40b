//! Sync over a network that fails. Nothing may be lost or doubled, and the next sync must put things right.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::dav_mock::{CALENDAR, HOME, Login, PASSWORD_LOGIN, Response, Server, multistatus, status_row};
use crate::sandbox::{Sandbox, items};

pub(crate) const LUNCH: &str = "event 2026-03-04 12:00 1h \"Lunch\" { location: \"Here\" }\n";

/// A calendar with Lunch, and an empty server, before their first sync.
pub(crate) fn unsynced() -> (Sandbox, Server) {
    let server = Server::start(Login::Basic);
    (items(LUNCH).syncing_with(&server), server)
}

/// Both sides have A, B and Lunch.
pub(crate) fn synced() -> (Sandbox, Server) {
    let (sandbox, server) = unsynced();
    server.add("A", 2);
    server.add("B", 3);
    sandbox.agrees_with(&server, &["A", "B", "Lunch"]);
    server.take_requests();
    (sandbox, server)
}

pub(crate) fn retype(sandbox: &Sandbox, old: &str, new: &str) {
    sandbox.put("cal/items.cal", sandbox.text("items.cal").replace(old, new));
}

#[test]
fn a_connection_cut_before_a_put_lands_loses_nothing() {
    let (sandbox, server) = unsynced();
    server.once("PUT", |_, _| Response::cut());
    sandbox.fails_to_sync(&server, &["was cut"]);
    sandbox.agrees_with(&server, &["Lunch"]);
}

#[test]
fn a_put_that_lands_without_its_reply_is_not_doubled_and_is_no_conflict() {
    for reply in [Response::cut(), Response::new(500, ""), Response::new(504, "")] {
        let (sandbox, server) = unsynced();
        for (old, new) in [("Lunch", "Brunch"), ("Brunch", "Supper")] {
            let reply = reply.clone();
            server.once("PUT", |request, account| {
                account.answer(request);
                reply
            });
            sandbox.configured(&["sync"]);
            assert_eq!(server.titles(), [old]);
            retype(&sandbox, old, new);
        }
        sandbox.agrees_with(&server, &["Supper"]);
    }
}

#[test]
fn a_delete_that_lands_without_its_reply_stays_deleted() {
    let (sandbox, server) = synced();
    retype(&sandbox, LUNCH, "");
    server.once("DELETE", |request, account| {
        account.answer(request);
        Response::cut()
    });
    sandbox.syncs(1, &["was cut"]);
    sandbox.agrees_with(&server, &["A", "B"]);
}

#[test]
fn a_write_that_loses_a_race_is_merged_in_the_same_run() {
    let (sandbox, server) = synced();
    retype(&sandbox, "Lunch", "Brunch");
    server.once("PUT", |request, account| {
        account.replace(&request.path, "LOCATION:Here", "LOCATION:There");
        account.answer(request)
    });
    sandbox.agrees_with(&server, &["A", "B", "Brunch"]);
    assert_eq!(sandbox.text("items.cal"), LUNCH.replace("Lunch", "Brunch").replace("Here", "There"));
}

#[test]
fn a_deletion_that_loses_a_race_yields_to_the_edit() {
    let (sandbox, server) = synced();
    retype(&sandbox, LUNCH, "");
    server.once("DELETE", |request, account| {
        account.replace(&request.path, "SUMMARY:Lunch", "SUMMARY:Brunch");
        account.answer(request)
    });
    sandbox.agrees_with(&server, &["A", "B", "Brunch"]);
}

#[test]
fn a_short_retry_after_is_sat_out() {
    let (sandbox, server) = unsynced();
    server.once("PROPFIND", |_, _| Response::new(503, "").header("Retry-After", "0"));
    server.once("PUT", |_, _| Response::new(429, "").header("Retry-After", "0"));
    sandbox.agrees_with(&server, &["Lunch"]);
}

#[test]
fn a_long_retry_after_ends_the_run_at_once() {
    for retry_after in ["600", "Wed, 11 Mar 2026 09:10:00 GMT"] {
        let (sandbox, server) = synced();
        let busy = Response::new(429, "")
            .header("Retry-After", retry_after)
            .header("Date", "Wed, 11 Mar 2026 09:00:00 GMT");
        server.always(move |_, _| Some(busy.clone()));
        sandbox.fails_to_sync(&server, &["429", "in 10 minutes"]);
        assert_eq!(server.take_requests().len(), 1);
    }
}

#[test]
fn a_500_for_the_calendar_changes_nothing() {
    let (sandbox, server) = synced();
    server.add("C", 5);
    server.always(|request, _| request.is_listing().then(|| Response::new(500, "out of memory")));
    sandbox.fails_to_sync(&server, &["500", "out of memory", "try again"]);
    server.recover();
    sandbox.agrees_with(&server, &["A", "B", "C", "Lunch"]);
}

#[test]
fn an_object_that_is_refused_blocks_no_other() {
    for (refusal, reason) in [
        (Response::new(500, "date out of range"), "date out of range"),
        (Response::error(403, "<c:valid-calendar-data/>"), "valid-calendar-data"),
        (Response::error(412, "<c:no-uid-conflict/>"), "no-uid-conflict"),
        (Response::new(412, "No calendar content"), "No calendar content"),
        (Response::new(404, ""), "404"),
    ] {
        let (sandbox, server) = unsynced();
        sandbox.put("cal/more.cal", "event 2026-03-01 \"Early\"\nevent 2026-03-09 \"Late\"\n");
        server.always(move |request, _| request.body.contains("SUMMARY:Lunch").then(|| refusal.clone()));
        sandbox.syncs(1, &["Lunch", reason]);
        assert_eq!(server.titles(), ["Early", "Late"]);
        server.recover();
        sandbox.agrees_with(&server, &["Early", "Late", "Lunch"]);
    }
}

#[test]
fn an_object_that_cannot_be_fetched_blocks_no_other() {
    let (sandbox, server) = synced();
    server.add("C", 5);
    server.add("D", 6);
    server.always(|request, _| {
        (request.body.contains("/C.ics") || request.path.ends_with("/C.ics")).then(|| Response::new(500, ""))
    });
    sandbox.syncs(1, &["C.ics", "500"]);
    assert_eq!(sandbox.titles(), ["A", "B", "D", "Lunch"]);
    server.recover();
    sandbox.agrees_with(&server, &["A", "B", "C", "D", "Lunch"]);
}

#[test]
fn a_stall_ends_with_the_timeout() {
    let server = Server::start(Login::None);
    let sandbox = items(LUNCH).syncing_by(&server.url(CALENDAR), "timeout = '1s'");
    server.always(|_, _| Some(Response::stall()));
    sandbox.fails_to_sync(&server, &["did not answer in time"]);
}

#[test]
fn a_truncated_listing_is_never_read_as_deletions() {
    type Fault = fn(Response) -> Response;
    let faults: [(Fault, &str); 4] = [
        (Response::cut_halfway, "was cut"),
        (|listing| listing.rewritten(|xml| xml.split_inclusive('\n').take(3).collect()), "cut short"),
        (|_| multistatus(&status_row(CALENDAR, 507)), "only a part"),
        (|_| Response::new(207, ""), "cut short"),
    ];
    for (fault, words) in faults {
        let (sandbox, server) = synced();
        server.add("C", 5);
        server.always(move |request, account| request.is_listing().then(|| fault(account.answer(request))));
        sandbox.fails_to_sync(&server, &[words]);
        server.recover();
        sandbox.agrees_with(&server, &["A", "B", "C", "Lunch"]);
    }
}

#[test]
fn rows_with_errors_or_an_empty_listing_delete_nothing() {
    for rows in [
        status_row(&format!("{CALENDAR}A.ics"), 500) + &status_row(&format!("{CALENDAR}B.ics"), 404),
        String::new(),
    ] {
        let (sandbox, server) = synced();
        server.with(|account| account.replace(&format!("{CALENDAR}A.ics"), "SUMMARY:A", "SUMMARY:A2"));
        server.always(move |request, _| request.is_listing().then(|| multistatus(&rows)));
        sandbox.agrees_with(&server, &["A2", "B", "Lunch"]);
    }
}

#[test]
fn an_oversized_reply_is_refused_even_if_it_is_small_when_compressed() {
    const MEGABYTE: usize = 1 << 20;
    let mut member = GzEncoder::new(Vec::new(), Compression::fast());
    member.write_all(&vec![b' '; MEGABYTE]).unwrap();
    let compressed =
        Response::new(207, member.finish().unwrap().repeat(65)).header("Content-Encoding", "gzip");
    for reply in [Response::new(207, vec![b' '; 65 * MEGABYTE]), compressed] {
        let (sandbox, server) = unsynced();
        server.once("PROPFIND", |_, _| reply);
        sandbox.fails_to_sync(&server, &["too large"]);
    }
}

#[test]
fn entities_are_not_expanded() {
    let (sandbox, server) = unsynced();
    server.once("PROPFIND", |request, account| {
        account
            .answer(request)
            .rewritten(|xml| format!("<!DOCTYPE d [<!ENTITY e 'x'>]>{}", xml.replace("tag0", "&e;")))
    });
    sandbox.fails_to_sync(&server, &["DTD"]);
}

#[test]
fn a_redirect_to_another_site_gets_no_request() {
    for method in ["PROPFIND", "PUT"] {
        let ((sandbox, server), other) = (unsynced(), Server::start(Login::Basic));
        let site = other.url("");
        server.once(method, move |request, _| Response::redirect(307, &format!("{site}{}", request.path)));
        sandbox.fails_to_sync(&server, &["redirects to", &other.url("")]);
        assert_eq!(other.connections(), 0);
    }
}

#[test]
fn an_href_on_another_site_gets_no_request() {
    let ((sandbox, server), other) = (unsynced(), Server::start(Login::Basic));
    server.add("A", 2);
    let absolute = format!("<d:href>{}", other.url("/"));
    server.always(move |request, account| {
        Some(account.answer(request).rewritten(|xml| xml.replace("<d:href>/", &absolute)))
    });
    sandbox.agrees_with(&server, &["A", "Lunch"]);
    assert_eq!(other.connections(), 0);
}

#[test]
fn a_redirect_within_the_site_is_followed_with_its_body() {
    let server = Server::start(Login::Basic);
    let sandbox = items(LUNCH).syncing_by(&server.url("/old/"), PASSWORD_LOGIN);
    server.always(|request, _| (request.path == "/old/").then(|| Response::redirect(301, CALENDAR)));
    sandbox.agrees_with(&server, &["Lunch"]);
    assert!(
        server.take_requests().iter().all(|request| request.method == "OPTIONS" || !request.body.is_empty())
    );
}

#[test]
fn a_delete_is_not_redirected_to_something_else() {
    let (sandbox, server) = synced();
    retype(&sandbox, LUNCH, "");
    server.once("DELETE", |_, _| Response::redirect(302, HOME));
    sandbox.fails_to_sync(&server, &["redirects"]);
    assert!(server.take_requests().iter().all(|request| request.path != HOME));
}
