"use strict";
(() => {
  const runs = JSON.parse(document.getElementById("map-data").textContent).filter((run) => run.map.frames.length > 0);
  const [svg, slider, choice, button] = ["map", "map-time", "map-protocol", "map-play"].map((id) => document.getElementById(id));
  const colours = ["#0072b2", "#d55e00", "#cc79a7", "#e69f00", "#56b4e9", "#000"];
  const dashes = ["none", "10 4", "3 3"];
  const radius = 7;
  const pad = 30;
  const frameMs = 200;
  if (runs.length === 0) return;

  // One scale and one colour for each flow, whichever run is shown. A movement file may leave the nominal area.
  const allFrames = runs.flatMap((run) => run.map.frames);
  const extent = (key, size) =>
    allFrames
      .flatMap((frame) => frame[key])
      .reduce(([low, high], v) => [Math.min(low, v), Math.max(high, v)], [0, Math.max(...runs.map((run) => run.map[size]))]);
  const [left, right] = extent("x", "width_m");
  const [bottom, top] = extent("y", "height_m");
  // On a phone the area shrinks, and nodes and words keep their size.
  const side = Math.min(660, Math.max(svg.clientWidth - 2 * pad, 300));
  const scale = side / Math.max(right - left, top - bottom, 1);
  const [width, height] = [(right - left) * scale, (top - bottom) * scale];
  svg.setAttribute("viewBox", `${-pad} ${-pad} ${side + 2 * pad} ${height + 2 * pad}`);

  function add(parent, name, attributes, text = "") {
    const element = document.createElementNS(svg.namespaceURI, name);
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
    element.textContent = text;
    return parent.appendChild(element);
  }

  function drawNode(node, [x, y], joules, atStart, attacker) {
    const group = add(svg, "g", { class: "node", transform: `translate(${x} ${y})` });
    add(group, "title", {}, `Node ${node}${attacker ? `, a ${attacker}` : ""}: ${joules === null ? "no battery" : `${joules} J left of ${atStart} J`}`);
    if (attacker) {
      add(group, "path", { class: attacker, d: "M0 -18L16 10H-16z", fill: attacker === "blackhole" ? "#000" : "#999" });
    }
    if (joules === 0) {
      add(group, "path", { d: "M-5 -5L5 5M-5 5L5 -5", stroke: "#b00", "stroke-width": 2.5 });
    } else {
      const share = joules === null ? 1 : Math.min(joules / atStart, 1);
      add(group, "circle", { r: radius, fill: "#fff", stroke: "#333" });
      // A stroke as wide as the disc, dashed once, is a pie.
      add(group, "circle", {
        r: radius / 2, fill: "none", stroke: "#009e73", "stroke-width": radius,
        pathLength: 1, "stroke-dasharray": `${share} 1`, transform: "rotate(-90)",
      });
    }
    add(group, "text", { x: radius + 3, y: -radius, "font-size": 9, fill: "#555" }, node);
  }

  const flows = [...new Set(allFrames.flatMap((frame) => frame.paths.map((path) => `${path[0]} ${path.at(-1)}`)))];

  function drawPath(path, place) {
    const flow = flows.indexOf(`${path[0]} ${path.at(-1)}`);
    const pen = { fill: "none", stroke: colours[flow % colours.length], "stroke-width": 2 };
    const line = add(svg, "polyline", {
      ...pen, points: path.map(place).join(" "), "stroke-dasharray": dashes[Math.floor(flow / 2) % dashes.length],
    });
    add(line, "title", {}, path.join(" → "));
    add(svg, "path", { ...pen, d: `M${place(path[0])}m-10 -10h20v20h-20z` });
    add(svg, "path", { ...pen, d: `M${place(path.at(-1))}m0 -14l14 14l-14 14l-14 -14z` });
  }

  function draw() {
    const { map: { frames, range_m }, attackers } = runs[choice.selectedIndex];
    slider.max = frames.length - 1;
    const frame = frames[slider.value];
    const place = (node) => [(frame.x[node] - left) * scale, (top - frame.y[node]) * scale];
    const joules = (node) => frame.remaining_j?.[node] ?? null;
    svg.replaceChildren();
    add(svg, "rect", { width, height, fill: "#fafafa", stroke: "#999" });
    add(svg, "text", { y: height + 22, "font-size": 13 }, `${Math.round(right - left)} m × ${Math.round(top - bottom)} m`);
    const [cx, cy] = place(frame.paths[0]?.[0] ?? 0);
    add(svg, "circle", { cx, cy, r: range_m * scale, fill: "none", stroke: "#aaa", "stroke-dasharray": "4 4" });
    frame.paths.forEach((path) => drawPath(path, place));
    frame.x.forEach((_, node) => drawNode(node, place(node), joules(node), frames[0].remaining_j?.[node], attackers[node]));
    const alive = frame.x.filter((_, node) => joules(node) !== 0).length;
    document.getElementById("map-status").textContent =
      `${Number(frame.time_s.toFixed(2))} s: ${alive} of ${frame.x.length} nodes alive, paths in use: ${frame.paths.length}`;
  }

  let timer = null;

  function pause() {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
  }

  function play() {
    const isAtEnd = () => Number(slider.value) >= Number(slider.max);
    if (isAtEnd()) slider.value = 0;
    button.textContent = "Pause";
    draw();
    timer = setInterval(() => {
      slider.stepUp();
      draw();
      if (isAtEnd()) pause();
    }, frameMs);
  }

  runs.forEach((run) => choice.add(new Option(run.label)));
  choice.selectedIndex = runs.length - 1;
  slider.max = runs.at(-1).map.frames.length - 1;
  slider.value = Math.floor(slider.max / 2);
  button.addEventListener("click", () => (timer === null ? play() : pause()));
  choice.addEventListener("change", draw);
  slider.addEventListener("input", draw);
  draw();
})();
