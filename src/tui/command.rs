//! The table of commands, from which the default keys, the hints, the help page and docs/keys.md all derive.
//!
//! To add a command, add a row to `commands!` below and an arm to `App::run`.

/// A heading of the help page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CommandGroup {
    Moving,
    Finding,
    Changing,
    Other,
}

impl CommandGroup {
    pub(super) const ALL: [Self; 4] = [Self::Moving, Self::Finding, Self::Changing, Self::Other];

    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Moving => "Moving around",
            Self::Finding => "Finding",
            Self::Changing => "Changing",
            Self::Other => "Everything else",
        }
    }
}

/// One row of the table.
pub(super) struct CommandInfo {
    pub(super) command: Command,
    pub(super) group: CommandGroup,
    /// Its name in the configuration.
    pub(super) name: &'static str,
    /// The names of its keys, separated by spaces.
    pub(super) default_keys: &'static str,
    /// Its label among the hints on the bottom line.
    pub(super) hint: &'static str,
    /// Its description on the help page.
    pub(super) help: &'static str,
}

/// Declares [`Command`] and [`COMMANDS`] in the same order, so that a command is an index into the table.
macro_rules! commands {
    ($($group:ident { $($command:ident $name:literal $keys:literal $hint:literal $help:literal;)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Command { $($($command,)*)* }

        pub(super) const COMMANDS: &[CommandInfo] = &[$($(
            CommandInfo { command: Command::$command, group: CommandGroup::$group, name: $name, default_keys: $keys, hint: $hint, help: $help },
        )*)*];
    };
}

// The columns are: variant, name in the configuration, default keys, hint, help.
commands! {
    Moving {
        Agenda "agenda" "1" "agenda" "the agenda";
        Week "week" "2" "week" "the week's time grid";
        Month "month" "3" "month" "the month";
        Todos "todos" "4" "todos" "the todos";
        NextView "next_view" "Tab" "view" "the next view";
        PreviousView "previous_view" "BackTab" "view" "the previous view";
        Down "down" "j Down" "down" "down an entry, or a week in the month";
        Up "up" "k Up" "up" "up an entry, or a week in the month";
        Left "left" "h Left" "left" "the day before";
        Right "right" "l Right" "right" "the day after";
        Next "next" "n" "next" "the next entry";
        Previous "previous" "p" "previous" "the previous entry";
        PageForward "page_forward" "] PgDn" "later" "a week or month on";
        PageBack "page_back" "[ PgUp" "earlier" "a week or month back";
        Today "today" "t" "today" "today";
        GoTo "go_to" "g" "go to" "go to a date, such as jun 3";
    }
    Finding {
        Open "open" "Enter" "details" "details, or into the selected day";
        Guests "guests" "w" "guests" "who is invited, and their answers";
        Bookkeeping "bookkeeping" "b" "bookkeeping" "details with what only programs need";
        OpenLink "open_link" "o" "join" "join the meeting, or open a link";
        Links "links" "O" "links" "choose among links and attachments";
        CopyLink "copy_link" "Y" "copy link" "copy the link";
        Search "search" "/" "search" "search as you type, over all time";
        Filter "filter" "f" "filter" "filter, such as tag == work";
        Calendars "calendars" "c" "calendars" "show or hide calendars";
    }
    Changing {
        Add "add" "a" "add" "add, such as Dentist fri 3pm 45m";
        Edit "edit" "e" "edit" "edit in a form";
        New "new" "A" "form" "add with the form";
        Move "move" "m" "move" "move, such as to fri 3pm or +1h";
        DayEarlier "day_earlier" "H" "nudge" "move a day earlier";
        DayLater "day_later" "L" "nudge" "move a day later";
        Earlier "earlier" "K" "nudge" "move 15 minutes earlier";
        Later "later" "J" "nudge" "move 15 minutes later";
        Copy "copy" "y" "copy" "copy to another time";
        Delete "delete" "d" "delete" "delete; cancel or restore an occurrence";
        Tick "tick" "Space" "tick" "tick a todo; cancel or restore an event";
        Reply "reply" "R" "answer" "answer an invitation";
        Undo "undo" "u" "undo" "undo";
        Redo "redo" "Ctrl-r" "redo" "redo";
        Editor "editor" "E" "editor" "open your editor at the entry's line";
    }
    Other {
        Export "export" "x" "export" "export to a file";
        Import "import" "i" "import" "import iCalendar";
        Sync "sync" "r" "sync" "sync now";
        SyncStatus "sync_status" "S" "sync status" "sync's conflicts, held writes and notes";
        Problems "problems" "!" "problems" "the problems in the files";
        Snooze "snooze" "s" "snooze" "snooze the ringing alarm";
        Back "back" "Esc" "back" "back; dismiss an alarm; clear the filter";
        Help "help" "?" "help" "this help";
        Redraw "redraw" "Ctrl-l" "redraw" "read the files and draw again";
        Suspend "suspend" "Ctrl-z" "suspend" "suspend to the shell";
        Quit "quit" "q Ctrl-c" "quit" "quit";
    }
}

impl Command {
    pub(super) fn info(self) -> &'static CommandInfo {
        &COMMANDS[self as usize]
    }
}
