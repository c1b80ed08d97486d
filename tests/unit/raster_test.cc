#include "support.h"

namespace tarn::test {
namespace {

constexpr const char *header = "ncols 4\nnrows 2\nxllcorner 100\nyllcorner 200\ncellsize 10\n";
constexpr const char *plane = "11 12 13 14\n1 2 3 4\n";

std::vector<double> bed(const std::string &content, const Parameters::Domain &domain = {},
                        const std::string &options = "") {
  const Scratch scratch;
  Parameters p;
  p.domain = domain;
  p.physics.bed = scratch.field("bed.asc", content) + options;
  return Model(p).values(Quantity::bed);
}

using Values = std::vector<double>;

TEST(Raster, KeepsEveryDigitOnItsOwnCells) {
  EXPECT_EQ(bed(header + std::string("1000.123456789 2 3 4\r\n5,5 6 7 8\r\n")),
            (Values{5.5, 6, 7, 8, 1000.123456789, 2, 3, 4}));
}

TEST(Raster, MayStartWithAByteOrderMark) {
  EXPECT_EQ(bed("\xEF\xBB\xBF" + std::string(header) + plane),
            (Values{1, 2, 3, 4, 11, 12, 13, 14}));
}

TEST(Raster, TellsCornersFromCentres) {
  const Scratch scratch;
  Parameters p;
  p.physics.bed =
      scratch.field("bed.asc", "ncols 4\nnrows 2\nxllcenter 100\nyllcenter 200\ncellsize 10\n" +
                                   std::string(plane));
  EXPECT_EQ(Problem(p).lattice.lower, (Position{95, 195}));
  EXPECT_EQ(Problem(p).lattice.upper, (Position{135, 215}));
}

TEST(Raster, IsInterpolatedOnAFinerGrid) {
  EXPECT_EQ(bed(header + std::string(plane), {{110, 205}, {120, 215}, {2, 2}}),
            (Values{4.25, 4.75, 9.25, 9.75}));
}

TEST(Raster, IsAveragedOnACoarserGrid) {
  EXPECT_EQ(bed(header + std::string("8 0 0 0\n0 0 0 0\n"), {{}, {}, {1, 1}}), Values{1});
}

TEST(Raster, NoDataIsSolidAndStaysOutOfItsNeighbours) {
  const Values values = bed(header + std::string("NODATA_value -1\n2 2 -1 2\n2 2 -1 2\n"),
                            {{}, {}, {8, 1}}, ", scale=-1, offset=0.5");
  for (int i = 0; i < 8; ++i)
    EXPECT_TRUE(i == 4 || i == 5 ? std::isnan(values[i]) : values[i] == -1.5) << i;
}

TEST(Raster, RefusesWhatWouldBeMisread) {
  const std::string start = header;
  EXPECT_REFUSED(bed(start + plane, {{100, 200}, {141, 220}, {}}), "does not cover the domain");
  EXPECT_REFUSED(bed(start + "1 2 3 4\n1 2 x 4\n"), "bed.asc:7: \"x\" is not a number");
  EXPECT_REFUSED(bed(start + "1 2 3 4\n1 2 4\n"), "holds 7 values");
  EXPECT_REFUSED(bed(start + "1 2 3 4\n1 2 -9999 4\n"), "x = 125, y = 205");
  EXPECT_REFUSED(bed("<VRTDataset rasterXSize=\"1\" rasterYSize=\"1\"/>"), "cannot be read");
}

} // namespace
} // namespace tarn::test
