// Shows a layer in the controls and the colour bar, and turns a change of a control into settings.

import { create, find, short, write } from "./elements.js";

/** @import { Room } from "./camera.js" */
/** @import { Key, Layer, Menus, Slice } from "./server.js" */

/** The positions of the slice's slider, less one. */
const CUTS = 100;
/** The gap between the picture and the cards, in CSS pixels. */
const GAP = 12;

/** @param {string} name */
const input = (name) => find(`input[name=${name}]`, HTMLInputElement);
/** @param {string} name */
const labelOf = (name) => find(`label:has([name=${name}])`, HTMLElement);
/** What each position of a slider is called. @type {WeakMap<Element, (position: number) => string>} */
const captions = new WeakMap();

/** @param {string} name @param {string[]} labels @param {string} chosen @param {(string | number)[]} values */
function menu(name, labels, chosen, values = labels) {
  const select = find(`[name=${name}]`, HTMLSelectElement);
  const options = labels.map((label, index) => new Option(label, String(values[index])));
  /** @param {Iterable<HTMLOptionElement>} all */
  const outline = (all) => JSON.stringify([...all].map(({ label, value }) => [label, value]));
  // A menu that is rebuilt closes, and time may be playing while the user picks from it.
  if (outline(options) !== outline(select.options)) select.replaceChildren(...options);
  if (select.selectedIndex !== labels.indexOf(chosen)) select.selectedIndex = labels.indexOf(chosen);
  labelOf(name).hidden = labels.length === 0;
}

/** Labels a slider by its position, also while it is dragged. @param {HTMLInputElement} slider */
export function caption(slider) {
  const text = captions.get(slider)?.(Number(slider.value));
  const output = slider.parentElement?.querySelector("output");
  if (output && text !== undefined) output.textContent = slider.ariaValueText = text;
}

/** @param {HTMLInputElement} slider @param {number} position @param {(position: number) => string} name */
function slide(slider, position, name) {
  captions.set(slider, name);
  if (!slider.matches(":active")) slider.value = String(position);
  caption(slider);
}

/** @param {HTMLInputElement} slider @param {string[]} labels @param {number} index */
function slideAmong(slider, labels, index) {
  slider.max = String(labels.length - 1);
  slide(slider, index, (position) => labels[position] ?? "");
}

/** Where a position of the slider cuts, in no more digits than tell it from the next. @param {Slice} slice @param {number} position */
function cut({ range: [low, high] }, position) {
  const unit = 10 ** Math.floor(Math.log10((high - low) / CUTS));
  const rounded = Math.round((low + ((high - low) * position) / CUTS) / unit) * unit;
  return Math.min(Math.max(Number(rounded.toPrecision(12)), low), high);
}

/** @param {Layer} layer */
function showSliders({ timeLabels, time, dimensions, slice, length }) {
  slideAmong(input("time"), timeLabels, time);
  labelOf("time").hidden = find("label:has(#advance)", HTMLElement).hidden = timeLabels.length < 2;
  slide(input("length"), length, (pixels) => `${pixels === Number(input("length").max) ? Math.max(pixels, length) : pixels} px`);

  const list = find("#dimensions", HTMLElement);
  while (list.children.length > dimensions.length) list.lastChild?.remove();
  dimensions.forEach(({ name, index, labels }, place) => {
    const label = list.children[place] ?? list.appendChild(create("label"));
    const slider = label.querySelector("input") ?? Object.assign(create("input"), { type: "range", name: "select" });
    if (slider.dataset.dimension !== name) label.replaceChildren(name, create("output"), slider);
    slider.dataset.dimension = name;
    slideAmong(slider, labels, index);
  });

  labelOf("slice").hidden = slice === null;
  if (slice) {
    const own = Math.round((CUTS * (slice.position - slice.range[0])) / (slice.range[1] - slice.range[0]));
    input("slice").max = String(CUTS);
    slide(input("slice"), own, (position) => `${slice.axis} = ${position === own ? Number(slice.position.toPrecision(7)) : cut(slice, position)}`);
  }
}

/** @param {Key | null} key */
function showKey(key) {
  find("#key", HTMLElement).hidden = key === null;
  if (key === null) return;
  const [clipsLow, clipsHigh] = key.clipped;
  write("#label", key.scale === "log" ? `${key.label}, log scale` : key.label);
  write("#low", `${clipsLow ? "≤ " : ""}${short(key.range[0])}`);
  write("#high", `${clipsHigh ? "≥ " : ""}${short(key.range[1])}`);
  const bar = find("#bar", HTMLElement);
  bar.classList.toggle("clips-low", clipsLow);
  bar.classList.toggle("clips-high", clipsHigh);
  const stops = key.stops.map((color) => `rgb(${color.join(" ")})`);
  bar.style.background = `linear-gradient(to right, ${stops.join(", ")})`;
  ["low", "high"].map(input).forEach((box, end) => {
    if (box !== document.activeElement) box.value = String(key.range[end]);
  });
}

