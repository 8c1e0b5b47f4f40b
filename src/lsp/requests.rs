//! From each request to the function of its feature. Enter at [`respond`].

use lsp_server::{ErrorCode, Request, Response, ResponseError};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, InlayHintParams, LspRequestMethod as Method,
    ReferenceParams, RenameParams, SemanticTokensRangeParams, TextDocumentPositionParams, Uri,
    WorkspaceSymbolParams,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value as Json;

use super::document::Document;
use super::folders::Folders;
use super::rename::RenameError;
use super::{
    completion, conflict_actions, formatting, hover, inlay_hints, names, phrase_action, quick_fixes, rename,
    semantic_tokens, symbols,
};
use crate::diagnostic::Span;
use crate::workspace::Settings;

type Answer = Result<Json, ResponseError>;
type Feature = fn(&Document<'_>, &Json) -> Answer;

pub(super) fn respond(request: Request, folders: &Folders, settings: &Settings) -> Response {
    Response { response_result: answer(&request, folders, settings), id: request.id }
}

fn answer(Request { method, params, .. }: &Request, folders: &Folders, settings: &Settings) -> Answer {
    let method = Method::from(method.as_str());
    if method == Method::WorkspaceSymbol {
        let WorkspaceSymbolParams { query, .. } = read(params)?;
        return json(symbols::in_workspace(folders, &query, settings));
    }
    let Some(feature) = feature_for(&method) else {
        return Err(error(ErrorCode::MethodNotFound, format!("`{method}` is not supported")));
    };
    let uri: Uri = read(&params["textDocument"]["uri"])?;
    let Some((folder, buffer)) = folders.buffer(&uri) else { return Ok(Json::Null) };
    let source = &buffer.source;
    feature(&Document { folder, source, positions: folder.positions(source), settings }, params)
}

/// The requests that are about one open document.
fn feature_for(method: &Method<'_>) -> Option<Feature> {
    Some(match method {
        Method::TextDocumentCompletion => {
            |document, params| json(completion::complete(document, cursor(document, params)?))
        }
        Method::TextDocumentHover => {
            |document, params| json(hover::hover(document, cursor(document, params)?))
        }
        Method::TextDocumentDefinition => {
            |document, params| json(names::definition(document, cursor(document, params)?))
        }
        Method::TextDocumentReferences => |document, params| {
            let ReferenceParams { context, .. } = read(params)?;
            json(names::references(document, cursor(document, params)?, &context))
        },
        Method::TextDocumentPrepareRename => {
            |document, params| json(rename::prepare(document, cursor(document, params)?)?)
        }
        Method::TextDocumentRename => |document, params| {
            let RenameParams { new_name, .. } = read(params)?;
            json(rename::rename(document, cursor(document, params)?, &new_name)?)
        },
        Method::TextDocumentDocumentSymbol => |document, _| json(symbols::in_document(document)),
        Method::TextDocumentFormatting => |document, _| {
            let refuse =
                |cause| error(ErrorCode::RequestFailed, format!("the file is not formatted: {cause}"));
            json(formatting::format(document).map_err(refuse)?)
        },
        Method::TextDocumentCodeAction => |document, params| json(code_actions(document, read(params)?)),
        Method::TextDocumentInlayHint => |document, params| {
            let InlayHintParams { range, .. } = read(params)?;
            json(inlay_hints::within(document, document.positions.span(range)))
        },
        Method::TextDocumentSemanticTokensFull => {
            |document, _| json(semantic_tokens::within(document, Span::new(0, document.text().len())))
        }
        Method::TextDocumentSemanticTokensRange => |document, params| {
            let SemanticTokensRangeParams { range, .. } = read(params)?;
            json(semantic_tokens::within(document, document.positions.span(range)))
        },
        _ => return None,
    })
}

/// Every action is a quick fix, since a phrase is an error until it is turned into its line.
fn code_actions(document: &Document<'_>, params: CodeActionParams) -> Vec<CodeAction> {
    if params.context.only.is_some_and(|kinds| !kinds.contains(&CodeActionKind::QuickFix)) {
        return Vec::new();
    }
    let mut actions = quick_fixes::on_lines(document, params.range);
    actions.extend(conflict_actions::on_line(document, params.range.start.line));
    actions.extend(phrase_action::on_line(document, params.range.start.line));
    actions
}

fn cursor(document: &Document<'_>, params: &Json) -> Result<usize, ResponseError> {
    let TextDocumentPositionParams { position, .. } = read(params)?;
    Ok(document.positions.offset(position))
}

fn read<T: DeserializeOwned>(params: &Json) -> Result<T, ResponseError> {
    T::deserialize(params).map_err(|cause| error(ErrorCode::InvalidParams, cause))
}

fn json(result: impl Serialize) -> Answer {
    serde_json::to_value(result).map_err(|cause| error(ErrorCode::InternalError, cause))
}

fn error(code: ErrorCode, cause: impl ToString) -> ResponseError {
    ResponseError { code: code as i32, message: cause.to_string(), data: None }
}

impl From<RenameError> for ResponseError {
    fn from(cause: RenameError) -> Self {
        error(ErrorCode::RequestFailed, cause)
    }
}
