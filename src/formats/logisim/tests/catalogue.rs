//! Random drawings of lone parts, with pins where the reader believes that their ports are.
//!
//! If it is wrong about a place, Logisim finds nothing connected there, and the two disagree.

use super::oracle::main_sheet;
use super::{component, libraries, pick};
use crate::algebra::SplitMix64;
use crate::formats::drawn::{Kind, Part, Point, Role, Trigger};

const FACING: &str = "facing=east|west|north|south";
const GATE: &str = "size=30|50|70 inputs=2|3|4|5|6|9 width=2 negate0=true negate1=true out=01|01|0Z|Z1 xor=odd";
const PLEXER: &str = "select=2|3 width=3 selloc=tr enable=true|false disabled=0|Z tristate=true";
const ARITHMETIC: &str = "width=1|2|3|5|32 mode=unsigned shift=lr|ar|rl|rr";

/// A library, its parts, and the settings that each may have.
const PARTS: [(&str, &str, &str); 16] = [
    ("Gates", "AND Gate,OR Gate,NAND Gate,NOR Gate,XOR Gate,XNOR Gate,Odd Parity,Even Parity", GATE),
    ("Gates", "XOR Gate,XNOR Gate,NAND Gate", GATE),
    ("Gates", "NOT Gate,Buffer,Controlled Buffer,Controlled Inverter", "size=20 width=2 control=left"),
    ("Wiring", "Transistor,Transmission Gate", "gate=br width=2"),
    ("Wiring", "Transistor", "gate=br type=n"),
    ("Wiring", "Splitter", "fanout=3|4|5 incoming=3|7|8 appear=right|center|legacy bit0=1|none bit2=0|1"),
    ("Wiring", "Constant,Power,Ground", "width=3|32 value=0x0|0x5|0xdeadbeef"),
    ("Wiring", "Bit Extender", "in_width=1|3 out_width=2|5 type=zero|one|sign|input"),
    ("Plexers", "Multiplexer,Demultiplexer,Decoder", PLEXER),
    ("Plexers", "Multiplexer,Demultiplexer,Decoder", PLEXER),
    ("Plexers", "BitSelector", "width=2|5 group=2|3"),
    ("Arithmetic", "Adder,Subtractor,Negator,Comparator,Comparator,Shifter,Shifter", ARITHMETIC),
    (
        "Memory",
        "D Flip-Flop,T Flip-Flop,J-K Flip-Flop,S-R Flip-Flop,Register,Shift Register",
        "width=2 length=1|3 parallel=false",
    ),
    ("Memory", "D Flip-Flop,S-R Flip-Flop,Register", "trigger=high|low"),
    ("Memory", "Counter", "width=1|2|3|3|9|32 max=0x0|0x1|0x5|0x7 ongoal=stay|continue|load"),
    ("Memory", "ROM", ""),
];

/// Each setting is left out half of the time, but a facing never is.
fn settings(random: &mut SplitMix64, options: &str) -> String {
    let mut chosen = String::new();
    for (i, (name, values)) in
        [FACING].into_iter().chain(options.split(' ')).filter_map(|it| it.split_once('=')).enumerate()
    {
        if i == 0 || random.below(2) == 0 {
            chosen += &format!(" {name}={}", pick(random, &values.split('|').collect::<Vec<_>>()));
        }
    }
    chosen
}

