// The pictures and the chart of the present slide: where they go, and the zoom that all maps share.

const MOST_ZOOM = 100;
const NEARLY_ALL = 0.99;
// With more pictures than this, captions are set smaller.
const MOST_WITH_FULL_CAPTIONS = 6;
// The sizes of titles and captions in rems. The next is taken if the words would take too much height.
const LETTERINGS = [1, 0.8, 0.65];
// The words may have this share of the height of their image.
const MOST_WORDS_SHARE = 0.7;
// In rems: the width that a caption gets under a narrower picture, if there is room.
const CAPTION_WIDTH = 14.3;
// On a page that scrolls: the least width of a map and of traces in rems, and the height of traces for their width.
const NARROWEST_MAP = 11;
const NARROWEST_TRACES = 20;
const TRACES_ASPECT = 0.7;

const pageScrolls = () => styleValue("--scrolls") === "1";

class Stage {
  constructor(element) {
    this.element = element;
    this.content = null;
    this.pictures = [];
    this.chart = null;
    this.forget();
  }

  /** Drops the viewer's zoom and divider. They outlast a slider's step, but not the slide. */
  forget() {
    this.ownView = null;
    this.ownDividerX = null;
  }

  get maps() {
    return this.pictures.filter((picture) => picture.isMap);
  }

  /** What the maps have in sight, in mm. */
  get view() {
    return this.ownView ?? this.maps[0].item.view;
  }

  get dividerX() {
    return this.ownDividerX ?? this.maps[0].item.cover?.x;
  }

  /** The rectangle round all maps and the slide's own view. */
  get whole() {
    const extents = this.maps.flatMap(({ item }) => [item.extent, item.view, (item.cover ?? item).extent]);
    const edges = (side) => extents.map((extent) => extent[side]);
    return {
      left: Math.min(...edges("left")),
      right: Math.max(...edges("right")),
      bottom: Math.min(...edges("bottom")),
      top: Math.max(...edges("top")),
    };
  }

  /** The share of the whole that is in sight, across or upwards, whichever is less. */
  get shareInSight() {
    const { view, whole } = this;
    const across = (view.right - view.left) / (whole.right - whole.left);
    const upwards = (view.top - view.bottom) / (whole.top - whole.bottom);
    return Math.min(across, upwards);
  }

  /** Shows a content. `loaded` holds its images by their numbers. */
  show(content, loaded) {
    this.content = content;
    this.pictures = [];
    this.chart = null;
    this.element.replaceChildren();
    this.element.classList.toggle("beside", content.items.length === 1 && content.chart !== null);
    if (content.failure) {
      add(this.element, "p", "failure", `This slide could not be computed.\n${content.failure}`);
    }
    if (content.items.length > 0) {
      this.addPictures(content, loaded);
    }
    if (content.chart) {
      this.chart = new ChartView(this.element, content.chart);
    }
    add(this.element, "p", "notice", content.notice);
    this.arrange();
  }

  addPictures(content, loaded) {
    this.room = add(this.element, "div", "pictures");
    this.table = add(this.room, "div", "table");
    const hasCaption = content.items.some((item) => item.captions.some((caption) => caption.whole.length > 0));
    for (const item of content.items) {
      const picture = new PictureView(this.table, item, { hasBar: !content.sharedScale, hasCaption });
      picture.image = loaded.get(item.image);
      this.pictures.push(picture);
      if (picture.isMap) {
        listenToMap(this, picture);
      }
      if (item.cover) {
        picture.coverImage = loaded.get(item.cover.image);
        listenToDivider(this, picture);
      }
    }
    this.bar = content.sharedScale ? addColourBar(this.room, content.sharedScale, "upright") : null;
  }

  /** Gives the pictures the largest size that the room allows, and draws everything. */
  arrange() {
    if (this.pictures.length > 0) {
      const plan = pageScrolls() ? this.scrollingPlan() : this.fittingPlan();
      this.wrapWords(plan);
      this.room.style.setProperty("--height", `${Math.floor(plan.height)}px`);
      this.pictures.forEach((picture, index) => {
        const { row, column } = plan.cells[index];
        picture.element.style.gridArea = `${row + 1} / ${column + 1}`;
      });
    }
    this.chart?.draw();
    this.drawPictures();
  }

  rowByRow(columns) {
    return this.pictures.map((_, index) => ({ row: Math.floor(index / columns), column: index % columns }));
  }

  /** The height of the maps for their width, or null if there are traces, which take any shape. */
  get aspect() {
    if (this.maps.length < this.pictures.length) {
      return null;
    }
    const view = this.maps[0].item.view;
    return (view.top - view.bottom) / (view.right - view.left);
  }

  columnWidth(columns) {
    const gap = parseFloat(getComputedStyle(this.table).columnGap);
    const barWidth = this.bar ? this.bar.offsetWidth + gap : 0;
    return (this.room.clientWidth - barWidth + gap) / columns - gap;
  }

  get letterings() {
    return this.pictures.length > MOST_WITH_FULL_CAPTIONS ? LETTERINGS.slice(1) : LETTERINGS;
  }

