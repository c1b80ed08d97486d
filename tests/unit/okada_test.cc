#include "fields/okada.h"
#include "grid/lattice.h"

#include <gtest/gtest.h>

namespace tarn::test {
namespace {

/// Expects the four digits that are printed.
void expect_printed(double value, double printed) {
  const double last_digit =
      printed == 0 ? 1e-9 : 1e-3 * std::pow(10, std::floor(std::log10(std::abs(printed))));
  EXPECT_NEAR(value, printed, 0.5 * last_digit);
}

// Cases 2 to 4 in table 2 of Okada (1985), BSSA 75, 1135-1154. His origin is above one end of the
// lower edge, which is 3 long and 4 deep.
TEST(Okada, GivesThePrintedDigitsOfTable2) {
  struct Row {
    double x, y, dip;
    std::array<double, 3> slip, printed; // u_z, and its slopes along x and y
  };
  for (const Row &row :
       {Row{2, 3, 70, {1, 0, 0}, {-2.747e-3, -5.175e-3, 2.945e-4}},
        Row{2, 3, 70, {0, 1, 0}, {-3.564e-2, 4.088e-3, 2.626e-3}},
        Row{2, 3, 70, {0, 0, 1}, {3.214e-3, -3.730e-4, 1.040e-2}},
        Row{0, 0, 90, {1, 0, 0}, {0, 0, 2.289e-2}}, Row{0, 0, 90, {0, 1, 0}, {0, 0, -7.166e-2}},
        Row{0, 0, 90, {0, 0, 1}, {-1.606e-2, -9.146e-3, 0}},
        Row{0, 0, -90, {1, 0, 0}, {0, 0, -4.422e-3}}, Row{0, 0, -90, {0, 1, 0}, {0, 0, -1.901e-2}},
        Row{0, 0, -90, {0, 0, 1}, {-7.740e-3, -1.843e-3, 0}}}) {
    const double sine = std::sin(row.dip * degree),
                 cosine = row.dip == 70 ? std::cos(row.dip * degree) : 0;
    const Dislocation fault = {3,      2,           4 - 2 * sine, sine,
                               cosine, row.slip[0], row.slip[1],  row.slip[2]};
    const auto at = [&](double dx, double dy) {
      return fault.uplift(row.x - 1.5 + dx, row.y - 2 * cosine + dy);
    };
    constexpr double h = 1e-3;
    expect_printed(at(0, 0), row.printed[0]);
    expect_printed((at(h, 0) - at(-h, 0)) / (2 * h), row.printed[1]);
    expect_printed((at(0, h) - at(0, -h)) / (2 * h), row.printed[2]);
  }
}

TEST(Okada, StepsByTheThrowAtATraceAndNowhereElse) {
  for (const double dip : {10.0, 45.0, 89.99999, 90.0}) {
    const double sine = std::sin(dip * degree), cosine = dip == 90 ? 0 : std::cos(dip * degree);
    const Dislocation fault = {4, 2, 0, sine, cosine, 0.7, 1, 0.3};
    for (const double x : {-3.0, -1.0, 0.0, 3.0}) {
      const double hanging = fault.uplift(x, -1e-7), foot = fault.uplift(x, 1e-7);
      EXPECT_NEAR(hanging - foot, std::abs(x) < 2 ? sine + 0.3 * cosine : 0, 1e-5);
      EXPECT_NEAR(fault.uplift(x, 0), 0.5 * (hanging + foot), 1e-5);
    }
    for (const double y : {-5.0, -0.5, 1.0})
      EXPECT_NEAR(fault.uplift(2, y), fault.uplift(2 + 1e-8, y), 1e-5);
    EXPECT_TRUE(std::isfinite(fault.uplift(2, 0) + fault.uplift(-2, 0)));
  }
}

} // namespace
} // namespace tarn::test
