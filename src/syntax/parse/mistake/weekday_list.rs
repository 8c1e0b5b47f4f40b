//! `every weekday` and `every Monday, Thursday`, which only the full form of a declaration can say.
//! Enter at [`recover_weekday_list`].

use chrono::Weekday;
use winnow::Parser;
use winnow::ascii::{Caseless, alpha1, space0, space1};
use winnow::combinator::{alt, opt, preceded, separated};
use winnow::token::one_of;

use crate::diagnostic::{Diagnostic, DiagnosticKind, Fix, Span};
use crate::syntax::lexical::ParseResult;
use crate::syntax::parse::input::{Input, InputExt};
use crate::syntax::{Declaration, FieldText, Record, Value, key};
use crate::time::{WEEK, days_between, weekday_name};

/// Reports and consumes several weekdays, if they are next. Returns the fields of `recurs` that they stand for.
/// `start` is the offset of `every`.
pub(crate) fn recover_weekday_list(
    input: &mut Input<'_>,
    start: usize,
) -> Option<Vec<(&'static str, Value)>> {
    let (days, typed) = weekday_list.with_taken().parse_next(&mut input.rest()).ok()?;
    if days.len() < 2 {
        return None;
    }
    let days = Value::list(days);
    let span = Span::new(start, input.offset() + typed.len());
    let problem =
        Diagnostic::error(DiagnosticKind::InvalidRule, span, "the short form takes only one weekday");
    input.report(problem.help(format!("use the full form, with `recurs: {{ freq: weekly, day: {days} }}`")));
    input.advance(typed.len());
    Some(vec![(key::FREQ, Value::ident("weekly")), (key::DAY, days)])
}

/// If the declaration's only problem is such a list, gives that a fix which moves the head into the block.
pub(crate) fn add_full_form_fix(declaration: &Declaration, source: &str, problems: &mut [Diagnostic]) {
    let is_inside = |problem: &&mut Diagnostic| problem.span.start() < declaration.span.end();
    let mut inside = problems.iter_mut().filter(is_inside);
    let (Some(problem), None) = (inside.next(), inside.next()) else { return };
    let head_end = declaration.block.map_or(declaration.span.end(), |block| block.start() + "{".len());
    let span = Span::new(declaration.span.start(), head_end);
    // A head over several lines may hold comments.
    if problem.kind != DiagnosticKind::InvalidRule || span.text(source).contains('\n') {
        return;
    }
    let mut head = Record { fields: declaration.head().to_vec() };
    head.sort_by_keys(&key::OF_ENTRY);
    let fields: Vec<String> =
        head.fields.iter().map(|field| FieldText(&field.key, field).to_string()).collect();
    let ending = match declaration.block {
        None => " }",
        Some(_) if declaration.body().is_empty() => "",
        Some(_) => ",",
    };
    let text = format!("{} {{ {}{ending}", declaration.keyword.as_str(), fields.join(", "));
    problem.fix = Some(Box::new(Fix { span, text, further: Vec::new() }));
}

fn weekday_list(input: &mut &str) -> ParseResult<Vec<Weekday>> {
    let and = (opt(','), space1, alt((Caseless("and"), "&")), space1).void();
    let mark = (space0, one_of([',', '/', '+']), space0).void();
    let groups: Vec<Vec<Weekday>> =
        separated(1..=7, weekday_group, alt((and, mark, space1.void()))).parse_next(input)?;
    Ok(WEEK.into_iter().filter(|day| groups.iter().flatten().any(|listed| listed == day)).collect())
}

/// `weekday`, `weekend`, `Mon-Fri`, or one day.
fn weekday_group(input: &mut &str) -> ParseResult<Vec<Weekday>> {
    let named = alpha1.verify_map(|word: &str| match word.to_lowercase().trim_end_matches('s') {
        "weekday" | "workday" => Some(days_between(Weekday::Mon, Weekday::Fri)),
        "weekend" => Some(days_between(Weekday::Sat, Weekday::Sun)),
        _ => None,
    });
    let range = (weekday, opt(preceded(alt(("-", "–", " to ")), weekday)))
        .map(|(first, last)| days_between(first, last.unwrap_or(first)));
    alt((named, range)).parse_next(input)
}

/// A name, or three or more of its first letters.
fn weekday(input: &mut &str) -> ParseResult<Weekday> {
    let named = |word: &str| {
        let word = word.to_lowercase().replace("days", "day");
        WEEK.into_iter().find(|&day| word.len() >= 3 && weekday_name(day).to_lowercase().starts_with(&word))
    };
    alpha1.verify_map(named).parse_next(input)
}
