// Numbers as people read them, and the few helpers that every script needs.
"use strict";

const UNSOLVED = "unsolved";
const collator = new Intl.Collator("en", { numeric: true });
const FORMATS = [4, 15].map((maximumSignificantDigits) => new Intl.NumberFormat("en", { maximumSignificantDigits }));
const LONG_UNITS = [["years", 31557600], ["days", 86400], ["hours", 3600], ["min", 60]];

function spoken(value, unit) {
  if (typeof value !== "number") return value ?? "";
  if (unit === "%") return `${spoken(100 * value)}%`;
  if (unit === "s") return duration(value);
  return [plainNumber(value), unit].filter(Boolean).join(" ");
}

function plainNumber(value) {
  const size = Math.abs(value);
  // What is only a rounding error is 0.
  if (size < 1e15) return size < 1e-9 ? "0" : FORMATS[+(size >= 1000)].format(size >= 1000 ? +value.toFixed(1) : value);
  const [digits, power] = value.toExponential(1).split("e+");
  return `${+digits}×10${[...power].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit]).join("")}`;
}

function duration(seconds) {
  const [name, size] = LONG_UNITS.find(([, own]) => seconds >= 2 * own) ?? (seconds > 0 && seconds < 0.1 ? ["ms", 0.001] : ["s", 1]);
  return `${plainNumber(+(seconds / size).toPrecision(size > 1 ? 2 : 4))} ${name}`;
}

function child(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

const escaped = (text) => String(text).replace(/[&<>"]/g, (c) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" })[c]);
const quoted = (text) => `'${String(text).replaceAll("'", "''")}'`;

// In order of first appearance.
function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    groups.get(key)?.push(item) ?? groups.set(key, [item]);
  }
  return groups;
}
