//! Runs every command that the manual shows, and compares what it prints.

mod common;

use std::path::Path;

use common::{Folder, root};

fn copy(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy(&entry.path(), &target);
        } else {
            std::fs::copy(entry.path(), target).unwrap();
        }
    }
}

/// Each page runs in a scratch folder of its own. `console,tools` blocks need outside programs.
fn run(page: &str, with_tools: bool) {
    let text = std::fs::read_to_string(root().join(page)).unwrap();
    let folder = Folder::new();
    for (from, to) in [("circuits", "circuits"), ("examples", "examples"), ("tests/designs", "designs")] {
        copy(&root().join(from), &folder.path(&format!("page.in/{to}")));
    }
    folder.write("page.md", text.replace("```console,tools", if with_tools { "```console" } else { "```text" }));
    trycmd::TestCases::new().case(folder.path("page.md")).run();
}

fn pages() -> Vec<String> {
    let names =
        std::fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let all = names.filter(|name| name.ends_with(".md")).map(|name| format!("docs/{name}")).chain(["README.md".into()]);
    let wanted = std::env::var("PAGE").unwrap_or_default();
    all.filter(|page| page.contains(&wanted)).collect()
}

#[test]
fn the_manual_shows_what_the_commands_print() {
    pages().iter().for_each(|page| run(page, false));
}

#[test]
#[ignore = "needs Yosys, GHDL and Icarus"]
fn so_do_its_examples_that_need_outside_programs() {
    let needs_tools = |page: &&String| std::fs::read_to_string(root().join(page)).unwrap().contains("```console,tools");
    pages().iter().filter(needs_tools).for_each(|page| run(page, true));
}
