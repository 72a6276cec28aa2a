//! `compare`: typed shift tables, in the layouts that students use.

mod common;

use common::{Folder, Ran};
use serde_json::{Value, json};

const LECTURE: &str = "encoder 1011 -g 1+X+X^3";

fn compare(problem: &str, table: impl AsRef<[u8]>) -> Ran {
    Folder::new().write("t.txt", table).shiftsim(&format!("compare {problem} --table t.txt --format json"))
}

/// The first letter of each row's mark.
fn marks(result: &Value) -> String {
    result["rows"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|row| row["shift"] != 0)
        .map(|row| &row["mark"].as_str().unwrap()[..1])
        .collect()
}

#[track_caller]
fn is_right(problem: &str, table: &str, findings: &[&str]) {
    let ran = compare(problem, table);
    assert_eq!(ran.status, 0, "{problem}\n{table}\n{}{}", ran.stdout, ran.stderr);
    assert_eq!(ran.json()["findings"], json!(findings), "{problem}\n{table}");
}

/// The encoder's rows by polynomial division: the input, the register before and after, and the output.
fn encode(g: u32, message: &[u32], slip: Option<(usize, u32)>) -> Vec<[u32; 4]> {
    let (r, mut b) = (g.ilog2(), 0);
    (0..message.len() + r as usize)
        .map(|i| {
            let (before, top) = (b, b >> (r - 1));
            let feedback = message.get(i).map_or(0, |m| m ^ top);
            b = ((b << 1 ^ (feedback * g)) % (1 << r)) ^ slip.filter(|slip| slip.0 == i).map_or(0, |slip| slip.1);
            [message.get(i).copied().unwrap_or(0), before, b, message.get(i).copied().unwrap_or(top)]
        })
        .collect()
}

struct Dice(u64);

impl Dice {
    fn roll(&mut self, sides: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % sides
    }
}

/// The rows in a layout picked at random.
fn typed(rows: &[[u32; 4]], r: usize, is_before: bool, is_mirrored: bool, dice: &mut Dice) -> String {
    let [by_stage, numbered, input, output, row_zero, title, lost_zeros] = [(); 7].map(|()| dice.roll(2) == 1);
    let (names, separator) = (dice.roll(3), [",", ";", "\t", " | ", " ", "   "][dice.roll(6)]);
    let spaced = separator.trim().is_empty() && separator != "\t";
    let register = |value: u32| -> Vec<String> {
        let stages = (0..r).map(|i| (value >> if is_mirrored { r - 1 - i } else { i } & 1).to_string());
        match stages.clone().collect::<String>() {
            _ if by_stage => stages.collect(),
            whole if lost_zeros && !spaced => vec![whole.parse::<u32>().unwrap().to_string()],
            whole => vec![whole],
        }
    };
    let line = |shift: &str, m: &str, b: Vec<String>, v: &str| {
        let cells = numbered
            .then(|| shift.to_string())
            .into_iter()
            .chain(input.then(|| m.into()))
            .chain(b)
            .chain(output.then(|| v.into()));
        cells.collect::<Vec<_>>().join(separator) + "\n"
    };
    let stages = |stem: &str, from: usize, whole: &str| {
        if by_stage { (0..r).map(|i| format!("{stem}{}", i + from)).collect() } else { vec![whole.into()] }
    };
    let mut text = if title { "Homework 3: the shift table of my encoder\n\n".to_string() } else { String::new() };
    text += &match names {
        0 => String::new(),
        1 => line("shift", "m", stages("b", 0, "b"), "v"),
        _ => line("Clock", "Input", stages("FF", 1, "Register"), "Output"),
    };
    if row_zero && !is_before {
        text += &line("0", "-", register(0), "-");
    }
    for (i, [m, before, after, v]) in rows.iter().enumerate() {
        text += &line(
            &(i + 1).to_string(),
            &m.to_string(),
            register(if is_before { *before } else { *after }),
            &v.to_string(),
        );
    }
    text
}

