//! Digital's own parts: what each does, and where its ports lie before it is turned.

use super::element::{Element, Settings};
use super::shapes::{GRID, boxed};
use crate::circuit::Logic;
use crate::diagnostic::{Diagnostic, Result};
use crate::formats::drawn::Role::{self, *};
use crate::formats::drawn::{self, Counting, Fill, Flip, Goal, Kind, Part, Port, Storage, Trigger, xml};

/// A part's kind and its ports.
type Found = (Kind, Vec<Port>);
/// A port of a box: its name, its role and its width.
type Named<'a> = (&'a str, Role, usize);

/// Displays whose inputs are not worth a column.
pub(super) fn only_shows(name: &str) -> bool {
    ["Seven-Seg", "SixteenSeg", "RGBLED", "LightBulb", "PolarityAwareLED", "LedMatrix", "Terminal"].contains(&name)
}

/// `None` for what has no part in the circuit's behaviour.
pub(super) fn built_in(element: &Element) -> Result<Option<Part>> {
    let settings = &element.settings;
    let bits = settings.number("Bits", 1, 1..=64)?;
    let single = |kind, role, width| (kind, vec![Port::new(role, 0, 0, width)]);
    let through = |kind, length| (kind, vec![Port::new(Data, 0, 0, bits), Port::new(Out, length, 0, bits)]);
    let (kind, ports) = match element.name {
        "Text" | "Rectangle" | "Data" | "Testcase" | "PowerSupply" | "ScopeTrigger" | "Break" => return Ok(None),
        "In" => single(input(settings)?, Out, bits),
        "Clock" => single(Kind::input(true, None), Out, 1),
        "Out" => single(Kind::Output, Data, bits),
        "Button" | "DipSwitch" => single(Kind::Switch, Out, 1),
        "LED" => single(Kind::Lamp, Data, 1),
        "Probe" => single(Kind::Lamp, Data, 0),
        "Seven-Seg-Hex" => (Kind::Lamp, vec![Port::new(Data, 40, 140, 4)]),
        "Const" => single(Kind::Constant(settings.word("Value", 1)?), Out, bits),
        "Reset" => single(Kind::Reset(!settings.flag_or("invertOutput", true)?), Out, 1),
        "PRNG" => {
            let named = [("S", Data, bits), ("se", Load, 1), ("ne", Enable, 1), ("C", Clock, 1), ("", Out, bits)];
            (Kind::Random, in_box(&named, 3, settings))
        }
        "Ground" => single(Kind::Constant(0), Out, bits),
        "VDD" => single(Kind::Constant(u64::MAX), Out, bits),
        "PullUp" | "PullDown" => single(Kind::Pull(element.name == "PullUp"), Wire, bits),
        "Tunnel" => single(Kind::Tunnel, Wire, 0),
        "NotConnected" => single(Kind::Inert, Wire, 0),
        "Splitter" => splitter(settings)?,
        "Delay" => through(Kind::gate(Logic::And), 40),
        "Not" => through(Kind::gate(Logic::Nand), if settings.flag("wideShape")? { 60 } else { 40 }),
        "And" => gate(Logic::And, bits, settings)?,
        "Or" => gate(Logic::Or, bits, settings)?,
        "XOr" => gate(Logic::Xor, bits, settings)?,
        "NAnd" => gate(Logic::Nand, bits, settings)?,
        "NOr" => gate(Logic::Nor, bits, settings)?,
        "XNOr" => gate(Logic::Xnor, bits, settings)?,
        "Driver" | "DriverInvSel" => driver(element.name == "DriverInvSel", bits, settings)?,
        "Multiplexer" | "Demultiplexer" | "Decoder" | "BitSelector" => plexer(element.name, bits, settings)?,
        name => match arithmetic(name, bits, settings)? {
            Some(found) => found,
            None => storage(name, bits, settings)?.ok_or_else(|| drawn::unknown_part(name))?,
        },
    };
    element.part(kind, ports).map(Some)
}

fn input(settings: &Settings) -> Result<Kind> {
    let first = match settings.node("InDefault").and_then(|value| value.attribute("v")) {
        Some(text) => text.parse().map(i64::cast_unsigned).map_err(|_| xml::unknown_value("InDefault", text))?,
        None => settings.word("Default", 0)?,
    };
    Ok(Kind::Input { is_clock: false, pull: None, first, yields: settings.flag("isHighZ")? })
}

