"use strict";

// From the traces of traces.py and the chosen rows to Plotly's traces.

// Plotly reads tags and entities in every label, so all text passes through here.
function plotText(text, width = 60) {
  const pieces = new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S{1,${width}}-|\\S{1,${width}}`, "gsu");
  return (String(text).match(pieces) ?? [])
    .map((line) => line.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;"))
    .join("<br>");
}

function withValues(spec, rows, labelWidth) {
  if (spec === null || typeof spec !== "object" || Array.isArray(spec)) return spec;
  if ("column" in spec) {
    const values = rows.map((row) => row[spec.column]);
    const width = spec.width ?? labelWidth;
    return values.map((value) => (typeof value === "string" ? plotText(value, width) : value));
  }
  const filled = ([key, inner]) => [key, withValues(inner, rows, labelWidth)];
  return Object.fromEntries(Object.entries(spec).map(filled));
}

function hoverText(row, columns) {
  return columns
    .filter((column) => row[column.name] !== null)
    .map((column) => plotText(`${column.label}: ${formatValue(row[column.name], column)}`, 44))
    .join("<br>");
}

function errorBars({ axis, low, high }, trace, rows) {
  const reach = (end, sign) =>
    rows.map((row, index) =>
      row[low] === null || row[high] === null ? null : sign * (row[end] - trace[axis][index]),
    );
  const lengths = { array: reach(high, 1), arrayminus: reach(low, -1) };
  return { [`error_${axis}`]: { ...lengths, color: trace.marker.color, thickness: 1.6, width: 0 } };
}

// One outline for each run of years that have both ends, so that a gap stays a gap.
function bandOutlines({ x, low, high }, rows) {
  const runs = [];
  for (const row of rows.filter((each) => each[low] !== null && each[high] !== null)) {
    if (runs.at(-1)?.at(-1)[x] === row[x] - 1) runs.at(-1).push(row);
    else runs.push([row]);
  }
  const corners = runs.flatMap((run) => {
    // A lone year would have no width.
    const wide = run.length > 1 ? run : [-0.2, 0.2].map((by) => ({ ...run[0], [x]: run[0][x] + by }));
    const lower = wide.map((row) => [row[x], row[low]]);
    const upper = wide.map((row) => [row[x], row[high]]).reverse();
    return [...lower, ...upper, [null, null]];
  });
  return {
    type: "scatter",
    mode: "lines",
    fill: "toself",
    line: { width: 0 },
    hoverinfo: "skip",
    x: corners.map((corner) => corner[0]),
    y: corners.map((corner) => corner[1]),
  };
}

// Each cell of a heat map shows its number, unless there are too many to read.
function cellLabels(trace, rows, column) {
  if (new Set(trace.x).size > 14 || new Set(trace.y).size > 22) return {};
  const compact = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });
  const shown = (value) => (column.kind === "dollars" ? compact.format(value) : formatValue(value, column));
  const text = rows.map((row) => shown(row[column.name]));
  return { text, texttemplate: "%{text}", textfont: { size: 11 } };
}

function splitTraces(spec, { column, colors, symbols }, rows) {
  const values = [...new Set(rows.map((row) => row[column]))].filter((value) => value !== null);
  if (typeof values[0] === "number") values.sort((a, b) => a - b);
  return values.map((value, index) => {
    const color = colors[index % colors.length];
    return {
      ...spec,
      where: { [column]: value },
      name: `${spec.name} ${value}`.trim(),
      showlegend: true,
      marker: { ...spec.marker, color, symbol: symbols[index % symbols.length] },
      line: { ...spec.line, color },
    };
  });
}

function plotlyTraces(written, allRows, columns, labelWidth) {
  const { where = {}, split, band, interval, if_empty, labels, ...spec } = written;
  const rows = allRows.filter((row) => Object.keys(where).every((key) => row[key] === where[key]));
  if (split) {
    return splitTraces(spec, split, rows).flatMap((part) =>
      plotlyTraces(part, rows, columns, labelWidth),
    );
  }
  const trace = { ...withValues(spec, rows, labelWidth), name: plotText(spec.name, 2 * labelWidth) };
  if (band) Object.assign(trace, bandOutlines(band, rows));
  else {
    trace.hoverinfo ??= "text";
    trace.hovertext = rows.map((row) => hoverText(row, columns));
  }
  if (labels) Object.assign(trace, cellLabels(trace, rows, columns.find(({ name }) => name === labels)));
  if (interval) Object.assign(trace, errorBars(interval, trace, rows));
  // A series with nothing to show stays out of the legend too.
  return trace.x.some((x, index) => x !== null && trace.y[index] !== null) ? [trace] : [];
}
