//! Waveforms, read back by an independent reader, and the files that the project ships.

mod common;

use common::{Folder, root, shiftsim};

/// Each file of `circuits/`: the arguments of `new` that write it, and the word of its waveform.
const SHIPPED: [(&str, &str, &str); 25] = [
    ("encoder", "encoder -g 1+X+X^3", "1011"),
    ("h-encoder", "h-encoder -g 1+X+X^3", "1011"),
    ("syndrome", "syndrome -g 1+X+X^3", "0010110 --shifts 9"),
    ("syndrome-right", "syndrome-right -g 1+X+X^3", "1100010"),
    ("meggitt", "meggitt -g 1+X+X^3", "1011011"),
    ("meggitt-right", "meggitt-right -g 1+X+X^3", "1011011"),
    ("hamming", "hamming -g 1+X+X^3", "1011011"),
    ("multiplier", "multiplier -g 1+X+X^3", "1011"),
    ("divider", "divider -g 1+X+X^3", "1011011"),
    ("detector", "detector -g 1+X+X^3", "1011011"),
    ("error-trapping", "error-trapping --code bch-15-7", "100000000000001"),
    ("lfsr", "lfsr 1000 -g 1+X+X^4", ""),
    ("crc", "crc --code CRC-8/SMBUS", "10000010"),
    ("block-encoder", "block-encoder --generator-matrix 100011,010101,001110", "101"),
    ("block-decoder", "block-decoder --check-matrix 1110100,0111010,1101001", "1011110"),
    ("conv-encoder", "conv-encoder 10011 --taps 111,101", "10011"),
    ("viterbi", "viterbi --taps 111,101 -n 10", "1101110111"),
    ("bch-decoder", "bch-decoder -g 1+X+X^3", "1011011"),
    ("rs-decoder", "rs-decoder --code rs-7-3", "0300500"),
    ("burst-trapping", "burst-trapping -g 1+X^2+X^3+X^4", "0011000"),
    ("majority-logic", "majority-logic --code bch-15-7", "100000000000001"),
    ("scrambler", "scrambler -g 1+X^2+X^3 -n 8", "10110001"),
    ("descrambler", "descrambler -g 1+X^2+X^3 -n 8", "01101101"),
    ("ternary-encoder", "encoder -g 1+X^2 --field 3 -n 4", "12"),
    ("reed-solomon-encoder", "encoder --code rs-7-3", "123"),
];

#[test]
fn the_shipped_circuits_and_waveforms_are_fresh() {
    let folder = Folder::new();
    for (name, arguments, word) in SHIPPED {
        folder.shiftsim(&format!("new {arguments} -o {name}.ron")).ended(0);
        assert_eq!(folder.shiftsim(&format!("run {name}.ron {word} --vcd {name}.vcd")).ended(0).stderr, "");
        for (place, extension) in [("circuits", "ron"), ("waveforms", "vcd"), ("waveforms", "gtkw")] {
            let file = format!("{name}.{extension}");
            let shipped = root().join(place).join(&file);
            if std::env::var_os("REFRESH").is_some() {
                std::fs::write(&shipped, folder.read(&file)).unwrap();
            }
            assert!(
                std::fs::read_to_string(shipped).unwrap() == folder.read(&file),
                "{place}/{file} is stale: run this test with REFRESH=1"
            );
        }
    }
    assert_eq!(std::fs::read_dir(root().join("circuits")).unwrap().count(), SHIPPED.len());
    let kinds = shiftsim("list --format json").json();
    assert!(
        kinds["kinds"].as_array().unwrap().iter().all(|kind| SHIPPED.iter().any(|shipped| kind["kind"] == shipped.0))
    );
}

struct Waves(wellen::simple::Waveform);

impl Waves {
    fn read(folder: &Folder) -> Self {
        Self(wellen::simple::read(folder.path("w.vcd")).unwrap())
    }

