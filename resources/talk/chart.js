// Curves on a pair of axes, with a legend.

// The share of an axis that is left free beyond the outermost points.
const CHART_MARGIN = 0.04;

class ChartView {
  constructor(parent, chart) {
    this.chart = chart;
    this.curves = chart.curves.map((curve) => ({ ...curve, x: part(curve.x), y: part(curve.y) }));
    const element = add(parent, "div", "chart");
    const legend = add(element, "div", "legend");
    for (const curve of this.curves) {
      add(legend, "span", "", curve.label).style.setProperty("--colour", curve.colour);
    }
    this.canvas = add(add(element, "div", "plot"), "canvas");
    this.canvas.setAttribute("role", "img");
    this.canvas.setAttribute("aria-label", `${chart.labels.y} against ${chart.labels.x}`);
  }

  draw() {
    const { labels, logarithmic } = this.chart;
    const [left, right] = rangeOf(this.curves.flatMap((curve) => curve.x), logarithmic.x, CHART_MARGIN / 4);
    const heights = this.curves.flatMap((curve) => [curve.y, ...(curve.spread ?? [])].flat());
    const [bottom, top] = rangeOf(heights, logarithmic.y, CHART_MARGIN);
    const pen = penFor(this.canvas);
    const axes = drawAxes(pen, { left, right, bottom, top }, labels, logarithmic);
    for (const curve of this.curves) {
      drawCurve(pen, axes, curve);
    }
  }
}

function drawCurve(pen, axes, curve) {
  const pixels = (xs, ys) => xs.map((x, index) => [axes.x.pixel(x), axes.y.pixel(ys[index] ?? NaN)]);
  const width = rem() / 9;
  if (curve.spread) {
    const [lowest, highest] = curve.spread;
    pen.beginPath();
    trace(pen, [...pixels(curve.x, lowest), ...pixels(curve.x, highest).reverse()]);
    pen.fillStyle = `${curve.colour}40`;
    pen.fill();
  }
  if (curve.spread || curve.dots) {
    fillDots(pen, pixels(curve.x, curve.y), curve.colour, 2.2 * width);
  }
  strokeLine(pen, pixels(curve.x, curve.y), curve.colour, width);
  for (const mark of curve.marks) {
    strokeLine(pen, pixels(mark.x, mark.y), curve.colour, 0.7 * width, [4, 2]);
  }
}

/** The two ends of an axis that holds all the values, with a margin that is a share of their range. */
function rangeOf(values, isLogarithmic, margin) {
  let low = Infinity;
  let high = -Infinity;
  for (const value of values) {
    const place = isLogarithmic ? Math.log10(value) : value;
    if (Number.isFinite(place)) {
      low = Math.min(low, place);
      high = Math.max(high, place);
    }
  }
  if (low > high) {
    low = 0;
    high = 0;
  }
  const room = margin * (high - low) || 0.1 * Math.abs(high) || 1;
  const ends = [low - room, high + room];
  return isLogarithmic ? ends.map((end) => 10 ** end) : ends;
}
