//! Logisim's wiring, gates and arithmetic: what each part does, and where its ports lie when it faces east.

use super::file::{Component, Dialect, Facing, Found, Settings};
use super::{ita, memory, plexers};
use crate::circuit::Logic;
use crate::diagnostic::Result;
use crate::formats::drawn::{self, Chip, Fill, Kind, Part, Port, Role, Shift, xml};

/// Displays whose inputs are not worth a column.
pub(super) fn only_shows(name: &str) -> bool {
    ["7-Segment Display", "DotMatrix", "LedBar", "RGBLED", "TTY", "Digital Oscilloscope", "Buzzer"].contains(&name)
}

/// `None` for a caption.
pub(super) fn built_in(component: &Component, dialect: Dialect) -> Result<Option<Part>> {
    let (name, settings) = (component.name.as_str(), &component.settings);
    let single = |kind, role, width| (kind, vec![Port::new(role, 0, 0, width)], 1);
    let (kind, ports, delay) = match name {
        "Text" | "Image" => return Ok(None),
        "Pin" if settings.flag("output", false)? || settings.get("type") == Some("output") => {
            single(Kind::Output, Role::Data, settings.width(1)?)
        }
        "Pin" => single(Kind::input(false, pull(settings, dialect)?), Role::Out, settings.width(1)?),
        "Button" => single(Kind::Switch, Role::Out, 1),
        "POR" => single(Kind::Reset(settings.choice("porTransition", &[("1", true), ("2", false)])?), Role::Out, 1),
        "Random" => memory::random(settings, dialect)?,
        "D Latch" | "S-R Latch" => ita::latch(name, settings, dialect.ita.ok_or_else(|| drawn::unknown_part(name))?)?,
        "DipSwitch" if dialect.ita.is_some() => ita::dip_switch(settings)?,
        "DipSwitch" => dip_switch(settings)?,
        "LED" => single(Kind::Lamp, Role::Data, 1),
        "Probe" => single(Kind::Lamp, Role::Data, 0),
        "Hex Digit Display" => (Kind::Lamp, vec![Port::new(Role::Data, 0, 0, 4), Port::new(Role::Data, 10, 0, 1)], 0),
        "Clock" => {
            let ticks = |name, default| settings.number(name, default, 0..=usize::MAX);
            let timing = [ticks("highDuration", 1)?, ticks("lowDuration", 1)?, ticks("phaseOffset", 0)?];
            single(Kind::Clock(timing), Role::Out, 1)
        }
        "Constant" => single(Kind::Constant(settings.word("value", 1)?), Role::Out, settings.width(1)?),
        "Power" => single(Kind::Constant(u64::MAX), Role::Out, settings.width(1)?),
        "Ground" => single(Kind::Constant(0), Role::Out, settings.width(1)?),
        "Pull Resistor" => single(Kind::Pull(settings.choice("pull", &[("0", false), ("1", true)])?), Role::Wire, 0),
        "Tunnel" => single(Kind::Tunnel, Role::Wire, settings.width(1)?),
        "NoConnect" => single(Kind::Inert, Role::Wire, 0),
        "Splitter" => splitter(settings, dialect)?,
        "Bit Extender" => extender(settings, dialect)?,
        "Transistor" | "Transmission Gate" => transistor(name, settings, dialect)?,
        "NOT Gate" | "Buffer" => buffer(name, settings, dialect)?,
        "Controlled Buffer" | "Controlled Inverter" => controlled(name, settings)?,
        "AND Gate" => gate(Logic::And, 0, settings, dialect)?,
        "OR Gate" => gate(Logic::Or, 0, settings, dialect)?,
        "NAND Gate" => gate(Logic::Nand, 10, settings, dialect)?,
        "NOR Gate" => gate(Logic::Nor, 10, settings, dialect)?,
        "XOR Gate" => gate(Logic::Xor, 10, settings, dialect)?,
        "XNOR Gate" => gate(Logic::Xnor, 20, settings, dialect)?,
        "Odd Parity" => gate(Logic::Xor, 0, settings, dialect)?,
        "Even Parity" => gate(Logic::Xnor, 0, settings, dialect)?,
        "Adder" | "Subtractor" | "Negator" | "Multiplier" | "Comparator" | "Shifter" => {
            arithmetic(name, settings, dialect)?
        }
        "Multiplexer" => plexers::multiplexer(settings, dialect)?,
        "Demultiplexer" => plexers::demultiplexer(settings, dialect)?,
        "Decoder" => plexers::decoder(settings, dialect)?,
        "BitSelector" => plexers::bit_selector(settings, dialect)?,
        "ROM" => memory::rom(settings, dialect)?,
        _ => match Chip::numbered(name) {
            Some(found) => chip(found, settings)?,
            None => memory::storage(name, settings, dialect)?.ok_or_else(|| drawn::unknown_part(name))?,
        },
    };
    Ok(Some(component.part(kind, ports, delay)))
}

