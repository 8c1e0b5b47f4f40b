//! How a file is saved, apart from what it says. A change of that on either side holds for the merged file.

use std::borrow::Cow;

use super::Versions;

pub(super) const BYTE_ORDER_MARK: &str = "\u{feff}";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LineEndings {
    Lf,
    CrLf,
    /// Each line keeps its own.
    Mixed,
}

impl LineEndings {
    /// `None` for a text without any.
    pub(super) fn of(bytes: &[u8]) -> Option<Self> {
        let crlf_count = memchr::memmem::find_iter(bytes, b"\r\n").count();
        match (crlf_count, memchr::memchr_iter(b'\n', bytes).count() - crlf_count) {
            (0, 0) => None,
            (0, _) => Some(Self::Lf),
            (_, 0) => Some(Self::CrLf),
            _ => Some(Self::Mixed),
        }
    }

    pub(super) fn newline(self) -> &'static str {
        if self == Self::CrLf { "\r\n" } else { "\n" }
    }

    /// The lines with these endings. The last gets one too.
    pub(super) fn apply(self, lines: &str) -> Cow<'_, str> {
        let mut lines = Cow::Borrowed(lines);
        if self != Self::Mixed && Self::of(lines.as_bytes()).is_some_and(|present| present != self) {
            lines = lines.replace("\r\n", "\n").replace('\n', self.newline()).into();
        }
        if !lines.is_empty() && !lines.ends_with('\n') {
            lines.to_mut().push_str(self.newline());
        }
        lines
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub(super) has_byte_order_mark: bool,
    pub(super) line_endings: LineEndings,
    pub(super) lacks_final_newline: bool,
}

impl Layout {
    pub(super) fn merged(texts: Versions<&str>) -> Self {
        let endings = texts.map(|text| LineEndings::of(text.as_bytes()));
        let lacks_final_newline = |text: &str| !matches!(text, "" | BYTE_ORDER_MARK) && !text.ends_with('\n');
        Self {
            has_byte_order_mark: texts.map(|text| text.starts_with(BYTE_ORDER_MARK)).merged_or_ours(),
            line_endings: (endings.merged_or_ours().or(endings.ours).or(endings.theirs))
                .unwrap_or(LineEndings::Lf),
            lacks_final_newline: texts.map(lacks_final_newline).merged_or_ours(),
        }
    }
}
