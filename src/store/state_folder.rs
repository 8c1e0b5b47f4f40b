//! Making folders in the state directory. Whatever writes there first calls [`create_private_directory`].

use std::path::Path;
use std::{fs, io};

use super::error::StoreError;

/// Creates `directory`, which lies in `state_directory`. Both, and the folders between them, end up for their
/// owner only, even if they were there before, because they hold the text of events.
pub(crate) fn create_private_directory(state_directory: &Path, directory: &Path) -> Result<(), StoreError> {
    fs::create_dir_all(directory).map_err(StoreError::io("create", directory))?;
    for folder in directory.ancestors().take_while(|folder| folder.starts_with(state_directory)) {
        shut_others_out(folder).map_err(StoreError::io("protect", folder))?;
    }
    Ok(())
}

#[cfg(unix)]
fn shut_others_out(folder: &Path) -> io::Result<()> {
    use std::os::unix::fs::PermissionsExt;
    const GROUP_AND_OTHERS: u32 = 0o077;
    let mode = fs::metadata(folder)?.permissions().mode();
    if mode & GROUP_AND_OTHERS == 0 {
        return Ok(());
    }
    fs::set_permissions(folder, fs::Permissions::from_mode(mode & !GROUP_AND_OTHERS))
}

/// There the state directory lies in the user's profile, which is private already.
#[cfg(not(unix))]
fn shut_others_out(_: &Path) -> io::Result<()> {
    Ok(())
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    #[test]
    fn the_state_directory_and_all_below_it_become_private_and_nothing_above_it() {
        let home = tempfile::tempdir().unwrap();
        let state = home.path().join("state");
        fs::create_dir(&state).unwrap();
        for folder in [home.path(), &state] {
            fs::set_permissions(folder, fs::Permissions::from_mode(0o755)).unwrap();
        }
        create_private_directory(&state, &state.join("a/b")).unwrap();
        let modes = ["", "state", "state/a", "state/a/b"]
            .map(|name| fs::metadata(home.path().join(name)).unwrap().permissions().mode() & 0o777);
        assert_eq!(modes, [0o755, 0o700, 0o700, 0o700]);
    }
}
