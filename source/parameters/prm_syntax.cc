#include "parameters/prm_syntax.h"

#include "text/text.h"

#include <tarn/exceptions.h>

#include <boost/algorithm/string/replace.hpp>
#include <fmt/ranges.h>

namespace tarn {
namespace {

std::string without_comment(const std::string &line) {
  std::size_t hash = line.find('#');
  while (hash != std::string::npos && hash > 0 && line[hash - 1] == '\\')
    hash = line.find('#', hash + 1);
  return trim(boost::replace_all_copy(line.substr(0, hash), "\\#", "#"));
}

class Reader {
public:
  void read(const std::filesystem::path &path) {
    const std::vector<std::string> lines = read_lines(path);
    const std::size_t outer_sections = sections.size();
    for (std::size_t n = 0; n < lines.size(); ++n) {
      Statement statement;
      statement.origin = fmt::format("{}:{}", path.string(), n + 1);
      statement.folder = path.parent_path();
      std::string line = without_comment(lines[n]);
      while (!line.empty() && line.back() == '\\' && n + 1 < lines.size()) {
        line.pop_back();
        line += without_comment(lines[++n]);
      }
      try {
        interpret(line, statement, outer_sections);
      } catch (const InputError &error) {
        statement.fault = error.what();
        statements.push_back(statement);
      }
    }
    for (; sections.size() > outer_sections; sections.pop_back(), openings.pop_back()) {
      openings.back().fault =
          "the subsection " + in_quotes(sections.back()) + " is never closed. Add \"end\".";
      statements.push_back(openings.back());
    }
  }

  std::vector<Statement> statements;

private:
  void interpret(const std::string &line, Statement &statement, std::size_t outer_sections) {
    const std::size_t gap = std::min(line.find_first_of(" \t"), line.size());
    const std::string word = normalise(line.substr(0, gap)), rest = trim(line.substr(gap));
    const std::size_t equals = rest.find('=');
    if (word == "set" && equals != std::string::npos && equals > 0) {
      statement.section = fmt::to_string(fmt::join(sections, "/"));
      statement.name = trim(rest.substr(0, equals));
      statement.value = trim(rest.substr(equals + 1));
      statements.push_back(statement);
    } else if (word == "subsection" && !rest.empty()) {
      sections.push_back(rest);
      statement.section = fmt::to_string(fmt::join(sections, "/"));
      openings.push_back(statement);
      statements.push_back(statement);
    } else if (word == "end" && rest.empty()) {
      if (sections.size() == outer_sections)
        throw InputError("this \"end\" closes no subsection. Remove it.");
      sections.pop_back();
      openings.pop_back();
    } else if (word == "include" && !rest.empty()) {
      if (++n_included > 100)
        throw InputError("more than 100 files are included. Does one include itself?");
      read(statement.folder / unquote(rest));
    } else if (!line.empty()) {
      throw InputError(in_quotes(line) + " is no statement. Write \"set KEY = VALUE\", "
                                         "\"subsection NAME\" or \"end\"; comments start with #.");
    }
  }

  std::vector<std::string> sections;
  std::vector<Statement> openings;
  int n_included = 0;
};

} // namespace

std::vector<Statement> read_statements(const std::filesystem::path &path) {
  Reader reader;
  reader.read(path);
  return reader.statements;
}

std::string escape_value(const std::string &value) {
  return boost::replace_all_copy(boost::replace_all_copy(value, "#", "\\#"), "\n", " ");
}

} // namespace tarn
