/** The panes of the chosen view, arranged to show the map as large as it can be. They share one camera. */
class Stage {
  constructor(viewer) {
    this.viewer = viewer;
    const rearrange = () => {
      this.arrange();
      viewer.render();
    };
    new ResizeObserver(rearrange).observe(page.room);
    addEventListener("resize", rearrange);
  }

  update(state, changed) {
    const { viewer } = this;
    if (changed("view")) {
      this.panes = state.view.playbacks.map((playback) => new Pane(playback, viewer.camera));
      this.panes.forEach((pane) => listenToPointer(viewer, pane));
      page.stage.replaceChildren(...this.panes.map(({ element }) => element));
      this.arrange();
    }
    if (changed("view", "heat", "theme")) {
      const heats = state.heat ? Heat.of(state.heat, state.view.playbacks) : [];
      this.panes.forEach((pane, index) => pane.setLook(heats[index], state.theme));
    }
    for (const playback of state.view.playbacks) playback.seek(state.time);
    if (state.follow && state.agent !== null) Object.assign(viewer.camera, { x: viewer.playback.x[state.agent], y: viewer.playback.y[state.agent] });
    for (const pane of this.panes) pane.draw(state);
  }

  arrange() {
    const { camera } = this.viewer;
    const isNarrow = getComputedStyle(page.room).display === "contents";
    const room = isNarrow ? { width: page.stage.clientWidth, height: 0.65 * innerHeight } : { width: page.room.clientWidth, height: page.room.clientHeight };
    const { side, columns, pane } = chooseArrangement(room, this.panes.length, camera, isNarrow);
    page.room.className = side;
    page.room.style.setProperty("--pane-width", `${pane.width}px`);
    page.room.style.setProperty("--pane-height", `${pane.height}px`);
    page.stage.style.gridTemplateColumns = `repeat(${columns}, var(--pane-width))`;
    Object.assign(camera, { width: this.panes[0].surface.clientWidth, height: this.panes[0].surface.clientHeight });
  }
}
