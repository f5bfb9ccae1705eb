// Joins the top views, the slider and the plots on one clock.

const byId = (id) => document.getElementById(id);
const page = JSON.parse(byId("data").textContent);
const duration = page.end - page.start;
const views = [...document.querySelectorAll(".view")].map(
  (element, index) => new TopView(element, page.scenes[index], page),
);
const cursors = [];
const player = { time: page.start, zoom: 1, playing: false, dragging: false, lastTick: null };

function draw() {
  byId("scrub").value = player.time;
  byId("clock").textContent = `${player.time.toFixed(duration < 30 ? 2 : 1)} s`;
  // A redraw would pull the view from under the reader's pointer.
  if (!player.dragging) {
    for (const view of views) view.draw(player.time, byId("follow").value, player.zoom);
  }
  placeCursors();
}

function placeCursors() {
  for (const { plot, cursor } of cursors) {
    const { margin, xaxis, width } = plot.layout;
    const share = (player.time - xaxis.range[0]) / (xaxis.range[1] - xaxis.range[0]);
    cursor.hidden = share < 0 || share > 1;
    cursor.style.left = `${margin.l + share * (width - margin.l - margin.r)}px`;
  }
}

function seek(time) {
  player.time = Math.min(page.end, Math.max(page.start, time));
  draw();
}

function setPlaying(playing) {
  if (playing && player.time >= page.end) player.time = page.start;
  player.playing = playing;
  player.lastTick = null;
  byId("play").textContent = playing ? "Pause" : "Play";
  cancelAnimationFrame(player.request);
  if (playing) player.request = requestAnimationFrame(tick);
}

function tick(now) {
  // Capped, since a hidden tab gets no ticks.
  const elapsed = Math.min(0.5, (now - (player.lastTick ?? now)) / 1000);
  player.lastTick = now;
  seek(player.time + elapsed * Number(byId("rate").value));
  if (player.time >= page.end) setPlaying(false);
  else player.request = requestAnimationFrame(tick);
}

function zoomBy(factor) {
  player.zoom = Math.min(4096, Math.max(1 / 64, player.zoom * factor));
  draw();
}

function addPlot({ key, data, layout, timed }) {
  const plot = byId(key);
  // Named one by one: Plotly's own choice has a button that uploads the chart.
  const modeBarButtons = [["toImage"]];
  const config = { modeBarButtons, displaylogo: false, showTips: false, doubleClick: "reset" };
  config.toImageButtonOptions = { filename: key, scale: 2 };
  if (key === "timeline") config.displayModeBar = false;
  Plotly.newPlot(plot, data, { ...layout, width: widthOf(plot) }, config);
  if (!timed) return;
  const cursor = plot.appendChild(document.createElement("div"));
  cursor.className = "cursor";
  cursor.style.top = `${layout.margin.t}px`;
  cursor.style.bottom = `${layout.margin.b}px`;
  cursors.push({ plot, cursor });
  plot.on("plotly_relayout", placeCursors);
}

function offerRates() {
  const steps = [0.1, 0.25, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000];
  const usual = steps.find((rate) => duration / rate <= 40) ?? steps.at(-1);
  for (const rate of steps.filter((step) => step <= Math.max(2, 5 * usual))) {
    byId("rate").add(new Option(`${rate}×`, rate, false, rate === usual));
  }
}

function connectControls() {
  byId("play").onclick = () => setPlaying(!player.playing);
  byId("scrub").oninput = (event) => seek(Number(event.target.value));
  byId("zoom-in").onclick = () => zoomBy(1.5);
  byId("zoom-out").onclick = () => zoomBy(1 / 1.5);
  byId("follow").onchange = (event) => zoomBy(event.target.value === "fixed" ? 1 : 1 / player.zoom);
  byId("timeline").addEventListener("pointerdown", (event) => {
    const { margin, width } = byId("timeline").layout;
    const left = event.clientX - byId("timeline").getBoundingClientRect().left - margin.l;
    if (left >= 0) seek(page.start + (duration * left) / (width - margin.l - margin.r));
  });
  for (const button of document.querySelectorAll(".seek")) {
    button.onclick = () => {
      setPlaying(false);
      seek(Number(button.dataset.time));
      byId("player").scrollIntoView({ block: "nearest", behavior: "smooth" });
    };
  }
  for (const view of views) {
    view.plot.addEventListener("pointerdown", () => (player.dragging = true));
    view.plot.on("plotly_relayout", () => {
      view.hold();
      byId("follow").value = "fixed";
      draw();
    });
  }
  for (const name of ["pointerup", "pointercancel"]) {
    window.addEventListener(name, () => (player.dragging = false));
  }
  new ResizeObserver(() => {
    for (const plot of document.querySelectorAll(".chart")) {
      if (plot.layout.width !== widthOf(plot)) Plotly.relayout(plot, { width: widthOf(plot) });
    }
    draw();
  }).observe(document.querySelector("main"));
}

offerRates();
page.plots.forEach(addPlot);
draw();
connectControls();
document.body.dataset.ready = "true";
