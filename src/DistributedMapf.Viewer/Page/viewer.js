/** Holds what the user has chosen, and what can be done to it. Each change leads to one frame, in which every part updates itself. */
class Viewer {
  constructor(scene) {
    const { fleet, ground, faults } = scene;
    const isSmall = fleet.size <= 100;
    this.scene = scene;
    this.camera = new Camera(ground, fleet.radius);
    this.speeds = [0.25, 0.5, 1, 2, 4, 8, 16, 32, 64, 128, 512].map((ticks) => ticks * scene.tick);
    this.state = {
      view: scene.views.at(-1), time: 0, playing: !faults.length && !matchMedia("(prefers-reduced-motion: reduce)").matches,
      agent: null, event: null, follow: false, heat: null, routes: isSmall, goals: isSmall && !scene.deliveries, states: !isSmall, numbers: fleet.size <= 500, theme: readTheme(),
    };

    // Fast enough to see it all in about a minute, but not so fast that the eye loses the agents.
    this.state.speed = clamp(this.speeds.find((speed) => 60 * speed >= this.end) ?? Infinity, 2 * scene.tick, 8 * scene.tick);
    this.shown = {};
    this.stage = new Stage(this);
    this.parts = [new Toolbar(this), new Timeline(this), this.stage, new Inspector(this), EventList.ofFaults(this), EventList.ofSwitches(this), EventList.ofDetours(this), new Legend(this), new Link(this)];
    showSearch(scene.history);
    listenToKeys(this);
    matchMedia("(prefers-color-scheme: dark)").onchange = () => this.set({ theme: readTheme() });
    const linked = Link.read(scene);
    this.set(linked);
    this.render();
    if (faults.length && !("time" in linked)) this.jumpTo(faults[0]);
  }

  /** The playback that the clock and the camera go by: of several, the last, which is judged against the others. */
  get playback() {
    return this.state.view.playbacks.at(-1);
  }

  get end() {
    return largest(this.state.view.playbacks.map(({ end }) => end));
  }

  set(changes) {
    Object.assign(this.state, changes);
    this.state.time = clamp(this.state.time, 0, this.end);
    this.frame ??= requestAnimationFrame((now) => this.advance(now));
  }

  advance(now) {
    const { state } = this;
    this.frame = null;
    if (state.playing) {
      // A tab gets no frames while it is hidden, and should not leap ahead after that.
      const time = state.time + Math.min(0.25, (now - (this.before ?? now)) / 1000) * state.speed;
      this.set({ time, playing: time < this.end });
    }
    this.before = state.playing ? now : null;
    this.render();
  }

  render() {
    const [{ state }, before] = [this, this.shown];
    this.shown = { ...state };
    const changed = (...names) => names.some((name) => state[name] !== before[name]);
    for (const part of this.parts) part.update(state, changed);
  }

  /** Asking for a layer that the heat map hides puts the heat map away. */
  toggle(name) {
    const isHidden = this.state.heat && Heat.hides.includes(name);
    this.set(isHidden ? { [name]: true, heat: null } : { [name]: !this.state[name] });
  }

  togglePlay() {
    const { playing, time } = this.state;
    this.set({ playing: !playing, time: !playing && time >= this.end ? 0 : time });
  }

  stopAt(time) {
    this.set({ time, playing: false });
  }

  /** Goes by whole ticks; from between two, the first step only reaches the nearer in that direction. */
  step(ticks) {
    const { tick } = this.scene;
    const now = Number((this.state.time / tick).toFixed(6));
    this.stopAt(((ticks > 0 ? Math.floor(now) : Math.ceil(now)) + ticks) * tick);
  }

  changeSpeed(notches) {
    this.set({ speed: this.speeds[this.speeds.indexOf(this.state.speed) + notches] ?? this.state.speed });
  }

  zoom(factor, left, top) {
    this.camera.zoomBy(factor, left, top);
    this.set({});
  }

  pan(right, down) {
    this.camera.pan(right, down);
    this.set({ follow: false });
  }

  fit() {
    this.camera.fit();
    this.set({ follow: false });
  }

  /** Selects an agent that may be out of sight. */
  select(agent) {
    this.playback.seek(this.state.time);
    if (agent !== null) this.camera.reveal(this.playback.x[agent], this.playback.y[agent]);
    this.set({ agent });
  }

  selectNext(direction) {
    const { size } = this.scene.fleet;
    if (size) this.select(((this.state.agent ?? (direction > 0 ? -1 : 0)) + direction + size) % size);
  }

  /** Shows a fault, a switched pair or a detour, in a view that has it. */
  jumpTo(event) {
    const { ground, views, playbacks } = this.scene;
    const owner = playbacks.find(({ switches, detours }) => switches.includes(event) || detours.includes(event));
    const view = this.state.view.playbacks.includes(owner ?? playbacks[0]) ? this.state.view : views.at(owner ? -1 : 0);
    if (event.point !== null) this.camera.reveal(ground.x[event.point], ground.y[event.point]);
    this.set({ view, event, time: event.time, playing: false, follow: false, agent: event.agents[0] ?? null });
  }

  /** Goes on from the event last shown or, if the time has moved since, from that time. */
  jumpToNext(direction) {
    const { faults, switches, detours } = this.scene;
    const { event, time } = this.state;
    const events = faults.length ? faults : detours.includes(event) || !switches.length ? detours : switches;
    const next = event && clamp(event.time, 0, this.end) === time ? events[events.indexOf(event) + direction]
      : direction > 0 ? events.find((other) => other.time >= time) : events.findLast((other) => other.time <= time);
    if (next) this.jumpTo(next);
  }
}
