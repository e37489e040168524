//! Reads a Vim pattern into a tree, and refuses what Neovim refuses.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;

use bstr::ByteSlice;

use super::collection::{self, Rules};
use super::lex::Token::{End, Plain, Special};
use super::lex::{Lexer, Magic, character_code};
use super::source::split_engine;
use crate::error::{Error, Result};
use crate::host::Editor;
use crate::limit;
use crate::pattern::Settings;
use crate::pattern::set::{CharSet, Members, Origin};
use crate::pattern::tree::{Around, Cluster, Look, MATCH_END, MATCH_START, Node, Place};
use crate::text::class::{in_any_case, is_combining, set_of};
use crate::text::utf8::{cluster_len, code_points};

#[derive(Debug)]
pub struct Parsed {
    pub tree: Node,
    pub switches: Switches,
    /// Whether `:s` looks for another match at a line's end. A collection never makes it.
    pub is_multiline: bool,
    pub letters: Vec<Letter>,
    /// Whether Neovim would give it to its backtracking engine.
    pub is_backtracked: bool,
}

/// A character of the source that stands for itself.
#[derive(Debug)]
pub struct Letter {
    /// Without a multi that may follow it.
    pub span: Range<usize>,
    pub magic: Magic,
    /// Only switches stand between it and the one before.
    pub follows_letter: bool,
}

/// What holds for the whole pattern, wherever it stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Switches {
    pub ignore_case: bool,
    /// `\c` gives true, else `\C` false.
    pub demanded_case: Option<bool>,
    /// `\Z`.
    pub ignore_marks: bool,
}

pub fn parse(source: &[u8], ignore_case: bool, settings: &Settings, editor: &dyn Editor) -> Result<Parsed> {
    let usual = Switches { ignore_case, demanded_case: None, ignore_marks: false };
    let parsed = Parser::new(source, usual, settings, editor).pattern()?;
    let switches =
        Switches { ignore_case: parsed.switches.demanded_case.unwrap_or(ignore_case), ..parsed.switches };
    if switches == usual { Ok(parsed) } else { Parser::new(source, switches, settings, editor).pattern() }
}

fn unnumbered(nodes: Vec<Node>) -> Node {
    Node::Unnumbered(Box::new(Node::Sequence(nodes)))
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    settings: &'a Settings,
    editor: &'a dyn Editor,
    switches: Switches,
    /// For each group so far, whether it has been closed.
    groups: Vec<bool>,
    is_multiline: bool,
    /// Where the item that is being read starts.
    item_start: usize,
    letters: Vec<Letter>,
}

impl<'a> Parser<'a> {
    fn new(source: &'a [u8], switches: Switches, settings: &'a Settings, editor: &'a dyn Editor) -> Self {
        let lexer = Lexer::new(source, if settings.magic { Magic::Yes } else { Magic::No });
        Self {
            lexer,
            settings,
            editor,
            switches,
            groups: Vec::new(),
            is_multiline: false,
            item_start: 0,
            letters: Vec::new(),
        }
    }

    fn bad<T>(&self, problem: &str) -> Result<T> {
        Err(Error::syntax("pattern", self.lexer.source, self.item_start, problem))
    }

    fn pattern(mut self) -> Result<Parsed> {
        let prefix = split_engine(self.lexer.source).0;
        let engine = match prefix {
            [] => self.settings.regexpengine,
            [.., digit @ b'0'..=b'2'] => digit - b'0',
            _ => return self.bad("the engines are 0, 1 and 2"),
        };
        self.lexer.at = prefix.len();
        let tree = self.choice(0)?;
        self.item_start = self.lexer.at;
        if self.lexer.peek() != End {
            return self.bad("unmatched closing parenthesis");
        }
        limit::EXPANDED.check(tree.weight())?;
        let has_wide_count = tree.any(
            &|node| matches!(node, Node::Repeat { min: min @ ..200, max: Some(max), .. } if *max > min + 200),
        );
        let is_backtracked = engine == 1 || (engine == 0 && has_wide_count);
        Ok(Parsed {
            tree,
            is_backtracked,
            switches: self.switches,
            is_multiline: self.is_multiline,
            letters: self.letters,
        })
    }

    fn take(&mut self, special: char) -> bool {
        let is_next = self.lexer.peek() == Special(special);
        if is_next {
            self.lexer.next();
        }
        is_next
    }

    fn choice(&mut self, depth: usize) -> Result<Node> {
        limit::NESTING.check(depth)?;
        let mut branches = vec![self.branch(depth)?];
        while self.take('|') {
            branches.push(self.branch(depth)?);
        }
        Ok(if branches.len() == 1 { branches.remove(0) } else { Node::Choice(branches) })
    }

