/** Says what the selected agent is doing in each pane, and finds agents by name. A sentence is a list of texts and agents' indices. */
class Inspector {
  constructor(viewer) {
    const { scene } = Object.assign(this, { viewer, scene: viewer.scene });
    page.find.oninput = () => {
      const [{ names }, text] = [scene.fleet, page.find.value.trim()];
      const agent = names.includes(text) ? names.indexOf(text) : names.findIndex((name) => name.toLowerCase().includes(text.toLowerCase()));
      viewer.select(text && agent >= 0 ? agent : null);
    };
    page.find.onkeydown = ({ key }) => {
      if (key === "Enter" || key === "Escape") page.find.blur();
    };
  }

  update({ agent }, changed) {
    const isTyping = document.activeElement === page.find;
    if (changed("agent") && !isTyping) page.find.value = this.scene.fleet.names[agent] ?? "";
    page.follow.hidden = agent === null;
    const { panes } = this.viewer.stage;
    const paragraphs = agent === null ? (isTyping && page.find.value ? [["No robot has that name."]] : []) : [
      this.route(agent),
      ...panes.map(({ playback, chain }) => [panes.length > 1 ? { heading: `${playback.name}: ` } : "", ...this.doing(playback, agent, chain), this.outcome(playback, agent)]),
    ];

    // Buttons that were replaced at every frame could not be clicked.
    const key = JSON.stringify(paragraphs);
    if (key !== this.shown) page.details.replaceChildren(...paragraphs.map((parts) => make("p", {}, ...parts.map((part) => this.toNode(part)))));
    this.shown = key;
  }

  toNode(part) {
    if (typeof part === "number") return make("button", { onpointerdown: () => this.viewer.select(part), onclick: () => this.viewer.select(part) }, this.scene.fleet.names[part]);
    return typeof part === "string" ? part : make("b", {}, part.heading);
  }

  route(agent) {
    const { fleet, ground, deliveries } = this.scene;
    const start = ground.nameOf(fleet.points[fleet.starts[agent]]);
    if (deliveries) return [`Parks at ${start}, and delivers ${counted(deliveries.agents[agent].actions.filter(({ kind }) => kind === Action.unload).length, "task")}.`];
    return [`From ${start} to ${ground.nameOf(fleet.goals[agent])}.`, this.viewer.playback.stops.has(agent) ? " It is one of the robots that run late." : ""];
  }

  doing(playback, agent, chain) {
    const { scene } = playback;
    const visit = playback.visits[agent];
    const [here, next] = [visit, Math.min(visit + 1, scene.fleet.lastVisit(agent))].map((at) => scene.ground.nameOf(scene.fleet.points[at]));
    const action = scene.deliveries?.poseOf(agent, playback.time).action;
    switch (action?.kind) {
      case Action.rotate: return [`Turns to ${number(action.value)}° at ${here}.`];
      case Action.load: return [`Loads task ${action.value} at ${here}.`];
      case Action.unload: return [`Unloads task ${action.value} at ${here}.`];
    }
    switch (playback.states[agent]) {
      case State.moving: return [`Drives from ${here} to ${next}.`];
      case State.stopped: return [`Stopped by a delay at ${here} until ${scene.moment(playback.stoppedUntil(agent, playback.time))}.`];
      case State.done: return [scene.deliveries ? "Parked." : "At its goal."];
      case State.gone: return ["Has left the map."];
      default: return chain.length ? [`Waits ${action ? "on standby node" : "at"} ${here}`, ...this.waits(playback, chain)] : [`Stands at ${here}, not at its goal.`];
    }
  }

  waits(playback, [{ agent, agents, point }, ...rest]) {
    const { scene } = playback;
    if (!agents.length) return [` until ${scene.moment(playback.departureOf(playback.visits[agent]))}, with nobody due at ${scene.ground.nameOf(point)} before it.`];
    const mostNamed = 6;
    const named = agents.slice(0, mostNamed).flatMap((other, index) => (index ? [", ", other] : [other]));
    const onward = rest.filter((wait) => wait.agents.length);
    const cause = (onward.at(-1)?.agents ?? agents)[0];
    return [
      " for ", ...named, agents.length > mostNamed ? ` and ${agents.length - mostNamed} more` : "", ` to pass ${scene.ground.nameOf(point)}.`,
      ...onward.flatMap((wait, link) => (link ? [", who waits for ", wait.agents[0]] : [" ", wait.agent, " waits for ", wait.agents[0]])), onward.length ? "." : "",
      ...(playback.states[cause] === State.stopped ? [" ", cause, " is stopped by a delay."] : []),
    ];
  }

  outcome(playback, agent) {
    const { scene } = playback;
    if (scene.deliveries) {
      const [{ task }, next] = [scene.deliveries.poseOf(agent, playback.time), scene.deliveries.nextHandling(agent, playback.time)];
      if (!next || next.start <= playback.time) return "";
      return ` ${task === null ? `Fetches task ${next.value} from` : `Carries task ${task} to`} ${scene.ground.nameOf(scene.fleet.points[scene.visitAt(agent, next.start)])}.`;
    }
    if (scene.fleet.points[scene.fleet.lastVisit(agent)] !== scene.fleet.goals[agent]) return "";
    const late = playback.arrivalOf(agent) - scene.playbacks[0].arrivalOf(agent);
    return ` Arrives at ${scene.moment(playback.arrivalOf(agent))}${late ? `, ${number(Math.abs(late))} ${late > 0 ? "later" : "sooner"} than planned` : ""}.`;
  }
}
