// The Algorithms page: panels that obey one set of controls. Their scores come ready from Python.
"use strict";

const comparison = { listeners: [] };
const VIRTUAL_BEST = { name: "virtual best", colour: "#8a93a1", symbol: "circle-open", dash: "dot" };

function startComparison(bar, { data, cohorts }) {
  const { searches, configurations, measures: all } = DATA[data];
  const [names, measures] = [searchNames(searches), all.filter(([name]) => name !== "objective")];
  const [cohort, family, metric] = ["Compare", "Family", "Metric"].map((name) => addSelect(bar, name, update));
  cohort.offer(cohorts.map(({ title }, index) => (cohorts.length > 1 ? `${index + 1}. ${title}` : title)));
  metric.offer(measures.map(([name]) => name));
  function update() {
    const { members, all, families } = cohorts[cohort.selectedIndex];
    const [measure, axis, isMoreBetter] = measures[metric.selectedIndex];
    family.offer(["all", ...families.map(([name]) => name)]);
    const rivals = configurations.filter(({ name }) => members.includes(name));
    const ran = [...searches.keys()].filter((i) => rivals.every(({ endings }) => endings[i]) && (!family.selectedIndex || searches[i][2] === family.value));
    // Not every solver has every metric, nor on every run.
    const cost = (rival, i) => (rival.solved[i] ? rival.values[measure][i] : UNSOLVED);
    const having = rivals.filter(({ values }) => measure in values);
    const measured = ran.filter((i) => having.every((rival) => cost(rival, i) !== null));
    Object.assign(comparison, {
      tables: family.selectedIndex ? families[family.selectedIndex - 1][1] : all,
      rivals,
      ran: ran.map((i) => ({ search: searches[i], name: names[i], solvers: rivals.filter(({ solved }) => solved[i]) })),
      names: measured.map((i) => names[i]),
      axis,
      sign: isMoreBetter ? -1 : 1,
      // Costs of zero have no ratio, so profiles raise them to this.
      least: having.some((rival) => measured.some((i) => cost(rival, i) % 1)) ? 1e-6 : 1,
      entrants: having.map((rival) => ({ ...rival, costs: measured.map((i) => cost(rival, i)) })),
    });
    comparison.listeners.forEach((listener) => listener());
  }
  update();
}

const isSolved = (cost) => cost !== UNSOLVED;
const bestFirst = (a, b) => !isSolved(a) - !isSolved(b) || comparison.sign * (a - b);

function virtualBest(entrants) {
  return { ...VIRTUAL_BEST, costs: comparison.names.map((_, i) => entrants.map(({ costs }) => costs[i]).sort(bestFirst)[0] ?? UNSOLVED) };
}

// Evenly spaced, with both ends.
function thinned(items, most = 300) {
  return items.length <= most ? items : Array.from({ length: most }, (_, i) => items[Math.round((i * (items.length - 1)) / (most - 1))]);
}

function follow(listener) {
  comparison.listeners.push(listener);
  listener();
}

function medianCost(costs) {
  const sorted = [...costs].sort(bestFirst);
  const [better, worse] = [sorted[(sorted.length - 1) >> 1], sorted[sorted.length >> 1]];
  return isSolved(worse) ? (better + worse) / 2 : UNSOLVED;
}

// Each row is a configuration's name, and then pairs of a text and the number that it sorts by.
function drawTable(element, headings, rows) {
  const table = child(child(element, "div", { className: "scroll" }), "table");
  const head = table.createTHead().insertRow();
  ["Configuration", ...headings].forEach((text) => child(head, "th", { textContent: text }));
  const body = table.createTBody();
  for (const [name, ...cells] of rows) {
    const row = body.insertRow();
    const first = row.insertCell();
    child(first, "i").style.background = comparison.rivals.find((rival) => rival.name === name).colour;
    first.append(name);
    for (const [content, number] of cells) {
      const cell = row.insertCell();
      cell.append(content);
      if (number !== null) cell.dataset.n = number;
    }
  }
  enhanceTable(table);
}

function drawScores(element, scores, headings = [], more = () => []) {
  element.replaceChildren();
  child(element, "p", { className: "verdict", textContent: scores?.verdict ?? "None of these has an objective." });
  if (scores) drawTable(element, [...scores.headings, ...headings], scores.rows.map((row) => [...row, ...more(row[0])]));
}

