# Prints a made-up winding valley, 3 km by 1.5 km, as an ESRI ASCII raster of 10 m cells.
BEGIN {
  columns = 300; rows = 150; cell = 10
  printf "ncols %d\nnrows %d\nxllcorner 0\nyllcorner 0\ncellsize %d\n", columns, rows, cell
  for (j = rows - 1; j >= 0; j--)
    for (i = 0; i < columns; i++) {
      x = (i + 0.5) * cell; y = (j + 0.5) * cell
      across = (y - 750 - 220 * sin(x / 330)) / (190 + 0.09 * x)
      slopes = 75 * (1 - exp(-0.4 * across ^ 2))
      hummocks = 1.5 * sin(x / 47 + y / 90) * cos(y / 61) + 0.6 * sin(x / 23) * sin(y / 19 + 1)
      knoll = 22 * exp(-((x - 2050) ^ 2 + (y - 760) ^ 2) / 90 ^ 2)
      printf "%.2f%s", 130 - 0.01 * x + slopes + hummocks + knoll, i < columns - 1 ? " " : "\n"
    }
}
