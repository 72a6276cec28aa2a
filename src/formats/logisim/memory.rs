//! Logisim's flip-flops, registers, counters and ROMs, in the classic shape and in that of Logisim-evolution.

use super::file::{Dialect, Found, Settings};
use super::ita;
use crate::diagnostic::Result;
use crate::formats::drawn::Role::{self, *};
use crate::formats::drawn::{self, Counting, Flip, Goal, Kind, Port, Storage, Trigger, xml};

fn bit(role: Role, x: i32, y: i32) -> Port {
    Port::new(role, x, y, 1)
}

fn has_classic_shape(settings: &Settings, dialect: Dialect) -> bool {
    dialect.is_classic() || settings.get("appearance").map_or(dialect.is_holy_cross, |shape| shape == "classic")
}

/// `None` if `name` is no such part.
pub(super) fn storage(name: &str, settings: &Settings, dialect: Dialect) -> Result<Option<Found>> {
    let is_classic = has_classic_shape(settings, dialect);
    let flip_flop = |flip| {
        let has_enable = dialect.is_classic() || dialect.is_holy_cross && settings.flag("enable", false)?;
        let ports = match dialect.ita {
            Some(version) => ita::flip_flop(flip, true, settings, version)?,
            None => flip_flop(flip, is_classic, has_enable),
        };
        Result::<_>::Ok((Storage::FlipFlop(flip), ports, 5))
    };
    let (storage, mut ports, delay) = match name {
        "D Flip-Flop" => flip_flop(Flip::D)?,
        "T Flip-Flop" => flip_flop(Flip::T)?,
        "J-K Flip-Flop" => flip_flop(Flip::Jk)?,
        "S-R Flip-Flop" => flip_flop(Flip::Sr)?,
        "Register" => (Storage::Register, register(settings.width(8)?, is_classic), 8),
        "Shift Register" => {
            let length = settings.number("length", 8, 1..=64)?;
            let is_parallel = settings.flag("parallel", true)?;
            let mut ports = shift_register(length as i32, settings.width(1)?, is_parallel, is_classic);
            // Before version 4, Logisim-evolution never drives the last stage's port of the classic shape.
            if is_parallel && is_classic && !dialect.is_classic() && dialect.version[0] < 4 {
                ports.pop();
            }
            (Storage::ShiftRegister(length), ports, 4)
        }
        "Counter" => {
            let width = settings.width(8)?;
            let goals =
                [("wrap", Goal::Wrap), ("stay", Goal::Stay), ("continue", Goal::Continue), ("load", Goal::Load)];
            let most = settings.word("max", 0xFF)? & u64::MAX >> (64 - width);
            let counting = Counting { most, goal: settings.choice("ongoal", &goals)? };
            (Storage::Counter(counting), counter(width, is_classic, dialect), 8)
        }
        _ => return Ok(None),
    };
    if let Some(version) = dialect.ita {
        ports.extend(ita::more_ports(storage, settings, version)?);
        ita::rewire_counter(&mut ports, settings)?;
    }
    let triggers =
        [("rising", Trigger::Rising), ("falling", Trigger::Falling), ("high", Trigger::High), ("low", Trigger::Low)];
    let may_be_latch = matches!(storage, Storage::Register | Storage::FlipFlop(Flip::D | Flip::Sr));
    let trigger = settings.choice("trigger", &triggers[..if may_be_latch { 4 } else { 2 }])?;
    Ok(Some((Kind::Storage(storage, trigger, 0), ports, delay)))
}

fn flip_flop(flip: Flip, is_classic: bool, has_enable: bool) -> Vec<Port> {
    let mut ports = match (is_classic, matches!(flip, Flip::Jk | Flip::Sr)) {
        (true, false) => vec![bit(Data, -40, 20), bit(Clock, -40, 0)],
        (true, true) => vec![bit(Data, -40, 0), bit(Data, -40, 20), bit(Clock, -40, 10)],
        (false, false) => vec![bit(Data, -10, 10), bit(Clock, -10, 50)],
        (false, true) => vec![bit(Data, -10, 10), bit(Data, -10, 30), bit(Clock, -10, 50)],
    };
    let rest = if is_classic {
        [bit(Out, 0, 0), bit(NotOut, 0, 20), bit(Clear, -10, 30), bit(Preset, -30, 30), bit(Enable, -20, 30)]
    } else {
        [bit(Out, 50, 10), bit(NotOut, 50, 50), bit(Clear, 20, 60), bit(Preset, 20, 0), bit(Enable, 30, 60)]
    };
    ports.extend(&rest[..4 + usize::from(has_enable)]);
    ports
}

