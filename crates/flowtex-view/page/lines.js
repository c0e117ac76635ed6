// Coastlines and the graticule, which are drawn over the tiles and follow them while they move.

import { Latest, urlOf } from "./server.js";

/** @import { Box, Camera } from "./camera.js" */
/** @typedef {"graticule" | "coastlines" | "limb"} Kind */
/** @typedef {Record<Kind, number[][]>} Answer Each line is its columns and rows in turn, from the top left. */

/** The width in CSS pixels and the colour of each coat. A light line in a dark casing shows on every colour. */
const COATS = /** @type {[Kind, number, string][]} */ ([
  ["graticule", 2, "rgb(0 0 0 / 16%)"],
  ["graticule", 0.9, "rgb(255 255 255 / 42%)"],
  ["coastlines", 2.8, "rgb(0 0 0 / 60%)"],
  ["coastlines", 1.1, "rgb(255 255 255 / 95%)"],
  ["limb", 1, "rgb(115 115 115 / 80%)"],
]);
/** The pixels that are fetched round the screen, for the start of the next drag. */
const MARGIN = 160;

export class Lines {
  #context;
  #request = new Latest();
  /** @type {{ url: string, box: Box, size: number[], lines: Answer } | undefined} */
  #latest;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.#context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  }

  get isBusy() {
    return this.#request.isBusy;
  }

  /** Drops lines that belong to another map. */
  forget() {
    this.#request.cancel();
    this.#latest = undefined;
  }

  /** Fetches those of the view. @param {Camera} camera @param {URLSearchParams} settings */
  async update(camera, settings) {
    const { square, wraps } = camera.extent;
    const box = camera.box(MARGIN);
    if (wraps && box[1] - box[0] >= square[1] - square[0]) box.splice(0, 2, square[0], square[1]);
    const pixel = (square[1] - square[0]) / camera.side;
    const size = [box[1] - box[0], box[3] - box[2]].map((side) => Math.max(1, Math.round(side / pixel)));
    const url = urlOf("lines.json", settings, { area: box.join(","), size: size.join("x") });
    if (url === this.#latest?.url) return this.#request.cancel();
    /** @type {Answer | undefined} */
    const lines = await this.#request.json(url);
    if (lines) this.#latest = { url, box, size, lines };
  }

  /** @param {Camera} camera @param {Kind[]} kinds */
  draw(camera, kinds) {
    const context = this.#context;
    context.clearRect(0, 0, ...camera.size);
    if (!this.#latest) return;
    const { box, size: [width = 1, height = 1], lines } = this.#latest;
    const [x0, y0] = camera.toPixel([box[0], box[2]]);
    const [x1, y1] = camera.toPixel([box[1], box[3]]);
    const [across, down, top] = [(x1 - x0) / width, Math.abs(y1 - y0) / height, Math.min(y0, y1)];
    const lefts = camera.extent.wraps ? [] : [x0];
    for (let turn = Math.ceil(-x1 / camera.side); camera.extent.wraps && x0 + turn * camera.side < camera.size[0]; turn++) {
      lefts.push(x0 + turn * camera.side);
    }
    context.lineJoin = "round";
    for (const kind of new Set(COATS.map(([kind]) => kind).filter((kind) => kinds.includes(kind)))) {
      context.beginPath();
      for (const left of lefts) {
        for (const line of lines[kind]) {
          for (let i = 0; i < line.length; i += 2) {
            context[i === 0 ? "moveTo" : "lineTo"](left + across * (line[i] ?? 0), top + down * (line[i + 1] ?? 0));
          }
        }
      }
      for (const [, lineWidth, strokeStyle] of COATS.filter(([own]) => own === kind)) {
        Object.assign(context, { lineWidth: lineWidth * Math.sqrt(devicePixelRatio), strokeStyle }).stroke();
      }
    }
  }
}
