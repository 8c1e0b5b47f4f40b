//! The popup of the form: a row for each field, and the preview under them.

use super::canvas::Canvas;
use super::popup::popup_width;
use super::text::Text;
use crate::tui::area::{Area, scroll_to_show, to_i32, to_usize};
use crate::tui::dialog::{Form, Preview};
use crate::tui::frame_layout::ClickTarget;

const FORM_WIDTH: i32 = 76;
const LABEL_WIDTH: i32 = 10;
const MIN_PREVIEW_ROWS: i32 = 3;
const MAX_PREVIEW_ROWS: i32 = 8;

impl Canvas<'_> {
    pub(super) fn draw_form(&mut self, area: Area, form: &Form) {
        let row_count = self.app.form_row_count(form);
        let width = popup_width(area, FORM_WIDTH);
        let preview = self.preview_lines(&form.preview, to_usize(width));
        let height = to_i32(row_count) + 1 + to_i32(preview.len()).clamp(MIN_PREVIEW_ROWS, MAX_PREVIEW_ROWS);
        let inside = self.draw_popup_box(area, width, height, &form_title(form));
        // In a low window the fields scroll, so that the preview keeps some rows.
        let fields_height = to_i32(row_count).min((inside.height - MIN_PREVIEW_ROWS).max(1));
        let (fields, below) = inside.split_top(fields_height);
        let scroll = scroll_to_show(form.focused_row, fields.height);
        for (index, row) in (scroll..row_count).zip(fields.rows()) {
            self.draw_form_row(row, form, index);
        }
        self.draw_rule(below.row(0));
        self.put_lines(below.without_top(1), &preview);
    }

    fn draw_form_row(&mut self, row: Area, form: &Form, index: usize) {
        let has_focus = index == form.focused_row;
        let field = form.fields.get(index);
        let (label_area, value_area) = row.split_left(LABEL_WIDTH);
        let name = field.map_or("calendar", |field| field.kind.label());
        let label = if has_focus {
            Text::new(format!("▸{name}"), self.theme.accent())
        } else {
            Text::new(format!(" {name}"), self.theme.dim())
        };
        // The pointer stands in the box's padding.
        self.put(Area { x: label_area.x - 1, ..label_area }, &label);
        match field {
            Some(field) if has_focus => {
                self.draw_focused_input(
                    value_area,
                    &field.input,
                    &Preview::default(),
                    field.kind.placeholder(),
                );
            }
            Some(field) => {
                self.put(value_area, &Text::plain(field.input.text()));
            }
            None => {
                let mut calendar = self.member_label(&self.app.workspace.members[form.member]);
                if has_focus {
                    calendar.push("  ← → changes", self.theme.dim());
                }
                self.put(value_area, &calendar);
            }
        }
        self.on_click(row, ClickTarget::DialogRow(index));
    }
}

fn form_title(form: &Form) -> String {
    let verb = if form.occurrence.is_some() { "Edit" } else { "New" };
    let mut title = format!("{verb} {}", form.entry_kind.as_str());
    // The `when` field is on the viewer's clock, where the weekday may differ from the one in `repeat`.
    if let Some(zone) = form.series_zone {
        title += &format!(" · repeats by the days of {zone}");
    }
    title
}
