"use strict";

// Sortable tables.

const collator = new Intl.Collator("en", { numeric: true });
const LONG_TEXT = 32;

// Missing values come last in either direction.
function sortedRows(rows, name, sign) {
  return [...rows].sort(({ [name]: a }, { [name]: b }) => {
    if (a === null || b === null) return (a === null) - (b === null);
    return sign * (typeof a === "string" ? collator.compare(a, b) : a - b);
  });
}

function tableRow(row, columns) {
  const cells = columns.map((column) => {
    const shown = formatValue(row[column.name], column);
    const length = shown.length > LONG_TEXT ? "long" : "short";
    return element("td", { className: column.kind === "text" ? length : "number" }, shown);
  });
  return element("tr", {}, ...cells);
}

function sortableTable({ title, columns }, rows, source) {
  const body = element("tbody");
  const fill = (ordered) => body.replaceChildren(...ordered.map((row) => tableRow(row, columns)));
  const headers = columns.map((column) => {
    const button = element("button", { type: "button" }, column.label);
    const className = column.kind === "text" ? "" : "number";
    const header = element("th", { scope: "col", className }, button);
    button.addEventListener("click", () => {
      const isRising = header.getAttribute("aria-sort") !== "ascending";
      headers.forEach((other) => other.removeAttribute("aria-sort"));
      header.setAttribute("aria-sort", isRising ? "ascending" : "descending");
      fill(sortedRows(rows, column.name, isRising ? 1 : -1));
    });
    return header;
  });
  fill(rows);

  const table = element("table", {}, element("thead", {}, element("tr", {}, ...headers)), body);
  table.setAttribute("aria-label", `${title}. ${source.label}.`);
  const frame = element("div", { className: "table-frame", tabIndex: 0 }, table);
  // A number that the edge cuts off could pass for a smaller one.
  const hint = element("p", { className: "status" }, "Scroll the table sideways for the rest.");
  new ResizeObserver(() => (hint.hidden = frame.scrollWidth <= frame.clientWidth)).observe(frame);
  const size = rows.length > 10 ? ` ${rows.length.toLocaleString("en-US")} rows` : "";
  return [element("p", { className: "table-mark quiet" }, sourceBadge(source), size), frame, hint];
}
