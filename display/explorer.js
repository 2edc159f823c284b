// The threshold explorer. Go computes the rates at every threshold and leaves
// them in data-model (see explorerModel); this only draws them. Names from the
// data reach the page through textContent alone.

const BLUE = "#0072b2", RED = "#d55e00";
const WIDE = { left: 14, width: 372, top: 26, row: 104 }; // the two distributions
const SQUARE = { left: 44, top: 12, side: 222 }; // the curve

const SKELETON = `
  <div class="pictures">
    <svg data-part="distributions" viewBox="0 0 400 276" width="400" role="img"
      aria-label="Distributions of the marker in cases and controls, with the threshold"></svg>
    <svg data-part="curve" viewBox="0 0 280 276" width="280" role="img"
      aria-label="ROC curve with the point of the threshold"></svg>
  </div>
  <div class="controls" data-part="controls" data-lm-suppress-shortcuts></div>
  <div class="numbers">
    <table><thead><tr><th data-part="people"><th align="right">Cases<th align="right">Controls</thead>
      <tr><th>Test positive<td align="right" data-part="tp"><td align="right" data-part="fp">
      <tr><th>Test negative<td align="right" data-part="fn"><td align="right" data-part="tn"></table>
    <table aria-live="polite">
      <tr><th>Sensitivity<td align="right" data-part="sensitivity">
      <tr><th>Specificity<td align="right" data-part="specificity">
      <tr><th>Positive predictive value<td align="right" data-part="ppv">
      <tr><th>Negative predictive value<td align="right" data-part="npv"></table>
  </div>`;

const percent = (p) => (100 * p).toFixed(1);

// share gives no number where it would rest on less than half a person.
const share = (part, rest, people) => ((part + rest) * people < 0.5 ? "–" : percent(part / (part + rest)) + "%");

function rate(rates, i, complement) {
  const f = (p) => percent(complement ? 1 - p : p);
  if (!rates.lower) return f(rates.estimate[i]) + "%";
  const limits = [f(rates.lower[i]), f(rates.upper[i])];
  return `${f(rates.estimate[i])}% (${(complement ? limits.reverse() : limits).join(", ")})`;
}

// bars returns the share of a group between every bin-th threshold, by width.
function bars(model, rates) {
  const found = [], last = model.position.length - 1;
  for (let i = 0; i < last; i += model.bin) {
    const j = Math.min(i + model.bin, last), from = model.position[i], to = model.position[j];
    const width = ((to - from) * model.bin) / (j - i); // the last bar may be cut short
    found.push({ from, to, height: Math.abs(rates.estimate[i] - rates.estimate[j]) / width });
  }
  return found;
}

function drawDistributions(svg, model, setting, at, tallest) {
  const x = (t) => WIDE.left + WIDE.width * t, cut = model.position[at], bottom = WIDE.top + 2 * WIDE.row;
  svg.replaceChildren();
  [[model.cases, setting.tpf, RED], ["Controls", setting.fpf, BLUE]].forEach(([name, rates, fill], row) => {
    const base = WIDE.top + WIDE.row * (row + 1);
    const side = (lo, hi) => bars(model, rates).map((b) => {
      const from = Math.max(b.from, lo), to = Math.min(b.to, hi);
      return from < to ? `M${x(from)} ${base}v${(-(WIDE.row - 16) * b.height) / tallest}H${x(to)}V${base}z` : "";
    }).join("");
    add(svg, "path", { d: side(0, cut), fill, opacity: model.lower ? 0.9 : 0.28 });
    add(svg, "path", { d: side(cut, 1), fill, opacity: model.lower ? 0.28 : 0.9 });
    add(svg, "path", { d: `M${x(0)} ${base}H${x(1)}`, stroke: "currentColor" });
    add(svg, "text", { x: x(1), y: base - WIDE.row + 16, fill, "text-anchor": "end", "font-weight": "bold" }, name);
  });
  for (const tick of model.ticks) {
    add(svg, "path", { d: `M${x(tick.position)} ${bottom}v4`, stroke: "currentColor" });
    add(svg, "text", { x: x(tick.position), y: bottom + 17, "text-anchor": "middle" }, tick.label);
  }
  add(svg, "text", { x: x(0.5), y: bottom + 35, "text-anchor": "middle" }, model.axis);
  add(svg, "path", { d: `M${x(cut)} 14V${bottom}`, stroke: "currentColor", "stroke-width": 2 });
  add(svg, "circle", { cx: x(cut), cy: 14, r: 6, fill: "currentColor" });
  const right = cut < 0.75;
  add(svg, "text", { x: x(cut) + (right ? 11 : -11), y: 18, "text-anchor": right ? "start" : "end" },
    model.lower ? "← positive" : "positive →");
}

const onCurve = (fpf, tpf) => [SQUARE.left + SQUARE.side * fpf, SQUARE.top + SQUARE.side * (1 - tpf)];

