// The map of a sea: heights about its level of rest, the coast and the travel times.

/** @param {RunData} data @param {Sea} sea */
function travelTimesOf(data, sea) {
  return sea.travelTimes ?? data.maxima.filter(record => record.name === "arrival_time")[0].picture;
}

/**
 * @param {RunData} data @param {Sea} sea
 * @param {number} crest the greatest height at sea, since rain or a lake may lie far above it
 * @returns {MapLayer[]}
 */
function seaLayersOf(data, sea, crest) {
  const [{title, picture}] = data.maxima.filter(record => record.name === "max_height");
  const waves = data.frames.map(frame => frame.wave), top = crest > 1e-9 ? crest : 1;
  const reach = Math.max(top, -rangeOf(waves)[0]), knee = Math.min(0.01, top / 50);
  const [unit, seconds] = timeUnit(data), times = travelTimesOf(data, sea);
  const inUnit = {...times, offset: times.offset / seconds, unit: times.unit / seconds};
  const others = data.maxima.filter(record => !["max_height", "arrival_time"].includes(record.name));
  return [
    {title, unit: "m", pictures: [picture], least: 0, greatest: top, knee, ramp: crestRamp},
    {title: "Surface above rest", unit: "m", pictures: waves, hasFrames: true,
     least: -reach, greatest: reach, knee, ramp: waveRamp},
    {title: "Travel time", unit, pictures: [inUnit], least: 0, greatest: times.greatest / seconds || 1,
     ramp: heatRamp, absence: "Not reached"},
    ...data.frames[0].depth ? [depthLayer(data)] : [], ...others.map(recordLayer)];
}

/**
 * At round times, fifteen at most.
 * @param {Float64Array} times @param {Grid} grid @returns {Isochrone[]}
 */
function isochronesOf(times, grid) {
  // A few sheltered bays are reached far later than the open sea, and must not set the interval.
  const reached = times.filter(time => time > 0).sort(), last = reached[Math.floor(0.98 * reached.length)];
  if (!last) return [];
  const steps = [...[1, 2, 5, 10, 15, 30].map(n => 60 * n), ...[1, 2, 3, 6, 12, 24].map(n => 3600 * n)];
  const [, ...levels] = ticksBetween(0, last, 15, steps);
  return levels.map(time => {
    const [unit, seconds] = levels[0] % 1800 === 0 ? ["h", 3600] : levels[0] % 60 === 0 ? ["min", 60] : ["s", 1];
    return {time, label: `${format(time / seconds, 6)} ${unit}`,
            lines: contoursOf(times, grid.size, time, 3 * levels[0])};
  });
}

class SeaMap extends FloodMap {
  /** @param {HTMLElement} section @param {RunData} data @param {Sea} sea @param {Float64Array} bed */
  static async make(section, data, sea, bed) {
    const [{picture}] = data.maxima.filter(record => record.name === "max_height");
    const [heights, start, times] = await Promise.all(
      [picture, data.frames[0].wave, travelTimesOf(data, sea)].map(one => unpack(one, data.grid)));
    const crest = heights.reduce((most, height, p) => bed[p] < sea.level && height > most ? height : most, 0);
    const coast = contoursOf(start.map(value => Number.isNaN(value) ? 0 : 1), data.grid.size, 0.5);
    return new SeaMap(section, data, sea, bed, {crest, coast, isochrones: isochronesOf(times, data.grid)});
  }

  /**
   * @param {HTMLElement} section @param {RunData} data @param {Sea} sea @param {Float64Array} bed
   * @param {{crest: number, coast: Pair[][], isochrones: Isochrone[]}} features
   */
  constructor(section, data, sea, bed, {crest, coast, isochrones}) {
    super(section, data, bed, seaLayersOf(data, sea, crest),
      `The level of rest is ${format(Math.round(1000 * sea.level) / 1000, 7)} m, and the coast is that of the start. ` +
      `Travel time is when the surface has first moved by ${format(100 * sea.arrivalHeight)} cm, up or down.`);
    this.coast = coast;
    this.isochrones = isochrones;
    this.menu.selectedIndex = 0;
    this.toggle = element("input", {type: "checkbox", checked: sea.showsTravel, onchange: () => this.draw()});
    this.menu.after(element("label", {hidden: isochrones.length === 0}, this.toggle, "Travel times"));
  }

  /** @param {Pair[]} line in pixels of the picture */
  onScreen(line) {
    const {grid} = this.data;
    return line.map(([i, j]) => this.toScreen(
      [grid.lower[0] + (i + 0.5) * pixelLength(grid, 0), grid.lower[1] + (j + 0.5) * pixelLength(grid, 1)]));
  }

  /** @param {CanvasRenderingContext2D} pen */
  drawLines(pen) {
    /** @param {Pair[][]} lines @param {string} strokeStyle @param {number} lineWidth */
    const trace = (lines, strokeStyle, lineWidth) => {
      pen.beginPath();
      for (const line of lines)
        line.forEach((point, n) => n === 0 ? pen.moveTo(...point) : pen.lineTo(...point));
      Object.assign(pen, {strokeStyle, lineWidth, lineJoin: "round"}).stroke();
    };
    trace(this.coast.map(line => this.onScreen(line)), "#3d3a33", 0.9);
    if (!this.toggle.checked) return;
    // Scraps round islands and in bays would hide the heights there.
    const shortest = 30 * this.data.grid.size[0] / this.box.width;
    const shown = this.isochrones.map(({label, lines}) => ({label, lines: lines
      .filter(line => line.length > shortest).sort((a, b) => b.length - a.length).map(line => this.onScreen(line))}));
    const all = shown.flatMap(one => one.lines);
    trace(all, "#ffffff50", 3);
    trace(all, "#1c2730d0", 1);
    this.drawLabels(pen, shown);
  }

  /**
   * Each time's longest lines get one, near their middle and clear of the others and of the gauges.
   * @param {CanvasRenderingContext2D} pen @param {{label: string, lines: Pair[][]}[]} isochrones
   */
  drawLabels(pen, isochrones) {
    const {left, top, width, height} = this.box;
    const taken = this.data.places.map(place => this.toScreen(place.points[0]))
      .flatMap(([x, y]) => [[x, y], [x + 40, y]]);
    const isFree = (/** @type {Pair} */ [x, y]) =>
      x > left + 18 && x < left + width - 18 && y > top + 9 && y < top + height - 9 &&
      taken.every(other => Math.abs(other[0] - x) > 40 || Math.abs(other[1] - y) > 16);
    Object.assign(pen, {strokeStyle: "#fff", lineWidth: 3, fillStyle: "#1c2730", textAlign: "center"});
    for (const {label, lines} of isochrones)
      for (const line of lines.slice(0, 2).filter(one => one.length > 0.4 * lines[0].length)) {
        const place = [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.1, 0.9]
          .map(share => line[Math.floor(share * line.length)]).find(isFree);
        if (!place) continue;
        taken.push(place);
        pen.strokeText(label, ...place);
        pen.fillText(label, ...place);
      }
  }
}
