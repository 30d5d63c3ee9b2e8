// Zooming, panning and wiping, with a mouse, fingers or keys.

// The wheel doubles the size within this many pixels of scrolling. Some browsers count lines instead.
const WHEEL_PIXELS_TO_DOUBLE = 300;
const PIXELS_PER_WHEEL_LINE = 33;
// The share of the view by which an arrow key moves the divider.
const DIVIDER_STEP = 0.04;

function listenToMap(stage, picture) {
  const canvas = picture.canvas;
  // Where each finger, or the pressed mouse, was last.
  const pointers = new Map();
  const placeOf = (x, y) => picture.placeAt(stage.view, x, y);

  // The frame holds a wipe's divider too.
  picture.frame.addEventListener("wheel", (event) => {
    if (pageScrolls() && !event.ctrlKey) {
      return;
    }
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * PIXELS_PER_WHEEL_LINE;
    stage.zoomBy(2 ** (-pixels / WHEEL_PIXELS_TO_DOUBLE), placeOf(event.clientX, event.clientY));
  }, { passive: false });

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button === 0) {
      canvas.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
    }
  });

  canvas.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) {
      return;
    }
    const before = gripOf(pointers);
    pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
    const after = gripOf(pointers);
    const held = placeOf(before.x, before.y);
    if (before.span > 0 && after.span > 0) {
      stage.zoomBy(after.span / before.span, held);
    }
    const reached = placeOf(after.x, after.y);
    stage.panBy(held.x - reached.x, held.y - reached.y);
  });

  for (const type of ["pointerup", "pointercancel"]) {
    canvas.addEventListener(type, (event) => pointers.delete(event.pointerId));
  }
  canvas.addEventListener("dblclick", () => stage.showAll());
}

/** The middle of the first two pointers, and their distance, which is 0 if there is only one. */
function gripOf(pointers) {
  const [first, second = first] = pointers.values();
  return {
    x: (first.x + second.x) / 2,
    y: (first.y + second.y) / 2,
    span: Math.hypot(first.x - second.x, first.y - second.y),
  };
}

function listenToDivider(stage, picture) {
  const divider = picture.divider;
  divider.addEventListener("pointerdown", (event) => divider.setPointerCapture(event.pointerId));
  divider.addEventListener("pointermove", (event) => {
    if (divider.hasPointerCapture(event.pointerId)) {
      stage.moveDivider(picture.placeAt(stage.view, event.clientX, event.clientY).x);
    }
  });
  divider.addEventListener("keydown", (event) => {
    const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (direction && !event.shiftKey) {
      event.preventDefault();
      const { left, right } = stage.view;
      stage.moveDivider(clamp(stage.dividerX, left, right) + direction * DIVIDER_STEP * (right - left));
    }
  });
}
