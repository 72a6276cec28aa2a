// Check: a design is proved for a role and a code or, with no role, identified.

import { Client } from "./client.js";
import { part } from "./dom.js";
import { FileInput } from "./files.js";
import { fieldsOf, fillForm, formOf, labelForm, offer, readForm, showMessages } from "./form.js";
import { keep, keepInAddress, kept } from "./state.js";
import { goToVerdict, outdate, showVerdict } from "./verdict.js";

/** @import { Catalogue } from "./protocol.js" */
/** @import { Fields } from "./state.js" */

/**
 * @param {HTMLElement} view
 * @param {Catalogue} catalogue
 * @returns {(fields: Fields) => void}
 */
export function check(view, catalogue) {
    const client = new Client(view, "checker");
    const design = new FileInput(part(view, ".files"), "design", (isNewFile) => (isNewFile ? run() : changed()));
    let shown = "";

    function given() {
        const form = readForm(view);
        return form.role ? form : { ...form, code: "" };
    }

    function showForm() {
        labelForm(view, catalogue);
        part(view, ".code").hidden = !readForm(view).role;
        part(view, "[type=submit]").textContent = readForm(view).role ? "Check" : "Identify";
        keepInAddress("check", fieldsOf(given()));
    }

    function changed() {
        showForm();
        outdate(view);
        keep("is checked", false);
    }

    async function run() {
        outdate(view);
        // A check that was cancelled, or that took the tab down, is not started again by a reload.
        keep("is checked", false);
        const form = given();
        const reply = await client.ask("check", { form, files: design.files() });
        if (!reply) return false;
        shown = JSON.stringify(form);
        keep("is checked", true);
        showMessages(view, reply);
        showVerdict(view, reply.error ? null : reply);
        return !reply.error;
    }

    offer(view, "role", catalogue.roles);
    part(view, ".claim").addEventListener("input", changed);
    part(view, "form").addEventListener("submit", async () => (await run()) && goToVerdict(view));

    return (fields) => {
        fillForm(view, formOf(fields));
        showForm();
        if (shown === JSON.stringify(given())) return;
        if (kept("is checked", false)) run();
        else outdate(view);
    };
}
