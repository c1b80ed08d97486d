// Line plots, through Chart.js.

/** @param {Axis} axis @param {boolean} isVertical */
function scaleOf(axis, isVertical) {
  /** @param {number} value @param {number} _ @param {{value: number}[]} all */
  const label = (value, _, all) => {
    const shown = all[all.length - 1].value > 200 * all[0].value ? /^1e/ : /^[125]e/;
    return axis.log && !shown.test(value.toExponential(0)) ? null : format(value, 8);
  };
  return {
    type: axis.log ? "logarithmic" : "linear", min: axis.min, max: axis.max,
    title: {display: true, text: axis.title}, grid: {color: "#edf0f3"},
    ticks: {callback: label, maxRotation: 0, maxTicksLimit: axis.log ? 12 : 7, includeBounds: false},
    // Plots above one another then line up.
    afterFit: (/** @type {{width: number}} */ scale) => {
      if (isVertical) scale.width = Math.max(scale.width, 72);
    }};
}

/** @param {Line[]} lines */
function datasetsOf(lines) {
  return lines.map((line, n) => {
    const colour = line.colour ?? lineColours[n % lineColours.length];
    return {label: line.label, data: line.points.map(([x, y]) => ({x, y})), showLine: true,
            borderColor: colour, backgroundColor: colour, borderWidth: 1.6,
            pointRadius: line.points.length === 1 ? 3 : 0, ...line.style};
  });
}

/**
 * @param {HTMLElement} parent @param {Line[]} lines @param {Axis} x @param {Axis} y
 * @param {string} size "low", "tall" or nothing
 */
function addChart(parent, lines, x, y, size = "") {
  const canvas = element("canvas", {ariaLabel: `${y.title} against ${x.title}`});
  canvas.setAttribute("role", "img");
  parent.append(element("div", {className: `chart ${size}`}, canvas));
  /** @param {{dataset: {label: string}, parsed: {x: number, y: number}}} item */
  const label = item => `${item.dataset.label}: ${format(item.parsed.y, 6)} at ${format(item.parsed.x, 6)}`;
  return new Chart(canvas, {type: "scatter", data: {datasets: datasetsOf(lines)}, options: {
    animation: false, maintainAspectRatio: false, interaction: {mode: "nearest", intersect: false},
    scales: {x: scaleOf(x, false), y: scaleOf(y, true)},
    plugins: {tooltip: {callbacks: {label}},
              legend: {display: lines.length > 1 && lines.length <= 12, align: "end",
                       labels: {boxWidth: 16, boxHeight: 1}}}}});
}

/** @param {HTMLElement} plots @param {string} title */
function addFigure(plots, title) {
  return plots.appendChild(element("figure", {}, element("h3", {}, title)));
}

/** @param {HTMLElement} plots */
function clearPlots(plots) {
  plots.querySelectorAll("canvas").forEach(canvas => Chart.getChart(canvas).destroy());
  plots.replaceChildren();
}
