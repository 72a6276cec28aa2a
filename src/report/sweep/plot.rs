//! A sweep as SVG: error rates on logarithmic axes, or a bar of shares for each weight or length.

use super::Results;
use crate::report::escape;
use crate::sweep::{Errors, interval, uncoded};

const WIDTH: f64 = 760.0;
const HEIGHT: f64 = 560.0;
/// The edges of the plotted area.
const LEFT: f64 = 80.0;
const RIGHT: f64 = WIDTH - 30.0;
const TOP: f64 = 114.0;
const BOTTOM: f64 = HEIGHT - 56.0;

/// Okabe and Ito's colours, which colour-blind readers tell apart.
const BLUE: &str = "#0072b2";
const ORANGE: &str = "#e69f00";
const RED: &str = "#d55e00";
const GREY: &str = "#666";

const CURVE_POINTS: usize = 80;
/// A curve that falls further than this below what was measured runs off the plot.
const DECADES_BELOW: f64 = 4.0;
const MOST_LABELS: usize = 24;
const LONGEST_TITLE: usize = 88;

/// Whole decades or whole decibels, laid between two coordinates.
struct LogAxis {
    units: [i32; 2],
    is_decibels: bool,
    ends: [f64; 2],
}

impl LogAxis {
    fn spanning(values: impl Iterator<Item = f64>, ends: [f64; 2]) -> Self {
        let logs = values.filter(|&value| value > 0.0).map(f64::log10);
        let (low, high) = logs.fold((0.0, f64::MIN), |(low, high), log| (log.min(low), log.max(high)));
        let high = (high - 1e-9).ceil() as i32;
        Self { units: [((low + 1e-9).floor() as i32).min(high - 1), high], is_decibels: false, ends }
    }

    fn in_decibels([low, high]: [f64; 2], ends: [f64; 2]) -> Self {
        Self { units: [(low + 1e-9).floor() as i32, (high - 1e-9).ceil() as i32], is_decibels: true, ends }
    }

    fn at(&self, value: f64) -> f64 {
        let [low, high] = self.units.map(f64::from);
        let units = value.log10() * if self.is_decibels { 10.0 } else { 1.0 };
        self.ends[0] + (self.ends[1] - self.ends[0]) * (units - low) / (high - low)
    }

    /// Where each grid line is, with its exponent if it is labelled.
    fn ticks(&self) -> Vec<(f64, Option<i32>)> {
        let [low, high] = self.units;
        if self.is_decibels {
            return (low..=high)
                .map(|decibels| (self.at(10_f64.powf(f64::from(decibels) / 10.0)), Some(decibels)))
                .collect();
        }
        let (step, minor) = ((high - low) as usize / 12 + 1, if high - low <= 8 { 2..10 } else { 0..0 });
        let major = (low..=high).rev().step_by(step).map(|decade| (self.at(10_f64.powi(decade)), Some(decade)));
        let between = (low..high).flat_map(|decade| minor.clone().map(move |i| f64::from(i) * 10_f64.powi(decade)));
        between.map(|value| (self.at(value), None)).chain(major).collect()
    }
}

struct Canvas {
    svg: String,
    /// Where the legend's next entry goes.
    legend: f64,
}

impl Canvas {
    /// `markup` is already escaped.
    fn text(&mut self, (x, y): (f64, f64), anchor: &str, markup: &str) {
        self.svg += &format!("<text x='{x:.1}' y='{y:.1}' text-anchor='{anchor}'>{markup}</text>\n");
    }

    fn line(&mut self, points: &[(f64, f64)], colour: &str, more: &str) {
        let points: Vec<String> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        self.svg += &format!("<polyline points='{}' fill='none' stroke='{colour}' {more}/>\n", points.join(" "));
    }

    fn block(&mut self, (x, y): (f64, f64), (width, height): (f64, f64), colour: &str) {
        self.svg += &format!("<rect x='{x:.2}' y='{y:.2}' width='{width:.2}' height='{height:.2}' fill='{colour}'/>\n");
    }

    fn dot(&mut self, (x, y): (f64, f64)) {
        self.svg += &format!("<circle cx='{x:.1}' cy='{y:.1}' r='3.5' fill='{BLUE}'/>\n");
    }

    fn square(&mut self, (x, y): (f64, f64)) {
        self.block((x - 3.0, y - 3.0), (6.0, 6.0), ORANGE);
    }

    /// Adds a label to the legend, and gives the place for its mark.
    fn key(&mut self, label: &str) -> (f64, f64) {
        let x = self.legend;
        self.text((x + 22.0, TOP - 14.0), "start", &escape::xml(label));
        self.legend += 40.0 + 7.0 * label.len() as f64;
        (x + 8.0, TOP - 18.0)
    }

