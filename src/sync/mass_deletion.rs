//! Holding deletions that may be an accident. Enter at [`Planner::are_held`].
//!
//! A wrong folder, or a server that was reset, looks just like a user who has deleted everything.

use super::planner::Planner;
use super::record::Records;
use super::remote::Href;
use super::report::ObjectLabel;

const MOST_DELETIONS: usize = 10;

impl Planner<'_, '_> {
    /// For each of the deletions on one side, whether it must wait for the user.
    pub(super) fn are_held(&self, deletions: &[(&Href, &ObjectLabel)], records: &Records) -> Vec<bool> {
        let is_allowed = |object: &ObjectLabel| self.options.allow_deletions.contains(object);
        let count = deletions.iter().filter(|(_, object)| !is_allowed(object)).count();
        let is_mass_deletion = count > MOST_DELETIONS || (count > 1 && count >= self.synced_count);
        let was_held = |href: &Href| records.get(href).is_some_and(|record| record.is_deletion_held);
        deletions
            .iter()
            .map(|(href, object)| !is_allowed(object) && (is_mass_deletion || was_held(href)))
            .collect()
    }
}
