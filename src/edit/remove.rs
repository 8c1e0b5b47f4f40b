use super::{Draft, Refusal, Scope};
use crate::calendar::EntryRef;
use crate::syntax::{Record, key};

impl Draft<'_> {
    pub(crate) fn delete(&mut self, item: EntryRef<'_>, scope: Scope) -> Result<(), Refusal> {
        match scope {
            Scope::One(instance) => {
                self.change_occurrence(item, instance, &Record::EMPTY.with(key::CANCELLED, true))
            }
            Scope::Following(instance) => self.end_before(item, instance),
            Scope::Whole | Scope::AllLike(_) => {
                self.delete_whole(item);
                Ok(())
            }
        }
    }

    pub(crate) fn delete_whole(&mut self, item: EntryRef<'_>) {
        self.remove(item.source(), item.span);
        for (source, declared) in item.overrides() {
            self.remove(source, declared.span);
        }
    }
}
