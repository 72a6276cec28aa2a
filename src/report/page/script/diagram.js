// Lights a convolutional code's diagram, as schematic/trellis does for a still picture.

const DIAGRAM_GROUPS = [...document.querySelectorAll(".diagram svg > g")];
/** The algebra of a step has the sums of this many states. */
const MOST_SUMS = (data.chart?.names.length ?? 0) > 8 ? 3 : 8;
/** The branches into each state, as its choice wires number them. */
const INCOMING = (data.chart?.names ?? []).map((_, state) => data.chart?.branches.filter(({ to }) => to === state) ?? []);

/**
 * The shifts so far of the word that is going through.
 * @param {Run} run
 * @param {number} at
 * @returns {number[]}
 */
function shiftsSoFar(run, at) {
    return range(at - run.number(at) + 1, at + 1);
}

/**
 * Those in which the decoder took a step. The schedule's last shift clears it, but its work is left on show.
 * @param {Run} run
 * @param {number} at
 * @param {Decoder} decoder
 * @returns {number[]}
 */
function decoderSteps(run, at, decoder) {
    const shifts = shiftsSoFar(run, at);
    const cleared = shifts.findLastIndex((shift) => run.byHand && run.bit(shift, decoder.clear, false));
    return shifts.slice(cleared + 1).filter((shift) => run.bit(shift, decoder.step, false));
}

/**
 * The branches that the encoder has taken, or that the decoder has chosen once the whole word is in.
 * @param {Run} run
 * @param {number} at
 * @param {Chart} chart
 * @returns {Branch[]}
 */
function pathSoFar(run, at, { branches, start, inputs, encoder, decoder }) {
    if (encoder) {
        return shiftsSoFar(run, at).map((shift, i) => {
            const from = i === 0 && encoder.restarts ? start : run.symbol(shift, encoder.stages);
            return branches[(from << inputs) + run.symbol(shift, encoder.message)];
        });
    }
    const cue = run.scheduled(at);
    const trip = cue && data.trips[cue.trip];
    if (!trip?.answer.length || at < trip.entries[trip.entries.length - 1]) return [];
    const message = run.answer(trip);
    let state = start;
    return range(0, decoder?.steps ?? 0).map((i) => {
        const digits = message.slice(i * inputs, (i + 1) * inputs);
        const leaving = branches.slice(state << inputs, (state + 1) << inputs);
        const branch = leaving[digits.length ? parseInt(digits.join(""), 2) : leaving.findIndex((way) => way.ends)];
        state = branch.to;
        return branch;
    });
}

/**
 * A step's digits or levels as written, with a dash for each that is punctured.
 * @param {(string | number)[]} levels
 * @param {number} step From 1.
 * @returns {(string | number)[]}
 */
function punctured(levels, step) {
    const kept = data.chart?.kept[(step - 1) % data.chart.kept.length];
    return levels.map((level, i) => (kept?.[i] ? level : "-"));
}

/**
 * The levels that the decoder is to take in a step.
 * @param {number[]} word Its bits, each level's highest first.
 * @param {number} step From 1.
 * @param {Decoder} decoder
 * @returns {(string | number)[]}
 */
function levelsDue(word, step, { received }) {
    const bits = received[0].length;
    const sent = range(1, step).flatMap((earlier) => punctured(range(0, received.length), earlier));
    let at = bits * sent.filter((level) => level !== "-").length;
    const next = () => parseInt(word.slice(at, (at += bits)).join(""), 2);
    return word.length ? punctured(range(0, received.length), step).map((level) => (level === "-" ? level : next())) : [];
}

/**
 * @param {Run} run
 * @param {number} shift
 * @param {Decoder} decoder
 * @param {Branch} branch
 * @param {number} step
 * @returns {number} From its digits to those received.
 */
function distance(run, shift, decoder, branch, step) {
    const sent = punctured([...branch.sent], step);
    const away = (/** @type {number[]} */ wires, /** @type {number} */ i) =>
        sent[i] === "-" ? 0 : Math.abs(Number(sent[i]) * (2 ** wires.length - 1) - run.symbol(shift, wires));
    return decoder.received.map(away).reduce((sum, term) => sum + term);
}

/**
 * The encoder's move, or what each state of the decoder added and compared; nothing for any other shift.
 * @param {Run} run
 * @param {number} at
 * @returns {string}
 */
