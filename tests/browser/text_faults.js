// Every label on the page that is cut off, lies on another, leaves its box, or is fitted out of shape.
() => {
  const faults = [];
  for (const svg of document.querySelectorAll("svg")) {
    const say = (text, what) => faults.push(`${svg.ariaLabel}: "${text.textContent}" ${what}`);
    const edge = svg.getBoundingClientRect();
    const boxes = [...svg.querySelectorAll("rect[stroke]")].map(rect => [rect, rect.getBoundingClientRect()]);
    const texts = [...svg.querySelectorAll("text")].filter(text => /[^\s★]/.test(text.textContent));
    const inks = texts.map(text => {  // a line's box is taller than its letters
      const {left, right, top, height} = text.getBoundingClientRect();
      return {left: left + 1, right: right - 1, top: top + 0.24 * height, bottom: top + 0.8 * height};
    });
    const within = (a, b) => a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom;
    const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    texts.forEach((text, n) => {
      const ink = inks[n], x = (ink.left + ink.right) / 2, y = (ink.top + ink.bottom) / 2;
      const middle = {left: x, right: x, top: ink.top, bottom: ink.bottom};
      if (edge.width && !within(ink, edge)) say(text, "is cut off");
      for (let m = 0; m < n; m++) if (meet(ink, inks[m])) say(text, `lies on "${texts[m].textContent}"`);
      const spills = ([rect, box]) => box.width > 1.5 * box.height && within(middle, box) && !within(ink, box)
        && rect.compareDocumentPosition(text) & Node.DOCUMENT_POSITION_FOLLOWING;
      if (!text.matches(".ts-halo") && boxes.some(spills)) say(text, "overflows its box");
    });
    const fitted = texts.map(text => text.textLength.baseVal.value);
    const copies = texts.map(text => text.parentNode.appendChild(text.cloneNode(true)));
    for (const copy of copies) copy.removeAttribute("textLength");
    const stretches = copies.map((copy, n) => fitted[n] / copy.getComputedTextLength());
    stretches.forEach((by, n) => {
      if (texts[n].textContent.length > 3 && (by < 0.68 || by > 1.3)) say(texts[n], `is stretched by ${by}`);
    });
    for (const copy of copies) copy.remove();
  }
  return faults;
}
