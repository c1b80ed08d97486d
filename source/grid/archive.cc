#include "grid/archive.h"

#include "base/deflate.h"

#include <tarn/exceptions.h>

#include <fmt/format.h>

namespace tarn {

void redistribute(const Communicator &communicator, const SharedField &from, const SharedField &to,
                  std::size_t bytes) {
  // Senders and receivers visit the rows in the same order, so the messages need no headers.
  const auto for_each_row = [&](bool sends, const auto &visit) {
    const SharedField &own = sends ? from : to;
    std::vector<Block> mine;
    std::copy_if(own.blocks.begin(), own.blocks.end(), std::back_inserter(mine),
                 [&](const Block &block) { return block.owner == communicator.rank(); });
    for (const Block &a : sends ? mine : from.blocks)
      for (const Block &b : sends ? to.blocks : mine) {
        const Box shared = a.box.overlap(b.box);
        for (int y = shared.first[1]; shared.size[0] > 0 && y < shared.end(1); ++y) {
          const Location at = (sends ? a : b).location({shared.first[0], y});
          visit((sends ? b : a).owner, own.own + at.offset(own.n_fields, own.field) * bytes,
                shared.size[0] * bytes);
        }
      }
  };
  std::vector<std::vector<char>> parts(communicator.size());
  for_each_row(true, [&](int rank, const char *row, std::size_t size) {
    parts[rank].insert(parts[rank].end(), row, row + size);
  });
  parts = communicator.all_to_all(parts);
  std::vector<std::size_t> used(parts.size());
  for_each_row(false, [&](int rank, char *row, std::size_t size) {
    std::copy_n(&parts[rank][std::exchange(used[rank], used[rank] + size)], size, row);
  });
}

void Archive::value(const std::string &name, std::string &text) {
  if (!loading)
    values[prefix + name] = text;
  else if (has(name))
    text = values[prefix + name];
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
