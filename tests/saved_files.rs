//! A file as people save it gives the clean file's result, or a message that names the cause.

mod common;

use common::Folder;

const CIRCUIT: &str = include_str!("../circuits/encoder.ron");
const ASSIGNMENT: &str = include_str!("../examples/lab/lab.ron");
const STIMULUS: &str = include_str!("../examples/stimulus/encoder.csv");
const ANSWER: &str = include_str!("../examples/tables/answer.csv");
const CLASS: &str = "Id,Name\ns01,José O'Neil\ns02,Ana Ng\n";

const RUN: &str = "run FILE --random 20 --format csv";
const DRIVE: &str = "run encoder.ron --stimulus FILE --format csv";
const COMPARE: &str = "compare encoder.ron 1011 --table FILE --format csv";
const ROLL: &str = "grade lab.ron work --class FILE --format csv";
const GRADE: &str = "grade FILE work --format csv";

fn course() -> Folder {
    let folder = Folder::new();
    folder.write("encoder.ron", CIRCUIT).write("lab.ron", ASSIGNMENT).write("work/s01.ron", CIRCUIT);
    folder
}

/// `line` has `FILE` where the file goes.
fn assert_same(line: &str, name: &str, clean: &str, variants: Vec<(&str, Vec<u8>)>) {
    let folder = course();
    let result = |bytes: &[u8]| folder.write(name, bytes).shiftsim(&line.replace("FILE", name));
    let expected = result(clean.as_bytes());
    assert!(expected.status != 2 && expected.stdout.lines().count() > 1, "{name}: {}", expected.stderr);
    for (form, bytes) in variants {
        let got = result(&bytes);
        assert_eq!((got.status, &got.stdout), (expected.status, &expected.stdout), "{name}, {form}: {}", got.stderr);
    }
}

fn saved(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        ("Notepad", marked.clone().into()),
        ("UTF-16", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("Latin-1", text.replace(' ', "\u{a0}").chars().map(|c| u8::try_from(c).unwrap_or(b'?')).collect()),
        ("old Mac", text.trim_end().replace('\n', "\r").into()),
        ("colours", text.replace('\n', "\x1b[0m\n\x1b[1;32m").into()),
        ("fenced", format!("\n```text\n{text}```\n").into()),
    ]
}

fn curly(text: &str) -> String {
    text.split('"')
        .zip(["“", "”"].iter().cycle())
        .flat_map(|(part, quote)| [part, quote])
        .collect::<String>()
        .trim_end_matches('“')
        .into()
}

fn converted(name: &str) -> String {
    let folder = course();
    folder.args(&["convert", "encoder.ron", name]).ended(0);
    folder.read(name)
}

