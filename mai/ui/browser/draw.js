// Draws a Plotly figure, a map or other SVG, and updates it in place. mai/ui/chart_view.py sends the data.

const LIGHT = { text: "#22262B", page: "#FFFFFF" };
const PICTURE = { width: 760, margin: 16, scale: 2 };
const FITTED = { least: 360, most: 780, below: 34 };
const MOST_ENLARGED = 1.45;
const PLOTTING = { displayModeBar: false, showTips: false, showAxisDragHandles: false };
const PLAYING = { frame: { duration: 140, redraw: true }, transition: { duration: 0 }, mode: "immediate" };

function element(tag, className, parent) {
  return parent.appendChild(Object.assign(document.createElement(tag), { className }));
}

let plotly;
function loadPlotly(address) {
  return (plotly ??= new Promise((resolve, reject) => {
    const script = element("script", "", document.head);
    Object.assign(script, { src: address, onload: () => resolve(window.Plotly), onerror: reject });
  }));
}

function themeOf(node) {
  const style = getComputedStyle(node);
  const [red, green, blue] = style.color.match(/[\d.]+/g).map(Number);
  const page = style.getPropertyValue("--st-background-color");
  return { text: style.color, page, font: style.fontFamily, dark: red + green + blue > 384 };
}

function template({ text, page, font }) {
  const grid = "rgba(128,136,146,0.22)";
  const axis = { gridcolor: grid, linecolor: grid, zerolinecolor: grid, tickcolor: grid, title: { font: { size: 12 } } };
  const layout = {
    font: { family: font, size: 12, color: text },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    hoverlabel: { bgcolor: page, bordercolor: grid, font: { family: font, color: text } },
    xaxis: { ...axis, showgrid: false },
    yaxis: { ...axis, ticklabelstandoff: 4 },
  };
  return { layout };
}

function wrapped(context, text, width) {
  const lines = [""];
  for (const word of text.match(/[!-~]{1,30}\s*|./gu)) {
    if (context.measureText(lines.at(-1) + word).width > width) lines.push("");
    lines[lines.length - 1] += word;
  }
  return lines;
}

