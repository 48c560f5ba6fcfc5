// Draws a view's rows with Plotly.
//
// A chart names columns: `x`, and `y` or several `ys`; `series`, `apart` (lines within one), `low`,
// `high`, `text`, `hollow`, `unsolved` (a count beside y) and `share` (on an axis of its own).
// Each axis has a title and a unit. y is logarithmic unless it is `linear_y` or `from_zero`.
"use strict";

const SYMBOLS = ["circle", "square", "diamond", "cross", "star", "triangle-down", "x"];
const DASHES = ["solid", "dash", "dot", "dashdot"];
const YARDSTICKS = ["virtual best", "actual", "neither"];
const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
// Plotly reads its labels as HTML.
const label = (text) => escaped(text).replaceAll("&quot;", '"').replaceAll("\n", "<br>");
const isNumber = (value) => typeof value === "number";
const extremes = (values) => [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b), values[0]));

// A configuration looks the same on every page, and no two series of a chart look alike.
function stylesFor(names) {
  const own = names.map((name) => (Object.hasOwn(PAGE.places, name) && PAGE.places[name] < 112 ? PAGE.places[name] : null));
  let free = -1;
  return names.map((name, n) => {
    if (YARDSTICKS.includes(name) && own[n] === null) return { color: colour("guide"), symbol: "hexagon-open", dash: "dot" };
    if (own[n] === null) while (own.includes(++free));
    const place = own[n] ?? free;
    const [round, dash] = [Math.floor(place / 56), Math.floor(place / 8) + Math.floor(place / 112)];
    return { color: colour(`c${place % 8}`), symbol: SYMBOLS[place % 7] + (round % 2 ? "-open" : ""), dash: DASHES[dash % 4] };
  });
}

function evenTicks(low, high, isWhole) {
  const rough = (high - low) / 6;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max([1, 2, 5, 10].map((n) => n * power).find((size) => size >= rough), +isWhole);
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, n) => +((first + n) * step).toPrecision(14));
}

function logTicks(low, high, unit) {
  const decades = Math.log10(high / low);
  if (decades < 0.9) return evenTicks(low, high, false);
  const powers = Array.from({ length: Math.ceil(decades) + 2 }, (_, n) => Math.floor(Math.log10(low)) + n);
  const ticks = decades > 2.2 ? powers.filter((power) => power % Math.ceil(decades / 8) === 0).map((power) => 10 ** power) : powers.flatMap((power) => [1, 2, 5].map((n) => n * 10 ** power));
  const long = unit === "s" && decades > 2.2 && high > 1000 && high < 1e10 ? [600, 7200, 172800, 2592000, 63115200, 3155760000] : null;
  return (long ? [...ticks.filter((tick) => tick <= 100), ...long] : ticks).filter((tick) => tick >= low && tick <= high);
}

// What is unsolved has a level of its own above the rest, and on a logarithmic axis zero has one below.
function scaleOf(values, unit, wantsLog, fromZero = false) {
  const numbers = values.filter(isNumber);
  const isLog = wantsLog && numbers.every((value) => value >= 0) && numbers.some((value) => value > 0);
  const [to, from] = isLog ? [Math.log10, (t) => 10 ** t] : [Number, Number];
  const spread = [...numbers.filter((value) => !isLog || value > 0), ...(fromZero ? [0] : [])].map(to);
  const [least, most] = spread.length ? extremes(spread) : [0, 0];
  const pad = 0.05 * (most - least) || (isLog ? 0.02 : unit === "%" ? 0.05 : 1);
  const [low, high, band] = [least - pad, most + pad, 0.14 * (most - least + 2 * pad)];
  const [hasZero, hasUnsolved] = [isLog && numbers.includes(0), values.includes(UNSOLVED)];
  const ticks = !spread.length ? [] : isLog ? logTicks(from(low), from(high), unit) : evenTicks(low, high, unit !== "%" && numbers.every(Number.isInteger));
  const levels = [[hasZero, low - band / 3, "0"], [hasUnsolved, high + band / 2, UNSOLVED]].filter(([is]) => is);
  const range = [low - (hasZero ? band * 0.6 : 0), high + (hasUnsolved ? band : 0)];
  return {
    // `height` keeps the series' unsolved marks from hiding each other.
    place: (value, height = 0.5) => (value === UNSOLVED ? from(high + band * (0.2 + 0.6 * height)) : hasZero && value === 0 ? from(low - band / 3) : isNumber(value) ? value : null),
    border: hasUnsolved && from(high),
    ends: [from(low), from(high)],
    axis: { type: isLog ? "log" : "linear", range, tickmode: "array", tickvals: [...ticks, ...levels.map(([, at]) => from(at))], ticktext: [...ticks.map((tick) => spoken(tick, unit)), ...levels.map(([, , text]) => text)] },
  };
}

