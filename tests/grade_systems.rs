//! `grade` from a course's download to its upload: zips, workbooks, owners, gradebooks, and what a run leaves behind.

mod common;

use std::io::{Cursor, Write};

use common::{Folder, all_files, command, finish, root, shiftsim};
use serde_json::{Value, json};
use zip::write::SimpleFileOptions;

/// The lecture's table for 1011 and 1+X+X^3.
const RIGHT: &str = "shift,m,b,v\n1,1,110,1\n2,1,101,1\n3,0,100,0\n4,1,100,1\n5,0,010,0\n6,0,001,0\n7,0,000,1\n";
/// Its last digit is wrong, which is worth 8.57.
const SLIPPED: &str = "shift,m,b,v\n1,1,110,1\n2,1,101,1\n3,0,100,0\n4,1,100,1\n5,0,010,0\n6,0,001,0\n7,0,000,0\n";
const TABLE: &str = r#"Table(circuit: "encoder", word: "1011")"#;
const DESIGN: &str = r#"Design(role: "encoder")"#;

const WORKSHEET: &str = "\u{feff}Identifier,\"Full name\",\"Email address\",Group,Grade,\"Maximum Grade\",\"Last modified (grade)\"\n\
    \"Participant 11\",\"Pupil One\",one@example.edu,\"Team A\",,10.00,-\n\
    \"Participant 12\",\"Pupil Two\",two@example.edu,\"Team B\",,10.00,-\n\
    \"Participant 13\",\"Pupil Three\",three@example.edu,\"Team A\",,10.00,-\n";

