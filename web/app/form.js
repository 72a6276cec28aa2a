// A view's fields: their values, their place in the address, and the errors that stand beside them.

import { announce, element, part } from "./dom.js";

/** @import { Catalogue, Choice, Form, Reply } from "./protocol.js" */
/** @import { Fields } from "./state.js" */

/** Each flag that names a code, with an example. Without its dashes it is the code's key in the address. */
const WAYS = {
    "-g": "1+X+X^3",
    "--code": "hamming-7-4",
    "--generator-matrix": "1000110,0100011,0010111,0001101",
    "--check-matrix": "1011100,1110010,0111001",
    "--taps": "111,101",
};

/** @type {Form} */
export const BLANK = { circuit: "", role: "", way: "-g", code: "", word: "", flags: "" };

const keyOf = (/** @type {string} */ way) => way.replace(/^-+/, "");

/**
 * @param {ParentNode} view
 * @param {string} name
 */
function control(view, name) {
    const found = view.querySelector(`[name=${name}]`);
    return found instanceof HTMLInputElement || found instanceof HTMLSelectElement ? found : undefined;
}

/**
 * @param {HTMLElement} view
 * @returns {Form}
 */
export function readForm(view) {
    return {
        ...BLANK,
        ...Object.fromEntries(Object.keys(BLANK).map((name) => [name, control(view, name)?.value ?? ""])),
    };
}

/**
 * @param {HTMLElement} view
 * @param {Form} form
 */
export function fillForm(view, form) {
    for (const [name, value] of Object.entries({ ...form, way: form.way || BLANK.way })) {
        const field = control(view, name);
        if (field) field.value = value;
        if (field instanceof HTMLSelectElement && field.selectedIndex < 0) field.selectedIndex = 0;
    }
}

/**
 * Words the labels and the hints for what is chosen.
 * @param {HTMLElement} view
 * @param {Catalogue} catalogue
 */
export function labelForm(view, catalogue) {
    const { circuit, way } = readForm(view);
    const takes = catalogue.kinds.find(({ name }) => name === circuit)?.takes;
    if (takes) part(view, ".takes").textContent = takes;
    const code = control(view, "code");
    code?.setAttribute("placeholder", `such as ${WAYS[/** @type {keyof WAYS} */ (way)]}`);
    if (way === "--code") code?.setAttribute("list", "codes");
    else code?.removeAttribute("list");
}

/**
 * @param {Form} form
 * @returns {Fields}
 */
export function fieldsOf({ circuit, role, way, code, word, flags }) {
    return { circuit, role, [keyOf(way)]: code, word, flags };
}

/**
 * @param {Fields} fields
 * @returns {Form}
 */
export function formOf(fields) {
    const way = Object.keys(WAYS).find((way) => keyOf(way) in fields) ?? BLANK.way;
    const { circuit = "", role = "", word = "", flags = "" } = fields;
    return { circuit, role, way, code: fields[keyOf(way)] ?? "", word, flags };
}

/**
 * @param {ParentNode} view
 * @param {string} name
 * @param {Choice[]} choices
 */
export function offer(view, name, choices) {
    control(view, name)?.append(...choices.map(({ name, title }) => new Option(title, name)));
}

/** Without the empty margin that stands over a message's help. */
export const closedUp = (/** @type {string} */ message) => message.replace(/^ *\|\n(?= *= help)/m, "");

/**
 * Shows a reply's error beside its field, and its notes, in place of the last ones.
 * @param {HTMLElement} view
 * @param {Reply<{}>} reply
 */
export function showMessages(view, { error, notes }) {
    const slots = [...view.querySelectorAll(".error")];
    const isShown = (/** @type {Element} */ slot) => slot.parentElement?.checkVisibility();
    const own = slots.find((slot) => slot.getAttribute("data-field") === error?.field && isShown(slot));
    const blamed = error && (own ?? part(view, ".error:not([data-field])"));
    for (const slot of slots) {
        const name = slot.getAttribute("data-field") ?? "view";
        slot.id = `${view.id}-${name}-error`;
        slot.textContent = slot === blamed && error ? closedUp(error.text) : "";
        for (const field of view.querySelectorAll(`[name=${name}]`)) {
            field.setAttribute("aria-describedby", slot.id);
            field.ariaInvalid = `${slot === blamed}`;
        }
    }
    if (error) announce(error.text);
    part(view, ".notes").replaceChildren(...[...new Set(notes)].map((note) => element("pre", {}, closedUp(note))));
}

/** A seed for a random problem. */
export const randomSeed = () => crypto.getRandomValues(new Uint32Array(1))[0];
