// The stored parts, and small helpers. Text only ever enters the page through textContent and attributes.

const byId = (id) => document.getElementById(id);

/** The JSON value that is stored under this number. */
function part(number) {
  return JSON.parse(byId(`part-${number}`).textContent);
}

// The images that the present slide has asked for, by their numbers.
const images = new Map();

/** A promise of the stored image, ready to be drawn. */
function imageOf(number) {
  if (!images.has(number)) {
    const loading = new Promise((resolve, reject) => {
      const image = new Image();
      image.onload = () => resolve(image);
      image.onerror = () => reject(new Error("This browser cannot show the pictures, or the file is damaged."));
      image.src = part(number);
    });
    images.set(number, loading);
  }
  return images.get(number);
}

/** Adds a new element to `parent`, and returns it. */
function add(parent, tag, className = "", text = "") {
  const element = document.createElement(tag);
  element.className = className;
  element.textContent = text;
  parent.append(element);
  return element;
}

function clamp(value, low, high) {
  return Math.max(low, Math.min(value, high));
}

function styleValue(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(name).trim();
}

/** The size of the page's text, in pixels. */
function rem() {
  return parseFloat(styleValue("font-size"));
}

/** Clears a canvas, and returns a pen for it that measures in the page's pixels. */
function penFor(canvas) {
  canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
  canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = `${0.85 * rem()}px ${styleValue("font-family")}`;
  pen.lineJoin = "round";
  return pen;
}

/** Adds a line through points [x, y] to the pen's path. A point that is not finite leaves a gap. */
function trace(pen, points) {
  let isDown = false;
  for (const [x, y] of points) {
    const isFinitePoint = Number.isFinite(x) && Number.isFinite(y);
    if (isFinitePoint && isDown) {
      pen.lineTo(x, y);
    } else if (isFinitePoint) {
      pen.moveTo(x, y);
    }
    isDown = isFinitePoint;
  }
}

function strokeLine(pen, points, colour, width, dashes = []) {
  pen.beginPath();
  trace(pen, points);
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.setLineDash(dashes.map((length) => length * width));
  pen.stroke();
  pen.setLineDash([]);
}

function fillDots(pen, points, colour, radius) {
  pen.fillStyle = colour;
  for (const [x, y] of points) {
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
  }
}

/** The largest 1, 2 or 5 times a power of ten that is no more than `most`. */
function roundLength(most) {
  const power = 10 ** Math.floor(Math.log10(most));
  const mantissa = [5, 2].find((candidate) => candidate * power <= most) ?? 1;
  return mantissa * power;
}

/** A number without the digits that rounding errors have added. */
function numberText(value) {
  const rounded = Number(value.toPrecision(10));
  const isExtreme = rounded !== 0 && (Math.abs(rounded) < 1e-4 || Math.abs(rounded) >= 1e6);
  const text = isExtreme ? rounded.toExponential() : String(rounded);
  return text.replaceAll("-", "−");
}
