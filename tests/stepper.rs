//! The page, used in a browser as a lecturer would, against what `run` prints.

mod browser;
mod common;

use browser::{Browser, TEXTS};
use common::{Folder, root};

/// A kind, its words, and its flags.
const CASES: [(&str, &str, &str); 25] = [
    ("encoder", "1011 0110", "-g 1+X+X^3"),
    ("encoder", "1100", "-g p^3+p+1 --order high-first --shifts 9"),
    ("h-encoder", "1011", "-g 1+X+X^3"),
    ("syndrome", "1001011", "-g 1+X+X^3"),
    ("syndrome-right", "0010110", "-g 1+X+X^3 --shifts 5"),
    ("meggitt", "1001011 1011011", "-g 1+X+X^3"),
    ("meggitt", "000000000000100", "--code bch-15-7"),
    ("meggitt-right", "000110", "-g 1+X+X^3"),
    ("hamming", "1001011", "-g 1+X+X^3"),
    ("multiplier", "12", "-g 1+X^2 --field 3 --order high-first"),
    ("divider", "1011011", "-g 1+X+X^3"),
    ("detector", "1001011", "-g 1+X+X^3"),
    ("error-trapping", "1001011", "-g 1+X+X^3"),
    ("lfsr", "100", "-g 1+X+X^3"),
    ("lfsr", "012", "-g 1+2X+X^3 --field 3 --galois --shifts 8"),
    ("crc", "1011001110111111", "--code CRC-32/ISO-HDLC"),
    ("block-encoder", "1011", "--code hamming-7-4"),
    ("block-decoder", "1010011", "--code hamming-7-4"),
    ("conv-encoder", "10011", "--taps 111,101"),
    ("conv-encoder", "101 110", "--taps 53,75 --no-tail"),
    ("encoder", "1,2,3,4,5,6,7,8,9,10,15", "--code rs-15-11"),
    ("meggitt", "0000000", "--code rs-7-5"),
    ("meggitt", "00000", "-g 3+3X+X^2 --field 7"),
    ("meggitt", "100000000000000000000000000000000000000001", "-g 1+X+X^6"),
    ("encoder.ron", "1011", ""),
];

const LIT_ROW: &str = "tr.lit td";
const DIGITS: &str = ".word button";

struct Class {
    folder: Folder,
    browser: Browser,
    pages: usize,
    is_phone: bool,
}

impl Class {
    fn new(browser: Browser) -> Self {
        let folder = Folder::new();
        folder.write("encoder.ron", std::fs::read(root().join("circuits/encoder.ron")).unwrap());
        Self { folder, browser, pages: 0, is_phone: false }
    }

    fn open(&mut self, what: &str) -> &mut Browser {
        self.pages += 1;
        let page = format!("{}.html", self.pages);
        self.folder.shiftsim(&format!("draw {what} -o {page}")).ended(0);
        self.browser.open(&self.folder.path(&page));
        &mut self.browser
    }

    /// The rows of `run --explain`, with one space between their cells.
    fn printed_rows(&self, what: &str) -> Vec<String> {
        let printed = self.folder.shiftsim(&format!("run {what} --explain")).ended(0).stdout;
        let rows = printed.lines().filter(|line| line.starts_with(|c: char| ('1'..='9').contains(&c)));
        rows.map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
    }

    /// The words as the page now has them.
    fn words(&mut self, count: usize, separator: &str) -> String {
        let word = |t| self.browser.texts(&format!(".trip:nth-child({t}) {DIGITS}")).join(separator);
        (1..=count).map(word).collect::<Vec<_>>().join(" ")
    }

