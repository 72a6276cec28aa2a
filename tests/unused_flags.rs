//! A flag that does not apply gets a warning, and changes nothing else.

mod common;

use common::Folder;

fn folder() -> Folder {
    let folder = Folder::new();
    folder
        .write("s.ron", include_str!("../circuits/syndrome.ron"))
        .write("long", [0; 2000])
        .write("class.csv", "id\ns1\n");
    folder
}

#[test]
fn each_is_named() {
    let folder = folder();
    for (line, flag) in [
        ("run encoder 1011 -g 0xB", "-t 1"),
        ("run lfsr -g 0xB", "-t 1"),
        ("run lfsr -g 0xB --shifts 5", "-n 7"),
        ("run viterbi 110101 --taps 7,5", "-t 1"),
        ("run s.ron 1011011", "-g 0xB"),
        ("run encoder -g 0xB --all", "--show sum"),
        ("run encoder -g 0xB --all", "--before"),
        ("run crc --code crc-8 --file long", "--explain"),
        ("run crc 1011 -g 0xB", "--reflect-in"),
        ("new encoder -g 0xB", "--format text"),
        ("new encoder -g 0xB", "--shifts 3"),
        ("convert s.ron a.v", "--format json"),
        ("convert s.ron a.v", "--shifts 3"),
        ("draw s.ron -o a.svg", "--format latex"),
        ("draw s.ron -o a.svg", "--shifts 3"),
        ("draw s.ron -o a.dot", "--full"),
        ("man", "--format markdown"),
        ("sweep detector -g 0xB", "-t 1"),
        ("sweep s.ron -g 0xB", "-t 1"),
        ("exercise encoder --class class.csv --seed 1 -g 0xB", "-t 1"),
        ("code --words 000 111", "-g 0xB"),
        ("code --rotate 110", "--taps 7,5 --order low-first"),
        ("code --divide X^5 -g 0xB", "-n 7"),
        ("code -n 7", "-t 1"),
        ("code --taps 7,5", "-t 1"),
    ] {
        let without = folder.shiftsim(line).ended(0);
        let with = folder.shiftsim(&format!("{line} {flag}")).ended(0);
        let warning = format!("warning: no use is made of {}:", flag.split(' ').next().unwrap());
        assert!(with.stderr.contains(&warning), "{line} {flag}: {}", with.stderr);
        assert!(!without.stderr.contains("no use"), "{line}: {}", without.stderr);
        assert_eq!(with.stdout, without.stdout, "{line} {flag}");
    }
}

#[test]
fn a_flag_that_applies_gets_no_warning() {
    let folder = folder();
    for line in [
        "run meggitt 1011011 -g 0xB -t 1",
        "run encoder -g 0xB --all --explain --format json",
        "new lfsr -g 0xB --shifts 3",
        "convert s.ron 1011011 a.v --testbench b.v --shifts 9",
        "draw s.ron 1011011 -o a.svg --shifts 9 --shift 9 --full",
        "code --words 1+X 0 -n 3 --field 3",
        "code -g 0xB -n 7 -t 1",
    ] {
        assert!(!folder.shiftsim(line).ended(0).stderr.contains("warning"), "{line}");
    }
}