/// The ports of a box `width` grid steps wide. An inverted input stands one step out.
fn in_box(named: &[Named], width: i32, settings: &Settings) -> Vec<Port> {
    let inputs = named.iter().filter(|port| port.1.is_input()).count();
    let port = |(&(name, role, width), at): (&Named, drawn::Point)| {
        let inverted = role.is_input() && settings.is_inverted(name);
        Port { inverted, ..Port::new(role, at.x - GRID * i32::from(inverted), at.y, width) }
    };
    named.iter().zip(boxed(inputs, named.len() - inputs, width)).map(port).collect()
}

fn gate(logic: Logic, bits: usize, settings: &Settings) -> Result<Found> {
    let names: Vec<String> = (1..=settings.number("Inputs", 2, 1..=64)?).map(|i| format!("In_{i}")).collect();
    let named: Vec<Named> = names.iter().map(|name| (&name[..], Data, bits)).chain([("", Out, bits)]).collect();
    let bubble = logic.is_inverted();
    Ok((Kind::gate(logic), in_box(&named, 3 + i32::from(bubble) + i32::from(settings.flag("wideShape")?), settings)))
}

fn driver(inverted: bool, bits: usize, settings: &Settings) -> Result<Found> {
    let inverts = settings.flag("invertDriverOutput")?;
    let ports = vec![
        Port { inverted: inverts, ..Port::new(Data, -20, 0, bits) },
        Port { inverted, ..Port::new(Enable, 0, if settings.flag("flipSelPos")? { 20 } else { -20 }, 1) },
        Port::new(Out, if inverts { 40 } else { 20 }, 0, bits),
    ];
    Ok((Kind::Driver { floats_at: None }, ports))
}

fn plexer(name: &str, bits: usize, settings: &Settings) -> Result<Found> {
    let width = settings.number("Selector Bits", 1, 1..=if name == "BitSelector" { 6 } else { 10 })?;
    let (ways, is_flipped) = (1 << width, settings.flag("flipSelPos")?);
    let row = |i: i32| if ways == 2 { 40 * i } else { 20 * i };
    let many = |role, x, bits| (0..ways).map(move |i| Port::new(role, x, row(i), bits));
    let select = |y| Port::new(Select, 20, if is_flipped { 0 } else { y }, width);
    let routes = |others| Kind::Demultiplexer { others: Some(others), disabled: None };
    Ok(match name {
        "Multiplexer" => {
            let ports = many(Data, 0, bits).chain([select(20 * ways), Port::new(Out, 40, 10 * ways, bits)]);
            (Kind::Multiplexer { disabled: None }, ports.collect())
        }
        "Demultiplexer" => {
            let ports = many(Out, 40, bits).chain([select(20 * ways), Port::new(Data, 0, 10 * ways, bits)]);
            (routes(settings.word("Default", 0)?), ports.collect())
        }
        "Decoder" => (routes(0), many(Out, 40, 1).chain([select(row(ways - 1))]).collect()),
        _ => {
            let select = Port::new(Select, 20, if is_flipped { -20 } else { 20 }, width);
            (Kind::BitSelector, vec![Port::new(Data, 0, 0, 1 << width), select, Port::new(Out, 40, 0, 1)])
        }
    })
}

fn splitter(settings: &Settings) -> Result<Found> {
    let gap = GRID * settings.number("splitterSpreading", 1, 1..=100)? as i32;
    let (mut carried, mut ports) = (Vec::new(), Vec::new());
    for (key, default, role, x) in [("Input Splitting", "4,4", Data, 0), ("Output Splitting", "8", Out, 20)] {
        let text = settings.text(key, default);
        let slices =
            slices(text).ok_or_else(|| xml::unknown_value(key, text).help("write widths such as 4,4 or 1*8"))?;
        ports.extend((0..).zip(&slices).map(|(i, slice)| Port::new(role, x, gap * i, slice.len())));
        carried.extend(slices);
    }
    Ok((Kind::Splitter(carried), ports))
}

/// The bits of each port in a list such as `4,1*2,6-7`.
fn slices(text: &str) -> Option<Vec<Vec<usize>>> {
    let (mut slices, mut next) = (Vec::new(), 0);
    let number = |text: &str| text.trim().parse().ok().filter(|&number: &usize| number <= 64);
    for item in text.split(',').filter(|item| !item.trim().is_empty()) {
        let (start, width, count) = match (item.split_once('*'), item.split_once('-')) {
            (Some((width, count)), _) => (next, number(width)?, number(count)?),
            (_, Some((a, b))) => (number(a)?.min(number(b)?), number(a)?.abs_diff(number(b)?) + 1, 1),
            _ => (next, number(item)?, 1),
        };
        next += width * count;
        if next > 64 || width == 0 {
            return None;
        }
        slices.extend((0..count).map(|i| (start + i * width..start + (i + 1) * width).collect()));
    }
    Some(if slices.is_empty() { vec![vec![0]] } else { slices })
}

