//! What both fronts say of a step of the history: what it was, when, and what undoing it means for a server.

use super::settings::Settings;
use crate::diagnostic::counted;
use crate::store::{Download, Stack, Step, StepKind};
use crate::sync::{Side, SyncReport, WriteKind};
use crate::time::{DateExt, UnixTime};

/// Such as `Sync added "Tea" (2026-03-11)`, or `Sync added 2, deleted 1`.
pub(super) fn download_label(report: &SyncReport) -> String {
    let downloads: Vec<_> = report.transfers.iter().filter(|transfer| transfer.to == Side::Local).collect();
    match downloads[..] {
        [] => "Sync rewrote entries".to_owned(),
        [only] => format!("Sync {} {}", only.action.past(), only.object),
        _ => {
            let counts = WriteKind::ALL.map(|action| (action.past(), report.count(Side::Local, action)));
            let counts = counts.iter().filter(|(_, count)| *count > 0);
            format!(
                "Sync {}",
                counts.map(|(past, count)| format!("{past} {count}")).collect::<Vec<_>>().join(", ")
            )
        }
    }
}

/// Such as `today 10:00`, `yesterday 18:30` or `2026-03-02 09:15`.
pub(crate) fn when_done(step: &Step, now: UnixTime, settings: &Settings) -> String {
    let wall = settings.viewer.wall(step.done_at());
    let day = match settings.viewer.wall(now).date().days_since(wall.date()) {
        0 => "today".to_owned(),
        1 => "yesterday".to_owned(),
        _ => wall.date().to_string(),
    };
    format!("{day} {}", settings.config.hours.spell(wall.time()))
}

/// What follows from undoing a sync, to which the user must agree first. `None` for any other step.
pub(crate) fn consequence_on_server(step: &Step) -> Option<String> {
    let (StepKind::Sync(Download { added, changed, deleted, .. }), Stack::Undo) = (step.kind, step.stack)
    else {
        return None;
    };
    let mut effects = Vec::new();
    if added > 0 {
        effects.push(format!("delete {}", counted(added, "item")));
    }
    if changed > 0 {
        effects.push(format!("overwrite {}", counted(changed, "item")));
    }
    if deleted > 0 {
        effects.push(format!("bring back {}", counted(deleted, "item")));
    }
    let effects = if effects.is_empty() { "do the same".to_owned() } else { effects.join(" and ") };
    Some(format!("the next sync would {effects} on the server, for all who use it"))
}
