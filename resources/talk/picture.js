// One image with its title, guides, colour bar and caption. A map is in mm, and an image of traces has axes.

// A scale bar is at most this share of the picture's width.
const SCALE_BAR_SHARE = 0.2;
// An image's pixels are smoothed until they are this many of the screen's, as in the window.
const SMOOTH_UP_TO = 3;
// Words on an image have a rim that resembles the colour of zero, which keeps them legible on any other.
const ON_DARK = { ink: "#fff", rim: "#000b" };
const ON_LIGHT = { ink: "#000", rim: "#fffb" };

class PictureView {
  /** `room` says which of a bar and a caption all pictures of the slide have, so that they line up. */
  constructor(parent, item, room) {
    this.item = item;
    this.isMap = !item.axes;
    this.overlay = readOverlay(item.overlay);
    // The stage sets these before it draws.
    this.image = null;
    this.coverImage = null;
    this.cursor = null;

    this.element = add(parent, "figure");
    this.element.classList.toggle("wipe", item.captions.length > 1);
    const titles = add(this.element, "div", "sides titles");
    for (const caption of item.captions) {
      add(titles, "div", "title", caption.title);
    }
    this.frame = add(this.element, "div", "frame");
    this.canvas = add(this.frame, "canvas", this.isMap ? "map" : "");
    this.canvas.setAttribute("role", "img");
    this.canvas.setAttribute("aria-label", item.captions.map((caption) => caption.title).join(" | "));
    this.badge = add(this.frame, "div", "badge", item.badge);
    this.divider = item.cover ? addDivider(this.frame, item.cover) : null;
    add(this.frame, "div", "problem", item.captions.map((caption) => caption.problem).join("\n").trim());
    if (room.hasBar) {
      const bars = add(this.element, "div", "sides");
      item.scales.forEach((scale) => addColourBar(bars, scale, "flat"));
    }
    if (room.hasCaption) {
      const captions = add(this.element, "figcaption", "sides");
      item.captions.forEach((caption) => addCaption(captions, caption));
    }
  }

  /** The axes of the map when `view` is fitted into its middle, with one scale for both. */
  mapAxes(view) {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const pixelsPerMm = Math.min(width / (view.right - view.left), height / (view.top - view.bottom));
    const marginX = (width - pixelsPerMm * (view.right - view.left)) / 2;
    const marginY = (height - pixelsPerMm * (view.top - view.bottom)) / 2;
    return {
      x: new Axis(view.left, view.right, marginX, width - marginX),
      y: new Axis(view.bottom, view.top, height - marginY, marginY),
      pixelsPerMm,
    };
  }

  /** The place in mm under a point of the screen. */
  placeAt(view, clientX, clientY) {
    const { x, y, pixelsPerMm } = this.mapAxes(view);
    const box = this.canvas.getBoundingClientRect();
    return {
      x: view.left + (clientX - box.left - x.start) / pixelsPerMm,
      y: view.top - (clientY - box.top - y.end) / pixelsPerMm,
    };
  }

  drawMap(view, dividerX) {
    const pen = penFor(this.canvas);
    const axes = this.mapAxes(view);
    drawLayer(pen, axes, this.item, this.image, 0);
    if (this.item.cover) {
      const width = this.canvas.clientWidth;
      const pixel = clamp(axes.x.pixel(dividerX), 0, width);
      drawLayer(pen, axes, this.item.cover, this.coverImage, pixel);
      this.divider.style.left = `${pixel}px`;
      this.divider.setAttribute("aria-valuenow", Math.round((100 * pixel) / width));
    }
    drawOverlay(pen, axes, this.overlay);
    drawScaleBar(pen, axes.pixelsPerMm, this.item.isLight ? ON_LIGHT : ON_DARK);
  }

  drawTraces() {
    const pen = penFor(this.canvas);
    const axes = drawAxes(pen, this.item.extent, this.item.axes);
    const { x, y } = axes;
    pen.imageSmoothingQuality = "high";
    drawImage(pen, axes, this.item.extent, this.image);
    if (this.cursor?.axis === "x") {
      const pixel = clamp(x.pixel(this.cursor.value), x.start, x.end);
      strokeLine(pen, [[pixel, y.start], [pixel, y.end]], this.cursor.colour, 2);
    } else if (this.cursor) {
      const pixel = y.pixel(this.cursor.value);
      strokeLine(pen, [[x.start, pixel], [x.end, pixel]], this.cursor.colour, 2);
    }
  }
}

