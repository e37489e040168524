//! One pattern language and two matchers: Rust where it is exact, Neovim for the rest.

mod balance;
mod collection;
mod foreign;
mod lex;
mod machine;
mod native;
mod parse;
mod rust;
mod scan;
pub mod source;
mod tree;

use std::ops::Range;
use std::sync::{Arc, Mutex};

use bstr::{BString, ByteSlice};
use serde::Deserialize;

use self::lex::Magic;
use self::native::Native;
use self::parse::{Parser, Stop};
pub use self::scan::{Scan, Wanted};
use crate::error::{Error, Result};
use crate::host::{Host, Question};
use crate::limit;
use crate::text::Text;
use crate::text::class::Tables;
use crate::text::utf8::{clusters, decode};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Flavor {
    #[default]
    Vim,
    Rust,
}

/// Everything outside a pattern that decides what it matches.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub regex: Flavor,
    pub magic: bool,
    pub ignorecase: bool,
    pub smartcase: bool,
    /// 'regexpengine' is 1 or 'cpoptions' has `l`.
    pub old_engine: bool,
    pub tables: Tables,
    pub last_search: BString,
    pub previous_replacement: Option<BString>,
    /// In a recipe, the pattern of the last `sub` so far. It stands in for the last search.
    #[serde(skip)]
    pub previous_step: Option<BString>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            regex: Flavor::Vim,
            magic: true,
            ignorecase: false,
            smartcase: false,
            old_engine: false,
            tables: Tables::default(),
            last_search: BString::default(),
            previous_replacement: None,
            previous_step: None,
        }
    }
}

#[derive(Debug)]
pub struct Pattern {
    /// As the user would recognise it in a message.
    pub source: Vec<u8>,
    /// The same for Vim with 'magic' on, unless Vim could not read it.
    pub for_vim: Option<Vec<u8>>,
    /// `None` leaves it to Neovim, which alone knows if the last search was exempt from 'smartcase'.
    pub ignore_case: Option<bool>,
    /// The most line breaks that a match may look across, if there is a bound.
    pub most_breaks: Option<usize>,
    /// Or why Neovim matches.
    native: Result<Native, &'static str>,
}

/// The latest patterns with what they were compiled from. Under `:global` one serves every line.
type Recent = Vec<((Vec<u8>, Option<bool>, Settings), Arc<Pattern>)>;
static RECENT: Mutex<Recent> = Mutex::new(Vec::new());
const MOST_RECENT: usize = 16;

impl Pattern {
    /// `ignore_case` overrules the options, as the `i` and `I` flags do.
    pub fn new(
        source: &[u8],
        ignore_case: Option<bool>,
        settings: &Settings,
        host: &mut dyn Host,
    ) -> Result<Arc<Self>> {
        let source = settings.previous_step.as_ref().filter(|_| source.is_empty()).map_or(source, |own| own);
        let mut key = (source.to_vec(), ignore_case, settings.clone());
        if !source.is_empty() {
            key.2.last_search.clear();
        }
        let known =
            RECENT.lock().ok().and_then(|recent| recent.iter().find(|(known, _)| *known == key).cloned());
        if let Some((_, pattern)) = known {
            return Ok(pattern);
        }
        let pattern = Arc::new(Self::compile(source, ignore_case, settings, host)?);
        if let (Ok(mut recent), true) =
            (RECENT.lock(), pattern.native.as_ref().map_or(true, |native| native.is_small))
        {
            recent.insert(0, (key, pattern.clone()));
            recent.truncate(MOST_RECENT);
        }
        Ok(pattern)
    }

