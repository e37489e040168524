//! The `name=value` options. Each is declared once, for parsing, completion and errors.

use std::fmt;
use std::sync::Arc;

use bstr::ByteSlice;

use super::reader::Reader;
use crate::error::{Error, Result, shown};
use crate::files::FileSet;
use crate::pattern::{Pattern, Refinement};
use crate::query::Selection;
use crate::query::set::Set;
use crate::region::Region;
use crate::substitute::choice::Choice;
use crate::substitute::per::Per;

/// What the options of one command line come to.
#[derive(Debug, Default)]
pub struct Options {
    nth: Option<Set>,
    per: Per<Vec<u8>>,
    before: usize,
    after: usize,
    pub register: Option<char>,
    pub record: Option<Record>,
    pub refinement: Refinement,
    pub only_changed: bool,
    pub renames_paths: bool,
    pub(super) files: FileSet,
}

#[derive(Debug)]
pub enum Record {
    At(Vec<u8>),
    Indent,
}

impl Options {
    /// `compile` is for the pattern of `per=`.
    pub fn choice(&self, compile: impl FnOnce(&[u8]) -> Result<Arc<Pattern>>) -> Result<Choice> {
        let per = self.per.try_map(|source| compile(source))?;
        Ok(Choice { nth: self.nth.clone(), per, ..Choice::default() })
    }

    pub fn selection(&self) -> Selection {
        Selection { nth: self.nth.clone(), before: self.before, after: self.after }
    }
}

pub struct Declared {
    pub name: &'static str,
    /// The values that completion offers.
    pub examples: &'static [&'static str],
    /// Takes its value from the reader.
    pub read: fn(&Self, &mut Reader, &mut Options) -> Result<()>,
}

impl fmt::Display for Declared {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name)
    }
}

impl Declared {
    /// Reads a value up to the next blank. `expected` says in an error what `parse` accepts.
    fn value<T>(&self, reader: &mut Reader, expected: &str, parse: impl Fn(&[u8]) -> Option<T>) -> Result<T> {
        let value = reader.value();
        parse(value)
            .ok_or_else(|| Error::usage(format!("`{self}=` takes {expected}, not `{}`", shown(value))))
    }

    fn switch(&self, reader: &mut Reader) -> Result<bool> {
        self.value(reader, "`yes` or `no`", |value| matches!(value, b"yes" | b"no").then(|| value == b"yes"))
    }

    fn lines(&self, reader: &mut Reader) -> Result<usize> {
        let count = self.value(reader, "a number of lines", |value| value.to_str().ok()?.parse::<u32>().ok());
        count.map(|count| count as usize)
    }
}

pub const NTH: Declared = Declared {
    name: "nth",
    examples: &["-1", "1", "2..", "even", "odd"],
    read: |_, reader, options| Set::parse(reader.value()).map(|set| options.nth = Some(set)),
};

pub const PER: Declared = Declared {
    name: "per",
    examples: &["/", "file", "line", "paragraph"],
    read: |option, reader, options| {
        options.per = match reader.take(b'/') {
            true => Per::Match(reader.pattern(b'/').0),
            false => option.value(reader, "`line`, `paragraph`, `file` or `/PAT/`", |value| match value {
                b"line" => Some(Per::Line),
                b"paragraph" => Some(Per::Paragraph),
                b"file" => Some(Per::File),
                _ => None,
            })?,
        };
        Ok(())
    },
};

const FEW_LINES: &[&str] = &["1", "2", "3", "5"];

pub const BEFORE: Declared = Declared {
    name: "before",
    examples: FEW_LINES,
    read: |option, reader, options| option.lines(reader).map(|lines| options.before = lines),
};

pub const AFTER: Declared = Declared {
    name: "after",
    examples: FEW_LINES,
    read: |option, reader, options| option.lines(reader).map(|lines| options.after = lines),
};

pub const CONTEXT: Declared = Declared {
    name: "context",
    examples: FEW_LINES,
    read: |option, reader, options| {
        options.before = option.lines(reader)?;
        options.after = options.before;
        Ok(())
    },
};

pub const REG: Declared = Declared {
    name: "reg",
    examples: &["*", "+", "_", "a", "b", "c"],
    read: |option, reader, options| {
        let register = |value: &[u8]| match value {
            [name] if name.is_ascii_alphanumeric() || b"\"-_+*".contains(name) => Some(char::from(*name)),
            _ => None,
        };
        options.register =
            Some(option.value(reader, "the name of a register that can be written", register)?);
        Ok(())
    },
};

pub const RECORD: Declared = Declared {
    name: "record",
    examples: &["/", "indent"],
    read: |option, reader, options| {
        options.record = Some(match reader.take(b'/') {
            true => Record::At(reader.pattern(b'/').0),
            false => option.value(reader, "`/PAT/` or `indent`", |value| {
                (value == b"indent").then_some(Record::Indent)
            })?,
        });
        Ok(())
    },
};

pub const IN: Declared = Declared {
    name: "in",
    examples: &["code", "comment", "string", "prose", "selection"],
    read: |option, reader, options| {
        let places = |value: &[u8]| {
            let mut places = Refinement::default();
            for name in value.split_str(",") {
                match name {
                    b"selection" => places.in_selection = true,
                    b"prose" => places.in_prose = true,
                    _ => places.regions.push(Region::named(name)?),
                }
            }
            Some(places)
        };
        let places = option.value(reader, "code, comment, string, prose or selection", places)?;
        options.refinement = Refinement { skip: options.refinement.skip.take(), ..places };
        Ok(())
    },
};

pub const SKIP: Declared = Declared {
    name: "skip",
    examples: &["/./", r"/\_s/", r"/\s/"],
    read: |option, reader, options| {
        options.refinement.skip = Some(match reader.take(b'/') {
            true => reader.pattern(b'/').0.into(),
            false => option.value(reader, "`/PAT/`", |_| None)?,
        });
        Ok(())
    },
};

pub const LINES: Declared = Declared {
    name: "lines",
    examples: &["changed"],
    read: |option, reader, options| {
        options.only_changed =
            option.value(reader, "`changed`", |value| (value == b"changed").then_some(true))?;
        Ok(())
    },
};

pub const HIDDEN: Declared = Declared {
    name: "hidden",
    examples: &["yes"],
    read: |option, reader, options| option.switch(reader).map(|is_on| options.files.takes_hidden = is_on),
};

pub const PATHS: Declared = Declared {
    name: "paths",
    examples: &["yes"],
    read: |option, reader, options| option.switch(reader).map(|is_on| options.renames_paths = is_on),
};

pub const FILES: Declared = Declared {
    name: "files",
    examples: &[".", "@args", "@buffers", "@quickfix"],
    read: |option, reader, options| {
        let mut value = option
            .value(reader, "`.`, a glob or a list", |value| (!value.is_empty()).then(|| value.to_vec()))?;
        while value.ends_with(b"\\") && reader.take(b' ') {
            value.push(b' ');
            value.extend_from_slice(reader.value());
        }
        options.files.values.push(value.into());
        Ok(())
    },
};
