#pragma once

#include <tarn/exceptions.h>

#include <gtest/gtest.h>

namespace tarn::test {

/// The message of the InputError that `work` throws.
template <typename Work>
std::string refusal(const Work &work) {
  try {
    work();
  } catch (const InputError &error) {
    return error.what();
  }
  return "accepted";
}

} // namespace tarn::test

#define EXPECT_REFUSED(statement, words)                                                           \
  EXPECT_PRED_FORMAT2(testing::IsSubstring, words, tarn::test::refusal([&] { statement; }))
