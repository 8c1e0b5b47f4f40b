use super::ClickTarget;
use super::canvas::{Area, Canvas, to_i32, to_usize};
use super::text::Text;
use crate::tui::dialog::{Form, Preview};

const LABEL_WIDTH: i32 = 10;

impl Canvas<'_> {
    pub(super) fn form(&mut self, area: Area, form: &Form) {
        let has_choice = self.app.has_other_writable_member(form.member);
        let (rows, width) = (to_i32(form.fields.len()) + i32::from(has_choice), Self::inner_width(area, 76));
        let lines = self.preview_lines(&form.preview, to_usize(width));
        let mut title = format!(
            "{} {}",
            if form.occurrence.is_some() { "Edit" } else { "New" },
            form.entry_kind.as_str()
        );
        // `when` is on the viewer's clock, where the weekday may be another.
        title.extend(form.series_zone.map(|zone| format!(" · repeats by the days of {zone}")));
        let inside = self.frame(area, width, rows + 1 + to_i32(lines.len()).clamp(3, 8), &title);
        // In a low window the fields scroll, so that the preview keeps some rows.
        let (fields, below) = inside.split_top(rows.min((inside.height - 3).max(1)));
        let top = (form.focused_row + 1).saturating_sub(to_usize(fields.height));
        for (index, row) in (top..to_usize(rows)).zip(fields.rows()) {
            let (has_focus, field) = (index == form.focused_row, form.fields.get(index));
            let (label, value) = row.split_left(LABEL_WIDTH);
            let name = field.map_or("calendar", |field| field.kind.label());
            self.put(
                Area { x: label.x - 1, ..label },
                &if has_focus {
                    Text::new(format!("▸{name}"), self.theme.accent())
                } else {
                    Text::new(format!(" {name}"), self.theme.dim())
                },
            );
            match field {
                Some(field) => self.typed(
                    value,
                    &field.input,
                    &Preview::default(),
                    if has_focus { field.kind.placeholder() } else { "" },
                    has_focus,
                ),
                None => {
                    _ = self.put(
                        value,
                        &self
                            .calendar_label(&self.app.workspace.members[form.member])
                            .and(if has_focus { "  ← → changes" } else { "" }, self.theme.dim()),
                    )
                }
            }
            self.on_click(row, ClickTarget::Choice(index));
        }
        self.fill(below.row(0), "─", self.theme.dim());
        lines.iter().zip(below.rows().skip(1)).for_each(|(line, row)| _ = self.put(row, line));
    }
}
