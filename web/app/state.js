// What lasts through a reload: the address, which can be sent to others, and this tab's own work, which cannot.

/** @typedef {Record<string, string>} Fields */

/** Browsers refuse changes to the address that come faster. */
const PAUSE_MS = 100;

let timer = 0;
let due = "";

/**
 * A `+` stays a plus sign, so that a polynomial can be read and typed there.
 * @param {string} view
 * @param {Fields} fields
 */
export function addressOf(view, fields) {
    const encoded = (/** @type {string} */ text) =>
        encodeURIComponent(text).replace(/%(2B|2C|2F)/g, decodeURIComponent);
    const pairs = Object.entries(fields).flatMap(([name, value]) => (value ? [`${name}=${encoded(value)}`] : []));
    return pairs.length ? `#${view}?${pairs.join("&")}` : `#${view}`;
}

/**
 * @param {string} address
 * @returns {{view: string, fields: Fields}}
 */
export function readAddress(address) {
    const [, view, query] = address.match(/^#?([^?]*)\??(.*)$/s) ?? [];
    return { view, fields: Object.fromEntries(new URLSearchParams(query.replaceAll("+", "%2B"))) };
}

/**
 * Puts a view's state in its tab's link and, if it is the one that is shown, in the address.
 * @param {string} view
 * @param {Fields} fields
 */
export function keepInAddress(view, fields) {
    const address = addressOf(view, fields);
    const link = document.querySelector(`nav a[data-view=${view}]`);
    link?.setAttribute("href", address);
    keep(`address ${view}`, address);
    if (!link?.hasAttribute("aria-current")) return;
    due = address;
    if (!timer) writeAddress();
}

function writeAddress() {
    timer = due && due !== location.hash ? window.setTimeout(writeAddress, PAUSE_MS) : 0;
    if (timer) history.replaceState(null, "", due);
    due = "";
}

/** A change that is still waiting must not undo the reader's own move. */
export function forgetDueAddress() {
    due = "";
}

/**
 * Whether there was room for it. A course site's frame may allow none.
 * @param {string} name
 * @param {unknown} value
 */
export function keep(name, value) {
    try {
        sessionStorage.removeItem(`shiftsim ${name}`);
        sessionStorage.setItem(`shiftsim ${name}`, JSON.stringify(value));
        return true;
    } catch {
        return false;
    }
}

/**
 * @template T
 * @param {string} name
 * @param {T} otherwise
 * @returns {T}
 */
export function kept(name, otherwise) {
    try {
        return JSON.parse(sessionStorage.getItem(`shiftsim ${name}`) ?? "null") ?? otherwise;
    } catch {
        return otherwise;
    }
}
