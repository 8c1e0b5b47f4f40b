//! Who may use a file, and its other attributes, which must outlast the rename that rewrites it.
//! Enter at [`Access::of`] for a file that exists, and at [`Access::of_neighbours`] for a new one.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File, Metadata, OpenOptions, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use xattr::FileExt;

use super::file_names::is_calendar_file;

/// The extended attribute in which Linux keeps an access control list. Where there is one, the group's bits of
/// the mode limit its entries, and say nothing of what the group may do.
const ACL: &str = "system.posix_acl_access";
/// These vouch for the old contents.
const SIGNATURES: [&str; 2] = ["security.ima", "security.evm"];
const OWNER_ONLY: u32 = 0o600;
const READ_AND_WRITE: u32 = 0o666;
const GROUP: u32 = 0o070;
const OTHERS: u32 = 0o007;

pub(super) struct Access {
    owner: u32,
    group: u32,
    mode: u32,
    attributes: BTreeMap<OsString, Vec<u8>>,
}

impl Access {
    pub(super) fn of(path: &Path, metadata: &Metadata) -> Self {
        // Listing fails on a file system that has no attributes.
        let names = xattr::list_deref(path).into_iter().flatten();
        let names = names.filter(|name| !SIGNATURES.iter().any(|signature| name == signature));
        let attributes = names.filter_map(|name| Some((name.clone(), xattr::get_deref(path, name).ok()??)));
        Self {
            owner: metadata.uid(),
            group: metadata.gid(),
            mode: metadata.mode(),
            attributes: attributes.collect(),
        }
    }

    /// What all `.cal` files of the directory allow, because a new file may take text from any of them.
    /// `None` if there are none.
    pub(super) fn of_neighbours(directory: &Path) -> Option<Self> {
        let paths = fs::read_dir(directory).ok()?.flatten().map(|entry| entry.path());
        Self::common_to(paths.filter(|path| path.file_name().is_some_and(is_calendar_file)), directory)
    }

    /// What all of these files of the directory allow.
    pub(super) fn common_to(paths: impl Iterator<Item = PathBuf>, directory: &Path) -> Option<Self> {
        let neighbours = paths.filter_map(|path| {
            let metadata = fs::metadata(&path).ok().filter(Metadata::is_file)?;
            Some(Self::of(&path, &metadata))
        });
        let folder_owner = fs::metadata(directory).ok()?.uid();
        let mut common = neighbours.reduce(|one, other| one.in_common_with(&other, folder_owner))?;
        common.attributes.retain(|name, _| name == ACL);
        common.mode = common.mode & READ_AND_WRITE | OWNER_ONLY;
        Some(common)
    }

    fn in_common_with(mut self, other: &Self, folder_owner: u32) -> Self {
        self.mode &= other.mode;
        if self.owner != other.owner {
            self.owner = folder_owner;
        }
        if self.acl() != other.acl() || (self.acl().is_none() && self.group != other.group) {
            self.attributes.clear();
            self.mode = without_group_privileges(self.mode);
        }
        self
    }

    fn acl(&self) -> Option<&Vec<u8>> {
        self.attributes.get(OsStr::new(ACL))
    }

    /// Whoever opens a file may go on reading it, so it stays closed to others until [`Self::give_to`].
    pub(super) fn withhold(options: &mut OpenOptions) {
        options.mode(OWNER_ONLY);
    }

    pub(super) fn give_to(&self, file: &File) -> io::Result<()> {
        // Only root can change a file's owner. Anyone else keeps at least the group, if they belong to it.
        let _ = fchown(file, Some(self.owner), Some(self.group))
            .or_else(|_| fchown(file, None, Some(self.group)));
        if self.acl().is_none() {
            // The directory may have passed one on. This fails if it has not.
            let _ = file.remove_xattr(ACL);
        }
        for (name, value) in &self.attributes {
            // Others, such as a security label, are the system's to allow.
            let is_the_users = name == ACL || name.as_encoded_bytes().starts_with(b"user.");
            if let Err(cause) = file.set_xattr(name, value)
                && is_the_users
            {
                return Err(io::Error::other(format!(
                    "its attribute {} cannot be kept: {cause}",
                    name.display()
                )));
            }
        }
        let is_other_group = file.metadata()?.gid() != self.group && self.acl().is_none();
        let mode = if is_other_group { without_group_privileges(self.mode) } else { self.mode };
        match file.set_permissions(Permissions::from_mode(mode)) {
            // FAT and some network file systems give all files one mode, and refuse any other.
            Err(error)
                if matches!(error.kind(), io::ErrorKind::PermissionDenied | io::ErrorKind::Unsupported) =>
            {
                Ok(())
            }
            result => result,
        }
    }
}

/// Leaves the group only what everyone may do.
fn without_group_privileges(mode: u32) -> u32 {
    mode & (!GROUP | (mode & OTHERS) << 3)
}
