//! The library as a Rust user has it, and the programs in `examples/`.

mod common;

use std::path::Path;
use std::process::Command;

use common::{Folder, finish, root};
use shiftsim::{
    Answer, CheckOptions, Circuit, Claim, Code, Diagram, DrawOptions, Kind, OpenOptions, Report, Role, Verdict,
};

/// `cargo test` builds the examples; `cargo test --test library` needs `cargo build --examples` first.
fn example(name: &str, folder: &Folder, arguments: &[&str]) -> String {
    let program = Path::new(env!("CARGO_BIN_EXE_shiftsim")).with_file_name("examples").join(name);
    finish(Command::new(program).args(arguments).current_dir(folder.path(""))).ended(0).stdout
}

fn encoder(g: &str) -> Circuit {
    Circuit::generate(Kind::Encoder, &Code::generator(g)).unwrap()
}

#[test]
fn the_stepping_example_gives_the_lectures_table_and_is_the_one_in_the_manual() {
    let printed = example("step", &Folder::new(), &[]);
    let after =
        |word: &str, length: usize| -> Vec<&str> { printed.split(word).skip(1).map(|rest| &rest[..length]).collect() };
    assert_eq!(after(" b ", 3), ["110", "101", "100", "100", "010", "001", "000"]);
    assert_eq!(after(" v ", 1).concat(), "1101001");
    let manual = std::fs::read_to_string(root().join("docs/library.md")).unwrap();
    assert!(manual.contains(include_str!("../examples/step.rs")) && manual.contains(&printed));
}

#[test]
fn the_proving_example_tells_right_from_wrong() {
    let folder = Folder::new();
    folder.write("lab.bench", encoder("1+X^2+X^3").write("bench").unwrap());
    assert!(example("prove", &folder, &["lab.bench", "1+X^2+X^3"]).starts_with("Proved as an encoder"));
    let printed = example("prove", &folder, &["lab.bench", "1+X+X^3"]);
    assert!(printed.starts_with("Wrong") && printed.contains("taps-mirrored"), "{printed}");
    assert!(printed.lines().last().unwrap().contains("1+X^2+X^3"), "{printed}");
}

#[test]
fn the_drawing_example_writes_what_the_commands_write() {
    let ours = Folder::new();
    assert_eq!(example("pictures", &ours, &[]), "1011011 is corrected to 1001011\n");
    let theirs = Folder::new();
    for (command, flags) in
        [("draw", "--shift 7 -o meggitt.svg"), ("draw", "-o meggitt.html"), ("run", "--vcd meggitt.vcd")]
    {
        theirs.shiftsim(&format!("{command} meggitt 1011011 --code hamming-7-4 {flags}")).ended(0);
    }
    for name in ["meggitt.svg", "meggitt.html", "meggitt.vcd", "meggitt.gtkw"] {
        assert!(ours.read(name) == theirs.read(name), "{name}");
    }
}

#[test]
fn stepping_by_hand_divides_as_algebra_does() {
    let circuit = encoder("1+X+X^4");
    for message in (0..1 << 11).step_by(37) {
        let mut simulator = circuit.simulator();
        simulator.set("gate", "1").unwrap();
        for power in (0..11).rev() {
            simulator.set_number("m", message >> power & 1).unwrap();
            simulator.step();
        }
        let reduce = |rest: u64, power| if rest >> power & 1 == 1 { rest ^ 0b10011_u64 << (power - 4) } else { rest };
        assert_eq!(simulator.get("b").unwrap().number(), Some((4..15_u32).rev().fold(message << 4, reduce)));
        assert_eq!(simulator.shifts(), 11);
        assert!(circuit.nets().all(|net| simulator.get(net).is_ok()));
    }
}