    /// Steps from the start to the end.
    fn assert_shows(&mut self, what: &str, separator: &str) {
        self.browser.press("Home");
        let shown = self.browser.evaluate(&format!(
            "{{ const rows = [], step = document.querySelector('#step'), texts = {TEXTS};
                while (!step.disabled) {{ step.click(); rows.push([...texts('{LIT_ROW}'), ...texts('#meaning')].join(' ')); }}
                rows }}"
        ));
        assert_eq!(shown, serde_json::json!(self.printed_rows(what)), "{what}");
        let printed = self.folder.shiftsim(&format!("run {what} --format json")).json();
        for (frame, t) in printed["frames"].as_array().unwrap().iter().zip(1..) {
            let answer = self.browser.texts(&format!(".trip:nth-child({t}) .answer .digit")).join(separator);
            assert_eq!(answer, frame["output"], "{what}");
        }
        let (summary, result) =
            (self.folder.shiftsim(&format!("run {what} --summary")).stdout, self.browser.text("#result"));
        let plain =
            |text: &str| text.to_lowercase().split([' ', ';', ',', ':', '\n']).map(String::from).collect::<Vec<_>>();
        // Where the page knows no more of a changed word, it says what came out, which is checked above.
        let is_told = result.contains(" gives ") || plain(&result).iter().all(|word| plain(&summary).contains(word));
        assert!(!result.is_empty() && is_told, "{result} is not in {summary}");
    }

    /// The texts that a still picture shows, but for its caption, are those of the page's figure.
    fn assert_pictures_agree(&mut self, figure: &str, what: &str) {
        self.folder.shiftsim(&format!("draw {what} -o still.svg")).ended(0);
        let look = "root => [...root.querySelectorAll('g')].map(g => {
            const style = getComputedStyle(g), shape = g.lastElementChild;
            return style.visibility == 'hidden' ? '' : shape.textContent + (style.color == 'rgb(11, 92, 196)' ? ' lit' : ' plain');
        })";
        let still = serde_json::to_string(&self.folder.read("still.svg")).unwrap();
        let both = self.browser.evaluate(&format!(
            "{{ const look = {look}, still = document.createElement('div'); still.innerHTML = {still};
                document.body.append(still);
                const live = look(document.querySelector('{figure}')), both = [live, look(still).slice(0, live.length)];
                still.remove(); both }}"
        ));
        assert!(both[0].as_array().unwrap().len() > 10);
        assert_eq!(both[0], both[1], "{what}");
    }
}

/// One browser does them all, since it is slow to start.
fn use_the_page(browser: Browser, cases: usize) {
    let mut class = Class::new(browser);
    for (width, height) in [(1280, 720), (360, 700)] {
        class.browser.resize(width, height);
        class.is_phone = width < 600;
        a_decoder_mends_the_digit_that_is_clicked(&mut class);
        the_viterbi_table_has_the_metrics_and_survivors_of_run(&mut class);
        practice_hides_a_row_until_it_is_typed(&mut class);
        practice_starts_unanswered_and_keeps_what_is_typed(&mut class);
        a_counterexample_marks_its_first_wrong_digit_until_the_word_is_changed(&mut class);
        a_long_verdict_leaves_the_wrong_digit_in_sight(&mut class);
        a_remote_steps_after_a_speed_is_chosen(&mut class);
        an_active_low_reset_starts_released(&mut class);
        a_result_is_told_truly_after_a_flip(&mut class);
        a_block_opens_to_its_gates(&mut class);
    }
    it_plays_and_fits_a_phone_and_a_projector(&mut class);
    class.browser.resize(1280, 720);
    the_diagrams_follow_a_changed_word(&mut class);
    switches_drive_a_circuit_that_has_no_word(&mut class);
    names_that_hold_markup_stay_text(&mut class);
    stepping_and_flipping_digits_give_the_rows_of_run(&mut class, &CASES[..cases]);
}

#[test]
#[ignore = "needs Chromium and Yosys"]
fn the_page_works_in_chromium() {
    use_the_page(browser::chromium(), CASES.len());
}

#[test]
#[ignore = "needs Firefox and Yosys"]
fn the_page_works_in_firefox() {
    use_the_page(browser::firefox(), 6);
}

