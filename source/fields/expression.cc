#include "fields/field_kinds.h"

#include "text/text.h"

#include <tarn/exceptions.h>

#include <boost/math/constants/constants.hpp>
#include <fmt/core.h>
#include <muParser.h>

#include <charconv>
#include <cmath>
#include <cstring>
#include <set>

namespace tarn {
namespace {

/// Calls the function, and remembers its results. On a grid, a term in x or in y alone meets the
/// same arguments over and over, and the derivatives of the initial state need nine values for each
/// point.
template <double (*function)(double)>
double remembering(double argument) {
  struct Entry {
    std::uint64_t key;
    double value;
  };
  constexpr int bits = 13;
  thread_local std::array<Entry, 1 << bits> table{};
  std::uint64_t key = 0;
  std::memcpy(&key, &argument, sizeof key);
  Entry &entry = table[key * 0x9E3779B97F4A7C15 >> (64 - bits)];
  if (entry.key != key || key == 0)
    entry = {key, function(argument)};
  return entry.value;
}

/// Defines the functions that deal.II's FunctionParser adds to muparser's, and a few more.
void define_functions(mu::Parser &parser) {
  parser.DefineFun(
      "if", +[](double condition, double yes, double no) { return condition != 0 ? yes : no; });
  parser.DefineFun(
      "pow", +[](double a, double b) { return std::pow(a, b); });
  parser.DefineFun(
      "hypot", +[](double a, double b) { return std::hypot(a, b); });
  parser.DefineFun(
      "mod", +[](double a, double b) { return a - b * std::floor(a / b); });
  const std::map<std::string, double (*)(double)> of_one_argument = {
      {"sin", remembering<std::sin>},
      {"cos", remembering<std::cos>},
      {"exp", remembering<std::exp>},
      {"log", [](double a) { return std::log(a); }},
      {"floor", [](double a) { return std::floor(a); }},
      {"ceil", [](double a) { return std::ceil(a); }},
      {"int", [](double a) { return std::round(a); }},
      {"erf", [](double a) { return std::erf(a); }},
      {"erfc", [](double a) { return std::erfc(a); }},
      {"sech", [](double a) { return 1 / std::cosh(a); }},
      {"cot", [](double a) { return 1 / std::tan(a); }},
      {"csc", [](double a) { return 1 / std::sin(a); }},
      {"sec", [](double a) { return 1 / std::cos(a); }}};
  for (const auto &[name, function] : of_one_argument)
    parser.DefineFun(name, function);
}

/// Mends what muparser would refuse for no good reason, and refuses what it would misread.
std::string prepare(const std::string &text) {
  const auto is_one_of = [&](std::size_t i, std::string_view set) {
    return i < text.size() && set.find(text[i]) != std::string_view::npos;
  };
  std::string prepared;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '=' && !is_one_of(i - 1, "<>=!") && !is_one_of(i + 1, "="))
      throw InputError(
          fmt::format("{} assigns with \"=\". To compare, write \"==\".", in_quotes(text)));
    if (text[i] == '(')
      prepared = trim(prepared);
    // deal.II writes "and" and "or" with one character.
    if (is_one_of(i, "&|") && !is_one_of(i - 1, "&|") && !is_one_of(i + 1, "&|"))
      prepared += text[i];
    prepared += text[i];
  }
  return prepared;
}

/// An interval, and a function's values at its ends and its middle.
struct Panel {
  double from, to, first, middle, last;

  double integral() const { return (to - from) * (first + 4 * middle + last) / 6; }
};

/// Applies Simpson's rule, halved where it must be. Unlike Gauss's, it sees a jump beside an end.
template <typename Function>
double integrate(const Function &f, const Panel &panel, int levels, int &budget) {
  const double half = 0.5 * (panel.from + panel.to);
  const Panel left = {panel.from, half, panel.first, f(0.5 * (panel.from + half)), panel.middle};
  const Panel right = {half, panel.to, panel.middle, f(0.5 * (half + panel.to)), panel.last};
  const double sum = left.integral() + right.integral();
  if (levels == 0 || --budget <= 0 || !(std::abs(sum - panel.integral()) > 1e-9 * std::abs(sum)))
    return sum;
  const double first = integrate(f, left, levels - 1, budget);
  return first + integrate(f, right, levels - 1, budget);
}

