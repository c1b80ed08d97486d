#include "case/field_reader.h"
#include "support.h"

namespace tarn::test {
namespace {

KeyedField series(const std::string &content, const std::string &options = "", double end = 1,
                  const std::string &start = "") {
  const Scratch scratch;
  Parameters parameters;
  parameters.time.start_date = start;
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

TEST(Table, SkipsWhatSurroundsItsRows) {
  for (const char *content :
       {"sep=;\nEast:;693161;North:;5335716\n\ntime;level\n0;1,5\n2;2,5\nTotal;4\n",
        "time,level\n(s),(m)\n0,1.5\ntime,level\n2,2.5\nSource: the harbour\n",
        ",time,level\n0,0,1.5\n1,2,2.5\n", "time (s)  level (m)\n--------\n0 1.5D+00\n2 2.5D+00\n",
        "time [ms]|level\n0|1.5\n2000|2.5\n", "time,101\n0,1.5\n1,-\n2,2.5\n"})
    EXPECT_EQ(series(content)({0, 0}, 0.5), 1.75) << content;
  EXPECT_EQ(series("t,a\nh,m\n0,0\n1,\"3,600.0\"\n")({0, 0}, 9), 9);
  EXPECT_EQ(series("t;a\n0;950\n1;1.234\n", ", decimal=comma")({0, 0}, 1), 1234);
}

TEST(Table, TellsALineBreakInACellFromStrayQuotes) {
  EXPECT_EQ(series("\"time\n(min)\",a,\"level\r\nat 2 m\"\n0,7,0\n1,7,60\n",
                   ", column=level at 2 m")({0, 0}, 9),
            9);
  for (const char *content :
       {"t,a,note\n0,0,\"\n1,5,\"\n2,0,\n", "t,a,note\n0,0,\"low\n1,5,12\"\n2,0,\n"})
    EXPECT_EQ(series(content, ", column=a")({0, 0}, 1), 5) << content;
}

TEST(Table, ReadsDatesInTheUsualSpellings) {
  for (const char *content :
       {"time,a\n2020-02-28 23:00,0\n2020-03-01 01:00,26\n",
        "2020-02-28T23:00:00.000Z,0\n2020-03-01T02:00:00+01:00,26\n",
        "Datum;Zeit;a\n28.02.2020;23:00;0,0\n01.03.2020;01:00;26,0\n",
        "date,a\n2/28/20 11:00 PM,0\n3/1/20 1:00 AM,26\n",
        "28/02/2020 23:00:00\t0\n01/03/2020 01:00:00\t26\n",
        "when a\n2020/02/28 23:00 0\n2020/03/01 01:00 26\n",
        "28-Feb-2020 23:00,0\n01-Mar-2020 01:00,26\n", "28 Feb 2020 23:00 0\n1 Mar 2020 01:00 26\n",
        "\"Friday, February 28, 2020 11 pm\",0\n\"Sunday, March 1st, 2020 1 am\",26\n",
        "202002282300 0\n202003010100 26\n", "20200228T2300,0\n20200301T0100,26\n",
        "#YY MM DD hh mm a\n#yr mo dy hr mn m\n2020 02 28 23 00 0\n2020 03 01 01 00 26\n",
        "2020 2 28 23 0\n2020 3 1 1 26\n", "STN,YYYYMMDD,HH,a\n9,20200228,23,0\n9,20200301,1,26\n",
        "time (CET),a\n2020-02-29 00:00,0\n2020-03-01 02:00,26\n",
        "timestamp,a\n1582930800,0\n1583024400,26\n", "date,a\n43889.958333,0\n43891.041667,26\n"})
    EXPECT_DOUBLE_EQ(series(content, "", 1, "2020-02-29 00:00 UTC")({0, 0}, 7200), 3) << content;
  EXPECT_EQ(series("01/02/2020,0\n01/03/2020,29\n", ", dates=dmy", 1, "2020-02-03")({0, 0}, 0), 2);
  EXPECT_EQ(series("time,a\n0:00,0\n36:00,36\n")({0, 0}, 3600), 1);
}

TEST(Table, FollowsAClockThatIsPutBack) {
  const KeyedField flow =
      series("datetime\ttz_cd\tq\n20d\t6s\t14n\n2019-11-03 01:00\tPDT\t0\n"
             "2019-11-03 01:00\tPST\t2\n2019-11-03 01:30\tPDT\t1\n2019-11-03 01:30\tPST\t3\n",
             "", 5400, "2019-11-03 08:00Z");
  for (int half_hours = 0; half_hours < 4; ++half_hours)
    EXPECT_EQ(flow({0, 0}, 1800 * half_hours), half_hours);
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

  EXPECT_REFUSED(series("time,a\n2019-10-01 00:00,1\n"), "Set Time/Start date");
  EXPECT_REFUSED(series("time,a\n0,5662.1\n1,9999.000\n2,5662.3\n"), "nodata=9999");
  EXPECT_REFUSED(series("time,a\n0,950\n1,\"1,234\"\n"), "decimal=point");
  EXPECT_REFUSED(series("time,a\n0,1\n1,1\n2O,1\n"), "table.csv:4");
  EXPECT_REFUSED(series("time,a\n01/02/2020,1\n01/03/2020,1\n", "", 1, "2020-02-01"), "dates=dmy");
  EXPECT_REFUSED(series("time,a\n2020-02-01,1\n2020-02-30,1\n", "", 1, "2020-02-01"),
                 "table.csv:3");
  EXPECT_REFUSED(series("time,a\n0,1\n1,1\n", "", 2), "the run needs 0 to 2");
  EXPECT_REFUSED(series("time,a\n0,1\n1,1\n", ", scal=2"), "Did you mean \"scale=\"?");
  EXPECT_REFUSED(series(""), "no rows");
  EXPECT_REFUSED(series("time,a\n0,1\n1,1\n")({0, 0}, 3), "the run needs 0 to 3");
  EXPECT_REFUSED(series("time,a\nO,1\n0,1\n1,1\n"), "table.csv:2");
}

} // namespace
} // namespace tarn::test
