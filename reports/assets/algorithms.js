// The Algorithms page: four panels that obey one set of controls.
"use strict";

const comparison = { listeners: [] };
const VIRTUAL_BEST = { name: "virtual best", colour: "#8a93a1", symbol: "circle-open", dash: "dot" };
// Costs of zero have no ratio, so profiles raise them to this.
const LEAST_COST = [1e-6, 1e-6, 1, 1];

function startComparison(bar, data) {
  const [cohort, family, metric] = ["Compare", "Family", "Metric"].map((name) => addSelect(bar, name, update));
  cohort.offer(data.cohorts.map(([title], index) => (data.cohorts.length > 1 ? `${index + 1}. ${title}` : title)));
  metric.offer(Object.keys(data.metrics));
  function update() {
    const members = data.cohorts[cohort.selectedIndex][1];
    const shared = data.tasks.filter(([, , costs]) => members.every((member) => member in costs));
    family.offer(["all", ...new Set(shared.map((task) => task[1]))]);
    const tasks = shared.filter((task) => family.selectedIndex === 0 || task[1] === family.value);
    const columns = (index) => members.map((member) => ({ ...data.configurations[member], costs: tasks.map((task) => task[2][member][index]) }));
    Object.assign(comparison, {
      names: tasks.map((task) => task[0]),
      limit: data.limit,
      axis: data.metrics[metric.value],
      least: LEAST_COST[metric.selectedIndex],
      times: columns(0),
      // An outside solver has no visits or checks.
      entrants: columns(metric.selectedIndex).filter((entrant) => !entrant.costs.includes(null)),
    });
    comparison.listeners.forEach((listener) => listener());
  }
  update();
}

const isSolved = (cost) => cost !== UNSOLVED;

function virtualBest(entrants) {
  const best = (costs) => (costs.length ? Math.min(...costs) : UNSOLVED);
  return { ...VIRTUAL_BEST, costs: comparison.names.map((_, i) => best(entrants.map((e) => e.costs[i]).filter(isSolved))) };
}

function follow(listener) {
  comparison.listeners.push(listener);
  listener();
}

function medianCost(costs) {
  const sorted = costs.map((cost) => (isSolved(cost) ? cost : Infinity)).sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

CHARTS.ranking = (element) =>
  follow(() => {
    const { times, entrants, limit, axis, names } = comparison;
    const best = virtualBest(entrants);
    const rows = [virtualBest(times), ...times].map((timed, place) => {
      const own = place ? entrants.find((entrant) => entrant.name === timed.name) : best;
      const penalty = limit ? 2 * limit : Infinity;
      const par2 = timed.costs.reduce((sum, cost) => sum + Math.min(isSolved(cost) ? cost : penalty, penalty), 0) / names.length;
      const wins = own?.costs.filter((cost, i) => isSolved(cost) && cost === best.costs[i]).length;
      return { timed, par2, cells: [timed.costs.filter(isSolved).length, names.length, par2, own && medianCost(own.costs), wins] };
    });
    element.replaceChildren();
    const table = child(child(element, "div", { className: "scroll" }), "table");
    const head = table.createTHead().insertRow();
    ["Configuration", "Solved", "Out of", "PAR2 (s)", `Median: ${axis}`, "Best on"].forEach((text) => child(head, "th", { textContent: text }));
    const body = table.createTBody();
    for (const { timed, cells } of rows.sort((a, b) => a.par2 - b.par2)) {
      const row = body.insertRow();
      const name = row.insertCell();
      child(name, "i").style.background = timed.colour;
      name.append(timed.name);
      for (const value of cells) {
        const cell = child(row, "td", { textContent: value === Infinity ? "unsolved" : spoken(value ?? "") });
        if (value !== undefined) cell.dataset.n = Math.min(value, Number.MAX_VALUE);
      }
    }
    enhanceTable(table);
  });

function ascending(costs) {
  return costs.map((cost, i) => [cost, comparison.names[i]]).filter(([cost]) => isSolved(cost)).sort((a, b) => a[0] - b[0]);
}

CHARTS.cactus = (element) =>
  follow(() => {
    const series = [...comparison.entrants, virtualBest(comparison.entrants)].map((entrant) => {
      const solved = ascending(entrant.costs);
      return { ...entrant, lines: true, x: solved.map((_, i) => i + 1), y: solved.map((s) => s[0]), text: solved.map((s) => s[1]) };
    });
    draw(element, { x: "Searches solved", y: comparison.axis, series });
  });

CHARTS.profile = (element) =>
  follow(() => {
    const { entrants, least, names } = comparison;
    const best = virtualBest(entrants).costs;
    const ratio = (cost, i) => (isSolved(cost) ? Math.max(cost, least) / Math.max(best[i], least) : UNSOLVED);
    const ratios = entrants.map((entrant) => ascending(entrant.costs.map(ratio)).map((s) => s[0]));
    const widest = Math.max(2, ...ratios.map((own) => own.at(-1) ?? 1));
    const series = entrants.map((entrant, index) => {
      const shares = new Map([[1, 0], ...ratios[index].map((value, i) => [value, (i + 1) / names.length])]);
      shares.set(widest, ratios[index].length / names.length);
      return { ...entrant, lines: true, steps: true, x: [...shares.keys()], y: [...shares.values()] };
    });
    draw(element, { x: `Factor of the best: ${comparison.axis}`, y: "Share of searches", series, log_x: true, linear_y: true, percent_y: true });
  });

CHARTS.scatter = (element) => {
  const bar = child(element, "div", { className: "controls" });
  const plot = child(element, "div");
  const [first, second] = ["First", "Second"].map((name) => addSelect(bar, name, show));
  function show() {
    [first, second].forEach((select, place) => select.offer(comparison.entrants.map((entrant) => entrant.name), place));
    const [x, y] = [first, second].map((select) => comparison.entrants[select.selectedIndex]);
    const series = x ? [{ ...y, name: "", x: x.costs, y: y.costs, text: comparison.names }] : [];
    draw(plot, { x: `${first.value}: ${comparison.axis}`, y: `${second.value}: ${comparison.axis}`, series, diagonal: true, no_legend: true });
  }
  follow(show);
};
