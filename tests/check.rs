//! `check` on designs whose verdicts and mistakes are known.

mod common;
mod gates;
mod oracle;

use common::{Folder, Ran, root, shiftsim};
use gates::Design;
use serde_json::{Value, json};

fn check(design: &Design, flags: &str) -> Ran {
    Folder::new().write("d.bench", design.bench()).shiftsim(&format!("check d.bench {flags} --format json"))
}

#[track_caller]
fn proved(ran: Ran) -> Value {
    let found = ran.ended(0).json();
    assert_eq!(found["verdict"], "proved");
    found
}

#[track_caller]
fn wrong(ran: Ran, id: &str, words: &[&str]) -> Value {
    let found = ran.ended(1).json();
    assert_eq!((&found["verdict"], &found["mistake"]["id"]), (&json!("wrong"), &json!(id)), "{found:#}");
    let text = found["mistake"]["text"].as_str().unwrap();
    assert!(words.iter().all(|word| text.contains(word)), "{text}");
    found
}

fn generated(kind: &str, code: &str, flags: &str) -> Ran {
    let folder = Folder::new();
    folder.write("d.ron", folder.shiftsim(&format!("new {kind} {code}")).ended(0).stdout);
    folder.shiftsim(&format!("check d.ron {flags} --format json"))
}

#[test]
fn every_generated_circuit_is_proved_in_its_role() {
    for (kind, role, code) in [
        ("encoder", "encoder", "-g 1+X+X^3"),
        ("encoder", "encoder", "-g 1+X -n 5"),
        ("encoder", "encoder", "--code CRC-32/ISO-HDLC -n 400"),
        ("encoder", "encoder", "--code rs-15-11"),
        ("encoder", "encoder", "--field 3 -g 1+X^2 -n 4"),
        ("h-encoder", "encoder", "--code bch-15-7"),
        ("h-encoder", "encoder", "-g 1+X+X^4 -n 11"),
        ("block-encoder", "encoder", "--generator-matrix 100110,010011,001101"),
        ("block-encoder", "encoder", "--generator-matrix 110100,011010,101001"),
        ("multiplier", "multiplier", "--code golay"),
        ("syndrome", "syndrome", "-g 1+X+X^3"),
        ("syndrome", "syndrome", "--code rs-7-3"),
        ("syndrome-right", "syndrome-right", "--code bch-15-7"),
        ("detector", "syndrome", "-g 1+X+X^4"),
        ("meggitt", "decoder", "--code bch-15-5"),
        ("meggitt", "decoder", "--code golay"),
        ("meggitt", "decoder", "--code rs-7-5"),
        ("meggitt-right", "decoder", "--code bch-15-7 -n 13"),
        ("hamming", "decoder", "--code hamming-31-26"),
        ("error-trapping", "decoder", "--code bch-15-7"),
        ("block-decoder", "decoder", "--generator-matrix 100110,010011,001101"),
        ("conv-encoder", "conv-encoder", "--taps 0o171,0o133"),
        ("conv-encoder", "conv-encoder", "--taps 111,101,110 --no-tail"),
    ] {
        println!("{kind} {code}");
        proved(generated(kind, code, &format!("--as {role} {code}")));
    }
}

#[test]
fn the_wiring_comes_from_behaviour_and_its_flags_fix_it() {
    let mut design =
        Design::encoder(0xB).with("y", "DFF", &["late"]).with("b", "NOT", &["data"]).with("a", "BUFF", &["gate"]);
    design.add("late", "DFF", &["sent"]);
    design.add("sent", "OR", &["message", "parity"]);
    (design.inputs, design.outputs) = (vec!["data".into(), "gate".into()], vec!["f".into(), "y".into()]);
    let protocol = json!({"drive": {"gate": "word", "data": "parity"}, "read": ["y"], "latency": 2});
    assert_eq!(proved(check(&design, "--as encoder -g 0xB"))["protocol"], protocol);
    proved(check(&design, "--as encoder -g 0xB --drive gate=word --drive data=!message --read y --latency 2"));
    check(&design, "--as encoder -g 0xB --latency 1").ended(1);
    check(&design, "--as encoder -g 0xB --drive data=message").ended(1);
}

#[test]
fn the_designs_own_schedule_is_not_trusted() {
    let text = std::fs::read_to_string(root().join("circuits/encoder.ron")).unwrap();
    let misleading = text.replace("shifts: 4", "shifts: 2").replace("on: [\"gate\"], ", "");
    assert_ne!(misleading, text);
    proved(Folder::new().write("d.ron", misleading).shiftsim("check d.ron --as encoder -g 0xB --format json"));
}

