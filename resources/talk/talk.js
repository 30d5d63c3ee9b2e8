// Going through the slides, with their sliders and their movies.

const ZOOM_STEP = 1.5;
// The share of the view by which Shift and an arrow key pan.
const PAN_STEP = 0.1;

const slides = JSON.parse(byId("slides").textContent);
const stage = new Stage(byId("stage"));
let slideIndex = -1;

class Player {
  constructor(button, slider) {
    this.button = button;
    this.slider = slider;
    this.movie = null;
    this.timer = null;
    button.addEventListener("click", () => this.toggle());
    slider.addEventListener("input", () => {
      this.pause();
      this.showFrame();
    });
  }

  /** Takes a movie or null. On a new slide it opens at that slide's frame, and otherwise it goes on. */
  load(movie, loaded, isNewSlide) {
    const isAtStart = isNewSlide || this.movie === null;
    this.movie = movie;
    this.loaded = loaded;
    if (movie === null) {
      this.pause();
      return;
    }
    this.slider.max = movie.frames.length - 1;
    if (isAtStart) {
      this.slider.value = movie.start;
    }
    this.showFrame();
  }

  get isAtEnd() {
    return this.slider.value === this.slider.max;
  }

  showFrame() {
    const frame = this.movie.frames[this.slider.valueAsNumber];
    this.slider.setAttribute("aria-valuetext", frame.badge);
    stage.showFrame(frame, this.loaded.get(frame.image), this.movie.colour);
  }

  toggle() {
    if (this.timer !== null) {
      this.pause();
      return;
    }
    if (this.isAtEnd) {
      this.slider.value = 0;
    }
    this.button.textContent = "Pause";
    this.timer = setInterval(() => this.advance(), 1000 * this.movie.seconds);
  }

  advance() {
    this.slider.stepUp();
    this.showFrame();
    if (this.isAtEnd) {
      this.pause();
    }
  }

  pause() {
    clearInterval(this.timer);
    this.timer = null;
    this.button.textContent = "Play";
  }
}

const player = new Player(byId("play"), byId("frame"));

// Images load in the background, so only the latest request may be shown.
let latestRequest = 0;
let shownSlideIndex = -1;

/** Shows the present slide at its sliders' steps. */
async function showContent() {
  const request = ++latestRequest;
  stage.element.setAttribute("aria-busy", "true");
  const steps = [...byId("sliders").querySelectorAll("input")].map((input) => input.value);
  let content = part(slides[slideIndex].contents[steps.join(",")]);
  let movie = content.movie === null ? null : part(content.movie);
  let loaded = new Map();
  try {
    loaded = await imagesOf(content, movie);
  } catch (error) {
    content = { items: [], chart: null, notice: "", failure: error.message };
    movie = null;
  }
  if (request !== latestRequest) {
    return;
  }
  const isNewSlide = shownSlideIndex !== slideIndex;
  shownSlideIndex = slideIndex;
  if (isNewSlide) {
    stage.forget();
  }
  byId("player").hidden = movie === null;
  stage.show(content, loaded);
  player.load(movie, loaded, isNewSlide);
  byId("zoom").hidden = stage.maps.length === 0;
  byId("hint").textContent = hintFor(content);
  stage.element.setAttribute("aria-busy", "false");
}

async function imagesOf(content, movie) {
  const layers = content.items.flatMap((item) => (item.cover ? [item, item.cover] : [item]));
  const numbers = [...layers, ...(movie?.frames ?? [])].map((layer) => layer.image);
  const ready = await Promise.all(numbers.map(imageOf));
  return new Map(numbers.map((number, index) => [number, ready[index]]));
}

function hintFor(content) {
  if (content.items.some((item) => item.cover)) {
    return "Drag the divider. Scroll to zoom.";
  }
  return stage.maps.length > 0 ? "Scroll, drag, or double-click for all." : "";
}

function goTo(index) {
  const target = clamp(index, 0, slides.length - 1);
  if (target === slideIndex) {
    return;
  }
  slideIndex = target;
  const slide = slides[slideIndex];
  player.pause();
  images.clear();
  byId("title").textContent = slide.title;
  byId("note").textContent = slide.note;
  byId("list").selectedIndex = slideIndex;
  byId("count").textContent = `${slideIndex + 1} / ${slides.length}`;
  byId("previous").disabled = slideIndex === 0;
  byId("next").disabled = slideIndex === slides.length - 1;
  byId("sliders").replaceChildren();
  slide.sliders.forEach(addSlider);
  scrollTo(0, 0);
  rememberSlide();
  showContent();
}