    fn compile(
        typed: &[u8],
        demanded: Option<bool>,
        settings: &Settings,
        host: &mut dyn Host,
    ) -> Result<Self> {
        let source = if typed.is_empty() { settings.last_search.as_slice() } else { typed };
        if source.is_empty() {
            return Err(Error::usage("no previous search pattern"));
        }
        limit::PATTERN.check(source.len())?;
        let ignores_case =
            |has_capital| demanded.unwrap_or(settings.ignorecase && !(settings.smartcase && has_capital));

        if let Some(inner) = source::in_rust_syntax(typed, settings.regex).filter(|_| !typed.is_empty()) {
            let native = Native::from_rust(&rust::parse(inner, ignores_case)?)?;
            let most_breaks = native.most_breaks;
            return Ok(Self {
                source: source.into(),
                for_vim: None,
                ignore_case: None,
                most_breaks,
                native: Ok(native),
            });
        }

        let magic = if settings.magic { Magic::Yes } else { Magic::No };
        let for_vim = source::for_vim(source, magic, settings.previous_replacement.as_ref())?;
        let ignore_case = ignores_case(source::has_capital(source, magic));
        let is_case_known = !typed.is_empty() || ignore_case == ignores_case(false);
        let mut parser = Parser::new(source, magic, settings, ignore_case);
        let mut tree = parser.parse();
        if let Some(demanded) = parser.demanded_case.filter(|&demanded| demanded != ignore_case) {
            parser = Parser::new(source, magic, settings, demanded);
            tree = parser.parse();
        }
        let is_balanced =
            tree.as_ref().is_ok_and(|tree| tree.any(&|node| matches!(node, tree::Node::BalancedUnit)));
        let native = match tree {
            Ok(_) if settings.old_engine && !is_balanced => Err("'regexpengine' or 'cpoptions'"),
            Ok(_) if !is_case_known && parser.demanded_case.is_none() => {
                Err("the last search under 'smartcase'")
            }
            Ok(_) if !is_balanced && !is_plain_text(source) => Err("a combining character or a stray byte"),
            Ok(tree) => Ok(Native::from_vim(&tree, &parser, &settings.tables)),
            Err(stop) => Err(hand_over(stop, source, &for_vim, parser.item_start, host)?),
        };
        let may_cross = || [&b"\\n"[..], b"\\_", b"~"].iter().any(|item| source.contains_str(item));
        Ok(Self {
            source: source.into(),
            for_vim: (!is_balanced).then_some(for_vim),
            ignore_case: parser.demanded_case.or(is_case_known.then_some(ignore_case)),
            most_breaks: native
                .as_ref()
                .map_or_else(|_| (!may_cross()).then_some(0), |native| native.most_breaks),
            native,
        })
    }

    /// The rows that matches tried from `rows` may look at.
    pub fn extent(&self, rows: &Range<usize>) -> Range<usize> {
        if self.native.as_ref().is_ok_and(Native::needs_whole_buffer) {
            return 0..usize::MAX;
        }
        rows.start..self.most_breaks.map_or(usize::MAX, |breaks| rows.end.saturating_add(breaks))
    }

    /// Whether each line's matches depend on that line alone.
    pub fn is_local(&self) -> bool {
        self.most_breaks == Some(0)
    }

    /// Bytes to look for within the lines of `text`, if that is all that the pattern comes to there.
    pub fn literal_in(&self, text: &Text) -> Option<&[u8]> {
        self.native.as_ref().ok()?.literal.as_deref().filter(|_| self.is_local() && text.is_known_ascii())
    }

    /// Why Neovim matches this pattern whatever the text, if it does.
    pub fn foreign_reason(&self) -> Option<&'static str> {
        self.native.as_ref().err().copied()
    }

    /// The spans of the matches in one line.
    pub fn spans_in(&self, line: &[u8], host: &mut dyn Host) -> Result<Vec<Range<usize>>> {
        let text = Text::from_bytes([line, b"\n"].concat());
        let mut scan = Scan::new(self, &text, 0..1, Wanted::ALL);
        if let (Some(pattern), Some(_)) = (&self.for_vim, scan.foreign_reason()) {
            let spans: Vec<(usize, usize)> =
                host.ask(&Question::Spans { pattern: pattern.as_bstr(), text: line.as_bstr() })?;
            return Ok(spans.into_iter().map(|(start, end)| start..end).collect());
        }
        let spans = std::iter::from_fn(|| scan.next(host).transpose());
        spans.map(|span| span.map(|span| span.start..span.end.min(line.len()))).collect()
    }
}

fn is_plain_text(source: &[u8]) -> bool {
    source.is_utf8() && clusters(source).all(|cluster| decode(cluster).1 == cluster.len())
}

/// Lets Neovim judge a pattern that the parser stopped at, so that none it accepts is refused.
fn hand_over(
    stop: Stop,
    source: &[u8],
    for_vim: &[u8],
    at: usize,
    host: &mut dyn Host,
) -> Result<&'static str> {
    if let Stop::Refused(error) = stop {
        return Err(error);
    }
    // Neovim's own parser recurses without a limit.
    limit::NESTING.check(source::nesting(source))?;
    let complaint: String = host.ask(&Question::Complaint { pattern: for_vim.as_bstr() })?;
    let problem = match stop {
        Stop::Foreign(reason) if complaint.is_empty() => return Ok(reason),
        _ if complaint.is_empty() => return Ok("a rare form"),
        Stop::Bad(problem) => problem,
        Stop::Foreign(reason) if source.contains_str("%b") => {
            format!("`\\%b` cannot be combined with {reason}")
        }
        _ => {
            return Err(Error::Editor(format!("bad pattern `{}`: {complaint}", crate::error::shown(source))));
        }
    };
    Err(Error::syntax("pattern", source, at, problem))
}
