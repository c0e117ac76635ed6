// The values under the pointer, or at a point that was tapped.

import { find, short, write } from "./elements.js";
import { Latest, urlOf } from "./server.js";

/** @import { Camera, Pair } from "./camera.js" */
/** @import { Layer, Value } from "./server.js" */

export class Readout {
  #camera;
  #request = new Latest();
  /** The pixel under the mouse. @type {Pair | undefined} */
  #hovered;
  /** The point of the data that was tapped. It is shown whenever the mouse is elsewhere. @type {Pair | undefined} */
  #pinned;

  /** @param {Camera} camera */
  constructor(camera) {
    this.#camera = camera;
  }

  get pinned() {
    return this.#pinned;
  }

  /** @param {Pair | undefined} pixel */
  hover(pixel) {
    this.#hovered = pixel;
  }

  /** Pins a point, or unpins it if the pin itself is tapped. @param {Pair | undefined} pixel */
  pin(pixel) {
    const old = this.#pinPixel;
    const isOnPin = pixel && old && Math.hypot(pixel[0] - old[0], pixel[1] - old[1]) < 12 * devicePixelRatio;
    this.#pinned = pixel && !isOnPin ? this.#camera.toData(pixel) : undefined;
    this.movePin();
  }

  /** On a map that wraps, that of the copy nearest to the middle. @returns {Pair | undefined} */
  get #pinPixel() {
    if (!this.#pinned) return undefined;
    const { side, size, extent } = this.#camera;
    const [column, row] = this.#camera.toPixel(this.#pinned);
    const isShown = column >= 0 && column <= size[0];
    return [extent.wraps && !isShown ? column - side * Math.round((column - size[0] / 2) / side) : column, row];
  }

  movePin() {
    const [pin, pixel] = [find("#pin", HTMLElement), this.#pinPixel];
    pin.hidden = pixel === undefined;
    if (pixel) [pin.style.left, pin.style.top] = [`${pixel[0] / devicePixelRatio}px`, `${pixel[1] / devicePixelRatio}px`];
  }

  /** @param {Layer} layer @param {URLSearchParams} settings */
  async update(layer, settings) {
    const camera = this.#camera;
    const point = this.#hovered ? camera.toData(this.#hovered) : this.#pinned;
    if (!point) {
      this.#request.cancel();
      return write("#value", "");
    }
    const [x0, x1] = layer.square;
    const x = layer.wraps ? point[0] - (x1 - x0) * Math.floor((point[0] - x0) / (x1 - x0)) : point[0];
    /** @type {Value | undefined} */
    const value = await this.#request.json(urlOf("value.json", settings, { at: `${x},${point[1]}` }));
    if (!value) return;

    const lines = layer.map?.isProjected ? [] : [x, point[1]].map((c, axis) => `${layer.axes[axis]}: ${camera.format(c)}`);
    if (value.place && (layer.map?.isProjected || layer.axes[0] !== "longitude")) {
      const decimals = Math.ceil(0.3 * camera.zoom) + 1;
      lines.push(`longitude: ${value.place[0].toFixed(decimals)}`, `latitude: ${value.place[1].toFixed(decimals)}`);
    }
    if (value.u === null) lines.push("no data");
    else lines.push(`u, v: ${short(value.u)}, ${short(value.v)}`, `speed: ${short(value.speed)} ${value.units}`);
    if (layer.key && layer.color !== "speed" && value.color !== null) lines.push(`${layer.key.label}: ${short(value.color)}`);
    write("#value", lines.join("\n"));
  }
}
