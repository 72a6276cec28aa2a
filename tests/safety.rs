//! Closed pipes, full disks and interruptions lose nothing, and no command writes over its input.

mod common;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::Command;

use common::{Folder, command, finish};

/// The commands that print, and how each ends.
const PRINTING: [(&str, i32); 16] = [
    ("", 0),
    ("--help", 0),
    ("list", 0),
    ("man", 0),
    ("completions bash", 0),
    ("lecture --all", 0),
    ("code -n 15", 0),
    ("new encoder -g 0xB", 0),
    ("run right.ron 1011 --vcd old.vcd", 0),
    ("run right.ron --random 1e4 --format json", 0),
    ("run right.ron --random 1e9 --format csv", 0),
    ("check wrong.ron --as encoder -g 0xB --html old.html", 1),
    ("compare right.ron 1011 --table answer.csv", 1),
    ("sweep meggitt -g 0xB -o old.svg", 0),
    ("grade lab.ron work -o marks", 0),
    ("exercise --class class.csv --seed 1 -o marks", 0),
];

fn course() -> Folder {
    let (folder, right) = (Folder::new(), include_str!("../circuits/encoder.ron"));
    folder
        .write("right.ron", right)
        .write("work/s01.ron", right)
        .write("wrong.ron", right.replacen("Xor", "Or", 1))
        .write("decoder.ron", include_str!("../circuits/meggitt.ron"))
        .write("answer.csv", include_str!("../examples/tables/answer.csv"))
        .write("stimulus.csv", include_str!("../examples/stimulus/encoder.csv"))
        .write("lab.ron", include_str!("../examples/lab/lab.ron"))
        .write("class.csv", "id\ns01\n");
    for name in
        ["old.ron", "old.v", "old.vcd", "old.gtkw", "old.svg", "old.html", "marks/marks.csv", "marks/assignment.ron"]
    {
        folder.write(name, "good");
    }
    folder
}

fn inside(folder: &Folder, line: &str) -> Command {
    let mut command = command();
    command.current_dir(folder.path("")).args(line.split_whitespace());
    command
}

/// Every file, hidden drafts too, with its contents.
fn contents(folder: &Folder) -> BTreeMap<PathBuf, String> {
    let read = |path: PathBuf| (path.clone(), std::fs::read_to_string(path).unwrap());
    common::all_files(&folder.path("")).into_iter().map(read).collect()
}

#[test]
fn a_closed_pipe_ends_quietly_and_keeps_the_verdict() {
    let folder = course();
    for (line, status) in PRINTING {
        let writer = std::io::pipe().unwrap().1;
        let errors = finish(inside(&folder, line).stdout(writer.try_clone().unwrap())).ended(status).stderr;
        assert!(errors.lines().all(|line| !line.starts_with("error")), "{line}: {errors}");
        finish(inside(&folder, line).stdout(writer.try_clone().unwrap()).stderr(writer)).ended(status);
    }
    assert!(folder.read("old.vcd").contains("$enddefinitions") && folder.read("old.svg").contains("</svg>"));
}

