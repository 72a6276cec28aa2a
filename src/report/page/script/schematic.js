// Puts a shift's values on the schematic, as schematic/values.rs does for a still picture.

/** @returns {{group: Element, role: string | null, wires: number[]}[]} */
function findLivePieces() {
    return [...document.querySelectorAll(".schematic g[data-wires]")].map((group) => ({
        group,
        role: group.getAttribute("data-role"),
        wires: (group.getAttribute("data-wires") ?? "").split(" ").map(Number),
    }));
}

/** Those of the whole schematic, or of the block that is open. */
let livePieces = findLivePieces();

/**
 * @param {Element} group
 * @param {boolean} isSeen
 */
function setSeen(group, isSeen) {
    group.classList.toggle("seen", isSeen);
    group.classList.toggle("unseen", !isSeen);
}

/**
 * @param {Element} group
 * @param {string} text
 */
function setText(group, text) {
    const inner = group.querySelector("text");
    if (inner) inner.textContent = text;
}

/**
 * @param {Run} run
 * @param {number} at The stages show what they hold after this shift.
 * @param {number} flowing The wires show what they carry during this one.
 */
function showSchematic(run, at, flowing) {
    for (const { group, role, wires } of livePieces) {
        const isKnown = role === "held" || flowing > 0;
        const digit = role === "held" ? run.symbol(at, wires, true) : run.symbol(flowing, wires);
        if (role === "on" || role === "off") {
            // At rest, the switches are set for the first shift.
            setSeen(group, (run.symbol(Math.max(flowing, 1), wires) !== 0) === (role === "on"));
        } else if (role === "was") {
            // By hand the wires show the shift to come, so a stage and its wire agree.
            setSeen(group, flowing > 0 && flowing === at);
            setText(group, (group.querySelector("text")?.textContent ?? "").replace(/\d+$/, `${digit}`));
        } else if (role === "wire" || role === "value" || role === "held") {
            group.classList.toggle("on", isKnown && digit !== 0);
            if (role === "wire") continue;
            setSeen(group, isKnown);
            setText(group, `${digit}`);
        }
    }
}
