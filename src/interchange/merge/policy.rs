//! Who wins where ours and theirs differ. [`Situation::verdict`] is the whole policy.

/// What one side has done to a value since the base.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Change {
    None,
    /// Given it, or given it another value.
    Set,
    Removed,
}

impl Change {
    pub(super) fn new(is_as_in_base: bool, has_value: bool) -> Self {
        match (is_as_in_base, has_value) {
            (true, _) => Self::None,
            (false, true) => Self::Set,
            (false, false) => Self::Removed,
        }
    }
}

/// How ours and theirs came to differ on a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Situation {
    OnlyWeChanged,
    OnlyTheyChanged,
    BothSet,
    WeSetTheyRemoved,
    WeRemovedTheySet,
    /// The base is not known, and each side has a value.
    UnknownBoth,
    /// The base is not known, so we may have added the value or they may have removed it.
    UnknownOnlyOurs,
    /// The base is not known, so they may have added the value or we may have removed it.
    UnknownOnlyTheirs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Ours,
    Theirs,
    Conflict,
}

impl Situation {
    pub(super) fn with_base(ours: Change, theirs: Change) -> Self {
        match (ours, theirs) {
            (_, Change::None) => Self::OnlyWeChanged,
            (Change::None, _) => Self::OnlyTheyChanged,
            (Change::Set, Change::Set) => Self::BothSet,
            (_, Change::Removed) => Self::WeSetTheyRemoved,
            (Change::Removed, _) => Self::WeRemovedTheySet,
        }
    }

    pub(super) fn without_base(we_have_it: bool, they_have_it: bool) -> Self {
        match (we_have_it, they_have_it) {
            (true, true) => Self::UnknownBoth,
            (true, false) => Self::UnknownOnlyOurs,
            (false, _) => Self::UnknownOnlyTheirs,
        }
    }

    #[rustfmt::skip]
    pub(super) fn verdict(self) -> Verdict {
        match self {
            Self::OnlyWeChanged     => Verdict::Ours,
            Self::OnlyTheyChanged   => Verdict::Theirs,
            Self::BothSet           => Verdict::Conflict,
            Self::WeSetTheyRemoved  => Verdict::Conflict,
            Self::WeRemovedTheySet  => Verdict::Conflict,
            Self::UnknownBoth       => Verdict::Conflict,
            Self::UnknownOnlyOurs   => Verdict::Conflict,
            Self::UnknownOnlyTheirs => Verdict::Conflict,
        }
    }
}