#[test]
fn parallel_ports_are_found_in_any_order() {
    let mut design = Design::new(&["u0", "u1", "u2", "u3"], &["g", "c", "a", "f", "b", "e", "d"]);
    design.add("a", "XOR", &["u0", "u2", "u3"]);
    design.add("b", "XOR", &["u0", "u1", "u2"]);
    design.add("c", "XOR", &["u1", "u2", "u3"]);
    ["d", "e", "f", "g"].into_iter().zip(0..).for_each(|(name, i)| _ = design.add(name, "BUFF", &[format!("u{i}")]));
    let found = proved(check(&design, "--as encoder -g 0xB"));
    assert_eq!(found["protocol"]["read"], json!(["a", "b", "c", "d", "e", "f", "g"]));
    wrong(check(&design.with("b", "XOR", &["u0", "u2"]), "--as encoder -g 0xB"), "missing-tap", &["`u1`"]);
}

#[test]
fn an_xor_of_nands_is_proved_on_long_messages() {
    let mut design = Design::encoder(0x1_1021);
    for gate in design.gates.clone().into_iter().filter(|gate| gate.kind == "XOR") {
        let both = design.add(format!("{}_both", gate.name), "NAND", &gate.inputs);
        let halves = [0, 1].map(|i| design.add(format!("{}_{i}", gate.name), "NAND", &[&gate.inputs[i], &both]));
        design = design.with(&gate.name, "NAND", &[&halves[0], &halves[1]]);
    }
    let found = proved(check(&design, "--as encoder -g 0x11021 -n 300"));
    assert!(found["covered"].as_str().unwrap().contains("2^284"));
}

#[test]
fn the_courses_mistakes_are_named_for_any_polynomial() {
    for (g, mirrored, n) in [(0xB_u64, 0xD, 7), (0x13, 0x19, 15), (0x25, 0x29, 31), (0x1D1, 0x117, 15)] {
        let (flags, encoder) = (format!("--as encoder -g {g:#x} -n {n}"), || Design::encoder(g));
        let last = format!("s{}", g.ilog2() - 1);
        wrong(check(&Design::encoder(mirrored), &flags), "taps-mirrored", &["mirrored"]);
        wrong(check(&Design::encoder(g ^ 4), &flags), "wrong-taps", &["X^2"]);
        wrong(check(&encoder().with("f", "BUFF", &["sum"]), &flags), "feedback-not-cut", &["`b`"]);
        let left = encoder().with("sum", "BUFF", &[&last]).with("x0", "XOR", &["a", "f"]).with("s0", "DFF", &["x0"]);
        wrong(check(&left, &flags), "input-at-left-end", &["left end"]);
        let late =
            encoder().with("was", "DFF", &["b"]).with("open", "OR", &["was", "b"]).with("f", "AND", &["sum", "open"]);
        wrong(check(&late, &flags), "feedback-cut-late", &["late"]);
        let found = wrong(check(&encoder().with("sum", "OR", &["a", &last]), &flags), "wrong-gate", &["`sum`", "XOR"]);
        assert_eq!(found["mistake"]["repair"]["nets"], json!(["sum"]));
    }
}

#[test]
fn so_are_a_decoders() {
    for (g, n, t) in [(0xB_u64, 7, 1), (0x13, 15, 1), (0x1D1, 15, 2)] {
        let (flags, r) = (format!("--as decoder -g {g:#x}"), g.ilog2() as usize);
        proved(check(&Design::meggitt(g, n, t, 0), &flags));
        let needs: &[&str] = if g == 0xB { &["001", "needs 101"] } else { &["fed from the right"] };
        wrong(check(&Design::meggitt(g, n, t, r), &flags), "wrong-detector", needs);
        let uncleared = Design::meggitt(g, n, t, 0).with("x0", "XOR", &["a", &format!("s{}", r - 1)]);
        let found = wrong(check(&uncleared, &flags), "syndrome-not-cleared", &["not fed back"]);
        assert_eq!(
            (&found["only_back_to_back"], found["counterexample"]["words"].as_array().unwrap().len()),
            (&json!(true), 2)
        );
        proved(check(&uncleared, &format!("{flags} --reset-between")));
    }
    wrong(check(&Design::meggitt(0xD, 7, 1, 0), "--as decoder -g 0xB"), "taps-mirrored", &["1+X^2+X^3"]);
    wrong(check(&Design::meggitt(0x1D1, 15, 1, 0), "--as decoder -g 0x1D1"), "wrong-detector", &["up to 1 error"]);
}

