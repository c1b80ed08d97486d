#include "driver/study_table.h"

#include "driver/study_digest.h"
#include "output/error_norms.h"
#include "output/result_file.h"
#include "report/parts.h"
#include "text/text.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <fstream>

namespace tarn {
namespace {

namespace fs = std::filesystem;

constexpr const char *cells_key = "Domain/Cells";
constexpr std::array totals = {"cells", "steps", "time", "stepping_seconds"};

std::vector<std::string> error_columns() {
  std::vector<std::string> names;
  for (const char *quantity : flow_names)
    for (const char *norm : {"l1", "l2", "linf"})
      names.push_back(fmt::format("{}_{}", quantity, norm));
  return names;
}

void measure_against_finest(const std::vector<StudyRun *> &runs, const fs::path &folder) {
  const StoredResult finest(folder / runs.back()->folder);
  for (auto run = runs.begin(); run + 1 < runs.end(); ++run) {
    (*run)->reference = runs.back()->folder;
    for (const ErrorNorms &norms : StoredResult(folder / (*run)->folder).errors_against(finest)) {
      (*run)->figures[norms.quantity + "_l1"] = norms.l1;
      (*run)->figures[norms.quantity + "_l2"] = norms.l2;
      (*run)->figures[norms.quantity + "_linf"] = norms.linf;
    }
  }
}

void add_orders(const StudyRun &coarse, StudyRun &fine) {
  const double refinement =
      std::max(1.0 * fine.cells[0] / coarse.cells[0], 1.0 * fine.cells[1] / coarse.cells[1]);
  for (const std::string &name : error_columns())
    if (coarse.figures.count(name) > 0 && fine.figures.count(name) > 0) {
      const double order =
          std::log(coarse.figures.at(name) / fine.figures[name]) / std::log(refinement);
      if (std::isfinite(order))
        fine.figures[name + "_order"] = order;
    }
}

} // namespace

void StudyRun::read_summary(const fs::path &study_folder) {
  const auto summary = nlohmann::json::parse(std::ifstream(study_folder / folder / "summary.json"));
  const std::vector<int> shape = summary.at("shape");
  cells = {shape.at(0), shape.size() > 1 ? shape[1] : 1};
  for (const char *name : totals)
    figures[name] = summary.at(name);
  for (const auto &[quantity, norms] : summary.at("errors").items())
    for (const auto &[norm, value] : norms.items()) {
      figures[fmt::format("{}_{}", quantity, norm)] = value.is_null() ? NAN : value.get<double>();
      reference = "exact";
    }
}

void StudyTable::check_folder(const fs::path &folder) {
  const auto refuse = [&](const char *name) {
    throw InputError("Output/Directory",
                     "the study would replace " + (folder / name).string() +
                         ", which no study wrote. Choose another folder with --output.");
  };
  std::ifstream file(folder / "study.csv");
  if (std::string header;
      std::getline(file, header) && header.find(",status,") == std::string::npos)
    refuse("study.csv");
  if (fs::exists(folder / "report.html") &&
      (!is_own_page(folder / "report.html") || fs::exists(folder / "summary.json")))
    refuse("report.html");
}

bool StudyTable::has_column(const std::string &name) {
  std::vector<std::string> names = error_columns();
  names.insert(names.end(), totals.begin(), totals.end());
  names.insert(names.end(), {"status", "reference", "folder", "message", "name", "weight"});
  return std::count(names.begin(), names.end(), name) > 0;
}

void StudyTable::read_digest_of(StudyRun &run, const fs::path &study_folder) {
  const auto place_of = [](std::vector<std::string> &names, const std::string &name) {
    const std::size_t place = std::find(names.begin(), names.end(), name) - names.begin();
    if (place == names.size())
      names.push_back(name);
    return place;
  };
  nlohmann::json digest = read_digest(study_folder / run.folder);
  for (std::size_t n = 0; n < digest["columns"].size(); ++n) {
    const std::size_t column = place_of(gauge_columns, digest["columns"][n]);
    run.gauge_figures.resize(gauge_columns.size(), NAN);
    run.gauge_figures[column] = digest["figures"][n];
  }
  for (const nlohmann::json &area : digest["areas"])
    place_of(areas, run.areas.emplace_back(area));
  for (const nlohmann::json &one : digest["series"]) {
    const StudySeries own = {one.at("name"), one.at("quantity"), one.contains("measured")};
    const auto known = std::find_if(series.begin(), series.end(), [&](const StudySeries &other) {
      return other.name == own.name && other.quantity == own.quantity;
    });
    if (known == series.end())
      series.push_back(own);
    else
      known->is_measured = known->is_measured || own.is_measured;
  }
}

bool StudyTable::varies_cells() const {
  return std::count(keys.begin(), keys.end(), cells_key) > 0;
}

void StudyTable::compare_resolutions(const fs::path &folder) {
  if (!varies_cells())
    return;
  std::map<std::vector<std::string>, std::vector<StudyRun *>> families;
  for (StudyRun &run : runs) {
    std::vector<std::string> others = run.values;
    for (std::size_t k = 0; k < keys.size(); ++k)
      if (keys[k] == cells_key || !is_input[k])
        others[k].clear();
    if (run.status == "done")
      families[others].push_back(&run);
  }
  for (auto &[others, family] : families) {
    std::stable_sort(family.begin(), family.end(), [](const StudyRun *a, const StudyRun *b) {
      return a->figures.at("cells") < b->figures.at("cells");
    });
    if (family.size() > 1 && family[0]->reference.empty())
      measure_against_finest(family, folder);
    for (std::size_t n = 1; n < family.size(); ++n)
      add_orders(*family[n - 1], *family[n]);
  }
}

void StudyTable::write(const fs::path &folder) const {
  std::vector<std::string> columns(totals.begin(), totals.end());
  for (const char *suffix : {"", "_order"})
    for (const std::string &error : error_columns())
      if (std::any_of(runs.begin(), runs.end(),
                      [&](const StudyRun &run) { return run.figures.count(error + suffix) > 0; }))
        columns.push_back(error + suffix);

  std::string text;
  for (const std::string &key : keys)
    text += csv_cell(key) + ",";
  text += "status";
  for (const std::string &column : columns)
    text += "," + column;
  text += ",reference,folder,message";
  for (const std::string &column : gauge_columns)
    text += "," + csv_cell(column);
  text += '\n';
  for (const StudyRun &run : runs) {
    for (const std::string &value : run.values)
      text += (to_number(value) ? value : csv_cell(value)) + ",";
    text += run.status;
    for (const std::string &column : columns) {
      text += ',';
      if (const auto figure = run.figures.find(column); figure != run.figures.end())
        text += fmt::format("{}", figure->second);
    }
    text += fmt::format(",{},{},{}", run.reference, run.folder, csv_cell(run.message));
    for (std::size_t c = 0; c < gauge_columns.size(); ++c)
      append_number(text += ',', c < run.gauge_figures.size() ? run.gauge_figures[c] : NAN);
    text += '\n';
  }
  write_file(folder / "study.csv", text);
}

} // namespace tarn
