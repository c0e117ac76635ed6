// What the server answers.

/** @import { Extent, Pair } from "./camera.js" */
/**
 * @typedef {object} Key
 * @property {string} label
 * @property {Pair} range
 * @property {[boolean, boolean]} clipped whether there are values below the range, and above it
 * @property {string} scale
 * @property {string} colormap
 * @property {number[][]} stops
 */
/** @typedef {{ name: string, index: number, labels: string[] }} Dimension */
/** @typedef {{ axis: string, position: number, range: Pair }} Slice */
/**
 * @typedef {object} Geography
 * @property {string} projection
 * @property {boolean} isProjected whether x and y are not what `--window` takes
 * @property {boolean} isSky
 * @property {boolean} hasCenter whether a centre can be chosen
 * @property {boolean} coastlines whether they are shown at first
 * @property {boolean} graticule
 */
/**
 * @typedef {object} Facts
 * @property {string} name
 * @property {[string, string]} axes
 * @property {number} frames
 * @property {string[]} timeLabels
 * @property {number} time
 * @property {Dimension[]} dimensions
 * @property {Slice | null} slice
 * @property {Geography | null} map
 * @property {string} method
 * @property {number} length
 * @property {string} color
 * @property {string[]} colormaps
 * @property {Key | null} key
 * @property {string[]} notes
 * @property {string[]} warnings
 * @property {string} command
 */
/** @typedef {Facts & Extent} Layer */
/**
 * @typedef {object} Menus
 * @property {string[]} fields
 * @property {number[]} drawableFields
 * @property {string[]} methods
 * @property {string[]} colors
 * @property {string[]} scales
 * @property {string[]} projections
 */
/**
 * @typedef {object} Value
 * @property {number | null} u
 * @property {number} v
 * @property {number} speed
 * @property {string} units
 * @property {number | null} color
 * @property {Pair | null} place the longitude and latitude
 */

/** Fails with the server's own reason. @param {string} url @param {AbortSignal} [signal] */
export async function get(url, signal) {
  const response = await fetch(url, { signal });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/**
 * The address of a route, with some parameters and the settings.
 * @param {string} route @param {URLSearchParams} settings @param {Record<string, string>} parameters
 */
export const urlOf = (route, settings, parameters = {}) =>
  `${route}?${new URLSearchParams([...Object.entries(parameters), ...settings])}`;

/** Requests of which only the latest matters. */
export class Latest {
  #request = new AbortController();
  isBusy = false;

  cancel() {
    this.#request.abort();
    this.isBusy = false;
  }

  /**
   * The answer, or `undefined` if another request has taken its place.
   * @template T
   * @param {string} url
   * @returns {Promise<T | undefined>}
   */
  async json(url) {
    this.cancel();
    const { signal } = (this.#request = new AbortController());
    this.isBusy = true;
    try {
      const answer = await (await get(url, signal)).json();
      return signal.aborted ? undefined : answer;
    } catch (problem) {
      if (signal.aborted) return undefined;
      throw problem;
    } finally {
      if (!signal.aborted) this.isBusy = false;
    }
  }
}
