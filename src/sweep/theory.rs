//! What algebra expects of a noisy channel, and how far a count of random words may be from the truth.

use num_bigint::BigInt;

use super::noise::{amplitude, gaussian_tail, level_bits, rate};
use super::{Answer, Errors};
use crate::code::{Code, Convolutional, Transition, weight_distribution};

/// Bounds the big-number arithmetic of a detector's curve.
const MOST_WEIGHT_TERMS: usize = 2_000_000;
const LARGEST_TRELLIS_MEMORY: usize = 10;
/// Paths are told apart by weight up to this, which is even.
const HEAVY: usize = 32;

/// The chance that a word fails, as a function of the chance p that a digit is wrong.
pub(crate) enum Theory {
    /// More than t of the n digits are wrong.
    BoundedDistance { n: usize, t: usize },
    /// The error is a codeword. Entry w is the logarithm of A_w / (q-1)^w.
    Undetected { n: usize, log_weights: Vec<f64> },
    /// The union bound on a maximum-likelihood decoder.
    UnionBound(Convolutional),
}

impl Theory {
    /// `None` if it is too costly to work out. It holds for channels that are no worse than `worst`.
    pub fn of(code: &Code, answer: Answer, t: usize, worst: Errors) -> Option<Self> {
        let highest = chance_of_error(code, worst);
        let n = code.size().0;
        match (code, answer) {
            (Code::Convolutional(code), _) => {
                (code.memory + code.inputs() - 1 <= LARGEST_TRELLIS_MEMORY).then(|| Self::UnionBound(code.clone()))
            }
            (_, Answer::Syndrome) => {
                // Errors ten standard deviations above the mean, and well above the distance, add nothing.
                let linear = code.linear()?;
                let mean = n as f64 * highest;
                let heaviest = n.min((mean + 10.0 * mean.sqrt()) as usize + linear.known_distance().most + 30);
                let affordable = Some(heaviest).filter(|heaviest| n * heaviest <= MOST_WEIGHT_TERMS)?;
                let values = f64::from(linear.field().order() - 1).ln();
                let weights = weight_distribution(linear, affordable)?.into_iter().enumerate();
                Some(Self::Undetected { n, log_weights: weights.map(|(w, a)| ln(&a) - w as f64 * values).collect() })
            }
            _ => Some(Self::BoundedDistance { n, t }),
        }
    }

    pub fn at(&self, code: &Code, channel: Errors) -> f64 {
        let p = chance_of_error(code, channel);
        match (self, channel) {
            (Self::UnionBound(trellis), Errors::Noise(decibels)) if level_bits(code) > 1 => {
                let amplitude = amplitude(decibels, rate(code));
                let preferred = |w: usize| gaussian_tail(amplitude * (w as f64).sqrt());
                union_bound(trellis, (-amplitude * amplitude / 2.0).exp(), preferred)
            }
            (Self::BoundedDistance { n, t }, _) => binomial(*n, p).skip(t + 1).sum(),
            (Self::Undetected { n, log_weights }, _) => {
                log_weights.iter().enumerate().skip(1).map(|(w, count)| (count + log_chance(*n, w, p)).exp()).sum()
            }
            (Self::UnionBound(code), _) => hard_union_bound(code, p),
        }
        .min(1.0)
    }
}

/// The chance that a hard decision on one digit is wrong.
fn chance_of_error(code: &Code, channel: Errors) -> f64 {
    match channel {
        Errors::Noise(decibels) => gaussian_tail(amplitude(decibels, rate(code))),
        _ => channel.level().unwrap_or(0.0),
    }
}

fn ln(number: &BigInt) -> f64 {
    let dropped = number.bits().saturating_sub(63);
    (u64::try_from(number >> dropped).unwrap_or(0) as f64).ln() + dropped as f64 * std::f64::consts::LN_2
}

/// Of one pattern of weight w.
fn log_chance(n: usize, w: usize, p: f64) -> f64 {
    w as f64 * p.ln() + if w < n { (n - w) as f64 * (-p).ln_1p() } else { 0.0 }
}

/// The chance of 0, 1, … n errors.
fn binomial(n: usize, p: f64) -> impl Iterator<Item = f64> {
    (0..=n).scan(0.0, move |log_ways: &mut f64, w| {
        let chance = (*log_ways + log_chance(n, w, p)).exp();
        *log_ways += ((n - w) as f64 / (w + 1) as f64).ln();
        Some(chance)
    })
}

