// Fetches the tiles that are on the screen, and draws the best that have come.

import { TILE } from "./camera.js";
import { get } from "./server.js";

/** @import { Camera } from "./camera.js" */
/** @typedef {{ z: number, x: number, y: number }} Address */

/** Frames of tiles that are kept once they are off the screen: 128 MiB. */
const KEPT = 512;

/** The tiles of a level that are on the screen, from the middle outwards. On a map that wraps,
 * their columns go on beyond the square.
 * @param {Camera} camera @param {number} z @returns {Address[]} */
function visible(camera, z) {
  const side = camera.side / 2 ** z;
  /** @param {0 | 1} axis */
  const range = (axis) => {
    const [least, most] = axis === 0 && camera.extent.wraps ? [-Infinity, Infinity] : [0, 2 ** z];
    const first = Math.max(least, Math.floor(camera.corner[axis] / side));
    const end = Math.min(most, Math.ceil((camera.corner[axis] + camera.size[axis]) / side));
    return Array.from({ length: Math.max(0, end - first) }, (_, i) => first + i);
  };
  /** @param {Address} tile */
  const distance = ({ x, y }) => Math.hypot(x + 0.5 - camera.center[0] * 2 ** z, y + 0.5 - camera.center[1] * 2 ** z);
  return range(1)
    .flatMap((y) => range(0).map((x) => ({ z, x, y })))
    .sort((a, b) => distance(a) - distance(b));
}

/** The tile in the square that shows the same. @param {Address} tile @returns {Address} */
const wrapped = ({ z, x, y }) => ({ z, x: x - 2 ** z * Math.floor(x / 2 ** z), y });

export class Tiles {
  /** By address, the latest used last. @type {Map<string, ImageBitmap>} */
  #images = new Map();
  /** @type {Map<string, AbortController>} */
  #pending = new Map();
  /** These are not asked for again while they stay on the screen. @type {Set<string>} */
  #failed = new Set();
  /** The settings, and those whose tiles stand in until theirs have come. */
  #queries = [""];
  #arrived;
  #report;

  /** @param {() => void} arrived @param {(problem: unknown) => void} report */
  constructor(arrived, report) {
    this.#arrived = arrived;
    this.#report = report;
  }

  /** @param {string} query @param {boolean} isAlike whether the old tiles show the same places */
  use(query, isAlike) {
    this.#queries = [...new Set([query, ...(isAlike ? this.#queries : [])])].slice(0, 3);
  }

  get isBusy() {
    return this.#pending.size > 0;
  }

  /** @param {string} kind @param {Address} tile */
  #url(kind, { z, x, y }, query = this.#queries[0]) {
    return `${kind}/${z}/${x}/${y}.png?${query}`;
  }

  /** Fetches these, and gives up on all others. @param {Set<string>} urls */
  #want(urls) {
    for (const [url, request] of this.#pending) {
      if (!urls.has(url)) request.abort();
    }
    this.#failed = new Set([...this.#failed].filter((url) => urls.has(url)));
    for (const url of urls) {
      const image = this.#images.get(url);
      this.#images.delete(url);
      if (image) this.#images.set(url, image);
      else if (!this.#pending.has(url) && !this.#failed.has(url)) void this.#fetch(url);
    }
    let spare = 0;
    for (const [url, image] of [...this.#images].reverse()) {
      spare += urls.has(url) ? 0 : image.height / TILE;
      if (spare > KEPT && !urls.has(url) && this.#images.delete(url)) image.close();
    }
  }

  /** @param {string} url */
  async #fetch(url) {
    const request = new AbortController();
    this.#pending.set(url, request);
    try {
      this.#images.set(url, await createImageBitmap(await (await get(url, request.signal)).blob()));
    } catch (problem) {
      if (!request.signal.aborted) {
        this.#failed.add(url);
        this.#report(problem);
      }
    }
    this.#pending.delete(url);
    this.#arrived();
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Camera} camera
   * @param {number | undefined} frame of the loop, if it is playing
   * @param {boolean} together whether new tiles wait for each other, so that two instants are never mixed
   */
  draw(context, camera, frame, together) {
    const tiles = visible(camera, camera.level);
    const kinds = frame === undefined ? ["tiles"] : ["tiles", "loops"];
    this.#want(new Set(kinds.flatMap((kind) => tiles.map((tile) => this.#url(kind, wrapped(tile))))));
    const queries = together && this.isBusy && this.#queries.length > 1 ? this.#queries.slice(1) : this.#queries;
    context.clearRect(0, 0, ...camera.size);
    for (const tile of tiles) {
      const side = camera.side / 2 ** tile.z;
      /** @type {(index: number, axis: 0 | 1) => number} */
      const edge = (index, axis) => Math.round(index * side - camera.corner[axis]);
      const [left, top] = [edge(tile.x, 0), edge(tile.y, 1)];
      const source = this.#source(wrapped(tile), frame, queries);
      if (source) {
        const { image, x, y, size } = source;
        context.drawImage(image, x, y, size, size, left, top, edge(tile.x + 1, 0) - left, edge(tile.y + 1, 1) - top);
      }
    }
  }

  /**
   * A tile's own pixels, or else a part of a coarser tile.
   * @param {Address} tile @param {number | undefined} frame @param {string[]} queries
   */
  #source(tile, frame, queries) {
    const loop = this.#images.get(this.#url("loops", tile, queries[0]));
    if (loop && frame !== undefined) return { image: loop, x: 0, y: frame * TILE, size: TILE };
    for (let up = 0; up <= Math.min(tile.z, 6); up++) {
      const size = TILE >> up;
      for (const query of queries) {
        const image = this.#images.get(this.#url("tiles", { z: tile.z - up, x: tile.x >> up, y: tile.y >> up }, query));
        if (image) return { image, x: (tile.x * size) % TILE, y: (tile.y * size) % TILE, size };
      }
    }
    return undefined;
  }
}
