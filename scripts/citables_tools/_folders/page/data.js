// The tables' values, loaded a block at a time. No limit is computed here.
"use strict";
(() => {
  const blocks = new Map();
  const received = new Map();

  const doubles = (text) => {
    const view = new DataView(Uint8Array.from(atob(text), (character) => character.charCodeAt(0)).buffer);
    return Array.from({ length: view.byteLength / 8 }, (_, at) => view.getFloat64(8 * at, true));
  };

  const load = (name) =>
    new Promise((resolve, reject) => {
      const script = document.createElement("script");
      script.src = `site/data/${name}.js`;
      script.onload = script.onerror = () => {
        script.remove();
        if (received.has(name)) return resolve(received.get(name));
        blocks.delete(name);
        reject(new Error(`site/data/${name}.js is missing or damaged. Unpack the whole archive again.`));
      };
      document.head.append(script);
    });

  citables.describe = (index) => { citables.index = index; };
  citables.receive = (name, entries) => received.set(name, entries);

  // Every table's rows for one n and the distribution's keys: { table, parameters, columns }.
  citables.procedures = async (distribution, level, n, keys = []) => {
    const name = [distribution, level, ...keys, n > 100 ? n : n - ((n - 1) % 10)].join("-");
    if (!citables.index.blocks.includes(name)) return [];
    if (!blocks.has(name)) blocks.set(name, load(name));
    return (await blocks.get(name))
      .filter((entry) => entry.n === n)
      .map((entry) => ({
        ...entry,
        columns: Object.fromEntries(Object.entries(entry.columns).map(([column, text]) => [column, doubles(text)])),
      }));
  };
})();
