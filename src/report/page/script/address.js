// Keeps a student's practice in the page's address, so that it lasts through a reload and can be sent as a link.

/**
 * @typedef {object} Progress
 * @property {Run} run
 * @property {number} known The last row that has been earned, or Infinity out of practice.
 * @property {string[]} typed The cells of the next row.
 */

/** @param {Progress} progress */
function keepProgress({ run, known, typed }) {
    const isPractising = known !== Infinity;
    const fields = new URLSearchParams({ practice: isPractising ? `${known}` : "off" });
    if (isPractising) {
        if (run.isChanged) fields.set("words", run.words.map((word) => word.join(".")).join("_"));
        const rows = run.byHand ? range(1, run.length + 1).map((shift) => run.inputs(shift).join("")) : [];
        if (run.byHand || data.byHand) fields.set("switches", run.byHand ? rows.join("_") : "off");
        if (typed.some((text) => text)) typed.forEach((text) => fields.append("typed", text));
    }
    const isUntouched = !location.hash && known === (data.practice ? 0 : Infinity) && fields.size === 1;
    // Unlike storage and the history, this is allowed in a course site's sandboxed frame.
    if (!isUntouched && location.hash !== `#${fields}`) location.replace(`${location.href.split("#")[0]}#${fields}`);
}

/**
 * Whatever in the address does not fit this page is passed over.
 * @returns {Progress}
 */
function keptProgress() {
    const fields = new URLSearchParams(location.hash.slice(1));
    const kept = fields.get("words")?.split("_") ?? [];
    const words = data.trips.map(({ word }, t) => {
        const digits = kept[t]?.split(".").map(Number) ?? [];
        const isDigit = (/** @type {number} */ digit) => digit >>> 0 === digit && digit < data.field.order;
        return digits.length === word.length && digits.every(isDigit) ? digits : word;
    });
    const switches = fields.get("switches");
    const run = new Run(words, switches === null ? data.byHand : switches !== "off" || !data.shifts.length);
    const rows = run.byHand ? (switches?.split("_") ?? []).slice(0, data.mostShifts) : [];
    if (rows.every((row) => row.length === data.circuit.inputs && /^[01]*$/.test(row))) {
        rows.forEach((row, i) => run.apply(i + 1, [...row].map(Number)));
    }
    const practice = fields.get("practice") ?? (data.practice ? "0" : "off");
    const known = practice === "off" ? Infinity : Math.min(Number(practice) >>> 0, run.length - Number(run.byHand));
    return { run, known, typed: fields.getAll("typed") };
}
