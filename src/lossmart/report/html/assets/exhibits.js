"use strict";

// Brings each exhibit to life: its choosers, and its chart or table.

const NO_ESTIMATE = "There is no estimate for this choice.";

function unpackedRows({ values }, first, stop) {
  const at = (packed, index) => (packed.levels ? packed.levels[packed.codes[index]] : packed[index]);
  const columns = Object.entries(values);
  return Array.from({ length: stop - first }, (_, index) =>
    Object.fromEntries(columns.map(([name, packed]) => [name, at(packed, first + index)])),
  );
}

class ExhibitView {
  constructor(article, exhibit, rows, onChoice) {
    this.article = article;
    this.exhibit = exhibit;
    this.allRows = rows;
    this.selects = exhibit.choosers.map((chooser) => this.addSelect(chooser, onChoice));
    this.status = element("p", { className: "status" });
    this.status.setAttribute("role", "status");
    this.numbers = element("div", { hidden: Boolean(exhibit.figure) });
    if (exhibit.figure) this.addChart();
    else article.append(this.status);
    article.append(this.numbers);
  }

  addSelect({ column, label, options }, onChoice) {
    const choices = options.map(({ value, label: shown }) => element("option", { value }, shown));
    const select = element("select", { name: column }, ...choices);
    select.addEventListener("change", () => onChoice(column, select.value));
    this.choosers ??= this.article.appendChild(element("div", { className: "choosers" }));
    this.choosers.append(element("label", {}, label, select));
    return select;
  }

  addChart() {
    this.chart = element("div", { className: "chart" });
    this.chart.style.height = `${this.exhibit.figure.height}px`;
    this.chart.setAttribute("role", "img");
    this.frame = element("div", { className: "chart-frame" }, this.chart);

    const toggle = element("button", { type: "button" }, "Show the numbers");
    toggle.setAttribute("aria-expanded", false);
    toggle.addEventListener("click", () => {
      this.numbers.hidden = !this.numbers.hidden;
      toggle.textContent = `${this.numbers.hidden ? "Show" : "Hide"} the numbers`;
      toggle.setAttribute("aria-expanded", !this.numbers.hidden);
      this.drawTable();
    });
    this.save = element("button", { type: "button" }, "Save as picture");
    this.save.addEventListener("click", () => savePicture(this.exhibit, this.rows, this.labels));
    const actions = element("div", { className: "actions" }, toggle, this.save);
    this.article.append(this.frame, this.status, actions);
  }

  get isStale() {
    return this.drawnAt !== this.article.clientWidth;
  }

  get chosen() {
    return this.exhibit.choosers.map(({ column, options }, index) => ({
      column,
      ...options[this.selects[index].selectedIndex],
    }));
  }

  get rows() {
    const { chosen } = this;
    return this.allRows.filter((row) => chosen.every(({ column, value }) => row[column] === value));
  }

  get source() {
    return this.chosen.find((option) => option.source)?.source ?? this.exhibit.source;
  }

  // What a picture must say of itself: its choices, and its year if it shows only one.
  get labels() {
    const years = new Set(this.rows.map((row) => row.year).filter(Boolean));
    const scope = [...this.chosen.map((option) => option.label), ...(years.size === 1 ? years : [])];
    return { source: this.source, scope: [this.exhibit.subject, ...scope].filter(Boolean).join(" · ") };
  }

  choose(column, value) {
    const select = this.selects.find((each) => each.name === column);
    if (!select || ![...select.options].some((option) => option.value === value)) return;
    select.value = value;
    this.draw();
  }

  async draw() {
    this.drawnAt = this.article.clientWidth;
    this.status.textContent = this.rows.length ? "" : NO_ESTIMATE;
    this.drawTable();
    if (this.chart) await this.drawChart();
  }

  drawTable() {
    const { rows } = this;
    const isShown = !this.numbers.hidden && rows.length;
    this.numbers.replaceChildren(...(isShown ? sortableTable(this.exhibit, rows, this.source) : []));
  }

  async drawChart() {
    const room = this.frame.clientWidth;
    const width = Math.max(room, this.exhibit.figure.min_width ?? 240);
    const { data, layout } = plotlyFigure(this.exhibit, this.rows, this.labels, width);
    this.chart.hidden = this.save.hidden = !data.length;
    if (!data.length) {
      this.status.textContent = NO_ESTIMATE;
      return;
    }
    this.status.textContent = width > room ? "Scroll the chart sideways for the rest." : "";
    Object.assign(this.chart.style, { width: `${width}px`, height: `${layout.height}px` });
    this.chart.setAttribute("aria-label", `${this.exhibit.title}. ${this.source.label}.`);
    await Plotly.newPlot(this.chart, data, layout, PLOT_CONFIG);
  }
}
