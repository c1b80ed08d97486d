#pragma once

#include "refinement/flux_register.h"

namespace tarn {

/// Does for the carried fields what a FluxRegister does for the volume. The fine level takes in
/// water as the coarse cell offers it, and that cell then gets what really crossed. All calls are
/// collective.
template <typename Number>
class ConcentrationRegister {
public:
  ConcentrationRegister(Level<Number> &coarse, Level<Number> &fine,
                        const FluxRegister<Number> &volumes)
      : coarse(coarse), fine(fine), volumes(volumes), assumed(fine.transport->count()),
        crossed(assumed.size()) {
    std::vector<typename Transport<Number>::Inlet> inlets;
    for (const auto &face : volumes.faces)
      for (int n = 0; n < dim(); ++n) {
        Index point = face.inside;
        point[side_axis(face.side)] += side_outward(face.side) > 0 ? 1 : 0;
        point[1 - side_axis(face.side)] += n;
        inlets.push_back({face.block, point, face.side});
      }
    fine.transport->coarse_inlets = std::move(inlets);
  }

  /// These two follow the transport of one field, by its number among the carried ones.
  void after_coarse_step(std::size_t field) {
    const Transport<Number> &transport = *coarse.transport;
    std::vector<double> offers;
    assumed[field].clear();
    for (std::size_t n = 0; n < volumes.link.served.size(); ++n) {
      const PointLink::Served &outside = volumes.link.served[n];
      const typename Transport<Number>::Inlet face = {static_cast<std::size_t>(outside.block),
                                                      outside.point, volumes.sides[n] ^ 1};
      Assumed &known = assumed[field].emplace_back(Assumed{transport.concentration_across(face)});
      for (int side = 0; side < 2 * dim(); ++side)
        for (const double value :
             {transport.concentration_across({face.block, face.point, side}),
              transport.concentration_leaving({face.block, face.point, side})}) {
          known.least = std::min(known.least, value);
          known.greatest = std::max(known.greatest, value);
        }
      offers.push_back(coarse.cell(outside.at).depth() > 0
                           ? transport.concentration_leaving(face)
                           : transport.values(field)[outside.at.offset(1, 0)]);
    }
    offers = volumes.link.to_askers(std::move(offers), 1);
    std::vector<double> &given = fine.transport->from_coarser(field);
    given.clear();
    crossed[field].clear();
    for (const double offer : offers) {
      given.insert(given.end(), dim(), offer);
      crossed[field].insert(crossed[field].end(), {offer, 0, 0, offer, offer});
    }
  }

  void after_fine_step(std::size_t field) {
    const Transport<Number> &transport = *fine.transport;
    for (std::size_t n = 0; n < transport.coarse_inlets.size(); ++n) {
      const auto &inlet = transport.coarse_inlets[n];
      const Number *sums = fine.equations.blocks.all[inlet.block].ghosts.flux_sums()[inlet.side];
      const double volume = side_outward(inlet.side) * volumes.faces[n / dim()].length *
                            static_cast<double>(sums[inlet.point[1 - side_axis(inlet.side)]]);
      if (volume == 0)
        continue;
      const double value = transport.concentration_across(inlet);
      double *sum = &crossed[field][n / dim() * Sum::size];
      sum[Sum::volume] += volume;
      sum[Sum::excess] += volume * (value - sum[Sum::offer]);
      sum[Sum::least] = std::min(sum[Sum::least], value);
      sum[Sum::greatest] = std::max(sum[Sum::greatest], value);
    }
  }

  /// Comes before the volumes are corrected. No value leaves the range of those that met.
  void correct() {
    const std::vector<PointLink::Served> &served = volumes.link.served;
    const std::vector<std::size_t> &order = volumes.order;
    for (std::size_t field = 0; field < crossed.size(); ++field) {
      const std::vector<double> sums = volumes.link.to_owners(crossed[field], Sum::size);
      for (std::size_t next = 0; next < order.size();) {
        const PointLink::Served &outside = served[order[next]];
        const int row = coarse.grid().own_blocks()[outside.block].box.first[1] + outside.point[1];
        double &own = coarse.transport->values(field)[outside.at.offset(1, 0)];
        double volume = coarse.cell(outside.at).depth() * coarse.grid().lattice().cell_area(row);
        double excess = 0, least = own, greatest = own;
        for (;
             next < order.size() && served[order[next]].at.offset(1, 0) == outside.at.offset(1, 0);
             ++next) {
          const std::size_t n = order[next];
          const double *sum = &sums[n * Sum::size], value = assumed[field][n].value;
          const double came =
              side_outward(volumes.sides[n]) * volumes.assumed_volume(outside, volumes.sides[n]);
          volume += sum[Sum::volume] - came;
          excess += (sum[Sum::excess] + sum[Sum::volume] * (sum[Sum::offer] - own)) -
                    came * (value - own);
          least = std::min({least, sum[Sum::least], assumed[field][n].least});
          greatest = std::max({greatest, sum[Sum::greatest], assumed[field][n].greatest});
        }
        if (volume > 0 && !coarse.cell(outside.at).is_solid())
          own = std::clamp(own + excess / volume, least, greatest);
      }
    }
  }

private:
  /// What the fine level has sent through a coarse face. The excess is that over the offer.
  struct Sum {
    static constexpr int offer = 0, volume = 1, excess = 2, least = 3, greatest = 4, size = 5;
  };

  /// What the coarse step sent through a face, and the range on all faces of its cell.
  struct Assumed {
    double value, least = value, greatest = value;
  };

  int dim() const { return fine.solution.unknowns.dim; }

  Level<Number> &coarse, &fine;
  const FluxRegister<Number> &volumes;
  std::vector<std::vector<Assumed>> assumed; // for each field, at each served face
  std::vector<std::vector<double>> crossed;  // for each field, a Sum for each own face
};

} // namespace tarn
