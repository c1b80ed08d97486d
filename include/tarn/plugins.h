#pragma once

#include <tarn/boundary.h>
#include <tarn/observer.h>
#include <tarn/process.h>
#include <tarn/source.h>

#include <functional>
#include <memory>
#include <string>
#include <variant>
#include <vector>

namespace tarn {

struct Parameters;

/** What a plugin is made from. A value that does not fit is an InputError. */
class PluginSetup {
public:
  using FieldValues = std::function<double(const Position &, double time)>;

  virtual ~PluginSetup() = default;

  /** One of the plugin's own parameters, as text, as a number or as a field. */
  virtual std::string text(const std::string &name) const = 0;
  virtual double number(const std::string &name) const = 0;
  virtual FieldValues field(const std::string &name) const = 0;

  /** The whole case. */
  virtual const Parameters &parameters() const = 0;
};

/**
 * The classes that a parameter file can name, as in `plugin: hill, height=2`.
 *
 * A host adds its own to Parameters::plugins. A shared library that the key `Plugins` names defines
 * tarn_add_plugins().
 */
class Plugins {
public:
  /** One without a default must be given. */
  struct Parameter {
    std::string name, default_value, meaning;
  };

  template <typename Product>
  using Factory = std::function<Product(const PluginSetup &)>;

// GCC 14 takes a copy of the variant for a read of unset memory.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
  struct Entry {
    std::string name, description;
    std::vector<Parameter> parameters;
    std::variant<Factory<Field>, Factory<std::shared_ptr<Boundary>>,
                 Factory<std::shared_ptr<Source>>, Factory<std::shared_ptr<Observer>>,
                 Factory<std::shared_ptr<Process>>>
        make;
  };
#pragma GCC diagnostic pop

  /**
   * Registers @p T, which derives from `dealii::Function`, Boundary, Source, Process or Observer.
   * Its constructor takes a PluginSetup or nothing, and must not communicate.
   */
  template <typename T>
  void add(const std::string &name, const std::string &description,
           const std::vector<Parameter> &parameters = {}) {
    add({name, description, parameters,
         Factory<ProductOf<T>>([]([[maybe_unused]] const PluginSetup &setup) {
           if constexpr (std::is_constructible_v<T, const PluginSetup &>)
             return ProductOf<T>(std::make_shared<T>(setup));
           else
             return ProductOf<T>(std::make_shared<T>());
         })});
  }

  /** Registers a factory. A name that its kind has already is an InputError. */
  void add(Entry entry);

  const std::vector<Entry> &entries() const {
    return known;
  }

private:
  template <typename T, typename Base, typename Otherwise>
  using IfDerived =
      std::conditional_t<std::is_base_of_v<Base, T>, std::shared_ptr<Base>, Otherwise>;
  template <typename T>
  using ProductOf =
      IfDerived<T, Boundary,
                IfDerived<T, Source, IfDerived<T, Observer, IfDerived<T, Process, Field>>>>;

  std::vector<Entry> known;
};

} // namespace tarn

/** The one function that a plugin library defines. */
extern "C" void tarn_add_plugins(tarn::Plugins &plugins);
