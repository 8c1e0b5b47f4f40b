//! The program as a user meets it: files and arguments in; output, status and resulting bytes out.

#![expect(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod compile;
mod configuration;
mod conflict_copies;
mod conflicts;
mod connect;
mod date_order;
mod dav_mock;
#[cfg(target_os = "linux")]
mod desktop;
mod diagnostics;
mod docs;
mod editing;
mod export;
mod export_origin;
mod export_values;
mod feed_failures;
mod feeds;
mod foreign;
mod formatting;
mod free;
mod git;
mod identity;
mod import;
mod import_again;
mod import_alarms;
mod import_containers;
mod import_encodings;
mod import_identity;
mod import_messages;
mod import_notes;
mod import_odd;
mod import_properties;
mod import_rules;
mod import_vcalendar;
mod jscalendar;
mod lexical;
mod limits;
mod listing;
mod lsp;
mod overrides;
mod recurrence;
mod repeating_todos;
mod reply;
mod reply_by_server;
mod sandbox;
mod scripts;
mod show;
mod slips;
mod sync_command;
mod sync_failures;
mod sync_faults;
mod sync_quirks;
mod syntax;
#[cfg(unix)]
mod system;
#[cfg(unix)]
mod terminal;
mod undo;
mod undo_after_changes;
mod undo_sync;
mod vdir;
mod writing;
