import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },

  // The report's scripts are joined into one, and share their top level.
  { files: ["src/DistributedMapf.Viewer/Page/*.js"], languageOptions: { sourceType: "script" } },
];
