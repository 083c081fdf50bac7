// Shared by every notebook widget. Python joins the files that a widget needs into one module.

// JupyterLab takes keys for its own shortcuts unless the focused element itself opts out,
// and ipywidgets leaves a slider's handle without a name.
function keepKeysAndLabels() {
  if (window.twostageKeepsKeys) return;
  window.twostageKeepsKeys = true;
  document.addEventListener("focusin", ({ target }) => {
    if (!target.closest?.(".ts-panel")) return;
    target.setAttribute("data-lm-suppress-shortcuts", "true");
    const label = target.closest(".widget-slider")?.querySelector(".widget-label");
    if (label) target.setAttribute("aria-label", label.textContent);
  });
}
keepKeysAndLabels();