    /// In `a\&b`, all that comes before the last part looks ahead.
    fn branch(&mut self, mut depth: usize) -> Result<Node> {
        let mut nodes = Vec::new();
        loop {
            nodes.extend(self.sequence(depth)?);
            if !self.take('&') {
                return Ok(Node::Sequence(nodes));
            }
            depth += 1;
            limit::NESTING.check(depth)?;
            nodes = vec![Node::Around(Around::Ahead { holds: true }, Box::new(unnumbered(nodes)))];
        }
    }

    fn sequence(&mut self, depth: usize) -> Result<Vec<Node>> {
        let mut nodes = Vec::new();
        let mut follows_letter = false;
        loop {
            match self.lexer.peek() {
                End | Special('|' | ')' | '&') => return Ok(nodes),
                Special(switch @ ('c' | 'C' | 'Z' | 'm' | 'M' | 'v' | 'V')) => self.switch(switch),
                token => {
                    let start = self.lexer.at;
                    let atom = self.atom(depth)?;
                    let is_letter = matches!(token, Plain(c) if !is_combining(c));
                    if is_letter {
                        self.letters.push(Letter {
                            span: start..self.lexer.at,
                            magic: self.lexer.magic,
                            follows_letter,
                        });
                    }
                    follows_letter = is_letter;
                    nodes.push(self.repeated(atom)?);
                }
            }
        }
    }

    fn switch(&mut self, letter: char) {
        self.lexer.next();
        match (letter, Magic::switched_by(letter as u8)) {
            (_, Some(magic)) => self.lexer.magic = magic,
            ('Z', _) => self.switches.ignore_marks = true,
            ('c', _) => self.switches.demanded_case = Some(true),
            _ => self.switches.demanded_case = self.switches.demanded_case.or(Some(false)),
        }
    }

    fn repeated(&mut self, node: Node) -> Result<Node> {
        let Special(multi @ ('*' | '+' | '=' | '?' | '{' | '@')) = self.lexer.peek() else { return Ok(node) };
        self.item_start = self.lexer.at;
        self.lexer.next();
        if matches!(multi, '*' | '+' | '{') && matches!(node, Node::Group(MATCH_START | MATCH_END, _)) {
            return self.bad("`\\zs` and `\\ze` cannot be repeated");
        }
        let (min, max, greedy) = match multi {
            '*' => (0, None, true),
            '+' => (1, None, true),
            '{' => self.counts()?,
            '@' => return Ok(Node::Around(self.around()?, Box::new(node))),
            _ => (0, Some(1), true),
        };
        Ok(Node::Repeat { node: Box::new(node), min, max, greedy })
    }

    fn number(&mut self) -> Option<usize> {
        let (number, len) = character_code('d', self.lexer.rest())?;
        self.lexer.at += len;
        Some(number as usize)
    }

    fn around(&mut self) -> Result<Around> {
        let bytes = self.number().unwrap_or(0);
        let first = self.lexer.next_char();
        let is_behind = first == Some('<');
        match (is_behind, if is_behind { self.lexer.next_char() } else { first }) {
            (true, Some(sign @ ('=' | '!'))) => Ok(Around::Behind { holds: sign == '=', bytes }),
            (false, Some(sign @ ('=' | '!'))) => Ok(Around::Ahead { holds: sign == '=' }),
            (false, Some('>')) => Ok(Around::Atomic),
            _ => self.bad("`\\@` is followed by `=`, `!`, `<=`, `<!` or `>`"),
        }
    }

    fn counts(&mut self) -> Result<(u32, Option<u32>, bool)> {
        let take = |parser: &mut Self, byte: u8| {
            let is_next = parser.lexer.rest().first() == Some(&byte);
            parser.lexer.at += usize::from(is_next);
            is_next
        };
        let is_greedy = !take(self, b'-');
        let min = self.number();
        let max = if take(self, b',') { self.number() } else { min };
        take(self, b'\\');
        if !take(self, b'}') {
            return self.bad("a count is `{n}`, `{n,m}` or `{-n,m}`");
        }
        let (min, max) = (min.unwrap_or(0) as u32, max.map(|max| max as u32));
        // A count too large to reach is no bound, and would be too large to write out.
        let max = max.filter(|&max| max < i32::MAX as u32 || max == min);
        Ok((min.min(max.unwrap_or(min)), max.map(|max| max.max(min)), is_greedy))
    }

