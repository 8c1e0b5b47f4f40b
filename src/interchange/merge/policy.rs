//! Who wins where ours and theirs differ. [`Situation::winner`] is the whole policy.

/// What one side has done to a value since the base.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SideChange {
    None,
    /// Given it, or given it another value.
    Set,
    Removed,
}

impl SideChange {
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
pub(super) enum Winner {
    Ours,
    Theirs,
    /// It is a conflict.
    Neither,
}

impl Situation {
    pub(super) fn with_base(ours: SideChange, theirs: SideChange) -> Self {
        match (ours, theirs) {
            (_, SideChange::None) => Self::OnlyWeChanged,
            (SideChange::None, _) => Self::OnlyTheyChanged,
            (SideChange::Set, SideChange::Set) => Self::BothSet,
            (_, SideChange::Removed) => Self::WeSetTheyRemoved,
            (SideChange::Removed, _) => Self::WeRemovedTheySet,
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
    pub(super) fn winner(self) -> Winner {
        match self {
            Self::OnlyWeChanged     => Winner::Ours,
            Self::OnlyTheyChanged   => Winner::Theirs,
            Self::BothSet           => Winner::Neither,
            Self::WeSetTheyRemoved  => Winner::Neither,
            Self::WeRemovedTheySet  => Winner::Neither,
            Self::UnknownBoth       => Winner::Neither,
            Self::UnknownOnlyOurs   => Winner::Neither,
            Self::UnknownOnlyTheirs => Winner::Neither,
        }
    }
}
