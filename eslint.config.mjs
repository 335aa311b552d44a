import js from "@eslint/js";

// The type check finds undefined names, and knows which globals Node.js and a browser have.
export default [{ ignores: ["**/bin/", "**/obj/"] }, js.configs.recommended, { rules: { "no-undef": "off" } }];
