//! The command table agrees with docs/keys.md and with the keymap.

use crate::tui::Keymap;
use crate::tui::command::{COMMANDS, CommandGroup};
use crate::tui::key::Key;
use crate::workspace::Config;

#[test]
fn the_key_reference_is_the_command_table() {
    let keymap = Keymap::new(&Config::default()).unwrap();
    let table = |group: CommandGroup| {
        let rows = COMMANDS.iter().filter(|info| info.group == group).map(|info| {
            format!(
                "| `{}` | {} | `{}` |\n",
                keymap.keys(info.command).collect::<Vec<_>>().join("`, `"),
                info.help,
                info.name
            )
        });
        format!(
            "## {}\n\n| Keys | Action | Name |\n|---|---|---|\n{}",
            group.title(),
            rows.collect::<String>()
        )
    };
    let tables = CommandGroup::ALL.map(table).join("\n");
    assert!(
        include_str!("../../../docs/keys.md").replace("\r\n", "\n").contains(&tables),
        "docs/keys.md should have:\n{tables}"
    );
}

#[test]
fn every_default_key_runs_its_own_command() {
    let keymap = Keymap::new(&Config::default()).unwrap();
    for (info, key) in
        COMMANDS.iter().flat_map(|info| info.default_keys.split(' ').map(move |key| (info, key)))
    {
        assert_eq!(Key::parse(key).and_then(|key| keymap.command(key)), Some(info.command), "{key}");
    }
}
