/** A grid as a picture of one pixel a cell, with its heat map if there is one. */
function paintCells(ground, heat, theme, isAllFloor) {
  const { width, height } = ground;
  const image = new ImageData(width, height);
  const floor = channelsOf(theme.floor);
  image.data.set([...(isAllFloor ? floor : channelsOf(ground.isGuessed ? theme.unknown : theme.wall)), 255]);
  const cells = new Uint32Array(image.data.buffer);
  cells.fill(cells[0]);
  for (let point = 0; point < ground.vertices; point++) image.data.set(heat?.colourOf(point, theme.heat) ?? floor, 4 * (ground.y[point] * width + ground.x[point]));
  const picture = new OffscreenCanvas(width, height);
  picture.getContext("2d").putImageData(image, 0, 0);
  return picture;
}

function drawGrid(pen, picture) {
  const { context, ground, scale, theme } = pen;
  const [left, top, width, height] = [pen.left(-0.5), pen.top(-0.5), ground.width * scale, ground.height * scale];
  context.imageSmoothingEnabled = scale * devicePixelRatio < 2;
  context.drawImage(picture, left, top, width, height);
  if (scale >= 12) {
    for (let x = Math.max(left, left % scale); x < Math.min(left + width, pen.width); x += scale) context.rect(Math.round(x), Math.max(0, top), 1, Math.min(top + height, pen.height) - Math.max(0, top));
    for (let y = Math.max(top, top % scale); y < Math.min(top + height, pen.height); y += scale) context.rect(Math.max(0, left), Math.round(y), Math.min(left + width, pen.width) - Math.max(0, left), 1);
    pen.fill(theme.wall, 0.3);
  }
  context.rect(left, top, width, height);
  pen.stroke(theme.edge, 1);
}

/** On a site, edges are drawn as the aisles that they are. */
function drawRoadmap(pen, heat, isSite) {
  const { ground, theme, unit } = pen;
  const dot = clamp(0.06 * unit, 1, 4);
  for (const { from, to } of ground.edges) {
    pen.moveTo(...pen.at(from));
    pen.lineTo(...pen.at(to));
  }
  if (isSite) pen.stroke(theme.unknown, 0.62 * unit);
  else pen.stroke(theme.edge, 1, ground.edges.length > 2000 ? 0.5 : 0.9);

  for (const { from, to, isOneWay } of ground.edges) {
    if (isOneWay && unit >= 20 && pen.sees(...pen.at(to), 0)) pen.arrowHead(...pen.at(from), ...pen.at(to), dot + 2, 8);
  }
  const seen = [...ground.names.keys()].filter((point) => pen.sees(...pen.at(point), unit));
  for (const point of seen) pen.circle(...pen.at(point), dot);
  pen.fill(theme.edge);

  for (const point of heat ? seen.filter((point) => heat.colourOf(point, theme.heat)).sort((one, other) => heat.values[one] - heat.values[other]) : []) {
    pen.circle(...pen.at(point), Math.max(3, 0.36 * unit));
    pen.fill(`rgb(${heat.colourOf(point, theme.heat)})`, 0.85);
  }
  pen.setFont(11, theme.faint);
  for (const point of unit >= (isSite ? 90 : 56) ? seen : []) pen.text(ground.names[point], ...pen.at(point), (isSite ? 0.38 : 0.32) * unit + 9, unit);
}
