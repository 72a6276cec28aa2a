//! Block and convolutional circuits against algebra and brute force. Words here are as written, leftmost first.

mod common;
mod oracle;

use common::shiftsim;
use oracle::{Gf, cases, distance, each, weight};
use proptest::collection::vec;
use proptest::prelude::*;
use serde_json::Value;

const BINARY: Gf = Gf(2);

fn run(kind: &str, field: Gf, code: &str, words: &[Vec<u32>]) -> Value {
    shiftsim(&format!("run {kind} {} {code} --field {} --summary --format json", field.all_written(words), field.0))
        .ended(0)
        .json()
}

fn rows(field: Gf, matrix: &[Vec<u32>]) -> String {
    field.all_written(matrix).replace(' ', ",")
}

fn beside_identity(part: &[Vec<u32>], identity_first: bool) -> Vec<Vec<u32>> {
    let unit = |i: usize| (0..part.len()).map(|j| u32::from(i == j)).collect::<Vec<_>>();
    part.iter()
        .enumerate()
        .map(|(i, row)| if identity_first { [unit(i), row.clone()].concat() } else { [row.clone(), unit(i)].concat() })
        .collect()
}

fn times(field: Gf, message: &[u32], g: &[Vec<u32>]) -> Vec<u32> {
    message.iter().zip(g).fold(vec![0; g[0].len()], |sum, (&digit, row)| field.sum(&sum, &field.product(&[digit], row)))
}

fn convolved(message: &[u32], taps: &[Vec<u32>], tail: bool) -> Vec<u32> {
    let streams: Vec<_> = taps.iter().map(|taps| BINARY.product(message, taps)).collect();
    (0..if tail { streams[0].len() } else { message.len() })
        .flat_map(|step| streams.iter().map(move |stream| stream[step]))
        .collect()
}

fn parity_part() -> impl Strategy<Value = (Gf, Vec<Vec<u32>>)> {
    (prop_oneof![3 => Just(2), 1 => Just(3)], 1..5_usize, 1..5_usize)
        .prop_flat_map(|(q, k, r)| (Just(Gf(q)), vec(vec(0..q, r), k)))
}

fn tap_strings() -> impl Strategy<Value = Vec<Vec<u32>>> {
    (2..=7_usize)
        .prop_flat_map(|length| vec(vec(0..2_u32, length).prop_filter("taps nothing", |taps| weight(taps) > 0), 1..=3))
}

proptest! {
    #![proptest_config(cases(50))]

    #[test]
    fn block_circuits_take_either_matrix_with_the_identity_on_either_side((field, p) in parity_part(), message_first: bool, low_first: bool) {
        let minus_transposed: Vec<Vec<u32>> = (0..p[0].len()).map(|j| p.iter().map(|row| field.neg(row[j])).collect()).collect();
        let (g, h) = (beside_identity(&p, message_first), beside_identity(&minus_transposed, !message_first));
        let order = if low_first { "--order low-first" } else { "" };
        let (by_g, by_h) = (format!("--generator-matrix {} {order}", rows(field, &g)), format!("--check-matrix {} {order}", rows(field, &h)));
        let messages = field.every_word(p.len());
        let codewords: Vec<_> = messages.iter().map(|message| times(field, message, &g)).collect();
        prop_assert_eq!(each(&run("block-encoder", field, &by_g, &messages), "output").join(" "), field.all_written(&codewords));
        let from_h = each(&run("block-encoder", field, &by_h, &messages), "output");
        prop_assert!(codewords.iter().all(|codeword| from_h.contains(&field.written(codeword))));
        let t = (codewords[1..].iter().map(|codeword| weight(codeword)).min().unwrap() - 1) / 2;
        let last = messages.len() - 1;
        let words: Vec<_> = field.errors(g[0].len(), t).iter().map(|error| field.sum(&codewords[last], error)).collect();
        for code in [&by_g, &by_h] {
            prop_assert!(each(&run("block-decoder", field, code, &words), "output").iter().all(|output| field.read(output) == codewords[last]));
        }
        prop_assert!(each(&run("block-decoder", field, &by_g, &words), "message").iter().all(|message| field.read(message) == messages[last]));
    }

    #[test]
    fn the_convolutional_encoder_convolves(taps in tap_strings(), messages in (1..9_usize).prop_flat_map(|k| vec(vec(0..2_u32, k), 3)), tail: bool) {
        let code = format!("--taps {} {}", rows(BINARY, &taps), if tail { "" } else { "--no-tail" });
        let expected: Vec<_> = messages.iter().map(|message| convolved(message, &taps, tail)).collect();
        prop_assert_eq!(each(&run("conv-encoder", BINARY, &code, &messages), "output").join(" "), BINARY.all_written(&expected));
    }

    #[test]
    fn viterbi_finds_the_metric_that_brute_force_finds(taps in tap_strings(), k in 1..9_usize, noise in vec(vec(0..2_u32, 45), 3), tail: bool) {
        let codewords: Vec<_> = BINARY.every_word(k).iter().map(|message| convolved(message, &taps, tail)).collect();
        let words: Vec<_> = noise.iter().map(|noise| noise[..codewords[0].len()].to_vec()).collect();
        let decoded = run("viterbi", BINARY, &format!("--taps {} {}", rows(BINARY, &taps), if tail { "" } else { "--no-tail" }), &words);
        for ((word, message), metric) in words.iter().zip(each(&decoded, "output")).zip(each(&decoded, "metric")) {
            let least = codewords.iter().map(|codeword| distance(codeword, word)).min().unwrap();
            prop_assert_eq!(metric, least.to_string());
            prop_assert_eq!((message.len(), distance(&convolved(&BINARY.read(&message), &taps, tail), word)), (k, least));
        }
    }
}

#[test]
fn an_identity_on_the_left_of_h_puts_the_message_on_the_right() {
    assert_eq!(
        each(&run("block-encoder", BINARY, "--check-matrix 1001011,0101110,0010111", &[vec![1, 0, 1, 1]]), "output"),
        ["1001011"]
    );
}

#[test]
fn a_convolutional_polynomial_is_in_the_delay_operator() {
    let ran = shiftsim("run conv-encoder 1+p^3+p^4 --taps 111,101 --format json").ended(0).json();
    assert_eq!((each(&ran, "input"), each(&ran, "output")), (vec!["10011".into()], vec!["11101111010111".into()]));
}

#[test]
fn the_viterbi_table_says_when_survivors_tie() {
    // With taps 11,11 the two paths into a state are an even distance apart, and 01 01 is as near to each.
    let table = shiftsim("run viterbi 0101 --taps 11,11 --no-tail").ended(0).stdout;
    assert!(table.contains("2       00        tie between a and b; a is kept"), "{table}");
    shiftsim("run viterbi 11011 --taps 111,101").refused(&["5 is no multiple of 2"]);
    shiftsim("new viterbi --taps 0o561,0o753").refused(&["Viterbi constraint length limit of 7"]);
}
