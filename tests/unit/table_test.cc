#include "input/field_reader.h"
#include "support.h"

namespace tarn::test {
namespace {

KeyedField series(const std::string &content, const std::string &options = "", double end = 1) {
  const Scratch scratch;
  const Parameters parameters;
  KeyedField result =
      FieldReader(parameters)
          .read("Key", scratch.field("table.csv", content) + options, Abscissa::time);
  result.field->fit({}, end);
  return result;
}

std::string in_utf16(const std::string &text) {
  std::string bytes = "\xFF\xFE";
  for (const char c : text)
    bytes += {c, '\0'};
  return bytes;
}

TEST(Table, ReadsTheSameHoweverItWasSaved) {
  for (const std::string &content : std::vector<std::string>{
           "time,level\n0,1.5\n2,2.5\n", "0,1.5\n2,2.5",
           "\xEF\xBB\xBFtime,level\r\n0,1.5\r\n2,2.5\r\n", "time;level\r0,0;1,5\r2,0;2,5\r",
           "time\tlevel\n0\t1,5\n2\t2,5\n", "  0.0   1.5\n  2.0   2.5E+00\n", "0, 1.5\n2, 2.5\n",
           "0 , 1.5\n2 , 2.5\n", "\"time\",\"level\"\n\"0\",\"1,5\"\n\"2\",\"2,5\"\n",
           "Tide at the pier, 2019\n\n# in m\ntime,level,\n0,1.5,\n,,\n1,nan,\n2,2.5,\n\n",
           "level,time\n1.5,0\n2.5,2\n", "time,level\n2,2.5\n0,1.5\n",
           "Zeit,H\xF6he\n0,1.5\n2,2.5\n", in_utf16("time\tlevel\r\n0\t1.5\r\n2\t2.5\r\n")})
    EXPECT_EQ(series(content)({0, 0}, 0.5), 1.75) << content;
}

TEST(Table, TakesOptions) {
  const std::string table = "time,sigma,Water Level\n0,9,100\n1,9,-1\n2,9,300\n";
  EXPECT_EQ(series(table, ", column=water level, nodata=-1, scale=0.01, offset=5")({0, 0}, 1), 7);
  EXPECT_EQ(series(table, ", column=3, outside=hold", 10)({0, 0}, 7), 300);
}

TEST(Table, IsAProfileIfItsHeaderSaysSo) {
  const KeyedField profile = series("x (m),bed\n0,1\n1,3\n");
  EXPECT_EQ(profile({0.25, 0}, 1), 1.5);
  EXPECT_FALSE(profile.field->depends_on_time());
}

TEST(Table, RefusesWhatWouldBeMisread) {
  EXPECT_REFUSED(series("time,a,b\n0,1,2\n1,1,2\n"), "they are time, a, b");
  EXPECT_REFUSED(series("time,a,b\n0,1,2\n1,1,2\n", ", column=c"), "no column \"c\"");
  EXPECT_REFUSED(series("time,a\n0,1\n2,1\n1,1\n"), "table.csv:4: t = 1 is out of order");
  EXPECT_REFUSED(series("time,a\n0,1\n1,1O\n"), "table.csv:3: \"1O\" is not a number");
  EXPECT_REFUSED(series("time,a\n0,1,5\n1,2,5\n"), "table.csv:2: the row has 3 columns, not 2");
  EXPECT_REFUSED(series("time;a\n0;1,5\n1;1.234\n"), "one decimal mark");
  EXPECT_REFUSED(series("time,a\n0,1\n1,-9999\n"), "nodata=-9999");
  EXPECT_REFUSED(series("time (h),a\n0,1\n1,1\n"), "not in seconds");
  EXPECT_REFUSED(series("time,a\n2019-10-01 00:00,1\n"), "seconds");
  EXPECT_REFUSED(series("time,a\n0,1\n1,1\n", "", 2), "the run needs 0 to 2");
  EXPECT_REFUSED(series("time,a\n0,1\n1,1\n", ", scal=2"), "Did you mean \"scale=\"?");
  EXPECT_REFUSED(series(""), "no rows");
  EXPECT_REFUSED(series("time,a\n0,1\n1,1\n")({0, 0}, 3), "the run needs 0 to 3");
  EXPECT_REFUSED(series("time,a\nO,1\n0,1\n1,1\n"), "table.csv:2");
}

} // namespace
} // namespace tarn::test
