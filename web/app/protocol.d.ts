// What the page and the core say to each other. `src/web` is the other side.

/** By name. JSON has no bytes, so each character stands for one. */
export type Files = Record<string, string>;

/** `way` is the flag that takes `code`, such as `-g`. */
export type Form = Record<"circuit" | "role" | "way" | "code" | "word" | "flags", string>;

export interface Choice {
    name: string;
    title: string;
}

export interface Catalogue {
    version: string;
    kinds: (Choice & { takes: string })[];
    roles: Choice[];
    codes: string[];
    examples: (Choice & { form: Form })[];
}

/** HTML or SVG in which the core has escaped all text, and notes on what it leaves out. */
export type Part = { markup: string; notes: string[] } | null;

/** A table to fill in. Its empty cells are the student's. */
export interface Sheet {
    circuit: string;
    figure: string | null;
    task: string;
    headings: string[];
    rows: string[][];
    /** Whether each cell takes one binary digit. */
    is_bitwise: boolean;
}

export interface Excerpt {
    file: string;
    line: number;
    first: number;
    lines: string[];
}

export interface Verdict {
    verdict: string;
    report: string;
    headline?: string;
    command?: string;
    excerpts?: Excerpt[];
    /** The stepper, as a whole HTML file. */
    page?: string | null;
    score?: number | null;
    is_held?: boolean;
    /** Of a table: what `compare` prints with `--format json`. */
    result?: { rows?: { shift: number; mark: string }[] };
}

export interface Assignment {
    title: string;
    points: number;
    task: string;
    sheet: Sheet | null;
    students: number;
    is_individual: boolean;
    needs_student: boolean;
    withhold_repair: boolean;
}

/** The reply to each job. */
export interface Answers {
    catalogue: Catalogue;
    explore: { title: string; command: string; figure: Part; diagram: Part; table: Part; timing: Part };
    stepper: { title: string; command: string; page: string };
    download: { name: string; text: string };
    deal: { form: Form };
    problem: Sheet;
    compare: Verdict;
    check: Verdict;
    assignment: Assignment;
    mark: Verdict;
}

export interface Request {
    form?: Form;
    files?: Files;
    explain?: boolean;
    shift?: number;
    what?: string;
    seed?: number;
    assignment?: Files;
    student?: string;
}

export interface Refusal {
    /** The name of the field that is at fault. */
    field: string | null;
    text: string;
}

export type Reply<Answer> = { notes: string[] } & ({ error: Refusal } | ({ error?: undefined } & Answer));

/** `textbook` serves Explore and Practise, and `checker` the rest. */
export type ModuleName = "textbook" | "checker";

/** What `wasm-bindgen` writes for each file in `modules`. */
export interface Module {
    default(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
    reply(request: string): string;
}

/** From the worker. `done` is a share, where one is known. A spent worker must be replaced. */
export type Message = { stage: string; done?: number } | { reply: string; isSpent: boolean } | { crash: string };

/** What `build.js` writes into `manifest.js`. */
export interface Manifest {
    version: string;
    files: string[];
    yosysVersion: string;
    yosysBytes: number;
}

declare global {
    const MANIFEST: Manifest;
}
