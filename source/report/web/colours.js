// Colour scales whose lightness changes evenly in Björn Ottosson's Oklab.

/** @param {number} lightness @param {number} chroma @param {number} hue in degrees */
function fromOklch(lightness, chroma, hue) {
  const a = chroma * Math.cos(hue * Math.PI / 180), b = chroma * Math.sin(hue * Math.PI / 180);
  const l = (lightness + 0.3963377774 * a + 0.2158037573 * b) ** 3;
  const m = (lightness - 0.1055613458 * a - 0.0638541728 * b) ** 3;
  const s = (lightness - 0.0894841775 * a - 1.2914855480 * b) ** 3;
  return [4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s,
          -1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s,
          -0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s]
    .map(linear => linear < 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055)
    .map(value => Math.round(255 * Math.min(1, Math.max(0, value))));
}

/**
 * 256 colours as red, green and blue.
 * @param {(share: number) => number[]} colour
 */
function ramp(colour) {
  return Uint8Array.from(Array.from({length: 256}, (_, n) => colour(n / 255)).flat());
}

const waterRamp = ramp(s => fromOklch(0.88 - 0.60 * s, 0.06 + 0.07 * s, 210 + 60 * s));
const heatRamp = ramp(s => fromOklch(0.95 - 0.65 * s, 0.10 + 0.06 * Math.sin(Math.PI * s), 105 - 155 * s));
// Many hues tell the decades of a wave's height apart.
const crestRamp = ramp(s => fromOklch(0.97 - 0.62 * s ** 1.5, 0.02 + 0.16 * Math.sin(2.2 * s), 250 - 290 * s));
const waveRamp = ramp(s => {
  const size = Math.abs(2 * s - 1);
  return fromOklch(0.97 - 0.52 * size, 0.15 * size ** 0.85, s < 0.5 ? 255 : 30);
});

// Okabe and Ito's, which colour-blind readers can tell apart.
const lineColours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
