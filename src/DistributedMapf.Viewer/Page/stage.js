/** The panes of the chosen view, beside or above each other, whichever shows the map larger. They share one camera. */
class Stage {
  constructor(viewer) {
    this.viewer = viewer;
    new ResizeObserver(() => {
      this.arrange();
      viewer.render();
    }).observe(page.stage);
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
    const [{ clientWidth: width, clientHeight: height }, count, caption] = [page.stage, this.panes.length, 32];

    // Beside each other they are easier to compare, which is worth a little size.
    page.stage.style.gridAutoFlow = 1.15 * camera.scaleToFit(width / count, height - caption) >= camera.scaleToFit(width, height / count - caption) ? "column" : "row";
    Object.assign(camera, { width: this.panes[0].surface.clientWidth, height: this.panes[0].surface.clientHeight });
  }
}