fn stepping_and_flipping_digits_give_the_rows_of_run(class: &mut Class, cases: &[(&str, &str, &str)]) {
    for &(kind, words, flags) in cases {
        let (count, separator) = (words.split(' ').count(), if words.contains(',') { "," } else { "" });
        let digits = class.open(&format!("{kind} {words} {flags}")).texts(DIGITS).len();
        assert_eq!(class.words(count, separator), words);
        // As given, it differs from a changed word only in its result, so the short words are enough.
        if digits < 7 {
            class.assert_shows(&format!("{kind} {words} {flags}"), separator);
        }
        class.browser.click(DIGITS, 0);
        class.browser.click(DIGITS, digits - 1);
        let changed = class.words(count, separator);
        assert_ne!(changed, words);
        class.assert_shows(&format!("{kind} {changed} {flags}"), separator);
        class.browser.click("#restore", 0);
        assert_eq!(class.words(count, separator), words);
    }
}

fn a_decoder_mends_the_digit_that_is_clicked(class: &mut Class) {
    let page = class.open("meggitt 1001011 -g 1+X+X^3");
    page.click(DIGITS, 2);
    page.press("End");
    assert_eq!(page.text(".answer .digit"), "1001011");
    assert_eq!(page.text("#result"), "Syndrome 001: corrected X^2");
    assert_eq!(page.texts(".answer .changed"), ["0"]);
    for shift in [13, 12, 11] {
        class.browser.press("ArrowLeft");
        class.assert_pictures_agree(".schematic", &format!("meggitt 1011011 -g 1+X+X^3 --shift {shift}"));
    }
}

fn the_diagrams_follow_a_changed_word(class: &mut Class) {
    for (kind, word, flags, shifts) in [
        ("viterbi", "11011110010111", "--taps 111,101 --diagram trellis", 12),
        ("viterbi", "110111100101", "--taps 23,35 --no-tail --diagram trellis", 12),
        ("viterbi", "110111", "--taps 111,101 --no-tail --diagram tree", 6),
        ("conv-encoder", "10011", "--taps 15,17 --diagram trellis", 8),
        ("conv-encoder", "101", "--taps 111,101 --diagram tree", 5),
    ] {
        class.open(&format!("{kind} {word} {flags}")).click(DIGITS, 1);
        let changed = class.words(1, "");
        class.browser.press("End");
        class.assert_pictures_agree(".diagram", &format!("{kind} {changed} {flags} --shift {shifts}"));
    }
}

fn the_viterbi_table_has_the_metrics_and_survivors_of_run(class: &mut Class) {
    class.open("viterbi 1001011001 --taps 111,101 --no-tail").click(DIGITS, 1);
    let printed = class.folder.shiftsim("run viterbi 1101011001 --taps 111,101 --no-tail --format json").json();
    for (row, step) in printed["frames"][0]["rows"].as_array().unwrap().iter().zip(1..=5) {
        class.browser.click("#step", 0);
        let cells = ["a", "b", "c", "d"].into_iter().take(1 << step).flat_map(|state| {
            let [metric, path] =
                ["metric", "survivor"].map(|name| row["registers"][format!("{name}_{state}")].as_str().unwrap());
            [u32::from_str_radix(metric, 2).unwrap().to_string(), path[5 - step..].into()]
        });
        assert_eq!(class.browser.texts("tr.lit .register:not(:empty)"), cells.collect::<Vec<_>>());
    }
    assert!(class.browser.text("#meaning").replace('\u{a0}', " ").starts_with("a: min(1+1, 3+1) = 2;"));
}

