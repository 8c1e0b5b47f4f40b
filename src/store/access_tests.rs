//! Who may read a file after it is rewritten or created.

use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::path::Path;

use uuid::Uuid;

use super::file_names::JOURNAL;
use super::{Store, atomic, create, vdir};
use crate::diagnostic::FileName;
use crate::edit::Draft;
use crate::testing::{directory_of, zurich};

const ACL: &str = "system.posix_acl_access";
const DEFAULT_ACL: &str = "system.posix_acl_default";

/// The owner and user 4321 may read and write. The group and others may do nothing.
fn shared_with_one_user() -> Vec<u8> {
    let entries: [(u16, u16, u32); 5] = [(1, 6, !0), (2, 6, 4321), (4, 0, !0), (16, 6, !0), (32, 0, !0)];
    let mut bytes = 2u32.to_le_bytes().to_vec();
    for (tag, rights, id) in entries {
        bytes.extend([&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat());
    }
    bytes
}

/// Says so if this machine cannot set a test up. `eprintln!` would be hidden for a test that passes.
fn is_set_up(what: &str, result: io::Result<()>) -> bool {
    if let Err(cause) = &result {
        writeln!(io::stderr(), "skipped: keeping {what} is not tested, since it cannot be set here: {cause}")
            .unwrap();
    }
    result.is_ok()
}

fn set(path: &Path, name: &str, value: &[u8]) -> bool {
    is_set_up(name, xattr::set(path, name, value))
}

fn mode_of(path: &Path) -> u32 {
    fs::metadata(path).unwrap().permissions().mode() & 0o777
}

fn set_mode(path: &Path, mode: u32) {
    fs::set_permissions(path, fs::Permissions::from_mode(mode)).unwrap();
}

/// Adds an entry to `a.cal` and one to `new.cal`, and returns the mode that the journal had.
fn add_to_two_files(directory: &Path) -> Option<u32> {
    let mut journal_mode = None;
    let mut look = || {
        if directory.join(JOURNAL).exists() {
            journal_mode = Some(mode_of(&directory.join(JOURNAL)));
        }
        Ok(())
    };
    let plan = |calendar: &_| {
        let mut draft = Draft::new(calendar);
        for name in ["a.cal", "new.cal"] {
            draft.append(&FileName::of(Path::new(name)), &format!("todo \"{name}\""));
        }
        draft.finish()
    };
    Store::open(directory).unwrap().commit_with_checkpoint(plan, &mut look).unwrap();
    journal_mode
}

#[test]
fn a_rewrite_keeps_the_acl_and_attributes_and_a_new_file_gets_the_acl_alone() {
    let directory = directory_of(&[("a.cal", "")]);
    let [header, old, new] = ["calendar.cal", "a.cal", "new.cal"].map(|name| directory.path().join(name));
    let acl = shared_with_one_user();
    if !(set(&header, ACL, &acl) && set(&old, ACL, &acl) && set(&old, "user.label", b"red")) {
        return;
    }
    add_to_two_files(directory.path());
    for (path, label) in [(&old, Some(b"red".to_vec())), (&new, None)] {
        assert_eq!(xattr::get(path, ACL).unwrap().as_ref(), Some(&acl));
        assert_eq!(xattr::get(path, "user.label").unwrap(), label);
    }
}

#[test]
fn a_rewrite_takes_no_acl_from_the_folder() {
    let directory = directory_of(&[("a.cal", "")]);
    let file = directory.path().join("a.cal");
    set_mode(&file, 0o640);
    if !set(directory.path(), DEFAULT_ACL, &shared_with_one_user()) {
        return;
    }
    atomic::write(&file, b"new").unwrap();
    assert_eq!((xattr::get(&file, ACL).unwrap_or_default(), mode_of(&file)), (None, 0o640));
}

/// Root can give a file to anyone. Others can give it to another of their groups.
#[test]
fn a_rewrite_keeps_the_owner_and_group_and_a_new_file_gets_them() {
    let directory = directory_of(&[("a.cal", "")]);
    let [header, old, new] = ["calendar.cal", "a.cal", "new.cal"].map(|name| directory.path().join(name));
    let ids_of = |path: &Path| fs::metadata(path).map(|metadata| (metadata.uid(), metadata.gid())).unwrap();
    let (mut owner, usual_group) = ids_of(&old);
    if is_set_up("another owner", chown(&old, Some(4321), None)) {
        owner = 4321;
    }
    let mut groups = rustix::process::getgroups().unwrap().into_iter().map(|group| group.as_raw());
    let group = groups.find(|&group| group != usual_group).unwrap_or(8765);
    let give = |path: &Path| chown(path, Some(owner), Some(group));
    if !is_set_up("another group", give(&header).and_then(|()| give(&old))) {
        return;
    }
    add_to_two_files(directory.path());
    assert_eq!([ids_of(&old), ids_of(&new)], [(owner, group); 2]);
}

#[test]
fn a_new_file_and_the_journal_allow_only_what_all_neighbours_allow() {
    for (header, entries, expected) in [(0o644, 0o600, 0o600), (0o640, 0o755, 0o640), (0o660, 0o660, 0o660)] {
        let directory = directory_of(&[("a.cal", "")]);
        set_mode(&directory.path().join("calendar.cal"), header);
        set_mode(&directory.path().join("a.cal"), entries);
        assert_eq!(add_to_two_files(directory.path()), Some(expected));
        assert_eq!(mode_of(&directory.path().join("new.cal")), expected);
        assert_eq!(mode_of(&directory.path().join("a.cal")), entries);
    }
}

#[test]
fn a_header_is_as_private_as_the_files_that_it_joins() {
    let directory = tempfile::tempdir().unwrap();
    fs::write(directory.path().join("a.cal"), "").unwrap();
    set_mode(&directory.path().join("a.cal"), 0o600);
    assert_eq!(mode_of(&create(directory.path(), None, zurich()).unwrap()), 0o600);
}

#[test]
fn a_new_file_in_a_vdir_is_as_private_as_the_others() {
    let directory = tempfile::tempdir().unwrap();
    let [old, new] = [1, 2].map(Uuid::from_u128);
    let file_of = |uid| directory.path().join(format!("{uid}.ics"));
    let export = |uids: &[Uuid]| {
        vdir::write(directory.path(), Uuid::nil(), uids.iter().map(|&uid| (uid, String::new()))).unwrap()
    };
    export(&[old]);
    set_mode(&file_of(old), 0o600);
    export(&[old, new]);
    assert_eq!(mode_of(&file_of(new)), 0o600);
}
