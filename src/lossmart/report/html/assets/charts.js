"use strict";

// A chart's frame: its size, its axes, and the mark of its data's origin.

const INK = "#1f2937";
const STAMP = "#9a3f00";
const NARROW = 560;
const PICTURE_WIDTH = 1000;
const BOTTOM_LEFT = { x: 0, xref: "container", y: 0, yref: "container" };
const TOP_LEFT = { x: 0, xref: "container", y: 1, yanchor: "top", pad: { t: 16, l: 6 } };

// The toolbar is off: one of its buttons uploads the chart.
const PLOT_CONFIG = { displayModeBar: false, showTips: false, doubleClick: "autosize" };

function styledAxis({ whole, ...axis }, values, width) {
  const numbers = values.filter((value) => value !== null);
  const isShort = whole && Math.max(...numbers) - Math.min(...numbers) <= 12;
  return {
    automargin: true,
    gridcolor: "#eceff3",
    zeroline: false,
    ticklabelstandoff: 4,
    ...(isShort && { dtick: 1 }),
    ...axis,
    title: { text: plotText(axis.title?.text ?? "", width), standoff: 8, font: { size: 12 } },
  };
}

// Returns a note on what the axis leaves out. It never hides more than a third of the points.
function focusAxis(axis, [low, high], traces) {
  const values = traces.flatMap((trace) => (trace.fill ? [] : trace.y)).filter((y) => y !== null);
  const isOutside = (y) => y !== null && (y < low || y > high);
  const outside = values.filter(isOutside).length;
  if (3 * outside > values.length) return "";
  axis.autorangeoptions = { clipmin: low, clipmax: high };
  const beyond = [
    outside && `${outside} point${outside > 1 ? "s" : ""}`,
    traces.some((trace) => trace.fill && trace.y.some(isOutside)) && "part of the band",
  ].filter(Boolean);
  return beyond.length ? `Beyond the axis: ${beyond.join(" and ")}` : "";
}

// Inside the drawing, so that a screenshot or a saved picture keeps it.
function originMarks({ source, scope, title }, width) {
  const fitting = Math.floor(width / 8);
  const label = plotText(source.label, fitting);
  const origin = source.stamp
    ? `<span style="color:${STAMP}"><b>${label}</b></span>`
    : `<span style="color:#566070">${label}</span>`;
  const between = source.label.length + scope.length + 3 > fitting ? "<br>" : " · ";
  const subtitle = scope ? origin + between + plotText(scope, fitting) : origin;
  const text = title ? `<b>${plotText(title, fitting)}</b><br>${subtitle}` : subtitle;
  const watermark = {
    text: plotText(source.stamp.toUpperCase()),
    font: { size: width < NARROW ? 26 : 60, color: STAMP },
    opacity: 0.1,
    textangle: -15,
    showarrow: false,
    xref: "paper",
    yref: "paper",
    x: 0.5,
    y: 0.5,
  };
  return {
    title: { text, font: { size: 13 }, ...TOP_LEFT },
    annotations: source.stamp ? [watermark] : [],
    margin: { t: 22 + 18 * text.split("<br>").length, r: 14, b: 30, l: 30 },
  };
}

function plotlyFigure({ figure, columns }, rows, labels, width) {
  const labelWidth = width < NARROW ? 18 : 44;
  const drawn = figure.traces.map((spec) => plotlyTraces(spec, rows, columns, labelWidth));
  const data = drawn.flat();
  const absences = figure.traces.map((spec, index) => !drawn[index].length && spec.if_empty);
  const frame = structuredClone(figure.layout);
  const clipping = figure.focus && focusAxis(frame.yaxis, figure.focus, data);
  const scope = [labels.scope, ...absences, clipping].filter(Boolean).join(" · ");
  const layout = {
    font: { family: "system-ui, sans-serif", size: width < NARROW ? 11 : 12, color: INK },
    legend: { orientation: "h", traceorder: "normal", ...BOTTOM_LEFT },
    showlegend: data.some((trace) => trace.showlegend),
    hovermode: "closest",
    hoverlabel: { align: "left", bgcolor: "white", font: { color: INK } },
    // On a touch screen, a drag should scroll the page.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
    width,
    height: figure.height,
    ...frame,
    ...originMarks({ ...labels, scope }, width),
  };
  // Tiny markers could not be told apart in the legend.
  if (data.some((trace) => trace.marker?.size < 6)) layout.legend.itemsizing = "constant";
  const acrossCount = Object.keys(layout).filter((key) => key.startsWith("xaxis")).length;
  const acrossWidth = Math.floor((width - 130) / acrossCount / 7);
  for (const key of Object.keys(layout).filter((name) => /^[xy]axis/.test(name))) {
    const values = data.flatMap((trace) => trace[key[0]]);
    // Ages that the first row lacks would otherwise come last.
    if (data[0]?.type === "heatmap" && key === "xaxis" && typeof values[0] === "number") {
      layout[key].categoryarray = [...new Set(values)].sort((a, b) => a - b);
    }
    layout[key] = styledAxis(layout[key], values, key[0] === "x" ? acrossWidth : 44);
  }
  if (figure.row_height) {
    const labels = [...new Set(data.flatMap((trace) => trace.y))];
    const lines = Math.max(1, ...labels.map((label) => String(label).split("<br>").length));
    layout.height = 170 + labels.length * Math.max(figure.row_height, 15 * lines);
  }
  return { data, layout };
}

function savePicture(exhibit, rows, labels) {
  const { title } = exhibit;
  const { data, layout } = plotlyFigure(exhibit, rows, { ...labels, title }, PICTURE_WIDTH);
  const filename = `${title} ${labels.scope}`.toLowerCase().match(/[a-z0-9]+/g).join("-").slice(0, 80);
  const size = { width: PICTURE_WIDTH, height: layout.height + 40, scale: 2 };
  return Plotly.downloadImage({ data, layout }, { format: "png", filename, ...size });
}
