//! The bytes that a CRC runs on.

use crate::algebra::{Symbol, TypedWord};
use crate::code::{CrcParameters, Naming, hexadecimal_groups, nibbles};
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::kinds::Plan;

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "flags", derive(clap::Args))]
#[cfg_attr(feature = "flags", command(next_help_heading = "CRCs", about = None, long_about = None))]
pub(crate) struct CrcOptions {
    /// The data, as UTF-8 text
    #[cfg_attr(feature = "flags", arg(long, value_name = "TEXT", conflicts_with_all = ["hex", "words"], allow_hyphen_values = true))]
    pub text: Option<String>,
    /// The data, as hexadecimal bytes
    #[cfg_attr(feature = "flags", arg(long, value_name = "BYTES", conflicts_with = "words"))]
    pub hex: Option<String>,
    /// The data, as read from a file.
    #[cfg_attr(feature = "flags", arg(skip))]
    pub bytes: Option<Vec<u8>>,
    /// Take W bits in each shift
    #[cfg_attr(feature = "flags", arg(long, value_name = "W", aliases = ["bits-per-clock", "data-width"]))]
    pub parallel: Option<usize>,
    #[cfg_attr(feature = "flags", command(flatten))]
    pub parameters: CrcParameters,
}

impl CrcOptions {
    pub fn is_given(&self) -> bool {
        self.text.is_some()
            || self.hex.is_some()
            || self.bytes.is_some()
            || self.parallel.is_some()
            || self.parameters.is_given()
    }

    /// The plan, and the data's bits in travel order unless words give them.
    pub(super) fn plan(&self, naming: &Naming, words: &[TypedWord]) -> Result<(Plan, Option<Vec<Symbol>>)> {
        let crc = self.parameters.resolve(naming)?;
        if words.iter().any(|word| matches!(word, TypedWord::Number(_))) {
            return Err(Diagnostic::error("a number does not say how many bits the data has, or in what order")
                .help("give bytes with --hex, or bits as digits"));
        }
        let bytes = match (&self.text, &self.hex) {
            (Some(text), _) => Some(text.as_bytes().to_vec()),
            (_, Some(hex)) => Some(bytes(hex)?),
            _ => self.bytes.clone(),
        };
        let data: Option<Vec<Symbol>> =
            bytes.map(|bytes| bytes.into_iter().flat_map(|byte| crc.bits_of(byte)).collect());
        let of_length = naming.n.map(|n| n.saturating_sub(crc.g.degree()));
        let parallel = self.parallel.unwrap_or(1);
        let bits = data
            .as_ref()
            .map(Vec::len)
            .or(of_length)
            .or(words.iter().map(TypedWord::len).max())
            .unwrap_or(8_usize.next_multiple_of(parallel.max(1)));
        Ok((Plan::Crc { crc, bits: bits as u64, parallel }, data))
    }
}

fn bytes(typed: &str) -> Result<Vec<u8>> {
    let nibbles = nibbles(typed)?;
    if let Some(odd) = hexadecimal_groups(typed).find(|group| !group.len().is_multiple_of(2)) {
        return Err(Diagnostic::error(format!("{} is not a whole number of bytes", quoted(odd)))
            .help("write two hexadecimal digits for each byte"));
    }
    Ok(nibbles.chunks(2).map(|pair| pair[0] << 4 | pair[1]).collect())
}
