// Digits and polynomials as `run` writes them, what a shift means, and a word's result.

/**
 * Items, lowest power first, in written order.
 * @template T
 * @param {T[]} items
 * @returns {T[]}
 */
function arranged(items) {
    return data.lowFirst ? items : [...items].reverse();
}

/**
 * @param {number[]} digits Lowest power first.
 * @param {number} width Wires to a digit.
 * @returns {string}
 */
function written(digits, width = data.field.bits) {
    return arranged(digits).join(width > 1 && data.field.order > 10 ? "," : "");
}

/**
 * @param {number} coefficient
 * @param {number} power
 * @returns {string}
 */
function term(coefficient, power) {
    return power === 0 ? `${coefficient}` : `${coefficient === 1 ? "" : coefficient}X${power === 1 ? "" : `^${power}`}`;
}

/**
 * @param {number[]} digits Lowest power first.
 * @returns {string[]}
 */
function terms(digits) {
    return digits.flatMap((digit, power) => (digit ? [term(digit, power)] : []));
}

/**
 * Highest power first, as the digits arrived, and bracketed if it is a sum.
 * @param {number[]} word
 * @returns {string}
 */
function factor(word) {
    const all = terms([...word].reverse()).reverse();
    if (all.length < 2) return all[0] ?? "0";
    return `(${(all.length > 12 ? [...all.slice(0, 4), "…", ...all.slice(-4)] : all).join("+")})`;
}

/** A power of X, of α or of a number, or a transpose. The caret in `s[2]^1` or `a^1'b1` is an exclusive or. */
const EXPONENT = /(?<=(?<![\w.\]'])(?:\d*[XDα]|\d+))\^(\d+)(?![\w'])|(?<=H)\^(T)\b/;
/** What stands in backquotes, or after a file's name and line. */
const SOURCE = /(`[^`]*`|\.\w+:\d+(?::\d+)?: .*)/;

/**
 * Text with its exponents raised, which may be broken before a plus sign. Quoted source is left as it is.
 * @param {string} text
 * @returns {(Node | string)[]}
 */
function raised(text) {
    const broken = (/** @type {string} */ piece) =>
        piece.split(/(?=\+\d*X)/).flatMap((part, i) => (i ? [element("wbr", ""), part] : [part]));
    const prose = (/** @type {string} */ words) =>
        words.split(EXPONENT).flatMap((piece, i) => (!piece ? [] : i % 3 ? [element("sup", "", [piece])] : broken(piece)));
    return text.split(SOURCE).flatMap((piece, i) => (i % 2 ? [piece] : prose(piece)));
}

/**
 * The error that the detector reports in a shift, as a term and as a position.
 * @param {Run} run
 * @param {number} shift
 * @returns {{term: string, power: number}[]}
 */
function errorsFound(run, shift) {
    const blanks = data.shifts[shift - 1].meaning.filter((piece, i) => i % 2 && piece.startsWith("found "));
    return blanks.flatMap((blank) => {
        const [power, ...wires] = blank.split(" ").slice(1).map(Number);
        const value = run.symbol(shift, wires);
        return value ? [{ term: term(value, power), power }] : [];
    });
}

/**
 * What the first register means after a shift. The wording is explain.rs's, with the values left blank.
 * @param {Run} run
 * @param {number} shift
 * @returns {string}
 */
function meaning(run, shift) {
    const { register } = data;
    if (!register) return "";
    const held = arranged(terms(run.digits(shift, register, true))).join("+") || "0";
    const cue = run.scheduled(shift);
    const isPolynomial = register.wires.length > register.width && !data.chart;
    if (!cue?.meaning.length) return isPolynomial ? `${register.name}(X) = ${held}` : "";
    /** @type {(isAfter: boolean) => string} */
    const state = (isAfter) => {
        const [number, stages] = [run.symbol(shift, register.wires, isAfter), register.wires.length];
        return stages < 5 ? String.fromCharCode(97 + number) : number.toString(2).padStart(stages, "0");
    };
    /** @type {Map<string, () => string>} */
    const blanks = new Map(
        Object.entries({
            held: () => held,
            word: () => factor(run.words[cue.trip].filter((_, i) => data.trips[cue.trip].entries[i] <= shift)),
            before: () => state(false),
            after: () => state(true),
            found: () =>
                errorsFound(run, shift)
                    .map(({ power }) => `error at X^${power}; `)
                    .join(""),
            mended: () => {
                const errors = range(shift - cue.number + 1, shift + 1).flatMap((earlier) => errorsFound(run, earlier));
                const sign = data.field.characteristic === 2 ? "+" : "-";
                return errors.length ? `(r(X)${errors.map((error) => sign + error.term).join("")})` : "r(X)";
            },
        }),
    );
    return cue.meaning.map((piece, i) => (i % 2 ? (blanks.get(piece.split(" ")[0])?.() ?? piece) : piece)).join("");
}

/**
 * What a decoder gives is a codeword only if it has corrected the word.
 * @param {Run} run
 * @param {number} t The trip.
 * @returns {string}
 */
function answerNoun(run, t) {
    const isUnknown = run.isChanged && !data.result;
    return data.corrects && (isUnknown || result(run, t).includes("uncorrectable")) ? "Output" : data.nouns[1];
}

/**
 * What became of a word, read off the gates.
 * @param {Run} run
 * @param {number} t The trip.
 * @returns {string}
 */
function result(run, t) {
    const [trip, word, { register }] = [data.trips[t], run.words[t], data];
    const cut = (/** @type {string} */ text) => text.replace(/([\d, ]{24})[\d, ]{24,}([\d, ]{24})/g, "$1…$2");
    if (!run.isChanged) return cut(trip.sentence);
    const answer = run.answer(trip);
    if (!register || !data.result) {
        const [given, got] = [word, answer].map((digits) => written([...digits].reverse()));
        const noun = data.corrects ? "output" : data.nouns[1].toLowerCase();
        return answer.length ? cut(`${data.nouns[0]} ${given} gives ${noun} ${got}`) : "";
    }
    const isZero = (/** @type {number[]} */ digits) => digits.every((digit) => digit === 0);
    if (data.result === "syndrome") return `It is ${isZero(answer) ? "" : "not "}a codeword`;
    if (data.result === "crc") {
        const hex = BigInt(`0b${answer.join("")}`)
            .toString(16)
            .toUpperCase();
        return `CRC: 0x${hex.padStart(Math.ceil(answer.length / 4), "0")}`;
    }
    const syndrome = run.digits(trip.entries[word.length - 1], register, true);
    const places = arranged(range(0, word.length)).flatMap((power, place) => {
        const i = word.length - 1 - power;
        return word[i] === answer[i] ? [] : [data.result === "leaders" ? `digit ${place + 1}` : `X^${power}`];
    });
    // Where corrections are fed back, they must bring the register to zero.
    const isMended = data.result === "feedback" ? isZero(run.digits(trip.ends, register, true)) : places.length > 0;
    const finding = isZero(syndrome)
        ? "no error"
        : isMended
          ? `corrected ${places.join(", ")}${data.result === "leaders" ? " from the left" : ""}`
          : "the word is uncorrectable";
    return `Syndrome ${written(syndrome)}: ${finding}`;
}