#[test]
fn every_layout_gets_the_same_marks() {
    let mut dice = Dice(7);
    for _ in 0..300 {
        let (g, name) = [(0x13, "1+X+X^4"), (0x19, "1+X^3+X^4"), (0x25, "1+X^2+X^5")][dice.roll(3)];
        let message: Vec<u32> = [1].into_iter().chain((0..10).map(|_| dice.roll(2) as u32)).collect();
        let word: String = message.iter().rev().map(u32::to_string).collect();
        let slip = (dice.roll(2) == 1).then(|| (1 + dice.roll(9), 1 << dice.roll(4)));
        let (is_before, is_mirrored) = (dice.roll(4) == 0, dice.roll(4) == 0);
        let table = typed(&encode(g, &message, slip), u32::ilog2(g) as usize, is_before, is_mirrored, &mut dice);
        let ran = compare(&format!("encoder {word} -g {name}"), &table);
        let context = format!("{word} {name} {slip:?}\n{table}\n{}", ran.stderr);
        assert_eq!(ran.status, i32::from(slip.is_some()), "{context}");
        let result = ran.json();
        let findings = [(slip.is_some(), "wrong-rows"), (is_mirrored, "other-order"), (is_before, "before-shift")];
        assert_eq!(
            result["findings"],
            json!(findings.iter().filter(|f| f.0).map(|f| f.1).collect::<Vec<_>>()),
            "{context}"
        );
        assert_eq!(result["first_wrong"], json!(slip.map(|slip| slip.0 + 1 + usize::from(is_before))), "{context}");
        assert_eq!(marks(&result).matches('w').count(), usize::from(slip.is_some()), "{context}");
        assert_eq!(result["doubts"], json!([]), "{context}");
    }
}

#[test]
fn whatever_run_prints_is_right() {
    let folder = Folder::new();
    folder.shiftsim("new meggitt -g 1+X+X^3 -o d.ron").ended(0);
    for problem in [
        LECTURE,
        "encoder 1011 -g 1+X+X^3 --order high-first",
        "h-encoder 1011 -g 1+X+X^3",
        "multiplier 1011 -g 1+X+X^3",
        "syndrome 0010110 -g 1+X+X^3 --shifts 9",
        "syndrome-right 1100010 -g 1+X+X^3",
        "divider 1100010 -g 1+X+X^3",
        "detector 1100010 -g 1+X+X^3",
        "meggitt 1011011 -g 1+X+X^3",
        "d.ron 1011011",
        "hamming X^40+X^3 -g 1+X+X^6",
        "error-trapping 100000001000000 --code bch-15-7",
        "lfsr 1001 -g 1+X+X^4",
        "crc --code CRC-16/ARC --text Hi",
        "block-encoder 101 --generator-matrix 100011,010101,001110",
        "block-decoder 101111 --generator-matrix 100011,010101,001110",
        "conv-encoder 10011 --taps 111,101",
        "viterbi 11101111011011 --taps 111,101",
        "encoder 1,12,3,0,5,6,7,8,15,10,11 --code rs-15-11",
        "encoder 2101 -g 2+X+X^2 --field 3",
        "encoder 101 -g 1+X",
    ] {
        for format in ["text", "csv", "json", "markdown", "latex"] {
            for more in ["", "--before --explain"] {
                is_right_in(
                    &folder,
                    problem,
                    &folder.shiftsim(&format!("run {problem} --format {format} {more}")).ended(0).stdout,
                );
            }
        }
    }
    is_right_in(&folder, LECTURE, &folder.shiftsim(&format!("run {LECTURE} --show feedback")).ended(0).stdout);
}

fn is_right_in(folder: &Folder, problem: &str, table: &str) {
    let ran = folder.write("t", table).shiftsim(&format!("compare {problem} --table t --format json"));
    assert_eq!(ran.status, 0, "{problem}\n{table}\n{}", ran.stderr);
    assert_eq!(ran.json()["findings"], json!([]), "{problem}\n{table}");
    assert_eq!(ran.json()["notes"], json!([]), "{problem}\n{table}");
}

