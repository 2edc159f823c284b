// The ROC surface that turns. Go leaves the heights in data-model (see rotorModel); this only draws them.
// Names from the data reach the page through textContent alone.

const SIZE = 440, ZOOM = 205;
const RAMP = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]]; // viridis

const SKELETON = `
  <div class="pictures"><svg viewBox="0 0 ${SIZE} ${SIZE}" width="${SIZE}" role="img"
    aria-label="ROC surface; drag it, or use the sliders, to turn it"></svg></div>
  <div class="controls">
    <label>Surface<select></select></label>
    <label>Turn<input data-part="turn" type="range" min="-180" max="180" value="40"></label>
    <label>Tilt<input data-part="tilt" type="range" min="0" max="90" value="23"></label>
  </div>`;

function shade(height) {
  const t = Math.min(Math.max(height, 0), 0.999) * (RAMP.length - 1), i = Math.floor(t);
  return `rgb(${RAMP[i].map((from, k) => Math.round(from + (t - i) * (RAMP[i + 1][k] - from)))})`;
}

// camera returns the projection of the unit cube: across, down, and how near along the floor.
function camera(turn, tilt) {
  const a = (turn * Math.PI) / 180, b = (tilt * Math.PI) / 180;
  return ([x, y, z]) => {
    const across = (y - 0.5) * Math.cos(a) - (x - 0.5) * Math.sin(a);
    const near = (x - 0.5) * Math.cos(a) + (y - 0.5) * Math.sin(a);
    return [SIZE / 2 + ZOOM * across, SIZE / 2 - ZOOM * ((z - 0.5) * Math.cos(b) - near * Math.sin(b)), near];
  };
}

const outline = (points) => points.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");

// walls draws the floor, and the two sides of the cube that lie farthest away.
function walls(svg, see, [x, y]) {
  for (let t = 0; t <= 1; t += 0.25) {
    for (const line of [
      [[t, 1 - y, 0], [t, y, 0], [t, y, 1]],
      [[1 - x, t, 0], [x, t, 0], [x, t, 1]],
      [[1 - x, y, t], [x, y, t], [x, 1 - y, t]],
    ]) {
      add(svg, "polyline", { points: outline(line.map(see)), fill: "none", stroke: t % 1 ? "#ddd" : "#555" });
    }
  }
}

function facets(svg, see, grid, heights) {
  const n = grid.length, cells = [];
  for (let i = 0; i + 1 < n; i++) {
    for (let j = 0; j + 1 < n; j++) {
      const corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]]
        .map(([a, b]) => [grid[a], grid[b], heights[a * n + b]]);
      const height = corners.reduce((sum, corner) => sum + corner[2], 0) / 4;
      if (height > 0.001) cells.push({ points: corners.map(see), height });
    }
  }
  cells.sort((a, b) => a.points[0][2] - b.points[0][2]);
  for (const { points, height } of cells) {
    add(svg, "polygon", { points: outline(points), fill: shade(height), stroke: "#2226", "stroke-width": 0.4 });
  }
}

// axis labels an edge, on its side that faces away from the middle of the picture.
function axis(svg, see, label, at) {
  const [a, b] = [see(at(0)), see(at(1))], length = Math.hypot(b[0] - a[0], b[1] - a[1]);
  if (length < 50) return;
  let out = [(a[1] - b[1]) / length, (b[0] - a[0]) / length];
  if (out[0] * (a[0] - SIZE / 2) + out[1] * (a[1] - SIZE / 2) < 0) out = out.map((v) => -v);
  const write = (t, distance, text, degrees) => {
    const [x, y] = see(at(t)).map((v, k) => v + distance * out[k]);
    const transform = `translate(${x} ${y}) rotate(${degrees})`;
    add(svg, "text", { transform, "text-anchor": "middle", "dominant-baseline": "middle" }, text);
  };
  for (const t of [0, 0.5, 1]) write(t, 13, String(t), 0);
  write(0.5, 32, label, Math.abs(b[0] - a[0]) < 1 ? -90 : (Math.atan((b[1] - a[1]) / (b[0] - a[0])) * 180) / Math.PI);
}

function draw(svg, model, surface, see) {
  svg.replaceChildren();
  const corners = [[0, 0], [0, 1], [1, 0], [1, 1]], by = (k) => (p, q) => see([...p, 0])[k] - see([...q, 0])[k];
  const [x, y] = [...corners].sort(by(2))[0], left = [...corners].sort(by(0))[0];
  walls(svg, see, [x, y]);
  facets(svg, see, model.grid, surface.heights);
  for (const mark of surface.marks ?? []) {
    const [cx, cy] = see(mark);
    add(svg, "circle", { cx, cy, r: 5, fill: "#222", stroke: "#fff", "stroke-width": 2 });
  }
  axis(svg, see, model.labels[0], (t) => [t, 1 - y, 0]);
  axis(svg, see, model.labels[1], (t) => [1 - x, t, 0]);
  axis(svg, see, model.labels[2], (t) => [...left, t]);
}

function start(text, live) {
  const model = JSON.parse(text);
  live.innerHTML = SKELETON;
  const part = (name) => live.querySelector(`[data-part=${name}]`);
  const svg = live.querySelector("svg"), menu = live.querySelector("select"), turn = part("turn"), tilt = part("tilt");
  for (const surface of model.surfaces) add(menu, "option", {}, surface.name);
  menu.disabled = model.surfaces.length === 1;
  const update = () => draw(svg, model, model.surfaces[menu.selectedIndex], camera(+turn.value, +tilt.value));
  live.addEventListener("input", update);

  let grip = null;
  svg.addEventListener("pointerdown", (event) => {
    grip = { x: event.clientX, y: event.clientY, turn: +turn.value, tilt: +tilt.value };
    svg.setPointerCapture(event.pointerId);
  });
  svg.addEventListener("pointermove", (event) => {
    if (!grip) return;
    turn.value = ((((grip.turn - (event.clientX - grip.x) / 2 + 180) % 360) + 360) % 360) - 180;
    tilt.value = grip.tilt + (event.clientY - grip.y) / 2;
    update();
  });
  for (const end of ["pointerup", "pointercancel"]) svg.addEventListener(end, () => (grip = null));
  update();
}
