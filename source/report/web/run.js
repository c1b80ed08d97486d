// The report of one run.

/** @param {HTMLElement} page @param {RunData} data */
async function addProfiles(page, data) {
  const {grid, frames} = data, section = addSection(page, "Profiles", "profiles");
  /** @param {Packed} packed @returns {Promise<Pair[]>} */
  const profile = async packed => Array.from(await unpack(packed, grid),
    (value, i) => [grid.lower[0] + (i + 0.5) * pixelLength(grid, 0), value]);
  const x = {title: `x (${grid.unit})`, min: grid.lower[0], max: grid.upper[0]};
  /** @param {string} title @param {Packed[]} pictures @returns {Axis} */
  const steadyAxis = (title, pictures) => {
    const [least, greatest] = rangeOf(pictures), margin = 0.05 * (greatest - least) || 0.5;
    return {title, min: least - margin, max: greatest + margin};
  };
  const show = async () => {
    const frame = frames[player.frame];
    const [surface, bed, discharge] = await Promise.all([frame.surface, frame.bed, frame.discharge].map(profile));
    const meshes = meshPictures(data), levels = meshes.length > 0 ? await profile(meshes[player.frame]) : null;
    if (frame !== frames[player.frame]) return;
    const shown = frames.flatMap(one => view.selectedIndex === 0 ? [one.surface, one.bed] : [one.surface]);
    clearPlots(plots);
    addChart(plots, [
      {label: "bed", points: bed, colour: "#8a7a5c", style: {fill: "start", backgroundColor: "#e4ddcf"}},
      {label: "surface", points: surface, colour: lineColours[0], style: {fill: 0, backgroundColor: "#cfe6f5"}}],
      x, steadyAxis("elevation (m)", shown), "tall");
    addChart(plots, [{label: "discharge", points: discharge}], x,
      steadyAxis("discharge (m²/s)", frames.map(one => one.discharge)));
    if (levels)
      addChart(plots, [{label: "level", points: levels.map(([at, level]) => [at, Math.round(level)])}], x,
        steadyAxis("level of the mesh", meshes), "low");
  };
  const player = new Player(data, show);
  const view = menu("View", ["Surface and bed", "Surface, close up"], show);
  const plots = element("div", {className: "plots wide"}), records = element("div", {className: "plots"});
  section.append(element("div", {className: "controls"}, view, ...player.parts), plots);
  await show();
  addSection(page, "Maxima", "maxima").append(records);
  for (const {title, unit, picture} of data.maxima)
    addChart(addFigure(records, title), [{label: title, points: await profile(picture)}], x,
      {title: showUnit(unit)});
}

/** @param {RunData} data */
function timeAxis(data) {
  const [unit, seconds] = timeUnit(data);
  return {axis: {title: `time (${unit})`, min: data.history[0] / seconds, max: data.summary.time / seconds || 1},
          scale: (/** @type {Pair[]} */ points) => points.map(([t, v]) => /** @type {Pair} */ ([t / seconds, v]))};
}

/** @param {HTMLElement} page @param {RunData} data @param {"gauges" | "sections" | "structures"} kind */
function addSeries(page, data, kind) {
  const {series, isCut} = data[kind], perPage = 12, time = timeAxis(data);
  if (series.length === 0) return;
  const volume = data.grid.dim === 1 ? "m²" : "m³";
  /** @type {Record<string, string>} */
  const units = {surface: "m", depth: "m", velocity_x: "m/s", velocity_y: "m/s", tracer: "its own unit",
                 flow: `${volume}/s`, volume};
  const quantities = [...new Set(series.map(one => one.quantity))];
  const names = [...new Set(series.map(one => one.name))], measured = series.filter(one => one.measured);
  const titleOf = (/** @type {string} */ quantity) => `${quantity.replace("_", " along ")} (${units[quantity]})`;
  const show = () => {
    const quantity = quantities[choice.selectedIndex];
    const shown = names.slice(perPage * pages.selectedIndex).slice(0, perPage);
    clearPlots(plots);
    for (const one of series.filter(s => s.quantity === quantity && shown.includes(s.name))) {
      const figure = addFigure(plots, one.name);
      /** @type {Line[]} */
      const lines = [{label: "computed", points: time.scale(one.computed)}];
      if (one.measured)
        lines.push({label: "measured", points: time.scale(one.measured.points), colour: "#1c2730",
                    style: {borderWidth: 1, pointRadius: one.measured.count < 40 ? 2 : 0}});
      addChart(figure, lines, time.axis, {title: titleOf(quantity)});
      if (one.measured)
        addChart(figure, [{label: "computed − measured", points: time.scale(one.measured.differences),
                           colour: lineColours[1]}], time.axis, {title: `difference (${units[quantity]})`}, "low");
    }
  };
  const choice = menu("Quantity", quantities.map(titleOf), show);
  choice.selectedIndex = Math.max(0, quantities.indexOf(measured[0]?.quantity));
  const pages = menu("Page", names.filter((_, n) => n % perPage === 0).map(name => `from ${name}`), show);
  pages.hidden = names.length <= perPage;
  const plots = element("div", {className: data.sea ? "plots broad" : "plots"});
  const section = addSection(page, kind[0].toUpperCase() + kind.slice(1), kind);
  section.append(element("div", {className: "controls"}, choice, pages), plots);
  show();
  if (measured.length > 0)
    section.append(table(["", "measured peak", "computed peak", "mean difference", "mean absolute", "root mean square", "samples"],
      measured.map(({name, quantity, measured: m}) => [`${name}, ${titleOf(quantity)}`, format(m?.peak, 5),
        format(m?.computedPeak, 5), format(m?.bias), format(m?.mean), format(m?.rms), format(m?.count, 9)])),
      note("Differences are computed less measured, at the measured times within the run."));
  if (isCut) section.append(note(`Only the first are shown. ${kind}.csv has them all.`));
}