function scaleOfNights({ nights }, width) {
  const places = new Map(nights.map(([id], place) => [id, place]));
  const tickvals = [...nights.keys()].filter((place) => (nights.length - 1 - place) % Math.ceil((90 * nights.length) / width) === 0);
  return {
    place: (id) => places.get(id),
    says: (id) => `campaign ${id}, ${nights[places.get(id)][1]} ${nights[places.get(id)][2]?.slice(0, 7) ?? ""}`,
    axis: { range: [-0.5, nights.length - 0.5], tickmode: "array", tickvals, ticktext: tickvals.map((place) => label(`${nights[place][0]}\n${nights[place][2]?.slice(0, 7) ?? ""}`)) },
  };
}

// Red nights, accepted ones, and change points, each with the step of the line that is drawn there.
function landmarks({ chart, rows }, shapes, annotations) {
  const upright = (x0, x1, style) => shapes.push({ xref: "x", yref: "paper", x0, x1, y0: 0, y1: 1, layer: "below", ...style });
  const mark = (x, y, text, hover, color) => annotations.push({ x, y, yref: "paper", yanchor: "bottom", text, hovertext: label(hover), showarrow: false, xanchor: "left", font: { color, size: 11 } });
  const byNight = grouped(rows, (row) => row.campaign_id);
  chart.nights.forEach(([id, , , judgement, note], night) => {
    if (judgement === "red") upright(night - 0.5, night + 0.5, { type: "rect", fillcolor: colour("red-ground"), line: { width: 0 } });
    if (note !== null) {
      upright(night, night, { type: "line", line: { color: colour("good"), width: 2 } });
      mark(night, 0, "accepted", note, colour("good"));
    }
    const names = chart.changes.filter(([at]) => at === id).map(([, name]) => name);
    const changed = (byNight.get(id) ?? []).filter((row) => names.includes(row.configuration) && row.step !== 1);
    if (!changed.length) return;
    upright(night - 0.5, night - 0.5, { type: "line", line: { color: colour("ink"), width: 1, dash: "dash" } });
    const step = (row) => (row.step === null ? "changed" : `×${spoken(row.step)}`);
    const hover = changed.slice(0, 12).map((row) => `${row.instance ?? row.configuration}: ${step(row)}`).join("\n");
    mark(night - 0.5, 1, changed.length > 1 ? `${changed.length} changes` : step(changed[0]), hover, colour("ink"));
  });
}

// Each has a name, the column of its y, and its rows.
function seriesOf({ chart, rows, fixed }) {
  if (chart.ys) return chart.ys.map((y) => ({ name: y.replaceAll("_", " "), y, rows }));
  const free = chart.series.filter((column) => !fixed.includes(column));
  const texts = new Map(PAGE.controls.flatMap((control) => (control.key === "instance" ? control.options : [])).map(([value, text]) => [value, text]));
  const columns = free.length ? free : chart.series.slice(-1);
  const groups = grouped(rows, (row) => JSON.stringify(columns.map((column) => row[column])));
  return [...groups.values()].map((own) => ({ name: columns.map((column) => texts.get(own[0][column]) ?? own[0][column] ?? "neither").join(", "), y: chart.y, rows: own }));
}

