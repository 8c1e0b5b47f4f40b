//! The language server, over pipes. `editor` is the client that the other files use.

mod actions;
mod completion;
mod diagnostics;
mod editor;
mod formatting;
mod names;
mod protocol;
mod reading;

const CLIMB: &str =
    "event @climb every Tuesday 18:00 2h \"Climbing\" { recurs.from: 2026-03-03, tag: sport }\n";
