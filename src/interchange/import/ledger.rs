//! What each entry looked like when it was last imported.
//!
//! With that, a later import can tell what the sender changed from what the user changed, and no
//! bookkeeping has to stand in the calendar's lines. Without it, imports still work.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::imported::Imported;
use super::part::Version;
use crate::calendar::Pick;
use crate::syntax::{Record, Value, key, parse_literal};
use crate::time::Instant;

const HEADING: &str = "sundial-tui imports 1";

/// The fields that only make sense together, and so change together.
pub(super) const TIMING: [&str; 8] =
    [key::DATE, key::START, key::DURATION, key::END, key::DUE, key::TZ, key::RECURS, key::BEGINS];

/// FNV-1a. Unlike the standard hasher's, its results are the same in every release.
pub(super) fn digest(text: &str) -> u64 {
    text.bytes()
        .fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
}

/// A piece of an entry that is updated as a whole.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Aspect {
    Timing,
    Field(String),
    Occurrence(Pick),
}

/// A digest of each aspect.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Snapshot {
    pub(super) version: Version,
    pub(super) aspects: FxHashMap<Aspect, u64>,
}

impl Snapshot {
    pub(super) fn of(imported: &Imported) -> Self {
        let mut timing = Record {
            fields: imported
                .fields
                .fields
                .iter()
                .filter(|field| TIMING.contains(&field.key.as_str()))
                .cloned()
                .collect(),
        };
        timing.sort_by_keys(&TIMING);
        let others = imported.fields.fields.iter().filter(|field| !TIMING.contains(&field.key.as_str()));
        let fields =
            others.map(|field| (Aspect::Field(field.key.to_string()), digest(&field.value().to_string())));
        let occurrences = imported
            .overrides
            .iter()
            .map(|(pick, patch)| (Aspect::Occurrence(*pick), digest(&patch.to_string())));
        Self {
            version: imported.version,
            aspects: fields
                .chain(occurrences)
                .chain([(Aspect::Timing, digest(&timing.to_string()))])
                .collect(),
        }
    }

    fn parse(line: &str) -> Option<Self> {
        let mut words = line.split(' ');
        let version = Version {
            sequence: words.next()?.parse().ok()?,
            stamp: words.next()?.parse().ok().map(Instant::from_unix),
        };
        let aspect = |word: &str| {
            let (name, digest) = word.split_once('=')?;
            let occurrence = parse_literal(name).as_ref().and_then(Pick::of).map(Aspect::Occurrence);
            let aspect = occurrence
                .unwrap_or_else(|| if name == "*" { Aspect::Timing } else { Aspect::Field(name.to_owned()) });
            Some((aspect, u64::from_str_radix(digest, 16).ok()?))
        };
        Some(Self { version, aspects: words.map(aspect).collect::<Option<_>>()? })
    }

    fn spell(&self) -> String {
        let mut line = format!(
            "{} {}",
            self.version.sequence,
            self.version.stamp.map_or_else(|| "-".to_owned(), |stamp| stamp.unix().to_string())
        );
        for (aspect, digest) in &self.aspects {
            // Writing to a string cannot fail.
            let _ = match aspect {
                Aspect::Timing => write!(line, " *={digest:x}"),
                Aspect::Field(name) => write!(line, " {name}={digest:x}"),
                Aspect::Occurrence(pick) => write!(line, " {}={digest:x}", Value::from(*pick)),
            };
        }
        line
    }
}

/// One line for each origin, kept as text until it is needed.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Ledger(std::collections::BTreeMap<u64, String>);

impl Ledger {
    /// What cannot be read is forgotten.
    pub(crate) fn parse(text: &str) -> Self {
        let lines =
            text.strip_prefix(HEADING).unwrap_or_default().lines().filter_map(|line| line.split_once(' '));
        Self(
            lines
                .filter_map(|(origin, rest)| Some((u64::from_str_radix(origin, 16).ok()?, rest.to_owned())))
                .collect(),
        )
    }

    pub(crate) fn spell(&self) -> String {
        std::iter::once(format!("{HEADING}\n"))
            .chain(self.0.iter().map(|(origin, line)| format!("{origin:x} {line}\n")))
            .collect()
    }

    pub(super) fn get(&self, origin: &str) -> Option<Snapshot> {
        Snapshot::parse(self.0.get(&digest(origin))?)
    }

    pub(super) fn set(&mut self, origin: &str, snapshot: &Snapshot) {
        self.0.insert(digest(origin), snapshot.spell());
    }
}