    fn curve(&mut self, label: &str, points: &[(f64, f64)], colour: &str, style: &str) {
        self.line(points, colour, &format!("{style} clip-path='url(#area)'"));
        let (x, y) = self.key(label);
        self.line(&[(x - 8.0, y), (x + 9.0, y)], colour, style);
    }

    fn frame(&mut self, across: &str, up: &str) {
        self.line(&[(LEFT, TOP), (LEFT, BOTTOM), (RIGHT, BOTTOM)], "#000", "");
        self.text(((LEFT + RIGHT) / 2.0, BOTTOM + 44.0), "middle", across);
        let middle = (TOP + BOTTOM) / 2.0;
        self.svg += &format!("<text transform='translate(24 {middle}) rotate(-90)' text-anchor='middle'>{up}</text>\n");
    }
}

fn power_of_ten(exponent: i32) -> String {
    if exponent == 0 { "1".into() } else { format!("10<tspan dy='-6' font-size='10'>−{}</tspan>", -exponent) }
}

impl Results<'_> {
    pub fn plot(&self) -> String {
        let (title, width, height) = (escape::xml(&self.title), RIGHT - LEFT, BOTTOM - TOP);
        let svg = format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH}' height='{HEIGHT}' viewBox='0 0 {WIDTH} {HEIGHT}' \
             font-family='Helvetica, Arial, sans-serif' font-size='13' role='img'>\n<title>{title}</title>\n\
             <clipPath id='area'><rect x='{LEFT}' y='{TOP}' width='{width}' height='{height}'/></clipPath>\n"
        );
        let mut canvas = Canvas { svg, legend: LEFT };
        canvas.block((0.0, 0.0), (WIDTH, HEIGHT), "#fff");
        let theory = self.theory_name().map(|name| format!("Theory is {name}."));
        let marks =
            self.is_channel().then(|| "Bars are 95% intervals; an arrow is the limit where no word failed.".into());
        let lines = [self.title.clone(), self.method()].into_iter().chain(theory).chain(marks);
        for (i, line) in lines.enumerate() {
            let cut: String = line.chars().take(LONGEST_TITLE).collect();
            let text = escape::xml(&cut) + if cut.len() < line.len() { "…" } else { "" };
            let markup = if i == 0 { format!("<tspan font-weight='bold'>{text}</tspan>") } else { text };
            canvas.text((LEFT, 22.0 + 17.0 * i as f64), "start", &markup);
        }
        if self.is_channel() {
            self.rates(&mut canvas)
        } else {
            self.shares(&mut canvas)
        }
        canvas.svg + "</svg>\n"
    }

    fn shares(&self, canvas: &mut Canvas) {
        let colours: &[&str] = if self.is_detector() { &[BLUE, RED] } else { &[BLUE, "#f0e442", RED] };
        for percent in (0..=100).step_by(20) {
            let y = BOTTOM - (BOTTOM - TOP) * f64::from(percent) / 100.0;
            canvas.line(&[(LEFT, y), (RIGHT, y)], "#ccc", "");
            canvas.text((LEFT - 8.0, y + 4.0), "end", &format!("{percent}%"));
        }
        let pitch = (RIGHT - LEFT) / self.rows.len() as f64;
        for (i, &(trial, tally)) in self.rows.iter().enumerate() {
            let (x, mut y) = (LEFT + pitch * i as f64, BOTTOM);
            for ((_, words), colour) in self.outcomes(tally).into_iter().zip(colours).filter(|bar| bar.0.1 > 0) {
                // A few words among millions must still show.
                let height = ((BOTTOM - TOP) * words as f64 / trial.words as f64).max(1.5);
                y = (y - height).max(TOP);
                canvas.block((x + 0.12 * pitch, y), (0.76 * pitch, height), colour);
            }
            if let (Errors::Weight(size) | Errors::Burst(size), 0) =
                (trial.errors, i % self.rows.len().div_ceil(MOST_LABELS))
            {
                canvas.text((x + pitch / 2.0, BOTTOM + 20.0), "middle", &size.to_string());
            }
        }
        for ((name, _), colour) in self.outcomes(self.rows[0].1).into_iter().zip(colours) {
            let (x, y) = canvas.key(name);
            canvas.block((x - 6.0, y - 6.0), (12.0, 12.0), colour);
        }
        canvas.frame(self.variable().1, "Share of the patterns");
    }

    fn rates(&self, canvas: &mut Canvas) {
        // Decibels are a logarithm already, so Eb/N0 goes on the same kind of axis as p.
        let is_noise = self.is_noise();
        let decibels = |ratio: f64| 10.0 * ratio.log10();
        let channel = |x: f64| if is_noise { Errors::Noise(decibels(x)) } else { Errors::Channel(x) };
        let x_of =
            |errors: Errors| errors.level().map(|level| if is_noise { 10_f64.powf(level / 10.0) } else { level });
        let points: Vec<_> =
            self.rows.iter().filter_map(|&(trial, tally)| Some((x_of(trial.errors)?, tally))).collect();
        let highest = points[points.len() - 1].0;
        // One point alone would leave the curves no length.
        let lowest = points[0].0.min(highest / 2.0);
        let along = (0..=CURVE_POINTS).map(|i| lowest * (highest / lowest).powf(i as f64 / CURVE_POINTS as f64));
        let curve = |rate: &dyn Fn(f64) -> f64| along.clone().map(|p| (p, rate(p))).collect::<Vec<_>>();
        let theory = self.theory.as_ref().map(|theory| curve(&|x| theory.at(&self.sweep.code, channel(x))));
        let bare = |x: f64| {
            if is_noise { uncoded(decibels(x)) } else { -(self.sweep.code.size().1 as f64 * (-x).ln_1p()).exp_m1() }
        };
        let uncoded = (!self.is_detector()).then(|| curve(&bare));
        let bounds = |tally| interval(self.failures(tally), self.rows[0].0.words);
        let measured = points
            .iter()
            .flat_map(|&(_, tally)| [bounds(tally).0, bounds(tally).1, self.digit_error_rate(tally).unwrap_or(0.0)]);
        let floor = 10_f64.powf(-DECADES_BELOW) / self.rows[0].0.words as f64;
        let expected = theory.iter().chain(&uncoded).flatten().map(|point| point.1.max(floor));
        let across = if is_noise {
            LogAxis::in_decibels([lowest, highest].map(decibels), [LEFT, RIGHT])
        } else {
            LogAxis::spanning([lowest, highest].into_iter(), [LEFT, RIGHT])
        };
        let up = LogAxis::spanning(measured.chain(expected), [BOTTOM, TOP]);
        grid(canvas, &across, &up);
        let place = |(p, rate): (f64, f64)| (across.at(p), up.at(rate.max(floor * 1e-9)));
        let mark = canvas.key(self.rate_name());
        canvas.dot(mark);
        if !self.is_detector() {
            let mark = canvas.key("Digit error rate");
            canvas.square(mark);
        }
        let bare = if is_noise { "Digits with no code" } else { "Words with no code" };
        let curves = [("Theory", theory, "#000", ""), (bare, uncoded, GREY, "stroke-dasharray='5 3'")];
        for (label, points, colour, style) in curves {
            if let Some(points) = points {
                canvas.curve(label, &points.into_iter().map(place).collect::<Vec<_>>(), colour, style);
            }
        }
        for &(p, tally) in &points {
            let ((low, high), rate) = (bounds(tally), self.failure_rate(tally));
            let (x, top) = place((p, high));
            canvas.line(&[(x - 4.0, top), (x + 4.0, top)], BLUE, "");
            if rate == 0.0 {
                // No word failed, so all that is known is a limit.
                let tip = (top + 16.0).min(BOTTOM);
                canvas.line(&[(x, top), (x, tip), (x - 4.0, tip - 5.0), (x, tip), (x + 4.0, tip - 5.0)], BLUE, "");
                continue;
            }
            let bottom = up.at(low);
            canvas.line(&[(x, top), (x, bottom), (x - 4.0, bottom), (x + 4.0, bottom)], BLUE, "");
            self.digit_error_rate(tally).into_iter().for_each(|rate| canvas.square(place((p, rate))));
            canvas.dot(place((p, rate)));
        }
        canvas.frame(if is_noise { "Eb/N0 (dB)" } else { "p, the chance that a digit is wrong" }, "Error rate");
    }
}

fn grid(canvas: &mut Canvas, across: &LogAxis, up: &LogAxis) {
    let shade = |exponent: Option<i32>| if exponent.is_some() { "#ccc" } else { "#f0f0f0" };
    for (x, exponent) in across.ticks() {
        canvas.line(&[(x, TOP), (x, BOTTOM)], shade(exponent), "");
        let label =
            exponent.map(|exponent| if across.is_decibels { exponent.to_string() } else { power_of_ten(exponent) });
        label.into_iter().for_each(|label| canvas.text((x, BOTTOM + 22.0), "middle", &label));
    }
    for (y, exponent) in up.ticks() {
        canvas.line(&[(LEFT, y), (RIGHT, y)], shade(exponent), "");
        exponent.into_iter().for_each(|exponent| canvas.text((LEFT - 8.0, y + 4.0), "end", &power_of_ten(exponent)));
    }
}