class Expression final : public ScalarField {
public:
  Expression(const std::string &text, const NamedConstants &constants,
             const std::string &time_name = "t")
      : formula(text), named(constants), time_name(time_name) {
    if (text.size() >= mu::MaxLenExpression)
      throw InputError(fmt::format(
          "the expression has {} characters, and the limit is {}. Put the values into a file.",
          text.size(), mu::MaxLenExpression - 1));
    try {
      // The optimiser folds (x - a) * b into b * x - a * b, which loses digits at map coordinates,
      // and it truncates the constant operands of && and ||.
      parser.EnableOptimizer(false);
      define_functions(parser);
      for (const char *name : {"pi", "Pi", "PI"})
        parser.DefineConst(name, boost::math::double_constants::pi);
      for (const auto &[name, value] : constants)
        parser.DefineConst(name, value);
      parser.DefineVar("x", &x);
      parser.DefineVar("y", &y);
      parser.DefineVar(time_name, &t);
      parser.SetExpr(prepare(text));
      for (const auto &variable : parser.GetUsedVar())
        used.insert(variable.first);
      for (const std::string &name : used)
        if (name != "x" && name != "y" && name != time_name)
          throw InputError(fmt::format("the expression {} uses the unknown name {}. Use x, y, {}, "
                                       "pi or a name from Constants; for a file write \"file: "
                                       "NAME\".",
                                       in_quotes(text), in_quotes(name), time_name));
      at_origin = parser.Eval();
      uses_time = used.count(time_name) > 0;
      uses_position = used.count("x") + used.count("y") > 0;
    } catch (const mu::ParserError &error) {
      std::string cause = error.GetMsg();
      if (!cause.empty() && cause.back() == '.')
        cause.pop_back();
      throw InputError(fmt::format("the expression {} is malformed: {}. Write one such as "
                                   "if(x < 1, 2*sin(pi*x)^2, 0), or \"file: NAME\" for a file.",
                                   in_quotes(text), cause));
    }
    if (parser.GetNumResults() != 1)
      throw InputError(fmt::format("{} is a list, not one expression. Write decimals with a point.",
                                   in_quotes(text)));
  }

  Expression(const Expression &) = delete;
  Expression &operator=(const Expression &) = delete;

  double value(const Position &position, double time) const override {
    if (used.empty())
      return at_origin;
    x = position[0];
    y = position[1];
    t = time;
    return parser.Eval();
  }

  std::optional<double> mean_if_rough(double from, double to) const override {
    const auto f = [&](double time) { return value({}, time); };
    const Panel whole = {from, to, f(from), f(0.5 * (from + to)), f(to)};
    int budget = 2000;
    const double mean = integrate(f, whole, 40, budget) / (to - from);
    return std::abs(mean - whole.integral() / (to - from)) > 1e-6 * std::abs(mean)
               ? std::optional(mean)
               : std::nullopt;
  }

  std::shared_ptr<ScalarField> copy_for_thread() const override {
    return std::make_shared<Expression>(formula, named, time_name);
  }

  std::vector<double> written_numbers() const override {
    std::vector<double> numbers;
    for (const auto &[name, value] : named)
      numbers.push_back(value);
    for (const char *at = formula.data(), *end = at + formula.size(); at < end;) {
      double number = 0;
      const auto [after, error] = std::from_chars(at, end, number);
      if (error == std::errc() && std::isfinite(number))
        numbers.push_back(number);
      at = std::max(after, at + 1);
    }
    return numbers;
  }

  int details_per_cell() const override { return uses_position ? 16 : 0; }
  bool depends_on_time() const override { return uses_time; }
  bool depends_on_position() const override { return uses_position; }

  void fit(const Lattice &lattice, double /*end*/) override {
    if (lattice.dim == 1 && used.count("y") > 0)
      throw InputError("the expression uses y, but the case is 1D. Remove y, or give the keys of "
                       "Domain two entries each.");
  }

private:
  std::string formula;
  NamedConstants named;
  std::string time_name;
  mu::Parser parser;
  mutable double x = 0, y = 0, t = 0;
  std::set<std::string> used;
  bool uses_time = false, uses_position = false;
  double at_origin = 0;
};

bool is_name(const std::string &name) {
  return !name.empty() && std::isdigit(static_cast<unsigned char>(name[0])) == 0 &&
         std::all_of(name.begin(), name.end(),
                     [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; });
}

/// Returns the parts between commas or semicolons.
std::vector<std::string> definitions_in(const std::string &text) {
  std::vector<std::string> definitions;
  for (const std::string &item : split_items(text))
    for (const std::string &definition : split(item, ','))
      definitions.push_back(definition);
  return definitions;
}

} // namespace

double evaluate_constant(const std::string &text, const NamedConstants &constants) {
  const Expression expression(text, constants);
  const double value = expression.value({0, 0}, 0);
  if (expression.depends_on_position() || expression.depends_on_time() || !std::isfinite(value))
    throw InputError(in_quotes(trim(text)) +
                     " is not a finite constant. Use only numbers and earlier constants.");
  return value;
}

NamedConstants parse_constants(const std::string &text) {
  NamedConstants constants;
  for (const std::string &definition : definitions_in(text)) {
    const std::size_t equals = definition.find('=');
    const std::string name = trim(definition.substr(0, equals));
    if (equals == std::string::npos || !is_name(name))
      throw InputError(in_quotes(definition) + " defines no constant. Write a=0.1, b=2*a.");
    if (name == "x" || name == "y" || name == "t" || constants.count(name) > 0)
      throw InputError("the name " + in_quotes(name) + " is taken. Choose another.");
    constants[name] = evaluate_constant(definition.substr(equals + 1), constants);
  }
  return constants;
}

std::unique_ptr<ScalarField> make_expression(const std::string &text,
                                             const NamedConstants &constants,
                                             const std::string &time_name) {
  return std::make_unique<Expression>(text, constants, time_name);
}

} // namespace tarn
