#include "driver/study_plan.h"

#include "driver/study_digest.h"
#include "text/text.h"

#include <boost/crc.hpp>
#include <fmt/ranges.h>

namespace tarn {

StudyPlan::StudyPlan(const Arguments &arguments) : arguments(arguments) {
  for (const std::string &variation : arguments.variations)
    add_variation(variation);
  if (arguments.table) {
    const CaseFile file(arguments.case_file, arguments.settings);
    if (const std::string faults = file.explain_faults(); !faults.empty())
      throw InputError(faults);
    std::vector<std::string> constants = {file.parameters.constants};
    for (const auto &[key, values] : varied)
      if (key == "Constants")
        constants = values;
    table.emplace(*arguments.table, constants);
  }

  constexpr double most_runs = 100000;
  double count = table ? static_cast<double>(table->rows.size()) : 1;
  for (const auto &[key, values] : varied) {
    count *= static_cast<double>(values.size());
    for (std::size_t c = 0; c < own_columns(); ++c)
      if (table->columns[c].name == key)
        throw InputError(fmt::format("--vary: {} has a column {} already. Remove one of the two.",
                                     *arguments.table, in_quotes(key)));
  }
  if (count > most_runs)
    throw InputError(fmt::format("{}: this makes more than {} runs. Vary less.",
                                 varied.empty() ? "--table" : "--vary", most_runs));
}

void StudyPlan::add_variation(const std::string &variation) {
  const auto refuse = [&](const std::string &cause) {
    throw InputError("--vary " + in_quotes(variation) + ": " + cause);
  };
  const std::size_t equals = variation.find('=');
  if (equals == std::string::npos || trim(variation.substr(equals + 1)).empty())
    refuse("this varies nothing. Write \"Section/Key=a|b|c\".");
  const std::string key = canonical_key(variation.substr(0, equals));
  const std::vector<std::string> values = split(variation.substr(equals + 1), '|');
  if (key == "Output/Directory" ||
      std::any_of(varied.begin(), varied.end(), [&](auto &other) { return other.first == key; }))
    refuse("the study sets this key already. Remove the option.");
  if (std::set(values.begin(), values.end()).size() < values.size())
    refuse("a value comes twice. Keep one.");
  varied.emplace_back(key, values);
}

StudyTable StudyPlan::list_runs() const {
  StudyTable list;
  for (std::size_t c = 0; c < own_columns(); ++c) {
    const auto &[role, name] = table->columns[c];
    const bool is_taken = role == RunTable::Role::constant && StudyTable::has_column(name);
    list.keys.push_back(is_taken ? "Constants/" + name : name);
    list.is_input.push_back(role == RunTable::Role::key || role == RunTable::Role::constant);
  }
  list.runs.resize(table ? table->rows.size() : 1);
  for (std::size_t n = 0; table && n < list.runs.size(); ++n) {
    StudyRun &run = list.runs[n];
    run.row = n;
    run.values = table->rows[n].cells;
    run.weight = table->rows[n].weight;
    for (std::size_t c = 0; c < own_columns() && run.name.empty(); ++c)
      if (table->columns[c].role == RunTable::Role::name)
        run.name = run.values[c];
    if (run.name.empty())
      run.name = fmt::format("row {}", table->rows[n].line);
  }
  for (const auto &[key, values] : varied) {
    list.keys.push_back(key);
    list.is_input.push_back(true);
    std::vector<StudyRun> product;
    for (const StudyRun &run : list.runs)
      for (const std::string &value : values) {
        product.emplace_back(run).values.push_back(value);
        product.back().name += (run.name.empty() ? "" : " | ") + value;
      }
    list.runs = product;
  }
  for (StudyRun &run : list.runs)
    run.own_folder = folder_name(run);
  return list;
}

/// It depends only on the values that the run sets, so a study can grow, and change its weights and
/// names, without repeating anything.
std::string StudyPlan::folder_name(const StudyRun &run) const {
  std::map<std::string, std::string> cells;
  for (std::size_t c = 0; c < own_columns(); ++c)
    if (const auto &[role, name] = table->columns[c];
        (role == RunTable::Role::key || role == RunTable::Role::constant) && !run.values[c].empty())
      cells[name] = run.values[c];
  std::vector<std::string> keys, values;
  for (const auto &[key, value] : cells) {
    keys.push_back(key);
    values.push_back(value);
  }
  for (std::size_t k = 0; k < varied.size(); ++k) {
    keys.push_back(varied[k].first);
    values.push_back(run.values[own_columns() + k]);
  }
  const std::string identity =
      fmt::format("{}\n{}", fmt::join(keys, "\n"), fmt::join(values, "\n"));
  boost::crc_32_type checksum;
  checksum.process_bytes(identity.data(), identity.size());
  std::string name = "run-";
  for (const char c : fmt::format("{:.60} ", fmt::to_string(fmt::join(values, " "))))
    if (std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '.')
      name += c;
    else if (name.back() != '-')
      name += '-';
  return name + fmt::format("{:08x}", checksum.checksum());
}

CaseFile StudyPlan::read_case(const StudyRun &run) const {
  const std::filesystem::path path = arguments.case_file;
  std::vector<std::string> settings = arguments.settings;
  if (table)
    for (const std::string &setting : table->settings(table->rows[run.row], path.parent_path()))
      settings.push_back(setting);
  for (std::size_t k = 0; k < varied.size(); ++k)
    settings.push_back(varied[k].first + "=" + run.values[own_columns() + k]);
  CaseFile file(path, settings);
  if (table)
    table->set_constants(table->rows[run.row], file.parameters);
  return file;
}

std::string StudyPlan::explain(const StudyRun &run, CaseFile &file, const InputError &error) const {
  file.add_fault(error);
  if (!table)
    return file.explain_faults();
  const std::string row = table->place(table->rows[run.row]);
  const std::string cell = table->place(table->rows[run.row], error.key());
  return cell == row ? row + file.explain_faults() : cell + error.cause();
}

void StudyPlan::check(
    const std::vector<StudyRun> &runs,
    const std::function<bool(const StudyRun &, const Parameters &)> &are_done) const {
  constexpr std::size_t most_faults = 20;
  std::vector<std::string> faults;
  std::set<std::string> causes;
  for (auto run = runs.begin(); table && run != runs.end() && faults.size() < most_faults; ++run) {
    std::optional<CaseFile> file;
    try {
      file = read_case(*run);
      file->throw_first_fault();
      if (are_done(*run, file->parameters))
        continue;
      observations_of(Problem(file->parameters));
    } catch (const InputError &error) {
      if (causes.insert(error.what()).second)
        faults.push_back(file ? explain(*run, *file, error) : error.what());
    }
  }
  if (!faults.empty())
    throw InputError(fmt::to_string(fmt::join(faults, "\n")));
}

} // namespace tarn
