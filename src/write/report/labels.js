// The labels of the report's map: quarters and main roads, and with zoom the cuts, the other roads and the stands.
"use strict";
function drawLabels(pen, view, { quarters, stands, roads, mainRoads, cuttingAreas, recentCuts }) {
  const [width, height] = [pen.canvas.clientWidth, pen.canvas.clientHeight];
  const toScreen = (x, y) => [(x - view.x) * view.scale, (y - view.y) * view.scale];
  const seen = [view.x, view.y, view.x + width / view.scale, view.y + height / view.scale];
  const clipped = ({ box }) => box.map((edge, side) => (side < 2 ? Math.max : Math.min)(edge, seen[side]));
  const smallerSidePx = (box) => Math.min(box[2] - box[0], box[3] - box[1]) * view.scale;
  const CELL_PX = 5;
  const taken = new Set();

  // Writes the text, unless it would leave the map or touch another.
  function write(text, [x, y], sizePx, angle = 0) {
    const half = pen.measureText(text).width / 2;
    const cells = [];
    for (let along = -half - 1; along < half + CELL_PX; along += CELL_PX / 2) {
      for (const across of [-0.4 * sizePx, 0, 0.4 * sizePx]) {
        const [px, py] = [x + along * Math.cos(angle) - across * Math.sin(angle), y + along * Math.sin(angle) + across * Math.cos(angle)];
        if (px < 0 || py < 0 || px > width || py > height) return false;
        cells.push(Math.floor(px / CELL_PX) + 10000 * Math.floor(py / CELL_PX));
      }
    }
    if (cells.some((cell) => taken.has(cell))) return false;
    cells.forEach((cell) => taken.add(cell));
    pen.save();
    pen.translate(x, y);
    pen.rotate(angle);
    pen.strokeText(text, 0, 0);
    pen.fillText(text, 0, 0);
    pen.restore();
    return true;
  }

  // The middle of the widest level chord of the area, that far down what is seen of it.
  function inside(thing, share) {
    const [left, top, right, bottom] = clipped(thing);
    const y = top + share * (bottom - top) + 0.01;
    const cuts = [];
    for (const ring of thing.lines) {
      for (let i = 2; i < ring.length; i += 2) {
        const [ax, ay, bx, by] = ring.slice(i - 2, i + 2);
        if (ay > y !== by > y) cuts.push(Math.min(right, Math.max(left, ax + ((bx - ax) * (y - ay)) / (by - ay))));
      }
    }
    cuts.sort((a, b) => a - b);
    let widest = 0;
    for (let i = 2; i < cuts.length; i += 2) if (cuts[i + 1] - cuts[i] > cuts[widest + 1] - cuts[widest]) widest = i;
    return toScreen((cuts[widest] + cuts[widest + 1]) / 2, y);
  }

  function labelAreas(things, textOf, leastPx, sizePx) {
    const fits = (thing) => smallerSidePx(clipped(thing)) >= leastPx;
    const isWritten = (thing) => [0.5, 0.35, 0.65, 0.2, 0.8].some((share) => write(textOf(thing), inside(thing, share), sizePx));
    return things.filter((thing) => fits(thing) && isWritten(thing)).length;
  }

  // Beside the longest of a road's segments that has room.
  function labelRoad([name, segments]) {
    const chord = ({ lines: [line] }) => {
      const middle = 2 * Math.floor((line.length - 2) / 4);
      return [...toScreen(...line.slice(Math.max(0, middle - 2))), ...toScreen(...line.slice(Math.min(line.length - 2, middle + 2)))];
    };
    segments.sort((a, b) => b.facts[2][1] - a.facts[2][1]);
    return segments.slice(0, 12).map(chord).some(([ax, ay, bx, by]) => {
      const angle = Math.atan((by - ay) / (bx - ax || 1e-9));
      return [9, -9].some((offset) => write(name, [(ax + bx) / 2 + offset * Math.sin(angle), (ay + by) / 2 - offset * Math.cos(angle)], 11, angle));
    });
  }

  const style = (font, fillStyle) => Object.assign(pen, { font: `${font}px sans-serif`, fillStyle });
  pen.save();
  pen.setLineDash([]);
  Object.assign(pen, { textAlign: "center", textBaseline: "middle", strokeStyle: "#ffffffd9", lineWidth: 3 });
  const byName = new Map(mainRoads.map((name) => [name, []]));
  for (const road of roads.filter((road) => smallerSidePx(clipped(road)) >= 0)) {
    if (!byName.has(road.facts[0])) byName.set(road.facts[0], []);
    byName.get(road.facts[0]).push(road);
  }
  const lengthPx = (segments) => segments.reduce((sum, segment) => sum + segment.facts[2][1], 0) * view.scale;
  const named = [...byName];
  const others = named.splice(mainRoads.length).filter(([, segments]) => view.scale > 0.06 && lengthPx(segments) > 50);
  const counts = {};
  style("600 11", "#5a0a14");
  counts.roads = named.filter(labelRoad).length;
  const quarterPx = Math.round(Math.min(20, Math.max(10, 180 * view.scale)));
  style(`700 ${quarterPx}`, "#1f3d24");
  counts.quarters = labelAreas(quarters, (quarter) => quarter.facts, 3 * quarterPx, quarterPx);
  style("700 11", "#000");
  const withYear = ({ box, facts: [name, [year]] }) => ((box[2] - box[0]) * view.scale > 110 ? `${name} (${year})` : name);
  counts.cuttingAreas = labelAreas(cuttingAreas, withYear, 18, 11);
  style("italic 11", "#643c14");
  counts.recentCuts = labelAreas(recentCuts, (cut) => cut.facts, 18, 11);
  style("600 11", "#5a0a14");
  counts.roads += others.filter(labelRoad).length;
  style("10", "#192d1e");
  const numberOf = ({ facts }) => facts[0].slice(facts[3]);
  const isBesidePoint = ({ box, ...stand }) => write(numberOf(stand), toScreen(box[0], box[1] - 10 / view.scale), 10);
  const points = stands.filter(({ box }) => view.scale > 0.1 && box[0] === box[2] && box[1] === box[3]);
  counts.stands = labelAreas(stands, numberOf, 30, 10) + points.filter(isBesidePoint).length;
  pen.restore();
  return counts;
}
