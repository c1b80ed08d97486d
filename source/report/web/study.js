// The report of a study.

/** @param {HTMLElement} page @param {StudyData} data @param {string[]} errors */
function addConvergence(page, data, errors) {
  const cellsKey = data.keys.indexOf("Domain/Cells");
  /** @type {Map<string, StudyRun[]>} */
  const families = new Map();
  for (const run of data.runs) {
    const label = run.values.filter((_, k) => k !== cellsKey && data.isInput[k]).join(", ") || "all runs";
    families.set(label, [...families.get(label) ?? [], run]);
  }
  const show = () => {
    const name = errors[choice.selectedIndex], y = {title: `error (${unitOfError(name)})`, log: true};
    /** @param {(run: StudyRun) => number} abscissa @returns {Line[]} */
    const lines = abscissa => [...families].map(([label, runs]) => ({label, style: {pointRadius: 3.5},
      points: runs.filter(run => run.figures[name] > 0).sort((a, b) => a.figures.cells - b.figures.cells)
        .map(run => [abscissa(run), run.figures[name]])}));
    clearPlots(plots);
    if (cellsKey >= 0)
      addChart(addFigure(plots, "Convergence"), lines(run => run.cells[0]), {title: "cells along x", log: true}, y, "tall");
    addChart(addFigure(plots, "Error against computer time"), lines(run => run.figures.stepping_seconds),
      {title: "time of the steps (s)", log: true}, y, "tall");
  };
  const choice = menu("Error", errors.map(titleOfError), show), plots = element("div", {className: "plots"});
  const isExact = data.runs.some(run => run.reference === "exact");
  addSection(page, "Errors", "errors").append(element("div", {className: "controls"}, choice), plots,
    note(`Against ${isExact ? "the exact solution" : "the finest run with the same other values"}.`));
  show();
}

/** @param {string} name */
function unitOfError(name) {
  return name.startsWith("surface") ? "m" : "m²/s";
}

/** @param {string} name */
function titleOfError(name) {
  return name.replace("_l1", ", mean error").replace("_l2", ", root mean square error")
    .replace("_linf", ", greatest error").replace("_", " along ");
}

/** @param {StudyArea} area @param {HTMLElement} holder */
async function showArea({grid, places, bed, depth, share, description, structureMap = {steps: 1, kinds: {}}}, holder) {
  const layers = [
    {...layerOf("Share of the runs that flood it", "%", [share], heatRamp), least: 0, greatest: 100},
    layerOf("Greatest depth of all runs", "m", [depth], waterRamp)];
  // It is the map of a run that has a single moment.
  const run = /** @type {any} */ ({grid, places, structureMap, frames: [{time: 0}], summary: {time: 0}});
  const map = new FloodMap(holder, run, await unpack(bed, grid), layers, description);
  map.player.parts.forEach(part => part.remove());
  await map.show();
}

/** @param {HTMLElement} page @param {StudyData} data */
async function addStudyMaps(page, {areas, areaCount}) {
  const section = addSection(page, "Maps over the runs", "maps"), holder = element("div");
  const show = () => {
    const own = element("div");
    holder.replaceChildren(own);
    return showArea(areas[choice.selectedIndex], own);
  };
  const choice = menu("Area", areas.map(({name}) => name ? `Window ${name}` : "The whole domain"), show);
  if (areas.length > 1) section.append(element("div", {className: "controls"}, choice));
  section.append(holder);
  if (areaCount > areas.length) section.append(note("Only the first windows are shown. All have their GeoTIFFs."));
  await show();
}

/**
 * Undoes pack_curve.
 * @param {PackedCurve} curve @param {number} seconds in the unit of time @returns {Pair[]}
 */
function unpackCurve({box, bytes}, seconds) {
  const text = atob(bytes);
  /** @param {number} n @param {number} axis */
  const value = (n, axis) => box[axis] + (box[2 + axis] - box[axis]) *
    (text.charCodeAt(4 * n + 2 * axis) + 256 * text.charCodeAt(4 * n + 2 * axis + 1)) / 65535;
  return Array.from({length: text.length / 4}, (_, n) => [value(n, 0) / seconds, value(n, 1)]);
}