// The chart as it looks on a light page, between its headings and its source.
async function savePicture(view) {
  const { picture, saved, library, ...shown } = JSON.parse(view.text);
  const { font } = view.theme;
  const content = picture.content ?? saved ?? shown;
  const image = new Image();
  let { width, margin, scale } = PICTURE;
  let height;
  if (!content.figure) {
    const root = paint(document.createElement("div"), content);
    root.setAttribute("font-family", font);
    width = Math.min(width, Math.round(MOST_ENLARGED * root.viewBox.baseVal.width));
    height = (width * root.viewBox.baseVal.height) / root.viewBox.baseVal.width;
    image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(root))}`;
  } else {
    const { data, layout } = content.figure;
    layout.template = template({ ...LIGHT, font });
    [width, height] = [Math.max(width, view.plot.clientWidth), layout.height];
    image.src = await (await loadPlotly(library)).toImage({ data, layout }, { format: "svg", width, height });
  }
  await image.decode();

  const canvas = document.createElement("canvas");
  const context = canvas.getContext("2d");
  const lay = (texts, size, weight) =>
    texts.filter(Boolean).flatMap((text) => {
      const style = (context.font = `${weight} ${size}px ${font}`);
      return wrapped(context, text, width).map((line) => ({ line, style, step: size * 1.5 }));
    });
  const title = picture.title || document.querySelector("h1")?.textContent;
  const parts = [...lay([title], 18, "bold"), ...lay([picture.subject], 14, "normal")];
  parts.push({ step: height + margin / 2 }, ...lay(picture.notes, 11, "normal"));
  canvas.width = scale * (width + 2 * margin);
  canvas.height = scale * parts.reduce((sum, part) => sum + part.step, 2 * margin);
  context.scale(scale, scale);
  context.fillStyle = LIGHT.page;
  context.fillRect(0, 0, canvas.width, canvas.height);
  Object.assign(context, { fillStyle: LIGHT.text, textBaseline: "top" });
  let y = margin;
  for (const { line, style, step } of parts) {
    if (style) Object.assign(context, { font: style }).fillText(line, margin, y);
    else context.drawImage(image, margin, y, width, height);
    y += step;
  }
  Object.assign(document.createElement("a"), { href: canvas.toDataURL(), download: picture.file }).click();
}

// A fitted chart takes what is left of the first screen.
function heightOf(view) {
  if (!view.data.fitted) return view.data.height;
  let top = view.root.getBoundingClientRect().top;
  for (let node = view.root; node; node = node.parentElement) top += node.scrollTop;
  return Math.round(Math.min(Math.max(innerHeight - top - FITTED.below, FITTED.least), FITTED.most));
}

// Frames are handed over only now: those stored in a plot outlive a redraw, and cost time in each.
// Every frame lists every trace, or the other panels would blink.
function play(view) {
  const { data, frames } = view.data.figure;
  const whole = frames.map(({ traces, data: moved, layout }) => ({
    data: data.map((_, at) => moved[traces.indexOf(at)] ?? {}),
    layout,
  }));
  view.played = true;
  window.Plotly.animate(view.plot, whole, PLAYING).catch(() => {}); // a redraw interrupts it
}

async function drawFigure(view, width, height) {
  view.root.ariaBusy = "true";
  const Plotly = await loadPlotly(view.data.library);
  const { plot, data: { figure } } = view;
  if (view.played) Plotly.animate(plot, [null], { mode: "immediate" }).catch(() => {}); // stops the old run
  view.played = false;
  const layout = { ...figure.layout, width, height, template: template(view.theme) };
  if (plot.on && plot.layout.width !== width) Plotly.purge(plot); // else a legend keeps the room of its old rows
  const isNew = !plot.on;
  const drawing = Plotly.react(plot, figure.data, layout, PLOTTING);
  if (isNew) plot.on("plotly_click", ({ points }) => view.choose(points[0]?.customdata));
  await drawing;
  view.root.ariaBusy = "false";
}

// The markup is written by mai/charts/svg.py, which escapes users' text.
function paintMap(holder, { land, fills, marks }) {
  if (holder.land !== land) [holder.innerHTML, holder.land, holder.marks] = [land, land, ""];
  const map = holder.firstChild;
  map.firstChild.querySelectorAll("[data-code]").forEach((area, at) => {
    if (area.getAttribute("fill") !== fills[at]) area.setAttribute("fill", fills[at]);
  });
  if (holder.marks !== marks) {
    map.querySelector(".marks")?.remove();
    map.insertAdjacentHTML("beforeend", (holder.marks = marks));
  }
  return map;
}

function paint(holder, { map, svg }) {
  if (map) return paintMap(holder, map);
  holder.innerHTML = svg;
  return holder.firstChild;
}

function drawSvg(view, width, height) {
  const svg = paint(view.plot, view.data);
  const box = svg.viewBox.baseVal;
  view.plot.style.height = `${Math.min(height, Math.min(width / box.width, MOST_ENLARGED) * box.height)}px`;
  svg.querySelector(".chosen")?.remove();
  svg.insertAdjacentHTML("beforeend", view.data.highlight ?? "");
}

// A chart that is out of sight waits with its redraw, blank, until it is scrolled to or printed.
function draw(view, wanted = view.inSight) {
  const [width, height] = [view.root.clientWidth, heightOf(view)];
  const state = `${width} ${height} ${view.theme.text}`;
  if (!width || (view.drawn === state && view.drawnText === view.text)) return;
  const waits = Boolean(view.plot.on) && !wanted;
  view.root.classList.toggle("waiting", waits);
  [view.drawn, view.drawnText] = waits ? [] : [state, view.text];
  if (!view.data.figure) return drawSvg(view, width, height);
  view.plot.style.height = `${height}px`;
  if (waits) return;
  return drawFigure(view, width, height);
}

function showTip(view, event) {
  const lines = view.data.tips?.[event.target.dataset?.code];
  view.tip.hidden = !lines;
  if (!lines) return;
  view.tip.textContent = lines;
  const frame = view.root.getBoundingClientRect();
  const left = Math.min(event.clientX - frame.left + 14, frame.width - view.tip.offsetWidth);
  view.tip.style.translate = `${Math.max(left, 0)}px ${event.clientY - frame.top + 16}px`;
}

function mount(parent) {
  const root = element("div", "mai-chart", parent);
  const view = { root, plot: element("div", "plot", root), inSight: true };
  view.play = Object.assign(element("button", "play", root), { onclick: () => play(view) });
  view.save = Object.assign(element("button", "save", root), { onclick: () => savePicture(view) });
  view.tip = Object.assign(element("div", "tip", root), { hidden: true });
  view.plot.onclick = (event) => view.choose(event.target.dataset?.code);
  view.plot.onmousemove = view.plot.onmouseleave = (event) => showTip(view, event);
  const redraw = () => requestAnimationFrame(() => draw(view));
  const look = (changes) => {
    view.inSight = changes.at(-1).isIntersecting;
    draw(view);
  };
  const observers = [new ResizeObserver(redraw), new IntersectionObserver(look)];
  for (const observer of observers) observer.observe(root);
  const listening = new AbortController();
  addEventListener("resize", redraw, { signal: listening.signal });
  addEventListener("beforeprint", () => draw(view, true), { signal: listening.signal });
  view.unmount = () => {
    for (const observer of observers) observer.disconnect();
    listening.abort();
    if (view.plot.on) window.Plotly.purge(view.plot);
  };
  return view;
}

const views = new WeakMap();

export default function ({ data, parentElement, setTriggerValue }) {
  if (!views.has(parentElement)) views.set(parentElement, mount(parentElement));
  const view = views.get(parentElement);
  view.text = new TextDecoder().decode(data);
  view.theme = themeOf(view.root);
  view.data = JSON.parse(view.text);
  if (view.theme.dark) {
    const { darker } = view.data;
    view.data = JSON.parse(view.text.replace(/#[0-9A-F]{6}(?=\\?")/g, (colour) => darker[colour] ?? colour));
  }
  const { clickable, picture, figure } = view.data;
  Object.assign(view.play, { textContent: figure?.layout.meta?.play, hidden: !figure?.frames.length });
  view.choose = (code) => clickable && code != null && setTriggerValue("clicked", code);
  Object.assign(view.save, { textContent: picture.button, disabled: !picture.allowed, title: picture.hint });
  view.root.classList.toggle("clickable", clickable);
  draw(view);
  return view.unmount;
}
