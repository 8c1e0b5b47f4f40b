//! Something in each of the three versions that a merge has.

use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Version {
    Base,
    Ours,
    Theirs,
}

impl Version {
    /// The other side. The base has none, and stands for itself.
    pub(super) fn opposite(self) -> Self {
        match self {
            Self::Base => Self::Base,
            Self::Ours => Self::Theirs,
            Self::Theirs => Self::Ours,
        }
    }
}

pub(super) const SIDES: [Version; 2] = [Version::Ours, Version::Theirs];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Versions<T> {
    pub(crate) base: T,
    pub(crate) ours: T,
    pub(crate) theirs: T,
}

impl<T> Versions<T> {
    pub(super) fn from_fn(mut make: impl FnMut(Version) -> T) -> Self {
        Self { base: make(Version::Base), ours: make(Version::Ours), theirs: make(Version::Theirs) }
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
    pub(super) fn winner(&self) -> Option<Version> {
        if self.theirs == self.base || self.theirs == self.ours {
            Some(Version::Ours)
        } else if self.ours == self.base {
            Some(Version::Theirs)
        } else {
            None
        }
    }

    /// What the [winner](Self::winner) has.
    pub(super) fn merged(self) -> Option<T> {
        Some(if self.winner()? == Version::Theirs { self.theirs } else { self.ours })
    }

    /// For what is not worth a conflict.
    pub(super) fn merged_or_ours(self) -> T {
        if self.winner() == Some(Version::Theirs) { self.theirs } else { self.ours }
    }
}

impl<T> Versions<Option<T>> {
    pub(super) fn transpose(self) -> Option<Versions<T>> {
        Some(Versions { base: self.base?, ours: self.ours?, theirs: self.theirs? })
    }
}

impl<T> Index<Version> for Versions<T> {
    type Output = T;

    fn index(&self, version: Version) -> &T {
        match version {
            Version::Base => &self.base,
            Version::Ours => &self.ours,
            Version::Theirs => &self.theirs,
        }
    }
}

impl<T> IndexMut<Version> for Versions<T> {
    fn index_mut(&mut self, version: Version) -> &mut T {
        match version {
            Version::Base => &mut self.base,
            Version::Ours => &mut self.ours,
            Version::Theirs => &mut self.theirs,
        }
    }
}
