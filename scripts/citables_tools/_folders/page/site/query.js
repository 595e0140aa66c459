// A query: the text of each field, by the command's names. It comes from the form or a link, and gives a link or a command.
"use strict";
(() => {
  const { index } = citables;
  const { named, methodsOf, runsOf, isTabulated } = citables.catalogue;

  // A link to any distribution may use a table's names for the first count and its size.
  const COLUMNS = ["x", "n"];
  // The command's flags that would change the answer, and that the page does not have.
  const FLAGS_NOT_OFFERED = ["alpha", "per"];

  // Without the runtime only tables can answer, so other methods are offered only where the distribution has none.
  function methodsOffered(of) {
    const tabulated = methodsOf(of).filter(isTabulated);
    return index.runtime || !tabulated.length ? methodsOf(of) : tabulated;
  }

  const usualOr = (usual, values) => (values.includes(usual) ? usual : values[0] ?? usual);

  // The distribution's example, fitted to the method's tables if it has any.
  function example(of, runs) {
    const numbers = of.example.split(/[ /]/).map(Number);
    const given = Object.fromEntries(of.arguments.map(({ name, default: usual }, at) => [name, usual ?? numbers[at]]));
    const hasKeys = (run) => of.keys.every((name) => run.parameters[name] === given[name]);
    const hasSize = (run) => !of.size || (run.n[0] <= given[of.size] && given[of.size] <= run.n[1]);
    const run = runs.find((each) => hasKeys(each) && hasSize(each)) ?? runs.findLast(hasKeys) ?? runs.at(-1);
    if (!run) return given;

    const fitted = { ...given };
    for (const name of of.keys) fitted[name] = run.parameters[name];
    if (of.size) fitted[of.size] = Math.min(Math.max(given[of.size], run.n[0]), run.n[1]);
    of.counts.forEach((name, at) => {
      const extent = of.extents[at];
      fitted[name] = Math.min(Math.round((given[name] * fitted[extent]) / given[extent]), run.x_max ?? Infinity);
    });
    return fitted;
  }

  function argumentsOf(of, asked, runs) {
    const usual = example(of, runs);
    const byColumn = { [of.counts[0]]: asked.x, [of.size]: asked.n };
    return of.arguments.map(({ name }) => [name, asked[name] ?? byColumn[name] ?? String(usual[name])]);
  }

  function parametersOf(method, asked, runs) {
    // Another spelling of a method is for the lookup to read, with whatever parameters come with it.
    if (!method) return index.parameters.filter(({ name }) => name in asked).map(({ name }) => [name, asked[name]]);
    return Object.entries(method.parameters).map(([name, usual], at) => {
      // A link may call a method's first parameter just `parameter`.
      const given = asked[name] ?? (at === 0 ? asked.parameter : undefined);
      return [name, given ?? String(usualOr(usual ?? 0.5, runs.map((run) => run.parameters[name])))];
    });
  }

  // Fills in what was left open, so as to land in a table if there is one. What was asked for is never replaced.
  function completed(asked) {
    const first = index.distributions.find((each) => methodsOf(each).some(isTabulated)) ?? index.distributions[0];
    const distribution = asked.distribution ?? first.name;
    const of = named(index.distributions, distribution);
    if (!of) return { distribution };

    const method = asked.method ?? usualOr(of.default_method, methodsOffered(of).map(({ name }) => name));
    const declared = named(methodsOf(of), method);
    const runs = declared ? runsOf(declared) : [];
    const level = asked.level ?? String(usualOr(0.95, runs.map((run) => run.level)));
    const values = Object.fromEntries(argumentsOf(of, asked, runs));
    const parameters = Object.fromEntries(parametersOf(declared, asked, runs));
    return { distribution, ...values, level, side: asked.side ?? "both", method, ...parameters };
  }

  // A link may give a quantity that its method has no use for. To answer without it would answer another question.
  function unused(asked, query) {
    const declared = index.distributions.flatMap((of) => [...of.arguments.map(({ name }) => name), of.less]);
    const quantities = [...declared, ...FLAGS_NOT_OFFERED].filter((name) => !COLUMNS.includes(name));
    const name = quantities.find((each) => Number(asked[each]) && !(each in query));
    return name && `The link gives ${name} = ${asked[name]}, which this query does not allow for.`;
  }

  const withValues = (pairs) => [...pairs].filter(([, value]) => value);

  // The command writes names with hyphens, as in `rate-ratio` and `--prior-a`.
  function fromLink() {
    const underscored = (name) => name.replaceAll("-", "_");
    const pairs = withValues(new URLSearchParams(location.hash.slice(1) || location.search));
    return Object.fromEntries(pairs.map(([name, value]) => [underscored(name), name === "distribution" ? underscored(value) : value]));
  }

  const linkTo = (query) => `#${new URLSearchParams(withValues(Object.entries(query)))}`;

  function commandFor(of, query) {
    // It will be pasted into a shell.
    const word = (text) => (/^[\w.%+-]+$/.test(text.trim()) ? text.trim() : "?");
    const isDefault = ({ name, default: usual }) => usual !== null && Number(query[name]) === usual;
    const values = of.arguments.filter((argument) => !isDefault(argument)).map(({ name }) => word(query[name]));
    const flags = ["level", ...(query.side === "both" ? [] : ["side"]), "method", ...index.parameters.map(({ name }) => name)]
      .filter((name) => name in query)
      .map((name) => `--${name.replaceAll("_", "-")} ${word(query[name])}`);
    return ["citables", of.name.replaceAll("_", "-"), ...values, ...flags].join(" ");
  }

  citables.query = { methodsOffered, completed, unused, fromLink, linkTo, commandFor };
})();
