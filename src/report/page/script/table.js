// The shift table, and the row that a student fills in.

/** A longer table shows this many rows around the lit one. */
const ROWS_SHOWN = 300;

/**
 * @param {Run} run
 * @param {number} shift
 * @param {Column} column
 * @returns {string}
 */
function cellText(run, shift, column) {
    if (shift === 0 && column.part !== "register") return "";
    const read = (wires = column.wires) => run.digits(shift, { ...column, wires }, column.part === "register");
    switch (column.form) {
        case "digits":
            return written(read(), column.width);
        case "elided": {
            const kept = column.kept * column.width;
            const ends = [read(column.wires.slice(0, kept)), read(column.wires.slice(-kept))];
            return arranged(ends.map((end) => written(end, column.width))).join("…");
        }
        case "switch":
            return read()[0] ? column.on : column.off;
        default: {
            const steps = trellisSteps(run, shift);
            if (steps < column.since) return "";
            return column.form === "metric"
                ? `${run.symbol(shift, column.wires, true)}`
                : written(read().slice(0, steps * column.inputs), 1);
        }
    }
}

/**
 * How many steps of the trellis a Viterbi decoder has taken; -1 once it has been cleared, and all of them by hand.
 * @param {Run} run
 * @param {number} shift
 * @returns {number}
 */
function trellisSteps(run, shift) {
    const cue = run.scheduled(shift);
    if (!cue) return run.byHand ? Infinity : 0;
    const { entries, ends } = data.trips[cue.trip];
    return shift >= ends ? -1 : cue.number - Math.max(0, shift - entries[entries.length - 1]);
}

/**
 * Commas and spaces count only where symbols need them.
 * @param {string} typed
 * @param {string} right
 * @returns {boolean}
 */
function isRight(typed, right) {
    const pieces = typed
        .normalize("NFKC")
        .split(/[\s,;]+/)
        .filter((piece) => piece);
    return pieces.join(right.includes(",") ? "," : "") === right;
}

/**
 * A box for one cell of the hidden row. Enter or Check marks them all.
 * @param {Column} column
 * @param {string} right
 * @returns {HTMLInputElement}
 */
function blankCell(column, right) {
    const box = element("input", "");
    Object.assign(box, { autocomplete: "off", spellcheck: false, enterKeyHint: "done" });
    box.inputMode = right.includes(",") ? "text" : "numeric";
    box.style.width = `${right.length + 2}ch`;
    box.setAttribute("aria-label", `${column.name} in the next row`);
    return box;
}

/**
 * Draws the table.
 * @param {Run} run
 * @param {number} at
 * @param {number} known The last row that may be shown. The next is to be typed.
 * @param {(shift: number) => void} go
 * @returns {[HTMLInputElement, string][]} The boxes to type in, each with what belongs there.
 */
function showTable(run, at, known, go) {
    const hasPhases = !run.byHand && data.shifts.some((shift) => shift.phase !== data.shifts[0].phase);
    const wrong = firstWrong(run);
    // The output that is wrong stays in sight, however wide the table.
    const judged = data.columns.findLast(({ form, wires }) => form !== "switch" && wrong && wires.includes(wrong.wires[0]));
    /** @type {[HTMLInputElement, string][]} */
    const blanks = [];
    /** @type {(shift: number, column: Column) => HTMLElement} */
    const cell = (shift, column) => {
        const text = cellText(run, shift, column);
        const isWrong = shift === wrong?.shift && column.part === "output" && column.form !== "switch";
        const made = element("td", column.part, [text]);
        made.classList.toggle("judged", column === judged);
        made.classList.toggle("wrong", isWrong && column.wires.includes(wrong.wires[0]));
        if (shift <= known || column.part === "input" || column.form === "switch" || !text) return made;
        if (column.form === "elided") return element("td", column.part, ["…"]);
        const box = blankCell(column, text);
        blanks.push([box, text]);
        return element("td", column.part, [box]);
    };
    /** @type {(shift: number) => HTMLElement} */
    const row = (shift) => {
        const [cue, before] = [run.scheduled(shift), run.scheduled(shift - 1)];
        const made = element("tr", shift === at ? "lit" : shift > known ? "asked" : shift > at ? "later" : "", [
            element("td", "shift", [run.label(shift)]),
            ...(hasPhases ? [element("td", "phase", [cue?.phase ?? ""])] : []),
            ...data.columns.map((column) => cell(shift, column)),
        ]);
        made.classList.toggle("ruled", !!cue && !!before && (cue.phase !== before.phase || cue.number === 1));
        if (shift === at) made.setAttribute("aria-current", "step");
        if (shift <= known) made.addEventListener("click", () => go(shift));
        return made;
    };
    const headings = [
        element("th", "", ["Shift"]),
        ...(hasPhases ? [element("th", "phase", ["Phase"])] : []),
        ...data.columns.map((column) =>
            element("th", column === judged ? "judged" : `${column.form}-column`, [column.name]),
        ),
    ];
    const last = Math.min(run.length, known + 1);
    const first = Math.max(0, Math.min(at - ROWS_SHOWN / 2, last - ROWS_SHOWN));
    const rows = range(first, Math.min(last, first + ROWS_SHOWN) + 1).map(row);
    const gap = (/** @type {boolean} */ isCut) => (isCut ? [element("tr", "gap", [element("td", "", ["⋮"])])] : []);
    const head = element("thead", "", [element("tr", "", headings)]);
    const body = element("tbody", "", [...gap(first > 0), ...rows, ...gap(first + ROWS_SHOWN < last)]);
    byId("table").replaceChildren(element("table", "", [head, body]));
    return blanks;
}

/**
 * Marks the boxes that are wrong, and goes to the first.
 * @param {[HTMLInputElement, string][]} blanks
 * @returns {string} What is amiss; nothing if the row is right.
 */
function markBlanks(blanks) {
    const amiss = blanks.filter(([box, right]) => !isRight(box.value, right)).map(([box]) => box);
    blanks.forEach(([box]) => box.setAttribute("aria-invalid", `${box.value !== "" && amiss.includes(box)}`));
    amiss[0]?.focus();
    amiss[0]?.select();
    if (amiss.some((box) => box.value !== "")) return "✗ Not yet: try the marked cells again.";
    return amiss.length ? "Fill in every cell of the next row, then press Check." : "";
}
