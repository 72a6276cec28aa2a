//! The parameters of a CRC, and the catalogue of named ones.

use crc_catalog::{Algorithm, Width};

use super::Naming;
use crate::algebra::{Field, Poly, Symbol};
use crate::diagnostic::{Diagnostic, Result, quoted};

/// What a CRC adds to its g(X), in the terms of Greg Cook's CRC catalogue.
#[derive(Clone, Debug)]
pub(crate) struct Crc {
    pub name: Option<String>,
    pub g: Poly,
    /// What the register starts with.
    pub init: Poly,
    /// Whether each byte enters lowest bit first.
    pub reflect_in: bool,
    /// Whether the register is mirrored on the way out.
    pub reflect_out: bool,
    /// Added to the result, after any mirroring.
    pub xor_out: Poly,
    /// The catalogue's value for the text "123456789".
    pub check: Option<u128>,
}

macro_rules! catalogue {
    ($($name:ident)*) => { [$((stringify!($name), Crc::from_catalogue(&crc_catalog::$name))),*] };
}

/// Each line is a name of the catalogue, and then its aliases there.
const ALIASES: &str = include_str!("crc_aliases.txt");

/// A name without its letter case and punctuation.
pub(super) fn key(name: &str) -> String {
    name.to_uppercase().replace(|c: char| !c.is_alphanumeric(), "")
}

impl Crc {
    /// The bare remainder X^r u(X) mod g(X).
    pub fn plain(g: Poly) -> Self {
        let zero = Poly::binary(0);
        Self { name: None, g, init: zero.clone(), reflect_in: false, reflect_out: false, xor_out: zero, check: None }
    }

    fn from_catalogue<W: Width + Copy + Into<u128>>(entry: &Algorithm<W>) -> Self {
        Self {
            name: None,
            g: &Poly::binary(entry.poly.into()) + &Poly::x_to(&Field::BINARY, entry.width.into()),
            init: Poly::binary(entry.init.into()),
            reflect_in: entry.refin,
            reflect_out: entry.refout,
            xor_out: Poly::binary(entry.xorout.into()),
            check: Some(entry.check.into()),
        }
    }

    /// Finds a catalogue name or alias, whatever its letter case and punctuation.
    pub fn named(name: &str) -> Option<Self> {
        let typed = key(name);
        let line = ALIASES.lines().find(|line| line.split(' ').any(|alias| key(alias) == typed));
        let wanted = line.and_then(|line| line.split(' ').next()).map_or(typed, key);
        Self::catalogue().find(|crc| crc.name.as_deref().is_some_and(|name| key(name) == wanted))
    }

    pub fn aliases<'a>() -> impl Iterator<Item = &'a str> {
        ALIASES.lines().flat_map(|line| line.split(' ').skip(1))
    }

    pub fn catalogue() -> impl Iterator<Item = Self> {
        let entries = catalogue! {
            CRC_3_GSM CRC_3_ROHC CRC_4_G_704 CRC_4_INTERLAKEN CRC_5_EPC_C1G2 CRC_5_G_704 CRC_5_USB CRC_6_CDMA2000_A
            CRC_6_CDMA2000_B CRC_6_DARC CRC_6_G_704 CRC_6_GSM CRC_7_MMC CRC_7_ROHC CRC_7_UMTS CRC_8_AUTOSAR
            CRC_8_BLUETOOTH CRC_8_CDMA2000 CRC_8_DARC CRC_8_DVB_S2 CRC_8_GSM_A CRC_8_GSM_B CRC_8_HITAG
            CRC_8_I_432_1 CRC_8_I_CODE CRC_8_LTE CRC_8_MAXIM_DOW CRC_8_MIFARE_MAD CRC_8_NRSC_5 CRC_8_OPENSAFETY
            CRC_8_ROHC CRC_8_SAE_J1850 CRC_8_SMBUS CRC_8_TECH_3250 CRC_8_WCDMA CRC_10_ATM CRC_10_CDMA2000
            CRC_10_GSM CRC_11_FLEXRAY CRC_11_UMTS CRC_12_CDMA2000 CRC_12_DECT CRC_12_GSM CRC_12_UMTS CRC_13_BBC
            CRC_14_DARC CRC_14_GSM CRC_15_CAN CRC_15_MPT1327 CRC_16_ARC CRC_16_CDMA2000 CRC_16_CMS CRC_16_DDS_110
            CRC_16_DECT_R CRC_16_DECT_X CRC_16_DNP CRC_16_EN_13757 CRC_16_GENIBUS CRC_16_GSM CRC_16_IBM_3740
            CRC_16_IBM_SDLC CRC_16_ISO_IEC_14443_3_A CRC_16_KERMIT CRC_16_LJ1200 CRC_16_M17 CRC_16_MAXIM_DOW
            CRC_16_MCRF4XX CRC_16_MODBUS CRC_16_NRSC_5 CRC_16_OPENSAFETY_A CRC_16_OPENSAFETY_B CRC_16_PROFIBUS
            CRC_16_RIELLO CRC_16_SPI_FUJITSU CRC_16_T10_DIF CRC_16_TELEDISK CRC_16_TMS37157 CRC_16_UMTS CRC_16_USB
            CRC_16_XMODEM CRC_17_CAN_FD CRC_21_CAN_FD CRC_24_BLE CRC_24_FLEXRAY_A CRC_24_FLEXRAY_B
            CRC_24_INTERLAKEN CRC_24_LTE_A CRC_24_LTE_B CRC_24_OPENPGP CRC_24_OS_9 CRC_30_CDMA CRC_31_PHILIPS
            CRC_32_AIXM CRC_32_AUTOSAR CRC_32_BASE91_D CRC_32_BZIP2 CRC_32_CD_ROM_EDC CRC_32_CKSUM CRC_32_ISCSI
            CRC_32_ISO_HDLC CRC_32_JAMCRC CRC_32_MEF CRC_32_MPEG_2 CRC_32_XFER CRC_40_GSM CRC_64_ECMA_182
            CRC_64_GO_ISO CRC_64_MS CRC_64_NVME CRC_64_REDIS CRC_64_WE CRC_64_XZ CRC_82_DARC
        };
        entries.into_iter().map(|(constant, crc)| {
            let name = constant.replacen('_', "-", 1).replacen('_', "/", 1).replace('_', "-");
            Self { name: Some(name), ..crc }
        })
    }

