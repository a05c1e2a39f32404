// The report's map. Coordinates are metres east and south of its corner.
"use strict";
(() => {
  const byId = (id) => document.getElementById(id);
  const [data, standRows, roadRows, backdrop, cuttingAreaRows, machineRows] = JSON.parse(byId("map-data").textContent);
  const { colours, words } = data;
  const [NEW, UPGRADED, EXISTING] = [0, 1, 2];
  // With fewer pixels to a metre, the loading points would hide the roads.
  const LOADING_POINT_SCALE = 0.15;
  const canvas = byId("map");
  const pen = canvas.getContext("2d");
  const view = { x: 0, y: 0, scale: 1, stage: 0, chosen: null };

  // Lines arrive as a first vertex and steps from it.
  function item([lines, stage, kind, facts]) {
    const box = [Infinity, Infinity, -Infinity, -Infinity];
    for (const line of lines) {
      for (let i = 0; i < line.length; i++) {
        line[i] += i > 1 ? line[i - 2] : 0;
        box[i % 2] = Math.min(box[i % 2], line[i]);
        box[2 + (i % 2)] = Math.max(box[2 + (i % 2)], line[i]);
      }
    }
    return { lines, box, stage, kind, facts };
  }
  const plain = (lines) => item([lines]);
  const stands = standRows.map(item);
  const partsLeft = data.partsLeft.map(item);
  const roads = roadRows.map(item);
  const quarters = data.quarters.flatMap(([name, rings]) => rings.map((ring) => item([[ring], 0, 0, name])));
  const cuttingAreas = cuttingAreaRows.map(item);
  const [hatchedParts, cableLines, loadingPoints] = machineRows.map((rows) => rows.map(item));
  const recentCuts = data.recentCuts.map(([lines, year]) => item([lines, 0, 0, year]));
  const violations = data.violations.map(([lines, colour]) => item([lines, 0, 0, colour]));
  const inputs = backdrop.map(([name, shapes]) => [name, shapes.map(plain)]).reverse();
  const heaviest = roads.reduce((most, road) => Math.max(most, road.facts[2][0]), 1);
  const hillshade = new Image();

  const isReached = (thing) => !view.stage || (thing.stage > 0 && thing.stage <= view.stage);
  const toMap = (x, y) => [view.x + x / view.scale, view.y + y / view.scale];
  const touches = (box, [left, top], [right, bottom]) => box[0] <= right && box[2] >= left && box[1] <= bottom && box[3] >= top;

  function trace(lines, dotPx) {
    for (const line of lines) {
      pen.moveTo(line[0] + (line.length === 2 ? dotPx / view.scale : 0), line[1]);
      if (line.length === 2) pen.arc(line[0], line[1], dotPx / view.scale, 0, 2 * Math.PI);
      for (let i = 2; i < line.length; i += 2) pen.lineTo(line[i], line[i + 1]);
    }
  }

  // Things of one look are drawn together, a few at a time: that is much faster than one by one,
  // and than all at once.
  function paint(things, lookOf) {
    const corners = [toMap(-9, -9), toMap(canvas.clientWidth + 9, canvas.clientHeight + 9)];
    const batches = new Map();
    for (const thing of things) {
      const look = touches(thing.box, ...corners) && lookOf(thing);
      if (!look) continue;
      const key = `${look.fill} ${look.stroke} ${look.width} ${look.alpha} ${look.dash}`;
      if (!batches.has(key)) batches.set(key, { look, members: [] });
      batches.get(key).members.push(thing);
    }
    for (const { look, members } of [...batches.values()].sort((a, b) => a.look.width - b.look.width)) {
      Object.assign(pen, { fillStyle: look.fill, strokeStyle: look.stroke, lineWidth: look.width / view.scale, globalAlpha: look.alpha ?? 1 });
      pen.lineCap = look.dash ? "butt" : "round";
      pen.setLineDash((look.dash ?? []).map((px) => px / view.scale));
      const size = look.overlaps ? 1 : 32;
      for (let start = 0; start < members.length; start += size) {
        pen.beginPath();
        members.slice(start, start + size).forEach((thing) => trace(thing.lines, look.dot ?? 3));
        if (look.fill) pen.fill("evenodd");
        if (look.stroke) pen.stroke();
      }
    }
  }

  function standLook(stand) {
    const isUnderAreas = data.hasCuttingAreas && stand.stage > 0;
    const fill = isUnderAreas ? colours.standWithCuts : stand.stage ? colours.stages[stand.stage - 1] : colours.statuses[stand.kind];
    const isTiny = !data.standsArePoints && (stand.box[2] - stand.box[0]) * view.scale < 5;
    return { fill, stroke: isTiny ? null : "#8a9384", width: 0.4, alpha: isUnderAreas ? 0.5 : alphaOf(stand, 0.72) };
  }

  // While one stage is chosen, the cuts of earlier ones are faint, and all else is fainter.
  function alphaOf(thing, usual) {
    return !view.stage || thing.stage === view.stage ? usual : isReached(thing) ? 0.3 : 0.1;
  }

  function cuttingAreaLook(area) {
    const width = Math.min(1.4, Math.max(0.3, 9 * view.scale));
    return { fill: colours.stages[area.stage - 1], stroke: colours.cuttingArea, width, alpha: alphaOf(area, 0.8) };
  }

  function roadWidth(road) {
    const flow = view.stage ? road.facts[4][view.stage - 1] : road.facts[2][0];
    const thinnest = Math.min(1.3, Math.max(0.4, 60 * view.scale));
    return thinnest + Math.round(8 * Math.sqrt(flow / heaviest)) / 2.5;
  }

  function roadLook(road) {
    const [width, roadClass] = [roadWidth(road), road.facts[1]];
    const dash = roadClass !== null && roadClass >= data.firstWinterClass ? [3 + 1.5 * width, 1.5 + 0.5 * width] : undefined;
    return { stroke: road.kind === EXISTING ? colours.existing : colours.classes[roadClass], width, dash };
  }

  // Repeats a tile of rectangles, at one size at every zoom.
  function tiled(fillStyle, [width, height], rectangles, angleDeg = 0) {
    const tile = Object.assign(document.createElement("canvas"), { width, height });
    const strokes = Object.assign(tile.getContext("2d"), { fillStyle });
    rectangles.forEach((rectangle) => strokes.fillRect(...rectangle));
    const pattern = pen.createPattern(tile, "repeat");
    pattern.setTransform(new DOMMatrix().scale(0.5 / view.scale).rotate(-angleDeg));
    return pattern;
  }

  // A bog has short level strokes, as on a topographic map.
  const marsh = () => tiled(colours.bogs, [24, 16], [[0, 2, 16, 2], [12, 10, 12, 2], [0, 10, 4, 2]]);
  const hatching = () => tiled(colours.recentCut, [10, 10], [0, 2, 4, 6, 8].map((step) => [step, 8 - step, 2, 2]));

  // Each machine is painted by itself, since a batch cannot tell one pattern from another.
  function paintMachineGround() {
    colours.hatches.forEach((hatch, machine) => {
      if (!hatch) return;
      const fill = tiled(hatch.colour, [8, 8], [[0, 0, 8, 1]], hatch.angle_deg);
      paint(hatchedParts, (part) => part.kind === machine && { fill, width: 0, alpha: alphaOf(part, 0.9) });
    });
  }

  function inputLook(name) {
    const area = (colour, alpha) => ({ fill: colour, stroke: colour, width: 0.7, alpha, overlaps: true });
    return {
      existing_roads: { stroke: colours.existing, width: 0.9, dash: [4, 3], alpha: 0.7 },
      rivers: { stroke: colours.water, width: Math.min(1.3, Math.max(0.5, 60 * view.scale)) },
      no_go_lines: { stroke: colours.noGo, width: 1.5 },
      water: area(colours.water, 0.8),
      no_go_areas: area(colours.noGo, 0.4),
      no_cut: area(colours.noCut, 0.4),
      zones: area(colours.zones, 0.35),
      bogs: { fill: marsh(), width: 0, overlaps: true },
    }[name];
  }

  function drawScaleBar() {
    const power = 10 ** Math.floor(Math.log10(150 / view.scale));
    const metres = power * [5, 2, 1].find((step) => step * power * view.scale <= 150);
    const [length, bottom] = [metres * view.scale, canvas.clientHeight - 12];
    pen.fillStyle = "#ffffffd0";
    pen.fillRect(6, bottom - 21, length + 12, 28);
    Object.assign(pen, { fillStyle: colours.landing, font: "12px sans-serif" });
    pen.fillRect(12, bottom - 2, length, 3);
    pen.fillText(metres < 1000 ? `${metres} ${words.units[0]}` : `${metres / 1000} ${words.units[1]}`, 12, bottom - 7);
  }

  function draw() {
    const density = Math.max(window.devicePixelRatio, stands.length > 20000 ? 1 : 2);
    [canvas.width, canvas.height] = [canvas.clientWidth * density, canvas.clientHeight * density];
    const zoom = density * view.scale;
    pen.setTransform(zoom, 0, 0, zoom, -view.x * zoom, -view.y * zoom);
    pen.lineJoin = "round";
    if (hillshade.naturalWidth) {
      pen.globalAlpha = 0.8;
      pen.drawImage(hillshade, ...data.hillshade.corner, ...data.hillshade.size);
    }
    paint(stands, standLook);
    paint(partsLeft, (part) => ({ fill: colours.statuses[part.kind], width: 0, alpha: view.stage ? 0.3 : 1 }));
    paint(cuttingAreas, cuttingAreaLook);
    paintMachineGround();
    const recentCutLook = { fill: hatching(), stroke: colours.recentCut, width: 1, overlaps: true };
    paint(recentCuts, () => recentCutLook);
    for (const [name, shapes] of inputs) {
      const look = inputLook(name);
      paint(shapes, () => look);
    }
    paint(quarters, () => ({ stroke: colours.quarter, width: Math.min(1.6, Math.max(0.5, 25 * view.scale)) }));
    const cableWidth = Math.min(1.4, Math.max(0.3, 7 * view.scale));
    paint(cableLines.filter(isReached), (line) => ({ stroke: colours.cableLine, width: cableWidth, alpha: alphaOf(line, 1) }));
    const built = roads.filter(isReached);
    paint(built, (road) => road.kind === UPGRADED && { stroke: colours.existing, width: roadWidth(road) + 2.4 });
    paint(built, (road) => road.kind === NEW && view.scale > 0.03 && { stroke: "#fff", width: roadWidth(road) + 1.2 });
    paint(built, roadLook);
    const points = view.scale >= LOADING_POINT_SCALE ? loadingPoints.filter(isReached) : [];
    paint(points, () => ({ fill: colours.loadingPoint, stroke: colours.landing, width: 0.9, dot: Math.min(4, 1 + 8 * view.scale), overlaps: true }));
    paint(violations, (violation) => ({ stroke: violation.facts, width: 4 }));
    const crossings = (ofIce) => data.crossings.filter(([, stage, isIce]) => isIce === ofIce && isReached({ stage })).map(([at]) => at);
    const dot = Math.min(3.2, Math.max(1.2, 90 * view.scale));
    paint(crossings(false).map((at) => plain([[...at]])), () => ({ fill: colours.crossing, stroke: "#fff", width: 0.8, dot, overlaps: true }));
    const side = (1.4 * dot) / view.scale;
    const triangles = crossings(true).map(([x, y]) => plain([[x, y - side, side, 1.7 * side, -2 * side, 0, side, -1.7 * side]]));
    paint(triangles, () => ({ fill: colours.ice, stroke: colours.crossing, width: 0.7, overlaps: true }));
    const hairpins = data.hairpins.filter(([, stage]) => isReached({ stage })).map(([at]) => plain([[...at]]));
    paint(hairpins, () => ({ fill: colours.hairpin, stroke: "#fff", width: 0.6, dot: 0.8 * dot, overlaps: true }));
    const half = (data.landings.length > 10 ? 2.5 : 5.5) / view.scale;
    const squares = data.landings.map(([x, y]) => plain([[x - half, y - half, 2 * half, 0, 0, 2 * half, -2 * half, 0, 0, -2 * half]]));
    paint(squares, () => ({ fill: colours.landing, stroke: "#fff", width: 1.2, overlaps: true }));
    paint(view.chosen ? [view.chosen] : [], () => ({ stroke: "#0061ff", width: 3, dot: 5 }));
    pen.setTransform(density, 0, 0, density, 0, 0);
    pen.globalAlpha = 1;
    const named = { quarters, stands, roads: built, mainRoads: data.mainRoads, cuttingAreas: cuttingAreas.filter(isReached), recentCuts };
    canvas.dataset.labels = JSON.stringify(drawLabels(pen, view, named));
    drawScaleBar();
    canvas.dataset.loadingPointsShown = points.length;
    canvas.dataset.roadsShown = built.length;
  }

  let frame = 0;
  function redraw() {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(draw);
  }

  const wholeScale = () => Math.min(canvas.clientWidth / data.size[0], canvas.clientHeight / data.size[1]);

  function showAll() {
    view.scale = wholeScale();
    view.x = (data.size[0] - canvas.clientWidth / view.scale) / 2;
    view.y = (data.size[1] - canvas.clientHeight / view.scale) / 2;
    draw();
  }

  function zoomBy(factor, x = canvas.clientWidth / 2, y = canvas.clientHeight / 2) {
    const [east, south] = toMap(x, y);
    view.scale = Math.min(Math.max(view.scale * factor, wholeScale() / 4), Math.max(4, wholeScale()));
    [view.x, view.y] = [east - x / view.scale, south - y / view.scale];
    redraw();
  }

  function distance({ lines }, [x, y]) {
    let least = Infinity;
    for (const line of lines) {
      for (let i = 0; i < line.length; i += 2) {
        const [dx, dy] = [(line[i + 2] ?? line[i]) - line[i], (line[i + 3] ?? line[i + 1]) - line[i + 1]];
        const share = Math.min(1, Math.max(0, ((x - line[i]) * dx + (y - line[i + 1]) * dy) / (dx * dx + dy * dy || 1)));
        least = Math.min(least, Math.hypot(line[i] + share * dx - x, line[i + 1] + share * dy - y));
      }
    }
    return least;
  }

  function holds({ lines }, [x, y]) {
    let isInside = false;
    for (const ring of lines) {
      for (let i = 2; i < ring.length; i += 2) {
        const [ax, ay, bx, by] = ring.slice(i - 2, i + 2);
        if (ay > y !== by > y && x < ax + ((bx - ax) * (y - ay)) / (by - ay)) isInside = !isInside;
      }
    }
    return isInside;
  }

  function showFacts(title, headings, values, note) {
    const element = (tag, text) => Object.assign(document.createElement(tag), { textContent: text });
    const table = document.createElement("table");
    values.forEach((value, place) => {
      const text = typeof value === "number" ? value.toLocaleString(document.documentElement.lang) : value;
      if (value !== null) table.insertRow().append(element("td", headings[place]), element("td", text));
    });
    byId("facts").append(element("h3", title), table, ...(note ? [element("p", note)] : []));
  }

  function choose(x, y) {
    const at = toMap(x, y);
    const near = (things) => things.filter((thing) => touches(thing.box, toMap(x - 5, y - 5), toMap(x + 5, y + 5)));
    const nearest = (things) => near(things).filter((thing) => distance(thing, at) * view.scale < 5).sort((a, b) => distance(a, at) - distance(b, at))[0];
    const road = nearest(roads.filter(isReached));
    const stand = near(stands).find((thing) => holds(thing, at)) ?? nearest(stands);
    const area = road ? null : near(cuttingAreas).find((thing) => holds(thing, at));
    byId("facts").replaceChildren();
    if (area) showFacts(`${words.cuttingArea[0]} ${area.facts[0]}`, words.cuttingArea.slice(1), area.facts[1]);
    if (road) {
      const [name, roadClass, figures, relief] = road.facts;
      showFacts(name, words.road, [words.classes[roadClass] ?? words.noClass, words.roadStatuses[road.kind], road.stage, ...figures, ...relief]);
    } else if (stand) {
      const [id, figures, reason] = stand.facts;
      showFacts(`${words.stand[0]} ${id}`, words.stand.slice(1), [words.standStatuses[stand.kind], stand.stage || null, ...figures], reason);
    }
    select(road ?? area ?? stand);
  }

  function select(thing) {
    view.chosen = thing;
    byId("details").hidden = !thing;
    redraw();
  }

  let drag = null;
  canvas.onpointerdown = (event) => {
    drag = { x: event.clientX, y: event.clientY, from: [view.x, view.y], hasMoved: false };
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = (event) => {
    if (!drag) return;
    const [dx, dy] = [event.clientX - drag.x, event.clientY - drag.y];
    drag.hasMoved ||= Math.hypot(dx, dy) > 3;
    if (!drag.hasMoved) return;
    [view.x, view.y] = [drag.from[0] - dx / view.scale, drag.from[1] - dy / view.scale];
    redraw();
  };
  canvas.onpointerup = (event) => {
    if (drag && !drag.hasMoved) choose(event.offsetX, event.offsetY);
    drag = null;
  };
  canvas.onpointercancel = () => (drag = null);
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoomBy(event.deltaY < 0 ? 1.25 : 0.8, event.offsetX, event.offsetY);
  }, { passive: false });
  byId("zoom-in").onclick = () => zoomBy(1.6);
  byId("zoom-out").onclick = () => zoomBy(1 / 1.6);
  byId("zoom-all").onclick = showAll;
  byId("close").onclick = () => select(null);
  const switches = [...byId("stages").children];
  for (const button of switches) {
    button.onclick = () => {
      view.stage = Number(button.dataset.stage);
      switches.forEach((other) => other.setAttribute("aria-pressed", other === button));
      draw();
    };
  }
  window.addEventListener("resize", showAll);
  if (data.hillshade) Object.assign(hillshade, { onload: showAll, onerror: showAll, src: data.hillshade.image });
  else showAll();
})();
