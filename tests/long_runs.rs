//! Runs that are long enough for the structural engine, against the tables of the simple one and against outside values.

mod common;

use std::collections::BTreeMap;

use common::{Folder, shiftsim};
use serde_json::Value;

/// The CRC-32 register, as the benchmark draws it.
fn crc32() -> String {
    let mut text = String::from("INPUT(d)\nOUTPUT(y)\ny = BUFF(s31)\nf = XOR(d, s31)\ns0 = DFF(f)\n");
    for i in 1..32 {
        text += &match 0x04C1_1DB7_u32 >> i & 1 {
            1 => format!("x{i} = XOR(s{}, f)\ns{i} = DFF(x{i})\n", i - 1),
            _ => format!("s{i} = DFF(s{})\n", i - 1),
        };
    }
    text
}

/// Digits that follow no short pattern.
fn digits(length: u64, base: u64) -> String {
    (1..=length).map(|i| ((i * i * i % 1009 + i / 7) % base).to_string()).collect()
}

#[test]
fn the_random_stream_gives_the_count_that_verilator_and_icarus_do() {
    let folder = Folder::new();
    folder.write("crc32.bench", crc32());
    let ran = folder.shiftsim("run crc32.bench --random 10000 --seed 7 --summary --format json").ended(0);
    assert_eq!(ran.stdout, "{\"shifts\": 10000, \"ones\": {\"y\": 4959}}\n");
    let ran = folder.shiftsim("run crc32.bench --random 1e4 --seed 7 --summary --format csv").ended(0);
    assert_eq!(ran.stdout, "output,ones\ny,4959\n");
}

#[test]
fn a_random_summary_counts_the_ones_of_the_table() {
    for circuit in
        ["meggitt --code bch-15-7", "error-trapping --code bch-15-7", "viterbi --taps 7,5", "encoder -g 0x11021 -n 99"]
    {
        for shifts in [1, 63, 513, 4161] {
            let line = format!("run {circuit} --random {shifts} --seed 3 --format json");
            let (table, summary) =
                (shiftsim(&line).ended(0).json(), shiftsim(&format!("{line} --summary")).ended(0).json());
            let rows = table["frames"][0]["rows"].as_array().unwrap();
            let cells = rows.iter().flat_map(|row| row["outputs"].as_object().unwrap().values());
            let in_table: usize = cells.map(|cell| cell.as_str().unwrap().matches('1').count()).sum();
            let counted: u64 = summary["ones"].as_object().unwrap().values().filter_map(Value::as_u64).sum();
            assert_eq!((rows.len(), in_table as u64), (shifts, counted), "{line}");
        }
    }
}

#[test]
fn a_summary_has_the_results_of_the_table() {
    let [long, ternary, short] = [digits(700, 2), digits(300, 3), digits(255, 2)];
    for request in [
        format!("encoder {long} {long} -g 0x11021"),
        format!("divider {ternary} {ternary} -g 1+X+2X^3 --field 3"),
        format!("syndrome {long} -g 0x104C11DB7 --shifts 5000"),
        format!("syndrome {long} -g 0x13 --shifts 650"),
        format!("detector {long} -g 0x13"),
        format!("hamming {short} {short} -g 0x11D"),
        format!("error-trapping {short} -g 0x11D"),
        format!("viterbi {0} {0} {0} {0} {0} {0} {0} {0} {0} --taps 7,5", digits(64, 2)),
        format!("crc {long} --code CRC-32/ISO-HDLC"),
        "lfsr -g 0x104C11DB7 --shifts 4200".into(),
        "lfsr -g 1+X+2X^3 --field 8 --galois --shifts 600".into(),
        "meggitt --code hamming-7-4 --all".into(),
    ] {
        let mut table = shiftsim(&format!("run {request} --format json")).ended(0).json();
        for frame in table["frames"].as_array_mut().unwrap() {
            frame.as_object_mut().unwrap().shift_remove("rows");
        }
        assert_eq!(shiftsim(&format!("run {request} --summary --format json")).ended(0).json(), table, "{request}");
    }
}

