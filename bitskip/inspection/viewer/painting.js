// A frame's samples as an image.

const RESIDUAL_GAIN = 4;

function canvasOf(image) {
  const canvas = Object.assign(document.createElement("canvas"), { width: image.width, height: image.height });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

/** With `apart`, each field's lines are gathered where the maps have its macroblocks. A view that it lacks is the picture. */
function imageOf(frame, view, apart) {
  const shown = frame.plane(view, "y") ? view : "picture";
  return (frame.images[[shown, apart]] ??= paintedImage(frame, shown, apart && frame.hasFields));
}

/** What to subtract from a plane's samples, and the gain that brings them to 8 bits of full range. */
function levelsOf(frame, view, name) {
  const [unit, isChroma] = [2 ** (frame.layoutOf(name).depth - 8), name !== "y" && frame.weights];
  if (view === "residual") return [isChroma ? 0 : (-128 * unit) / RESIDUAL_GAIN, RESIDUAL_GAIN / unit];
  if (frame.fullRange) return [isChroma ? 128 * unit : 0, 255 / (256 * unit - 1)];
  return isChroma ? [128 * unit, 255 / (224 * unit)] : [16 * unit, 255 / (219 * unit)];
}

/** The weights of the three planes in red, green and blue. A frame without weights holds G, B and R. */
function matrixOf({ weights }) {
  if (!weights) return [0, 0, 1, 1, 0, 0, 0, 1, 0];
  const [red, blue] = weights;
  const [redCr, blueCb, green] = [2 * (1 - red), 2 * (1 - blue), 1 - red - blue];
  return [1, 0, redCr, 1, (-blue * blueCb) / green, (-red * redCr) / green, 1, blueCb, 0];
}

function paintedImage(frame, view, apart) {
  const { codedWidth: width, codedHeight: height } = frame;
  const [luma, cb, cr] = [..."yuv"].map((name) => frame.plane(view, name));
  const [[black, lumaGain], [grey, chromaGain]] = [..."yu"].map((name) => levelsOf(frame, view, name));
  const [{ across, down, stride }, m] = [frame.layoutOf("u"), matrixOf(frame)];
  const image = new ImageData(width, height);
  const pixels = image.data.fill(255);
  for (let row = 0, i = 0; row < height; row++) {
    for (let column = 0; column < width; column++, i += 4) {
      const line = apart ? frame.lineOf(column, row) : row;
      const chroma = (apart ? frame.lineOf(column, row >> down, 16 >> down) : row >> down) * stride + (column >> across);
      const y = (luma[line * width + column] - black) * lumaGain;
      const u = (cb[chroma] - grey) * chromaGain;
      const v = (cr[chroma] - grey) * chromaGain;
      pixels[i] = m[0] * y + m[1] * u + m[2] * v;
      pixels[i + 1] = m[3] * y + m[4] * u + m[5] * v;
      pixels[i + 2] = m[6] * y + m[7] * u + m[8] * v;
    }
  }
  return canvasOf(image);
}
