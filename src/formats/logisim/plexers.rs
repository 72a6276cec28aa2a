//! Logisim's multiplexers, demultiplexers and decoders.

use super::file::{Dialect, Facing, Found, Settings};

use crate::diagnostic::Result;
use crate::formats::drawn::{Idle, Kind, Port, Role};

const DELAY: u8 = 3;

/// The settings that all three share.
struct Plexer {
    facing: Facing,
    /// 1 if the select input is below a part that faces east, and -1 if it is above.
    side: i32,
    select: usize,
    ways: i32,
    /// Whether a narrow multiplexer's select input is a step farther out when it is above.
    is_nudged: bool,
    has_enable: bool,
    disabled: Idle,
    others: Idle,
}

impl Plexer {
    fn new(settings: &Settings, dialect: Dialect, is_decoder: bool) -> Result<Self> {
        let (facing, select) = (settings.facing()?, settings.number("select", 1, 1..=8)?);
        let keeps_enable = dialect.version <= [3, 6, 1] || is_decoder || dialect.is_holy_cross;
        let disabled = [("", (!dialect.is_classic()).then_some(0)), ("Z", None), ("0", Some(0))];
        Ok(Self {
            facing,
            side: settings.choice("selloc", &[("bl", 1), ("tr", -1)])? * if facing.is_vertical() { -1 } else { 1 },
            select,
            ways: 1 << select,
            is_nudged: select > 1 || dialect.version < [3, 9, 0] || dialect.is_holy_cross,
            has_enable: settings.flag("enable", dialect.version >= [2, 6, 4] && keeps_enable)?,
            disabled: settings.choice("disabled", &disabled)?,
            others: (!settings.flag("tristate", false)?).then_some(0),
        })
    }

    /// The select input, and the enable `ahead` of it.
    fn controls(&self, x: i32, y: i32, ahead: i32) -> impl Iterator<Item = Port> {
        let enable = self.has_enable.then(|| Port::new(Role::Enable, x + ahead, y, 1));
        std::iter::once(Port::new(Role::Select, x, y, self.select)).chain(enable)
    }

    /// The ports of a multiplexer, with the role of its one end and that of its many.
    fn funnel(&self, [one, many]: [Role; 2], width: usize, is_narrow: bool) -> Vec<Port> {
        let ways = self.ways;
        let x = if is_narrow { -20 } else { -20 - 5 * ways.min(4) };
        let way = |i| Port::new(many, x, if ways == 2 { 20 * i - 10 } else { 10 * i - 5 * ways }, width);
        let nudge = if is_narrow && self.is_nudged && self.side < 0 { 10 } else { 0 };
        let controls = self.controls(if is_narrow { -10 } else { -20 }, self.side * 5 * ways.max(4) - nudge, 10);
        (0..ways).map(way).chain([Port::new(one, 0, 0, width)]).chain(controls).collect()
    }
}

pub(super) fn multiplexer(settings: &Settings, dialect: Dialect) -> Result<Found> {
    let plexer = Plexer::new(settings, dialect, false)?;
    let is_narrow = !dialect.is_classic() && settings.get("size") == Some("20");
    let ports = plexer.funnel([Role::Out, Role::Data], settings.width(1)?, is_narrow);
    Ok((Kind::Multiplexer { disabled: plexer.disabled }, plexer.facing.flip(ports), DELAY))
}

pub(super) fn demultiplexer(settings: &Settings, dialect: Dialect) -> Result<Found> {
    let plexer = Plexer::new(settings, dialect, false)?;
    let mut ports = plexer.funnel([Role::Data, Role::Out], settings.width(1)?, false);
    ports.iter_mut().for_each(|port| port.at.x = -port.at.x);
    Ok((Kind::Demultiplexer { others: plexer.others, disabled: plexer.disabled }, plexer.facing.flip(ports), DELAY))
}

pub(super) fn decoder(settings: &Settings, dialect: Dialect) -> Result<Found> {
    let plexer = Plexer::new(settings, dialect, true)?;
    let Plexer { ways, side, others, disabled, .. } = plexer;
    let way = |i| match ways {
        2 => Port::new(Role::Out, 10, 20 * i - 10 - 20 * side, 1),
        _ => Port::new(Role::Out, 20, 10 * i - if side > 0 { 10 * ways } else { 0 }, 1),
    };
    let ports = plexer.facing.flip((0..ways).map(way).chain(plexer.controls(0, 0, -10)));
    Ok((Kind::Demultiplexer { others, disabled }, ports, DELAY))
}

pub(super) fn bit_selector(settings: &Settings, dialect: Dialect) -> Result<Found> {
    let Plexer { facing, mut side, .. } = Plexer::new(settings, dialect, false)?;
    // Once the side became a setting, a selector facing west had it the other way up.
    if facing == Facing::West && dialect.version >= [3, 6, 0] && !dialect.is_holy_cross {
        side = -side;
    }
    let (width, group) = (settings.width(8)?, settings.number("group", 1, 1..=64)?);
    let select = Port::new(Role::Select, -10, 10 * side, bits_for(width.div_ceil(group)));
    let ports = [Port::new(Role::Out, 0, 0, group), Port::new(Role::Data, -30, 0, width), select];
    Ok((Kind::BitSelector, facing.flip(ports), DELAY))
}

/// The width of a number that counts `ways` things.
pub(super) fn bits_for(ways: usize) -> usize {
    ways.next_power_of_two().ilog2().max(1) as usize
}
