// A verdict on a design or a table.

import { announce, element, part, showMarkup } from "./dom.js";
import { showStepper } from "./stepper.js";

/** @import { Excerpt, Verdict } from "./protocol.js" */

/** Each verdict's heading and colour. @type {Record<string, [string, string]>} */
const LOOKS = {
    proved: ["✓ Proved", "good"],
    right: ["✓ Right", "good"],
    identified: ["✓ Identified", "good"],
    wrong: ["✗ Wrong", "bad"],
    "over-limit": ["Right, but too large", "open"],
    undecided: ["Undecided", "open"],
    unidentified: ["Not identified", "open"],
    unreadable: ["Not read", "open"],
    unchecked: ["Not checked", "open"],
};

/** @param {Excerpt} excerpt */
function listing({ file, line, first, lines }) {
    const shown = lines.map((text, i) =>
        element(first + i === line ? "mark" : "span", {}, `${first + i}`.padStart(4), "  ", text, "\n"),
    );
    return element(
        "figure",
        {},
        element("figcaption", {}, `${file}, line ${line}`),
        element("pre", { tabIndex: 0 }, ...shown),
    );
}

/**
 * @param {HTMLElement} view
 * @param {Verdict | null} found With none, the last one is taken away.
 * @param {string} [remark] It stands under the heading.
 */
export function showVerdict(view, found, remark = "") {
    const card = part(view, ".verdict");
    card.hidden = !found;
    part(card, ".outdated").hidden = true;
    view.querySelector(".waiting")?.toggleAttribute("hidden", Boolean(found));
    showStepper(part(view, ".stepper"), found?.page);
    if (!found) return;
    const [heading, tone] = LOOKS[found.verdict];
    card.dataset.tone = tone;
    part(card, "h2").textContent = heading;
    part(card, ".remark").textContent = remark;
    const report = part(card, ".report");
    showMarkup(report, found.report);
    const lines = [...report.querySelectorAll("p")];
    const gist = lines.filter((line) =>
        /^(Proved|Right|Wrong|Undecided|Mistake|Repair|Caution)\b/.test(line.textContent ?? ""),
    );
    gist.forEach((line) => line.classList.add("gist"));
    const places = lines.findLast((line) => line.textContent?.startsWith("At "));
    places?.after(...(found.excerpts ?? []).map(listing));
    part(card, ".command").hidden = !found.command;
    part(card, ".command code").textContent = found.command ?? "";
    announce([heading, remark, ...gist.map((line) => line.textContent)].join(" "));
}

/**
 * Moves to a verdict that was asked for, which on a phone is far below its button.
 * @param {HTMLElement} view
 */
export function goToVerdict(view) {
    part(view, ".verdict h2").focus();
}

/**
 * The verdict stays in sight while the work is mended, and says that it is about the old work.
 * @param {HTMLElement} view
 */
export function outdate(view) {
    part(view, ".verdict .outdated").hidden = false;
}
