// Starts the app, and shows the view that the address names.

import { assignment } from "./assignment.js";
import { check } from "./check.js";
import { Client } from "./client.js";
import { announce, find, onAction, part } from "./dom.js";
import { explore } from "./explore.js";
import { offer } from "./form.js";
import { practise } from "./practise.js";
import { forgetDueAddress, keep, kept, readAddress } from "./state.js";

const VIEWS = { explore, practise, check, assignment };

/** Puts a copy of each shared part where the page asks for it. */
function insertTemplates() {
    for (let slot; (slot = document.querySelector("[data-insert]"));) {
        const template = find(document, `template#${slot.getAttribute("data-insert")}`, HTMLTemplateElement);
        slot.replaceWith(template.content.cloneNode(true));
    }
}

/** @param {boolean} isDark */
function setTheme(isDark) {
    document.documentElement.dataset.theme = isDark ? "dark" : "light";
    part(document, "[data-action=theme]").ariaPressed = `${isDark}`;
}

function followTheme() {
    const system = matchMedia("(prefers-color-scheme: dark)");
    const follow = () => setTheme(kept("is dark", system.matches));
    follow();
    system.addEventListener("change", follow);
    onAction(document, "theme", (button) => {
        const isDark = button.ariaPressed !== "true";
        keep("is dark", isDark);
        setTheme(isDark);
    });
}

/** @param {HTMLButtonElement} button */
async function copy(button) {
    const text = find(button.parentElement ?? button, "code", HTMLElement);
    getSelection()?.selectAllChildren(text);
    // Where a site allows no clipboard, the text is still selected.
    await navigator.clipboard?.writeText(text.textContent ?? "").then(
        () => announce("Copied."),
        () => {},
    );
}

async function start() {
    insertTemplates();
    followTheme();
    onAction(document, "copy", copy);
    // A file that misses its box would otherwise take the page's place.
    for (const type of ["submit", "dragover", "drop"]) addEventListener(type, (event) => event.preventDefault());
    const catalogue = await new Client(part(document, "#loading"), "textbook").ask("catalogue");
    if (!catalogue || catalogue.error) throw new Error(catalogue?.error?.text ?? "it was cancelled");
    part(document, "#codes").append(...catalogue.codes.map((name) => new Option(name)));
    part(document, "#version").textContent = catalogue.version;

    const opened = Object.entries(VIEWS).map(([name, setUp]) => {
        const section = part(document, `#${name}-view`);
        const link = find(document, `nav a[data-view=${name}]`, HTMLAnchorElement);
        link.href = kept(`address ${name}`, `#${name}`);
        offer(section, "circuit", catalogue.kinds);
        return { name, section, link, open: setUp(section, catalogue) };
    });
    const route = () => {
        forgetDueAddress();
        const { view, fields } = readAddress(location.hash);
        const shown = opened.find(({ name }) => name === view) ?? opened[0];
        for (const { section, link } of opened) {
            section.hidden = section !== shown.section;
            link.ariaCurrent = section.hidden ? null : "page";
        }
        document.title = `${shown.link.textContent} · shiftsim`;
        shown.open(fields);
    };
    addEventListener("hashchange", route);
    part(document, "#loading").remove();
    route();
    // It needs HTTPS, and the app works without it.
    navigator.serviceWorker?.register("offline.js").catch(() => {});
}

start().catch((error) => {
    part(document, "#loading").textContent =
        `shiftsim did not start: ${error.message}. Reload the page, in a current browser.`;
});
