//! `sweep`, against schoolbook decoding of every word and against closed forms.

mod common;
mod oracle;

use common::{Folder, command, finish, shiftsim};
use oracle::{Gf, distance, weight};
use serde_json::Value;

fn rows(line: &str) -> Vec<Value> {
    shiftsim(&format!("sweep {line} --format json")).ended(0).json()["rows"].as_array().unwrap().clone()
}

fn counts<const N: usize>(rows: &[Value], fields: [&str; N]) -> Vec<[u64; N]> {
    rows.iter().map(|row| fields.map(|field| row[field].as_u64().unwrap())).collect()
}

const OUTCOMES: [&str; 3] = ["corrected", "detected", "miscorrected"];

fn burst_length(error: &[u32]) -> usize {
    let wrong = |&digit: &u32| digit != 0;
    error.iter().rposition(wrong).map_or(0, |last| last + 1 - error.iter().position(wrong).unwrap())
}

/// Field, g(X), n and t: perfect and not, cyclic and shortened, over each kind of field.
const CODES: [(u32, &[u32], usize, usize); 6] = [
    (2, &[1, 1, 0, 1], 7, 1),
    (2, &[1, 0, 1, 1, 1], 7, 1),
    (2, &[1, 0, 0, 0, 1, 0, 1, 1, 1], 12, 2),
    (3, &[2, 0, 1, 2, 1, 1], 7, 2),
    (4, &[1, 2, 1], 5, 1),
    (5, &[1, 3, 2], 4, 0),
];

#[test]
fn every_pattern_meets_the_fate_that_its_nearest_codeword_gives() {
    for (q, g, n, t) in CODES {
        let field = Gf(q);
        let codewords: Vec<_> = field.every_word(n + 1 - g.len()).iter().map(|u| field.product(u, g)).collect();
        for (flag, size, first) in [("weight", weight as fn(&[u32]) -> usize, 0), ("burst", burst_length, 1)] {
            let (mut decoded, mut detected) = (vec![[0; 3]; n + 1], vec![[0; 2]; n + 1]);
            for error in field.every_word(n) {
                let nearest = codewords.iter().map(|codeword| distance(codeword, &error)).min().unwrap();
                decoded[size(&error)][if weight(&error) <= t { 0 } else { 1 + usize::from(nearest <= t) }] += 1;
                detected[size(&error)][usize::from(nearest == 0)] += 1;
            }
            let code = format!("--field {q} -g {} -n {n} --max-{flag} 99", field.written(g));
            for kind in ["meggitt", "meggitt-right", "block-decoder --order low-first"] {
                assert_eq!(
                    counts(&rows(&format!("{kind} {code} -t {t}")), OUTCOMES),
                    decoded[first..],
                    "{kind} {code}"
                );
            }
            for kind in ["syndrome", "syndrome-right", "detector"] {
                let found = counts(&rows(&format!("{kind} {code}")), ["detected", "undetected"]);
                assert_eq!(found, detected[1..], "{kind} {code}");
            }
        }
    }
}

/// These rows take several tasks, each of which must begin where the last one ended.
#[test]
fn long_rows_hold_each_pattern_once() {
    let golay = counts(&rows("syndrome --code golay --max-weight 8"), ["words", "undetected"]);
    assert_eq!(golay[5..], [[100_947, 0], [245_157, 253], [490_314, 506]]);
    // Of the bursts of length r + 1, one in 2^(r-1) is missed, and of longer ones one in 2^r.
    let bursts = counts(&rows("crc --code CRC-8 -n 40 --max-burst 14"), ["words", "undetected"]);
    for (length, [words, missed]) in (1..).zip(bursts).skip(1) {
        assert_eq!(words, (41 - length) << (length - 2));
        assert_eq!(missed, if length <= 8 { 0 } else { words >> (length - 2).min(8) }, "length {length}");
    }
}

/// A long buffer of symbols is moved as a whole, four wires at a step.
#[test]
fn a_long_code_over_a_larger_field_corrects_every_single_error() {
    assert_eq!(counts(&rows("meggitt --code rs-15-13 --max-weight 1"), OUTCOMES)[1], [15 * 15, 0, 0]);
}

#[test]
fn a_matrix_with_no_identity_is_swept_too() {
    let found = counts(&rows("block-decoder --generator-matrix 110011,011110,111000"), OUTCOMES);
    // The weights are 3, 3, 3, 3, 4, 4, 4, so 4 × 3 pairs lie next to a codeword.
    assert_eq!(found[..3], [[1, 0, 0], [6, 0, 0], [0, 3, 12]]);
}

