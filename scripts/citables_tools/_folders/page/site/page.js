// From the query that the form or the address holds to its answer: looked up, or else computed, or else as a command.
"use strict";
(() => {
  const { index, form, lookup, runtime } = citables;
  const { $, element } = citables.elements;
  const { named, methodsOf } = citables.catalogue;
  const { completed, unused, fromLink, linkTo, commandFor } = citables.query;
  const { show, message, working } = citables.answer;

  const REMEDY = "With citables installed, this command computes it:";
  let latest = 0;

  function showOutside(of, query, reason) {
    const method = !lookup.obstacle(of, query) && lookup.answering(of, query);
    const reach = method ? citables.reachOf(of, method, query) : "";
    message("Outside these tables", `${reach} ${reason} ${REMEDY}`, commandFor(of, query));
  }

  function showMiss(of, query, asked) {
    const fault = lookup.obstacle(of, query) ?? asked?.bounds[query.side]?.refusal;
    if (fault) return message(fault);
    showOutside(of, query, "Nothing is interpolated here.");
  }

  // The lookup's interval, in the shape of a tabulated answer.
  function computed(of, query, interval) {
    const method = named(methodsOf(of), interval.method);
    const typed = of.arguments.map(({ name }) => [name, query[name].trim()]);
    const parameters = Object.keys(method.parameters).map((name) => [name, interval[name]]);
    const cell = Object.fromEntries([...typed, ...parameters]);
    return { ...interval, method, cell };
  }

  async function showComputed(of, query, asked, isLatest) {
    working(runtime.isStarted() ? "" : "No table has this, so Python is starting in your browser. That takes a few seconds, once.");
    const reply = await runtime.compute(query, isLatest);
    if (!isLatest()) return;
    if (reply.interval) return show(of, computed(of, query, reply.interval), asked);
    if (reply.refusal) return message(reply.refusal);
    if (reply.failure) return message("The page could not compute this", `${reply.failure} ${REMEDY}`, commandFor(of, query));
    showOutside(of, query, "The page cannot compute it, since it needs NumPy and SciPy.");
  }

  async function respond(query, fault) {
    const turn = ++latest;
    const isLatest = () => turn === latest;
    form.fill(query);
    const of = named(index.distributions, query.distribution);
    if (!of) return message("There is no such distribution.");
    if (fault) return message(fault);
    const blank = Object.keys(query).find((name) => !query[name].trim());
    if (blank) return message(`Fill in ${blank}.`);

    const asked = named(methodsOf(of), query.method);
    const { answer, others, error } = await lookup.find(of, query).catch((caught) => ({ error: caught }));
    if (!isLatest()) return;
    if (error) return message(error.message);
    if (!answer) return index.runtime ? showComputed(of, query, asked, isLatest) : showMiss(of, query, asked);
    show(of, answer, asked);
    citables.showDetails(of, query, answer, others);
  }

  function followLink() {
    const given = fromLink();
    const query = completed(given);
    respond(query, unused(given, query));
  }

  $("query").addEventListener("submit", (event) => event.preventDefault());
  $("query").addEventListener("input", ({ target }) => {
    const query = completed(form.read(target));
    history.replaceState(null, "", linkTo(query));
    respond(query);
  });
  addEventListener("hashchange", followLink);
  $("files").append(...Object.values(index.tables).map(({ file }) => element("li", element("a", file, { href: file }))));
  $("pyodide").hidden = !index.runtime;
  followLink();
})();
