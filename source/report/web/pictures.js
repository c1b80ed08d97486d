// Undoes Picture::pack.

/** @param {Packed} packed @param {Grid} grid @returns {Promise<Float64Array>} NaN for no value */
async function unpack(packed, grid) {
  const deflated = Uint8Array.from(atob(packed.bytes), letter => letter.charCodeAt(0));
  const stream = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const width = grid.size[0], count = width * grid.size[1];
  const codes = new Int16Array(count), values = new Float64Array(count).fill(NaN);
  for (let p = 0; p < count; ++p) {
    const hasWest = p % width > 0, hasSouth = p >= width;
    const west = hasWest ? codes[p - 1] : 0, south = hasSouth ? codes[p - width] : 0;
    const guess = west + south - (hasWest && hasSouth ? codes[p - width - 1] : 0);
    if (bytes[p] === 0) {
      codes[p] = hasWest ? west : south;
      continue;
    }
    codes[p] = guess + bytes[count + p] + 256 * bytes[2 * count + p] - 128;
    values[p] = packed.offset + packed.unit * Math.sinh(codes[p] / packed.steps);
  }
  return values;
}

/** @param {Grid} grid @param {number} axis */
function pixelLength(grid, axis) {
  return (grid.upper[axis] - grid.lower[axis]) / grid.cells[axis] * grid.cellsPerPixel;
}

/** @param {Packed[]} pictures @returns {Pair} */
function rangeOf(pictures) {
  return [Math.min(...pictures.map(p => p.least)), Math.max(...pictures.map(p => p.greatest))];
}
