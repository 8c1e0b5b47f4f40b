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
