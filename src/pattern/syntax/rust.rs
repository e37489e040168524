//! Patterns in the syntax of the `regex` crate, held to lines.

use regex_syntax::ast::{self, Ast};
use regex_syntax::hir::{Class, Hir, HirKind, translate::TranslatorBuilder};

use crate::error::{Error, Result, shown};
use crate::limit;

fn text_of(source: &[u8]) -> Result<&str> {
    std::str::from_utf8(source)
        .map_err(|error| Error::syntax("pattern", source, error.valid_up_to(), "a byte that is not UTF-8"))
}

fn read(source: &[u8]) -> Result<Ast> {
    // A group, its sequence and a repeat of it are a level each.
    let mut parser = ast::parse::ParserBuilder::new().nest_limit(3 * limit::NESTING.most as u32).build();
    parser.parse(text_of(source)?).map_err(|error| match error.kind() {
        ast::ErrorKind::NestLimitExceeded(_) => limit::NESTING.refusal(),
        kind => Error::syntax("pattern", source, error.span().start.offset, kind.to_string()),
    })
}

/// `ignores_case` is told whether the pattern spells out a capital letter.
pub fn parse(source: &[u8], ignores_case: impl FnOnce(bool) -> bool) -> Result<Hir> {
    let mut tree = read(source)?;
    let mut has_capital = false;
    each_node(&mut tree, &mut false, &mut |node, is_dot_all| {
        match node {
            Ast::Literal(literal) => has_capital |= literal.c.is_uppercase(),
            Ast::ClassBracketed(class) => has_capital |= lists(&class.kind, &char::is_uppercase),
            _ => {}
        }
        if !is_dot_all {
            keep_to_line(node);
        }
    });
    let mut builder = TranslatorBuilder::new();
    builder.multi_line(true).utf8(false).case_insensitive(ignores_case(has_capital));
    builder.build().translate(text_of(source)?, &tree).map_err(|error| {
        Error::syntax(
            "pattern",
            source,
            error.span().start.offset,
            shown(error.kind().to_string().as_bytes()),
        )
    })
}

/// `visit` is told whether the flag `s` is on there. A flag holds to the end of its group.
fn each_node(node: &mut Ast, is_dot_all: &mut bool, visit: &mut impl FnMut(&mut Ast, bool)) {
    let state = |flags: &ast::Flags| flags.flag_state(ast::Flag::DotMatchesNewLine);
    visit(node, *is_dot_all);
    match node {
        Ast::Flags(set) => *is_dot_all = state(&set.flags).unwrap_or(*is_dot_all),
        Ast::Repetition(repetition) => each_node(&mut repetition.ast, is_dot_all, visit),
        Ast::Group(group) => {
            let mut inside = group.flags().and_then(state).unwrap_or(*is_dot_all);
            each_node(&mut group.ast, &mut inside, visit)
        }
        Ast::Alternation(choice) => {
            choice.asts.iter_mut().for_each(|node| each_node(node, is_dot_all, visit))
        }
        Ast::Concat(sequence) => sequence.asts.iter_mut().for_each(|node| each_node(node, is_dot_all, visit)),
        _ => {}
    }
}

/// The most line breaks that a match holds, or `None` if there is no bound.
pub fn most_breaks(hir: &Hir) -> Option<usize> {
    match hir.kind() {
        HirKind::Literal(literal) => Some(crate::text::count_breaks(&literal.0)),
        HirKind::Class(Class::Unicode(set)) => Some(crate::text::class::contains(set, '\n').into()),
        HirKind::Class(Class::Bytes(set)) => {
            Some(set.iter().any(|range| (range.start()..=range.end()).contains(&b'\n')).into())
        }
        HirKind::Repetition(repetition) => match most_breaks(&repetition.sub)? {
            0 => Some(0),
            breaks => breaks.checked_mul(repetition.max? as usize),
        },
        HirKind::Alternation(subs) => subs.iter().try_fold(0, |most, sub| Some(most_breaks(sub)?.max(most))),
        kind => kind.subs().iter().try_fold(0, |sum: usize, sub| sum.checked_add(most_breaks(sub)?)),
    }
}

/// Whether a bracketed class spells out a character that passes `test`.
fn lists(set: &ast::ClassSet, test: &impl Fn(char) -> bool) -> bool {
    fn in_item(item: &ast::ClassSetItem, test: &impl Fn(char) -> bool) -> bool {
        match item {
            ast::ClassSetItem::Literal(literal) => test(literal.c),
            ast::ClassSetItem::Range(range) => test(range.start.c) || test(range.end.c),
            ast::ClassSetItem::Bracketed(class) => lists(&class.kind, test),
            ast::ClassSetItem::Union(union) => union.items.iter().any(|item| in_item(item, test)),
            _ => false,
        }
    }
    match set {
        ast::ClassSet::Item(item) => in_item(item, test),
        ast::ClassSet::BinaryOp(operation) => lists(&operation.lhs, test) || lists(&operation.rhs, test),
    }
}

/// Takes the line break out of a class that does not name it, such as `\s` or `[^,]`.
fn keep_to_line(node: &mut Ast) {
    let span = *node.span();
    let class = match node {
        Ast::ClassPerl(class) => ast::ClassSetItem::Perl((**class).clone()),
        Ast::ClassUnicode(class) => ast::ClassSetItem::Unicode((**class).clone()),
        Ast::ClassBracketed(class) if !lists(&class.kind, &|c| c == '\n') => {
            ast::ClassSetItem::Bracketed(class.clone())
        }
        _ => return,
    };
    let line_break =
        ast::ClassSetItem::Literal(ast::Literal { span, kind: ast::LiteralKind::Verbatim, c: '\n' });
    let kind = ast::ClassSet::BinaryOp(ast::ClassSetBinaryOp {
        span,
        kind: ast::ClassSetBinaryOpKind::Difference,
        lhs: Box::new(ast::ClassSet::Item(class)),
        rhs: Box::new(ast::ClassSet::Item(line_break)),
    });
    *node = Ast::class_bracketed(ast::ClassBracketed { span, negated: false, kind });
}
