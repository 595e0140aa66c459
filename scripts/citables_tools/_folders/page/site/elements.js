// Making elements. Whatever a visitor types is only ever set as text.
"use strict";
(() => {
  const $ = (id) => document.getElementById(id);

  function element(tag, content, properties = {}) {
    const node = Object.assign(document.createElement(tag), properties);
    node.append(...[content].flat());
    return node;
  }

  const capital = (text) => text[0].toUpperCase() + text.slice(1);
  const equations = (values) => Object.entries(values).map((pair) => pair.join("\u00a0=\u00a0"));

  citables.elements = { $, element, capital, equations };
})();
