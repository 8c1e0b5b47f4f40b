//! The language server: the front for text editors. It reads a calendar's files, and leaves all writing to the
//! editor.
//!
//! Enter at [`serve`]. `requests` hands each request to the file of its feature. A `folder` is one calendar, with
//! the editor's buffers in place of their files, and a feature gets a `document` in it. Features that must work on
//! half-typed text read its `outline`, and the others ask the compiled calendar.

mod capabilities;
mod client;
mod completion;
mod conflict_actions;
mod diagnostics;
mod document;
mod fields;
mod folder;
mod folders;
mod formatting;
mod hover;
mod inlay_hints;
mod names;
mod outline;
mod phrase_action;
mod positions;
mod quick_fixes;
mod rename;
mod requests;
mod semantic_tokens;
mod server;
mod symbols;
mod transport;
mod uri;

pub(crate) use server::serve;
