//! Closing the brackets of a half-typed declaration, so that it compiles. Enter at [`closed`].

use crate::lsp::outline::{Outline, Role};
use crate::syntax::TokenKind;

/// The text, with the brackets that its first declaration lacks.
pub(super) fn closed(text: &str) -> String {
    let (mut repaired, mut copied) = (String::new(), 0);
    let mut closers = Vec::new();
    let mut outline = Outline::new(text);
    while let Some(part) = outline.next_in_first_declaration() {
        if part.role == Role::Comment {
            continue;
        }
        let is_key = part.kind == TokenKind::Word && text[part.span.end()..].starts_with([':', '.']);
        if is_key || part.kind == TokenKind::CloseBrace {
            repaired.extend(std::iter::from_fn(|| closers.pop_if(|closer| *closer == ']')));
        }
        match part.kind {
            TokenKind::OpenBrace => closers.push('}'),
            TokenKind::OpenBracket => closers.push(']'),
            TokenKind::CloseBrace | TokenKind::CloseBracket => drop(closers.pop()),
            _ => {}
        }
        repaired.push_str(&text[copied..part.span.end()]);
        copied = part.span.end();
    }
    repaired.extend(closers.into_iter().rev());
    repaired + &text[copied..]
}
