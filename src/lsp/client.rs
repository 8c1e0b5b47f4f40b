//! What the editor says that it can do. Enter at [`Client::of`].

use serde_json::Value as Json;

use super::positions::Encoding;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Client {
    pub(super) encoding: Encoding,
    pub(super) shows_markdown_hover: bool,
    pub(super) shows_disabled_actions: bool,
    pub(super) takes_document_symbols: bool,
    /// Whether an edit can name the version of the buffer that it was made for.
    pub(super) takes_versioned_edits: bool,
    pub(super) refreshes_hints: bool,
    /// Emacs takes the CR of each CRLF off when it opens a file and puts it back on saving, but keeps those in an
    /// edit. No capability says so.
    pub(super) doubles_carriage_returns: bool,
}

impl Client {
    /// Reads only what matters here, so that an oddity elsewhere in the parameters of `initialize` does no harm.
    pub(super) fn of(params: &Json) -> Self {
        let capability = |path: &str| params["capabilities"].pointer(path);
        let has = |path: &str| capability(path) == Some(&Json::Bool(true));
        let lists = |path: &str, word: &str| {
            capability(path).and_then(Json::as_array).is_some_and(|words| words.contains(&word.into()))
        };
        let offers_utf8 = lists("/general/positionEncodings", "utf-8");
        Self {
            encoding: if offers_utf8 { Encoding::Utf8 } else { Encoding::Utf16 },
            shows_markdown_hover: lists("/textDocument/hover/contentFormat", "markdown"),
            shows_disabled_actions: has("/textDocument/codeAction/disabledSupport"),
            takes_document_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            takes_versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            doubles_carriage_returns: matches!(
                params["clientInfo"]["name"].as_str(),
                Some("Eglot" | "emacs")
            ),
        }
    }
}
