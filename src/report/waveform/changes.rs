//! The body of a VCD: what changed in each shift.
//!
//! A long waveform is hundreds of megabytes of short lines, so each line is made beforehand and copied in whole words.

use std::io::{self, Write};
use std::ops::Range;

use foldhash::HashMap;

use super::traces::{self, Shows, Trace};
use crate::algebra::{Notation, Symbol};
use crate::netlist::Wire;

const FLUSH_BYTES: usize = 1 << 17;

/// The digits of each byte, lowest bit first.
const DIGITS: [u64; 256] = {
    let mut table = [u64::from_le_bytes([b'0'; 8]); 256];
    let mut i = 0;
    while i < 256 * 8 {
        table[i / 8] |= ((i / 8) as u64 >> (i % 8) & 1) << (8 * (i % 8));
        i += 1;
    }
    table
};

/// Up to eight bytes of text.
#[derive(Clone, Copy)]
struct Short {
    bytes: u64,
    length: usize,
}

impl Short {
    fn new(text: &str) -> Self {
        Self { bytes: text.bytes().rev().fold(0, |bytes, byte| bytes << 8 | u64::from(byte)), length: text.len() }
    }

    /// The line of a one-bit trace that is 0; adding 1 makes it the line for 1.
    fn scalar(trace: &Trace) -> Self {
        Self::new(&format!("0{}\n", trace.code))
    }

    /// What follows any other value.
    fn ending(trace: &Trace) -> Self {
        Self::new(&format!(" {}\n", trace.code))
    }
}

/// Writes into a buffer that has room to spare.
struct Cursor<'a> {
    buffer: &'a mut [u8],
    at: usize,
}

impl Cursor<'_> {
    /// Keeps the first `length` bytes.
    #[inline(always)]
    fn put<const N: usize>(&mut self, bytes: [u8; N], length: usize) {
        self.buffer[self.at..self.at + N].copy_from_slice(&bytes);
        self.at += length;
    }

    #[inline(always)]
    fn short(&mut self, short: Short, plus: u64) {
        self.put((short.bytes + plus).to_le_bytes(), short.length);
    }

    fn text(&mut self, text: &str) {
        self.buffer[self.at..][..text.len()].copy_from_slice(text.as_bytes());
        self.at += text.len();
    }

    /// The lowest `count` bits, lowest first.
    #[inline(always)]
    fn bits(&mut self, mut bits: u64, count: usize) {
        let end = self.at + count;
        while self.at < end {
            self.put(DIGITS[usize::from(bits as u8)].to_le_bytes(), 8);
            bits >>= 8;
        }
        self.at = end;
    }

    #[inline(always)]
    fn number(&mut self, value: u64, ending: Short) {
        let count = (value | 1).ilog2() + 1;
        self.put([b'b'], 1);
        self.bits(value.reverse_bits() >> (64 - count), count as usize);
        self.short(ending, 0);
    }
}

/// A decimal number that counts up.
struct Counter {
    digits: [u8; 24],
    length: usize,
}

impl Counter {
    #[inline(always)]
    fn increment(&mut self) {
        for digit in self.digits[..self.length].iter_mut().rev() {
            if *digit < b'9' {
                return *digit += 1;
            }
            *digit = b'0';
        }
        (self.digits[self.length], self.digits[0]) = (b'0', b'1');
        self.length += 1;
    }

    /// The time that is this number followed by the digit `last`.
    #[inline(always)]
    fn stamp(&self, cursor: &mut Cursor<'_>, last: u8) {
        cursor.put([b'#'], 1);
        cursor.put(self.digits, self.length);
        cursor.put([last, b'\n'], 2);
    }
}

/// A trace of several bits, which has whole words of the row to itself.
struct Vector {
    words: Range<usize>,
    bits: usize,
    ending: Short,
    /// For a row of symbols shown as text, the bits of each.
    symbol_bits: Option<usize>,
}

struct Extra {
    line: Short,
    is_scalar: bool,
    written: Option<Symbol>,
}

/// What one shift shows.
pub(super) struct Sample<'a> {
    /// The number, within its frame, of the shift before.
    pub count: u64,
    /// Bit i is the value of wire i of [`Changes::layout`].
    pub row: &'a [u64],
    pub extras: &'a [Option<Symbol>],
}

pub(super) struct Changes {
    notation: Notation,
    /// The wire of each bit of a row: one-bit traces first. `None` pads to a whole word.
    pub layout: Vec<Option<Wire>>,
    scalars: Vec<[Short; 64]>,
    vectors: Vec<Vector>,
    extras: Vec<Extra>,
    /// The clock's line, and the endings of the shift's number, the phase's name and its number.
    own: [Short; 4],
    /// Numbered as they are met, for readers that drop strings.
    phases: HashMap<String, u64>,
    phase: Option<String>,
    /// The lines of a new phase, until the next shift takes them.
    announcement: String,
    last_row: Vec<u64>,
    last_count: u64,
    /// Shifts so far; it has no digits before the first.
    time: Counter,
    buffer: Vec<u8>,
    filled: usize,
}