#[test]
fn tables_as_people_write_them_are_right() {
    for table in [
        "110\n101\n100\n100\n",
        "Input  Register contents\n       0 0 0 (initial state)\n1      1 1 0\n1      1 0 1\n0      1 0 0\n1      1 0 0\n",
        "Input queue,Shift number,Register,Output\n1011,0,000,-\n101,1,110,1\n10,2,101,1\n1,3,100,0\n-,4,100,1\n",
        "shift m b v\n0 000\n1 1 110 1\n2 1 101 1\n3 0 100 0\n4 1 100 1\n5 010 0\n6 001 0\n7 000 1\nCodeword: 1001011\n",
        "shift m b0 b1 b2 v\n0 0 0 0\n1 1 1 1 0 1\n2 1 1 0 1 1\n3 0 1 0 0 0\n4 1 1 0 0 1\n5 0 1 0 0\n6 0 0 1 0\n7 0 0 0 1\n",
        "Shift Input Register contents Output\n1 1 110 1\n2 1 101 1\n3 0 100 0\n4 1 100 1\n",
        "Initial: 000\nShift 1: 110\nShift 2: 101\nShift 3: 100\nShift 4: 100\n",
        "student01\n20261234\n\n1st,1,(1 1 0)\n2nd,1,(1 0 1)\n3rd,0,(1 0 0)\n4th,1,(1 0 0)\n",
        "Takt;Eingang;Register;;;Ausgang\n1;1;1;1;0;1\n2;1;1;0;1;1\n3;0;1;0;0;0\n4;1;1;0;0;1\n",
        "t,b₂,b₁,b₀\n1,FALSE,TRUE,TRUE\n2,TRUE,FALSE,TRUE\n3,FALSE,FALSE,TRUE\n4,FALSE,FALSE,TRUE\n",
        "m,Before shift,feedback,After shift\n1,000,1,110\n1,110,1,101\n0,101,1,100\n1,100,1,100\n",
        "m,b0,b1,b2,b0',b1',b2'\n1,0,0,0,1,1,0\n1,1,1,0,1,0,1\n0,1,0,1,1,0,0\n1,1,0,0,1,0,0\n",
        "shift,b1,b2,b3\n1,1,1,0\n2,1,0,1\n3,1,0,0\n4,1,0,0\n",
        "shift,0,1,2,3,4\nm,,1,1,0,1\nb,000,110,101,100,100\n",
        "1,message,1,110\n2,message,1,101\n3,message,0,100\n4,message,1,100\n1,parity,,010\n2,parity,,001\n3,parity,,000\n",
        "shift,m,b0,b1,b2\n1,1,1,0+1=1,0\n2,1,1,1 ⊕ 1 = 0,1\n3,0,1,1+1=0,0\n4,1,1,1+1=0,0\n",
        "shift,b\n1,0b110\n2,3'b101\n３,１００\n4,100\n",
        "000 -> 110 -> 101 -> 100 -> 100\n",
        "shift,m,Register,,,v\n,,b2,b1,b0,\n1,1,0,1,1,1\n2,1,1,0,1,1\n3,0,0,0,1,0\n4,1,0,0,1,1\n",
        "shift,b\n0,110.0\n1,101.0\n2,100.0\n3,100.0\n4,10.0\n5,1.0\n6,0.0\n",
    ] {
        is_right(LECTURE, table, &[]);
    }
    // The lecture runs this register on for two shifts with the gate off.
    is_right("syndrome 0010110 -g 1+X+X^3", "000\n100\n110\n011\n011\n111\n101\n100\n010\n", &[]);
    is_right(
        "conv-encoder 101 --taps 111,101",
        "u,D1,D2,Output\n1,1,0,11\n0,0,1,10\n1,1,0,00\n0,0,1,10\n0,0,0,11\n",
        &[],
    );
}

#[test]
fn the_slips_in_the_lectures_are_found() {
    let result = compare("h-encoder 1011 -g 1+X+X^3", "1000\n1100\n0110\n1011\n0101\n0010\n1000\n").ended(1).json();
    assert_eq!((marks(&result).as_str(), &result["rows"][6]["expected"]["b"]), ("rrrrrrw", &json!("1001")));
    let result = compare("syndrome-right 1100010 -g 1+X+X^3", "000\n110\n011\n111\n101\n010\n101\n").ended(1).json();
    assert_eq!(result["first_wrong"], 7);
}

#[test]
fn rows_after_a_slip_get_follow_through_credit() {
    let table = "shift,m,b,v\n1,1,110,1\n2,1,111,1\n3,0,101,0\n4,1,010,1\n5,0,001,0\n6,0,100,1\n7,0,010,0\n";
    assert_eq!(marks(&compare(LECTURE, table).ended(1).json()), "rwfffwf");
    // A slip in copying one row, with the next one right again.
    assert_eq!(marks(&compare(LECTURE, "110\n111\n100\n100\n").ended(1).json()), "rwrr");
    assert_eq!(marks(&compare(LECTURE, "1 1 110 1\n2 1 101 1\n3 0 100 1\n4 1 100 1\n").ended(1).json()), "rrwr");
}

#[test]
fn a_word_fed_from_the_wrong_end_is_one_mistake() {
    let folder = Folder::new();
    for other in ["1101", "1011 --order high-first"] {
        let table = folder.shiftsim(&format!("run encoder {other} -g 1+X+X^3 --format csv")).stdout;
        let result = compare(LECTURE, table).ended(1).json();
        assert_eq!((&result["findings"][0], &result["first_wrong"]), (&json!("word-reversed"), &json!(2)));
        assert_eq!(marks(&result).matches('w').count(), 1);
    }
}

