/**
 * The map, as Ground.cs writes it: a position for each point. The first `vertices` points are on the map, and the rest
 * are places that only a faulty plan names. `unit` is the length of a typical edge, by which marks are sized.
 */
class Ground {
  constructor(data) {
    Object.assign(this, { isGrid: "turns" in data, isGuessed: data.guessed, vertices: data.vertices, strays: data.strays });
    this.x = new Float64Array(data.vertices + data.strays.length);
    this.y = new Float64Array(this.x.length);
    if (this.isGrid) this.readGrid(data);
    else this.readRoadmap(data);
    this.placeStrays();
  }

  readGrid({ width, height, turns }) {
    Object.assign(this, { width, height, unit: 1, box: { left: -0.5, top: -0.5, right: width - 0.5, bottom: height - 0.5 } });
    const bounds = readIndices(turns);
    for (let [turn, point] = [0, 0]; turn + 1 < bounds.length; turn += 2) {
      for (let cell = bounds[turn]; cell < bounds[turn + 1]; cell++, point++) {
        this.x[point] = cell % width;
        this.y[point] = Math.floor(cell / width);
      }
    }
  }

  readRoadmap(data) {
    const [offsets, targets] = [readIndices(data.edgeOffsets), readIndices(data.edgeTargets)];
    const successors = (vertex) => targets.subarray(offsets[vertex], offsets[vertex + 1]);
    this.names = data.names;
    this.edges = data.names.flatMap((_, from) => Array.from(successors(from), (to) => ({ from, to, isOneWay: !successors(to).includes(from) })))
      .filter(({ from, to, isOneWay }) => isOneWay || from < to);
    this.isLaidOut = !("x" in data);
    const { x, y } = this.isLaidOut ? layOut(this.vertices, this.edges) : { x: readColumn(data.x), y: readColumn(data.y) };
    this.x.set(x);
    this.y.set(y);

    const lengths = Float64Array.from(this.edges, ({ from, to }) => Math.hypot(x[to] - x[from], y[to] - y[from])).filter(Boolean).sort();
    this.unit = lengths[Math.floor(lengths.length / 4)] ?? 1;
    const [low, high] = [(list) => list.reduce((least, value) => Math.min(least, value), list[0] ?? 0), (list) => largest(list, list[0] ?? 0)];
    const margin = 0.75 * this.unit;
    this.box = { left: low(x) - margin, top: low(y) - margin, right: high(x) + margin, bottom: high(y) + margin };
  }

  /** A cell lies where it says. A name that the map lacks goes in a row below it. */
  placeStrays() {
    const { left, bottom } = this.box;
    let unknown = 0;
    this.strays.forEach(({ cell }, stray) => {
      [this.x[this.vertices + stray], this.y[this.vertices + stray]] = cell ?? [left + (0.5 + unknown++) * this.unit, bottom + this.unit / 2];
    });
    if (unknown) this.box.bottom += this.unit;
  }

  nameOf(point) {
    return point >= this.vertices ? this.strays[point - this.vertices].name : this.isGrid ? `[${this.x[point]}, ${this.y[point]}]` : this.names[point];
  }

  /** The vertex at a position, or -1. */
  vertexAt(x, y) {
    const reach = this.unit / 2;
    let [nearest, least] = [-1, Infinity];
    for (let vertex = 0; vertex < this.vertices; vertex++) {
      const distance = Math.max(Math.abs(this.x[vertex] - x), Math.abs(this.y[vertex] - y));
      if (distance <= reach && distance < least) [nearest, least] = [vertex, distance];
    }
    return nearest;
  }
}
