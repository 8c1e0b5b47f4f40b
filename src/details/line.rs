//! A line of the details before it is wrapped: [`Line`].

/// What a piece of text is. It says the same without its style.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tone {
    Plain,
    Strong,
    /// Labels and remarks.
    Faint,
    Warning,
    Link,
}

#[derive(Clone, Debug)]
pub(crate) struct Line {
    /// Its first column, if it is in a table. Of equal labels in a row, only the first is shown.
    pub(super) label: String,
    pub(super) text: String,
    pub(super) tone: Tone,
}

impl Line {
    pub(crate) fn new(text: impl Into<String>, tone: Tone) -> Self {
        Self { label: String::new(), text: text.into(), tone }
    }

    pub(crate) fn labelled(label: &str, text: impl Into<String>) -> Self {
        Self { label: label.to_owned(), text: text.into(), tone: Tone::Plain }
    }

    pub(crate) fn in_tone(self, tone: Tone) -> Self {
        Self { tone, ..self }
    }
}
