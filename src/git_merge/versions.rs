//! Something in each of the three versions that a merge has.

use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MergeVersion {
    Base,
    Ours,
    Theirs,
}

impl MergeVersion {
    /// The other side. The base has none, and stands for itself.
    pub(super) fn opposite(self) -> Self {
        match self {
            Self::Base => Self::Base,
            Self::Ours => Self::Theirs,
            Self::Theirs => Self::Ours,
        }
    }
}

pub(super) const SIDES: [MergeVersion; 2] = [MergeVersion::Ours, MergeVersion::Theirs];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Versions<T> {
    pub(crate) base: T,
    pub(crate) ours: T,
    pub(crate) theirs: T,
}

impl<T> Versions<T> {
    pub(super) fn from_fn(mut make: impl FnMut(MergeVersion) -> T) -> Self {
        Self {
            base: make(MergeVersion::Base),
            ours: make(MergeVersion::Ours),
            theirs: make(MergeVersion::Theirs),
        }
    }

    pub(crate) fn map<U>(self, mut convert: impl FnMut(T) -> U) -> Versions<U> {
        Versions { base: convert(self.base), ours: convert(self.ours), theirs: convert(self.theirs) }
    }

    pub(crate) fn as_ref(&self) -> Versions<&T> {
        Versions { base: &self.base, ours: &self.ours, theirs: &self.theirs }
    }

    pub(super) fn into_array(self) -> [T; 3] {
        [self.base, self.ours, self.theirs]
    }
}

impl<T: PartialEq> Versions<T> {
    /// The side that has every change. There is none if both made different ones.
    pub(super) fn winner(&self) -> Option<MergeVersion> {
        if self.theirs == self.base || self.theirs == self.ours {
            Some(MergeVersion::Ours)
        } else if self.ours == self.base {
            Some(MergeVersion::Theirs)
        } else {
            None
        }
    }

    /// What the [winner](Self::winner) has.
    pub(super) fn merged(self) -> Option<T> {
        Some(if self.winner()? == MergeVersion::Theirs { self.theirs } else { self.ours })
    }

    /// For what is not worth a conflict.
    pub(super) fn merged_or_ours(self) -> T {
        if self.winner() == Some(MergeVersion::Theirs) { self.theirs } else { self.ours }
    }
}

impl<T> Versions<Option<T>> {
    pub(super) fn transpose(self) -> Option<Versions<T>> {
        Some(Versions { base: self.base?, ours: self.ours?, theirs: self.theirs? })
    }
}

impl<T> Index<MergeVersion> for Versions<T> {
    type Output = T;

    fn index(&self, version: MergeVersion) -> &T {
        match version {
            MergeVersion::Base => &self.base,
            MergeVersion::Ours => &self.ours,
            MergeVersion::Theirs => &self.theirs,
        }
    }
}

impl<T> IndexMut<MergeVersion> for Versions<T> {
    fn index_mut(&mut self, version: MergeVersion) -> &mut T {
        match version {
            MergeVersion::Base => &mut self.base,
            MergeVersion::Ours => &mut self.ours,
            MergeVersion::Theirs => &mut self.theirs,
        }
    }
}
