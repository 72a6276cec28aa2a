//! The `.gtkw` file, with which GTKWave opens showing the signals, grouped and zoomed to fit.

use std::path::{Path, PathBuf};

use super::TICKS;
use super::traces::{Radix, SCOPE, Section, Shows, Trace};
use crate::report::escape;

/// The width of the wave pane that the layout below gives, in pixels.
const PANE: u64 = 800;
/// Past this many shifts no value could be read, so the view starts with only these.
const SHIFTS_IN_VIEW: u64 = 48;
/// A larger group of inner nets starts folded, and a huge one is left to the signal browser.
const OPEN_NETS: usize = 24;
const LISTED_NETS: usize = 2000;

/// The save file that goes with a VCD.
pub(crate) fn save_path(vcd: &Path) -> PathBuf {
    vcd.with_extension("gtkw")
}

/// What a finished waveform leaves to be laid out.
pub(crate) struct SaveFile {
    pub(super) traces: Vec<Trace>,
    pub(super) markers: Vec<(u64, String)>,
    pub(super) end: u64,
}

impl SaveFile {
    pub fn text(self, vcd: &Path) -> String {
        let Self { traces, markers, end } = self;
        let file_name = |path: &Path| escape::text(&path.file_name().unwrap_or_default().to_string_lossy());
        let in_view = end.min(SHIFTS_IN_VIEW * TICKS);
        // A tick takes about 200/2^-zoom pixels.
        let zoom = -((200 * in_view).div_ceil(PANE) as f64).log2() - 0.05;
        let cursor = markers.first().map(|marker| marker.0);
        let time = |time: Option<u64>| time.map_or("-1".into(), |time| time.to_string());
        let lettered: Vec<String> = (0..26).map(|i| time(markers.get(i).map(|marker| marker.0))).collect();
        let mut lines = vec![
            format!("[dumpfile] \"{}\"", file_name(vcd)),
            format!("[savefile] \"{}\"", file_name(&save_path(vcd))),
            format!("[timestart] {}", cursor.unwrap_or(0).saturating_sub(in_view / 2).min(end - in_view)),
            "[size] 1100 760".into(),
            "[pos] -1 -1".into(),
            format!("*{zoom:.2} {} {}", time(cursor), lettered.join(" ")),
        ];
        lines.extend(
            markers
                .iter()
                .zip('A'..='Z')
                .map(|((_, label), letter)| format!("[markername] {letter}{}", escape::text(label))),
        );
        lines.extend(["[signals_width] 230".into(), "[sst_expanded] 0".into()]);
        for section in [Section::Clock, Section::Inputs, Section::Registers, Section::Outputs, Section::Nets] {
            let members: Vec<&Trace> = traces
                .iter()
                .filter(|trace| trace.section == section && !matches!(trace.shows, Shows::PhaseNumber))
                .collect();
            if members.is_empty() || section == Section::Nets && members.len() > LISTED_NETS {
                continue;
            }
            let (open, close) = if section == Section::Nets && members.len() > OPEN_NETS {
                ("@c00200", "@1401200")
            } else {
                ("@800200", "@1000200")
            };
            lines.extend([open.into(), format!("-{section:?}")]);
            lines.extend(members.into_iter().flat_map(entry));
            lines.extend([close.into(), format!("-{section:?}")]);
        }
        lines.join("\n") + "\n"
    }
}

/// A trace's radix, and its path under the user's own name for it.
fn entry(trace: &Trace) -> [String; 2] {
    let flags = match trace.radix {
        Radix::Binary => "@28",
        Radix::Decimal => "@24",
        Radix::Text => "@820",
    };
    let range = trace.range.map(|(left, right)| format!("[{left}:{right}]")).unwrap_or_default();
    let is_plain = trace.name == trace.label && trace.radix != Radix::Decimal;
    let alias = if is_plain {
        String::new()
    } else {
        format!("+{{{}}} ", escape::text(&trace.label).replace('{', "(").replace('}', ")"))
    };
    [flags.into(), format!("{alias}{SCOPE}.{}{range}", trace.name)]
}
