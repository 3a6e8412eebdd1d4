"use strict";

// Brings each exhibit to life: its choosers, and its chart or table.

const NO_ESTIMATE = "There is no estimate for this choice.";

function unpackedRows({ size, values }) {
  const columns = Object.entries(values).map(([name, packed]) => [
    name,
    packed.levels ? packed.codes.map((code) => packed.levels[code]) : packed,
  ]);
  return Array.from({ length: size }, (_, index) =>
    Object.fromEntries(columns.map(([name, column]) => [name, column[index]])),
  );
}

class ExhibitView {
  constructor(article, exhibit, onChoice) {
    this.article = article;
    this.exhibit = exhibit;
    this.allRows = unpackedRows(exhibit);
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
    select.addEventListener("change", () => onChoice(this, column, select.value));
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
    return { source: this.source, scope: scope.join(" · ") };
  }

  choose(column, value) {
    const select = this.selects.find((each) => each.name === column);
    if (!select || ![...select.options].some((option) => option.value === value)) return;
    select.value = value;
    this.draw();
  }

  async draw() {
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
    this.drawnAt = this.frame.clientWidth;
    const width = Math.max(this.drawnAt, this.exhibit.figure.min_width ?? 240);
    const { data, layout } = plotlyFigure(this.exhibit, this.rows, this.labels, width);
    this.chart.hidden = this.save.hidden = !data.length;
    if (!data.length) {
      this.status.textContent = NO_ESTIMATE;
      return;
    }
    this.status.textContent = width > this.drawnAt ? "Scroll the chart sideways for the rest." : "";
    Object.assign(this.chart.style, { width: `${width}px`, height: `${layout.height}px` });
    this.chart.setAttribute("aria-label", `${this.exhibit.title}. ${this.source.label}.`);
    await Plotly.newPlot(this.chart, data, layout, PLOT_CONFIG);
  }
}

async function start() {
  const onChoice = (from, column, value) =>
    views
      .filter((view) => view.article.parentElement === from.article.parentElement)
      .forEach((view) => view.choose(column, value));
  const views = Object.entries(JSON.parse(document.getElementById("exhibits").textContent)).map(
    ([id, exhibit]) => new ExhibitView(document.getElementById(id), exhibit, onChoice),
  );

  let resizing;
  addEventListener("resize", () => {
    clearTimeout(resizing);
    const isStale = (view) => view.chart && view.frame.clientWidth !== view.drawnAt;
    resizing = setTimeout(() => views.filter(isStale).forEach((view) => view.drawChart()), 150);
  });

  for (const view of views) {
    // One chart's failure must not blank the others.
    await view.draw().catch((error) => {
      view.status.textContent = "This could not be drawn.";
      console.error(error);
    });
    // The page stays usable while the rest are drawn.
    await new Promise((resume) => setTimeout(resume));
  }
  document.body.dataset.drawn = "true";
}

start();
