//! Writes, or checks, the Lua that is made from Rust: the table of actions, and the type of every
//! message with the constants that both ends need.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use rmpv::Value;
use syn::{Attribute, Fields, GenericArgument, Item, Meta, PathArguments, Type};

use crate::{ROOT, sources};

const WARNING: &str = "---`make protocol` generates this file; change";

fn expect_file(path: &str, text: &str) {
    let path = Path::new(ROOT).join(path);
    if std::env::var_os("WHITTLE_GENERATE").is_some() {
        std::fs::write(&path, text).unwrap();
    }
    let present = std::fs::read_to_string(&path).unwrap().replace('\r', "");
    assert!(present == text, "{} is out of date; run `make protocol`", path.display());
}

#[test]
fn the_table_of_actions_is_current() {
    let mut text = format!("{WARNING} `src/key/actions.rs`.\n\n");
    text += "-- stylua: ignore\n---@type table<string, whittle.Action>\nreturn {\n";
    for (name, action) in whittle::key::ACTIONS {
        let packed = rmp_serde::to_vec_named(action).unwrap();
        let Value::Map(fields) = rmpv::decode::read_value(&mut &packed[..]).unwrap() else { panic!() };
        let fields: Vec<_> =
            fields.iter().map(|(key, value)| format!("{} = {value}", key.as_str().unwrap())).collect();
        text += &format!("  [{name:?}] = {{ {} }},\n", fields.join(", "));
    }
    expect_file("lua/whittle/actions.lua", &(text + "}\n"));
}

#[test]
fn the_mappings_are_current() {
    let row = |(name, action): &(_, whittle::key::Action)| {
        format!("  {{ {name:?}, {:?}, \"whittle: {}\" }},\n", action.modes, action.desc)
    };
    let rows: String = whittle::key::ACTIONS.iter().map(row).collect();
    let plugin =
        std::fs::read_to_string(Path::new(ROOT).join("plugin/whittle.lua")).unwrap().replace('\r', "");
    let (before, table) = plugin.split_once("MAPPINGS = {\n").unwrap();
    let after = table.split_once("\n}\n").unwrap().1;
    expect_file("plugin/whittle.lua", &format!("{before}MAPPINGS = {{\n{rows}}}\n{after}"));
}

#[test]
fn the_protocol_is_current() {
    let mut types = BTreeMap::new();
    for (path, source) in sources(Path::new("src")) {
        for (name, annotation) in syn::parse_file(&source)
            .unwrap_or_else(|error| panic!("{}: {error}", path.display()))
            .items
            .iter()
            .filter_map(annotated)
        {
            assert!(types.insert(name.clone(), annotation).is_none(), "two messages are named {name}");
        }
    }
    let constants = [
        ("VERSION", format!("{:?}", whittle::rpc::VERSION)),
        ("FAILING_KEY", format!("{:?}", whittle::key::FAILING_KEY)),
        ("PAGE_BYTES", whittle::word::walker::PAGE_BYTES.to_string()),
        ("CONTEXT_BYTES", whittle::word::split::CONTEXT_BYTES.to_string()),
        ("MOST_ROWS_PER_CHANGE", whittle::route::MOST_ROWS_PER_CHANGE.to_string()),
    ];
    let constants = constants.map(|(name, value)| format!("  {name} = {value},\n")).concat();
    let types: Vec<_> = types.into_values().collect();
    let text = format!("{WARNING} the Rust types.\n\n{}\nreturn {{\n{constants}}}\n", types.join("\n"));
    expect_file("lua/whittle/engine/protocol.lua", &text);
}

/// The words in `#[derive]` and `#[serde]`, with their values, and the doc comment.
#[derive(Default)]
struct Notes {
    words: BTreeSet<String>,
    values: BTreeMap<String, String>,
    doc: Vec<String>,
}

impl Notes {
    fn of(attributes: &[Attribute]) -> Self {
        let mut notes = Self::default();
        for attribute in attributes {
            match &attribute.meta {
                Meta::NameValue(pair) => {
                    notes.doc.extend(string_in(&pair.value).map(|line| line.trim().to_owned()))
                }
                Meta::Path(_) => {}
                Meta::List(_) => attribute
                    .parse_nested_meta(|inner| {
                        let word = inner.path.segments.last().unwrap().ident.to_string();
                        if let Ok(value) = inner.value() {
                            notes
                                .values
                                .extend(string_in(&value.parse()?).map(|value| (word.clone(), value)));
                        }
                        notes.words.insert(word);
                        Ok(())
                    })
                    .unwrap(),
            }
        }
        notes
    }

