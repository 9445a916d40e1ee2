/** Keeps the paused moment in the address, as in #timing=1&step=40&agent=7, so that it can be sent or reloaded. */
class Link {
  constructor(viewer) {
    this.viewer = viewer;
    addEventListener("hashchange", () => viewer.set(Link.read(viewer.scene)));
  }

  /** The part of the state that the address gives. */
  static read({ views, fleet, timeWord }) {
    const link = new URLSearchParams(location.hash.slice(1));
    const [view, agent] = [views[parseInt(link.get("timing"), 10)], fleet.names.indexOf(link.get("agent"))];
    return { ...(view && { view }), ...(agent >= 0 && { agent }), ...(link.has(timeWord) && { time: Number(link.get(timeWord)) || 0, playing: false }) };
  }

  update({ playing, view, time, agent }, changed) {
    if (!changed("playing", "view", "time", "agent")) return;
    const { views, fleet, timeWord } = this.viewer.scene;
    clearTimeout(this.timer);
    if (playing) return;
    const link = new URLSearchParams({ timing: views.indexOf(view), [timeWord]: Number(time.toFixed(6)), ...(agent !== null && { agent: fleet.names[agent] }) });

    // Browsers limit how often the address may change.
    this.timer = setTimeout(() => history.replaceState(null, "", `#${link}`), 250);
  }
}
