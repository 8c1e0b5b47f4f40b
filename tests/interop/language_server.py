"""Drives `sundial-tui lsp` with pytest-lsp, which also checks each answer against what the editor can take.

Usage: language_server.py PROGRAM, with the Python of an environment that has requirements.txt.
"""

import os
import sys
from pathlib import Path

import pytest
import pytest_lsp
from lsprotocol import types
from pygls.workspace import PositionCodec, TextDocument
from pytest_lsp import ClientServerConfig, LanguageClient, client_capabilities

HEADER = 'calendar "Test" { id: 0b0e3c52-6f0c-4a55-9d0e-5f4c1a2b7e10, tz: Europe/Zurich }\n'
SERIES = 'event @climb every Tuesday 18:00 2h "Climbing" { recurs.from: 2026-03-03 }\n'
OVERRIDE = 'override @climb 2026-03-17 { title: "🧗 Café", start: 7pm }\r\n'
OPTIONS = ["--config", os.devnull, "--tz", "Europe/Zurich", "--now", "2026-03-11T10:00"]
COMMAND = [os.environ.get("SUNDIAL_PROGRAM", "sundial-tui"), *OPTIONS, "lsp", "--stdio"]

pytestmark = pytest.mark.asyncio


@pytest_lsp.fixture(params=["neovim", "visual-studio-code", "emacs"], config=ClientServerConfig(server_command=COMMAND))
async def client(request, lsp_client: LanguageClient):
    result = await lsp_client.initialize_session(types.InitializeParams(capabilities=client_capabilities(request.param)))
    lsp_client.codec = PositionCodec(result.capabilities.position_encoding)
    yield
    await lsp_client.shutdown_session()


@pytest.fixture
def folder(tmp_path: Path) -> Path:
    folder = tmp_path / "my café"
    folder.mkdir()
    (folder / "calendar.cal").write_text(HEADER)
    (folder / "recurring.cal").write_text(SERIES)
    return folder


async def open_buffer(client: LanguageClient, folder: Path, text: str) -> types.TextDocumentIdentifier:
    uri = (folder / "2026-03.cal").as_uri()
    client.text_document_did_open(types.DidOpenTextDocumentParams(types.TextDocumentItem(uri, "sundial", 1, text)))
    await client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    return types.TextDocumentIdentifier(uri)


def edits_by_uri(edit: types.WorkspaceEdit) -> dict:
    return edit.changes or {change.text_document.uri: change.edits for change in edit.document_changes}


def edited(client: LanguageClient, text: str, edits: list[types.TextEdit]) -> str:
    document = TextDocument("untitled:edited", text, position_codec=client.codec)
    for edit in reversed(edits):
        document.apply_change(types.TextDocumentContentChangePartial(range=edit.range, text=edit.new_text))
    return document.source


async def test_a_quick_fix_clears_its_diagnostic(client, folder):
    document = await open_buffer(client, folder, OVERRIDE)
    [diagnostic] = client.diagnostics[document.uri]
    context = types.CodeActionContext([diagnostic])
    [action] = await client.text_document_code_action_async(types.CodeActionParams(document, diagnostic.range, context))
    [edit] = edits_by_uri(action.edit)[document.uri]
    assert edited(client, OVERRIDE, [edit]) == OVERRIDE.replace("7pm", "19:00")

    change = types.TextDocumentContentChangePartial(range=edit.range, text=edit.new_text)
    version = types.VersionedTextDocumentIdentifier(version=2, uri=document.uri)
    client.text_document_did_change(types.DidChangeTextDocumentParams(version, [change]))
    await client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    assert not client.diagnostics[document.uri]


async def test_an_override_is_completed_with_real_dates(client, folder):
    document = await open_buffer(client, folder, "override @climb 2026-04")
    result = await client.text_document_completion_async(types.CompletionParams(document, types.Position(0, 23)))
    assert [item.label for item in result.items] == ["2026-04-07", "2026-04-14", "2026-04-21", "2026-04-28"]


async def test_a_name_is_explained_found_and_renamed(client, folder):
    document, name = await open_buffer(client, folder, OVERRIDE), types.Position(0, 12)
    series_uri = (folder / "recurring.cal").as_uri()
    hover = await client.text_document_hover_async(types.HoverParams(document, name))
    assert "every Tuesday" in hover.contents.value
    [definition] = await client.text_document_definition_async(types.DefinitionParams(document, name))
    assert definition.uri == series_uri

    params = types.RenameParams(text_document=document, position=name, new_name="boulder")
    edits = edits_by_uri(await client.text_document_rename_async(params))
    assert edited(client, OVERRIDE, edits[document.uri]) == OVERRIDE.replace("@climb", "@boulder")
    renamed = SERIES.replace("@climb", "@boulder").replace(" }", ", alias: @climb }")
    assert edited(client, SERIES, edits[series_uri]) == renamed


async def test_a_file_has_hints_symbols_and_tokens(client, folder):
    document = await open_buffer(client, folder, 'event 2026-03-13 "Tea"\n')
    line = types.Range(types.Position(0, 0), types.Position(1, 0))
    [hint] = await client.text_document_inlay_hint_async(types.InlayHintParams(document, line))
    assert (hint.label, hint.position) == ("Fri", types.Position(0, 16))
    [symbol] = await client.text_document_document_symbol_async(types.DocumentSymbolParams(document))
    assert symbol.name == "Tea"
    [symbol] = await client.workspace_symbol_async(types.WorkspaceSymbolParams("climb"))
    assert symbol.name == "Climbing @climb"
    tokens = await client.text_document_semantic_tokens_full_async(types.SemanticTokensParams(document))
    assert list(tokens.data[2::5]) == [5, 10, 5]


async def test_a_month_is_formatted_into_date_order(client, folder):
    text = 'event 2026-03-13   "🫖"{tag:a}\r\nevent 2026-03-02 "Early"'
    document = await open_buffer(client, folder, text)
    options = types.FormattingOptions(tab_size=2, insert_spaces=True)
    edits = await client.text_document_formatting_async(types.DocumentFormattingParams(document, options))
    assert edited(client, text, edits) == 'event 2026-03-02 "Early"\r\nevent 2026-03-13 "🫖" { tag: a }\r\n'


if __name__ == "__main__":
    os.environ["SUNDIAL_PROGRAM"] = str(Path(sys.argv[1]).resolve())
    options = ["-q", "-p", "no:cacheprovider", "-o", "asyncio_default_fixture_loop_scope=function"]
    os.execv(sys.executable, [sys.executable, "-B", "-m", "pytest", *options, __file__])
