// Explore: a textbook circuit's figure, table and timing diagram, which follow each keystroke.

import { Client } from "./client.js";
import { announce, element, find, onAction, part, raised, showMarkup } from "./dom.js";
import { BLANK, closedUp, fieldsOf, fillForm, formOf, labelForm, offer, readForm, showMessages } from "./form.js";
import { addressOf, keepInAddress } from "./state.js";
import { showStepper } from "./stepper.js";

/** @import { Catalogue, Form, Part } from "./protocol.js" */
/** @import { Fields } from "./state.js" */

/** @type {Form} */
export const FIRST_EXAMPLE = { ...BLANK, circuit: "encoder", code: "1+X+X^3", word: "1011" };

/**
 * The form for a circuit that has just been chosen. It keeps the code and the word as far as they still apply.
 * @param {Client} client
 * @param {Form} form
 * @param {boolean} keepsWord
 * @returns {Promise<Form | undefined>}
 */
export async function fitted(client, form, keepsWord) {
    for (const tried of [form, { ...BLANK, circuit: form.circuit }]) {
        const dealt = await client.ask("deal", { form: tried, seed: 0 });
        if (!dealt) return undefined;
        if (!dealt.error) return keepsWord && tried === form ? form : dealt.form;
    }
    return form;
}

/**
 * @param {HTMLElement} view
 * @param {Catalogue} catalogue
 * @returns {(fields: Fields) => void}
 */
export function explore(view, catalogue) {
    const client = new Client(view, "textbook");
    const explain = find(view, "[name=explain]", HTMLInputElement);
    const example = find(view, "[name=example]", HTMLSelectElement);
    const result = part(view, ".result");
    /** The stepper's row, or null in the overview. @type {number | null} */
    let shift = null;
    let practice = "";
    let takes = "";

    function keepState() {
        const fields = fieldsOf(readForm(view));
        keepInAddress("explore", {
            ...fields,
            explain: explain.checked ? "on" : "",
            shift: `${shift ?? ""}`,
            practice,
        });
        find(view, "a.practise", HTMLAnchorElement).href = addressOf("practise", fields);
    }

    /**
     * @param {string} name
     * @param {Part} made
     */
    function showPart(name, made) {
        const card = part(view, `[data-part=${name}]`);
        card.hidden = !made;
        showMarkup(part(card, ".content"), made?.markup ?? "");
        part(card, ".omitted").textContent = made?.notes.map(closedUp).join("\n") ?? "";
    }

    async function update() {
        labelForm(view, catalogue);
        keepState();
        const form = readForm(view);
        takes = part(view, ".takes").textContent ?? "";
        const reply = await (shift === null
            ? client.ask("explore", { form, explain: explain.checked })
            : client.ask("stepper", { form, shift }));
        result.classList.toggle("stale", !reply || Boolean(reply.error));
        if (!reply) return;
        showMessages(view, reply);
        if (reply.error) return;
        result.hidden = false;
        part(view, "h2.title").replaceChildren(...raised(reply.title));
        part(view, ".command code").textContent = reply.command;
        part(view, ".overview").hidden = "page" in reply;
        view.querySelectorAll("[data-action=mode]").forEach(
            (button, i) => (button.ariaPressed = `${Boolean(i) === "page" in reply}`),
        );
        showStepper(part(view, ".stepper"), "page" in reply ? reply.page : null, {
            practice,
            onChange(row, typed) {
                shift = row;
                practice = typed;
                keepState();
            },
        });
        if ("page" in reply) return;
        for (const name of /** @type {const} */ (["figure", "diagram", "table", "timing"])) showPart(name, reply[name]);
        announce(view.querySelector("[data-part=table] .content > :last-child")?.textContent ?? reply.title);
    }

    /** @param {HTMLButtonElement} button */
    async function download(button) {
        const reply = await client.ask("download", {
            form: readForm(view),
            explain: explain.checked,
            what: button.value,
        });
        if (reply) showMessages(view, reply);
        if (!reply || reply.error) return;
        const href = URL.createObjectURL(new Blob([reply.text]));
        element("a", { href, download: reply.name }).click();
        setTimeout(() => URL.revokeObjectURL(href), 60_000);
    }

    offer(
        view,
        "example",
        catalogue.examples.map(({ name, title }) => ({ name, title: `${name}: ${title}` })),
    );
    part(view, "form").addEventListener("input", async ({ target }) => {
        const chosen = target === example && catalogue.examples.find(({ name }) => name === example.value);
        if (chosen) fillForm(view, chosen.form);
        else example.value = "";
        if (target instanceof HTMLSelectElement && target.name === "circuit") {
            labelForm(view, catalogue);
            const form = await fitted(client, readForm(view), takes === part(view, ".takes").textContent);
            if (!form) return;
            fillForm(view, form);
        }
        shift &&= 0;
        practice = "";
        update();
    });
    explain.addEventListener("input", update);
    onAction(view, "download", download);
    onAction(view, "mode", (button) => {
        shift = button.value === "stepper" ? (shift ?? 0) : null;
        update();
    });

    return (fields) => {
        fillForm(view, fields.circuit ? formOf(fields) : FIRST_EXAMPLE);
        explain.checked = Boolean(fields.explain);
        shift = fields.shift ? Number(fields.shift) >>> 0 : null;
        practice = fields.practice ?? "";
        update();
    };
}
