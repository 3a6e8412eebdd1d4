"use strict";

// Values as text, for the kinds of column in columns.py.

const numberFormats = new Map();

function numberFormat({ kind, digits }) {
  const key = `${kind} ${digits}`;
  if (!numberFormats.has(key)) {
    const fixed = { minimumFractionDigits: digits, maximumFractionDigits: digits };
    const options = {
      ordinal: { useGrouping: false },
      decimal: fixed,
      percent: { style: "percent", ...fixed },
      dollars: { style: "currency", currency: "USD", ...fixed },
      probability: { maximumSignificantDigits: digits },
      significant: { minimumSignificantDigits: digits, maximumSignificantDigits: digits },
    };
    numberFormats.set(key, new Intl.NumberFormat("en-US", options[kind]));
  }
  return numberFormats.get(key);
}

function formatValue(value, column) {
  if (value === null) return "–";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (column.kind === "text") return String(value);
  if (column.kind === "significant" || column.kind === "probability") {
    if (value === 0) return "0";
    if (Math.abs(value) < 1e-6) return value.toExponential(1);
    if (Math.abs(value) >= 1000) return numberFormat({ kind: "decimal", digits: 0 }).format(value);
  }
  return numberFormat(column).format(value);
}

// Children that are strings become text nodes, so no name is ever read as markup.
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function sourceBadge({ label, stamp }) {
  return element("span", { className: `badge${stamp && " stamped"}` }, label);
}
