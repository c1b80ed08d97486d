#pragma once

#include "processes/mouth.h"
#include "processes/process_grid.h"

namespace tarn {

/// Moves water through all culverts and pumps, on the mesh as it is. Each conduit acts after every
/// step of the coarser of its ends' levels. All of them see the water as that step left it, and
/// ranks exchange only the cells of those that they share.
class ConduitNetwork {
public:
  /// Finds the mouths. `levels` starts with the base grid. Collective.
  ConduitNetwork(const std::vector<Structure> &given, const std::vector<Conduit> &conduits,
                 std::vector<ProcessGrid *> levels);

  /// Moves the water of one step of a level, and switches the pumps in `is_running`, which has a
  /// place for each conduit. Sets the volumes that this rank answers for in `passed`. Returns
  /// whether it may have changed a finer level. Collective.
  bool move_water(int level, double dt, std::vector<char> &is_running, std::vector<double> &passed);

  std::optional<std::string> warning;

private:
  struct Link {
    std::size_t number;
    std::array<Mouth, 2> mouths;
    std::array<std::size_t, 2> first_value = {0, 0};
  };

  /// The links that act after the steps of one level, and that this rank needs.
  struct Group {
    std::vector<Link> links;
    std::vector<double> shared_values, own_values;
    std::vector<char> is_shared; // for each link
    bool reaches_finer = false;
  };

  /// Water that is on its way to an own cell.
  struct Delivery {
    int level;
    const Mouth::Cell *cell;
    double depth;
    std::array<double, 2> velocity;
    std::size_t first_concentration;
  };

  std::vector<Link> find_links();
  void connect(std::vector<Link> &links);
  void form_groups(std::vector<Link> &links);
  void read_water(Group &group) const;
  double plan_volume(const Conduit &conduit, double dt, char &is_running);
  void take(const Mouth &mouth, const Pond &pond, double volume);
  void send(const Mouth &mouth, const Pond &pond, const Conduit::End &end, double volume,
            double dt);
  void deliver(const Delivery &delivery);

  const std::vector<Structure> &given;
  const std::vector<Conduit> &conduits;
  std::vector<ProcessGrid *> levels;
  std::vector<Group> groups;
  std::vector<std::size_t> carried; // among the declared fields
  std::size_t stride = 2;           // the values of a cell: surface, depth and concentrations

  std::array<Pond, 2> ponds;
  std::vector<Delivery> deliveries;
  std::vector<double> concentrations;
};

} // namespace tarn
