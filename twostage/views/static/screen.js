// Full screen. Where the browser has none or refuses it (an iPhone, a framed notebook), it fills the window.

class FullScreen {
  constructor(root) {
    this.root = root;
    root.addEventListener("fullscreenchange", () => root.classList.toggle("ts-full", document.fullscreenElement === root));
    root.addEventListener("keydown", ({ key }) => key === "Escape" && this.fillWindow(false));
  }

  async toggle() {
    if (document.fullscreenElement) return document.exitFullscreen();
    if (this.filling) return this.fillWindow(false);
    try {
      await this.root.requestFullscreen();
    } catch {
      this.fillWindow(true);
    }
  }

  // As a popover it is free of the notebook's panels, which would clip it.
  fillWindow(on) {
    const { root } = this;
    if (on === Boolean(this.filling)) return;
    this.filling = on;
    root.classList.toggle("ts-full", on);
    if (root.showPopover) root.popover = on ? "manual" : null;
    if (on) root.showPopover?.();
    root.focus({ preventScroll: true });
  }
}
