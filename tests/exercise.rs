//! `exercise`: class lists, the problems drawn, and their way back through `grade`.

mod common;

use std::collections::HashSet;

use common::{Folder, Ran};
use serde_json::Value;

const KINDS: [&str; 17] = [
    "encoder",
    "h-encoder",
    "syndrome",
    "syndrome-right",
    "meggitt",
    "meggitt-right",
    "hamming",
    "multiplier",
    "divider",
    "detector",
    "error-trapping",
    "lfsr",
    "crc",
    "block-encoder",
    "block-decoder",
    "conv-encoder",
    "viterbi",
];

fn class(size: usize) -> String {
    (1..=size).map(|i| format!("s{i:02}\n")).collect()
}

fn exercise(folder: &Folder, list: impl AsRef<[u8]>, flags: &str) -> Ran {
    folder.write("class.csv", list).shiftsim(&format!("exercise --class class.csv -o out {flags}"))
}

fn column(rows: &Value, name: &str) -> Vec<String> {
    rows.as_array().unwrap().iter().map(|row| row[name].as_str().unwrap().into()).collect()
}

fn problems(size: usize, flags: &str) -> Vec<(String, String)> {
    let rows = exercise(&Folder::new(), class(size), &format!("{flags} --format json")).ended(0).json();
    column(&rows, "code").into_iter().zip(column(&rows, "word")).collect()
}

#[test]
fn everyone_has_a_problem_of_their_own_which_the_seed_decides() {
    let drawn = problems(28, "-n 7 --seed 1");
    assert_eq!(drawn.iter().collect::<HashSet<_>>().len(), 28);
    let codes: HashSet<&str> = drawn.iter().map(|(code, _)| code.rsplit(' ').next().unwrap()).collect();
    assert_eq!(codes, ["1+X+X^3", "1+X^2+X^3"].into());
    assert_eq!(problems(20, "-n 7 --seed 1"), drawn[..20]);
    assert_ne!(problems(20, "-n 7 --seed 2"), drawn[..20]);
    // The code has only 15 messages that are not zero.
    let crowded = exercise(&Folder::new(), class(17), "-g 1+X+X^3 --seed 1").ended(0);
    assert!(crowded.stderr.contains("2 problems"), "{}", crowded.stderr);
}

#[test]
fn a_received_word_is_one_error_from_a_codeword() {
    for (_, word) in problems(20, "meggitt -g 1+X+X^3 --seed 3") {
        let syndrome = word.bytes().rev().fold(0, |s, digit| {
            let s = s << 1 | (digit - b'0');
            if s & 8 == 0 { s } else { s ^ 0b1011 }
        });
        assert_ne!(syndrome, 0, "{word}");
    }
}

#[test]
fn the_blank_table_filled_in_by_division_gets_full_marks() {
    let folder = Folder::new();
    let rows = exercise(&folder, class(4), "-g 1+X+X^4 --seed 5 --format json").ended(0).json();
    for (id, word) in column(&rows, "id").iter().zip(column(&rows, "word")) {
        let blank = folder.read(&format!("out/problems/{id}.csv"));
        let mut lines: Vec<String> = blank.lines().take(2).map(String::from).collect();
        let (mut b, mut digits) = (0, word.bytes().rev().map(|digit| digit - b'0'));
        for line in blank.lines().skip(2) {
            let (m, top) = (digits.next(), b >> 3);
            b = (b << 1 ^ (m.map_or(0, |m| m ^ top) * 0b10011)) & 15;
            let mut values = m.into_iter().chain((0..4).map(|i| b >> i & 1)).chain([m.unwrap_or(top)]);
            let fill = |cell: &str| if cell.is_empty() { values.next().unwrap().to_string() } else { cell.into() };
            lines.push(line.split(',').map(fill).collect::<Vec<_>>().join(","));
        }
        folder.write(&format!("in/{id}.csv"), lines.join("\n"));
    }
    folder.write("in/s03.csv", folder.read("in/s01.csv")).write("in/s04.csv", folder.read("out/problems/s04.csv"));
    let marks = folder.shiftsim("grade out/assignment.ron in --format json").ended(3).json();
    assert_eq!(column(&marks["students"], "status"), ["right", "right", "undecided", "unreadable"]);
}

#[test]
fn the_solution_of_every_kind_gets_full_marks() {
    let named =
        ["encoder --code rs-15-11", "meggitt --field 3 -n 4 --order high-first", "viterbi --stages 3 -n 12 --no-tail"];
    for flags in KINDS.iter().chain(&named) {
        let folder = Folder::new();
        exercise(&folder, class(2), &format!("{flags} --seed 9")).ended(0);
        let marks = folder.shiftsim("grade out/assignment.ron out/solutions --format json").json();
        assert_eq!(column(&marks["students"], "status"), ["right", "right"], "{flags}\n{marks:#}");
        let marks = folder.shiftsim("grade out/assignment.ron out/problems --format json").json();
        assert_eq!(column(&marks["students"], "status"), ["unreadable", "unreadable"], "{flags}\n{marks:#}");
    }
}