impl Changes {
    pub fn new(traces: &[Trace], notation: &Notation) -> Self {
        let (mut layout, mut lines, mut vectors, mut extras) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for trace in traces {
            match (&trace.shows, trace.range.is_none()) {
                (Shows::Wires(wires), true) => {
                    layout.push(Some(wires[0]));
                    lines.push(Short::scalar(trace));
                }
                (Shows::Extra, true) => {
                    extras.push(Extra { line: Short::scalar(trace), is_scalar: true, written: None })
                }
                (Shows::Extra, false) => {
                    extras.push(Extra { line: Short::ending(trace), is_scalar: false, written: None })
                }
                _ => {}
            }
        }
        lines.resize(layout.len().next_multiple_of(64), Short::new(""));
        layout.resize(lines.len(), None);
        for trace in traces {
            let (wires, symbol_bits) = match &trace.shows {
                Shows::Wires(wires) if trace.range.is_some() => (wires, None),
                Shows::Symbols(signal) => (&signal.wires, Some(signal.width)),
                _ => continue,
            };
            let words = layout.len() / 64..(layout.len() + wires.len()).div_ceil(64);
            layout.extend(wires.iter().copied().map(Some));
            layout.resize(64 * words.end, None);
            vectors.push(Vector { words, bits: wires.len(), ending: Short::ending(trace), symbol_bits });
        }
        Self {
            notation: notation.clone(),
            scalars: lines.as_chunks().0.to_vec(),
            vectors,
            extras,
            own: [
                Short::scalar(&traces[0]),
                Short::ending(&traces[1]),
                Short::ending(&traces[2]),
                Short::ending(&traces[3]),
            ],
            phases: HashMap::default(),
            phase: None,
            announcement: String::new(),
            last_row: vec![0; layout.len() / 64],
            last_count: 0,
            time: Counter { digits: [0; 24], length: 0 },
            buffer: Vec::new(),
            filled: 0,
            layout,
        }
    }

    /// Names the phase of the shifts that follow. It comes before the first.
    pub fn enter(&mut self, phase: &str) {
        if self.phase.as_deref() == Some(phase) {
            return;
        }
        let next = self.phases.len() as u64;
        let number = *self.phases.entry(phase.into()).or_insert(next);
        let [.., name_ending, number_ending] =
            self.own.map(|short| String::from_utf8_lossy(&short.bytes.to_le_bytes()[..short.length]).into_owned());
        self.announcement = format!("s{}{name_ending}b{number:b}{number_ending}", traces::vcd_string(phase));
        // No line takes more than eight bytes for each bit that it shows, but for the few that every shift has.
        let longest_shift = 8 * self.layout.len() + 64 * self.extras.len() + self.announcement.len() + 256;
        self.buffer.resize(FLUSH_BYTES + longest_shift, 0);
        self.phase = Some(phase.into());
    }

    #[inline]
    pub fn write(&mut self, out: &mut impl Write, sample: Sample<'_>) -> io::Result<()> {
        let (is_start, [clock, count_ending, ..]) = (self.time.length == 0, self.own);
        let cursor = &mut Cursor { buffer: &mut self.buffer, at: self.filled };
        self.time.stamp(cursor, b'0');
        if is_start {
            cursor.text("$dumpvars\n");
            self.last_row.iter_mut().zip(sample.row).for_each(|(last, now)| *last = !now);
        }
        cursor.short(clock, u64::from(!is_start));
        if std::mem::replace(&mut self.last_count, sample.count) != sample.count || is_start {
            cursor.number(sample.count, count_ending);
        }
        if !self.announcement.is_empty() {
            cursor.text(&self.announcement);
            self.announcement.clear();
        }
        for ((lines, &now), last) in self.scalars.iter().zip(sample.row).zip(&mut self.last_row) {
            let mut changed = std::mem::replace(last, now) ^ now;
            while changed != 0 {
                let bit = changed.trailing_zeros() as usize % 64;
                cursor.short(lines[bit], now >> bit & 1);
                changed &= changed - 1;
            }
        }
        for vector in &self.vectors {
            let (now, last) = (&sample.row[vector.words.clone()], &mut self.last_row[vector.words.clone()]);
            if now.iter().zip(last).fold(0, |changed, (&now, last)| changed | std::mem::replace(last, now) ^ now) != 0 {
                vector.write(cursor, now, &self.notation);
            }
        }
        for (i, extra) in self.extras.iter_mut().enumerate() {
            let value = sample.extras.get(i).copied().flatten();
            if std::mem::replace(&mut extra.written, value) != value || is_start {
                extra.write(cursor);
            }
        }
        if is_start {
            cursor.text("$end\n");
        } else {
            self.time.stamp(cursor, b'5');
            cursor.short(clock, 0);
        }
        self.filled = cursor.at;
        self.time.increment();
        if self.filled >= FLUSH_BYTES { self.flush(out) } else { Ok(()) }
    }

    pub fn flush(&mut self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(&self.buffer[..std::mem::take(&mut self.filled)])
    }
}

impl Vector {
    #[inline(always)]
    fn write(&self, cursor: &mut Cursor<'_>, words: &[u64], notation: &Notation) {
        if let Some(width) = self.symbol_bits {
            let bit = |i: usize| (words[i / 64] >> (i % 64) & 1) as Symbol;
            let symbol = |first: usize| (0..width).fold(0, |symbol, i| symbol | bit(first + i) << i);
            cursor.put([b's'], 1);
            cursor.text(&notation.stages(&(0..self.bits).step_by(width).map(symbol).collect::<Vec<_>>()));
        } else {
            cursor.put([b'b'], 1);
            words.iter().enumerate().for_each(|(i, &word)| cursor.bits(word, (self.bits - 64 * i).min(64)));
        }
        cursor.short(self.ending, 0);
    }
}

impl Extra {
    /// No value is shown as high impedance.
    #[inline(always)]
    fn write(&self, cursor: &mut Cursor<'_>) {
        match (self.written, self.is_scalar) {
            (Some(value), true) => cursor.short(self.line, u64::from(value & 1)),
            (None, true) => cursor.short(self.line, u64::from(b'z' - b'0')),
            (Some(value), false) => cursor.number(value.into(), self.line),
            (None, false) => {
                cursor.put(*b"bz", 2);
                cursor.short(self.line, 0);
            }
        }
    }
}
