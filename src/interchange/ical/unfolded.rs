//! The result of decoding a file: its logical lines, and notes for the user. `decode` makes it.

/// A file as logical lines of iCalendar 2.0, in UTF-8.
#[derive(Default)]
pub(crate) struct Unfolded {
    /// One logical line after another, each ended by `\n`.
    pub(super) text: String,
    /// For each logical line, the number of the physical line on which it begins.
    pub(super) line_numbers: Vec<u32>,
    pub(crate) notes: Vec<DecodingNote>,
}

/// Tells the user that something was guessed, replaced or dropped.
pub(crate) struct DecodingNote {
    pub(crate) line: usize,
    pub(crate) text: String,
}

impl DecodingNote {
    pub(super) fn about_file(text: String) -> Self {
        Self { line: 1, text }
    }
}

impl Unfolded {
    /// Each logical line, with its number in the file.
    pub(crate) fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        self.line_numbers.iter().map(|&number| number as usize).zip(self.text.split('\n'))
    }

    pub(super) fn push(&mut self, line_number: usize, line: &str) {
        self.line_numbers.push(u32::try_from(line_number).unwrap_or(u32::MAX));
        self.text.extend([line, "\n"]);
    }

    pub(super) fn note(&mut self, line: usize, text: impl Into<String>) {
        self.notes.push(DecodingNote { line, text: text.into() });
    }
}
