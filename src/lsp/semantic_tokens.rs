//! Colouring. Enter at [`within`].

use lsp_types::{Position, SemanticToken, SemanticTokenTypes as Type, SemanticTokens, SemanticTokensLegend};

use super::document::Document;
use super::outline::{Outline, Part, Role};
use crate::diagnostic::Span;
use crate::syntax::TokenKind;

const TYPES: [Type; 8] = [
    Type::Keyword,
    Type::Property,
    Type::String,
    Type::Number,
    Type::EnumMember,
    Type::Function,
    Type::Comment,
    Type::Operator,
];

pub(super) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend { token_types: TYPES.map(String::from).into(), token_modifiers: Vec::new() }
}

pub(super) fn within(document: &Document<'_>, span: Span) -> SemanticTokens {
    let parts = Outline::new(document.text()).take_while(|part| part.span.start() < span.end());
    let mut data = Vec::new();
    let mut previous = Position::default();
    for part in parts.filter(|part| part.span.end() > span.start()) {
        let Some(wanted) = type_of(part) else { continue };
        let Some((token_type, _)) = (0..).zip(&TYPES).find(|(_, listed)| **listed == wanted) else {
            continue;
        };
        let range = document.positions.range(part.span);
        if range.start.line != range.end.line {
            continue;
        }
        let delta_line = range.start.line - previous.line;
        data.push(SemanticToken {
            delta_line,
            delta_start: range.start.character - if delta_line == 0 { previous.character } else { 0 },
            length: range.end.character - range.start.character,
            token_type,
            token_modifiers_bitset: 0,
        });
        previous = range.start;
    }
    SemanticTokens { result_id: None, data }
}

fn type_of(part: Part<'_>) -> Option<Type> {
    let is_numeric = part.text.starts_with(|c: char| c.is_ascii_digit() || c == '-');
    Some(match (part.role, part.kind) {
        (_, TokenKind::ConflictMarker | TokenKind::Exclamation | TokenKind::Equals) => Type::Operator,
        (Role::Stray | Role::Punctuation, _) => return None,
        (Role::Comment, _) => Type::Comment,
        (Role::Keyword, _) => Type::Keyword,
        (Role::Key, _) => Type::Property,
        (_, TokenKind::String) => Type::String,
        // Most themes leave a variable as plain text, and colour a function.
        (_, TokenKind::Name) => Type::Function,
        _ if is_numeric => Type::Number,
        _ if matches!(part.text, "every" | "true" | "false" | "undefined") => Type::Keyword,
        _ => Type::EnumMember,
    })
}