fn students(list: &str) -> String {
    let rows = exercise(&Folder::new(), list, "-n 7 --seed 1 --format json").ended(0).json();
    let pairs = column(&rows, "id").into_iter().zip(column(&rows, "name"));
    pairs.map(|(id, name)| format!("{id}={name}")).collect::<Vec<_>>().join("; ")
}

#[test]
fn class_lists_are_read_as_people_save_them() {
    for list in [
        "id,name\ns01,Pupil One\ns02,Pupil Two\n",
        "Coding theory, students\n\nNAME;Student ID;Group\nPupil One;s01;A\n;;\nPupil Two;s02;B\n",
        "First name\tSurname\tID number\tEmail address\nPupil\tOne\ts01\ta@example.edu\nPupil\tTwo\ts02\tb@example.edu\n",
        "Student,ID,SIS User ID,Section\n    Points Possible,,,\nPupil One,911,s01,A\nPupil Two,912,s02,A\n",
        "OrgDefinedId,Last Name,First Name,End-of-Line Indicator\n#s01,One,Pupil,#\n#s02,Two,Pupil,#\n",
        "| id | name |\n|---|---|\n| s01 | Pupil One |\n| s02 | Pupil Two |\n",
        "id name\ns01 Pupil One\ns02 Pupil Two\n",
        "s01 Pupil One\ns02 Pupil Two\n",
        "Autumn term\ns01,Pupil One\ns02,Pupil Two\n",
        "1,Pupil One,s01\n2,Pupil Two,s02\n",
    ] {
        assert_eq!(students(list), "s01=Pupil One; s02=Pupil Two", "{list}");
    }
    for list in ["Pupil One\nPupil Two\n", "Student name\nPupil One\nPupil Two\n", "1. Pupil One\n2. Pupil Two\n"] {
        assert_eq!(students(list), "Pupil One=; Pupil Two=", "{list}");
    }
    assert_eq!(students("Student A\nStudent B\nStudent C\n"), "Student A=; Student B=; Student C=");
    assert_eq!(students("Student ID\n1001.0\n1002.0\n"), "1001=; 1002=");
}

#[test]
fn bad_input_is_refused_and_writes_nothing() {
    for (list, flags, words) in [
        ("id\ns01\nS01\n", "", &["class.csv:3", "two students"][..]),
        ("id,name\n2.02E+08,x\n", "", &["class.csv:2", "rounded"]),
        ("id,name\n", "", &["no students"]),
        ("s01\n", "encodr", &["`encoder`"]),
        ("s01\n", "-n 15 --stages 2", &["no code of length 15"]),
        ("s01\n", "--stages 99999999999", &["limit"]),
        ("s01\n", "-g 1+X+X^20", &["limit"]),
    ] {
        let folder = Folder::new();
        exercise(&folder, list, &format!("{flags} --seed 1")).refused(words);
        assert!(!folder.path("out").exists());
    }
}

const AWKWARD: &str = "id,name\n../x,\\input{x} & 50% $\ncon,Ünï 李\na/b,\"<b>\"\"\"\na_b,=1+1\n";

#[test]
fn ids_and_names_stay_text() {
    let folder = Folder::new();
    exercise(&folder, AWKWARD, "--seed 1").ended(0);
    for name in ["x", "student_con", "a_b", "a_b-2"] {
        assert!(folder.path(&format!("out/problems/{name}.md")).is_file(), "{name}");
    }
    assert!(folder.read("out/problems.md").contains("\\<b\\>"));
    let marks = folder.shiftsim("grade out/assignment.ron out/solutions --format json").json();
    assert_eq!(column(&marks["students"], "status"), ["right"; 4], "{marks:#}");
}

#[test]
#[ignore = "needs pdflatex"]
fn the_latex_compiles_and_fits_the_page() {
    for kind in ["encoder", "hamming", "error-trapping", "block-decoder", "viterbi"] {
        let folder = Folder::new();
        exercise(&folder, AWKWARD, &format!("{kind} --seed 1 --format latex")).ended(0);
        for file in ["out/problems.tex", "out/solutions.tex", "out/problems/x.tex"] {
            let log = folder.program("pdflatex", &["-interaction=nonstopmode", "-halt-on-error", file]).ended(0).stdout;
            assert!(!log.contains("Overfull"), "{kind} {file}\n{log}");
        }
    }
}