#[test]
fn viterbi_corrects_up_to_half_the_free_distance() {
    for (taps, t) in [("7,5", 2), ("5,7,7", 3)] {
        let found = counts(&rows(&format!("viterbi --taps {taps} -n 24")), ["words", "corrected"]);
        assert!(found[..=t].iter().all(|[words, corrected]| words == corrected), "{found:?}");
        assert!(found[t + 1][1] < found[t + 1][0], "{found:?}");
    }
    for tail in ["", "--no-tail"] {
        for row in rows(&format!("viterbi --taps 7,5 -n 20 {tail} --channel 0.02,0.05 --samples 2e4")) {
            let [low, high, bound] = ["low", "high", "theory"].map(|field| row[field].as_f64().unwrap());
            assert!(low < bound && bound < 3.0 * high, "{row}");
        }
    }
}

#[test]
fn a_channel_gives_the_rates_of_the_closed_forms() {
    let hamming = |p: f64| 1.0 - (1.0 - p).powi(7) - 7.0 * p * (1.0 - p).powi(6);
    let undetected = |p: f64| 7.0 * p.powi(3) * (1.0 - p).powi(4) + 7.0 * p.powi(4) * (1.0 - p).powi(3) + p.powi(7);
    // The repetition code of length 3 over GF(3) has two words of weight 3.
    let ternary = |p: f64| 2.0 * (p / 2.0).powi(3);
    for (circuit, expected) in [
        ("hamming -g 1101", hamming as fn(f64) -> f64),
        ("detector -g 1101", undetected),
        ("syndrome --field 3 -g 111 -n 3", ternary),
    ] {
        let rows = rows(&format!("{circuit} --channel 3%..0.5,1 --samples 30000"));
        let chances: Vec<f64> = rows.iter().map(|row| row["p"].as_f64().unwrap()).collect();
        assert_eq!(chances, [0.03, 0.05, 0.1, 0.2, 0.5, 1.0]);
        for row in rows {
            let [p, rate, theory] = ["p", "rate", "theory"].map(|field| row[field].as_f64().unwrap());
            assert!((theory / expected(p) - 1.0).abs() < 1e-5, "{circuit}: {row}");
            assert!((rate - theory).abs() <= 4.0 * (theory * (1.0 - theory) / 30000.0).sqrt(), "{circuit}: {row}");
        }
    }
}

#[test]
fn samples_estimate_what_all_patterns_give() {
    for errors in ["--max-weight 7", "--max-burst 12"] {
        let line = format!("meggitt --code bch-15-7 {errors}");
        let (all, some) = (rows(&line).pop().unwrap(), rows(&format!("{line} --samples 4000")).pop().unwrap());
        assert_eq!((&all["exhaustive"], &some["exhaustive"]), (&true.into(), &false.into()));
        let share = |row: &Value| row["detected"].as_f64().unwrap() / row["words"].as_f64().unwrap();
        assert!((share(&all) - share(&some)).abs() < 0.03, "{all} {some}");
    }
}

#[test]
fn a_seed_gives_one_result_on_any_number_of_threads() {
    let run = |threads: &str, more: &str| {
        let line = format!("sweep meggitt --code bch-15-7 --samples 70000 --format csv {more}");
        let ran = finish(command().env("RAYON_NUM_THREADS", threads).args(line.split(' '))).ended(0);
        ran.stdout.lines().last().unwrap().to_string()
    };
    let alone = run("1", "--channel 0.1 --seed 5");
    assert_eq!(run("7", "--channel 0.1 --seed 5"), alone);
    assert_eq!(run("2", "--channel 0.05,0.1 --seed 5"), alone);
    assert_ne!(run("1", "--channel 0.1 --seed 6"), alone);
}

#[test]
fn a_file_is_swept_by_its_schedule() {
    let folder = Folder::new();
    for (kind, code) in [("meggitt", "--code rs-7-5"), ("detector", "-g 1101"), ("viterbi", "--taps 7,5")] {
        folder.write("a.ron", folder.shiftsim(&format!("new {kind} {code}")).ended(0).stdout);
        let sweep = |circuit| folder.shiftsim(&format!("sweep {circuit} {code} --format json")).ended(0).stdout;
        assert_eq!(sweep("a.ron"), sweep(kind));
    }
}

