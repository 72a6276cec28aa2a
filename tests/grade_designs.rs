//! `grade` on designs: partial credit, limits, the withheld repair and outside programs.

mod common;

use common::{Folder, Ran, command, finish, root, shiftsim};
use serde_json::{Value, json};

fn encoder() -> String {
    std::fs::read_to_string(root().join("tests/format-1/encoder.ron")).unwrap()
}

fn changed(from: &str, to: &str) -> String {
    assert!(encoder().contains(from), "{from}");
    encoder().replacen(from, to, 1)
}

/// Right for 8 of the 16 messages, as `tests/designs/06-encoder.v` is.
fn or_for_xor() -> String {
    changed("Xor(\"b0\"", "Or(\"b0\"")
}

/// Right for 2 of the 16 messages, as `tests/designs/07-encoder.vhd` is.
fn mirrored() -> String {
    shiftsim("new encoder -g 1+X^2+X^3").stdout
}

fn grade(folder: &Folder, design: &str, flags: &str) -> Ran {
    // The timeout is long, so that no mark here depends on how busy the machine is.
    let assignment =
        format!("Assignment(format: 1, points: 16, timeout: 120, code: Code(g: \"1+X+X^3\"), task: Design({design}))");
    folder.write("lab.ron", assignment).shiftsim(&format!("grade lab.ron in --format json {flags}"))
}

/// `status score` for each student.
fn marks(ran: &Ran) -> Vec<String> {
    let line = |student: &Value| {
        let score = student["score"].as_f64().map_or("-".into(), |score| score.to_string());
        format!("{} {score}", student["status"].as_str().unwrap())
    };
    ran.json()["students"].as_array().unwrap().iter().map(line).collect()
}

#[test]
fn a_wrong_design_gets_the_credit_that_the_assignment_gives() {
    let folder = Folder::new();
    folder.write("in/a.ron", encoder()).write("in/b.ron", or_for_xor()).write("in/c.ron", mirrored());
    for (credit, expected) in [
        ("", ["right 16", "wrong 0", "wrong 0"]),
        ("inputs_right: 1", ["right 16", "wrong 8", "wrong 2"]),
        (
            "inputs_right: 1, repairable: 0.25, mistakes: {\"taps-mirrored\": 0.0625}",
            ["right 16", "wrong 8", "wrong 1"],
        ),
        ("repairable: 0.75, mistakes: {\"taps-mirrored\": 0.5}", ["right 16", "wrong 12", "wrong 8"]),
    ] {
        assert_eq!(
            marks(&grade(&folder, &format!("role: \"encoder\", credit: Credit({credit})"), "").ended(0)),
            expected
        );
    }
    let ran = grade(&folder, "role: \"encoder\", credit: Credit(mistakes: {\"undiagnosed\": 1})", "");
    let groups = json!([{"id": "taps-mirrored", "students": ["c"]}, {"id": "wrong-gate", "students": ["b"]}]);
    assert_eq!(ran.json()["mistakes"], groups);
}

#[test]
fn a_design_that_fails_only_back_to_back_has_a_credit_of_its_own() {
    let decoder = shiftsim("new hamming -g 1+X+X^3").stdout;
    assert!(decoder.contains(", clear: \"clear\""));
    let folder = Folder::new();
    folder.write("in/a.ron", decoder.replace(", clear: \"clear\"", ""));
    assert_eq!(marks(&grade(&folder, "role: \"decoder\", credit: Credit(back_to_back: 0.75)", "")), ["wrong 12"]);
    assert_eq!(marks(&grade(&folder, "role: \"decoder\", wiring: Wiring(reset_between: true)", "")), ["right 16"]);
}

#[test]
fn that_credit_is_not_denied_for_want_of_a_proof() {
    // Over GF(3) a proof must list the words, and there are 3^20.
    let register = shiftsim("new syndrome --field 3 -g 1+X^2 -n 20").stdout;
    assert!(register.contains(", clear: \"clear\""));
    let assignment = r#"Assignment(format: 1, points: 1, timeout: 2, code: Code(g: "1+X^2", field: 3, n: 20), task: Design(
        role: "syndrome", wiring: Wiring(drive: ["r=word", "gate=load", "clear=first"]), credit: Credit(back_to_back: 0.5)))"#;
    let folder = Folder::new();
    folder.write("lab.ron", assignment).write("in/a.ron", register.replace(", clear: \"clear\"", ""));
    assert_eq!(marks(&folder.shiftsim("grade lab.ron in --format json").ended(3)), ["undecided -"]);
}

