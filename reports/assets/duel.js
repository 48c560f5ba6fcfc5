// Two configurations head to head. The rows are paired here, since there are too many pairs to store.
"use strict";

const DUEL_COLUMNS = ["instance_id", "instance", "goal", "family", "first", "second", "better", "margin"];

function duelSql(costs, sign) {
  const side = (name) => `(SELECT instance_id, instance, goal, family, CASE WHEN solved THEN value ELSE '${UNSOLVED}' END AS value FROM listed WHERE configuration = ${quoted(name)})`;
  return `WITH listed AS (
${costs}),
pairs AS (
    SELECT a.instance_id, instance, goal, a.family, a.value AS first, b.value AS second
    FROM ${side(state.first)} a
    JOIN ${side(state.second)} b USING (instance, goal)
    WHERE a.value NOT NULL AND b.value NOT NULL AND NOT EXISTS (
        SELECT 1 FROM listed WHERE configuration IN (${quoted(state.first)}, ${quoted(state.second)})
        GROUP BY configuration HAVING max(solved) AND count(value) = 0))
SELECT *, CASE WHEN first = second THEN NULL
               WHEN second = '${UNSOLVED}' OR first != '${UNSOLVED}' AND first ${sign > 0 ? "<" : ">"} second THEN ${quoted(state.first)}
               ELSE ${quoted(state.second)} END AS better,
       CASE WHEN '${UNSOLVED}' NOT IN (first, second) AND min(first, second) > 0 THEN 1.0 * max(first, second) / min(first, second) END AS margin
FROM pairs ORDER BY better IS NULL, margin NOT NULL, margin DESC`;
}

WIDGETS.duel = (section, content) => {
  const { title, unit, more_is_better, short } = content.widget[1];
  const [sign, costs] = [more_is_better ? -1 : 1, (content.rows ??= rowsOf(content.table))];
  const valueOf = (row) => (row.solved ? row.value : UNSOLVED);
  const theirs = new Map(costs.filter((row) => row.configuration === state.second).map((row) => [`${row.goal} ${row.instance}`, valueOf(row)]));
  // Of one that lacks the metric, only the losses would be seen.
  const lacksIt = (own) => own.some((row) => row.solved) && own.every((row) => row.value === null);
  const isUnfair = [state.first, state.second].some((name) => lacksIt(costs.filter((row) => row.configuration === name)));
  const rows = [];
  for (const row of costs.filter((own) => own.configuration === state.first && [own.family, ""].includes(state.family))) {
    const [first, second] = [valueOf(row), theirs.get(`${row.goal} ${row.instance}`) ?? null];
    if (isUnfair || first === null || second === null) continue;
    const better = first === second ? null : second === UNSOLVED || (first !== UNSOLVED && sign * (first - second) < 0) ? state.first : state.second;
    const margin = first > 0 && second > 0 ? Math.max(first, second) / Math.min(first, second) : null;
    const link = `<a href="instance-${row.instance_id}.html" title="${escaped(row.instance)}">${escaped(short[row.instance] ?? row.instance)}</a>`;
    const cells = [first, second].map((value) => `<td class=n>${escaped(spoken(value))}</td>`).join("");
    const html = `<tr><td class="prose">${link}</td>${cells}<td class="name">${escaped(better ?? "neither")}</td><td class=n>${margin ? `×${spoken(margin)}` : ""}</td></tr>`;
    rows.push({ ...row, first, second, better, margin, html });
  }
  rows.sort((a, b) => (a.better === null) - (b.better === null) || (b.margin ?? 1e300) - (a.margin ?? 1e300));
  const wins = (name) => spoken(rows.filter((row) => row.better === name).length);
  const headed = (column, text, kind = "n") => `<th data-column="${column}" class="${kind}">${escaped(text)}</th>`;
  const inUnit = (name) => (unit ? `${name} (${unit})` : name);
  const axes = { x_title: `${state.first}: ${title}`, y_title: `${state.second}: ${title}`, x_unit: unit, y_unit: unit };
  return {
    ...content,
    is_hidden: state.first === undefined,
    columns: DUEL_COLUMNS,
    rows,
    sql: duelSql(content.sql, sign),
    conditions: state.family ? [`family = ${quoted(state.family)}`] : [],
    fixed: [],
    verdict: rows.length ? `${state.first} is better on ${wins(state.first)}, ${state.second} on ${wins(state.second)}, and neither on ${wins(null)}.` : "",
    head: headed("instance", "Instance", "") + headed("first", inUnit(state.first)) + headed("second", inUnit(state.second)) + headed("better", "Better", "") + headed("margin", "Margin"),
    searched: ["instance", "better"],
    chart: { x: "first", y: "second", series: ["better"], text: ["instance"], diagonal: true, nothing: "They do not both have this metric on any instance.", ...axes },
  };
};
