// Opens a report in headless Chromium. QCST_DLL is the path of Qcst.Cli.dll, and CHROMIUM that of the browser if not Debian's.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, beforeEach, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const hostile = `</script></title><img src=x onerror="document.title='run'"><script>document.title='run'</script><!-- & _{x}`;
const tool = process.env.QCST_DLL ?? assert.fail("Set QCST_DLL to the path of Qcst.Cli.dll.");
const folder = mkdtempSync(join(tmpdir(), "qcst-browser-"));
after(() => rmSync(folder, { recursive: true }));

/** @param {string} path */
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

const target = readJson(join(import.meta.dirname, "../../targets/sivak-2023.json"));
writeFileSync(join(folder, "target.json"), JSON.stringify({ ...target, name: hostile, description: hostile }));
const out = join(folder, "out");
const program = join(import.meta.dirname, "../../examples/quadrature.json");
execFileSync("dotnet", [tool, "compile", program, "--target", join(folder, "target.json"), "--out", out]);
execFileSync("dotnet", [tool, "report", out]);
const schedule = readJson(join(out, "schedule.json"));
const address = pathToFileURL(join(out, "report.html")).href;

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
after(() => browser.close());
const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, offline: true });

/** @type {string[]} Console messages, uncaught errors, and requests for anything but the page. */
const incidents = [];
page.on("console", (message) => incidents.push(message.text()));
page.on("pageerror", (error) => incidents.push(error.message));
page.on("request", (request) => request.url() === address || request.url().startsWith("data:") || incidents.push(request.url()));
beforeEach(() => page.goto(address));

/** @param {string} channel */
const laneOf = (channel) => page.locator(".lane", { hasText: channel }).locator("canvas");

/** The times that the timeline spans, in nanoseconds. */
async function range() {
    const text = await page.locator("#range").innerText();
    return [...text.matchAll(/([\d.]+) (ns|µs)/g)].map(([, value, unit]) => Math.round(Number(value) * (unit === "ns" ? 1 : 1000)));
}

/** Moves the pointer to a time on a lane. @param {string} channel @param {number} ns */
async function pointAt(channel, ns) {
    await laneOf(channel).scrollIntoViewIfNeeded();
    const box = (await laneOf(channel).boundingBox()) ?? assert.fail(`${channel} has no lane`);
    const [start, end] = await range();
    await page.mouse.move(box.x + ((ns - start) / (end - start)) * box.width, box.y + box.height / 2);
}

/** @param {string} channel @param {number} from @param {number} to */
async function drag(channel, from, to) {
    await pointAt(channel, from);
    await page.mouse.down();
    await pointAt(channel, to);
    await page.mouse.up();
}

test("a hostile name stays text", async () => {
    assert.equal(await page.title(), `quadrature on ${hostile}`);
    assert.equal(await page.locator("h1").innerText(), `quadrature on ${hostile}`);
    assert.ok((await page.locator("#resources").innerText()).includes(hostile));
    assert.equal(await page.locator("img").count(), 0);
    assert.equal(await page.locator("script").count(), 2);
});

test("the verdict and the budget are on the first screen", async () => {
    assert.match(await page.locator(".verdict").innerText(), /^VERIFIED/);
    const budget = await page.locator("#budget").boundingBox();
    assert.ok(budget && budget.y + budget.height < 900);
});

test("the buttons, a drag and the wheel zoom", async () => {
    const pixels = () => laneOf("cavity.drive").evaluate((/** @type {HTMLCanvasElement} */ canvas) => canvas.toDataURL());
    const [whole, { duration }] = [await pixels(), schedule];
    assert.deepEqual(await range(), [0, duration]);
    await page.click("#zoom-in");
    assert.deepEqual(await range(), [duration / 4, (3 * duration) / 4]);
    assert.notEqual(await pixels(), whole);
    await page.click("#whole");
    assert.equal(await pixels(), whole);

    await drag("cavity.drive", 1000, 2000);
    const [start, end] = await range();
    assert.ok(Math.abs(start - 1000) < 20 && Math.abs(end - 2000) < 20, `${start} to ${end}`);

    const before = await page.locator("#range").innerText();
    await page.locator("#ruler").hover();
    await page.mouse.wheel(0, -100);
    await page.locator("#range", { hasNotText: before }).waitFor();
    const [closerStart, closerEnd] = await range();
    assert.ok(closerStart > start && closerEnd < end);
});

test("pointing at a pulse gives the schedule's own sample", async () => {
    const play = schedule.instructions.findLast(
        (/** @type {{op: string, channel?: string}} */ step) => step.op === "play" && step.channel === "cavity.drive");
    const { i, q } = schedule.waveforms[play.waveform];
    const sample = Math.floor(i.length / 3);
    await drag("cavity.drive", play.t - 50, play.t + 100);
    await pointAt("cavity.drive", play.t + sample + 0.5);
    const tip = await page.locator("#tip").innerText();
    assert.ok(tip.includes(`play ${play.waveform}`), tip);

    const [cos, sin] = [Math.cos, Math.sin].map((part) => (play.amplitude ?? 1) * part(play.phase ?? 0));
    const expected = [cos * i[sample] - sin * (q?.[sample] ?? 0), sin * i[sample] + cos * (q?.[sample] ?? 0)];
    const shown = (/I = (\S+), Q = (\S+)/.exec(tip.replaceAll("−", "-")) ?? assert.fail(tip)).slice(1).map(Number);
    assert.ok(Math.hypot(shown[0] - expected[0], shown[1] - expected[1]) < 0.006 * Math.hypot(...expected), `${tip} against ${expected}`);

    await page.locator("h1").hover();
    assert.ok(await page.locator("#tip").isHidden());
});

test("none of that logged an error or asked for a file", () => assert.deepEqual(incidents, []));
