// The twin of src/main.rs for the probe's WebAssembly module, whose folder is the first argument.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";

const [folder, planes, length, runs] = process.argv.slice(2);
const probe = await import(pathToFileURL(join(folder, "flowtex_probe.js")).href);
probe.initSync({ module: readFileSync(join(folder, "flowtex_probe_bg.wasm")) });

if (planes === undefined) {
  console.log(`${probe.instructions()}\n${probe.fingerprints()}`);
} else {
  const scene = probe.Timed.new(new Float32Array(new Uint8Array(readFileSync(planes)).buffer));
  const times = Array.from({ length: Number(runs) }, () => {
    const start = performance.now();
    scene.draw(Number(length));
    return (performance.now() - start) / 1000;
  });
  console.log(Math.min(...times));
}