    /// What is added to the result, in the register's own order.
    pub fn final_term(&self) -> Poly {
        let stages = self.xor_out.stages(self.g.degree());
        if self.reflect_out { Poly::from_word(&Field::BINARY, &stages) } else { self.xor_out.clone() }
    }

    /// Whether it is more than the bare remainder.
    pub fn has_parameters(&self) -> bool {
        !self.init.is_zero() || !self.xor_out.is_zero() || self.reflect_in || self.reflect_out
    }

    /// A byte's bits in the order that they enter.
    pub fn bits_of(&self, byte: u8) -> impl Iterator<Item = u32> + use<> {
        let lowest_first = if self.reflect_in { byte } else { byte.reverse_bits() };
        (0..8).map(move |i| u32::from(lowest_first >> i & 1))
    }

    /// A value of the CRC's width in hexadecimal: `0xCBF43926`.
    pub fn hex(&self, value: &Poly) -> String {
        let bits = value.word(self.g.degree().next_multiple_of(4));
        let nibbles = bits.chunks(4).map(|nibble| format!("{:X}", nibble.iter().fold(0, |sum, bit| sum << 1 | bit)));
        format!("0x{}", nibbles.collect::<String>())
    }
}

/// The flags that give a CRC's parameters, or change the catalogue's.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "flags", derive(clap::Args))]
#[cfg_attr(feature = "flags", command(next_help_heading = "CRCs", about = None, long_about = None))]
pub(crate) struct CrcParameters {
    /// The register's initial value, in hexadecimal [default: 0, or the catalogue's]
    #[cfg_attr(feature = "flags", arg(long, value_name = "HEX"))]
    pub init: Option<String>,
    /// Each byte enters lowest bit first
    #[cfg_attr(feature = "flags", arg(long, alias = "refin"))]
    pub reflect_in: bool,
    /// The result is the register mirrored
    #[cfg_attr(feature = "flags", arg(long, alias = "refout"))]
    pub reflect_out: bool,
    /// What is added to the result, in hexadecimal [default: 0, or the catalogue's]
    #[cfg_attr(feature = "flags", arg(long, value_name = "HEX", alias = "xorout"))]
    pub xor_out: Option<String>,
}

impl CrcParameters {
    pub fn is_given(&self) -> bool {
        self.init.is_some() || self.xor_out.is_some() || self.reflect_in || self.reflect_out
    }

    pub fn resolve(&self, naming: &Naming) -> Result<Crc> {
        let g = naming.polynomial()?;
        if !g.field().is_binary() {
            return Err(Diagnostic::error("a CRC is binary").help("leave --field out, or use `encoder`"));
        }
        let mut crc = naming.crc().unwrap_or_else(|| Crc::plain(g));
        if self.is_given() {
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
                .help("g(X) is written with its top term, as 0x104C11DB7, or without it after --width"));
            }
        }
        Ok(crc)
    }
}

pub(crate) fn hexadecimal_groups(typed: &str) -> impl Iterator<Item = &str> {
    let groups = typed.split(|c: char| c.is_whitespace() || ",:_-\\".contains(c));
    groups.map(|group| group.trim_start_matches("0x").trim_start_matches("0X").trim_start_matches('x'))
}

pub(crate) fn nibbles(typed: &str) -> Result<Vec<u8>> {
    let nibble = |c: char| {
        c.to_digit(16).map(|digit| digit as u8).ok_or_else(|| {
            Diagnostic::error(format!("`{c}` in {} is not a hexadecimal digit", quoted(typed)))
                .help("use 0 to 9 and A to F")
        })
    };
    hexadecimal_groups(typed).flat_map(str::chars).map(nibble).collect()
}
