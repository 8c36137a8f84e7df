//! The layers of `docs/architecture.md`, checked on the source text.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A module may use only those before it.
const LAYERS: &[&str] = &[
    "text",
    "error",
    "numerics",
    "qcd",
    "partonic",
    "jets",
    "inclusive",
    "run",
    "predict",
    "data",
    "fit",
    "formats",
    "session",
    "analysis",
    "engine",
    "cluster",
    "report",
    "figure",
    "export",
    "library",
    "tui",
    "cli",
];
/// These belong to the command line. The others must serve a program that has none.
const COMMAND_LINE: [&str; 3] = ["cluster", "tui", "cli"];
/// They only declare modules, or exist only in tests.
const OUTSIDE: [&str; 5] = ["lib", "main", "fuzzing", "readers", "testing"];

/// The path of a module, as in `["fit", "model"]`.
type Module = Vec<String>;

/// The code of each module, without its comments and its tests.
fn sources() -> BTreeMap<Module, String> {
    fn collect(path: &Path, module: &Module, all: &mut BTreeMap<Module, String>) {
        for entry in fs::read_dir(path).unwrap() {
            let path = entry.unwrap().path();
            let name = path.file_stem().unwrap().to_str().unwrap();
            let mut inner = module.clone();
            inner.extend((name != "mod").then(|| name.to_owned()));
            if name == "tests" || OUTSIDE.contains(&inner[0].as_str()) {
                continue;
            }
            if path.is_dir() {
                collect(&path, &inner, all);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let text = fs::read_to_string(&path).unwrap();
                let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
                let code = code.filter(|line| !line.trim_start().starts_with("//"));
                all.insert(inner, code.collect::<Vec<_>>().join("\n"));
            }
        }
    }
    let mut all = BTreeMap::new();
    collect(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &Vec::new(), &mut all);
    all
}

/// The full paths of all that the `use` declarations of `module` name.
fn imports(module: &Module, code: &str) -> Vec<Module> {
    let mut paths = Vec::new();
    for declaration in code.split(';').filter_map(|statement| {
        let statement = statement.lines().skip_while(|line| !line.contains("use "));
        let statement = statement.collect::<Vec<_>>().join(" ");
        let (before, tree) = statement.split_once("use ")?;
        (before.is_empty() || before.starts_with("pub")).then(|| tree.to_owned())
    }) {
        // The path so far, and its length at each open brace.
        let mut path = module.clone();
        let mut open = Vec::new();
        for piece in declaration.split_inclusive(['{', '}', ',']) {
            let names =
                piece.trim_end_matches(['{', '}', ',']).split(" as ").next().unwrap().trim();
            for name in names.split("::").filter(|name| !name.is_empty()) {
                match name {
                    "crate" => path.clear(),
                    "super" => _ = path.pop(),
                    "self" => {}
                    _ => path.push(name.to_owned()),
                }
            }
            if piece.ends_with('{') {
                open.push(path.len());
                continue;
            }
            paths.extend((!names.is_empty()).then(|| path.clone()));
            if piece.ends_with('}') {
                open.pop();
            }
            path.truncate(open.last().copied().unwrap_or(0));
        }
    }
    paths
}

/// The file that defines `path`, found by following re-exports.
fn defining_file(path: &Module, sources: &BTreeMap<Module, String>) -> Option<Module> {
    let file =
        (1..=path.len()).rev().map(|length| &path[..length]).find(|m| sources.contains_key(*m))?;
    let file = file.to_vec();
    let is_reexport = |other: &Module| {
        other.len() > file.len() + 1
            && other.last() == path.get(file.len())
            && sources.contains_key(&other[..=file.len()])
    };
    let original = imports(&file, &sources[&file]).into_iter().find(is_reexport);
    original.map_or(Some(file), |original| defining_file(&original, sources))
}

#[test]
fn a_module_uses_only_the_layers_before_it() {
    let rank = |name: &str| LAYERS.iter().position(|layer| *layer == name);
    for (module, code) in sources() {
        let own = rank(&module[0]).unwrap_or_else(|| panic!("{module:?} has no layer"));
        for after in code.split("crate::").skip(1) {
            let used = after.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
            assert!(rank(used).is_none_or(|used| used <= own), "{module:?} uses {used}");
        }
    }
}

/// A module and the files inside it may use each other, since it has to declare them.
#[test]
fn no_files_import_each_other_in_a_circle() {
    let sources = sources();
    let mut uses: BTreeMap<&Module, BTreeSet<Module>> = BTreeMap::new();
    for (module, code) in &sources {
        let files = imports(module, code).into_iter();
        let files = files.filter_map(|path| defining_file(&path, &sources));
        uses.insert(module, files.filter(|file| !file.starts_with(module)).collect());
    }
    assert!(uses.values().map(BTreeSet::len).sum::<usize>() > 2 * sources.len());
    let is_in_circle = |start: &Module| {
        let mut reached = BTreeSet::new();
        let mut next: Vec<&Module> = uses[start].iter().collect();
        while let Some(file) = next.pop() {
            if reached.insert(file) {
                next.extend(&uses[file]);
            }
        }
        reached.contains(start)
    };
    let circling: Vec<String> =
        sources.keys().filter(|file| is_in_circle(file)).map(|file| file.join("/")).collect();
    assert!(circling.is_empty(), "these files import each other: {circling:?}");
}

#[test]
fn the_library_names_no_flag_and_sets_no_hook() {
    let mut found = Vec::new();
    for (module, code) in sources() {
        // An HTML page has variables that begin as flags do.
        if COMMAND_LINE.contains(&module[0].as_str()) || module.last().unwrap() == "html" {
            continue;
        }
        let has_flag = |line: &&str| {
            line.split("--")
                .skip(1)
                .any(|after| after.starts_with(|c: char| c.is_ascii_lowercase()))
        };
        let lines = code.lines().filter(|line| has_flag(line) || line.contains("set_hook"));
        found.extend(lines.map(|line| format!("{}: {}", module.join("/"), line.trim())));
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}
