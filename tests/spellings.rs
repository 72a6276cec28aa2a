//! Words, taps and flags mean what people mean by them, or are answered with a message.

mod common;

use common::{Folder, shiftsim};

fn output(line: &str) -> String {
    shiftsim(&format!("run {line} --summary --format json")).ended(0).json()["frames"][0]["output"]
        .as_str()
        .unwrap()
        .into()
}

#[test]
fn a_number_travels_highest_digit_first() {
    for word in ["10011", "0b10011", "0x13", "0o23", "1+p^3+p^4"] {
        assert_eq!(output(&format!("conv-encoder {word} --taps 111,101")), "11101111010111", "{word}");
    }
    assert_eq!(output("viterbi 0b0011101111 --taps 111,101").len(), 3);
    shiftsim("run crc 0x0102 --code CRC-16/IBM-3740").refused(&["--hex"]);
}

#[test]
fn taps_in_every_spelling_give_one_impulse_response() {
    for taps in
        ["1101,1111", "0b1101,0b1111", "0o15,0o17", "15 17", "[1+D+D^3 1+D+D^2+D^3]", "G(D) = [1 + D + D³  1+D+D²+D³]"]
    {
        let ran = Folder::new().args(&["run", "conv-encoder", "1", "--taps", taps, "--format", "json"]);
        assert_eq!(ran.ended(0).json()["frames"][0]["output"], "11110111", "{taps}");
    }
}

#[test]
fn a_flag_that_changes_nothing_is_not_passed_over() {
    for (line, flag) in [
        ("run circuits/encoder.ron 1011 -g 1+X^2+X^3", "-g"),
        ("compare circuits/encoder.ron 1011 -n 15 --table examples/tables/answer.csv", "-n"),
        ("check circuits/encoder.ron --against circuits/encoder.ron --field 4", "--field"),
        ("run crc 00110001 -g 0x107 --reflect-in", "--reflect-in"),
    ] {
        let errors = shiftsim(line).stderr;
        assert!(errors.starts_with("warning") && errors.contains(flag), "{line}: {errors}");
    }
    assert!(!shiftsim("sweep circuits/meggitt.ron -g 0xB").ended(0).stderr.contains("warning"));
    shiftsim("code --code golay --first-root 0").refused(&["--first-root"]);
    shiftsim("code --code golay --modulus 0xB").refused(&["--modulus"]);
    shiftsim("run encoder 1011 -g 0xB --top a").refused(&["--top"]);
    shiftsim("code --code hamming-8-4").refused(&["extended", "--check-matrix"]);
}

#[test]
fn a_modulus_in_digits_follows_its_files_order() {
    // With X^3 = X + 1, X times X^2 is 3.
    for (order, modulus) in [("HighFirst", "1011"), ("LowFirst", "1101")] {
        let circuit = format!(
            r#"Circuit(format: 1, order: {order}, field: GF(order: 8, modulus: "{modulus}"), inputs: ["a"],
               outputs: ["y"], nets: {{"y": Scale(of: "a", by: 2)}})"#
        );
        let ran = Folder::new().write("c.ron", circuit).shiftsim("run c.ron 4 --format json");
        assert_eq!(ran.ended(0).column("outputs", "y"), "3");
    }
}
