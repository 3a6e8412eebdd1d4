"use strict";

// Shows one view at a time, by the address: #reserves, or #insurer/1767 for a page.

async function unpackedData() {
  const packed = atob(document.getElementById("data").textContent);
  const bytes = new Blob([Uint8Array.from(packed, (character) => character.charCodeAt(0))]);
  return new Response(bytes.stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

// The exhibits of one view, whose choosers move together.
class ExhibitGroup {
  views = [];

  add(article, exhibit, rows) {
    const onChoice = (column, value) => this.views.forEach((view) => view.choose(column, value));
    this.views.push(new ExhibitView(article, exhibit, rows, onChoice));
  }

  async draw() {
    for (const view of this.views.filter((each) => each.isStale)) {
      // One chart's failure must not blank the others.
      await view.draw().catch((error) => {
        view.status.textContent = "This could not be drawn.";
        console.error(error);
      });
    }
  }
}

function sectionGroup(section, exhibits) {
  const group = new ExhibitGroup();
  for (const article of section.querySelectorAll(".exhibit")) {
    const exhibit = exhibits[article.id];
    group.add(article, exhibit, unpackedRows(exhibit, 0, exhibit.size));
  }
  return group;
}

function addressed() {
  const [name, ...rest] = (location.hash.slice(1) || document.body.dataset.opens).split("/");
  try {
    return [name, decodeURIComponent(rest.join("/"))];
  } catch {
    return [name, ""];
  }
}

async function start() {
  const { exhibits, profiles } = await unpackedData();
  const sections = [...document.querySelectorAll("main > section")];
  const page = document.getElementById("page");
  const groups = new Map(sections.map((section) => [section, sectionGroup(section, exhibits)]));
  const drawShown = async () => {
    for (const section of sections.filter((each) => !each.hidden)) await groups.get(section).draw();
  };

  async function show(event) {
    delete document.body.dataset.drawn;
    const [name, key] = addressed();
    const kind = profiles.find((each) => each.kind === name);
    if (kind) groups.set(page, filledPage(page, kind, key));
    const shown = kind ? page : (sections.find(({ id }) => id === name) ?? sections[0]);
    sections.forEach((section) => (section.hidden = section !== shown));
    for (const link of document.querySelectorAll("nav > a")) {
      link.ariaCurrent = link.hash === `#${shown.id}` ? "page" : null;
    }
    // A reader who uses the keyboard goes on from the new view's top.
    if (event) shown.querySelector("h1")?.focus({ preventScroll: true });
    scrollTo(0, 0);
    await drawShown();
    document.body.dataset.drawn = location.hash.slice(1);
  }

  let resizing;
  addEventListener("resize", () => {
    clearTimeout(resizing);
    resizing = setTimeout(drawShown, 150);
  });
  addEventListener("hashchange", show);
  // A chart does not reflow, so it is drawn anew at the paper's width before the browser prints.
  addEventListener("beforeprint", () => {
    document.body.classList.add("on-paper");
    document.querySelectorAll("details").forEach((details) => (details.open = true));
    for (const section of sections.filter((each) => !each.hidden)) {
      groups.get(section).views.forEach((view) => view.isStale && view.draw());
    }
  });
  addEventListener("afterprint", () => {
    document.body.classList.remove("on-paper");
    if (sections.filter((each) => !each.hidden).length > 1) show();
    else drawShown();
  });
  document.getElementById("print-all")?.addEventListener("click", () => {
    sections.forEach((section) => (section.hidden = section === page));
    print();
  });
  addSearch(document.getElementById("search"), profiles);
  await show();
}

start();
