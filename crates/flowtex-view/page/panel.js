// The controls and the colour bar. Names come from files, so they are only ever set as text.

/**
 * @typedef {object} Key
 * @property {string} label
 * @property {[number, number]} range
 * @property {string} scale
 * @property {string} colormap
 * @property {number[][]} stops
 */
/**
 * @typedef {object} Facts
 * @property {string} name
 * @property {[string, string]} axes
 * @property {number} frames
 * @property {string[]} fields
 * @property {number[]} times
 * @property {string} timeUnits
 * @property {number} time
 * @property {string[]} methods
 * @property {string} method
 * @property {number} length
 * @property {string[]} colors
 * @property {string} color
 * @property {string[]} colormaps
 * @property {Key | null} key
 * @property {string[]} notes
 * @property {string} command
 */
/** @typedef {Facts & import("./camera.js").Extent} Scene */

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T}
 */
export function find(selector, type) {
  const element = document.querySelector(selector);
  if (!(element instanceof type)) throw new Error(`the page has no ${selector}`);
  return element;
}

/** Sets an element's text, and hides it if there is none. @param {string} selector @param {string} text */
export function write(selector, text) {
  const element = find(selector, HTMLElement);
  if (element.textContent !== text) element.textContent = text;
  element.hidden = text === "";
}

/** @param {number} value */
export const short = (value) => String(Number(value.toPrecision(4)));

/** @param {string} name @param {string[]} labels @param {string} chosen @param {boolean} byIndex */
function menu(name, labels, chosen, byIndex = false) {
  const select = find(`[name=${name}]`, HTMLSelectElement);
  const options = labels.map((label, index) => new Option(label, byIndex ? String(index) : label));
  select.replaceChildren(...options);
  select.selectedIndex = labels.indexOf(chosen);
  find(`label:has([name=${name}])`, HTMLElement).hidden = labels.length === 0;
}

/** Lines break between words, and not at the hyphens of an option. @param {string} command */
export function showCommand(command) {
  const words = command.split(" ").map((word) => Object.assign(document.createElement("span"), { textContent: word }));
  find("#command", HTMLElement).replaceChildren(...words.flatMap((word) => [" ", word]).slice(1));
}

/** @param {Scene} scene */
export function show(scene) {
  const { key } = scene;
  document.title = `${scene.name} – flowtex`;
  write("#name", scene.name);
  menu("field", scene.fields, scene.name, true);
  menu("method", scene.methods, scene.method);
  menu("color", [...new Set([...scene.colors, scene.color])], scene.color);
  menu("colormap", key ? scene.colormaps : [], key?.colormap ?? "");

  const time = find("[name=time]", HTMLInputElement);
  time.max = String(scene.times.length - 1);
  time.value = String(scene.time);
  time.title = `${scene.times[scene.time]} ${scene.timeUnits}`;
  find("label:has([name=time])", HTMLElement).hidden = scene.times.length < 2;
  write("#time", `${scene.time + 1} of ${scene.times.length}`);
  find("[name=length]", HTMLInputElement).value = String(scene.length);
  write("#length", `${scene.length} px`);
  find("#play", HTMLInputElement).disabled = scene.frames === 0;

  const notes = scene.notes.map((note) => Object.assign(document.createElement("li"), { textContent: note }));
  find("#notes", HTMLElement).replaceChildren(...notes);
  find("#key", HTMLElement).hidden = key === null;
  if (key) {
    write("#label", key.scale === "log" ? `${key.label}, log scale` : key.label);
    write("#low", short(key.range[0]));
    write("#high", short(key.range[1]));
    const stops = key.stops.map((color) => `rgb(${color.join(" ")})`);
    find("#bar", HTMLElement).style.background = `linear-gradient(to right, ${stops.join(", ")})`;
  }
}
