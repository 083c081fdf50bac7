// One node's sets of sites, its bounds, and its Ω or its shares, as far as they are known at frame `at`.

const SETS = { 0: "K₀ closed", 1: "K₁ open", "?": "K₂ undecided" };
const PLAIN_SETS = { 0: "Closed", 1: "Open", "?": "Undecided" };

function escaped(text) {
  return String(text).replace(/[&<>"]/g, (letter) => `&#${letter.charCodeAt(0)};`);
}

function nodeDetails(tape, number, at) {
  const { sites, bounds, plain } = tape.setup;
  const node = tape.nodes[number];
  const frames = node.frames.filter((index) => index <= at).map((index) => tape.frames[index]);
  const states = frames.at(-1)?.states ?? node.states;
  const values = new Map(bounds.map((name) => [name, ["–"]]));
  const bySite = new Map();
  for (const [key, ...cells] of frames.flatMap((frame) => frame.rows)) {
    (typeof key === "string" ? values : bySite).set(key, cells);
  }

  const cells = (tag, texts) => texts.map((text) => `<${tag}>${escaped(text)}</${tag}>`).join("");
  const table = (name, head, rows) =>
    `<table aria-label="${name}"><tr>${cells("th", head)}</tr>` +
    `${rows.map((row) => `<tr>${cells("td", row)}</tr>`).join("")}</table>`;
  const names = (kind, state) =>
    sites.flatMap(([its, name], index) => (its === kind && states[index] === state ? [name] : [])).join(", ") || "–";
  const sets = Object.entries(plain ? PLAIN_SETS : SETS).map(([state, name]) => [
    name,
    names("plant", state),
    names("warehouse", state),
  ]);
  const tests = [...bySite].map(([index, [first, ...rest]]) => [sites[index][1], first, sites[index][2], ...rest]);
  const heads = plain ? ["Site", "In the relaxation", "Fixed cost"] : ["Site", "Ω", "Fixed cost", "Reduction"];
  const opened = sites.flatMap(([, name], index) => (node.states[index] === "?" && states[index] === "1" ? [name] : []));
  const last = frames.at(-1);
  const said = [
    last?.ends && !tests.length && bounds.length && "No Ω was computed in this node.",
    opened.length &&
      `A reduction opened ${opened.join(", ")}. From then on, bounds hold only for the plans that are left. ` +
        "A plan that was left out may cost less than they say, but it cannot improve on the final answer.",
    frames.findLast((frame) => frame.sentence.startsWith("New incumbent") && frame !== last)?.sentence,
    last ? (last.ends ? last.sentence : "It is being examined.") : "It is waiting to be taken.",
  ];
  return (
    table("Sets", ["Set", "Plants", "Warehouses"], sets) +
    (values.size ? table("Bounds", [...values.keys()], [[...values.values()].flat()]) : "") +
    (tests.length ? table("Undecided sites", heads, tests) : "") +
    cells("p", said.filter(Boolean))
  );
}
