//! The words that start a declaration.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keyword {
    Event,
    Todo,
    Override,
    Defaults,
    Calendar,
}

impl Keyword {
    pub(crate) const ALL: [Self; 5] =
        [Self::Event, Self::Todo, Self::Override, Self::Defaults, Self::Calendar];

    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::Event => "event",
            Self::Todo => "todo",
            Self::Override => "override",
            Self::Defaults => "defaults",
            Self::Calendar => "calendar",
        }
    }

    pub(crate) fn named(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|keyword| keyword.as_str() == word)
    }
}
