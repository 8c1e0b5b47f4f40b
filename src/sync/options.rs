//! What the user has allowed or decided for one run.

use std::collections::BTreeSet;

use super::report::{ObjectLabel, Side};
use crate::time::{UnixTime, Zone};

/// Some of a calendar's objects.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Selection {
    #[default]
    None,
    All,
    /// By their UIDs on the server, or by the derived UIDs of their entries.
    Only(BTreeSet<String>),
}

impl Selection {
    pub(super) fn contains(&self, object: &ObjectLabel) -> bool {
        match self {
            Self::None => false,
            Self::All => true,
            Self::Only(uids) => {
                uids.contains(&object.uid) || object.entry_uid.as_ref().is_some_and(|uid| uids.contains(uid))
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct SyncOptions {
    pub(crate) now: UnixTime,
    pub(crate) viewer: Zone,
    /// The user's own addresses from the configuration.
    pub(crate) addresses: Vec<String>,
    /// Nothing is written, on either side or to the state.
    pub(crate) is_dry_run: bool,
    /// The conflicts in which the entry's value wins.
    pub(crate) prefer_local: Selection,
    /// The conflicts in which the server's value wins.
    pub(crate) prefer_server: Selection,
    /// The writes that may notify people.
    pub(crate) send: Selection,
    /// The invitations that the user has answered. The answer goes to the organiser, and other changes wait.
    pub(crate) answered: Selection,
    /// The deletions that go ahead, however many they are.
    pub(crate) allow_deletions: Selection,
}

impl SyncOptions {
    /// For a run that decides nothing on the user's behalf.
    pub(crate) fn new(now: UnixTime, viewer: Zone, addresses: Vec<String>) -> Self {
        Self {
            now,
            viewer,
            addresses,
            is_dry_run: false,
            prefer_local: Selection::None,
            prefer_server: Selection::None,
            send: Selection::None,
            answered: Selection::None,
            allow_deletions: Selection::None,
        }
    }

    pub(crate) fn has_preference(&self) -> bool {
        self.prefer_local != Selection::None || self.prefer_server != Selection::None
    }

    pub(super) fn preferred_side(&self, object: &ObjectLabel) -> Option<Side> {
        if self.prefer_local.contains(object) {
            Some(Side::Local)
        } else if self.prefer_server.contains(object) {
            Some(Side::Server)
        } else {
            None
        }
    }
}
