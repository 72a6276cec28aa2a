//! Convolutional codes beyond rate 1/n, scramblers, parallel CRCs, and the ways that their polynomials are written.

mod common;
mod oracle;

use common::{Folder, shiftsim};
use oracle::each;

fn field(line: &str, name: &str) -> Vec<String> {
    each(&shiftsim(&format!("run {line} --summary --format json")).ended(0).json(), name)
}

fn output(line: &str) -> String {
    field(line, "output").concat()
}

fn noted(line: &str, words: &[&str]) {
    let notes = shiftsim(line).ended(0).stderr;
    words.iter().for_each(|word| assert!(notes.contains(word), "no `{word}` in:\n{notes}"));
}

#[test]
fn encoders_give_the_worked_examples() {
    // Lin and Costello's (3,2,1) code.
    for taps in ["1+D,D,1+D;D,1,1", "[[11,01,11],[01,10,10]]", "3,1,3;1,2,2"] {
        assert_eq!(output(&format!("conv-encoder 110110 --taps {taps}")), "110000001111");
    }
    // (1+D^2)/(1+D+D^2) = 1+D+D^2+D^4+D^5+…
    for code in ["111,101 --feedback 111", "5 --feedback 7", "1,(1+D^2)/(1+D+D^2)"] {
        assert_eq!(output(&format!("conv-encoder 100000 --no-tail --taps {code}")), "110101000101");
    }
    // 11 10 00 01 01 11, without every fourth digit.
    assert_eq!(output("conv-encoder 1011 --taps 111,101 --puncture 11,10"), "111000011");
    assert_eq!(output("conv-encoder 1011 --taps 111;101"), "111000010111");
    shiftsim("run conv-encoder 101 --taps 3,1,3;1,2,2").refused(&["no multiple of 2"]);
    shiftsim("run conv-encoder 10 --taps 3,1,3;1,2").refused(&["row 2"]);
    shiftsim("run conv-encoder 10 --taps 7,5 --puncture 10,10").refused(&["column 2"]);
    shiftsim("run viterbi 770809 --taps 7,5 --soft 3").refused(&["`8`", "0 (a sure 0) to 7"]);
}

/// The punctured K = 7 codes are those of DVB-S.
#[test]
fn free_distances_are_the_published_ones() {
    for (code, distance) in [
        ("171,133 --puncture 10,11", 6),
        ("171,133 --puncture 101,110", 5),
        ("23,35,0;0,5,13", 5),
        ("7,5 --feedback 7", 5),
    ] {
        let facts = shiftsim(&format!("code --taps {code} --format json")).ended(0).json();
        assert_eq!(
            (facts["free_distance"].as_u64(), facts["catastrophic"].as_bool()),
            (Some(distance), Some(false)),
            "{code}"
        );
    }
}

#[test]
fn viterbi_finds_a_nearest_codeword() {
    let mut seed = 7_u64;
    let codes = [
        "3,1,3;1,2,2",
        "7,5,0;1,2,3",
        "1,0,1;0,111,101",
        "1,0,0,1;0,11,01,10;0,001,110,101",
        "13,15 --feedback 13",
        "7,5 --puncture 110,101",
        "7,5 --feedback 7 --puncture 11,10",
    ];
    for (code, tail, bits) in codes.into_iter().flat_map(|code| [(code, "", 1), (code, "--no-tail", 1), (code, "", 3)])
    {
        let code = format!("--taps {code} {tail}");
        let n = output(&format!("conv-encoder 000000 {code}")).len();
        let [messages, codewords] =
            ["input", "output"].map(|name| field(&format!("conv-encoder --all -n {n} {code}"), name));
        let top = (1 << bits) - 1;
        let mut level = || {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            char::from(b'0' + ((seed >> 40) as u8 & top))
        };
        let words: Vec<String> = (0..20).map(|_| (0..n).map(|_| level()).collect()).collect();
        let ran = shiftsim(&format!("run viterbi {} {code} --soft {bits} --summary --format json", words.join(" ")))
            .ended(0)
            .json();
        assert_eq!(each(&ran, "input"), words);
        for ((word, message), metric) in words.iter().zip(each(&ran, "output")).zip(each(&ran, "metric")) {
            let away = |(level, digit): (u8, u8)| u32::from((level - b'0').abs_diff((digit - b'0') * top));
            let distance = |codeword: &String| word.bytes().zip(codeword.bytes()).map(away).sum::<u32>();
            let least = codewords.iter().map(distance).min().unwrap();
            let chosen = &codewords[messages.iter().position(|other| *other == message).unwrap()];
            assert_eq!([distance(chosen), metric.parse().unwrap()], [least; 2], "{code}: {word}");
        }
    }
}

