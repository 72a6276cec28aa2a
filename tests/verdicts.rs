//! Designs written as people write them, whose truth is known from Icarus or Logisim and from algebra.

mod common;

use common::{Folder, root, shiftsim};
use serde_json::Value;

const ENCODER: &str = "--as encoder -g 1+X+X^3";
const POSITIONAL: &str = "--as decoder --check-matrix 1010101,0110011,0001111";

#[track_caller]
fn check(file: &str, flags: &str, verdict: &str) -> Value {
    let found = shiftsim(&format!("check tests/verdicts/{file} {flags} --format json")).json();
    assert_eq!(found["verdict"], verdict, "{file}: {found:#}");
    found
}

#[track_caller]
fn assert_says(said: &Value, words: &str) {
    assert!(said.to_string().contains(words), "{said:#}");
}

#[test]
#[ignore = "needs Yosys"]
fn a_proof_covers_every_parameter_every_length_and_whole_buses() {
    let fixed = "--as syndrome-right --code CRC-16/IBM-3740 -n 72 --reset-between";
    check("crc_with_preset.v", fixed, "proved");
    check("crc_without_preset.v", fixed, "wrong");
    let found = check("crc_without_preset.v", "--as crc --code CRC-16/IBM-3740", "wrong");
    assert_eq!(found["mistake"]["id"], "crc-parameters");
    assert_says(&check("handshake.v", ENCODER, "proved")["covered"], "stalls");
    assert_eq!(check("ignores_ready.v", ENCODER, "wrong")["mistake"]["id"], "ignores-stall");
    check("late_freeze.v", ENCODER, "wrong");
    check("conv_9ones.v", "--as conv-encoder --taps 111,101", "wrong");

    let folder = Folder::new();
    folder.write("modbus.ron", shiftsim("new crc --code CRC-16/MODBUS").stdout);
    for flags in ["--as crc --code CRC-16/MODBUS", &format!("--against {}", folder.path("modbus.ron").display())] {
        check("byte_crc.v", flags, "proved");
        check("byte_crc_bad.v", flags, "wrong");
    }
}

#[test]
#[ignore = "needs Yosys"]
fn a_right_design_is_proved_whatever_its_interface() {
    check("one_shot_encoder.v", ENCODER, "proved");
    check("one_shot_encoder.v", &format!("{ENCODER} --stream"), "wrong");
    check("idle_after_reset.v", ENCODER, "proved");
    assert_eq!(check("message_only_decoder.v", POSITIONAL, "proved")["answer"], "message");
    check("message_only_decoder_bad.v", POSITIONAL, "wrong");
    check("serial_preset_crc.v", "--as crc -g 1+X+X^4 --init F", "proved");
    check("crc_checker.v", "--as detector --code CRC-16/IBM-3740", "proved");
    check("scrambler_with_header.v", "--as scrambler -g 1+X^3+X^5", "proved");
    check("seeded_lfsr.v", "--as lfsr -g 1+X^2+X^5", "proved");
    check("whitener.v", "--as scrambler -g 1+X^3+X^5", "proved");
    check("positional_encoder.v", "--as encoder --check-matrix 10101010,01100110,00011110,11111111", "proved");
    check("positional_encoder.v", "--as encoder --code secded-8-4", "proved");
    check("positional_encoder.v", "--as encoder -n 8 -k 4 --distance 4", "proved");
}

#[test]
#[ignore = "needs Yosys"]
fn what_could_change_a_mark_is_a_caution_and_goes_to_a_person() {
    assert_says(&check("debug_out.v", ENCODER, "proved")["doubts"], "`v` could be meant");
    assert_says(&check("counter_noreset.v", ENCODER, "proved")["doubts"], "power-on");
    assert_says(&check("crc_wants_zeros.v", "--as crc --code CRC-8/SMBUS", "proved")["doubts"], "8 zero bits");
    let decoder = "--as decoder -g 1+X+X^3";
    assert_says(&check("par_dec_recip.v", decoder, "proved")["doubts"], "highest power");
    check("par_dec_recip.v", &format!("{decoder} --bit-zero lowest"), "wrong");
    assert_eq!(check("dec_flag.v", decoder, "wrong")["mistake"]["id"], "wrong-flag");

    let folder = Folder::new();
    folder
        .write("lab.ron", r#"Assignment(format: 1, points: 10, code: Code(g: "0xB"), task: Design(role: "encoder"))"#);
    folder.write("in/a.v", std::fs::read(root().join("tests/verdicts/debug_out.v")).unwrap());
    let student = &folder.shiftsim("grade lab.ron in --format json").ended(3).json()["students"][0];
    assert_eq!((&student["score"], student["suggested"].as_f64()), (&Value::Null, Some(10.0)));
    assert_says(&student["comment"], "`v` could be meant");
}

#[test]
fn drawings_are_judged_as_their_labs_mean_them() {
    check("decoder-gives-message.circ", "--as decoder --generator-matrix 1110000,1001100,0101010,1101001", "proved");
    check("hamming-positional.circ", "--as encoder --code hamming-positional-7-4", "proved");
    let found = check("hamming-positional.circ", "--as encoder --code hamming-7-4", "wrong");
    assert_eq!(found["mistake"]["id"], "digit-order");
    assert_says(&check("xor-exactly-one.circ", "--as syndrome -g 1+X -n 3", "wrong")["mistake"], "Multiple-Input");
    check(
        "lab-with-random.circ",
        "--top parity --against tests/verdicts/lab-with-random.circ --against-top parity",
        "proved",
    );
}

#[test]
fn a_generated_circuit_is_identified_as_what_it_was_made_from() {
    for (kind, code, role, g) in [
        ("encoder", "--code bch-15-7", "encoder", "1+X^4+X^6+X^7+X^8"),
        ("h-encoder", "-g 0xB", "encoder", "1+X+X^3"),
        ("syndrome", "-g 0xB", "syndrome", "1+X+X^3"),
        ("multiplier", "-g 0xD", "multiplier", "1+X^2+X^3"),
        ("meggitt", "-g 0x13", "decoder", "1+X+X^4"),
        ("lfsr", "-g 1+X^2+X^5", "lfsr", "1+X^2+X^5"),
        ("crc", "--code CRC-16/XMODEM", "crc", "1+X^5+X^12+X^16"),
    ] {
        let folder = Folder::new();
        folder.write("d.ron", folder.shiftsim(&format!("new {kind} {code}")).ended(0).stdout);
        let found = folder.shiftsim("identify d.ron --format json").json();
        assert_eq!((found["role"].as_str(), found["g"].as_str()), (Some(role), Some(g)), "{kind}: {found:#}");
    }
}

#[test]
fn a_circuit_that_is_no_code_is_not_named() {
    let folder = Folder::new();
    folder.write("d.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)\n");
    assert_eq!(folder.shiftsim("identify d.bench --format json").ended(3).json()["role"], Value::Null);
}
