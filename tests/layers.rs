//! Modules depend one way, and the core does no input or output.

mod common;

use std::collections::BTreeSet;
use std::path::Path;

use common::{files, root};

type Names = Vec<String>;

struct File {
    /// `src/course/table/mod.rs` is `course`, `table`.
    module: Names,
    /// Without its comments.
    code: String,
}

fn sources() -> Vec<File> {
    let src = root().join("src");
    let file = |path: &Path| {
        let inner = path.strip_prefix(&src).unwrap().with_extension("");
        let module = inner.iter().map(|name| name.to_string_lossy().into_owned()).filter(|name| name != "mod");
        let text = std::fs::read_to_string(path).unwrap();
        let lines =
            text.lines().take_while(|&line| line != "mod tests {").filter(|line| !line.trim().starts_with("//"));
        File { module: module.collect(), code: lines.collect::<Vec<_>>().join("\n") }
    };
    let all = files(&src, "rs").into_iter().map(|path| file(&path));
    all.filter(|file| !file.module.contains(&"tests".into())).collect()
}

/// Every path in some code, with groups such as `crate::{a, b::c}` spelled out.
fn paths(code: &str) -> Vec<Names> {
    let spaced = code.replace("pub(in crate::", "pub(").replace("::{", " \x01 ").replace("::", " \x02 ");
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let pieces = spaced.split_inclusive(|c| !is_word(c));
    let tokens =
        pieces.flat_map(|piece| <[&str; 2]>::from(piece.split_at(piece.trim_end_matches(|c| !is_word(c)).len())));
    let mut found = Vec::new();
    let mut groups: Vec<Names> = Vec::new();
    let mut path = Names::new();
    let mut goes_on = false;
    for token in tokens.filter(|token| !token.trim().is_empty()) {
        match token {
            "\x01" => groups.push(std::mem::take(&mut path)),
            "}" => drop(groups.pop()),
            _ if !token.starts_with(is_word) => {}
            _ if goes_on => path.push(token.into()),
            _ => {
                let start = groups.last().cloned().unwrap_or_default();
                found.push(std::mem::replace(&mut path, [start, vec![token.into()]].concat()));
            }
        }
        goes_on = token == "\x02";
    }
    found.into_iter().chain([path]).filter(|path| path.len() > 1).collect()
}

impl File {
    /// The paths into this crate that it names, from the root.
    fn uses(&self) -> Vec<Names> {
        let from_root = |path: Names| match path.iter().take_while(|name| *name == "super").count() {
            0 => (path[0] == "crate").then(|| path[1..].to_vec()),
            up => Some([&self.module[..self.module.len() - up], &path[up..]].concat()),
        };
        paths(&self.code).into_iter().filter_map(from_root).collect()
    }

    fn is_in(&self, folder: &str) -> bool {
        format!("{}/", self.module.join("/")).starts_with(&format!("{folder}/"))
    }
}

#[test]
fn every_form_of_import_is_seen() {
    let found = paths("use crate::a;\nuse crate::{b, c::{self, D}, e::F};\nfn f() { super::g::h(x) }");
    let found: Vec<String> = found.iter().map(|path| path.join("/")).collect();
    assert_eq!(found, ["crate/a", "crate/b", "crate/c/self", "crate/c/D", "crate/e/F", "super/g/h"]);
}

#[test]
fn each_module_uses_only_those_above_it() {
    let page = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let cells = page.lines().filter(|line| line.starts_with("| `")).map(|line| line.split('|').nth(1).unwrap());
    let order: Vec<&str> = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect();
    let rank = |module: &str| order.iter().position(|&name| name == module);
    for file in sources().iter().filter(|file| !["lib", "main", "fuzzing"].contains(&&*file.module[0])) {
        let own = rank(&file.module[0]).unwrap_or_else(|| panic!("{} is not listed", file.module[0]));
        for path in file.uses() {
            let is_allowed =
                rank(&path[0]).is_some_and(|used| used <= own) && !(file.is_in("check") && path[0] == "kinds");
            assert!(is_allowed, "{} uses {}", file.module.join("/"), path.join("::"));
        }
    }
}

