// What data.rs embeds. The files of this folder are joined into one script, in the order that mod.rs lists.

/**
 * What a wire is given: 0, 1, or 2 + 2b + i for bit b of the words, complemented if i is 1.
 * @typedef {number} Feed
 */

/**
 * Wires are numbered inputs first, then flip-flops, then gates, each gate after all that it reads.
 * @typedef {object} Circuit
 * @property {number} inputs How many input wires there are.
 * @property {number[]} loads The wire that each flip-flop loads.
 * @property {Feed[]} initial What each flip-flop starts with.
 * @property {number[][]} gates AND 0, OR 1, XOR 2 or multiplexer 3, plus 4 if inverted; then the inputs.
 */

/**
 * A row of digits, lowest power first.
 * @typedef {object} Signal
 * @property {string} name
 * @property {number[]} wires
 * @property {number} width Wires to a digit.
 */

/**
 * @typedef {{form: "digits"} | {form: "elided", kept: number} | {form: "switch", on: string, off: string}
 *     | {form: "metric", since: number} | {form: "survivor", since: number, inputs: number}} Form
 * @typedef {Signal & Form & {part: "input" | "register" | "output"}} Column
 */

/**
 * @typedef {object} Shift
 * @property {number} number As the table counts it.
 * @property {string} phase
 * @property {Feed[]} inputs
 * @property {number} trip
 * @property {string[]} meaning Text at the even places, and the names of blanks at the odd ones.
 */

/**
 * A digit of the answer: the shift that gives it, and its wires.
 * @typedef {[number, number[]]} Reading
 */

/**
 * One word's trip through the circuit. Digits are in travel order.
 * @typedef {object} Trip
 * @property {number[]} word
 * @property {number[]} entries The shift in which each digit of the word goes in.
 * @property {Reading[]} answer
 * @property {number[]} expected
 * @property {number} ends The shift after which the result is known.
 * @property {string} sentence The result, for the word as given.
 */

/**
 * A convolutional code's diagram. Its pieces stand for the groups of its SVG, in order.
 * @typedef {{from: number, digit: number, to: number, sent: string, ends: boolean}} Branch
 * @typedef {{is: string, step: number, from: number, digit: number, state: number}} Piece Each has some of these.
 * @typedef {{stages: number[], message: number[], restarts: boolean}} Encoder
 * @typedef {{step: number, clear: number, received: number[][], ties: number[], metrics: number[][],
 *     choices: number[][], since: number[], steps: number}} Decoder
 * @typedef {object} Chart
 * @property {"tree" | "trellis" | "states"} diagram
 * @property {Piece[]} pieces
 * @property {Branch[]} branches By state, and then by message digits.
 * @property {string[]} names
 * @property {number} start
 * @property {number} inputs The message digits of a step.
 * @property {boolean[][]} kept For each step of the puncturing period, which outputs are sent.
 * @property {boolean} showsDropped
 * @property {Encoder | null} encoder
 * @property {Decoder | null} decoder
 */

/**
 * @typedef {object} Data
 * @property {Circuit} circuit
 * @property {{order: number, bits: number, characteristic: number}} field
 * @property {boolean} lowFirst
 * @property {Signal[]} switches
 * @property {number[]} highAtRest The input wires whose switches start at 1.
 * @property {boolean} corrects Whether the answer is a codeword only if the word can be corrected.
 * @property {Signal | null} register The one that the algebra is about.
 * @property {Column[]} columns
 * @property {Signal[]} traces
 * @property {Shift[]} shifts
 * @property {Trip[]} trips
 * @property {[string, string]} nouns What the word and the answer are called.
 * @property {"feedback" | "hamming" | "leaders" | "syndrome" | "crc" | null} result How to read a changed word's result.
 * @property {boolean} byHand Whether the page opens on the switches.
 * @property {number} opensAt
 * @property {boolean} practice Whether the page opens in practice.
 * @property {number} mostShifts
 * @property {Chart | null} chart
 */

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
function byId(id) {
    return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @type {Data} */
const data = JSON.parse(byId("data").textContent ?? "");

/**
 * Strings become text nodes, so a name is never read as markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} classes
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function element(tag, classes, children = []) {
    const made = document.createElement(tag);
    if (classes) made.className = classes;
    children.forEach((child) => made.append(child));
    return made;
}

/**
 * From `first` up to but not including `end`.
 * @param {number} first
 * @param {number} end
 * @returns {number[]}
 */
function range(first, end) {
    return Array.from({ length: Math.max(0, end - first) }, (_, i) => first + i);
}

/**
 * Scrolls a pane, and not the page, until a part of it is in sight.
 * @param {Element} pane
 * @param {Element} part
 */
function keepInSight(pane, part) {
    const [outer, inner] = [pane.getBoundingClientRect(), part.getBoundingClientRect()];
    if (inner.height < outer.height / 2) {
        const margin = Math.min(2.2 * inner.height, (outer.height - inner.height) / 2);
        pane.scrollTop +=
            Math.min(0, inner.top - margin - outer.top) + Math.max(0, inner.bottom + margin - outer.bottom);
    }
    if (inner.width < outer.width / 2) {
        const margin = outer.width / 5;
        pane.scrollLeft +=
            Math.min(0, inner.left - margin - outer.left) + Math.max(0, inner.right + margin - outer.right);
    }
}
