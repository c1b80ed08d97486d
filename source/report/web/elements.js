// Parts of the page. All text goes in as text nodes, so no name can become markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 */
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @param {HTMLElement} page @param {string} title @param {string} id */
function addSection(page, title, id) {
  return page.appendChild(element("section", {id}, element("h2", {}, title)));
}

/** @param {string} text */
function note(text) {
  return element("p", {className: "note"}, text);
}

/** @param {string[]} header @param {string[][]} rows */
function table(header, rows) {
  return element("div", {className: "scroll"}, element("table", {},
    element("tr", {}, ...header.map(name => element("th", {}, name))),
    ...rows.map(row => element("tr", {}, ...row.map(cell => element("td", {}, cell))))));
}

/** @param {string} label @param {string[]} options @param {() => void} onChange */
function menu(label, options, onChange) {
  return element("select", {ariaLabel: label, onchange: onChange},
    ...options.map(option => element("option", {}, option)));
}

/** @param {string} title @param {[string, string][]} facts */
function heading(title, facts) {
  document.title = `${title} – Tarn`;
  return element("header", {}, element("h1", {}, title), element("dl", {className: "facts"},
    ...facts.map(([name, value]) =>
      element("div", {}, element("dt", {}, name), element("dd", {}, value)))));
}

/** @param {HTMLElement} page @param {string[]} warnings */
function addWarnings(page, warnings) {
  if (warnings.length === 0) return;
  const section = addSection(page, "Warnings", "warnings");
  section.className = "warning";
  section.append(element("ul", {}, ...warnings.map(text => element("li", {}, text))));
}

/** @param {number | null | undefined} value */
function format(value, digits = 3) {
  if (typeof value !== "number" || !Number.isFinite(value)) return "–";
  const size = Math.abs(value), rounded = Number(value.toPrecision(digits));
  const text = size > 0 && (size < 1e-4 || size >= 1e8) ? rounded.toExponential()
    : rounded.toLocaleString("en", {maximumSignificantDigits: digits});
  return text.replace(/-/g, "−");
}

/**
 * From NetCDF's spelling.
 * @param {string} unit
 */
function showUnit(unit) {
  return unit.replace(" s-1", "/s").replace("m2", "m²");
}

/**
 * Seconds, or a longer unit for a long run. At sea, people count in hours.
 * @param {RunData} data @returns {[string, number]}
 */
function timeUnit({summary: {time: end}, sea}) {
  return end > 864000 ? ["d", 86400] : (sea ? end >= 3600 : end > 20000) ? ["h", 3600] : ["s", 1];
}

/** A slider over the frames, with a button that plays them. */
class Player {
  /** @param {RunData} data @param {() => void} onChange */
  constructor(data, onChange) {
    const times = this.times = data.frames.map(frame => frame.time);
    this.unit = timeUnit(data);
    this.timer = 0;
    this.clock = element("output");
    this.slider = element("input", {type: "range", id: "time", ariaLabel: "Time", min: "0",
      max: String(times.length - 1), value: String(times.length - 1)});
    this.button = element("button", {onclick: () => this.play(!this.timer)}, "Play");
    this.update = () => { this.showTime(); onChange(); };
    this.slider.oninput = this.update;
    this.parts = [this.button, this.slider, this.clock];
    this.showTime();
  }

  get frame() { return Number(this.slider.value); }

  showTime() {
    const [unit, seconds] = this.unit;
    this.clock.value = `t = ${format(this.times[this.frame] / seconds, 4)} ${unit}`;
  }

  /** @param {boolean} on */
  play(on) {
    clearInterval(this.timer);
    this.button.textContent = on ? "Pause" : "Play";
    this.timer = !on ? 0 : setInterval(() => {
      this.slider.value = String((this.frame + 1) % this.times.length);
      this.update();
    }, 160);
  }

  /** @param {boolean} on */
  enable(on) {
    this.slider.disabled = this.button.disabled = !on;
    this.showTime();
    if (on) return;
    this.play(false);
    this.clock.value = "whole run";
  }
}