#[test]
fn a_netlist_with_no_schedule_gives_the_counts_of_the_kind_that_it_came_from() {
    let folder = Folder::new();
    for (kind, code, role) in [
        ("meggitt", "--code bch-15-7", ""),
        ("hamming", "--code hamming-15-11", ""),
        ("meggitt", "--code rs-7-5", ""),
        ("syndrome", "-g 1101", "--as syndrome"),
        ("syndrome-right", "--code bch-15-7", "--as syndrome-right"),
    ] {
        folder.shiftsim(&format!("convert {kind} a.bench {code}")).ended(0);
        let rows = |circuit: &str| folder.shiftsim(&format!("sweep {circuit} {code} --format csv")).ended(0).stdout;
        assert_eq!(rows(&format!("a.bench {role}")), rows(kind), "{kind} {code}");
    }
}

/// The samples' own page gives these counts, from Icarus and GHDL.
#[test]
#[ignore = "needs Yosys and GHDL"]
fn students_decoders_correct_what_other_simulators_say() {
    for (design, singles) in [("10-decoder.v", 7), ("11-decoder.vhd --drive correct=correct", 0), ("12-decoder.v", 7)] {
        let found = rows(&format!("tests/designs/{design} -g 1+X+X^3 --max-weight 1"));
        assert_eq!(counts(&found, ["corrected"]), [[1], [singles]], "{design}");
    }
}

/// On the zero codeword alone, this one would correct everything.
#[test]
fn a_decoder_that_always_gives_zero_is_not_flattered() {
    let folder = Folder::new();
    folder.write(
        "a&b.ron",
        r#"Circuit(format: 1, inputs: ["r"], outputs: ["v"], nets: {"v": Xor("r", "r")},
           schedule: [Phase(name: "run", shifts: 7, reads: ["r"], writes: ["v"])])"#,
    );
    let ran = folder.shiftsim("sweep a&b.ron -g 1101 --channel 0.01 --samples 16000 --format json -o a.svg").ended(0);
    assert!(ran.stderr.contains("that have no error"), "{}", ran.stderr);
    assert!((ran.json()["rows"][0]["rate"].as_f64().unwrap() - 15.0 / 16.0).abs() < 0.01);
    assert!(
        roxmltree::Document::parse(&folder.read("a.svg"))
            .unwrap()
            .descendants()
            .any(|node| node.text().is_some_and(|text| text.starts_with("a&b.ron")))
    );
}

#[test]
fn plots_have_a_mark_for_each_row_and_stay_on_the_page() {
    let folder = Folder::new();
    for (line, dots) in [
        ("hamming -g 1101 --channel 0.05..0.5 --samples 2000", 5),
        ("hamming -g 1101 --channel 1e-15 --samples 1", 1),
        ("detector -g 0x104C11DB7 -n 40 --channel 1 --samples 9", 1),
        ("meggitt --code bch-15-7", 0),
    ] {
        folder.shiftsim(&format!("sweep {line} --plot a.svg")).ended(0);
        let svg = folder.read("a.svg");
        let plot = roxmltree::Document::parse(&svg).unwrap();
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{line}");
        assert_eq!(plot.descendants().filter(|node| node.has_tag_name("circle")).count(), dots, "{line}");
        let places = plot.descendants().flat_map(|node| ["x", "y", "cx", "cy"].map(|name| node.attribute(name)));
        assert!(places.flatten().all(|place| (0.0..760.0).contains(&place.parse::<f64>().unwrap())), "{line}");
    }
}

#[test]
fn bad_requests_name_the_cause() {
    for (line, words) in [
        ("encoder -g 1101", "neither corrects nor detects"),
        ("meggitt 1011011 -g 1101", "makes its own words"),
        ("circuits/meggitt.ron", "no code is named"),
        ("circuits/meggitt.ron --code golay", "reads 7 digits, and a received word has 23"),
        ("circuits/encoder.ron -g 1101 -n 7", "reads 4 digits"),
        ("meggitt -g 1101 --channel 0,01", "decimal point"),
        ("meggitt -g 1101 --channel -0.1", "not a chance"),
        ("meggitt -g 1101 --channel nan", "not a chance"),
        ("meggitt -g 1101 --channel --max-weight 2", "cannot be used with"),
        ("meggitt -g 1101 --max-burst 0", "no errors to try"),
        ("meggitt -g 1101 --plot a.png", ".svg"),
        ("hamming --code hamming-255-247 --max-weight 200", "--samples"),
        ("detector --code CRC-32 -n 1000000", "limit"),
    ] {
        shiftsim(&format!("sweep {line}")).refused(&[words]);
    }
}

#[test]
fn idle_shifts_are_not_ignored_where_there_is_a_schedule() {
    let text = shiftsim("sweep circuits/meggitt.ron -g 1+X+X^3 --max-weight 1 --idle 2").ended(0).stdout;
    assert!(text.contains("--latency 0 --idle 2"), "{text}");
}
