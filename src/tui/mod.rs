use crate::workspace::*;
pub(crate) struct Keymap;
impl Keymap { pub(crate) fn new(_: &Config) -> Result<Self, crate::diagnostic::Problem> { Ok(Self) } }
pub(crate) fn confirm(_: &str) -> std::io::Result<bool> { Ok(true) }
pub(crate) fn run(_: Workspace, _: Settings, _: Keymap, _: bool) -> std::io::Result<()> { Ok(()) }
