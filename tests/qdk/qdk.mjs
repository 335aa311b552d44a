// Serves the .NET tests: each line of standard input is a request to the QDK, and each line of standard output is its answer.
import { readFile, readdir } from "node:fs/promises";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { QscEventTarget, getCompiler, getProjectLoader, loadWasmModule } from "qsharp-lang";

/**
 * @typedef {object} Request
 * @property {string} project The folder that holds qsharp.json.
 * @property {import("qsharp-lang").TargetProfile} profile "unrestricted" runs the simulator; any other profile asks for QIR.
 * @property {string} entry The expression to simulate, or "" for the entry point.
 * @property {number} shots
 */

/**
 * @typedef {object} Answer
 * @property {string} [error]
 * @property {string} [qir]
 * @property {{ value: string, dumps: import("qsharp-lang").Dump[] }[]} [shots]
 */

const FILE = 1;
const FOLDER = 2;

/** @type {import("qsharp-lang").IProjectHost} */
const disk = {
  readFile: (path) => readFile(path, "utf8"),
  listDirectory: async (path) =>
    (await readdir(path, { withFileTypes: true })).map((entry) => [join(path, entry.name), entry.isDirectory() ? FOLDER : FILE]),
  resolvePath: async (base, path) => resolve(base, path),
  fetchGithub: () => Promise.reject(new Error("The project must be self-contained.")),
  findManifestDirectory: async () => null,
};

const wasm = await readFile(new URL("../lib/web/qsc_wasm_bg.wasm", import.meta.resolve("qsharp-lang")));
await loadWasmModule(new Uint8Array(wasm).buffer);
const compiler = await getCompiler();
const loader = await getProjectLoader(disk);

/**
 * @param {Request} request
 * @returns {Promise<Answer>}
 */
async function answer({ project, profile, entry, shots }) {
  const { packageGraphSources } = await loader.loadQSharpProject(project);
  if (profile !== "unrestricted") {
    return { qir: await compiler.getQir({ packageGraphSources, profile }) };
  }

  const events = new QscEventTarget(true);
  await compiler.run({ packageGraphSources, profile }, entry, shots, events);
  const results = events.getResults();

  // A program that fails, or does not compile, still resolves.
  const failure = results.find((shot) => !shot.success);
  if (failure) {
    return { error: JSON.stringify(failure.result) };
  }
  return {
    shots: results.map((shot) => ({
      value: String(shot.result),
      dumps: shot.events.flatMap((event) => (event.type === "DumpMachine" ? [event.state] : [])),
    })),
  };
}

for await (const line of createInterface({ input: process.stdin })) {
  const reply = await answer(JSON.parse(line)).catch((error) => ({ error: `${error} ${JSON.stringify(error)}` }));
  process.stdout.write(`${JSON.stringify(reply)}\n`);
}