#[test]
fn limits_and_wiring_are_held_to() {
    let folder = Folder::new();
    // The h(X) encoder has 4 flip-flops, and XOR gates of 3 and 2 inputs.
    folder.write("in/a.ron", encoder()).write("in/b.ron", shiftsim("new h-encoder -g 1+X+X^3").stdout);
    for (limits, second) in [
        ("flip_flops: 4, xor_gates: 3", "right 16"),
        ("flip_flops: 3", "over-limit 8"),
        ("xor_gates: 2", "over-limit 8"),
    ] {
        let design = format!("role: \"encoder\", limits: Limits({limits}), credit: Credit(over_limit: 0.5)");
        assert_eq!(marks(&grade(&folder, &design, "")), ["right 16", second]);
    }
    assert!(folder.read("marks/feedback/b.md").contains("3 XOR gates where the limit is 2"));
    let ran = grade(&folder, "role: \"encoder\", wiring: Wiring(drive: [\"m=word\", \"gate=parity\"])", "").ended(3);
    assert_eq!(marks(&ran), ["wrong 0", "unreadable -"]);
}

#[test]
fn a_file_stored_in_format_1_opens_whole() {
    let folder = Folder::new();
    folder.write("lab.ron", std::fs::read(root().join("tests/format-1/assignment-design.ron")).unwrap());
    folder.write("in/s01.ron", encoder()).write("in/pupil2.ron", mirrored()).write("in/s03.ron", or_for_xor());
    let marks = marks(&folder.shiftsim("grade lab.ron in --format json"));
    assert_eq!(marks, ["right 20", "right 20", "wrong 10", "missing -", "missing -", "missing -"]);
}

#[test]
fn a_withheld_repair_is_in_nothing_that_a_student_sees() {
    let folder = Folder::new();
    folder.write("in/a.ron", or_for_xor());
    for (flags, is_shown) in [("", true), ("--withhold-repair", false)] {
        let json = grade(&folder, "role: \"encoder\"", flags).ended(0).json();
        assert_eq!(json["students"][0]["detail"]["mistake"]["repair"]["nets"], json!(["tap"]));
        for file in ["feedback/a.md", "feedback/a.html", "gradescope/a/results.json", "junit.xml"] {
            let text = folder.read(&format!("marks/{file}"));
            assert_eq!([text.contains("make it an XOR"), text.contains("a.ron:")], [is_shown; 2], "{file}");
        }
        assert!(!folder.read("marks/marks.csv").contains("XOR"));
    }
    // Once the design is mended, the page about its failure goes.
    grade(folder.write("in/a.ron", encoder()), "role: \"encoder\"", "").ended(0);
    assert!(!folder.path("marks/feedback/a.html").exists());
}

#[test]
fn the_answer_is_found_among_a_students_files() {
    let folder = Folder::new();
    folder.write("in/a/work/encoder.RON.txt", encoder()).write("in/a/report.pdf", "%PDF");
    folder.write("in/b/encoder.ron", encoder()).shiftsim("convert in/b/encoder.ron in/b/encoder.circ").ended(0);
    folder.write("in/c/new.ron", encoder()).write("in/c/old.ron", mirrored());
    folder.write("in/d.ron", changed("],\n", "]\n")).write("in/e.pdf", "%PDF");
    folder.write("in/f.bench", "INPUT(a)\nOUTPUT(b)\nb = XOR(a, b)\n");
    let ran = grade(&folder, "role: \"encoder\"", "").ended(3);
    assert_eq!(marks(&ran), ["right 16", "right 16", "undecided -", "unreadable -", "unreadable -", "unreadable -"]);
    assert_eq!(ran.json()["students"][2]["suggested"], 16.0);
}

#[test]
fn a_file_is_found_by_the_name_that_its_student_gave_it() {
    let folder = Folder::new();
    folder.shiftsim("convert encoder -g 1+X+X^3 encoder.blif").ended(0);
    folder.write("in/cy_123_45678_encoder.blif", folder.read("encoder.blif") + ".search parts.blif\n");
    folder.write("in/cy_123_45679_parts.blif", ".model spare\n.end\n");
    assert_eq!(marks(&grade(&folder, "role: \"encoder\"", "").ended(0)), ["right 16"]);
}

