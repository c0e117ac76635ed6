// Sends the formula to the worker as it is typed, and plays the frames that come back.

/** @import { Reply, Request } from "./worker.js" */

const FRAMES = 30;
const FRAMES_PER_SECOND = 30;

const formula = /** @type {HTMLInputElement} */ (document.querySelector("#formula"));
const extent = /** @type {HTMLInputElement} */ (document.querySelector("#extent"));
const play = /** @type {HTMLButtonElement} */ (document.querySelector("#play"));
const status = /** @type {HTMLElement} */ (document.querySelector("#status"));
const canvas = /** @type {HTMLCanvasElement} */ (document.querySelector("canvas"));
const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });

/** @type {ImageData[]} */
let frames = [];
let isPlaying = !matchMedia("(prefers-reduced-motion: reduce)").matches;
/** Counts the requests, so that a reply to an earlier one can be told. */
let latest = 0;

/**
 * @param {string} text
 * @param {boolean} isError
 */
function say(text, isError) {
  status.textContent = text;
  status.classList.toggle("error", isError);
}

function request() {
  latest += 1;
  const { width, height } = canvas;
  /** @type {Request} */
  const message = { id: latest, formula: formula.value, extent: extent.valueAsNumber, width, height, frames: FRAMES };
  worker.postMessage(message);
}

/** @param {MessageEvent<Reply>} event */
function receive({ data: { id, error, pixels, milliseconds } }) {
  if (id !== latest) return;
  if (error !== undefined) return say(error, true);
  frames = pixels.map((bytes) => new ImageData(new Uint8ClampedArray(bytes), canvas.width));
  context.putImageData(frames[0], 0, 0);
  const what = frames.length === 1 ? "The still picture" : `A loop of ${frames.length} frames`;
  say(`${what} took ${Math.round(milliseconds)} ms.`, false);
}

/** @param {number} now The time in milliseconds. */
function animate(now) {
  if (isPlaying && frames.length > 1) {
    context.putImageData(frames[Math.floor((now / 1000) * FRAMES_PER_SECOND) % frames.length], 0, 0);
  }
  requestAnimationFrame(animate);
}

/** @param {boolean} playing */
function setPlaying(playing) {
  isPlaying = playing;
  play.textContent = playing ? "Pause" : "Play";
}

worker.addEventListener("message", receive);
worker.addEventListener("error", () => say("The WebAssembly module could not be run.", true));
play.addEventListener("click", () => setPlaying(!isPlaying));
formula.addEventListener("input", request);
extent.addEventListener("input", request);
setPlaying(isPlaying);
request();
requestAnimationFrame(animate);
