//! What the interface knows of the background sync. `actions/sync.rs` keeps it up to date.

use std::collections::BTreeMap;

use crate::sync::SyncProgress;
use crate::time::UnixTime;
use crate::workspace::{Feed, SyncItem, SyncStanding, Workspace};

pub(super) struct MemberSync {
    pub(super) standing: SyncStanding,
    pub(super) is_feed: bool,
    pub(super) is_running: bool,
    pub(super) progress: Option<SyncProgress>,
    /// When a run last got through. For a feed, that may have been before the program started.
    pub(super) synced_at: Option<UnixTime>,
    /// The server has asked to be left alone until then.
    pub(super) paused_until: Option<UnixTime>,
}

impl MemberSync {
    /// Then changes from before the program started may be unsent.
    pub(super) fn has_never_been_online(&self) -> bool {
        self.synced_at.is_none() && self.standing.items().any(|item| matches!(item, SyncItem::Offline(_)))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct MemberItem {
    pub(super) member: usize,
    pub(super) item: SyncItem,
}

pub(super) struct SyncStatus {
    /// Only the connected members and the feeds.
    pub(super) members: BTreeMap<usize, MemberSync>,
    /// All since the program started, oldest first.
    pub(super) notes: Vec<MemberItem>,
    /// How many of the last notes the dialog has not listed yet.
    pub(super) unseen_notes: usize,
}

impl SyncStatus {
    pub(super) fn new(workspace: &Workspace) -> Self {
        let mut members = BTreeMap::new();
        for (index, member) in workspace
            .members
            .iter()
            .enumerate()
            .filter(|(_, member)| member.sync.is_some() || member.feed.is_some())
        {
            let standing = SyncStanding::new(member.store.calendar());
            let sync = MemberSync {
                standing,
                is_feed: member.feed.is_some(),
                is_running: false,
                progress: None,
                synced_at: member
                    .feed
                    .as_ref()
                    .filter(|_| !member.store.is_unfetched_feed())
                    .and_then(Feed::fetched_at),
                paused_until: None,
            };
            members.insert(index, sync);
        }
        Self { members, notes: Vec::new(), unseen_notes: 0 }
    }

    pub(super) fn is_connected(&self) -> bool {
        !self.members.is_empty()
    }

    pub(super) fn open_items(&self) -> impl Iterator<Item = &SyncItem> {
        self.members.values().flat_map(|sync| sync.standing.items())
    }

    pub(super) fn needs_attention(&self) -> bool {
        self.unseen_notes > 0 || self.open_items().any(|item| !matches!(item, SyncItem::Offline(_)))
    }

    /// The members that have a server to send changes to.
    pub(super) fn two_way_members(&self) -> impl Iterator<Item = (usize, &MemberSync)> {
        self.members.iter().filter(|(_, sync)| !sync.is_feed).map(|(&member, sync)| (member, sync))
    }

    /// The time up to which all calendars are synced. Feeds are fetched less often, and count only if they are alone.
    pub(super) fn synced_at(&self) -> Option<UnixTime> {
        let two_way = self.two_way_members().map(|(_, sync)| sync.synced_at).min();
        two_way.or_else(|| self.members.values().map(|sync| sync.synced_at).min()).flatten()
    }

    /// What the dialog lists: first what needs a decision, and last the notes, of which the newest leads.
    pub(super) fn listed_items(&self) -> Vec<MemberItem> {
        let mut items = Vec::new();
        for (&member, sync) in &self.members {
            items.extend(sync.standing.items().map(|item| MemberItem { member, item: item.clone() }));
        }
        items.extend(self.notes.iter().rev().cloned());
        items.sort_by_key(|listed| match listed.item {
            SyncItem::Conflict(_) => 0,
            SyncItem::HeldWrite(_) => 1,
            SyncItem::HeldDeletions(..) => 2,
            SyncItem::Failure(_) => 3,
            SyncItem::Error(_) | SyncItem::Offline(_) => 4,
            SyncItem::Note(_) => 5,
        });
        items
    }
}
