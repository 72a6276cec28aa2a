// Clocks the netlist. Every value on the page is read from the samples taken here.

/**
 * Applies the inputs and lets the gates settle.
 * @param {ArrayLike<number>} inputs
 * @param {ArrayLike<number>} state
 * @returns {Uint8Array} Every wire.
 */
function settle(inputs, state) {
    const { gates } = data.circuit;
    let wire = inputs.length + state.length;
    const values = new Uint8Array(wire + gates.length);
    values.set(inputs);
    values.set(state, inputs.length);
    for (const gate of gates) {
        const op = gate[0] & 3;
        let ones = 0;
        for (let i = 1; i < gate.length; i++) ones += values[gate[i]];
        const result =
            op === 0
                ? ones === gate.length - 1
                : op === 1
                  ? ones > 0
                  : op === 2
                    ? ones % 2
                    : values[gate[values[gate[1]] ? 2 : 3]];
        values[wire++] = Number(result) ^ (gate[0] >> 2);
    }
    return values;
}

/** The shifts of the schedule, or those that have been clocked by hand. */
class Run {
    /**
     * @param {number[][]} words The digits of each trip.
     * @param {boolean} byHand
     */
    constructor(words, byHand) {
        this.words = words;
        this.byHand = byHand;
        const bits = words.flat().flatMap((digit) => range(0, data.field.bits).map((bit) => (digit >> bit) & 1));
        /** @type {(feed: Feed) => number} */
        const fed = (feed) => (feed < 2 ? feed : bits[(feed >> 1) - 1] ^ (feed & 1));
        const off = new Uint8Array(data.circuit.inputs);
        data.highAtRest.forEach((wire) => (off[wire] = 1));
        /** Every wire just before each clock edge. Sample 0 is the circuit at rest, before shift 1. */
        this.samples = [settle(off, data.circuit.initial.map(fed))];
        if (byHand) this.apply(1, off);
        else data.shifts.forEach((shift, i) => this.apply(i + 1, shift.inputs.map(fed)));
    }

    get length() {
        return this.samples.length - 1;
    }

    /** Whether the words are no longer those that the page was made for. */
    get isChanged() {
        return data.trips.some((trip, t) => trip.word.some((digit, i) => digit !== this.words[t][i]));
    }

    /**
     * Clocks a shift, and forgets any later ones.
     * @param {number} shift
     * @param {ArrayLike<number>} inputs
     */
    apply(shift, inputs) {
        const state = data.circuit.loads.map((_, flop) => this.bit(shift - 1, data.circuit.inputs + flop, true));
        this.samples.length = shift;
        this.samples.push(settle(inputs, state));
    }

    /**
     * @param {number} shift
     * @returns {Uint8Array} A copy of its inputs.
     */
    inputs(shift) {
        return this.samples[shift].slice(0, data.circuit.inputs);
    }

    /**
     * What the schedule says of a shift; nothing for row 0 or by hand.
     * @param {number} shift
     * @returns {Shift | undefined}
     */
    scheduled(shift) {
        return this.byHand ? undefined : data.shifts[shift - 1];
    }

    /**
     * @param {number} shift
     * @returns {number} As the table counts it.
     */
    number(shift) {
        return this.scheduled(shift)?.number ?? shift;
    }

    /**
     * Row 0 is the start, unless a shift that resets the design has that number.
     * @param {number} shift
     * @returns {string}
     */
    label(shift) {
        return shift === 0 && this.scheduled(1)?.number === 0 ? "start" : `${this.number(shift)}`;
    }

    /**
     * @param {number} shift
     * @param {number} wire
     * @param {boolean} isAfter For a flip-flop, asks what it holds once the clock has come.
     * @returns {number}
     */
    bit(shift, wire, isAfter) {
        const loaded = isAfter && shift > 0 ? data.circuit.loads[wire - data.circuit.inputs] : undefined;
        return this.samples[shift][loaded ?? wire];
    }

    /**
     * @param {number} shift
     * @param {number[]} wires Lowest bit first.
     * @param {boolean} isAfter
     * @returns {number}
     */
    symbol(shift, wires, isAfter = false) {
        return wires.reduceRight((symbol, wire) => 2 * symbol + this.bit(shift, wire, isAfter), 0);
    }

    /**
     * @param {number} shift
     * @param {Signal} signal
     * @param {boolean} isAfter
     * @returns {number[]} Lowest power first.
     */
    digits(shift, { wires, width }, isAfter = false) {
        const digit = (/** @type {number} */ i) => this.symbol(shift, wires.slice(i * width, (i + 1) * width), isAfter);
        return range(0, wires.length / width).map(digit);
    }

    /**
     * @param {Trip} trip
     * @returns {number[]} In travel order.
     */
    answer(trip) {
        return trip.answer.map(([shift, wires]) => this.symbol(shift, wires));
    }
}
