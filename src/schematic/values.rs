//! Puts the digits of one shift on a schematic.

use super::{Drawing, Ink, Role, Shape};
use crate::algebra::Symbol;
use crate::netlist::{Netlist, Wire};
use crate::sim::Settled;

impl Drawing {
    /// Row 0 of the table: what each stage starts with, and nothing on the wires.
    pub fn show_start(&mut self, netlist: &Netlist) {
        self.show(|role, wire| netlist.flop(wire).filter(|_| role == Role::Held).map(|flop| flop.init));
    }

    /// A row of the table: what the wires and stages had during the shift, and what the stages hold after it.
    pub fn show_shift(&mut self, settled: Settled<'_>) {
        self.show(|role, wire| {
            let loaded = settled.netlist.flop(wire).filter(|_| role == Role::Held);
            Some(settled.values[loaded.map_or(wire, |flop| flop.d).index()])
        });
    }

    fn show(&mut self, bit: impl Fn(Role, Wire) -> Option<bool>) {
        for item in &mut self.items {
            let Some(tag) = item.tag.as_ref().filter(|tag| !tag.wires.is_empty()) else { continue };
            let mut bits = tag.wires.iter().rev().map(|&wire| bit(tag.role, wire));
            let Some(digit) = bits.try_fold(0, |digit: Symbol, bit| Some(digit << 1 | Symbol::from(bit?))) else {
                continue;
            };
            match tag.role {
                Role::Wire | Role::Value | Role::Held => {
                    // Weight as well as colour, for a grey print and for any eyes.
                    item.style.bold = digit != 0;
                    item.style.ink = if digit == 0 { Ink::Plain } else { Ink::Accent };
                    if let Shape::Text(text) = &mut item.shape {
                        (text.text, item.style.hidden) = (digit.to_string(), false);
                    }
                }
                Role::Was => {
                    if let Shape::Text(text) = &mut item.shape {
                        text.text = format!("{}{digit}", text.text.trim_end_matches(|c: char| c.is_ascii_digit()));
                        item.style.hidden = false;
                    }
                }
                Role::On => item.style.hidden = digit == 0,
                Role::Off => item.style.hidden = digit != 0,
                Role::Part | Role::Label | Role::Mark => {}
            }
        }
    }
}
