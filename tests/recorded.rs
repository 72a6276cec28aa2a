//! The answers of the first release, which later versions must go on giving.
//!
//! Each line of `recorded/answers.txt` is a digest and a command, in which `<a|b>` stands for a command with each.
//! The digest covers the exit status, what is printed, a refusal's text, and every file that is written.
//!
//! To add a line, write it with any digest and run `RECORD=/path/to/shiftsim cargo test --test recorded`, which takes
//! every digest anew from that program. Do the same with this build after changing an answer on purpose.

mod common;

use std::path::Path;
use std::process::Command;

use common::{Folder, all_files, command, finish, root};

fn expanded(line: &str) -> Vec<String> {
    let Some((before, rest)) = line.split_once('<') else { return vec![line.into()] };
    let (choices, after) = rest.split_once('>').unwrap();
    choices.split('|').flat_map(|choice| expanded(&format!("{before}{choice}{after}"))).collect()
}

/// Everything that a command gives. `OUT` in it is an empty folder to write in.
fn answer(program: &Path, line: &str) -> String {
    let folder = Folder::new();
    let out = folder.path("").display().to_string();
    let words = line.split_whitespace().map(|word| word.replace("OUT/", &out));
    let ran = finish(Command::new(program).current_dir(root()).args(words));
    let mut answer = format!("{}\n{}", ran.status, ran.stdout);
    if ran.status == 2 {
        answer += &ran.stderr;
    }
    let mut written = all_files(&folder.path(""));
    written.sort();
    for file in written {
        answer += &format!("{}\n{}", file.display(), std::fs::read_to_string(&file).unwrap());
    }
    answer.replace(&out, "OUT/")
}

/// FNV-1a, which unlike the standard library's hash is the same in every version of Rust.
fn digest(text: &str) -> u32 {
    text.bytes().fold(0x811C_9DC5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

#[test]
#[cfg_attr(windows, ignore = "the answers hold paths, which Windows writes otherwise")]
fn the_answers_are_as_recorded() {
    let path = root().join("tests/recorded/answers.txt");
    let recorded = std::fs::read_to_string(&path).unwrap();
    let recorder = std::env::var_os("RECORD");
    let program = recorder.clone().unwrap_or(command().get_program().into());
    let anew = |line: &str| {
        let commands = line.split_once(' ').unwrap().1;
        let answers: String = expanded(commands).iter().map(|line| answer(program.as_ref(), line)).collect();
        format!("{:08x} {commands}", digest(&answers))
    };
    if recorder.is_some() {
        return std::fs::write(path, recorded.lines().map(|line| anew(line) + "\n").collect::<String>()).unwrap();
    }
    let changed: Vec<&str> = recorded.lines().filter(|line| anew(line) != *line).collect();
    assert!(changed.is_empty(), "these answers have changed:\n{}", changed.join("\n"));
}
