// Finding and making elements. Text from a link or a file goes in only as text.

/**
 * The part of the page that must be there.
 * @template {Element} T
 * @param {ParentNode} parent
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T}
 */
export function find(parent, selector, type) {
    const found = parent.querySelector(selector);
    if (!(found instanceof type)) throw new Error(`the page has no ${selector}`);
    return found;
}

/**
 * @param {ParentNode} parent
 * @param {string} selector
 */
export const part = (parent, selector) => find(parent, selector, HTMLElement);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} [properties]
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties = {}, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
}

/**
 * Shows HTML or SVG that the core wrote, and so escaped. Nothing else may be given to it.
 * @param {HTMLElement} holder
 * @param {string} markup
 */
export function showMarkup(holder, markup) {
    holder.innerHTML = markup;
    for (const table of holder.querySelectorAll("table")) {
        const box = element("div", { className: "scrolls", tabIndex: 0 });
        table.replaceWith(box);
        box.append(table);
        table.querySelectorAll("th:empty").forEach((corner) => corner.replaceWith(element("td")));
    }
    for (const line of holder.querySelectorAll("p")) {
        const pieces = (line.textContent ?? "").split(/`([^`]+)`/);
        line.replaceChildren(...pieces.map((piece, i) => (i % 2 ? element("code", {}, piece) : piece)));
    }
    holder.querySelectorAll("pre").forEach((lines) => (lines.tabIndex = 0));
    holder
        .querySelectorAll(":scope > svg")
        .forEach((svg) => holder.style.setProperty("--width", svg.getAttribute("width")));
}

/**
 * With each `^3` set as an exponent.
 * @param {string} text
 */
export function raised(text) {
    return text.split(/\^(\d+)/).map((piece, i) => (i % 2 ? element("sup", {}, piece) : piece));
}

/**
 * Says something to a screen reader.
 * @param {string} text
 */
export function announce(text) {
    part(document, "#announcement").textContent = text;
}

/**
 * @param {ParentNode} parent
 * @param {string} action The button's `data-action`.
 * @param {(button: HTMLButtonElement) => unknown} handler
 */
export function onAction(parent, action, handler) {
    for (const button of parent.querySelectorAll("button")) {
        if (button.dataset.action === action) button.addEventListener("click", () => handler(button));
    }
}
