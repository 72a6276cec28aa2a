//! What `run` prints, and the ways in which words and stimuli are typed.

mod common;
mod oracle;

use common::{Folder, shiftsim};
use oracle::{Gf, each};
use serde_json::{Value, json};

const ENCODER: &str = "run encoder 1011 -g 1+X+X^3";

fn column(run: &Value, part: &str, name: &str) -> String {
    let rows = run["frames"][0]["rows"].as_array().unwrap();
    rows.iter().map(|row| row[part][name].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn json_has_the_documented_shape() {
    let run = shiftsim(&format!("{ENCODER} --format json")).ended(0).json();
    let first = json!({"shift": 1, "phase": "message", "inputs": {"m": "1", "gate": "1"}, "registers": {"b": "110"}, "outputs": {"v": "1"}});
    assert_eq!(run["order"], "low-first");
    assert_eq!(run["frames"][0].as_object().unwrap().keys().collect::<Vec<_>>(), ["input", "output", "rows"]);
    assert_eq!(run["frames"][0]["rows"][0].to_string(), first.to_string());
}

#[test]
fn extra_columns_show_inner_nets_and_the_register_before() {
    let run = shiftsim(&format!("{ENCODER} --show feedback --before --explain --format json")).ended(0).json();
    assert_eq!(column(&run, "nets", "feedback"), "1 1 1 1 0 0 0");
    assert_eq!(column(&run, "before", "b"), "000 110 101 100 100 010 001");
    assert_eq!(run["frames"][0]["rows"][1]["meaning"], "X^3·(X+1) mod g(X) = 1+X^2");
    shiftsim(&format!("{ENCODER} --show fedback")).refused(&["did you mean `feedback`"]);
}

#[test]
fn what_explain_claims_is_true() {
    // Each "… mod g(X) = …" is worked out again by long division, for a shortened code too.
    for command in [
        "encoder 1011",
        "syndrome 0010110 --shifts 9",
        "syndrome-right 1100010",
        "meggitt 1011011",
        "meggitt-right 1011011",
        "hamming 1011011",
        "error-trapping 1011011",
        "meggitt 101101",
        "hamming 101101",
        "lfsr 011 --galois",
    ] {
        let run = shiftsim(&format!("run {command} -g 1+X+X^3 --explain --format json")).ended(0).json();
        let word = Gf(2).read(&each(&run, "input")[0]);
        let received: Vec<String> = (0..word.len()).filter(|&i| word[i] == 1).map(|i| format!("X^{i}")).collect();
        let claims: Vec<_> = run["frames"][0]["rows"]
            .as_array()
            .unwrap()
            .iter()
            .filter_map(|row| row["meaning"].as_str()?.split_once(" mod g(X) = "))
            .collect();
        assert!(claims.len() >= 4, "{command}");
        for (claim, value) in claims {
            let factors = claim.rsplit("; ").next().unwrap().replace("r(X)", &received.join("+"));
            let product =
                factors.split('·').fold(vec![1], |product, factor| Gf(2).product(&product, &polynomial(factor)));
            assert_eq!(Gf(2).remainder(0, &product, &[1, 1, 0, 1]), polynomial(value)[..3], "{command}: {claim}");
        }
    }
}

fn polynomial(text: &str) -> Vec<u32> {
    let mut digits = vec![0; 32];
    for term in text.trim_matches(['(', ')']).split('+').filter(|&term| term != "0") {
        digits[term.strip_prefix("X^").map_or(usize::from(term == "X"), |power| power.parse().unwrap())] ^= 1;
    }
    digits
}

#[test]
fn every_format_holds_the_table() {
    let printed = |format: &str| shiftsim(&format!("{ENCODER} --format {format}")).ended(0).stdout;
    assert!(printed("csv").starts_with("shift,phase,m,gate,b,v\n1,message,1,1,110,1\n"));
    assert!(printed("markdown").contains("| 2 | message | 1 | 1 | 101 | m | 1 |"));
    assert!(printed("latex").contains("4 & message & 1 & 1 & 100 & m & 1 \\\\\n\\hline"));
    assert!(!printed("text").contains('\u{1b}'));
}

#[test]
#[ignore = "needs pdflatex"]
fn latex_compiles_whatever_the_names() {
    let folder = Folder::new();
    folder.write("odd.ron", r#"Circuit(format: 1, name: "[\\end{x} é 中 100%", inputs: ["a_&$#~^"], outputs: ["*q"], nets: {"*q": Dff(d: "a_&$#~^")})"#);
    let commands = [
        "run odd.ron 101",
        "run meggitt 1011011 -g 1101 --explain",
        "code --field 8",
        "code --divide X^6 -g 1101",
        "lecture notes/cyclic-3",
        "list",
    ];
    let body = commands.map(|command| folder.shiftsim(&format!("{command} --format latex")).ended(0).stdout).join("\n");
    folder.write("all.tex", format!("\\documentclass{{article}}\\begin{{document}}\n{body}\\end{{document}}"));
    folder.program("pdflatex", &["-halt-on-error", "all.tex"]).ended(0);
}

#[test]
fn words_are_taken_as_people_type_them() {
    for word in ["1011", "(1 0 1 1)", "1,0,1,1", "u = [1, 0, 1, 1]", "1+X^2+X^3", "u(x) = x³ + x2 + 1", "10 11"] {
        let run =
            Folder::new().args(&["run", "encoder", word, "-g", "X^{3} + X + 1", "--format", "json"]).ended(0).json();
        assert_eq!(each(&run, "output"), ["1001011"], "{word}");
    }
    assert_eq!(each(&shiftsim("run encoder 1+X -g 1+X+X^3 --format json").json(), "input"), ["1100"]);
    shiftsim("run encoder 1011 101 -g 1+X+X^3").refused(&["`101` has 3 digits", "needs 4"]);
    shiftsim("run encoder -g 1+X+X^3").refused(&["4 digits", "--all"]);
    shiftsim("run encodr 1011 -g 1+X+X^3").refused(&["did you mean `encoder`"]);
}

#[test]
fn shifts_cut_or_extend_a_frame() {
    let longer = shiftsim("run syndrome 0010110 -g 1+X+X^3 --shifts 9 --format json").json();
    assert_eq!(column(&longer, "registers", "s"), "000 100 110 011 011 111 101 100 010");
    assert_eq!(each(&longer, "output"), ["101"]);
    assert_eq!(column(&shiftsim(&format!("{ENCODER} --shifts 2 --format json")).json(), "registers", "b"), "110 101");
    assert_eq!(
        each(&shiftsim("run circuits/lfsr.ron --shifts 30 --format json").json(), "output"),
        ["111101011001000".repeat(2)]
    );
}

#[test]
fn the_codebook_has_every_message() {
    let codebook = shiftsim("run encoder --all -g 1+X+X^3 --format csv").ended(0).stdout;
    let rows = Gf(2).every_word(4).into_iter().map(|message| {
        format!("{},{}\n", Gf(2).written(&message), Gf(2).written(&Gf(2).systematic(&message, &[1, 1, 0, 1])))
    });
    assert_eq!(codebook, format!("input,output\n{}", rows.collect::<String>()));
}

fn stimulated(table: impl AsRef<[u8]>) -> common::Ran {
    Folder::new().write("in.csv", table).shiftsim("run encoder -g 1+X+X^3 --stimulus in.csv --format json")
}

#[test]
fn a_stimulus_may_be_saved_in_many_ways() {
    let utf16: Vec<u8> =
        "\u{feff}m\tgate\r\n1\t1\r\n1\t1\r\n0\t1\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let own_table = shiftsim(&format!("{ENCODER} --shifts 3 --format csv")).stdout;
    for table in [
        &b"m,gate\n1,1\n1,1\n0,1"[..],
        b"Lab 2;\n\nGATE;M\nTRUE;TRUE\n;\ntrue;1.0\n1;FALSE\n",
        b"shift m gate\n1 1 1\n2 1 1\n3 0 1\n",
        &utf16,
        own_table.as_bytes(),
    ] {
        assert_eq!(column(&stimulated(table).ended(0).json(), "registers", "b"), "110 101 100");
    }
}

#[test]
fn a_bad_stimulus_is_told_its_line_and_cause() {
    stimulated("m,gat\n1,1\n").refused(&["in.csv:1", "did you mean `gate`"]);
    stimulated("m,gate\n1,1\n1,2\n").refused(&["in.csv:3", "`gate`", "`2`"]);
    stimulated("m,gate\n1,1\n,1\n").refused(&["in.csv:3", "empty"]);
    stimulated("1,1\n0,1\n").refused(&["header", "m and gate"]);
    assert!(stimulated("m\n1\n").ended(0).stderr.contains("held at 0"));
}

#[test]
fn a_bus_gets_back_the_zeros_that_a_spreadsheet_dropped() {
    let folder = Folder::new();
    folder.write("bus.ron", r#"Circuit(format: 1, inputs: ["a", "b", "c"], outputs: ["a", "c"], nets: {"q": Dff(d: "b")}, buses: {"x": ["a", "b", "c"]})"#);
    let run =
        folder.write("in.csv", "x\n11\n100\n").shiftsim("run bus.ron --stimulus in.csv --format json").ended(0).json();
    assert_eq!((column(&run, "inputs", "x"), column(&run, "outputs", "c")), ("011 100".into(), "1 0".into()));
}

#[test]
fn headings_tell_columns_apart_and_claim_no_false_order() {
    let folder = common::Folder::new();
    folder.write("r.bench", "INPUT(m)\nOUTPUT(y)\ny = DFF(m)\n");
    let table = folder.shiftsim("run r.bench 101 --format csv").stdout;
    assert!(table.starts_with("shift,phase,m,y after,y\n"), "{table}");
    let marked = folder.write("t.csv", table).shiftsim("compare r.bench 101 --table t.csv --format json");
    assert_eq!(marked.ended(0).json()["findings"], serde_json::json!([]));
    let shuffled = include_str!("format-1/encoder.ron").replace(r#"["b0", "b1", "b2"]"#, r#"["b0", "b2", "b1"]"#);
    assert!(!folder.write("c.ron", shuffled).shiftsim("run c.ron 1011").ended(0).stdout.contains("b0..b1"));
}

#[test]
fn a_printed_table_serves_as_a_stimulus() {
    let folder = common::Folder::new();
    for format in ["text", "markdown", "csv"] {
        folder.write("t.txt", folder.shiftsim(&format!("run encoder 1011 -g 0xB --format {format}")).stdout);
        let again = folder.shiftsim("run encoder -g 0xB --stimulus t.txt --format json").ended(0);
        assert_eq!(again.column("outputs", "v"), "1 1 0 1 0 0 1", "{format}");
    }
}

#[test]
fn a_frame_cut_short_or_drawn_out_is_described_truly() {
    let printed = |line: &str| common::shiftsim(line).ended(0).stdout;
    assert!(printed("run meggitt 1011011 -g 0xB --shifts 7").ends_with("After 7 shifts, no digit has come out\n"));
    let explained = printed("run viterbi 110111 --taps 111,101 --explain --shifts 8");
    assert!(explained.contains("in 1 step\n") && explained.contains("the word is done"), "{explained}");
}
