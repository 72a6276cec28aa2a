// The buttons and keys, and the state that they change.

const KEPT = keptProgress();
let run = KEPT.run;
/** The lit row. */
let at = 0;
/** In practice, the last row that has been earned; otherwise every row is known. */
let known = KEPT.known;
/** What stands in the cells of the row after that. */
let typed = KEPT.typed;
/** @type {[HTMLInputElement, string][]} */
let blanks = [];
/** @type {number | undefined} */
let timer;

const isPractice = () => known !== Infinity;
const lastShift = () => (run.byHand ? data.mostShifts - 1 : run.length);

/**
 * @param {string} id
 * @returns {HTMLButtonElement}
 */
function button(id) {
    return /** @type {HTMLButtonElement} */ (byId(id));
}

/** @param {string} text */
function setFeedback(text) {
    byId("feedback").textContent = text;
    byId("feedback").className = text.startsWith("✗") ? "amiss" : text.startsWith("✓") ? "right" : "";
}

/**
 * Makes a row the last that is shown, with nothing typed in the next.
 * @param {number} shift
 */
function earn(shift) {
    known = shift;
    typed = [];
}

/** Draws everything again. A digit that has the keyboard's focus keeps it. */
function show() {
    const digits = () => [...byId("words").querySelectorAll("button")];
    const focused = digits().findIndex((digit) => digit === document.activeElement);
    const strips = run.byHand ? switchStrips(run, at + 1, setSwitches) : wordStrips(run, at, flip);
    byId("words").replaceChildren(...strips);
    digits()[focused]?.focus();

    const cue = run.scheduled(at);
    const wrong = firstWrong(run);
    const place = `Shift ${run.number(at)}${cue?.phase ? `, ${cue.phase} phase` : ""}`;
    const finished = run.byHand
        ? -1
        : data.trips.findLastIndex((trip, t) => trip.ends <= at && (at === trip.ends || t === cue?.trip));
    const got = wrong && run.symbol(wrong.shift, wrong.wires);
    byId("place").textContent = at === 0 ? "Start" : place;
    byId("meaning").replaceChildren(...raised(moveOrSums(run, at) || meaning(run, at)));
    byId("result").replaceChildren(...raised(finished < 0 ? "" : result(run, finished)));
    byId("fault").textContent =
        wrong && wrong.shift <= known
            ? `✗ The first wrong digit is in shift ${run.number(wrong.shift)}: ${got} comes out, and ${wrong.expected} is expected.`
            : "";
    setFeedback(known < lastShift() ? "Type the next row into the table, then press Check." : "");

    button("back").disabled = at === 0;
    button("step").disabled = at >= lastShift();
    button("check").disabled = button("reveal").disabled = known >= lastShift();
    button("step").textContent = at === known ? "Check" : "Step";
    button("play").disabled = button("enlarge").disabled = isPractice();
    button("play").textContent = timer === undefined ? "Play" : "Pause";
    byId("asking").hidden = !isPractice();
    button("restore").hidden = !run.isChanged;
    button("wrong").hidden = data.trips.every((trip) => !trip.expected.length);
    button("wrong").disabled = !wrong || isPractice();
    button("by-hand").hidden = !data.shifts.length;
    button("by-hand").setAttribute("aria-pressed", `${run.byHand}`);
    button("practice").setAttribute("aria-pressed", `${isPractice()}`);
    document.body.classList.toggle("by-hand", run.byHand);

    // By hand the wires follow the switches at once, unless that would give the answer away.
    showSchematic(run, at, run.byHand && !isPractice() ? at + 1 : at);
    showDiagram(run, at);
    blanks = showTable(run, at, known, jump);
    blanks.forEach(([box], i) => (box.value = typed[i] ?? ""));
    keepProgress({ run, known, typed });
    // For a page that frames this one.
    dispatchEvent(new CustomEvent("shift", { detail: at }));
    showWaveform(run, at, known, jump);
    keepInSight(byId("table"), /** @type {Element} */ (byId("table").querySelector(".lit")));
    byId("table")
        .querySelectorAll(".lit .wrong")
        .forEach((cell) => keepInSight(byId("table"), cell));
    const entering = byId("words").querySelector(".now");
    if (entering && focused < 0) keepInSight(byId("words"), entering);
}

/** @param {number} shift */
function go(shift) {
    at = Math.max(0, Math.min(shift, lastShift(), known, run.length));
    // By hand there is always one shift more, which shows what the switches will do.
    if (run.byHand && at === run.length) run.apply(at + 1, run.inputs(at));
    show();
}

/** @param {number} shift */
function jump(shift) {
    pause();
    go(shift);
}