/// Pins count anticlockwise from the lower left. The chip is taken to have power.
fn chip(chip: &'static Chip, settings: &Settings) -> Result<Found> {
    let port = |i: i32| {
        let (column, y) = if i < chip.pins / 2 { (i, chip.height - 30) } else { (chip.pins - 1 - i, -30) };
        Port::new(chip.role(i as usize + 1), 10 + 20 * column, y, 1)
    };
    Ok((Kind::Chip(chip), settings.facing()?.turn((0..chip.pins).map(port)), chip.delay()))
}

/// Before version 4, Logisim-evolution pulls a subcircuit's pin down unless it is three-state.
fn pull(settings: &Settings, dialect: Dialect) -> Result<Option<bool>> {
    Ok(match settings.get("behavior").or(settings.get("pull")) {
        Some("up" | "pullup") => Some(true),
        Some("down" | "pulldown") => Some(false),
        Some("tristate") => None,
        _ => (!dialect.is_classic() && dialect.version[0] < 4 && !settings.flag("tristate", false)?).then_some(false),
    })
}

fn dip_switch(settings: &Settings) -> Result<Found> {
    let count = settings.number("number", 8, 1..=64)? as i32;
    let facing = if settings.get("facing").is_some() { settings.facing()? } else { Facing::North };
    let port = |i: i32| match facing {
        Facing::North => Port::new(Role::Out, 10 * i, 0, 1),
        Facing::South => Port::new(Role::Out, 10 * (i - count - 1), 0, 1),
        Facing::East => Port::new(Role::Out, 0, 10 * i, 1),
        Facing::West => Port::new(Role::Out, 0, -10 * i, 1),
    };
    Ok((Kind::Switch, (1..=count).map(port).collect(), 1))
}

fn splitter(settings: &Settings, dialect: Dialect) -> Result<Found> {
    let (ends, width) = (settings.number("fanout", 2, 1..=64)?, settings.number("incoming", 2, 1..=64)?);
    let even = (0..ends).flat_map(|end| std::iter::repeat_n(end, width / ends + usize::from(end < width % ends)));
    let mut carried = vec![Vec::new(); ends + 1];
    for (bit, even) in even.enumerate() {
        let name = format!("bit{bit}");
        carried[0].push(bit);
        if settings.get(&name) != Some("none") {
            carried[1 + settings.number(&name, if bit < ends { bit } else { even }, 0..=ends - 1)?].push(bit);
        }
    }
    let (count, gap) = (ends as i32, 10 * settings.number("spacing", 1, 1..=9)? as i32);
    let far = 10 + gap * (count - 1);
    let facing = settings.facing()?;
    let old = if dialect.version < [2, 6, 4] { "legacy" } else { "left" };
    let first = match (settings.text("appear", old), facing) {
        ("center" | "legacy", Facing::East | Facing::West) => -gap * (count / 2),
        ("center" | "legacy", _) => gap * ((count - 1) / 2),
        ("left", Facing::East) | ("right", Facing::West) => -far,
        ("left", Facing::West) | ("right", Facing::East) => 10,
        ("left", Facing::North) | ("right", Facing::South) => -10,
        ("left", Facing::South) | ("right", Facing::North) => far,
        (other, _) => return Err(xml::unknown_value("appear", other)),
    };
    let ends = (0..count).map(|i| match facing {
        Facing::East => (20, first + gap * i),
        Facing::West => (-20, first + gap * i),
        Facing::North => (first - gap * i, -20),
        Facing::South => (first - gap * i, 20),
    });
    let points = std::iter::once((0, 0)).chain(ends);
    let ports = points.zip(&carried).map(|((x, y), bits)| Port::new(Role::Wire, x, y, bits.len())).collect();
    Ok((Kind::Splitter(carried), ports, 0))
}

