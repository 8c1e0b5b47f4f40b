//! The terminal's own background and sixteen colours, with one accent. Nothing is told by colour alone.

use ratatui::style::{Color, Modifier, Style};

use crate::workspace::Colour;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Theme {
    is_coloured: bool,
}

impl Theme {
    pub(crate) const BOLD: Style = Style::new().add_modifier(Modifier::BOLD);
    pub(crate) const SELECTED: Style = Style::new().add_modifier(Modifier::REVERSED);

    pub(crate) fn new(is_coloured: bool) -> Self {
        Self { is_coloured }
    }

    fn tinted(self, color: Color) -> Style {
        if self.is_coloured { Style::new().fg(color) } else { Style::new() }
    }

    pub(crate) fn accent(self) -> Style {
        self.tinted(Color::Cyan).add_modifier(Modifier::BOLD)
    }

    pub(crate) fn dim(self) -> Style {
        if self.is_coloured { self.tinted(Color::DarkGray) } else { Style::new().add_modifier(Modifier::DIM) }
    }

    pub(crate) fn danger(self) -> Style {
        self.tinted(Color::Red)
    }

    /// Plain blue is unreadably dark in many dark themes, and bright blue is fine in light ones.
    pub(crate) fn colour(self, colour: Colour) -> Style {
        self.tinted(
            [Color::LightBlue, Color::Magenta, Color::Green, Color::Yellow, Color::Cyan, Color::Red]
                [colour as usize],
        )
    }
}
