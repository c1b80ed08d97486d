#include "grid/archive.h"

#include "base/deflate.h"

#include <tarn/exceptions.h>

#include <fmt/format.h>

namespace tarn {

void Archive::value(const std::string &name, std::string &text) {
  if (!loading)
    values[name] = text;
  else if (has(name))
    text = values[name];
  else
    throw InputError("the checkpoint lacks its " + name + ". Run without --resume.");
}

void Archive::value(const std::string &name, std::vector<double> &numbers) {
  std::string bytes(bytes_of(numbers));
  value(name, bytes);
  numbers.resize(bytes.size() / sizeof(double));
  bytes.copy(reinterpret_cast<char *>(numbers.data()), numbers.size() * sizeof(double));
}

void Archive::sum(const std::string &name, ExactSum &own) {
  std::vector<double> parts = own.over_ranks(grid->communicator()).parts();
  value(name, parts);
  if (!loading)
    return;
  own = {};
  for (const double part : parts)
    own += grid->communicator().is_root() ? part : 0;
}

void Archive::require_same(const std::string &key, const std::string &setting) {
  std::string saved = setting;
  value(key, saved);
  if (saved != setting) {
    const std::size_t agreeing =
        std::mismatch(saved.begin(), saved.end(), setting.begin(), setting.end()).first -
        saved.begin();
    const std::size_t from = agreeing > 100 ? agreeing - 50 : 0;
    throw InputError(key, fmt::format("this is \"{}\", and the checkpoint has \"{}\". Change it "
                                      "back, or run without --resume.",
                                      setting.substr(from, 200), saved.substr(from, 200)));
  }
}

} // namespace tarn
