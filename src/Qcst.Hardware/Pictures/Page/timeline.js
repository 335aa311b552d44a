// Draws the report's pulse timeline from the JSON that TimelineSection.cs writes. Times count samples.

/** @typedef {{unit: number, i: number[], q: number[]}} Waveform */
/** @typedef {{waveform: number, amplitude: number, phase: number}} Signal */
/**
 * @typedef {object} LaneEvent
 * @property {"play" | "shift" | "readout" | "slot"} kind
 * @property {number} start
 * @property {number} length
 * @property {string} text
 * @property {boolean} readsBit
 * @property {Signal} [signal]
 */
/** @typedef {{name: string, fullScaleHz: number, peak: number, events: LaneEvent[]}} Lane */
/** @typedef {{sampleNs: number, duration: number, waveforms: Waveform[], lanes: Lane[]}} Schedule */
/** @typedef {{pen: CanvasRenderingContext2D, width: number, height: number}} Surface */

const colours = {
    inPhase: "#0072b2", quadrature: "#d55e00", envelope: "#a9cfe8",
    readout: "#d9d9d9", slot: "#f6d59a", ink: "#222", grid: "#eee",
};
const fewestSamples = 8;
const pointerReach = 4;

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Schedule} */
const schedule = JSON.parse(element("schedule").textContent ?? "");
const timeline = element("timeline");
const [ruler, ...canvases] = timeline.querySelectorAll("canvas");
const view = { start: 0, span: schedule.duration };

/** @type {number | undefined} Where a drag began, in the window's pixels. */
let dragStart;

/** @param {number} value @param {number} digits */
const rounded = (value, digits) => String(Number(value.toPrecision(digits))).replace("-", "−");

/** @param {number} time */
function timeText(time) {
    const ns = time * schedule.sampleNs;
    return ns < 1000 ? `${rounded(ns, 7)} ns` : `${rounded(ns / 1000, 9)} µs`;
}

/** @param {number} time @param {Surface} surface */
const toPixel = (time, surface) => ((time - view.start) / view.span) * surface.width;

/** @param {number} clientX */
function toTime(clientX) {
    const box = ruler.getBoundingClientRect();
    return view.start + ((clientX - box.left) / box.width) * view.span;
}

/** The signal in the channel's frame, as a fraction of full scale. @param {Signal} signal @param {number} sample */
function valueOf(signal, sample) {
    const { unit, i, q } = schedule.waveforms[signal.waveform];
    const cos = unit * signal.amplitude * Math.cos(signal.phase);
    const sin = unit * signal.amplitude * Math.sin(signal.phase);
    return { i: cos * i[sample] - sin * q[sample], q: sin * i[sample] + cos * q[sample] };
}

/** Clears a canvas and fits it to the screen's pixels. @param {HTMLCanvasElement} canvas @returns {Surface} */
function surfaceOf(canvas) {
    const { clientWidth: width, clientHeight: height } = canvas;
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    pen.scale(devicePixelRatio, devicePixelRatio);
    return { pen, width, height };
}

/** Round times, about a hundred pixels apart. */
function ticks() {
    const wanted = (view.span * schedule.sampleNs * 90) / Math.max(ruler.clientWidth, 90);
    const decade = 10 ** Math.floor(Math.log10(wanted));
    const step = (([1, 2, 5].find((digit) => digit * decade >= wanted) ?? 10) * decade) / schedule.sampleNs;
    const first = Math.ceil(view.start / step);
    return Array.from({ length: Math.floor((view.start + view.span) / step) - first + 1 }, (_, k) => (first + k) * step);
}

/** @param {Surface} surface @param {number[]} times */
function drawRuler(surface, times) {
    const { pen, width, height } = surface;
    pen.font = "12px Helvetica, Arial, sans-serif";
    pen.fillStyle = colours.ink;
    for (const time of times) {
        const x = toPixel(time, surface);
        const textWidth = pen.measureText(timeText(time)).width;
        pen.fillRect(x, height - 6, 1, 6);
        pen.fillText(timeText(time), Math.max(0, Math.min(x - textWidth / 2, width - textWidth)), height - 10);
    }
}

/**
 * Shows the magnitude, and I and Q once the pulse is wide enough to have a shape.
 * @param {Surface} surface @param {Lane} lane @param {LaneEvent} play @param {Signal} signal
 */
function drawPlay(surface, lane, play, signal) {
    const { pen, width, height } = surface;
    const perSample = width / view.span;
    const scale = (height / 2 - 1.5) / (lane.peak || 1);
    const first = Math.max(0, Math.floor(view.start - play.start));
    const end = Math.min(play.length, Math.ceil(view.start + view.span - play.start));
    const values = Array.from({ length: end - first }, (_, k) => first + k)
        .map((sample) => ({ x: toPixel(play.start + sample, surface), ...valueOf(signal, sample) }));
    const shaped = play.length * perSample >= 8;
    pen.fillStyle = shaped ? colours.envelope : colours.inPhase;
    for (const { x, i, q } of values) {
        const half = Math.max(Math.hypot(i, q) * scale, 0.5);
        pen.fillRect(Math.floor(x), height / 2 - half, Math.floor(x + perSample) - Math.floor(x) || 1, 2 * half);
    }
    for (const part of shaped ? /** @type {const} */ (["q", "i"]) : []) {
        pen.strokeStyle = part === "i" ? colours.inPhase : colours.quadrature;
        pen.beginPath();
        for (const value of values) {
            pen.lineTo(value.x, height / 2 - value[part] * scale);
            pen.lineTo(value.x + perSample, height / 2 - value[part] * scale);
        }
        pen.stroke();
    }
}

