#include "parameters/case_file.h"

#include "case/field_reader.h"
#include "parameters/keys.h"
#include "parameters/prm_syntax.h"
#include "text/text.h"

#include <deal.II/base/parameter_handler.h>

#include <fmt/ranges.h>

#include <algorithm>
#include <sstream>

namespace tarn {
namespace {

namespace fs = std::filesystem;

/// Runs `work` with the handler inside a key's subsection.
template <typename Work>
void in_section(dealii::ParameterHandler &handler, const Key &key, const Work &work) {
  if (key.section.empty())
    return work();
  handler.enter_subsection(key.section);
  const std::shared_ptr<void> leaves(nullptr, [&](void *) { handler.leave_subsection(); });
  work();
}

/// The bindings check the values, since a pattern cannot say how to mend one.
void declare_key(dealii::ParameterHandler &handler, const Key &key, const std::string &value) {
  const dealii::Patterns::Anything any;
  in_section(handler, key, [&] { handler.declare_entry(key.name, value, any, key.meaning); });
}

/// Runs the key's binding whenever the handler sets it.
void bind_key(dealii::ParameterHandler &handler, const Key &key) {
  declare_key(handler, key, key.value.get());
  const auto set = [key](const std::string &value) {
    blaming(key.full_name(), [&] { key.value.set(value); });
  };
  in_section(handler, key, [&] { handler.add_action(key.name, set); });
}

constexpr char value_mark = '\1';

/// Returns the lines of a parameter file. Each value is empty, or the mark and its key's number.
std::vector<std::string> print_keys(const std::vector<Key> &keys, bool is_marked) {
  dealii::ParameterHandler handler;
  for (std::size_t n = 0; n < keys.size(); ++n)
    declare_key(handler, keys[n], is_marked ? value_mark + std::to_string(n) : "");
  std::stringstream text;
  handler.print_parameters(text, dealii::ParameterHandler::PRM |
                                     dealii::ParameterHandler::KeepDeclarationOrder);
  std::vector<std::string> lines;
  for (std::string line; std::getline(text, line);)
    lines.push_back(line);
  return lines;
}

Statement parse_setting(const std::string &setting, const fs::path &folder) {
  Statement statement;
  statement.origin = "--set " + in_quotes(setting);
  statement.folder = folder;
  const std::size_t equals = setting.find('=');
  const std::string path = setting.substr(0, equals);
  const std::size_t slash = path.rfind('/');
  statement.section = slash == std::string::npos ? "" : trim(path.substr(0, slash));
  statement.name = trim(slash == std::string::npos ? path : path.substr(slash + 1));
  if (equals == std::string::npos || statement.name.empty())
    statement.fault = "this sets nothing. Write \"Section/Key=value\".";
  else
    statement.value = trim(setting.substr(equals + 1));
  return statement;
}

bool same(const std::string &a, const std::string &b) {
  return normalise(a) == normalise(b);
}

bool has_section(const std::vector<Key> &keys, const std::string &section) {
  return std::any_of(keys.begin(), keys.end(),
                     [&](const Key &key) { return same(key.section, section); });
}

[[noreturn]] void refuse_section(const std::vector<Key> &keys, const std::string &section) {
  std::vector<std::string> known;
  for (const Key &key : keys)
    if (!key.section.empty() && (known.empty() || known.back() != key.section))
      known.push_back(key.section);
  const bool nested = section.find('/') != std::string::npos;
  throw InputError("the subsection " + in_quotes(section) + " is unknown. " +
                   (nested ? "Is an \"end\" missing above it?" : suggest(section, known)));
}

const Key &find_key(const std::vector<Key> &keys, const Statement &statement) {
  std::vector<std::string> siblings, elsewhere;
  for (const Key &key : keys) {
    if (same(key.section, statement.section) && same(key.name, statement.name))
      return key;
    if (same(key.section, statement.section))
      siblings.push_back(key.name);
    else if (same(key.name, statement.name))
      elsewhere.push_back(key.full_name());
  }
  throw InputError(fmt::format(
      "the key {} is unknown {}. {}", in_quotes(statement.name),
      statement.section.empty() ? "outside a subsection" : "in " + in_quotes(statement.section),
      elsewhere.empty() ? suggest(statement.name, siblings)
                        : "Did you mean " + in_quotes(elsewhere[0]) + "?"));
}

std::string with_absolute_paths(const Key &key, const Statement &statement) {
  if (key.value.paths == nullptr)
    return statement.value;
  return key.value.paths(
      statement.value, [&](const fs::path &path) { return fs::absolute(statement.folder / path); });
}

} // namespace

void Parameters::declare(dealii::ParameterHandler &handler) {
  for (const Key &key : keys_of(*this))
    bind_key(handler, key);
}

CaseFile::CaseFile(const fs::path &path, const std::vector<std::string> &settings) : path(path) {
  std::vector<Statement> statements = read_statements(path);
  const std::size_t n_from_file = statements.size();
  for (const std::string &setting : settings)
    statements.push_back(parse_setting(setting, path.parent_path()));

  parameters.output.directory = fs::absolute(path.parent_path() / "output").string();
  parameters.output.title = path.stem().string();
  dealii::ParameterHandler handler;
  std::set<const Key *> bound; // Declaring all keys would take longer than the rest.
  const std::vector<Key> keys = keys_of(parameters);

  for (std::size_t n = 0; n < statements.size(); ++n) {
    const Statement &statement = statements[n];
    try {
      if (!statement.fault.empty())
        throw InputError(statement.fault);
      // An unknown subsection of a file is reported once, at its own line.
      const bool known = has_section(keys, statement.section);
      if (!known && (statement.name.empty() || n >= n_from_file))
        refuse_section(keys, statement.section);
      if (!known || statement.name.empty())
        continue;
      const Key &key = find_key(keys, statement);
      if (bound.insert(&key).second)
        bind_key(handler, key);
      const auto set = [&] { handler.set(key.name, with_absolute_paths(key, statement)); };
      blaming(key.full_name(), [&] { in_section(handler, key, set); });
      origins[key.full_name()] = {n, statement.origin};
    } catch (const InputError &error) {
      faults.emplace(n, statement.origin + ": " + error.what());
    }
  }
}

void CaseFile::throw_first_fault() const {
  if (!faults.empty())
    throw InputError(faults.begin()->second);
}

void CaseFile::add_fault(const InputError &error) {
  if ((!faults.empty() && faults.begin()->second == error.what()) ||
      !noted.insert(error.key()).second)
    return;
  const auto known = origins.find(error.key());
  const Origin origin =
      known == origins.end() ? Origin{std::string::npos, path.string()} : known->second;
  faults.emplace(origin.statement, origin.place + ": " + error.what());
}

bool CaseFile::is_sound(const std::string &key) const {
  return origins.count(key) > 0 && noted.count(key) == 0;
}

std::string CaseFile::explain_faults() const {
  constexpr std::size_t most = 50;
  std::vector<std::string> lines;
  for (auto fault = faults.begin(); fault != faults.end() && lines.size() < most; ++fault)
    lines.push_back(fault->second);
  if (faults.size() > most)
    lines.push_back(fmt::format("{}: and {} more faults.", path.string(), faults.size() - most));
  return fmt::to_string(fmt::join(lines, "\n"));
}

std::string as_parameter_file(Parameters parameters) {
  const std::vector<Key> keys = keys_of(parameters);
  // A handler is slow to fill, and a study writes this file three times for each run.
  static const std::vector<std::string> blank_lines = print_keys(keys, false),
                                        marked_lines = print_keys(keys, true);
  std::string text;
  for (std::size_t n = 0; n < marked_lines.size(); ++n) {
    const std::string &line = marked_lines[n];
    const std::size_t mark = line.find(value_mark);
    const std::string value =
        mark == std::string::npos ? "" : keys[std::stoul(line.substr(mark + 1))].value.get();
    text += value.empty() ? blank_lines[n] : line.substr(0, mark) + escape_value(value);
    text += '\n';
  }
  return text;
}

std::string canonical_key(const std::string &name) {
  Parameters parameters;
  const std::vector<Key> keys = keys_of(parameters);
  const Statement statement = parse_setting(name + "=", {});
  if (!has_section(keys, statement.section))
    refuse_section(keys, statement.section);
  return find_key(keys, statement).full_name();
}

std::vector<fs::path> data_files(Parameters parameters) {
  std::vector<fs::path> files;
  for (const Key &key : keys_of(parameters))
    if (key.value.paths != nullptr && key.full_name() != "Output/Directory")
      key.value.paths(key.value.get(),
                      [&](const fs::path &path) { return files.emplace_back(path); });
  return files;
}

} // namespace tarn