fn hard_union_bound(code: &Convolutional, p: f64) -> f64 {
    if p >= 0.5 {
        return 1.0;
    }
    // A tie is lost half the time.
    let preferred = |w: usize| -> f64 {
        let chances = binomial(w, p).enumerate();
        chances.map(|(errors, chance)| chance * (2 * errors + 1).saturating_sub(w).min(2) as f64 / 2.0).sum()
    };
    union_bound(code, 2.0 * (p * (1.0 - p)).sqrt(), preferred)
}

/// Sums, over each path that leaves the right one and first meets it again, the chance that it is `preferred`.
///
/// A path of weight w is carried as z^w, its Bhattacharyya bound, and corrected to the exact chance as it ends.
/// The correction only shrinks past an even weight, so the heavy paths can share one.
fn union_bound(code: &Convolutional, z: f64, preferred: impl Fn(usize) -> f64) -> f64 {
    let correction: [f64; HEAVY + 1] = std::array::from_fn(|w| (preferred(w) / z.powi(w as i32)).min(1.0));
    let chance = |paths: &[f64; HEAVY + 1]| paths.iter().zip(correction).map(|(paths, by)| paths * by).sum::<f64>();
    let branches: Vec<Transition> = code.branches().skip(1).collect();
    let period = code.sent.len();
    let mut bound = 0.0;
    // A path's weight depends on where in the puncturing period it starts.
    for start in 0..period.min(code.steps()) {
        let mut paths = vec![[0.0; HEAVY + 1]; code.states()];
        paths[0][0] = 1.0;
        for step in start..code.steps() {
            let mut longer = vec![[0.0; HEAVY + 1]; code.states()];
            for branch in &branches {
                let weight = code.weight(branch, step);
                let factor = z.powi(weight as i32);
                (0..=HEAVY).for_each(|w| longer[branch.to][(w + weight).min(HEAVY)] += paths[branch.from][w] * factor);
            }
            let starts = (code.steps() - step).div_ceil(period);
            bound += starts as f64 * chance(&std::mem::replace(&mut longer[0], [0.0; HEAVY + 1]));
            let open: f64 = longer.iter().map(chance).sum();
            // Without a tail, a path may still be astray when the word ends.
            bound += if !code.tail && (code.steps() - 1 - step).is_multiple_of(period) { open } else { 0.0 };
            if bound >= 1.0 || open < bound * 1e-15 {
                break;
            }
            paths = longer;
        }
    }
    bound
}

/// Wilson's 95% confidence interval for a rate, which stays sound where few or no words fail.
pub(crate) fn interval(failures: u64, words: u64) -> (f64, f64) {
    const Z: f64 = 1.959_963_984_540_054;
    let x = failures as f64;
    let n = words as f64;
    let centre = x + Z * Z / 2.0;
    let spread = Z * (x * (n - x) / n + Z * Z / 4.0).sqrt();
    let low = (centre - spread) / (n + Z * Z);
    let high = (centre + spread) / (n + Z * Z);
    (if failures == 0 { 0.0 } else { low }, if failures == words { 1.0 } else { high })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each is the pair of roots of (x/n - p)^2 = z^2 p (1 - p) / n.
    #[test]
    fn intervals_are_wilsons() {
        for (failures, words, expected) in
            [(81, 263, "0.2553 0.3662"), (0, 20, "0.0000 0.1611"), (1, 29, "0.0061 0.1718")]
        {
            let (low, high) = interval(failures, words);
            assert_eq!(format!("{low:.4} {high:.4}"), expected);
        }
    }

    /// The (7,5) code has 2^(w-5) paths of weight w, and in a long word nearly every step may start each.
    #[test]
    fn the_union_bound_follows_the_transfer_function() {
        let code = Convolutional { k: 100_000, ..Convolutional::parse("7,5", true).unwrap() };
        let p = 1e-4_f64;
        let three_of_five = 10.0 * p.powi(3) * (1.0 - p).powi(2) + 5.0 * p.powi(4);
        let per_step = (1.0 + 2.0) * three_of_five + (4.0 + 8.0) * 35.0 * p.powi(4);
        assert!((hard_union_bound(&code, p) / (1e5 * per_step) - 1.0).abs() < 1e-4);
    }
}