#[test]
fn a_right_circuit_for_another_job_is_told_which() {
    wrong(generated("multiplier", "-g 0xB", "--as encoder -g 0xB"), "not-systematic", &[]);
    wrong(generated("syndrome-right", "-g 0xB", "--as syndrome -g 0xB"), "input-at-right-end", &["syndrome-right"]);
    wrong(generated("syndrome", "-g 0xD", "--as syndrome -g 0xB"), "taps-mirrored", &[]);
    wrong(generated("conv-encoder", "--taps 1101,1111", "--as conv-encoder --taps 1011,1111"), "taps-mirrored", &[]);
    wrong(generated("encoder", "--code rs-7-5 --first-root 0", "--as encoder --code rs-7-5"), "wrong-taps", &[]);
}

/// The output is inverted once a counter of `bits` stages, which counts every shift, is full.
fn with_time_bomb(bits: usize) -> Design {
    let mut design = Design::encoder(0xB).with("y", "XOR", &["sent", &format!("carry{bits}")]);
    design.add("sent", "OR", &["message", "parity"]);
    design.add("carry0", "OR", &["b", "nb"]);
    for i in 0..bits {
        let pair = [format!("count{i}"), format!("carry{i}")];
        let next = design.add(format!("next{i}"), "XOR", &pair);
        design.add(format!("count{i}"), "DFF", &[next]);
        design.add(format!("carry{}", i + 1), "AND", &pair);
    }
    design
}

#[test]
fn a_failure_far_into_a_stream_is_found_and_one_out_of_reach_is_undecided() {
    let found = check(&with_time_bomb(9), "--as encoder -g 0xB").ended(1).json();
    assert_eq!(found["counterexample"]["words"].as_array().unwrap().len(), 512_usize.div_ceil(7));
    let found = check(&with_time_bomb(48), "--as encoder -g 0xB --timeout 0.5").ended(3).json();
    assert_eq!((&found["verdict"], &found["counterexample"]), (&json!("undecided"), &Value::Null));
    assert!(found["covered"].is_string());
    check(&Design::meggitt(0xC75, 23, 3, 0), "--as decoder --code golay --timeout 0").ended(3);
    let found = check(&Design::encoder(0xD), "--as encoder -g 0xB --timeout 0").ended(3).json();
    assert!(found["covered"].as_str().unwrap().contains("a longer --timeout"), "{found:#}");
}

#[test]
fn one_wrong_message_among_very_many_is_found() {
    let mut design = Design::encoder(0x1_04C1_1DB7).with("y", "XOR", &["sent", "trap"]);
    design.add("sent", "OR", &["message", "parity"]);
    design.add("trap", "AND", &(0..32).map(|i| format!("s{i}")).chain(["nb".into()]).collect::<Vec<_>>());
    let found = check(&design, "--as encoder -g 0x104C11DB7 -n 96").ended(1).json();
    assert!(found["counterexample"]["expected"][0].as_str().unwrap().starts_with(&"1".repeat(32)), "{found:#}");
}

#[test]
#[ignore = "needs some seconds, to try 300,000 wirings"]
fn a_right_design_whose_wiring_is_not_found_is_not_called_wrong() {
    let enables = ["p", "q", "w", "j", "k", "l"];
    let mut design = Design::encoder(0xB).with("y", "AND", &["sent", "all"]).with("all", "AND", &enables);
    design.add("sent", "OR", &["message", "parity"]);
    design.inputs.extend(enables.map(String::from));
    let found = check(&design, "--as encoder -g 0xB --timeout 1000").ended(3).json();
    assert!(found["mistake"].is_null() && found["notes"][0].as_str().unwrap().contains("closest wiring"), "{found:#}");
    let drives = enables.map(|port| format!("--drive {port}=1")).join(" ");
    proved(check(&design, &format!("--as encoder -g 0xB {drives}")));
}

#[test]
fn needing_an_all_zero_start_is_a_note() {
    let found = proved(check(&Design::encoder(0xB), "--as encoder -g 0xB"));
    assert!(found["notes"][0].as_str().unwrap().contains("power-on"));
    assert_eq!(proved(generated("syndrome", "-g 0xB", "--as syndrome -g 0xB"))["notes"], json!([]));
}