#[test]
fn symbols_are_set_and_read_whole_and_bad_values_are_refused() {
    let circuit = Circuit::generate(Kind::Encoder, &Code::named("rs-15-11")).unwrap();
    let mut simulator = circuit.simulator();
    simulator.set("gate", "1").unwrap();
    simulator.set("m", "13").unwrap();
    assert_eq!(simulator.get("v").unwrap().digits(), [13]);
    assert!(simulator.set_number("m", 16).is_err() && simulator.set("gate", "2").is_err());
    assert!(simulator.set("v", "1").unwrap_err().message().contains("not an input"));
    assert!(simulator.get("fedback").unwrap_err().to_string().contains("`feedback`"));
    assert_eq!(simulator.get("m").unwrap().number(), Some(13));
}

#[test]
fn a_recorder_gives_the_waveform_of_the_same_stimulus() {
    let circuit = encoder("1+X+X^3");
    assert!(circuit.simulator().waveform().is_err());
    let mut recorder = circuit.recorder();
    assert!(recorder.waveform().is_ok());
    recorder.set("gate", "1").unwrap();
    for digit in ["1", "0", "1"] {
        recorder.set("m", digit).unwrap();
        recorder.step();
    }
    let folder = Folder::new();
    folder.write("in.csv", "m,gate\n1,1\n0,1\n1,1\n");
    folder.shiftsim("run encoder -g 1+X+X^3 --stimulus in.csv --vcd out.vcd").ended(0);
    assert_eq!(recorder.waveform().unwrap().vcd(), folder.read("out.vcd"));
}

#[test]
fn options_bind_a_check_and_results_are_typed() {
    let design = encoder("1+X+X^3");
    let claim =
        |g: &str| Claim::new(Role::Encoder, &Code::generator(g)).answer(Answer::Codeword).specification().unwrap();
    let options = CheckOptions::default().drive("m", "word").read("v");
    let right = design.check_with(&claim("1+X+X^3"), &options).unwrap();
    assert!(right.verdict() == Verdict::Proved && right.counterexample().is_none() && right.covered().is_some());
    assert!(right.wiring().unwrap().contains(&"m=word".into()));
    assert_ne!(design.check_with(&claim("1+X+X^3"), &options.clone().latency(2)).unwrap().verdict(), Verdict::Proved);
    assert!(design.check_with(&claim("1+X+X^3"), &options.clone().drive("absent", "0")).is_err());

    let wrong = design.check_with(&claim("1+X^2+X^3"), &options).unwrap();
    let example = wrong.counterexample().unwrap();
    let outputs = |circuit: &Circuit| circuit.run(&[&example.words[0]]).unwrap()[0].output().to_string();
    assert_eq!([&example.got[0], &example.expected[0]], [&outputs(&design), &outputs(&encoder("1+X^2+X^3"))]);
    assert!(wrong.waveform().unwrap().unwrap().vcd().contains("expected"));

    let found = design.identify().specification().unwrap();
    assert_eq!((found.role(), found.size(), found.distance()), (Role::Encoder, Some((7, 4)), Some(3)));
}

#[test]
fn a_top_is_chosen_and_a_trellis_is_drawn() {
    let folder = Folder::new();
    let model = |name: &str, row: &str| format!(".model {name}\n.inputs a\n.outputs y\n.names a y\n{row} 1\n.end\n");
    folder.write("two.blif", model("same", "1") + &model("other", "0"));
    for (top, output) in [("same", 0), ("other", 1)] {
        let circuit = Circuit::open_with(&[folder.path("two.blif")], &OpenOptions::default().top(top)).unwrap();
        assert_eq!(circuit.simulator().get("y").unwrap().number(), Some(output));
    }
    let coder = Circuit::generate(Kind::ConvEncoder, &Code::taps("111,101")).unwrap();
    let states = coder.draw("dot", &[], &DrawOptions::default().diagram(Diagram::States)).unwrap();
    assert_eq!(String::from_utf8_lossy(states.bytes()).matches("->").count(), 8);
    assert!(coder.draw("bmp", &[], &DrawOptions::default()).is_err());
}

#[test]
fn the_released_types_still_cross_threads() {
    fn is_shareable<T: Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}
    is_shareable::<(Circuit, Code, Report, shiftsim::Error)>();
}
