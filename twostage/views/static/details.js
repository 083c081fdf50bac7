// One node's K sets, Ω table and bounds, as far as they are known at frame `at`.

function escaped(text) {
  return String(text).replace(/[&<>"]/g, (letter) => `&#${letter.charCodeAt(0)};`);
}

function nodeDetails(tape, number, at) {
  const { sites, bounds } = tape.setup;
  const node = tape.nodes[number];
  const frames = node.frames.filter((index) => index <= at).map((index) => tape.frames[index]);
  const states = frames.at(-1)?.states ?? node.states;
  const values = new Map(bounds.map((name) => [name, ["–"]]));
  const omegas = new Map();
  for (const [key, ...cells] of frames.map((frame) => frame.row).filter(Boolean)) {
    (typeof key === "string" ? values : omegas).set(key, cells);
  }

  const cells = (tag, texts) => texts.map((text) => `<${tag}>${escaped(text)}</${tag}>`).join("");
  const table = (name, head, rows) =>
    `<table aria-label="${name}"><tr>${cells("th", head)}</tr>` +
    `${rows.map((row) => `<tr>${cells("td", row)}</tr>`).join("")}</table>`;
  const names = (kind, state) =>
    sites.flatMap(([its, name], index) => (its === kind && states[index] === state ? [name] : [])).join(", ") || "–";
  const sets = Object.entries({ 0: "K₀ closed", 1: "K₁ open", "?": "K₂ undecided" }).map(([state, name]) => [
    name,
    names("plant", state),
    names("warehouse", state),
  ]);
  const tests = [...omegas].map(([index, [omega, verdict]]) => [sites[index][1], omega, sites[index][2], verdict]);
  const last = frames.at(-1);
  return (
    table("Sets", ["Set", "Plants", "Warehouses"], sets) +
    (values.size ? table("Bounds", [...values.keys()], [[...values.values()].flat()]) : "") +
    (tests.length ? table("Savings", ["Site", "Ω", "Fixed cost", "Reduction"], tests) : "") +
    (last?.ends && !tests.length && bounds.length ? "<p>No Ω was computed in this node.</p>" : "") +
    `<p>${escaped(last ? (last.ends ? last.sentence : "It is being examined.") : "It is waiting to be taken.")}</p>`
  );
}
