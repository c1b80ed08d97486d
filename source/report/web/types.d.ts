// The data that Tarn puts into the page.

declare const Chart: any;
declare class DecompressionStream extends TransformStream<Uint8Array, Uint8Array> {
  constructor(format: string);
}

type Pair = [number, number];

interface Packed { least: number; greatest: number; offset: number; unit: number; steps: number; bytes: string }

interface Grid {
  dim: number; size: Pair; cells: Pair; cellsPerPixel: number; level: number;
  lower: Pair; upper: Pair; spacing: Pair; unit: string; isSphere: boolean;
}

interface Sea { level: number; arrivalHeight: number; showsTravel: boolean; travelTimes?: Packed }
interface Isochrone { time: number; label: string; lines: Pair[][] }

interface Measured {
  points: Pair[]; differences: Pair[];
  count: number; bias: number; mean: number; rms: number; peak: number; computedPeak: number;
}
interface Series { name: string; quantity: string; computed: Pair[]; measured?: Measured }
interface SeriesFile { series: Series[]; isCut: boolean }

interface RunData {
  title: string; parameters: string; summary: Record<string, any>; history: number[];
  grid: Grid; bed: Packed; sea?: Sea;
  frames: ({time: number; level?: Packed} & Record<"depth" | "wave" | "bed" | "surface" | "discharge", Packed>)[];
  maxima: {name: string; title: string; unit: string; picture: Packed}[];
  places: {name: string; points: Pair[]}[];
  gauges: SeriesFile; sections: SeriesFile; structures: SeriesFile;
  structureMap: {steps: number; kinds: Record<string, [string, number[]][]>};
}

interface StudyRun {
  values: string[]; status: string; message: string; reference: string; cells: Pair;
  figures: Record<string, number>; name: string; gauges: (number | null)[];
}
interface PackedCurve { box: number[]; bytes: string }
interface StudyChart { name: string; quantity: string; runs: (PackedCurve | null)[]; measured: PackedCurve[] }
interface StudyArea {
  name: string; description: string; grid: Grid; places: RunData["places"];
  bed: Packed; depth: Packed; share: Packed; structureMap?: RunData["structureMap"];
}
interface StudyData {
  title: string; keys: string[]; isInput: boolean[]; runs: StudyRun[]; drawnRuns: number; warnings: string[];
  gaugeColumns: string[]; charts: StudyChart[]; seriesCount: number; areas: StudyArea[]; areaCount: number;
}

interface Line { label: string; points: Pair[]; colour?: string; style?: object }
interface Axis { title: string; log?: boolean; min?: number; max?: number }
interface MapLayer {
  title: string; unit: string; pictures: Packed[]; least: number; greatest: number; ramp: Uint8Array;
  hasFrames?: boolean; knee?: number; absence?: string;
}
