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

TEST(Raster, ReadsTheSameInEveryTextForm) {
  for (const std::string &content : std::vector<std::string>{
           "4 ncols\n2 nrows\n105 xlower\n205 ylower\n10 cellsize\n-9999 nodata_value\n" +
               std::string(plane),
           "4 mx\r2 my\r1.05d2 xlower\r205 ylower\r10 10 cellsize\r11\r12\r13\r14\r1\r2\r3\r4\r",
           "NCOLS,4,,\nNROWS,2,,\nXLLCORNER,100,,\nYLLCORNER,200,,\nDX,10,,\nDY,10,,\n" +
               std::string("11,12,13,14\n1,2,3,4\n"),
           "105 215 11\n115 215 12\n125 215 13\n135 215 14\n" +
               std::string("105 205 1\n115 205 2\n125 205 3\n135 205 4\n"),
           "z,y,x\n1,205,105\n2,205,115\n3,205,125\n4,205,135\n" +
               std::string("11,215,105\n12,215,115\n13,215,125\n14,215,135\n"),
           "y;x;z\n205;105;1\n215;105;11\n205;115;2\n215;115;12\n" +
               std::string("205;135;4\n215;135;14\n205;125;3\n215;125;13,0\n")})
    EXPECT_EQ(bed(content, {{100, 200}, {140, 220}, {}}), (Values{1, 2, 3, 4, 11, 12, 13, 14}))
        << content;
}

TEST(Raster, IsReadInPartsOfItsRows) {
  std::string content = "ncols 700\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n";
  for (int n = 0; n < 1400; ++n)
    content += std::to_string(n) + (n % 9 == 0 ? "\r\n" : "  ");
  EXPECT_EQ(bed(content, {{511, 0}, {513, 2}, {}}), (Values{1211, 1212, 511, 512}));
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
  EXPECT_REFUSED(bed(start + "1 2\n3 4\n1 2\n3 4\n"), "Check ncols");
  EXPECT_REFUSED(bed("0 0 1\n1 0 1\n2.5 0 1\n0 1 1\n"), "regular grid");
  EXPECT_REFUSED(bed(start + "1 2 3 4\n1 2 -9999 4\n"), "x = 125, y = 205");
  EXPECT_REFUSED(bed("<VRTDataset rasterXSize=\"1\" rasterYSize=\"1\"/>"),
                 "bed.asc holds no rows of numbers");
}

} // namespace
} // namespace tarn::test
