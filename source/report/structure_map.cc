#include "case/structure.h"
#include "report/parts.h"

#include <cmath>

namespace tarn {
namespace {

constexpr int map_steps = 4096;

/// Returns the corners as x, y, x, y in `map_steps` of the lattice, rounded to `grain` of those.
std::vector<int> rounded_line(const Structure &structure, const Lattice &lattice, int grain) {
  std::vector<int> line;
  for (const Position &point : structure.points) {
    Index at = {0, 0};
    for (int a = 0; a < lattice.dim; ++a) {
      const double share = (point[a] - lattice.lower[a]) / (lattice.upper[a] - lattice.lower[a]);
      at[a] =
          grain * static_cast<int>(std::round(std::clamp(share, -1e5, 1e5) * map_steps / grain));
    }
    if (line.empty() || line.end()[-2] != at[0] || line.back() != at[1])
      line.insert(line.end(), at.begin(), at.end());
  }
  return line;
}

} // namespace

nlohmann::json draw_structures(const std::vector<const Structure *> &structures,
                               const Lattice &lattice) {
  constexpr std::size_t most_numbers = 80000, most_names = 30;
  using Drawn = std::tuple<std::string, std::string, std::vector<int>>;
  std::set<Drawn> drawn;
  // Very many lose their detail, and those that then coincide are drawn once.
  for (int grain = 1; grain <= map_steps; grain *= 2) {
    drawn.clear();
    std::size_t numbers = 0;
    for (const Structure *one : structures)
      if (const auto [entry, is_new] =
              drawn.emplace(one->kind, structures.size() <= most_names ? one->name : "",
                            rounded_line(*one, lattice, grain));
          is_new)
        numbers += std::get<2>(*entry).size() + 2;
    if (numbers <= most_numbers)
      break;
  }
  nlohmann::json json = {{"steps", map_steps}, {"kinds", nlohmann::json::object()}};
  for (const auto &[kind, name, line] : drawn)
    json["kinds"][kind].push_back(nlohmann::json::array({name, line}));
  return json;
}

} // namespace tarn
