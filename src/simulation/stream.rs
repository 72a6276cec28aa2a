//! Runs a CRC circuit over data of any length.

use std::io::{self, Read};

use super::Simulation;
use crate::algebra::Symbol;
use crate::code::Crc;
use crate::netlist::Wire;
use crate::sim::Engine;
use crate::sim::fast::{BLOCK, Stream};

const BUFFER_BYTES: u64 = 1 << 17;
/// A pipe does not tell its length, and the tables for a long file take under a millisecond.
const EXPECTED_SHIFTS: u64 = 1 << 26;

impl Simulation {
    /// Gives the CRC's digits in travel order, and how many bits went in.
    pub fn stream(&self, crc: &Crc, mut data: impl Read) -> io::Result<(Vec<Symbol>, u64)> {
        let netlist = &self.netlist;
        let flops: Vec<Wire> = netlist.flops().iter().map(|flop| flop.q).collect();
        let mut stream = Stream::new(netlist, &[], &flops, EXPECTED_SHIFTS);
        let mut buffer = Vec::with_capacity(BUFFER_BYTES as usize);
        let mut bits = 0;
        while (&mut data).take(BUFFER_BYTES).read_to_end(&mut buffer)? > 0 {
            for bytes in buffer.chunks(BLOCK / 8) {
                let mut padded = [0; BLOCK / 8];
                padded[..bytes.len()].copy_from_slice(bytes);
                if !crc.reflect_in {
                    padded = padded.map(u8::reverse_bits);
                }
                for (word, &bytes) in stream.inputs()[0].0.iter_mut().zip(padded.as_chunks().0) {
                    *word = u64::from_le_bytes(bytes);
                }
                stream.advance(8 * bytes.len());
            }
            bits += 8 * buffer.len() as u64;
            buffer.clear();
        }
        let mut engine = Engine::new(netlist);
        engine.state = stream.state();
        let settled = engine.settle(&vec![false; netlist.input_count()]);
        Ok((settled.during(&netlist.outputs[0]).into_iter().rev().collect(), bits))
    }
}
