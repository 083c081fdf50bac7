// A button that asks Python for a file and saves it through the browser.

function render({ model, el }) {
  el.classList.add("ts-download");
  el.innerHTML = '<button class="jupyter-button"></button><span role="status"></span>';
  const [button, status] = el.children;
  const view = Math.random(); // of several views of one widget, only the one that asked saves
  button.textContent = model.get("label");
  button.onclick = () => {
    status.textContent = "Preparing…";
    model.send({ view });
  };

  button.onblur = () => (status.textContent = ""); // or an old complaint would outlive its cause

  function save(message, buffers) {
    if (message.view !== view) return;
    status.textContent = message.error ?? "";
    if (message.error) return;
    const link = Object.assign(document.createElement("a"), {
      href: URL.createObjectURL(new Blob(buffers)),
      download: message.name,
    });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }

  model.on("msg:custom", save);
  return () => model.off("msg:custom", save);
}

export default { render };
