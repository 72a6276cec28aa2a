//! The circuits of cyclic codes against algebra, with words back to back.

mod common;
mod oracle;

use common::shiftsim;
use oracle::{Gf, bits, cases, distance, each, weight};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::Value;

const BINARY: Gf = Gf(2);

fn run(kind: &str, field: Gf, code: &str, words: &[Vec<u32>]) -> Value {
    shiftsim(&format!("run {kind} {} {code} --field {} --summary --format json", field.all_written(words), field.0))
        .ended(0)
        .json()
}

fn outputs(kind: &str, field: Gf, g: &[u32], words: &[Vec<u32>]) -> Vec<Vec<u32>> {
    each(&run(kind, field, &format!("-g {}", field.written(g)), words), "output")
        .iter()
        .map(|word| field.read(word))
        .collect()
}

/// A field, any g(X) with a constant term, and three words with `extra` digits for each stage beyond a message.
fn code(fields: &'static [u32], degree: usize, extra: usize) -> impl Strategy<Value = (Gf, Vec<u32>, Vec<Vec<u32>>)> {
    (select(fields), 1..=degree, 1..7_usize).prop_flat_map(move |(q, r, k)| {
        let g = (1..q, vec(0..q, r - 1), 1..q).prop_map(|(low, middle, top)| [vec![low], middle, vec![top]].concat());
        (Just(Gf(q)), g, vec(vec(0..q, k + extra * r), 3))
    })
}

const FIELDS: &[u32] = &[2, 2, 2, 2, 3, 4, 5, 7, 8, 13, 16, 251];

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn encoders_encode((field, g, messages) in code(FIELDS, 9, 0)) {
        let expected = |encode: &dyn Fn(&[u32]) -> Vec<u32>| messages.iter().map(|message| encode(message)).collect::<Vec<_>>();
        prop_assert_eq!(outputs("encoder", field, &g, &messages), expected(&|message| field.systematic(message, &g)));
        prop_assert_eq!(outputs("multiplier", field, &g, &messages), expected(&|message| field.product(message, &g)));
    }

    #[test]
    fn the_h_encoder_gives_the_same_codewords((field, g, messages) in code(&[2, 2, 3, 4, 5], 4, 0)) {
        let expected: Vec<_> = messages.iter().map(|message| field.systematic(message, &g)).collect();
        prop_assert_eq!(outputs("h-encoder", field, &g, &messages), expected);
    }

    #[test]
    fn registers_divide((field, g, words) in code(FIELDS, 9, 1)) {
        let remainders = |power: usize| words.iter().map(|word| field.remainder(power, word, &g)).collect::<Vec<_>>();
        prop_assert_eq!(outputs("syndrome", field, &g, &words), remainders(0));
        prop_assert_eq!(outputs("syndrome-right", field, &g, &words), remainders(g.len() - 1));
        let code = format!("-g {}", field.written(&g));
        let divided = run("divider", field, &code, &words);
        prop_assert_eq!(each(&divided, "output"), words.iter().map(|word| field.written(&field.divide(word, &g).0)).collect::<Vec<_>>());
        prop_assert_eq!(each(&divided, "remainder").join(" "), field.all_written(&remainders(0)));
        let codeword = field.product(&words[0][g.len() - 1..], &g);
        let detected = run("detector", field, &code, &[words[0].clone(), codeword, words[1].clone()]);
        let syndromes = [remainders(0)[0].clone(), vec![0; g.len() - 1], remainders(0)[1].clone()];
        prop_assert_eq!(each(&detected, "output").join(" "), field.all_written(&syndromes));
        prop_assert_eq!(each(&detected, "flag"), syndromes.map(|syndrome| weight(&syndrome).min(1).to_string()));
    }

    #[test]
    fn decoders_find_the_nearest_codeword_or_say_that_none_is_near((field, g, mut words) in code(&[2, 2, 2, 3, 4], 6, 1)) {
        let codewords: Vec<_> = field.every_word(words[0].len() + 1 - g.len()).iter().map(|message| field.product(message, &g)).collect();
        let t = (codewords[1..].iter().map(|codeword| weight(codeword)).min().unwrap() - 1) / 2;
        words.extend(field.errors(words[0].len(), t).iter().rev().take(200).map(|error| field.sum(&codewords[codewords.len() - 1], error)));
        for kind in ["meggitt", "meggitt-right", "block-decoder"] {
            let decoded = run(kind, field, &format!("-g {} --order low-first", field.written(&g)), &words);
            for ((word, output), status) in words.iter().zip(each(&decoded, "output")).zip(each(&decoded, "status")) {
                let near = codewords.iter().find(|codeword| distance(codeword, word) <= t);
                prop_assert!(near.is_none_or(|near| *near == field.read(&output)), "{}", kind);
                prop_assert_eq!(status == "uncorrectable", near.is_none(), "{}", kind);
            }
        }
    }

    #[test]
    fn the_other_order_mirrors_everything((field, g, words) in code(&[2, 3], 5, 1)) {
        let mirrored = |word: &Vec<u32>| word.iter().rev().copied().collect::<Vec<_>>();
        for kind in ["encoder", "syndrome", "meggitt"] {
            let high = run(kind, field, &format!("-g {} --order high-first", field.written(&mirrored(&g))), &words.iter().map(mirrored).collect::<Vec<_>>());
            prop_assert_eq!(each(&high, "output").join(" "), field.all_written(&outputs(kind, field, &g, &words).iter().map(mirrored).collect::<Vec<_>>()));
        }
    }

    #[test]
    fn an_lfsr_obeys_its_recurrence_and_has_the_period_reported((field, g, words) in code(&[2, 2, 3, 4], 4, 1), galois: bool) {
        let (r, form) = (g.len() - 1, if galois { "--galois" } else { "" });
        let ran = run("lfsr", field, &format!("-g {} --shifts 600 {form}", field.written(&g)), &[words[0][..r].to_vec()]);
        let y: Vec<u32> = field.read(&each(&ran, "output")[0]).into_iter().rev().collect();
        prop_assert!(y.windows(r + 1).all(|window| window.iter().zip(&g).fold(0, |sum, (&y, &c)| field.add(sum, field.mul(y, c))) == 0));
        prop_assert_eq!(weight(&y) == 0, weight(&words[0][..r]) == 0);
        let period = (1..300).find(|&period| y[..300] == y[period..period + 300]).unwrap();
        prop_assert_eq!(&each(&ran, "period")[0], &period.to_string());
    }
}

