//! Numbers as people type them after a flag.

use std::time::Duration;

use crate::course::assignment::MOST_POINTS;

/// A whole number as people type a large one: `1000000`, `1,000,000`, `1_000_000`, `1e6`, `10^6`, `2^20` or `0xF4240`.
pub(crate) fn whole_number(typed: &str) -> Result<u64, String> {
    let plain = typed.trim().to_lowercase().replace('_', "");
    let power = |base: u64, exponent: &str| base.checked_pow(exponent.parse().ok()?);
    let number = if let Some(hex) = plain.strip_prefix("0x") {
        u64::from_str_radix(hex, 16).ok()
    } else if let Some((base, exponent)) = plain.split_once('^') {
        base.parse().ok().and_then(|base| power(base, exponent))
    } else if let Some((digits, exponent)) = plain.split_once('e') {
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let scale = exponent.parse::<u32>().ok().and_then(|exponent| exponent.checked_sub(fraction.len() as u32));
        let digits = format!("{whole}{fraction}").parse::<u64>().ok();
        digits.zip(scale).and_then(|(digits, scale)| digits.checked_mul(10_u64.checked_pow(scale)?))
    } else {
        plain.replace(',', "").parse().ok().filter(|_| plain.split(',').skip(1).all(|group| group.len() == 3))
    };
    number.ok_or_else(|| "give a whole number from 0 to 2^64-1, such as 1000000 or 1e6".into())
}

pub(crate) fn seconds(typed: &str) -> Result<Duration, String> {
    let (number, unit) = match typed.trim() {
        typed if typed.ends_with("ms") => (typed.trim_end_matches("ms"), 0.001),
        typed if typed.ends_with('m') => (typed.trim_end_matches('m'), 60.0),
        typed => (typed.trim_end_matches('s'), 1.0),
    };
    let seconds = number.trim().parse::<f64>().ok().and_then(|number| Duration::try_from_secs_f64(number * unit).ok());
    seconds.ok_or_else(|| "give a number of seconds, such as 30 or 0.5".into())
}

pub(crate) fn points(typed: &str) -> Result<f64, String> {
    let points = typed.parse().ok().filter(|&points| points > 0.0 && points <= MOST_POINTS);
    points.ok_or_else(|| "give a number above 0, such as 10".into())
}

#[cfg(test)]
mod tests {
    use super::whole_number;

    #[test]
    fn large_numbers_have_several_spellings() {
        for typed in ["1000000", "1,000,000", "1_000_000", "1e6", "1E6", "1.0e6", "10^6", "0xF4240"] {
            assert_eq!(whole_number(typed), Ok(1_000_000), "{typed}");
        }
        assert_eq!(whole_number("2.5e3"), Ok(2500));
        for typed in ["", "-1", "1.5", "1,5", "1.25e1", "1e-3", "2^64", "1e20", "ten"] {
            assert!(whole_number(typed).is_err(), "{typed}");
        }
    }
}
