//! The algebraic, burst-trapping and majority-logic decoders, against the oracle's algebra and outside programs.

mod common;
mod oracle;

use common::{Folder, root, shiftsim};
use oracle::each;
use serde_json::Value;

fn run(line: &str) -> Value {
    shiftsim(&format!("run {line} --summary --format json")).ended(0).json()
}

/// For each row of a sweep: its words, and how many were corrected.
fn swept(line: &str) -> Vec<[u64; 2]> {
    let sweep = shiftsim(&format!("sweep {line} --format json")).ended(0).json();
    sweep["rows"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| ["words", "corrected"].map(|key| row[key].as_u64().unwrap()))
        .collect()
}

#[test]
fn answers_are_those_of_galois_and_commpy() {
    let vectors = std::fs::read_to_string(root().join("tests/outside/vectors.txt")).unwrap();
    assert!(vectors.lines().count() > 15);
    for (line, expected) in vectors.lines().map(|line| line.split_once(" = ").unwrap()) {
        assert_eq!(
            each(&run(line), if expected == "uncorrectable" { "status" } else { "output" }),
            [expected],
            "{line}"
        );
    }
}

/// Lin and Costello's worked example: r(X) = X^3+X^5+X^12 in the (15,5) code.
#[test]
fn the_bch_tables_are_the_textbooks() {
    let ran = shiftsim("run bch-decoder X^3+X^5+X^12 --code bch-15-5").ended(0).stdout;
    let rows: Vec<String> = ran.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    let printed = [
        "S1 α 1",
        "S3 α^3 α^10",
        "S6 α^6 α^5",
        "0 1 1 0",
        "2 1+X α^5 1",
        "4 1+X+α^5X^2 α^10 2",
        "6 1+X+α^5X^3 3",
        "X^12 α^3 0 1 1 0",
    ];
    printed.iter().for_each(|row| assert!(rows.iter().any(|own| own == row), "no `{row}` in:\n{ran}"));
}

/// Lin and Costello's worked example for the (15,9) Reed-Solomon code.
#[test]
fn the_reed_solomon_values_are_the_textbooks() {
    let ran = run("rs-decoder α^7X^3+α^3X^6+α^4X^12 --code rs-15-9 --powers");
    assert_eq!(each(&ran, "syndrome"), ["α^12,1,α^14,α^10,0,α^12"]);
    assert_eq!(each(&ran, "locator"), ["1+α^7X+α^4X^2+α^6X^3"]);
    assert_eq!(each(&ran, "errors"), ["0,0,0,α^7,0,0,α^3,0,0,0,0,0,α^4,0,0"]);
}

#[test]
fn small_codes_are_corrected_on_every_pattern() {
    for (decoder, t) in [
        ("bch-decoder --code bch-15-5", 3),
        ("bch-decoder --code bch-31-16 -n 24", 3),
        ("bch-decoder --code bch-15-6 --first-root 0", 2),
        ("bch-decoder -g 1+X^2+X^3", 1),
        ("bch-decoder --code golay", 2),
        ("rs-decoder --code rs-7-3", 2),
        ("rs-decoder --code rs-7-2 --first-root 5 --root-step 3", 2),
        ("rs-decoder --code rs-6-2 --field 7", 2),
        ("rs-decoder --code rs-10-6 --first-root 0", 2),
        ("majority-logic --code bch-15-7", 2),
        ("majority-logic --code bch-15-7 -n 12", 2),
        ("majority-logic -g 1+X^2+X^3+X^4", 1),
        ("majority-logic -g 1+X^2+X^4+X^6+X^7+X^10", 2),
    ] {
        let rows = swept(&format!("{decoder} --max-weight {t}"));
        assert!(rows.len() == t + 1 && rows.iter().all(|[words, corrected]| words == corrected), "{decoder}: {rows:?}");
    }
}

#[test]
fn large_codes_are_corrected_up_to_t_and_no_further() {
    for (decoder, t) in [
        ("bch-decoder --code bch-63-36", 5),
        ("rs-decoder --code rs-31-21", 5),
        ("bch-decoder --code bch-31-16 -t 1", 1),
    ] {
        let rows = swept(&format!("{decoder} --max-weight {} --samples 512", t + 1));
        assert!(
            rows[..=t].iter().all(|[words, corrected]| words == corrected) && rows[t + 1][1] == 0,
            "{decoder}: {rows:?}"
        );
    }
    // The (73,45) difference-set code has 9 orthogonal checks.
    let rows = swept("majority-logic -g 1+X^2+X^4+X^6+X^8+X^12+X^16+X^22+X^25+X^28 -n 73 --max-weight 4 --samples 512");
    assert!(rows.iter().all(|[words, corrected]| words == corrected), "{rows:?}");
}

