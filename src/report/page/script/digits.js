// The words and their answers as rows of digits, and the switches that stand in for them.

/** A longer word shows this many digits around the one that is on its way. */
const DIGITS_SHOWN = 512;

/**
 * @param {number} value
 * @param {string} label
 * @param {(by: number) => void} change Shift-click counts down.
 * @returns {HTMLButtonElement}
 */
function digitButton(value, label, change) {
    const button = element("button", value ? "digit on" : "digit", [`${value}`]);
    button.title = label;
    button.setAttribute("aria-label", `${label}: ${value}`);
    button.addEventListener("click", (event) => change(event.shiftKey ? -1 : 1));
    return button;
}

/**
 * @param {string} kind
 * @param {string} name
 * @param {number[]} values In travel order.
 * @param {number} next The digit that is on its way, or -1 once all have gone.
 * @param {(value: number, i: number) => HTMLElement} digit
 * @returns {HTMLElement}
 */
function strip(kind, name, values, next, digit) {
    const first = Math.max(0, Math.min(next < 0 ? Infinity : next - DIGITS_SHOWN / 2, values.length - DIGITS_SHOWN));
    const digits = values.slice(first, first + DIGITS_SHOWN).map((value, i) => digit(value, first + i));
    const shown = [...(first > 0 ? ["…"] : []), ...digits, ...(first + digits.length < values.length ? ["…"] : [])];
    const row = element("span", "digits", arranged(shown.reverse()));
    return element("div", `strip ${kind}`, [element("span", "name", [name]), row]);
}

/**
 * @param {Run} run
 * @param {number} at
 * @param {(trip: number, digit: number, by: number) => void} flip
 * @returns {HTMLElement[]}
 */
function wordStrips(run, at, flip) {
    const wrong = firstWrong(run);
    const isJudged = !run.isChanged;
    return data.trips.map((trip, t) => {
        const numbered = (/** @type {string} */ noun) => (data.trips.length > 1 ? `${noun} ${t + 1}` : noun);
        const entering = trip.entries.findIndex((shift) => shift >= at);
        const leaving = trip.answer.findIndex(([shift]) => shift >= at);
        const word = strip("word", numbered(data.nouns[0]), run.words[t], entering, (value, i) => {
            const button = digitButton(value, `Change digit ${i + 1} to enter`, (by) => flip(t, i, by));
            button.classList.toggle("now", at > 0 && trip.entries[i] === at);
            button.classList.toggle("changed", value !== trip.word[i]);
            return button;
        });
        const answer = strip("answer", numbered(answerNoun(run, t)), run.answer(trip), leaving, (value, i) => {
            const shift = trip.answer[i][0];
            const isOut = shift <= at;
            const digit = element("span", isOut ? (value ? "digit on" : "digit") : "digit unknown", [
                isOut ? `${value}` : "",
            ]);
            digit.classList.toggle("now", shift === at);
            digit.classList.toggle("changed", isOut && data.corrects && value !== run.words[t][i]);
            digit.classList.toggle("wrong", wrong?.trip === t && wrong.digit === i);
            return digit;
        });
        const expected = strip("expected", numbered("Expected"), trip.expected, leaving, (value, i) => {
            const digit = element("span", value ? "digit on" : "digit", [`${value}`]);
            digit.classList.toggle("wanted", wrong?.trip === t && wrong.digit === i);
            return digit;
        });
        return element(
            "div",
            trip.word.length === trip.answer.length || trip.expected.length ? "trip aligned" : "trip",
            [
                ...(trip.word.length ? [word] : []),
                ...(trip.answer.length ? [answer] : []),
                ...(trip.expected.length && isJudged ? [expected] : []),
            ],
        );
    });
}

/**
 * The first digit of the answers that is not the one expected.
 * @param {Run} run
 * @returns {{trip: number, digit: number, shift: number, wires: number[], expected: number} | undefined}
 */
function firstWrong(run) {
    if (run.byHand || run.isChanged) return undefined;
    for (const [t, trip] of data.trips.entries()) {
        const digit = run.answer(trip).findIndex((value, i) => value !== (trip.expected[i] ?? value));
        if (digit < 0) continue;
        const [shift, wires] = trip.answer[digit];
        return { trip: t, digit, shift, wires, expected: trip.expected[digit] };
    }
    return undefined;
}

/**
 * The inputs of a shift that is still to be clocked.
 * @param {Run} run
 * @param {number} shift
 * @param {(inputs: Uint8Array) => void} apply
 * @returns {HTMLElement[]}
 */
function switchStrips(run, shift, apply) {
    const strips = data.switches.map((signal) => {
        const order = signal.width === 1 ? 2 : data.field.order;
        const values = run.digits(shift, signal).reverse();
        return strip("switch", signal.name, values, 0, (value, place) => {
            const i = values.length - 1 - place;
            return digitButton(value, `Switch ${signal.name}${values.length > 1 ? ` ${i}` : ""}`, (by) => {
                const [inputs, next] = [run.inputs(shift), (value + by + order) % order];
                const wires = signal.wires.slice(i * signal.width, (i + 1) * signal.width);
                wires.forEach((wire, bit) => (inputs[wire] = (next >> bit) & 1));
                apply(inputs);
            });
        });
    });
    return [element("div", "switches", strips.length ? strips : ["The circuit has no inputs: each step is a clock."])];
}