/// A circuit whose outputs copy its inputs, in its default shape or in one of its own.
fn subcircuit(random: &mut SplitMix64, name: &str) -> String {
    let (inputs, mut parts, mut ports) = (1 + random.below(6), String::new(), String::new());
    for i in 0..inputs + 1 + random.below(5) {
        let at =
            Point::new(100 * (1 + random.below(9) as i32) + 1000 * (i as i32 % 3), 100 * (1 + (i as i32 * 5) % 11));
        let at = at.plus(Point::new(10 * (i as i32 / 3), 0));
        let more = if i < inputs { "pull=up" } else { "output=true" };
        parts += &component("Wiring", "Pin", at, &format!("{} {more}", settings(random, "")));
        parts += &component("Wiring", "Tunnel", at, &format!("label=t{}", i % inputs));
        let (x, y) = (46 + 10 * random.below(9), 46 + 10 * i);
        ports += &format!("<circ-port pin='{},{}' x='{x}' y='{y}' width='8' height='8'/>", at.x, at.y);
    }
    if random.below(3) == 0 {
        let facing = pick(random, &["east", "west", "north", "south"]);
        parts +=
            &format!("<appear>{ports}<circ-anchor facing='{facing}' x='77' y='57' width='6' height='6'/></appear>");
    }
    format!("<circuit name='{name}'>{parts}</circuit>")
}

fn pins(random: &mut SplitMix64, part: &Part) -> String {
    let mut text = String::new();
    let is_latch = matches!(part.kind, Kind::Storage(_, Trigger::High | Trigger::Low, _));
    for (i, port) in part.ports.iter().enumerate().filter(|(_, port)| port.width > 0) {
        let pin = |more: &str| component("Wiring", "Pin", port.at, &format!("width={} {more}", port.width));
        let may_stay_open = match (&part.kind, port.role) {
            (Kind::Gate { .. }, _) => i > 1,
            (Kind::Driver { .. }, _) => false,
            (_, role) => {
                matches!(role, Role::Enable | Role::Clear | Role::Preset | Role::Load | Role::CarryIn | Role::Direction)
            }
        };
        text += &match port.role {
            _ if may_stay_open && random.below(4) == 0 => continue,
            Role::Clock if !is_latch => component("Wiring", "Clock", port.at, ""),
            Role::Clear | Role::Preset => pin("label=rare"),
            // The two gates of a transmission gate must differ.
            Role::Enable if part.title == "Transmission Gate" => {
                let label = format!("label=g{}_{}", part.at.x, part.at.y);
                let tunnel = |x| component("Wiring", "Tunnel", port.at.plus(Point::new(x, 0)), &label);
                if port.inverted {
                    pin("") + &tunnel(0)
                } else {
                    component("Gates", "NOT Gate", port.at, "") + &tunnel(-30)
                }
            }
            role if role.is_input() || role == Role::Wire && i == 0 => pin(""),
            _ if random.below(3) == 0 => pin("output=true") + &component("Wiring", "Pull Resistor", port.at, "pull=1"),
            _ => pin("output=true"),
        };
    }
    text
}

pub fn drawing(random: &mut SplitMix64, count: usize) -> String {
    let (mut parts, mut circuits) = (String::new(), String::new());
    let edge = pick(random, &["", "trigger=falling"]);
    for i in 0..count {
        let at = Point::new(1000 + 1000 * (i as i32 % 16), 1000 + 1000 * (i as i32 / 16));
        let Some((library, names, options)) = PARTS.get(random.below(PARTS.len() + 3)) else {
            circuits += &subcircuit(random, &format!("inner{i}"));
            parts += &component("", &format!("inner{i}"), at, &settings(random, ""));
            continue;
        };
        let name = pick(random, &names.split(',').collect::<Vec<_>>());
        let chosen = settings(random, options);
        let chosen = if chosen.contains("trigger") { chosen } else { format!("{chosen} {edge}") };
        parts += &if name == "ROM" {
            let contents =
                format!("<a name='contents'>addr/data: 4 5\n{:x} 3*1f 0 0 a\n4*0 11</a></comp>", random.below(32));
            component(library, name, at, "addrWidth=4 dataWidth=5").replace("</comp>", &contents)
        } else {
            component(library, name, at, &chosen)
        };
    }
    let file = |parts: &str| {
        let libraries = libraries();
        format!(
            "<project source='2.7.1' version='1.0'>{libraries}<main name='main'/>{circuits}<circuit name='main'>{parts}</circuit></project>"
        )
    };
    let pins: String = main_sheet(&file(&parts)).parts.iter().map(|part| pins(random, part)).collect();
    file(&(parts + &pins))
}