fn switches_drive_a_circuit_that_has_no_word(class: &mut Class) {
    class.folder.write("stimulus.csv", "m,gate\n1,0\n1,1\n0,1\n0,1\n");
    let printed = class.printed_rows("encoder.ron --stimulus stimulus.csv");
    let page = class.open("encoder.ron");
    assert_eq!(page.texts(".switch .name"), ["m", "gate"]);
    for (row, switch) in printed.iter().zip([Some(0), Some(1), Some(0), None]) {
        switch.into_iter().for_each(|switch| page.click(".switch button", switch));
        page.click("#step", 0);
        assert_eq!(format!("{} {}", page.texts(LIT_ROW).join(" "), page.text("#meaning")), *row);
    }
    page.click("#reset", 0);
    assert_eq!(page.texts("tbody .shift"), ["0", "1"]);
    page.click("#by-hand", 0);
    assert_eq!(page.text(DIGITS), "0000");
}

fn practice_hides_a_row_until_it_is_typed(class: &mut Class) {
    let page = class.open("encoder 1011 -g 1+X+X^3");
    page.press("p");
    assert_eq!(page.texts("tbody .register"), ["000", ""]);
    for (register, output, place) in [("111", "1", "Start"), ("1 1 0", "", "Shift 1, message phase")] {
        page.type_in(register);
        page.press("Enter");
        if !output.is_empty() {
            assert!(page.text("#feedback").contains("Not yet"));
            page.click("td input", 1);
            page.type_in(output);
            page.press("Enter");
        }
        assert_eq!(page.text("#place"), place);
    }
    page.click("#step", 0);
    page.press("End");
    assert_eq!(page.texts("tbody .register"), ["000", "110", ""]);
    page.click("#reveal", 0);
    assert_eq!(page.texts("tbody .register"), ["000", "110", "101", ""]);
}

fn it_plays_and_fits_a_phone_and_a_projector(class: &mut Class) {
    for (width, height) in [(360, 700), (1024, 768)] {
        class.browser.resize(width, height);
        for what in
            ["crc --code CRC-32/ISO-HDLC --text ab", "viterbi 1101011001 --taps 111,101", "encoder 1011 -g 1+X+X^3"]
        {
            let page = class.open(what);
            assert!(page.evaluate("document.documentElement.scrollWidth").as_u64().unwrap() <= width.into(), "{what}");
            page.click("#step", 0);
            page.click("#step", 0);
            page.click("#back", 0);
            assert_eq!(page.text("tr.lit .shift"), "1", "{what} at {width}");
        }
    }
    let page = &mut class.browser;
    page.evaluate("document.querySelector('#speed').selectedIndex = 2");
    page.press(" ");
    page.evaluate("new Promise(done => setInterval(() => document.querySelector('#step').disabled && done(), 20))");
    assert_eq!([page.text("#play"), page.text("#result")], ["Play", "Message 1011 gives codeword 1001011"]);
}

fn a_counterexample_marks_its_first_wrong_digit_until_the_word_is_changed(class: &mut Class) {
    let mirrored = class.folder.shiftsim("new encoder -g 1+X^2+X^3").ended(0).stdout;
    class.folder.write("mirrored.ron", mirrored);
    let checked = class.folder.shiftsim("check mirrored.ron --as encoder -g 1+X+X^3 --html why.html --format json");
    let example = &checked.ended(1).json()["counterexample"];
    let [word, expected, got] = ["words", "expected", "got"].map(|field| example[field][0].as_str().unwrap());
    let page = &mut class.browser;
    page.open(&class.folder.path("why.html"));
    page.click("#wrong", 0);
    let first = got.chars().rev().zip(expected.chars().rev()).position(|(a, b)| a != b).unwrap();
    assert_eq!(page.text("tr.lit .shift"), (first + 1).to_string());
    assert_eq!([page.text("tr.lit .wrong"), page.text(".answer .wrong")], [&got[6 - first..][..1]; 2]);
    page.press("End");
    assert_eq!([DIGITS, ".expected .digit", ".answer .digit"].map(|row| page.text(row)), [word, expected, got]);
    page.click(DIGITS, 0);
    assert_eq!(page.texts(".expected .digit, .wrong, #wrong:enabled"), [""; 0]);
}

