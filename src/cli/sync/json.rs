//! The result of a sync for scripts. They depend on these names: add to them, but never change or remove one.

use serde_json::{Value, json};

use crate::diagnostic::Problem;
use crate::sync::{
    ConflictingValue, HeldWrite, ObjectConflict, ObjectLabel, ObjectNote, Side, SyncReport, Transfer,
    WriteKind,
};
use crate::workspace::{Feed, OpenCalendar};

pub(super) fn describe(member: &OpenCalendar, report: &SyncReport) -> Value {
    let counts = |side| {
        let [added, changed, deleted] = WriteKind::ALL.map(|action| report.count(side, action));
        json!({ "added": added, "changed": changed, "deleted": deleted })
    };
    json!({
        "calendar": member.title(),
        "path": member.store.path().to_string_lossy(),
        "settled": report.is_settled(),
        "local": counts(Side::Local),
        "server": counts(Side::Server),
        "changes": each(&report.transfers, transfer),
        "conflicts": each(&report.conflicts, conflict),
        "held_writes": each(&report.held_writes, held_write),
        "held_deletions": each(&report.held_deletions, transfer),
        "failures": each(&report.failures, note),
        "notes": each(&report.notes, note),
        "problems": each(&report.problems, problem),
        "error": report.error.as_ref().map(ToString::to_string),
        "offline": report.is_offline(),
        "feed": member.feed.as_ref().map(feed),
    })
}

fn feed(feed: &Feed) -> Value {
    let fetched = feed.fetched_at().map(|time| format!("{}T{}Z", time.utc().date(), time.utc().time()));
    json!({ "host": feed.config.url.host(), "fetched": fetched })
}

fn each<T>(items: &[T], describe: fn(&T) -> Value) -> Value {
    items.iter().map(describe).collect()
}

fn entry(object: &ObjectLabel) -> Value {
    let date = object.date.map(|date| date.to_string());
    json!({ "title": object.title, "date": date, "uid": object.entry_uid, "server_uid": object.uid })
}

fn transfer(transfer: &Transfer) -> Value {
    let side = match transfer.to {
        Side::Local => "local",
        Side::Server => "server",
    };
    json!({ "entry": entry(&transfer.object), "side": side, "action": action(transfer.action) })
}

fn action(action: WriteKind) -> &'static str {
    match action {
        WriteKind::Add => "add",
        WriteKind::Change => "change",
        WriteKind::Delete => "delete",
    }
}

fn conflict(conflict: &ObjectConflict) -> Value {
    let value = |value: &ConflictingValue| json!({ "what": value.what, "local": value.local, "server": value.server });
    json!({ "entry": entry(&conflict.object), "values": each(&conflict.values, value) })
}

fn held_write(write: &HeldWrite) -> Value {
    json!({ "entry": entry(&write.object), "action": action(write.action), "people": write.people })
}

fn note(note: &ObjectNote) -> Value {
    json!({ "entry": note.object.as_ref().map(entry), "message": note.text })
}

fn problem(problem: &Problem) -> Value {
    json!({ "file": problem.source.name.as_str(), "line": problem.line(), "message": problem.diagnostic.summary() })
}
