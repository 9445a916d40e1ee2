/** The title, the headline figures and the buttons above the map. */
class Toolbar {
  static switches = ["routes", "goals", "numbers", "states", "follow"];
  static heats = ["traffic", "waiting"];

  constructor(viewer) {
    const { scene, state } = viewer;
    page.title.textContent = scene.title;
    document.title = `${scene.title} · DistributedMapf`;
    page.figures.append(...scene.figures.map(({ label, value, note, alarming }) =>
      make("div", {}, make("dt", {}, label), make("dd", { className: alarming ? "alarming" : "" }, value), make("dd", {}, note))));

    this.views = new Map(scene.views.map((view) => [view, make("button", { onclick: () => viewer.set({ view }) }, view.name)]));
    page.views.append(...this.views.values());
    page.views.hidden = scene.views.length < 2;
    page.layers.hidden = page.agent.hidden = !scene.fleet.size;
    page.heats.hidden = page.transport.hidden = !viewer.end;
    page.goals.hidden = Boolean(scene.deliveries);
    for (const name of Toolbar.switches) page[name].onclick = () => viewer.toggle(name);
    for (const kind of Toolbar.heats) page[kind].onclick = () => viewer.set({ heat: state.heat === kind ? null : kind });
    page.zoomIn.onclick = () => viewer.zoom(1.5);
    page.zoomOut.onclick = () => viewer.zoom(1 / 1.5);
    page.fit.onclick = () => viewer.fit();
    page.showHelp.onclick = () => page.help.showModal();
  }

  update(state) {
    for (const [view, button] of this.views) setPressed(button, view === state.view);
    for (const name of Toolbar.switches) setPressed(page[name], state[name] && !(state.heat && Heat.hides.includes(name)));
    for (const kind of Toolbar.heats) setPressed(page[kind], state.heat === kind);
  }
}
