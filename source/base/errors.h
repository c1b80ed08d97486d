#pragma once

// What a host's or a plugin's code throws travels nested in Tarn's own error. So all ranks leave
// together, the command line prints a message, and a host gets its own exception back.

#include <tarn/exceptions.h>

#include <exception>
#include <typeinfo>

namespace tarn {

/// A result cannot be written, most likely because the disk is full.
class WriteError : public RunError {
public:
  using RunError::RunError;
};

/// The mesh would outgrow the memory or the indices. The state is whole, and worth a checkpoint.
class MeshTooLarge : public RunError {
public:
  using RunError::RunError;
};

/// Returns the exception that is nested in `error`, or null.
inline std::exception_ptr foreign_cause(const std::exception &error) {
  const auto *nest = dynamic_cast<const std::nested_exception *>(&error);
  return nest == nullptr ? nullptr : nest->nested_ptr();
}

template <typename Error>
[[noreturn]] void throw_with_cause(const Error &error, const std::exception_ptr &cause) {
  if (!cause)
    throw Error(error);
  try {
    std::rethrow_exception(cause);
  } catch (...) {
    std::throw_with_nested(error);
  }
}

/// Throws the error that is being handled as a RunError. A plain `std::runtime_error` is not nested
/// in it, because a RunError is one too, and hosts count on getting that.
[[noreturn]] inline void throw_as_run_error(const std::exception &error) {
  if (typeid(error) == typeid(std::runtime_error) || typeid(error) == typeid(RunError))
    throw RunError(error.what());
  std::throw_with_nested(RunError(error.what()));
}

/// Calls code that may not be Tarn's. An InputError stays what it is.
template <typename Work>
decltype(auto) call_foreign(const Work &work) {
  try {
    return work();
  } catch (const RunError &error) {
    if (foreign_cause(error))
      throw;
    throw_as_run_error(error);
  } catch (const std::exception &error) {
    if (typeid(error) == typeid(InputError))
      throw;
    throw_as_run_error(error);
  } catch (...) {
    std::throw_with_nested(RunError("a plugin threw something that is no std::exception"));
  }
}

/// Calls Tarn's code for a host.
template <typename Work>
decltype(auto) call_for_host(const Work &work) {
  try {
    return work();
  } catch (const std::nested_exception &nest) {
    nest.rethrow_nested();
  }
}

} // namespace tarn