#[test]
fn the_crc_of_a_long_file_is_that_of_other_programs() {
    let folder = Folder::new();
    folder.write("data", (0..300_003_u64).map(|i| (i * i % 251) as u8).collect::<Vec<_>>());
    // From Python's zlib.crc32 and binascii.crc_hqx.
    for (code, crc) in [("CRC-32/ISO-HDLC", "0xBF5B7184"), ("CRC-16/XMODEM", "0xDF3C")] {
        let ran = folder.shiftsim(&format!("run crc --code {code} --file data --format json")).ended(0);
        assert_eq!(ran.json()["frames"][0]["crc"], crc);
    }
}

/// Each signal's changes before `end`, as another program reads them.
fn changes(folder: &Folder, file: &str, end: u64) -> BTreeMap<String, Vec<(u64, String)>> {
    let mut wave = wellen::simple::read(folder.path(file)).unwrap();
    let hierarchy = wave.hierarchy();
    let (names, signals): (Vec<String>, Vec<_>) =
        hierarchy.iter_vars().map(|var| (var.name(hierarchy).to_string(), var.signal_ref())).unzip();
    wave.load_signals(&signals);
    let of = |signal| {
        let changes = wave.get_signal(signal).unwrap().iter_changes();
        let timed = changes.map(|(index, value)| (wave.time_table()[index as usize], value.to_string()));
        timed.filter(|&(time, _)| time < end).collect()
    };
    names.into_iter().zip(signals.into_iter().map(of)).collect()
}

#[test]
fn a_long_waveform_begins_as_a_short_one_does() {
    let folder = Folder::new();
    for request in [
        "meggitt --code golay --random",
        "hamming -g 0x11D --random",
        "encoder --code rs-15-11 --random",
        "syndrome 1011011 -g 0xB --shifts",
    ] {
        folder.shiftsim(&format!("run {request} 300 --summary --vcd short.vcd")).ended(0);
        folder.shiftsim(&format!("run {request} 1100 --summary --vcd long.vcd")).ended(0);
        assert_eq!(changes(&folder, "long.vcd", 3000), changes(&folder, "short.vcd", 3000), "{request}");
    }
}

#[test]
fn a_long_waveform_shows_the_values_of_the_table() {
    let folder = Folder::new();
    let table =
        folder.shiftsim("run encoder -g 0x11021 -n 99 --random 4200 --vcd long.vcd --format json").ended(0).json();
    let changes = changes(&folder, "long.vcd", u64::MAX);
    let at = |name: &str, time: u64| &changes[name][changes[name].partition_point(|change| change.0 <= time) - 1].1;
    for (row, edge) in table["frames"][0]["rows"].as_array().unwrap().iter().zip((10..).step_by(10)) {
        assert_eq!(at("m", edge - 1), &row["inputs"]["m"]);
        assert_eq!(at("v", edge - 1), &row["outputs"]["v"]);
        assert_eq!(at("b", edge), &row["registers"]["b"]);
        assert_eq!(u64::from_str_radix(at("shift", edge), 2), Ok(edge / 10));
        assert_eq!([at("clk", edge - 1), at("clk", edge)], ["0", "1"]);
    }
}

#[test]
fn bad_random_runs_are_refused() {
    shiftsim("run encoder 1011 -g 0xB --random 5").refused(&["--random would replace"]);
    shiftsim("run encoder -g 0xB --random 0").refused(&["at least one shift"]);
    shiftsim("run encoder -g 0xB --random 1e18 --summary").refused(&["random shift count limit"]);
    shiftsim("run encoder -g 0xB --random 1.5").refused(&["whole number"]);
    shiftsim("run encoder 1011 -g 0xB --seed 5").refused(&["--random"]);
    shiftsim("run encoder -g 1+X+2X^3 --field 3 --random 5").refused(&["GF(3)", "--stimulus"]);
}
