// Finding a tabulated cell. Only plainly written input is read here: all the rest is for the lookup's own rules.
"use strict";
(() => {
  const { named, methodsOf } = citables.catalogue;

  // As the distributions declare them.
  const ESTIMATES = {
    binomial: ({ x, n }) => x / n,
    poisson: ({ x, exposure, background = 0 }) => Math.max(x - background, 0) / exposure,
    negative_binomial: ({ x }) => x,
    hypergeometric: ({ x, n, population }) => (x * population) / n,
    difference: ({ x1, n1, x2, n2 }) => (x1 * n2 - x2 * n1) / (n1 * n2),
    ratio: ({ x1, n1, x2, n2 }) => x1 / n1 / (x2 / n2),
    odds_ratio: ({ x1, n1, x2, n2 }) => (x1 * (n2 - x2)) / (x2 * (n1 - x1)),
    rate_ratio: ({ x1, exposure1, x2, exposure2 }) => x1 / exposure1 / (x2 / exposure2),
  };
  // A table's limits are for exposures of 1.
  const RESCALINGS = {
    poisson: (limit, { exposure }) => limit / exposure,
    rate_ratio: (limit, { exposure1, exposure2 }) => limit * (exposure2 / exposure1),
  };

  const count = (text) => (/^\d{1,15}$/.test(text.trim()) ? Number(text) : NaN);
  const number = (text) => (/^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) ? Number(text) : NaN);

  // 95 and 95% are 0.95.
  function levelOf(text) {
    const inPercent = text.trim().endsWith("%");
    const value = number(text.trim().replace(/%$/, ""));
    return Number((inPercent || value > 1 ? value / 100 : value).toPrecision(15));
  }

  // One tail of α is one end of the two-sided interval that leaves out 2α.
  const twoSidedLevel = ({ level, side }) => (side === "both" ? levelOf(level) : Number((2 * levelOf(level) - 1).toFixed(15)));

  const cellOf = (of, query) => Object.fromEntries(of.arguments.map(({ name, whole }) => [name, (whole ? count : number)(query[name])]));

  // Why no table could have the query, if that is so.
  function obstacle(of, query) {
    const cell = cellOf(of, query);
    for (const { name, whole, low, high } of of.arguments) {
      if (whole && !(cell[name] >= low)) return `${name} must be a whole number, ${low} or more, in plain digits.`;
      if (!whole && !(low <= cell[name] && cell[name] <= high)) return `${name} must be a number from ${low} to ${high}.`;
    }
    const over = of.arguments.find(({ name, at_most }) => cell[name] > cell[at_most]);
    if (over) return `${over.name} cannot be more than ${over.at_most}.`;
    const level = levelOf(query.level);
    if (!(level >= 0.5 && level < 1)) return "The level must be at least 0.5 and below 1, such as 0.95 or 95%.";
    if (!["both", "lower", "upper"].includes(query.side)) return "The side must be both, lower or upper.";
  }

  // The same procedure with its two groups the other way round. Taking the limits from 0 leaves no −0.
  function swapped(procedure) {
    const { n, parameters: { n2 } } = procedure;
    const negated = (limits) => limits.map((_, row) => 0 - limits[(row % (n + 1)) * (n2 + 1) + Math.floor(row / (n + 1))]);
    return { ...procedure, n: n2, parameters: { n2: n }, rows_per_x: n + 1, lower: negated(procedure.upper), upper: negated(procedure.lower) };
  }

  async function proceduresFor(of, cell, level) {
    const held = await citables.procedures(of.name, level, of.size ? cell[of.size] : 1, of.keys.map((name) => cell[name]));
    if (!of.swap_negates) return held;
    const reversed = await citables.procedures(of.name, level, cell.n2, [cell.n1]);
    return [...held, ...reversed.map(swapped)];
  }

  function rowOf(of, procedure, cell) {
    const [x, x2 = 0] = of.counts.map((name) => cell[name]);
    const row = x * procedure.rows_per_x + x2;
    return x2 < procedure.rows_per_x && row < procedure.lower.length ? row : undefined;
  }

  // The limits of one row, for a side and a cell's exposures.
  function limitsAt(of, procedure, row, side, cell) {
    const rescaled = (limit) => RESCALINGS[of.name]?.(limit, cell) ?? limit;
    const ceiling = cell[of.ceiling] ?? of.ceiling ?? Infinity;
    return {
      lower: rescaled(side === "upper" ? of.floor : procedure.lower[row]),
      upper: rescaled(side === "lower" ? ceiling : procedure.upper[row]),
    };
  }

  // The method that answers. One that stands in for a bound has no parameters, so it serves only for their defaults.
  function answering(of, query) {
    const asked = named(methodsOf(of), query.method);
    if (!asked || query.side === "both") return asked;
    const method = named(methodsOf(of), asked.bounds[query.side].method);
    const hasDefaults = Object.entries(asked.parameters).every(([name, usual]) => number(query[name]) === usual);
    return method === asked || hasDefaults ? method : undefined;
  }

  // A method's answer, with the query's value for any parameter that it shares, and else its default.
  function answerOf(of, method, query, procedures) {
    const { side } = query;
    if (side !== "both" && !method.equal_tailed) return undefined;
    // Limits that ignore a background answer another question.
    if (Number(query[of.less]) && !(of.less in method.parameters)) return undefined;
    const wanted = (name) => (name in query ? number(query[name]) : method.parameters[name]);
    const fits = (entry) => Object.entries(entry.parameters).every(([name, value]) => value === wanted(name));
    const tabulated = (kind) => procedures.filter((entry) => entry.table === `${kind}/${method.name}` && fits(entry));

    const values = cellOf(of, query);
    const procedure = tabulated(of.name).find((entry) => rowOf(of, entry, values) !== undefined);
    if (!procedure) return undefined;
    const cell = { ...values, ...procedure.parameters };
    const row = rowOf(of, procedure, cell);
    const coverage = side === "both" ? tabulated("performance")[0]?.coverage : undefined;
    const figures = { estimate: ESTIMATES[of.name](cell), ...limitsAt(of, procedure, row, side, cell) };
    return { method, level: levelOf(query.level), side, cell, ...figures, coverage, procedure, row };
  }

  // { answer, others }: the answer to the query, if a table has it, and that of every method that has the cell.
  async function find(of, query) {
    if (obstacle(of, query)) return {};
    const procedures = await proceduresFor(of, cellOf(of, query), twoSidedLevel(query));
    const others = methodsOf(of).flatMap((method) => answerOf(of, method, query, procedures) ?? []);
    return { answer: others.find(({ method }) => method === answering(of, query)), others };
  }

  citables.lookup = { twoSidedLevel, obstacle, answering, limitsAt, find };
})();
