use std::io::{self, Write};

/// Sends each frame in one write, with colours in the codes that every colour terminal knows.
///
/// crossterm spells even the sixteen basic colours as `38;5;n`, which needs a 256-colour terminal.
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
        let frame = String::from_utf8_lossy(&frame);
        let mut pieces = frame.split("\x1b[38;5;");
        let mut plain = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (index, rest) = piece.split_at(piece.bytes().take_while(u8::is_ascii_digit).count());
            let code = match index.parse::<u8>() {
                Ok(index @ 0..8) => (30 + index).to_string(),
                Ok(index @ 8..16) => (82 + index).to_string(),
                _ => format!("38;5;{index}"),
            };
            plain.extend(["\x1b[", &code, rest]);
        }
        self.out.write_all(plain.as_bytes()).and_then(|()| self.out.flush())
    }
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