function traceOf(chart, { name, y, rows }, style, height, xScale, yScale) {
  // A gap parts the lines of one series.
  const points = rows.flatMap((row, n) => (n && chart.apart && row[chart.apart] !== rows[n - 1][chart.apart] ? [{}, row] : [row]));
  const isMissed = (row) => row[y] === UNSOLVED || row[chart.x] === UNSOLVED;
  const isMarked = (row, n) => !chart.lines || isMissed(row) || n % Math.ceil(points.length / 40) === 0 || !isNumber(points[n - 1]?.[y]);
  const ys = points.map((row) => yScale.place(row[y], height));
  const reach = (pick, sign) => points.map((row, n) => (isNumber(row[y]) && row[chart.low] !== null && row[chart.high] !== null ? Math.max(0, sign * (pick(...[chart.low, chart.high].map((end) => yScale.place(row[end], 0))) - ys[n])) : 0));
  const fact = (row, column) => (isNumber(row[column]) ? `${column.replaceAll("_", " ")}: ${spoken(row[column])}` : row[column]?.slice(-120));
  const within = (row) => (chart.low && row[chart.low] !== null ? ` (${spoken(row[chart.low], chart.y_unit)} to ${spoken(row[chart.high], chart.y_unit)})` : "");
  const hover = (row) => [name, ...(chart.text ?? []).map((column) => fact(row, column)), xScale.says?.(row[chart.x]) ?? `${chart.x_title}: ${spoken(row[chart.x], chart.x_unit)}`, `${chart.y_title}: ${spoken(row[y], chart.y_unit)}${within(row)}`];
  return {
    name: label(name),
    x: points.map((row) => xScale.place(row[chart.x], height)),
    y: ys,
    customdata: points.map((row) => row.instance_id),
    mode: chart.lines ? "lines+markers" : "markers",
    line: { color: style.color, dash: style.dash, width: 2, shape: chart.steps ? "hv" : "linear" },
    marker: { color: style.color, line: { color: style.color, width: 1 }, opacity: 0.85, size: points.map((row, n) => 8 * (isMarked(row, n) || Boolean(row[chart.hollow]))), symbol: points.map((row) => (row[chart.hollow] ? `${style.symbol.replace("-open", "")}-open` : style.symbol)) },
    error_y: chart.low && { array: reach(Math.max, 1), arrayminus: reach(Math.min, -1), color: `${style.color}77`, thickness: 1.5, width: 0 },
    hovertext: points.map((row) => (chart.x in row ? label(hover(row).filter(Boolean).join("\n")) : "")),
    hoverinfo: "text",
  };
}

