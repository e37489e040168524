//! Reads a Vim pattern into a tree, or says why it is one for Neovim to match.

use bstr::ByteSlice;
use regex_syntax::hir::ClassUnicode;

use super::collection::{self, in_text};
use super::lex::Token::{End, Plain, Special};
use super::lex::{Lexer, Magic, character_code};
use super::tree::{Look, Node};
use crate::error::Error;
use crate::limit;
use crate::text::class::{Tables, is_combining, set_of, to_lower, to_upper};

/// The groups that stand for `\zs` and `\ze`, after the nine that users have.
pub const MATCH_START: usize = 10;
pub const MATCH_END: usize = 11;

#[derive(Debug)]
pub enum Stop {
    /// The pattern has something whose exact meaning only Neovim knows.
    Foreign(&'static str),
    Bad(String),
    Refused(Error),
}

fn bad<T>(problem: &str) -> Result<T, Stop> {
    Err(Stop::Bad(problem.into()))
}

pub struct Parser<'a> {
    lexer: Lexer<'a>,
    tables: &'a Tables,
    /// What `~` stands for.
    previous_replacement: Option<&'a [u8]>,
    pub ignore_case: bool,
    groups: usize,
    has_match_end: bool,
    /// Where the item that is being read starts.
    pub item_start: usize,
    /// `\c` gives true, else `\C` false. It applies to the whole pattern, so read that again.
    pub demanded_case: Option<bool>,
    /// Whether `:s` looks for another match at a line's end. A collection never makes it.
    pub is_multiline: bool,
    /// Letters that Neovim finds equal to one of the pattern's only in some places.
    pub doubtful: ClassUnicode,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a [u8], magic: Magic, settings: &'a super::Settings, ignore_case: bool) -> Self {
        Self {
            lexer: Lexer::new(source, magic),
            tables: &settings.tables,
            previous_replacement: settings.previous_replacement.as_ref().map(|text| text.as_slice()),
            ignore_case,
            groups: 0,
            has_match_end: false,
            item_start: 0,
            demanded_case: None,
            is_multiline: false,
            doubtful: ClassUnicode::empty(),
        }
    }

    pub fn parse(&mut self) -> Result<Node, Stop> {
        let node = self.choice(0)?;
        self.item_start = self.lexer.at;
        if self.lexer.peek() != End {
            return bad("unmatched closing parenthesis");
        }
        limit::EXPANDED.check(node.weight()).map_err(Stop::Refused)?;
        Ok(node)
    }

    fn choice(&mut self, depth: usize) -> Result<Node, Stop> {
        limit::NESTING.check(depth).map_err(Stop::Refused)?;
        let mut branches = vec![self.sequence(depth)?];
        while self.lexer.peek() == Special('|') {
            self.lexer.next();
            branches.push(self.sequence(depth)?);
        }
        // Neovim ranks an empty match at an anchor below a later branch that can be empty anywhere.
        let mut later =
            branches.iter().skip_while(|branch| !branch.may_be_empty() || branch.is_freely_empty());
        if later.any(Node::is_freely_empty) && !self.lexer.source.contains_str("%b") {
            return Err(Stop::Foreign("branches that may be empty"));
        }
        Ok(if branches.len() == 1 { branches.remove(0) } else { Node::Choice(branches) })
    }

    fn sequence(&mut self, depth: usize) -> Result<Node, Stop> {
        let mut nodes = Vec::new();
        loop {
            match self.lexer.peek() {
                End | Special('|' | ')') => return Ok(Node::Sequence(nodes)),
                Special('&') => return Err(Stop::Foreign("`\\&`")),
                Special('Z') => return Err(Stop::Foreign("`\\Z`")),
                Special(switch @ ('c' | 'C' | 'm' | 'M' | 'v' | 'V')) => {
                    self.lexer.next();
                    match Magic::switched_by(switch as u8) {
                        Some(magic) => self.lexer.magic = magic,
                        None => self.demanded_case = Some(switch == 'c' || self.demanded_case == Some(true)),
                    }
                }
                _ => {
                    let atom = self.atom(depth)?;
                    nodes.push(self.repeated(atom)?);
                }
            }
        }
    }

    fn repeated(&mut self, node: Node) -> Result<Node, Stop> {
        let Special(multi @ ('*' | '+' | '=' | '?' | '{' | '@')) = self.lexer.peek() else { return Ok(node) };
        self.item_start = self.lexer.at;
        self.lexer.next();
        let (min, max, greedy) = match multi {
            '*' => (0, None, true),
            '+' => (1, None, true),
            '{' => self.counts()?,
            '@' => return Err(Stop::Foreign("look-around")),
            _ => (0, Some(1), true),
        };
        if node.may_be_empty() && (max != Some(1) || node.children().is_empty()) {
            return Err(Stop::Foreign("a repeat of what may be empty"));
        }
        // For these Neovim takes its other engine, which reads clusters differently.
        if max.is_some_and(|max| max == 0 || (min < 200 && (max > 500 || max > min + 200))) {
            return Err(Stop::Foreign("an unusual count"));
        }
        if matches!(node, Node::Group(MATCH_START | MATCH_END, _)) {
            return bad("`\\zs` and `\\ze` cannot be repeated");
        }
        Ok(Node::Repeat { node: Box::new(node), min, max, greedy })
    }

    fn counts(&mut self) -> Result<(u32, Option<u32>, bool), Stop> {
        let rest = self.lexer.rest();
        let Some(len) = memchr::memchr(b'}', rest) else { return bad("the count has no `}`") };
        self.lexer.at += len + 1;
        let inside = std::str::from_utf8(&rest[..len]).unwrap_or("?");
        let inside = inside.strip_suffix('\\').unwrap_or(inside);
        let bounds = inside.strip_prefix('-').unwrap_or(inside);
        let number = |digits: &str| match digits.parse::<u32>() {
            _ if digits.is_empty() => Ok(None),
            Ok(number) if !digits.starts_with('+') && number < 1 << 30 => Ok(Some(number)),
            _ => bad("a count is `{n}`, `{n,m}` or `{-n,m}`"),
        };
        let (min, max) = bounds.split_once(',').unwrap_or((bounds, bounds));
        let (min, max) = (number(min)?.unwrap_or(0), number(max)?);
        if max.is_some_and(|max| max < min) {
            return Err(Stop::Foreign("an unusual count"));
        }
        Ok((min, max, bounds.len() == inside.len()))
    }

    fn atom(&mut self, depth: usize) -> Result<Node, Stop> {
        self.item_start = self.lexer.at;
        match self.lexer.next() {
            Special('^') => Ok(Node::Look(Look::LineStart)),
            Special('$') => Ok(Node::Look(Look::LineEnd)),
            Special('<') => Ok(Node::Look(Look::WordStart)),
            Special('>') => Ok(Node::Look(Look::WordEnd)),
            Special('n') => {
                self.is_multiline = true;
                Ok(Node::Set(in_text(ClassUnicode::empty(), true)))
            }
            Special('(') if self.groups == 9 => bad("a tenth group; `\\%(` makes one that is not counted"),
            Special('(') => {
                self.groups += 1;
                Ok(Node::Group(self.groups, Box::new(self.group(depth)?)))
            }
            Special('[') => self.collection(false),
            Special('_') => self.with_line_break(),
            Special('%') => self.percent_item(depth),
            Special('z') => self.match_edge(),
            Special('~') => self.previous_replacement(),
            Special('1'..='9') => Err(Stop::Foreign("a back-reference")),
            Special('*' | '+' | '=' | '?' | '{' | '@') => bad("nothing to repeat"),
            Special(letter) => self.class(letter, false),
            Plain(c) => self.literal(c),
            End => bad("something is missing"),
        }
    }

    fn group(&mut self, depth: usize) -> Result<Node, Stop> {
        let opening = self.item_start;
        let node = self.choice(depth + 1)?;
        self.item_start = opening;
        if self.lexer.next() == Special(')') { Ok(node) } else { bad("unmatched opening parenthesis") }
    }

    fn class(&mut self, letter: char, line_break: bool) -> Result<Node, Stop> {
        let Some(set) = collection::class(letter, self.tables) else { return bad("unknown class") };
        self.is_multiline |= line_break;
        Ok(Node::Set(in_text(set, line_break)))
    }

    fn with_line_break(&mut self) -> Result<Node, Stop> {
        match self.lexer.next_char() {
            Some('^') => Ok(Node::Look(Look::LineStart)),
            Some('$') => Ok(Node::Look(Look::LineEnd)),
            Some('[') => self.collection(true),
            letter => self.class(letter.unwrap_or(' '), true),
        }
        .and_then(|node| match self.lexer.rest() {
            [b'*', ..] if matches!(node, Node::Look(_)) => {
                Err(Stop::Foreign("a repeat of what may be empty"))
            }
            _ => Ok(node),
        })
    }

    fn match_edge(&mut self) -> Result<Node, Stop> {
        let group = match self.lexer.next_char() {
            Some('s') if self.has_match_end => return Err(Stop::Foreign("`\\zs` after `\\ze`")),
            Some('s') => MATCH_START,
            Some('e') => MATCH_END,
            _ => return bad("only `\\zs` and `\\ze` start with `\\z`"),
        };
        self.has_match_end |= group == MATCH_END;
        Ok(Node::Group(group, Box::new(Node::Sequence(Vec::new()))))
    }

    fn percent_item(&mut self, depth: usize) -> Result<Node, Stop> {
        match self.lexer.next_char() {
            Some('(') => Ok(Node::Sequence(vec![self.group(depth)?])),
            Some('^') => Ok(Node::Look(Look::BufferStart)),
            Some('$') => Ok(Node::Look(Look::BufferEnd)),
            Some('b') => {
                Ok(Node::Repeat { node: Box::new(Node::BalancedUnit), min: 0, max: None, greedy: true })
            }
            Some(base @ ('d' | 'o' | 'x' | 'u' | 'U')) => {
                let Some((code, len)) = character_code(base, self.lexer.rest()) else {
                    return bad("the character's number is missing");
                };
                self.lexer.at += len;
                match char::from_u32(code) {
                    Some(c) => self.literal(if c == '\0' { '\n' } else { c }),
                    None => Err(Stop::Foreign("a code that is no character")),
                }
            }
            Some('[') => Err(Stop::Foreign("`\\%[]`")),
            Some('C') => Err(Stop::Foreign("`\\%C`")),
            Some('#' | 'V' | '<' | '>' | '\'' | '.' | '0'..='9') => {
                Err(Stop::Foreign("a position or an engine"))
            }
            _ => bad("unknown item after `\\%`"),
        }
    }

    fn previous_replacement(&mut self) -> Result<Node, Stop> {
        let text = self.previous_replacement.and_then(|text| std::str::from_utf8(text).ok());
        let text = text.ok_or(Stop::Foreign("`~`"))?;
        text.chars().map(|c| self.literal(c)).collect::<Result<_, _>>().map(Node::Sequence)
    }

    fn literal(&mut self, c: char) -> Result<Node, Stop> {
        if is_combining(c) {
            return Err(Stop::Foreign("a combining character"));
        }
        Ok(Node::Literal(in_text(self.in_any_case(set_of([(c, c)])), false)))
    }

    fn collection(&mut self, line_break: bool) -> Result<Node, Stop> {
        let rest = self.lexer.rest();
        let len = match collection::closing_bracket(rest) {
            Some(len) => len,
            None if line_break => return Err(Stop::Foreign("a rare form of collection")),
            None => return self.literal('['),
        };
        let parsed = collection::parse(&rest[..len], self.tables)?;
        self.lexer.at += len + 1;
        let mut set = self.in_any_case(parsed.listed);
        set.union(&parsed.classes);
        if parsed.negated {
            set.negate();
        }

        Ok(Node::Set(in_text(set, line_break || parsed.line_break)))
    }

    fn in_any_case(&mut self, set: ClassUnicode) -> ClassUnicode {
        if !self.ignore_case {
            return set;
        }
        let mut folded = set.clone();
        folded.case_fold_simple();
        let mut added = folded.clone();
        added.difference(&set);
        let source = set.literal().and_then(|bytes| String::from_utf8(bytes).ok()?.chars().next());
        let is_doubtful = |c: &char| match source {
            Some(source) => {
                c.len_utf8() != source.len_utf8() || !has_plain_cases(source) || !has_plain_cases(*c)
            }
            None => !has_plain_cases(*c),
        };
        let added = added.iter().flat_map(|range| range.start()..=range.end());
        self.doubtful.union(&set_of(added.filter(is_doubtful).map(|c| (c, c))));
        folded
    }
}

/// Whether both cases of `c` are one character of its own length, unlike those of `ß` or `ſ`.
fn has_plain_cases(c: char) -> bool {
    c.to_uppercase().len() == 1
        && c.to_lowercase().len() == 1
        && [to_upper(c), to_lower(c)].iter().all(|other| other.len_utf8() == c.len_utf8())
}
