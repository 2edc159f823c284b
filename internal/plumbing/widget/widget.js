// What the scripts of all widgets share.

// add appends an element. Its text is never read as markup.
function add(parent, tag, attributes = {}, text = "") {
  const node = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

// startAll starts each widget of a kind once, and then hides its still picture.
function startAll(selector) {
  // Notebooks differ in whether an output is in the document when its script runs.
  const parent = document.currentScript?.parentNode;
  const look = () => [parent, ...document.querySelectorAll(selector)].forEach(async (root) => {
    if (!root?.matches?.(selector) || !root.dataset.model || root.started) return;
    root.started = true;
    await start(root.dataset.model, root.querySelector(".live"));
    root.querySelector(".still").style.display = "none";
  });
  look();
  setTimeout(look, 200);
}
