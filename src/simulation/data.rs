//! A CRC's parameters and the bytes that it runs on.

use crate::algebra::{Poly, Symbol, TypedWord};
use crate::code::{Crc, Naming};
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::kinds::Plan;

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "CRCs", about = None, long_about = None)]
pub(crate) struct CrcOptions {
    /// The data, as UTF-8 text
    #[arg(long, value_name = "TEXT", conflicts_with_all = ["hex", "words"], allow_hyphen_values = true)]
    pub text: Option<String>,
    /// The data, as hexadecimal bytes
    #[arg(long, value_name = "BYTES", conflicts_with = "words")]
    pub hex: Option<String>,
    /// The data, as read from a file.
    #[arg(skip)]
    pub bytes: Option<Vec<u8>>,
    /// The register's initial value, in hexadecimal [default: 0, or the catalogue's]
    #[arg(long, value_name = "HEX")]
    pub init: Option<String>,
    /// Each byte enters lowest bit first
    #[arg(long, alias = "refin")]
    pub reflect_in: bool,
    /// The result is the register mirrored
    #[arg(long, alias = "refout")]
    pub reflect_out: bool,
    /// What is added to the result, in hexadecimal [default: 0, or the catalogue's]
    #[arg(long, value_name = "HEX", alias = "xorout")]
    pub xor_out: Option<String>,
}

impl CrcOptions {
    pub fn is_given(&self) -> bool {
        self.text.is_some() || self.hex.is_some() || self.bytes.is_some() || self.changes_parameters()
    }

    fn changes_parameters(&self) -> bool {
        self.init.is_some() || self.xor_out.is_some() || self.reflect_in || self.reflect_out
    }

    fn parameters(&self, naming: &Naming) -> Result<Crc> {
        let g = naming.polynomial()?;
        if !g.field().is_binary() {
            return Err(Diagnostic::error("a CRC is binary").help("leave --field out, or use `encoder`"));
        }
        let mut crc = naming.crc().unwrap_or_else(|| Crc::plain(g));
        if self.changes_parameters() {
            (crc.name, crc.check) = (None, None);
        }
        crc.reflect_in |= self.reflect_in;
        crc.reflect_out |= self.reflect_out;
        for (flag, typed, value) in
            [("--init", &self.init, &mut crc.init), ("--xor-out", &self.xor_out, &mut crc.xor_out)]
        {
            let Some(typed) = typed else { continue };
            let bits: Vec<Symbol> = nibbles(typed)?
                .into_iter()
                .flat_map(|nibble| (0..4).rev().map(move |i| Symbol::from(nibble >> i & 1)))
                .collect();
            *value = Poly::from_word(crc.g.field(), &bits);
            if value.degree() >= crc.g.degree().max(1) {
                return Err(Diagnostic::error(format!(
                    "{flag} {} is wider than the {} stages of the register",
                    quoted(typed),
                    crc.g.degree()
                ))
                .help("g(X) is written with its top term: CRC-32 is 0x104C11DB7"));
            }
        }
        Ok(crc)
    }

    /// The plan, and the data's bits in travel order unless words give them.
    pub(super) fn plan(&self, naming: &Naming, words: &[TypedWord]) -> Result<(Plan, Option<Vec<Symbol>>)> {
        let crc = self.parameters(naming)?;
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
        let bits = data.as_ref().map(Vec::len).or(of_length).or(words.iter().map(TypedWord::len).max()).unwrap_or(8);
        Ok((Plan::Crc { crc, bits: bits as u64 }, data))
    }
}

fn groups(typed: &str) -> impl Iterator<Item = &str> {
    let groups = typed.split(|c: char| c.is_whitespace() || ",:_-\\".contains(c));
    groups.map(|group| group.trim_start_matches("0x").trim_start_matches("0X").trim_start_matches('x'))
}

fn nibbles(typed: &str) -> Result<Vec<u8>> {
    let nibble = |c: char| {
        c.to_digit(16).map(|digit| digit as u8).ok_or_else(|| {
            Diagnostic::error(format!("`{c}` in {} is not a hexadecimal digit", quoted(typed)))
                .help("use 0 to 9 and A to F")
        })
    };
    groups(typed).flat_map(str::chars).map(nibble).collect()
}

fn bytes(typed: &str) -> Result<Vec<u8>> {
    let nibbles = nibbles(typed)?;
    if let Some(odd) = groups(typed).find(|group| !group.len().is_multiple_of(2)) {
        return Err(Diagnostic::error(format!("{} is not a whole number of bytes", quoted(odd)))
            .help("write two hexadecimal digits for each byte"));
    }
    Ok(nibbles.chunks(2).map(|pair| pair[0] << 4 | pair[1]).collect())
}
