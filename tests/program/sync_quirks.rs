//! Sync with servers that bend the standard. Each test names one that is known or reported to do so.

use crate::dav_mock::{CALENDAR, Request, Response, multistatus, status_row};
use crate::sync_faults::{LUNCH, retype, synced, unsynced};

fn path_of(title: &str) -> String {
    format!("{CALENDAR}{title}.ics")
}

fn without_lines(xml: &str, word: &str) -> String {
    xml.split_inclusive('\n').filter(|line| !line.contains(word)).collect()
}

#[test]
fn google_takes_no_todos() {
    let (sandbox, server) = unsynced();
    sandbox.put("cal/todos.cal", "todo 2026-03-06 \"Task\"\n");
    server.with(|account| account.components = vec!["VEVENT"]);
    let output = sandbox.configured(&["sync"]);
    assert!((output.out + &output.err).contains("todo"));
    assert_eq!(server.titles(), ["Lunch"]);
    sandbox.configured(&["sync"]);
    assert_eq!(sandbox.titles(), ["Lunch", "Task"]);
}

#[test]
fn icloud_keeps_todos_in_a_calendar_without_events() {
    let (sandbox, server) = unsynced();
    sandbox.put("cal/todos.cal", "todo 2026-03-06 \"Task\"\n");
    server.with(|account| account.components = vec!["VTODO"]);
    sandbox.configured(&["sync"]);
    assert_eq!(server.titles(), ["Task"]);
    assert_eq!(sandbox.titles(), ["Lunch", "Task"]);
}

#[test]
fn google_lists_objects_that_then_give_404() {
    let (sandbox, server) = unsynced();
    server.add("A", 2);
    server.always(|request, account| {
        let with_ghost = |xml: &str| {
            let row = xml.lines().find(|line| line.contains("/A.ics")).unwrap();
            xml.replace(row, &format!("{row}{}", row.replace("/A.ics", "/ghost.ics")))
        };
        request.is_listing().then(|| account.answer(request).rewritten(with_ghost))
    });
    sandbox.agrees_with(&server, &["A", "Lunch"]);
}

#[test]
fn icloud_lists_the_collection_among_its_members() {
    let (sandbox, server) = unsynced();
    let href = CALENDAR.trim_end_matches('/');
    let row = format!(
        "<d:response><d:href>{href}</d:href><d:propstat><d:prop><d:getetag>\"c\"</d:getetag></d:prop></d:propstat></d:response>"
    );
    server.always(move |request, account| {
        let with_row = |xml: &str| xml.replace("</d:multistatus>", &format!("{row}</d:multistatus>"));
        request.is_listing().then(|| account.answer(request).rewritten(with_row))
    });
    sandbox.agrees_with(&server, &["Lunch"]);
    assert!(server.take_requests().iter().all(|request| request.path != href));
}

#[test]
fn nextclouds_trash_blocks_the_href_of_a_deleted_object() {
    let (sandbox, server) = synced();
    let mut trash = Vec::new();
    server.always(move |request, _| {
        if request.method == "DELETE" {
            trash.push(request.path.clone());
        }
        (request.method == "PUT" && trash.contains(&request.path))
            .then(|| Response::new(403, "it is in the trash"))
    });
    retype(&sandbox, LUNCH, "");
    sandbox.agrees_with(&server, &["A", "B"]);
    sandbox.put("cal/items.cal", LUNCH);
    sandbox.agrees_with(&server, &["A", "B", "Lunch"]);
}

#[test]
fn open_xchange_lists_only_a_window_of_years() {
    let (sandbox, server) = synced();
    server.always(|request, account| {
        request.is_listing().then(|| account.answer(request).rewritten(|xml| without_lines(xml, "/A.ics")))
    });
    server.with(|account| account.delete(&path_of("B")));
    sandbox.agrees_with(&server, &["A", "Lunch"]);
}

#[test]
fn sabre_says_404_of_a_whole_multiget_if_one_is_missing() {
    let (sandbox, server) = synced();
    server.with(|account| {
        account.replace(&path_of("A"), "SUMMARY:A", "SUMMARY:A2");
        account.delete(&path_of("B"));
    });
    server.once("REPORT", |_, _| {
        multistatus(&(status_row(&path_of("A"), 404) + &status_row(&path_of("B"), 404)))
    });
    sandbox.agrees_with(&server, &["A2", "Lunch"]);
}

#[test]
fn a_proxy_weakens_etags_and_a_scheduling_server_omits_them() {
    let (sandbox, server) = unsynced();
    server.always(|request, account| match request.method.as_str() {
        "REPORT" => Some(Response::new(501, "")),
        "PUT" => Some(account.answer(request).without("ETag")),
        "GET" => Some(account.answer(request).header("ETag", &format!("W/\"v{}-gzip\"", account.version()))),
        _ => None,
    });
    sandbox.agrees_with(&server, &["Lunch"]);
    retype(&sandbox, "Lunch", "Brunch");
    sandbox.agrees_with(&server, &["Brunch"]);
}

