// Puts requests to a worker, one at a time, and shows how a long one is getting on.

import { find, onAction, part } from "./dom.js";

/** @import { Answers, Message, Reply, Request } from "./protocol.js" */

/** Work that takes longer is shown, and is ended if newer work waits. */
const LONG_MS = 300;

const compiled = fetch("core_bg.wasm").then(async (response) => WebAssembly.compile(await response.arrayBuffer()));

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

    /** @param {HTMLElement} view It holds the progress bar. */
    constructor(view) {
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
        this.#show({ stage: "Working" });
        const module = await compiled;
        if (task !== this.#running) return;
        this.#worker ??= this.#start();
        this.#worker.postMessage({ module, request: task.request });
    }

    #start() {
        const worker = new Worker("worker.js", { type: "module" });
        /** @param {Message} message */
        const hear = (message) => {
            if (worker !== this.#worker) return;
            if ("stage" in message) return this.#show(message);
            if ("reply" in message) return this.#finish(JSON.parse(message.reply), message.isSpent);
            const text = `error: shiftsim stopped or ran out of memory (${message.crash})\n  = help: try the command line`;
            this.#finish({ notes: [], error: { field: null, text } }, true);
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

export const ready = compiled;