/// The folders whose parts, at every depth, depend one way.
const WITHOUT_CIRCLES: &[&str] = &[
    "api",
    "check",
    "cli",
    "course",
    "files",
    "flags",
    "formats/hdl",
    "formats/logisim",
    "grade",
    "host",
    "lecture",
    "sweep",
    "web",
];

#[test]
fn the_parts_of_a_module_form_no_circle() {
    let sources = sources();
    for parent in sources.iter().filter(|file| WITHOUT_CIRCLES.iter().any(|folder| file.is_in(folder))) {
        let depth = parent.module.len();
        let inside: Vec<&File> = sources
            .iter()
            .filter(|file| file.module.len() > depth && file.module.starts_with(&parent.module))
            .collect();
        let is_part = |name: &String| inside.iter().any(|file| file.module[depth] == *name);
        let imports = parent.code.split(';').filter(|statement| statement.split_whitespace().any(|word| word == "use"));
        let exports: Vec<Names> = imports.flat_map(paths).filter(|path| is_part(&path[0])).collect();
        // A name of the parent's may be one that it takes from a part.
        let part_of = |name: &String| match exports.iter().find(|path| path.last() == Some(name)) {
            _ if is_part(name) => Some(name.clone()),
            export => export.map(|path| path[0].clone()),
        };
        let mut edges = BTreeSet::new();
        for file in &inside {
            let used =
                file.uses().into_iter().filter_map(|path| part_of(path.strip_prefix(&parent.module[..])?.first()?));
            edges.extend(used.map(|to| (&file.module[depth], to)).filter(|(from, to)| *from != to));
        }
        // What leads to a part that uses no other is in no circle.
        while let Some(edge) = edges.iter().find(|(_, to)| edges.iter().all(|(from, _)| *from != to)).cloned() {
            edges.remove(&edge);
        }
        assert!(edges.is_empty(), "{} has a circle among {edges:?}", parent.module.join("/"));
    }
}

/// Every other module is the core.
const OUTER: &[&str] = &["api", "cli", "flags", "fuzzing", "grade", "host", "main", "web"];

#[test]
fn the_core_has_no_files_threads_clock_global_state_or_command_line() {
    let outside = [
        "std/fs",
        "std/env",
        "std/process",
        "std/thread",
        "std/net",
        "std/io/stdin",
        "std/io/stdout",
        "std/io/stderr",
        "Instant/now",
        "std/time/Instant/now",
        "std/time/SystemTime",
        "crate/host",
        "clap",
        "tempfile",
        "which",
    ];
    let calls = [".exists()", ".is_file()", ".is_dir()", ".canonicalize()", ".elapsed()", "println!", "thread_local!"];
    for file in sources().iter().filter(|file| !OUTER.iter().any(|folder| file.is_in(folder))) {
        let name = file.module.join("/");
        // A type may also be a group of flags, where there is a command line.
        let is_flag = |line: &&str| line.starts_with("#[cfg_attr(feature = \"flags\", derive(clap::");
        let code = file.code.lines().filter(|line| !is_flag(line)).collect::<Vec<_>>().join("\n");
        for path in paths(&code).iter().map(|path| path.join("/") + "/") {
            let is_outside = outside.iter().any(|start| path.starts_with(&format!("{start}/")));
            assert!(!is_outside || path.starts_with("std/env/consts/"), "{name} uses {path}");
        }
        for call in calls {
            assert!(!code.contains(call), "{name} uses {call}");
        }
        for line in code.lines().filter(|line| line.split_whitespace().any(|word| word == "static")) {
            let can_change = ["static mut", "Mutex", "Lock", "Atomic"].iter().any(|word| line.contains(word));
            assert!(!can_change, "{name} has global state: {line}");
        }
    }
}
