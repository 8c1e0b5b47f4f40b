use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use compact_str::CompactString;

use super::{Diagnostic, Span};

/// A file's name within its calendar's directory.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FileName(CompactString);

impl FileName {
    pub(crate) fn new(name: impl Into<CompactString>) -> Self {
        Self(name.into())
    }

    pub(crate) fn of(path: &Path) -> Self {
        Self::new(path.file_name().unwrap_or(path.as_os_str()).to_string_lossy())
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for FileName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// A text that spans point into, exactly as it is stored: byte order mark and CRLF included.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub(crate) path: PathBuf,
    pub(crate) name: FileName,

    /// Why the text is not a faithful copy of the file. Such a file is never written back.
    pub(crate) flaw: Option<Diagnostic>,
    /// For a translated text: from which offset on it stands for which line of the original.
    pub(crate) original_lines: Vec<(usize, usize)>,
    text: String,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    pub(crate) fn new(path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        let path = path.into();
        let name = FileName::of(&path);
        Self {
            path,
            name,

            flaw: None,
            original_lines: Vec::new(),
            text: text.into(),
            line_starts: OnceLock::new(),
        }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// Whether the file may hold entries of which nothing is known.
    pub(crate) fn is_unread(&self) -> bool {
        self.text.is_empty() && self.flaw.as_ref().is_some_and(Diagnostic::is_error)
    }

    /// The line, counted from 1, that a user should open to find this offset.
    pub(crate) fn line(&self, offset: usize) -> usize {
        let passed = self.original_lines.partition_point(|&(start, _)| start <= offset);
        match self.original_lines[..passed].last() {
            Some(&(_, line)) => line,
            None => self.line_starts().partition_point(|&start| start <= offset),
        }
    }

    /// The column in characters, counted from 1.
    pub(crate) fn column(&self, offset: usize) -> usize {
        Span::new(self.line_around(offset).start(), offset).text(&self.text).chars().count() + 1
    }

    /// The line that holds the offset, without its ending or a byte order mark.
    pub(crate) fn line_around(&self, offset: usize) -> Span {
        let starts = self.line_starts();
        let next = starts.partition_point(|&start| start <= offset);
        let start = starts[..next].last().copied().unwrap_or(0);
        let whole = Span::new(start, starts.get(next).copied().unwrap_or(self.text.len())).text(&self.text);
        let mark = if start == 0 && whole.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        Span::new(start + mark, start + whole.trim_end_matches(['\r', '\n']).len())
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let after_newlines = memchr::memchr_iter(b'\n', self.text.as_bytes()).map(|at| at + 1);
            std::iter::once(0).chain(after_newlines).collect()
        })
    }
}