/** @param {Surface} surface @param {number} x @param {boolean} hollow */
function drawMark({ pen }, x, hollow) {
    const triangle = new Path2D(`M${x - 3} 0.5h6l-3 5z`);
    pen.fillStyle = hollow ? "#fff" : colours.ink;
    pen.strokeStyle = colours.ink;
    pen.fill(triangle);
    if (hollow) {
        pen.stroke(triangle);
    }
}

/** @param {Surface} surface @param {Lane} lane @param {number[]} times */
function drawLane(surface, lane, times) {
    const { pen, height } = surface;
    pen.fillStyle = colours.grid;
    times.forEach((time) => pen.fillRect(toPixel(time, surface), 0, 1, height));
    for (const event of eventsWithin(lane, view.start, view.start + view.span)) {
        const x = toPixel(event.start, surface);
        if (event.signal) {
            drawPlay(surface, lane, event, event.signal);
        } else if (event.kind === "readout" || event.kind === "slot") {
            pen.fillStyle = colours[event.kind];
            pen.fillRect(x, 2, Math.max(1, toPixel(event.start + event.length, surface) - x), height - 4);
        }
        if (event.kind === "shift" || event.readsBit) {
            drawMark(surface, x, event.readsBit);
        }
    }
}

/** @param {Lane} lane @param {number} from @param {number} to */
function eventsWithin(lane, from, to) {
    return lane.events.filter((event) => event.start <= to && event.start + event.length >= from);
}

/** @param {number} start @param {number} span */
function show(start, span) {
    view.span = Math.min(Math.max(span, fewestSamples), schedule.duration);
    view.start = Math.min(Math.max(start, 0), schedule.duration - view.span);
    element("range").textContent = `${timeText(Math.round(view.start))} to ${timeText(Math.round(view.start + view.span))}`;
    element("tip").hidden = true;
    const times = ticks();
    drawRuler(surfaceOf(ruler), times);
    canvases.forEach((canvas, index) => drawLane(surfaceOf(canvas), schedule.lanes[index], times));
}

/** @param {number} factor @param {number} about The time that stays where it is. */
function zoom(factor, about = view.start + view.span / 2) {
    const span = Math.max(view.span * factor, fewestSamples);
    show(about - ((about - view.start) * span) / view.span, span);
}

/** @param {Lane} lane @param {LaneEvent} event @param {number} time */
function describe(lane, event, time) {
    const lines = [event.text, `at ${timeText(event.start)}` + (event.length > 0 ? ` for ${timeText(event.length)}` : "")];
    const sample = Math.floor(time - event.start);
    if (event.signal && sample >= 0 && sample < event.length) {
        const { i, q } = valueOf(event.signal, sample);
        const drive = rounded((Math.hypot(i, q) * lane.fullScaleHz) / 1e6, 3);
        lines.push(`${timeText(event.start + sample)}: I = ${rounded(i, 3)}, Q = ${rounded(q, 3)} of full scale; ${drive} MHz`);
    }
    return lines.join("\n");
}

/** @param {PointerEvent} pointer */
function hover(pointer) {
    const lane = schedule.lanes[canvases.findIndex((canvas) => canvas === pointer.target)];
    const time = toTime(pointer.clientX);
    const reach = (pointerReach * view.span) / ruler.clientWidth;
    /** @param {LaneEvent} event */
    const distance = (event) => Math.max(event.start - time, time - event.start - event.length, 0);
    const near = lane ? eventsWithin(lane, time - reach, time + reach).sort((a, b) => distance(a) - distance(b)).slice(0, 3) : [];
    const tip = element("tip");
    tip.hidden = near.length === 0;
    if (!tip.hidden) {
        tip.textContent = `${lane.name}\n${near.map((event) => describe(lane, event, time)).join("\n\n")}`;
        tip.style.left = `${Math.max(0, Math.min(pointer.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
        tip.style.top = `${Math.min(pointer.clientY + 14, innerHeight - tip.offsetHeight)}px`;
    }
}

/** @param {number} from @param {number} to */
function showSelection(from, to) {
    const selection = element("selection");
    selection.hidden = false;
    selection.style.left = `${Math.min(from, to) - timeline.getBoundingClientRect().left}px`;
    selection.style.width = `${Math.abs(to - from)}px`;
}

timeline.addEventListener("pointerdown", (pointer) => {
    dragStart = pointer.button === 0 && pointer.target instanceof HTMLCanvasElement ? pointer.clientX : undefined;
});
addEventListener("pointermove", (pointer) =>
    (dragStart === undefined ? hover(pointer) : showSelection(dragStart, pointer.clientX)));
for (const ending of /** @type {const} */ (["pointerup", "pointercancel"])) {
    addEventListener(ending, (pointer) => {
        if (ending === "pointerup" && dragStart !== undefined && Math.abs(pointer.clientX - dragStart) > pointerReach) {
            const [from, to] = [toTime(dragStart), toTime(pointer.clientX)];
            show(Math.min(from, to), Math.abs(to - from));
        }
        dragStart = undefined;
        element("selection").hidden = true;
    });
}

// A plain wheel over the lanes still scrolls the page, which a tall timeline would otherwise trap.
timeline.addEventListener("wheel", (wheel) => {
    if (wheel.ctrlKey || wheel.target === ruler) {
        wheel.preventDefault();
        zoom(1.25 ** Math.sign(wheel.deltaY), toTime(wheel.clientX));
    }
}, { passive: false });
element("zoom-in").addEventListener("click", () => zoom(1 / 2));
element("zoom-out").addEventListener("click", () => zoom(2));
element("earlier").addEventListener("click", () => show(view.start - view.span / 2, view.span));
element("later").addEventListener("click", () => show(view.start + view.span / 2, view.span));
element("whole").addEventListener("click", () => show(0, schedule.duration));
addEventListener("resize", () => show(view.start, view.span));
show(0, schedule.duration);
