// Shows the scene that the controls choose. Go has drawn every scene and left
// them in data-model (see model in html.go), so nothing is computed here.

function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (c) => c.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

async function start(text, live) {
  const model = await unpack(text);
  live.innerHTML = model.markup;
  const inputs = [...live.querySelectorAll("input, select")], slots = live.querySelectorAll("[data-slot]");

  function update() {
    // The first control varies fastest.
    const position = inputs.reduceRight((k, input, i) => k * model.labels[i].length + Number(input.value), 0);
    slots.forEach((node, i) => {
      const value = model.slots[i].values[model.slots[i].choice[position]];
      if (node.tagName === "path") node.setAttribute("d", value);
      else if (node.textContent !== value) node.textContent = value;
    });
    inputs.forEach((input, i) => {
      if (input.type !== "range") return;
      input.nextSibling.textContent = model.labels[i][input.value];
      input.setAttribute("aria-valuetext", model.labels[i][input.value]);
    });
  }

  for (const button of live.querySelectorAll("button")) {
    const input = button.previousSibling.control;
    button.addEventListener("click", () => {
      input.value = (Number(input.value) + 1) % (Number(input.max) + 1);
      update();
    });
  }
  live.addEventListener("input", update);
  // A notebook would take these keys for moving between cells.
  live.addEventListener("keydown", (event) => event.shiftKey || event.stopPropagation());
  update();
}