/// Every answer is checked against a search of the whole code.
#[test]
fn errors_and_erasures_are_decoded_exactly_within_reach() {
    let mut seed = 1_u64;
    let mut below = move |bound: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (seed >> 33) as usize % bound
    };
    for (kind, code, q, roots) in
        [("rs-decoder", "rs-7-2", 8, 5), ("rs-decoder", "rs-6-2 --field 7", 7, 4), ("bch-decoder", "bch-15-5", 2, 6)]
    {
        let codewords = each(&run(&format!("encoder --all --code {code}")), "output");
        let mut spoiled = || {
            let mut word = codewords[below(codewords.len())].clone().into_bytes();
            for _ in 0..below(roots + 3) {
                let place = below(word.len());
                word[place] = if below(2) == 0 { b'?' } else { b'0' + below(q) as u8 };
            }
            String::from_utf8(word).unwrap()
        };
        let words: Vec<String> = (0..150).map(|_| spoiled()).collect();
        let ran = run(&format!("{kind} {} --code {code}", words.join(" ")));
        for ((word, status), output) in words.iter().zip(each(&ran, "status")).zip(each(&ran, "output")) {
            let cost = |(ours, theirs): (char, char)| if ours == '?' { 1 } else { 2 * usize::from(ours != theirs) };
            let near =
                codewords.iter().find(|codeword| word.chars().zip(codeword.chars()).map(cost).sum::<usize>() <= roots);
            assert_eq!((status != "uncorrectable").then_some(&output), near, "{code}: {word}");
        }
    }
}

#[test]
fn erasures_may_be_listed_and_survive_a_file() {
    let folder = Folder::new();
    folder.shiftsim("new rs-decoder --code rs-7-3 -o rs.ron").ended(0);
    for word in ["??00?0?", "1200304 --erasures 0,1,4,6"] {
        let ran = folder.shiftsim(&format!("run rs.ron {word} --summary --format json")).ended(0);
        assert_eq!((each(&ran.json(), "output"), ran.stderr), (vec!["0000000".into()], String::new()));
    }
    shiftsim("run meggitt 10?1011 --code hamming-7-4").refused(&["erasures", "bch-decoder"]);
    shiftsim("run rs-decoder 0000000 --code rs-7-3 --erasures 7").refused(&["X^7"]);
}

#[test]
fn every_burst_is_trapped() {
    // A Fire code, the best (15,9) code, a shortening of it, and a Reed-Solomon code.
    for (code, length) in [("-g (1+X^5)(1+X+X^3)", 3), ("-g 0o171", 3), ("-g 0o171 -n 12", 3), ("--code rs-7-3", 2)] {
        let rows = swept(&format!("burst-trapping {code} --max-burst {}", length + 1));
        let is_whole: Vec<bool> = rows.iter().map(|[words, corrected]| words == corrected).collect();
        assert_eq!(is_whole, [vec![true; length], vec![false]].concat(), "{code}");
    }
    assert_eq!(each(&run("burst-trapping 110000000000001 -g 0o171"), "output"), ["0".repeat(15)]);
    shiftsim("run burst-trapping 0 -n 15 -g 0o171 --burst 4").refused(&["--burst 3"]);
}

#[test]
fn a_decoder_that_cannot_take_a_code_names_one_that_can() {
    shiftsim("new meggitt --code rs-15-9").refused(&["rs-decoder"]);
    shiftsim("new meggitt --code bch-63-36").refused(&["bch-decoder"]);
    assert!(shiftsim("new error-trapping --code rs-15-9").ended(0).stderr.contains("rs-decoder"));
    shiftsim("new majority-logic --code hamming-7-4").refused(&["too few orthogonal checks", "bch-decoder"]);
    shiftsim("new bch-decoder --code golay -t 3").refused(&["meggitt"]);
    shiftsim("new rs-decoder --code bch-15-7").refused(&["bch-decoder"]);
    shiftsim("new rs-decoder --taps 7,5").refused(&["viterbi"]);
}

#[test]
fn an_algebraic_exercise_is_marked_by_its_syndromes_and_iterations() {
    for kind in ["bch-decoder", "rs-decoder"] {
        let folder = Folder::new();
        folder.write("class.csv", "id\ns1\n");
        let dealt =
            folder.shiftsim(&format!("exercise {kind} --class class.csv --seed 1 -o out --format latex")).ended(0);
        assert!(folder.read("out/solutions/s1.tex").contains("Berlekamp-Massey"), "{}", dealt.stdout);
        let assignment = folder.read("out/assignment.ron");
        let quoted = |key: &str| assignment.split(key).nth(1).unwrap().split('"').nth(1).unwrap().to_string();
        let problem = format!("{kind} {} --code {}", quoted("word:"), quoted("Code(name:"));
        let rows = shiftsim(&format!("run {problem} --format json")).ended(0).json()["frames"][0]["rows"].clone();
        let blank = folder.read("out/problems/s1.csv");
        let headings: Vec<&str> = blank.lines().next().unwrap().split(',').collect();
        let filled = |(line, row): (&str, &Value)| {
            let cells = line.split(',').zip(&headings);
            let cells =
                cells.map(|(cell, name)| if cell.is_empty() { row["registers"][name].as_str().unwrap() } else { cell });
            cells.collect::<Vec<_>>().join(",")
        };
        let mut lines: Vec<String> = blank.lines().skip(1).zip(rows.as_array().unwrap()).map(filled).collect();
        lines.insert(0, headings.join(","));
        let mut arguments: Vec<&str> = problem.split(' ').collect();
        arguments.splice(0..0, ["compare", "--table", "answer.csv"]);
        folder.write("answer.csv", lines.join("\n")).args(&arguments).ended(0);
        let last = lines.last_mut().unwrap();
        let digit = last.pop();
        last.push(if digit == Some('0') { '1' } else { '0' });
        folder.write("answer.csv", lines.join("\n")).args(&arguments).ended(1);
    }
}
