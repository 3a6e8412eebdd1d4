"use strict";

// The page of one insurer, policy or device, and the search box that leads to it.

const MATCHES_SHOWN = 8;

// Text between backticks is a command or a name in the database.
function withCode(text) {
  return text.split("`").map((part, index) => (index % 2 ? element("code", {}, part) : part));
}

function filledPage(page, profiles, key) {
  const group = new ExhibitGroup();
  const place = profiles.keys.indexOf(key);
  const name = profiles.names[place] || key;
  page.querySelectorAll(".chart").forEach((chart) => Plotly.purge(chart));
  page.replaceChildren(element("h1", { tabIndex: -1 }, name));
  if (place < 0) {
    page.append(element("p", {}, `This report has no such ${profiles.kind}. ${profiles.cut}`));
    return group;
  }
  const kind = profiles.kind[0].toUpperCase() + profiles.kind.slice(1);
  page.append(element("p", { className: "question" }, name === key ? kind : `${kind} ${key}`));
  for (const [text, number] of profiles.sentences[place]) {
    const source = profiles.sources[number];
    const headline = element("p", { className: "answer" }, ...withCode(text));
    const className = `finding${source.stamp && " stamped"}`;
    page.append(element("div", { className }, headline, element("p", {}, sourceBadge(source))));
  }
  for (const exhibit of profiles.exhibits.filter((each) => each.sizes[place])) {
    const first = exhibit.sizes.slice(0, place).reduce((sum, size) => sum + size, 0);
    const rows = unpackedRows(exhibit, first, first + exhibit.sizes[place]);
    const choosers = exhibit.choosers.map((chooser) => {
      const values = [...new Set(rows.map((row) => row[chooser.column]))];
      return { ...chooser, options: values.map((value) => ({ value, label: value })) };
    });
    const caption = element("p", { className: "caption" }, exhibit.caption);
    const article = element("article", { className: "exhibit" }, element("h2", {}, exhibit.title));
    article.append(caption);
    page.append(article);
    group.add(article, { ...exhibit, choosers, subject: name }, rows);
  }
  return group;
}

function matchesOf(profiles, typed) {
  const words = typed.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = profiles.flatMap(({ kind, keys, names }) =>
    keys
      .map((key, place) => ({ kind, key, name: names[place] }))
      .filter(({ key, name }) => words.every((word) => `${name} ${key}`.toLowerCase().includes(word))),
  );
  const isExact = ({ key }) => key.toLowerCase() === words.join(" ");
  return [...matches.filter(isExact), ...matches.filter((match) => !isExact(match))];
}

function addSearch(search, profiles) {
  if (!search) return;
  const [input, list, status] = ["input", "ul", "p"].map((tag) => search.querySelector(tag));
  let matches = [];
  let active = 0;

  function open(isOpen) {
    list.parentElement.hidden = !isOpen;
    input.ariaExpanded = isOpen;
  }

  function go({ kind, key }) {
    location.hash = `${kind}/${encodeURIComponent(key)}`;
    input.value = "";
    open(false);
  }

  function mark(place) {
    active = (place + matches.length) % matches.length;
    [...list.children].forEach((item, index) => (item.ariaSelected = index === active));
    input.setAttribute("aria-activedescendant", list.children[active]?.id ?? "");
  }

  function fill() {
    const all = matchesOf(profiles, input.value);
    matches = all.slice(0, MATCHES_SHOWN);
    const items = matches.map((match, index) => {
      const kind = element("span", { className: "quiet" }, ` ${match.kind} ${match.name && match.key}`);
      const item = element("li", { id: `match-${index}`, role: "option" }, match.name || match.key, kind);
      item.addEventListener("click", () => go(match));
      return item;
    });
    list.replaceChildren(...items);
    const more = (all.length - matches.length).toLocaleString("en-US");
    const cuts = profiles.map(({ cut }) => cut).join(" ");
    status.textContent = all.length > MATCHES_SHOWN ? `Type more to narrow ${more} others.` : "";
    if (!all.length) status.textContent = `Nothing matches. ${cuts}`;
    mark(0);
    open(true);
  }

  input.addEventListener("input", fill);
  input.addEventListener("click", fill);
  input.addEventListener("blur", () => open(false));
  // The box would lose its focus, and close the list, before the click arrived.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  input.addEventListener("keydown", (event) => {
    const isOpen = !list.parentElement.hidden;
    if (event.key === "ArrowDown") isOpen ? mark(active + 1) : fill();
    else if (event.key === "ArrowUp" && isOpen) mark(active - 1);
    else if (event.key === "Enter" && isOpen && matches.length) go(matches[active]);
    else if (event.key === "Escape") open(false);
    else return;
    event.preventDefault();
  });
}