#[test]
fn all_128_words_pass_through_each_hamming_decoder() {
    let (g, words) = (bits(0xB, 4), BINARY.every_word(7));
    let codewords: Vec<_> = BINARY.every_word(4).iter().map(|message| BINARY.product(message, &g)).collect();
    let nearest: Vec<_> = words
        .iter()
        .map(|word| codewords.iter().min_by_key(|codeword| distance(codeword, word)).unwrap().clone())
        .collect();
    for kind in ["meggitt", "meggitt-right", "hamming", "error-trapping"] {
        assert_eq!(outputs(kind, BINARY, &g, &words), nearest, "{kind}");
    }
}

/// How many patterns of weight up to t a decoder fails to correct, on one codeword, and what it noted.
fn missed(kind: &str, code: &str, field: Gf, g: &[u32], n: usize, t: usize) -> (usize, usize, String) {
    let message: Vec<u32> = (1..=(n + 1 - g.len()) as u32).map(|i| i * i / 3 % field.0).collect();
    let codeword = field.product(&message, g);
    let words: Vec<_> = field.errors(n, t).iter().map(|error| field.sum(&codeword, error)).collect();
    let ran = shiftsim(&format!("run {kind} {} {code} --summary --format json", field.all_written(&words))).ended(0);
    let results = each(&ran.json(), "output").into_iter().zip(each(&ran.json(), "status"));
    let failures: Vec<_> = results.filter(|(output, _)| field.read(output) != codeword).collect();
    assert!(failures.iter().all(|(_, status)| status == "uncorrectable"), "{kind} {code}");
    (failures.len(), words.len(), ran.stderr)
}

#[test]
fn named_codes_correct_every_pattern() {
    for (code, g, n, t, patterns) in [
        ("--code golay", bits(0xC75, 12), 23, 3, 2048),
        ("--code bch-15-7", bits(0o721, 9), 15, 2, 121),
        ("--code bch-15-5", bits(0o2467, 11), 15, 3, 576),
        ("--code bch-31-21 -n 20", bits(0o3551, 11), 20, 2, 211),
    ] {
        for kind in ["meggitt", "meggitt-right"] {
            let (failures, tried, _) = missed(kind, code, BINARY, &g, n, t);
            assert_eq!((failures, tried), (0, patterns), "{kind} {code}");
        }
    }
    assert_eq!(missed("hamming", "--code hamming-31-26 -n 19", BINARY, &bits(0x25, 6), 19, 1).0, 0);
    assert_eq!(missed("meggitt", "--code rs-7-3", Gf(8), &[3, 2, 1, 3, 1], 7, 2).0, 0);
}