#[test]
fn a_design_that_is_not_decided_in_time_has_no_score() {
    let folder = Folder::new();
    folder.write("in/a.ron", shiftsim("new meggitt --code golay").stdout);
    folder.write(
        "lab.ron",
        "Assignment(format: 1, points: 1, code: Code(name: \"golay\"), task: Design(role: \"decoder\"))",
    );
    assert_eq!(marks(&folder.shiftsim("grade lab.ron in --timeout 1ms --format json").ended(3)), ["undecided -"]);
}

#[test]
fn a_missing_program_is_no_students_fault() {
    let folder = Folder::new();
    folder.write("in/a.ron", encoder());
    grade(&folder, "role: \"encoder\"", "").ended(0);
    folder.write("in/b.v", "module m; endmodule\n");
    let ran = finish(
        command().current_dir(folder.path("")).env("PATH", "").args(["grade", "lab.ron", "in", "--format", "json"]),
    );
    assert_eq!(marks(&ran.ended(3)), ["right 16", "unchecked -"]);
    let feedback = folder.read("marks/feedback/b.md");
    assert!(feedback.contains("no fault of yours") && feedback.contains("yosys"), "{feedback}");
}

#[test]
fn a_teachers_slip_is_refused_before_anyone_is_marked() {
    let folder = Folder::new();
    folder.write("in/a.ron", encoder());
    grade(&folder, "role: \"encodr\"", "").refused(&["lab.ron:1", "did you mean `encoder`"]);
    for (field, cause) in [
        (r#"credit: Credit(mistakes: {"taps_mirored": 1})"#, "did you mean `taps-mirrored`"),
        (r#"credit: Credit(mistakes: {"anything": 1})"#, "unknown-value"),
        (r#"wiring: Wiring(drive: ["m=word", "gate=mesage"])"#, "`mesage`"),
        (r#"wiring: Wiring(drive: ["gate=idle"])"#, "`idle`"),
        (r#"wiring: Wiring(drive: ["gate"])"#, "PORT=SIGNAL"),
        (r#"wiring: Wiring(drive: ["gate=0", "gate=1"])"#, "twice"),
        ("wiring: Wiring(latency: 999999)", "limit"),
    ] {
        grade(&folder, &format!("role: \"encoder\",\n{field}"), "").refused(&["lab.ron:2", cause]);
    }
    assert!(!folder.path("marks").exists());
    let wiring = r#"role: "encoder", wiring: Wiring(drive: ["m=word", "gate=message"], idle: 1)"#;
    assert_eq!(marks(&grade(&folder, wiring, "")), ["right 16"]);
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn the_sample_designs_are_marked_as_their_table_says() {
    let folder = Folder::new();
    for entry in std::fs::read_dir(root().join("tests/designs")).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if name.contains("encoder") {
            folder.write(&format!("in/{name}"), std::fs::read(entry.path()).unwrap());
        }
    }
    // One design in two files.
    let whole = folder.read("in/06-encoder.v");
    let (first, rest) = whole.split_at(whole.find("endmodule").unwrap() + "endmodule".len());
    folder.write("in/split/part.v", first).write("in/split/rest.v", rest);
    let marks = marks(&grade(&folder, "role: \"encoder\", credit: Credit(inputs_right: 1)", "").ended(0));
    let wrong = ["wrong 8", "wrong 8", "wrong 8", "wrong 2", "wrong 2", "wrong 2", "wrong 8"];
    assert_eq!(marks, [&["right 16"; 3][..], &wrong].concat());
}

#[test]
fn a_register_that_only_its_reset_clears_is_right_unless_a_stream_is_demanded() {
    let folder = Folder::new();
    folder.write("in/a.ron", shiftsim("new syndrome -g 1+X+X^3").stdout.replace("\"clear\"", "\"rst\""));
    assert_eq!(marks(&grade(&folder, "role: \"syndrome\"", "")), ["right 16"]);
    for demand in ["stream: true", "wiring: Wiring(reset_between: false)"] {
        assert_eq!(marks(&grade(&folder, &format!("role: \"syndrome\", {demand}"), "")), ["wrong 0"]);
    }
}