CHARTS.ranking = (element) =>
  follow(() => {
    const { tables, entrants, axis, names, ran } = comparison;
    const best = virtualBest(entrants).costs;
    drawScores(element, tables.ranking, [`Median: ${axis}`, "Best on"], (name) => {
      const costs = names.length ? entrants.find((entrant) => entrant.name === name)?.costs : null;
      const numbers = costs ? [medianCost(costs), costs.filter((cost, i) => isSolved(cost) && cost === best[i]).length] : [null, null];
      return numbers.map((number) => [spoken(number ?? ""), number]);
    });
    const together = ran.filter(({ solvers }) => solvers.length).length;
    const partial = names.length < ran.length ? ` The metric is known on ${spoken(names.length)} of them.` : "";
    child(element, "p", { className: "note", textContent: `Between them they solve ${spoken(together)} of ${spoken(ran.length)}.${partial}` });
  });

CHARTS.optimisation = (element) => follow(() => drawScores(element, comparison.tables.optimisation));

CHARTS.alone = (element) =>
  follow(() => {
    const alone = comparison.ran.filter(({ solvers }) => solvers.length === 1 && comparison.rivals.length > 1);
    const link = ({ search, name }) => linkToInstance(document.createElement("span"), search, name);
    element.replaceChildren();
    if (!alone.length) return child(element, "p", { className: "empty", textContent: "No search is solved by just one of several." });
    drawTable(element, ["Instance"], alone.map((row) => [row.solvers[0].name, [link(row), null]]).sort((a, b) => collator.compare(a[0], b[0])));
  });

CHARTS.cactus = (element) =>
  follow(() => {
    const series = [...comparison.entrants, virtualBest(comparison.entrants)].map((entrant) => {
      const solved = entrant.costs.map((cost, i) => [cost, comparison.names[i]]).filter(([cost]) => isSolved(cost)).sort((a, b) => bestFirst(a[0], b[0]));
      const shown = thinned([...solved.keys()]);
      return { ...entrant, lines: true, x: shown.map((i) => i + 1), y: shown.map((i) => solved[i][0]), text: shown.map((i) => solved[i][1]) };
    });
    draw(element, { x: "Searches solved", y: comparison.axis, series });
  });

CHARTS.profile = (element) =>
  follow(() => {
    const { entrants, least, names, sign } = comparison;
    const best = virtualBest(entrants).costs;
    const ratio = (cost, i) => (isSolved(cost) ? [(Math.max(cost, least) / Math.max(best[i], least)) ** sign] : []);
    const ratios = entrants.map((entrant) => entrant.costs.flatMap(ratio).sort((a, b) => a - b));
    const widest = Math.max(2, ...ratios.map((own) => own.at(-1) ?? 1));
    const series = entrants.map((entrant, index) => {
      const shares = new Map([[1, 0], ...ratios[index].map((value, i) => [value, (i + 1) / names.length])]);
      shares.set(widest, ratios[index].length / (names.length || 1));
      return { ...entrant, lines: true, steps: true, x: thinned([...shares.keys()]), y: thinned([...shares.values()]) };
    });
    draw(element, { x: `Factor of the best: ${comparison.axis}`, y: "Share of searches", series, log_x: true, linear_y: true, percent_y: true });
  });

CHARTS.scatter = (element) => {
  const bar = child(element, "div", { className: "controls" });
  const plot = child(element, "div");
  const [first, second] = ["First", "Second"].map((name) => addSelect(bar, name, show));
  function show() {
    const ranked = comparison.tables.ranking.rows.flatMap(([name]) => comparison.entrants.filter((entrant) => entrant.name === name));
    [first, second].forEach((select, place) => select.offer(ranked.map((entrant) => entrant.name), place));
    const [x, y] = [first, second].map((select) => ranked[select.selectedIndex]);
    const series = x ? [{ ...y, name: "", x: x.costs, y: y.costs, text: comparison.names }] : [];
    draw(plot, { x: `${first.value}: ${comparison.axis}`, y: `${second.value}: ${comparison.axis}`, series, diagonal: true, no_legend: true });
  }
  follow(show);
};