// Says whether there was anything to draw.
function drawChart(plot, view) {
  const { chart } = view;
  const series = seriesOf(view).filter(({ y, rows }) => rows.some((row) => row[y] !== null || row[chart.unsolved]));
  if (!series.length) return false;
  plot.hidden = false;
  const styles = stylesFor(series.map(({ name }) => name));
  const missed = series.map(({ name, rows }) => ({ name, y: "y", rows: rows.filter((row) => row[chart.unsolved]).map((row) => ({ ...row, y: UNSOLVED })) }));
  const valuesOf = (columnOf) => [...series, ...missed].flatMap((own) => own.rows.map((row) => row[columnOf(own)]));
  const [xs, ys] = [valuesOf(() => chart.x), valuesOf(({ y }) => y)];
  const quartiles = chart.lines && chart.low ? [chart.low, chart.high].flatMap((end) => valuesOf(() => end)) : [];
  const yScale = scaleOf([...ys, ...quartiles, ...(chart.diagonal ? xs : [])], chart.y_unit, !chart.linear_y && !chart.from_zero, chart.from_zero);
  const categories = { place: label, axis: { type: "category" } };
  const xScale = chart.nights ? scaleOfNights(chart, plot.clientWidth) : chart.categories ? categories : chart.diagonal ? yScale : scaleOf(xs, chart.x_unit, chart.log_x);
  const heightOf = (n) => (n + 0.5) / series.length;
  const traces = series.map((own, n) => traceOf(chart, own, styles[n], heightOf(n), xScale, yScale));
  missed.forEach((own, n) => own.rows.length && traces.push({ ...traceOf({ ...chart, lines: false, text: [chart.unsolved] }, own, styles[n], heightOf(n), xScale, yScale), name: label(`${own.name}, unsolved`), showlegend: false }));
  const guide = { color: colour("guide"), width: 1, dash: "dot" };
  const shares = [...grouped(view.rows.filter((row) => isNumber(row[chart.share])), (row) => row[chart.x]).values()].map(([row]) => row).sort((a, b) => compareValues(a[chart.x], b[chart.x], 1));
  if (shares.length) {
    const hovertext = shares.map((row) => label(`${chart.x_title}: ${spoken(row[chart.x])}\n${spoken(row[chart.share], "%")} of ${spoken(row.decided)} decided are satisfiable`));
    traces.push({ name: "share satisfiable", x: shares.map((row) => xScale.place(row[chart.x])), y: shares.map((row) => row[chart.share]), yaxis: "y2", mode: chart.lines ? "lines+markers" : "markers", line: { ...guide, width: 2, dash: "longdash" }, marker: { symbol: "hexagon-open", size: 7, color: guide.color }, hovertext, hoverinfo: "text" });
  }
  const [shapes, annotations] = [[], []];
  if (chart.diagonal) shapes.push({ type: "line", x0: yScale.ends[0], y0: yScale.ends[0], x1: yScale.ends[1], y1: yScale.ends[1], line: guide, layer: "below" });
  if (yScale.border !== false) shapes.push({ type: "line", xref: "paper", x0: 0, x1: 1, y0: yScale.border, y1: yScale.border, line: { ...guide, dash: "solid" } });
  if (xScale.border) shapes.push({ type: "line", yref: "paper", y0: 0, y1: 1, x0: xScale.border, x1: xScale.border, line: { ...guide, dash: "solid" } });
  if (chart.nights) landmarks(view, shapes, annotations);
  const showlegend = !chart.no_legend && series.length <= 24;
  const longest = Math.max(...series.map(({ name }) => name.length), shares.length && 17);
  const legendRows = showlegend * Math.min(12, Math.ceil((series.length + Boolean(shares.length)) / Math.max(1, Math.floor(plot.clientWidth / (70 + 7 * longest)))));
  const frame = (title) => ({ gridcolor: colour("rule"), linecolor: guide.color, showline: true, zeroline: false, automargin: true, title: { text: label(title), standoff: 8 } });
  const layout = {
    height: 376 + 20 * legendRows,
    margin: { l: 10, r: 14, t: 30, b: 10 },
    font: { family: "system-ui, sans-serif", size: 12, color: colour("ink") },
    paper_bgcolor: colour("card"),
    plot_bgcolor: colour("card"),
    showlegend,
    legend: { orientation: "h", yref: "container", y: 0, yanchor: "bottom", itemsizing: "constant", itemclick: false, itemdoubleclick: false },
    hoverlabel: { align: "left" },
    xaxis: { ...frame(chart.x_title), ...xScale.axis },
    yaxis: { ...frame(chart.y_title), ...yScale.axis },
    ...(shares.length && { yaxis2: { ...frame("Satisfiable"), overlaying: "y", side: "right", range: [-0.05, yScale.border === false ? 1.05 : 1.21], tickvals: [0, 0.5, 1], tickformat: ".0%", showgrid: false } }),
    shapes,
    annotations,
  };
  const options = { displaylogo: false, showSendToCloud: false, responsive: true, toImageButtonOptions: { format: "svg" }, modeBarButtonsToRemove: ["select2d", "lasso2d"] };
  Plotly.react(plot, traces, layout, options);
  offerLinks(plot);
  return true;
}

function offerLinks(plot) {
  const section = plot.closest("section");
  if (section.querySelector("footer .svg")) return;
  plot.on("plotly_click", ({ points: [{ customdata }] }) => customdata && location.assign(`${FOLDER}instance-${customdata}.html`));
  const filename = keyIn(section, "").slice(1);
  const onclick = () => Plotly.downloadImage(plot, { format: "svg", filename, width: plot.clientWidth, height: plot.clientHeight });
  section.querySelector("footer").prepend(Object.assign(document.createElement("button"), { className: "svg", textContent: "SVG", onclick }));
}
