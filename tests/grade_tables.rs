//! `grade` on typed tables: credit, whose file is whose, and what is left for a person.

mod common;

use common::{Folder, root};
use serde_json::{Value, json};

/// The lecture's table for 1011 and 1+X+X^3.
const RIGHT: &str = "shift,m,b,v\n1,1,110,1\n2,1,101,1\n3,0,100,0\n4,1,100,1\n5,0,010,0\n6,0,001,0\n7,0,000,1\n";
/// Rows 2 and 6 are wrong, and four rows follow from them.
const SLIPPED: &str = "shift,m,b,v\n1,1,110,1\n2,1,111,1\n3,0,101,0\n4,1,010,1\n5,0,001,0\n6,0,100,1\n7,0,010,0\n";
const MIRRORED: &str = "shift,m,b,v\n1,1,011,1\n2,1,101,1\n3,0,001,0\n4,1,001,1\n5,0,010,0\n6,0,100,0\n7,0,000,1\n";

fn assignment(task: &str, more: &str) -> String {
    format!(
        "Assignment(\nformat: 1,\npoints: 14,\ncode: Code(g: \"1+X+X^3\"),\n\
         task: Table(circuit: \"encoder\", word: \"1011\", {task}),\n{more})"
    )
}

fn class(task: &str, more: &str, files: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    folder.write("lab.ron", assignment(task, more));
    for (name, contents) in files {
        folder.write(&format!("in/{name}"), contents);
    }
    folder
}

/// `id status score` for each student.
fn marks(folder: &Folder, flags: &str) -> Vec<String> {
    let ran = folder.shiftsim(&format!("grade lab.ron in --format json {flags}"));
    let json = ran.json();
    let students = json["students"].as_array().unwrap();
    ran.ended(if students.iter().any(|student| student["score"].is_null()) { 3 } else { 0 });
    let line = |student: &Value| {
        let score = student["score"].as_f64().map_or("-".into(), |score| score.to_string());
        format!("{} {} {score}", student["id"].as_str().unwrap(), student["status"].as_str().unwrap())
    };
    students.iter().map(line).collect()
}

#[test]
fn rows_earn_the_credit_that_the_assignment_gives() {
    let (short, bare) = ("110\n101\n100\n100\n", "110\n101\n100\n100\n010\n001\n000\n");
    let files = [("a.csv", RIGHT), ("b.csv", SLIPPED), ("c.csv", MIRRORED), ("d.txt", short), ("e.txt", bare)];
    assert_eq!(
        marks(&class("", "", &files), ""),
        ["a right 14", "b wrong 10", "c right 14", "d right 14", "e right 14"]
    );
    let strict = "shifts: 7, columns: [\"v\"], credit: Credit(follows: 0.5, other_order: 0.5, missing_column: 0.25)";
    assert_eq!(
        marks(&class(strict, "", &files), ""),
        ["a right 14", "b wrong 6", "c right 7", "d wrong 2", "e wrong 3.5"]
    );
}

#[test]
fn a_file_stored_in_format_1_opens_whole() {
    let folder =
        class("", "", &[("s01_table.csv", SLIPPED), ("pupil2/table.csv", MIRRORED), ("pupil2/notes.csv", SLIPPED)]);
    folder.write("lab.ron", std::fs::read(root().join("tests/format-1/assignment-table.ron")).unwrap());
    assert_eq!(
        marks(&folder, ""),
        ["s01 wrong 6", "s02 right 10.5", "s03 missing -", "s04 missing -", "s05 missing -"]
    );
}

#[test]
fn learning_management_systems_name_the_student() {
    let files = [
        ("onepupil_LATE_1001_55501_table-1.csv", RIGHT),
        ("Pupil Twö_1002_assignsubmission_file_/table.csv", RIGHT),
        ("Pupil Twö_1002_assignsubmission_onlinetext_/onlinetext.html", "<p>"),
        ("Lab 3_p_three_attempt_2025-10-03-09-00-00_table.csv", SLIPPED),
        ("Lab 3_p_three_attempt_2025-10-03-12-00-00_table.csv", RIGHT),
        ("Lab 3_p_three_attempt_2025-10-03-12-00-00.txt", "Name: 1\n"),
        ("1004-777 - Pupil Four - Oct 3, 2025 1159 AM - table.csv", SLIPPED),
        ("1004-777 - Pupil Four - Oct 3, 2025 105 PM - table.csv", RIGHT),
        ("index.html", ""),
        ("__MACOSX/._x", ""),
        (".DS_Store", ""),
    ];
    let folder = class("", "", &files);
    assert_eq!(marks(&folder, ""), ["p_three right 14", "1001 right 14", "1004 right 14", "1002 right 14"]);
    let list = "id,name,email\ns01,Pupil One,\ns02,\"Two, Pupil\",\ns03,,p_three@example.edu\ns04,Pupil Four,\n";
    folder.write("class.csv", list);
    assert_eq!(marks(&folder, "--class class.csv"), ["s01 right 14", "s02 right 14", "s03 right 14", "s04 right 14"]);
    assert!(folder.read("marks/marks.csv").contains("s01,Pupil One,14,14,right,,late,"));
}

