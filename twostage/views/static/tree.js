// Places the nodes that Python drew, with pan, zoom and folding. Only what is in sight is painted.

const SMALL_TREE = 41; // up to this many nodes, each stands from the start where it will end up

class TreeView {
  // `tape` has the nodes and their history; `onPick` is told of a click on one.
  constructor(svg, tape, onPick) {
    Object.assign(this, { svg, tape, ...tape.setup.tree });
    this.pitch = this.nodeWidth + 8;
    this.folded = new Set();
    this.foldFinished = false;
    this.at = 0;
    this.manual = null; // the camera, once the user has moved it; "fit" for the whole tree
    this.measure();
    this.listen(onPick);
  }

  // The tree takes the shape of its pane. In a pane larger than `size`, all of it grows.
  measure() {
    const { clientWidth, clientHeight } = this.svg;
    const unit = Math.max(1, Math.min(clientWidth / this.size[0], clientHeight / this.size[1]));
    [this.width, this.height] = clientWidth && clientHeight ? [clientWidth / unit, clientHeight / unit] : this.size;
    this.svg.setAttribute("viewBox", `0 0 ${this.width} ${this.height}`);
  }

  // Paint the tree as it stood at frame `at`. With `overview`, a large tree is shown whole.
  show(at, picked, overview) {
    const current = this.tape.frames[at]?.node ?? null;
    const moved = current !== this.current;
    Object.assign(this, { at, picked, overview, current });
    this.layOut();
    if (moved && this.manual?.kx && this.focus && !this.inSight(this.focus, this.manual, -20)) {
      this.manual = this.centred(this.focus, this.manual.kx);
    }
    this.paint();
  }

  // Two subtrees stand as close as their outlines allow, as in tree.py.
  layOut() {
    const { nodes, done } = this.tape;
    const ahead = done && nodes.length <= SMALL_TREE && !this.foldFinished;
    const known = nodes.filter((node) => ahead || node.born <= this.at);
    for (const node of known.toReversed()) {
      [, node.outcome, node.glyph, node.lines] = node.history.findLast(([at]) => at <= this.at) ?? [];
      node.rows = this.levelRows + (ahead ? node.history.at(-1)[3] : node.lines);
      const [a, b] = node.children.filter((child) => ahead || child.born <= this.at);
      node.below = a && a.born <= this.at ? a.below + b.below + 2 : 0;
      node.finished = node.below ? a.finished && b.finished : !["waiting", "taken"].includes(node.outcome);
      const byItself = this.foldFinished && node.finished && node.parent !== null;
      node.shut = node.below > 0 && byItself !== this.folded.has(node.number);
      const own = (node.left = node.right = Array(node.rows).fill(0)); // the outline, row by row
      if (!a || node.shut) continue;
      const gaps = a.right.slice(0, b.left.length).map((edge, row) => edge - b.left[row]);
      const half = (node.reach = (Math.max(...gaps) + 1) / 2);
      const [less, more] = [(x) => x - half, (x) => x + half];
      node.left = own.concat(a.left.map(less), b.left.slice(a.left.length).map(more));
      node.right = own.concat(b.right.map(more), a.right.slice(b.right.length).map(less));
    }
    for (const node of known) {
      const { parent } = node;
      node.hidden = Boolean(parent && (parent.hidden || parent.shut));
      node.x = parent ? parent.x + parent.reach * this.pitch * (node === parent.children[0] ? -1 : 1) : 0;
      node.y = parent ? parent.y + parent.rows * this.row : 0;
    }
    this.shown = known.filter((node) => !node.hidden && node.born <= this.at);
    this.focus = nodes[this.current];
    while (this.focus?.hidden) this.focus = this.focus.parent;
    const [root] = nodes;
    this.reduced = known.some((node) => node.rows > this.levelRows);
    this.extent = {
      left: (Math.min(...root.left) - 0.5) * this.pitch,
      width: (Math.max(...root.right) - Math.min(...root.left) + 1) * this.pitch,
      height: (root.left.length - this.levelRows) * this.row + 60,
    };
  }

  // A camera puts a node at (x + kx · node.x, y + ky · node.y).
  fitted(width, height) {
    let [kx, ky] = [width / this.extent.width, Math.min(height / this.extent.height, 1.15)];
    if (Math.min(kx, ky) >= this.readable) kx = ky = Math.min(kx, ky);
    return { kx, ky, x: width / 2 - kx * (this.extent.left + this.extent.width / 2), y: Math.max(29 * ky, 6) };
  }

  whole() {
    return this.fitted(this.width, this.height - this.reduced * this.keyHeight);
  }

  centred(node, k) {
    return { kx: k, ky: k, x: this.width / 2 - k * node.x, y: Math.min(this.height * 0.6 - k * node.y, 30 * k) };
  }

  inSight(node, { x, y, kx, ky }, margin) {
    const [across, down] = [x + kx * node.x, y + ky * node.y];
    return across > -margin && across < this.width + margin && down > -margin && down < this.height + margin;
  }

  paint() {
    const whole = this.whole();
    const legible = (camera) => Math.min(camera.kx, camera.ky) >= this.readable;
    const follow = !this.manual && !legible(whole) && !this.overview && this.focus;
    const camera = (this.camera = this.manual?.kx ? this.manual : follow ? this.centred(this.focus, 0.9) : whole);
    const map = camera !== whole && !legible(whole) ? this.miniMap() : "";
    this.svg.innerHTML = (legible(camera) ? this.glyphs(camera) + this.caption() : this.dots(camera, 3)) + map;
  }

  caption() {
    if (!this.shown.some((node) => node.lines)) return "";
    const place = `translate(${this.width / 2} ${this.height}) scale(${Math.min(1, this.width / 385)})`;
    const strip = `<rect x="-50%" y="${-this.keyHeight}" width="100%" height="${this.keyHeight}" fill="var(--ts-paper)"/>`;
    return `<g transform="${place}">${strip}${this.key}</g>`;
  }

