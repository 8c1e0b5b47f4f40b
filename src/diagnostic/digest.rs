//! The hash that tells whether a text has changed.

use serde::{Deserialize, Serialize};

/// A 64-bit FNV-1a hash. Its values are the same in every release, so they may be stored on disk.
/// The standard library's hasher makes no such promise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Digest(pub(crate) u64);

impl Digest {
    pub(crate) fn of(text: &str) -> Self {
        const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
        const PRIME: u64 = 0x0100_0000_01b3;
        Self(text.bytes().fold(OFFSET_BASIS, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(PRIME)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stored_digests_keep_their_values() {
        assert_eq!(Digest::of("foobar"), Digest(0x8594_4171_f739_67e8));
    }
}