#[test]
fn a_viterbi_table_gets_follow_through_too() {
    let (folder, problem) = (Folder::new(), "viterbi 11101111011011 --taps 111,101");
    let right = folder.shiftsim(&format!("run {problem} --format markdown")).stdout;
    let line = right.lines().rfind(|line| line.starts_with("| 7 |")).unwrap();
    let mut cells: Vec<&str> = line.split(" | ").collect();
    cells[3] = "3";
    assert_eq!(compare(problem, right.replace(line, &cells.join(" | "))).ended(1).json()["first_wrong"], 7);
}

#[test]
fn missing_rows_are_not_right() {
    let result = compare(LECTURE, "shift,b\n1,110\n2,101\n4,100\n5,010\n6,001\n7,000\n").ended(1).json();
    assert_eq!((marks(&result).as_str(), &result["findings"]), ("rrmrrrr", &json!(["missing-rows"])));
    assert_eq!(
        compare(LECTURE, "shift,b\n0,000\n1,110\n2,101\n3,100\n4,100\n5,010\n6,001\n").ended(1).json()["first_wrong"],
        7
    );
    assert_eq!(compare(LECTURE, "shift,b\n1,110\n2,101\n3,100\n4,100\n5,\n6,\n7,\n").ended(1).json()["first_wrong"], 5);
}

#[test]
fn no_row_is_passed_over() {
    let message = "shift,m,b,v,why\n1,1,110,1\n2,1,101,1\n3,0,100,0\n4,1,100,1\n";
    for parity in [
        "5,,010,1,gate off\n6,,001,0,gate off\n7,,000,1,done\n",
        "\nThe parity phase\nshift,m,b,v,why\n5,0,010,1\n6,0,001,0\n7,0,000,1\n",
    ] {
        assert_eq!(marks(&compare(LECTURE, format!("{message}{parity}")).ended(1).json()), "rrrrwrr");
    }
    compare(LECTURE, "shift,b\n1,110\n2,101\n3,100\n4,100\n5,111 I think\n").refused(&["t.txt:6"]);
    assert_eq!(compare(&format!("{LECTURE} --shifts 7"), message).ended(1).json()["first_wrong"], 5);
}

#[test]
fn a_column_that_fits_nothing_leaves_the_table_undecided() {
    let ran =
        compare(LECTURE, "shift,b,Zeta\n1,110,0\n2,101,1\n3,100,1\n4,100,0\n5,010,1\n6,001,1\n7,000,0\n").ended(3);
    assert!(ran.stderr.contains("`Zeta` fits no input, output or net"), "{}", ran.stderr);
}

#[test]
fn what_cannot_be_read_is_refused_with_its_line() {
    for (table, words) in [
        ("shift,b\n1,110\n2,1O1\n3,100\n4,100\n", &["t.txt:3", "`O` is not a digit"][..]),
        ("110\n101\n1000\n100\n", &["t.txt:3", "4 digits"]),
        ("shift,b\n1,110\n2,1.01E+02\n", &["t.txt:3", "spreadsheet"]),
        ("b0,b1,b2\n1,1,0\n1,,1\n", &["t.txt:3", "`b1`", "empty"]),
        ("shift,b\n1,110\n2,101\n1,110\n2,101\n", &["t.txt:4", "one table"]),
        ("shift,m,v\n1,1,1\n2,1,1\n", &["no column holds the register `b`"]),
        ("shift,b\n0,000\n1,\n2,\n", &["no shift table"]),
        ("", &["no shift table"]),
        ("I could not do this one.\n", &["no shift table"]),
        ("{\\rtf1 110}", &["rich text"]),
        ("{\"frames\": [", &["not JSON"]),
    ] {
        compare(LECTURE, table).refused(words);
    }
    compare(LECTURE, "110\n".repeat(1 << 21)).refused(&["typed table size"]);
    compare("encoder -g 1+X+X^3", "110\n").refused(&["no message"]);
    compare(&format!("{LECTURE} 0001"), "110\n").refused(&["one word"]);
}

#[test]
fn a_slip_does_not_hide_that_the_word_went_in_from_the_wrong_end() {
    // The table is that of 1011, with one slip in shift 2.
    let folder = Folder::new();
    folder.write("t.csv", include_str!("../examples/tables/answer.csv"));
    let marked = folder.shiftsim("compare encoder 1101 -g 1+X+X^3 --table t.csv --format json").ended(1).json();
    assert_eq!(marked["findings"][0], "word-reversed", "{marked}");
}
