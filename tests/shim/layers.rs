//! `require` goes downward only, and one folder alone changes buffers.

use std::collections::BTreeMap;
use std::path::Path;

use regex::Regex;

use crate::{ROOT, sources};

/// From the top down.
const LAYERS: [&str; 10] =
    ["init", "health", "command", "key", "edit", "read", "engine", "config", "actions", "nvim"];

/// The code of each module, by its name after `whittle.`.
fn modules() -> BTreeMap<String, String> {
    let folder = Path::new(ROOT).join("lua/whittle");
    let comment = Regex::new(r"(?m)^\s*--.*").unwrap();
    let named = sources(&folder).into_iter().map(|(path, text)| {
        let path = path.strip_prefix(&folder).unwrap().with_extension("");
        let name = path.to_str().unwrap().replace(['/', '\\'], ".").replace(".init", "");
        (name, comment.replace_all(&text, "").into())
    });
    named.collect()
}

fn required(code: &str) -> Vec<String> {
    let call = Regex::new(r#"require\("whittle\.?([\w.]*)"\)"#).unwrap();
    call.captures_iter(code).map(|call| if call[1].is_empty() { "init" } else { &call[1] }.into()).collect()
}

fn depth(module: &str) -> usize {
    let layer = module.split('.').next().unwrap();
    LAYERS.iter().position(|known| *known == layer).unwrap_or_else(|| panic!("{module} is in no layer"))
}

#[test]
fn no_module_requires_one_above_it() {
    for (name, code) in modules() {
        for other in required(&code) {
            assert!(depth(&other) >= depth(&name), "{name} requires {other}");
        }
    }
}

#[test]
fn no_modules_require_each_other_in_a_circle() {
    let mut left: BTreeMap<_, _> =
        modules().into_iter().map(|(name, code)| (name, required(&code))).collect();
    while !left.is_empty() {
        let is_ready = |needs: &Vec<String>| needs.iter().all(|need| !left.contains_key(need));
        let ready = left.iter().find(|(_, needs)| is_ready(needs)).map(|(name, _)| name.clone());
        left.remove(&ready.unwrap_or_else(|| panic!("a circle among {:?}", left.keys())));
    }
}

#[test]
fn only_edit_changes_a_buffer() {
    let change =
        Regex::new(r"nvim_buf_set_(lines|text)|fn\.(set|append|delete)(buf)?line|fn\.append|cmd\.substitute")
            .unwrap();
    let changers: Vec<_> =
        modules().into_iter().filter(|(_, code)| change.is_match(code)).map(|(name, _)| name).collect();
    let outside: Vec<_> = changers.iter().filter(|name| depth(name) != depth("edit")).collect();
    assert_eq!(outside, ["nvim.scratch"], "which has a buffer of its own");
}
