// The form, the address and the answer. Whatever a visitor types is only ever set as text.
"use strict";
(() => {
  const { index, percent } = citables;
  const $ = (id) => document.getElementById(id);
  const FIELDS = ["distribution", "x", "n", "level", "method", "parameter"];
  const WORDS = {
    binomial: { name: "Binomial", x: "Successes, x", n: "Trials, n", size: "n", of: "the proportion" },
    poisson: { name: "Poisson", x: "Events, x", of: "the mean" },
    negative_binomial: { name: "Negative binomial", x: "Successes, x", n: "Failures, r", size: "r", of: "the mean" },
  };
  let latest = 0;

  const element = (tag, content, properties = {}) => {
    const node = Object.assign(document.createElement(tag), properties);
    node.append(...[content].flat());
    return node;
  };
  const fill = (table, head, rows, current) => {
    const line = (tag, cells) => element("tr", cells.map((cell) => element(tag, cell)));
    const body = rows.map((cells) => line("td", cells));
    body[current]?.setAttribute("aria-current", "true");
    table.replaceChildren(element("thead", line("th", head)), element("tbody", body));
  };
  // A choice that a link asked for is kept even if no table has it, so that another is never answered in its place.
  const offer = (id, values, wanted, usual, label = String) => {
    const all = [...new Set([...values.map(String), ...(wanted ? [wanted] : [])])];
    if (all.join() !== [...$(id).options].map((option) => option.value).join()) {
      $(id).replaceChildren(...all.map((value) => element("option", label(value), { value })));
    }
    $(id).value = wanted || (all.includes(usual) ? usual : all[0] ?? "");
    return $(id).value;
  };
  const runs = (distribution, method) =>
    Object.entries(index.tables)
      .filter(([name]) => (method ? name === `${distribution}/${method}` : name.startsWith(`${distribution}/`)))
      .flatMap(([, table]) => table.grid);
  const count = (text) => (/^\d{1,15}$/.test(text.trim()) ? Number(text) : NaN);
  const linkTo = (query) => `#${new URLSearchParams(Object.entries(query).filter(([, value]) => value))}`;

  // Puts a query into the form, fills what it leaves open, and returns it complete.
  function settle(asked) {
    const held = Object.keys(WORDS).filter((name) => runs(name).length);
    const known = Object.hasOwn(WORDS, asked.distribution ?? "") ? asked.distribution : "";
    const distribution = offer("distribution", held, known, "binomial", (name) => WORDS[name].name);
    const words = WORDS[distribution] ?? WORDS.binomial;
    const methods = index.methods.filter((m) => m.distribution === distribution && runs(distribution, m.name).length);
    const method = offer("method", methods.map((m) => m.name), asked.method);
    const levels = runs(distribution).map((run) => run.level).sort();
    const level = offer("level", levels, asked.level, "0.95", (value) => (value < 1 ? percent(value) : value));
    const [name] = Object.keys(methods.find((m) => m.name === method)?.parameters ?? {});
    const values = name ? runs(distribution, method).map((run) => run.parameters[name]) : [];
    const parameter = offer("parameter", values, name && asked.parameter, "0.5");
    const first = runs(distribution, method)[0]?.n ?? [20, 20];
    const n = asked.n ?? String(Math.min(Math.max(20, first[0]), first[1]));
    const x = asked.x ?? String(distribution === "binomial" ? Math.min(3, count(n) || 3) : 3);
    for (const [id, value] of [["x", x], ["n", n]]) if ($(id).value !== value) $(id).value = value;
    $("x-label").textContent = words.x;
    $("n-label").textContent = words.n ?? "";
    $("n-field").hidden = !words.n;
    $("parameter-label").textContent = name === "y" ? "Your uniform draw, y" : "Shift, c";
    $("parameter-field").hidden = !name;
    return { distribution, x, n, level, method, parameter };
  }

  function say(question, interval, guarantee = "", command = "") {
    for (const [id, text] of Object.entries({ question, interval, guarantee, command })) $(id).textContent = text;
    $("command").hidden = !command;
    $("details").hidden = true;
  }

  function sayOutside(query, x, n, name) {
    const word = (text) => (/^[\w.%-]+$/.test(text) ? text : "?");
    const counts = query.distribution === "poisson" ? x : `${x} ${n}`;
    const options = `--level ${word(query.level)} --method ${word(query.method)}${name ? ` --${name} ${word(query.parameter)}` : ""}`;
    const command = `citables ${query.distribution.replace("_", "-")} ${counts} ${options}`;
    say("", "Outside these tables", "Nothing is interpolated here. With citables installed, this command computes it:", command);
  }

  function showWhole(query, method, procedure, x, n) {
    const { lower, upper } = procedure.columns;
    const size = WORDS[query.distribution].size;
    $("whole-title").textContent = `The whole table: ${method.name}, ${percent(query.level)}${size ? `, ${size} = ${n}` : ""}`;
    fill($("whole"), ["x", "lower", "upper"], lower.map((low, k) => [String(k), ...citables.limits(low, upper[k], method.strict)]), x);
    const constants = { ...procedure.parameters, method: method.name, data_version: index.version };
    const lines = lower.map((low, k) => [query.level, n, k, low, upper[k], ...Object.values(constants)].join());
    const text = [["level,n,x,lower,upper", ...Object.keys(constants)].join(), ...lines, ""].join("\n");
    URL.revokeObjectURL($("csv").href);
    $("csv").href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
    $("csv").download = `${query.distribution}-${method.name}-${query.level}-${n}.csv`;
  }

  function showCoverage(query, method, { columns }, x, n) {
    // A randomised method's coverage is over y too, so a curve for one y would mislead.
    const binomial = query.distribution === "binomial";
    const top = binomial ? 1 : Math.min(columns.lower.at(-1), Math.max(20, 2 * columns.upper[x]));
    $("coverage").hidden = method.randomized || !(top > 0);
    if ($("coverage").hidden) return;
    const pieces = citables.coverage(query.distribution, n, columns, top);
    citables.draw($("plot"), pieces, Number(query.level), top, binomial ? "true proportion, p" : "true mean");
  }

  async function show(asked) {
    const query = settle(asked);
    const turn = ++latest;
    const words = WORDS[query.distribution];
    if (!words) return say("", "This archive has no tables of limits.");
    const [x, n] = [count(query.x), words.n ? count(query.n) : 1];
    if (Number.isNaN(x)) return say("", "x must be a whole number, 0 or more, in plain digits.");
    if (!(n >= 1)) return say("", `${words.size} must be a whole number, 1 or more, in plain digits.`);
    if (query.distribution === "binomial" && x > n) return say("", "x cannot be more than n.");
    const procedures = await citables.procedures(query.distribution, query.level, n).catch((error) => error);
    if (turn !== latest) return;
    if (procedures instanceof Error) return say("", procedures.message);

    // Each method that has this cell: the chosen one with the chosen parameter, the others as they come.
    const rows = index.methods.filter((m) => m.distribution === query.distribution).flatMap((method) => {
      const chosen = method.name === query.method;
      const fits = (entry) => Object.entries(entry.parameters).every(([name, value]) => value === (chosen ? Number(query.parameter) : method.parameters[name]));
      const find = (kind) => procedures.find((entry) => entry.table === `${kind}/${method.name}` && fits(entry));
      const procedure = find(query.distribution);
      if (!procedure || x >= procedure.columns.lower.length) return [];
      const limits = citables.limits(procedure.columns.lower[x], procedure.columns.upper[x], method.strict);
      const figures = find("performance")?.columns;
      const shares = figures ? [figures.min_coverage, figures.mean_coverage].map(([share]) => `${(100 * share).toFixed(2)}%`) : [];
      return [{ method, procedure, limits, shares, chosen }];
    });
    const answer = rows.find((row) => row.chosen);
    if (!answer) {
      const declared = index.methods.find((m) => m.distribution === query.distribution && m.name === query.method);
      return sayOutside(query, x, n, Object.keys(declared?.parameters ?? {})[0]);
    }

    const { method, procedure, limits, shares } = answer;
    const named = [method.name, ...Object.entries(procedure.parameters).map((pair) => pair.join(" = "))].join(", ");
    const estimate = citables.significant(query.distribution === "binomial" ? x / n : x, 6, 0);
    const promise = method.strict
      ? `Coverage is guaranteed to be at least ${percent(query.level)}; limits are rounded outward.`
      : `Coverage is not guaranteed${method.randomized ? " for a given y; it holds over x and y together" : ""}.`;
    say(
      `${percent(query.level)} interval for ${words.of}, x = ${x}${words.n ? `, ${words.size} = ${n}` : ""} (estimate ${estimate})`,
      limits.join(" to "),
      `${promise}${shares.length ? ` Minimum ${shares[0]}, mean ${shares[1]} over all p.` : ""} Method: ${named}, after ${method.citation}.`,
    );
    $("details").hidden = false;
    const figured = rows.some((row) => row.shares.length);
    const cells = (row) => [
      element("a", row.method.name, { href: linkTo({ ...query, method: row.method.name, parameter: row.chosen && query.parameter }) }),
      ...row.limits,
      row.method.strict ? "yes" : "no",
      ...(figured ? [row.shares[0] ?? "", row.shares[1] ?? ""] : []),
    ];
    const head = ["method", "lower", "upper", "guaranteed", ...(figured ? ["min. coverage", "mean coverage"] : [])];
    fill($("methods"), head, rows.map(cells), rows.indexOf(answer));
    showWhole(query, method, procedure, x, n);
    showCoverage(query, method, procedure, x, n);
  }

  const fromAddress = () => show(Object.fromEntries(new URLSearchParams(location.hash.slice(1) || location.search)));
  $("query").addEventListener("submit", (event) => event.preventDefault());
  $("query").addEventListener("input", ({ target }) => {
    const query = Object.fromEntries(FIELDS.map((id) => [id, $(id).value]));
    if (target.id === "distribution") query.method = "";
    if (target.id === "distribution" || target.id === "method") query.parameter = "";
    history.replaceState(null, "", linkTo(settle(query)));
    show(query);
  });
  addEventListener("hashchange", fromAddress);
  $("files").append(...Object.values(index.tables).map(({ file }) => element("li", element("a", file, { href: file }))));
  fromAddress();
})();
