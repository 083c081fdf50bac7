// Plays a recording (see recording.py) forwards and backwards. The notebook and the lecture page share it.

// The frames received so far, and the tree that they describe.
class Tape {
  constructor(setup) {
    Object.assign(this, { setup, frames: [], shapes: [], layers: [], nodes: [], batches: 0 });
    this.addNode(0, null, 0, setup.root);
    this.nodes[0].history.push([0, "waiting", null, 0]);
  }

  addNode(number, parent, born, states) {
    this.nodes[number] = { number, parent, born, states, children: [], history: [], frames: [] };
    parent?.children.push(this.nodes[number]);
  }

  add({ frames, shapes, layers, notice, done, error, opening }) {
    Object.assign(this, { notice, done, error, opening, batches: this.batches + 1 });
    for (const shape of shapes) this.shapes.push(shape);
    for (const layer of layers) this.layers.push(layer);
    for (const [node, sentence, ends, states, side, chart, marks, rows, shading] of frames) {
      const at = this.frames.push({ node, sentence, ends, states, side, chart, rows, shading }) - 1;
      for (const [number, parent, outcome, glyph, lines, made] of marks) {
        if (!this.nodes[number]) this.addNode(number, this.nodes[parent], at, made);
        this.nodes[number].history.push([at, outcome, glyph, lines]);
      }
      this.nodes[node]?.frames.push(at);
    }
  }

  layer(index) {
    return (this.layers[index] ?? []).map((shape) => this.shapes[shape]).join("");
  }
}

const PLAYER_HTML = `
<div class="ts-stage">
<div class="ts-bar" role="group" aria-label="Playback">
  <button data-do="start" title="Home" class="ts-extra">Start</button>
  <button data-do="back" title="Left arrow or Page Up">◀ Back</button>
  <button data-do="play" title="Space" class="ts-play">Play</button>
  <button data-do="next" title="Right arrow or Page Down">Next ▶</button>
  <button data-do="end" title="End">End</button>
  <select aria-label="Size of a move" class="ts-extra"><option value="step">by step<option value="node">by node</select>
  <select aria-label="Speed" class="ts-extra"><option value="3000">slow<option value="1200" selected>steady<option value="150">fast</select>
  <input type="range" min="0" value="0" aria-label="Position in the search">
  <span class="ts-count"></span>
</div>
<p class="ts-sentence" role="status"></p>
<svg class="ts-chart" role="img" aria-label="Flow chart, with the current step lit"></svg>
<div class="ts-panes">
  <svg class="ts-tree" tabindex="0" role="img"></svg>
  <div class="ts-side">
    <svg class="ts-network" role="img" aria-label="The network, and the bounds on the optimum"></svg>
    <section class="ts-details" aria-label="Node details" tabindex="0" hidden>
      <div class="ts-bar">
        <strong></strong>
        <button data-do="earlier" aria-label="Previous node">◀</button>
        <button data-do="later" aria-label="Next node">▶</button>
        <button data-do="visit">Go there</button>
        <button data-do="fold">Fold</button>
        <button data-do="details">Close</button>
      </div>
      <div></div>
    </section>
  </div>
</div>
</div>
<svg class="ts-cost-table" role="group" aria-label="Unit costs" hidden></svg>
<p class="ts-notice" role="status" hidden></p>
<div class="ts-bar ts-tools" role="group" aria-label="View">
  <button data-do="costs" title="What one unit costs on each lane">Unit costs</button>
  <button data-do="more" title="Speed, zoom, details and more">More controls</button>
  <button data-do="out" class="ts-extra" aria-label="Zoom out" title="Zoom out (−)">−</button>
  <button data-do="in" class="ts-extra" aria-label="Zoom in" title="Zoom in (+, or Ctrl and the wheel)">+</button>
  <button data-do="fit" class="ts-extra" title="Show the whole tree (0)">Whole tree</button>
  <button data-do="tidy" class="ts-extra">Fold finished</button>
  <button data-do="details" class="ts-extra" title="Or click a node">Node details</button>
  <button data-do="screen" class="ts-extra">Full screen</button>
</div>`;

const KEYS = {
  ArrowRight: "next", PageDown: "next", ArrowLeft: "back", PageUp: "back", ArrowDown: "nextNode", ArrowUp: "backNode",
  Home: "start", End: "end", " ": "play", "+": "in", "=": "in", "-": "out", 0: "fit",
};
const PANS = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };

