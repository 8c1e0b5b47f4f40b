//! The output that frames are drawn to. It sends each frame in one write, and rewrites its colour codes into
//! those that every colour terminal knows.

use std::io::{self, Write};

/// Starts the escape sequence that sets the foreground to one of 256 colours. The colour's index follows.
const INDEXED_FOREGROUND: &str = "\x1b[38;5;";

/// Collects all that is written, and passes it to `out` when it is flushed.
pub(super) struct ScreenWriter<W> {
    out: W,
    frame: Vec<u8>,
}

impl<W> ScreenWriter<W> {
    pub(super) fn new(out: W) -> Self {
        Self { out, frame: Vec::new() }
    }
}

impl<W: Write> Write for ScreenWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.frame.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        let frame = std::mem::take(&mut self.frame);
        self.out.write_all(with_basic_colour_codes(&String::from_utf8_lossy(&frame)).as_bytes())?;
        self.out.flush()
    }
}

/// crossterm writes even the sixteen basic colours as `38;5;n`, which needs a 256-colour terminal. This
/// replaces them with the codes 30 to 37, and 90 to 97 for the bright ones.
fn with_basic_colour_codes(frame: &str) -> String {
    let mut pieces = frame.split(INDEXED_FOREGROUND);
    let mut rewritten = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (index, rest) = piece.split_at(piece.bytes().take_while(u8::is_ascii_digit).count());
        let code = match index.parse::<u8>() {
            Ok(index @ 0..8) => (30 + index).to_string(),
            Ok(index @ 8..16) => (90 + (index - 8)).to_string(),
            _ => format!("38;5;{index}"),
        };
        rewritten.extend(["\x1b[", &code, rest]);
    }
    rewritten
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn basic_colours_get_their_basic_codes() {
        let mut writer = ScreenWriter::new(Vec::new());
        write!(writer, "a\x1b[38;5;6;49mb\x1b[38;5;8mc\x1b[38;5;200m38;5;1")
            .and_then(|()| writer.flush())
            .unwrap();
        assert_eq!(writer.out, b"a\x1b[36;49mb\x1b[90mc\x1b[38;5;200m38;5;1");
    }
}
