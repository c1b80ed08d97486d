// The map: a layer over shaded terrain, with axes, a legend and the value under the pointer.

/**
 * Sizes a canvas for the screen's own pixels.
 * @param {HTMLCanvasElement} canvas @param {number} height
 */
function penFor(canvas, height) {
  canvas.style.height = `${height}px`;
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  return Object.assign(pen, {font: "12px system-ui, sans-serif", fillStyle: "#5b6873",
                             textAlign: "center", textBaseline: "middle"});
}

/** Light from the north-west, from 0 to 1. Gentle terrain is steepened until it shows. */
function shadeOf(/** @type {Float64Array} */ bed, /** @type {Grid} */ grid) {
  const [width, height] = grid.size;
  const cosine = (/** @type {number} */ share) =>
    Math.cos((grid.lower[1] + share * (grid.upper[1] - grid.lower[1])) * Math.PI / 180);
  // The spacing is that of the middle row, and the cells of a sphere narrow towards its poles.
  const shrink = Array.from({length: height}, (_, j) => grid.isSphere ? cosine((j + 0.5) / height) / cosine(0.5) : 1);
  /** @param {number} p @param {number} axis */
  const slope = (p, axis) => {
    const step = axis === 0 ? 1 : width, at = axis === 0 ? p % width : Math.floor(p / width);
    const before = at > 0 ? bed[p - step] : NaN, after = at + 1 < grid.size[axis] ? bed[p + step] : NaN;
    return ((after - before) / 2 || after - bed[p] || bed[p] - before || 0) / grid.spacing[axis];
  };
  const towards = bed.map((_, p) => slope(p, 0) / shrink[Math.floor(p / width)] - slope(p, 1));
  const usual = Math.sqrt(towards.reduce((sum, value) => sum + value ** 2, 0) / width / height) || 1;
  return towards.map(value => 0.5 + 0.5 * Math.tanh(0.45 * value / usual));
}

/**
 * @param {string} title @param {string} unit @param {Packed[]} pictures @param {Uint8Array} colours
 * @returns {MapLayer}
 */
function layerOf(title, unit, pictures, colours) {
  let [least, greatest] = rangeOf(pictures);
  if (colours === waveRamp) {
    greatest = Math.max(greatest, -least) || 1;
    least = -greatest;
  } else if (least > 0 && least < 0.05 * greatest) {
    least = 0;
  }
  if (greatest - least <= 1e-12 * Math.abs(greatest)) greatest = least + (Math.abs(least) || 1);
  return {title, unit: showUnit(unit), pictures, least, greatest, ramp: colours};
}

/** @param {RunData} data */
function depthLayer(data) {
  return {...layerOf("Depth", "m", data.frames.map(frame => frame.depth), waterRamp), hasFrames: true};
}

/** @param {RunData["maxima"][0]} record */
function recordLayer({name, title, unit, picture}) {
  return layerOf(title, unit, [picture], name === "max_depth" ? waterRamp : heatRamp);
}

/**
 * A host may refine its mesh only after the first frames.
 * @param {RunData} data
 */
function meshPictures(data) {
  const some = data.frames.find(frame => frame.level)?.level;
  return some ? data.frames.map(frame => frame.level ?? {...some, unit: 0, greatest: 0}) : [];
}

/** @type {Record<string, {colour: string, sign: string}>} */
const structureStyles = {levee: {colour: "#8c3b00", sign: "━"}, culvert: {colour: "#7a1fa2", sign: "●"},
                         pump: {colour: "#00703c", sign: "▲"}};

/** @param {RunData} data */
function structureKey(data) {
  const kinds = Object.entries(structureStyles).filter(([kind]) => kind in data.structureMap.kinds);
  return kinds.length === 0 ? [] : [element("p", {id: "structure-key"}, ...kinds.map(([kind, {colour, sign}]) => {
    const entry = element("span", {}, `${sign} ${kind}s`);
    Object.assign(entry.style, {color: colour, marginRight: "1.5em"});
    return entry;
  }))];
}

class FloodMap {
  /** @param {HTMLElement} section @param {RunData} data @param {Float64Array} bed */
  static ofFlood(section, data, bed) {
    const wave = {...layerOf("Wave height", "m", data.frames.map(frame => frame.wave), waveRamp), hasFrames: true};
    const map = new FloodMap(section, data, bed, [depthLayer(data), wave, ...data.maxima.map(recordLayer)],
      "Wave height is the rise of the surface since the start. Thin films fade into the terrain.");
    // Water that hardly changes its depth is better seen as a wave.
    map.menu.selectedIndex = wave.greatest < 0.5 * data.frames[0].depth.greatest ? 1 : 0;
    return map;
  }