    fn has(&self, word: &str) -> bool {
        self.words.contains(word)
    }

    fn heading(&self) -> String {
        self.doc.iter().map(|line| format!("---{line}\n")).collect()
    }
}

fn string_in(expression: &syn::Expr) -> Option<String> {
    match expression {
        syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(text), .. }) => Some(text.value()),
        _ => None,
    }
}

/// The name and the annotation of a type that serde reads or writes.
fn annotated(item: &Item) -> Option<(String, String)> {
    let (ident, notes) = match item {
        Item::Struct(item) => (&item.ident, Notes::of(&item.attrs)),
        Item::Enum(item) => (&item.ident, Notes::of(&item.attrs)),
        _ => return None,
    };
    if !notes.has("Serialize") && !notes.has("Deserialize") {
        return None;
    }
    let name = format!("whittle.{}", notes.values.get("rename").cloned().unwrap_or(ident.to_string()));
    let body = match (item, notes.values.get("into")) {
        (_, Some(other)) => format!("---@alias {name} {}\n", lua_type(&syn::parse_str(other).unwrap())),
        (Item::Struct(syn::ItemStruct { fields: Fields::Unnamed(inner), .. }), _) => {
            format!("---@alias {name} {}\n", lua_type(&inner.unnamed[0].ty))
        }
        (Item::Struct(item), _) => format!("---@class {name}\n{}", fields(&item.fields, &notes)),
        (Item::Enum(item), _) => variants(&name, item, &notes),
        _ => return None,
    };
    Some((name, notes.heading() + &body))
}

fn variants(name: &str, item: &syn::ItemEnum, outer: &Notes) -> String {
    let (mut choices, mut classes) = (Vec::new(), String::new());
    for variant in &item.variants {
        let notes = Notes::of(&variant.attrs);
        let word = match notes.values.get("rename") {
            _ if notes.has("skip") => continue,
            Some(word) => word
                .chars()
                .map(|c| if c.is_control() { format!("\\{}", c as u8) } else { c.into() })
                .collect(),
            None if outer.has("rename_all") => snake_case(&variant.ident.to_string()),
            None => variant.ident.to_string(),
        };
        let Some(tag) = outer.values.get("tag") else {
            choices.push(format!("\"{word}\""));
            continue;
        };
        choices.push(format!("{name}.{word}"));
        classes += &format!("\n{}---@class {name}.{word}\n---@field {tag} \"{word}\"\n", notes.heading());
        classes += &fields(&variant.fields, outer);
    }
    format!("---@alias {name} {}\n{classes}", choices.join("|"))
}

fn snake_case(name: &str) -> String {
    let spaced: String =
        name.chars().flat_map(|c| c.is_uppercase().then_some('_').into_iter().chain([c])).collect();
    spaced[1..].to_lowercase()
}

fn fields(fields: &Fields, outer: &Notes) -> String {
    let mut text = String::new();
    for field in fields {
        let (name, notes) = (field.ident.as_ref().unwrap(), Notes::of(&field.attrs));
        if notes.has("skip") {
            continue;
        }
        let kind = lua_type(&field.ty);
        let is_option = kind.ends_with('?');
        // Lua would get `vim.NIL`, which is true.
        assert!(
            !(is_option && outer.has("Serialize")) || notes.has("skip_serializing_if"),
            "{name} must be left out if None"
        );
        let mark = if is_option || outer.has("default") || notes.has("default") { "?" } else { "" };
        let line = format!("---@field {name}{mark} {} {}", kind.trim_end_matches('?'), notes.doc.join(" "));
        text += line.trim_end();
        text.push('\n');
    }
    text
}

fn lua_type(rust: &Type) -> String {
    let segment = match rust {
        Type::Reference(reference) => return lua_type(&reference.elem),
        Type::Tuple(tuple) => {
            return format!("[{}]", tuple.elems.iter().map(lua_type).collect::<Vec<_>>().join(", "));
        }
        Type::Path(path) => path.path.segments.last().unwrap(),
        _ => panic!("a message has a type that Lua has no name for"),
    };
    let inner = || match &segment.arguments {
        PathArguments::AngleBracketed(arguments) => match &arguments.args[0] {
            GenericArgument::Type(inner) => lua_type(inner),
            _ => panic!(),
        },
        _ => panic!(),
    };
    match segment.ident.to_string().as_str() {
        "Option" => inner() + "?",
        "Vec" => inner() + "[]",
        "bool" => "boolean".into(),
        "u8" | "usize" | "u64" | "i64" => "integer".into(),
        "BString" | "BStr" | "String" | "str" | "char" => "string".into(),
        name => format!("whittle.{name}"),
    }
}
