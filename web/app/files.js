// Files that are chosen or dropped, and text that is pasted in their place.

import { carried, saved } from "./bytes.js";
import { element, find, part } from "./dom.js";
import { keep, kept } from "./state.js";

/** @import { Files } from "./protocol.js" */

/** As for one student's submission in `grade`. */
export const MOST_BYTES = 8 << 20;

/** How each format's text is told from the others. What fits none is taken for Verilog. */
const SIGNS = Object.entries({
    circ: /<project\b/,
    dig: /<circuit>/,
    cv: /^\s*\{/,
    ron: /^\s*Circuit\(/m,
    blif: /^\.model\b/m,
    bench: /^INPUT\(/im,
    vhd: /^\s*entity\s+\w+\s+is\b/im,
});

export class FileInput {
    #box;
    #name;
    #onChange;
    /** @type {Files} */
    #chosen;

    /**
     * @param {HTMLElement} box
     * @param {string} name What its files are kept under.
     * @param {(isNewFile: boolean) => void} onChange
     */
    constructor(box, name, onChange) {
        this.#box = box;
        this.#name = name;
        this.#onChange = onChange;
        this.#chosen = kept(`${name} files`, {});
        const picker = find(box, "[type=file]", HTMLInputElement);
        picker.addEventListener("change", async () => {
            await this.#add([...(picker.files ?? [])]);
            // So that the same file can be chosen again, once it is mended.
            picker.value = "";
        });
        box.addEventListener("dragover", () => box.classList.add("over"));
        box.addEventListener("dragleave", () => box.classList.remove("over"));
        box.addEventListener("drop", (event) => {
            box.classList.remove("over");
            this.#add([...(event.dataTransfer?.files ?? [])]);
        });
        if (box.querySelector("textarea")) this.#takePastes();
        this.#list();
    }

    /** @returns {Files} */
    files() {
        const text = this.#box.querySelector("textarea")?.value;
        if (Object.keys(this.#chosen).length || !text?.trim()) return this.#chosen;
        return { [`design.${find(this.#box, "select", HTMLSelectElement).value}`]: saved(text) };
    }

    #takePastes() {
        const text = find(this.#box, "textarea", HTMLTextAreaElement);
        const format = find(this.#box, "select", HTMLSelectElement);
        [text.value, format.value] = kept(`${this.#name} text`, ["", "v"]);
        part(this.#box, ".pasted").addEventListener("input", (event) => {
            if (event instanceof InputEvent && event.inputType === "insertFromPaste") {
                format.value = SIGNS.find(([, sign]) => sign.test(text.value))?.[0] ?? "v";
            }
            this.#changed(false, keep(`${this.#name} text`, [text.value, format.value]));
        });
    }

    /** @param {File[]} files */
    async #add(files) {
        const error = part(this.#box, ".error");
        const others = Object.entries(this.#chosen).filter(([name]) => files.every((file) => file.name !== name));
        const sizes = [...files.map((file) => file.size), ...others.map(([, contents]) => contents.length)];
        if (sizes.reduce((sum, size) => sum + size, 0) > MOST_BYTES) {
            error.textContent =
                "error: the files are past the limit of 8 MiB\n  = help: check that they are the right ones";
            return;
        }
        try {
            const read = files.map(async (file) => [file.name, carried(new Uint8Array(await file.arrayBuffer()))]);
            this.#set(Object.fromEntries([...others, ...(await Promise.all(read))]), files.length > 0);
        } catch {
            error.textContent =
                "error: that cannot be read as a file\n  = help: if it is a folder, give the files inside it";
        }
    }

    /**
     * @param {Files} chosen
     * @param {boolean} isNewFile
     */
    #set(chosen, isNewFile) {
        this.#chosen = chosen;
        this.#list();
        this.#changed(isNewFile, keep(`${this.#name} files`, chosen));
    }

    /**
     * @param {boolean} isNewFile
     * @param {boolean} isKept
     */
    #changed(isNewFile, isKept) {
        part(this.#box, ".unkept").hidden = isKept;
        this.#onChange(isNewFile);
    }

    #list() {
        const names = Object.keys(this.#chosen);
        const item = (/** @type {string} */ name) => {
            const remove = element("button", { type: "button", ariaLabel: `Remove ${name}` }, "Remove");
            remove.addEventListener("click", () => {
                part(this.#box, "[type=file]").focus();
                this.#set(Object.fromEntries(Object.entries(this.#chosen).filter(([other]) => other !== name)), false);
            });
            return element("li", {}, element("code", {}, name), remove);
        };
        part(this.#box, "ul").replaceChildren(...names.map(item));
        this.#box.querySelector(".pasted")?.toggleAttribute("hidden", names.length > 0);
    }
}
