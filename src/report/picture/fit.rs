//! The room that a picture is scaled to fill.

use std::str::FromStr;

use crate::schematic::Rect;

/// CSS pixels to each unit.
const UNITS: [(&str, f64); 5] =
    [("px", 1.0), ("pt", 96.0 / 72.0), ("mm", 96.0 / 25.4), ("cm", 96.0 / 2.54), ("in", 96.0)];
const PIXELS: std::ops::RangeInclusive<f64> = 16.0..=16_000.0;

/// In CSS pixels, 96 to the inch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fit {
    pub width: f64,
    pub height: Option<f64>,
}

impl Fit {
    #[cfg(feature = "print")]
    pub const SLIDE: Self = Self { width: 1920.0, height: Some(1080.0) };

    pub fn scale(self, paper: Rect) -> f64 {
        let across = self.width / f64::from(paper.width());
        self.height.map_or(across, |height| across.min(height / f64::from(paper.height())))
    }
}

/// `800`, `12cm`, `1920x1080` or `12x7cm`.
impl FromStr for Fit {
    type Err = String;

    fn from_str(typed: &str) -> Result<Self, String> {
        // The x of `px` parts nothing.
        let text = typed.to_lowercase().replace(' ', "").replace(',', ".").replace("px", "p");
        let mut unit = 1.0;
        let mut lengths = Vec::new();
        for side in text.rsplit(['x', '×']) {
            let digits = side.trim_end_matches(char::is_alphabetic);
            let name = if &side[digits.len()..] == "p" { "px" } else { &side[digits.len()..] };
            let known = UNITS.iter().find(|(known, _)| *known == name).map(|(_, pixels)| *pixels);
            unit = known.or(name.is_empty().then_some(unit)).unwrap_or(f64::NAN);
            lengths.push(digits.parse().unwrap_or(f64::NAN) * unit);
        }
        match lengths[..] {
            _ if lengths.len() > 2 || lengths.iter().any(|length| length.is_nan()) => {
                Err("give a width such as 800, 12cm or 5in, or a width and a height such as 1920x1080".into())
            }
            [width] if PIXELS.contains(&width) => Ok(Self { width, height: None }),
            [height, width] if PIXELS.contains(&width) && PIXELS.contains(&height) => {
                Ok(Self { width, height: Some(height) })
            }
            _ => Err("a side is 16 to 16,000 pixels; a number with no unit, such as cm, counts pixels".into()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_are_read_as_people_type_them() {
        for (typed, width, height) in [
            ("800", 800.0, None),
            ("800px", 800.0, None),
            ("2,54 cm", 96.0, None),
            ("1920X1080", 1920.0, Some(1080.0)),
            ("800px×600px", 800.0, Some(600.0)),
            ("5x2in", 480.0, Some(192.0)),
        ] {
            let fit: Fit = typed.parse().unwrap();
            assert_eq!((fit.width.round(), fit.height), (width, height), "{typed}");
        }
        for typed in ["", "wide", "12", "12em", "-300", "1e9", "inf", "100x100x100", "100x"] {
            assert!(typed.parse::<Fit>().is_err(), "{typed}");
        }
    }
}
