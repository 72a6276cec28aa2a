// Builds the app into `dist`: `npm --prefix web run build`.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";

const TARGET = "wasm32-unknown-unknown";
/** As much as the command has. */
const STACK_BYTES = 8 << 20;

const here = dirname(fileURLToPath(import.meta.url));
const dist = join(here, "dist");
const target = join(here, "..", "target", "wasm");
const yosys = join(here, "node_modules", "@yowasp", "yosys");

/** @param {string[]} args */
function cargo(...args) {
    const [command, ...rest] = args;
    const common = ["--locked", "--package", "shiftsim-web", "--target-dir", target];
    try {
        execFileSync("cargo", [command, ...common, ...rest], { cwd: here, stdio: "inherit" });
    } catch {
        console.error(`error: cargo failed\n  = help: it needs Rust, and \`rustup target add ${TARGET}\``);
        process.exit(2);
    }
}

/**
 * The files below a folder, as addresses relative to `dist`.
 * @param {string} folder
 * @returns {string[]}
 */
function filesOf(folder) {
    const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => join(folder, name));
    return paths.filter((path) => statSync(path).isFile()).map((path) => relative(dist, path).replaceAll(sep, "/"));
}

const rustflags = ["-Ctarget-feature=+simd128", `-Clink-arg=-zstack-size=${STACK_BYTES}`];
cargo(
    "build",
    "--bins",
    "--profile",
    "web",
    "--target",
    TARGET,
    "--config",
    `target.${TARGET}.rustflags=${JSON.stringify(rustflags)}`,
);
cargo("build", "--profile", "quick", "--example", "bind");

rmSync(dist, { recursive: true, force: true });
cpSync(join(here, "app"), dist, { recursive: true, filter: (path) => !path.endsWith(".d.ts") });
for (const module of ["textbook", "checker"]) {
    cargo("run", "--quiet", "--profile", "quick", "--example", "bind", "--", join(target, TARGET, "web", `${module}.wasm`), dist);
}
const files = filesOf(dist).sort();
const hash = files.reduce((hash, name) => hash.update(readFileSync(join(dist, name))), createHash("sha256"));

cpSync(join(yosys, "gen"), join(dist, "yowasp"), { recursive: true });
const fetched = filesOf(join(dist, "yowasp")).filter((name) => !name.endsWith(".js"));
// It names Yosys's authors and licence.
cpSync(join(yosys, "README.md"), join(dist, "yowasp", "README.md"));

/** @type {import("./app/protocol.js").Manifest} */
const manifest = {
    version: hash.digest("hex").slice(0, 16),
    files: [...files, "manifest.js"],
    yosysVersion: JSON.parse(readFileSync(join(yosys, "package.json"), "utf8")).version,
    yosysBytes: fetched.reduce((sum, name) => sum + statSync(join(dist, name)).size, 0),
};
writeFileSync(join(dist, "manifest.js"), `self.MANIFEST = ${JSON.stringify(manifest)};\n`);
console.log(`The app is in ${dist}. Copy that folder to any web server.`);