  /** Wraps the words to a plan's width, lines the pictures up, and returns the height of all but a picture's image. */
  wrapWords({ width, columns, lettering }) {
    const style = this.room.style;
    const leastWordsWidth = Math.min(this.columnWidth(columns), 2 * CAPTION_WIDTH * rem());
    style.setProperty("--lettering", `${lettering}rem`);
    style.setProperty("--width", `${Math.floor(width)}px`);
    style.setProperty("--least-words-width", `${Math.floor(leastWordsWidth)}px`);
    const titleHeight = Math.max(...[...this.table.querySelectorAll(".title")].map((title) => title.offsetHeight));
    style.setProperty("--title-height", `${titleHeight}px`);
    const heightsBelow = this.pictures.map(
      ({ element, frame }) => element.lastChild.getBoundingClientRect().bottom - frame.getBoundingClientRect().bottom,
    );
    const captionHeight = Math.max(...heightsBelow);
    style.setProperty("--caption-height", `${captionHeight}px`);
    return titleHeight + captionHeight;
  }

  fittingPlan() {
    let plan;
    for (const lettering of this.letterings) {
      plan = this.largestPlan(lettering);
      if (plan.wordsHeight <= MOST_WORDS_SHARE * plan.height) {
        break;
      }
    }
    return plan;
  }

  largestPlan(lettering) {
    const gap = parseFloat(getComputedStyle(this.table).rowGap);
    let choices = this.pictures.map((_, index) => this.rowByRow(index + 1));
    if (this.content.keepsCells) {
      choices = [this.content.items.map((item) => item.cell)];
    }
    const plans = choices.map((cells) => {
      const rows = 1 + Math.max(...cells.map((cell) => cell.row));
      const columns = 1 + Math.max(...cells.map((cell) => cell.column));
      const mostWidth = this.columnWidth(columns);
      // A narrow map gets a wider frame, so that its words have room. In a still wider one they need no more lines.
      const leastWidth = this.aspect === null ? mostWidth : Math.min(mostWidth, CAPTION_WIDTH * rem());
      const wordsHeight = this.wrapWords({ width: leastWidth, columns, lettering });
      const mostHeight = Math.max(2 * rem(), (this.room.clientHeight + gap) / rows - gap - wordsHeight);
      const plan = { cells, columns, lettering, wordsHeight };
      if (this.aspect === null) {
        return { ...plan, width: mostWidth, height: mostHeight, size: mostWidth };
      }
      const size = Math.min(mostWidth, mostHeight / this.aspect);
      return { ...plan, width: Math.max(size, leastWidth), height: size * this.aspect, size };
    });
    // Plans that leave no room all have the least size, and then the one with the fewest rows overflows least.
    const isBetter = (plan, best) => plan.size > best.size || (plan.size === best.size && plan.height <= 2 * rem());
    return plans.reduce((best, plan) => (isBetter(plan, best) ? plan : best));
  }

  scrollingPlan() {
    const narrowest = rem() * (this.aspect === null ? NARROWEST_TRACES : NARROWEST_MAP);
    const columns = clamp(Math.floor(this.columnWidth(1) / narrowest), 1, this.pictures.length);
    const width = this.columnWidth(columns);
    const height = Math.min(width * (this.aspect ?? TRACES_ASPECT), 0.65 * innerHeight);
    return { cells: this.rowByRow(columns), columns, lettering: this.letterings[0], width, height };
  }

  drawPictures() {
    for (const picture of this.pictures) {
      if (picture.isMap) {
        picture.drawMap(this.view, this.dividerX);
      } else {
        picture.drawTraces();
      }
    }
    this.element.classList.toggle("zoomed", this.maps.length > 0 && this.shareInSight < NEARLY_ALL);
  }

  /** Shows a frame of the movie in the first picture, and its cursor on the traces. */
  showFrame(frame, image, colour) {
    const [movie, traces] = this.pictures;
    movie.image = image;
    movie.badge.textContent = frame.badge;
    traces.cursor = { ...frame.cursor, colour };
    this.drawPictures();
  }

  /** Enlarges by `factor`, and keeps the place `fixed` where it is. By default that is the middle. */
  zoomBy(factor, fixed = null) {
    const { left, right, bottom, top } = this.view;
    const { x, y } = fixed ?? { x: (left + right) / 2, y: (bottom + top) / 2 };
    const allowed = clamp(factor, Math.min(1, this.shareInSight), Math.max(1, this.shareInSight * MOST_ZOOM));
    this.setView({
      left: x + (left - x) / allowed,
      right: x + (right - x) / allowed,
      bottom: y + (bottom - y) / allowed,
      top: y + (top - y) / allowed,
    });
  }

  panBy(dx, dy) {
    this.setView(shifted(this.view, dx, dy));
  }

  showAll() {
    this.setView(this.whole);
  }

  resetZoom() {
    this.ownView = null;
    this.drawPictures();
  }

  /** Takes the view, moved back as far as it has left the maps. */
  setView(view) {
    const whole = this.whole;
    const dx = shiftInto(view.left, view.right, whole.left, whole.right);
    const dy = shiftInto(view.bottom, view.top, whole.bottom, whole.top);
    this.ownView = shifted(view, dx, dy);
    this.drawPictures();
  }

  moveDivider(x) {
    this.ownDividerX = clamp(x, this.whole.left, this.whole.right);
    this.drawPictures();
  }
}

function shifted(view, dx, dy) {
  return { left: view.left + dx, right: view.right + dx, bottom: view.bottom + dy, top: view.top + dy };
}

/** The shortest shift that puts one span inside another, or round it if it is the longer. */
function shiftInto(start, end, outerStart, outerEnd) {
  const shifts = [outerStart - start, outerEnd - end];
  return clamp(0, Math.min(...shifts), Math.max(...shifts));
}
