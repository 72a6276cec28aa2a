// Puts requests to a worker, one at a time, and shows how a long one is getting on.

import { find, onAction, part } from "./dom.js";

/** @import { Answers, Message, ModuleName, Reply, Request } from "./protocol.js" */

/** Work that takes longer is shown, and is ended if newer work waits. */
const LONG_MS = 300;

/** @type {Map<ModuleName, Promise<WebAssembly.Module>>} */
const modules = new Map();

/**
 * A module is compiled once, and outlasts the workers that run it.
 * @param {ModuleName} name
 */
function compiled(name) {
    const module =
        modules.get(name) ??
        fetch(`${name}_bg.wasm`).then(async (file) => WebAssembly.compile(await file.arrayBuffer()));
    modules.set(name, module);
    module.catch(() => modules.delete(name));
    return module;
}

/** @typedef {{request: string, settle: (reply: Reply<any> | null) => void}} Task */

export class Client {
    /** @type {Worker | undefined} */
    #worker;
    /** @type {Task | undefined} */
    #running;
    /** @type {Task | undefined} */
    #waiting;
    #started = 0;
    #ticker = 0;
    #view;
    #bar;
    #name;

    /**
     * @param {HTMLElement} view It holds the progress bar.
     * @param {ModuleName} name
     */
    constructor(view, name) {
        this.#name = name;
        this.#view = view;
        this.#bar = part(view, ".progress");
        onAction(this.#bar, "cancel", () => this.cancel());
    }

    /**
     * The reply, or null if the request is cancelled or a newer one takes its place.
     * @template {keyof Answers} Job
     * @param {Job} job
     * @param {Request} request
     * @returns {Promise<Reply<Answers[Job]> | null>}
     */
    ask(job, request = {}) {
        return new Promise((settle) => {
            this.#waiting?.settle(null);
            this.#waiting = { request: JSON.stringify({ job, ...request }), settle };
            if (!this.#running) this.#next();
        });
    }

    cancel() {
        if (this.#running) this.#finish(null, true);
    }

    async #next() {
        const task = (this.#running = this.#waiting);
        this.#waiting = undefined;
        this.#view.ariaBusy = `${Boolean(task)}`;
        if (!task) return;
        this.#started = performance.now();
        this.#ticker = window.setInterval(() => this.#tick(), LONG_MS);
        this.#show({ stage: "Loading" });
        const module = await compiled(this.#name).catch(() => undefined);
        if (task !== this.#running) return;
        if (!module) return this.#fail("a part of shiftsim could not be fetched", "try again when online");
        this.#show({ stage: "Working" });
        this.#worker ??= this.#start();
        this.#worker.postMessage({ name: this.#name, module, request: task.request });
    }

    #start() {
        const worker = new Worker("worker.js", { type: "module" });
        /** @param {Message} message */
        const hear = (message) => {
            if (worker !== this.#worker) return;
            if ("stage" in message) return this.#show(message);
            if ("reply" in message) return this.#finish(JSON.parse(message.reply), message.isSpent);
            this.#fail(`shiftsim stopped or ran out of memory (${message.crash})`, "try the command line");
        };
        worker.addEventListener("message", ({ data }) => hear(data));
        worker.addEventListener("error", () => hear({ crash: "its worker did not start" }));
        return worker;
    }

    /**
     * @param {Reply<any> | null} reply
     * @param {boolean} endsWorker
     */
    #finish(reply, endsWorker) {
        if (endsWorker) {
            this.#worker?.terminate();
            this.#worker = undefined;
        }
        clearInterval(this.#ticker);
        this.#bar.hidden = true;
        this.#running?.settle(this.#waiting ? null : reply);
        this.#next();
    }

    /**
     * @param {string} cause
     * @param {string} fix
     */
    #fail(cause, fix) {
        this.#finish({ notes: [], error: { field: null, text: `error: ${cause}\n  = help: ${fix}` } }, true);
    }

    #tick() {
        if (this.#waiting) return this.cancel();
        this.#bar.hidden = false;
        part(this.#bar, ".seconds").textContent = `${Math.floor((performance.now() - this.#started) / 1000)} s`;
    }

    /** @param {{stage: string, done?: number}} progress */
    #show({ stage, done }) {
        const [label, meter] = [part(this.#bar, ".stage"), find(this.#bar, "progress", HTMLProgressElement)];
        if (label.textContent !== stage) label.textContent = stage;
        if (done === undefined) meter.removeAttribute("value");
        else meter.value = done;
    }
}