#[test]
fn error_trapping_misses_as_many_patterns_as_it_says() {
    assert_eq!(missed("error-trapping", "--code bch-15-7", BINARY, &bits(0o721, 9), 15, 2), (0, 121, String::new()));
    for (code, field, g, n, t) in [
        ("--code golay", BINARY, bits(0xC75, 12), 23, 3),
        ("--code bch-15-5", BINARY, bits(0o2467, 11), 15, 3),
        ("--code bch-15-7 -n 13", BINARY, bits(0o721, 9), 13, 2),
        ("-g 2,0,1,2,1,1 --field 3", Gf(3), vec![2, 0, 1, 2, 1, 1], 11, 2),
    ] {
        let (failures, tried, note) = missed("error-trapping", code, field, &g, n, t);
        assert!(
            note.replace(',', "").contains(&format!("misses {failures} of the {} ", tried - 1)),
            "{code}: {failures} missed, but: {note}"
        );
    }
}

#[test]
fn reed_solomon_codewords_have_the_codes_roots() {
    let (field, message) = (Gf(256), (0..239).map(|i| (i * 37 + 5) % 256).collect::<Vec<u32>>());
    for first_root in [0, 1] {
        let code = format!("--code rs-255-239 --first-root {first_root}");
        let codeword = field.read(&each(&run("encoder", field, &code, std::slice::from_ref(&message)), "output")[0]);
        assert_eq!(codeword[16..], message);
        let roots = std::iter::successors(Some(1), |&root| Some(field.mul(root, 2))).skip(first_root).take(16);
        assert!(roots.into_iter().all(|root| field.at(&codeword, root) == 0));
        assert_eq!(each(&run("syndrome", field, &code, &[codeword]), "output"), [field.written(&[0; 16])]);
    }
}

#[test]
fn every_catalogue_crc_gives_its_check_value() {
    let listed = shiftsim("list --format json").ended(0).json();
    let crcs = listed["crcs"].as_array().unwrap();
    assert!(crcs.len() >= 112);
    for crc in crcs {
        let ran = shiftsim(&format!("run crc --code {} --text 123456789 --format json", crc["name"].as_str().unwrap()))
            .ended(0)
            .json();
        assert_eq!(ran["frames"][0]["crc"], crc["check"], "{crc}");
    }
}

#[test]
fn a_crc_takes_parameters_bytes_and_files() {
    let folder = common::Folder::new();
    folder.write("short", "123456789").write("long", "a".repeat(1_000_000)).write("empty", "");
    let crc = |rest: &str| each(&folder.shiftsim(&format!("run crc {rest} --format json")).ended(0).json(), "crc");
    let by_hand = "-g 0x104C11DB7 --init 0xFFFFFFFF --reflect-in --reflect-out --xor-out ffffffff";
    assert_eq!(crc(&format!("{by_hand} --hex 31:32:33:34:35:36:37:38:39")), ["0xCBF43926"]);
    assert_eq!(crc("--code crc-32 --file short"), ["0xCBF43926"]);
    // From zlib.
    assert_eq!(crc("--code crc-32 --file long"), ["0xDC25BFBC"]);
    assert_eq!(crc("--code CRC-16/MODBUS --file empty"), ["0xFFFF"]);
    assert_eq!(crc("--code CRC-16/IBM-3740 01000001 01000001 --order high-first"), ["0xB915", "0xB915"]);
}

#[test]
fn unsuitable_codes_are_told_what_to_use() {
    shiftsim("run hamming 111111111111111 -g 1+X+X^2+X^3+X^4").refused(&["not primitive", "period is 5", "detector"]);
    shiftsim("new meggitt --code bch-255-215").refused(&["detector size limit of 100,000"]);
    shiftsim("new meggitt --code hamming-7-4 -t 2").refused(&["cannot correct 2 errors", "-t 1"]);
    shiftsim("new encoder --code bch-15-6").refused(&["11, 7, 5 and 1"]);
    shiftsim("new encoder --code CRC-32/ISO-HDCL").refused(&["did you mean `CRC-32/ISO-HDLC`"]);
    shiftsim("new encoder --taps 111,101").refused(&["conv-encoder"]);
    shiftsim("run encoder 101 -g 1+X+X^3 -n 7").refused(&["has 3 digits", "needs 4"]);
    let noted = shiftsim("run encoder 10101 -g 1+X+X^2+X^5+X^8+X^10 -n 15").ended(0).stderr;
    assert!(noted.contains("does not divide X^15+1") && noted.contains("period is 84"), "{noted}");
}
