//! Runs a CRC circuit over data of any length.

use std::io::{self, BufReader, Read};

use super::Subject;
use crate::algebra::Symbol;
use crate::code::Crc;
use crate::sim::Engine;

impl Subject {
    /// Gives the CRC's digits in travel order, and how many bits went in.
    pub fn stream(&self, crc: &Crc, data: impl Read) -> io::Result<(Vec<Symbol>, u64)> {
        let netlist = &self.netlist;
        let (mut engine, mut inputs, mut bits) = (Engine::new(netlist), vec![false; netlist.input_count()], 0);
        for byte in BufReader::new(data).bytes() {
            for bit in crc.bits_of(byte?) {
                inputs[0] = bit == 1;
                engine.shift(&inputs);
            }
            bits += 8;
        }
        Ok((engine.settle(&inputs).during(&netlist.outputs[0]).into_iter().rev().collect(), bits))
    }
}