  /**
   * @param {HTMLElement} section @param {RunData} data @param {Float64Array} bed
   * @param {MapLayer[]} layers @param {string} explanation
   */
  constructor(section, data, bed, layers, explanation) {
    this.data = data;
    this.bed = this.values = bed;
    this.shade = shadeOf(bed, data.grid);
    this.meshes = meshPictures(data);
    this.layers = this.meshes.length === 0 ? layers :
      [...layers, {...layerOf("Level of the mesh", "halvings", this.meshes, heatRamp), hasFrames: true}];
    /** @type {Float64Array | null} */
    this.levels = null;
    this.box = {left: 0, top: 6, width: 1, height: 1};
    /** @type {Pair | null} */
    this.pointer = null;
    this.requests = 0;
    this.canvas = element("canvas", {id: "map", ariaLabel: "Map"});
    this.legend = element("canvas", {id: "legend", ariaLabel: "Legend"});
    this.readout = element("p", {id: "readout"});
    this.player = new Player(data, () => this.show());
    this.menu = menu("Layer", this.layers.map(layer => layer.title), () => this.show());
    const factor = data.grid.cellsPerPixel;
    section.append(element("div", {className: "controls"}, this.menu, ...this.player.parts),
      this.canvas, this.legend, ...structureKey(data), this.readout,
      note(`${explanation} Values on the map are rounded by up to 1%.` +
           (factor > 1 ? ` Each pixel shows the extreme of ${factor} × ${factor} cells.` : "") +
           (this.meshes.length > 0 ? ` Thin lines bound the levels of the mesh, and the pixels are those of level ${data.grid.level}.` : "")));
    this.canvas.onpointermove = this.canvas.onpointerdown = event => {
      this.pointer = [event.offsetX, event.offsetY];
      this.describePointer();
    };
    addEventListener("resize", () => this.draw());
  }

  get layer() { return this.layers[this.menu.selectedIndex]; }

  async show() {
    const request = ++this.requests, {hasFrames = false} = this.layer;
    this.player.enable(hasFrames);
    const values = await unpack(this.layer.pictures[hasFrames ? this.player.frame : 0], this.data.grid);
    const mesh = this.meshes[hasFrames ? this.player.frame : this.meshes.length - 1];
    const levels = mesh ? (await unpack(mesh, this.data.grid)).map(Math.round) : null;
    if (request !== this.requests) return;
    this.levels = levels;
    this.values = levels && this.layer.pictures === this.meshes ? levels : values;
    this.draw();
  }

  draw() {
    const {grid} = this.data, left = 30 + 7 * formatCoordinate(grid, 1, axisTicks(grid, 1, 5)[1] ?? 0).length + 10;
    const room = this.canvas.clientWidth - left - 24;
    const shape = grid.cells[1] * grid.spacing[1] / (grid.cells[0] * grid.spacing[0]);
    const height = Math.max(60, Math.min(room * shape, 0.62 * innerHeight, 640));
    const width = Math.max(60, Math.min(room, height / shape));
    this.box = {left: left + (room - width) / 2, top: 8, width, height};
    const pen = penFor(this.canvas, height + 52);
    this.drawAxes(pen);
    pen.beginPath();
    pen.rect(this.box.left, this.box.top, width, height);
    pen.clip();
    // The last pixels may reach beyond the grid.
    const [wide, high] = [0, 1].map(a => grid.size[a] * grid.cellsPerPixel / grid.cells[a]);
    pen.imageSmoothingEnabled = width < 3 * grid.size[0];
    pen.drawImage(this.paint(), this.box.left, this.box.top + height * (1 - high), width * wide, height * high);
    Object.assign(pen, {strokeStyle: "#b7c1ca", lineWidth: 2}).stroke();
    if (this.levels) this.drawLevels(pen, this.levels);
    this.drawLines(pen);
    this.drawStructures(pen);
    this.drawPlaces(pen);
    this.drawLegend();
    this.describePointer();
  }

  /**
   * Outlines each level.
   * @param {CanvasRenderingContext2D} pen @param {Float64Array} levels
   */
  drawLevels(pen, levels) {
    const {grid} = this.data, [width] = grid.size;
    /** @param {number} i @param {number} j */
    const corner = (i, j) =>
      this.toScreen([grid.lower[0] + i * pixelLength(grid, 0), grid.lower[1] + j * pixelLength(grid, 1)]);
    pen.beginPath();
    levels.forEach((level, p) => {
      const i = p % width, j = Math.floor(p / width);
      for (const [isEdge, end] of /** @type {[boolean, Pair][]} */ (
        [[i > 0 && levels[p - 1] !== level, [i, j + 1]], [j > 0 && levels[p - width] !== level, [i + 1, j]]]))
        if (isEdge) {
          pen.moveTo(...corner(i, j));
          pen.lineTo(...corner(...end));
        }
    });
    Object.assign(pen, {strokeStyle: "#1c273080", lineWidth: 0.8}).stroke();
  }

