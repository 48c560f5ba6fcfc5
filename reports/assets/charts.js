// Draws the figures of figures.py with Plotly, and builds the controls that choose among them.
"use strict";

// By the name in a panel's data-chart: a function of its element and its data.
const CHARTS = {};
// JSON has no infinity.
const UNSOLVED = 1e308;
const GUIDE = { color: "#8a93a1", width: 1, dash: "dot" };

// Plotly reads its labels as HTML.
function label(text) {
  return String(text).replace(/[&<>]/g, (c) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;" })[c]).replace(/\n/g, "<br>");
}

function child(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function addSelect(bar, name, onChange) {
  const select = child(child(bar, "label", { textContent: name }), "select", { name, onchange: onChange });
  // Keeps the choice if it is still offered.
  select.offer = (options, fallback = 0) => {
    const chosen = select.value;
    select.replaceChildren(...options.map((text) => new Option(text, text)));
    select.selectedIndex = options.includes(chosen) ? options.indexOf(chosen) : Math.min(fallback, options.length - 1);
  };
  return select;
}

// For values that may be below zero. What was not solved lies just above the rest.
function linearScale(values) {
  const known = values.filter((value) => value !== UNSOLVED);
  const [low, high] = [Math.min, Math.max].map((pick) => known.reduce((a, b) => pick(a, b), known[0] ?? 0));
  const pad = 0.06 * (high - low) || 1;
  const ends = [low - pad, high + pad];
  return { place: (value) => (value === UNSOLVED ? ends[1] : value), ends, axis: { type: "linear", range: ends, tickformat: ",~r" } };
}

// The ends of a logarithmic axis, and where it puts zero and what was not solved.
function logScale(values) {
  if (values.some((value) => value < 0)) return linearScale(values);
  const positive = values.filter((value) => value > 0 && value !== UNSOLVED);
  const low = positive.reduce((a, b) => Math.min(a, b), positive[0] ?? 1);
  const high = positive.reduce((a, b) => Math.max(a, b), low);
  const pad = Math.max(1.15, (high / low) ** 0.05);
  const [floor, border] = [low / pad ** 2, high * pad ** 2];
  const ends = [values.includes(0) ? floor : low / pad, values.includes(UNSOLVED) ? border : high * pad];
  const place = (value) => (value === UNSOLVED ? border : value === 0 ? floor : value);
  const decades = Math.log10(ends[1] / ends[0]);
  const ticks = decades > 2.2 ? { dtick: Math.ceil(decades / 8) } : decades > 0.9 ? { dtick: "D2" } : {};
  const format = high >= 1e6 || low < 1e-4 ? { exponentformat: "power" } : { tickformat: ",~r" };
  return { place, ends, axis: { type: "log", range: ends.map(Math.log10), minorloglabels: "complete", ...ticks, ...format } };
}

const FORMATS = [4, 15].map((maximumSignificantDigits) => new Intl.NumberFormat("en", { maximumSignificantDigits }));

function spoken(value) {
  if (value === UNSOLVED) return "unsolved";
  return typeof value === "number" ? FORMATS[+(value >= 1000)].format(value) : value;
}

function trace(line, xScale, yScale, isCrowded) {
  const isMissed = (i) => (yScale && line.y[i] === UNSOLVED) || (xScale && line.x[i] === UNSOLVED);
  const error = (ends, sign) => line.y.map((y, i) => (ends[i] === null ? 0 : sign * (ends[i] - y)));
  return {
    name: label(line.name),
    x: line.x.map((x) => (xScale ? xScale.place(x) : typeof x === "string" ? label(x) : x)),
    y: yScale ? line.y.map(yScale.place) : line.y,
    showlegend: !line.is_repeat,
    mode: !line.lines ? "markers" : isCrowded && line.x.length > 1 ? "lines" : "lines+markers",
    line: { color: line.colour, dash: line.dash, width: 2, shape: line.steps ? "hv" : "linear" },
    marker: { color: line.colour, size: line.x.map((_, i) => (isMissed(i) ? 11 : 8)), opacity: 0.85, symbol: line.x.map((_, i) => (isMissed(i) ? "triangle-up" : line.symbol)) },
    error_y: line.low && { array: error(line.high, 1), arrayminus: error(line.low, -1), color: `${line.colour}66`, thickness: 1, width: 0 },
    hovertext: line.x.map((x, i) => label([line.name, line.text?.[i], `${spoken(x)}, ${spoken(line.y[i])}`].filter(Boolean).join("\n"))),
    hoverinfo: "text",
    cliponaxis: Boolean(line.low),
  };
}

function draw(element, figure) {
  const all = (field) => figure.series.flatMap((line) => line[field] ?? []).filter((value) => value !== null);
  // An interval may be far wider than the points are spread, so it runs off the chart.
  const ys = all("y");
  const yScale = figure.linear_y ? null : (figure.plain_y ? linearScale : logScale)(figure.diagonal ? [...ys, ...all("x")] : ys);
  const xScale = figure.diagonal ? yScale : figure.log_x ? logScale(all("x")) : null;
  const frame = { gridcolor: "#eceef2", linecolor: "#8a93a1", showline: true, zeroline: false, automargin: true };
  const isFewWholes = all("x").every(Number.isInteger) && new Set(all("x")).size < 14 && Math.max(...all("x")) - Math.min(...all("x")) < 14;
  const isCrowded = figure.series.some((line) => line.lines && line.x.length > 60);
  const shapes = [...(figure.shapes ?? [])];
  if (figure.diagonal) {
    const [from, to] = yScale.ends;
    shapes.push({ type: "line", x0: from, y0: from, x1: to, y1: to, line: GUIDE, layer: "below" });
  }
  const legendRows = figure.no_legend ? 0 : Math.min(8, Math.ceil(figure.series.length / Math.max(1, Math.floor(element.clientWidth / 200))));
  const layout = {
    height: 376 + 20 * legendRows,
    margin: { l: 10, r: 14, t: 30, b: 10 },
    font: { family: "system-ui, sans-serif", size: 12, color: "#1c2430" },
    showlegend: !figure.no_legend,
    legend: { orientation: "h", yref: "container", y: 0, yanchor: "bottom" },
    hoverlabel: { align: "left" },
    xaxis: { ...frame, title: { text: label(figure.x), standoff: 8 }, ...(xScale?.axis ?? (isFewWholes && { dtick: 1 })), ...figure.x_ticks },
    yaxis: { ...frame, title: { text: label(figure.y), standoff: 8 }, ...(yScale?.axis ?? { rangemode: "tozero" }), ...(figure.percent_y && { tickformat: ".0%" }) },
    shapes,
    annotations: figure.annotations ?? [],
  };
  const options = { displaylogo: false, showSendToCloud: false, responsive: true, toImageButtonOptions: { format: "svg" }, modeBarButtonsToRemove: ["select2d", "lasso2d"] };
  Plotly.react(element, figure.series.map((line) => trace(line, xScale, yScale, isCrowded)), layout, options);
  offerDownload(element);
}

function offerDownload(plot) {
  const section = plot.closest("section");
  if (section.querySelector("footer .svg")) return;
  const filename = section.querySelector("h2").textContent.toLowerCase().replace(/\W+/g, "-");
  const onclick = () => Plotly.downloadImage(plot, { format: "svg", filename, width: plot.clientWidth, height: plot.clientHeight });
  section.querySelector("footer").prepend(Object.assign(document.createElement("button"), { className: "svg", textContent: "SVG", onclick }));
}

CHARTS.figures = (element, figures) => {
  const bar = child(element, "div", { className: "controls" });
  const plot = child(element, "div");
  const selects = Object.keys(figures[0].when ?? {}).map((name) => addSelect(bar, name, show));
  selects.forEach((select) => select.offer([...new Set(figures.map((figure) => figure.when[select.name]))]));
  function show() {
    draw(plot, figures.find((figure) => selects.every((select) => figure.when[select.name] === select.value)));
  }
  show();
};