class Player {
  // `ask(n)` must lead to `receive` with batch n. Keys are heard anywhere inside `keys`.
  constructor(root, ask, keys = root) {
    root.classList.add("ts-player");
    root.tabIndex = -1;
    root.innerHTML = PLAYER_HTML;
    Object.assign(this, { root, ask, find: (selector) => root.querySelector(selector) });
    [this.stride, this.speed] = root.querySelectorAll("select");
    this.scrubber = this.find("input");
    this.scrubber.oninput = () => this.goTo(this.scrubber.valueAsNumber);
    // A control worked by the mouse hands the focus back, or it would keep Space and the arrows for itself.
    const release = () => this.byMouse && root.focus({ preventScroll: true });
    root.addEventListener("pointerdown", () => (this.byMouse = true));
    root.addEventListener("change", release);
    root.addEventListener("click", ({ target }) => target.dataset.do && (this.act(target.dataset.do), release()));
    keys.addEventListener("keydown", (event) => this.press(event));
    this.screen = new FullScreen(root);
    this.resizes = new ResizeObserver(() => requestAnimationFrame(() => this.resized()));
    this.resizes.observe(this.find(".ts-tree"));
  }

  resized() {
    if (this.width !== this.root.clientWidth) this.find(".ts-sentence").style.minHeight = "";
    this.width = this.root.clientWidth;
    this.tree.measure();
    this.paint();
  }

  close() {
    this.pause();
    this.resizes.disconnect();
  }

  // Show another search. With `toEnd` it runs through at once.
  load(setup, batches, toEnd) {
    this.pause();
    Object.assign(this, { tape: new Tape(setup), at: 0, picked: null, details: false, asked: false, trouble: "" });
    for (const batch of batches) this.tape.add(batch);
    this.tree = new TreeView(this.find(".ts-tree"), this.tape, (number) => this.pick(number));
    this.find(".ts-network").setAttribute("viewBox", `0 0 ${setup.side.join(" ")}`);
    this.find(".ts-chart").style.display = setup.chart ? "" : "none";
    if (setup.chart) this.find(".ts-chart").setAttribute("viewBox", `0 0 ${setup.chart.join(" ")}`);
    this.find(".ts-cost-table").setAttribute("viewBox", `0 0 ${setup.costs[0]} ${setup.costs[1]}`);
    this.find("[data-do=more]").hidden = !setup.simple;
    if (toEnd || this.tape.error) this.act("end");
    else this.paint();
  }

  receive(batch) {
    if (!this.tape.frames.length && !this.rushing) this.goal = null; // the first frame is the one asked for
    this.tape.add(batch);
    this.asked = false;
    if (this.goal) this.seek(this.goal);
    else this.paint();
  }

  warn(trouble) {
    this.trouble = trouble;
    this.paint();
  }

  // Move on to the next frame that `goal` accepts, asking the solver for more if there is none yet.
  seek(goal) {
    const { frames, done } = this.tape;
    let at = this.at + 1;
    while (at < frames.length && !goal(frames[at])) at++;
    this.at = Math.max(0, Math.min(at, frames.length - 1));
    this.goal = at >= frames.length && !done ? goal : null;
    if (this.goal && !this.asked) {
      this.asked = true;
      this.ask(this.tape.batches);
    }
    if (done && this.at >= frames.length - 1) this.pause();
    this.paint();
  }

  goTo(at) {
    this.pause();
    this.at = Math.max(0, at);
    this.paint();
  }

  pause() {
    clearTimeout(this.timer);
    this.playing = this.rushing = false;
    this.goal = null;
  }

  tick() {
    this.timer = setTimeout(() => this.tick(), Number(this.speed.value));
    if (!this.goal) this.seek((frame) => this.stride.value === "step" || frame.ends);
  }

  pick(number) {
    [this.picked, this.details] = [number, number !== null];
    this.warn("");
    if (this.details) this.onPick?.(number);
    if (this.details) this.find(".ts-details").scrollIntoView({ block: "nearest" }); // below the tree on a phone
  }

