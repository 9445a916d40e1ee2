/** Draws the map and the agents on a canvas, in units of one cell. */
class Floor {
  constructor(canvas, { map, agents }) {
    Object.assign(this, { canvas, map, agents });
    this.colours = agents.map((_, agent) => `hsl(${(agent * 137.508) % 360} 68% 50%)`);
    Object.assign(this, map.cells ? Floor.layOutGrid(map) : Floor.layOutRing(map));
  }

  static layOutGrid({ width, height, cells }) {
    const points = [];
    for (let cell = 0; cell < cells.length; cell++) {
      if (cells[cell] === ".") points.push([(cell % width) + 0.5, Math.floor(cell / width) + 0.5]);
    }
    return { width, height, points };
  }

  /** A roadmap has no coordinates, so its vertices stand in a ring. */
  static layOutRing({ places }) {
    const radius = Math.max(2, places / 3);
    const points = Array.from({ length: places }, (_, vertex) => {
      const angle = (2 * Math.PI * vertex) / places;
      return [radius * (1 + Math.sin(angle)) + 1, radius * (1 - Math.cos(angle)) + 1];
    });
    return { width: 2 * radius + 2, height: 2 * radius + 2, points };
  }

  /** Fits the map to the canvas, and paints the part that never moves. */
  fit() {
    const { canvas } = this;
    canvas.width = Math.max(1, canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.max(1, canvas.clientHeight * devicePixelRatio);
    this.scale = Math.min(canvas.width / this.width, canvas.height / this.height);
    this.view = new DOMMatrix([this.scale, 0, 0, this.scale, (canvas.width - this.scale * this.width) / 2, (canvas.height - this.scale * this.height) / 2]);
    const style = getComputedStyle(canvas);
    [this.card, this.wall, this.ink] = ["--card", "--wall", "--ink"].map((name) => style.getPropertyValue(name));
    this.backdrop = new OffscreenCanvas(canvas.width, canvas.height);
    const pen = this.backdrop.getContext("2d");
    pen.setTransform(this.view);
    pen.fillStyle = this.card;
    pen.fillRect(0, 0, this.width, this.height);
    pen.fillStyle = pen.strokeStyle = this.wall;
    pen.lineWidth = 1 / this.scale;
    pen.strokeRect(0, 0, this.width, this.height);
    if (this.map.cells) this.paintWalls(pen);
    else this.paintEdges(pen);
  }

  paintWalls(pen) {
    for (let y = 0; y < this.height; y++) {
      const row = this.map.cells.slice(y * this.width, (y + 1) * this.width);
      for (const run of row.matchAll(/@+/g)) pen.rect(run.index, y, run[0].length, 1);
    }
    pen.fill();
  }

  paintEdges(pen) {
    const { edgeOffsets, edgeTargets } = this.map;
    this.points.forEach((point, vertex) => {
      pen.fillRect(point[0] - 0.12, point[1] - 0.12, 0.24, 0.24);
      for (const target of edgeTargets.slice(edgeOffsets[vertex], edgeOffsets[vertex + 1])) {
        pen.moveTo(...point);
        pen.lineTo(...this.points[target]);
      }
    });
    pen.stroke();
  }

  pointAt(agent, index) {
    const { route } = this.agents[agent];
    const [from, to] = [this.points[route[Math.floor(index)]], this.points[route[Math.ceil(index)]]];
    return [0, 1].map((axis) => from[axis] + (to[axis] - from[axis]) * (index % 1));
  }

  draw(timing, time) {
    const pen = this.canvas.getContext("2d");
    pen.reset();
    pen.drawImage(this.backdrop, 0, 0);
    pen.setTransform(this.view);
    pen.lineJoin = pen.lineCap = "round";
    const indices = this.agents.map((_, agent) => timing.indexAt(agent, time));
    indices.forEach((index, agent) => this.drawWayAhead(pen, agent, index));
    indices.forEach((index, agent) => this.drawAgent(pen, agent, index, timing.delayed.has(agent)));
  }

  drawWayAhead(pen, agent, index) {
    const placesShown = 12;
    const { route } = this.agents[agent];
    const goal = this.points[route.at(-1)];
    pen.strokeStyle = this.colours[agent];
    pen.lineWidth = 0.12;
    pen.globalAlpha = 0.45;
    pen.beginPath();
    pen.moveTo(...this.pointAt(agent, index));
    for (const vertex of route.slice(Math.ceil(index), Math.ceil(index) + placesShown)) pen.lineTo(...this.points[vertex]);
    pen.rect(goal[0] - 0.3, goal[1] - 0.3, 0.6, 0.6);
    pen.stroke();
    pen.globalAlpha = 1;
  }

  drawAgent(pen, agent, index, delayed) {
    const pixel = devicePixelRatio / this.scale;
    pen.fillStyle = this.colours[agent];
    pen.beginPath();
    pen.arc(...this.pointAt(agent, index), Math.max(0.4, 2 * pixel), 0, 2 * Math.PI);
    pen.fill();
    if (!delayed) return;
    pen.strokeStyle = this.ink;
    pen.lineWidth = Math.max(0.14, 1.5 * pixel);
    pen.stroke();
  }
}
