// Shared by every notebook widget. Python joins the files that a widget needs into one module.

// JupyterLab takes keys for its own shortcuts unless the focused element itself opts out,
// and ipywidgets leaves a slider's handle and the play buttons without a name.
function keepKeysAndLabels() {
  if (window.twostageKeepsKeys) return;
  window.twostageKeepsKeys = true;
  document.addEventListener("focusin", ({ target }) => {
    if (!target.closest?.(".ts-panel")) return;
    target.setAttribute("data-lm-suppress-shortcuts", "true");
    const label = target.closest(".widget-slider")?.querySelector(".widget-label");
    const play = [...(target.closest(".widget-play")?.children ?? [])].indexOf(target);
    if (play >= 0) target.setAttribute("aria-label", ["Play or pause", "Back to the start", "Repeat"][play]);
    if (label) target.setAttribute("aria-label", label.textContent);
  });
}
keepKeysAndLabels();
