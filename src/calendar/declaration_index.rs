//! How the parts of a calendar refer to a declaration without borrowing it.

/// Where an entry or an override is in one version of a calendar. It does not survive a reload, as an
/// [`Identity`](super::Identity) does. Indices order as the declarations do: by file, then by line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct DeclarationIndex {
    /// An index into the calendar's files.
    pub(super) file: usize,
    /// An index into that file's entries, or into its overrides.
    pub(super) index: usize,
}
