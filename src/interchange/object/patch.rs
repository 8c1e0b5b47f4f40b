//! Writing an object back with only chosen values changed. Enter at [`CalendarObject::patched`].
//!
//! A change is given as two exports of ours, `before` and `after`. What those agree on is left as the
//! original has it, so its spelling, its parameters and all that we do not understand survive.

use super::patch_lines::{Granularity, TIMING};
use super::{CalendarObject, ObjectComponent, Role};
use crate::interchange::ical::ContentLines;

impl CalendarObject {
    /// This object with the change from `before` to `after`.
    pub(crate) fn patched(&self, before: &Self, after: &Self, granularity: Granularity) -> Self {
        let successors = successors(before, after);
        let mut patched = Self::new(self.kind, self.uid.clone());
        for original in self.components() {
            match successors.iter().find(|(old, _)| old.role == original.role) {
                Some((old, Some(new))) => {
                    let lines = original.lines.patched(&old.lines, &new.lines, granularity);
                    patched.insert(ObjectComponent { lines, role: new.role, ..original.clone() });
                }
                Some((_, None)) => {}
                // We spell it another way, as a cancelled occurrence is an EXDATE.
                None if granularity == Granularity::Lines && after.with_role(original.role).is_none() => {
                    patched.insert(original.clone());
                }
                None => {}
            }
        }
        for new in after.components() {
            if patched.with_role(new.role).is_none() {
                let lines = self.new_override(before, new, granularity).unwrap_or_else(|| new.lines.clone());
                patched.insert(ObjectComponent { lines, ..new.clone() });
            }
        }
        patched
    }

    /// An override repeats all that its series says, so it starts as a copy of the original master.
    fn new_override(
        &self,
        before: &Self,
        new: &ObjectComponent,
        granularity: Granularity,
    ) -> Option<ContentLines> {
        let lines =
            self.master.as_ref()?.lines.patched(&before.master.as_ref()?.lines, &new.lines, granularity);
        Some(lines.with_values_of(&new.lines, |name| TIMING.contains(&name)))
    }

    /// This object with its times spelled as in `other`, which has the same ones.
    pub(crate) fn with_timing_of(&self, other: &Self) -> Self {
        self.map_lines(|own| match other.with_role(own.role) {
            Some(other) => own.lines.with_values_of(&other.lines, |name| TIMING.contains(&name)),
            None => own.lines.clone(),
        })
    }

    pub(crate) fn map_lines(&self, lines_for: impl Fn(&ObjectComponent) -> ContentLines) -> Self {
        let mut mapped = Self::new(self.kind, self.uid.clone());
        for component in self.components() {
            mapped.insert(ObjectComponent { lines: lines_for(component), ..component.clone() });
        }
        mapped
    }

    pub(crate) fn with_role(&self, role: Role) -> Option<&ObjectComponent> {
        self.components().find(|component| component.role == role)
    }
}

/// Each component of `before`, with the one that it has become, if any.
fn successors<'a>(
    before: &'a CalendarObject,
    after: &'a CalendarObject,
) -> Vec<(&'a ObjectComponent, Option<&'a ObjectComponent>)> {
    let start_of =
        |object: &CalendarObject| Some(object.master.as_ref()?.lines.parse()?.get("DTSTART")?.to_string());
    // Moving a series changes every RECURRENCE-ID, but not their order.
    if start_of(before) != start_of(after) && before.overrides.len() == after.overrides.len() {
        return before.components().zip(after.components().map(Some)).collect();
    }
    before.components().map(|old| (old, after.with_role(old.role))).collect()
}