    fn atom(&mut self, depth: usize) -> Result<Node> {
        self.item_start = self.lexer.at;
        let is_at_start = self.lexer.is_at_start();
        match self.lexer.next() {
            Special('^') => Ok(Node::Look(Look::LineStart)),
            Special('$') => Ok(Node::Look(Look::LineEnd)),
            Special('<') => Ok(Node::Look(Look::WordStart)),
            Special('>') => Ok(Node::Look(Look::WordEnd)),
            Special('n') => {
                self.is_multiline = true;
                Ok(Node::Set(CharSet::line_break().into()))
            }
            Special('(') => self.counted_group(depth),
            Special('[') => self.collection(false),
            Special('_') => self.with_line_break(),
            Special('%') => self.percent_item(depth, is_at_start),
            Special('z') => self.match_edge(),
            Special('~') => self.previous_replacement(),
            Special(digit @ '1'..='9') => self.reference(digit as usize - '0' as usize),
            Special('*' | '+' | '=' | '?' | '{' | '@') => self.bad("nothing to repeat"),
            Special('.') if matches!(self.lexer.peek(), Plain(c) if is_combining(c)) => self.atom(depth),
            Special(letter) => self.class(letter, false),
            Plain(c) => Ok(self.character(c)),
            End => self.bad("something is missing"),
        }
    }

    fn counted_group(&mut self, depth: usize) -> Result<Node> {
        if self.groups.len() == 9 {
            return self.bad("a tenth group; `\\%(` makes one that is not counted");
        }
        self.groups.push(false);
        let index = self.groups.len();
        let inside = self.group(depth)?;
        self.groups[index - 1] = true;
        Ok(Node::Group(index, Box::new(inside)))
    }

    fn group(&mut self, depth: usize) -> Result<Node> {
        let opening = self.item_start;
        let node = self.choice(depth + 1)?;
        self.item_start = opening;
        if self.take(')') { Ok(node) } else { self.bad("unclosed group") }
    }

    /// A look-behind may refer to a group that follows it.
    fn reference(&mut self, index: usize) -> Result<Node> {
        let rest = self.lexer.rest();
        if self.groups.get(index - 1) == Some(&true) || rest.contains_str("@<=") || rest.contains_str("@<!") {
            return Ok(Node::Reference(index));
        }
        self.bad("a back-reference to a group that has not ended")
    }

    fn class(&mut self, letter: char, line_break: bool) -> Result<Node> {
        let Some((members, is_negated)) = collection::class(letter, &self.settings.tables) else {
            return self.bad("unknown class");
        };
        self.is_multiline |= line_break;
        let origin = match letter {
            '.' => Origin::Anything,
            'd' | 's' | 'x' | 'o' => Origin::NarrowClass,
            _ => Origin::Class,
        };
        Ok(Node::Set(CharSet::new(origin, members, is_negated, line_break).into()))
    }

    fn with_line_break(&mut self) -> Result<Node> {
        match self.lexer.next_char() {
            Some('^') => Ok(Node::Look(Look::LineStart)),
            Some('$') => Ok(Node::Look(Look::LineEnd)),
            Some('[') => self.collection(true),
            letter => self.class(letter.unwrap_or(' '), true),
        }
    }

    fn match_edge(&mut self) -> Result<Node> {
        let group = match self.lexer.next_char() {
            Some('s') => MATCH_START,
            Some('e') => MATCH_END,
            _ => return self.bad("only `\\zs` and `\\ze` start with `\\z`"),
        };
        Ok(Node::Group(group, Box::new(Node::Sequence(Vec::new()))))
    }

    fn percent_item(&mut self, depth: usize, is_at_start: bool) -> Result<Node> {
        let place = |place| Ok(Node::Look(Look::Place(place)));
        if matches!(self.lexer.rest(), [b'<' | b'>' | b'.' | b'\'' | b'0'..=b'9', ..]) {
            return place(self.place(is_at_start)?);
        }
        match self.lexer.next_char() {
            Some('(') => Ok(Node::Unnumbered(Box::new(self.group(depth)?))),
            Some('^') => Ok(Node::Look(Look::BufferStart)),
            Some('$') => Ok(Node::Look(Look::BufferEnd)),
            Some('#') if matches!(self.lexer.rest(), [b'=', b'0'..=b'2', ..]) => {
                self.bad("the choice of an engine goes first")
            }
            Some('#') => place(Place::Cursor),
            Some('V') => place(Place::Visual),
            Some('C') => Ok(Node::AnyMarks),
            Some('[') => self.optional(depth),
            Some('b') => {
                self.is_multiline = true;
                Ok(Node::Repeat { node: Box::new(Node::BalancedUnit), min: 0, max: None, greedy: true })
            }
            Some(base @ ('d' | 'o' | 'x' | 'u' | 'U')) => match character_code(base, self.lexer.rest()) {
                Some((code, len)) if code <= i32::MAX as u32 => {
                    self.lexer.at += len;
                    Ok(self.literal(char::from_u32(if code == 0 { 10 } else { code }).unwrap_or(char::MAX)))
                }
                _ => self.bad("the character's number is missing or too large"),
            },
            _ => self.bad("unknown item after `\\%`"),
        }
    }

