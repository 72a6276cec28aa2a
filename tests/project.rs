//! What the manual promises about the project itself.

mod common;

use std::path::Path;

use common::{files, root, shiftsim};

fn read(path: &Path) -> String {
    std::fs::read_to_string(path).unwrap()
}

#[test]
fn the_manuals_links_lead_somewhere() {
    for page in files(&root().join("docs"), "md").into_iter().chain([root().join("README.md")]) {
        let text = read(&page);
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.starts_with("https://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{} links to {link}", page.display());
            let is_anchor = |line: &str| {
                line.trim_start_matches(['#', ' ']).to_lowercase().replace('`', "").replace(' ', "-") == anchor
            };
            assert!(anchor.is_empty() || read(&target).lines().any(is_anchor), "{} links to {link}", page.display());
        }
    }
}

#[test]
fn every_command_has_an_example_completions_and_a_place_in_the_manual() {
    let bare = shiftsim("").ended(0).stdout;
    assert!(bare.contains("Start here"));
    let listed = bare.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<&str> =
        listed.filter(|line| !line.starts_with("   ")).filter_map(|line| line.split_whitespace().next()).collect();
    assert!(commands.len() > 10, "{bare}");
    let (completions, man) = (shiftsim("completions bash").ended(0).stdout, shiftsim("man").ended(0).stdout);
    let manual = read(&root().join("docs/commands.md"));
    for command in commands.into_iter().filter(|&command| command != "help") {
        let help = shiftsim(&format!("{command} --help")).ended(0).stdout;
        let examples = help.split_once("Example").unwrap_or_else(|| panic!("{command} has no example")).1;
        assert!(examples.contains(&format!("shiftsim {command}")), "{command}");
        assert!(
            completions.contains(command) && man.contains(command) && manual.contains(&format!("`{command}")),
            "{command}"
        );
    }
}