fn extender(settings: &Settings, dialect: Dialect) -> Result<Found> {
    let default = ("", if dialect.is_classic() { Fill::Zero } else { Fill::Sign });
    let fills = [default, ("zero", Fill::Zero), ("one", Fill::One), ("sign", Fill::Sign), ("input", Fill::Input)];
    let fill = settings.choice("type", &fills)?;
    let mut ports = vec![
        Port::new(Role::Out, 0, 0, settings.number("out_width", 16, 1..=64)?),
        Port::new(Role::Data, -40, 0, settings.number("in_width", 8, 1..=64)?),
    ];
    ports.extend(matches!(fill, Fill::Input).then(|| Port::new(Role::Select, -20, -20, 1)));
    Ok((Kind::Extender(fill), ports, 1))
}

/// An output at the location, and an input `length` behind it.
fn through(length: i32, settings: &Settings) -> Result<Vec<Port>> {
    let width = settings.width(1)?;
    Ok(vec![Port::new(Role::Out, 0, 0, width), Port::new(Role::Data, -length, 0, width)])
}

fn transistor(name: &str, settings: &Settings, dialect: Dialect) -> Result<Found> {
    let facing = settings.facing()?;
    let side = if dialect.version < [3, 6, 0] || dialect.is_holy_cross || settings.get("gate").is_some() {
        settings.choice("gate", &[("tl", -20), ("br", 20)])?
    } else {
        settings.choice("selloc", &[("tr", -20), ("bl", 20)])? * if facing.is_vertical() { -1 } else { 1 }
    };
    let mut ports = through(40, settings)?;
    let inverted = settings.choice("type", &[("p", true), ("n", false)])?;
    ports.push(Port { inverted, ..Port::new(Role::Enable, -20, side, 1) });
    ports.extend((name != "Transistor").then(|| Port::new(Role::Enable, -20, -side, 1)));
    // Since 3.1, a p-type transistor passes only a 1, and an n-type only a 0.
    let floats_at = (name == "Transistor" && dialect.version >= [3, 1, 0]).then_some(!inverted);
    Ok((Kind::Driver { floats_at }, facing.flip(ports), 1))
}

fn floats_at(settings: &Settings) -> Result<Option<bool>> {
    settings.choice("out", &[("01", None), ("0Z", Some(true)), ("Z1", Some(false))])
}

fn inverter_length(settings: &Settings) -> Result<i32> {
    settings.choice("size", &[("30", 30), ("20", 20)])
}

fn buffer(name: &str, settings: &Settings, dialect: Dialect) -> Result<Found> {
    let (logic, length) = if name == "Buffer" { (Logic::And, 20) } else { (Logic::Nand, inverter_length(settings)?) };
    let kind = match floats_at(settings)? {
        floats_at if logic == Logic::And && !dialect.is_strict => Kind::Driver { floats_at },
        floats_at => Kind::Gate { logic, exactly_one: false, ignores_unconnected: false, floats_at },
    };
    Ok((kind, settings.facing()?.turn(through(length, settings)?), 1))
}

fn controlled(name: &str, settings: &Settings) -> Result<Found> {
    let inverts = name == "Controlled Inverter";
    let length = if inverts { inverter_length(settings)? } else { 20 };
    let mut ports = through(length, settings)?;
    ports[1].inverted = inverts;
    let enable = Port::new(Role::Enable, 10 - length, settings.choice("control", &[("right", 10), ("left", -10)])?, 1);
    ports.push(Port { inverted: settings.flag("negatecontrol", false)?, ..enable });
    Ok((Kind::Driver { floats_at: None }, settings.facing()?.turn(ports), 1))
}