#[test]
fn radicale_lists_an_href_in_another_encoding() {
    let (sandbox, server) = unsynced();
    server.always(|request, account| {
        let mut decoded = request.clone();
        (decoded.path, decoded.body) = (request.path.replace("%2E", "."), request.body.replace("%2E", "."));
        Some(account.answer(&decoded).rewritten(|xml| xml.replace(".ics<", "%2Eics<")))
    });
    sandbox.agrees_with(&server, &["Lunch"]);
    retype(&sandbox, "Lunch", "Brunch");
    sandbox.agrees_with(&server, &["Brunch"]);
}

#[test]
fn sogos_ctag_hides_a_second_change_in_the_same_second() {
    let (sandbox, server) = unsynced();
    server.always(|request, account| {
        let tag = format!(">tag{}<", account.version());
        let response = account.answer(request).rewritten(|xml| xml.replace(&tag, ">1773219600<"));
        Some(response.header("Date", "Wed, 11 Mar 2026 09:00:00 GMT"))
    });
    sandbox.agrees_with(&server, &["Lunch"]);
    server.add("A", 2);
    sandbox.agrees_with(&server, &["A", "Lunch"]);
    server.take_requests();
    sandbox.syncs(0, &[]);
    assert_eq!(server.take_requests().len(), 2);
}

#[test]
fn sogo_repeats_the_etag_of_a_deleted_object() {
    let (sandbox, server) = unsynced();
    sandbox.put("cal/items.cal", "");
    server.always(|request, account| {
        let etag = format!("\"v{}\"</d:getetag>", account.version());
        let dated =
            format!("\"gcs0\"</d:getetag><d:getlastmodified>{}</d:getlastmodified>", account.version());
        let types = "<c:calendar/><vevent-collection xmlns='http://groupdav.org/'/>";
        Some(
            account
                .answer(request)
                .rewritten(|xml| xml.replace(&etag, &dated).replace("<c:calendar/>", types)),
        )
    });
    server.add("A", 2);
    sandbox.agrees_with(&server, &["A"]);
    server.with(|account| account.replace(&path_of("A"), "SUMMARY:A", "SUMMARY:A2"));
    sandbox.agrees_with(&server, &["A2"]);
}

#[test]
fn sogo_closes_every_connection_but_says_so_only_with_a_multistatus() {
    let (sandbox, server) = unsynced();
    server.once("PROPFIND", |request, account| {
        let types = "<c:calendar/><vevent-collection xmlns='http://groupdav.org/'/>";
        account
            .answer(request)
            .rewritten(|xml| xml.replace("<c:calendar/>", types))
            .header("Connection", "close")
    });
    sandbox.agrees_with(&server, &["Lunch"]);
    // Only the challenge shares its connection.
    assert_eq!(server.connections(), server.take_requests().len() - 1);
}

#[test]
fn some_servers_would_delete_in_spite_of_if_match() {
    let (sandbox, server) = unsynced();
    sandbox.put("cal/more.cal", "event 2026-03-01 \"Early\"\n");
    sandbox.agrees_with(&server, &["Early", "Lunch"]);

    // The phone's edit comes after the sync has looked for changes.
    let is_lunch = |request: &Request| request.body.contains("SUMMARY:Lunch");
    let lunch = server.take_requests().into_iter().find(is_lunch).unwrap().path;
    server.once("PROPFIND", move |request, account| {
        let status = account.answer(request);
        account.replace(&lunch, "SUMMARY:Lunch", "SUMMARY:Supper");
        status
    });
    server.once("DELETE", |request, account| {
        account.delete(&request.path);
        Response::new(204, "")
    });
    retype(&sandbox, LUNCH, "");
    sandbox.agrees_with(&server, &["Early", "Supper"]);
}

#[test]
fn a_large_calendar_is_asked_for_its_changes_and_listed_if_that_fails() {
    let (sandbox, server) = unsynced();
    (0..300).for_each(|number| server.add(&format!("E{number}"), 1 + number % 28));
    sandbox.syncs(0, &[]);
    let faults = [
        None,
        Some(Response::error(403, "<d:valid-sync-token/>")),
        Some(multistatus(&status_row(CALENDAR, 507))),
    ];
    for (number, fault) in faults.into_iter().enumerate() {
        server.with(|account| account.delete(&path_of(&format!("E{number}"))));
        server.take_requests();
        let is_faulty = fault.is_some();
        if let Some(fault) = fault {
            server.once("REPORT", |_, _| fault);
        }
        sandbox.syncs(0, &[]);
        assert_eq!(sandbox.titles(), server.titles());
        assert_eq!(server.take_requests().iter().any(|request| request.is_listing()), is_faulty);
    }
}
