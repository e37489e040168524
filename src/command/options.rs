//! The `name=value` options. Each is declared once, for parsing, completion and errors.

use std::fmt;

use bstr::ByteSlice;

use super::arguments::Arguments;
use crate::error::{Error, Result, shown};
use crate::files::FileSet;
use crate::pattern::Refinement;
use crate::query::Selection;
use crate::query::set::Set;
use crate::region::Region;
use crate::substitute::choice::Choice;

/// What the options of one command line come to.
#[derive(Debug, Default)]
pub struct Options {
    nth: Option<Set>,
    per_line: bool,
    before: usize,
    after: usize,
    pub register: Option<char>,
    pub record: Option<Record>,
    pub refinement: Refinement,
    pub only_changed: bool,
    pub files: FileSet,
}

#[derive(Debug)]
pub enum Record {
    At(Vec<u8>),
    Indent,
}

impl Options {
    pub fn choice(&self) -> Choice {
        Choice { nth: self.nth.clone(), per_line: self.per_line, ..Choice::default() }
    }

    pub fn selection(&self) -> Selection {
        Selection { nth: self.nth.clone(), before: self.before, after: self.after }
    }
}

pub struct Declared {
    pub name: &'static str,
    /// The values that completion offers.
    pub examples: &'static [&'static str],
    /// Takes its value from the arguments.
    pub read: fn(&Self, &mut Arguments, &mut Options) -> Result<()>,
}

impl fmt::Display for Declared {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name)
    }
}

impl Declared {
    /// Reads a value up to the next blank. `expected` says in an error what `parse` accepts.
    fn value<T>(
        &self,
        arguments: &mut Arguments,
        expected: &str,
        parse: impl Fn(&[u8]) -> Option<T>,
    ) -> Result<T> {
        let value = arguments.value();
        parse(value)
            .ok_or_else(|| Error::usage(format!("`{self}=` takes {expected}, not `{}`", shown(value))))
    }

    fn switch(&self, arguments: &mut Arguments) -> Result<bool> {
        self.value(arguments, "`yes` or `no`", |value| {
            matches!(value, b"yes" | b"no").then(|| value == b"yes")
        })
    }

    fn lines(&self, arguments: &mut Arguments) -> Result<usize> {
        let count =
            self.value(arguments, "a number of lines", |value| value.to_str().ok()?.parse::<u32>().ok());
        count.map(|count| count as usize)
    }
}

pub const NTH: Declared = Declared {
    name: "nth",
    examples: &["even", "odd"],
    read: |_, arguments, options| Set::parse(arguments.value()).map(|set| options.nth = Some(set)),
};

pub const PER: Declared = Declared {
    name: "per",
    examples: &["line"],
    read: |option, arguments, options| {
        options.per_line = option.value(arguments, "`line`", |value| (value == b"line").then_some(true))?;
        Ok(())
    },
};

pub const BEFORE: Declared = Declared {
    name: "before",
    examples: &[],
    read: |option, arguments, options| option.lines(arguments).map(|lines| options.before = lines),
};

pub const AFTER: Declared = Declared {
    name: "after",
    examples: &[],
    read: |option, arguments, options| option.lines(arguments).map(|lines| options.after = lines),
};

pub const CONTEXT: Declared = Declared {
    name: "context",
    examples: &[],
    read: |option, arguments, options| {
        options.before = option.lines(arguments)?;
        options.after = options.before;
        Ok(())
    },
};

pub const REG: Declared = Declared {
    name: "reg",
    examples: &[],
    read: |option, arguments, options| {
        let register = |value: &[u8]| match value {
            [name] if name.is_ascii_alphanumeric() || b"\"-_+*".contains(name) => Some(char::from(*name)),
            _ => None,
        };
        options.register =
            Some(option.value(arguments, "the name of a register that can be written", register)?);
        Ok(())
    },
};

pub const RECORD: Declared = Declared {
    name: "record",
    examples: &["/", "indent"],
    read: |option, arguments, options| {
        options.record = Some(match arguments.take(b'/') {
            true => Record::At(arguments.pattern(b'/').0),
            false => option.value(arguments, "`/PAT/` or `indent`", |value| {
                (value == b"indent").then_some(Record::Indent)
            })?,
        });
        Ok(())
    },
};

pub const IN: Declared = Declared {
    name: "in",
    examples: &["code", "comment", "string"],
    read: |option, arguments, options| {
        let regions = |value: &[u8]| value.split_str(",").map(Region::named).collect();
        options.refinement.regions = option.value(arguments, "code, comment or string", regions)?;
        Ok(())
    },
};

pub const SKIP: Declared = Declared {
    name: "skip",
    examples: &[],
    read: |option, arguments, options| {
        options.refinement.skip = Some(match arguments.take(b'/') {
            true => arguments.pattern(b'/').0.into(),
            false => option.value(arguments, "`/PAT/`", |_| None)?,
        });
        Ok(())
    },
};

pub const LINES: Declared = Declared {
    name: "lines",
    examples: &["changed"],
    read: |option, arguments, options| {
        options.only_changed =
            option.value(arguments, "`changed`", |value| (value == b"changed").then_some(true))?;
        Ok(())
    },
};

pub const HIDDEN: Declared = Declared {
    name: "hidden",
    examples: &["yes"],
    read: |option, arguments, options| {
        option.switch(arguments).map(|is_on| options.files.takes_hidden = is_on)
    },
};

pub const FILES: Declared = Declared {
    name: "files",
    examples: &[".", "@args", "@buffers", "@quickfix"],
    read: |option, arguments, options| {
        let mut value = option
            .value(arguments, "`.`, a glob or a list", |value| (!value.is_empty()).then(|| value.to_vec()))?;
        while value.ends_with(b"\\") && arguments.take(b' ') {
            value.push(b' ');
            value.extend_from_slice(arguments.value());
        }
        options.files.values.push(value.into());
        Ok(())
    },
};
