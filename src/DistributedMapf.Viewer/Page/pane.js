/** One playback on the map. What does not move has a canvas of its own, which is painted again only when it changes. */
class Pane {
  constructor(playback, camera) {
    Object.assign(this, { playback, camera, scene: playback.scene, backdrop: make("canvas"), canvas: make("canvas"), tally: make("span", { className: "tally" }) });
    const title = this.scene.fleet.size ? playback.name : "Map";
    this.surface = make("div", { className: "surface", role: "img", ariaLabel: `${title}: the robots on the map` }, this.backdrop, this.canvas);
    const caption = make("figcaption", {}, make("b", {}, title), make("span", { className: "about faint", title: playback.about }, playback.about), this.tally);
    this.element = make("figure", {}, caption, this.surface);
  }

  setLook(heat, theme) {
    const { ground, fleet } = this.scene;
    Object.assign(this, { heat, theme, painted: null });

    // Discs pass over cells that they never stop at, so the cells of their plan say nothing of walls.
    this.cells = ground.isGrid && paintCells(ground, heat, theme, ground.isGuessed && fleet.areDiscs);
  }

  draw(state) {
    const { playback, scene } = this;
    this.drawBackdrop(state);
    const pen = new Pen(this.canvas, this.camera, scene.ground, this.theme);
    this.chain = state.agent === null ? [] : chainOfWaits(playback, state.agent);
    if (scene.deliveries) drawHeldStandbyNodes(pen, playback);
    if (!state.heat) drawSwitches(pen, playback);
    if (!state.heat) drawDetours(pen, playback, radiusOn(pen, scene.fleet));
    if (state.routes && !state.heat && state.agent === null) drawWaysAhead(pen, playback);
    if (state.agent !== null) drawRoute(pen, playback, state.agent);
    drawFaultPlaces(pen, scene, state.event);
    drawAgents(pen, playback, state);
    if (scene.deliveries) drawWaitingLoads(pen, playback);
    if (!playback.isDelayed) drawAgentsAtFault(pen, playback);
    if (state.agent !== null) drawSelection(pen, playback, state.agent, this.chain);
    if (playback.end > 0 && !scene.deliveries) setText(this.tally, `${number(countAtMost(playback.finishes, state.time))} arrived · mean arrival at ${scene.timeWord} ${number(playback.meanArrival)}`);
  }

  drawBackdrop({ goals }) {
    const { scene, camera } = this;
    const key = [camera.key, goals, devicePixelRatio].join();
    if (key === this.painted) return;
    this.painted = key;
    const pen = new Pen(this.backdrop, camera, scene.ground, this.theme);
    if (this.cells) drawGrid(pen, this.cells);
    else drawRoadmap(pen, this.heat, Boolean(scene.deliveries));
    if (scene.deliveries) drawStations(pen, scene);
    if (goals) drawGoals(pen, scene);
  }

  /** The agent at or near a pixel, or null. */
  agentAt(left, top) {
    const { playback, camera, scene } = this;
    const [x, y] = camera.toMap(left, top);
    let [nearest, least] = [null, Math.max(scene.fleet.radius, 8 / camera.scale)];
    for (let agent = 0; agent < scene.fleet.size; agent++) {
      const distance = Math.hypot(playback.x[agent] - x, playback.y[agent] - y);
      if (distance <= least && playback.states[agent] !== State.gone) [nearest, least] = [agent, distance];
    }
    return nearest;
  }

  /** What lies at a pixel, in words. */
  describe(left, top) {
    const { ground, fleet } = this.scene;
    const [agent, point] = [this.agentAt(left, top), ground.vertexAt(...this.camera.toMap(left, top))];
    return [agent !== null && `robot ${fleet.names[agent]}`, point >= 0 && ground.nameOf(point), point >= 0 && this.heat?.describe(this.heat.values[point])].filter(Boolean).join(" · ");
  }
}
