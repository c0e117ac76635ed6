// Where the screen lies over the square that level 0 shows.

/** @typedef {[number, number]} Pair */
/** @typedef {[number, number, number, number]} Box x0, x1, y0 and y1, in data units. */
/** @typedef {{ window: Box, square: Box, yDown: boolean, levels: number }} Extent */

export const TILE = 256;

/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export class Camera {
  /** The middle of the screen, from 0 to 1 across and down the square. @type {Pair} */
  center = [0.5, 0.5];
  /** The level. It is whole at rest, when a tile's pixels are the screen's own. */
  zoom = 0;
  /** The screen, in device pixels. @type {Pair} */
  size = [1, 1];

  /** @param {Extent} extent */
  constructor(extent) {
    this.extent = extent;
  }

  /** The side of the square, in pixels. */
  get side() {
    return TILE * 2 ** this.zoom;
  }

  /** The screen's top left, in whole pixels from that of the square. @returns {Pair} */
  get corner() {
    return [
      Math.round(this.center[0] * this.side - this.size[0] / 2),
      Math.round(this.center[1] * this.side - this.size[1] / 2),
    ];
  }

  /** Shows the whole field, or all but a rim of it. */
  home() {
    const { window, square } = this.extent;
    const room = Math.min(this.size[0] / (window[1] - window[0]), this.size[1] / (window[3] - window[2]));
    this.zoom = 0;
    this.center = [0.5, 0.5];
    this.zoomTo(Math.floor(Math.log2((room * (square[1] - square[0])) / TILE) + 0.1));
  }

  /** @param {number} right @param {number} down pixels by which the picture moves */
  pan(right, down) {
    this.center = [clamp(this.center[0] - right / this.side, 0, 1), clamp(this.center[1] - down / this.side, 0, 1)];
  }

  /** @param {number} zoom @param {Pair} pivot the pixel that stays in place */
  zoomTo(zoom, pivot = [this.size[0] / 2, this.size[1] / 2]) {
    const before = this.side;
    this.zoom = clamp(zoom, 0, this.extent.levels - 1);
    const growth = 1 - this.side / before;
    this.pan((pivot[0] - this.size[0] / 2) * growth, (pivot[1] - this.size[1] / 2) * growth);
  }

  /** @param {Pair} pixel @returns {Pair} */
  toData([column, row]) {
    const [x0, x1, y0, y1] = this.extent.square;
    const [across, down] = [(this.corner[0] + column) / this.side, (this.corner[1] + row) / this.side];
    return [x0 + across * (x1 - x0), this.extent.yDown ? y0 + down * (y1 - y0) : y1 - down * (y1 - y0)];
  }

  /** A coordinate with no more digits than a pixel needs. @param {number} value */
  format(value) {
    const pixel = (this.extent.square[1] - this.extent.square[0]) / this.side;
    const digits = Math.ceil(Math.log10(Math.abs(value) / pixel)) + 1;
    return digits < 1 ? "0" : String(Number(value.toPrecision(Math.min(digits, 17))));
  }

  /** The part of the data on the screen, as `--window` takes it. */
  get window() {
    const [[x0, top], [x1, bottom]] = [this.toData([0, 0]), this.toData(this.size)];
    return [x0, x1, Math.min(top, bottom), Math.max(top, bottom)].map((c) => this.format(c)).join(",");
  }

  /** The level, and the x and y of the middle. */
  get place() {
    const middle = this.toData([this.size[0] / 2, this.size[1] / 2]);
    return [Math.round(this.zoom), ...middle.map((c) => this.format(c))].join(",");
  }

  set place(text) {
    const [zoom = NaN, x = NaN, y = NaN] = text.split(",").map(Number);
    if (!Number.isFinite(zoom + x + y)) {
      this.home();
      return;
    }
    const [x0, x1, y0, y1] = this.extent.square;
    this.center = [(x - x0) / (x1 - x0), (this.extent.yDown ? y - y0 : y1 - y) / (y1 - y0)];
    this.zoomTo(Math.round(zoom));
  }
}
