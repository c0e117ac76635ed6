// Where the screen lies over the square that level 0 shows.

/** @typedef {[number, number]} Pair */
/** @typedef {[number, number, number, number]} Box x0, x1, y0 and y1, in data units. */
/** @typedef {{ window: Box, square: Box, yDown: boolean, levels: number, wraps: boolean }} Extent */
/** @typedef {{ left: number, top: number, width: number, height: number }} Room A part of the screen, in pixels. */

export const TILE = 256;

/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export class Camera {
  /** The middle of the screen, from 0 to 1 across and down the square. @type {Pair} */
  center = [0.5, 0.5];
  /** The level. A gesture ends on a whole one, where a tile's pixels are the screen's own. */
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

  /** The level whose tiles are drawn. Between levels it is the finer, since tiles blur if enlarged. */
  get level() {
    return Math.min(Math.ceil(this.zoom - 0.15), this.extent.levels - 1) || 0;
  }

  /** Shows the whole field, as large as it fits in any of these parts of the screen. @param {Room[]} rooms */
  home(rooms) {
    const { window, square } = this.extent;
    /** The pixels for each unit of the data. @param {Room} room */
    const scale = ({ width, height }) => Math.min(width / (window[1] - window[0]), height / (window[3] - window[2]));
    const room = rooms.reduce((best, other) => (scale(other) > scale(best) ? other : best));
    const zoom = Math.log2((scale(room) * (square[1] - square[0])) / TILE);
    // The address keeps two decimals, and must bring back the same view.
    this.zoom = clamp(Math.floor(100 * zoom) / 100 || 0, 0, this.extent.levels - 1);
    this.center = [0.5, 0.5];
    this.pan(room.left + (room.width - this.size[0]) / 2, room.top + (room.height - this.size[1]) / 2);
  }

  /** @param {number} right @param {number} down pixels by which the picture moves */
  pan(right, down) {
    const across = this.center[0] - right / this.side;
    this.center = [
      this.extent.wraps ? across - Math.floor(across) : clamp(across, 0, 1),
      clamp(this.center[1] - down / this.side, 0, 1),
    ];
  }

  /** Goes to the next whole level. @param {number} step 1 or -1 @param {Pair} [pivot] */
  step(step, pivot) {
    this.zoomTo(Math.round(this.zoom + 0.7 * step), pivot);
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

  /** @param {Pair} point @returns {Pair} */
  toPixel([x, y]) {
    const [x0, x1, y0, y1] = this.extent.square;
    const down = (this.extent.yDown ? y - y0 : y1 - y) / (y1 - y0);
    return [((x - x0) / (x1 - x0)) * this.side - this.corner[0], down * this.side - this.corner[1]];
  }

  /** The part of the data on the screen, and `margin` pixels round it. @returns {Box} */
  box(margin = 0) {
    const [x0, top] = this.toData([-margin, -margin]);
    const [x1, bottom] = this.toData([this.size[0] + margin, this.size[1] + margin]);
    return [x0, x1, Math.min(top, bottom), Math.max(top, bottom)];
  }

  /** A coordinate with no more digits than a pixel needs. @param {number} value */
  format(value) {
    const pixel = (this.extent.square[1] - this.extent.square[0]) / this.side;
    const digits = Math.ceil(Math.log10(Math.abs(value) / pixel)) + 1;
    return digits < 1 ? "0" : String(Number(value.toPrecision(Math.min(digits, 17))));
  }

  /** The part of the data on the screen, as `--window` takes it. */
  get window() {
    return this.box().map((c) => this.format(c)).join(",");
  }

  /** The level, and the x and y of the middle. */
  get place() {
    const middle = this.toData([this.size[0] / 2, this.size[1] / 2]);
    return [Number(this.zoom.toFixed(2)), ...middle.map((c) => this.format(c))].join(",");
  }

  /** Goes to what `place` gave, and says whether the text is such a place. @param {string} text */
  goTo(text) {
    const [zoom = NaN, x = NaN, y = NaN] = text.split(",").map(Number);
    if (!Number.isFinite(zoom + x + y)) return false;
    const [x0, x1, y0, y1] = this.extent.square;
    this.center = [(x - x0) / (x1 - x0), (this.extent.yDown ? y - y0 : y1 - y) / (y1 - y0)];
    this.zoomTo(zoom);
    return true;
  }
}
