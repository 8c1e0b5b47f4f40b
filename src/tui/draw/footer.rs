//! The bottom lines: a prompt or question if there is one, the last message, and the keys that apply.

use ratatui::style::{Modifier, Style};
use unicode_width::UnicodeWidthStr;

use super::canvas::{Area, Canvas, to_i32, to_usize};
use super::text::Text;
use super::{ClickTarget, Theme};
use crate::diagnostic::printable;
use crate::tui::app::StatusMessage;
use crate::tui::command::Command;
use crate::tui::dialog::{Dialog, Page, Preview, Prompt, PromptKind, Tone};
use crate::tui::edit_request::{EditRequest, SeriesScope};
use crate::tui::line_input::LineInput;
use crate::workspace::View;

/// A key, what it does, and the command that a click on it runs.
type Hint = (String, String, Option<Command>);

fn fixed(hints: &[(&str, &str)]) -> Vec<Hint> {
    hints.iter().map(|&(key, label)| (key.to_owned(), label.to_owned(), None)).collect()
}

impl Canvas<'_> {
    /// Returns what is left of the area above it.
    pub(super) fn footer(&mut self, area: Area) -> Area {
        let inner = to_usize(area.width - 2).max(1);
        let status = self.app.status.as_ref().map(|status| match status {
            StatusMessage::Info(text) => Text::new(text, Theme::BOLD),
            StatusMessage::Error(text) => Text::new(text, self.theme.danger().patch(Theme::BOLD)),
        });
        let is_failure = matches!(self.app.status, Some(StatusMessage::Error(_)));
        let lines: Vec<Text> = status
            .map(|status| if is_failure { status.wrapped(inner) } else { vec![status] })
            .unwrap_or_default()
            .into_iter()
            .take(3)
            .collect();
        let (mut rest, bottom) =
            area.split_bottom(if area.height > 1 { to_i32(lines.len()).max(1) } else { 0 });
        lines.iter().zip(bottom.rows()).for_each(|(line, row)| _ = self.put(row.padded(1), line));
        if lines.is_empty() {
            self.hints(bottom.padded(1));
        }
        match self.app.dialogs.last() {
            Some(Dialog::Prompt(prompt)) => rest = self.prompt(rest, prompt),
            Some(Dialog::Scope(request)) => rest = self.question(rest, request),
            _ => {}
        }
        if let Some(active) = self.app.filter.as_ref().filter(|_| self.app.dialogs.is_empty()) {
            let (above, row) = rest.split_bottom(1);
            self.put(
                row.padded(1),
                &Text::new("filter › ", self.theme.accent()).then(Text::plain(&active.text)),
            );
            rest = above;
        }
        rest
    }

    fn hints(&mut self, mut row: Area) {
        let spelled = |(key, label, _): &Hint| {
            Text::new(key, self.theme.accent()).and(format!(" {label}  "), self.theme.dim())
        };
        let mut hints: Vec<(Text, Option<Command>)> = self
            .applicable()
            .iter()
            .filter(|(key, ..)| !key.is_empty())
            .map(|hint| (spelled(hint), hint.2))
            .collect();
        // The last one leads to all the others, so it is the last to go.
        while hints.len() > 1 && to_i32(hints.iter().map(|(text, _)| text.width()).sum()) > row.width + 2 {
            hints.remove(hints.len() - 2);
        }
        row.width += 1;
        for (text, command) in hints {
            command.into_iter().for_each(|command| {
                self.on_click(row.split_left(to_i32(text.width())).0, ClickTarget::Command(command))
            });
            row = self.put(Area { width: row.width + 1, ..row }, &text);
            row.width -= 1;
        }
    }

    fn applicable(&self) -> Vec<Hint> {
        let app = self.app;
        let has_choice = app.has_other_writable_member(app.target_member);
        let with_close =
            |commands: &[Command]| [self.for_commands(commands), fixed(&[("Esc", "close")])].concat();
        match app.dialogs.last() {
            None => self.for_commands(&self.useful_commands()),
            Some(Dialog::Prompt(prompt)) => match prompt.kind {
                PromptKind::Add | PromptKind::Copy(_) if has_choice => {
                    fixed(&[("Enter", "write"), ("Tab", "calendar"), ("↑", "history"), ("Esc", "cancel")])
                }
                PromptKind::Search { .. } => {
                    fixed(&[("Enter", "go there"), ("↑↓", "choose"), ("Esc", "cancel")])
                }
                PromptKind::Import { .. } if has_choice => fixed(&[
                    ("Enter", "import"),
                    ("Tab", "complete"),
                    ("Shift-Tab", "calendar"),
                    ("Esc", "cancel"),
                ]),
                PromptKind::Export { .. } | PromptKind::Import { .. } => {
                    fixed(&[("Enter", "go ahead"), ("Tab", "complete"), ("Esc", "cancel")])
                }
                _ => fixed(&[("Enter", "go ahead"), ("↑", "history"), ("Esc", "cancel")]),
            },
            Some(Dialog::Form(_)) => fixed(&[("Enter", "save"), ("Tab", "next field"), ("Esc", "cancel")]),
            Some(Dialog::Scope(request)) => {
                let hint = |(index, extent): (usize, &SeriesScope)| {
                    let (key, label) =
                        [("o", "this one"), ("f", "following"), ("a", "all")][*extent as usize];
                    (if index == 0 { "Enter" } else { key }.to_owned(), label.to_owned(), None)
                };
                request
                    .scopes()
                    .iter()
                    .enumerate()
                    .map(hint)
                    .chain(fixed(&[("Esc", "back")]).into_iter().filter(|_| self.is_roomy()))
                    .collect()
            }
            Some(Dialog::Page { page: Page::Details, .. }) => {
                with_close(&[Command::Edit, Command::Move, Command::Delete, Command::Editor])
            }
            Some(Dialog::Page { .. }) => fixed(&[("↑↓", "scroll"), ("Esc", "close")]),
            Some(Dialog::Problems { .. }) => {
                fixed(&[("Enter", "open in the editor"), ("↑↓", "choose"), ("Esc", "close")])
            }
            Some(Dialog::Archive(_)) => {
                fixed(&[("Enter", "import"), ("Space", "tick"), ("a", "tick all"), ("Esc", "back")])
            }
            Some(Dialog::Calendars { .. }) => {
                fixed(&[("Space", "show/hide"), ("w", "write here"), ("Esc", "close")])
            }
        }
    }

    fn for_commands(&self, commands: &[Command]) -> Vec<Hint> {
        let selected = self.app.cursor.selected(&self.view_model, self.app.view);
        let label = |command: Command| match command {
            Command::Delete
                if selected.is_some_and(|own| own.entry.is_cancelled && !own.item.is_cancelled) =>
            {
                "restore"
            }
            Command::Delete if selected.is_some_and(|own| own.instance.is_some()) => "cancel",
            Command::Open if self.app.view == View::Month => "open day",
            Command::Back if self.app.alerts.is_empty() => "show all",
            Command::Back => "dismiss",
            _ => command.info().hint,
        };
        commands
            .iter()
            .map(|&command| (self.app.keymap.key(command), label(command).to_owned(), Some(command)))
            .collect()
    }

    /// Most useful first.
    fn useful_commands(&self) -> Vec<Command> {
        let (app, selected) = (self.app, self.app.cursor.selected(&self.view_model, self.app.view));
        let is_writable = |member: usize| !app.workspace.members[member].store.is_read_only();
        let can_change =
            selected.is_some_and(|selected| is_writable(app.workspace.index_of(selected.item.calendar)));
        let candidates = [
            (Command::Snooze, !app.alerts.is_empty()),
            (Command::Back, !app.alerts.is_empty() || app.filter.is_some()),
            (Command::Add, is_writable(app.target_member)),
            (Command::Tick, can_change && selected.is_some_and(|selected| selected.is_todo())),
            (Command::Edit, can_change),
            (Command::Delete, can_change),
            (Command::Move, can_change),
            (Command::Open, selected.is_some() || app.view == View::Month),
            (Command::Undo, app.history.can_undo()),
            (Command::Problems, !app.problems.is_empty()),
            (Command::Today, app.cursor.day != self.view_model.today && app.view != View::Todos),
            (Command::Next, app.view == View::Month),
            (Command::Search, true),
            (Command::GoTo, true),
            (Command::Filter, true),
            (Command::Calendars, app.workspace.members.len() > 1),
            (Command::Quit, true),
            (Command::Help, true),
        ];
        candidates.into_iter().filter(|&(_, applies)| applies).map(|(command, _)| command).collect()
    }

    /// Takes so many rows and a rule above them off the bottom. Returns the rest, and the rows.
    fn panel(&mut self, area: Area, rows: i32) -> (Area, Area) {
        let (rest, panel) = area.split_bottom(rows);
        let (rest, rule) = rest.split_bottom(i32::from(rest.height > 4));
        self.fill(rule, "─", self.theme.dim());
        (rest, panel.padded(1))
    }

    fn question(&mut self, area: Area, request: &EditRequest) -> Area {
        let (rest, row) = self.panel(area, 1);
        let verb = request.kind.verb();
        let which = if request.scopes().len() == 3 {
            "this one, following, or all?"
        } else {
            "this and following, or all?"
        };
        let which = Text::plain(if row.width >= 60 { format!(": {which}") } else { "?".to_owned() });
        let title = Text::new(format!("{verb} {}", request.title), Theme::BOLD)
            .fitted(to_usize(row.width).saturating_sub(which.width()));
        self.put(row, &title.then(which));
        rest
    }

    fn prompt(&mut self, area: Area, prompt: &Prompt) -> Area {
        let app = self.app;
        let names_calendar =
            matches!(prompt.kind, PromptKind::Add | PromptKind::Copy(_)) && app.workspace.members.len() > 1;
        let mut label = Text::new(prompt.kind.label(), self.theme.accent());
        if names_calendar && area.width >= 50 {
            let member = &app.workspace.members[app.target_member];
            label = label
                .then(Text::new(format!(" {}", member.title()), self.theme.colour(member.colour)).fitted(20));
        }
        label.push(" › ", self.theme.accent());
        let indent = if area.width >= 72 { to_i32(label.width()) } else { 0 };
        let mut lines = self.preview_lines(&prompt.preview, to_usize(area.width - 2 - indent));
        if prompt.is_submitted {
            lines = vec![Text::new("working…", Theme::BOLD)];
        }
        // A steady height keeps the view above from jumping while one types.
        let least =
            if matches!(prompt.kind, PromptKind::Add | PromptKind::Copy(_) | PromptKind::Export { .. }) {
                2
            } else {
                1
            };
        let (rest, panel) = self.panel(area, 1 + to_i32(lines.len()).clamp(least, 4));
        let field = self.put(panel, &label);
        self.typed(field, &prompt.input, &prompt.preview, &prompt.kind.placeholder(), true);
        lines
            .iter()
            .zip(panel.rows().skip(1))
            .for_each(|(line, row)| _ = self.put(row.split_left(indent).1, line));
        rest
    }

    pub(super) fn preview_lines(&self, preview: &Preview, width: usize) -> Vec<Text> {
        let style = |tone| match tone {
            Tone::Plain => Style::new(),
            Tone::Dim => self.theme.dim(),
            Tone::Warning | Tone::TentativeError => self.theme.danger(),
            Tone::Error => self.theme.danger().patch(Theme::BOLD),
        };
        preview
            .lines
            .iter()
            .flat_map(|line| Text::new(&line.text, style(line.tone)).wrapped(width.max(1)))
            .collect()
    }

    /// What is being typed, scrolled to keep the cursor in sight, with the understood words marked.
    pub(super) fn typed(
        &mut self,
        area: Area,
        input: &LineInput,
        preview: &Preview,
        placeholder: &str,
        has_focus: bool,
    ) {
        let text = input.text();
        let before = &text[..input.cursor()];
        // Only the neighbourhood of the cursor can be on the screen.
        let start = if has_focus { before.floor_char_boundary(before.len().saturating_sub(2048)) } else { 0 };
        let column = printable(&before[start.min(before.len())..]).width();
        let scroll = if has_focus { column.saturating_sub(to_usize(area.width - 2)) } else { 0 };
        let understood = preview.understood.iter().map(|&(span, _)| (span, self.theme.accent()));
        let (mut line, mut copied) = (Text::default(), start);
        for (span, style) in understood.chain(preview.error_span.map(|span| (span, self.theme.danger()))) {
            if let (Some(plain), Some(marked)) = (text.get(copied..span.start()), text.get(span.range())) {
                line = line.then(Text::plain(plain)).and(marked, style.add_modifier(Modifier::UNDERLINED));
                copied = span.end();
            }
        }
        let line = if text.is_empty() {
            Text::new(placeholder, self.theme.dim())
        } else {
            line.then(Text::plain(&text[copied..]))
        };
        let shown = line.scrolled(scroll);
        self.put(area, &shown);
        if has_focus && area.height > 0 {
            self.place_text_cursor(
                area.x + to_i32(column.saturating_sub(line.width() - shown.width())),
                area.y,
            );
        }
    }
}
