//! The kinds of picture file, which are told by their extensions.

use std::path::Path;

use crate::diagnostic::{Diagnostic, Result};
use crate::report::picture::{self, Fit};
use crate::schematic::Drawing;
use crate::schematic::timing::Timing;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Medium {
    Still(Still),
    Html,
    Dot,
    WaveDrom,
}

/// Those that hold any drawing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Still {
    Svg,
    Tikz,
    Png,
    Pdf,
}

impl Medium {
    pub fn of(path: &Path) -> Result<Self> {
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "svg" => Ok(Self::Still(Still::Svg)),
            "tex" | "tikz" => Ok(Self::Still(Still::Tikz)),
            "png" => Ok(Self::Still(Still::Png)),
            "pdf" => Ok(Self::Still(Still::Pdf)),
            "html" | "htm" => Ok(Self::Html),
            "dot" | "gv" => Ok(Self::Dot),
            "json" => Ok(Self::WaveDrom),
            _ => Err(Diagnostic::error(format!("{} names no kind of picture", path.display()))
                .help("end it with .svg, .png, .pdf, .tex, .html or .dot")),
        }
    }

    /// Refuses a file that cannot hold a timing diagram.
    pub fn for_timing(path: &Path) -> Result<Self> {
        Self::of(path).ok().filter(|medium| matches!(medium, Self::Still(_) | Self::WaveDrom)).ok_or_else(|| {
            Diagnostic::error(format!("{} cannot hold a timing diagram", path.display()))
                .help("end it with .svg, .png, .pdf, .tex, or .json for WaveDrom; a page has its own waveform")
        })
    }

    pub fn timing(self, timing: &Timing, fit: Option<Fit>) -> Result<Vec<u8>> {
        match self {
            Self::Still(still) => still.bytes(&timing.drawing(), fit),
            _ => Ok(picture::wavedrom(timing).into()),
        }
    }
}

impl Still {
    pub fn bytes(self, drawing: &Drawing, fit: Option<Fit>) -> Result<Vec<u8>> {
        match self {
            Self::Svg => Ok(picture::fitted_svg(drawing, fit).into()),
            Self::Tikz => Ok(picture::fitted_tikz(drawing, fit).into()),
            Self::Png | Self::Pdf => self.printed(drawing, fit),
        }
    }

    #[cfg(feature = "print")]
    fn printed(self, drawing: &Drawing, fit: Option<Fit>) -> Result<Vec<u8>> {
        let fonts = || crate::host::Host::default().fonts();
        if self == Self::Pdf {
            return picture::print::pdf(&picture::fitted_svg(drawing, fit), fonts());
        }
        // It fills a slide, unless that would make its text smaller than it was drawn.
        let slide = Some(Fit::SLIDE).filter(|slide| slide.scale(drawing.bounds()) > 1.0);
        picture::print::png(&picture::fitted_svg(drawing, fit.or(slide)), fonts())
    }

    #[cfg(not(feature = "print"))]
    fn printed(self, _: &Drawing, _: Option<Fit>) -> Result<Vec<u8>> {
        Err(Diagnostic::error("this build of shiftsim writes no PNG or PDF")
            .help("write .svg, or build it with the feature `print`"))
    }
}