/** Puts the slide's number into the address, so that a reload stays on it. */
function rememberSlide() {
  try {
    history.replaceState(null, "", `#${slideIndex + 1}`);
  } catch {
    // A mail program's preview may have no address of its own.
  }
}

function slideInAddress() {
  return (parseInt(location.hash.slice(1), 10) || 1) - 1;
}

function addSlider(slider) {
  const label = add(byId("sliders"), "label", "", slider.label);
  label.title = slider.tip;
  const input = add(label, "input");
  Object.assign(input, { type: "range", min: 0, max: slider.steps.length - 1, value: slider.start });
  const output = add(label, "output");
  const showValue = () => {
    output.textContent = slider.steps[input.valueAsNumber];
    input.setAttribute("aria-valuetext", output.textContent);
  };
  showValue();
  input.addEventListener("input", () => {
    showValue();
    showContent();
  });
}

function toggleFullScreen() {
  if (document.fullscreenElement) {
    document.exitFullscreen();
  } else if (document.fullscreenEnabled) {
    document.documentElement.requestFullscreen();
  }
}

function setDark(isDark) {
  document.documentElement.classList.toggle("dark", isDark);
  stage.arrange();
}

function panBy(right, up) {
  const view = stage.view;
  stage.panBy(right * PAN_STEP * (view.right - view.left), up * PAN_STEP * (view.top - view.bottom));
}

const next = () => goTo(slideIndex + 1);
const previous = () => goTo(slideIndex - 1);

const SLIDE_KEYS = {
  ArrowRight: next,
  ArrowLeft: previous,
  PageDown: next,
  PageUp: previous,
  Home: () => goTo(0),
  End: () => goTo(slides.length - 1),
  " ": () => (player.movie ? player.toggle() : next()),
  f: toggleFullScreen,
};
const MAP_KEYS = {
  "+": () => stage.zoomBy(ZOOM_STEP),
  "=": () => stage.zoomBy(ZOOM_STEP),
  "-": () => stage.zoomBy(1 / ZOOM_STEP),
  0: () => stage.resetZoom(),
};
const PAN_KEYS = {
  ArrowLeft: () => panBy(-1, 0),
  ArrowRight: () => panBy(1, 0),
  ArrowUp: () => panBy(0, 1),
  ArrowDown: () => panBy(0, -1),
};

/** Whether the control that has the focus uses this key itself. A presenter's remote sends the page keys. */
function belongsToControl(event) {
  if (event.key === " ") {
    return event.target.matches("button, select");
  }
  const movesSlider = event.key.startsWith("Arrow") || event.key === "Home" || event.key === "End";
  return movesSlider && event.target.matches("input, select");
}

function actionFor(event) {
  const hasMaps = stage.maps.length > 0;
  if (event.shiftKey && event.key in PAN_KEYS) {
    return hasMaps ? PAN_KEYS[event.key] : null;
  }
  if (hasMaps && event.key in MAP_KEYS) {
    return MAP_KEYS[event.key];
  }
  return SLIDE_KEYS[event.key];
}

document.addEventListener("keydown", (event) => {
  const isForBrowser = event.ctrlKey || event.metaKey || event.altKey;
  if (isForBrowser || event.defaultPrevented || byId("details").open || belongsToControl(event)) {
    return;
  }
  const action = actionFor(event);
  if (action) {
    event.preventDefault();
    action();
  }
});

// A control that was worked with the pointer gives up the focus, so that the keys go on turning slides.
document.addEventListener("pointerup", (event) => {
  const control = event.target.closest("input, .divider, nav button, #play");
  if (control) {
    setTimeout(() => control.blur());
  }
});

const CLICKS = {
  previous,
  next,
  "zoom-in": MAP_KEYS["+"],
  "zoom-out": MAP_KEYS["-"],
  "zoom-reset": MAP_KEYS[0],
  theme: () => setDark(!document.documentElement.classList.contains("dark")),
  "full-screen": toggleFullScreen,
  "details-close": () => byId("details").close(),
};
for (const [id, action] of Object.entries(CLICKS)) {
  byId(id).addEventListener("click", action);
}
byId("full-screen").hidden = !document.fullscreenEnabled;

slides.forEach((slide, index) => add(byId("list"), "option", "", `${index + 1}. ${slide.title || "Untitled"}`));
byId("list").addEventListener("change", () => goTo(byId("list").selectedIndex));
addEventListener("hashchange", () => goTo(slideInAddress()));
addEventListener("resize", () => stage.arrange());

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
prefersDark.addEventListener("change", () => setDark(prefersDark.matches));
setDark(prefersDark.matches);
goTo(slideInAddress());