/** @param {Layer} layer @param {Menus | undefined} menus which take longer to come */
export function show(layer, menus) {
  const { key, map, warnings } = layer;
  document.title = `${layer.name} – flowtex`;
  write("#name", layer.name);
  /** @type {(choices: string[] | undefined, chosen: string) => string[]} */
  const including = (choices, chosen) => [...new Set([...(choices ?? []), chosen])];
  const fields = menus?.drawableFields ?? [];
  menu("field", fields.map((index) => menus?.fields[index] ?? ""), layer.name, fields);
  menu("method", including(menus?.methods, layer.method), layer.method);
  menu("color", including(menus?.colors, layer.color), layer.color);
  menu("colormap", key ? layer.colormaps : [], key?.colormap ?? "");
  const hasRange = key !== null && layer.color !== "direction";
  menu("color-scale", hasRange ? including(menus?.scales, key.scale) : [], key?.scale ?? "");
  find("#range", HTMLElement).hidden = !hasRange;
  menu("projection", map ? including(menus?.projections, map.projection) : [], map?.projection ?? "");
  find("#geography", HTMLElement).hidden = map === null;
  find("label:has(#coastlines)", HTMLElement).hidden = map?.isSky ?? true;
  find("#center", HTMLElement).hidden = !map?.hasCenter;
  find("#play", HTMLInputElement).disabled = layer.frames === 0;
  showSliders(layer);
  showKey(key);
  write("#instant", layer.timeLabels.length > 1 ? (layer.timeLabels[layer.time] ?? "") : "");

  write("#doubts", warnings.length === 0 ? "" : `${warnings.length} warning${warnings.length > 1 ? "s" : ""}`);
  find("#warnings", HTMLElement).replaceChildren(...warnings.map((warning) => create("li", warning)));
  find("#notes", HTMLElement).replaceChildren(...layer.notes.map((note) => create("li", note)));
}

/** Lines break between words, and not at the hyphens of an option. @param {string} command */
export function showCommand(command) {
  const words = command.split(" ").map((word) => create("span", word));
  find("#command", HTMLElement).replaceChildren(...words.flatMap((word) => [" ", word]).slice(1));
}

/**
 * The settings that a change of a control asks for.
 * @param {URLSearchParams} settings @param {Layer} layer @param {HTMLInputElement} control
 */
export function changed(settings, layer, { name, value }) {
  const wanted = new URLSearchParams(settings);
  /** @param {string[]} names */
  const forget = (...names) => names.forEach((name) => wanted.delete(name));
  if (name === "low" || name === "high") {
    wanted.set("color-range", `${input("low").value},${input("high").value}`);
    wanted.set("color-scale", layer.key?.scale ?? "linear");
  } else if (name === "select") {
    const sliders = [...find("#dimensions", HTMLElement).querySelectorAll("input")];
    wanted.set(name, sliders.map((slider) => `${slider.dataset.dimension}=${slider.value}`).join(","));
  } else if (name === "slice" && layer.slice) {
    wanted.set(name, `${layer.slice.axis}=${cut(layer.slice, Number(value))}`);
  } else {
    wanted.set(name, value);
  }
  // What was chosen for one variable, scale or projection does not suit another.
  if (name === "field") forget("select", "slice", "color-range");
  if (name === "color") forget("color-range", "color-scale");
  if (name === "color" && value === "none") forget("colormap");
  if (name === "color-scale" && value === "log" && (layer.key?.range[0] ?? 0) <= 0) forget("color-range");
  if (name === "projection" && value === "native") forget("center");
  return wanted;
}

/** The parts of the screen that the cards leave free: beside them, and between them. @returns {Room[]} */
export function rooms() {
  const panel = find("#panel", HTMLElement).getBoundingClientRect();
  const key = find("#key", HTMLElement);
  const bottom = key.hidden ? innerHeight : key.getBoundingClientRect().top;
  const boxes = [
    { left: panel.right, top: 0, width: innerWidth - panel.right, height: innerHeight },
    { left: 0, top: panel.bottom, width: innerWidth, height: bottom - panel.bottom },
  ];
  return boxes.map(({ left, top, width, height }) => ({
    left: (left + GAP) * devicePixelRatio,
    top: (top + GAP) * devicePixelRatio,
    width: Math.max(1, width - 2 * GAP) * devicePixelRatio,
    height: Math.max(1, height - 2 * GAP) * devicePixelRatio,
  }));
}