#[test]
fn circuits_and_assignments() {
    for (line, name, text) in [(RUN, "a.ron", CIRCUIT), (GRADE, "b.ron", ASSIGNMENT)] {
        assert_same(line, name, text, [saved(text), vec![("curly", curly(text).into())]].concat());
    }
    for name in ["a.bench", "a.blif", "a.circ"] {
        let text = converted(name);
        assert_same(RUN, name, &text, saved(&text));
    }
    let pin = |name: &str, label: &str| {
        format!(
            "<visualElement><elementName>{name}</elementName><elementAttributes><entry><string>Label</string>\
             <string>{label}</string></entry></elementAttributes><pos x=\"0\" y=\"0\"/></visualElement>\n"
        )
    };
    let digital =
        format!("<circuit><visualElements>\n{}{}</visualElements></circuit>\n", pin("In", "é"), pin("Out", "y"));
    assert_same(RUN, "a.dig", &digital, saved(&digital));
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn verilog_and_vhdl() {
    for name in ["a.v", "a.vhd"] {
        let text = converted(name);
        assert_same(RUN, name, &text, [saved(&text), vec![("curly", text.replace('\'', "’").into())]].concat());
    }
}

#[test]
fn tables() {
    for (line, text) in [(DRIVE, STIMULUS), (COMPARE, ANSWER), (ROLL, CLASS)] {
        let (header, rows) = text.split_once('\n').unwrap();
        let laid_out = [
            ("semicolons and a title", format!("Lab 3, Tuesday\n\n{}", text.replace(',', ";"))),
            ("tabs and empty rows", text.replace('\n', "\n,\n\n").replace(',', "\t")),
            ("capitals", format!("{}\n{rows}", header.to_uppercase())),
            ("curly", format!("“{}”\n{rows}", header.replace(',', "”,“"))),
            ("a fence below a title", format!("Here it is:\n```csv\n{text}```\n")),
        ];
        let laid_out = laid_out.into_iter().map(|(form, text)| (form, text.into()));
        assert_same(line, "table.csv", text, saved(text).into_iter().chain(laid_out).collect());
    }
}

#[test]
fn digits_as_spreadsheets_respell_them() {
    for (line, text) in [(DRIVE, STIMULUS), (COMPARE, ANSWER)] {
        let respelt = |[one, zero]: [&'static str; 2]| {
            let cell = |(cell, column): (&'static str, usize)| match cell {
                _ if line == COMPARE && column == 0 => cell,
                "1" => one,
                "0" => zero,
                "000" => "0",
                _ => cell.trim_start_matches('0'),
            };
            let row = |row: &'static str| row.split(',').zip(0..).map(cell).collect::<Vec<_>>().join(";") + "\n";
            (one, text.lines().map(row).collect::<String>().into_bytes())
        };
        let spellings = [
            ["1", "0"],
            ["TRUE", "FALSE"],
            ["WAHR", "FALSCH"],
            ["1.0", "0.0"],
            ["1,00", "0,00"],
            ["1.000", "0.000"],
            ["1E+00", "0E+00"],
            ["1.00E+00", "0.00E+00"],
        ];
        assert_same(line, "table.csv", text, spellings.map(respelt).into());
    }
}

#[test]
fn what_cannot_be_restored_is_named() {
    let folder = course();
    for (line, name, text, cause) in [
        (DRIVE, "t.csv", "m,gate\n1.01E+12,0\n".into(), "a spreadsheet has rounded"),
        (ROLL, "t.csv", "Id\n2.02E+11\n".into(), "a spreadsheet has rounded"),
        (DRIVE, "t.xlsx", "PK\x03\x04".into(), "save a workbook as CSV"),
        (RUN, "a.ron", format!("{{\\rtf1 {CIRCUIT}}}"), "rich text"),
        (RUN, "a.circ", curly(&converted("a.circ")), "quotes curly"),
        (RUN, "a.vhd", converted("a.vhd").replace("--", "–"), "long dash"),
    ] {
        folder.write(name, text).shiftsim(&line.replace("FILE", name)).refused(&[cause, name]);
    }
}

#[test]
fn encodings_that_no_editor_offers_are_refused() {
    let unmarked: Vec<u8> = CIRCUIT.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let utf32 = format!("\u{feff}{CIRCUIT}").chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    for bytes in [unmarked, utf32] {
        course().write("a.ron", bytes).shiftsim("run a.ron 1011").refused(&["a.ron", "UTF-32", "UTF-16", "in UTF-8"]);
    }
}

#[test]
fn a_few_curly_quotes_may_stand_among_straight_ones() {
    let named = CIRCUIT.replace("name: \"", "name: \"“Lab” // 3, ");
    let variants = ["“m”", "“m\""].map(|form| (form, named.replace("\"m\"", form).into()));
    assert_same("run FILE 1011", "a.ron", &named, variants.into());
}

#[test]
fn each_missing_comma_points_at_its_line() {
    let (folder, mut tried) = (course(), 0);
    for (line, text) in [(RUN, CIRCUIT), (GRADE, ASSIGNMENT)] {
        for (at, _) in text.match_indices(',') {
            let before = text[..at].rsplit('\n').next().unwrap();
            let is_in_text = before.contains("//") || before.matches('"').count() % 2 == 1;
            if !is_in_text && !text[at + 1..].trim_start().starts_with([')', ']', '}']) {
                let place = format!("a.ron:{}:", text[..=at].lines().count());
                folder.write("a.ron", [&text[..at], &text[at + 1..]].concat());
                folder.shiftsim(&line.replace("FILE", "a.ron")).refused(&["a comma is missing", &place]);
                tried += 1;
            }
        }
    }
    assert!(tried > 30);
}

#[test]
fn a_word_pasted_with_spaces_and_no_quotes_earns_a_note() {
    let notes = course().shiftsim("run encoder 1 0 1 1 -g 1+X+X^3").ended(0).stderr;
    assert!(notes.contains("4 words of one digit each") && notes.contains("\"1 0 1 1\""), "{notes}");
}
