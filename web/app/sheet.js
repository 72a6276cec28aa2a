// A problem with its table, which the student fills in or pastes.

import { saved } from "./bytes.js";
import { element, find, onAction, part, showMarkup } from "./dom.js";
import { keep, kept } from "./state.js";

/** @import { Files, Sheet } from "./protocol.js" */

/** @type {Record<string, string>} */
const SIGNS = { right: "✓ right", follows: "↳ follows", wrong: "✗ wrong", missing: "– missing" };

/** The keys that move between cells, by rows. @type {Record<string, number>} */
const MOVES = { ArrowUp: -1, ArrowDown: 1, Enter: 1 };

/** That column is never the student's, and a phone has no room for it. */
const classOf = (/** @type {string} */ heading) => (heading === "Phase" ? "phase" : "");

export class SheetInput {
    #view;
    #table;
    #pasted;
    /** Each problem's answer is kept under a name of its own. */
    #name = "";
    #isBitwise = false;

    /**
     * @param {HTMLElement} view
     * @param {() => void} onChange
     */
    constructor(view, onChange) {
        this.#view = view;
        this.#table = find(view, "table.blank", HTMLTableElement);
        this.#pasted = find(view, ".sheet textarea", HTMLTextAreaElement);
        onAction(view, "entry", (button) => this.#choose(button.value === "paste"));
        part(view, ".sheet").addEventListener("input", (event) => {
            const cells = this.#cells();
            const at = cells.findIndex((cell) => cell === event.target);
            if (this.#isBitwise && /^[01]$/.test(cells[at]?.value)) cells[at + 1]?.focus();
            this.#keep();
            this.showMarks([]);
            onChange();
        });
        this.#table.addEventListener("focusin", ({ target }) => target instanceof HTMLInputElement && target.select());
        this.#table.addEventListener("keydown", (event) => this.#move(event));
        this.#table.addEventListener("paste", (event) => {
            const text = event.clipboardData?.getData("text") ?? "";
            if (!text.trim().includes("\n")) return;
            event.preventDefault();
            this.#pasted.value = text;
            this.#choose(true);
            this.#pasted.focus();
        });
    }

    /** @param {Sheet} sheet */
    show(sheet) {
        this.#name = `table ${sheet.circuit} ${sheet.task}`;
        this.#isBitwise = sheet.is_bitwise;
        showMarkup(part(this.#view, ".sheet .circuit"), sheet.circuit);
        showMarkup(part(this.#view, ".sheet .picture"), sheet.figure ?? "");
        showMarkup(part(this.#view, ".sheet .task"), sheet.task);
        const row = (/** @type {string[]} */ cells) => {
            const cell = (/** @type {string} */ text, /** @type {number} */ i) => {
                const ariaLabel = `${sheet.headings[i]}, ${sheet.headings[0].toLowerCase()} ${cells[0]}`;
                const inputMode = sheet.is_bitwise ? "numeric" : "text";
                const box = element("input", {
                    ariaLabel,
                    inputMode,
                    autocomplete: "off",
                    size: sheet.is_bitwise ? 1 : 10,
                });
                return element(
                    "td",
                    { className: classOf(sheet.headings[i]) },
                    text || classOf(sheet.headings[i]) ? text : box,
                );
            };
            return element("tr", {}, ...cells.map(cell), element("td", { className: "mark" }));
        };
        const headings = [...sheet.headings, "Mark"].map((heading) =>
            element("th", { scope: "col", className: classOf(heading) }, heading),
        );
        this.#table.replaceChildren(
            element("thead", {}, element("tr", {}, ...headings)),
            element("tbody", {}, ...sheet.rows.map(row)),
        );
        const answer = kept(this.#name, { cells: [""], pasted: "", isPasted: false });
        this.#cells().forEach((cell, i) => (cell.value = answer.cells[i] ?? ""));
        this.#pasted.value = answer.pasted;
        this.#choose(answer.isPasted);
    }

    /** @returns {Files} */
    files() {
        const text = (/** @type {HTMLTableCellElement} */ cell) =>
            cell.querySelector("input")?.value ?? cell.textContent;
        const lines = [...this.#table.rows].map((row) => [...row.cells].slice(0, -1).map(text).join("\t"));
        return { "table.csv": saved(this.#isPasted() ? this.#pasted.value : lines.join("\n")) };
    }

    /** @param {{shift: number, mark: string}[]} marks */
    showMarks(marks) {
        const byShift = new Map(this.#isPasted() ? [] : marks.map(({ shift, mark }) => [`${shift}`, mark]));
        for (const row of this.#table.tBodies[0].rows) {
            const mark = (row.querySelector("input") && byShift.get(row.cells[0].textContent ?? "")) ?? "";
            row.dataset.mark = mark;
            part(row, ".mark").textContent = SIGNS[mark] ?? "";
        }
    }

    #cells() {
        return [...this.#table.querySelectorAll("input")];
    }

    #isPasted() {
        return !part(this.#view, ".sheet .pasted").hidden;
    }

    /** @param {boolean} isPasted */
    #choose(isPasted) {
        part(this.#view, ".sheet .typed").hidden = isPasted;
        part(this.#view, ".sheet .pasted").hidden = !isPasted;
        this.#view
            .querySelectorAll("[data-action=entry]")
            .forEach((button, i) => (button.ariaPressed = `${Boolean(i) === isPasted}`));
        this.#keep();
    }

    #keep() {
        keep(this.#name, {
            cells: this.#cells().map((cell) => cell.value),
            pasted: this.#pasted.value,
            isPasted: this.#isPasted(),
        });
    }

    /** @param {KeyboardEvent} event */
    #move(event) {
        const { target, key } = event;
        if (!(target instanceof HTMLInputElement)) return;
        const cell = target.closest("td");
        const row = target.closest("tr");
        if (key === "Backspace" && !target.value) this.#cells()[this.#cells().indexOf(target) - 1]?.focus();
        if (!cell || !row || !(key in MOVES)) return;
        event.preventDefault();
        const next = this.#table.rows[row.rowIndex + MOVES[key]];
        (key === "Enter" ? next : next?.cells[cell.cellIndex])?.querySelector("input")?.focus();
    }
}
