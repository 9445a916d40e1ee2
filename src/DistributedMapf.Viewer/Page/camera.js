/** Which part of the map the panes show. It keeps a centre and a zoom, so a pane can change its size. */
class Camera {
  static margin = 10;

  constructor({ box, unit }, radius) {
    // Discs may reach past the vertices of a roadmap.
    const spare = 2 * Math.max(0, radius - unit / 2);
    Object.assign(this, { box, unit, span: { x: box.right - box.left + spare, y: box.bottom - box.top + spare }, width: 1, height: 1 });
    this.fit();
  }

  /** The pixels to a unit of length at which the whole map fits a pane of that size. */
  scaleToFit(width, height) {
    return Math.max(1e-9, Math.min((width - 2 * Camera.margin) / this.span.x, (height - 2 * Camera.margin) / this.span.y, 120 / this.unit));
  }

  get scale() {
    return this.zoom * this.scaleToFit(this.width, this.height);
  }

  /** Changes whenever the picture does. */
  get key() {
    return [this.x, this.y, this.zoom, this.width, this.height].join();
  }

  fit() {
    const { box } = this;
    Object.assign(this, { x: (box.left + box.right) / 2, y: (box.top + box.bottom) / 2, zoom: 1 });
  }

  toMap(left, top) {
    return [this.x + (left - this.width / 2) / this.scale, this.y + (top - this.height / 2) / this.scale];
  }

  /** Moves the picture by pixels, but never the map out of sight. */
  pan(right, down) {
    const { box, scale } = this;
    this.x = clamp(this.x - right / scale, Math.min(box.left, this.x), Math.max(box.right, this.x));
    this.y = clamp(this.y - down / scale, Math.min(box.top, this.y), Math.max(box.bottom, this.y));
  }

  /** Keeps what is under that pixel in its place. */
  zoomBy(factor, left = this.width / 2, top = this.height / 2) {
    const [x, y] = this.toMap(left, top);
    this.zoom = clamp(this.zoom * factor, 0.5, Math.max(4, 400 / this.unit / this.scaleToFit(this.width, this.height)));
    const [nowX, nowY] = this.toMap(left, top);
    this.x += x - nowX;
    this.y += y - nowY;
  }

  /** Brings a position into sight, close enough to tell agents apart. */
  reveal(x, y) {
    const closeEnough = 16 / this.unit;
    const isInSight = Math.abs(x - this.x) * this.scale < this.width / 2 && Math.abs(y - this.y) * this.scale < this.height / 2;
    if (isInSight && this.zoom <= 1 && this.scale >= closeEnough / 2) return;
    this.zoom *= Math.max(1, closeEnough / this.scale);
    Object.assign(this, { x, y });
  }
}
