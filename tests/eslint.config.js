const { configs } = require("@eslint/js");
const globals = require("globals");

module.exports = [
  configs.recommended,
  { ignores: ["app/web/page/*.js"], languageOptions: { sourceType: "commonjs", globals: globals.node } },
  { files: ["app/web/page/*.js"], languageOptions: { sourceType: "module", globals: globals.browser } },
  {
    // These are the bodies of Node-RED's function nodes, which it gives these names.
    files: ["tests/bench/node-red/{function,setup}.js"],
    languageOptions: { globals: { context: "readonly", env: "readonly", msg: "readonly", node: "readonly" } },
  },
];