/** @param {HTMLElement} page @param {RunData} data */
function addHistory(page, data) {
  const {history, summary} = data, time = timeAxis(data), volume = data.grid.dim === 1 ? "m²" : "m³";
  const rows = Array.from({length: history.length / 5}, (_, n) => history.slice(5 * n, 5 * n + 5));
  /** @param {string} label @param {(row: number[]) => number} value @param {object} [style] */
  const line = (label, value, style) => ({label, style, points: time.scale(rows.map(row => [row[0], value(row)]))});
  const stored = (/** @type {number[]} */ row) => row[2] - rows[0][2];
  const added = (/** @type {number[]} */ row) => row[3] - rows[0][3];
  const plots = element("div", {className: "plots"}), section = addSection(page, "The run", "history");
  section.append(plots);
  addChart(addFigure(plots, "Volume balance"),
    [line("net inflow", added, {borderDash: [5, 5], borderWidth: 2.5}), line("change of volume", stored)],
    time.axis, {title: `volume (${volume})`});
  addChart(addFigure(plots, "Time step"), [line("step", row => row[1])], time.axis, {title: "step (s)", min: 0});
  addChart(addFigure(plots, "Faces at high order"), [line("share", row => 100 * (row[4] ?? NaN))],
    time.axis, {title: "share in moving water (%)", min: 0, max: 101});
  const worst = Math.max(...rows.map(row => Math.abs(stored(row) - added(row))));
  section.append(note(`The change of volume and the net inflow differ by at most ${format(worst, 2)} ${volume}. ` +
                      `${format(summary.repeated_steps, 9)} steps were taken again.`));
  const errors = Object.entries(summary.errors);
  if (errors.length > 0)
    section.append(table(["error against the exact solution", "mean", "root mean square", "greatest"],
      errors.map(([name, norms]) => [`${name} (${name === "surface" ? "m" : "m²/s"})`,
                                     format(norms.l1), format(norms.l2), format(norms.linf)])));
}

/** @param {HTMLElement} page @param {string} text */
function addParameters(page, text) {
  const rows = [];
  let group = "";
  for (const line of text.split("\n")) {
    const [, name, value] = /^\s*set (.*?)\s*= ?(.*?)(?: # default:.*)?$/.exec(line) ?? [];
    group = line.startsWith("subsection ") ? `${line.slice(11)} / ` : line === "end" ? "" : group;
    if (value) rows.push([group + name, value.replace(/\\#/g, "#")]);
  }
  addSection(page, "Parameters", "parameters").append(table(["key", "value"], rows),
    element("details", {}, element("summary", {}, "As a parameter file"), element("pre", {}, text)));
}

/** @param {Grid} grid */
function describeSpacing(grid) {
  const list = (/** @type {number[]} */ sizes) => [...new Set(sizes.map(size => format(size)))].join(" × ");
  if (!grid.isSphere) return `${list(grid.spacing.slice(0, grid.dim))} m`;
  const degrees = grid.cells.map((count, a) => (grid.upper[a] - grid.lower[a]) / count), least = Math.min(...degrees);
  const [mark, parts] = least > 0.999 ? ["°", 1] : least > 0.999 / 60 ? ["′", 60] : ["″", 3600];
  return `${list(degrees.map(angle => angle * parts))}${mark} (${list(grid.spacing.map(size => size / 1000))} km)`;
}

/** @param {HTMLElement} page @param {RunData} data */
async function addMap(page, data) {
  const section = addSection(page, "Map", "maps"), bed = await unpack(data.bed, data.grid);
  await (data.sea ? await SeaMap.make(section, data, data.sea, bed) : FloodMap.ofFlood(section, data, bed)).show();
}

/** @param {HTMLElement} page @param {RunData} data */
async function showRun(page, data) {
  const {summary, grid} = data, [unit, seconds] = timeUnit(data);
  const imbalance = summary.volume_final - summary.volume_initial - summary.volume_added;
  page.append(heading(data.title || "Shallow water run", [
    ["Status", summary.status], ["Simulated", `${format(summary.time / seconds, 5)} ${unit}`],
    ["Cells", summary.shape.join(" × ")],
    ["Spacing", describeSpacing({...grid, cells: summary.shape, spacing: [grid.spacing[0] * 2 ** grid.level, grid.spacing[1] * 2 ** grid.level]})],
    .../** @type {[string, string][]} */ (summary.cells_of_levels ? [["Cells of each level at the end", summary.cells_of_levels.join(", ")]] : []),
    ["Method", `${summary.method}, ${summary.integrator}`],
    ["Steps", `${format(summary.steps, 12)} in ${format(summary.stepping_seconds)} s`],
    ["Relative volume error", format(Math.abs(imbalance) / (Math.max(summary.volume_initial, summary.volume_final) || 1), 1)]]));
  addWarnings(page, [...summary.message ? [`The run failed: ${summary.message}`] : [], ...summary.warnings]);
  if (grid.dim === 1)
    await addProfiles(page, data);
  else
    await addMap(page, data);
  addSeries(page, data, "gauges");
  addSeries(page, data, "sections");
  addSeries(page, data, "structures");
  addHistory(page, data);
  addParameters(page, data.parameters);
  page.append(note(`Tarn ${summary.version}. Plots by Chart.js, under the MIT licence.`));
}
