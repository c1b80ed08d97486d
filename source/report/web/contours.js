// Lines of equal value in a picture, by marching squares.

/**
 * Returns them in pixels from the first one's centre. None passes a pixel without a value, or a
 * jump of more than `steepest`, where they would lie on top of one another.
 * @param {Float64Array} values @param {Pair} size @param {number} level @returns {Pair[][]}
 */
function contoursOf(values, [width, height], level, steepest = Infinity) {
  // Edge 2p joins pixel p to its eastern neighbour, and edge 2p + 1 to its northern one.
  /** @type {Map<number, number>} */
  const next = new Map();
  for (let j = 0; j + 1 < height; ++j)
    for (let p = j * width; p + 1 < (j + 1) * width; ++p) {
      const a = values[p], b = values[p + 1], c = values[p + width + 1], d = values[p + width];
      const low = Math.min(a, b, c, d), high = Math.max(a, b, c, d);
      if (!(low < level && level <= high && high - low <= steepest)) continue;
      const edges = [2 * p, 2 * p + 3, 2 * (p + width), 2 * p + 1], above = [a, b, c, d].map(v => v >= level);
      // With the higher side on its left, each piece starts where another ends.
      for (let from = 0; from < 4; ++from) {
        if (!above[from] || above[(from + 1) % 4]) continue;
        let to = (from + 1) % 4;
        while (!above[(to + 1) % 4]) to = (to + 1) % 4;
        next.set(edges[from], edges[to]);
      }
    }

  /** @param {number} edge @returns {Pair} */
  const crossing = edge => {
    const p = edge >> 1, north = edge & 1;
    const share = (level - values[p]) / (values[p + (north ? width : 1)] - values[p]);
    return [p % width + (1 - north) * share, Math.floor(p / width) + north * share];
  };
  const ends = new Set(next.values()), starts = [...next.keys()], lines = [];
  // Open lines are followed from their starts. What is left are rings.
  for (const start of [...starts.filter(edge => !ends.has(edge)), ...starts]) {
    const line = [start];
    for (let edge = next.get(start); edge !== undefined; edge = next.get(edge)) {
      next.delete(line[line.length - 1]);
      line.push(edge);
    }
    if (line.length > 1) lines.push(line.map(crossing));
  }
  return lines;
}