  act(action) {
    const { tape, tree } = this;
    const shown = this.picked ?? tape.frames[this.at]?.node ?? 0;
    const forward = (goal) => (this.pause(), this.seek(goal));
    const byNode = this.stride.value === "node";
    const actions = {
      start: () => this.goTo(0),
      back: () => (byNode ? actions.backNode() : this.goTo(this.at - 1)),
      next: () => forward((frame) => !byNode || frame.ends),
      backNode: () => this.goTo(tape.frames.findLastIndex((frame, at) => frame.ends && at < this.at)),
      nextNode: () => forward((frame) => frame.ends),
      end: () => {
        this.pause();
        this.playing = this.rushing = true;
        this.seek(() => false);
      },
      play: () => {
        if (this.playing) return this.goTo(this.at);
        if (tape.done && this.at >= tape.frames.length - 1) this.at = -1;
        this.playing = true;
        this.tick();
      },
      in: () => tree.zoom(1.3),
      out: () => tree.zoom(1 / 1.3),
      fit: () => tree.fit(),
      tidy: () => ((tree.foldFinished = !tree.foldFinished), tree.folded.clear()),
      fold: () => tree.fold(shown),
      details: () => {
        [this.picked, this.details] = [null, !this.details];
        this.find(".ts-tools [data-do=details]").focus({ preventScroll: true });
      },
      earlier: () => this.pick(Math.max(shown - 1, 0)),
      later: () => this.pick(tape.nodes[shown + 1]?.born <= this.at ? shown + 1 : shown),
      visit: () => this.goTo(tape.nodes[shown].frames.at(-1) ?? tape.nodes[shown].born),
      screen: () => this.screen.toggle(),
      costs: () => (this.costs = !this.costs),
      more: () => (this.more = !this.more),
    };
    actions[action]();
    if (["fit", "tidy", "fold", "details", "costs", "more"].includes(action)) this.paint();
    if (action === "costs" && this.costs) this.find(".ts-tools").scrollIntoView({ block: "nearest" });
  }

  press(event) {
    const { key, target } = event;
    this.byMouse = false;
    const own = target.matches?.("select") ? !key.startsWith("Page") : key === " " && target.matches?.("button");
    if (own || event.ctrlKey || event.metaKey || event.altKey || !KEYS[key]) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.shiftKey && PANS[key]) this.tree.pan(...PANS[key]);
    else this.act(KEYS[key]);
  }

  paint() {
    const { tape, at, find } = this;
    const frame = tape.frames[at] ?? { sentence: tape.opening ?? "", side: [] };
    const last = tape.frames.length - 1;
    const put = (selector, property, value) => {
      const element = find(selector);
      if (element.painted !== value) element[property] = element.painted = value;
    };
    const sentence = find(".ts-sentence");
    if (!this.rushing && !sentence.matches(".ts-error") && sentence.offsetHeight) {
      sentence.style.minHeight = `${sentence.offsetHeight}px`; // it does not shrink, so the pictures stay put
    }
    if (tape.nodes[this.picked]?.born > at) this.picked = null;
    this.tree.show(at, this.picked, this.rushing);
    const nodes = tape.nodes[0].below + 1;
    find(".ts-tree").setAttribute("aria-label", `The search tree, with ${nodes} nodes so far. Shift and an arrow key pan.`);
    find(".ts-sentence").setAttribute("aria-live", this.rushing ? "off" : "polite");
    const error = at >= last && tape.error;
    put(".ts-sentence", "textContent", error || frame.sentence);
    sentence.classList.toggle("ts-error", Boolean(error));
    this.root.classList.toggle("ts-simple", Boolean(tape.setup.simple) && !this.more);
    find(".ts-panes").style.display = tape.opening ? "none" : "";
    find(".ts-cost-table").toggleAttribute("hidden", !this.costs);
    put(".ts-cost-table", "innerHTML", this.costs && last >= 0 ? tape.layer(frame.shading) + tape.setup.costs[2] : "");
    put(".ts-network", "innerHTML", frame.side.map((layer) => tape.layer(layer)).join(""));
    put(".ts-chart", "innerHTML", tape.setup.chart ? tape.layer(frame.chart) : "");
    put(".ts-play", "textContent", this.playing ? "Pause" : "Play");
    put(".ts-count", "textContent", last < 0 ? "" : `step ${at + 1} of ${last + 1}${tape.done ? "" : "+"}`);
    put(".ts-notice", "textContent", this.trouble || tape.notice);
    find(".ts-notice").hidden = !(this.trouble || tape.notice);
    Object.assign(this.scrubber, { max: last, value: at });
    const { details, costs, more } = this;
    const pressed = { fit: this.tree.manual === "fit", tidy: this.tree.foldFinished, details, costs, more };
    for (const [name, on] of Object.entries(pressed)) find(`.ts-tools [data-do=${name}]`).ariaPressed = String(Boolean(on));

    find(".ts-details").hidden = !this.details;
    if (!this.details) return;
    const node = tape.nodes[this.picked ?? frame.node ?? 0];
    put(".ts-details strong", "textContent", `Node ${node.number}`);
    put("[data-do=fold]", "textContent", node.shut ? "Unfold" : "Fold");
    find("[data-do=fold]").disabled = !node.below;
    put(".ts-details > div + div", "innerHTML", nodeDetails(tape, node.number, at));
  }
}
