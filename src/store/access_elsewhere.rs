//! Stands in for `access` on systems other than Unix, where a file takes its access from its folder.

use std::fs::{File, Metadata, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

pub(super) struct Access;

impl Access {
    pub(super) fn of(_: &Path, _: &Metadata) -> Self {
        Self
    }

    pub(super) fn of_neighbours(_: &Path) -> Option<Self> {
        None
    }

    pub(super) fn common_to(_: impl Iterator<Item = PathBuf>, _: &Path) -> Option<Self> {
        None
    }

    pub(super) fn withhold(_: &mut OpenOptions) {}

    pub(super) fn give_to(&self, _: &File) -> io::Result<()> {
        Ok(())
    }
}
