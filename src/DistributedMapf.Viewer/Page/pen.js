/** The colours of theme.css, by name. */
function readTheme() {
  const style = getComputedStyle(document.documentElement);
  const names = ["card", "floor", "wall", "unknown", "edge", "line", "ink", "faint", "accent", "danger", "caution", "good", "switch", "rest", "load"];
  const read = (name) => style.getPropertyValue(`--${name}`).trim();
  return { font: getComputedStyle(document.body).fontFamily, heat: read("heat").split(", ").map(channelsOf), ...Object.fromEntries(names.map((name) => [name, read(name)])) };
}

/** The red, green and blue of a colour written as #rrggbb. */
const channelsOf = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));

/** Clears a canvas, and gives its context in CSS pixels at the screen's full sharpness. */
function clearCanvas(canvas, width, height) {
  const [columns, rows] = [width, height].map((length) => Math.max(1, Math.round(length * devicePixelRatio)));
  if (canvas.width !== columns || canvas.height !== rows) Object.assign(canvas, { width: columns, height: rows });
  const context = canvas.getContext("2d");
  context.reset();
  context.scale(devicePixelRatio, devicePixelRatio);
  context.lineJoin = context.lineCap = "round";
  return context;
}

/** Draws one picture of the map. Positions are the map's, and sizes are pixels. Shapes gather until `fill` or `stroke`. */
class Pen {
  constructor(canvas, camera, ground, theme) {
    const { scale, width, height } = camera;
    Object.assign(this, { ground, theme, scale, width, height, unit: scale * ground.unit, context: clearCanvas(canvas, width, height) });
    [this.originLeft, this.originTop] = [width / 2 - camera.x * scale, height / 2 - camera.y * scale];
  }

  left(x) {
    return this.originLeft + x * this.scale;
  }

  top(y) {
    return this.originTop + y * this.scale;
  }

  sees(x, y, margin) {
    return Math.abs(this.left(x) - this.width / 2) < this.width / 2 + margin && Math.abs(this.top(y) - this.height / 2) < this.height / 2 + margin;
  }

  at(point) {
    return [this.ground.x[point], this.ground.y[point]];
  }

  moveTo(x, y) {
    this.context.moveTo(this.left(x), this.top(y));
  }

  lineTo(x, y) {
    this.context.lineTo(this.left(x), this.top(y));
  }

  through(points) {
    for (const point of points) this.lineTo(this.ground.x[point], this.ground.y[point]);
  }

  circle(x, y, radius) {
    this.context.moveTo(this.left(x) + radius, this.top(y));
    this.context.arc(this.left(x), this.top(y), radius, 0, 2 * Math.PI);
  }

  square(x, y, half) {
    this.context.rect(this.left(x) - half, this.top(y) - half, 2 * half, 2 * half);
  }

  /** Corners are [right, forward] in multiples of `size`; `angle` turns forward clockwise from north. */
  polygon(x, y, corners, size, angle = 0) {
    const [sine, cosine] = [size * Math.sin(angle), size * Math.cos(angle)];
    corners.forEach(([right, forward], corner) =>
      this.context[corner ? "lineTo" : "moveTo"](this.left(x) + right * cosine + forward * sine, this.top(y) + right * sine - forward * cosine));
    this.context.closePath();
  }

  diamond(x, y, half) {
    this.polygon(x, y, [[0, 1], [1, 0], [0, -1], [-1, 0]], half);
  }

  /** The head of an arrow from one position to another, with its tip some pixels short. */
  arrowHead(fromX, fromY, toX, toY, short, size) {
    const back = short / size;
    this.polygon(toX, toY, [[0, -back], [0.5, -back - 1], [-0.5, -back - 1]], size, Math.atan2(toX - fromX, fromY - toY));
  }

  fill(colour, opacity = 1) {
    Object.assign(this.context, { fillStyle: colour, globalAlpha: opacity }).fill();
    this.context.beginPath();
  }

  stroke(colour, width, opacity = 1, dashes = []) {
    this.context.setLineDash(dashes);
    Object.assign(this.context, { strokeStyle: colour, lineWidth: width, globalAlpha: opacity }).stroke();
    this.context.beginPath();
  }

  setFont(size, colour) {
    Object.assign(this.context, { font: `600 ${Math.round(size)}px ${this.theme.font}`, textAlign: "center", textBaseline: "middle", fillStyle: colour, globalAlpha: 1 });
  }

  text(text, x, y, down = 0, widest = undefined) {
    this.context.fillText(text, this.left(x), this.top(y) + down + 0.5, widest);
  }

  /** Text on a plate of its own, which can be read over anything. */
  tag(text, x, y, down, colour) {
    const short = text.length > 24 ? `${text.slice(0, 23)}…` : text;
    this.setFont(11, colour);
    const width = this.context.measureText(short).width + 9;
    this.context.roundRect(this.left(x) - width / 2, this.top(y) + down - 8, width, 16, 5);
    this.fill(colour);
    this.context.fillStyle = this.theme.card;
    this.text(short, x, y, down);
  }
}
