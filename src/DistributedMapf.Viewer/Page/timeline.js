/** The controls below the map. Behind the slider, a curve shows how many have arrived, and ticks show faults and switched pairs. */
class Timeline {
  constructor(viewer) {
    const { scene } = (this.viewer = viewer);
    page.speed.append(...viewer.speeds.map((value) => make("option", { value }, `${number(value)} ${scene.isDiscrete ? "steps" : "units"}/s`)));
    page.speed.onchange = () => {
      viewer.set({ speed: Number(page.speed.value) });
      if (page.speed.matches(":hover")) page.speed.blur();
    };
    page.play.onclick = () => viewer.togglePlay();
    page.back.onclick = () => viewer.step(-1);
    page.forward.onclick = () => viewer.step(1);
    page.time.oninput = () => viewer.stopAt(page.time.valueAsNumber);
    page.time.onchange = () => viewer.stopAt(scene.isDiscrete ? Math.round(page.time.valueAsNumber) : page.time.valueAsNumber);
    new ResizeObserver(() => this.paint(viewer.state)).observe(page.timeline);
  }

  update(state, changed) {
    const { end, playback } = this.viewer;
    if (changed("view", "theme")) {
      page.time.max = end;
      page.clock.style.minWidth = `${0.86 * this.clock(end, Infinity).length + (playback.scene.isDiscrete ? 0 : 3)}ch`;
      this.paint(state);
    }
    if (changed("speed")) page.speed.value = state.speed;
    page.time.value = state.time;
    setText(page.play, state.playing ? "Pause" : "Play");
    setText(page.clock, this.clock(state.time, state.time));
  }

  get total() {
    const { deliveries, fleet } = this.viewer.scene;
    return deliveries?.tasks ?? fleet.size;
  }

  clock(time, countedUntil) {
    const { scene, end, playback } = this.viewer;
    const decimals = scene.isDiscrete ? 0 : clamp(1 - Math.log10(scene.tick), 0, 6);
    const shown = (value) => (scene.isDiscrete ? Math.floor(value) : value.toFixed(decimals));
    return `${scene.timeWord} ${shown(time)} of ${shown(end)}, ${countAtMost(playback.finishes, countedUntil)} of ${this.total} ${scene.deliveries ? "delivered" : "arrived"}`;
  }

  paint({ view, theme }) {
    const { scene, end, playback: last } = this.viewer;
    const { clientWidth: width, clientHeight: height } = page.timeline;
    const context = clearCanvas(page.progress, width, height);
    const leftOf = (time) => 2 + (time / end) * (width - 4);
    for (const playback of view.playbacks) {
      context.beginPath();
      context.moveTo(0, height);
      for (let left = 0; left <= width; left++) context.lineTo(left, height - ((height - 3) * countAtMost(playback.finishes, ((left - 2) / (width - 4)) * end)) / this.total);
      context.strokeStyle = context.fillStyle = playback === last ? theme.accent : theme.rest;
      context.globalAlpha = 1;
      context.stroke();
      context.lineTo(width, height);
      context.globalAlpha = 0.12;
      context.fill();
    }
    for (const [events, colour, length] of [[view.playbacks.flatMap(({ switches }) => switches), theme.switch, 7], [scene.faults, theme.danger, height]]) {
      Object.assign(context, { fillStyle: colour, globalAlpha: 0.7 });
      for (const left of new Set(events.map(({ time }) => Math.round(leftOf(time))))) context.fillRect(left - 1, 0, 2, length);
    }
  }
}
