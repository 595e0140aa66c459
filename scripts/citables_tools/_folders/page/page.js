// The answer to the query that the form or the address holds.
"use strict";
(() => {
  const { index, percent } = citables;
  const { $, named, element, count, grouped, titleOf, settle, changed } = citables.form;
  let latest = 0;

  const linkTo = (query) => `#${new URLSearchParams(Object.entries(query).filter(([, value]) => value))}`;
  const equations = (values) => Object.entries(values).map((pair) => pair.join("\u00a0=\u00a0"));
  const line = (tag, cells, current) => {
    const row = element("tr", cells.map((cell) => element(tag, cell)));
    if (current) row.setAttribute("aria-current", "true");
    return row;
  };
  const limitsOf = (of, method, { lower, upper }, x) =>
    (of.whole_limits ? [String(lower[x]), String(upper[x])] : citables.limits(lower[x], upper[x], method.strict));

  function say(question, interval, guarantee = "", command = "") {
    for (const [id, text] of Object.entries({ question, interval, guarantee, command })) $(id).textContent = text;
    $("command").hidden = !command;
    $("details").hidden = true;
  }

  function sayOutside(of, query, x, n) {
    const word = (text) => (/^[\w.%-]+$/.test(text) ? text : "?");
    const declared = index.methods.find((m) => m.distribution === of.name && m.name === query.method);
    const counts = [x, ...(of.size ? [n] : []), ...of.keys.map((name) => word(query[name]))];
    const flags = ["level", "method", ...Object.keys(declared?.parameters ?? {})]
      .filter((name) => query[name])
      .map((name) => `--${name.replaceAll("_", "-")} ${word(query[name])}`);
    const command = ["citables", of.name.replaceAll("_", "-"), ...counts, ...flags].join(" ");
    say("", "Outside these tables", "Nothing is interpolated here. With citables installed, this command computes it:", command);
  }

  function promise({ method, shares }, level) {
    const figures = shares.length ? ` Minimum ${shares[0]}, mean ${shares[1]} over all p${method.randomized ? ", averaged over y" : ""}.` : "";
    if (method.strict) return `Coverage is guaranteed to be at least ${percent(level)}.${figures}`;
    if (!method.randomized) return `Coverage is not guaranteed.${figures}`;
    // Randomised equal tails are each exact. Splitting them by what was observed loses that.
    const overall = method.equal_tailed ? `; over x and a uniformly drawn y together it is exactly ${percent(level)}` : ", nor over x and y together";
    return `Coverage is not guaranteed for a given y${overall}.${figures}`;
  }

  function showAnswer(of, answer, level, x, n) {
    const { method, procedure, limits } = answer;
    const values = { x, ...(of.size && { [of.size]: n }), ...procedure.parameters };
    const estimate = (Math.max(x - (values[of.less] ?? 0), 0) * (values[of.times] ?? 1)) / (values[of.over] ?? 1);
    const subject = `${of.limits_for}${values[of.less] ? ` above the ${of.less}` : ""}`;
    const rounding = method.strict && !of.whole_limits ? " Limits are rounded outward." : "";
    say(
      `${percent(level)} interval for ${subject}, with ${equations(values).join(", ")} (estimate\u00a0${citables.significant(estimate, 6, 0)})`,
      limits.join(" to "),
      `${promise(answer, level)}${rounding} Method: ${method.title} (${method.name}), after ${method.citation}.`,
    );
    $("details").hidden = false;
  }

  function showMethods(query, rows) {
    const figured = rows.some((row) => row.shares.length);
    const head = ["method", "lower", "upper", ...(figured ? ["min. coverage", "mean coverage"] : [])];
    const bodies = grouped(rows.map((row) => row.method)).map(([heading, methods]) => {
      const lines = methods.map((method) => {
        const { limits, shares, chosen } = rows.find((row) => row.method === method);
        const link = element("a", titleOf(method), { href: linkTo({ ...query, method: method.name }) });
        const name = [link, " ", element("code", method.name)];
        return line("td", [name, ...limits, ...(figured ? [shares[0] ?? "", shares[1] ?? ""] : [])], chosen);
      });
      return element("tbody", [element("tr", element("th", heading, { colSpan: head.length, scope: "rowgroup" })), ...lines]);
    });
    $("methods").replaceChildren(element("thead", line("th", head)), ...bodies);
  }

  function showWhole(of, { method, procedure }, level, x, n) {
    const { columns, parameters } = procedure;
    const terms = [method.title, percent(level), ...equations({ ...(of.size && { [of.size]: n }), ...parameters })];
    $("whole-title").textContent = `The whole table: ${terms.join(", ")}`;
    const body = columns.lower.map((_, k) => line("td", [String(k), ...limitsOf(of, method, columns, k)], k === x));
    $("whole").replaceChildren(element("thead", line("th", ["x", "lower", "upper"])), element("tbody", body));

    const constants = { ...parameters, method: method.name, data_version: index.version };
    const lines = columns.lower.map((low, k) => [level, n, k, low, columns.upper[k], ...Object.values(constants)].join());
    const text = [["level,n,x,lower,upper", ...Object.keys(constants)].join(), ...lines, ""].join("\n");
    URL.revokeObjectURL($("csv").href);
    $("csv").href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
    $("csv").download = `${[of.name, method.name, level, n, ...Object.values(parameters)].join("-")}.csv`;
  }

  function showCoverage(of, { method, procedure }, level, x, n) {
    const { columns, parameters } = procedure;
    // Past the last lower limit, coverage would need counts that the table does not have.
    const top = parameters[of.ceiling] ?? of.ceiling ?? Math.min(columns.lower.at(-1), Math.max(20, 2 * columns.upper[x]));
    // A randomised method's coverage is over y too, so a curve for one y would mislead.
    $("coverage").hidden = method.randomized || !(top > 0);
    if ($("coverage").hidden) return;
    const pieces = citables.coverage(of, n, procedure, top);
    const axis = of.whole_limits ? of.limits_for : `true ${of.symbol}`;
    citables.draw($("plot"), pieces, level, top, `${axis}${parameters[of.less] ? ` above the ${of.less}` : ""}`);
  }

  // Each method that has the cell, with the query's value for any key that it shares, and else its default.
  function rowsFor(of, query, procedures, x) {
    return index.methods.filter((method) => method.distribution === of.name).flatMap((method) => {
      // Limits that ignore a background answer another question.
      if (Number(query[of.less]) && !(of.less in method.parameters)) return [];
      const wanted = (name) => (name in query ? Number(query[name]) : method.parameters[name]);
      const fits = (entry) => Object.entries(entry.parameters).every(([name, value]) => value === wanted(name));
      const find = (kind) => procedures.find((entry) => entry.table === `${kind}/${method.name}` && fits(entry));
      const procedure = find(of.name);
      if (!procedure || x >= procedure.columns.lower.length) return [];
      const figures = find("performance")?.columns;
      const shares = figures ? [citables.share(figures.min_coverage[0], true), citables.share(figures.mean_coverage[0])] : [];
      return [{ method, procedure, shares, limits: limitsOf(of, method, procedure.columns, x), chosen: method.name === query.method }];
    });
  }

  function impossibility(of, query, x, n) {
    if (Number.isNaN(x)) return "x must be a whole number, 0 or more, in plain digits.";
    if (!(n >= 1)) return `${of.size} must be a whole number, 1 or more, in plain digits.`;
    const values = { ...query, x, [of.size]: n };
    const over = of.arguments.find(({ name, at_most }) => at_most && values[name] > Number(values[at_most]));
    return over && `${over.name} cannot be more than ${over.at_most}.`;
  }

  // A link may give a quantity that its method has no use for. To answer without it would answer another question.
  function unused(asked, query) {
    const names = index.distributions.flatMap((of) => [...of.keys, of.less, of.per]).filter(Boolean);
    const name = names.find((each) => Number(asked[each]) && !(each in query));
    return name && `The link gives ${name} = ${asked[name]}, which this table does not allow for.`;
  }

  async function show(query, asked = query) {
    const turn = ++latest;
    const of = named(index.distributions, query.distribution);
    if (!of) return say("", query.distribution ? "There is no such distribution." : "This archive has no tables of limits.");
    const [x, n, level] = [count(query.x), of.size ? count(query.n) : 1, Number(query.level)];
    const fault = unused(asked, query) ?? impossibility(of, query, x, n);
    if (fault) return say("", fault);
    const keys = of.keys.map((name) => Number(query[name]));
    const procedures = await citables.procedures(of.name, level, n, keys).catch((error) => error);
    if (turn !== latest) return;
    if (procedures instanceof Error) return say("", procedures.message);

    const rows = rowsFor(of, query, procedures, x);
    const answer = rows.find((row) => row.chosen);
    if (!answer) return sayOutside(of, query, x, n);
    showAnswer(of, answer, level, x, n);
    showMethods(query, rows);
    showWhole(of, answer, level, x, n);
    showCoverage(of, answer, level, x, n);
  }

  function fromAddress() {
    const asked = Object.fromEntries(new URLSearchParams(location.hash.slice(1) || location.search));
    show(settle(asked), asked);
  }
  $("query").addEventListener("submit", (event) => event.preventDefault());
  $("query").addEventListener("input", ({ target }) => {
    const query = settle(changed(target));
    history.replaceState(null, "", linkTo(query));
    show(query);
  });
  addEventListener("hashchange", fromAddress);
  $("files").append(...Object.values(index.tables).map(({ file }) => element("li", element("a", file, { href: file }))));
  fromAddress();
})();