#[test]
fn no_work_goes_to_the_wrong_student() {
    let files = [("lab_2025_7654321_t.csv", RIGHT), ("lab_2025_7654322_t.csv", SLIPPED)];
    assert_eq!(marks(&class("", "", &files), ""), ["lab_2025_7654321_t right 14", "lab_2025_7654322_t wrong 10"]);
    let folder = class("", "", &[("Pupil Two_1001_assignsubmission_file_t.csv", RIGHT), ("007.csv", RIGHT)]);
    folder.write("class.csv", "id,name\n1001,Pupil One\n1002,Pupil Two\n7,\n007,\n");
    let expected = ["1001 missing -", "1002 missing -", "7 missing -", "007 right 14", "1001 unmatched -"];
    assert_eq!(marks(&folder, "--class class.csv"), expected);
}

#[test]
fn a_class_list_finds_students_in_the_names_that_they_choose() {
    let files = [
        ("Lab3_S1_final (2).CSV.txt", RIGHT),
        ("s11/home work/deep/t.csv", RIGHT),
        ("s11/README.txt", "I did 3 of them.\n"),
        ("00417.csv", RIGHT),
        ("five, pupil.md", RIGHT),
        ("s6_and_s7.csv", RIGHT),
        ("table.csv", SLIPPED),
    ];
    let folder = class("", "", &files);
    folder.write("class.csv", "id,name\ns1,\ns11,\n417,\ns5,Pupil Five\ns6,\ns7,\n");
    let expected = ["s1 right 14", "s11 right 14", "417 right 14", "s5 right 14", "s6 missing -", "s7 missing -"];
    assert_eq!(
        marks(&folder, "--class class.csv"),
        [&expected[..], &["s6_and_s7 unmatched -", "table unmatched -"]].concat()
    );
    let summary = folder.read("marks/summary.md");
    assert!(summary.contains("fits s6 and s7") && summary.contains("suggested mark 10"), "{summary}");
}

#[test]
fn what_cannot_be_marked_is_flagged_and_stops_nobody_else() {
    let files = [
        ("a.csv", "shift,b\n1,110\n2,1O1\n3,100\n4,100\n"),
        ("b.xlsx", "PK\u{3}\u{4}"),
        ("c.zip", "PK\u{3}\u{4}"),
        ("d.csv", ""),
        ("e/one.csv", RIGHT),
        ("e/two.csv", SLIPPED),
        ("f.csv", &"110\n".repeat(3 << 20)),
        ("g.csv", RIGHT),
    ];
    let folder = class("", "", &files);
    let unreadable = ["a unreadable -", "b unreadable -", "c unreadable -", "d unreadable -"];
    assert_eq!(marks(&folder, ""), [&unreadable[..], &["e undecided -", "f unreadable -", "g right 14"]].concat());
    for (id, cause) in [("a", "a.csv:3"), ("b", "as CSV"), ("c", "unpack"), ("e", "two.csv"), ("f", "size limit")] {
        let feedback = folder.read(&format!("marks/feedback/{id}.md"));
        assert!(feedback.contains(cause) && feedback.contains("Not marked yet"), "{feedback}");
    }
    assert!(folder.read("marks/marks.csv").contains("\na,,,14,unreadable,"));
}

#[test]
#[cfg(unix)]
fn a_submission_that_hangs_is_stopped() {
    let folder = class("", "timeout: 0.5", &[("b.csv", RIGHT)]);
    // Nothing ever writes to this pipe.
    folder.program("mkfifo", &["in/a.csv"]).ended(0);
    assert_eq!(marks(&folder, "--jobs 1"), ["a undecided -", "b right 14"]);
}

#[test]
fn the_exports_hold_the_same_marks_and_keep_names_as_text() {
    let folder = class("", "title: \"<Lab> & 3\"", &[("=1+1.csv", RIGHT), ("b&b.csv", SLIPPED), ("c.csv", "")]);
    folder.shiftsim("grade lab.ron in").ended(3);
    assert!(folder.read("marks/marks.csv").contains("\n'=1+1,,14,"));
    let junit = folder.read("marks/junit.xml");
    let junit = roxmltree::Document::parse(&junit).unwrap();
    let suite = junit.descendants().find(|node| node.has_tag_name("testsuite")).unwrap();
    assert_eq!(
        ["name", "tests", "failures", "errors"].map(|name| suite.attribute(name).unwrap()),
        ["<Lab> & 3", "3", "1", "1"]
    );
    let failure = suite.descendants().find(|node| node.has_tag_name("failure")).unwrap();
    assert_eq!(failure.parent().unwrap().attribute("name"), Some("b&b"));
    let read = |path: &str| serde_json::from_str::<Value>(&folder.read(path)).unwrap();
    assert_eq!(read("marks/marks.json")["mistakes"], json!([{"id": "wrong-rows", "students": ["b&b"]}]));
    let wrong = read("marks/gradescope/b_b/results.json");
    assert_eq!([&wrong["score"], &wrong["tests"][0]["max_score"]], [10.0, 14.0]);
    let flagged = read("marks/gradescope/c/results.json");
    assert!(flagged["output"].as_str().unwrap().contains("not your mark") && flagged["extra_data"]["flagged"] == true);
    folder.write("one/t.csv", RIGHT).shiftsim("grade lab.ron one --student me -o results").ended(0);
    assert_eq!(read("results/results.json")["score"], 14.0);
}

