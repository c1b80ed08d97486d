#include "report/parts.h"

#include "output/result_file.h"

#include <boost/algorithm/string/replace.hpp>
#include <nlohmann/json.hpp>

/// The files of web/ as one page, which CMake puts together.
extern "C" const char tarn_report_page[];

namespace tarn {

void write_page(const std::filesystem::path &path, const nlohmann::json &data) {
  // With no "<" in it, no name in the data can end its script element.
  const std::string text = boost::replace_all_copy(
      data.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace), "<", "\\u003c");
  write_file(path,
             boost::replace_first_copy(std::string(tarn_report_page), "\"REPORT DATA\"", text));
}

bool is_own_page(const std::filesystem::path &path) {
  return file_holds(path, R"(<meta name="generator" content="Tarn">)", 300);
}

} // namespace tarn