function moveOrSums(run, at) {
    const { chart } = data;
    const move = chart?.encoder && pathSoFar(run, at, chart).at(-1);
    if (move) return `state ${chart.names[move.from]} to state ${chart.names[move.to]}`;
    const decoder = chart?.decoder;
    const steps = decoder ? decoderSteps(run, at, decoder) : [];
    if (!decoder || steps.at(-1) !== at) return "";
    const reached = decoder.since.filter((since) => since <= steps.length).length;
    const sums = chart.names.slice(0, Math.min(reached, MOST_SUMS)).map((name, state) => {
        const ways = chart.branches.filter(({ from, to }) => to === state && decoder.since[from] < steps.length);
        const added = ways.map(
            (way) => `${run.symbol(at, decoder.metrics[way.from])}+${distance(run, at, decoder, way, steps.length)}`,
        );
        const least = added.length > 1 ? `min(${added.join(", ")})` : added[0];
        return `${name}: ${least} = ${run.symbol(at, decoder.metrics[state], true)}`.replaceAll(" ", "\u00a0");
    });
    return [...sums, ...(reached > MOST_SUMS ? ["…"] : [])].join(";  ");
}

/**
 * @param {Run} run
 * @param {number} at
 */
function showDiagram(run, at) {
    const { chart } = data;
    if (!chart) return;
    const { diagram, branches, inputs, decoder } = chart;
    const path = pathSoFar(run, at, chart);
    const steps = decoder && diagram === "trellis" ? decoderSteps(run, at, decoder) : [];
    const now = decoder ? decoderSteps(run, at, decoder).length : path.length;
    const places = path.map(({ from, digit }, i) => {
        const message = () => path.slice(0, i).reduce((number, branch) => 2 ** inputs * number + branch.digit, 0);
        return `${diagram === "states" ? 0 : i + 1} ${diagram === "tree" ? i < 32 && message() : from} ${digit}`;
    });
    // An encoder's state diagram shows only the latest move, since a long path would light all of it.
    const lit = new Set(diagram === "states" && !decoder ? places.slice(-1) : places);
    const visited = [path[0]?.from ?? chart.start, ...path.map((branch) => branch.to)];
    /** @type {Element | undefined} */
    let latest;
    chart.pieces.forEach(({ is, step, from, digit, state }, i) => {
        const [group, shift, place] = [DIAGRAM_GROUPS[i], steps[step - 1], `${step} ${from} ${digit}`];
        const isWorked = decoder !== null && shift !== undefined;
        const reveal = (/** @type {string | number | undefined | false} */ text) => {
            setSeen(group, text !== undefined && text !== false);
            setText(group, `${text ?? ""}`);
        };
        if (is === "branch" || is === "label" || is === "cross") {
            const branch = branches[(from << inputs) + digit];
            const isDropped = isWorked && branch !== INCOMING[branch.to][run.symbol(shift, decoder.choices[branch.to])];
            if (is === "cross") return setSeen(group, isDropped);
            if (is === "label" && decoder && diagram === "trellis") {
                const sent = punctured([...branch.sent], step).join("");
                setText(group, isWorked ? `${sent} (${distance(run, shift, decoder, branch, step)})` : sent);
            }
            const isLatest = !decoder && place === places.at(-1);
            group.classList.toggle("on", lit.has(place));
            group.classList.toggle("now", isLatest);
            const isIdle = isDropped || (decoder !== null && diagram === "trellis" && !isWorked);
            group.classList.toggle(chart.showsDropped ? "dim" : "unseen", isIdle);
            if (isLatest && is === "label") latest = group;
        } else if (is === "node") {
            const isHere = diagram === "states" ? !decoder && state === visited.at(-1) : step === now;
            const isOnPath = diagram === "trellis" && path.length > 0 && state === visited[step];
            const isNow = isHere && (diagram === "states" || decoder !== null || state === visited[step]);
            group.classList.toggle("on", isOnPath);
            group.classList.toggle("here", isNow);
            if (isNow) latest ??= group;
        } else if (is === "metric" && decoder) {
            reveal(
                step === 0
                    ? run.symbol(0, decoder.metrics[state])
                    : isWorked && run.symbol(shift, decoder.metrics[state], true),
            );
        } else if (is === "tie" && decoder) {
            setSeen(group, isWorked && run.bit(shift, decoder.ties[state], false) === 1);
        } else if (is === "received" && decoder) {
            const word = run.byHand ? [] : run.words[run.scheduled(at)?.trip ?? 0];
            const taken = () => decoder.received.map((wires) => run.symbol(shift, wires));
            const levels = isWorked ? punctured(taken(), step) : levelsDue(word, step, decoder);
            reveal(levels.join(decoder.received[0].length > 3 ? "," : ""));
        } else if (is === "digit" || is === "sent") {
            group.classList.add("on");
            const branch = path[step - 1];
            const sent = () => punctured([...branch.sent], step).join("");
            reveal(branch && (is === "sent" ? sent() : branch.digit.toString(2).padStart(inputs, "0")));
        }
    });
    if (latest) keepInSight(byId("pictures"), latest);
}
