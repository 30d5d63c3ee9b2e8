// Axes with round ticks, for charts and for images of traces.

/** Maps the values from `low` to `high` onto the pixels from `start` to `end`. */
class Axis {
  constructor(low, high, start, end, isLogarithmic = false) {
    Object.assign(this, { low, high, start, end, isLogarithmic });
  }

  pixel(value) {
    if (value === null) {
      return NaN;
    }
    const warp = this.isLogarithmic ? Math.log10 : Number;
    const share = (warp(value) - warp(this.low)) / (warp(this.high) - warp(this.low));
    return this.start + share * (this.end - this.start);
  }

  /** Round values that lie at least `spacing` pixels apart. */
  ticks(spacing) {
    if (this.isLogarithmic) {
      const ticks = this.logarithmicTicks(spacing);
      if (ticks.length > 1) {
        return ticks;
      }
    }
    const mostTicks = Math.max(2, Math.abs(this.end - this.start) / spacing);
    // Rounding shortens a step by a factor of 2.5 at most.
    const step = roundLength((2.5 * (this.high - this.low)) / mostTicks);
    const ticks = [];
    for (let index = Math.ceil(this.low / step); index * step <= this.high; index++) {
      ticks.push(index * step);
    }
    return ticks;
  }

  logarithmicTicks(spacing) {
    const decadePixels = Math.abs(this.pixel(10) - this.pixel(1));
    const mantissas = decadePixels * Math.log10(2) > spacing ? [1, 2, 5] : [1];
    const stride = Math.ceil(spacing / decadePixels);
    const ticks = [];
    for (let exponent = Math.floor(Math.log10(this.low)); 10 ** exponent <= this.high; exponent += stride) {
      ticks.push(...mantissas.map((mantissa) => mantissa * 10 ** exponent));
    }
    return ticks.filter((tick) => tick >= this.low && tick <= this.high);
  }
}

/** Draws a pair of labelled axes that fill the canvas and span `extent`. Returns them as {x, y}. */
function drawAxes(pen, extent, labels, logarithmic = { x: false, y: false }) {
  const em = rem();
  const { clientWidth: width, clientHeight: height } = pen.canvas;
  const y = new Axis(extent.bottom, extent.top, height - 2.6 * em, 0.5 * em, logarithmic.y);
  const yTicks = y.ticks(1.5 * em);
  const tickWidth = Math.max(2 * em, ...yTicks.map((tick) => pen.measureText(numberText(tick)).width));
  const x = new Axis(extent.left, extent.right, tickWidth + 1.7 * em, width - 0.7 * em, logarithmic.x);
  const rule = styleValue("--rule");

  pen.fillStyle = styleValue("--muted");
  pen.textBaseline = "middle";
  pen.textAlign = "right";
  for (const tick of yTicks) {
    strokeLine(pen, [[x.start - 0.25 * em, y.pixel(tick)], [x.end, y.pixel(tick)]], rule, 0.5);
    pen.fillText(numberText(tick), x.start - 0.4 * em, y.pixel(tick));
  }
  pen.textAlign = "center";
  for (const tick of x.ticks(3 * em)) {
    strokeLine(pen, [[x.pixel(tick), y.start + 0.25 * em], [x.pixel(tick), y.end]], rule, 0.5);
    pen.fillText(numberText(tick), x.pixel(tick), y.start + 0.85 * em);
  }
  strokeLine(pen, [[x.start, y.end], [x.start, y.start], [x.end, y.start]], rule, 1);
  pen.fillText(labels.x, (x.start + x.end) / 2, height - 0.6 * em, width);
  pen.save();
  pen.translate(0.6 * em, (y.start + y.end) / 2);
  pen.rotate(-Math.PI / 2);
  pen.fillText(labels.y, 0, 0, y.start);
  pen.restore();
  return { x, y };
}