#[test]
fn the_right_values_can_be_withheld() {
    let folder = class("", "", &[("a.csv", SLIPPED)]);
    let seen = ["feedback/a.txt", "gradescope/a/results.json", "junit.xml", "marks.csv"];
    for (flags, is_shown) in [("", true), ("--withhold-repair", false)] {
        folder.shiftsim(&format!("grade lab.ron in --feedback text {flags}")).ended(0);
        for file in seen {
            assert_eq!(folder.read(&format!("marks/{file}")).contains("should be 101"), is_shown, "{file}");
        }
    }
    assert!(!folder.read("marks/feedback/a.txt").contains("Expected"));
}

#[test]
fn results_are_never_marked_and_never_replace_a_submission() {
    let folder = class("", "", &[("marks.csv", RIGHT)]);
    for _ in 0..2 {
        assert_eq!(marks(&folder, "-o in/out"), ["marks right 14"]);
    }
    folder.shiftsim("grade lab.ron in -o in").refused(&["among the submissions"]);
    assert_eq!(folder.read("in/marks.csv"), RIGHT);
}

#[test]
fn a_mistake_in_the_assignment_is_refused_with_its_line() {
    let twice = "students: [\nStudent(id: \"a\"),\nStudent(id: \"A\")]";
    for (from, to, words) in [
        ("format: 1", "format: 2, rubric: 1", &["format 2", "upgrade"][..]),
        ("points: 14,", "points: 14", &["lab.ron:3", "comma"]),
        ("points", "pionts", &["lab.ron:3", "`points`"]),
        ("14", "\"14\"", &["lab.ron:3", "a number is needed"]),
        ("Code(g: \"1+X+X^3\")", "\"golay\"", &["lab.ron:4", "`Code(…)` is needed"]),
        ("14", "-1", &["lab.ron:3", "above 0"]),
        ("X^3", "X^", &["lab.ron:4"]),
        ("code: Code(g: \"1+X+X^3\"),", "", &["names no code"]),
        ("\"1011\",", "\"1011\", credit: Credit(follows: 50)", &["lab.ron:5", "0 to 1"]),
        ("\"1011\",", "\"1011\", columns: [\"w\"]", &["lab.ron:5", "`w`"]),
        ("\n)", &format!("\n{twice})"), &["lab.ron:8", "two students"]),
        ("\n)", "\nstudents: [\nStudent(id: \"a\", word: \"12\")])", &["lab.ron:7", "for `a`"]),
    ] {
        let folder = class("", "", &[("a.csv", RIGHT)]);
        folder.write("lab.ron", assignment("", "").replacen(from, to, 1)).shiftsim("grade lab.ron in").refused(words);
        assert!(!folder.path("marks").exists());
    }
    class("", "", &[]).shiftsim("grade lab.ron in").refused(&["no folder"]);
}

#[test]
fn zeros_throughout_are_left_to_a_person() {
    let zeros = "shift,m,b,v\n1,0,000,0\n2,0,000,0\n3,0,000,0\n4,0,000,0\n5,0,000,0\n6,0,000,0\n7,0,000,0\n";
    let folder = class("", "", &[("a.csv", zeros)]);
    assert_eq!(marks(&folder, ""), ["a undecided -"]);
    assert!(!folder.read("marks/marks.json").contains("word-reversed"));
}

#[test]
fn an_output_that_is_asked_for_is_due_through_the_parity() {
    let parity_only = "shift,m,b,v\n1,1,110,-\n2,1,101,-\n3,0,100,-\n4,1,100,-\n5,0,010,0\n6,0,001,0\n7,0,000,1\n";
    let files = [("a.csv", parity_only), ("b.csv", RIGHT.split_once("5,").unwrap().0)];
    assert_eq!(marks(&class("columns: [\"v\"]", "", &files), ""), ["a right 14", "b wrong 8"]);
}

#[test]
fn a_register_that_is_asked_for_is_due_in_every_row() {
    let folder = Folder::new();
    let task = r#"Table(circuit: "meggitt", word: "1011011", columns: ["buffer"])"#;
    folder.write("lab.ron", format!(r#"Assignment(format: 1, points: 14, code: Code(g: "0xB"), task: {task})"#));
    let whole = folder.shiftsim("run meggitt 1011011 -g 0xB --format csv").stdout;
    let buffer = whole.lines().next().unwrap().split(',').position(|heading| heading == "buffer").unwrap();
    let emptied = whole.lines().enumerate().map(|(line, row)| {
        let cells = row.split(',').enumerate().map(|(i, cell)| if i == buffer && line > 1 { "" } else { cell });
        cells.collect::<Vec<_>>().join(",") + "\n"
    });
    folder.write("in/a.csv", &whole).write("in/b.csv", emptied.collect::<String>());
    assert_eq!(marks(&folder, ""), ["a right 14", "b wrong 7"]);
}
