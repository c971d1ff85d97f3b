// ESLint's recommended rules, for scripts that run in a browser. `make lint` sets NODE_PATH to
// where tools.mk installed the packages, and only `require` looks there.

const { configs } = require("@eslint/js");
const globals = require("globals");

module.exports = [
  configs.recommended,
  { files: ["**/*.js"], languageOptions: { globals: globals.browser } },
  // The inspection report holds its script inline.
  { files: ["host/inspect/**"], languageOptions: { sourceType: "script" } },
];
