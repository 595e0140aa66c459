// The form, made from the declarations. Whatever a visitor types is only ever set as text.
"use strict";
(() => {
  const { index, percent } = citables;
  const $ = (id) => document.getElementById(id);
  const named = (list, name) => list.find((each) => each.name === name);
  const capital = (text) => text[0].toUpperCase() + text.slice(1);
  const label = ({ name, meaning }) => capital(meaning.split(" ").includes(name) ? meaning : `${meaning}, ${name}`);

  const element = (tag, content, properties = {}) => {
    const node = Object.assign(document.createElement(tag), properties);
    node.append(...[content].flat());
    return node;
  };
  const count = (text) => (/^\d{1,15}$/.test(text.trim()) ? Number(text) : NaN);
  const runs = (distribution, method) =>
    Object.entries(index.tables)
      .filter(([name]) => (method ? name === `${distribution}/${method}` : name.startsWith(`${distribution}/`)))
      .flatMap(([, table]) => table.grid);

  // Methods under two headings, the recommended ones first in each.
  const grouped = (methods) =>
    [["Coverage guaranteed", true], ["Coverage not guaranteed", false]]
      .map(([heading, strict]) => [heading, methods.filter((m) => m.strict === strict).sort((a, b) => b.recommended - a.recommended)])
      .filter(([, members]) => members.length);
  const titleOf = (method) => `${method.title}${method.recommended ? "\u00a0★" : ""}`;

  // Fills a select from [heading, [[value, text], …]] groups, and chooses. A choice that a link asked for is kept
  // even if no table has it, so that another is never answered in its place.
  function offer(select, groups, wanted, usual, text = String) {
    const values = groups.flatMap(([, options]) => options.map(([value]) => value));
    const all = wanted && !values.includes(wanted) ? [...groups, ["", [[wanted, text(wanted)]]]] : groups;
    if (select.dataset.offered !== JSON.stringify(all)) {
      select.dataset.offered = JSON.stringify(all);
      select.replaceChildren(...all.flatMap(([heading, options]) => {
        const nodes = options.map(([value, shown]) => element("option", shown, { value }));
        return heading ? [element("optgroup", nodes, { label: heading })] : nodes;
      }));
    }
    select.value = wanted || (values.includes(usual) ? usual : values[0] ?? "");
    return select.value;
  }
  const offerNumbers = (select, numbers, wanted, usual, text = String) => {
    const options = [...new Set(numbers)].sort((a, b) => a - b).map((value) => [String(value), text(value)]);
    return offer(select, [["", options]], wanted, String(usual), text);
  };

  // One select for each quantity. Those already there are kept, so that they keep the focus.
  function selects(holder, quantities) {
    const names = quantities.map(({ name }) => name).join();
    if (holder.dataset.names !== names) {
      holder.dataset.names = names;
      holder.replaceChildren(...quantities.map((each) => element("label", [label(each), element("select", [], { name: each.name })])));
    }
    return [...holder.querySelectorAll("select")];
  }

  // Puts a query into the form, fills what it leaves open, and returns it complete.
  function settle(asked) {
    const held = index.distributions.filter(({ name }) => runs(name).length).map(({ name, title }) => [name, title]);
    const distribution = offer($("distribution"), [["", held]], asked.distribution);
    const of = named(index.distributions, distribution);
    if (!of) return { distribution };

    const methods = index.methods.filter((m) => m.distribution === distribution && runs(distribution, m.name).length);
    const groups = grouped(methods).map(([heading, members]) => [heading, members.map((m) => [m.name, titleOf(m)])]);
    const method = offer($("method"), groups, asked.method, of.default_method);
    const own = runs(distribution, method);
    const levels = (own.length ? own : runs(distribution)).map((run) => run.level);
    const level = offerNumbers($("level"), levels, asked.level, 0.95, (value) => (value < 1 ? percent(value) : String(value)));

    const keys = {};
    const choose = (select, wanted, usual) => {
      keys[select.name] = offerNumbers(select, own.map((run) => run.parameters[select.name]), wanted, usual);
    };
    const example = (name) => of.example.split(" ")[of.arguments.findIndex((each) => each.name === name)];
    for (const select of selects($("keys"), of.keys.map((name) => named(of.arguments, name)))) {
      choose(select, asked[select.name], example(select.name));
    }
    const declared = index.methods.find((m) => m.distribution === distribution && m.name === method);
    const parameters = Object.keys(declared?.parameters ?? {}).map((name) => named(index.parameters, name));
    // A link may call a method's first parameter just `parameter`.
    selects($("parameters"), parameters).forEach((select, at) => {
      choose(select, asked[select.name] || (at ? "" : asked.parameter), parameters[at].default ?? 0.5);
    });

    const fits = (run) => of.keys.every((name) => run.parameters[name] === Number(keys[name]));
    const [first, last] = own.find(fits)?.n ?? [20, 20];
    const n = asked.n ?? String(Math.min(Math.max(20, first), last));
    const x = asked.x ?? String(of.bounded ? Math.min(3, count(n) || 3) : 3);
    for (const [id, value] of [["x", x], ["n", n]]) if ($(id).value !== value) $(id).value = value;
    $("x-label").textContent = label(of.arguments[0]);
    $("n-label").textContent = of.size ? label(named(of.arguments, of.size)) : "";
    $("n-field").hidden = !of.size;
    return { distribution, x, ...(of.size && { n }), level, method, ...keys };
  }

  // The query that the form holds after a change to one field, less what that change makes stale.
  function changed(field) {
    const query = Object.fromEntries(new FormData($("query")));
    if (field.name !== "distribution") return query;
    const { distribution, x, n, level } = query;
    const held = runs(distribution);
    const keepsN = !$("n-field").hidden && held.some((run) => run.n[0] <= n && n <= run.n[1]);
    return { distribution, x, ...(keepsN && { n }), ...(held.some((run) => run.level === Number(level)) && { level }) };
  }

  citables.form = { $, named, element, count, grouped, titleOf, settle, changed };
})();