function readOverlay(number) {
  const overlay = part(number);
  return { ...overlay, strokes: overlay.strokes.map((stroke) => ({ ...stroke, lines: part(stroke.lines) })) };
}

/** Draws an image on its ground, to the right of the pixel `start`. */
function drawLayer(pen, axes, layer, image, start) {
  const { clientWidth: width, clientHeight: height } = pen.canvas;
  pen.save();
  pen.beginPath();
  pen.rect(start, 0, width - start, height);
  pen.clip();
  pen.fillStyle = layer.ground;
  pen.fill();
  pen.imageSmoothingQuality = "high";
  const pixelSize = (axes.pixelsPerMm * (layer.extent.right - layer.extent.left)) / image.width;
  pen.imageSmoothingEnabled = pixelSize < SMOOTH_UP_TO;
  drawImage(pen, axes, layer.extent, image);
  pen.restore();
}

function drawImage(pen, axes, extent, image) {
  const left = axes.x.pixel(extent.left);
  const top = axes.y.pixel(extent.top);
  pen.drawImage(image, left, top, axes.x.pixel(extent.right) - left, axes.y.pixel(extent.bottom) - top);
}

function drawOverlay(pen, axes, overlay) {
  // Widths are in the points of a figure, whose text has 8 of them.
  const pixelsPerPoint = rem() / 8;
  for (const stroke of overlay.strokes) {
    for (const coordinates of stroke.lines) {
      const points = [];
      for (let index = 0; index < coordinates.length; index += 2) {
        points.push([axes.x.pixel(coordinates[index]), axes.y.pixel(coordinates[index + 1])]);
      }
      if (stroke.isDotted) {
        fillDots(pen, points, stroke.colour, (stroke.width * pixelsPerPoint) / 2);
      } else {
        strokeLine(pen, points, stroke.colour, stroke.width * pixelsPerPoint, stroke.dashes);
      }
    }
  }
  for (const label of overlay.labels) {
    pen.textAlign = label.alignment;
    const baseline = axes.y.pixel(label.y) + rem() * (label.isBelow ? 1 : -0.4);
    const rim = label.colour.startsWith("#000000") ? ON_LIGHT.rim : ON_DARK.rim;
    writeOnImage(pen, label.text, axes.x.pixel(label.x), baseline, { ink: label.colour, rim });
  }
}

function drawScaleBar(pen, pixelsPerMm, colours) {
  const length = roundLength((SCALE_BAR_SHARE * pen.canvas.clientWidth) / pixelsPerMm);
  const margin = 0.7 * rem();
  const y = pen.canvas.clientHeight - margin;
  const ends = [[margin, y], [margin + length * pixelsPerMm, y]];
  strokeLine(pen, ends, colours.rim, 5);
  strokeLine(pen, ends, colours.ink, 3);
  pen.textAlign = "left";
  writeOnImage(pen, `${numberText(length)} mm`, margin, y - margin / 1.5, colours);
}

function writeOnImage(pen, text, x, y, colours) {
  pen.strokeStyle = colours.rim;
  pen.lineWidth = 3;
  pen.strokeText(text, x, y);
  pen.fillStyle = colours.ink;
  pen.fillText(text, x, y);
}

function addDivider(parent, cover) {
  const divider = add(parent, "div", "divider");
  divider.tabIndex = 0;
  divider.setAttribute("role", "slider");
  divider.setAttribute("aria-label", "The divider between the two pictures");
  divider.style.setProperty("--colour", cover.colour);
  return divider;
}

/** Adds a bar whose `direction` is "flat" or "upright". */
function addColourBar(parent, scale, direction) {
  const bar = add(parent, "div", `bar ${direction}`);
  add(bar, "span", "", scale.low);
  const towards = direction === "flat" ? "right" : "top";
  add(bar, "div", "colours").style.background = `linear-gradient(to ${towards}, ${part(scale.colours).join(",")})`;
  add(bar, "span", "", scale.high);
  return bar;
}

function addCaption(parent, caption) {
  const button = add(parent, "button", `caption ${caption.standing}`);
  button.title = caption.whole.join("\n");
  const summary = add(button, "span", "summary");
  add(summary, "span", "", caption.headline);
  if (caption.headline && caption.merit) {
    summary.append(" · ");
  }
  add(summary, "span", "merit", caption.merit);
  add(button, "span", "line", caption.line);
  button.addEventListener("click", () => {
    byId("details-title").textContent = caption.title;
    byId("details-text").replaceChildren();
    caption.whole.forEach((paragraph) => add(byId("details-text"), "p", "", paragraph));
    byId("details").showModal();
  });
}
