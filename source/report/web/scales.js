// Where values lie along an axis or a colour scale, and which of them get a tick.

/**
 * Round values between two others.
 * @param {number} from @param {number} to @param {number} most
 * @param {number[]} steps to prefer, from the least
 */
function ticksBetween(from, to, most, steps = []) {
  const rough = (to - from) / Math.max(2, most), decade = 10 ** Math.floor(Math.log10(rough));
  const step = (rough > steps[0] / 2 && steps.find(one => one >= rough)) ||
    decade * ([1, 2, 5].find(factor => factor * decade >= rough) ?? 10);
  const first = Math.ceil(from / step - 1e-9), last = Math.floor(to / step + 1e-9);
  return Array.from({length: Math.min(50, last - first + 1)}, (_, n) => (first + n) * step + 0);
}

/** @param {Grid} grid @param {number} axis @param {number} most */
function axisTicks(grid, axis, most) {
  return ticksBetween(grid.lower[axis], grid.upper[axis], most, grid.isSphere ? [10, 20, 30, 60, 90, 180] : []);
}

/**
 * On the sphere it has its hemisphere, in whichever turn of the globe the grid lies.
 * @param {Grid} grid @param {number} axis @param {number} value
 */
function formatCoordinate(grid, axis, value, digits = 9) {
  if (!grid.isSphere) return format(value, digits);
  const angle = axis === 0 ? value - 360 * Math.round(value / 360) : value;
  const side = angle % 180 === 0 ? "" : ["EW", "NS"][axis][angle > 0 ? 0 : 1];
  return `${format(Math.abs(angle), digits)}°${side}`;
}

/**
 * From 0 to 1 along the layer's colours. These are even up to its knee, and logarithmic beyond.
 * @param {MapLayer} layer @returns {(value: number) => number}
 */
function colourScale({least, greatest, knee}) {
  const stretch = (/** @type {number} */ value) => knee ? Math.asinh(value / knee) : value;
  const low = stretch(least), range = stretch(greatest) - low;
  return value => (stretch(value) - low) / range;
}

/** @param {MapLayer} layer @param {number} most */
function legendTicks(layer, most) {
  const {least, greatest, knee} = layer;
  if (!knee) return ticksBetween(least, greatest, most);
  const scale = colourScale(layer), ticks = [0], first = Math.floor(Math.log10(knee));
  for (const factor of [1, 3])
    for (let power = Math.floor(Math.log10(greatest)); power >= first; --power)
      for (const value of [factor * 10 ** power, -factor * 10 ** power])
        if (value >= least && value <= greatest &&
            ticks.every(tick => Math.abs(scale(tick) - scale(value)) > 0.8 / most))
          ticks.push(value);
  return ticks;
}
