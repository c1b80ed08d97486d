async function showReport() {
  const page = /** @type {HTMLElement} */ (document.querySelector("main"));
  const data = JSON.parse(document.getElementById("data")?.textContent ?? "");
  Object.assign(Chart.defaults.font, {family: "system-ui, sans-serif"});
  Chart.defaults.color = "#5b6873";
  if (typeof DecompressionStream === "undefined")
    page.append(note("This report needs a browser from 2023 or later."));
  else if ("runs" in data)
    await showStudy(page, data);
  else
    await showRun(page, data);
  page.setAttribute("aria-busy", "false");
}

showReport();
