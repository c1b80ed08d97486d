#include "case/field_reader.h"
#include "parameters/keys.h"
#include "support.h"

namespace tarn::test {
namespace {

constexpr double one_foot = 0.3048, mm_per_hour = 1e-3 / 3600,
                 one_cfs = one_foot * one_foot * one_foot;

struct ReadValue {
  double value;
  std::string notes;
};

/// What a table of ones under `header` gives for a key or a plugin's argument.
ReadValue read_ones(const std::string &name, const std::string &header,
                    const std::string &options = "", const std::string &rows = "0;1\n9;1\n") {
  const Scratch scratch;
  Parameters parameters;
  parameters.constants = "hour=3600; mm=1e-3";
  FieldReader reader(parameters);
  reader.set_domain({});
  Measure measure = measure_of(name);
  for (const Key &key : keys_of(parameters))
    measure = key.full_name() == name ? key.measure : measure;
  const KeyedField field = reader.read(
      "Key", scratch.field("t.csv", header + "\n" + rows) + options, Abscissa::time, measure);
  std::string notes;
  for (const std::string &note : reader.frame().notes)
    notes += note;
  return {field({}, 0), notes};
}

void expect_factor(const std::string &name, double factor, const std::vector<std::string> &units) {
  for (const std::string &unit : units)
    for (const auto &[header, options] :
         std::vector<std::pair<std::string, std::string>>{{"time;value (" + unit + ")", ""},
                                                          {"time;value [" + unit + "]", ""},
                                                          {"time;value\ns;" + unit, ""},
                                                          {"time;value (K)", ", units=" + unit}}) {
      const ReadValue read = read_ones(name, header, options);
      EXPECT_NEAR(read.value / factor, 1, 1e-6) << header << options;
      EXPECT_EQ(read.notes, "") << header << options;
    }
}

TEST(Units, AreKnownInTheirUsualSpellings) {
  expect_factor("Physics/Rain", mm_per_hour,
                {"mm/h", "mm h-1", "mm/hr", "mm.hr-1", "mm h^-1", "mm h**-1", "mmh-1", "MM/HR",
                 "mm per hour", "millimeters/hour", "mm h\u207B\u00B9", "l/m2/h", "kg/(m2 h)"});
  expect_factor("Physics/Rain", 25.4 * mm_per_hour, {"in/hr", "inches per hour", "in h-1"});
  expect_factor("Physics/Rain", mm_per_hour / 24, {"mm/day", "mm d-1", "mm/24h"});
  expect_factor("Physics/Rain", 12 * mm_per_hour, {"mm/5min", "mm/5 min"});
  expect_factor("Physics/Rain", 0.1 * mm_per_hour, {"0.1 mm/h"});
  expect_factor("Physics/Rain", 1e-3, {"kg m-2 s-1", "kg/m2/s", "kg m**-2 s**-1", "kg/m^2s"});
  expect_factor("Physics/Rain", 1e-7, {"l/s/ha", "l/(s*ha)"});
  expect_factor("Infiltration/Rate", 10 * mm_per_hour, {"cm/h"});
  expect_factor("Infiltration/Suction", 1 / 9.80665, {"kPa"});
  expect_factor("Infiltration/Moisture deficit", 0.01, {"%"});
  expect_factor("Physics/Bed", one_foot, {"ft", "Feet", "foot"});
  expect_factor("Physics/Bed", 1200.0 / 3937, {"US survey foot", "ftUS", "US_survey_foot"});
  expect_factor("Physics/Air pressure", 100, {"hPa", "mbar", "mb", "millibars"});
  expect_factor("Physics/Wind stress x", 0.1, {"dyn/cm2", "dynes cm-2"});
  expect_factor("Physics/Wind stress x", 1, {"N/m2", "N m-2", "Nm-2", "N/m\u00B2", "Pa"});
  expect_factor("Physics/Coriolis", 1, {"1/s", "s-1", "rad/s"});
  expect_factor("Physics/Manning", 1, {"s/m^(1/3)", "s m-1/3", "s/m1/3", "s/ft^(1/3)"});
  expect_factor("Physics/Chezy", std::sqrt(one_foot), {"ft^0.5/s", "ft^(1/2)/s"});
  expect_factor("Initial state/Velocity x", 1852.0 / 3600, {"knots", "kn", "kt"});
  expect_factor("Initial state/Velocity x", 0.01, {"cm/s", "cm s-1", "cms-1"});
  expect_factor("Initial state/Velocity x", 1, {"m/s", "ms-1", "m s**-1"});
  expect_factor("discharge: discharge", one_foot * one_foot, {"ft2/s", "cfs/ft"});
  expect_factor("flow: flow", one_cfs, {"cfs", "ft3/s", "ft\u00B3/s", "cubic feet per second"});
  expect_factor("flow: flow", 1, {"m3/s", "m^3/s", "m3 s-1", "m3s-1", "cumecs", "cms"});
  expect_factor("flow: flow", 1e-3, {"l/s", "L/s", "litres per second"});
  expect_factor("flow: flow", 1e3 / 86400, {"ML/d"});
  expect_factor("flow: flow", 1e3, {"1000 m3/s", "10^3 m3/s", "1e3 m3/s"});
}

TEST(Units, AreFoundWhereverAHeaderPutsThem) {
  for (const char *header :
       {"time;level_ft", "time;level in feet", "time;Gage height, feet", "time;h/ft", "time;ft",
        "time;level (ft NAVD88)", "time;level (in ft)", "time;level (gauge 3) [ft]",
        "time;level_ft_MSL", "time;level (ft above sea level)", "time;level (ftMSL)",
        "time;level\uFF08ft\uFF09", "time;level\nUTC;ft", "time;level\n[s];[ft]",
        "# Unit: ft\ntime;level", "# H = stage (ft)\ntime;H",
        "#  7 00065  Gage height, feet\ntime;7_00065"})
    EXPECT_EQ(read_ones("surface: elevation", header).value, one_foot) << header;
  EXPECT_EQ(read_ones("surface: elevation", "time;value;unit", "", "0;1;ft\n9;1;ft\n").value,
            one_foot);
  for (const char *header : {"time;rain_mm_h", "time;rain_mm_per_hr", "time;rain in mm/h",
                             "time;P mm/h", "time;rain_mmhr", "time;rain (mm/h, mean)"})
    EXPECT_DOUBLE_EQ(read_ones("Physics/Rain", header).value, mm_per_hour) << header;
  for (const char *header : {"time (s)  rain (mm h-1)", "time rain mm/h", "t P\n(s) (mm h-1)"})
    EXPECT_DOUBLE_EQ(read_ones("Physics/Rain", header, "", "0 1\n9 1\n").value, mm_per_hour)
        << header;
}

TEST(Units, AreNotSeenInOtherWords) {
  for (const char *name : {"surface: elevation", "flow: flow", "Physics/Rain"})
    for (const char *header : {"h",
                               "m",
                               "Q_in",
                               "value (min)",
                               "value (max)",
                               "value (N)",
                               "value (d/s)",
                               "value (10 m)",
                               "value (24 h)",
                               "value at 2 km",
                               "value (MSL)",
                               "value (2019)",
                               "value (-)",
                               "value (PA)",
                               "value (MI)",
                               "value_s",
                               "Sandy Bar",
                               "value (in situ)",
                               "value (A)",
                               "value (1% AEP)",
                               "value (m s.l.m.)",
                               "g5",
                               "value (n/a)",
                               "value (mean)",
                               "H_s",
                               "value_m"}) {
      const ReadValue read = read_ones(name, std::string("time;") + header);
      EXPECT_EQ(read.value, 1) << header;
      EXPECT_EQ(read.notes, "") << header;
    }
  EXPECT_EQ(read_ones("flow: flow", "time;flow (in)").value, 1);
  EXPECT_EQ(read_ones("surface: elevation", "time;level (Ft Myers)").value, 1);
  EXPECT_EQ(read_ones("surface: elevation", "time;level (m a.s.l.)").notes, "");
  EXPECT_EQ(read_ones("Tracer/Initial", "time;salt (mg/l)").value, 1);
}

TEST(Units, GiveWayToOptions) {
  const char *bed = "Physics/Bed", *feet = "time;bed (ft)";
  EXPECT_EQ(read_ones(bed, feet, ", scale=2").value, 2);
  EXPECT_EQ(read_ones(bed, feet, ", scale=1").value, 1);
  EXPECT_EQ(read_ones(bed, feet, ", scale=-1").value, -one_foot);
  EXPECT_EQ(read_ones(bed, feet, ", offset=5").value, 5 + one_foot);
  EXPECT_EQ(read_ones(bed, feet, ", units=cm, scale=2").value, 0.02);
  EXPECT_EQ(read_ones(bed, feet, ", scale=pow(2, 3), offset=-hour/2").value, 8 - 1800);
  EXPECT_DOUBLE_EQ(read_ones("Physics/Rain", "time;P (mm)", ", scale=mm/hour").value, mm_per_hour);
}

TEST(Units, ThatDoNotFitAreRefused) {
  for (const char *header : {"time;rain (mm)", "time;rain_mm", "time;P (in)", "time;P\ns;kg m-2"})
    EXPECT_REFUSED(read_ones("Physics/Rain", header), "a total, not a rate");
  EXPECT_REFUSED(read_ones("Physics/Rain", "time;P", ", units=mm"), "units=mm/h");
  EXPECT_REFUSED(read_ones("flow: flow", "time;level (ft)"), "cannot be turned into m^3/s");
  EXPECT_REFUSED(read_ones("surface: elevation", "time;Q_cfs"), "cannot be turned into m.");
  EXPECT_REFUSED(read_ones("Physics/Wind stress x", "time;U (knots)"), "speed, not its stress");
  EXPECT_REFUSED(read_ones("discharge: discharge", "time;Q (m3/s)"), "\"flow:\"");
  EXPECT_REFUSED(read_ones("Physics/Manning", "time;k (m^(1/3)/s)"), "Strickler");
  EXPECT_REFUSED(read_ones("Physics/Rain", "distance (km);P"), "is taken for the time");
  EXPECT_REFUSED(read_ones("Physics/Bed", "time;z", ", units=cubit"), "no unit that Tarn knows");
  EXPECT_REFUSED(read_ones("Physics/Bed", "time;z", ", scale=2*x"), "no value of scale=");
  EXPECT_REFUSED(read_ones("Physics/Bed", "time;z", ", scale=1/0"), "no value of scale=");
}

TEST(Units, InDoubtBringAWarning) {
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "barrels/h",
                      read_ones("flow: flow", "time;Q (barrels/h)").notes);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "cubits",
                      read_ones("Physics/Bed", "time;z\ns;cubits").notes);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "mentions cm",
                      read_ones("Physics/Bed", "time;z_cm_pier").notes);
}

TEST(Units, AreListedForEveryField) {
  Parameters parameters;
  for (const Key &key : keys_of(parameters))
    EXPECT_TRUE(key.value.field == nullptr || !key.measure.unit.empty() ||
                key.section == "Tracer" || key.section == "Refinement")
        << key.full_name();
}

} // namespace
} // namespace tarn::test
