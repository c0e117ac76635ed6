// Writes small files in NetCDF's classic format.

import { writeFileSync } from "node:fs";

const [DIMENSIONS, VARIABLES, ATTRIBUTES, TEXT, FLOAT] = [10, 11, 12, 2, 5];

const numbers = (type, values) => Buffer.from(type.from(values).buffer).swap32();
const integers = (...values) => numbers(Int32Array, values);
const text = (word) => Buffer.concat([integers(word.length), Buffer.from(word), Buffer.alloc(-word.length & 3)]);
const list = (tag, items) => Buffer.concat([integers(items.length ? tag : 0, items.length), ...items.flat()]);

/**
 * `axes` gives each dimension its values and their units. Each of `arrays` is a function of the
 * coordinates, with the names of its dimensions if it lacks some.
 */
export function writeNetcdf(path, axes, arrays) {
  const names = Object.keys(axes);
  const places = (dimensions) =>
    dimensions.reduce((all, name) => all.flatMap((place) => axes[name][0].map((c) => ({ ...place, [name]: c }))), [{}]);
  const variables = [
    ...names.map((name) => ({ name, dimensions: [name], values: axes[name][0], units: axes[name][1] })),
    ...Object.entries(arrays).map(([name, [value, dimensions = names]]) => ({ name, dimensions, values: places(dimensions).map(value) })),
  ];
  const header = (start) => {
    const described = variables.map(({ name, dimensions, values, units }) => {
      const attributes = list(ATTRIBUTES, units ? [[text("units"), integers(TEXT), text(units)]] : []);
      const shape = integers(dimensions.length, ...dimensions.map((dimension) => names.indexOf(dimension)));
      start += 4 * values.length;
      return [text(name), shape, attributes, integers(FLOAT, 4 * values.length, start - 4 * values.length)];
    });
    const dimensions = names.map((name) => [text(name), integers(axes[name][0].length)]);
    return Buffer.concat([Buffer.from("CDF\x01"), integers(0), list(DIMENSIONS, dimensions), list(ATTRIBUTES, []), list(VARIABLES, described)]);
  };
  writeFileSync(path, Buffer.concat([header(header(0).length), ...variables.map(({ values }) => numbers(Float32Array, values))]));
}
