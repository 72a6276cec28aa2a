// Practise: a table to fill in, on a given problem or a random one, and its marks.

import { Client } from "./client.js";
import { onAction, part } from "./dom.js";
import { FIRST_EXAMPLE, fitted } from "./explore.js";
import { BLANK, fieldsOf, fillForm, formOf, labelForm, randomSeed, readForm, showMessages } from "./form.js";
import { SheetInput } from "./sheet.js";
import { keep, keepInAddress, kept } from "./state.js";
import { goToVerdict, outdate, showVerdict } from "./verdict.js";

/** @import { Catalogue } from "./protocol.js" */
/** @import { Fields } from "./state.js" */

/**
 * @param {HTMLElement} view
 * @param {Catalogue} catalogue
 * @returns {(fields: Fields) => void}
 */
export function practise(view, catalogue) {
    const client = new Client(view, "textbook");
    const sheet = new SheetInput(view, () => outdate(view));
    const request = () => ({ form: readForm(view), files: sheet.files() });

    async function update() {
        labelForm(view, catalogue);
        keepInAddress("practise", fieldsOf(readForm(view)));
        const reply = await client.ask("problem", { form: readForm(view) });
        if (!reply) return;
        showMessages(view, reply);
        showVerdict(view, null);
        part(view, ".sheet").hidden = Boolean(reply.error);
        if (reply.error) return;
        sheet.show(reply);
        if (kept("marked", "") === JSON.stringify(request())) mark();
    }

    async function mark() {
        const asked = request();
        const reply = await client.ask("compare", asked);
        if (!reply) return false;
        keep("marked", JSON.stringify(asked));
        showMessages(view, reply);
        showVerdict(view, reply.error ? null : reply);
        sheet.showMarks((!reply.error && reply.result?.rows) || []);
        return !reply.error;
    }

    part(view, "form").addEventListener("input", async ({ target }) => {
        if (target instanceof HTMLSelectElement && target.name === "circuit") {
            const form = await fitted(client, readForm(view), false);
            if (!form) return;
            fillForm(view, form);
        }
        update();
    });
    onAction(view, "mark", async () => (await mark()) && goToVerdict(view));
    onAction(view, "deal", async (button) => {
        const given = readForm(view);
        const form = button.value === "word" ? given : { ...BLANK, circuit: given.circuit };
        const reply = await client.ask("deal", { form, seed: randomSeed() });
        if (reply) showMessages(view, reply);
        if (!reply || reply.error) return;
        fillForm(view, reply.form);
        update();
    });

    return (fields) => {
        fillForm(view, fields.circuit ? formOf(fields) : { ...FIRST_EXAMPLE, word: "1101" });
        update();
    };
}
