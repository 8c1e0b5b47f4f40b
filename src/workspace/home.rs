//! Expanding `~` in paths that no shell has seen, such as those in the configuration.

use std::path::{Path, PathBuf};

use directories::BaseDirs;

pub(crate) fn expand_home(path: &Path) -> PathBuf {
    if let Ok(rest) = path.strip_prefix("~")
        && let Some(base) = BaseDirs::new()
    {
        return base.home_dir().join(rest);
    }
    path.to_owned()
}
