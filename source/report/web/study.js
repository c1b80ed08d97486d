// The report of a study.

/** @param {HTMLElement} page @param {StudyData} data @param {string[]} errors */
function addConvergence(page, data, errors) {
  const cellsKey = data.keys.indexOf("Domain/Cells");
  /** @type {Map<string, StudyRun[]>} */
  const families = new Map();
  for (const run of data.runs) {
    const label = run.values.filter((_, k) => k !== cellsKey).join(", ") || "all runs";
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

/** @param {HTMLElement} page @param {StudyData} data */
function showStudy(page, data) {
  const done = data.runs.filter(run => run.status === "done");
  const errors = ["surface", "discharge_x", "discharge_y"]
    .flatMap(quantity => ["l1", "l2", "linf"].map(norm => `${quantity}_${norm}`))
    .filter(name => done.some(run => name in run.figures));
  page.append(heading(`${data.title}: a study`, [["Varied", data.keys.join(", ")],
    ["Runs done", `${done.length} of ${data.runs.length}`],
    ["Time of the steps", `${format(done.reduce((sum, run) => sum + run.figures.stepping_seconds, 0))} s`]]));
  addWarnings(page, data.runs.filter(run => run.message).map(run => `${run.values.join(", ")}: ${run.message}`));
  if (errors.length > 0) addConvergence(page, data, errors);
  const shown = errors.slice(0, 1);
  addSection(page, "Runs", "runs").append(table(
    [...data.keys, "status", "steps", "time (s)", ...shown.flatMap(name => [`${titleOfError(name)} (${unitOfError(name)})`, "order"])],
    data.runs.map(({values, status, figures}) => [...values, status, format(figures.steps, 12),
      format(figures.stepping_seconds), ...shown.flatMap(name => [format(figures[name]), format(figures[`${name}_order`])])])),
    note("study.csv has every figure."));
}
