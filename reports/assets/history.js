// The History page's chart: all configurations at a glance, or one configuration's own series.
"use strict";

const EVERY = "all";

// Chained from night to night on the instances that both solved, so that editing a suite makes no step.
function chainedIndex(lines, nights) {
  let [level, previous] = [1, null];
  return nights.map((_, night) => {
    const solved = lines.filter((costs) => costs[night] > 0 && costs[night] !== UNSOLVED);
    if (!solved.length) return null;
    const paired = solved.filter((costs) => costs[previous] > 0 && costs[previous] !== UNSOLVED);
    if (paired.length) level *= Math.exp(paired.reduce((sum, costs) => sum + Math.log(costs[night] / costs[previous]), 0) / paired.length);
    previous = night;
    return level;
  });
}

function landmarks(data, configuration, metric) {
  const shapes = [];
  const annotations = [];
  const upright = (x0, x1, style) => shapes.push({ xref: "x", yref: "paper", x0, x1, y0: 0, y1: 1, layer: "below", ...style });
  const mark = (x, text, hovertext, color, y) => annotations.push({ x, y, yref: "paper", text, hovertext: label(hovertext), showarrow: false, xanchor: "left", font: { color, size: 11 } });
  data.nights.forEach(([id, , , judgement, note], night) => {
    if (judgement === "red") upright(night - 0.5, night + 0.5, { type: "rect", fillcolor: "#fbe7dc", line: { width: 0 } });
    if (note !== null) {
      upright(night, night, { type: "line", line: { color: "#009E73", width: 2 } });
      mark(night, "accepted", note, "#007a59", 0);
    }
    const changes = data.changes.filter((c) => c[0] === id && c[2] === metric.replace("search ", "") && [EVERY, c[1]].includes(configuration));
    if (changes.length) {
      upright(night - 0.5, night - 0.5, { type: "line", line: { color: "#1c2430", width: 1, dash: "dash" } });
      const text = changes.length > 1 ? `${changes.length} changes` : `×${changes[0][3].toPrecision(3)}`;
      mark(night - 0.5, text, changes.map((c) => `${c[1]} ×${c[3]}`).join("\n"), "#1c2430", 1);
    }
  });
  return { shapes, annotations };
}

CHARTS.history = (element, data) => {
  const bar = child(element, "div", { className: "controls" });
  const plot = child(element, "div");
  const [configuration, instance, metric] = ["Configuration", "Instance", "Metric"].map((name) => addSelect(bar, name, load));
  configuration.offer([EVERY, ...Object.keys(data.styles)]);
  metric.offer(data.metrics.map(([name]) => name));
  const x = data.nights.map((_, night) => night);
  const commits = data.nights.map((night) => night[2]?.slice(0, 7) ?? "");
  const text = data.nights.map(([id, started], night) => `campaign ${id}, ${started} ${commits[night]}`);
  function load() {
    const [name, axis, file] = data.metrics[metric.selectedIndex];
    withData([file], (values) => name === metric.value && show(axis, data.series.map((line, place) => [...line, values[place]])));
  }
  function show(axis, series) {
    const own = series.filter(([name, , values]) => values && [EVERY, name].includes(configuration.value));
    instance.offer([EVERY, ...new Set(own.map((line) => line[1]))]);
    const chosen = own.filter((line) => [EVERY, line[1]].includes(instance.value));
    const isIndex = configuration.value === EVERY && instance.value === EVERY;
    const costs = (line) => line[2];
    const lines = isIndex
      ? [...new Set(chosen.map(([name]) => name))].sort().map((name) => [name, name, chainedIndex(chosen.filter((line) => line[0] === name).map(costs), data.nights)])
      : chosen.map((line) => [line[0], line[configuration.value === EVERY ? 0 : 1], costs(line)]);
    const tickvals = x.filter((night) => (x.length - 1 - night) % Math.ceil((90 * x.length) / element.clientWidth) === 0);
    draw(plot, {
      x: "Campaign and commit",
      y: isIndex ? `${metric.value}, relative to the first night` : axis,
      plain_y: metric.value === "objective",
      series: lines.map(([style, name, y]) => ({ ...data.styles[style], name, x, y, text, lines: true })),
      x_ticks: { tickmode: "array", tickvals, ticktext: tickvals.map((night) => label(`${data.nights[night][0]}\n${commits[night]}`)) },
      no_legend: configuration.value !== EVERY,
      ...landmarks(data, configuration.value, metric.value),
    });
  }
  load();
};