  glyphs(camera) {
    let [edges, nodes] = ["", ""];
    const ring = (node, grow, look) =>
      `<rect x="${-this.nodeWidth / 2 - grow}" y="${-12 - grow}" width="${this.nodeWidth + 2 * grow}"` +
      ` height="${24 + node.lines * this.row + 2 * grow}" rx="6" ${look}/>`;
    for (const node of this.shown) {
      const { parent } = node;
      if (parent) edges += `M${parent.x} ${parent.y + 30 + parent.lines * this.row}L${node.x} ${node.y - 28}`;
      if (!this.inSight(node, camera, this.pitch * camera.kx)) continue;
      nodes +=
        `<g data-node="${node.number}" transform="translate(${node.x} ${node.y})">` +
        (node === this.focus ? ring(node, 2, 'class="ts-current"') : "") +
        (node.number === this.picked ? ring(node, 2.5, 'class="ts-picked"') : "") +
        this.tape.layer(node.glyph) +
        (node.shut ? `<text y="${43 + node.lines * this.row}" class="ts-folded">+${node.below} folded</text>` : "") +
        "</g>";
    }
    const view = `translate(${camera.x} ${camera.y}) scale(${camera.kx})`;
    return `<g transform="${view}"><path class="ts-edges" d="${edges}"/>${nodes}</g>`;
  }

  // Far away a node is a mark: a cross if it was dropped, a ring while it waits, otherwise a square.
  dots({ x, y, kx, ky }, r) {
    const place = (node) => `${(x + kx * node.x).toFixed(1)} ${(y + ky * node.y).toFixed(1)}`;
    const square = `m${-r / 2} ${-r / 2}h${r}v${r}h${-r}z`;
    const cross = `m${-r} ${-r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`;
    const marks = { waiting: `m${-r} 0a${r} ${r} 0 1 1 0 .1`, branched: square, taken: square };
    const paths = {};
    let edges = "";
    for (const node of this.shown) {
      const here = place(node);
      if (node.parent) edges += `M${place(node.parent)}L${here}`;
      if (r) paths[node.outcome] = `${paths[node.outcome] ?? ""}M${here}${marks[node.outcome] ?? cross}`;
    }
    const nodes = Object.entries(paths).map(
      ([outcome, d]) => `<path d="${d}" fill="none" stroke="var(--ts-${this.colours[outcome]})" stroke-width="1.3"/>`,
    );
    const ring = this.focus ? `<circle r="${r + 4}" class="ts-current" transform="translate(${place(this.focus)})"/>` : "";
    return `<path class="ts-edges ts-far" d="${edges}"/>${nodes.join("")}${ring}`;
  }

  miniMap() {
    const frame = '<rect class="ts-map" x="-4" y="-4" width="128" height="74" rx="4"/>';
    return `<g transform="translate(5 5)">${frame}${this.dots(this.fitted(120, 62), 0)}</g>`;
  }

  // Zoom about a point of the pane. From the overview, one zoom in goes straight to a legible scale.
  zoom(factor, point) {
    const { x, y, kx, ky } = this.camera;
    const whole = this.whole();
    const k = Math.min(kx === ky || factor < 1 ? kx * factor : 0.9, 3);
    const [across, down] = point ?? [this.width / 2, this.height / 2];
    const about = { kx: k, ky: k, x: across - ((across - x) / kx) * k, y: down - ((down - y) / ky) * k };
    this.manual = k <= whole.kx && factor < 1 ? "fit" : point ? about : this.centred(this.nearFocus(), k);
    this.paint();
  }

  nearFocus() {
    const visible = this.focus && this.inSight(this.focus, this.camera, 0);
    return visible ? this.focus : this.nearest([this.width / 2, this.height / 2]).node;
  }

  nearest([across, down]) {
    const { x, y, kx, ky } = this.camera;
    const below = (node) => Math.min(Math.max(down - y - ky * node.y, 0), ky * node.lines * this.row);
    const away = (node) => Math.hypot(x + kx * node.x - across, y + ky * node.y + below(node) - down);
    const node = this.shown.reduce((best, other) => (away(other) < away(best) ? other : best));
    return { node, distance: away(node) };
  }

  pan(across, down) {
    this.manual = { ...this.camera, x: this.camera.x + across, y: this.camera.y + down };
    this.paint();
  }

  fit() {
    this.manual = this.manual === "fit" ? null : "fit";
    this.paint();
  }

  fold(number) {
    if (!this.folded.delete(number)) this.folded.add(number);
  }

  listen(onPick) {
    const { svg } = this;
    const point = ({ clientX, clientY }) => {
      const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM().inverse());
      return [x, y];
    };
    let drag = null;
    svg.onpointerdown = (event) => {
      drag = { from: point(event), moved: false };
      svg.setPointerCapture(event.pointerId);
    };
    svg.onpointermove = (event) => {
      if (!drag) return;
      const to = point(event);
      const [across, down] = [to[0] - drag.from[0], to[1] - drag.from[1]];
      if (!drag.moved && Math.hypot(across, down) < 4) return;
      drag = { from: to, moved: true };
      this.pan(across, down);
    };
    svg.onpointercancel = () => (drag = null);
    svg.onpointerup = (event) => {
      if (drag && !drag.moved) {
        const { node, distance } = this.nearest(point(event));
        onPick(distance < Math.max(14, (this.pitch / 2) * this.camera.kx) ? node.number : null);
      }
      drag = null;
    };
    svg.onwheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return; // a plain wheel scrolls the page
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 1.15 : 1 / 1.15, point(event));
    };
  }
}
