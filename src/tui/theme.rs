//! The styles of the interface.
//!
//! They use the terminal's own background and its sixteen colours, so they suit both light and dark
//! terminals. Colour can be turned off, so it must never be the only thing that carries a meaning.

use ratatui::style::{Color, Modifier, Style};

use crate::workspace::Colour;

#[derive(Clone, Copy, Debug)]
pub(super) struct Theme {
    is_coloured: bool,
}

impl Theme {
    pub(super) const PLAIN: Style = Style::new();
    pub(super) const BOLD: Style = Style::new().add_modifier(Modifier::BOLD);
    pub(super) const SELECTED: Style = Style::new().add_modifier(Modifier::REVERSED);

    pub(super) fn new(is_coloured: bool) -> Self {
        Self { is_coloured }
    }

    fn foreground(self, color: Color) -> Style {
        if self.is_coloured { Style::new().fg(color) } else { Self::PLAIN }
    }

    /// For keys, the labels of prompts, and the present.
    pub(super) fn accent(self) -> Style {
        self.foreground(Color::Cyan).add_modifier(Modifier::BOLD)
    }

    /// For today's date in a grid of days.
    pub(super) fn today(self) -> Style {
        self.accent().add_modifier(Modifier::UNDERLINED)
    }

    pub(super) fn dim(self) -> Style {
        if self.is_coloured {
            self.foreground(Color::DarkGray)
        } else {
            Style::new().add_modifier(Modifier::DIM)
        }
    }

    pub(super) fn link(self) -> Style {
        self.foreground(Color::Cyan)
    }

    /// For errors, ringing alarms and overdue todos.
    pub(super) fn danger(self) -> Style {
        self.foreground(Color::Red)
    }

    pub(super) fn bold_danger(self) -> Style {
        self.danger().patch(Self::BOLD)
    }

    /// For the colour of a calendar or an entry.
    pub(super) fn colour(self, colour: Colour) -> Style {
        self.foreground(match colour {
            // Plain blue is unreadable in many dark terminals, and bright blue is fine in light ones.
            Colour::Blue => Color::LightBlue,
            Colour::Magenta => Color::Magenta,
            Colour::Green => Color::Green,
            Colour::Yellow => Color::Yellow,
            Colour::Cyan => Color::Cyan,
            Colour::Red => Color::Red,
        })
    }
}