fn zipped(files: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in files {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(contents.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn names_in(folder: &Folder, zip: &str) -> Vec<String> {
    let mut zip = zip::ZipArchive::new(std::fs::File::open(folder.path(zip)).unwrap()).unwrap();
    (0..zip.len()).map(|i| zip.by_index(i).unwrap().name().unwrap().into_owned()).collect()
}

fn course(task: &str, files: &[(&str, impl AsRef<[u8]>)]) -> Folder {
    let folder = Folder::new();
    let head = r#"format: 1, title: "Lab 3", points: 10, timeout: 120, code: Code(g: "1+X+X^3")"#;
    folder.write("lab.ron", format!("Assignment({head}, task: {task})")).write("in.zip", zipped(files));
    folder
}

/// `id score`, or the status where there is none.
fn marks(folder: &Folder, flags: &str) -> String {
    let json = folder.shiftsim(&format!("grade lab.ron {flags} --format json")).json();
    let line = |student: &Value| {
        let score = student["score"].as_f64().map_or(student["status"].as_str().unwrap().into(), |it| it.to_string());
        format!("{} {score}", student["id"].as_str().unwrap())
    };
    json["students"].as_array().unwrap().iter().map(line).collect::<Vec<_>>().join(", ")
}

fn cells(table: &str, row: impl Fn(String) -> String, cell: impl Fn(&str) -> String) -> String {
    table.lines().map(|line| row(line.split(',').map(&cell).collect())).collect()
}

/// Digits are stored as numbers, as a spreadsheet does, so their leading zeros are lost.
fn xlsx(table: &str) -> Vec<u8> {
    let cell = |text: &str| match text.parse::<u64>() {
        Ok(number) => format!("<c><v>{number}</v></c>"),
        Err(_) => format!("<c t=\"inlineStr\"><is><t>{text}</t></is></c>"),
    };
    let rows = cells(table, |cells| format!("<row>{cells}</row>"), cell);
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |kind, to| {
        format!(r#"<Relationships><Relationship Id="a" Type="{kinds}/{kind}" Target="{to}"/></Relationships>"#)
    };
    zipped(&[
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml")),
        (
            "xl/workbook.xml",
            format!(r#"<workbook xmlns:r="{kinds}"><sheets><sheet name="A" r:id="a"/></sheets></workbook>"#),
        ),
        ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/a.xml")),
        ("xl/worksheets/a.xml", format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")),
    ])
}

fn ods(table: &str) -> Vec<u8> {
    let cell = |text: &str| {
        format!("<table:table-cell office:value-type=\"string\"><text:p>{text}</text:p></table:table-cell>")
    };
    let rows = cells(table, |cells| format!("<table:table-row>{cells}</table:table-row>"), cell);
    zipped(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet".to_string()),
        ("META-INF/manifest.xml", "<manifest:manifest/>".into()),
        (
            "content.xml",
            format!(
                "<office:document-content><table:table table:name=\"A\">{rows}</table:table></office:document-content>"
            ),
        ),
    ])
}

#[test]
fn zips_and_workbooks_are_opened() {
    let nested = zipped(&[("inner.zip", zipped(&[("work\\t.csv", SLIPPED), ("__MACOSX/._t.csv", "")]))]);
    let files =
        [("all/s1.zip", nested), ("all/s2.xlsx", xlsx(RIGHT)), ("all/s3.zip", zipped(&[("t.ods", ods(RIGHT))]))];
    let folder = course(TABLE, &files);
    folder.write("class.xlsx", xlsx("id,name\ns1,One\ns2,Two\ns3,Three\n20261234567,Four"));
    assert_eq!(marks(&folder, "in.zip --class class.xlsx"), "s1 8.57, s2 10, s3 10, 20261234567 missing");
    assert!(folder.read("marks/feedback/s1.md").contains("Read from s1.zip/inner.zip/work/t.csv"));
    folder.write("t.xlsx", xlsx(RIGHT)).shiftsim("compare encoder 1011 -g 0xB --table t.xlsx").ended(0);
    folder.write("class.ods", ods("id\ns1")).shiftsim("exercise --class class.ods --seed 1").ended(0);
}

#[test]
fn an_archive_past_a_limit_is_left_to_a_person_and_writes_nowhere() {
    let deep = (0..4).fold(zipped(&[("t.csv", RIGHT)]), |inner, _| zipped(&[("a.zip", inner)]));
    let names: Vec<String> = (0..5001).map(|i| format!("{i}/")).collect();
    let many = zipped(&names.iter().map(|name| (&**name, "")).collect::<Vec<_>>());
    let files = [
        ("a.zip", deep),
        ("b.zip", zipped(&[("../../../escaped.csv", RIGHT)])),
        ("c.zip", many),
        ("d.xlsx", zipped(&[("big", vec![0; 33 << 20])])),
        ("e.csv", RIGHT.into()),
    ];
    let folder = course(TABLE, &files);
    std::fs::create_dir(folder.path("tmp")).unwrap();
    let mut grade = command();
    finish(grade.current_dir(folder.path("")).env("TMPDIR", folder.path("tmp")).args(["grade", "lab.ron", "in.zip"]))
        .ended(3);
    for (id, cause) in
        [("a", "nesting"), ("b", "leads out"), ("c", "file count"), ("d", "workbook size"), ("e", "10 of 10")]
    {
        assert!(folder.read(&format!("marks/feedback/{id}.md")).contains(cause), "{id}");
    }
    assert_eq!(std::fs::read_dir(folder.path("tmp")).unwrap().count(), 0);
    folder.write("in.zip", "PK").shiftsim("grade lab.ron in.zip").refused(&["in.zip", "cannot unpack"]);
}

#[test]
fn a_canvas_gradebook_changes_only_in_its_marks() {
    let files = [
        ("onepupil_LATE_4001_55501_t-1.csv", SLIPPED),
        ("twopupil_4002_55502_t.csv", ""),
        ("threepupil_4003_55503_t.csv", RIGHT),
        ("onepupil_4009_55504_S100.csv", RIGHT),
    ];
    let book = "Student,ID,SIS User ID,SIS Login ID,Section,Lab 30 (990),Lab 3 (991),Current Score\r\n\
        ,,,,,,Manual Posting,\r\n    Points Possible,,,,,5,10,(read only)\r\n\
        \"One, Pupil\",4001,S100,p1,A,3.50,@,=1\r\n\"Two, Pupil\",4002,S101,p2,A,,7.00,\r\n\
        \"Three, Pupil\",4003,S102,p3,A,,EX,\r\n\"Student, Test\",4004,,9f2c,A,,,\r\n";
    let folder = course(TABLE, &files);
    folder.write("book.csv", book.replace('@', ""));
    assert_eq!(marks(&folder, "in.zip --gradebook book.csv"), "S100 8.57, S101 unreadable, S102 10, 4009 unmatched");
    assert_eq!(folder.read("marks/gradebook.csv"), book.replace('@', "8.57"));
    let sent = ["onepupil_LATE_4001_55501", "twopupil_4002_55502", "threepupil_4003_55503"];
    assert_eq!(names_in(&folder, "marks/canvas-feedback.zip"), sent.map(|prefix| format!("{prefix}_feedback.md")));
    // A list of other ids is tied to the gradebook's rows.
    folder.write("class.csv", "login\np1\np9\n");
    assert!(marks(&folder, "in.zip --gradebook book.csv --class class.csv").starts_with("p1 8.57, p9 missing"));
    assert_eq!(folder.read("marks/gradebook.csv"), book.replace('@', "8.57"));
    folder.shiftsim("grade lab.ron in.zip --gradebook book.csv --column Lab4").refused(&["book.csv:1", "--column"]);
    let ran = folder.args(&["grade", "lab.ron", "in.zip", "--gradebook", "book.csv", "--column", "lab 30"]);
    assert!(ran.stderr.contains("out of 5") && folder.read("marks/gradebook.csv").contains("A,8.57,,=1"));
}

#[test]
fn blackboard_and_brightspace_gradebooks_keep_their_form() {
    let files = [
        ("Lab3_p_one_poging_2025-10-03-09-00-00_t.csv", RIGHT),
        ("Lab3_p_one_poging_2025-10-03-12-00-00_t.csv", SLIPPED),
        ("Lab3_q_one_poging_2025-10-03-12-00-00_1003.csv", RIGHT),
    ];
    let book = "\"Username\",\"Student ID\",\"Lab 3 [Total Pts: 10 Score] |409586\"\r\n\"p_one\",\"1001\",\"@\"\r\n\"p3\",\"1003\",\"\"\r\n";
    let folder = course(TABLE, &files);
    let tabbed = format!("\u{feff}{}", book.replace(',', "\t"));
    let as_xls: Vec<u8> = tabbed.replace('@', "").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [book.replace('@', "").into_bytes(), as_xls] {
        assert_eq!(
            marks(folder.write("book", saved), "in.zip --gradebook book"),
            "1001 8.57, 1003 missing, q_one unmatched"
        );
        assert_eq!(folder.read("marks/gradebook.csv"), book.replace('@', "8.57"));
    }
    let files = [
        ("12345-67890 - N0123456 - Pupil One- 3 October, 2025 1159 AM/t.csv", RIGHT),
        ("12345-67890 - N0123456 - Pupil One- 3 October, 2025 105 PM/t.csv", SLIPPED),
    ];
    let book =
        "OrgDefinedId;Lab 3 Points Grade <Numeric MaxPoints:10>;End-of-Line Indicator\n#12345;;#\n#N0123456;@;#\n";
    let folder = course(TABLE, &files);
    assert_eq!(
        marks(folder.write("book", book.replace('@', "")), "in.zip --gradebook book"),
        "12345 missing, N0123456 8.57"
    );
    assert_eq!(folder.read("marks/gradebook.csv"), book.replace('@', "8,57"));
}

#[test]
fn a_moodle_team_shares_its_mark_and_its_number_is_nobodys() {
    let folder = course(TABLE, &[("Team A_12_assignsubmission_file/t.csv", RIGHT)]);
    folder.write("book.csv", WORKSHEET);
    assert_eq!(marks(&folder, "in.zip --gradebook book.csv"), "11 10, 12 missing, 13 10");
    assert_eq!(folder.read("marks/gradebook.csv"), WORKSHEET.replace("A\",,", "A\",10,"));
    let sent = [11, 13].map(|number| format!("Team A_{number}_assignsubmission_file/feedback.md"));
    assert_eq!(names_in(&folder, "marks/moodle-feedback.zip"), sent);
    folder.write("book.csv", WORKSHEET.replace("Group", "Status"));
    assert_eq!(marks(&folder, "in.zip --class book.csv"), "11 missing, 12 missing, 13 missing, 12 unmatched");
    assert!(!folder.path("marks/gradebook.csv").exists() && !folder.path("marks/moodle-feedback.zip").exists());
}

#[test]
fn doubt_about_the_owner_is_unmatched() {
    for (files, expected) in [
        (&["Mary Ann Lee.csv"][..], "1003 missing, Mary Ann Lee unmatched"),
        (&["lab3 Ann Lee final.csv"], "1003 10"),
        (&["Bo Li_7_assignsubmission_file_1003.csv"], "1003 missing, 7 unmatched"),
        (&["libo_1003_55501_t.csv"], "1003 missing, 1003 unmatched"),
        (&["leeann_4001_55501_t.csv", "leeann_4002_55502_t.csv"], "1003 missing, 4001 unmatched, 4002 unmatched"),
    ] {
        let folder = course(TABLE, &files.iter().map(|&name| (name, RIGHT)).collect::<Vec<_>>());
        assert_eq!(marks(folder.write("class.csv", "id,name\n1003,Ann Lee\n"), "in.zip --class class.csv"), expected);
    }
}

#[test]
fn canvas_names_of_every_form_keep_a_design_whole() {
    let folder = Folder::new();
    folder.shiftsim("convert encoder -g 1+X+X^3 encoder.blif").ended(0);
    let top = folder.read("encoder.blif") + ".search parts.blif\n";
    for (prefix, id) in [("LATE_anon_Ab3xY", "Ab3xY"), ("team_7_LATE_4001", "4001"), ("team7_LATE_4001", "4001")] {
        let names = [format!("{prefix}_55501_encoder.blif"), format!("{prefix}_55502_parts-1.blif")];
        let folder = course(DESIGN, &[(&*names[0], &*top), (&*names[1], ".model spare\n.end\n")]);
        assert_eq!(marks(&folder, "in.zip"), format!("{id} 10"));
        assert!(folder.read("marks/marks.csv").contains(",late,"));
    }
}

#[test]
fn the_same_odd_netlist_is_listed_and_the_textbooks_is_not() {
    let plain = "INPUT(m)\nINPUT(gate)\nOUTPUT(v)\nb0 = DFF(fb)\nb1 = DFF(tap)\nb2 = DFF(b1)\nsum = XOR(m, b2)\n\
        fb = AND(sum, gate)\noff = NOT(gate)\nmsg = AND(m, gate)\npar = AND(b2, off)\nv = OR(msg, par)\ntap = XOR(b0, fb)\n";
    let odd =
        plain.replace("tap = XOR(b0, fb)", "n = NAND(b0, fb)\np = NAND(b0, n)\nq = NAND(fb, n)\ntap = NAND(p, q)");
    let other = plain.replace("sum = XOR(m, b2)", "n = NAND(m, b2)\np = NAND(m, n)\nq = NAND(b2, n)\nsum = NAND(p, q)");
    let disguised = |design: &str| {
        let renamed =
            design.replace("fb", "loop").replace("gate", "sel").replace("(b0, n)", "(n, b0)").replace('b', "ff");
        renamed.lines().rev().map(|line| format!("{line}\n")).collect::<String>()
    };
    let mirrored = shiftsim("new encoder -g 1+X^2+X^3").stdout;
    let files = [
        ("a.bench", plain.into()),
        ("b.bench", disguised(plain)),
        ("c.bench", disguised(&odd)),
        ("d.bench", odd),
        ("e.bench", other),
        ("f.ron", mirrored.clone()),
        ("g.ron", mirrored),
    ];
    let folder = course(DESIGN, &files);
    assert_eq!(marks(&folder, "in.zip"), "a 10, b 10, c 10, d 10, e 10, f 0, g 0");
    let json: Value = serde_json::from_str(&folder.read("marks/marks.json")).unwrap();
    assert_eq!(json["same_netlist"], json!([["c", "d"]]));
    assert!(folder.read("marks/summary.html").contains("The same netlist"));
}

#[test]
fn the_teachers_page_puts_the_flagged_first_and_links_to_feedback() {
    let folder = course(TABLE, &[("a.csv", RIGHT), ("b&b.csv", SLIPPED), ("c.csv", "")]);
    folder.shiftsim("grade lab.ron in.zip").ended(3);
    let page = folder.read("marks/summary.html");
    let links: Vec<&str> = page.split("href=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    assert_eq!(links[..2], ["feedback/c.md", "feedback/b_b.md"]);
    assert!(links.iter().all(|link| folder.path(&format!("marks/{link}")).is_file()));
    assert!(page.contains(">b&amp;b<") && !page.contains("http") && !page.contains("<script"));
}

#[test]
fn a_second_run_removes_only_our_feedback_for_those_who_are_gone() {
    let folder = course(TABLE, &[("a.csv", RIGHT), ("b.csv", RIGHT)]);
    folder.shiftsim("grade lab.ron in.zip").ended(0);
    folder.write("marks/feedback/notes.md", "mine").write("in.zip", zipped(&[("a.csv", RIGHT)]));
    folder.shiftsim("grade lab.ron in.zip").ended(0);
    let left = ["feedback/a.md", "feedback/notes.md", "feedback/b.md", "gradescope/b"];
    assert_eq!(left.map(|name| folder.path(&format!("marks/{name}")).exists()), [true, true, false, false]);
    assert!(all_files(&folder.path("marks")).iter().all(|path| !path.to_string_lossy().contains(".shiftsim")));
}

#[test]
#[cfg(target_os = "linux")]
fn a_run_whose_printing_fails_replaces_nothing() {
    let folder = course(TABLE, &[("a.csv", RIGHT)]);
    folder.write("marks/marks.csv", "old").write("class.csv", "a\n");
    for line in ["grade lab.ron in.zip", "exercise --class class.csv --seed 1 -o marks"] {
        let full = std::fs::File::create("/dev/full").unwrap();
        finish(command().current_dir(folder.path("")).args(line.split(' ')).stdout(full)).ended(2);
        assert_eq!((all_files(&folder.path("marks")).len(), &*folder.read("marks/marks.csv")), (1, "old"));
    }
}

#[test]
#[cfg(unix)]
fn no_link_is_followed_out_of_the_class_folder() {
    let folder = course(TABLE, &[("a.csv", RIGHT)]);
    folder.write("outside/t.csv", RIGHT).write("in/a.csv", RIGHT);
    std::os::unix::fs::symlink("../outside/t.csv", folder.path("in/b.csv")).unwrap();
    std::os::unix::fs::symlink("../outside", folder.path("in/c")).unwrap();
    assert_eq!(marks(&folder, "in"), "a 10, b unreadable, c unreadable");
}

#[test]
#[cfg(unix)]
fn a_run_that_is_stopped_leaves_no_source_behind() {
    let pause = || std::thread::sleep(std::time::Duration::from_millis(10));
    for signal in ["INT", "KILL"] {
        let folder = course(TABLE, &[("a.csv", RIGHT)]);
        folder.write("in/a.txt", "mine").write("tmp/keep", "");
        // Nothing ever writes to this pipe, so the run waits with the student's notes in its scratch folder.
        folder.program("mkfifo", &["in/a.zip"]).ended(0);
        let mut grade = command();
        grade.current_dir(folder.path("")).env("TMPDIR", folder.path("tmp")).args(["grade", "lab.ron", "in"]);
        let mut child = grade.stderr(std::process::Stdio::null()).spawn().unwrap();
        while all_files(&folder.path("tmp")).len() < 2 && child.try_wait().unwrap().is_none() {
            pause();
        }
        folder.program("sh", &["-c", &format!("kill -s {signal} {}", child.id())]).ended(0);
        assert!(!child.wait().unwrap().success());
        let is_clean = || std::fs::read_dir(folder.path("tmp")).unwrap().count() == 1;
        (0..3000).take_while(|_| !is_clean()).for_each(|_| pause());
        assert!(is_clean(), "{signal}");
    }
}

#[test]
#[cfg(unix)]
fn one_file_that_cannot_be_put_in_place_puts_the_others_back() {
    let folder = course(TABLE, &[("a.csv", RIGHT)]);
    folder.write("in/a.csv", RIGHT).write("marks/marks.csv", "old").write("marks/feedback/b.html", "old");
    folder.program("mkfifo", &["in/b.csv"]).ended(0);
    let mut grade = command();
    grade.current_dir(folder.path("")).args(["grade", "lab.ron", "in", "--jobs", "1"]);
    let child = grade.stdout(std::process::Stdio::piped()).stderr(std::process::Stdio::piped()).spawn().unwrap();
    // The pipe opens once the run has reached b, and so has drafted the files of a.
    let mut pipe = std::fs::File::options().write(true).open(folder.path("in/b.csv")).unwrap();
    std::fs::remove_dir_all(folder.path("marks/gradescope/a")).unwrap();
    pipe.write_all(RIGHT.as_bytes()).unwrap();
    drop(pipe);
    assert_eq!(child.wait_with_output().unwrap().status.code(), Some(2));
    let left: Vec<_> = all_files(&folder.path("marks")).iter().map(|path| std::fs::read(path).unwrap()).collect();
    assert_eq!(left, [b"old"; 2]);
}

#[test]
fn the_guides_gradebook_is_filled_in() {
    let folder = Folder::new();
    let output = folder.path("marks");
    let line = "grade examples/lab/lab.ron examples/lab/download.zip --gradebook examples/lab/gradebook.csv -o";
    finish(command().current_dir(root()).args(line.split(' ')).arg(output)).ended(3);
    let marks: Vec<String> =
        folder.read("marks/gradebook.csv").lines().map(|row| row.rsplit(',').next().unwrap().into()).collect();
    assert_eq!(marks[2..], ["10", "6", "6", "", "8", ""]);
}