fn practice_starts_unanswered_and_keeps_what_is_typed(class: &mut Class) {
    let page = class.open("encoder 1011 -g 1+X+X^3");
    page.press("End");
    page.click("#practice", 0);
    assert_eq!(page.texts("tbody .register, #result"), ["", "000", ""]);

    let page = class.open("encoder 1011 -g 1+X+X^3 --practice");
    assert_eq!(page.texts("tbody .register"), ["000", ""]);
    let colour = "getComputedStyle(document.querySelector('#feedback')).color";
    let mut colours = Vec::new();
    for (cell, text) in [(1, "1"), (0, "111"), (0, "110")] {
        page.click("td input", cell);
        page.evaluate("document.activeElement.select()");
        page.type_in(text);
        // A phone's number pad has no Enter.
        page.click("#check", 0);
        colours.push((page.text("#feedback"), page.evaluate(colour)));
    }
    assert!(colours[1].0.contains("Not yet") && colours[2].0.contains("Right") && colours[1].1 != colours[2].1);
    page.type_in("10");
    let typed = "document.querySelector('td input').value";
    page.click("tbody .shift", 0);
    assert_eq!((page.text("#place"), page.evaluate(typed)), ("Start".into(), "10".into()));
    page.reload();
    assert_eq!(page.texts("tbody .register"), ["000", "110", ""]);
    assert_eq!(page.evaluate(typed), "10");
    page.click("#practice", 0);
    page.reload();
    assert_eq!(page.texts("tbody .register").len(), 8);
}

const WRONG_TAP: &str = "module lab(input clk, input rst_n, input gate, input m, output v);
  reg [2:0] b;
  wire fb = gate & (m ^ b[2]);
  always @(posedge clk)
    if (!rst_n) b <= 0;
    else b <= {b[1], b[0]^fb^1, fb};
  assign v = gate ? m : b[2];
endmodule
";

fn a_long_verdict_leaves_the_wrong_digit_in_sight(class: &mut Class) {
    class.folder.write("lab.v", WRONG_TAP);
    class.folder.shiftsim("check lab.v --as encoder -g 1+X+X^3 --html lab.html").ended(1);
    let note = "<p>Note: one of many, which together would fill the window.</p>".repeat(14);
    let source = "<p>lab.v:7:5: else b &lt;= {b[1], b[0]^fb^1, 2^1};</p><p>`X^1` or b[0]^1, and not X^3</p>";
    class
        .folder
        .write("long.html", class.folder.read("lab.html").replace("</header>", &format!("{source}{note}</header>")));
    let page = &mut class.browser;
    page.open(&class.folder.path("long.html"));
    assert_eq!(page.texts("header p:not(.order):nth-last-child(-n+16) sup"), ["3"]);
    let mut numbers = page.texts("tbody .shift");
    numbers.truncate(3);
    assert!(numbers[0] != numbers[1] && numbers[1] != numbers[2], "{numbers:?}");
    assert!(page.text("#fault").contains("first wrong digit is in shift"));
    if !class.is_phone {
        assert!(page.is_in_sight("#fault") && page.is_in_sight("th.judged"));
        page.click("#wrong", 0);
        assert!(page.is_in_sight("#fault") && page.is_in_sight("td.wrong"));
    }
}

fn a_remote_steps_after_a_speed_is_chosen(class: &mut Class) {
    let page = class.open("encoder 1011 -g 1+X+X^3");
    for (key, shift) in [("PageDown", "1"), ("ArrowRight", "2"), ("PageUp", "1"), ("ArrowLeft", "0")] {
        page.evaluate("document.querySelector('#speed').focus()");
        page.press(key);
        assert_eq!(page.text("tr.lit .shift"), shift, "{key}");
        assert_eq!(page.evaluate("document.querySelector('#speed').selectedIndex"), 1, "{key}");
    }
}

fn an_active_low_reset_starts_released(class: &mut Class) {
    class.folder.write("lab.v", WRONG_TAP.replace("^1", "").replace("rst_n", "go"));
    let page = class.open("lab.v");
    assert_eq!(page.texts(".switch .name"), ["go", "gate", "m"]);
    assert_eq!(page.text(".switch button"), "100");
    page.click(".switch button", 1);
    page.click(".switch button", 2);
    page.click("#step", 0);
    assert_eq!(page.text("tr.lit .register"), "110");
}