fn register(width: usize, is_classic: bool) -> Vec<Port> {
    let word = |role, x, y| Port::new(role, x, y, width);
    if is_classic {
        vec![word(Out, 0, 0), word(Data, -30, 0), bit(Enable, -30, 10), bit(Clock, -20, 20), bit(Clear, -10, 20)]
    } else {
        vec![word(Out, 60, 30), word(Data, 0, 30), bit(Enable, 0, 50), bit(Clock, 0, 70), bit(Clear, 30, 90)]
    }
}

fn shift_register(length: i32, width: usize, is_parallel: bool, is_classic: bool) -> Vec<Port> {
    let word = |role, x, y| Port::new(role, x, y, width);
    let mut ports = if is_classic {
        let out = word(Out, if is_parallel { 20 + 10 * length } else { 30 }, 0);
        vec![out, word(Data, 0, 0), bit(Enable, 0, -10), bit(Clock, 0, 10), bit(Clear, 10, 20)]
    } else {
        vec![
            word(Out, 120, 70 + 20 * length),
            word(Data, 0, 80),
            bit(Enable, 0, 40),
            bit(Clock, 0, 50),
            bit(Clear, 0, 20),
        ]
    };
    if is_parallel && is_classic {
        ports.push(bit(Load, 10, -20));
        ports.extend((0..length).flat_map(|i| [word(Parallel, 20 + 10 * i, -20), word(Stage, 20 + 10 * i, 20)]));
    } else if is_parallel {
        ports.push(bit(Load, 0, 30));
        ports.extend((0..length).map(|i| word(Parallel, 0, 90 + 20 * i)));
        ports.extend((0..length - 1).map(|i| word(Stage, 120, 90 + 20 * i)));
    }
    ports
}

fn counter(width: usize, is_classic: bool, dialect: Dialect) -> Vec<Port> {
    if is_classic {
        let more = [bit(Load, -30, -10), bit(CarryOut, 0, 10), bit(Direction, -20, -20)];
        return [&register(width, true), &more[..if dialect.is_classic() { 2 } else { 3 }]].concat();
    }
    let (x, y) = (190 + 10 * ((width as i32 - 8) / 5), if width == 1 { 120 } else { 110 });
    let controls =
        [(Clear, 20), (Load, 30), (Direction, 50), (Enable, 70), (Clock, 80)].map(|(role, y)| bit(role, 0, y));
    [&[Port::new(Out, x, y, width), Port::new(Data, 0, y, width), bit(CarryOut, x, 50)], &controls[..]].concat()
}

/// Its clock, its enable and its reset are only places where wires may end.
pub(super) fn random(settings: &Settings, dialect: Dialect) -> Result<Found> {
    let [(x, y), controls @ ..] = match (dialect.is_classic(), has_classic_shape(settings, dialect)) {
        (true, _) => [(0, 0), (-30, -10), (-30, 10), (-20, 20)],
        (false, true) => [(40, 20), (10, 40), (0, 30), (30, 40)],
        (false, false) => [(80, 80), (0, 50), (0, 40), (0, 30)],
    };
    let ports = [&[Port::new(Out, x, y, settings.width(8)?)], &controls.map(|(x, y)| bit(Wire, x, y))[..]].concat();
    Ok((Kind::Random, ports, 4))
}

pub(super) fn rom(settings: &Settings, dialect: Dialect) -> Result<Found> {
    let (address, width) = (settings.number("addrWidth", 8, 1..=24)?, settings.number("dataWidth", 8, 1..=64)?);
    settings.choice("line", &[("single", ())])?;
    let contents = settings.text("contents", "addr/data:").trim_start();
    let (heading, words) = contents.split_once('\n').unwrap_or((contents, ""));
    // A heading of three items is followed by a line break, unless an editor has joined the lines.
    if !heading.starts_with("addr/data:") || heading.split_whitespace().count() > 3 {
        return Err(xml::unknown_value("contents", heading));
    }
    let ports = if dialect.is_classic() {
        let select = Port { inverted: ita::selects_low(settings, false)?, ..bit(Enable, -90, 40) };
        vec![Port::new(Out, 0, 0, width), Port::new(Select, -140, 0, address), select]
    } else {
        let is_lower = width == 1 && !has_classic_shape(settings, dialect);
        vec![Port::new(Out, 240, if is_lower { 70 } else { 60 }, width), Port::new(Select, 0, 10, address)]
    };
    Ok((Kind::Rom(drawn::words(words)?), ports, 10))
}