    fn at(&mut self, name: &str, time: u64) -> String {
        let hierarchy = self.0.hierarchy();
        let signal = hierarchy
            .iter_vars()
            .find(|var| var.name(hierarchy) == name)
            .unwrap_or_else(|| panic!("no {name}"))
            .signal_ref();
        self.0.load_signals(&[signal]);
        let index = self.0.time_table().partition_point(|&changed| changed <= time) - 1;
        let signal = self.0.get_signal(signal).unwrap();
        signal.get_value_at(&signal.get_offset(index as u32).unwrap(), 0).to_string()
    }
}

#[test]
fn the_waveform_holds_the_tables_values() {
    for command in [
        "meggitt 1011011 0101001 -g 1+X+X^3",
        "encoder 1100 -g 1011 --order high-first",
        "crc --code CRC-16/ARC --text hi",
        "viterbi 11011101 --taps 7,5",
    ] {
        let folder = Folder::new();
        let run = folder.shiftsim(&format!("run {command} --vcd w.vcd --format json")).ended(0).json();
        let mut waves = Waves::read(&folder);
        let rows = run["frames"].as_array().unwrap().iter().flat_map(|frame| frame["rows"].as_array().unwrap());
        for (row, edge) in rows.zip((10..).step_by(10)) {
            for (part, time) in [("inputs", edge - 1), ("outputs", edge - 1), ("registers", edge)] {
                for (name, value) in row[part].as_object().unwrap() {
                    assert_eq!(&waves.at(name, time), value, "{command}: {name} at {time}");
                }
            }
            assert_eq!(waves.at("phase", edge - 1), row["phase"]);
            assert_eq!(u64::from_str_radix(&waves.at("shift", edge), 2).unwrap(), row["shift"]);
            assert_eq!([waves.at("clk", edge - 1), waves.at("clk", edge)], ["0", "1"]);
        }
    }
}

#[test]
fn symbols_show_as_symbols() {
    let folder = Folder::new();
    folder.shiftsim("run encoder 0,0,0,0,0,0,0,0,0,0,1 --code rs-15-11 --vcd w.vcd").ended(0);
    // After one shift of a 1, the register holds the lower coefficients of g(X).
    let mut waves = Waves::read(&folder);
    assert_eq!([waves.at("b3", 10), waves.at("b", 10), waves.at("b_2", 10)], ["1101", "0111100011001101", "7,8,12,13"]);
}

fn awkward() -> Folder {
    let chain: String = (0..400).map(|i| format!("\"é {}:x\": Dff(d: \"é {i}:x\"),", i + 1)).collect();
    let folder = Folder::new();
    folder.write("c.ron", format!(r#"Circuit(format: 1, name: "$end", inputs: ["é 0:x"], outputs: ["clk"], nets: {{{chain} "clk": Not("é 400:x")}},
        schedule: [Phase(name: "message in é", shifts: 3, reads: ["é 0:x"])])"#));
    folder.shiftsim("run c.ron 001 --shifts 410 --vcd w.vcd").ended(0);
    folder
}

#[test]
fn hundreds_of_awkward_names_survive() {
    let folder = awkward();
    let mut waves = Waves::read(&folder);
    assert_eq!([waves.at("clk", 3999), waves.at("clk", 4000), waves.at("__300_x", 3000)], ["1", "0", "1"]);
    assert!(folder.read("w.gtkw").contains("+{é 300:x} circuit.__300_x"));
}

#[test]
#[ignore = "needs GTKWave's vcd2fst"]
fn gtkwave_accepts_every_waveform() {
    let folder = awkward();
    for vcd in
        SHIPPED.iter().map(|shipped| root().join(format!("waveforms/{}.vcd", shipped.0))).chain([folder.path("w.vcd")])
    {
        folder.program("vcd2fst", &[vcd.to_str().unwrap(), "out.fst"]).ended(0);
        let count = |path| wellen::simple::read(path).unwrap().hierarchy().iter_vars().count();
        assert_eq!(count(folder.path("out.fst")), count(vcd));
    }
}

#[test]
fn without_gtkwave_view_says_how_to_install_it() {
    common::finish(common::command().env("PATH", "").args(["run", "encoder", "1011", "-g", "1101", "--view"]))
        .refused(&["apt install gtkwave"]);
}
