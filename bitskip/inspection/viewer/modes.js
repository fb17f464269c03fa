// Intra modes: a name, and for those that have one, the direction in which samples are carried.

const H264_SMALL_MODES = [
  ["vertical", [0, 1]], ["horizontal", [1, 0]], ["DC"], ["diagonal down-left", [-1, 1]], ["diagonal down-right", [1, 1]],
  ["vertical-right", [1, 2]], ["horizontal-down", [2, 1]], ["vertical-left", [-1, 2]], ["horizontal-up", [2, -1]],
];
const H264_LARGE_MODES = [...H264_SMALL_MODES.slice(0, 3), ["plane"]];
const H264_CHROMA_MODES = [["DC"], ["horizontal"], ["vertical"], ["plane"]];
const HEVC_ANGLES = [-32, -26, -21, -17, -13, -9, -5, -2, 0, 2, 5, 9, 13, 17, 21, 26, 32];
const HEVC_MODES = [
  ["planar"],
  ["DC"],
  ...HEVC_ANGLES.slice(0, -1).map((angle) => [angle ? "angular" : "horizontal", [32, angle]]),
  ...HEVC_ANGLES.map((angle) => [angle ? "angular" : "vertical", [-angle, 32]]),
];

function lumaMode({ isHevc }, mode, size) {
  return (isHevc ? HEVC_MODES : size === 16 ? H264_LARGE_MODES : H264_SMALL_MODES)[mode];
}

function chromaMode({ isHevc }, mode) {
  return (isHevc ? HEVC_MODES : H264_CHROMA_MODES)[mode];
}
