//! `code`, against published values.

mod common;

use common::shiftsim;
use serde_json::{Value, json};

fn code(arguments: &str) -> Value {
    shiftsim(&format!("code {arguments} --format json")).ended(0).json()
}

fn column(table: &Value, key: &str) -> String {
    let text = |value: &Value| value.as_str().map_or(value.to_string(), String::from);
    table.as_array().unwrap().iter().map(|row| text(&row[key])).collect::<Vec<_>>().join(" ")
}

#[test]
fn distances_and_weights() {
    let hamming = code("--code hamming-15-11");
    assert_eq!(column(&hamming["weights"], "codewords"), "1 35 105 168 280 435 435 280 168 105 35 1");
    assert_eq!([&hamming["distance"], &hamming["detects"], &hamming["corrects"]], [3, 2, 1]);
    assert_eq!(column(&code("-g 2,0,1,2,1,1 --field 3")["weights"], "codewords"), "1 132 132 330 110 24");
    assert_eq!(column(&code("--code rs-7-5")["weights"], "codewords"), "1 245 1225 5586 12838 12873");
    for (arguments, distance) in
        [("--code golay", 7), ("--code bch-31-16", 7), ("--code rs-255-239", 17), ("-g 1+X+X^2+X^5+X^8+X^10 -n 15", 6)]
    {
        assert_eq!(code(arguments)["distance"], distance, "{arguments}");
    }
    assert_eq!(code("--code golay")["syndromes"].as_array().unwrap().len(), 2048);
}

#[test]
fn a_figure_that_would_take_too_long_is_called_a_bound() {
    let bounded = code("--code bch-255-131");
    assert_eq!((&bounded["distance"], &bounded["distance_at_least"]), (&Value::Null, &json!(37)));
    assert!(shiftsim("code --code bch-255-131").stdout.contains("a bound"));
}

#[test]
fn matrices_come_in_both_forms() {
    let block = code("--generator-matrix 1011000,0101100,0010110,0001011");
    assert_eq!(block["G_systematic"], json!(["1000101", "0100111", "0010110", "0001011"]));
    assert_eq!(block["H_systematic"], json!(["1110100", "0111010", "1101001"]));
    assert_eq!(code("-g p^3+p+1 --order high-first")["G_systematic"], block["G_systematic"]);
    assert_eq!(
        column(&code("--generator-matrix 100011,010101,001110")["syndromes"], "corrected"),
        "true true true true true true true false"
    );
    shiftsim("code --generator-matrix 1100,0110,1010").refused(&["not independent"]);
}

#[test]
fn lengths_and_fields() {
    assert_eq!(code("-n 15")["factors"], json!(["1+X", "1+X+X^2", "1+X+X^4", "1+X^3+X^4", "1+X+X^2+X^3+X^4"]));
    assert_eq!(column(&code("-n 4 --field 3")["codes"], "g"), "1 1+X 2+X 1+X^2 2+X^2 1+X+X^2+X^3 2+X+2X^2+X^3 2+X^4");
    assert_eq!(column(&code("--field 8")["elements"], "digits"), "000 100 010 001 110 011 111 101");
}

#[test]
fn a_convolutional_code_has_the_lectures_state_table() {
    let trellis = code("--taps 111,101");
    assert_eq!(column(&trellis["transitions"], "output"), "00 11 10 01 11 00 01 10");
    assert_eq!(column(&trellis["transitions"], "next_state"), "a b c d a b c d");
    assert_eq!(trellis["free_distance"], 5);
}

#[test]
fn the_small_exercises() {
    let verdict =
        |words: &str| ["linear", "cyclic"].map(|key| code(&format!("--words {words}"))[key].as_bool().unwrap());
    assert_eq!(verdict("{0000,0101,1010,1111}"), [true, true]);
    assert_eq!(verdict("0000 1001 0110 1111"), [true, false]);
    assert_eq!(verdict("000 100 010 001"), [false, false]);
    assert_eq!(verdict("00 11 --field 3"), [false, false]);
    assert_eq!(
        column(&code("--rotate 1101000")["shifts"], "word"),
        "1101000 0110100 0011010 0001101 1000110 0100011 1010001"
    );
    assert_eq!(column(&code("--span 1+X^2 -n 3")["codewords"], "word"), "000 110 011 101");
    let division = code("--divide X^6+X^5+X^3 -g 1+X+X^3");
    assert_eq!([&division["quotient"], &division["remainder"]], ["1+X+X^2+X^3", "1"]);
    assert_eq!(column(&division["steps"], "leaves"), "X^4+X^5 X^2+X^3+X^4 X+X^3 1");
}

#[test]
fn a_quantity_has_one_json_type() {
    let codes = code("-n 7")["codes"].take();
    assert_eq!(codes[2], serde_json::json!({"k": 4, "distance": 3, "g": "1+X+X^3"}));
    assert!(codes[7]["distance"].is_null());
    let hamming = code("-g 0xB");
    assert_eq!(hamming["weights"][1], serde_json::json!({"weight": 3, "codewords": "7"}));
    assert_eq!(hamming["syndromes"][1]["corrected"], true);
}