#[test]
fn against_a_schedule_any_structure_will_do() {
    proved(shiftsim("check circuits/h-encoder.ron --against circuits/encoder.ron --format json"));
    proved(shiftsim("check circuits/meggitt-right.ron --against circuits/meggitt.ron --format json"));
    proved(shiftsim("check circuits/detector.ron --against circuits/syndrome.ron --format json"));
    let found = shiftsim("check circuits/multiplier.ron --against circuits/encoder.ron --format json").ended(1).json();
    assert_ne!(found["counterexample"]["got"], found["counterexample"]["expected"]);
}

#[test]
fn without_a_schedule_every_input_is_free() {
    let against = |design: &Design, reference: &Design| {
        let folder = Folder::new();
        folder.write("a.bench", design.bench()).write("b.bench", reference.bench());
        folder.shiftsim("check a.bench --against b.bench --format json")
    };
    let golay = Design::meggitt(0xC75, 23, 3, 0);
    proved(against(&golay.clone().with("e", "NOR", &["miss", "b"]).with("miss", "NOT", &["hit"]), &golay));
    let encoder = Design::encoder(0x1_04C1_1DB7);
    let mut renamed = encoder.clone().with("a", "BUFF", &["m"]).with("b", "NOT", &["sel"]);
    renamed.inputs = vec!["sel".into(), "m".into()];
    assert_eq!(proved(against(&renamed, &encoder))["protocol"]["drive"], json!({"sel": "!b", "m": "a"}));
    // One stage is split in two, so the flip-flops cannot be paired off.
    let small = Design::encoder(0xB);
    let retimed = small.clone().with("s1", "XOR", &["p", "q"]).with("p", "DFF", &["s0"]).with("q", "DFF", &["f"]);
    proved(against(&retimed, &small));
    let found = wrong(against(&small.clone().with("x1", "OR", &["s0", "f"]), &small), "wrong-gate", &["`x1`"]);
    assert_eq!(found["counterexample"]["words"].as_array().unwrap().len(), 4);
}

#[test]
fn a_failure_has_a_table_a_waveform_and_a_page() {
    let folder = Folder::new();
    folder.write("d.bench", Design::encoder(0xB).with("x1", "OR", &["s0", "f"]).bench());
    let text = folder.shiftsim("check d.bench --as encoder -g 0xB --vcd d.vcd --html d.html").ended(1).stdout;
    assert_eq!(text.matches("first wrong digit").count(), 1, "{text}");
    assert!(text.contains("8 of 16 messages") && text.contains("d.bench:"), "{text}");
    assert!(folder.read("d.vcd").contains("expected") && folder.read("d.gtkw").contains("Afirst difference"));
    assert!(folder.read("d.html").contains("make it an XOR"));
}

#[test]
fn bad_flags_name_their_cause() {
    let encoder = "check circuits/encoder.ron --as encoder -g 0xB";
    shiftsim(&format!("{encoder} --drive gaet=message")).refused(&["`gaet`", "did you mean `gate`"]);
    shiftsim(&format!("{encoder} --drive gate=load")).refused(&["`load`", "message"]);
    shiftsim(&format!("{encoder} --drive gate")).refused(&["PORT=SIGNAL"]);
    shiftsim(&format!("{encoder} --drive gate=1 --drive gate=0")).refused(&["twice"]);
    shiftsim(&format!("{encoder} --read w")).refused(&["`w`"]);
    shiftsim(&format!("{encoder} --read b0,b1")).refused(&["2 wires", "1 wire or 7 wires"]);
    shiftsim(&format!("{encoder} --flag v=finished")).refused(&["`finished`", "uncorrectable"]);
    shiftsim(&format!("{encoder} --drive gate=011")).refused(&["`011`", "1 wire"]);
    shiftsim(&format!("{encoder} --answer message")).refused(&["cannot give the message"]);
    shiftsim(&format!("{encoder} --stream --reset-between")).refused(&["keep one"]);
    shiftsim(&format!("{encoder} --init FF")).refused(&["--as crc"]);
    shiftsim("check circuits/encoder.ron --as encoder -n 7 -k 4").refused(&["--distance"]);
    shiftsim("check circuits/encoder.ron --as encoder -n 7 -k 4 --distance 5").refused(&["no (7,4) code"]);
    shiftsim("check circuits/encoder.ron --as encoder --code secded-12-8").refused(&["the length is 13"]);
    shiftsim(&format!("{encoder} --latency 99999999999")).refused(&["limit"]);
    shiftsim("check circuits/encoder.ron --as encoder").refused(&["no code"]);
    shiftsim("check circuits/encoder.ron --as decoder --taps 111,101").refused(&["no input", "can take the word"]);
    shiftsim("check circuits/lfsr.ron --as encoder -g 0xB").refused(&["no input"]);
}

