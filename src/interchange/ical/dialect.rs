//! Telling iCalendar 2.0 from its forerunner vCalendar 1.0, which folds and escapes differently.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Dialect {
    #[default]
    ICalendar,
    VCalendar,
}

impl Dialect {
    /// The dialect that a VERSION line declares. `None` for any other line.
    pub(super) fn declared_by(line: &[u8]) -> Option<Self> {
        let (name, value) = line.split_at_checked("VERSION:".len())?;
        if !name.eq_ignore_ascii_case(b"VERSION:") {
            return None;
        }
        Some(if value.trim_ascii() == b"1.0" { Self::VCalendar } else { Self::ICalendar })
    }
}

/// Whether a vCalendar property holds free text. UID is left out, so that an entry keeps the identity that
/// earlier imports gave it.
pub(super) fn is_vcalendar_text(name: &str) -> bool {
    const TEXTS: [&str; 9] = [
        "SUMMARY",
        "DESCRIPTION",
        "LOCATION",
        "COMMENT",
        "CATEGORIES",
        "RESOURCES",
        "DALARM",
        "MALARM",
        "PALARM",
    ];
    TEXTS.contains(&name) || name.starts_with("X-")
}

/// Doubles the backslashes of vCalendar text, so that `C:\new` does not get a line break as iCalendar.
/// `\;` stays, because it is vCalendar's only escape. So does `\,`, which files that mix the dialects have.
pub(super) fn escape_vcalendar_backslashes(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        escaped.push(c);
        if c == '\\' && !matches!(chars.peek(), Some(';' | ',')) {
            escaped.push('\\');
        }
    }
    escaped
}