  /** @param {CanvasRenderingContext2D} _pen for what lies between the layer and the gauges */
  drawLines(_pen) {}

  paint() {
    const [width, height] = this.data.grid.size, {greatest, ramp: colours} = this.layer;
    const image = new ImageData(width, height), land = [206, 200, 186], scale = colourScale(this.layer);
    // The film that a flood leaves behind should not look like the flood.
    const film = colours === waterRamp ? Math.min(0.05, 0.01 * greatest) : 0;
    for (let p = 0; p < width * height; ++p) {
      const at = 4 * ((height - 1 - Math.floor(p / width)) * width + p % width);
      const index = Math.round(255 * Math.min(1, Math.max(0, scale(this.values[p]))));
      // A calm sea is nearly white, and needs an outline.
      const isShore = colours === waveRamp && !this.data.sea && Number.isNaN(index) &&
        [p % width > 0 ? -1 : 0, (p + 1) % width > 0 ? 1 : 0, -width, width].some(step => Number.isFinite(this.values[p + step]));
      const cover = film > 0 ? Math.min(1, this.values[p] / film) : 1;
      const isOpenWater = this.data.sea && this.bed[p] < this.data.sea.level && this.layer.absence;
      for (let c = 0; c < 3; ++c) {
        const ground = Number.isNaN(this.bed[p]) ? 96 : isOpenWater ? 244 : land[c] * (isShore ? 0.5 : 0.72 + 0.46 * this.shade[p]);
        image.data[at + c] = Number.isNaN(index) ? ground : ground + cover * (colours[3 * index + c] - ground);
      }
      image.data[at + 3] = 255;
    }
    const canvas = element("canvas", {width, height});
    canvas.getContext("2d")?.putImageData(image, 0, 0);
    return canvas;
  }

  /** @param {Pair} place @returns {Pair} */
  toScreen([x, y]) {
    const {lower, upper} = this.data.grid, {left, top, width, height} = this.box;
    return [left + width * (x - lower[0]) / (upper[0] - lower[0]),
            top + height * (upper[1] - y) / (upper[1] - lower[1])];
  }

  /** @param {CanvasRenderingContext2D} pen */
  drawAxes(pen) {
    const {grid} = this.data, {unit} = grid, {left, top, width, height} = this.box;
    const names = unit === "degrees" ? ["longitude", "latitude"] : ["x", "y"];
    for (const x of axisTicks(grid, 0, width / 80)) {
      const [at] = this.toScreen([x, 0]);
      pen.fillRect(at - 0.5, top + height, 1, 4);
      pen.fillText(formatCoordinate(grid, 0, x), at, top + height + 14);
    }
    pen.fillText(`${names[0]} (${unit})`, left + width / 2, top + height + 33);
    let widest = 0;
    for (const y of axisTicks(grid, 1, Math.min(6, height / 40))) {
      const [, at] = this.toScreen([0, y]), label = formatCoordinate(grid, 1, y), length = pen.measureText(label).width;
      pen.fillRect(left - 4, at - 0.5, 4, 1);
      pen.fillText(label, left - 8 - length / 2, at);
      widest = Math.max(widest, length);
    }
    pen.save();
    pen.translate(Math.max(7, left - widest - 22), top + height / 2);
    pen.rotate(-Math.PI / 2);
    pen.fillText(`${names[1]} (${unit})`, 0, 0);
    pen.restore();
  }

  /** @param {CanvasRenderingContext2D} pen @param {Pair[]} corners */
  traceLine(pen, corners) {
    const {isSphere, lower, upper} = this.data.grid, isGlobe = isSphere && upper[0] - lower[0] > 360 - 1e-6;
    pen.moveTo(...corners[0]);
    corners.slice(1).forEach((corner, n) => {
      // A part that takes the short way over a globe's seam leaves by one edge and enters by the other.
      const from = corners[n], turn = isGlobe ? this.box.width * Math.round((corner[0] - from[0]) / this.box.width) : 0;
      if (turn !== 0) {
        pen.lineTo(corner[0] - turn, corner[1]);
        pen.moveTo(from[0] + turn, from[1]);
      }
      pen.lineTo(...corner);
    });
  }

  /** @param {CanvasRenderingContext2D} pen @param {string} name @param {Pair} place */
  drawName(pen, name, [x, y]) {
    const side = x > this.box.left + 0.85 * this.box.width ? -1 : 1;
    const row = Math.min(Math.max(y, this.box.top + 9), this.box.top + this.box.height - 9);
    Object.assign(pen, {strokeStyle: "#fff", lineWidth: 3, textAlign: side > 0 ? "left" : "right"});
    pen.strokeText(name, x + 8 * side, row);
    pen.fillText(name, x + 8 * side, row);
  }

