//! Applying a newer copy or a scheduling message to the sender's copy of an object (RFC 5546, 3.2).
//! Enter at [`CalendarObject::update`]. The user's edits play no part here.

use rustc_hash::FxHashMap;

use super::{CalendarObject, Method, ObjectComponent, Role};
use crate::time::IcalDateTime;

/// Whether a message that is older than the copy is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Acceptance {
    UnlessOlder,
    Always,
}

impl Acceptance {
    fn refuses(self, incoming: &ObjectComponent, held: &ObjectComponent) -> bool {
        self == Self::UnlessOlder && incoming.revision.is_older_than(held.revision)
    }
}

impl CalendarObject {
    /// Takes what the message has to say. Returns the components that are refused for being older.
    pub(crate) fn update(&mut self, message: Self, acceptance: Acceptance) -> Vec<ObjectComponent> {
        self.drop_strangers_cancellation(&message);
        let mut refused = Vec::new();
        match message.master {
            Some(master) => refused.extend(self.replace_series(master, message.overrides, acceptance)),
            None => refused.extend(self.replace_overrides(message.overrides, acceptance)),
        }
        if let Some(cancellation) = message.cancellation {
            let mut held = self.master.iter().chain(&self.cancellation);
            if held.any(|held| acceptance.refuses(&cancellation, held)) {
                refused.push(cancellation);
            } else {
                self.cancellation = Some(cancellation);
            }
        }
        refused
    }

    /// A cancellation that came before the event could not be checked against its organiser until now.
    fn drop_strangers_cancellation(&mut self, message: &Self) {
        if self.master.is_some() || self.cancellation.is_none() {
            return;
        }
        if let Some(organizer) = message.organizer() {
            self.cancellation.take_if(|held| held.organizer().is_some_and(|sender| sender != organizer));
        }
    }

    /// A message with the master is the whole series. Only what is newer than it outlives it.
    fn replace_series(
        &mut self,
        master: ObjectComponent,
        overrides: Vec<ObjectComponent>,
        acceptance: Acceptance,
    ) -> Vec<ObjectComponent> {
        if let Some(held) = &self.master {
            if self
                .cancellation
                .as_ref()
                .is_some_and(|cancellation| acceptance.refuses(&master, cancellation))
            {
                return vec![master];
            }
            if acceptance.refuses(&master, held) {
                // It is no loss to refuse what the copy says already.
                let is_known = |component: &ObjectComponent| {
                    self.components().any(|held| held.role == component.role && held.says_the_same(component))
                };
                return if is_known(&master) && overrides.iter().all(is_known) {
                    Vec::new()
                } else {
                    vec![master]
                };
            }
        }
        let is_forced = acceptance == Acceptance::Always;
        self.cancellation
            .take_if(|cancellation| is_forced || cancellation.revision.is_older_than(master.revision));
        self.overrides.retain(|earlier| !is_forced && outlives(earlier, &master));
        self.master = Some(master);
        self.put_overrides(overrides, acceptance)
    }

    fn replace_overrides(
        &mut self,
        overrides: Vec<ObjectComponent>,
        acceptance: Acceptance,
    ) -> Vec<ObjectComponent> {
        // Each occurrence has its own DTSTAMP, so only a lower SEQUENCE shows that one predates the series.
        let sequence = self.master.as_ref().map_or(0, |master| master.revision.sequence);
        let (mut refused, mut current): (Vec<_>, Vec<_>) = overrides.into_iter().partition(|component| {
            let is_held = self.overrides.iter().any(|held| held.role == component.role);
            acceptance == Acceptance::UnlessOlder && component.revision.sequence < sequence && !is_held
        });
        for component in &mut current {
            component.came_alone = true;
        }
        refused.extend(self.put_overrides(current, acceptance));
        refused
    }

    fn put_overrides(
        &mut self,
        overrides: Vec<ObjectComponent>,
        acceptance: Acceptance,
    ) -> Vec<ObjectComponent> {
        let id_of = |component: &ObjectComponent| match component.role {
            Role::Override(id) => Some(id),
            Role::Master | Role::Cancellation => None,
        };
        let mut positions: FxHashMap<Option<IcalDateTime>, usize> =
            self.overrides.iter().map(id_of).zip(0..).collect();
        let mut refused = Vec::new();
        for component in overrides {
            let position = *positions.entry(id_of(&component)).or_insert(self.overrides.len());
            match self.overrides.get_mut(position) {
                None => self.overrides.push(component),
                Some(held) if !acceptance.refuses(&component, held) => *held = component,
                Some(held) if held.says_the_same(&component) => {}
                Some(_) => refused.push(component),
            }
        }
        refused
    }
}

/// Whether an earlier override still holds once the master has been replaced.
fn outlives(earlier: &ObjectComponent, master: &ObjectComponent) -> bool {
    if earlier.came_alone {
        return !earlier.revision.is_older_than(master.revision);
    }
    // A published copy has every override that still holds. An invitation to the series may leave out those
    // that were sent on their own account, which a higher SEQUENCE shows.
    master.envelope.method == Method::Request && earlier.revision.sequence > master.revision.sequence
}