#[test]
fn sweeps_encode_as_the_decoders_expect() {
    for code in ["3,1,3;1,2,2", "7,5 --feedback 7 --soft 2", "7,5 --puncture 11,10"] {
        let sweep = shiftsim(&format!("sweep viterbi --taps {code} --max-weight 1 --format json")).ended(0).json();
        assert!(sweep["rows"].as_array().unwrap().iter().all(|row| row["words"] == row["corrected"]), "{code}");
    }
    // With hard decisions, a perfect code fails exactly as theory says.
    let row =
        &shiftsim("sweep meggitt --code hamming-7-4 --ebn0 3 --samples 2e4 --format json").ended(0).json()["rows"][0];
    let [low, high, theory] = ["low", "high", "theory"].map(|key| row[key].as_f64().unwrap());
    // Q(√(2·4/7·10^0.3)) = 0.0655, and more than one of seven digits is then wrong with the chance 0.0723.
    assert!((theory - 0.0723).abs() < 2e-4 && low * 0.98 < theory && theory < high * 1.02, "{row}");
}

#[test]
fn every_code_has_its_diagrams() {
    let folder = Folder::new();
    for circuit in [
        "conv-encoder 1101 --taps 3,1,3;1,2,2",
        "conv-encoder 101 --taps 7,5 --feedback 7",
        "viterbi 761025017 --taps 7,5 --puncture 11,10 --soft 3",
    ] {
        for diagram in ["tree", "trellis", "states"] {
            folder.shiftsim(&format!("draw {circuit} --diagram {diagram} -o a.svg")).ended(0);
        }
    }
    folder.shiftsim("draw viterbi 110000001111 --taps 3,1,3;1,2,2 --diagram trellis -o a.svg").ended(0);
    assert!(folder.read("a.svg").contains("000/011/101/110"));
}

#[test]
fn a_scrambler_follows_its_recurrence_and_is_undone() {
    let x = [1, 0, 1, 1, 0, 0, 0, 1, 1, 1, 0, 1, 0, 0, 1, 0];
    for (q, g, taps) in [(2, "1+X^4+X^7", [(4, 1), (7, 1)]), (3, "1+2X+X^3", [(1, 2), (3, 1)])] {
        let mut y = x;
        for (t, (i, tap)) in (0..x.len()).flat_map(|t| taps.map(|tap| (t, tap))).filter(|&(t, (i, _))| i <= t) {
            y[t] = (y[t] + tap * y[t - i]) % q;
        }
        let [x, y] = [x, y].map(|digits| digits.map(|digit: u32| digit.to_string()).concat());
        let flags = format!("-g {g} --field {q} --order high-first");
        assert_eq!(field(&format!("scrambler {x} {x} {flags}"), "output"), [&*y, &y]);
        assert_eq!(field(&format!("descrambler {y} {y} {flags}"), "output"), [&*x, &x]);
    }
}

