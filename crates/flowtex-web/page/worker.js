// Draws away from the page's thread, so that typing stays smooth.

import init, { Film } from "./flowtex_web.js";

/**
 * @typedef {object} Request
 * @property {number} id
 * @property {string} formula
 * @property {number} extent
 * @property {number} width
 * @property {number} height
 * @property {number} frames
 */

/**
 * @typedef {object} Reply
 * @property {number} id That of the request.
 * @property {ArrayBuffer[]} pixels Each frame, as `ImageData` holds it.
 * @property {number} milliseconds
 * @property {string} [error]
 */

/** The loop is drawn once typing has paused for this many milliseconds. */
const PAUSE = 300;

const ready = init();
/** @type {number | undefined} */
let timer;

/**
 * Draws and replies. Returns whether it succeeded.
 * @param {Request} request
 */
function draw({ id, formula, extent, width, height, frames }) {
  const start = performance.now();
  /** @type {Reply} */
  const reply = { id, pixels: [], milliseconds: 0 };
  let film;
  try {
    film = new Film(formula, extent, width, height, frames);
    for (let frame = film.nextFrame(); frame; frame = film.nextFrame()) {
      reply.pixels.push(/** @type {ArrayBuffer} */ (frame.buffer));
    }
  } catch (error) {
    reply.error = String(error);
  } finally {
    film?.free();
  }
  reply.milliseconds = performance.now() - start;
  postMessage(reply, { transfer: reply.pixels });
  return reply.error === undefined;
}

/**
 * Draws the still picture, and later the loop. A newer request takes the place of both.
 * @param {Request} request
 */
function schedule(request) {
  clearTimeout(timer);
  timer = setTimeout(() => {
    if (draw({ ...request, frames: 1 })) timer = setTimeout(() => draw(request), PAUSE);
  });
}

addEventListener("message", ({ data }) => ready.then(() => schedule(data), reportError));
