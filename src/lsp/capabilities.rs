//! What the server says that it can do.

use lsp_types::{
    CompletionOptions, InitializeResult, PositionEncodingKind, RenameOptions, SemanticTokensOptions,
    ServerCapabilities, ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions,
};

use super::client::Client;
use super::positions::Encoding;
use super::semantic_tokens;

pub(super) fn initialize_result(client: Client) -> InitializeResult {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::Incremental),
        save: Some(true.into()),
        ..Default::default()
    };
    let completion = CompletionOptions {
        trigger_characters: Some(["@", ".", "/", "[", " "].map(String::from).into()),
        ..Default::default()
    };
    let semantic_tokens = SemanticTokensOptions {
        legend: semantic_tokens::legend(),
        range: Some(true.into()),
        full: Some(true.into()),
        ..Default::default()
    };
    let capabilities = ServerCapabilities {
        position_encoding: Some(match client.encoding {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
        }),
        text_document_sync: Some(sync.into()),
        completion_provider: Some(completion),
        hover_provider: Some(true.into()),
        definition_provider: Some(true.into()),
        references_provider: Some(true.into()),
        rename_provider: Some(RenameOptions { prepare_provider: Some(true), ..Default::default() }.into()),
        document_symbol_provider: Some(true.into()),
        workspace_symbol_provider: Some(true.into()),
        document_formatting_provider: Some(true.into()),
        code_action_provider: Some(true.into()),
        semantic_tokens_provider: Some(semantic_tokens.into()),
        inlay_hint_provider: Some(true.into()),
        ..Default::default()
    };
    let server_info =
        ServerInfo { name: env!("CARGO_PKG_NAME").into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
    InitializeResult { capabilities, server_info: Some(server_info) }
}
