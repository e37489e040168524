//! No Rust modules import each other in a circle, and no folder is too full to take in at a glance.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use regex::Regex;
use syn::{Item, UseTree};

use crate::{ROOT, sources};

const MOST_FILES: usize = 16;

/// The names from `crate` down.
type Module = Vec<String>;

fn paths_in(tree: &UseTree, mut start: Vec<String>) -> Vec<Vec<String>> {
    let last = match tree {
        UseTree::Path(path) => {
            start.push(path.ident.to_string());
            return paths_in(&path.tree, start);
        }
        UseTree::Group(group) => {
            return group.items.iter().flat_map(|tree| paths_in(tree, start.clone())).collect();
        }
        UseTree::Name(name) => name.ident.to_string(),
        UseTree::Rename(rename) => rename.ident.to_string(),
        UseTree::Glob(_) => "*".into(),
    };
    start.push(last);
    vec![start]
}

/// For each module, the paths within the crate that its code names, outside its tests.
fn imports() -> BTreeMap<Module, Vec<Module>> {
    let folder = Path::new(ROOT).join("src");
    let (comment, inline) =
        (Regex::new(r"(?m)^\s*//.*").unwrap(), Regex::new(r"\b(crate|super)(::\w+)+").unwrap());
    let each = sources(&folder).into_iter().filter(|(path, _)| path.extension().unwrap() == "rs").map(
        |(path, text)| {
            let path = path.strip_prefix(&folder).unwrap().with_extension("");
            let module: Module =
                path.iter().map(|part| part.to_str().unwrap().into()).filter(|part| part != "mod").collect();
            let code = comment.replace_all(text.split("#[cfg(test)]").next().unwrap(), "");
            let mut named: Vec<Vec<String>> = inline
                .find_iter(&code)
                .map(|path| path.as_str().split("::").map(Into::into).collect())
                .collect();
            for item in syn::parse_file(&text).unwrap().items {
                if let Item::Use(item) = item {
                    named.extend(paths_in(&item.tree, Vec::new()));
                }
            }
            let absolute = named.into_iter().filter_map(|path| {
                let ups = path.iter().take_while(|part| *part == "super").count();
                match path[0].as_str() {
                    "crate" => Some(path[1..].to_vec()),
                    "super" => Some([&module[..module.len() - ups], &path[ups..]].concat()),
                    _ => None,
                }
            });
            let absolute = absolute.collect();
            (module, absolute)
        },
    );
    each.collect()
}

#[test]
fn no_sibling_modules_import_each_other_in_a_circle() {
    let imports = imports();
    // What one module imports of another counts for the two siblings that hold them.
    let mut left: BTreeMap<&[String], BTreeSet<&[String]>> = BTreeMap::new();
    for (module, paths) in &imports {
        for path in paths {
            let depth = module.iter().zip(path).take_while(|(own, other)| own == other).count() + 1;
            if let (Some(own), Some(other)) = (module.get(..depth), path.get(..depth)) {
                left.entry(own).or_default().insert(other);
            }
        }
    }
    assert!(left[&["command".to_owned()][..]].contains(&["plan".to_owned()][..]));
    while !left.is_empty() {
        let is_ready = |needs: &BTreeSet<_>| needs.iter().all(|need| !left.contains_key(need));
        let ready = left.iter().find(|(_, needs)| is_ready(needs)).map(|(module, _)| *module);
        left.remove(ready.unwrap_or_else(|| panic!("a circle among {:?}", left.keys())));
    }
}

#[test]
fn the_protocol_imports_nothing_else() {
    for (module, paths) in imports().iter().filter(|(module, _)| module[0] == "protocol") {
        assert!(paths.iter().all(|path| path[0] == "protocol"), "{module:?} imports {paths:?}");
    }
}

#[test]
fn only_rpc_talks_to_neovim() {
    let talkers = sources(Path::new("src")).into_iter().filter(|(_, text)| text.contains("nvim_rs"));
    let folders: BTreeSet<_> = talkers.map(|(path, _)| path.parent().unwrap().to_owned()).collect();
    assert_eq!(Vec::from_iter(folders), [Path::new(ROOT).join("src").join("rpc")]);
}

#[test]
fn no_folder_has_too_many_files() {
    let mut counts = BTreeMap::new();
    for (path, _) in ["lua", "scripts", "src", "tests"].iter().flat_map(|folder| sources(Path::new(folder))) {
        *counts.entry(path.parent().unwrap().to_owned()).or_insert(0) += 1;
    }
    counts.retain(|_, count| *count > MOST_FILES);
    assert!(counts.is_empty(), "{counts:?}");
}
