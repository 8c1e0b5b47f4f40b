//! The steps of linking, and their result.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::duplicates::number_duplicates;
use super::names::NameTable;
use super::overrides::{OverrideTable, PreviousOverrides};
use crate::calendar::DeclarationIndex;
use crate::calendar::compiled_file::CompiledFile;
use crate::diagnostic::Problem;

/// How the declarations of all files relate to each other.
#[derive(Debug)]
pub(in crate::calendar) struct Links {
    pub(in crate::calendar) names: NameTable,
    /// The duplicate number of each unnamed entry for which it is not 1.
    pub(in crate::calendar) duplicate_numbers: FxHashMap<DeclarationIndex, usize>,
    pub(in crate::calendar) overrides: OverrideTable,
    pub(in crate::calendar) problems: Vec<Problem>,
}

impl Links {
    pub(in crate::calendar) fn new(
        files: &[Arc<CompiledFile>],
        previous: Option<PreviousOverrides<'_>>,
    ) -> Self {
        let mut problems = Vec::new();
        let names = NameTable::new(files, &mut problems);
        let duplicate_numbers = number_duplicates(files, &names, &mut problems);
        let overrides = OverrideTable::new(files, &names, previous, &mut problems);
        Self { names, duplicate_numbers, overrides, problems }
    }
}