fn arithmetic(name: &str, bits: usize, settings: &Settings) -> Result<Option<Found>> {
    let found = |kind, named: &[Named]| Ok(Some((kind, in_box(named, 3, settings))));
    let [a, b, out] = [("a", Data, bits), ("b", Data, bits), ("", Out, bits)];
    match name {
        "Add" | "Sub" => {
            found(Kind::Adder { subtracts: name == "Sub" }, &[a, b, ("c_i", CarryIn, 1), out, ("", CarryOut, 1)])
        }
        "Neg" => found(Kind::Negator, &[a, out]),
        "Comparator" => found(
            Kind::Comparator { signed: settings.flag("Signed")? },
            &[a, b, ("", Out, 1), ("", Out, 1), ("", Out, 1)],
        ),
        "BitExtender" => {
            let (from, to) = (settings.number("inputBits", 8, 1..=64)?, settings.number("outputBits", 16, 1..=64)?);
            found(Kind::Extender(Fill::Sign), &[("in", Data, from), ("", Out, to)])
        }
        "ROM" => {
            found(rom(settings)?, &[("A", Select, settings.number("AddrBits", 2, 1..=24)?), ("sel", Enable, 1), out])
        }
        "LookUpTable" => {
            let names: Vec<String> = (0..settings.number("Inputs", 2, 1..=24)?).map(|i| i.to_string()).collect();
            found(rom(settings)?, &names.iter().map(|name| (&name[..], Select, 1)).chain([out]).collect::<Vec<_>>())
        }
        _ => Ok(None),
    }
}

fn rom(settings: &Settings) -> Result<Kind> {
    if settings.flag("autoReload")? {
        return Err(Diagnostic::error("the ROM loads its contents from another file at each start")
            .help("load them once, turn the reloading off, and save the circuit"));
    }
    if settings.node("Data").is_some_and(|data| data.first_element_child().is_some()) {
        return Err(xml::damaged("the ROM's contents are in the form of an early version of Digital"));
    }
    Ok(Kind::Rom(drawn::words(settings.text("Data", ""))?))
}

fn storage(name: &str, bits: usize, settings: &Settings) -> Result<Option<Found>> {
    let bit = |name, role| (name, role, 1);
    let (clock, set, clear, data) = (bit("C", Clock), bit("Set", Preset), bit("Clr", Clear), ("D", Data, bits));
    let (enable, restart) = (bit("en", Enable), bit("clr", Clear));
    let flop = Storage::FlipFlop;
    let all_ones = u64::MAX >> (64 - bits);
    let counter = |most| Storage::Counter(Counting { most: if most == 0 { all_ones } else { most }, goal: Goal::Wrap });
    let (storage, mut named) = match name {
        "D_FF" => (flop(Flip::D), vec![data, clock]),
        "D_FF_AS" => (flop(Flip::D), vec![set, data, clock, clear]),
        "JK_FF" => (flop(Flip::Jk), vec![bit("J", Data), clock, bit("K", Data)]),
        "JK_FF_AS" => (flop(Flip::Jk), vec![set, bit("J", Data), clock, bit("K", Data), clear]),
        "RS_FF" => (flop(Flip::Sr), vec![bit("S", Data), clock, bit("R", Data)]),
        "RS_FF_AS" => (flop(Flip::Sr), vec![bit("S", Data), bit("R", Data)]),
        "T_FF" if settings.flag_or("withEnable", true)? => (flop(Flip::T), vec![bit("T", Data), clock]),
        "T_FF" => (flop(Flip::T), vec![clock]),
        "Register" => (Storage::Register, vec![data, clock, enable]),
        "Counter" => (counter(0), vec![enable, clock, restart]),
        "CounterPreset" => {
            let inputs = vec![enable, clock, bit("dir", Direction), ("in", Data, bits), bit("ld", Load), restart];
            (counter(settings.word("maxValue", 0)? & all_ones), inputs)
        }
        _ => return Ok(None),
    };
    let mut first = 0;
    match storage {
        Storage::FlipFlop(flip) => {
            let (bits, default) = (if flip == Flip::D { bits } else { 1 }, settings.word("Default", 0)?);
            first = if flip == Flip::D { default } else { u64::from(default != 0) };
            named.extend([("", Out, bits), ("", NotOut, bits)]);
        }
        Storage::Counter(_) => named.extend([("", Out, bits), bit("", CarryOut)]),
        _ => named.push(("", Out, bits)),
    }
    let trigger = if name == "RS_FF_AS" { Trigger::High } else { Trigger::Rising };
    Ok(Some((Kind::Storage(storage, trigger, first), in_box(&named, 3, settings))))
}
