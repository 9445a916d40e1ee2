/** Explains the marks that are on the map just now. */
class Legend {
  constructor(viewer) {
    this.viewer = viewer;
  }

  update(state, changed) {
    if (!changed("view", "heat", "goals", "states", "agent")) return;
    const { scene: { ground, fleet, deliveries, faults }, playback, stage } = this.viewer;
    const { heat } = stage.panes[0];
    const isShown = (events) => !heat && state.view.playbacks.some((shown) => shown[events].length);
    const byState = state.states && !heat;
    const has = (role) => deliveries?.stations.some((station) => station.role === role);
    const entries = [
      [heat, "ramp", "heat", heat && (heat.top ? `${heat.describe(heat.top)} or more` : heat.describe(0))],
      [fleet.size && !byState, "disc", heat ? "faint" : "accent", deliveries ? "robot; its tip is its facing" : "robot; paler once it has arrived"],
      [byState, "disc", "accent", deliveries ? "driving, turning or handling a load" : "driving"],
      [byState, "disc", "caution", "waiting"],
      [byState, "disc", "rest", deliveries ? "parked for good" : "arrived"],
      [state.goals && fleet.size, "square", "accent", "goal"],
      [playback.isDelayed, "ring", "ink", "robot that runs late"],
      [playback.isDelayed, byState ? "disc" : "ring", "danger", "stopped by a delay now"],
      [isShown("detours"), "block", "good", `changed route${playback.scene.detours.length > mostLastingDetours ? "; past ones are too many to mark" : ""}`],
      [isShown("switches"), "diamond", "switch", `passed out of the planned order${playback.scene.switches.length > mostLastingMarks ? "; past ones are too many to mark" : ""}`],
      [state.agent !== null, "dash", "ink", "waits for"],
      [faults.length, "ring", "danger", "fault now; a cross at other times"],
      [deliveries && fleet.size, "block", "load", "load on board"],
      [has("pickup"), "square", "good", "P: pickup, with its waiting loads"],
      [has("delivery"), "square", "accent", "D: delivery"],
      [has("endpoint"), "square", "caution", "E: endpoint, with its waiting loads"],
      [has("parking"), "square", "rest", "parking"],
      [playback.scene.standbyPoints.size, "diamond", "switch", "standby node; filled while held"],
      [ground.isGrid && !ground.isGuessed, "block", "wall", "blocked"],
      [ground.isGrid && ground.isGuessed && !fleet.areDiscs, "block", "unknown", "never visited; no map was given"],
      [!ground.isGrid && !deliveries, "disc", "edge", ground.isLaidOut ? "vertex; the file gives no positions" : "vertex"],
    ];
    page.legend.replaceChildren(...entries.filter(([applies]) => applies).map(([, className, colour, text]) =>
      make("li", {}, make("i", { className, style: `--mark: var(--${colour})` }), text)));
  }
}
