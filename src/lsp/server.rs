//! The server's life: starting, following the buffers and the disk, and ending. Enter at [`serve`].

use std::io;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Instant;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::{
    DidCloseTextDocumentParams, DidOpenTextDocumentParams, LspNotificationMethod, LspRequestMethod,
    MessageType, ShowMessageNotification, ShowMessageParams, Uri,
};
use serde_json::Value as Json;

use super::client::Client;
use super::diagnostics::Publisher;
use super::folders::Folders;
use super::transport::{self, Input};
use super::{capabilities, requests};
use crate::store::Watcher;
use crate::workspace::Settings;

#[derive(Debug, thiserror::Error)]
pub(crate) enum ServerError {
    #[error("the editor left without shutting the language server down")]
    NoShutdown,
    #[error("cannot write to the editor: {0}")]
    Output(#[from] io::Error),
}

enum Event {
    Input(Input),
    DiskChanged,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    AwaitingInitialize,
    Running,
    ShutDown,
}

struct Server {
    phase: Phase,
    settings: Settings,
    folders: Folders,
    publisher: Publisher,
    watcher: Watcher,
    /// When to read the files again.
    next_reload: Instant,
    /// How many requests the server has made. It is the id of the last.
    request_count: i32,
}

/// Serves one editor on standard input and output, until it leaves.
pub(crate) fn serve(settings: Settings) -> Result<(), ServerError> {
    let (sender, events) = mpsc::channel();
    let disk_sender = sender.clone();
    let watcher = Watcher::new(move || drop(disk_sender.send(Event::DiskChanged)));
    std::thread::spawn(move || {
        loop {
            let input = transport::read_input(&mut io::stdin().lock());
            let is_last = matches!(input, Input::Closed);
            if sender.send(Event::Input(input)).is_err() || is_last {
                break;
            }
        }
    });
    let mut server = Server {
        phase: Phase::AwaitingInitialize,
        settings,
        folders: Folders::default(),
        publisher: Publisher::default(),
        watcher,
        next_reload: Instant::now(),
        request_count: 0,
    };
    while let Some(event) = server.next_event(&events)? {
        if server.handle(event)?.is_break() {
            break;
        }
    }
    if server.phase == Phase::ShutDown { Ok(()) } else { Err(ServerError::NoShutdown) }
}

impl Server {
    /// Compiles only when nothing is waiting, so that a burst of keystrokes is compiled once.
    fn next_event(&mut self, events: &Receiver<Event>) -> io::Result<Option<Event>> {
        loop {
            if Instant::now() >= self.next_reload {
                self.reload();
            }
            if let Ok(event) = events.try_recv() {
                return Ok(Some(event));
            }
            self.compile_and_publish()?;
            match events.recv_timeout(self.next_reload.saturating_duration_since(Instant::now())) {
                Ok(event) => return Ok(Some(event)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Ok(None),
            }
        }
    }

    fn handle(&mut self, event: Event) -> io::Result<ControlFlow<()>> {
        match event {
            Event::DiskChanged => self.reload_soon(),
            Event::Input(Input::Closed) => return Ok(ControlFlow::Break(())),
            Event::Input(Input::Unreadable { cause, body }) => {
                transport::send_parse_error(&cause)?;
                if body.contains("didChange\"") {
                    self.forget_buffers(&cause)?;
                }
            }
            Event::Input(Input::Message(Message::Request(request))) => {
                transport::send(self.respond(request)?)?;
            }
            Event::Input(Input::Message(Message::Notification(notification))) => {
                return self.handle_notification(notification);
            }
            Event::Input(Input::Message(Message::Response(_))) => {}
        }
        Ok(ControlFlow::Continue(()))
    }

    fn respond(&mut self, request: Request) -> io::Result<Response> {
        let id = request.id.clone();
        let refusal = |code: ErrorCode, why: &str| Response::new_err(id.clone(), code as i32, why.to_owned());
        Ok(match (self.phase, LspRequestMethod::from(request.method.as_str())) {
            (Phase::AwaitingInitialize, LspRequestMethod::Initialize) => {
                let client = self.initialize(&request.params);
                Response::new_ok(id, capabilities::initialize_result(client))
            }
            (Phase::AwaitingInitialize, _) => {
                refusal(ErrorCode::ServerNotInitialized, "`initialize` must come first")
            }
            (Phase::ShutDown, _) => refusal(ErrorCode::InvalidRequest, "the server has been shut down"),
            (Phase::Running, LspRequestMethod::Initialize) => {
                refusal(ErrorCode::InvalidRequest, "the server is initialized already")
            }
            (Phase::Running, LspRequestMethod::Shutdown) => {
                self.phase = Phase::ShutDown;
                Response::new_ok(id, ())
            }
            (Phase::Running, method) => {
                // A rename edits files that are not open, so it must not wait for the watcher to see them.
                if method == LspRequestMethod::TextDocumentRename {
                    self.reload();
                }
                self.compile_and_publish()?;
                requests::respond(request, &self.folders, &self.settings)
            }
        })
    }

    fn initialize(&mut self, params: &Json) -> Client {
        let client = Client::of(params);
        self.phase = Phase::Running;
        self.folders = Folders::new(client);
        let roots: Vec<&Json> = match params["workspaceFolders"].as_array() {
            Some(folders) => folders.iter().map(|folder| &folder["uri"]).collect(),
            None => vec![&params["rootUri"]],
        };
        for root in roots.into_iter().filter_map(Json::as_str) {
            self.folders.add_root(&Uri::from(root));
        }
        self.reload_soon();
        client
    }

    fn handle_notification(
        &mut self,
        Notification { method, params }: Notification,
    ) -> io::Result<ControlFlow<()>> {
        match LspNotificationMethod::from(method.as_str()) {
            LspNotificationMethod::Exit => return Ok(ControlFlow::Break(())),
            _ if self.phase != Phase::Running => {}
            LspNotificationMethod::TextDocumentDidOpen => {
                if let Ok(DidOpenTextDocumentParams { text_document }) = serde_json::from_value(params) {
                    self.publisher.forget(&text_document.uri);
                    self.folders.open(text_document);
                    // The reload also starts to watch a folder that is new.
                    self.reload_soon();
                }
            }
            LspNotificationMethod::TextDocumentDidChange => match serde_json::from_value(params) {
                Ok(params) => self.folders.change(params),
                Err(cause) => self.forget_buffers(&cause)?,
            },
            LspNotificationMethod::TextDocumentDidClose => {
                if let Ok(DidCloseTextDocumentParams { text_document }) = serde_json::from_value(params) {
                    self.folders.close(&text_document.uri);
                }
            }
            LspNotificationMethod::TextDocumentDidSave
            | LspNotificationMethod::WorkspaceDidChangeWatchedFiles => self.reload_soon(),
            _ => {}
        }
        Ok(ControlFlow::Continue(()))
    }

    /// After a lost change the server's text is not the editor's, and an edit for one would damage the other.
    fn forget_buffers(&mut self, cause: &serde_json::Error) -> io::Result<()> {
        self.folders.close_all();
        let message = format!("cannot follow a change ({cause}); open the calendar's files again");
        transport::notify::<ShowMessageNotification>(ShowMessageParams { kind: MessageType::Error, message })
    }

    fn reload_soon(&mut self) {
        self.next_reload = self.next_reload.min(Instant::now() + Watcher::DEBOUNCE);
    }

    fn reload(&mut self) {
        // Watching comes first, so that no change falls between the two.
        let on_disk = self.folders.iter().filter(|folder| folder.is_on_disk());
        self.watcher.watch_calendars(on_disk.map(|folder| &folder.calendar));
        self.folders.iter_mut().for_each(|folder| folder.read_disk());
        self.next_reload = self.watcher.next_poll();
        // If the system's zone cannot be read now, the last one stays.
        let _ = self.settings.follow_system_zone();
    }

    fn compile_and_publish(&mut self) -> io::Result<()> {
        if self.phase != Phase::Running {
            return Ok(());
        }
        let mut has_stale_hints = false;
        for folder in self.folders.iter_mut() {
            let old_header = Arc::clone(&folder.calendar.header);
            let was_compiled = folder.calendar.sources().next().is_some();
            // The default year decides the weekday of a date in any file.
            has_stale_hints |= folder.compile()
                && was_compiled
                && folder.client.refreshes_hints
                && folder.calendar.header.defaults != old_header.defaults;
        }
        self.publisher.publish(&self.folders)?;
        if has_stale_hints {
            self.request_count = self.request_count.wrapping_add(1);
            let method = LspRequestMethod::WorkspaceInlayHintRefresh.into();
            transport::send(Request::new(self.request_count.into(), method, ()))?;
        }
        Ok(())
    }
}