    /// `\%23l`, `\%<.c`, `\%>'m` and their like.
    fn place(&mut self, is_at_start: bool) -> Result<Place> {
        let order = match self.lexer.rest()[0] {
            b'<' => Ordering::Less,
            b'>' => Ordering::Greater,
            _ => Ordering::Equal,
        };
        self.lexer.at += usize::from(order != Ordering::Equal);
        let is_cursors = self.lexer.rest().starts_with(b".");
        self.lexer.at += usize::from(is_cursors);
        let number = self.number();
        let is_given = number.map_or(is_cursors, |number| !is_cursors && number < i32::MAX as usize);
        match self.lexer.next() {
            Plain('l') if is_given => {
                if is_at_start {
                    self.lexer.restart();
                }
                Ok(Place::Line(order, number))
            }
            Plain('c') if is_given => Ok(Place::Byte(order, number)),
            Plain('v') if is_given => Ok(Place::Column(order, number)),
            Plain('\'') if number.unwrap_or(0) == 0 => {
                Ok(Place::Mark(order, self.lexer.next_char().unwrap_or(' ')))
            }
            _ => self.bad("a place is a number or `.` and then `l`, `c` or `v`, or a mark"),
        }
    }

    fn optional(&mut self, depth: usize) -> Result<Node> {
        limit::NESTING.check(depth)?;
        let (opening, mut nodes) = (self.item_start, Vec::new());
        while !matches!(self.lexer.peek(), Plain(']') | End) {
            nodes.push(self.atom(depth + 1)?);
        }
        self.item_start = opening;
        match self.lexer.next() {
            End => self.bad("`\\%[` has no `]`"),
            _ if nodes.is_empty() => self.bad("`\\%[]` is empty"),
            _ => Ok(Node::Optional(nodes)),
        }
    }

    fn previous_replacement(&mut self) -> Result<Node> {
        let Some(text) = &self.settings.previous_replacement else {
            return self.bad("no previous replacement for `~`");
        };
        Ok(unnumbered(code_points(text).map(|c| self.literal(c)).collect()))
    }

    /// The character that has just been read, with the combining marks that follow it.
    fn character(&mut self, c: char) -> Node {
        let rest = &self.lexer.source[self.item_start..];
        let (len, read) = (cluster_len(rest), self.lexer.at - self.item_start);
        // In Neovim a stray byte is a cluster without marks too.
        if rest[0] == b'\\' || (len == c.len_utf8() && !is_combining(c)) || c == char::MAX {
            return self.literal(c);
        }
        self.lexer.at += len - read;
        let base = Some(c).filter(|&c| !is_combining(c));
        let marks = code_points(&rest[..len]).skip(usize::from(base.is_some()));
        let is_wanted = base.is_none() || !self.switches.ignore_marks;
        Node::Cluster(Cluster { base, marks: marks.filter(|_| is_wanted).collect() })
    }

    fn literal(&self, c: char) -> Node {
        let own = set_of([(c, c)]);
        let cases = if self.switches.ignore_case { in_any_case(&own) } else { own };
        let set = Arc::new(CharSet::new(Origin::Letter(c), Members::of(cases), false, false));
        if self.switches.ignore_marks { Node::Set(set) } else { Node::Literal(set) }
    }

    fn collection(&mut self, line_break: bool) -> Result<Node> {
        let rest = self.lexer.rest();
        let Some(len) = collection::closing_bracket(rest) else { return Ok(self.literal('[')) };
        let end = len + cluster_len(&rest[len..]);
        let Settings { tables, literal_collections: is_literal, .. } = self.settings;
        let rules = Rules { tables, ignore_case: self.switches.ignore_case, is_literal: *is_literal };
        let parsed = collection::parse(&rest[..len], &rest[len + 1..end], rules, self.editor)?
            .or_else(|problem| self.bad(problem))?;
        self.lexer.at += end;
        let set = Node::Set(
            CharSet::new(parsed.origin, parsed.members, parsed.is_negated, line_break || parsed.line_break)
                .into(),
        );
        if parsed.clusters.is_empty() {
            return Ok(set);
        }
        let clusters = Node::Choice(parsed.clusters.into_iter().map(Node::Cluster).collect());
        Ok(match parsed.is_negated {
            true => {
                Node::Sequence(vec![Node::Around(Around::Ahead { holds: false }, Box::new(clusters)), set])
            }
            false => Node::Choice(vec![clusters, set]),
        })
    }
}