#[test]
fn an_input_or_a_read_only_file_is_not_written_over() {
    let folder = course();
    folder.write("marks/marks.csv", "id\ns01\n").write("marks/assignment.ron", "id\ns01\n");
    let mut permissions = std::fs::metadata(folder.path("old.ron")).unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(folder.path("old.ron"), permissions).unwrap();
    let before = contents(&folder);
    for (line, cause) in [
        ("convert right.ron work/../right.ron", "is an input"),
        ("run right.ron 1011 --vcd ./right.ron", "is an input"),
        ("run right.ron --stimulus stimulus.csv --vcd stimulus.csv", "is an input"),
        ("run crc --code crc-32 --file old.gtkw --vcd old.vcd", "is an input"),
        ("check wrong.ron --against right.ron --html right.ron", "is an input"),
        ("grade lab.ron work --class marks/marks.csv -o marks", "is an input"),
        ("grade lab.ron work -o work", "among the submissions"),
        ("exercise --class marks/assignment.ron --seed 1 -o marks", "is an input"),
        ("check wrong.ron --against right.ron --html both --vcd ./both", "two results"),
        ("new encoder -g 0xB -o old.ron", "read-only"),
    ] {
        folder.shiftsim(line).refused(&[cause]);
        assert_eq!(contents(&folder), before, "{line}");
    }
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::symlink;
    use std::process::Stdio;
    use std::time::Duration;

    use super::*;

    /// Runs a line after a shell has done `first`.
    fn after(first: &str, folder: &Folder, line: &str) -> Command {
        let mut shell = Command::new("sh");
        shell.current_dir(folder.path("")).args(["-c", &format!("{first}; exec \"$0\" {line}")]);
        shell.arg(command().get_program());
        shell
    }

    #[test]
    fn nor_is_an_input_by_way_of_a_link() {
        for (line, input, output) in [
            ("convert right.ron link.v", "right.ron", "link.v"),
            ("draw right.ron -o link.svg", "right.ron", "link.svg"),
            ("sweep decoder.ron -g 0xB -o link.svg", "decoder.ron", "link.svg"),
            ("check wrong.ron --as encoder -g 0xB --vcd link.vcd", "wrong.ron", "link.gtkw"),
        ] {
            for link in [symlink::<PathBuf, PathBuf>, std::fs::hard_link] {
                let folder = course();
                link(folder.path(input), folder.path(output)).unwrap();
                folder.shiftsim(line).refused(&[output, "is an input"]);
            }
        }
    }

    #[test]
    fn any_other_link_is_written_through() {
        let folder = course();
        for (link, target) in [("a.ron", "old.ron"), ("b.ron", "work/new.ron")] {
            symlink(target, folder.path(link)).unwrap();
            folder.args(&["convert", "right.ron", link]).ended(0);
            assert!(folder.path(link).is_symlink() && folder.read(target).contains("Circuit("));
        }
    }

    #[test]
    fn a_full_disk_leaves_every_file_as_it_was() {
        let folder = course();
        let before = contents(&folder);
        for line in [
            "new meggitt -g 0xB -o old.ron",
            "run right.ron --random 1e5 --summary --vcd old.vcd",
            "convert right.ron old.v --testbench new.v",
            "draw right.ron -o old.svg",
            "draw right.ron 1011 -o old.html",
            "sweep meggitt -g 0xB -o old.svg",
            "check wrong.ron --as encoder -g 0xB --vcd old.vcd --html old.html",
            "grade lab.ron work -o marks",
            "exercise --class class.csv --seed 1 -o marks",
        ] {
            finish(&mut after("ulimit -f 1", &folder, line)).refused(&["cannot write"]);
            assert_eq!(contents(&folder), before, "{line}");
        }
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_result_that_cannot_be_printed_is_an_error() {
        for (line, _) in PRINTING.into_iter().filter(|(line, _)| *line != "--help") {
            let folder = course();
            finish(&mut after("exec >/dev/full", &folder, line)).refused(&["No space left"]);
            assert!(["old.vcd", "old.svg", "old.html"].iter().all(|name| folder.read(name) == "good"), "{line}");
        }
    }

    #[test]
    fn an_interruption_leaves_every_file_as_it_was() {
        let folder = course();
        let before = contents(&folder);
        let line = "sweep meggitt --code golay --channel 0.1 --samples 1e11 -o old.svg";
        for (first, signals) in [(":", &["INT"][..]), (":", &["TERM"]), ("trap '' HUP", &["HUP", "INT"])] {
            let mut child = after(first, &folder, line).stdout(Stdio::null()).spawn().unwrap();
            while contents(&folder).len() == before.len() && child.try_wait().unwrap().is_none() {
                std::thread::sleep(Duration::from_millis(10));
            }
            for signal in signals {
                std::thread::sleep(Duration::from_millis(200));
                assert!(child.try_wait().unwrap().is_none(), "it ended before {signal}");
                folder.program("sh", &["-c", &format!("kill -s {signal} {}", child.id())]).ended(0);
            }
            assert_eq!(child.wait().unwrap().code(), Some(130));
            assert_eq!(contents(&folder), before, "{signals:?}");
        }
    }
}
