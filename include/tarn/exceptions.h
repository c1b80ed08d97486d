#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace tarn {

/** The input was refused. All ranks throw it together, before any work is done. */
class InputError : public std::runtime_error {
public:
  /** @p cause says what is wrong and how to mend it. */
  explicit InputError(const std::string &cause) : std::runtime_error(cause) {}

  /** An error in the value of @p key, which is given as in `Physics/Bed`. */
  InputError(std::string key, const std::string &cause)
      : std::runtime_error(key.empty() ? cause : key + ": " + cause), faulty_key(std::move(key)) {}

  /** The parameter at fault, or an empty string. */
  const std::string &key() const { return faulty_key; }

  /** The message without the key. */
  std::string cause() const { return what() + (faulty_key.empty() ? 0 : faulty_key.size() + 2); }

private:
  std::string faulty_key;
};

/** A run could not go on. All ranks throw it together, and the state is the last good one. */
class RunError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

} // namespace tarn
