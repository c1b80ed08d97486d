#include "fields/field_kinds.h"
#include "fields/slope.h"
#include "support.h"

namespace tarn::test {
namespace {

double evaluate(const std::string &text, double x = 0) {
  return make_expression(text, parse_constants("a = 2, b=max(a, 3)*a"))->value({x, 10}, 100);
}

double slope(const std::string &text, double x, double spacing) {
  const Lattice lattice = {1, {x, 0}, {x + spacing, 1}};
  const auto field = make_expression(text, {});
  const Profile f = [&](const Position &p) { return field->value(p, 0); };
  return slope_of(f, Differences::pointwise, lattice, {x, 0}, f({x, 0}), 0) / spacing;
}

TEST(Expression, ReadsWhatPeopleWrite) {
  EXPECT_EQ(evaluate("x + y + t + b", 1), 117);
  EXPECT_EQ(evaluate("-x^2", 3), -9);
  EXPECT_EQ(evaluate("2^3^2"), 512);
  EXPECT_EQ(evaluate("if (x > 1 & x < 3 | x == 7, 1, 0)", 2), 1);
  EXPECT_EQ(evaluate("if(x >= 1 && x != 2, 1, 0)", 2), 0);
  EXPECT_EQ(evaluate("if(x > 0, sqrt(x), 5)", -1), 5);
  EXPECT_EQ(evaluate("0.5 && 0.5"), 1);
  EXPECT_EQ(evaluate("pi"), M_PI);
  EXPECT_DOUBLE_EQ(evaluate("log(exp(2))"), 2);
}

TEST(Expression, KeepsItsDigitsAtMapCoordinates) {
  EXPECT_EQ(evaluate("(x - 6354265)*0.1", 6354266), 0.1);
}

TEST(Expression, RefusesWhatWouldBeMisread) {
  EXPECT_REFUSED(evaluate("1,5"), "decimals with a point");
  EXPECT_REFUSED(evaluate("if(x = 1, 1, 0)"), "To compare");
  EXPECT_REFUSED(evaluate("2*depth"), "unknown name \"depth\"");
  EXPECT_REFUSED(evaluate("sin(x"), "malformed");
  EXPECT_REFUSED(parse_constants("a=1, a=2"), "taken");
  EXPECT_REFUSED(parse_constants("a=x"), "not a finite constant");
  EXPECT_REFUSED(parse_constants("a=0,5"), "defines no constant");
}

TEST(Slope, IsTheDerivativeToNearRoundOff) {
  EXPECT_NEAR(slope("exp(sin(x))", 1, 0.01), std::cos(1) * std::exp(std::sin(1)), 1e-11);
  EXPECT_NEAR(slope("sin((x - 6354265)/100)", 6354265.3, 1), std::cos(0.003) / 100, 1e-14);
}

TEST(Slope, IgnoresAJumpOnOrBesideThePoint) {
  for (const double x : {1 - 1e-3, 1 - 1e-15, 1.0, 1 + 1e-3}) {
    EXPECT_EQ(slope("if(x < 1, 20, 15)", x, 0.1), 0);
    EXPECT_NEAR(slope("if(x < 1, 2*x, 7 - x)", x, 0.1), x < 1 ? 2 : -1, 1e-11);
  }
  EXPECT_EQ(slope("abs(x)", 0, 0.1), 0);
  EXPECT_NEAR(slope("3*sqrt(x)^2", 0, 0.1), 3, 1e-12);
}

} // namespace
} // namespace tarn::test