function reveal() {
    earn(Math.min(known + 1, lastShift()));
    go(known);
    blanks[0]?.[0].focus();
}

function step() {
    if (at < known) jump(at + 1);
    else check();
}

function check() {
    const amiss = markBlanks(blanks);
    if (!amiss) reveal();
    setFeedback(amiss || (blanks.length ? "✓ Right. Now the next row." : "✓ Right, and that was the last row."));
}

function reset() {
    if (run.byHand) run = new Run(run.words, true);
    if (isPractice()) earn(0);
    jump(0);
}

function pause() {
    clearTimeout(timer);
    timer = undefined;
}

function play() {
    if (isPractice()) return;
    if (timer !== undefined) return jump(at);
    /** @param {number} shift */
    const advance = (shift) => {
        const delay = Number(/** @type {HTMLSelectElement} */ (byId("speed")).value);
        timer = shift < lastShift() ? setTimeout(() => advance(at + 1), delay) : undefined;
        go(shift);
    };
    advance(at < lastShift() ? at + 1 : 0);
}

/**
 * Clocks the netlist again, on other words.
 * @param {number[][]} words
 */
function rerun(words) {
    run = new Run(words, run.byHand);
    if (isPractice()) earn(at);
    go(at);
}

/**
 * @param {number} trip
 * @param {number} digit
 * @param {number} by
 */
function flip(trip, digit, by) {
    const words = run.words.map((word) => [...word]);
    words[trip][digit] = (words[trip][digit] + by + data.field.order) % data.field.order;
    rerun(words);
}

/** @param {Uint8Array} inputs */
function setSwitches(inputs) {
    run.apply(at + 1, inputs);
    if (isPractice()) earn(at);
    show();
}

function enlarge() {
    // It would hide the row that is to be typed.
    const isEnlarged = !isPractice() && !document.body.classList.contains("enlarged");
    document.body.classList.toggle("enlarged", isEnlarged);
    button("enlarge").setAttribute("aria-pressed", `${isEnlarged}`);
    fitPictures();
    show();
}

function togglePractice() {
    earn(isPractice() ? Infinity : 0);
    jump(at);
    if (isPractice()) enlarge();
    blanks[0]?.[0].focus();
}

/** @type {Record<string, () => void>} */
const ACTIONS = {
    reset,
    back: () => jump(at - 1),
    step,
    play,
    check,
    reveal,
    close: closeBlock,
    practice: togglePractice,
    enlarge,
    restore: () => rerun(data.trips.map((trip) => trip.word)),
    wrong: () => jump(firstWrong(run)?.shift ?? at),
    "by-hand": () => {
        run = new Run(run.words, !run.byHand);
        reset();
    },
};

/**
 * A presenter's remote sends Page Up and Page Down.
 * @type {Record<string, () => void>}
 */
const KEYS = {
    ArrowRight: step,
    PageDown: step,
    ArrowLeft: ACTIONS.back,
    PageUp: ACTIONS.back,
    " ": play,
    Home: reset,
    r: reset,
    End: () => jump(run.length - Number(run.byHand)),
    p: togglePractice,
    e: enlarge,
    Escape: closeBlock,
};

Object.entries(ACTIONS).forEach(([id, action]) => byId(id).addEventListener("click", action));

// A clicked button lets go of the focus, so that the space bar plays and does not press it again.
document.addEventListener(
    "click",
    ({ target, detail }) => detail > 0 && target instanceof HTMLButtonElement && target.blur(),
    true,
);

document.addEventListener("keydown", (event) => {
    const { key, target } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (key === " " && (target instanceof HTMLButtonElement || target instanceof HTMLSelectElement)) return;
    const action =
        target instanceof HTMLInputElement ? key === "Enter" && check : KEYS[key.length > 1 ? key : key.toLowerCase()];
    if (!action) return;
    event.preventDefault();
    if (target instanceof HTMLSelectElement) target.blur();
    action();
});

// The list lets go of the focus too, or the keys of a presenter's remote would go on changing the speed.
byId("speed").addEventListener("change", () => byId("speed").blur());

byId("table").addEventListener("input", () => {
    typed = blanks.map(([box]) => box.value);
    keepProgress({ run, known, typed });
});

// A phone's keyboard resizes the window too, and must not wipe the row that is being typed.
addEventListener("resize", () => {
    fitPictures();
    showWaveform(run, at, known, jump);
});

document
    .querySelectorAll("header h1, header p")
    .forEach((line) => line.replaceChildren(...raised(line.textContent ?? "")));

layOut();
offerBlocks();
go(isPractice() ? known : data.opensAt);
fitPictures();
show();
const ring = document.querySelector("[data-role=mark]");
if (ring) keepInSight(byId("pictures"), ring);