/// The values are the catalogue's checks.
#[test]
fn a_crc_is_the_same_at_any_width_and_in_any_form() {
    let crc = |flags: &str| field(&format!("crc {flags} --text 123456789"), "crc").concat();
    for width in [2, 5, 8, 32, 64, 72, 100] {
        for (name, check) in [("PKZIP", "0xCBF43926"), ("CRC-16/AUG-CCITT", "0xE5CC"), ("CRC-5/USB", "0x19")] {
            assert_eq!(crc(&format!("--code {name} --parallel {width}")), check, "{name} at {width}");
        }
    }
    for g in
        ["0x1021 --width 16", "0x11021 --width 16", "0x8408 --reversed", "0x8810 --koopman", "[16,12,5]", "16,12,5,0"]
    {
        assert_eq!(crc(&format!("-g {g} --reflect-in --reflect-out")), "0x2189", "{g}");
    }
    for line in include_str!("../src/code/crc_aliases.txt").lines() {
        let (name, alias) = (line.split(' ').next().unwrap(), line.rsplit(' ').next().unwrap());
        assert!(
            shiftsim(&format!("run crc --code {alias} --hex 00 --summary")).ended(0).stdout.contains(name),
            "{line}"
        );
    }
    shiftsim("run crc -g 0x1021 --width 8 --hex 00").refused(&["width 8"]);
}

#[test]
fn a_doubtful_spelling_keeps_its_meaning_and_gets_a_note() {
    assert_eq!(field("crc -g 0x8005 --reflect-in --reflect-out --hex AE", "crc"), ["0x42C0"]);
    noted("run crc -g 0x8005 --hex AE", &["top term", "--width 16"]);
    noted("run crc -g 0x04C11DB7 --hex AE", &["top term", "--width 32"]);
    noted("run crc -g 0x8408 --hex AE", &["0x1021 reversed", "--reversed"]);
    noted("run crc -g 0x8810 --hex AE", &["Koopman", "--koopman"]);
    noted("run crc --code CRC-16/CCITT --hex AE", &["KERMIT", "XMODEM"]);
    noted("run lfsr -g [16,14,13,11]", &["1+X^11+X^13+X^14+X^16"]);
    noted("run lfsr -g 0xB400", &["--mask 0xB400"]);
    noted("run lfsr 001 -g 1011", &["1+X^2+X^3", "--order high-first"]);
    for plain in ["lfsr 001 -g 1011 --order low-first", "lfsr -g 111", "crc -g 0x11021 --hex AE", "encoder 1011 -g 0xB"]
    {
        assert_eq!(shiftsim(&format!("run {plain}")).ended(0).stderr, "", "{plain}");
    }
    shiftsim("code --code hamming-banana-7-4").refused(&["unknown code"]);
    Folder::new().args(&["code", "--code", "Hamming code (7,4)"]).ended(0);
}

#[test]
fn a_mask_steps_as_the_program_does() {
    let step = |&state: &u32| Some(state >> 1 ^ if state & 1 == 1 { 0xB400 } else { 0 });
    for (shifts, state) in std::iter::successors(Some(0xACE1), step).enumerate().skip(1).step_by(3).take(4) {
        assert_eq!(field(&format!("lfsr 0xACE1 --mask 0xB400 --shifts {shifts}"), "state"), [format!("0x{state:04X}")]);
    }
}

#[test]
fn the_lectures_tables_are_complete() {
    let codebook = shiftsim("run encoder --all --explain -g 1+X+X^3 --format csv").ended(0).stdout;
    assert!(codebook.contains("1011,1001011,1+X^2+X^3,1+X^3+X^5+X^6,4"), "{codebook}");
    let array = shiftsim("code --standard-array --generator-matrix 100011,010101,001110 --format json").ended(0).json();
    let mut words = Vec::new();
    for coset in array["standard_array"].as_array().unwrap() {
        let row: Vec<String> = serde_json::from_value(coset["words"].clone()).unwrap();
        assert!(row.iter().all(|word| word.matches('1').count() >= row[0].matches('1').count()));
        words.extend(row);
    }
    words.sort();
    assert_eq!(words, (0..64).map(|word| format!("{word:06b}")).collect::<Vec<_>>());
    let latex = shiftsim("code -g 1+X+X^3 --format latex").ended(0).stdout;
    assert!(latex.contains("G = \\left[\\begin{array}{*{7}{c}}\n1 & 1 & 0 & 1 & 0 & 0 & 0 \\\\"), "{latex}");
}
