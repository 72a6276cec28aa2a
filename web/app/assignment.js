// Assignment: a teacher makes a link of an assignment file, and a student who opens it has their work marked.

import { Client } from "./client.js";
import { find, onAction, part, showMarkup } from "./dom.js";
import { FileInput } from "./files.js";
import { showMessages } from "./form.js";
import { pack, unpack } from "./link.js";
import { SheetInput } from "./sheet.js";
import { addressOf, keep, keepInAddress, kept } from "./state.js";
import { goToVerdict, outdate, showVerdict } from "./verdict.js";

/** @import { Assignment, Files, Verdict } from "./protocol.js" */
/** @import { Fields } from "./state.js" */

const DAMAGED = "error: this link is damaged or cut short\n  = help: copy all of it, or ask for it again";

/**
 * @param {Verdict} marked
 * @param {Assignment} assignment
 */
function remarkOn({ score, is_held, headline }, { points }) {
    if (is_held) return `A person would have to look at it. ${headline}`;
    return typeof score === "number"
        ? `It would get ${Number(score.toFixed(2))} of ${points} points. Nothing has been handed in.`
        : "";
}

/**
 * The teacher's side.
 * @param {HTMLElement} view
 * @param {Client} client
 */
function linkMaker(view, client) {
    const input = new FileInput(part(view, ".teacher .files"), "assignment", () => make());

    async function make() {
        const files = input.files();
        const made = part(view, ".made");
        made.hidden = true;
        if (!Object.keys(files).length) return showMessages(view, { notes: [] });
        const reply = await client.ask("assignment", { assignment: files, student: "" });
        if (reply) showMessages(view, reply);
        if (!reply || reply.error) return;
        const link = new URL(addressOf("assignment", { link: await pack(files) }), location.href).href;
        part(made, "code").textContent = find(made, "a", HTMLAnchorElement).href = link;
        part(made, "h2").textContent = `The link for ${reply.title || "this assignment"}`;
        part(made, ".withheld").hidden = !reply.withhold_repair;
        part(made, ".listed").hidden = !reply.students;
        made.hidden = false;
    }

    return make;
}

/**
 * @param {HTMLElement} view
 * @returns {(fields: Fields) => void}
 */
export function assignment(view) {
    const client = new Client(view, "checker");
    const makeLink = linkMaker(view, client);
    const student = find(view, "[name=student]", HTMLInputElement);
    const sheet = new SheetInput(view, changed);
    const design = new FileInput(part(view, ".student .files"), "answer", (isNewFile) =>
        isNewFile ? mark() : changed(),
    );
    /** @type {Files} */
    let files = {};
    /** @type {Assignment | undefined} */
    let task;
    let link = "";

    function changed() {
        outdate(view);
        keep("marked link", "");
    }

    async function describe() {
        const reply = await client.ask("assignment", { assignment: files, student: student.value });
        if (!reply) return;
        // The assignment's own warnings are for its teacher.
        showMessages(view, { ...reply, notes: [] });
        showVerdict(view, null);
        part(view, ".work").hidden = reply.error ? true : reply.needs_student;
        if (reply.error) return;
        task = reply;
        part(view, ".student h1").textContent = reply.title || "Assignment";
        showMarkup(part(view, ".student .brief"), reply.task);
        part(view, ".who").hidden = !reply.is_individual;
        part(view, ".sheet").hidden = !reply.sheet;
        part(view, ".design").hidden = Boolean(reply.sheet);
        if (reply.sheet) sheet.show(reply.sheet);
        if (kept("marked link", "") === link + student.value) mark();
    }

    async function mark() {
        if (!task) return false;
        changed();
        const work = (task.sheet ? sheet : design).files();
        const reply = await client.ask("mark", { assignment: files, student: student.value, files: work });
        if (!reply) return false;
        keep("marked link", link + student.value);
        showMessages(view, reply);
        showVerdict(view, reply.error ? null : reply, reply.error ? "" : remarkOn(reply, task));
        return !reply.error;
    }

    onAction(view, "mark", async () => (await mark()) && goToVerdict(view));
    student.addEventListener("input", () => {
        keep("student", student.value);
        describe();
    });

    return async (fields) => {
        link = fields.link ?? "";
        keepInAddress("assignment", { link });
        const unpacked = link ? await unpack(link) : null;
        part(view, ".teacher").hidden = Boolean(link);
        part(view, ".student").hidden = !link;
        part(view, ".work").hidden = true;
        showVerdict(view, null);
        if (!link) return makeLink();
        if (!unpacked) return showMessages(view, { notes: [], error: { field: null, text: DAMAGED } });
        files = unpacked;
        // An id from another course's link would be refused before the field for it is shown.
        student.value = kept("student link", "") === link ? kept("student", "") : "";
        keep("student link", link);
        keep("student", student.value);
        part(view, ".who").hidden = !student.value;
        describe();
    };
}
