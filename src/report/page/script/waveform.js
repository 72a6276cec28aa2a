// The waveform. Slot i is shift i, and the clock edge that ends it loads the registers.

/** A longer run is shown this many shifts at a time. */
const SLOTS_SHOWN = 128;
/** A longer value loses its end. */
const LONGEST_LABEL = 16;

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} text
 * @returns {SVGElement}
 */
function shape(tag, attributes, text = "") {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, `${value}`));
    made.textContent = text;
    return made;
}

/**
 * Where a trace holds still.
 * @param {string[]} values One for each slot.
 * @returns {{value: string, from: number, to: number}[]}
 */
function stretches(values) {
    const starts = range(0, values.length).filter((i) => i === 0 || values[i] !== values[i - 1]);
    return starts.map((from, i) => ({ value: values[from], from, to: starts[i + 1] ?? values.length }));
}

/**
 * @param {Run} run
 * @param {number} at
 * @param {number} known The last shift that may be shown.
 * @param {(shift: number) => void} go
 */
function showWaveform(run, at, known, go) {
    const pane = byId("waveform");
    const em = parseFloat(getComputedStyle(pane).fontSize);
    const first = Math.max(1, Math.min(at - SLOTS_SHOWN / 2, run.length + 1 - SLOTS_SHOWN));
    const slots = Math.min(SLOTS_SHOWN, Math.max(run.length, run.byHand ? 12 : 0));
    const last = Math.min(first + slots - 1, run.length, known);
    const traces = data.traces.map((signal) => {
        /** @type {(shift: number, isAfter: boolean) => string} */
        const value = (shift, isAfter) => {
            const text = written(run.digits(shift, signal, isAfter), signal.width);
            return text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL - 1)}…` : text;
        };
        const isStored = signal.wires.every((wire) => data.circuit.loads[wire - data.circuit.inputs] !== undefined);
        // A register's trace goes one slot further, to show what the last edge loaded.
        const values = [
            ...range(first, last + 1).map((shift) => value(shift, false)),
            ...(isStored ? [value(last, true)] : []),
        ];
        return { isBit: signal.wires.length === 1, values };
    });
    const longest = Math.max(
        `${first + slots}`.length,
        ...traces.flatMap(({ values }) => values.map((value) => value.length)),
    );
    const names = element(
        "div",
        "names",
        ["", "clock", ...data.traces.map(({ name }) => name)].map((name) => element("div", "", [name])),
    );
    const scrolled = pane.scrollLeft;
    pane.replaceChildren(names);
    const slot = Math.max(
        (0.62 * longest + 0.7) * em,
        Math.floor((pane.clientWidth - names.offsetWidth - 2) / (slots + 1)),
    );
    const pitch = 1.6 * em;
    const height = (traces.length + 2) * pitch;
    const svg = shape("svg", { width: (slots + 1) * slot, height, role: "img", "aria-label": "Waveform" });
    const edge = (at - first + 1) * slot;
    const cursor = shape("path", { class: "cursor", d: `M${edge} 0v${height}` });
    if (at > 0) svg.append(shape("rect", { class: "band", x: edge - slot, width: slot, height }));
    const levels = (/** @type {number} */ row) => [(row + 0.88) * pitch, (row + 0.18) * pitch];
    const [low, high] = levels(1);
    for (const i of range(0, Math.min(slots, run.length))) {
        svg.append(
            shape("text", { class: "number", x: (i + 0.5) * slot, y: 0.55 * pitch }, `${run.number(first + i)}`),
            shape("path", { class: "grid", d: `M${(i + 1) * slot} ${pitch}V${height}` }),
            shape("path", { class: "clock", d: `M${(i + 0.5) * slot} ${low}h${slot / 2}V${high}h${slot / 2}V${low}` }),
        );
    }
    svg.append(shape("path", { class: "clock", d: `M0 ${low}h${slot / 2}` }));
    traces.forEach(({ isBit, values }, row) => {
        const [low, high] = levels(row + 2);
        const middle = (low + high) / 2;
        for (const { value, from, to } of stretches(values)) {
            const [left, right] = [from * slot, to * slot];
            if (!isBit) {
                const d = `M${left} ${middle}L${left + 3} ${high - 2}H${right - 3}L${right} ${middle}L${right - 3} ${low + 2}H${left + 3}Z`;
                svg.append(shape("path", { class: "bus", d }), shape("text", { x: left + slot / 2, y: middle }, value));
            } else if (value === "1") {
                const d = `M${left} ${low}V${high}H${right}V${low}`;
                svg.append(shape("path", { class: "high", d }));
            } else {
                svg.append(shape("path", { class: "low", d: `M${left} ${low}H${right}` }));
            }
        }
    });
    svg.append(cursor);
    svg.addEventListener("click", (event) => {
        const shift = first + Math.floor((event.clientX - svg.getBoundingClientRect().left) / slot);
        go(Math.min(shift, last));
    });
    pane.append(svg);
    pane.scrollLeft = scrolled;
    keepInSight(pane, cursor);
}
