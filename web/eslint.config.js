// It is run from the repository's root.

import js from "@eslint/js";
import globals from "globals";

export default [
    { ignores: ["web/dist"] },
    js.configs.recommended,
    {
        files: ["web/app/**"],
        languageOptions: { globals: { ...globals.browser, ...globals.serviceworker, MANIFEST: "readonly" } },
    },
    { files: ["web/*.js", "web/tests/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
    // The stepper's scripts share one scope, so the type checker, which sees them all, is the one to find undefined names.
    {
        files: ["src/**"],
        languageOptions: { sourceType: "script" },
        rules: { "no-undef": "off", "no-unused-vars": ["error", { vars: "local" }] },
    },
];
