//! Which of two copies of a component is the later (RFC 5546, 2.1.5).

use crate::time::UnixTime;

/// The derived order is for sorting. To decide between two copies, use [`Revision::is_older_than`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Revision {
    pub(crate) sequence: u32,
    pub(crate) dtstamp: Option<UnixTime>,
    /// Some programs never change DTSTAMP, so this breaks a tie.
    pub(crate) last_modified: Option<UnixTime>,
}

impl Revision {
    /// By SEQUENCE, then by DTSTAMP. A time that either copy lacks decides nothing.
    pub(crate) fn is_older_than(self, other: Self) -> bool {
        if self.sequence != other.sequence {
            return self.sequence < other.sequence;
        }
        for times in [(self.dtstamp, other.dtstamp), (self.last_modified, other.last_modified)] {
            if let (Some(own), Some(others)) = times
                && own != others
            {
                return own < others;
            }
        }
        false
    }
}