/// The counts are those of Icarus and GHDL, in `designs/README.md`.
#[test]
#[ignore = "needs Yosys and GHDL"]
fn the_sample_designs_get_their_true_verdicts() {
    for (file, drive, latency, mistake) in [
        ("01-encoder.v", json!({"din": "word", "gate": "message", "rst": "reset"}), 0, None),
        ("02-encoder.v", json!({"msg_bit": "word", "reset_n": "!reset"}), 1, None),
        ("03-encoder.vhd", json!({"U": "word", "PARITY": "parity", "CLR": "reset"}), 0, None),
        (
            "04-encoder.v",
            json!({"m": "word", "sel": "parity", "reset": "reset"}),
            0,
            Some(("feedback-not-cut", 8, "`sel`")),
        ),
        (
            "05-encoder.v",
            json!({"i_data": "word", "i_rst_n": "!reset"}),
            0,
            Some(("feedback-cut-late", 8, "`<` for `<=`")),
        ),
        ("06-encoder.v", json!({"X": "word", "SW": "message", "CLR": "reset"}), 0, Some(("wrong-gate", 8, "XOR"))),
        ("07-encoder.vhd", json!({"data_in": "word", "rstn": "!reset"}), 1, Some(("taps-mirrored", 2, "1+X^2+X^3"))),
        ("08-encoder.v", json!({"serial_in": "word", "msg_en": "message"}), 0, Some(("input-at-left-end", 2, "X^3"))),
        (
            "09-encoder.v",
            json!({"in": "word", "mode": "message", "rst": "reset"}),
            0,
            Some(("blocking-assignments", 2, "`d`")),
        ),
        ("10-decoder.v", json!({"r_in": "word", "load": "load", "rst": "reset"}), 0, None),
        (
            "11-decoder.vhd",
            json!({"rx": "word", "correct": "correct", "nreset": "!reset"}),
            0,
            Some(("wrong-detector", 16, "101")),
        ),
        (
            "12-decoder.v",
            json!({"SerialIn": "word", "ResetN": "!reset"}),
            1,
            Some(("syndrome-not-cleared", 128, "`Flip`")),
        ),
    ] {
        let ran = shiftsim(&format!("check tests/designs/{file} --as {} -g 1+X+X^3 --format json", &file[3..10]));
        let found = match mistake {
            None => proved(ran),
            Some((id, right, word)) => {
                let found = wrong(ran, id, &[word]);
                assert_eq!(found["alone"]["right"], right, "{file}");
                found
            }
        };
        assert_eq!((&found["protocol"]["drive"], &found["protocol"]["latency"]), (&drive, &json!(latency)), "{file}");
        if file.starts_with("12") {
            assert_eq!((&found["pairs"]["right"], &found["valid"]), (&json!(2048), &json!("Valid")));
        }
    }
    proved(shiftsim("check tests/designs/03-encoder.vhd --against tests/designs/01-encoder.v --format json"));
    proved(shiftsim("check tests/designs/02-encoder.v --against circuits/encoder.ron --format json"));
}

#[test]
#[ignore = "needs Yosys"]
fn slips_in_verilog_are_mended_in_its_own_words() {
    let changed = |file: &str, from: &str, to: &str| {
        let text = std::fs::read_to_string(root().join("tests/designs").join(file)).unwrap();
        assert!(text.contains(from));
        Folder::new().write("d.v", text.replace(from, to)).shiftsim("check d.v --as encoder -g 0xB --format json")
    };
    wrong(changed("02-encoder.v", "count == 6", "count == 5"), "count-off-by-one", &["`6` for `5`"]);
    // An idle shift would not do, as the eighth shift feeds an `x` back.
    wrong(changed("02-encoder.v", "count == 6", "count == 7"), "count-off-by-one", &["`6` for `7`"]);
    wrong(changed("01-encoder.v", "gate & (din ^ b[2])", "gate ? din ^ b[2] : 1'bx"), "unknown-value", &["`x`"]);
    // An XOR for the OR would leave the `x`, so that is no repair.
    let found = changed("01-encoder.v", "gate & (din ^ b[2])", "gate ? din | b[2] : 1'bx").ended(1).json();
    assert!(found["mistake"]["repair"].is_null(), "{found:#}");
}
