//! `shiftsim run --random`, and the numbers that it shares with `sweep`.

use std::io::Write;

use super::Console;
use crate::diagnostic::{Diagnostic, Limit, Result, count};
use crate::netlist::{NetId, Wire};
use crate::report::{Document, Format, Table};
use crate::sim::{Frame, fast};
use crate::subject::Subject;

const RANDOM_SHIFTS: Limit =
    Limit { name: "random shift count", most: 1_000_000_000_000_000, fix: "ask for fewer shifts" };

/// A whole number as people type a large one: `1000000`, `1,000,000`, `1_000_000`, `1e6`, `10^6`, `2^20` or `0xF4240`.
pub(super) fn whole_number(typed: &str) -> Result<u64, String> {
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

pub(super) fn frame(subject: &Subject, shifts: u64, seed: u64) -> Result<Frame> {
    RANDOM_SHIFTS.check(shifts)?;
    if shifts == 0 {
        return Err(Diagnostic::error("a frame needs at least one shift").help("give --random 1 or more"));
    }
    let field = &subject.notation.field;
    if field.characteristic() != 2 && !subject.netlist.circuit().inputs.is_empty() {
        return Err(Diagnostic::error(format!(
            "--random draws bits, and not every {} of them are a symbol of {field}",
            field.bits()
        ))
        .help("give words, or raw inputs with --stimulus"));
    }
    Ok(Frame::Random { shifts, seed })
}

/// Prints how many ones each output gave. A bus is counted member by member, and a symbol over all of its bits.
pub(super) fn print_summary(console: &mut Console, subject: &Subject, shifts: u64, seed: u64) -> Result<()> {
    let netlist = &subject.netlist;
    let nets: Vec<NetId> = netlist.circuit().outputs.iter().filter_map(|name| netlist.find(name)).collect();
    let wires: Vec<Wire> = nets.iter().flat_map(|&net| netlist.bits(net)).copied().collect();
    let (bar, mut untold) = (console.progress(shifts), 0);
    // Drawing the bar reads the clock, which costs more than a block of a small circuit does.
    let between_updates = (1 << 28) / (1 + netlist.wire_count() as u64);
    let mut counts = fast::count_ones(netlist, &wires, &Frame::Random { shifts, seed }, |done| {
        untold += done;
        if untold > between_updates {
            bar.inc(std::mem::take(&mut untold));
        }
    })?
    .into_iter();
    drop(bar);
    let ones = nets.iter().map(|&net| (netlist.name(net), counts.by_ref().take(netlist.bits(net).len()).sum::<u64>()));
    if console.format == Format::Json {
        let pairs: Vec<String> =
            ones.map(|(name, ones)| format!("{}: {ones}", serde_json::Value::from(name))).collect();
        return Ok(writeln!(console.out, "{{\"shifts\": {shifts}, \"ones\": {{{}}}}}", pairs.join(", "))?);
    }
    let mut table = Table::new(if console.format == Format::Csv { ["output", "ones"] } else { ["Output", "Ones"] });
    ones.for_each(|(name, ones)| table.push([name.to_string(), ones.to_string()]));
    let mut document = Document::default();
    document.line(subject.title()).line(format!("{} of random input, from seed {seed}.", count(shifts, "shift")));
    Ok(document.table(table).write(&mut console.out, console.format)?)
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