/// `extra` is the length that its curve and its bubble add. A parity gate has neither.
fn gate(logic: Logic, extra: i32, settings: &Settings, dialect: Dialect) -> Result<Found> {
    let count = settings.number("inputs", if dialect.is_classic() { 5 } else { 2 }, 2..=64)? as i32;
    let (size, width) = (settings.choice("size", &[("50", 50), ("30", 30), ("70", 70)])?, settings.width(1)?);
    let mut ports = vec![Port::new(Role::Out, 0, 0, width)];
    for i in 0..count {
        let from_middle = i - count / 2 + i32::from(count % 2 == 0 && i >= count / 2);
        let y = match (count, size) {
            (4, 70) if dialect.ita.map_or(dialect.version < [3, 2, 0], |version| version < [2, 11, 1, 2]) => {
                20 * i - 20
            }
            (4, 70) => 20 * i - 30,
            (3, 70) => 30 * from_middle,
            (2 | 3, 50 | 70) => 20 * from_middle,
            _ => 10 * from_middle,
        };
        let inverted = settings.flag(&format!("negate{i}"), false)?;
        ports.push(Port { inverted, ..Port::new(Role::Data, -size - extra - 10 * i32::from(inverted), y, width) });
    }
    let is_xor = matches!(logic, Logic::Xor | Logic::Xnor) && extra > 0;
    let exactly_one = is_xor && settings.choice("xor", &[("1", true), ("odd", false)])?;
    let kind =
        Kind::Gate { logic, exactly_one, ignores_unconnected: !dialect.is_strict, floats_at: floats_at(settings)? };
    Ok((kind, settings.facing()?.flip(ports), 1))
}

fn arithmetic(name: &str, settings: &Settings, dialect: Dialect) -> Result<Found> {
    let width = settings.width(8)?;
    let [a, b] = [-10, 10].map(|y| Port::new(Role::Data, -40, y, width));
    let (out, delay) = (Port::new(Role::Out, 0, 0, width), width as u8 + 2);
    Ok(match name {
        "Negator" => (Kind::Negator, vec![out, Port::new(Role::Data, -40, 0, width)], delay),
        "Multiplier" => {
            // Before it had a mode, it took Java's integers as they came.
            let unstated = dialect.version[0] < 3 && width == 32;
            let signed = settings.choice("mode", &[("", unstated), ("twosComplement", true), ("unsigned", false)])?;
            let carries = [Port::new(Role::CarryOut, -20, 20, width), Port::new(Role::CarryIn, -20, -20, width)];
            (Kind::Multiplier { signed }, [&[out, a, b], &carries[..]].concat(), u8::MAX)
        }
        "Comparator" => {
            let signed = settings.choice("mode", &[("twosComplement", true), ("unsigned", false)])?;
            let results = [-10, 0, 10].map(|y| Port::new(Role::Out, 0, y, 1));
            (Kind::Comparator { signed }, [&results[..], &[a, b]].concat(), delay)
        }
        "Shifter" => {
            use Shift::{Arithmetic, Left, Right, RollLeft, RollRight};
            let shifts = [("ll", Left), ("lr", Right), ("ar", Arithmetic), ("rl", RollLeft), ("rr", RollRight)];
            let distance = Port::new(Role::Select, -40, 10, plexers::bits_for(width));
            (Kind::Shifter(settings.choice("shift", &shifts)?), vec![out, a, distance], 3 * width as u8)
        }
        _ => {
            let (subtracts, carry_in) = (name == "Subtractor", Port::new(Role::CarryIn, -20, -20, 1));
            let ports = vec![out, Port::new(Role::CarryOut, -20, 20, 1), a, b, carry_in];
            (Kind::Adder { subtracts }, ports, delay + 2 * u8::from(subtracts))
        }
    })
}