  /**
   * A culvert or a pump may be shorter than a pixel, so its start has a sign.
   * @param {CanvasRenderingContext2D} pen
   */
  drawStructures(pen) {
    const {steps, kinds} = this.data.structureMap, {left, top, width, height} = this.box;
    for (const [kind, {colour}] of Object.entries(structureStyles)) {
      const lines = (kinds[kind] ?? []).map(([name, at]) => ({name, corners: Array.from({length: at.length / 2},
        (_, n) => /** @type {Pair} */ ([left + width * at[2 * n] / steps, top + height * (1 - at[2 * n + 1] / steps)]))}));
      const size = lines.length > 200 ? 0.5 : 1;
      Object.assign(pen, {lineJoin: "round", lineCap: "round", fillStyle: colour}).beginPath();
      for (const {corners} of lines) this.traceLine(pen, [corners[0], ...corners]);
      Object.assign(pen, {strokeStyle: "#fff", lineWidth: 4 * size}).stroke();
      Object.assign(pen, {strokeStyle: colour, lineWidth: (kind === "levee" ? 2.5 : 1.6) * size}).stroke();
      pen.beginPath();
      for (const {corners: [[x, y]]} of kind === "levee" ? [] : lines)
        if (kind === "pump") {
          this.traceLine(pen, [[x, y - 6 * size], [x + 5 * size, y + 4 * size], [x - 5 * size, y + 4 * size]]);
        } else {
          pen.moveTo(x, y);
          pen.arc(x, y, 4 * size, 0, 2 * Math.PI);
        }
      pen.fill();
      for (const {name, corners} of lines) {
        // A levee often starts outside the map, and the others have their sign at the start.
        const inside = corners.filter(([x, y]) => x >= left && x <= left + width && y >= top && y <= top + height);
        this.drawName(pen, name, kind === "levee" ? inside[0] ?? corners[0] : corners[corners.length - 1]);
      }
    }
  }

  /** @param {CanvasRenderingContext2D} pen */
  drawPlaces(pen) {
    Object.assign(pen, {lineJoin: "round", lineCap: "butt", fillStyle: "#1c2730"});
    for (const {name, points} of this.data.places) {
      const corners = points.map(point => this.toScreen(point));
      pen.beginPath();
      if (corners.length === 1) pen.arc(...corners[0], 2.5, 0, 2 * Math.PI);
      else this.traceLine(pen, corners);
      Object.assign(pen, {strokeStyle: "#fff", lineWidth: 4}).stroke();
      Object.assign(pen, {strokeStyle: "#1c2730", lineWidth: 1.8}).stroke();
      if (this.data.places.length <= 30) this.drawName(pen, name, corners[0]);
    }
  }

  drawLegend() {
    const {title, unit, ramp: colours} = this.layer, scale = colourScale(this.layer);
    const pen = penFor(this.legend, 52), margin = 24, width = this.legend.clientWidth - 2 * margin;
    pen.fillText(`${title} (${unit})`, margin + width / 2, 8);
    for (const value of legendTicks(this.layer, width / 55)) {
      const at = margin + width * scale(value);
      pen.fillRect(at - 0.5, 30, 1, 4);
      pen.fillText(format(value, 7), at, 44);
    }
    for (let n = 0; n < 256; ++n) {
      pen.fillStyle = `rgb(${colours.subarray(3 * n, 3 * n + 3).join()})`;
      pen.fillRect(margin + width * n / 256, 18, width / 256 + 1, 12);
    }
  }

  describePointer() {
    const {grid} = this.data, {left, top, width, height} = this.box;
    const shares = this.pointer ? [(this.pointer[0] - left) / width, 1 - (this.pointer[1] - top) / height] : [-1];
    if (shares.some(share => share < 0 || share >= 1)) {
      this.readout.textContent = "Point at the map, or tap it, to read a value.";
      return;
    }
    const pixel = shares.map((share, a) => Math.floor(share * grid.cells[a] / grid.cellsPerPixel));
    const [x, y] = pixel.map((n, a) => {
      const centre = grid.lower[a] + (n + 0.5) * pixelLength(grid, a);
      return formatCoordinate(grid, a, centre, Math.min(12, 2 + Math.ceil(Math.log10(1 + Math.abs(centre) / pixelLength(grid, a)))));
    });
    const p = pixel[1] * grid.size[0] + pixel[0], value = this.values[p];
    const digits = this.layer.title === "Highest surface" ? 5 : 3;
    const water = Number.isNaN(value) ? this.layer.absence ?? "Dry" : `${this.layer.title} ${format(value, digits)} ${this.layer.unit}`;
    this.readout.textContent = (Number.isNaN(this.bed[p]) ? "Solid" : `${water}, bed ${format(this.bed[p], 4)} m`) +
      ` at ${x}, ${y}${grid.isSphere ? "" : ` ${grid.unit}`}`;
  }
}
