//! Binary digits sent as ±1 through Gaussian noise, and what a receiver's quantiser makes of them.

use crate::algebra::SplitMix64;
use crate::code::Code;
use crate::sim::fast::{Bits, Wide};

/// A soft quantiser's levels share out so many standard deviations of the noise, half on each side of 0.
/// With 3 bits a level is then σ/2 wide, the usual choice.
const SPAN: f64 = 4.0;

/// The chance that a standard normal variable is above x.
pub(super) fn gaussian_tail(x: f64) -> f64 {
    libm::erfc(x / std::f64::consts::SQRT_2) / 2.0
}

/// The signal over the noise's standard deviation, for an Eb/N0 in decibels. Only `rate` of the digits are message.
pub(super) fn amplitude(decibels: f64, rate: f64) -> f64 {
    (2.0 * rate * 10_f64.powf(decibels / 10.0)).sqrt()
}

/// The chance that a digit is wrong if it is sent with no code.
pub(crate) fn uncoded(decibels: f64) -> f64 {
    gaussian_tail(amplitude(decibels, 1.0))
}

/// A tail counts against the rate.
pub(super) fn rate(code: &Code) -> f64 {
    let (n, k) = code.size();
    k as f64 / n as f64
}

/// The bits in which the code's decoder takes each digit.
pub(super) fn level_bits(code: &Code) -> usize {
    if let Code::Convolutional(code) = code { code.level_bits } else { 1 }
}

pub(super) struct Noise {
    bits: usize,
    /// Entry l is the chance that a 0 is received above level l, as a share of 2^64.
    above: Vec<u64>,
}

impl Noise {
    pub fn new(code: &Code, decibels: f64) -> Self {
        let bits = level_bits(code);
        let levels = f64::from(1 << bits);
        let amplitude = amplitude(decibels, rate(code));
        let above = |level: u32| gaussian_tail(amplitude + (f64::from(level) / levels - 0.5) * SPAN) * 2_f64.powi(64);
        Self { bits, above: (1..1 << bits).map(|level| above(level) as u64).collect() }
    }

    /// The levels received for each digit sent, each highest bit first. A 1 has the mirror image of a 0's levels.
    pub fn received(&self, sent: &[Wide], random: &mut SplitMix64) -> Vec<Wide> {
        let mut received = Vec::with_capacity(sent.len() * self.bits);
        for &digit in sent {
            let first = received.len();
            received.resize(first + self.bits, digit);
            for lane in 0..Wide::LANES {
                let draw = random.draw();
                let level = self.above.partition_point(|&chance| draw < chance) as u64;
                for (bit, lanes) in received[first..].iter_mut().rev().enumerate() {
                    lanes.0[lane / 64] ^= (level >> bit & 1) << (lane % 64);
                }
            }
        }
        received
    }
}
