#pragma once

#include <tarn/observer.h>
#include <tarn/source.h>

#include <string>
#include <vector>

namespace tarn {

/**
 * A piece of physics that has a state, or that must hear of each step. Tarn's own friction, rain,
 * soil, tracer and moving bed are processes too. A case names it in `Physics/Sources`.
 *
 * Tarn keeps the fields that a process declares. It moves them between ranks, saves them in
 * checkpoints and in ShallowWater::save(), and writes them to `final.csv`, the VTU files and
 * `solution.nc`. So whatever a process knows of each point belongs in a field, and the rest of its
 * state in persist().
 *
 * All ranks make each call together, except that of add_rates(). A host that takes its own steps
 * cannot have a process.
 */
class Process {
public:
  /** One value for each of State::points(). Their number must not change. */
  using Values = std::vector<double>;

  struct Declaration {
    enum class Kind {
      stationary, ///< Only the process changes it.
      /**
       * A concentration, which the water carries as it does the tracer: depth times concentration
       * is conserved, and sinks take their share of it. It means nothing where it is dry.
       */
      carried,
      /** The bed lies this many metres higher. It starts at 0, and the water keeps its depth. */
      bed_change
    };

    std::string name; ///< Letters, digits and underscores.
    std::string unit = "1", meaning = {};
    Kind kind = Kind::stationary;
    Field initial = 0;
    /** A concentration's value in the water that comes through boundaries, and from sources. */
    Field from_boundaries = 0, from_sources = 0;
  };

  class Fields {
  public:
    virtual ~Fields() = default;

    /** Makes a field. The result lasts until Tarn calls Process::declare() again. */
    virtual Values &add(const Declaration &declaration) = 0;
  };

  struct Step {
    double start, end;
    const State &water; ///< At the start in begin_step(), and at the end in end_step().
  };

  /** Neighbouring points along x, in one stage of a step. */
  class Row : public Source::Points {
  public:
    /** A declared field at these points. */
    virtual const double *values(const Values &field) const = 0;

    double time = 0;

  protected:
    ~Row() = default;
  };

  class Memory {
  public:
    virtual ~Memory() = default;

    /** Saves the first rank's numbers, or loads them on all ranks. */
    virtual void keep(const std::string &name, std::vector<double> &numbers) = 0;
  };

  virtual ~Process() = default;

  /** Comes first, and again whenever the ranks share the points anew. It must not communicate. */
  virtual void declare(Fields & /*fields*/) {}

  /** A step may be tried again at a shorter length, so the state must not advance here. */
  virtual void begin_step(const Step & /*step*/) {}

  /** As Source::add(): several threads call it at once, also for other ranks' nearest points. */
  virtual void add_rates(const Row & /*row*/, const Source::Rates & /*rates*/) const {}

  /** Follows each good step once, after the water has carried the concentrations. */
  virtual void end_step(const Step & /*step*/) {}

  /** Hands over the state that is not in a field. One function serves to save and to load. */
  virtual void persist(Memory & /*memory*/) {}
};

} // namespace tarn