function drawCurve(svg, model, setting, at) {
  const points = setting.fpf.estimate.map((fpf, i) => onCurve(fpf, setting.tpf.estimate[i]));
  const [cx, cy] = points[at], [left, bottom] = onCurve(0, 0), [midX, midY] = onCurve(0.5, 0.5);
  svg.replaceChildren();
  const frame = { x: left, y: SQUARE.top, width: SQUARE.side, height: SQUARE.side };
  add(svg, "rect", { ...frame, fill: "none", stroke: "currentColor" });
  const guides = `M${onCurve(0, 0)}L${onCurve(1, 1)}M${left} ${cy}H${cx}V${bottom}`;
  add(svg, "path", { d: guides, fill: "none", stroke: "#888", "stroke-dasharray": "4 3" });
  for (const t of [0, 0.2, 0.4, 0.6, 0.8, 1]) {
    const [x, y] = onCurve(t, t);
    add(svg, "path", { d: `M${x} ${bottom}v4M${left} ${y}h-4`, stroke: "currentColor" });
    add(svg, "text", { x, y: bottom + 17, "text-anchor": "middle" }, t.toFixed(1));
    add(svg, "text", { x: left - 7, y: y + 4, "text-anchor": "end" }, t.toFixed(1));
  }
  add(svg, "text", { x: midX, y: bottom + 35, "text-anchor": "middle" }, "1 − Specificity");
  add(svg, "text", { transform: `translate(12 ${midY}) rotate(-90)`, "text-anchor": "middle" }, "Sensitivity");
  const rising = model.lower ? points : points.reverse();
  const curve = `M${onCurve(0, 0)}L${rising.join("L")}L${onCurve(1, 1)}`;
  add(svg, "path", { d: curve, fill: "none", stroke: BLUE, "stroke-width": 2 });
  add(svg, "circle", { cx, cy, r: 6, fill: "currentColor", "data-part": "point" });
  add(svg, "text", { x: left + SQUARE.side - 8, y: bottom - 9, "text-anchor": "end" }, setting.auc);
}

// control adds a slider, or a menu, over a list of labels; its value is an index.
function control(parent, part, spec, changed) {
  const row = add(parent, "label");
  add(row, "span", {}, spec.name);
  const slider = { type: "range", min: 0, max: spec.labels.length - 1 };
  const input = spec.menu ? add(row, "select") : add(row, "input", slider);
  if (spec.menu) spec.labels.forEach((label, value) => add(input, "option", { value }, label));
  const shown = add(row, "output");
  input.dataset.part = part;
  input.addEventListener("input", changed);
  // A notebook would take the arrow keys for moving between cells.
  input.addEventListener("keydown", (event) => event.key.startsWith("Arrow") && event.stopPropagation());
  input.value = spec.start;
  const read = () => {
    if (!spec.menu) input.setAttribute("aria-valuetext", (shown.textContent = spec.labels[input.value]));
    return Number(input.value);
  };
  return { input, read };
}

// drag moves the threshold to the index whose distance from the pointer is least.
function drag(svg, threshold, distances, changed) {
  const move = (event) => {
    const p = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    const d = distances(p);
    threshold.input.value = d.indexOf(Math.min(...d));
    changed();
  };
  svg.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    if (event.isTrusted) svg.setPointerCapture(event.pointerId);
    threshold.input.focus({ preventScroll: true });
    move(event);
  });
  svg.addEventListener("pointermove", (event) => event.buttons === 1 && move(event));
}

function fillNumbers(part, setting, at, prevalence) {
  const tp = prevalence * setting.tpf.estimate[at], fp = (1 - prevalence) * setting.fpf.estimate[at];
  let people = 1000; // enough to hold 100 cases
  while (people * prevalence < 99.5) people *= 10;
  const cases = Math.round(people * prevalence), found = Math.round(people * tp), alarms = Math.round(people * fp);
  const count = (n, part) => (n === 0 && part > 1e-12 ? "< 1" : n);
  const numbers = {
    people: `Of ${people} people`, tp: count(found, tp), fn: count(cases - found, prevalence - tp),
    fp: count(alarms, fp), tn: count(people - cases - alarms, 1 - prevalence - fp),
    sensitivity: rate(setting.tpf, at, false), specificity: rate(setting.fpf, at, true),
    ppv: share(tp, fp, people), npv: share(1 - prevalence - fp, prevalence - tp, people),
  };
  for (const [name, value] of Object.entries(numbers)) part(name).textContent = value;
}

function start(text, live) {
  const model = JSON.parse(text);
  live.innerHTML = SKELETON;
  const part = (name) => live.querySelector(`[data-part=${name}]`);
  const peak = (rates) => Math.max(...bars(model, rates).map((b) => b.height));
  const tallest = Math.max(1e-9, ...model.settings.flatMap((s) => [peak(s.fpf), peak(s.tpf)]));
  const threshold = control(part("controls"), "threshold", model.threshold, update);
  const covariates = model.covariates.map((c, i) => control(part("controls"), "covariate" + i, c, update));
  const prevalence = control(part("controls"), "prevalence", model.prevalence, update);
  // The first covariate varies fastest among the settings.
  const position = () => covariates.reduceRight((k, c, i) => k * model.covariates[i].labels.length + c.read(), 0);
  const setting = () => model.settings[position()];

  function update() {
    const at = threshold.read();
    drawDistributions(part("distributions"), model, setting(), at, tallest);
    drawCurve(part("curve"), model, setting(), at);
    fillNumbers(part, setting(), at, model.prevalences[prevalence.read()]);
  }

  const across = (p) => model.position.map((t) => Math.abs(WIDE.left + WIDE.width * t - p.x));
  drag(part("distributions"), threshold, across, update);
  drag(part("curve"), threshold, (p) => {
    const { fpf, tpf } = setting();
    return fpf.estimate.map((f, i) => onCurve(f, tpf.estimate[i])).map(([x, y]) => Math.hypot(x - p.x, y - p.y));
  }, update);
  update();
}
