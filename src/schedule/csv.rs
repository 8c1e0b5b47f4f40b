//! Occurrences as CSV (RFC 4180), for timesheets. Enter at [`Occurrence::csv_record`].

use super::{Occurrence, OccurrenceTime};
use crate::diagnostic::printable;

/// Scripts depend on these columns. Add at the end, but never change or remove one.
pub(crate) const CSV_HEADER: &str =
    "date,start,end_date,end,hours,title,location,tags,calendar,kind,status,uid\r\n";
/// A spreadsheet takes a cell that starts with one of these for a formula, even in quotes.
const FORMULA_SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

impl Occurrence<'_> {
    pub(crate) fn csv_record(&self) -> String {
        let (entry, details) = (self.entry, self.entry.details());
        let status = match (entry.is_cancelled, entry.is_done) {
            (true, _) => "cancelled",
            (false, true) => "done",
            (false, false) => "open",
        };
        let texts = [
            &entry.title,
            details.location.as_deref().unwrap_or_default(),
            &details.tags.join(", "),
            &self.entry_ref.calendar.header.title,
        ];
        let fixed = [entry.kind.as_str(), status, &self.entry_ref.uid().to_string()].map(str::to_owned);
        [&self.time_cells()[..], &texts.map(text_cell), &fixed].concat().join(",") + "\r\n"
    }

    /// The first day, the start, the last day, the end, and the hours that really pass between.
    fn time_cells(&self) -> [String; 5] {
        let mut cells: [String; 5] = Default::default();
        match self.time {
            OccurrenceTime::Undated => {}
            OccurrenceTime::AllDay(days) => {
                (cells[0], cells[2]) = (days.first.to_string(), days.last.to_string())
            }
            OccurrenceTime::Timed { start, end } => {
                let seconds = u32::try_from(end.instant().since(start.instant())).unwrap_or(u32::MAX);
                cells = [
                    start.wall.date().to_string(),
                    start.wall.format("%H:%M").to_string(),
                    end.wall.date().to_string(),
                    end.wall.format("%H:%M").to_string(),
                    format!("{:.4}", f64::from(seconds) / 3600.0)
                        .trim_end_matches('0')
                        .trim_end_matches('.')
                        .to_owned(),
                ];
            }
        }
        if self.is_todo() {
            cells[2..].fill(String::new());
        }
        cells
    }
}

/// Some spreadsheets split at semicolons and ignore the quotes, so what follows one is guarded too.
fn text_cell(text: &str) -> String {
    let guarded = |piece: &str| {
        let starts_formula =
            piece.trim_start_matches(|c: char| c.is_whitespace() || c == '"').starts_with(FORMULA_SIGNS);
        format!("{}{piece}", if starts_formula { "'" } else { "" })
    };
    let text: String = printable(text).split_inclusive(';').map(guarded).collect();
    format!("\"{}\"", text.replace('"', "\"\""))
}
