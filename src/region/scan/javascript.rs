//! JavaScript and TypeScript, with templates, regular expressions and JSX.

use super::common::{SHEBANG, SHORT_QUOTES, SLASHES, dollar_braces, expects_value, short_regex};
use super::scanner::{ESCAPED, Form, Forms, RAW, Scanner, custom, is_word, quoted, starts_name};
use crate::region::Region;

const BEFORE_VALUES: &str =
    "return typeof instanceof in of new delete void throw case do else yield await default";

const OWN: &[Form] = &[quoted("`", ESCAPED.with(dollar_braces)), custom("/", short_regex).when(starts_regex)];

pub const PLAIN: Forms = &[SHEBANG, SLASHES, SHORT_QUOTES, OWN];
pub const WITH_JSX: Forms = &[SHEBANG, SLASHES, SHORT_QUOTES, OWN, &[custom("<", jsx)]];

fn starts_regex(scanner: &Scanner) -> bool {
    // A statement may start with one, as in `if (a) /b/.test(c)`. A division is spaced alike on both sides.
    let starts_statement = matches!(scanner.code_before().last(), Some(b')' | b'}'))
        && scanner.is_after_space()
        && !b" =\n".contains(&scanner.peek(1));
    starts_statement || expects_value(scanner, BEFORE_VALUES)
}

/// What turns out to be no element, such as the type parameter in `<T>(a: T) => a`, is read again as code.
fn jsx(scanner: &mut Scanner) -> bool {
    let (start, was_unclosed) = (scanner.at, scanner.marks.is_unclosed);
    let is_tag = starts_name(&scanner.rest()[1..]) || scanner.peek(1) == b'>';
    if !is_tag
        || scanner.previous() == b'<'
        || scanner.search_budget == 0
        || !expects_value(scanner, BEFORE_VALUES)
    {
        return false;
    }
    let is_element = scanner.nested(element);
    if !is_element {
        scanner.retreat(start);
        scanner.marks.is_unclosed = was_unclosed;
    }
    is_element
}

fn element(scanner: &mut Scanner) -> bool {
    scanner.advance(1);
    let mut type_arguments = 0;
    while !scanner.sees(">") || type_arguments > 0 {
        match scanner.peek(0) {
            _ if scanner.rest().is_empty() => return false,
            b'/' if scanner.peek(1) == b'>' => return scanner.take(2, Region::Code),
            b'/' if scanner.peek(1) == b'/' => scanner.take(scanner.rest_of_line().len(), Region::Comment),
            b'/' if scanner.peek(1) == b'*' => scanner.comment(2, "*/", None),
            b'{' => scanner.interpolation("{"),
            quote @ (b'"' | b'\'') => scanner.string(1, &[quote], RAW),
            bracket @ (b'<' | b'>') => {
                type_arguments += if bracket == b'<' { 1 } else { -1 };
                scanner.take(1, Region::Code)
            }
            byte if is_word(byte) || b" \t\r\n=-.:$".contains(&byte) || type_arguments > 0 => {
                scanner.take(1, Region::Code)
            }
            _ => return false,
        };
    }
    scanner.advance(1);
    children(scanner)
}

/// Text between tags is not quoted, so an apostrophe or a `//` in it starts nothing.
fn children(scanner: &mut Scanner) -> bool {
    loop {
        let is_read = match scanner.peek(0) {
            _ if scanner.rest().is_empty() => false,
            b'<' if scanner.peek(1) == b'/' => {
                let len = scanner.rest().iter().position(|&byte| byte == b'>');
                return len.is_some_and(|len| scanner.take(len + 1, Region::Code));
            }
            b'<' => scanner.nested(element),
            b'{' => scanner.interpolation("{"),
            b'}' => false,
            b'>' => scanner.previous() != b'=' && scanner.take(1, Region::Code),
            _ => scanner.take(1, Region::Code),
        };
        if !is_read {
            return false;
        }
    }
}
