//! Logisim ITA, a fork of 2.7.1: the defaults that its versions changed, and the parts that it changed or added.

use super::file::{Component, File, Found, Settings, Version};
use crate::diagnostic::Result;
use crate::formats::drawn::Role::{self, *};
use crate::formats::drawn::{Flip, Kind, Port, Storage, Trigger};

/// Writes out each setting whose default is not that of 2.7.1, so that the parts can be read as in 2.7.1.
pub(super) fn spelt_out(mut file: File) -> File {
    if let Some(version) = file.dialect.ita {
        let components = file.drawings.iter_mut().flat_map(|drawing| &mut drawing.components);
        components.filter(|it| it.library.is_some()).for_each(|component| spell_out(component, version));
    }
    file
}

fn spell_out(component: &mut Component, version: Version) {
    let is_flip_flop = component.name.ends_with("Flip-Flop");
    let defaults: &[(&str, &str)] = match component.name.as_str() {
        "AND Gate" | "OR Gate" | "XOR Gate" | "NAND Gate" | "NOR Gate" | "XNOR Gate" | "Odd Parity" | "Even Parity" => {
            &[("size", "30"), ("inputs", "2")]
        }
        "NOT Gate" | "Controlled Inverter" => &[("size", "20")],
        "Splitter" if version >= [2, 11, 0, 0] => &[("fanout", "4"), ("incoming", "4")],
        "ROM" if version >= [2, 11, 5, 0] => &[("Select", "low")],
        "Counter" if version >= [2, 14, 3, 0] => &[("behavior", "new")],
        _ if is_flip_flop && version < [2, 10, 0, 0] => {
            &[("Pre/Clr Positions", "LEGACY"), ("enable", "true"), ("NewFFLayout", "false")]
        }
        _ => &[],
    };
    defaults.iter().for_each(|(name, value)| component.settings.or_insert(name, value));
}

/// Whether a chip select is active low.
pub(super) fn selects_low(settings: &Settings, default: bool) -> Result<bool> {
    settings.choice("Select", &[("", default), ("low", true), ("high", false)])
}

fn bit(role: Role, x: i32, y: i32) -> Port {
    Port::new(role, x, y, 1)
}

/// The ports of a flip-flop, or of a latch that has no clock.
pub(super) fn flip_flop(flip: Flip, has_clock: bool, settings: &Settings, version: Version) -> Result<Vec<Port>> {
    let is_large = settings.flag("NewFFLayout", true)?;
    let (width, top, bottom) = if is_large { (60, -20, 60) } else { (40, -10, 30) };
    let (data, clock): (&[i32], i32) = match (is_large, matches!(flip, Flip::Jk | Flip::Sr)) {
        (true, true) => (&[20, 40], 0),
        (true, false) => (&[40], 0),
        (false, true) => (&[0, 20], 10),
        (false, false) => (&[20], 0),
    };
    let (middle, corner) = (-width / 2, if is_large { 20 } else { 10 });
    let places = [
        ("ABOVE_BELOW", [(middle, bottom), (middle, top), (corner - width, top)]),
        ("BELOW_ABOVE", [(middle, top), (middle, bottom), (corner - width, top)]),
        ("LEGACY", [(-corner, bottom), (corner - width, bottom), (middle, bottom)]),
    ];
    let [clear, preset, enable] = settings.choice("Pre/Clr Positions", &places)?;
    // Before 2.14 the setting said the opposite, and was on by default.
    let is_old = version < [2, 14, 0, 0];
    let inverted = settings.flag("NegatePresetClear", is_old)? != is_old;
    let mut ports: Vec<Port> = data.iter().map(|&y| bit(Data, -width, y)).collect();
    ports.extend([bit(Out, 0, 0), bit(NotOut, 0, width - 20)]);
    ports.extend([(Clear, clear), (Preset, preset)].map(|(role, (x, y))| Port { inverted, ..bit(role, x, y) }));
    ports.extend(has_clock.then(|| bit(Clock, -width, clock)));
    ports.extend(settings.flag("enable", false)?.then(|| bit(Enable, enable.0, enable.1)));
    Ok(ports)
}

/// The ports that a register or a counter has beyond those of 2.7.1.
pub(super) fn more_ports(storage: Storage, settings: &Settings, version: Version) -> Result<Vec<Port>> {
    let preset = (version >= [2, 12, 0, 0]).then(|| bit(Preset, -10, -20));
    let select = Port { inverted: selects_low(settings, true)?, ..bit(Select, -30, -10) };
    Ok(match storage {
        Storage::Register => preset.into_iter().chain((version >= [2, 11, 5, 0]).then_some(select)).collect(),
        Storage::Counter(_) => preset.into_iter().collect(),
        _ => Vec::new(),
    })
}

/// A counter of the new behaviour takes its direction where the old one took its enable.
pub(super) fn rewire_counter(ports: &mut Vec<Port>, settings: &Settings) -> Result<()> {
    if settings.choice("behavior", &[("old", false), ("new", true)])? {
        ports.iter_mut().filter(|port| port.role == Enable).for_each(|port| port.role = Direction);
        ports.push(bit(Enable, -20, -20));
    }
    Ok(())
}

pub(super) fn latch(name: &str, settings: &Settings, version: Version) -> Result<Found> {
    let (flip, has_clock) = if name == "D Latch" { (Flip::D, true) } else { (Flip::Sr, false) };
    let is_low = has_clock && settings.choice("trigger", &[("high", false), ("low", true)])?;
    let kind = Kind::Storage(Storage::FlipFlop(flip), if is_low { Trigger::Low } else { Trigger::High }, 0);
    Ok((kind, flip_flop(flip, has_clock, settings, version)?, 5))
}

pub(super) fn dip_switch(settings: &Settings) -> Result<Found> {
    let is_vertical = settings.facing()?.is_vertical();
    let port = |i| if is_vertical { bit(Out, 20 * i + 10, 0) } else { bit(Out, 0, 20 * i + 10) };
    Ok((Kind::Switch, (0..settings.number("NSwitches", 4, 1..=64)? as i32).map(port).collect(), 1))
}