fn a_result_is_told_truly_after_a_flip(class: &mut Class) {
    let page = class.open("encoder 1011 -g 1+X+X^3");
    page.press("End");
    page.click(DIGITS, 0);
    assert_eq!(page.text("#result"), "Message 0011 gives codeword 0100011");
    // The (7,3) code has distance 4, so two errors are seen and not corrected.
    let page = class.open("meggitt 1100000 -g 1+X^2+X^3+X^4");
    assert_eq!(page.text(".answer .name"), "Output");
    page.click(DIGITS, 0);
    assert_eq!(page.text(".answer .name"), "Codeword");
}

fn a_block_opens_to_its_gates(class: &mut Class) {
    let page = class.open("block-encoder 1011 --code hamming-7-4 --shift 3");
    let sums =
        "[...document.querySelectorAll('.schematic g[data-role=part][data-net^=sum] > :is(circle, path)')].length";
    assert_eq!(page.evaluate(sums), 0);
    page.click(".schematic g.opens[data-net^=sum]", 0);
    assert!(page.evaluate(sums).as_u64().unwrap() >= 3);
    let values = page.text(".schematic [data-role=value] text");
    page.press("ArrowRight");
    assert_ne!(page.text(".schematic [data-role=value] text"), values);
    page.click("#close", 0);
    assert_eq!(page.evaluate(sums), 0);
    class.assert_pictures_agree(".schematic", "block-encoder 1011 --code hamming-7-4 --shift 4");
}

fn names_that_hold_markup_stay_text(class: &mut Class) {
    let names = ["</script><img src=x>", "<!--<script>", "</title>&amp;{data}", "__proto__"];
    let [input, stage, title, phase] = names;
    class.folder.write("odd.ron", format!(
        "Circuit(format: 1, name: {title:?}, inputs: [{input:?}], outputs: [{stage:?}], nets: {{{stage:?}: Dff(d: {input:?})}},
            schedule: [Phase(name: {phase:?}, shifts: 2, reads: [{input:?}], writes: [{stage:?}])])"
    ));
    let page = class.open("odd.ron 10 --diagram states");
    page.press("End");
    assert_eq!(
        page.texts("h1, #place, th"),
        [title, "Shift 2, __proto__ phase", "Shift", input, &format!("{stage} after"), stage]
    );
    page.click("#by-hand", 0);
    assert_eq!(page.text(".switch .name"), input);
    assert_eq!(
        page.evaluate("[document.title, document.images.length, document.scripts.length]"),
        serde_json::json!([title, 0, 2])
    );
}

#[test]
fn a_page_that_is_too_long_is_refused_and_leaves_the_old_one() {
    let folder = Folder::new();
    folder.write("page.html", "old");
    folder.shiftsim("draw lfsr -g 1+X+X^3 --shifts 1000000 -o page.html").refused(&["page length", "20,000"]);
    folder.shiftsim("draw encoder 1011 -g 1+X+X^3 --shift 8 -o page.html").refused(&["no shift 8", "0 to 7"]);
    assert_eq!(folder.read("page.html"), "old");
}

#[test]
fn a_circuit_too_large_to_draw_still_has_a_page() {
    let nets: String = (1..=20_000).map(|i| format!("\"n{i}\": Nand(\"n{}\", \"n{}\"),", i - 1, i / 2)).collect();
    let folder = Folder::new();
    folder.write("large.ron", format!("Circuit(format: 1, inputs: [\"n0\"], outputs: [\"n20000\"], nets: {{{nets}}})"));
    assert!(folder.shiftsim("draw large.ron 101 --full -o page.html").ended(0).stderr.contains("has no schematic"));
    assert!(folder.read("page.html").contains("too large to draw"));
}
