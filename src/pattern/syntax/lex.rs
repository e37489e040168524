//! Which characters of a Vim pattern are special, at each of the four magic levels.

use crate::text::utf8::decode;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Magic {
    VeryNo,
    No,
    Yes,
    Very,
}

impl Magic {
    pub fn switch(self) -> &'static [u8] {
        match self {
            Self::VeryNo => b"\\V",
            Self::No => b"\\M",
            Self::Yes => b"\\m",
            Self::Very => b"\\v",
        }
    }

    pub fn switched_by(letter: u8) -> Option<Self> {
        match letter {
            b'V' => Some(Self::VeryNo),
            b'M' => Some(Self::No),
            b'm' => Some(Self::Yes),
            b'v' => Some(Self::Very),
            _ => None,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Token {
    Plain(char),
    Special(char),
    End,
}

use Token::{Plain, Special};

/// A backslash swaps the meaning of these between plain and special.
const SWAPPED: &[u8] = b"%&()*+.123456789<=>?@ACDFHIKLMOPSUVWXZ[_acdfhiklmnopsuvwxz{|~";

pub struct Lexer<'a> {
    pub source: &'a [u8],
    pub at: usize,
    pub magic: Magic,
    /// The last two tokens that were no switch, the later one first.
    before: [Token; 2],
    /// The last token stood at a start or was `^`, and had no backslash.
    has_just_started: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a [u8], magic: Magic) -> Self {
        Self { source, at: 0, magic, before: [Token::End; 2], has_just_started: false }
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.source[self.at..]
    }

    pub fn peek(&self) -> Token {
        self.scan().0
    }

    pub fn next(&mut self) -> Token {
        let (token, len) = self.scan();
        self.has_just_started =
            (self.before[0] == Token::End || token == Special('^')) && !self.rest().starts_with(b"\\");
        self.at += len;
        if !matches!(token, Special('c' | 'C' | 'Z' | 'm' | 'M' | 'v' | 'V')) {
            self.before = [token, self.before[0]];
        }
        token
    }

    /// What comes next is read as at the pattern's start, where `^` is special.
    pub fn restart(&mut self) {
        self.before = [Token::End; 2];
    }

    /// Whether Neovim takes the next token for one at a start. Without a backslash it is one token late.
    pub fn is_at_start(&self) -> bool {
        if self.rest().starts_with(b"\\") { self.before[0] == Token::End } else { self.has_just_started }
    }

    /// The next character, whether special or not, as after `\%`, `\_` and `\z`.
    pub fn next_char(&mut self) -> Option<char> {
        match self.next() {
            Plain(c) | Special(c) => Some(c),
            Token::End => None,
        }
    }

    fn scan(&self) -> (Token, usize) {
        let token = |c, is_special| if is_special { Special(c) } else { Plain(c) };
        match *self.rest() {
            [] => (Token::End, 0),
            [b'\\', b'*', ..] => (token('*', self.magic < Magic::Yes), 2),
            [b'\\', c, ..] if SWAPPED.contains(&c) => (token(c.into(), !self.is_special(c)), 2),
            [b'\\', c @ (b'^' | b'$'), ..] => (token(c.into(), self.magic == Magic::VeryNo), 2),
            [b'\\', _, ..] => {
                let (c, len) = decode(&self.rest()[1..]);
                (Plain(control_escape(c).unwrap_or(c)), 1 + len)
            }
            [byte, ..] => {
                let (c, len) = decode(self.rest());
                (token(c, self.is_special(byte)), len)
            }
        }
    }

    fn is_special(&self, byte: u8) -> bool {
        let starts_branch = matches!(self.before[0], Token::End | Special('(' | '|' | '&'));
        match byte {
            b'.' | b'[' | b'~' => self.magic >= Magic::Yes,
            b'(' | b')' | b'{' | b'%' | b'+' | b'=' | b'?' | b'@' | b'&' | b'|' | b'<' | b'>' => {
                self.magic == Magic::Very
            }
            b'*' => self.magic >= Magic::Yes && !starts_branch && self.before[0] != Special('^'),
            b'^' => {
                let starts_line =
                    starts_branch || matches!(self.before, [Special('n'), _] | [Plain('('), Special('%')]);
                self.magic == Magic::Very || (self.magic >= Magic::No && starts_line)
            }
            b'$' => {
                self.magic == Magic::Very || (self.magic >= Magic::No && self.ends_branch(&self.rest()[1..]))
            }
            _ => false,
        }
    }

    fn ends_branch(&self, mut rest: &[u8]) -> bool {
        let mut magic = self.magic;
        while let [b'\\', switch @ (b'c' | b'C' | b'Z' | b'm' | b'M' | b'v' | b'V'), more @ ..] = rest {
            (magic, rest) = (Magic::switched_by(*switch).unwrap_or(magic), more);
        }
        match rest {
            [] | [b'\\', b'|' | b'&' | b')' | b'n', ..] => true,
            [b'|' | b'&' | b')', ..] => magic == Magic::Very,
            _ => false,
        }
    }
}

/// What `\e`, `\t`, `\r` and `\b` stand for.
pub fn control_escape(letter: char) -> Option<char> {
    match letter {
        'e' => Some('\x1b'),
        't' => Some('\t'),
        'r' => Some('\r'),
        'b' => Some('\x08'),
        _ => None,
    }
}

/// The number after `d`, `o`, `x`, `u` or `U`, and how many digits it has.
pub fn character_code(base: char, digits: &[u8]) -> Option<(u32, usize)> {
    let (radix, most_digits) = match base {
        'd' => (10, usize::MAX),
        'o' => (8, 3),
        'x' => (16, 2),
        'u' => (16, 4),
        'U' => (16, 8),
        _ => return None,
    };
    let (mut code, mut len) = (0u32, 0);
    for digit in digits.iter().take(most_digits).map_while(|&byte| char::from(byte).to_digit(radix)) {
        if radix == 8 && code >= 0o40 {
            break;
        }
        (code, len) = (code.saturating_mul(radix).saturating_add(digit), len + 1);
    }
    (len > 0).then_some((code, len))
}
