// The stepper of `draw`, in a frame.

import { element } from "./dom.js";

/** The app shows the title and the verdict itself. */
const FRAMED = "<style>header > :not(.order) { display: none; }</style>";

/**
 * @param {HTMLElement} holder
 * @param {string | null | undefined} page The core's HTML file; with none, the holder is emptied.
 * @param {object} [options]
 * @param {string} [options.practice] What the page last kept in its own address.
 * @param {(shift: number, practice: string) => void} [options.onChange]
 */
export function showStepper(holder, page, { practice = "", onChange } = {}) {
    holder.querySelectorAll("iframe").forEach((old) => URL.revokeObjectURL(old.src.split("#")[0]));
    if (!page) return holder.replaceChildren();
    const address = URL.createObjectURL(new Blob([page.replace("</head>", `${FRAMED}</head>`)], { type: "text/html" }));
    const frame = element("iframe", {
        title: "The circuit, shift by shift",
        src: practice ? `${address}#${practice}` : address,
    });
    frame.addEventListener(
        "load",
        () => {
            const inner = frame.contentWindow;
            let shift = 0;
            const tell = () => onChange?.(shift, inner?.location.hash.slice(1) ?? "");
            inner?.addEventListener("hashchange", tell);
            inner?.addEventListener("shift", (event) => {
                shift = /** @type {CustomEvent<number>} */ (event).detail;
                tell();
            });
            // So that the arrow keys step at once, unless the reader is typing.
            if (document.activeElement?.matches("[data-action=mode]")) frame.focus();
        },
        { once: true },
    );
    holder.replaceChildren(frame);
}