/** @param {HTMLElement} page @param {StudyData} data */
function addStudySeries(page, data) {
  const runs = data.runs.slice(0, data.drawnRuns), done = runs.filter(run => run.status === "done");
  const end = Math.max(...done.map(run => run.figures.time)), perPage = 6, isFew = done.length < lineColours.length;
  const [unit, seconds] = timeUnit(/** @type {any} */ ({summary: {time: end}}));
  const volume = done.some(run => run.cells[1] > 1) ? "m³" : "m²";
  /** @type {Record<string, string>} */
  const units = {surface: "m", depth: "m", velocity_x: "m/s", velocity_y: "m/s", flow: `${volume}/s`, volume};
  /** @param {StudyChart} chart @returns {Line[]} */
  const linesOf = chart => {
    const own = chart.runs.flatMap((curve, n) => !curve ? [] : [{run: runs[n], label: runs[n].name,
      colour: isFew ? lineColours[done.indexOf(runs[n])] : lineColours[1], points: unpackCurve(curve, seconds)}]);
    const measured = chart.measured.map(curve => unpackCurve(curve, seconds)).map(points => (
      {label: "measured", points, colour: "#1c2730", style: {borderWidth: 1, pointRadius: points.length < 40 ? 2.5 : 0}}));
    if (isFew) return [...measured, ...own];
    // One broken line is drawn much faster than a thousand whole ones.
    return [...measured, ...own.filter(line => line.run === done[chosen.selectedIndex]),
      {label: "all runs", colour: "#8fc3e3", style: {borderWidth: 0.7},
       points: own.flatMap(({points}) => [...points, /** @type {Pair} */ ([points[0][0], NaN])])}];
  };
  const show = () => {
    clearPlots(plots);
    for (const chart of data.charts.slice(perPage * pages.selectedIndex).slice(0, perPage))
      addChart(addFigure(plots, chart.name), linesOf(chart), {title: `time (${unit})`, min: 0, max: end / seconds || 1},
        {title: `${chart.quantity.replace("_", " along ")} (${units[chart.quantity]})`}, "tall");
  };
  const chosen = menu("Run to pick out", done.map(run => run.name), show);
  const pages = menu("Page", data.charts.filter((_, n) => n % perPage === 0).map(({name}) => `from ${name}`), show);
  chosen.hidden = isFew;
  pages.hidden = data.charts.length <= perPage;
  const plots = element("div", {className: "plots broad"}), section = addSection(page, "Series", "gauges");
  section.append(element("div", {className: "controls"}, chosen, pages), plots);
  if (data.seriesCount > data.charts.length)
    section.append(note(`${data.charts.length} of ${data.seriesCount} series are shown, the measured ones first.`));
  show();
}

/** @param {HTMLElement} page @param {StudyData} data @param {string[]} errors */
function addRuns(page, data, errors) {
  const header = [...data.keys, "status", ...data.gaugeColumns, "steps", "time (s)",
    ...errors.flatMap(name => [`${titleOfError(name)} (${unitOfError(name)})`, "order"])];
  const rows = data.runs.slice(0, data.drawnRuns).map(({values, status, figures, gauges}) => [...values, status,
    ...data.gaugeColumns.map((name, c) => format(gauges[c], name.endsWith(".rms") ? 3 : 5)),
    format(figures.steps, 12), format(figures.stepping_seconds),
    ...errors.flatMap(name => [format(figures[name]), format(figures[`${name}_order`])])]);
  addSection(page, "Runs", "runs").append(table(header, rows), note(
    (data.gaugeColumns.length > 0 ? "A peak is the highest surface in m, and its time is in s. " : "") +
    (rows.length < data.runs.length ? `The table and the series show the first ${format(rows.length, 9)} runs. ` : "") +
    "study.csv has every figure."));
}

/** @param {HTMLElement} page @param {StudyData} data */
async function showStudy(page, data) {
  const done = data.runs.filter(run => run.status === "done");
  const errors = ["surface", "discharge_x", "discharge_y"]
    .flatMap(quantity => ["l1", "l2", "linf"].map(norm => `${quantity}_${norm}`))
    .filter(name => done.some(run => name in run.figures));
  page.append(heading(`${data.title}: a study`, [["Varied", data.keys.filter((_, k) => data.isInput[k]).join(", ")],
    ["Runs done", `${done.length} of ${data.runs.length}`],
    ["Time of the steps", `${format(done.reduce((sum, run) => sum + run.figures.stepping_seconds, 0))} s`]]));
  const failures = data.runs.filter(run => run.message).map(run => `${run.name}: ${run.message}`), most = 20;
  addWarnings(page, [...data.warnings, ...failures.slice(0, most),
    ...failures.length > most ? [`${failures.length - most} more runs did not finish. study.csv says why.`] : []]);
  if (data.areas.length > 0) await addStudyMaps(page, data);
  if (data.charts.length > 0) addStudySeries(page, data);
  if (errors.length > 0) addConvergence(page, data, errors);
  addRuns(page, data, errors.slice(0, 1));
}
